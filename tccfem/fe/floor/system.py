"""The floor's equations: one bay is condensed onto its two edges, and the edges form a chain.

Loads and moves have shape (case, bay, unknown along the span, unknown of the section).
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from tccfem.beam.floor import Floor
from tccfem.beam.values import Array, Indices, Mask
from tccfem.errors import SolveError
from tccfem.fe.floor.axis import Axis
from tccfem.fe.floor.bay import Bay
from tccfem.fe.floor.chain import Chain
from tccfem.fe.floor.energy import Energy
from tccfem.fe.limits import require_memory
from tccfem.fe.line.kinematics import AXIAL
from tccfem.fe.line.solver import BALANCE
from tccfem.layout.layout import layout_of


def require_room(bay: Bay, axis: Axis, floor: Floor, vectors: int = 0) -> None:
    """For the factors, the section's matrices, and so many vectors of the whole floor."""
    edge, whole = bay.line_count * axis.count, bay.count * axis.count
    factors = whole * (edge + 6 * bay.count) + (2 * floor.count + 14) * edge**2
    numbers = factors + 40 * bay.count**2 + (vectors + 8) * floor.count * whole
    require_memory(8 * numbers, "refine less, or take fewer beams, spans or layers")


class System:
    def __init__(self, energy: Energy, floor: Floor) -> None:
        self.energy, self.count = energy, floor.count
        bay, axis = self.bay, self.axis = energy.bay, energy.axis
        self.supports = layout_of(bay.beam).supports
        self.at_supports = axis.nearest(self.supports.x)
        flexible = self.supports.flexibility > 0
        self.springs = flexible / np.where(flexible, self.supports.flexibility, 1.0)
        self._sprung = np.diag(np.bincount(self.at_supports, self.springs, axis.count))
        self._along = np.concatenate([energy.along, self._sprung[None]])
        self._sections = np.concatenate([energy.sections, [np.outer(*[bay.deflection] * 2)]])
        self._edges = np.array([bay.edge(0), bay.edge(1)])
        self._inner = np.delete(np.arange(bay.count), self._edges.ravel())
        self.held = self._held_by_supports()
        self.held_lines = self._held_lines(floor)

        self._bay = Chain(self._inner_blocks())
        # Its columns run along the span, and for each unknown there over both edges.
        self._coupling = list(self._bay.forward_banded(self._coupling_blocks()))
        both, everywhere = self._edges.ravel(), np.s_[:]
        edges = self._block(everywhere, both, everywhere, both)
        for own in self._coupling:
            edges[: own.shape[1], : own.shape[1]] -= own.T @ own
        self._lines = Chain(self._line_blocks(edges))

    @property
    def unknowns(self) -> int:
        lines = (self.count + 1) * self.bay.line_count
        return self.axis.count * (self.count * len(self._inner) + lines)

    def solve(self, loads: Array) -> Array:
        """What is held does not move."""
        bays, loads = loads.shape[0] * loads.shape[1], loads * ~self.held
        inner = self._bay.forward(loads[..., self._inner].reshape(bays, -1).T.copy())
        edges = loads[..., self._edges].reshape(bays, -1)
        for rows, own in zip(self._bay.rows, self._coupling, strict=True):
            edges[:, : own.shape[1]] -= inner[rows].T @ own
        lines = self._on_lines(edges.reshape(*loads.shape[:3], 2, -1)) * ~self.held_lines
        found = self._lines.backward(self._lines.forward(lines.reshape(len(loads), -1).T.copy()))
        lines, moves = found.T.reshape(lines.shape), np.empty(loads.shape)
        moves[..., self._edges] = edges = np.stack([lines[:, :-1], lines[:, 1:]], axis=-2)
        for rows, own in zip(self._bay.rows, self._coupling, strict=True):
            inner[rows] -= own @ edges.reshape(bays, -1)[:, : own.shape[1]].T
        moves[..., self._inner] = self._bay.backward(inner).T.reshape(*loads.shape[:3], -1)
        return moves

    def balanced(self, loads: Array, settled: Array) -> tuple[Array, Array]:
        """The moves, and the forces on each bay from its supports and its neighbours.

        `settled` has shape (case, support).
        """
        sunk = np.zeros((len(loads), 1, self.axis.count, 1))
        sunk[:, 0, self.at_supports, 0] = settled
        start = sunk * self.bay.sinking
        driving = loads - self.energy.forces(start) if settled.any() else loads
        moves = self.solve(driving)
        outer = self.energy.forces(moves) - driving
        left = outer + self._sprung @ (moves @ self.bay.deflection)[..., None] * self.bay.deflection
        self._require_balance(left, driving)
        return moves + start, outer

    def _on_lines(self, edges: Array) -> Array:
        """The sums on each line between two bays, from shape (case, bay, along, edge, field)."""
        lines = np.zeros((len(edges), self.count + 1, self.axis.count, self.bay.line_count))
        lines[:, :-1] = edges[..., 0, :]
        lines[:, 1:] += edges[..., 1, :]
        return lines

    def _require_balance(self, left: Array, loads: Array) -> None:
        """Each force counts against the root of its own stiffness, so that moments compare."""
        roots = np.sqrt(np.einsum("taa,tii->ai", self._along, self._sections))
        left, loads = left / roots, loads / roots
        lines = self._on_lines(left[..., self._edges])  # both edges are equally stiff
        errors = ((left * ~self.held)[..., self._inner], lines * ~self.held_lines)
        error = np.max([abs(own).max(axis=(1, 2, 3)) for own in errors], axis=0)
        if not np.all(error <= BALANCE * abs(loads).max(axis=(1, 2, 3))):
            raise SolveError(
                "the floor's solution is out of balance: look for stiffnesses or sizes that differ "
                "absurdly"
            )

    def _held_by_supports(self) -> Mask:
        bay = self.bay
        every = bay.lines(np.ones((1, bay.axis.count)))
        upright = every.across.any(axis=(0, 1)) | (every.deflection[0] != 0) | (bay.deflection != 0)
        held = np.zeros((self.axis.count, bay.count), bool)
        held[self.at_supports[self.springs == 0]] = upright
        held[self.at_supports[self.supports.clamped]] |= ~upright
        return held

    def _held_lines(self, floor: Floor) -> Mask:
        """Shape (line, unknown along the span, field). The first line keeps the floor in its place."""
        held = np.repeat(self.held[None, :, self._edges[0]], self.count + 1, axis=0)
        held[0, self.at_supports, self.bay.slab_motions.count + AXIAL] = True
        held[0, self.at_supports[0], AXIAL] |= not self.supports.clamped.any()
        held[[0, -1], :, -1] |= np.array(floor.held)[:, None]
        return held

    def _block(self, rows: slice, left: Indices, columns: slice, right: Indices) -> Array:
        """Of some unknowns along the span and of the section, by others. It is 0 for those held."""
        sections = self._sections[:, left][:, :, right]
        block = np.tensordot(self._along[:, rows, columns], sections, (0, 0)).swapaxes(1, 2)
        block = block.reshape(block.shape[0] * len(left), -1)
        block[self.held[rows, left].ravel()] = 0
        block[:, self.held[columns, right].ravel()] = 0
        return block

    def _inner_blocks(self) -> Iterator[tuple[Array, Array]]:
        inner, count = self._inner, self.axis.count
        for start, end in pairwise([*self.axis.at_nodes, count]):
            own, beyond = np.s_[start:end], np.s_[end : end + 1]
            diagonal = self._block(own, inner, own, inner) + np.diag(self.held[own, inner].ravel())
            last = np.zeros((len(diagonal), 0))
            yield diagonal, self._block(own, inner, beyond, inner) if end < count else last

    def _coupling_blocks(self) -> Iterator[Array]:
        both, nodes = self._edges.ravel(), self.axis.at_nodes
        for before, start, end in zip(
            [0, *nodes[:-1]], nodes, [*nodes[1:], self.axis.count], strict=True
        ):
            own = self._block(np.s_[start:end], self._inner, np.s_[before : end + 1], both)
            yield np.pad(own, [(0, 0), (before * len(both), 0)])

    def _line_blocks(self, edges: Array) -> Iterator[tuple[Array, Array]]:
        size, edges = len(edges) // 2, edges.reshape((self.axis.count, *self._edges.shape) * 2)
        sides = ((0, 0), (0, 1), (1, 1))
        low, between, high = (edges[:, a, :, :, b].reshape(size, size) for a, b in sides)
        free = ~self.held_lines.reshape(self.count + 1, -1)
        for line, own in enumerate(free):
            diagonal = (low * (line < self.count) + high * (line > 0)) * np.outer(own, own)
            beyond = (
                between * np.outer(own, free[line + 1]) if line < self.count else between[:, :0]
            )
            yield diagonal + np.diag(~own), beyond
