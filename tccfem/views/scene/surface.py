"""The outer triangles and edges of a piece, cut at any place along and across."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tccfem.beam.values import Array, Indices, Mask
from tccfem.fe.solid.body import Piece

# A six-node triangle as four plain ones.
_QUARTERS = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]])
_SHARP = np.cos(np.radians(35))
_NEAR = 1e-4  # mm: a cut that is closer to a node goes through it


class Cut(NamedTuple):
    """Along the beam. It leaves what has `keeps` * (y or z - `at`) >= 0."""

    axis: int  # 0 for y, and 1 for z
    at: float
    keeps: int


@dataclass(frozen=True)
class Region:
    """From `start` to `end`. Over the stretch `opening`, only reinforcement is left."""

    start: float
    end: float
    opening: tuple[float, float] | None = None
    cuts: tuple[Cut, ...] = ()

    def reaches(self, z: float) -> bool:
        return all(cut.keeps * (z - cut.at) >= 0 for cut in self.cuts if cut.axis)

    def leaves(self, y: float) -> bool:
        return all(cut.keeps * (y - cut.at) >= 0 for cut in self.cuts if not cut.axis)

    def across(self, sides: Array) -> Array:
        """What is left from one y to another."""
        for cut in (cut for cut in self.cuts if not cut.axis):
            sides = cut.keeps * np.maximum(cut.keeps * sides, cut.keeps * cut.at)
        return sides

    def has(self, x: Array) -> Mask:
        low, high = self.opening or (0, 0)
        return (x >= self.start) & (x <= self.end) & ~((x > low) & (x < high))


class _Between(NamedTuple):
    """New planes or nodes, each a `share` of the way from an old one to another."""

    first: Indices
    second: Indices
    share: Array

    def of(self, values: Array) -> Array:
        share = self.share.reshape(-1, *[1] * (values.ndim - 1))
        return values[self.first] * (1 - share) + values[self.second] * share


class Surface:
    """What is left of a piece in a region. Its points are numbered plane by plane.

    With `most`, it has about so many planes at most, and those at which the section changes.
    """

    def __init__(self, piece: Piece, planes: Array, region: Region, most: int = 0) -> None:
        self.piece, self._element_ends = piece, planes[::2]
        cuts = np.array([region.start, region.end, *(region.opening or ())])
        clear = abs(planes[:, None] - cuts).min(axis=1) > _NEAR
        if most and (every := 1 + int(region.has(planes).sum()) // most) > 1:
            kept = np.arange(len(planes)) % every == 0
            kept[2:-1:2] |= (piece.there[1:] != piece.there[:-1]).any(axis=1)
            clear &= kept
        x = np.unique([*planes[clear], *cuts])
        self.x = x = x[(x >= region.start) & (x <= region.end)]
        before = np.clip(np.searchsorted(planes, x, "right") - 1, 0, len(planes) - 2)
        self._planes = _Between(before, before + 1, (x - planes[before]) / np.diff(planes)[before])
        self.section, self._cells = piece.points, piece.cells[:, _QUARTERS].reshape(-1, 3)
        owner, self._steps = np.arange(len(self._cells)) // 4, list[_Between]()
        for cut in region.cuts:
            step, self._cells, parents = _clipped(self.section, self._cells, cut)
            self.section, owner = step.of(self.section), owner[parents]
            self._steps.append(step)
        middle = (x[1:] + x[:-1]) / 2
        self._there = piece.there[np.searchsorted(planes[::2], middle) - 1][:, owner]
        if piece.member.role != "reinforcement":
            self._there &= region.has(middle)[:, None]

    def __bool__(self) -> bool:
        return bool(self._there.any())

    def spread(self, values: Array) -> Array:
        """From the piece's (plane, node, ...) to its own numbered points, inner ones included."""
        found = self._planes.of(values).swapaxes(0, 1)
        for step in self._steps:
            found = step.of(found)
        return found.swapaxes(0, 1).reshape(-1, *values.shape[2:])

    @cached_property
    def points(self) -> Array:
        count = len(self.x)
        return np.c_[np.repeat(self.x, len(self.section)), np.tile(self.section, (count, 1))]

    @cached_property
    def present(self) -> Indices:
        """The points that have material."""
        found = np.zeros((len(self.x), len(self.section)), bool)
        rows, changes = self._rows
        for first, last in pairwise(changes):
            found[first : last + 1, np.unique(self._cells[rows[first + 1]])] = True
        return np.flatnonzero(found)

    @cached_property
    def triangles(self) -> Indices:
        size = len(self.section)
        found = [cap + plane * size for plane, cap in self._caps]
        for planes, rim in self._runs:
            ahead = rim + size
            for corners in (np.c_[rim, ahead[:, 1]], np.c_[ahead[:, ::-1], rim[:, 0]]):
                found.append(self._on(planes[:-1], corners))
        return np.concatenate(found)

    @cached_property
    def edges(self) -> Indices:
        """The sharp ones, as pairs of points."""
        size = len(self.section)
        found = [_rim(cap) + plane * size for plane, cap in self._caps]
        for planes, rim in self._runs:
            found.append(
                self._on(planes[:-1], _sharp(self.section, rim)[:, None] + np.array([0, size]))
            )
        return np.concatenate(found)

    @cached_property
    def mesh_lines(self) -> Indices:
        """The edges of the elements, and where a cut meets their faces."""
        size, found = len(self.section), []
        corner = np.isin(np.arange(len(self.piece.points)), self.piece.cells[:, :3])
        for step in self._steps:
            corner = corner[step.first] | corner[step.second]
        for plane, cap in self._caps:
            sides = _sides(cap)
            found.append(sides[corner[sides].any(axis=1)] + plane * size)
        for planes, rim in self._runs:
            found.append(self._on(planes[:-1], rim[corner[rim[:, 0]], :1] + np.array([0, size])))
            found.append(self._on(planes[np.isin(self.x[planes], self._element_ends)], rim))
        return np.concatenate(found)

    def _on(self, planes: Indices, nodes: Indices) -> Indices:
        return (planes[:, None, None] * len(self.section) + nodes).reshape(-1, nodes.shape[1])

    @cached_property
    def _rows(self) -> tuple[Mask, Indices]:
        """The cells of each slab, with a row of nothing at each end; and where they change."""
        rows = np.pad(self._there, ((1, 1), (0, 0)))
        return rows, np.flatnonzero((rows[1:] != rows[:-1]).any(axis=1))

    @cached_property
    def _caps(self) -> list[tuple[int, Indices]]:
        rows, changes = self._rows
        starting = [(n, self._cells[rows[n + 1] & ~rows[n]][:, ::-1]) for n in changes]
        return starting + [(n, self._cells[rows[n] & ~rows[n + 1]]) for n in changes]

    @cached_property
    def _runs(self) -> list[tuple[Indices, Indices]]:
        """Each stretch with one section: its planes, and the section's rim."""
        rows, changes = self._rows
        pairs = pairwise(changes)
        return [(np.arange(a, b + 1), _rim(self._cells[rows[a + 1]])) for a, b in pairs]


