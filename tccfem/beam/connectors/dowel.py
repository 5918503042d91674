"""Dowels and bolts."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from tccfem.beam.connectors.described import Described
from tccfem.beam.connectors.joint import TYPES, JointKeys
from tccfem.beam.design import Design
from tccfem.beam.keys import key
from tccfem.beam.kinds import LENGTH, STRESS
from tccfem.beam.part import Part
from tccfem.beam.values import either, require, require_given

MAX_INTERLAYER = 30.0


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

    def slip_modulus(self, upper: Part, lower: Part, design: Design) -> float:
        return (
            lateral_modulus(self.joint, self.joint.diameter, upper, lower, design)
            * self.per_position
        )


TYPES["dowel"] = TYPES["bolt"] = Dowel


def mean_density(joint: JointKeys, part: Part) -> float:
    density, name = part.material.value("density"), part.material.name
    problem = f'needs the mean density of "{name}": give it, a grade, or a stiffness'
    require(density is not None, problem, "type", joint.type)
    return density


def lateral_modulus(
    joint: JointKeys, diameter: float, upper: Part, lower: Part, design: Design
) -> float:
    """K_ser of one fastener across its axis, less what the interlayer takes."""
    timbers = [mean_density(joint, p) for p in (upper, lower) if p.material.kind == "timber"]
    density, gap = (timbers[0] * timbers[-1]) ** 0.5, joint.gap  # Eq. (7.1)
    if design.interlayer_factor is None:
        problem = f"is past the rule's {MAX_INTERLAYER:g} mm: give the stiffness tested with it"
        require(gap <= MAX_INTERLAYER, problem, "gap", gap)
        left = interlayer_factor(diameter=diameter, gap=gap)
    else:
        left = either(gap > 0, design.interlayer_factor, 1.0)
    one = dowel_slip_modulus(density=density, diameter=diameter, to_concrete=len(timbers) == 1)
    return one * left


def dowel_slip_modulus(*, density: float, diameter: float, to_concrete: bool) -> float:
    """EN 1995-1-1:2004, Table 7.1 and 7.1(3): K_ser in N/mm, from the mean density in kg/m³."""
    return (2 if to_concrete else 1) * density**1.5 * diameter / 23


def interlayer_factor(*, diameter: float, gap: float) -> float:
    """The share of K_ser that is left across an interlayer.

    It is the lower of CEN/TS 19103's 0.7 and the loss of a dowel that bends over a length of
    4.34 d + 0.88 gap (Gelfi, Giuriani and Marini, 2002). With 0.7 alone, the longer lever arm
    would make an ordinary floor stiffer for having boards in it.
    """
    bending = (1 + 0.88 * gap / (4.34 * diameter)) ** -3
    return either(gap > 0, np.minimum(0.7, bending), 1.0)
