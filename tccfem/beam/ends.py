"""Ends at which the lowest part is cut to less than its depth."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tccfem.beam.keys import NOT_NEGATIVE, REQUIRED, SIZE, check_fields, key
from tccfem.beam.kinds import LENGTH, WORD
from tccfem.beam.part import Part
from tccfem.beam.reinforcement import Placement
from tccfem.beam.shapes.shapes import TOUCH
from tccfem.beam.supports import Support
from tccfem.beam.values import Array, require

SIDES = ("left", "right")


@dataclass(frozen=True, kw_only=True)
class NotchedEnd:
    """A cut, `depth` deep, from the beam's end to a corner `distance` past the support, in mm.

    From the corner it runs out over the length `taper`.
    """

    side: str = key(WORD, "Which end of the beam", "both", (*SIDES, "both"))
    face: str = key(WORD, "Which face of the lowest part is cut", "bottom", ("bottom", "top"))
    depth: float = key(LENGTH, "How much is cut away", REQUIRED, SIZE)
    distance: float = key(LENGTH, "From the support's centre to the corner", REQUIRED, NOT_NEGATIVE)
    taper: float = key(LENGTH, "The length from the corner to full depth", 0.0, NOT_NEGATIVE)

    def __post_init__(self) -> None:
        check_fields(self)


@dataclass(frozen=True)
class Cut:
    """A notch at one end of a beam, in its lowest `part`."""

    notch: NotchedEnd
    number: int  # of the notch, among those listed
    side: str
    part: Part
    support: Support
    length: float  # of the beam

    @property
    def index(self) -> int:
        """Of its support, among the beam's from left to right."""
        return 0 if self.side == "left" else -1

    def from_end(self, x: float) -> float:
        """A place's distance from this end. It also turns a distance into a place."""
        return x if self.side == "left" else self.length - x

    @property
    def overhang(self) -> float:
        return self.from_end(self.support.at)

    @property
    def reach(self) -> float:
        """How far from the end the part has its full depth again."""
        return self.overhang + self.notch.distance + self.notch.taper

    @property
    def corner(self) -> float:
        return self.from_end(self.overhang + self.notch.distance)

    @property
    def h_ef(self) -> float:
        return self.part.shape.height - self.notch.depth

    def removed(self, x: Array) -> Array:
        """The depth that is cut away. The corner itself has all of it."""
        past = (x - self.corner) * (1 if self.side == "left" else -1) - TOUCH
        return self.notch.depth * np.clip(1 - past / max(self.notch.taper, TOUCH), 0, 1)


def cuts_of(
    notches: Sequence[NotchedEnd], part: Part, supports: Sequence[Support], length: float
) -> list[Cut]:
    """`supports` run from left to right."""
    found = []
    for side, support in zip(SIDES, (supports[0], supports[-1]), strict=True):
        own = [(n, notch) for n, notch in enumerate(notches, 1) if notch.side in (side, "both")]
        for number, notch in own:
            problem = f"notches the {side} end again: one notch at each end is wanted"
            require(number == own[0][0], problem, f"notched_end.{number}.side", notch.side)
            found.append(Cut(notch, number, side, part, support, length))
    return found


def check_cut(cut: Cut, supports: Sequence[Support], placements: Sequence[Placement]) -> None:
    notch, part, path = cut.notch, cut.part, f"notched_end.{cut.number}"
    plain = part.material.kind == "timber" and part.height is not None and not part.zones
    require(plain, f'is for a plain rectangle of timber, and "{part.name}" is not', path)
    height = part.shape.height
    problem = f'must leave at least a fifth of the depth of "{part.name}"'
    require(notch.depth <= 0.8 * height, problem, f"{path}.depth", notch.depth)
    problem = f"needs a pin at the {cut.side} end, or within twice the part's depth of it"
    held = (cut.support.type == "pin") & (cut.overhang <= 2 * height)
    require(held, problem, f"{path}.side", notch.side)
    span = abs(supports[1 if cut.side == "left" else -2].at - cut.support.at)
    problem = "with its taper, must end within a quarter of the span"
    require(notch.distance + notch.taper <= span / 4, problem, f"{path}.distance", notch.distance)
    for placed in (own for own in placements if own.item.part == part.name):
        z = placed.envelope.z if notch.face == "bottom" else height - placed.envelope.z
        nearest = np.minimum(cut.from_end(placed.start), cut.from_end(placed.end))
        clear = (z - placed.envelope.height / 2 >= notch.depth) | (nearest >= cut.reach - TOUCH)
        problem = f"runs into the notch at the {cut.side} end: keep it {np.max(cut.reach):g} mm from there"
        key = "from" if cut.side == "left" else "to"
        require(clear, problem, f"reinforcement.{placed.item.name}.{key}")
