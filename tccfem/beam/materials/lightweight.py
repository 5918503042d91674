"""Lightweight concrete's factors, EN 1992-1-1:2004, 11.3. `rho` is its oven-dry density in kg/m³."""

LEAST_DENSITY, NORMAL_DENSITY = 800.0, 2200.0  # 11.1.1 and Table 11.1: the range of the rules
WATER_AND_STEEL = 150.0  # kg/m³ on top of the oven-dry density, Table 11.1


def modulus_factor(rho: float) -> float:
    """eta_E of Eq. (11.2)."""
    return (rho / NORMAL_DENSITY) ** 2


def tension_factor(rho: float) -> float:
    """eta_1 of Eq. (11.1)."""
    return 0.4 + 0.6 * rho / NORMAL_DENSITY
