"""EN 1992-1-1:2004, for normal-weight concrete at 20 °C.

Strengths are in MPa, sizes in mm and ages in days. A humidity of 0.5 is 50%. An age `t` may be an
array, or infinite. Shrinkage is given as a positive number.
"""

import math
from functools import partial
from typing import TypeVar

import numpy as np

from tccfem.beam.values import Array, as_float, require
from tccfem.beam.worked import Formula, Source, Worked, value_of

Age = TypeVar("Age", float, Array)
# Eqs. (B.9) and (B.11): alpha, alpha_ds1 and alpha_ds2 for each class of cement.
_CEMENT = {"S": (-1, 3, 0.13), "N": (0, 4, 0.12), "R": (1, 6, 0.11)}

compressive_strength = Formula("f_cd = alpha_cc * f_ck / gamma_c", "MPa", "EN 1992-1-1 Eq. (3.15)")
# With f_ctk,0.05 = 0.7 f_ctm.
tensile_strength = Formula(
    "f_ctd = alpha_ct * 0.7 * f_ctm / gamma_c", "MPa", "EN 1992-1-1 Eq. (3.16)"
)
# It counts neither the steel nor any compression.
shear_strength = Formula(
    "v_min = 0.035 * min(1 + sqrt(200 / d), 2)**1.5 * sqrt(f_ck)", "MPa", "EN 1992-1-1 Eq. (6.3N)"
)
shear_resistance = Formula(
    "V_Rdc = v_min * min(1.5 / gamma_c, 1) * b_w * d", "N", "EN 1992-1-1 Eq. (6.2b)"
)
# The shear stress at which struts at the angle theta crush.
strut_strength = Formula(
    "v_Rd = 0.6 * (1 - f_ck / 250) * f_cd * sin(theta) * cos(theta)",
    "MPa",
    "EN 1992-1-1 Eqs. (6.22), (6.6N)",
    where={"theta": math.pi / 4},
)
design_yield = Formula("f_yd = f_yk / gamma_s", "MPa", "EN 1992-1-1 3.2.7")
# Across the flange, with struts at 45°.
flange_steel = Formula("a_sf = 1000 * v_Ed * h_f / f_yd", "mm²/m", "EN 1992-1-1 Eq. (6.21)")
# The steel that does not yield when the concrete cracks.
steel_at_cracking = Formula("A_scr = k_c * f_ctm * A_ct / f_yk", "mm²", "EN 1992-1-1 Eq. (7.1)")
minimum_steel = Formula(
    "A_smin = max(A_scr, max(0.26 * f_ctm / f_yk, 0.0013) * A_c)",
    "mm²",
    "EN 1992-1-1 Eq. (9.1N)",
    where={"A_scr": steel_at_cracking},
)


def strength_from_modulus(E: float) -> float:
    """Table 3.1 read backwards, within its classes: an estimate of f_ck where none is given."""
    return np.clip(10 * (E / 22000) ** (1 / 0.3) - 8, 12, 90)


_tested = partial(Formula, source=Source.SECOND_HAND)  # against the package structuralcodes
# u is the perimeter that dries.
notional_size = _tested("h_0 = 2 * A / u", "mm", "EN 1992-1-1 Eq. (B.6)")
_MEAN = _tested("f_cm = f_ck + 8", "MPa", "EN 1992-1-1 Table 3.1")
_CREEP = _tested(
    "phi_0 = phi_RH * 16.8 / sqrt(f_cm) / (0.1 + t_ef**0.2)",
    "",
    "EN 1992-1-1 Eqs. (B.2), (B.4), (B.5)",
    where={
        "f_cm": _MEAN,
        "alpha": _tested("alpha = min(35 / f_cm, 1)", "", "EN 1992-1-1 Eq. (B.8c)"),
        "phi_RH": _tested(
            "phi_RH = (1 + (1 - RH) / (0.1 * h_0**(1 / 3)) * alpha**0.7) * alpha**0.2",
            "",
            "EN 1992-1-1 Eq. (B.3)",
        ),
        "t_ef": _tested(
            "t_ef = max(t_0 * (9 / (2 + t_0**1.2) + 1)**n, 0.5)", "days", "EN 1992-1-1 Eq. (B.9)"
        ),
    },
)
_DRYING = _tested(
    "epsilon_cd = k_n * 0.85e-6 * (220 + 110 * alpha_1) * exp(-alpha_2 * f_cm / 10) * 1.55 "
    "* (1 - RH**3)",
    "",
    "EN 1992-1-1 Eqs. (3.9), (B.11), (B.12)",
    where={"f_cm": _MEAN},
)
final_autogenous = _tested("epsilon_ca = 2.5e-6 * (f_ck - 10)", "", "EN 1992-1-1 Eq. (3.12)")
final_shrinkage = _tested("epsilon = -(epsilon_cd + epsilon_ca)", "", "EN 1992-1-1 Eq. (3.8)")


