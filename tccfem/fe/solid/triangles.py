"""The cross-section of the 3D model: six-node triangles that follow the real shapes."""

import math
from itertools import product

import numpy as np
import shapely

from tccfem.beam import Beam
from tccfem.beam.shapes.shapes import TOUCH, Circle
from tccfem.beam.values import Array, Indices, Mask
from tccfem.errors import NotApplicableError
from tccfem.fe.limits import require_memory
from tccfem.fe.solid import shapes
from tccfem.fe.solid.faces import ADVICE, Interval, contact, flats, is_symmetric
from tccfem.fe.solid.gmsh_call import triangulate
from tccfem.fe.solid.regions import polygon, regions, size_rule, usual_size
from tccfem.fe.solid.section import Joint, Member, Section, Y, is_welded, tied, untied
from tccfem.layout.layout import layout_of

ARCS = 8  # of a round bar; they hold its area to 0.08%


def solid_section(beam: Beam, refine: float) -> Section:
    # Too few triangles by this count, so that only hopeless meshes are refused before they exist.
    least = sum(
        min(part.shape.area, part.shape.height**2) * (refine / usual_size(beam, index)) ** 2
        for index, part in enumerate(beam.parts)
    )
    require_memory(8 * 3 * least**2, ADVICE)
    # Arcs may bulge through the triangles beside them. Caps on them cost less than shorter
    # arcs, which a bar close to a face needs.
    for more, capped in product((1, 2, 4), (False, True)):
        if section := _mesh(beam, refine, 4 * math.ceil(ARCS * refine / 4) * more, capped):
            return section
    raise NotApplicableError("a bar lies too close to a face or to another bar to be meshed")


def _mesh(beam: Beam, refine: float, arcs: int, capped: bool) -> Section | None:
    half = is_symmetric(beam)
    meshed = [
        _part_mesh(beam, index, refine, arcs, capped, half) for index in range(len(beam.parts))
    ]
    first = np.cumsum([0] + [len(points) for points, _, _ in meshed])
    points = np.concatenate(
        [own + np.array([0, z]) for (own, _, _), z in zip(meshed, beam.undersides, strict=True)]
    )
    cells = np.concatenate([own + start for (_, own, _), start in zip(meshed, first, strict=False)])
    inside = np.concatenate([spots for _, _, spots in meshed])
    parts = np.repeat(np.arange(len(meshed)), [len(own) for _, own, _ in meshed])
    # A floor's bay may have a symmetric mesh, but it twists.
    twins, symmetric = None, half and beam.floor is None
    if half:
        off_centre = np.flatnonzero(points[:, 0] > TOUCH)
        twin = np.arange(len(points))
        twin[off_centre] = len(points) + np.arange(len(off_centre))
        twins = np.concatenate([twin, off_centre])
        points = np.concatenate([points, points[off_centre] * [-1, 1]])
        cells = np.concatenate([cells, twin[cells][:, [0, 2, 1, 5, 4, 3]]])
        inside, parts = np.concatenate([inside, inside * [-1, 1]]), np.tile(parts, 2)
    follows, signs = untied(len(points))
    if symmetric:
        follows[first[-1] :] = off_centre[:, None]
        signs[:, Y] = np.sign(points[:, 0]) * (abs(points[:, 0]) > TOUCH)

    gauss, stretch = shapes.triangle_samples(
        points, *shapes.each_with(cells, shapes.TRIANGLE_POINTS)
    )
    if np.any(stretch <= 0):
        return None
    areas = stretch * np.tile(shapes.TRIANGLE_WEIGHTS, len(cells))
    members, holes, own_cells = _members(beam, parts, inside, areas, arcs)

    def face(index: int, level: float, intervals: list[Interval]) -> Array:
        return _face_weights(
            points, cells[own_cells[index]], level + beam.undersides[index], intervals
        )

    joints: list[Joint] = []
    for joint in reversed(range(len(beam.connections))):
        shared = contact(beam, joint)
        faces = (
            face(joint, 0.0, shared),
            face(joint + 1, beam.parts[joint + 1].shape.height, shared),
        )
        upper, lower = (nodes[np.argsort(points[nodes, 0])] for nodes in map(np.flatnonzero, faces))
        if len(upper) != len(lower) or abs(points[upper, 0] - points[lower, 0]).max() > 10 * TOUCH:
            raise NotApplicableError(
                f"a bar touches the faces of joint {joint + 1}; give it some cover"
            )
        tied(follows, upper, lower, rigid=is_welded(beam, joint))
        joints.insert(0, Joint(*faces))
    shape = beam.parts[0].shape
    top = face(0, shape.height, flats(shape, shape.height))
    return Section(
        beam,
        3,
        points,
        cells,
        gauss,
        members,
        holes,
        joints,
        top,
        follows,
        signs,
        {},
        symmetric,
        twins,
    )


