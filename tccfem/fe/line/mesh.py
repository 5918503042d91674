"""Nodes at everything that happens along the beam, and more where the solution changes fast."""

import numpy as np
from numpy.typing import ArrayLike

from tccfem.beam.values import SAME_POINT, Mask, PerBeam, Value
from tccfem.fe.line.blocks import corner_of_inverse, matrices, product, used_fields
from tccfem.fe.line.sections import Law
from tccfem.result import Grid
from tccfem.result.search import row_maxima


def decay_rate(law: Law, live: Mask) -> PerBeam:
    """A bound on how fast, per mm, a local disturbance dies away in any `live` piece."""
    bedding = matrices(law.bedding)
    on = used_fields(bedding) or slice(0, 1)
    rates = np.trace(product(corner_of_inverse(matrices(law.stiffness), on), bedding[on, on]))
    return np.sqrt(row_maxima(rates * live))


def graded(points: tuple[ArrayLike, ...], length: Value, rate: PerBeam) -> Grid:
    """Elements of one decay length at each point, doubling in size away from it."""
    grid = Grid.through(points, length)
    step = np.maximum(1 / np.maximum(rate, 1 / length), 4 * SAME_POINT * length)
    # Where the steps from both ends meet, the gap between them is split in half.
    if not np.any(split := grid.size > 1.5 * step):
        return grid
    nodes = [grid.x, np.where(split, grid.middle, length)]
    while np.any(fits := 3 * step < grid.size):
        nodes += [np.where(fits, grid.x[..., :-1] + step, length)]
        nodes += [np.where(fits, grid.x[..., 1:] - step, length)]
        step = 2 * step
    return Grid.through(tuple(nodes), length)


def divided(grid: Grid, divisions: int, length: Value) -> Grid:
    if divisions == 1:
        return grid
    inner = (grid.x[..., :-1] + grid.size * part / divisions for part in range(1, divisions))
    return Grid.through((grid.x, *inner), length)
