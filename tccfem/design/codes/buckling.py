"""Lateral torsional buckling of a rectangle by EN 1995-1-1:2004+A1:2008, 6.3.3, in N, mm and MPa."""

from dataclasses import replace
from functools import partial

import numpy as np

from tccfem.beam.worked import Formula, Source, Worked, mechanics

CLAUSE = "EN 1995-1-1 6.3.3"
_clause = partial(Formula, source=Source.SECOND_HAND)

# The shares of E and of G that their 5% values are, in EN 338, EN 14080 and LVL's tables.
FIFTH = {
    "softwood": (0.67, 0.67),
    "hardwood": (0.84, 0.84),
    "glulam": (5 / 6, 0.83),
    "lvl": (0.84, 2 / 3),
}
UNIFORM_LOAD = 0.9  # Table 6.1, on a simple span. A constant moment has 1, which no other exceeds.

# For loads on the compressed edge.
effective_length = _clause("l_ef = k_l * l + 2 * h", "mm", "EN 1995-1-1 Table 6.1")
critical_stress = _clause(
    "sigma_crit = pi * sqrt(E_05 * I_z * G_05 * I_tor) / (l_ef * W)",
    "MPa",
    "EN 1995-1-1 Eq. (6.31)",
    where={
        "I_z": mechanics("I_z = h * b**3 / 12", "mm⁴"),
        "I_tor": mechanics("I_tor = (max(b, h) - 0.63 * min(b, h)) * min(b, h)**3 / 3", "mm⁴"),
    },
)
of_softwood = _clause(
    "sigma_crit = 0.78 * b**2 * E_05 / (h * l_ef)", "MPa", "EN 1995-1-1 Eq. (6.32)"
)
_slenderness = _clause("lambda_m = sqrt(f_mk / sigma_crit)", "", "EN 1995-1-1 Eq. (6.30)")
resistance = _clause("sigma_Rd = k_crit * f_md", "MPa", "EN 1995-1-1 Eq. (6.33)")
with_compression = _clause(
    "eta = max(sigma_m / sigma_Rd, (sigma_m / sigma_Rd)**2 + sigma_c / (k_cz * f_cd))",
    "",
    "EN 1995-1-1 Eqs. (6.33), (6.35)",
    where={
        "sigma_m": mechanics("sigma_m = max(M, 0) / W", "MPa"),
        "sigma_c": mechanics("sigma_c = max(-N, 0) / A", "MPa"),
    },
)
# beta_c is 0.2 for solid timber, and 0.1 for glulam and LVL.
k_c = _clause(
    "k_cz = min(1, 1 / (k_z + sqrt(k_z**2 - lambda_z**2)))",
    "",
    "EN 1995-1-1 Eq. (6.26)",
    where={
        "lambda_z": Formula(
            "lambda_z = l * sqrt(12) / (pi * b) * sqrt(f_ck / E_05)", "", "EN 1995-1-1 Eq. (6.22)"
        ),
        "k_z": Formula(
            "k_z = 0.5 * (1 + beta_c * (lambda_z - 0.3) + lambda_z**2)",
            "",
            "EN 1995-1-1 Eq. (6.28)",
        ),
    },
)


def k_crit(f_mk: float, sigma_crit: Worked) -> Worked:
    slenderness = _slenderness.worked(f_mk=f_mk, sigma_crit=sigma_crit)
    equations = "min(1, 0.75 / lambda_m)", "1.56 - 0.75 * lambda_m", "1 / lambda_m**2"
    each = [  # the first is 1, and shows why
        _clause(f"k_crit = {own}", "", "EN 1995-1-1 Eq. (6.34)").worked(lambda_m=slenderness)
        for own in equations
    ]
    which = np.searchsorted((0.75, 1.4), slenderness.value)
    if np.ndim(which):
        return replace(each[0], value=np.choose(which, [own.value for own in each]))
    return each[which]
