"""From the solved fields to the curves of a result."""

from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from tccfem.beam.values import Array, row
from tccfem.fe.line.blocks import apply, combine, front, inverse, matrices
from tccfem.fe.line.elements import rises
from tccfem.fe.line.kinematics import times
from tccfem.fe.line.model import Model, flat_nodes, sum_at_nodes
from tccfem.fe.line.sections import bending_together
from tccfem.layout.section import net_section
from tccfem.result import ConnectionResult, Curve, Grid, PartResult, ReinforcementResult, Result
from tccfem.result.curve import Peak, plain
from tccfem.result.joints import largest_force, rigid_connection, smeared_connection


@dataclass(frozen=True)
class Solution:
    amplitudes: Array  # (..., element, shape function, field)
    shear: Curve
    reactions: Array

    @property
    def nodes(self) -> Array:
        """The fields at the nodes: shape (..., node, field)."""
        return np.concatenate([self.amplitudes[..., :1, 0, :], self.amplitudes[..., 1, :]], axis=-2)

    def at_nodes(self, field: int) -> Array:
        own = self.amplitudes[..., field]
        return np.concatenate([own[..., :1, 0], own[..., 1]], axis=-1)


def recover(model: Model, solution: Solution) -> Result:
    """Curves that no peak needs are worked out only when they are asked for."""
    beam, grid, motions = model.beam, model.grid, model.motions
    powers = model.structure.shapes.powers
    values = partial(_along, grid, powers, front(solution.amplitudes, 2))
    slope_powers = 2 * powers[1:, 1:] * np.arange(1, len(powers))[:, None]
    slopes = partial(_along, grid, slope_powers, rises(grid, solution.amplitudes))
    flexible = {
        index: _connection(
            model, index, Curve.later(grid, values, motions.unit[field]), solution.at_nodes(field)
        )
        for index, field in motions.joint_fields.items()
    }
    strain_rates = cache(lambda: _strain_rates(model, solution, flexible))
    turn, deflection = _deflection(model, values(model.structure.shear.rotation), solution.shear)

    def rates(motion: Array) -> Curve:
        return _along(grid, None, strain_rates(), motion)

    def rotation(motion: Array) -> Curve:
        return values(motion) + turn

    reinforcement = {}
    gains: list[list[Curve]] = [[] for _ in beam.parts]
    for number, placed in enumerate(beam.placements):
        motion = motions.reinforcement(beam, number)
        modulus = placed.modulus * placed.present(grid.middle)
        if (field := motions.glue_fields.get(number)) is None:
            flow = Curve.later(grid, rates, times(modulus * placed.shape.area, motion))
        else:
            glue = placed.glue_stiffness * (modulus > 0)
            flow = Curve.later(grid, values, times(glue, motions.unit[field]))
        gradient = Curve.later(grid, slopes, times(-modulus, motions.rotations[placed.part]))
        reinforcement[placed.item.name] = ReinforcementResult(
            placed, slopes(motion) * modulus, gradient, flow, field is not None
        )
        gains[placed.part].append(flow)

    parts = {}
    connections: list[ConnectionResult] = []
    gained_above: list[Curve] = []
    for index, part in enumerate(beam.parts):
        own = net_section(beam, index, grid.middle).times(part.material.elastic.E)
        stretching = times(own.area, motions.fibre(index, own.z))
        bending = times(-own.inertia, motions.rotations[index])
        axial_rate = Curve.later(grid, rates, stretching)
        parts[part.name] = PartResult(
            beam,
            index,
            slopes(stretching) - beam.free_strains[index] * own.area,
            slopes(bending),
            Curve.later(grid, rotation, motions.rotations[index]),
            axial_rate,
            Curve.later(grid, rates, bending),
            connections,
            reinforcement,
        )
        gained_above += [axial_rate, *gains[index]]
        if index < len(beam.connections):
            connections.append(
                flexible.get(index) or rigid_connection(-sum(gained_above, grid.constant(0.0)))
            )
    unknowns = (grid.size.shape[-1] * (len(powers) - 1) + 1) * motions.count
    return Result(
        "fe1d",
        beam,
        solution.reactions,
        deflection,
        parts,
        connections,
        reinforcement,
        unknowns=unknowns,
    )


