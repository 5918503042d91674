"""Bonded strips and bars, and where they sit in their part."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from tccfem.beam.keys import NOT_NEGATIVE, REQUIRED, SIGNED, SIZE, check_fields, key
from tccfem.beam.kinds import FORCE, LENGTH, MATERIAL, POSITION, STRESS, TEXT
from tccfem.beam.layup import layer_beside
from tccfem.beam.materials.material import Material
from tccfem.beam.part import Part, require_name_and_material
from tccfem.beam.positions import require_stretch
from tccfem.beam.shapes.outline import Outline
from tccfem.beam.shapes.shapes import TOUCH, Box, Circle
from tccfem.beam.values import SAME_POINT, Truth, Varying, require, require_given
from tccfem.errors import InputError

MOST_PRESTRAIN = 0.02  # where the material has no strength


@dataclass(frozen=True)
class Cohesion:
    """A bond's shear flow rises with its slip to `strength`, and falls to nothing at `last_slip`."""

    stiffness: float
    strength: float
    last_slip: float

    @property
    def peak_slip(self) -> float:
        return self.strength / self.stiffness


@dataclass(frozen=True, kw_only=True)
class Reinforcement:
    """A strip (`width`, `height`) or a bar (`diameter`) bonded to the part named `part`, in mm."""

    name: str = key(TEXT, "Any text, used once", REQUIRED)
    part: str = key(TEXT, "The name of the part that it is bonded to", REQUIRED)
    material: Material = key(MATERIAL, "A `[material.NAME]` table, or a grade", REQUIRED)
    width: float | None = key(LENGTH, "Of a strip", within=SIZE)
    height: float | None = key(LENGTH, "Of a strip", within=SIZE)
    diameter: float | None = key(LENGTH, "Instead: of a bar", within=SIZE)
    y: float = key(LENGTH, "Its centroid across, from the centre", 0.0, SIGNED)
    z: float | None = key(LENGTH, "Its centroid above the part's underside", within=SIGNED)
    start: float = key(POSITION, "Its start", 0.0)
    end: float | None = key(POSITION, "Its end; else the end of the beam")
    glue: Material | None = key(MATERIAL, "Its glue line's material; else a rigid bond")
    glue_thickness: float | None = key(LENGTH, "On every face that meets the part", within=SIZE)
    prestress: float = key(
        STRESS, "Its stress while it is bonded, before release", 0.0, NOT_NEGATIVE
    )
    anchor_resistance: float | None = key(
        FORCE, "Of a clamp at each end, characteristic; else none"
    )
    cohesion: Cohesion | None = field(default=None, repr=False)  # set by an analysis to failure

    def __post_init__(self) -> None:
        require_name_and_material(self.name, self.material)
        check_fields(self)
        if self.diameter is None:
            require_given(width=self.width, height=self.height)
        else:
            round_only = self.width is None and self.height is None
            require(round_only, "give it or width and height, not both", "diameter", self.diameter)
            require(self.z is not None, "is missing: a bar needs its height in the part", "z")
        if self.glue is not None or self.glue_thickness is not None:
            require_given(glue=self.glue, glue_thickness=self.glue_thickness)
        if np.any(self.prestress):
            most, what = breaking_stress(self.material)
            problem = (
                f'would break it: it must be below {np.min(most):.5g} MPa, {what} "{self.material.name}". '
                "Tests use a fifth to a half of the strength"
            )
            require(self.prestress < most, problem, "prestress", self.prestress)


def breaking_stress(material: Material) -> tuple[float, str]:
    """What no prestress may reach, and what that is."""
    for name in ("f_tk", "f_t_mean"):
        if (strength := material.value(name)) is not None:
            return strength, f"the strength {name} of"
    return MOST_PRESTRAIN * material.elastic.E, f"a strain of {MOST_PRESTRAIN:.0%} in"


@dataclass(frozen=True)
class Placement:
    """A reinforcement in its part's axes."""

    item: Reinforcement
    part: int
    shape: Box | Circle
    envelope: Box | Circle  # the shape with its glue
    embedded: Truth
    perimeter: float  # of the faces that are bonded
    start: float
    end: float
    layer: int | None = None  # of a layered part

    @property
    def modulus(self) -> float:
        return self.item.material.elastic.E

    @property
    def clamped(self) -> bool:
        return self.item.anchor_resistance is not None

    @property
    def slips(self) -> bool:
        return bool(self.item.glue or self.item.cohesion)

    @property
    def glue_stiffness(self) -> float:
        """The shear flow in its glue line for a slip of 1 mm."""
        if self.item.cohesion:
            return self.item.cohesion.stiffness
        glue, thickness = self.item.glue, self.item.glue_thickness
        assert glue is not None and thickness is not None
        if isinstance(self.shape, Circle):
            return 2 * np.pi * glue.elastic.G / np.log1p(2 * thickness / self.shape.diameter)
        return glue.elastic.G * self.perimeter / thickness

    def reach(self, part: Part) -> float:
        """How far above and below its centroid it is judged.

        A deep plate bends like a part, and its centroid may have no stress.
        """
        deep = isinstance(self.shape, Box) & (5 * self.shape.height > part.shape.height)
        return deep * self.shape.height / 2

    @property
    def faces(self) -> list[float]:
        """The heights of its underside and its top."""
        return [self.shape.z + side * self.shape.height / 2 for side in (-1, 1)]

    def present(self, x: Varying) -> Truth:
        return (x > self.start) & (x < self.end)


