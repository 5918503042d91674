"""Many curves of one grid at the same places, which are looked up only once."""

import numpy as np

from tccfem.beam.values import Along, Array, for_batch
from tccfem.result.curve import Curve, Grid, Side

_IN_THE_CACHE = 16_000  # places


class Places:
    """Call it with a curve, for its values at `x`: shape (..., place)."""

    def __init__(self, grid: Grid, x: Along, side: Side = "right") -> None:
        x = for_batch(x, grid.batch)
        firsts = np.arange(0, grid.size.size, grid.size.shape[-1]).reshape(*grid.batch, 1)
        self._pieces = grid.piece_at(x, side) + firsts  # counted through the whole batch
        local = x - grid.middle.take(self._pieces)
        local *= (2 * grid.per_length).take(self._pieces)
        self._local, self.x = np.clip(local, -1, 1, out=local), x

    def __call__(self, curve: Curve) -> Array:
        terms = curve.coefficients.reshape(len(curve.coefficients), -1)
        found, pieces, local = np.empty(self.x.shape), self._pieces.ravel(), self._local.ravel()
        for start in range(0, found.size, _IN_THE_CACHE):
            some = slice(start, start + _IN_THE_CACHE)
            total = terms[-1].take(pieces[some], out=found.ravel()[some], mode="wrap")
            for term in terms[-2::-1]:
                total *= local[some]
                total += term.take(pieces[some], mode="wrap")
        return found
