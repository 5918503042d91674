"""EN 1995-1-1:2004, 7.3.3: the vibration of residential floors.

These formulas keep the standard's own units: m, kg, N and seconds.
"""

from tccfem.result.worked import Formula

STANDING_MASS = 200.0  # what Eq. (7.6) adds to the floor's own

# EI and the mass are both for one beam, or both for one metre of width.
fundamental_frequency = Formula(
    "f_1 = pi / (2 * span**2) * sqrt(EI / mass)", "Hz", "EN 1995-1-1 Eq. (7.5)"
)
# The stiffnesses are along and across the span, for one metre.
modes_below_40 = Formula(
    "n_40 = (max((40 / f_1)**2 - 1, 0) * (width / span)**4 * EI_l / EI_b)**0.25",
    clause="EN 1995-1-1 Eq. (7.7)",
)
# The mass is in kg/m².
impulse_velocity = Formula(
    f"v = 4 * (0.4 + 0.6 * n_40) / (mass * width * span + {STANDING_MASS:g})",
    "m/(N s²)",
    "EN 1995-1-1 Eq. (7.6)",
)
# The exponent is bounded only so that it stays a number.
velocity_limit = Formula(
    "v_max = b**min(f_1 * damping - 1, 100)", "m/(N s²)", "EN 1995-1-1 Eq. (7.4)"
)
