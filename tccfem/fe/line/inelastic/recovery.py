"""A state as an ordinary result: the elastic one of its deformation, less what has yielded."""

from dataclasses import dataclass, fields, replace
from typing import Any, TypeVar

import numpy as np

from tccfem.beam.values import Array
from tccfem.fe.line.elements import field_values
from tccfem.fe.line.inelastic.joints import Discrete, Joint, JointState
from tccfem.fe.line.inelastic.problem import Problem, State
from tccfem.fe.line.model import Model
from tccfem.fe.line.points import at_points, sampled, through_points
from tccfem.fe.line.recovery import Solution, recover
from tccfem.fe.line.sections import bending_together, invertible
from tccfem.result import ConnectionResult, Curve, PartResult, ReinforcementResult, Result
from tccfem.result.joints import largest_force, rigid_connection

Item = TypeVar("Item", Result, PartResult, ReinforcementResult)


@dataclass(frozen=True, eq=False, repr=False)
class YieldedPart(PartResult):
    """Its stresses follow from its strains, and no longer from its force and moment."""

    _elastic: PartResult
    _bounds: tuple[float, Array | float]

    def stress(self, z: float) -> Curve:
        elastic, (low, high) = self._elastic.stress(z), self._bounds
        samples = elastic.at_local(np.linspace(-1, 1, 9))
        cut = ((samples < low) | (samples > high)).any(axis=0)
        left, right = np.clip(samples[[0, -1]], low, high)
        return elastic * ~cut + Curve(
            elastic.grid, np.stack([right + left, right - left]) / 2 * cut
        )


def solution_of(model: Model, state: State) -> Solution:
    statics = model.statics
    return Solution(
        state.amplitudes,
        statics.shear * state.factor + state.amounts @ statics.redundant_shears,
        statics.reactions * state.factor + state.amounts @ statics.redundant_reactions,
    )


def result_of(problem: Problem, state: State) -> Result:
    model = problem.model
    beam, grid, weights = model.beam, model.grid, model.structure.shapes.weights
    solution = solution_of(model, state)
    elastic = recover(model, solution)
    flexible = {
        joint.index: _connection(model, joint, own, elastic.connections[joint.index])
        for joint, own in zip(problem.joints, state.joints, strict=True)
    }

    # How the strains change along the beam, from the balance of a slice and its tangent stiffness.
    forces = field_values(model.structure.shapes, state.amplitudes) @ model.law.bedding
    forces -= at_points(model, solution.shear)[..., None] * model.structure.shear.rotation
    for joint in problem.joints:
        forces[..., joint.field] = at_points(model, flexible[joint.index].shear_flow)
    tangent = problem.tangent(state).stiffness
    mean = np.average(tangent, 1, weights) if tangent.shape[1] > 1 else tangent[:, 0]
    if state.cracked:
        mean, forces = bending_together(model.motions, mean, forces)
    rates = np.linalg.solve(invertible(mean), forces.swapaxes(-1, -2))

    reinforcement: dict[str, ReinforcementResult] = {}
    gains = [grid.constant(0.0)] * len(beam.parts)
    for number, placed in enumerate(beam.placements):
        item = elastic.reinforcement[placed.item.name]
        if number not in model.motions.glue_fields:
            rate = through_points(model, (model.motions.reinforcement(beam, number) @ rates)[:, 0])
            stiffness = placed.modulus * placed.shape.area * placed.present(grid.middle)
            item = replace(item, bond_flow=rate * stiffness)
        if problem.locked:
            was = problem.locked.reinforcement[placed.item.name]
            item = _plus(model, item, was, "stress", "_gradient", "bond_flow")
        reinforcement[placed.item.name] = item
        gains[placed.part] += item.bond_flow

    parts: dict[str, PartResult] = {}
    connections: list[ConnectionResult] = []
    gained_above = grid.constant(0.0)
    for index, section in enumerate(problem.sections):
        part, fibres = elastic.parts[section.part.name], state.fibres.get(index)
        own = section.stiffness * np.eye(2)
        if problem.locked:
            before = problem.locked.parts[section.part.name]
            part = _plus(model, part, before, "axial_force", "moment", "rotation")
        force, moment = part.axial_force, part.moment
        if fibres is not None:
            own -= np.average(section.lost(fibres), 1, weights)
            force += through_points(model, fibres.relief[..., 0], less=1)
            moment -= through_points(model, fibres.relief[..., 1], less=1)
        force_rate, moment_rate = (
            through_points(model, rate) for rate in (own @ section.motions @ rates).swapaxes(0, 1)
        )
        new = replace(
            part,
            axial_force=force,
            moment=moment,
            _axial_rate=force_rate,
            _moment_rate=-moment_rate,
            _connections=connections,
            _reinforcement=reinforcement,
        )
        if problem.locked:
            new = _plus(model, new, before, "_axial_rate", "_moment_rate")
        if fibres is not None:
            opened = problem.opened(state.cracked, index)
            bounds = (
                -section.yield_stress,
                np.inf if opened is None else np.where(opened, 0, np.inf),
            )
            kept = {field.name: getattr(new, field.name) for field in fields(new)}
            new = YieldedPart(**kept, _elastic=part, _bounds=bounds)
        parts[section.part.name] = new
        gained_above += new._axial_rate + gains[index]
        if index < len(beam.connections):
            connections.append(flexible.get(index) or rigid_connection(-gained_above))
    if problem.locked:
        elastic = _plus(model, elastic, problem.locked, "deflection")
        elastic = replace(elastic, reactions=elastic.reactions + problem.locked.reactions)
    return replace(elastic, parts=parts, connections=connections, reinforcement=reinforcement)


def _plus(model: Model, item: Item, other: Item, *curves: str) -> Item:
    """An item with some of another's curves, from any grid, added to its own."""
    sums: dict[str, Any] = {
        name: getattr(item, name) + through_points(model, sampled(model, getattr(other, name)))
        for name in curves
    }
    return replace(item, **sums)


def _connection(
    model: Model, joint: Joint, state: JointState, elastic: ConnectionResult
) -> ConnectionResult:
    if joint.law.strength is None:
        return elastic
    grid, x, force = model.grid, joint.x.ravel(), state.force.ravel()
    flow: Array
    if isinstance(joint, Discrete):
        served = np.diff([0, *(x[1:] + x[:-1]) / 2, grid.x[-1]])
        flow = np.interp(grid.x, x, force * joint.counts / served)
    else:
        flow = np.interp(grid.x, x, force * joint.per_length)
    return replace(
        elastic,
        shear_flow=grid.linear(flow),
        forces=np.interp(elastic.positions, x, force),
        force_peak=largest_force(force, x),
    )
