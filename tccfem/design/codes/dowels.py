"""The capacity of a steel dowel in single shear, across a gap. N, mm and MPa.

`f_h` is the timber's embedment strength and `M_y` the dowel's yield moment. No rope effect counts.
"""

import math
from functools import partial
from itertools import product

import numpy as np

from tccfem.beam.worked import Formula, Source, Worked, least, mechanics

_model = partial(Formula, unit="N", clause="Čizmar and Vrančić", source=Source.PAPER)
# Concrete that yields under the dowel at f_c.
plastic_concrete = _model(
    "F_vRk = f_h * d * (sqrt(2 * r * (2 * M_y / (f_h * d) + r * gap**2 / 2)) - r * gap)",
    where={"gap": 0.0, "r": _model("r = f_c / (f_c + f_h)", unit="")},
)
# Concrete that clamps the dowel at its face.
elastic_concrete = _model(
    "F_vRk = f_h * d * (sqrt(gap**2 + 4 * M_y / (f_h * d)) - gap)", where={"gap": 0.0}
)
# Concrete that clamps the dowel beyond a crushed length e.
crushing_concrete = _model(
    elastic_concrete.equation.replace("gap", "(gap + e)"), where={"gap": 0.0}
)
# The length in the timber at which a dowel that carries F yields before it turns.
penetration = mechanics("t = F / (f_h * d) + 2 * sqrt(M_y / (f_h * d))", "mm")

# The terms a, b and c of the moment c - b F - a F² that side # gives at its face.
_HINGE = "1 / (2 * f_h# * d)", "0", "M_y"
_TURNING = "1 / (4 * f_h# * d)", "t_# / 2", "f_h# * d * t_#**2 / 4"
_mode = partial(Formula, unit="N", clause="EN 1995-1-1 Eq. (8.6)")


def johansen(*, t_1: float, t_2: float, **inputs: Worked | float) -> Worked:
    """The least of Johansen's six modes: EN 1995-1-1:2004, Eq. (8.6) without its 1.05 and 1.15.

    The `inputs` are d, M_y, gap, f_h1 and f_h2. In the length t of each side the dowel turns, or
    forms a hinge, and the two sides' moments balance F times the gap. An infinite side has a hinge.
    """
    modes, sides = [], []
    for side, length in (("1", t_1), ("2", t_2)):
        modes.append(_mode(f"F_vRk = f_h{side} * d * t_{side}"))
        mechanisms = [_HINGE, _TURNING] if np.all(length < math.inf) else [_HINGE]
        sides.append([[term.replace("#", side) for term in own] for own in mechanisms])
    for one, other in product(*sides):
        terms = zip("abc", one, other, ("mm/N", "mm", "N mm"), strict=True)
        where = {name: mechanics(f"{name} = {x} + {y}", unit) for name, x, y, unit in terms}
        modes.append(
            _mode("F_vRk = 2 * c / (b + gap + sqrt((b + gap)**2 + 4 * a * c))", where=where)
        )
    return least(mode.worked(t_1=t_1, t_2=t_2, **inputs) for mode in modes)
