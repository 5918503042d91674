"""Depth that a part has lost along the beam, as concrete does where it cracks."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tccfem.beam.along import count_below
from tccfem.beam.values import Array, Indices, Mask, Scalar, Varying, picked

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
    opened: Mask

    def rows(self, rows: Indices | slice | int) -> "Loss":
        """What is the same in all of its beams stays as it is."""

        def taken(values: NDArray[Scalar]) -> NDArray[Scalar]:
            return values[rows] if values.ndim > 1 else values

        edges, bottom, top = map(taken, (self.edges, self.bottom, self.top))
        return Loss(self.part, edges, bottom, top, taken(self.opened))

    def at(self, values: NDArray[Scalar], x: Varying) -> NDArray[Scalar]:
        """Its last places are remembered, since all of its values are wanted there."""
        last, cells = vars(self).get("_last", (None, None))
        if last is not x and not np.array_equal(last, x):
            cells = np.clip(count_below(self.edges, x) - 1, 0, self.edges.shape[-1] - 2)
        vars(self)["_last"] = x, cells
        return picked(values, cells)

    def heights(self, x: Varying) -> tuple[Array, Array]:
        return self.at(self.bottom, x), self.at(self.top, x)