def _clipped(points: Array, triangles: Indices, cut: Cut) -> tuple[_Between, Indices, Indices]:
    """The nodes and triangles that a cut leaves, and the triangle that each comes from."""
    nodes = {(n, n): n for n in range(len(points))}
    side = cut.keeps * (points[:, cut.axis] - cut.at)
    side[abs(side) < _NEAR] = 0
    whole = (side[triangles] >= 0).all(axis=1)
    kept, owners = triangles[whole].tolist(), np.flatnonzero(whole).tolist()
    for number in np.flatnonzero(~whole).tolist():
        corners = []
        for a, b in _sides(triangles[[number]]).tolist():
            corners += [a] * bool(side[a] >= 0)
            if side[a] * side[b] < 0:
                corners.append(nodes.setdefault((min(a, b), max(a, b)), len(nodes)))
        for n in range(2, len(corners)):
            kept.append([corners[0], corners[n - 1], corners[n]])
            owners.append(number)
    first, second = np.array(list(nodes)).T
    share = side[first] / np.where(first == second, np.inf, side[first] - side[second])
    cells = np.array(kept, int).reshape(-1, 3)
    return _Between(first, second, share), cells, np.array(owners, int)


def _sides(triangles: Indices) -> Indices:
    return triangles[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2)


def _rim(triangles: Indices) -> Indices:
    """The edges that only one triangle has, with the triangle on their left."""
    edges = _sides(triangles)
    numbers = np.sort(edges) @ np.array([edges.max(initial=0) + 1, 1], np.int64)
    _, first, count = np.unique(numbers, return_index=True, return_counts=True)
    return edges[first[count == 1]]


def _sharp(points: Array, rim: Indices) -> Indices:
    directions = np.diff(points[rim], axis=1)[:, 0]
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    arriving = np.zeros_like(points)
    arriving[rim[:, 1]] = directions
    return rim[(arriving[rim[:, 0]] * directions).sum(axis=1) < _SHARP, 0]
