"""From the solved fields to the curves of a result."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, partial

import numpy as np

from tccfem.beam.values import Along, Array, Mask, PerBeam, Varying, entries, entry, picked, row
from tccfem.fe.line.blocks import apply, combine, compact, front, inverse, matrices
from tccfem.fe.line.elements import rises
from tccfem.fe.line.kinematics import times
from tccfem.fe.line.model import Model, flat_nodes, sum_at_nodes
from tccfem.layout.section import Ply
from tccfem.result import ConnectionResult, Curve, Grid, PartResult, ReinforcementResult, Result
from tccfem.result.joints import discrete_connection, rigid_connection, smeared_connection
from tccfem.result.layered import part_of

Bonded = dict[str, ReinforcementResult]


@dataclass(frozen=True, eq=False)
class Solution:
    model: Model
    amplitudes: Array  # (..., element, shape function, field)
    shear: Curve
    reactions: Along
    settled: float = 1.0  # the share of the settlements that has come

    @property
    def sunk(self) -> Along:
        return self.model.layout.supports.sunk(self.reactions, self.settled)

    def values(self, motion: Array) -> Curve:
        powers = self.model.structure.shapes.powers
        return _along(self.model.grid, powers, front(self.amplitudes, 2), motion)

    def slopes(self, motion: Array) -> Curve:
        powers = self.model.structure.shapes.powers
        powers = 2 * powers[1:, 1:] * np.arange(1, len(powers))[:, None]
        return _along(self.model.grid, powers, self.rises, motion)

    @cached_property
    def rises(self) -> Array:
        return rises(self.model.grid, self.amplitudes)

    def at_nodes(self, field: int) -> Array:
        own = self.amplitudes[..., field]
        return np.concatenate([own[..., :1, 0], own[..., 1]], axis=-1)

    def deflection(self) -> tuple[Curve, PerBeam]:
        """With the rigid turn that it includes."""
        law = self.model.structure.shear
        slope = self.values(law.rotation)
        if np.any(law.flexibility):
            slope += self.shear * law.flexibility
        return on_supports(self.model, slope, self.sunk)


class Recovery:
    """Builds a result by the elastic law. A subclass amends the members that depart from it.

    Curves that no peak needs are worked out only when they are asked for.
    """

    def __init__(self, solution: Solution) -> None:
        self.solution, self.model, self.grid = solution, solution.model, solution.model.grid
        self._deflected = cache(solution.deflection)
        self.deflection = Curve.later(self.grid, _first, self._deflected)
        self.reactions = solution.reactions
        self._flexible = {index: self.joint(index) for index in self.model.motions.joint_fields}

    def result(self) -> Result:
        model, beam, grid = self.model, self.model.beam, self.grid
        bonded = {ply.name: self.reinforcement(ply) for ply in model.layout.reinforcement}
        parts, gains = {}, []
        joints: list[ConnectionResult] = []
        for index, ply in enumerate(model.layout.parts):
            parts[ply.name] = part = part_of([self.part(own, joints, bonded) for own in ply.planes])
            gains += [part.axial_rate, *(item.bond_flow for item in part.bonded)]
            if index in self._flexible:
                joints.append(self._flexible[index])
            elif index < len(beam.connections):
                joints.append(rigid_connection(-sum(gains, grid.constant(0.0))))
        members = parts, joints, bonded
        return Result(
            "fe1d", beam, self.reactions, self.deflection, *members, unknowns=model.unknowns
        )

    def joint(self, index: int) -> ConnectionResult:
        motions, solution = self.model.motions, self.solution
        field = motions.joint_fields[index]
        slip = Curve.later(self.grid, solution.values, motions.unit[field])
        return elastic_joint(self.model, index, slip, solution.at_nodes(field))

    def part(self, ply: Ply, joints: list[ConnectionResult], bonded: Bonded) -> PartResult:
        solution, motions, x = self.solution, self.model.motions, self.grid.middle
        own, turning = ply.section(x).times(ply.modulus(x)), motions.rotation(ply)
        centroid, later = motions.fibre(ply, own.z), partial(Curve.later, self.grid)
        forces = (
            later(lambda: (solution.slopes(centroid) - ply.free_strain) * own.area),
            later(lambda: solution.slopes(turning) * -own.inertia),
        )
        rotation = later(lambda: solution.values(turning) + self._deflected()[1])
        rates = self.rate(centroid, own.area), self.rate(turning, -own.inertia)
        known = *forces, rotation, *rates, joints, bonded
        return PartResult(self.model.beam, ply.part, *known, layer=ply.layer)

    def reinforcement(self, ply: Ply) -> ReinforcementResult:
        assert ply.placed is not None
        solution, motions, grid = self.solution, self.model.motions, self.grid
        modulus, centroid = ply.modulus(grid.middle), motions.fibre(ply, ply.shape.z)
        if (field := motions.glue_fields.get(ply.name)) is None:
            flow = self.rate(centroid, modulus * ply.shape.area)
        else:
            glue = ply.placed.glue_stiffness * (modulus > 0)
            flow = Curve.later(grid, solution.values, times(glue, motions.unit[field]))
        stress = (solution.slopes(centroid) - ply.free_strain) * modulus
        gradient = Curve.later(grid, solution.slopes, times(-modulus, motions.rotation(ply)))
        return ReinforcementResult(ply.placed, stress, gradient, flow, field is not None)

    def tangent(self) -> tuple[Array, bool]:
        """Each element's section stiffness, and whether the beam has cracked."""
        return self.model.law.stiffness, any(ply.loss for ply in self.model.layout.parts)

    def flows(self) -> dict[int, Curve]:
        """By field, the shear flows that need not be the bedding times the slip."""
        fields = self.model.motions.joint_fields
        return {field: self._flexible[index].shear_flow for index, field in fields.items()}

    def rate(self, motion: Array, factor: Varying = 1.0) -> Curve:
        """How fast a motion's slope changes along the beam, times a factor."""

        def made() -> Curve:
            flexibility, forces = self._slice
            moved = apply(flexibility, _by_field(self.grid, motion)[None, None])[0, 0] * factor
            each = [force * moved[field] for field, force in forces.items()]
            return sum(each[1:], each[0])

        return Curve.later(self.grid, made)

    @cached_property
    def _slice(self) -> tuple[Array, dict[int, Curve]]:
        """A slice's flexibility, and by field the forces on it that the rates must balance.

        So the fields' second derivatives are not found by differentiating.
        """
        model, motions, (stiffness, cracked) = self.model, self.model.motions, self.tangent()
        # In a crack the parts share one curvature. Each one's own rotation would put spikes in the
        # shear stresses wherever the cracked depth changes.
        kept = ~motions.turns | motions.layer_turns | (not cracked)
        forces, bedding = self.flows(), model.law.bedding
        for field in (int(field) for field in np.flatnonzero(kept) if field not in forces):
            if (turning := model.structure.shear.rotation[..., field]).any():
                forces[field] = self.solution.shear * -turning
            if compact(bed := bedding[..., field, :]).any():
                forces[field] = self.solution.values(bed) + forces.get(field, 0.0)
        own = matrices(stiffness)
        if kept.all():
            return inverse(own), forces
        flexibility = np.zeros(own.shape)
        flexibility[np.ix_(kept, kept)] = inverse(own[np.ix_(kept, kept)])
        return flexibility, forces


