"""EN 1995-1-1:2004+A1:2008, for solid timber, glulam and LVL, in N, mm and MPa."""

import numpy as np

from tccfem.beam.loads import DURATIONS
from tccfem.beam.values import Value

_K_MOD = (0.6, 0.7, 0.8, 0.9, 1.1), (0.5, 0.55, 0.65, 0.7, 0.9)
# Table 2.2's examples. Any other imposed load is of medium term.
_DURATION = {"E": "long", "H": "short", "wind": "short"}


def load_duration(category: str) -> str:
    return _DURATION.get(category, "medium")


def k_mod(service_class: int, duration: str) -> float:
    """Table 3.1."""
    return _K_MOD[service_class == 3][DURATIONS.index(duration)]


def k_def(service_class: int) -> float:
    """Table 3.2."""
    return {1: 0.6, 2: 0.8, 3: 2.0}[service_class]


def k_def_connection(k_def: Value) -> Value:
    """2.3.2.2(3): a connection creeps twice as much as its timber."""
    return 2 * k_def


def gamma_M(product: str) -> float:
    """Table 2.3."""
    return {"solid": 1.3, "glulam": 1.25, "lvl": 1.2}[product]


def k_h(size: float, *, glulam: bool) -> float:
    """Eqs. (3.1) and (3.2). `size` is the depth in bending, or the larger side in tension."""
    reference, power, most = (600, 0.1, 1.1) if glulam else (150, 0.2, 1.3)
    return min(max((reference / size) ** power, 1.0), most)


def k_h_lvl(depth: float, *, s: float) -> float:
    """Eq. (3.3), for bending on edge. Unlike the others it falls below 1."""
    return min((300 / depth) ** s, 1.2)


def k_length_lvl(length: float, *, s: float) -> float:
    """Eq. (3.4), for tension."""
    return min((3000 / length) ** (s / 2), 1.1)


def axial_plus_bending(
    axial: Value, bending: Value, *, f_t: Value, f_c: Value, f_m: Value
) -> Value:
    """Eq. (6.17) where the axial stress is tension, and Eq. (6.19) where it is compression."""
    return np.where(axial >= 0, axial / f_t, (axial / f_c) ** 2) + abs(bending) / f_m


def bearing_length(length: float, *, room: tuple[Value, Value]) -> Value:
    """6.1.5(1): the contact length, and up to 30 mm of the `room` on each side of it."""
    return length + sum(np.clip(side, 0, min(30.0, length)) for side in room)


def embedment_strength(*, diameter: float, density_k: float) -> float:
    """Eq. (8.32): f_h,0,k, from the characteristic density in kg/m³."""
    return 0.082 * (1 - 0.01 * diameter) * density_k


def yield_moment(*, diameter: float, f_uk: float) -> float:
    """Eq. (8.30): M_y,Rk."""
    return 0.3 * f_uk * diameter**2.6


def minimum_distances(diameter: float, *, bolt: bool) -> dict[str, float]:
    """Tables 8.4 and 8.5 for a force along the grain: a_1, a_2, a_3,t and a_4."""
    return {
        "along": 5 * diameter,
        "across": (4 if bolt else 3) * diameter,
        "end": max(7 * diameter, 80.0),
        "edge": 3 * diameter,
    }


def rows_that_fit(diameter: float, width: float, *, bolt: bool) -> int:
    """Side by side in a timber of this width; at least one."""
    least = minimum_distances(diameter, bolt=bolt)
    return max(1 + int((width - 2 * least["edge"]) // least["across"]), 1)
