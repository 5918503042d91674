"""EN 1992-1-1:2004, section 11: what differs in lightweight concrete. `f_ck` is its f_lck, in MPa."""

import math

from tccfem.beam.materials.lightweight import modulus_factor, tension_factor
from tccfem.beam.values import either
from tccfem.beam.worked import Formula, Source, Worked

_WEAK_BELOW = 20.0  # LC16/18 and lower creep and shrink more
_CREEP = Formula("phi = eta_E * eta_2 * phi_0", "", "EN 1992-1-1 11.3.3", Source.SECOND_HAND)

compressive_strength = Formula(
    "f_lcd = min(alpha_lcc, alpha_cc) * f_ck / gamma_c",
    "MPa",
    "EN 1992-1-1 Eq. (11.3.15)",
    Source.SECOND_HAND,
)
tensile_strength = Formula(
    "f_lctm = eta_1 * f_ctm",
    "MPa",
    "EN 1992-1-1 11.3.1",
    Source.SECOND_HAND,
    where={"eta_1": tension_factor},
)
final_shrinkage = Formula(
    "epsilon = -(eta_3 * epsilon_cd + epsilon_ca)",
    "",
    "EN 1992-1-1 Eq. (3.8), 11.3.3",
    Source.SECOND_HAND,
)
# Some copies of the standard leave eta_1 out of these two. Keeping it is the cautious reading.
shear_strength = Formula(
    "v_lmin = eta_1 * 0.028 * min(1 + sqrt(200 / d), 2)**1.5 * sqrt(f_ck)",
    "MPa",
    "EN 1992-1-1 Eq. (11.6.2)",
    Source.SECOND_HAND,
)
strut_strength = Formula(
    "v_Rd = 0.5 * eta_1 * (1 - f_ck / 250) * f_cd * sin(theta) * cos(theta)",
    "MPa",
    "EN 1992-1-1 Eqs. (6.22), (11.6.6N)",
    Source.SECOND_HAND,
    where={"theta": math.pi / 4},
)


def creep(phi_0: Worked, *, rho: float, f_ck: float) -> Worked:
    """From the creep coefficient of normal concrete."""
    eta_2 = either(f_ck < _WEAK_BELOW, 1.3, 1.0)
    return _CREEP.worked(eta_E=modulus_factor.worked(rho=rho), eta_2=eta_2, phi_0=phi_0)


def drying_factor(*, f_ck: float) -> float:
    """11.3.3(2): eta_3, on the drying shrinkage of normal concrete."""
    return either(f_ck < _WEAK_BELOW, 1.5, 1.2)