def _first(deflected: Callable[[], tuple[Curve, PerBeam]]) -> Curve:
    return deflected()[0]


def _by_field(grid: Grid, motion: Array) -> Array:
    """A motion of shape (field, ..., element), with axes of one where it does not vary."""
    return front(motion.reshape((1,) * (grid.size.ndim + 1 - motion.ndim) + motion.shape), 1)


def on_supports(model: Model, slope: Curve, sunk: Along) -> tuple[Curve, PerBeam]:
    """The integral of a slope, lifted and turned onto the supports; and that turn."""
    grid, supports, deflection = model.grid, model.layout.supports, slope.integral()
    at_first, at_last = entries(deflection(supports.x[..., [0, -1]]) - sunk[..., [0, -1]])
    turn, terms = supports.turn(at_first, at_last), deflection.coefficients
    terms[0] += (grid.middle - entry(supports.x, 0)) * turn - at_first
    terms[1] += grid.size * (turn / 2)
    return Curve(grid, terms), turn


def _along(grid: Grid, powers: Array, amplitudes: Array, motion: Array) -> Curve:
    """A motion's curve. `powers` turns amplitudes of shape (term, field, ...) into its terms."""
    factors = enumerate(_by_field(grid, motion))
    each = (amplitudes[:, field] * own for field, own in factors if compact(own).any())
    terms = next(each, None)
    if terms is None:
        return Curve(grid, np.zeros((len(powers), *grid.size.shape)))
    for more in each:
        terms += more
    return Curve(grid, combine(powers, terms))


def elastic_joint(model: Model, index: int, slip: Curve, at_nodes: Array) -> ConnectionResult:
    beam, grid = model.beam, model.grid
    connectors, nodes = beam.connectors[index], model.connector_nodes.get(index)
    if connectors is None or nodes is None:
        return smeared_connection(beam, index, slip)
    slips = at_nodes.take(flat_nodes(grid, nodes)) * connectors.real
    forces = slips * beam.connections[index].slip_modulus

    def flow() -> Curve:
        loaded = sum_at_nodes(grid, nodes, connectors.real) > 0
        return _spread(grid, loaded, sum_at_nodes(grid, nodes, forces))

    return discrete_connection(beam, index, slip, Curve.later(grid, flow), forces)


def _spread(grid: Grid, loaded: Mask, forces: Along) -> Curve:
    """A shear flow that runs straight from connector to connector and adds up to their forces."""
    x, length = grid.x, entry(grid.x, -1)
    number, count = np.arange(x.shape[-1]), x.shape[-1]
    before = np.maximum.accumulate(np.where(loaded, number, -1), axis=-1)
    after = np.minimum.accumulate(np.where(loaded, number, count)[..., ::-1], axis=-1)[..., ::-1]
    before, after = np.where(before < 0, after, before), np.where(after == count, before, after)
    x_before, x_after = picked(x, before), picked(x, after)
    # A connector serves up to halfway to its neighbours, or up to the beam's end.
    halfway = (x_before[..., :-1] + x_after[..., 1:]) / 2
    lone = before[..., :-1] == after[..., 1:]
    served = row(np.where(lone, length, halfway), length) - row(0.0, np.where(lone, 0.0, halfway))
    flows = forces / np.where(loaded, served, 1)
    share = (x - x_before) / np.where(after > before, x_after - x_before, np.inf)
    flow_before, flow_after = picked(flows, before), picked(flows, after)
    return grid.linear(flow_before + share * (flow_after - flow_before))
