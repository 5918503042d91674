"""Named materials. Moduli and strengths in MPa, densities in kg/m³."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from tccfem.beam.values import either
from tccfem.beam.worked import Formula, Source, Worked
from tccfem.errors import InputError, nearest

_TIMBER_COLUMNS = ("f_mk", "f_tk", "f_ck", "f_c90k", "f_vk", "E", "E2", "G", "density_k", "density")
_TIMBER = {
    # EN 338:2016, Table 1
    "C14": (14, 7.2, 16, 2.0, 3.0, 7000, 230, 440, 290, 350),
    "C16": (16, 8.5, 17, 2.2, 3.2, 8000, 270, 500, 310, 370),
    "C18": (18, 10, 18, 2.2, 3.4, 9000, 300, 560, 320, 380),
    "C20": (20, 11.5, 19, 2.3, 3.6, 9500, 320, 590, 330, 400),
    "C22": (22, 13, 20, 2.4, 3.8, 10000, 330, 630, 340, 410),
    "C24": (24, 14.5, 21, 2.5, 4.0, 11000, 370, 690, 350, 420),
    "C27": (27, 16.5, 22, 2.5, 4.0, 11500, 380, 720, 360, 430),
    "C30": (30, 19, 24, 2.7, 4.0, 12000, 400, 750, 380, 460),
    "C35": (35, 22.5, 25, 2.7, 4.0, 13000, 430, 810, 390, 470),
    "C40": (40, 26, 27, 2.8, 4.0, 14000, 470, 880, 400, 480),
    "C45": (45, 30, 29, 2.9, 4.0, 15000, 500, 940, 410, 490),
    "C50": (50, 33.5, 30, 3.0, 4.0, 16000, 530, 1000, 430, 520),
    # EN 338:2016, Table 3
    "D18": (18, 11, 18, 4.8, 3.5, 9500, 630, 590, 475, 570),
    "D24": (24, 14, 21, 4.9, 3.7, 10000, 670, 630, 485, 580),
    "D27": (27, 16, 22, 5.1, 3.8, 10500, 700, 660, 510, 610),
    "D30": (30, 18, 24, 5.3, 3.9, 11000, 730, 690, 530, 640),
    "D35": (35, 21, 25, 5.4, 4.1, 12000, 800, 750, 540, 650),
    "D40": (40, 24, 27, 5.5, 4.2, 13000, 870, 810, 550, 660),
    "D45": (45, 27, 29, 5.8, 4.4, 13500, 900, 840, 580, 700),
    "D50": (50, 30, 30, 6.2, 4.5, 14000, 930, 880, 620, 740),
    "D55": (55, 33, 32, 6.6, 4.7, 15500, 1030, 970, 660, 790),
    "D60": (60, 36, 33, 10.5, 4.8, 17000, 1130, 1060, 700, 840),
    "D65": (65, 39, 35, 11.3, 5.0, 18500, 1230, 1160, 750, 900),
    "D70": (70, 42, 36, 12.0, 5.0, 20000, 1330, 1250, 800, 960),
    "D75": (75, 45, 37, 12.8, 5.0, 22000, 1470, 1380, 850, 1020),
    "D80": (80, 48, 38, 13.5, 5.0, 24000, 1600, 1500, 900, 1080),
    # EN 14080:2013, homogeneous glulam
    "GL20h": (20, 16, 20, 2.5, 3.5, 8400, 300, 650, 340, 370),
    "GL22h": (22, 17.6, 22, 2.5, 3.5, 10500, 300, 650, 370, 410),
    "GL24h": (24, 19.2, 24, 2.5, 3.5, 11500, 300, 650, 385, 420),
    "GL26h": (26, 20.8, 26, 2.5, 3.5, 12100, 300, 650, 405, 445),
    "GL28h": (28, 22.3, 28, 2.5, 3.5, 12600, 300, 650, 425, 460),
    "GL30h": (30, 24, 30, 2.5, 3.5, 13600, 300, 650, 430, 480),
    "GL32h": (32, 25.6, 32, 2.5, 3.5, 14200, 300, 650, 440, 490),
    # EN 14080:2013, combined glulam
    "GL20c": (20, 15, 18.5, 2.5, 3.5, 10400, 300, 650, 355, 390),
    "GL22c": (22, 16, 20, 2.5, 3.5, 10400, 300, 650, 355, 390),
    "GL24c": (24, 17, 21.5, 2.5, 3.5, 11000, 300, 650, 365, 400),
    "GL26c": (26, 19, 23.5, 2.5, 3.5, 12000, 300, 650, 385, 420),
    "GL28c": (28, 19.5, 24, 2.5, 3.5, 12500, 300, 650, 390, 420),
    "GL30c": (30, 19.5, 24.5, 2.5, 3.5, 13000, 300, 650, 390, 430),
    "GL32c": (32, 19.5, 24.5, 2.5, 3.5, 13500, 300, 650, 400, 440),
}

# On edge, from second-hand tables of the makers' and the LVL industry's values; f_c90k from memory.
_LVL_COLUMNS = (*(key for key in _TIMBER_COLUMNS if key != "E2"), "size_exponent")
_LVL = {
    "Kerto-S": (44, 35, 35, 6, 4.1, 13800, 600, 480, 510, 0.12),
    "Kerto-Q": (32, 26, 26, 9, 4.5, 10500, 600, 480, 510, 0.12),
    "LVL 48 P": (44, 35, 35, 6, 4.2, 13800, 600, 480, 510, 0.15),
    "LVL 80 P": (75, 60, 69, 14, 8.0, 16800, 760, 730, 800, 0.15),
}
# What differs where the veneers lie flat. All but f_mk is from memory. G13 is G on edge.
FLATWISE: dict[str, dict[str, float]] = {
    "Kerto-S": {"f_mk": 50, "f_c90k": 1.8, "f_vk": 2.3, "G": 380, "G13": 600},
    "Kerto-Q": {"f_mk": 36, "f_c90k": 2.2, "f_vk": 1.3, "G": 120, "G13": 600},
    "LVL 48 P": {"f_mk": 48, "f_c90k": 2.2, "f_vk": 2.3, "G": 380, "G13": 600},
    "LVL 80 P": {"f_mk": 80, "f_c90k": 12},
}

# The boards of cross-laminated timber: EN 1995-1-1:2025, Annex N, second-hand. The values across
# the grain and the mean density are those of C24.
_CL24 = dict(zip(_TIMBER_COLUMNS, (24, 14, 21, 2.5, 3.5, 11000, 370, 650, 385, 420), strict=True))

# Cylinder and cube strengths of EN 1992-1-1:2004, Table 3.1.
_CONCRETE = {
    12: 15, 16: 20, 20: 25, 25: 30, 30: 37, 35: 45, 40: 50,
    45: 55, 50: 60, 55: 67, 60: 75, 70: 85, 80: 95, 90: 105,
}  # fmt: skip
# The same for lightweight concrete, Table 11.3.1.
_LIGHTWEIGHT = {
    12: 13, 16: 18, 20: 22, 25: 28, 30: 33, 35: 38, 40: 44,
    45: 50, 50: 55, 55: 60, 60: 66, 70: 77, 80: 88,
}  # fmt: skip


def concrete_modulus(f_ck: float) -> float:
    """E_cm by the expression in EN 1992-1-1:2004, Table 3.1."""
    return 22000 * math.pow((f_ck + 8) / 10, 0.3)


_TABLE = "MPa", "EN 1992-1-1 Table 3.1", Source.SECOND_HAND
_F_CTM = Formula("f_ctm = 0.3 * f_ck**(2 / 3)", *_TABLE)
_HIGH_F_CTM = Formula("f_ctm = 2.12 * log(1 + (f_ck + 8) / 10)", *_TABLE)


def concrete_tensile_strength(f_ck: float) -> Worked:
    usual, high = (rule.worked(f_ck=f_ck) for rule in (_F_CTM, _HIGH_F_CTM))
    holds = f_ck <= 50
    return replace(usual if np.all(holds) else high, value=either(holds, usual.value, high.value))


GRADES: dict[str, dict[str, Any]] = {
    **{
        name: {"kind": "timber", **dict(zip(_TIMBER_COLUMNS, values, strict=True))}
        for name, values in _TIMBER.items()
    },
    **{
        name: {"kind": "timber", "product": "lvl", **dict(zip(_LVL_COLUMNS, values, strict=True))}
        for name, values in _LVL.items()
    },
    **{
        f"C{f_ck}/{cube}": {
            "kind": "concrete",
            "E": concrete_modulus(f_ck),
            "f_ck": f_ck,
            "density": 2500,
        }
        for f_ck, cube in _CONCRETE.items()
    },
    # Their modulus and weight follow from the material's own oven-dry density.
    **{
        f"LC{f_ck}/{cube}": {"kind": "concrete", "f_ck": f_ck}
        for f_ck, cube in _LIGHTWEIGHT.items()
    },
    "CL24": {"kind": "timber", "product": "clt", **_CL24, "G23": 50, "f_rk": 0.7},
    # No standard grades these. They are typical of pultruded strips and bars, and of their glue.
    "CFRP": {"kind": "frp", "E": 165000, "f_tk": 2800, "density": 1600},
    "CFRP-HM": {"kind": "frp", "E": 210000, "f_tk": 2400, "density": 1600},
    "GFRP": {"kind": "frp", "E": 45000, "G": 4000, "f_tk": 800, "density": 2000},
    "epoxy": {"kind": "glue", "E": 3000, "density": 1200},
}


def _spelling(name: str) -> str:
    # A Cyrillic keyboard's C looks like the Latin one.
    return "".join(name.split()).casefold().replace("\u0441", "c")


_BY_SPELLING = {_spelling(name): name for name in GRADES}


def find_grade(name: str) -> str | None:
    """The grade's own spelling, for any capitals and spaces."""
    return _BY_SPELLING.get(_spelling(name))


def require_grade(name: str) -> str:
    if found := find_grade(name):
        return found
    raise InputError(f"is not a known grade; {nearest(name, GRADES)}", "grade", name)
