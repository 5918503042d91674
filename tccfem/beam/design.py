"""What a design needs besides the beam itself. National annexes differ, so all can be changed."""

from dataclasses import dataclass, fields

import numpy as np

from tccfem.beam.conforming import conform_fields
from tccfem.beam.values import require, require_choice, require_finite

RULES = ("en1995", "ts19103", "tajnik", "cizmar")
_CHOICES = {
    "rules": RULES,
    "cement": ("S", "N", "R"),
    "deflection_from": ("start", "composite"),
}
FLAGS = ("vibration", "slab_between", "sag_fill")
# Wide enough for any annex, and narrow enough to catch a slip of the decimal point.
_RANGES = {
    **dict.fromkeys(("gamma_G", "gamma_G_dst", "gamma_Q"), (1, 3)),
    **dict.fromkeys(("gamma_M", "gamma_connection"), (1, 3)),
    **dict.fromkeys(("gamma_c", "gamma_s", "gamma_frp"), (1, 5)),
    **dict.fromkeys(("gamma_G_inf", "gamma_G_stb", "alpha_cc", "alpha_ct", "k_cr"), (0.3, 1)),
    **dict.fromkeys(("k_def", "k_def_connection", "creep_coefficient"), (0, 8)),
    **dict.fromkeys(("deflection_instant", "deflection_final", "deflection_total"), (50, 5000)),
    **dict.fromkeys(("bearing_length", "bearing_width", "notional_size"), (10, 1e4)),
    **dict.fromkeys(("age_at_loading", "age_at_drying"), (1, 1e5)),
    "gamma_shrinkage": (0, 3),
    "casting_load": (0, 0.02),
    "least_slab": (10, 300),
    "k_mod": (0.2, 1.1),
    "k_h": (0.5, 1.3),
    "k_c90": (1, 1.75),
    "f_yk": (200, 700),
    "debonding_strain": (1e-4, 0.02),
    "bond_energy": (0.01, 5),
    "interlayer_factor": (0.01, 1),
    "crushed_length": (0, 100),
    "vibration_frequency": (1, 40),
    "vibration_a": (0.05, 10),
    "vibration_b": (20, 300),
    "damping": (1e-3, 0.2),
}


@dataclass(frozen=True, kw_only=True)
class Design:
    """The `[design]` table, in N, mm, MPa and days. None stands for the standard's own value."""

    service_class: int = 1
    rules: str = "en1995"

    gamma_G: float = 1.35
    gamma_G_inf: float = 1.0
    gamma_G_dst: float = 1.1
    gamma_G_stb: float = 0.9
    gamma_Q: float = 1.5
    gamma_shrinkage: float | None = None
    gamma_M: float | None = None
    gamma_connection: float = 1.3
    gamma_c: float = 1.5
    gamma_s: float = 1.15
    gamma_frp: float = 1.3
    alpha_cc: float = 1.0
    alpha_ct: float = 1.0
    k_mod: float | None = None
    k_h: float | None = None
    k_cr: float = 0.67
    k_c90: float = 1.0

    slab_between: bool = True
    sag_fill: bool = True
    casting_load: float = 0.75e-3  # MPa
    least_slab: float = 50.0

    k_def: float | None = None
    k_def_connection: float | None = None
    creep_coefficient: float | None = None
    shrinkage: float | bool = True  # by EN 1992, none, or the final strain of either sign
    humidity: float | None = None  # 0.5 is 50%
    age_at_loading: float = 28.0
    age_at_drying: float = 7.0
    cement: str = "N"
    notional_size: float | None = None

    deflection_instant: float = 300.0  # the span over the limit
    deflection_final: float = 250.0
    deflection_total: float = 150.0
    deflection_from: str = "start"
    bearing_length: float | None = None
    bearing_width: float | None = None
    hold_down: float | None = None
    f_yk: float = 500.0
    debonding_strain: float = 0.006
    bond_strength: float | None = None
    bond_energy: float = 0.2  # N/mm; low for softwood, since a strip's end peels as well as shears
    interlayer_factor: float | None = None
    crushed_length: float = 5.0

    vibration: bool | None = None  # by default, only for a floor of a home or an office
    vibration_frequency: float = 8.0  # Hz
    vibration_a: float = 1.5  # mm/kN, as EN 1995-1-1 has it
    vibration_b: float = 100.0
    damping: float = 0.01
    floor_width: float | None = None
    transverse_stiffness: float | None = None  # N mm² per mm

    def __post_init__(self) -> None:
        conform_fields(self)
        object.__setattr__(self, "cement", str(self.cement).upper())
        known = np.ndim(self.service_class) == 0 and self.service_class in (1, 2, 3)
        require(known, "must be 1, 2 or 3", "service_class", self.service_class)
        object.__setattr__(self, "service_class", int(self.service_class))
        for field in fields(self):
            key, value = field.name, getattr(self, field.name)
            if key in _CHOICES:
                require_choice(value, _CHOICES[key], key)
            elif key in FLAGS:
                require(isinstance(value, bool | None), "must be true or false", key, value)
            elif value is not field.default and not (key == "shrinkage" and value is False):
                _require_in_range(key, value)


def _require_in_range(key: str, value: float) -> None:
    require(value is not None, "is missing", key)
    require_finite(**{key: value})
    if key == "humidity":
        problem = 'must be from "40 %" to "100 %", the range of EN 1992-1-1, 3.1.4'
        require((value >= 0.4) & (value <= 1), problem, key, value)
    elif key == "shrinkage":
        problem = "must be true, false, or a strain within ±0.003, such as -0.0004"
        require(abs(value) <= 0.003, problem, key, value)
    elif key in _RANGES:
        low, high = _RANGES[key]
        require((value >= low) & (value <= high), f"must be from {low:g} to {high:g}", key, value)
    else:
        require(value > 0, "must be greater than zero", key, value)
