"""One part with its reinforcement and glue, cut into regions of one material with divided edges."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from tccfem.beam import Beam
from tccfem.beam.shapes.outline import Outline
from tccfem.beam.shapes.shapes import TOUCH, Box, Circle
from tccfem.beam.values import Array
from tccfem.fe.solid.faces import collars, contact, corners, glue_layers
from tccfem.layout.layout import layout_of

Size = Callable[[float, float], float]
_GRID = TOUCH / 4  # corners are rounded to this, so that faces which touch share their edges


def polygon(shape: Box | Circle | Outline, arcs: int) -> Any:
    """A circle's arcs are straight here. They are bent once the triangles have middle nodes."""
    if isinstance(shape, Circle):
        angles = np.arange(arcs) * 2 * np.pi / arcs
        radius = shape.diameter / 2
        return shapely.Polygon(
            np.c_[shape.y + radius * np.cos(angles), shape.z + radius * np.sin(angles)]
        )
    outer, *holes = corners(shape)
    return shapely.Polygon(outer, holes)


def usual_size(beam: Beam, index: int) -> float:
    shape = beam.parts[index].shape
    return max(min(beam.depth / 4, 0.75 * shape.height), beam.depth / 12)


def size_rule(beam: Beam, index: int, refine: float, arcs: int) -> Size:
    """Small near bars and at the edges of a joint, and large far out in a flange."""
    usual = usual_size(beam, index)
    shape = beam.parts[index].shape
    spots = [
        (hole.y, hole.z, hole.diameter / 2, math.pi * hole.diameter / arcs * refine * 2.2)
        for placed in layout_of(beam).parts[index].bonded
        if isinstance(hole := placed.envelope, Circle)
    ]
    edges = []
    for joint, level in ((index - 1, shape.height), (index, 0.0)):
        if 0 <= joint < len(beam.connections):
            own = [y for interval in contact(beam, joint) for y in interval]
            spots += [(y, level, 0.0, 0.8 * usual) for y in own]
            edges += own
    web = max(map(abs, edges), default=shape.width / 2)

    def size(y: float, z: float) -> float:
        near = (
            least + 1.8 * max(math.hypot(y - a, z - b) - radius, 0) for a, b, radius, least in spots
        )
        return min([usual + 0.35 * max(abs(y) - web, 0), *near]) / refine

    # A bay's two edges must have the same nodes.
    return size if beam.floor is None else lambda y, z: min(size(y, z), size(-y, z))


def slab_lines(beam: Beam, refine: float) -> Array:
    """Where the mesh of a floor's top part is cut into upright columns, its edges included.

    A column's mean moment is far more accurate than the stresses at points.
    """
    shape = beam.parts[0].shape
    half, width = shape.width / 2, max(shape.width / 16, shape.height / 2) / refine
    joined = contact(beam, 0) if beam.connections else []
    lines = [joint_stations(beam, 0, refine)] if joined else []
    for left, right in np.reshape([-half, *np.ravel(joined), half], (-1, 2)):
        columns = math.ceil((right - left) / width - 0.2)
        columns += columns % 2 * (left < 0 < right)  # the mesh is mirrored about y = 0
        lines.append(np.linspace(left, right, columns + 1))
    y = np.unique(np.round(np.concatenate(lines) / _GRID) * _GRID)
    y = y[np.diff(y, prepend=-np.inf) > 10 * TOUCH]
    gaps = np.diff(y, prepend=-np.inf, append=np.inf)
    clear = (np.minimum(gaps[:-1], gaps[1:]) > width / 8) & (abs(y) < half - width / 8)
    for own in (placed.envelope for placed in layout_of(beam).parts[0].bonded):
        if isinstance(own, Circle):
            clear &= abs(y - own.y) > own.diameter
        else:
            clear &= abs(abs(y - own.y) - own.width / 2) > width / 8
    return np.concatenate([[-half], y[clear], [half]])


def joint_stations(beam: Beam, joint: int, refine: float) -> Array:
    """Where both faces of a joint have their corner nodes."""
    marks = [0.0]
    for placed in beam.placements:
        if placed.part in (joint, joint + 1):
            level = 0.0 if placed.part == joint else beam.parts[placed.part].shape.height
            for box in (placed.envelope, placed.shape, *collars(beam, placed, refine)):
                if isinstance(box, Box) and box.bottom - TOUCH < level < box.top + TOUCH:
                    marks += [box.left, box.right]
    size = min(usual_size(beam, joint), usual_size(beam, joint + 1)) / refine
    stations = []
    for left, right in contact(beam, joint):
        inner = sorted({mark for mark in marks if left + TOUCH < mark < right - TOUCH})
        for start, end in pairwise([left, *inner, right]):
            stations += np.linspace(
                start, end, max(1, math.ceil((end - start) / size - 0.2)) + 1
            ).tolist()
    return np.unique(np.round(np.array(stations) / _GRID) * _GRID)


