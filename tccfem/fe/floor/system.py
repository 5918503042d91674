"""The floor's equations: one bay is condensed onto its two edges, and the edges form a chain.

Loads and moves have shape (case, bay, unknown along the span, unknown of the section).
"""

from collections.abc import Iterator

import numpy as np

from tccfem.beam.floor import Floor
from tccfem.beam.values import Array, Mask
from tccfem.errors import SolveError
from tccfem.fe.faults import ABSURD, BALANCE
from tccfem.fe.floor.axis import Axis
from tccfem.fe.floor.bay import Bay
from tccfem.fe.floor.chain import Chain
from tccfem.fe.floor.energy import Energy
from tccfem.fe.floor.interior import Interior
from tccfem.fe.limits import require_memory
from tccfem.fe.line.kinematics import AXIAL


def require_floor_memory(bay: Bay, axis: Axis, floor: Floor, vectors: int = 0) -> None:
    """For the factors, the section's matrices, and so many vectors of the whole floor."""
    edge, whole = bay.line_count * axis.count, bay.count * axis.count
    factors = whole * (edge + 6 * bay.count) + (2 * floor.count + 14) * edge**2
    numbers = factors + 40 * bay.count**2 + (vectors + 8) * floor.count * whole
    require_memory(8 * numbers, "refine less, or take fewer beams, spans or layers")


class System(Interior):
    def __init__(self, energy: Energy, floor: Floor) -> None:
        super().__init__(energy)
        self.count = floor.count
        self.held_lines = self._held_lines(floor)
        # Its columns run along the span, and for each unknown there over both edges.
        self._coupling = list(self.chain.forward_banded(self._coupling_blocks()))
        both, everywhere = self.edges.ravel(), np.s_[:]
        edges = self.block(everywhere, both, everywhere, both)
        for own in self._coupling:
            edges[: own.shape[1], : own.shape[1]] -= own.T @ own
        self._lines = Chain(self._line_blocks(edges))

    @property
    def unknowns(self) -> int:
        lines = (self.count + 1) * self.bay.line_count
        return self.axis.count * (self.count * len(self.inner) + lines)

    def solve(self, loads: Array) -> Array:
        """What is held does not move."""
        bays, loads = loads.shape[0] * loads.shape[1], loads * ~self.held
        inner = self.chain.forward(loads[..., self.inner].reshape(bays, -1).T.copy())
        edges = loads[..., self.edges].reshape(bays, -1)
        for rows, own in zip(self.chain.rows, self._coupling, strict=True):
            edges[:, : own.shape[1]] -= inner[rows].T @ own
        lines = self._on_lines(edges.reshape(*loads.shape[:3], 2, -1)) * ~self.held_lines
        found = self._lines.backward(self._lines.forward(lines.reshape(len(loads), -1).T.copy()))
        lines, moves = found.T.reshape(lines.shape), np.empty(loads.shape)
        moves[..., self.edges] = edges = np.stack([lines[:, :-1], lines[:, 1:]], axis=-2)
        for rows, own in zip(self.chain.rows, self._coupling, strict=True):
            inner[rows] -= own @ edges.reshape(bays, -1)[:, : own.shape[1]].T
        moves[..., self.inner] = self.chain.backward(inner).T.reshape(*loads.shape[:3], -1)
        return moves

    def balanced(self, loads: Array, settled: Array) -> tuple[Array, Array]:
        """The moves, and the forces on each bay from its supports and its neighbours.

        `settled` has shape (case, support).
        """
        start = self.sunk(settled[:, None])
        driving = loads - self.energy.forces(start) if settled.any() else loads
        moves = self.solve(driving)
        outer = self.energy.forces(moves) - driving
        self._require_balance(outer + self.spring_forces(moves), driving)
        return moves + start, outer

    def _on_lines(self, edges: Array) -> Array:
        """The sums on each line between two bays, from shape (case, bay, along, edge, field)."""
        lines = np.zeros((len(edges), self.count + 1, self.axis.count, self.bay.line_count))
        lines[:, :-1] = edges[..., 0, :]
        lines[:, 1:] += edges[..., 1, :]
        return lines

    def _require_balance(self, left: Array, loads: Array) -> None:
        """Each force counts against the root of its own stiffness, so that moments compare."""
        roots = np.sqrt(self.diagonal)
        left, loads = left / roots, loads / roots
        lines = self._on_lines(left[..., self.edges])  # both edges are equally stiff
        errors = ((left * ~self.held)[..., self.inner], lines * ~self.held_lines)
        error = np.max([abs(own).max(axis=(1, 2, 3)) for own in errors], axis=0)
        if not np.all(error <= BALANCE * abs(loads).max(axis=(1, 2, 3))):
            raise SolveError(f"the floor's solution is out of balance: {ABSURD}")

    def _held_lines(self, floor: Floor) -> Mask:
        """Shape (line, unknown along the span, field). The first line keeps the floor in its place."""
        held = np.repeat(self.held[None, :, self.edges[0]], self.count + 1, axis=0)
        held[0, self.at_supports, self.bay.slab_motions.count + AXIAL] = True
        held[0, self.at_supports[0], AXIAL] |= not self.supports.clamped.any()
        held[[0, -1], :, -1] |= np.array(floor.held)[:, None]
        return held

    def _coupling_blocks(self) -> Iterator[Array]:
        both, nodes = self.edges.ravel(), self.axis.at_nodes
        for before, start, end in zip(
            [0, *nodes[:-1]], nodes, [*nodes[1:], self.axis.count], strict=True
        ):
            own = self.block(np.s_[start:end], self.inner, np.s_[before : end + 1], both)
            yield np.pad(own, [(0, 0), (before * len(both), 0)])

    def _line_blocks(self, edges: Array) -> Iterator[tuple[Array, Array]]:
        size, edges = len(edges) // 2, edges.reshape((self.axis.count, *self.edges.shape) * 2)
        sides = ((0, 0), (0, 1), (1, 1))
        low, between, high = (edges[:, a, :, :, b].reshape(size, size) for a, b in sides)
        free = ~self.held_lines.reshape(self.count + 1, -1)
        for line, own in enumerate(free):
            diagonal = (low * (line < self.count) + high * (line > 0)) * np.outer(own, own)
            beyond = (
                between * np.outer(own, free[line + 1]) if line < self.count else between[:, :0]
            )
            yield diagonal + np.diag(~own), beyond