def _along(grid: Grid, powers: Array | None, amplitudes: Array, motion: Array) -> Curve:
    """A motion's curve. `powers` turns amplitudes of shape (term, field, ...) into its terms."""
    if motion.size == motion.shape[-1]:
        flat = motion.ravel() @ amplitudes.reshape(*amplitudes.shape[:2], -1)
        terms = flat.reshape(len(amplitudes), *amplitudes.shape[2:])
    else:
        terms = np.einsum("af...,f...->a...", amplitudes, np.ascontiguousarray(front(motion, 1)))
    return Curve(grid, terms if powers is None else combine(powers, terms))


def _deflection(model: Model, rotation: Curve, shear: Curve) -> tuple[Array, Curve]:
    """The rigid turn that puts the beam on its supports, and the deflection."""
    grid, supports = model.grid, model.beam.support_x
    if np.any(flexibility := model.structure.shear.flexibility):
        rotation += shear * flexibility
    deflection = rotation.integral()
    first, last = supports[..., :1], supports[..., -1:]
    at_first, at_last = np.split(deflection(row(first, last)), 2, axis=-1)
    turn = np.zeros_like(first)
    if not model.beam.clamped.any():
        turn = (at_first - at_last) / (last - first)
    terms = deflection.coefficients
    terms[0] += (grid.middle - first) * turn - at_first
    terms[1] += grid.size * (turn / 2)
    return turn, Curve(grid, terms)


def _connection(model: Model, index: int, slip: Curve, at_nodes: Array) -> ConnectionResult:
    beam, grid = model.beam, model.grid
    connectors, nodes = beam.connectors[index], model.connector_nodes.get(index)
    if connectors is None or nodes is None:
        return smeared_connection(beam, index, slip)
    slips = at_nodes.take(flat_nodes(grid, nodes)) * connectors.real
    stiffness = beam.connections[index].stiffness
    forces = slips * stiffness

    def flow() -> Curve:
        loaded = sum_at_nodes(grid, nodes, connectors.real) > 0
        return _spread(grid, loaded, sum_at_nodes(grid, nodes, forces))

    slip_max, x = largest_force(slips, connectors.x)
    force = Peak(slip_max * plain(stiffness), x)
    return ConnectionResult(slip, Curve.later(grid, flow), connectors.x, forces, slip_max, force)


def _spread(grid: Grid, loaded: Array, forces: Array) -> Curve:
    """A shear flow that runs straight from connector to connector and adds up to their forces."""
    x, length = grid.x, grid.x[..., -1:]
    number = np.arange(x.shape[-1])
    before = np.maximum.accumulate(np.where(loaded, number, -1), axis=-1)
    after = np.minimum.accumulate(np.where(loaded, number, len(number))[..., ::-1], axis=-1)[
        ..., ::-1
    ]
    before, after = (
        np.where(before < 0, after, before),
        np.where(after == len(number), before, after),
    )
    x_before, x_after = np.take_along_axis(x, before, -1), np.take_along_axis(x, after, -1)
    # A connector serves up to halfway to its neighbours, or up to the beam's end.
    halfway = (x_before[..., :-1] + x_after[..., 1:]) / 2
    lone = before[..., :-1] == after[..., 1:]
    served = row(np.where(lone, length, halfway), length) - row(0.0, np.where(lone, 0.0, halfway))
    flows = forces / np.where(loaded, served, 1)
    share = (x - x_before) / np.where(after > before, x_after - x_before, np.inf)
    flow_before, flow_after = (
        np.take_along_axis(flows, before, -1),
        np.take_along_axis(flows, after, -1),
    )
    return grid.linear(flow_before + share * (flow_after - flow_before))


def _strain_rates(model: Model, solution: Solution, flexible: dict[int, ConnectionResult]) -> Array:
    """The fields' second derivatives, from the balance of a slice instead of by differentiating."""
    values = combine(model.structure.shapes.powers, front(solution.amplitudes, 2))
    forces = apply(matrices(model.law.bedding), values[None])[0]
    shear = solution.shear.coefficients[..., None] * model.structure.shear.rotation
    forces[: len(shear)] -= np.moveaxis(shear, -1, 1)
    for index in model.connector_nodes:
        forces[:2, model.motions.joint_fields[index]] += flexible[index].shear_flow.coefficients
    stiffness = model.law.stiffness
    if model.beam.losses:
        stiffness, forces = bending_together(model.motions, stiffness, np.moveaxis(forces, 1, -1))
        forces = np.moveaxis(forces, -1, 1)
    return apply(inverse(matrices(stiffness)), forces[None])[0]