def regions(
    beam: Beam, index: int, size: Size, refine: float, arcs: int, half: bool, *, capped: bool
) -> list[Any]:
    """Shapely polygons that fill the part and its reinforcement; with `half`, those right of y = 0."""
    shape = beam.parts[index].shape
    own = layout_of(beam).parts[index].bonded
    host = polygon(shape, arcs)
    if shapely.count_coordinates(host) > 100 * refine and all(placed.embedded for placed in own):
        host = _with_fewer_corners(
            host, shape.height, 3e-4 * min(shape.width, shape.height) / refine**2
        )
    filled = [host, *(polygon(s, arcs) for placed in own for s in (placed.envelope, placed.shape))]
    lines = [area.boundary for area in filled]
    lines += [polygon(layer.shape, arcs).boundary for layer in beam.parts[index].layup]
    for z in layout_of(beam).parts[index].borders:
        lines.append(shapely.LineString([(side * shape.width / 2, z) for side in (-1, 1)]))
    for placed in own:
        lines += [polygon(box, arcs).boundary for box in glue_layers(beam, placed, refine)]
        for box in collars(beam, placed, refine):
            lines.append(polygon(box, arcs).boundary.intersection(host))
    if beam.floor is not None and index == 0:
        lines += [
            shapely.LineString([(y, 0), (y, shape.height)]) for y in slab_lines(beam, refine)[1:-1]
        ]
    if capped:
        lines += [cap.boundary for cap in _caps(host, [p.envelope for p in own], arcs)]
    if half:
        lines.append(shapely.LineString([(0, -1e6), (0, 1e6)]))
    faces = shapely.polygonize(shapely.get_parts(shapely.union_all(lines, grid_size=_GRID))).geoms
    joints = [
        (level, contact(beam, joint), joint_stations(beam, joint, refine))
        for joint, level in ((index - 1, shape.height), (index, 0.0))
        if 0 <= joint < len(beam.connections)
    ]

    def divide(start: Array, end: Array) -> list[Array]:
        """The points from one corner up to the next."""
        for level, intervals, stations in joints:
            if max(abs(start[1] - level), abs(end[1] - level)) < TOUCH:
                low, high = sorted((start[0], end[0]))
                if len(inner := stations[(stations > low + TOUCH) & (stations < high - TOUCH)]):
                    middle = np.array([inner[len(inner) // 2], start[1]])
                    return divide(start, middle) + divide(middle, end)
                if any(left < (low + high) / 2 < right for left, right in intervals):
                    return [start]
        middle = (start + end) / 2
        if math.dist(start, end) <= 1.3 * min(size(*middle), 2 * size(*start), 2 * size(*end)):
            return [start]
        return divide(start, middle) + divide(middle, end)

    def ring(edge: Any) -> list[Array]:
        return [
            point for start, end in pairwise(np.array(edge.coords)) for point in divide(start, end)
        ]

    kept = []
    for face in faces:
        inside = face.representative_point()
        if (inside.x > 0 or not half) and any(area.contains(inside) for area in filled):
            kept.append(
                shapely.Polygon(ring(face.exterior), [ring(hole) for hole in face.interiors])
            )
    return kept


def _caps(host: Any, holes: list[Box | Circle], arcs: int) -> list[Any]:
    """A triangle on each arc of a round hole that has room for one, steep enough to hold the arc."""
    taken, caps = [polygon(hole, arcs) for hole in holes], []
    height = math.tan(1.25 * math.pi / arcs) / 2  # in chords
    for hole in (
        own for hole, own in zip(holes, taken[:], strict=True) if isinstance(hole, Circle)
    ):
        for start, end in pairwise(np.array(hole.exterior.coords)):
            tip = (start + end) / 2 + (end - start)[::-1] * [height, -height]
            cap = shapely.Polygon([start, tip, end])
            body = cap.buffer(-TOUCH)
            if host.contains(cap) and not shapely.intersects(body, taken).any():
                taken.append(cap)
                caps.append(cap)
    return caps


def _with_fewer_corners(area: Any, height: float, tolerance: float) -> Any:
    """The same outline within a tolerance. The corners of its flat top and bottom stay."""

    def thinned(edge: Any) -> Array:
        points = np.array(edge.coords)
        kept = (abs(points[:, 1]) < TOUCH) | (abs(points[:, 1] - height) < TOUCH)
        kept[[0, -1]] = True
        runs = (shapely.LineString(points[a : b + 1]) for a, b in pairwise(np.flatnonzero(kept)))
        return np.concatenate([np.array(run.simplify(tolerance).coords)[:-1] for run in runs])

    return shapely.Polygon(thinned(area.exterior), [thinned(hole) for hole in area.interiors])
