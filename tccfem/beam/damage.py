"""Lengths over which a timber part has lost depth or strength."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from tccfem.beam.ends import Cut
from tccfem.beam.keys import NOT_NEGATIVE, REQUIRED, Range, check_fields, key
from tccfem.beam.kinds import LENGTH, POSITION, RATIO, TEXT, WORD
from tccfem.beam.part import Part
from tccfem.beam.positions import require_stretch
from tccfem.beam.shapes.shapes import TOUCH
from tccfem.beam.values import Truth, Varying, millimetres, require


@dataclass(frozen=True, kw_only=True)
class Damage:
    """From `start` to `end`, a part has lost `depth` from a `face`, or keeps a share of its `strength`.

    Lengths are in mm. A `taper` lies within that length, at each end of it.
    """

    part: str = key(TEXT, "The name of the timber part", REQUIRED)
    start: float = key(POSITION, "Its start", REQUIRED)
    end: float = key(POSITION, "Its end", REQUIRED)
    depth: float = key(LENGTH, "How much is lost, across the whole width", 0.0, NOT_NEGATIVE)
    face: str = key(WORD, "From which face", "bottom", ("bottom", "top"))
    taper: float = key(LENGTH, "At each end, the length over which it runs out", 0.0, NOT_NEGATIVE)
    strength: float = key(RATIO, "The share of every strength that is left", 1.0, Range(0.05, 1))

    def __post_init__(self) -> None:
        check_fields(self)

    @property
    def loses_depth(self) -> bool:
        return bool(np.any(self.depth))

    def present(self, x: Varying) -> Truth:
        return (x > self.start) & (x < self.end)

    def lost(self, height: float) -> tuple[float, float]:
        """From which height to which, in a part of this `height`."""
        return (0.0, self.depth) if self.face == "bottom" else (height - self.depth, height)


def strength_left(damage: Sequence[Damage], x: Varying) -> Varying:
    """Where lengths overlap, the least counts. Their ends belong to them, for a support's sake."""
    left: Varying = 1.0
    for own in damage:
        left = np.minimum(left, np.where((x >= own.start) & (x <= own.end), own.strength, 1.0))
    return left


def check_damage(
    damage: Sequence[Damage], parts: Sequence[Part], cuts: Sequence[Cut], length: float
) -> None:
    """`parts` has the part of each."""
    for number, (own, part) in enumerate(zip(damage, parts, strict=True), 1):
        path, kind = f"damage.{number}", part.material.kind
        require(
            kind == "timber", f"must name a timber, and this is {kind}", f"{path}.part", own.part
        )
        require_stretch(own.start, own.end, length, path)
        problem = "lies within the damaged length at both ends, so it must be at most half of that"
        require(2 * own.taper <= own.end - own.start + TOUCH, problem, f"{path}.taper", own.taper)
        if own.loses_depth:
            _check_depth(own, part, cuts, f"{path}.depth")
    for (first, one), (second, other) in combinations(enumerate(damage, 1), 2):
        apart = (one.end <= other.start + TOUCH) | (other.end <= one.start + TOUCH)
        both = (one.part == other.part) & (one.depth > 0) & (other.depth > 0)
        problem = f"loses depth where damage {first} does: give one loss of depth at each place"
        require(apart | np.logical_not(both), problem, f"damage.{second}.start", other.start)


def _check_depth(own: Damage, part: Part, cuts: Sequence[Cut], path: str) -> None:
    height, named = part.shape.height, f'"{part.name}"'
    problem = f"is deeper than its part, or as deep: {named} has only {millimetres(height)}"
    require(own.depth < height, problem, path, own.depth)
    problem = f"must leave at least a fifth of the depth of {named}"
    require(own.depth <= 0.8 * height, problem, path, own.depth)
    problem = (
        f"is for a rectangle without layers, and {named} is not: give a lower strength instead"
    )
    require(part.height is not None, problem, path, own.depth)
    for cut in (cut for cut in cuts if cut.part is part):
        clear = np.minimum(cut.from_end(own.start), cut.from_end(own.end)) >= cut.reach - TOUCH
        problem = f"is lost where the {cut.side} end is notched: give one of the two there"
        require(clear | (own.depth == 0), problem, path, own.depth)
