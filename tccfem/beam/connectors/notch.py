"""Notches in the timber, which the concrete fills."""

from dataclasses import dataclass, replace

import numpy as np

from tccfem.beam.connectors.described import OWN_STIFFNESS, Described
from tccfem.beam.connectors.joint import TYPES, JointKeys
from tccfem.beam.design import Design
from tccfem.beam.keys import Range, key, refuse
from tccfem.beam.kinds import FORCE, LENGTH
from tccfem.beam.part import Part
from tccfem.beam.values import millimetres, require, require_given
from tccfem.beam.worked import Formula, Source, Worked

_DEEP = Formula("K_ser = 1500 * b_n", "N/mm", "CEN/TS 19103 10.3.3", Source.SECOND_HAND)
_SHALLOW = replace(_DEEP, equation="K_ser = min(1000 + 50 * (h_n - 20), 1500) * b_n")


def _at_least(least: float) -> Range:
    problem = f"must be at least {least} mm: CEN/TS 19103 has no rule for a smaller notch"
    return Range(least, problem=problem)


@dataclass(frozen=True, kw_only=True)
class NotchKeys(JointKeys):
    depth: float | None = key(LENGTH, "Of a notch", within=_at_least(20))
    length: float | None = key(LENGTH, "Of a notch, along the beam", within=_at_least(150))
    width: float | None = key(LENGTH, "Of a notch; else the timber's")
    tie_resistance: float | None = key(FORCE, "The design resistance of a notch's tie")


class Notch(Described):
    keys = NotchKeys
    above = ("concrete",)
    ultimate_share = 1.0

    @property
    def in_words(self) -> str:
        joint = self.joint
        width = f"{joint.width:g} mm wide" if joint.width else "right across"
        return f"notch, {joint.depth:g} mm deep, {joint.length:g} mm long, {width}"

    def check(self) -> None:
        require_given(depth=self.joint.depth, length=self.joint.length)
        refuse(self.joint, "is not for notches: give their whole width", "rows")
        super().check()

    @property
    def patch_length(self) -> float:
        return self.joint.length if self.joint.patch_length is None else self.joint.patch_length

    def require_fit(self, upper: Part, lower: Part) -> None:
        super().require_fit(upper, lower)
        self.require_room(lower, depth=lower.shape.height / 2, width=lower.shape.width)
        known = lower.outline is None or self.joint.width is not None
        require(known, "is missing: a drawn section needs it", "width")

    def slip_modulus(self, upper: Part, lower: Part, design: Design) -> Worked:
        problem = "has no rule with a notch: give the tested stiffness"
        require(self.joint.gap == 0, problem, "gap", self.joint.gap)
        if lower.layup:
            room = top_thickness(lower)
            problem = (
                f'reaches a cross layer of "{lower.name}", {millimetres(room)} down, and the rules '
                "for notches need grain along the span: cut less, or give the tested stiffness "
                "and resistance"
            )
            require(
                np.less_equal(np.asarray(self.joint.depth), room),
                problem,
                "depth",
                self.joint.depth,
            )
        rule = _DEEP if np.all(self.joint.depth >= 30) else _SHALLOW.recalled(OWN_STIFFNESS)
        return rule.worked(h_n=self.joint.depth, b_n=notch_width(self.joint, lower))


TYPES["notch"] = Notch


def top_thickness(timber: Part) -> float:
    """How far down the grain runs along the span."""
    first = next((layer.shape.top for layer in timber.layup if layer.across), 0.0)
    return timber.shape.height - first


def notch_width(joint: NotchKeys, timber: Part) -> float:
    return timber.shape.width if joint.width is None else joint.width
