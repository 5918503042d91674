"""The cross-section of the 2D model: three-node lines through the depth, each with its widths."""

import math
from itertools import pairwise

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.reinforcement import Placement, cuts_across
from tccfem.beam.shapes.shapes import TOUCH, Box, Circle
from tccfem.beam.values import Array, Indices
from tccfem.fe.solid import shapes
from tccfem.fe.solid.faces import collars, contact, corners, flats, glue_layers
from tccfem.fe.solid.section import Joint, Member, Section, X, Y, is_welded, tied, untied
from tccfem.layout.layout import layout_of

# More than a rectangle needs, for the widths of round and drawn shapes.
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(8)


def plane_section(beam: Beam, refine: float) -> Section:
    levels = [
        _levels(beam, index, refine) + beam.undersides[index] for index in range(len(beam.parts))
    ]
    # Glue that is not a layer of the depth needs its reinforcement to have lines of its own.
    sliding = [
        number for number, placed in enumerate(beam.placements) if _glued_beside(beam, placed)
    ]
    for placed in (beam.placements[number] for number in sliding):
        bottom, top = np.array(_extent(placed.shape)) + beam.undersides[placed.part]
        own = levels[placed.part]
        levels.append(own[(own > bottom - TOUCH) & (own < top + TOUCH)])
    columns = [shapes.with_middles(own) for own in levels]
    first = np.cumsum([0, *map(len, columns)])
    points = np.stack([np.zeros(first[-1]), np.concatenate(columns)], axis=-1)
    starts = [np.arange(start, end - 1, 2) for start, end in pairwise(first)]
    cells = np.concatenate(starts)[:, None] + np.arange(3)
    gauss = shapes.line_samples(points, *shapes.each_with(cells, _POINTS))
    column = np.repeat(np.arange(len(starts)), [len(own) * len(_POINTS) for own in starts])
    z = gauss.of(points[:, 1])
    heights = np.outer(np.diff(points[cells[:, ::2], 1]), _WEIGHTS / 2).ravel()

    def areas(shape: Box | Circle, part: int, on: int) -> Array:
        off_centre = z - beam.undersides[part] - shape.z
        if isinstance(shape, Circle):
            widths = np.sqrt(np.maximum(shape.diameter**2 / 4 - off_centre**2, 0))
        else:
            widths = abs(off_centre) < shape.height / 2
        weights = widths * heights * (column == on)
        return weights * (shape.area / weights.sum())

    def node(on: int, level: float | Array) -> Indices:
        return first[on] + abs(columns[on] - np.asarray(level)[..., None]).argmin(axis=-1)

    members, holes, side_glue = [], [], dict[int, tuple[Indices, Indices]]()
    for index, part in enumerate(beam.parts):
        own = z - beam.undersides[index]
        within = (column == index) & (own > 0) & (own < part.shape.height)
        widths = part.shape.cut(np.clip(own, 0, part.shape.height))[0]
        members.append(Member(part.name, "part", index, part.material, widths * heights * within))
    follows, signs = untied(len(points))
    signs[:, Y] = 0
    joints: list[Joint] = []
    for joint in reversed(range(len(beam.connections))):
        contact(beam, joint)  # it refuses parts that do not bear on each other
        top = beam.undersides[joint + 1] + beam.parts[joint + 1].shape.height
        upper, lower = node(joint, beam.undersides[joint]), node(joint + 1, top)
        tied(follows, upper, lower, rigid=is_welded(beam, joint))
        joints.insert(0, Joint(*(np.eye(1, len(points), int(face))[0] for face in (upper, lower))))
    for number, placed in enumerate(beam.placements):
        item, host = placed.item, placed.part
        on = len(beam.parts) + sliding.index(number) if number in sliding else host
        body, whole = areas(placed.shape, host, on), areas(placed.envelope, host, host)
        members.append(Member(item.name, "reinforcement", number, item.material, body))
        holes.append(whole * placed.embedded)
        if number in sliding:
            follows[first[on] : first[on + 1], X + 1 :] = follows[node(host, columns[on]), X + 1 :]
            beside = areas(placed.shape, host, host)
            side_glue[number] = np.flatnonzero(body), np.flatnonzero(beside)
        elif item.glue:
            glue = np.maximum(whole - body, 0)
            members.append(Member(f"glue of {item.name}", "glue", number, item.glue, glue))
    shape = beam.parts[0].shape
    top = np.eye(1, len(points), int(node(0, beam.depth)))[0] * bool(flats(shape, shape.height))
    return Section(
        beam, 2, points, cells, gauss, members, holes, joints, top, follows, signs, side_glue, False
    )


def _glued_beside(beam: Beam, placed: Placement) -> bool:
    part = beam.parts[placed.part]
    bottom, top = _extent(placed.shape)
    above_or_below = top < TOUCH or bottom > part.shape.height - TOUCH
    return bool(placed.item.glue) and not (above_or_below or cuts_across(placed, part))


def _extent(shape: Box | Circle) -> tuple[float, float]:
    return shape.z - shape.height / 2, shape.z + shape.height / 2


def _levels(beam: Beam, index: int, refine: float) -> Array:
    """The cells' ends: at every step in a width, and evenly between."""
    shape = beam.parts[index].shape
    marks = [0.0, shape.height, *(layer.shape.top for layer in beam.parts[index].layup)]
    marks += map(float, layout_of(beam).parts[index].borders)
    for loop in corners(shape):
        marks += loop[abs(loop[:, 1] - np.roll(loop[:, 1], 1)) < TOUCH, 1].tolist()
    for placed in layout_of(beam).parts[index].bonded:
        marks += [*_extent(placed.shape), *_extent(placed.envelope)]
        marks += [z for box in glue_layers(beam, placed, refine)[:1] for z in _extent(box)]
        marks += [
            z for box in collars(beam, placed, 1) for z in _extent(box) if 0 < z < shape.height
        ]
    steps = np.sort(marks)
    steps = steps[np.diff(steps, prepend=-np.inf) > TOUCH]
    size = min(shape.height / 1.5, beam.depth / 4)
    pieces = [
        np.linspace(
            low, high, math.ceil(2 * refine * math.ceil((high - low) / size)), endpoint=False
        )
        for low, high in pairwise(steps)
    ]
    return np.append(np.concatenate(pieces), steps[-1])
