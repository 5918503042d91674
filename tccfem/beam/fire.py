"""The fire that a design must withstand."""

from collections.abc import Sequence
from dataclasses import dataclass

from tccfem.beam.keys import REQUIRED, SIZE, Range, check_fields, key
from tccfem.beam.kinds import CHARRING_RATE, FLAG, LENGTH, MINUTES, NAMES, RATIO
from tccfem.beam.part import Part
from tccfem.beam.values import require
from tccfem.errors import nearest

FIRE = "fire"  # as a time of the checks
LONGEST = 240.0
_DURATION = Range(1, LONGEST, "must be from 1 to 240 min: the classes of fire resistance end there")
_SIDES, _SHARE = Range(0, 2, "must be 0, 1 or 2"), Range(0, 1)


@dataclass(frozen=True, kw_only=True)
class Fire:
    """The standard fire from below, for a `duration` in minutes. Lengths are in mm.

    By default the lowest part burns from below and on both sides. None stands for the rule's value.
    """

    duration: float = key(MINUTES, 'Of the standard fire, also as "R60"', REQUIRED, _DURATION)
    parts: str | Sequence[str] | None = key(NAMES, "The timber parts that burn; else the lowest")
    sides: int | None = key(
        RATIO, "How many sides of the lowest part burn; else 2, or 0 in a panel", None, _SIDES
    )
    top: bool = key(FLAG, "Whether the top of the highest part burns too", False)
    fall_off: bool = key(FLAG, "Whether the charred layers of CLT fall off", True)
    charring_rate: float | None = key(CHARRING_RATE, "β; else by the timber", None, Range(0.2, 3))
    zero_strength_layer: float | None = key(LENGTH, "d₀; else 7 mm", None, Range(0, 50))
    k_fi: float | None = key(RATIO, "On timber's strength; else by product", None, Range(1, 1.3))
    gamma_c: float | None = key(RATIO, "For concrete in fire; else 1", None, Range(1, 3))
    steel_factor: float | None = key(
        RATIO, "The share of its strength that heated steel keeps; else 0.7", None, Range(0.05, 1)
    )
    glue_holds: bool = key(FLAG, "Whether glued timber stays joined", True)
    side_cover: float | None = key(
        LENGTH, "From the side to the axis of a screw or dowel; else by its place", within=SIZE
    )
    stiffness_factor: float | None = key(
        RATIO, "The share of K_u that a joint keeps; else by its type", None, _SHARE
    )
    strength_factor: float | None = key(
        RATIO, "The share of its resistance; else by its type", None, _SHARE
    )
    heated_depth: float | None = key(
        LENGTH, "Behind the char, where glue is too warm; else 40 mm", None, Range(10, 200)
    )
    least_slab: float | None = key(
        LENGTH, "The thinnest slab that passes; else by EN 1992-1-2", None, Range(10, 500)
    )
    least_axis_distance: float | None = key(
        LENGTH, "Of the slab's steel; else by EN 1992-1-2", None, Range(1, 150)
    )
    axis_distance: float | None = key(
        LENGTH, "From the slab's underside to its steel; else by the steel listed", within=SIZE
    )

    def __post_init__(self) -> None:
        check_fields(self)
        if isinstance(self.parts, str):
            object.__setattr__(self, "parts", (self.parts,))
        if self.stiffness_factor is not None and self.strength_factor is not None:
            problem = "is not used where stiffness_factor and strength_factor are given"
            require(self.side_cover is None, problem, "side_cover", self.side_cover)

    def burning(self, parts: Sequence[Part]) -> Sequence[str]:
        return self.parts or (parts[-1].name,)


def check_fire(fire: Fire, parts: Sequence[Part]) -> None:
    kinds, lowest, burning = (
        {p.name: p.material.kind for p in parts},
        parts[-1],
        fire.burning(parts),
    )
    problem = (
        f'has rules only for timber at the bottom, and "{lowest.name}" is {kinds[lowest.name]}'
    )
    require(kinds[lowest.name] == "timber", problem, "fire")
    for name in burning:
        require(name in kinds, f"names no part; {nearest(name, kinds)}", "fire.parts", name)
        problem = f'is for timber, and "{name}" is {kinds[name]}'
        require(kinds[name] == "timber", problem, "fire.parts", name)
    problem = f'must include the lowest part, "{lowest.name}": the fire is below'
    require(lowest.name in burning, problem, "fire.parts")
    problem = f'needs the highest part to burn, and "{parts[0].name}" does not'
    require(parts[0].name in burning or not fire.top, problem, "fire.top")
    if lowest.outline is not None:
        require(fire.sides != 1, "must be 0 or 2 for a drawn section", "fire.sides", fire.sides)
    if fire.axis_distance is not None:
        slabs = [part for part in parts if part.material.kind == "concrete"]
        require(bool(slabs), "is for a concrete slab, and there is none", "fire.axis_distance")
        inside = fire.axis_distance < slabs[-1].shape.height
        require(inside, f'must lie inside "{slabs[-1].name}"', "fire.axis_distance")
