"""The solved prism, once it has been shown to be in balance."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tccfem.beam.values import Array
from tccfem.errors import SolveError
from tccfem.fe.faults import ABSURD
from tccfem.fe.solid.direct import solve_prism
from tccfem.fe.solid.elasticity import Measure
from tccfem.fe.solid.model import Model
from tccfem.fe.solid.prism import Prism, at_gauss_points, inner_forces, on_end_planes, resisting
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
    moves, forces = _on_springs(model)
    left_over = resisting(prism, moves, forces) - prism.forces
    on_ends, reactions = on_end_planes(left_over), _reactions(model, left_over)
    planes = model.grid.nearest(supports.x)

    on_ends[planes] *= ~supports.clamped[:, None] & (axes == X)
    rest = np.concatenate([on_ends, left_over[:, 1]])
    require_balance(rest, reactions.sum() - model.loads.sum(), acting(model, reactions))
    return Solution(model, moves, dict(zip(model.patches, forces, strict=False)), reactions)


def acting(model: Model, reactions: Array) -> float:
    """The size of all the forces on a beam."""
    prism, supports = model.prism, layout_of(model.beam).supports
    scale = sum(abs(own.along).sum() for own in model.pressed)
    scale += abs(prism.forces).sum(axis=-1).max()
    if supports.settle:  # which may strain nothing, and leave only rounding
        bent = inner_forces(prism, lowering(model, supports.settlement)[0])
        scale += abs(reactions).sum() + BALANCE * abs(bent).sum(axis=-1).max()
    return float(scale)


def require_balance(on_planes: Array, in_all: float, scale: float) -> None:
    """Of what is left over: on each (plane, unknown), and vertically in all."""
    error = np.maximum(abs(on_planes).sum(axis=1).max(), abs(in_all))
    if not error <= BALANCE * scale:
        raise SolveError(
            f"the solution is out of balance by {error / scale:.1e} of the forces that act: "
            + ABSURD
        )


def _on_springs(model: Model) -> tuple[Array, list[Array]]:
    """Each spring takes one more solution, in which that support alone sinks."""
    prism, supports = model.prism, layout_of(model.beam).supports
    moves, forces = _sunk(model, prism, supports.settlement)
    if not (soft := np.flatnonzero(supports.flexibility)).size:
        return moves, forces
    unloaded = replace(prism, forces=np.zeros_like(prism.forces))
    units = [_sunk(model, unloaded, unit) for unit in np.eye(len(supports.x))[soft]]
    stiffness = np.array([_reactions(model, resisting(prism, *own))[soft] for own in units]).T
    held = _reactions(model, resisting(prism, moves, forces) - prism.forces)[soft]
    amounts = np.linalg.solve(np.diag(1 / supports.flexibility[soft]) - stiffness, held)
    for amount, (unit_moves, unit_forces) in zip(amounts, units, strict=True):
        moves = moves + amount * unit_moves
        forces = [own + amount * unit for own, unit in zip(forces, unit_forces, strict=True)]
    return moves, forces


def _sunk(model: Model, prism: Prism, sunk: Array) -> tuple[Array, list[Array]]:
    """The displacements and the connectors' forces, with each support held that far down."""
    if not sunk.any():
        return solve_prism(prism)
    lowered, pulls = lowering(model, sunk)
    rest = replace(prism, forces=prism.forces - resisting(prism, lowered, pulls))
    moves, forces = solve_prism(rest)
    return moves + lowered, [own + pull for own, pull in zip(forces, pulls, strict=True)]


def lowering(model: Model, sunk: Array) -> tuple[Array, list[Array]]:
    """Displacements that meet the supports, and the connectors' forces from them.

    They go straight down, in a line from each support to the next.
    """
    grid, prism, pulls = model.grid, model.prism, []
    x = np.c_[grid.x[:-1], grid.middle, grid.x[1:]]
    drop = np.asarray(np.interp(x, layout_of(model.beam).supports.x, sunk))
    lowered = np.asarray(-drop[..., None] * (model.section.axes == Z))
    for springs in prism.springs:
        slips, owned = (springs.rows(prism.sizes) * lowered).sum(axis=(1, 2)), springs.owner >= 0
        pulls.append(springs.stiffness * np.bincount(springs.owner[owned], slips[owned]))
    return lowered, pulls


def _reactions(model: Model, left_over: Array) -> Array:
    planes = model.grid.nearest(layout_of(model.beam).supports.x)
    return np.asarray(on_end_planes(left_over)[planes][:, model.section.axes == Z].sum(axis=1))