def place(item: Reinforcement, part: Part, index: int, length: float) -> Placement:
    glue = 0.0 if item.glue_thickness is None else item.glue_thickness
    seat = _seat_strip if item.diameter is None else _seat_bar
    shape, envelope, embedded, perimeter, fits = seat(item, part, glue)
    if not np.all(fits):
        host = part.shape
        size = f"{np.max(host.width):g} mm wide and {np.max(host.height):g} mm deep"
        where = f"y = {np.max(shape.y):g} mm, z = {np.max(shape.z):g} mm"
        beside = "" if item.diameter is not None else ", or flat against one of its faces"
        problem = f'at {where} it must lie wholly inside "{part.name}" ({size}){beside}'
        key = _likely_cause(item, host, shape)
        require(False, problem, key, getattr(item, key))
    end = length if item.end is None else item.end
    layer = layer_beside(part.layup, envelope) if part.layup else None
    return Placement(item, index, shape, envelope, embedded, perimeter, item.start, end, layer)


def check_placements(
    placements: Sequence[Placement], parts: Sequence[Part], levels: Sequence[float], length: float
) -> None:
    """`levels` are those of the parts' undersides."""
    for placed in placements:
        path = f"reinforcement.{placed.item.name}"
        require_stretch(placed.start, placed.end, length, path)
        for index, part in enumerate(parts):
            envelope = placed.envelope.raised(levels[placed.part] - levels[index])
            if index != placed.part and np.any(_overlap(envelope, part.shape)):
                problem = f'runs into "{part.name}": place it with y and z, or leave a gap'
                raise InputError(problem, f"{path}.z", placed.item.z)
    for one, other in combinations(placements, 2):
        shared = np.minimum(one.end, other.end) - np.maximum(one.start, other.start)
        raised = other.envelope.raised(levels[other.part] - levels[one.part])
        if np.any((shared > SAME_POINT * length) & _overlap(one.envelope, raised)):
            problem = f'overlaps "{one.item.name}": move one of them with y or z'
            raise InputError(problem, f"reinforcement.{other.item.name}.y", other.item.y)
    for index, part in enumerate(parts):
        holes = [p for p in placements if p.part == index and np.any(p.embedded)]
        for hole in holes:
            x = hole.start + SAME_POINT * length
            taken = sum(p.envelope.area * p.embedded * p.present(x) for p in holes)
            problem = f'leaves nothing of "{part.name}": smaller reinforcement is wanted'
            require(taken < 0.99 * part.shape.area, problem, f"reinforcement.{hole.item.name}")


def _overlap(one: Box | Circle, other: Box | Circle | Outline) -> Truth:
    """Whether two shapes share more than an edge."""
    if isinstance(one, Circle):
        return other.depth_of(one.y, one.z) + one.diameter / 2 > TOUCH
    if isinstance(other, Circle):
        return _overlap(other, one)
    return other.shared_area(one) > TOUCH * (one.width + one.height)


def cuts_across(placed: Placement, part: Part) -> Truth:
    """Whether an embedded strip parts the material above it from that below."""
    strip = placed.envelope
    if not (np.any(placed.embedded) and isinstance(strip, Box)):
        return False
    return placed.embedded & (strip.width > part.shape.cut(strip.z)[0] - TOUCH)


def _likely_cause(item: Reinforcement, host: Box | Outline, shape: Box | Circle) -> str:
    key, size = ("width", item.width) if isinstance(shape, Box) else ("diameter", shape.diameter)
    if np.any(np.asarray(size) > host.width):
        return key
    if np.any(abs(item.y) + np.asarray(size) / 2 > host.width / 2):
        return "y"
    return key if item.z is None else "z"


_Seat = tuple[Box | Circle, Box | Circle, Truth, float, Truth]


def _seat_bar(item: Reinforcement, part: Part, glue: float) -> _Seat:
    assert item.z is not None and item.diameter is not None
    bar = Circle(item.y, item.z, item.diameter)
    hole = Circle(item.y, item.z, bar.diameter + 2 * glue)
    fits = part.shape.depth_of(bar.y, bar.z) > hole.diameter / 2 - TOUCH
    return bar, hole, True, math.pi * bar.diameter, fits


def _seat_strip(item: Reinforcement, part: Part, glue: float) -> _Seat:
    assert item.width is not None and item.height is not None
    z = -glue - item.height / 2 if item.z is None else item.z
    box, host = Box.around(item.y, z, item.width, item.height), part.shape
    near, far = glue + TOUCH, glue + 2 * TOUCH
    # A sliver just beyond the glue on each side shows how much of that side meets the part.
    slivers = (
        Box(box.left - far, box.left - near, box.bottom, box.top),
        Box(box.right + near, box.right + far, box.bottom, box.top),
        Box(box.left, box.right, box.bottom - far, box.bottom - near),
        Box(box.left, box.right, box.top + near, box.top + far),
    )
    bonded = [host.shared_area(sliver) > 0.9999 * sliver.area for sliver in slivers]
    left, right, bottom, top = (glue * side for side in bonded)
    envelope = Box(box.left - left, box.right + right, box.bottom - bottom, box.top + top)
    inside, slack = host.shared_area(envelope), TOUCH * (box.width + box.height)
    embedded = inside > envelope.area - slack
    sides = (box.height, box.height, box.width, box.width)
    perimeter = sum(side * touches for side, touches in zip(sides, bonded, strict=True))
    return box, envelope, embedded, perimeter, (embedded | (inside < slack)) & (perimeter > 0)
