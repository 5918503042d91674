"""Screws: upright, inclined, or in crossed pairs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from tccfem.beam.connectors.described import OWN_STIFFNESS, Described
from tccfem.beam.connectors.dowel import SIDE_BY_SIDE, DowelKeys, lateral_modulus
from tccfem.beam.connectors.joint import TYPES
from tccfem.beam.design import Design
from tccfem.beam.keys import Range, key, refuse
from tccfem.beam.kinds import ANGLE, DENSITY, FLAG, FORCE, LENGTH, POSITIONS, STRESS, WORD
from tccfem.beam.part import Part
from tccfem.beam.values import Along, either, require, require_given
from tccfem.beam.worked import Formula, Source, Worked, mechanics

UPRIGHT, FRICTION = 90.0, 0.25
THINNEST_CORE, THICKEST_CORE = 0.6, 0.75  # of the diameter: the scope of EN 1995-1-1, 8.7.2
_EFFECTIVE = Formula("d_ef = 1.1 * d_1", "mm", "EN 1995-1-1 8.7.1")
_second_hand = partial(Formula, source=Source.SECOND_HAND)
# The springs across and along a screw, each in its own direction.
_TOMASI = _second_hand(
    "K_ser = n * (K_v * sin(alpha) * (sin(alpha) - mu * cos(alpha)) "
    "+ K_ax * cos(alpha) * (cos(alpha) + mu * sin(alpha)))",
    "N/mm",
    "Tomasi, Crosatti and Piazza",
)
_IN_SERIES = mechanics("K_ax = 1 / (1 / K_ax1 + 1 / K_ax2)", "N/mm").recalled(OWN_STIFFNESS)
# Of one threaded side.
AXIAL_RULES = {
    rule.clause: rule
    for rule in (
        _second_hand("K_ax = 780 * d**0.2 * l_ef**0.4", "N/mm", "ETA-11/0190"),
        _second_hand("K_ax = 25 * d * l_ef", "N/mm", "ETA-12/0062"),
    )
}
USUAL_RULE = "ETA-11/0190"
LEANS = {"left": 1, "right": -1}  # by where the head leans: the sign of the slip that pulls it
FEW_PUSHED = 0.05  # of the sum of the connectors' forces
_ANGLE = Range(30, UPRIGHT, "must be from 30 to 90 degrees, the range of EN 1995-1-1, 8.7.2")


@dataclass(frozen=True, kw_only=True)
class ScrewKeys(DowelKeys):
    angle: float | None = key(ANGLE, "Between a screw and the grain; else upright", within=_ANGLE)
    crossed: bool = key(FLAG, "Each row has a pair of screws that lean opposite ways", False)
    embedment: float | None = key(LENGTH, "Its length in the upper part, along its axis")
    core_diameter: float | None = key(LENGTH, "Inside its thread; else 0.6 of the diameter")
    stiffness_rule: str | None = key(
        WORD, f"For its axial stiffness; else {USUAL_RULE}", None, AXIAL_RULES
    )
    f_axk: float | None = key(STRESS, "Its approved withdrawal strength; else by EN 1995-1-1")
    density_a: float | None = key(DENSITY, "The density that `f_axk` is for; else 350 kg/m³")
    f_tensk: float | None = key(FORCE, "One screw's characteristic tensile resistance")
    f_compk: float | None = key(FORCE, "That against buckling, in a crossed pair")
    concrete_resistance: float | None = key(FORCE, "That against being pulled out of the slab")
    pushed_resistance: float | None = key(FORCE, "As `resistance`, where the slip pushes screws")
    lean: str | None = key(
        WORD, "Where the first screw's head leans; else so that slip pulls each", None, LEANS
    )
    lean_turns: Sequence[float] | None = key(POSITIONS, "Where that `lean` is reversed")


class Screw(Described):
    keys = ScrewKeys
    takes_distances = True

    @property
    def angle(self) -> float:
        """To the grain, in degrees."""
        return UPRIGHT if self.joint.angle is None else self.joint.angle

    @property
    def sin(self) -> float:
        return np.sin(np.radians(self.angle))

    @property
    def cos(self) -> float:
        return np.sin(np.radians(UPRIGHT - self.angle))  # exactly zero when upright

    @property
    def core(self) -> float:
        given = self.joint.core_diameter
        return THINNEST_CORE * self.joint.diameter if given is None else given

    @property
    def effective_diameter(self) -> Worked:
        """For a force across the screw."""
        return _EFFECTIVE.worked(d_1=self.core)

    @property
    def friction(self) -> float:
        """A crossed pair does not press the parts together, and boards are not relied on."""
        return either(self.joint.gap > 0, 0.0, 0.0 if self.joint.crossed else FRICTION)

    @property
    def one_way(self) -> bool:
        """Whether the screws are inclined and single, so that the sign of the slip matters."""
        return not self.joint.crossed and bool(np.any(self.angle < UPRIGHT))

    @property
    def per_position(self) -> float:
        return super().per_position * (2 if self.joint.crossed else 1)

    @property
    def in_words(self) -> str:
        joint = self.joint
        angle = "upright" if self.angle == UPRIGHT else f"at {self.angle:g} degrees to the grain"
        above = f" and {joint.embedment:g} mm in the upper" if joint.embedment else ""
        return f"{joint.diameter:g} mm screw {angle}, {joint.penetration:g} mm in the lower part{above}"

    def thread_above(self, upper: Part) -> float:
        """In an upper part of timber. Unless it is given, the thread runs the whole way."""
        if self.joint.embedment is not None:
            return self.joint.embedment
        return np.minimum(upper.shape.height / self.sin, self.joint.penetration)

    def stated_leans(self, x: Along) -> Along:
        """As in `LEANS`, by the keys `lean` and `lean_turns`."""
        turns = np.searchsorted(np.sort(self.joint.lean_turns or ()), x)
        return LEANS[self.joint.lean] * (-1.0) ** turns

    def wrong_lean(self, x: Along, forces: Along) -> str:
        """What is said if a stated lean lets these forces push more than a few screws."""
        if self.joint.lean is None:
            return ""
        pulls = forces * self.stated_leans(x)
        if -pulls[pulls < 0].sum() <= FEW_PUSHED * abs(pulls).sum():
            return ""
        return (
            f"the loads push {np.count_nonzero(pulls < 0)} of its {len(pulls)} connectors, so the "
            "joint is softer and weaker than was taken: correct lean and lean_turns, or leave them out"
        )

    def check(self) -> None:
        joint, diameter = self.joint, self.joint.diameter
        require_given(diameter=diameter, penetration=joint.penetration)
        problem = "must be from 4 to 14 mm; for any other screw leave out type, and give its tests"
        require((diameter >= 4) & (diameter <= 14), problem, "diameter", diameter)
        require(self.core < diameter, "must be less than the diameter", "core_diameter", self.core)
        if joint.crossed:
            require(self.angle < UPRIGHT, "needs an angle below 90 degrees", "crossed")
        else:
            refuse(joint, "is for crossed = true", "f_compk")
        for name in ("lean", "lean_turns", "pushed_resistance"):
            if getattr(joint, name) is not None:
                one_way = (self.angle < UPRIGHT) & (not joint.crossed)
                require(one_way, "is for inclined screws that are not crossed", name)
        if joint.lean is None:
            refuse(joint, "needs lean, the way that the first screw's head leans", "lean_turns")
        if joint.f_axk is None:
            refuse(joint, "goes with an approval's f_axk", "density_a")
        super().check()

    def require_fit(self, upper: Part, lower: Part) -> None:
        super().require_fit(upper, lower)
        if upper.material.kind == "timber":
            refuse(self.joint, "is for screws in concrete", "concrete_resistance")
        for name, part, face in (("penetration", lower, "underside"), ("embedment", upper, "top")):
            if (length := getattr(self.joint, name)) is not None:
                most = part.shape.height / self.sin
                problem = (
                    f'takes the screw out of the {face} of "{part.name}": at this angle at most '
                    f"{np.floor(np.min(most)):g} mm fits"
                )
                require(length <= most * (1 + 1e-9), problem, name, length)

    def pushed_modulus(self, upper: Part, lower: Part, design: Design) -> Worked:
        """K_ser of a position whose screws are only dowels."""
        across = lateral_modulus(self.joint, self.effective_diameter, upper, lower, design)
        return SIDE_BY_SIDE.worked(n=self.per_position, K_v=across)

    def slip_modulus(self, upper: Part, lower: Part, design: Design) -> Worked:
        as_dowels = self.pushed_modulus(upper, lower, design)
        if np.all(self.angle == UPRIGHT):
            return as_dowels
        mu = Worked("mu", self.friction, source=Source.SECOND_HAND, remark="friction")
        return _TOMASI.worked(
            K_ax=self._axial_modulus(upper),
            alpha=np.radians(self.angle),
            mu=mu if np.all(mu.value) else mu.recalled(OWN_STIFFNESS),
            **as_dowels.inputs,
        )

    def _axial_modulus(self, upper: Part) -> Worked:
        joint, rule = self.joint, AXIAL_RULES[self.joint.stiffness_rule or USUAL_RULE]
        below = rule.worked(d=joint.diameter, l_ef=joint.penetration)
        if upper.material.kind != "timber":
            return below.called("K_ax", "the head in the concrete counts as rigid")
        above = rule.worked(d=joint.diameter, l_ef=self.thread_above(upper))
        return _IN_SERIES.worked(K_ax1=above.called("K_ax1"), K_ax2=below.called("K_ax2"))

    @property
    def caveat(self) -> str:
        if np.all(self.angle == UPRIGHT):
            return (
                f"Upright screws count as dowels of {self.effective_diameter.value:.3g} mm, 1.1 times their "
                "core (EN 1995-1-1 Table 7.1 and 8.7.1, from memory)."
            )
        name = self.joint.stiffness_rule or USUAL_RULE
        spelt = AXIAL_RULES[name].equation.split(" = ")[1].replace("**", "^").replace(" * ", " ")
        pulled = " It is that of a screw that the slip pulls: a pushed one is softer."
        return (
            f"It is by Tomasi's formula, with K_ax of {name}: {spelt}, second-hand. Published "
            f"formulas differ threefold, so prefer the product's stiffness.{pulled * self.one_way}"
        )


TYPES["screw"] = Screw