def notional_creep(cement: str, **inputs: Worked | float) -> Worked:
    """The final phi, from f_ck, the humidity RH, h_0 and the age t_0."""
    _require_scope(value_of(inputs["f_ck"]), value_of(inputs["RH"]))
    return _CREEP.worked(n=_CEMENT[cement][0], **inputs)


def final_drying(cement: str, **inputs: Worked | float) -> Worked:
    """From f_ck, the humidity RH and h_0."""
    _require_scope(value_of(inputs["f_ck"]), value_of(inputs["RH"]))
    size = np.interp(value_of(inputs["h_0"]), (100, 200, 300, 500), (1.0, 0.85, 0.75, 0.7))
    k_n = Worked("k_n", as_float(size), "", "EN 1992-1-1 Table 3.3", Source.SECOND_HAND)
    return _DRYING.worked(k_n=k_n, alpha_1=_CEMENT[cement][1], alpha_2=_CEMENT[cement][2], **inputs)


def creep_coefficient(
    t: Age, t0: float, *, f_ck: float, humidity: float, h0: float, cement: str = "N"
) -> Age:
    """Eqs. (B.1) to (B.9): phi(t, t0) for a load from the age t0 on; zero before that."""
    ratio = np.minimum(35 / (f_ck + 8), 1.0)
    notional = notional_creep(cement, f_ck=f_ck, RH=humidity, h_0=h0, t_0=t0).value
    delay = 1.5 * (1 + (1.2 * humidity) ** 18) * h0 + 250 * ratio**0.5
    return notional * _growth(t - t0, np.minimum(delay, 1500 * ratio**0.5)) ** 0.3


def drying_shrinkage(
    t: Age, ts: float, *, f_ck: float, humidity: float, h0: float, cement: str = "N"
) -> Age:
    """Eqs. (3.9), (3.10), (B.11) and (B.12), for drying from the age ts on."""
    final = final_drying(cement, f_ck=f_ck, RH=humidity, h_0=h0).value
    return _growth(t - ts, 0.04 * h0**1.5) * final


def autogenous_shrinkage(t: Age, *, f_ck: float) -> Age:
    """Eqs. (3.11) to (3.13)."""
    return (1 - np.exp(-0.2 * np.sqrt(t))) * final_autogenous(f_ck=f_ck)


def modulus_growth(t: float, *, cement: str = "N") -> float:
    """Eqs. (3.2) and (3.5): E_cm(t) over E_cm at 28 days."""
    rate = {"S": 0.38, "N": 0.25, "R": 0.2}[cement]
    return np.exp(0.3 * rate * (1 - np.sqrt(28 / t)))


def _growth(duration: Age, delay: float) -> Age:
    """duration / (duration + delay), which is 0 before the start and 1 at infinity."""
    duration = np.clip(duration, 0, 1e30)
    return duration / (duration + delay)


def _require_scope(f_ck: float, humidity: float) -> None:
    problem = "must be from 12 to 90 MPa for the creep and shrinkage of EN 1992-1-1"
    require((f_ck >= 12) & (f_ck <= 90), problem, "f_ck", f_ck)
    require((humidity >= 0.4) & (humidity <= 1), "must be from 40% to 100%", "humidity", humidity)


# On one side of the web, where b_i is there. l_0 is the distance between points of zero moment.
flange_width = Formula(
    "b_effi = min(0.2 * b_i + 0.1 * l_0, 0.2 * l_0, b_i)",
    "mm",
    "EN 1992-1-1 Eq. (5.7)",
    Source.SECOND_HAND,
)
