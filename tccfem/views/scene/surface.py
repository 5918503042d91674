"""The visible triangles and edges of a body, with or without a stretch cut away."""

from dataclasses import dataclass

import numpy as np

from tccfem.beam.values import Array, Indices, Mask
from tccfem.fe.solid.body import Body, Piece

# A six-node triangle as four plain ones.
_QUARTERS = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]])
_SHARP = np.cos(np.radians(35))


@dataclass(frozen=True)
class Surface:
    """Points are those of one piece: `plane` and `node` say which."""

    piece: Piece
    plane: Indices
    node: Indices
    points: Array  # undeformed
    triangles: Indices
    edges: Indices  # the sharp ones, as pairs of points

    def pick(self, values: Array) -> Array:
        return values[self.plane, self.node]


def surfaces(
    body: Body, start: float, end: float, hidden: tuple[float, float] | None = None
) -> list[Surface]:
    """From `start` to `end`. Over the stretch `hidden`, only the reinforcement is left."""
    x, found = body.x[1::2], []
    for piece in body.pieces:
        shown = (x > start) & (x < end)
        if hidden and piece.member.role != "reinforcement":
            shown &= (x < hidden[0]) | (x > hidden[1])
        if (there := piece.there & shown[:, None]).any():
            found.append(_surface(piece, body.x, there))
    return found


def _surface(piece: Piece, x: Array, there: Mask) -> Surface:
    size, triangles, edges = len(piece.points), [], []
    # One more row, of nothing, closes each end.
    rows = np.pad(there, ((1, 1), (0, 0)))
    changes = np.flatnonzero((rows[1:] != rows[:-1]).any(axis=1))
    for number, element in enumerate(changes):
        for cells, flip in (
            (rows[element + 1] & ~rows[element], -1),
            (rows[element] & ~rows[element + 1], 1),
        ):
            cap = piece.cells[cells][:, _QUARTERS].reshape(-1, 3)
            triangles.append(cap[:, ::flip] + 2 * element * size)
            edges.append(_rim(cap) + 2 * element * size)
        if number + 1 < len(changes):
            rim = _rim(piece.cells[rows[element + 1]][:, _QUARTERS].reshape(-1, 3))
            first = (np.arange(2 * element, 2 * changes[number + 1]) * size)[:, None, None]
            for corners in (
                np.c_[rim, rim[:, 1] + size],
                np.c_[rim[:, 1] + size, rim[:, 0] + size, rim[:, 0]],
            ):
                triangles.append((first + corners).reshape(-1, 3))
            edges.append(
                (first + _sharp_corners(piece.points, rim)[:, None] + [0, size]).reshape(-1, 2)
            )
    used, faces = np.unique(np.concatenate(triangles), return_inverse=True)
    plane, node = np.divmod(used, size)
    lines = np.searchsorted(used, np.concatenate(edges))
    return Surface(
        piece, plane, node, np.c_[x[plane], piece.points[node]], faces.reshape(-1, 3), lines
    )


def _rim(triangles: Indices) -> Indices:
    """The edges that only one triangle has, with the triangle on their left."""
    edges = triangles[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2)
    _, first, count = np.unique(np.sort(edges), axis=0, return_index=True, return_counts=True)
    return edges[first[count == 1]]


def _sharp_corners(points: Array, rim: Indices) -> Indices:
    directions = np.diff(points[rim], axis=1)[:, 0]
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    arriving = np.zeros_like(points)
    arriving[rim[:, 1]] = directions
    return rim[(arriving[rim[:, 0]] * directions).sum(axis=1) < _SHARP, 0]
