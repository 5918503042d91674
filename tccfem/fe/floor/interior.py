"""One bay on its supports, factorised for when its two edges are held."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from tccfem.beam.values import Array, Indices, Mask
from tccfem.fe.floor.chain import Chain
from tccfem.fe.floor.energy import Energy
from tccfem.layout.layout import layout_of


class Interior:
    """Loads and moves have shape (..., unknown along the span, unknown of the section)."""

    def __init__(self, energy: Energy) -> None:
        self.energy = energy
        bay, axis = self.bay, self.axis = energy.bay, energy.axis
        self.supports = layout_of(bay.beam).supports
        self.at_supports = axis.nearest(self.supports.x)
        flexible = self.supports.flexibility > 0
        springs = flexible / np.where(flexible, self.supports.flexibility, 1.0)
        self._springs = np.bincount(self.at_supports, springs, axis.count)
        self._along = np.concatenate([energy.along, [np.diag(self._springs)]])
        self._sections = np.concatenate([energy.sections, [np.outer(*[bay.deflection] * 2)]])
        self.edges = np.array([bay.edge(0), bay.edge(1)])
        self.inner = np.delete(np.arange(bay.count), self.edges.ravel())
        self.held = self._held(flexible)
        self.chain = Chain(self._inner_blocks())

    @property
    def diagonal(self) -> Array:
        return np.asarray(np.einsum("taa,tii->ai", self._along, self._sections))

    def sunk(self, settled: Array) -> Array:
        """Moves that follow the settlements, of shape (..., support), and strain no spring."""
        sunk = np.zeros((*settled.shape[:-1], self.axis.count, 1))
        sunk[..., self.at_supports, 0] = settled
        return sunk * self.bay.sinking

    def spring_forces(self, moves: Array) -> Array:
        return (moves @ self.bay.deflection * self._springs)[..., None] * self.bay.deflection

    def block(self, rows: slice, left: Indices, columns: slice, right: Indices) -> Array:
        """Of some unknowns along the span and of the section, by others. It is 0 for those held."""
        sections = self._sections[:, left][:, :, right]
        block = np.tensordot(self._along[:, rows, columns], sections, (0, 0)).swapaxes(1, 2)
        block = block.reshape(block.shape[0] * len(left), -1)
        block[self.held[rows, left].ravel()] = 0
        block[:, self.held[columns, right].ravel()] = 0
        return block

    def _held(self, flexible: Mask) -> Mask:
        bay = self.bay
        every = bay.lines(np.ones((1, bay.axis.count)))
        upright = every.across.any(axis=(0, 1)) | (every.deflection[0] != 0) | (bay.deflection != 0)
        held = np.zeros((self.axis.count, bay.count), bool)
        held[self.at_supports[~flexible]] = upright
        held[self.at_supports[self.supports.clamped]] |= ~upright
        return held

    def _inner_blocks(self) -> Iterator[tuple[Array, Array]]:
        inner, count = self.inner, self.axis.count
        for start, end in pairwise([*self.axis.at_nodes, count]):
            own, beyond = np.s_[start:end], np.s_[end : end + 1]
            diagonal = self.block(own, inner, own, inner) + np.diag(self.held[own, inner].ravel())
            last = np.zeros((len(diagonal), 0))
            yield diagonal, self.block(own, inner, beyond, inner) if end < count else last
