"""Dowels and bolts."""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from tccfem.beam.connectors.described import Described
from tccfem.beam.connectors.joint import TYPES, JointKeys
from tccfem.beam.design import Design
from tccfem.beam.keys import key
from tccfem.beam.kinds import LENGTH, STRESS
from tccfem.beam.part import Part
from tccfem.beam.values import either, require, require_given
from tccfem.beam.worked import Formula, Source, Worked, mechanics

MAX_INTERLAYER = 30.0
SIDE_BY_SIDE = mechanics("K_ser = n * K_v", "N/mm")
_LATERAL = Formula(
    "K_v = k_c * k_gap * rho_m**1.5 * d / 23", "N/mm", "EN 1995-1-1 Table 7.1, 7.1(3)", Source.PAPER
)
_TWO_TIMBERS = Formula("rho_m = sqrt(rho_1 * rho_2)", "kg/m³", "EN 1995-1-1 Eq. (7.1)")
# The lower of CEN/TS 19103's 0.7 and the loss of a dowel that bends over a length of
# 4.34 d + 0.88 gap (Gelfi, Giuriani and Marini, 2002). With 0.7 alone, the longer lever arm
# would make an ordinary floor stiffer for having boards in it.
_ACROSS_A_GAP = Formula(
    "k_gap = min(0.7, (1 + 0.88 * gap / (4.34 * d))**-3)", "", "CEN/TS 19103 10.3.1; Gelfi"
).recalled("design.interlayer_factor")


@dataclass(frozen=True, kw_only=True)
class DowelKeys(JointKeys):
    diameter: float | None = key(LENGTH, "Of a dowel or bolt, or of a screw's thread")
    f_uk: float | None = key(STRESS, "The tensile strength of its steel")
    penetration: float | None = key(
        LENGTH, "How far it reaches into the lower part, along its axis"
    )


class Dowel(Described):
    keys = DowelKeys
    caveats: ClassVar = {"bolt": "The slack in a bolt's hole is left out."}

    @property
    def in_words(self) -> str:
        joint = self.joint
        reach = f", {joint.penetration:g} mm into the timber" if joint.penetration else ""
        return f"{joint.diameter:g} mm {joint.type}{reach}"

    def check(self) -> None:
        diameter = self.joint.diameter
        require_given(diameter=diameter)
        problem = (
            "must be from 6 to 30 mm, the range of EN 1995-1-1, 8.5 and 8.6; for any other "
            "fastener leave out type, and give its tested stiffness and resistance"
        )
        require((diameter >= 6) & (diameter <= 30), problem, "diameter", diameter)
        super().check()

    def require_fit(self, upper: Part, lower: Part) -> None:
        super().require_fit(upper, lower)
        self.require_room(lower, penetration=lower.shape.height)

    def slip_modulus(self, upper: Part, lower: Part, design: Design) -> Worked:
        across = lateral_modulus(self.joint, self.joint.diameter, upper, lower, design)
        return SIDE_BY_SIDE.worked(n=self.per_position, K_v=across)


TYPES["dowel"] = TYPES["bolt"] = Dowel


def mean_density(joint: JointKeys, part: Part) -> float:
    density, name = part.material.value("density"), part.material.name
    problem = f'needs the mean density of "{name}": give it, a grade, or a stiffness'
    require(density is not None, problem, "type", joint.type)
    return density


def lateral_modulus(
    joint: JointKeys, d: Worked | float, upper: Part, lower: Part, design: Design
) -> Worked:
    """K_ser of one fastener across its axis, less what the interlayer takes."""
    one, *other = (mean_density(joint, p) for p in (upper, lower) if p.material.kind == "timber")
    found = _LATERAL.worked(
        k_c=1 if other else 2,
        k_gap=_interlayer_factor(joint.gap, d, design),
        rho_m=_TWO_TIMBERS.worked(rho_1=one, rho_2=other[0]) if other else one,
        d=d,
    )
    return found.called("K_v", "of one, across its axis; k_c is 2 for concrete")


def _interlayer_factor(gap: float, d: Worked | float, design: Design) -> Worked | float:
    if not np.any(gap):
        return 1.0
    if design.interlayer_factor is None:
        problem = f"is past the rule's {MAX_INTERLAYER:g} mm: give the stiffness tested with it"
        require(gap <= MAX_INTERLAYER, problem, "gap", gap)
        left = _ACROSS_A_GAP.worked(gap=gap, d=d)
    else:
        left = Worked("k_gap", design.interlayer_factor, "", "design.interlayer_factor")
    return replace(left, value=either(gap > 0, left.value, 1.0))
