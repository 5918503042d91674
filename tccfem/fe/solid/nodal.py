"""Displacements and stresses at points of the section, on every plane along the beam."""

import numpy as np

from tccfem.beam.values import Array, Indices, Mask
from tccfem.fe.solid import shapes
from tccfem.fe.solid.elasticity import moduli
from tccfem.fe.solid.model import Model
from tccfem.fe.solid.prism import GAUSS
from tccfem.fe.solid.section import XX, Member, Samples, Section
from tccfem.fe.solid.solver import Solution


def on_planes(by_element: Array) -> Array:
    """From (element, plane of it, ...) to (plane, ...), for what is continuous."""
    return np.concatenate(
        [by_element[:, :2].reshape(-1, *by_element.shape[2:]), by_element[-1:, 2]]
    )


def cells_of(section: Section, areas: Array) -> Mask:
    """Which cells have some of these areas."""
    return areas.reshape(len(section.cells), -1).sum(axis=1) > 1e-9


def node_samples(section: Section, cells: Indices) -> Samples:
    """Every node of some cells, as seen from within each."""
    if section.dimensions == 2:
        return shapes.line_samples(
            section.points, *shapes.each_with(cells, np.array([-1.0, 0.0, 1.0]))
        )
    # A hair inside, where even a cell with a cusp has a slope.
    local = shapes.TRIANGLE_NODES + 1e-6 * (1 / 3 - shapes.TRIANGLE_NODES)
    return shapes.triangle_samples(section.points, *shapes.each_with(cells, local))[0]


def samples_at(section: Section, allowed: Mask, points: Array) -> tuple[Samples, Indices]:
    """Each point in the cell that holds it or is nearest, and those cells.

    `allowed` tells which cells may be taken: by cell, or by point and cell.
    """
    corners, each = section.points[section.cells], np.arange(len(points))
    if section.dimensions == 2:
        local = (points[:, None, 1] - corners[:, 1, 1]) / (corners[:, 2, 1] - corners[:, 1, 1])
        best = np.where(allowed, abs(local), np.inf).argmin(axis=1)
        return shapes.line_samples(section.points, section.cells[best], local[each, best]), best
    to_local = np.linalg.pinv(
        np.concatenate([np.ones((len(corners), 3, 1)), corners[:, :3]], axis=2)
    )
    terms, best = np.c_[np.ones(len(points)), points], np.empty(len(points), int)
    allowed = np.broadcast_to(allowed, (len(points), len(corners)))
    for some in np.array_split(each, len(each) // 500 + 1):  # all at once could take gigabytes
        inside = (terms[some] @ to_local).min(axis=2).T
        best[some] = np.where(allowed[some], inside, -np.inf).argmax(axis=1)
    local = np.einsum("pi,pij->pj", terms, to_local[best])
    return shapes.triangle_samples(section.points, section.cells[best], local)[0], best


def displacements(solution: Solution, samples: Samples) -> Array:
    """Shape (plane, point, axis)."""
    planes = on_planes(solution.moves)
    nodal = (solution.model.section.spread @ planes.T).T.reshape(len(planes), -1, 3)
    return np.moveaxis(samples.of(np.moveaxis(nodal, -1, 0)), 0, -1)


def stresses(solution: Solution, member: Member, samples: Samples, within: Mask) -> Array:
    """Shape (plane, point, stress). `within`, by element and point, is where the member is there."""
    model = solution.model
    section, count = model.section, len(model.grid.size)
    direct, sloping = (matrix @ section.spread for matrix in samples.strains(len(section.points)))
    values, slopes = (array.reshape(2 * count, -1).T for array in solution.gauss)
    strains = (direct @ values + sloping @ slopes).T.reshape(count, 2, -1, 6)
    strains[..., XX] -= section.free_strain(member)
    at_gauss = strains @ moduli(member.material, section.dimensions)
    middle, rise = at_gauss.mean(axis=1), (at_gauss[:, 1] - at_gauss[:, 0]) / (2 * GAUSS[1])
    weight = within[..., None] / model.grid.size[:, None, None] ** 2
    planes, weights = (np.zeros((2 * count + 1, *own.shape[1:])) for own in (middle, weight))
    for offset, local in enumerate((-1, 0, 1)):
        planes[offset:][: 2 * count : 2] += (middle + local * rise) * weight
        weights[offset:][: 2 * count : 2] += weight
    return planes / np.maximum(weights, 1e-300)


def presence(model: Model, member: Member) -> Mask:
    """Whether each cell of each element belongs to the member."""
    by_state = [
        cells_of(model.section, model.section.areas(member, present)) for present in model.states
    ]
    return np.array(by_state)[model.prism.state]
