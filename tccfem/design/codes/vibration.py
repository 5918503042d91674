"""EN 1995-1-1:2004, 7.3.3: the vibration of residential floors.

These functions keep the standard's own units: m, kg, N and seconds.
"""

import math

STANDING_MASS = 200.0  # what Eq. (7.6) adds to the floor's own


def fundamental_frequency(*, span: float, EI: float, mass: float) -> float:
    """Eq. (7.5), in Hz. EI and the mass are both for one beam, or both for one metre of width."""
    return math.pi / (2 * span**2) * math.sqrt(EI / mass)


def modes_below_40(*, f_1: float, span: float, width: float, EI_l: float, EI_b: float) -> float:
    """Eq. (7.7): n_40. The stiffnesses are along and across the span, for one metre."""
    return math.pow(max((40 / f_1) ** 2 - 1, 0) * (width / span) ** 4 * EI_l / EI_b, 0.25)


def impulse_velocity(*, n_40: float, mass: float, span: float, width: float) -> float:
    """Eq. (7.6): v in m/(N s²), for a mass in kg/m²."""
    return 4 * (0.4 + 0.6 * n_40) / (mass * width * span + STANDING_MASS)


def velocity_limit(*, b: float, f_1: float, damping: float) -> float:
    """Eq. (7.4). The exponent is bounded only so that it stays a number."""
    return math.pow(b, min(f_1 * damping - 1, 100))
