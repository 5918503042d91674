"""Curves at fixed places, which are looked up only once."""

from dataclasses import replace
from typing import Any

import numpy as np

from tccfem.beam.along import count_below
from tccfem.beam.values import SAME_POINT, Along, Array, Indices, Varying, entry, for_batch
from tccfem.compiled import is_compiling, loop, read_only
from tccfem.layout.section import Section
from tccfem.result.curve import Curve, Grid, Side
from tccfem.result.layered import part_of
from tccfem.result.result import Result

_IN_THE_CACHE = 16_000  # places


class Places:
    """Call it with a curve of the `grid`, for its values at the places `x` on the beam."""

    def __init__(self, grid: Grid, x: Along, side: Side = "right") -> None:
        self.x = x = for_batch(x, grid.batch) if x.shape[:-1] != grid.batch else x
        self._grid, self._compiled = grid, is_compiling() and bool(grid.batch)
        nudge = SAME_POINT / 2 if side == "right" else -SAME_POINT / 2
        if self._compiled:
            self._pieces, self._local = np.empty(x.shape, int), np.empty(x.shape)
            _locate(read_only(grid.x), read_only(x), nudge, self._pieces, self._local)
            return
        length, count = entry(grid.x, -1), grid.size.shape[-1]
        inner = x + length * nudge
        np.clip(inner, length * (SAME_POINT / 4), length * (1 - SAME_POINT / 4), out=inner)
        self._pieces = count_below(grid.x, inner)
        self._pieces += np.arange(-1, grid.size.size - 1, count).reshape(*grid.batch, 1)
        local = np.subtract(x, grid.middle.take(self._pieces), out=inner)
        local *= (2 * grid.per_length).take(self._pieces)
        self._local = np.clip(local, -1, 1, out=local)

    def __call__(self, curve: Curve) -> Array:
        terms = curve.coefficients.reshape(len(curve.coefficients), -1)
        found, pieces, local = np.empty(self.x.shape), self._pieces.ravel(), self._local.ravel()
        if self._compiled:
            _evaluate(np.require(terms, float, ["C", "W"]), pieces, local, found.ravel())
            return found
        for start in range(0, found.size, _IN_THE_CACHE):
            some = slice(start, start + _IN_THE_CACHE)
            total = terms[-1].take(pieces[some], out=found.ravel()[some], mode="clip")
            for term in terms[-2::-1]:
                total *= local[some]
                total += term.take(pieces[some], mode="clip")
        return found

    def in_the_pieces_of(self, other: "Places") -> bool:
        return np.array_equal(self._pieces, other._pieces)

    def of_pieces(self, values: Varying) -> Varying:
        """From what each piece has."""
        if np.shape(values)[-1:] in ((), (1,)):
            return values
        return np.broadcast_to(values, self._grid.size.shape).take(self._pieces)

    def result(self, whole: Result) -> Result:
        """The same result with a level piece at each place, none of which may be on a jump.

        Its stresses and sums then follow from a few forces, which is quicker than looking up each.
        """
        grid = Grid(self.x)
        vars(grid).update(middle=self.x, size=np.broadcast_to(1.0, self.x.shape))

        def level(curve: Curve) -> Curve:
            return Curve.later(grid, lambda: Curve(grid, self(curve)[None]))

        def moved(member: Any, *curves: str, **others: Any) -> Any:
            return replace(member, **{c: level(getattr(member, c)) for c in curves}, **others)

        joints = [moved(own, "slip", "shear_flow") for own in whole.connections]
        items = whole.reinforcement.items()
        bonded = {name: moved(own, "stress", "gradient", "bond_flow") for name, own in items}
        parts, forces = {}, ("axial_force", "moment", "rotation", "axial_rate", "moment_rate")
        for name, part in whole.parts.items():
            planes = [
                moved(own, *forces, _connections=joints, _reinforcement=bonded)
                for own in part.planes
            ]
            for plane, own in zip(planes, part.planes, strict=True):
                vars(plane)["net_section"] = Section(*map(self.of_pieces, own.net_section))
            parts[name] = part_of(planes)
        return moved(whole, "deflection", parts=parts, connections=joints, reinforcement=bonded)


@loop
def _locate(breaks: Array, x: Array, nudge: float, pieces: Indices, local: Array) -> None:
    """Each search starts from the last place's piece, as places are mostly in order."""
    count = breaks.shape[1] - 1
    for beam in range(len(x)):
        own, length, piece = breaks[beam], breaks[beam, count], 0
        first, last = length * (SAME_POINT / 4), length * (1 - SAME_POINT / 4)
        for place in range(x.shape[1]):
            inner = min(max(x[beam, place] + length * nudge, first), last)
            while piece > 0 and own[piece] >= inner:
                piece -= 1
            while piece < count - 1 and own[piece + 1] < inner:
                piece += 1
            size = own[piece + 1] - own[piece]
            along = (x[beam, place] - (own[piece] + size / 2)) * (2 / size)
            pieces[beam, place], local[beam, place] = (
                beam * count + piece,
                min(max(along, -1.0), 1.0),
            )


@loop
def _evaluate(terms: Array, pieces: Indices, local: Array, found: Array) -> None:
    for place in range(len(found)):
        piece, at, total = np.uint64(pieces[place]), local[place], 0.0
        for power in range(len(terms)):
            total = total * at + terms[np.uint64(len(terms) - 1 - power), piece]
        found[place] = total
