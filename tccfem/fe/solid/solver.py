"""The solved prism, once it has been shown to be in balance."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tccfem.beam.values import Array
from tccfem.errors import SolveError
from tccfem.fe.solid.elasticity import Measure
from tccfem.fe.solid.frontal import solve_prism
from tccfem.fe.solid.model import Model
from tccfem.fe.solid.prism import at_gauss_points, inner_forces, on_end_planes
from tccfem.fe.solid.section import X, Z
from tccfem.layout.layout import layout_of

BALANCE = 2e-4  # the largest force left over on a plane, as a share of all that acts


@dataclass(frozen=True, eq=False)
class Solution:
    model: Model
    moves: Array  # (element, plane, unknown)
    spring_forces: dict[int, Array]
    reactions: Array

    @cached_property
    def gauss(self) -> tuple[Array, Array]:
        return at_gauss_points(self.model.grid.size, self.moves)

    def measured(self, measure: Measure) -> Array:
        """Shape (element, Gauss point)."""
        values, slopes = self.gauss
        return values @ measure.direct + slopes @ measure.sloping + measure.constant


def solve(model: Model) -> Solution:
    prism, supports, axes = model.prism, layout_of(model.beam).supports, model.section.axes
    moves, forces = solve_prism(prism)
    left_over = inner_forces(prism, moves) - prism.forces
    for springs, own in zip(prism.springs, forces, strict=True):
        left_over += springs.rows(prism.sizes) * own[springs.owner, None, None]
    on_ends = on_end_planes(left_over)
    planes = model.grid.nearest(supports.x)
    reactions = on_ends[planes][:, axes == Z].sum(axis=1)

    on_ends[planes] *= ~supports.clamped[:, None] & (axes == X)
    scale = abs(model.loads).sum() + abs(prism.forces).sum(axis=-1).max()
    error = max(
        abs(on_ends).sum(axis=1).max(),
        abs(left_over[:, 1]).sum(axis=1).max(),
        abs(reactions.sum() - model.loads.sum()),
    )
    if not (error <= BALANCE * scale and np.isfinite(moves).all()):
        raise SolveError(
            f"the solution is out of balance by {error / scale:.1e} of the forces that act: "
            "look for stiffnesses or sizes that differ absurdly"
        )
    return Solution(model, moves, dict(zip(model.patches, forces, strict=True)), reactions)
