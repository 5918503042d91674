"""Lightweight concrete's factors, EN 1992-1-1:2004, 11.3. `rho` is its oven-dry density in kg/m³."""

from tccfem.beam.worked import Formula, Source

LEAST_DENSITY, NORMAL_DENSITY = 800.0, 2200.0  # 11.1.1 and Table 11.1: the range of the rules
WATER_AND_STEEL = 150.0  # kg/m³ on top of the oven-dry density, Table 11.1

modulus_factor = Formula(
    f"eta_E = (rho / {NORMAL_DENSITY:g})**2", "", "EN 1992-1-1 Eq. (11.2)", Source.SECOND_HAND
)
tension_factor = Formula(
    f"eta_1 = 0.4 + 0.6 * rho / {NORMAL_DENSITY:g}",
    "",
    "EN 1992-1-1 Eq. (11.1)",
    Source.SECOND_HAND,
)
