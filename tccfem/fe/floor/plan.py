"""The slab's deflection and its moments, anywhere on the floor."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from tccfem.beam.positions import require_on_beam
from tccfem.beam.values import SAME_POINT, Array, Indices, millimetres, require
from tccfem.fe.floor.axis import Axis
from tccfem.fe.floor.bay import Bay
from tccfem.fe.floor.energy import crosswise
from tccfem.result.floor import Field


@dataclass(frozen=True, eq=False)
class Plan:
    """Moves have shape (bay, unknown along the span, unknown of the section)."""

    bay: Bay
    axis: Axis
    count: int
    across: float  # as in `Energy`

    def surface(self, moves: Array) -> Field:
        return partial(self._surface, moves[..., self.bay.vertical].copy())

    def slab_moment(self, moves: Array, part: int, free_strain: float) -> Field:
        """Across the beams, about the part's mid-plane."""
        return partial(self._moment, moves, part, free_strain)

    def _surface(self, vertical: Array, x: Array, y: Array) -> Array:
        x, bays, y = self._located(x, y)
        lines = np.einsum("yaf,yf->ay", vertical[bays], self.bay.axis.values(y))
        return self.axis.values(x) @ lines

    def _moment(self, moves: Array, part: int, free_strain: float, x: Array, y: Array) -> Array:
        (x, bays, y), bay = self._located(x, y), self.bay
        values, slopes = (self.axis.values(x, derivative) for derivative in (0, 1))
        found, middle = np.zeros((len(x), len(y))), bay.slab.parts[part].shape.height / 2
        for index in set(bays.tolist()):
            lines = [bay.lines(bay.axis.values(y[bays == index], n)) for n in (0, 1)]
            at_x = values @ moves[index], slopes @ moves[index]
            for term in crosswise(bay, lines[0], lines[1], self.across):
                lever = 1.0 if term.bends else term.ply.shape.z - middle
                if term.ply.part == part and lever:
                    found[:, bays == index] -= lever * term.value(x, *at_x, free_strain)
        return found

    def _located(self, x: Array, y: Array) -> tuple[Array, Indices, Array]:
        """With the bay of each y, and its place in that."""
        x, y = (np.asarray(own, dtype=float).ravel() for own in (x, y))
        spacing = self.bay.spacing
        half = self.count * spacing / 2
        require_on_beam(x, self.bay.beam.length, "x")
        problem = f"must lie on the floor, within {millimetres(half)} of its middle"
        require(abs(y) <= half * (1 + SAME_POINT), problem, "y")
        bays = np.clip((y + half) // spacing, 0, self.count - 1).astype(int)
        return x, bays, y + half - (bays + 0.5) * spacing
