"""Bonded strips and bars, and where they sit in their part."""

import math
from dataclasses import dataclass

import numpy as np

from tccfem.beam.conforming import conform_fields
from tccfem.beam.materials.material import Material
from tccfem.beam.part import Part, require_name_and_material
from tccfem.beam.shapes.outline import Outline
from tccfem.beam.shapes.shapes import TOUCH, Box, Circle
from tccfem.beam.values import Value, require, require_finite, require_given, require_size


@dataclass(frozen=True, kw_only=True)
class Reinforcement:
    """A strip (`width`, `height`) or a bar (`diameter`) bonded to the part named `part`.

    `z` is its centroid above the part's underside; without it, a strip is glued under the part.
    `y` runs across from the centre. It reaches from `start` to `end`, by default the whole beam.
    The bond is rigid unless `glue` and `glue_thickness` are given. Lengths are in mm.
    """

    name: str
    part: str
    material: Material
    width: float | None = None
    height: float | None = None
    diameter: float | None = None
    y: float = 0.0
    z: float | None = None
    start: float = 0.0
    end: float | None = None
    glue: Material | None = None
    glue_thickness: float | None = None

    def __post_init__(self) -> None:
        require_name_and_material(self.name, self.material)
        conform_fields(self)
        if self.diameter is None:
            require_given(width=self.width, height=self.height)
        else:
            round_only = self.width is None and self.height is None
            require(round_only, "give it or width and height, not both", "diameter", self.diameter)
            require(self.z is not None, "is missing: a bar needs its height in the part", "z")
        if self.glue is not None or self.glue_thickness is not None:
            require_given(glue=self.glue, glue_thickness=self.glue_thickness)
            require(isinstance(self.glue, Material), "must be a Material", "glue", self.glue)
        require_size(width=self.width, height=self.height, diameter=self.diameter)
        require_size(glue_thickness=self.glue_thickness)
        require_finite(y=self.y, z=self.z, start=self.start, end=self.end)


@dataclass(frozen=True)
class Placement:
    """A reinforcement in its part's axes."""

    item: Reinforcement
    part: int
    shape: Box | Circle
    envelope: Box | Circle  # the shape with its glue
    embedded: Value
    perimeter: Value  # of the faces that are bonded
    start: Value
    end: Value

    @property
    def modulus(self) -> Value:
        return self.item.material.elastic.E

    @property
    def glue_stiffness(self) -> Value:
        """The shear flow in its glue line for a slip of 1 mm."""
        glue, thickness = self.item.glue, self.item.glue_thickness
        assert glue is not None and thickness is not None
        if isinstance(self.shape, Circle):
            return 2 * np.pi * glue.elastic.G / np.log1p(2 * thickness / self.shape.diameter)
        return glue.elastic.G * self.perimeter / thickness

    def reach(self, part: Part) -> Value:
        """How far above and below its centroid it is judged.

        A deep plate bends like a part, and its centroid may have no stress.
        """
        deep = isinstance(self.shape, Box) & (5 * self.shape.height > part.shape.height)
        return deep * self.shape.height / 2

    def edges(self, part: Part) -> list[Value]:
        """The heights where it is judged."""
        reach = self.reach(part)
        return [self.shape.z + side * reach for side in ((1, -1) if np.any(reach) else (0,))]

    @property
    def faces(self) -> list[Value]:
        """The heights of its underside and its top."""
        return [self.shape.z + side * self.shape.height / 2 for side in (-1, 1)]

    def present(self, x: Value) -> Value:
        return (x > self.start) & (x < self.end)


def place(item: Reinforcement, part: Part, index: int, length: Value) -> Placement:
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
    return Placement(item, index, shape, envelope, embedded, perimeter, item.start, end)


def cuts_across(placed: Placement, part: Part) -> Value:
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


_Seat = tuple[Box | Circle, Box | Circle, Value, Value, Value]


def _seat_bar(item: Reinforcement, part: Part, glue: Value) -> _Seat:
    bar = Circle(item.y, item.z, item.diameter)
    hole = Circle(item.y, item.z, bar.diameter + 2 * glue)
    fits = part.shape.depth_of(bar.y, bar.z) > hole.diameter / 2 - TOUCH
    return bar, hole, True, math.pi * bar.diameter, fits


def _seat_strip(item: Reinforcement, part: Part, glue: Value) -> _Seat:
    assert item.height is not None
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
