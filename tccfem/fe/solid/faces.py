"""Where the parts bear on each other, and whether the section is symmetric."""

import math
from collections.abc import Iterator
from dataclasses import astuple

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.reinforcement import Placement
from tccfem.beam.shapes.outline import Outline
from tccfem.beam.shapes.shapes import TOUCH, Box, Circle
from tccfem.beam.values import Array
from tccfem.errors import NotApplicableError
from tccfem.layout.layout import layout_of
from tccfem.layout.peel import glued_side, peeling_ends
from tccfem.layout.section import Ply

ADVICE = "smear many connectors, let bars end at the same places, or use fe2d"
Interval = tuple[float, float]


def corners(shape: Box | Outline) -> list[np.ndarray]:
    """The loops of a shape's corners, the outer one first."""
    if isinstance(shape, Outline):
        return [np.array(loop) for loop in shape.loops]
    y, z = (shape.left, shape.right), (shape.bottom, shape.top)
    return [np.array([(y[0], z[0]), (y[1], z[0]), (y[1], z[1]), (y[0], z[1])], dtype=float)]


def flats(shape: Box | Outline, level: float) -> list[Interval]:
    """The stretches of the outer edge that lie at one level."""
    starts = corners(shape)[0]
    ends = np.roll(starts, -1, axis=0)
    level_edges = (abs(starts[:, 1] - level) < TOUCH) & (abs(ends[:, 1] - level) < TOUCH)
    pairs = zip(starts[level_edges, 0], ends[level_edges, 0], strict=True)
    return [(min(pair), max(pair)) for pair in pairs]


def contact(beam: Beam, joint: int) -> list[Interval]:
    upper, lower = beam.parts[joint], beam.parts[joint + 1]
    shared = [
        (max(above[0], below[0]), min(above[1], below[1]))
        for above in flats(upper.shape, 0.0)
        for below in flats(lower.shape, lower.shape.height)
    ]
    if not (shared := [(left, right) for left, right in shared if right - left > 100 * TOUCH]):
        raise NotApplicableError(
            f'"{upper.name}" and "{lower.name}" need flat faces that bear on each other'
        )
    return sorted(shared)


def collars(beam: Beam, placed: Placement, refine: float) -> list[Box]:
    """Thin layers of the part around a glued strip that ends, where it gives way in shear."""
    strip, host = placed.envelope, beam.parts[placed.part].shape
    ends = placed.end - placed.start < 0.999 * beam.length or layout_of(beam).strained
    if not (placed.item.glue and ends and isinstance(strip, Box)):
        return []
    depths = 0.6 / refine * 4 ** np.arange(0, 4, 1 / refine)
    if peeling_ends(beam, placed):  # peel also feels how the part's very skin gives way
        depths = np.append(depths[0] / 4, depths)
    return [
        Box.around(strip.y, strip.z, strip.width + 2 * d, strip.height + 2 * d)
        for d in depths
        if d < host.height / 8
    ]


def glue_layers(beam: Beam, placed: Placement, refine: float) -> list[Box]:
    """Nested layers about the mid-plane of a glue line that can peel, the thinnest first."""
    if not peeling_ends(beam, placed):
        return []
    strip, thickness = placed.shape, placed.envelope.height - placed.shape.height
    z = strip.z + glued_side(placed) * (strip.height + thickness) / 2
    shares = [1 / (8 * max(refine, 1)), *np.arange(1, math.ceil(refine)) / math.ceil(refine)]
    return [Box.around(strip.y, z, placed.perimeter, share * thickness) for share in shares]


def is_symmetric(beam: Beam) -> bool:
    for part in beam.parts:
        points = np.concatenate(corners(part.shape))
        if any(abs(points - mirrored).max(axis=1).min() > TOUCH for mirrored in points * [-1, 1]):
            return False
    return all(
        any(_mirrors(beam, one, other) for other in beam.placements) for one in beam.placements
    )


def _mirrors(beam: Beam, one: Placement, other: Placement) -> bool:
    def numbers(placed: Placement, side: int) -> list[float]:
        shape, item = placed.shape, placed.item
        size = (shape.diameter, 0) if isinstance(shape, Circle) else (shape.width, shape.height)
        glue = (item.glue_thickness, *astuple(item.glue.elastic)) if item.glue else (0,) * 10
        place = (placed.part, side * shape.y, shape.z, placed.start, placed.end)
        held = layout_of(beam).plies[item.name].free_strain * 1e6, placed.clamped
        return [*place, *size, *held, *astuple(item.material.elastic), *glue]

    return np.allclose(numbers(one, 1), numbers(other, -1), rtol=1e-9, atol=TOUCH / 100)


def judged_corners(part: Ply) -> Iterator[tuple[int, Array]]:
    """The outermost corners of a part or of each lengthwise layer, with their plane's index."""
    for ply in part.lengthwise:
        assert not isinstance(ply.shape, Circle)
        yield from ((ply.layer or 0, corner) for corner in outermost_corners(ply.shape))


def outermost_corners(shape: Box | Outline) -> Array:
    """Those where a stress that is plane over the section can be largest."""
    points = corners(shape)[0]
    angles = np.arange(0.5, 32) * np.pi / 16
    reach = points / np.ptp(points, axis=0) @ [np.cos(angles), np.sin(angles)]
    return points[np.unique(reach.argmax(axis=0))]