def _part_mesh(
    beam: Beam, index: int, refine: float, arcs: int, capped: bool, half: bool
) -> tuple[Array, Indices, Array]:
    """Nodes in the part's own axes, cells, and a point inside each cell's region."""
    size = size_rule(beam, index, refine, arcs)
    areas = regions(beam, index, size, refine, arcs, half, capped=capped)
    loops = [
        [np.array(ring.coords)[:-1] for ring in (area.exterior, *area.interiors)] for area in areas
    ]
    # The axial unknowns of a plane make a dense matrix: gmsh should not work for one that cannot be.
    require_memory(8 * 3 * sum(len(ring) for rings in loops for ring in rings) ** 2, ADVICE)
    points, found = triangulate(loops, size)
    spots = [area.representative_point().coords[0] for area in areas]
    inside = np.repeat(spots, [len(own) for own in found], axis=0)
    used, triangles = np.unique(np.concatenate(found), return_inverse=True)
    points, triangles = points[used], triangles.reshape(-1, 3)
    backward = np.linalg.det(points[triangles[:, 1:]] - points[triangles[:, :1]]) < 0
    triangles[backward] = triangles[backward, ::-1]

    edges, number = np.unique(
        np.sort(triangles[:, shapes.EDGES]).reshape(-1, 2), axis=0, return_inverse=True
    )
    middles = points[edges].mean(axis=1)
    for placed in layout_of(beam).parts[index].bonded:
        if isinstance(placed.shape, Circle) and isinstance(placed.envelope, Circle):
            _bend(middles, points[edges], placed.shape, placed.envelope, arcs)
    cells = np.concatenate([triangles, len(points) + number.reshape(-1, 3)], axis=1)
    return np.concatenate([points, middles]), cells, inside


def _bend(middles: Array, ends: Array, bar: Circle, hole: Circle, arcs: int) -> None:
    """Move the middles of the edges around a bar, and across its glue, onto their arcs."""
    centre = np.array([bar.y, bar.z])
    radii = np.linalg.norm(ends - centre, axis=-1)
    on_circle = np.minimum(abs(radii - bar.diameter / 2), abs(radii - hole.diameter / 2)) < TOUCH
    direction = ((ends - centre) / np.maximum(radii, TOUCH)[..., None]).mean(axis=1)
    reach = np.linalg.norm(direction, axis=-1)
    around = on_circle.all(axis=1) & (reach > math.cos(1.01 * math.pi / arcs))
    middles[around] = (
        centre
        + (direction / np.maximum(reach, TOUCH)[:, None] * radii.mean(axis=1)[:, None])[around]
    )


def _members(
    beam: Beam, parts: Indices, inside: Array, areas: Array, arcs: int
) -> tuple[list[Member], list[Array], list[Mask]]:
    """The members, the holes, and which cells lie within each part's own shape."""

    def over(cells: Mask) -> Array:
        return areas * np.repeat(cells, len(shapes.TRIANGLE_WEIGHTS))

    own_cells = [parts == index for index in range(len(beam.parts))]
    added, holes = [], []
    for number, placed in enumerate(beam.placements):
        body, whole = (
            shapely.contains_xy(polygon(shape, arcs), *inside.T) & (parts == placed.part)
            for shape in (placed.shape, placed.envelope)
        )
        item = placed.item
        added.append(Member(item.name, "reinforcement", number, item.material, over(body)))
        if item.glue:
            added.append(
                Member(f"glue of {item.name}", "glue", number, item.glue, over(whole & ~body))
            )
        holes.append(over(whole & placed.embedded))
        if not placed.embedded:
            own_cells[placed.part] &= ~whole
    members = [
        Member(p.name, "part", n, p.material, over(own_cells[n])) for n, p in enumerate(beam.parts)
    ]
    return members + added, holes, own_cells


def _face_weights(points: Array, cells: Indices, level: float, intervals: list[Interval]) -> Array:
    """Simpson's rule along the cells' edges at one level. The weights add up to 1, or are all 0."""
    edges = np.concatenate([cells[:, [a, 3 + n, b]] for n, (a, b) in enumerate(shapes.EDGES)])
    y, z = points[edges, 0], points[edges, 1]
    within = sum(
        ((y[:, 1] > left) & (y[:, 1] < right) for left, right in intervals), np.zeros(len(y))
    )
    lengths = abs(y[:, 2] - y[:, 0]) * (within > 0) * (abs(z - level).max(axis=1) < TOUCH)
    weights = np.bincount(edges.ravel(), np.outer(lengths, [1, 4, 1]).ravel(), len(points))
    return weights / (weights.sum() or 1)
