"""The inelastic beam's equations: the forces that a trial state leaves over, and their tangent."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tccfem.beam.loads import Patch
from tccfem.beam.values import Array, Mask
from tccfem.fe.line import system
from tccfem.fe.line.elements import element_matrices, field_slopes, section_work
from tccfem.fe.line.inelastic.bonds import Bond, BondState
from tccfem.fe.line.inelastic.fibres import FibreState, Section
from tccfem.fe.line.inelastic.joints import (
    LEAST_SLOPE,
    Joint,
    JointState,
    at_rest,
    joints_of,
    slide,
)
from tccfem.fe.line.kinematics import ROTATION
from tccfem.fe.line.model import Model
from tccfem.fe.line.recovery import Solution
from tccfem.fe.line.sections import crack_tie
from tccfem.fe.line.solver import shear_work
from tccfem.fe.line.statics import statics as statics_of
from tccfem.result import Result

TOLERANCE = 1e-8  # the largest force left over, as a share of the largest that acts


class Crack(NamedTuple):
    """A part cracks all at once where the beam sags, and all at once where it hogs."""

    part: int  # one of `Problem.sections`
    stretch: int  # one of `Problem.stretches`


@dataclass(frozen=True, eq=False)
class State:
    """From `time` -1 to 0 strains and settlements grow. Then it is the factor on forces."""

    time: float
    unknowns: Array  # the amplitudes, then the amount of each redundant shear
    amplitudes: Array
    joints: list[JointState]
    bonds: list[BondState]
    fibres: dict[int, FibreState | None]
    cracked: frozenset[Crack]
    left_over: Array  # element forces, with those at a node all on the element to its left
    error: float
    eased: float = 0.0  # a further share of their stiffness that spent fibres keep, on the way

    @property
    def factor(self) -> float:
        return max(self.time, 0.0)

    @property
    def free_share(self) -> float:
        return min(self.time + 1, 1.0)

    @property
    def slopes(self) -> list[Array]:
        """Of the joints' laws, and then of the bonds'."""
        return [own.slope for own in self.joints] + [own.slope for own in self.bonds]

    @property
    def amounts(self) -> Array:
        return self.unknowns[self.amplitudes.size :]


class _Linear(NamedTuple):
    stiffness: Array  # (element, field, field)
    matrices: Array


class Problem:
    """`locked` is the elastic result of the loads that came before the beam was whole.

    The `held` forces come to the whole beam with the free strains, and then stay as they are.
    """

    def __init__(
        self, model: Model, locked: Result | None = None, held: Sequence[Patch] = ()
    ) -> None:
        self.model, self.locked, self.joints = model, locked, joints_of(model)
        self.bonds = [Bond(model, p, locked) for p in model.beam.placements if p.item.cohesion]
        grid, structure, statics = model.grid, model.structure, model.statics
        self.sections = [Section(model, ply, locked) for ply in model.layout.planes]
        self._yielding = [
            s for s in self.sections if s.yield_stress < np.inf or s.strengths.cracking
        ]
        self._forces = shear_work(model, statics.shear)
        self._free = -section_work(grid, structure.shapes, model.law.initial[..., None, :])
        redundant = [shear_work(model, grid.constant(v)) for v in statics.redundant_shears]
        self._redundant = np.array(redundant).reshape(-1, self._forces.size)
        supports = model.layout.supports
        given = statics.misfits(supports.sunk(statics.reactions, settled=0.0))
        self._misfits = structure.misfits(statics.shear) + given
        self.held = own = statics_of(replace(model.layout, loads=list(held)), grid)
        self._free = self._free + shear_work(model, own.shear)
        self._settling = structure.misfits(own.shear) + own.misfits(supports.sunk(own.reactions))
        self._linear: dict[frozenset[Crack], _Linear] = {}

        self._as_force = model.as_force + 0 * self._forces
        self.counted = self._as_force.copy()  # a clamp takes what is left at it
        self.counted[:, 1][structure.clamps[1:]] = 0
        self.counted[0, 0] *= not structure.clamps[0]
        if structure.anchors is not None:
            self.counted[:, 1][structure.anchors[1:]] = 0
            self.counted[0, 0][structure.anchors[0]] = 0
        self._sizes = [abs(f * self._as_force).max() for f in (self._forces, self._free)]

    def unloaded(self) -> State:
        zero = np.zeros_like(self._forces)
        early = self.locked or self._free.any() or self.model.layout.supports.settle
        return State(
            -1.0 if early else 0.0,
            np.zeros(zero.size + len(self._misfits)),
            zero,
            [at_rest(joint.law, joint.x.shape) for joint in self.joints],
            [bond.at_rest() for bond in self.bonds],
            {section.index: None for section in self._yielding},
            frozenset(),
            zero,
            0.0,
        )

    @cached_property
    def elastic(self) -> State:
        """The state under the forces alone, if nothing yielded."""
        start = self.unloaded()
        rate = self.rate(replace(start, time=0.0))
        amplitudes = rate[: self._forces.size].reshape(self._forces.shape)
        joints = [
            own._replace(reach=abs(joint.slips(amplitudes)))
            for joint, own in zip(self.joints, start.joints, strict=True)
        ]
        return replace(start, time=1.0, unknowns=rate, amplitudes=amplitudes, joints=joints)

    @cached_property
    def stretches(self) -> list[Mask]:
        """The elements that the forces bend one way, and any that they bend the other way."""
        slopes = self.model.structure.shapes.weights @ self.slopes(self.elastic.amplitudes)
        moments = (self.model.law.stiffness[:, ROTATION] * slopes).sum(axis=-1)
        most = moments[abs(moments).argmax()]
        reverse = moments * most < -1e-6 * most**2
        return [~reverse, reverse] if reverse.any() else [~reverse]

    def solution(self, state: State, *, early: bool = True) -> Solution:
        """Unless `early`, the state has nothing of what comes before the forces."""
        statics, factor, share = self.model.statics, state.factor, state.free_share * early
        loads = replace(
            statics,
            shear=statics.shear * factor + self.held.shear * share,
            reactions=statics.reactions * factor + self.held.reactions * share,
        )
        return Solution(self.model, state.amplitudes, *loads.with_redundants(state.amounts), share)

    def has_run(self, before: State, after: State) -> bool:
        """Whether a crack along a bond has grown by more than one step may bring."""
        return any(
            bond.loose_length(now) - bond.loose_length(was) > bond.stride
            for bond, was, now in zip(self.bonds, before.bonds, after.bonds, strict=True)
        )

    def opened(self, cracked: frozenset[Crack], part: int) -> Mask | None:
        """The elements in which a part has cracked, if there are any."""
        own = [self.stretches[crack.stretch] for crack in cracked if crack.part == part]
        return np.asarray(np.any(own, axis=0)) if own else None

    def rate(self, state: State) -> Array:
        """How fast the unknowns change with time, if nothing more yields."""
        if state.time < 0:
            return self.solve(state, self._free, self._settling)
        return self.solve(state, self._forces, self._misfits)

    def least_rate(self, state: State) -> Array:
        """Just enough of that to keep the beam on supports that move."""
        if not self.model.layout.supports.move:
            return np.zeros_like(state.unknowns)
        misfits = self._settling if state.time < 0 else self._misfits
        return self.solve(state, 0 * self._forces, misfits)

    def trial(self, committed: State, time: float, unknowns: Array) -> State:
        shape, cracked = self._forces.shape, committed.cracked
        factor, free_share = max(time, 0.0), min(time + 1, 1.0)
        amplitudes = unknowns[: self._forces.size].reshape(shape)
        inner = (self._elastic(cracked).matrices @ amplitudes.reshape(shape[0], -1, 1)).reshape(
            shape
        )
        joints = []
        for joint, before in zip(self.joints, committed.joints, strict=True):
            joints.append(slide(joint.law, before, joint.slips(amplitudes)))
            joint.add_forces(joints[-1], inner)
        bonds = []
        for bond, was in zip(self.bonds, committed.bonds, strict=True):
            bonds.append(bond.respond(was, amplitudes, free_share))
            bond.add_forces(bonds[-1], inner)
        fibres = {}
        slopes = self.slopes(amplitudes) if self._yielding else amplitudes
        for section in self._yielding:
            index, strains = section.index, section.strains(slopes, free_share)
            fibres[index] = own = section.respond(
                committed.fibres[index], strains, self.opened(cracked, index)
            )
            if own is not None:
                relief = own.relief @ section.motions * (1 - committed.eased)
                inner += section_work(self.model.grid, self.model.structure.shapes, relief)

        left_over = factor * self._forces - inner
        if self._sizes[1]:
            left_over += free_share * self._free
        if len(self._redundant):
            left_over += (unknowns[amplitudes.size :] @ self._redundant).reshape(shape)
        left_over[:-1, 1] += left_over[1:, 0]
        left_over[1:, 0] = 0
        left = largest(left_over * self.counted)
        acting = max(factor * self._sizes[0], free_share * self._sizes[1], 1e-300)
        if left > TOLERANCE * acting:  # else it is small enough whatever the inner forces are
            acting = max(acting, largest(inner * self._as_force))
        error = left / acting
        members = joints, bonds, fibres, cracked
        return State(time, unknowns, amplitudes, *members, left_over, error, committed.eased)

    def slopes(self, amplitudes: Array) -> Array:
        return field_slopes(self.model.grid, self.model.structure.shapes, amplitudes)

    def tangent(self, state: State, *, softening: bool = False) -> system.Tangent:
        model = self.model
        stiffness = self._elastic(state.cracked).stiffness[:, None]
        for index, fibres in state.fibres.items():
            if fibres is not None:
                motions = self.sections[index].motions[:, None]
                lost = motions.swapaxes(-1, -2) @ self.sections[index].lost(fibres) @ motions
                stiffness = stiffness - lost * (1 - state.eased)
        bedding, springs = model.law.bedding[:, None], np.zeros_like(model.springs)
        if self.bonds or len(model.connector_nodes) < len(self.joints):
            bedding = np.repeat(bedding, len(model.structure.shapes.points), axis=1)
        least = [LEAST_SLOPE * joint.law.stiffness for joint in self.joints]
        least += [bond.least_slope for bond in self.bonds]
        members: list[Joint | Bond] = [*self.joints, *self.bonds]
        for member, own, floor in zip(members, state.slopes, least, strict=True):
            member.set_tangent(
                np.where((own < 0) & softening, own, np.maximum(own, floor)), bedding, springs
            )
        return system.Tangent(stiffness, bedding, springs)

    def _elastic(self, cracked: frozenset[Crack]) -> _Linear:
        if cracked not in self._linear:
            model, stiffness = self.model, self.model.law.stiffness
            for index, stretch in cracked:
                tie = crack_tie(self.sections[index].ply, model.motions, self.stretches[stretch])
                stiffness = stiffness + tie
            laws = stiffness[:, None], model.law.bedding[:, None]
            matrices = element_matrices(model.grid, model.structure.shapes, *laws)
            self._linear[cracked] = _Linear(stiffness, np.ascontiguousarray(matrices))
        return self._linear[cracked]

    def solve(
        self, state: State, forces: Array, misfits: Array | None = None, softening: bool = False
    ) -> Array:
        misfits = 0 * self._misfits if misfits is None else misfits
        tangent = self.tangent(state, softening=softening)
        amplitudes, amounts = system.solve(self.model.structure, tangent, forces, misfits)
        return np.concatenate([amplitudes.ravel(), amounts])


def largest(values: Array) -> float:
    """In size. On small arrays, argmax is several times faster than max."""
    sizes = abs(values)
    return sizes.item(sizes.argmax())
