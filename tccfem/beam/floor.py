"""Equal beams side by side under one slab, centred on y = 0."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from tccfem.beam.keys import REQUIRED, Range, check_fields, folded, key, refuse
from tccfem.beam.kinds import EDGES, RATIO
from tccfem.beam.loads import Load, PointLoad, SpreadLoad
from tccfem.beam.part import Part
from tccfem.beam.supports import Support
from tccfem.beam.values import Truth, Value, millimetres, require, require_choice
from tccfem.errors import inside

MAX_BEAMS = 30
SAME_WIDTH = 1e-6  # as a share of the spacing
_COUNT = Range(1, MAX_BEAMS, f"must be a whole number from 1 to {MAX_BEAMS}")


@dataclass(frozen=True, kw_only=True)
class Floor:
    """So many `beams` at the beam's `spacing`. Its top part is their slab, and runs on across them.

    `edges` says how the slab's two long edges are held: one word, or two from the lowest y.
    """

    beams: float = key(RATIO, "How many stand side by side", REQUIRED, _COUNT)
    edges: str | Sequence[str] = key(
        EDGES, "How the slab's long edges are held: one word, or two from the lowest y", "free"
    )

    def __post_init__(self) -> None:
        check_fields(self)
        require(self.beams % 1 == 0, _COUNT.problem, "beams", self.beams)
        words = tuple(map(folded, [self.edges] if isinstance(self.edges, str) else self.edges))
        require(len(words) in (1, 2), EDGES.wanted, "edges")
        for word in words:
            require_choice(word, ("free", "supported"), "edges")
        object.__setattr__(self, "edges", words[0] if words[0] == words[-1] else words)

    @property
    def count(self) -> int:
        return int(self.beams)

    @property
    def held(self) -> tuple[bool, bool]:
        """Whether the edge at the lowest y is supported, and that at the highest."""
        low, high = (self.edges,) * 2 if isinstance(self.edges, str) else self.edges
        return low == "supported", high == "supported"


class _MayBeFloor(Protocol):
    @property
    def floor(self) -> Floor | None: ...


def refuse_floor(beam: _MayBeFloor, subject: str = "this analysis") -> None:
    """For whatever handles one beam, and would else take a whole floor for one."""
    problem = (
        f"{subject} handles one beam, not a whole floor. For one beam alone, leave out [floor] "
        "and the loads' y and bearing_width"
    )
    require(beam.floor is None, problem, "floor")


def fills(part: Part, spacing: float) -> Truth:
    """Whether it is a rectangle that meets its neighbours, and so runs on across the floor."""
    return part.width is not None and abs(part.width - spacing) <= SAME_WIDTH * spacing


def check_floor(
    floor: Floor, spacing: float | None, parts: Sequence[Part], supports: Sequence[Support]
) -> None:
    require(spacing is not None, 'is missing: a floor needs one, such as "600 mm"', "beam.spacing")
    assert spacing is not None
    slab, apart = parts[0], millimetres(spacing)
    problem = "must be a rectangle on a floor: give its width and its height or layers"
    require(slab.width is not None, problem, f"part.{slab.name}")
    problem = f"must be the spacing, {apart}: on a floor the top part runs on from beam to beam"
    require(fills(slab, spacing), problem, f"part.{slab.name}.width", slab.width)
    for part in parts[1:]:
        fits = part.shape.width <= spacing * (1 + SAME_WIDTH)
        require(fits, f"is wider than the spacing, {apart}", f"part.{part.name}")
    for number, support in enumerate(supports if any(floor.held) else (), 1):
        problem = "would leave the floor's supported edge behind: make floor.edges free"
        require(support.settlement == 0, problem, f"support.{number}.settlement")


def check_across(load: Load, width: Value | None, path: str) -> None:
    """`width` is the whole floor's, if there is one."""
    if not isinstance(load, PointLoad | SpreadLoad):
        return
    with inside(path):
        if width is None:
            problem = "is for a load on a floor: add [floor] with its number of beams"
            refuse(load, problem, "y", "bearing_width")
            return
        room, slack = width / 2 - abs(0.0 if load.y is None else load.y), SAME_WIDTH * width
        half = millimetres(width / 2)
        problem = f"lies beside the floor, which reaches from -{half} to {half}"
        require(room >= -slack, problem, "y", load.y)
        if load.bearing_width is not None:
            most = millimetres(np.maximum(2 * room, 0))
            problem = f"reaches past the floor's edge: at most {most} fits"
            fits = load.bearing_width / 2 <= room + slack
            require(fits, problem, "bearing_width", load.bearing_width)
