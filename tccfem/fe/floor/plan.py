"""The slab's deflection, its moments and its stress, anywhere on the floor."""

from collections.abc import Callable
from functools import partial

import numpy as np

from tccfem.beam.positions import require_on_beam
from tccfem.beam.values import SAME_POINT, Array, Indices, millimetres, require
from tccfem.fe.floor.bay import Bay
from tccfem.fe.floor.detail import Details
from tccfem.fe.floor.energy import Crosswise, Energy, crosswise
from tccfem.fe.floor.loads import Case
from tccfem.result.floor import Field

Section = tuple[Bay, Array]  # with its moves
Shares = Callable[[Crosswise, Array, Array, Array], Array | float]


class Plan:
    """Moves have shape (bay, unknown along the span, unknown of the section)."""

    def __init__(self, energy: Energy, count: int) -> None:
        self.bay, self.axis, self.across, self.count = energy.bay, energy.axis, energy.across, count
        self._details = Details(energy)

    def surface(self, moves: Array) -> Field:
        return partial(self._surface, moves[..., self.bay.vertical].copy())

    def slab_moment(self, case: Case, moves: Array, part: int = 0) -> Field:
        """Across the beams, about the part's mid-plane."""
        each, fitted = partial(self._moments, part, case.free_strain(part)), dict[int, Section]()
        return partial(self._summed, each, partial(self._fitted, fitted, case, moves))

    def twisting_moments(self, moves: Array, x: Array, y: Array) -> Array:
        """In the top layer, which is all of a concrete slab. Here `moves` has one for each case."""
        bay, ply, (x, bays, y) = self.bay, self.bay.planes[0], self._located(x, y)
        turn = bay.slab_motions.rotation(ply)[0]
        values, slopes = (bay.lines(bay.axis.values(y, n)) for n in (0, 1))
        curvature = np.zeros((len(moves), len(x), len(y)))
        for derivative, rows in enumerate((turn @ slopes.along, turn @ values.across)):
            along = self.axis.values(x, derivative)
            for index in set(bays.tolist()):
                curvature[..., bays == index] += along @ (moves[:, index] @ rows[bays == index].T)
        return -self.across * ply.material.elastic.G13 * ply.shape.height**3 / 12 * curvature

    def slab_stress(self, case: Case, moves: Array) -> Field:
        """Along the span in the top part, as the mean over its thickness."""
        bays = [(self.bay, own) for own in moves]
        return partial(self._summed, partial(self._stresses, case.free_strain(0)), bays.__getitem__)

    def _fitted(self, known: dict[int, Section], case: Case, moves: Array, index: int) -> Section:
        if index not in known:
            known[index] = self._details.of(case, index, moves[index])
        return known[index]

    def _surface(self, vertical: Array, x: Array, y: Array) -> Array:
        x, bays, y = self._located(x, y)
        lines = np.einsum("yaf,yf->ay", vertical[bays], self.bay.axis.values(y))
        return self.axis.values(x) @ lines

    def _summed(self, each: Shares, section: Callable[[int], Section], x: Array, y: Array) -> Array:
        """What each plane's force across, and its moment, adds."""
        x, bays, y = self._located(x, y)
        values, slopes = (self.axis.values(x, derivative) for derivative in (0, 1))
        found = np.zeros((len(x), len(y)))
        for index in set(bays.tolist()):
            bay, moves = section(index)
            lines = [bay.lines(bay.axis.values(y[bays == index], n)) for n in (0, 1)]
            at_x = values @ moves, slopes @ moves
            for term in crosswise(bay, lines[0], lines[1], self.across):
                found[:, bays == index] += each(term, x, *at_x)
        return found

    def _moments(
        self, part: int, free_strain: float, term: Crosswise, x: Array, moves: Array, slopes: Array
    ) -> Array | float:
        lever = 1.0 if term.bends else term.ply.shape.z - self.bay.slab.parts[part].shape.height / 2
        return -lever * term.value(x, moves, slopes, free_strain) if term.ply.part == part else 0.0

    def _stresses(
        self, free_strain: float, term: Crosswise, x: Array, moves: Array, slopes: Array
    ) -> Array | float:
        if term.bends or (ply := term.ply).part:
            return 0.0
        own = (slopes @ term.lengthwise.T - free_strain) * ply.material.elastic.E * ply.shape.height
        force = own + term.nu(x)[:, None] * term.value(x, moves, slopes, free_strain)
        return np.asarray(force / self.bay.slab.parts[0].shape.height)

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
