"""Depth that a part has lost along the beam, as concrete does where it cracks."""

from dataclasses import dataclass

import numpy as np

from tccfem.beam.values import Array, Value

# The share of its stiffness that lost material keeps, so that the equations have one solution.
KEPT = 1e-4


@dataclass(frozen=True, eq=False)
class Loss:
    """Between each two of `edges`, only the heights from `bottom` to `top` of a part still work.

    The part counts as cracked in the cells that are `opened`. Shapes: (..., cell).
    """

    part: str
    edges: Array
    bottom: Array
    top: Array
    opened: Array

    def rows(self, rows: Array) -> "Loss":
        return Loss(self.part, self.edges, self.bottom[rows], self.top[rows], self.opened[rows])

    def at(self, values: Array, x: Value) -> Array:
        cell = np.searchsorted(self.edges[1:-1], x)
        if values.ndim == 1:
            return np.asarray(values[cell])
        return np.take_along_axis(values, cell + np.zeros((len(values), 1), int), axis=-1)
