"""The vibration of floors: EN 1995-1-1:2004, 7.3.3, its second generation, and national rules.

These formulas keep the standards' own units: m, kg, N and seconds.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from tccfem.beam.along import per_beam
from tccfem.beam.worked import Formula, Input, Source, Worked, value_of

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
_velocity_limit = Formula("v_max = b**(f_1 * damping - 1)", "m/(N s²)", "EN 1995-1-1 Eq. (7.4)")


def velocity_limit(b: Input, f_1: Input, damping: Input) -> Worked:
    """For a stub of several kHz the exponent is bounded, so that the limit stays a number."""
    formula = _velocity_limit
    if np.any(value_of(f_1) * value_of(damping) > 100):
        formula = replace(formula, equation="v_max = b**min(f_1 * damping - 1, 100)")
    return formula.worked(b=b, f_1=f_1, damping=damping)


# The United Kingdom's annex to those rules. Here the span and the spacing s are in mm.
_UK = "UK NA.2.6"
uk_short_span = Worked("a", 1.8, "mm/kN", _UK).recalled("design.vibration_a")
uk_long_span = Formula("a = 16500 / L**1.1", "mm/kN", _UK).recalled("design.vibration_a")
uk_b = Formula("b = max(180 - 60 * a, 160 - 40 * a, 20)", "", _UK).recalled("design.vibration_b")
# EI_b is in N mm² for one metre.
uk_sharing = Formula("k_dist = min(max(0.38 - 0.08 * log(14 * EI_b / s**4), 0.3), 1)", "", _UK)
uk_deflection = Formula("w_1kN = k_dist * k_amp * w", "mm/kN", _UK).recalled(
    "design.vibration_rules"
)
uk_damping = Worked("damping", 0.02, "", _UK).recalled("design.damping")
UK_SHORT_SPAN, UK_SHEAR = 4000.0, 1.05

# The second generation.
DRAFT = "prEN 1995-1-1:2023 9.3"
_draft = partial(Formula, clause=DRAFT, source=Source.SECOND_HAND)
LOWEST_FREQUENCY, RESONANT_BELOW = 4.5, 8.0
# Each level's response factor R, and its largest deflection under 1 kN, in mm.
LEVELS = {
    "I": (4, 0.25),
    "II": (8, 0.25),
    "III": (12, 0.5),
    "IV": (24, 1.0),
    "V": (36, 1.5),
    "VI": (48, 2.0),
}
# By whether the floor is of joists and boards, and whether it has a floating screed. From memory.
DAMPING = {(True, False): 0.02, (False, False): 0.025, (True, True): 0.03, (False, True): 0.04}
WALKING_AT_HOME, WALKING_ELSEWHERE = 1.5, 2.0
_TWO_SPANS = (1.41, 1.36, 1.32, 1.28, 1.25, 1.21, 1.16, 1.09, 1.0)  # for 0.2, 0.3, ... 1

four_sides = _draft("k_e2 = sqrt(1 + (span / width)**4 * EI_b / EI_l)")
spread_width = _draft("B_ef = min(0.95 * span * (EI_b / EI_l)**0.25, width)", "m")
# There are 2 or 4 supported sides.
modal_mass = _draft("M_star = mass * span * width / sides", "kg")
aspect = _draft("r = width / span * (EI_l / EI_b)**0.25")
acceleration = _draft(
    "a_rms = k_res * 0.4 * 50 / (2 * sqrt(2) * damping * M_star)",
    "m/s²",
    where={"k_res": _draft("k_res = max(0.19 * r, 1)")},
)
higher_modes = _draft("k_imp = max(0.48 * r, 1)")
decay = _draft("eta = max(1.35 - 0.4 * k_imp, 0.67)")
decay_of_joists = _draft("eta = max(1.35 - 0.4 * k_imp, 0.59)").recalled("design.joisted")
# The two floors of 0.1 are ours. Without them a high frequency or damping would give no velocity.
velocity = _draft(
    "v_rms = k_imp * 0.7 * I / (M_star + 70) * max(0.65 - 0.01 * f_1, 0.1) "
    "* max(1.22 - 11 * damping, 0.1) * eta",
    "m/s",
    where={"I": _draft("I = 42 * f_w**1.43 / f_1**1.3", "N s")},
)
acceleration_limit = _draft("a_max = 0.005 * R", "m/s²")
rms_velocity_limit = _draft("v_max = 0.0001 * R", "m/s")


def two_spans(ratio: float) -> Worked:
    """k_e1, from the shorter span over the longer."""
    value = per_beam(np.interp(ratio, np.linspace(0.2, 1, 9), _TWO_SPANS))
    remark = "" if np.ndim(ratio) else f"spans in the ratio {ratio:.3g}"
    found = Worked("k_e1", value, "", DRAFT, remark=remark)
    return found.recalled("design.k_e1")


# The Austrian classes, after Hamm and Richter.
AUSTRIAN = "ÖNORM B 1995-1-1"
_austrian = partial(Formula, clause=AUSTRIAN, source=Source.SECOND_HAND)
# Each class's frequency, deflection under 1 kN in mm, and acceleration.
CLASSES = {"I": (8.0, 0.25, 0.05), "II": (6.0, 0.5, 0.1)}
LEAST_ACROSS = 0.05  # of the stiffness along the span, for four sides to count

austrian_width = _austrian("b_F = min(span / 1.1 * (EI_b / EI_l)**0.25, width)", "m")
austrian_mass = _austrian("M_star = mass * b_F * span / 2", "kg")
austrian_acceleration = _austrian(
    "a_rms = 0.4 * 700 * alpha / (2 * damping * M_star)",
    "m/s²",
    where={"alpha": _austrian("alpha = exp(-0.4 * f_1)")},
)
