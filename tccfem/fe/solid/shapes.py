"""Quadratic shape functions of the line and the triangle, and their Gauss points."""

import numpy as np

from tccfem.beam.values import Array, Indices, Mask
from tccfem.fe.solid.section import Samples

# The triangle's edges, in the order of their middle nodes.
EDGES = np.array([[0, 1], [1, 2], [2, 0]])
TRIANGLE_NODES = np.concatenate([np.eye(3), np.eye(3)[EDGES].mean(axis=1)])
# Six points that integrate quartics exactly, in area coordinates. The weights add up to 1.
TRIANGLE_POINTS = np.concatenate(
    [a + np.eye(3) * (1 - 3 * a) for a in (0.445948490915965, 0.091576213509771)]
)
TRIANGLE_WEIGHTS = np.repeat([0.223381589678011, 0.109951743655322], 3)


def line(local: Array) -> tuple[Array, Array]:
    """The values and slopes at points from -1 to 1, for the start, middle and end nodes."""
    values = np.stack([local * (local - 1) / 2, 1 - local**2, local * (local + 1) / 2], axis=-1)
    return values, np.stack([local - 0.5, -2 * local, local + 0.5], axis=-1)


def line_samples(points: Array, nodes: Indices, local: Array) -> Samples:
    """One sample for each row of `nodes`, which run upward."""
    values, slopes = line(local)
    up = 2 * slopes / (points[nodes[:, 2], 1] - points[nodes[:, 0], 1])[:, None]
    return Samples(nodes, values, np.stack([0 * up, up], axis=-1))


def triangle_samples(points: Array, nodes: Indices, local: Array) -> tuple[Samples, Array]:
    """One sample for each row of `nodes`, and the triangle's area as it is stretched there."""
    first, second = local[:, EDGES[:, 0]], local[:, EDGES[:, 1]]
    values = np.concatenate([local * (2 * local - 1), 4 * first * second], axis=1)
    change = np.array([[-1.0, -1.0], [1.0, 0.0], [0.0, 1.0]])
    at_corners = (4 * local - 1)[..., None] * change
    at_edges = 4 * (
        first[..., None] * change[EDGES[:, 1]] + second[..., None] * change[EDGES[:, 0]]
    )
    slopes = np.concatenate([at_corners, at_edges], axis=1)
    jacobian = np.einsum("pni,pnj->pij", points[nodes], slopes)
    return Samples(nodes, values, slopes @ np.linalg.pinv(jacobian)), np.linalg.det(jacobian) / 2


def each_with(cells: Indices, local: Array) -> tuple[Indices, Array]:
    """Every cell paired with every one of some local points."""
    return np.repeat(cells, len(local), axis=0), np.concatenate([local] * len(cells))


def wedges(cells: Indices, there: Mask, size: int) -> Indices:
    """The 18 nodes of each (element, cell) that is `there`, in VTK's order. A plane has `size`."""
    element, cell = np.nonzero(there)
    nodes = cells[cell][:, [0, 1, 2, 0, 1, 2, 3, 4, 5, 3, 4, 5, 0, 1, 2, 3, 4, 5]]
    return (2 * element[:, None] + np.repeat([0, 2, 0, 2, 1, 1], 3)) * size + nodes


def with_middles(x: Array) -> Array:
    """The nodes of the quadratic lines that end at x."""
    return np.interp(np.arange(2 * len(x) - 1) / 2, np.arange(len(x)), x)
