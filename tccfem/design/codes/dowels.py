"""The capacity of a steel dowel in single shear, across a gap. N, mm and MPa.

`f_h` is the timber's embedment strength and `M_y` the dowel's yield moment. No rope effect counts.
"""

import math
from itertools import product
from typing import NamedTuple


class Side(NamedTuple):
    """The embedment strength of a part, and the dowel's length in it."""

    f_h: float
    length: float


def johansen(*, d: float, M_y: float, one: Side, other: Side, gap: float = 0.0) -> float:
    """The least of Johansen's six modes: EN 1995-1-1:2004, Eq. (8.6) without its 1.05 and 1.15.

    On each side the dowel turns, or forms a hinge. Either way the moment that the side gives at
    its face is c - b F - a F², and the two together balance F times the gap. A side of infinite
    length always forms a hinge.
    """

    def mechanisms(side: Side) -> list[tuple[float, float, float]]:
        bearing, t = side.f_h * d, side.length
        turning = [(1 / (4 * bearing), t / 2, bearing * t**2 / 4)] if t < math.inf else []
        return [(1 / (2 * bearing), 0.0, M_y), *turning]

    forces = [side.f_h * d * side.length for side in (one, other)]
    for first, second in product(mechanisms(one), mechanisms(other)):
        a, b, c = (x + y for x, y in zip(first, second, strict=True))
        forces.append(2 * c / (b + gap + math.sqrt((b + gap) ** 2 + 4 * a * c)))
    return min(forces)


def plastic_concrete(*, d: float, M_y: float, f_h: float, f_c: float, gap: float = 0.0) -> float:
    """Concrete that yields under the dowel at `f_c`, as Čizmar and Vrančić give it."""
    share = f_c / (f_c + f_h)  # beta / (1 + beta)
    root = math.sqrt(2 * share * (2 * M_y / (f_h * d) + share * gap**2 / 2))
    return f_h * d * (root - share * gap)


def elastic_concrete(*, d: float, M_y: float, f_h: float, gap: float = 0.0) -> float:
    """Concrete that clamps the dowel at its face."""
    return f_h * d * (math.sqrt(gap**2 + 4 * M_y / (f_h * d)) - gap)


def crushing_concrete(*, d: float, M_y: float, f_h: float, e: float, gap: float = 0.0) -> float:
    """Concrete that clamps the dowel beyond a crushed length `e`."""
    return elastic_concrete(d=d, M_y=M_y, f_h=f_h, gap=gap + e)


def penetration_for(force: float, *, d: float, M_y: float, f_h: float) -> float:
    """The length in the timber at which a dowel that carries `force` yields before it turns."""
    return force / (f_h * d) + 2 * math.sqrt(M_y / (f_h * d))
