"""A state as an ordinary result: the elastic one of its deformation, less what has yielded."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from tccfem.beam.values import Array, Varying
from tccfem.fe.line.inelastic.fibres import Section
from tccfem.fe.line.inelastic.problem import Problem, State
from tccfem.fe.line.points import through_points
from tccfem.fe.line.recovery import Bonded, Recovery
from tccfem.layout.section import Ply
from tccfem.result import ConnectionResult, Curve, PartResult, ReinforcementResult, Result
from tccfem.result.joints import largest_force
from tccfem.result.superposition import on_grid

Member = TypeVar("Member", PartResult, ReinforcementResult)


@dataclass(frozen=True, eq=False, repr=False)
class YieldedPart(PartResult):
    """Its stresses follow from its strains, and no longer from its force and moment."""

    _elastic: PartResult
    _section: Section
    _most: Array | float

    def stress(self, z: Varying) -> Curve:
        elastic, section, high = self._elastic.stress(z), self._section, self._most
        ratio = self.ply.ratio_at(z, elastic.grid.middle) if self.ply.uneven else 1.0
        low = -section.yield_strain(z) * section.modulus * np.where(ratio, ratio, 1.0)
        samples = elastic.at_local(np.linspace(-1, 1, 9))
        cut = ((samples < low) | (samples > high)).any(axis=0)
        left, right = np.clip(samples[[0, -1]], low, high)
        return elastic * ~cut + Curve(
            elastic.grid, np.stack([right + left, right - left]) / 2 * cut
        )

    def elastic_strain(self, x: Array, z: Array) -> Array:
        """What carries stress. Shape (x, z), as below; the heights lie within one material."""
        return np.clip(self._strain(x, z), -self._yields_at(x, z), self._by_place(self._most, x))

    def yield_strain(self, x: Array, z: Array) -> Array:
        """How far the strain is past yield in compression. Where it is not, this is negative."""
        return np.maximum(-self._yields_at(x, z) - self._strain(x, z), -1.0)

    def crack_strain(self, x: Array, z: Array) -> Array:
        """The strain across open cracks, spread along the beam. Elsewhere this is negative."""
        strain = self._strain(x, z)
        return np.where(self._by_place(self._most, x) == 0, strain, -abs(strain) - 1e-12)

    def _strain(self, x: Array, z: Array) -> Array:
        levels, at = np.unique(z, return_inverse=True)
        stresses = np.array([self._elastic.plane_stress(level)(x) for level in levels])
        return stresses.T[:, at] / self._section.modulus

    def _yields_at(self, x: Array, z: Array) -> Array:
        return self._by_place(self._section.yield_strain(float(z.mean())), x)

    def _by_place(self, by_element: Varying, x: Array) -> Array:
        grid = self.moment.grid
        return np.broadcast_to(by_element, grid.size.shape)[grid.piece_at(x, "right"), None]


@dataclass(frozen=True, eq=False, repr=False)
class YieldedResult(Result):
    """It comes from elements that can yield and crack, whether or not any has."""


class YieldedRecovery(Recovery):
    def __init__(self, problem: Problem, state: State) -> None:
        self._problem, self._state, self._locked = problem, state, problem.locked
        super().__init__(problem.solution(state))
        if self._locked:
            self.deflection += on_grid(self._locked.deflection, self.grid)
            self.reactions = self.reactions + self._locked.reactions

    def result(self) -> Result:
        own = super().result()
        return YieldedResult(**{field.name: getattr(own, field.name) for field in fields(own)})

    def joint(self, index: int) -> ConnectionResult:
        number, elastic = list(self.model.motions.joint_fields).index(index), super().joint(index)
        if (joint := self._problem.joints[number]).law.strength is None:
            return elastic
        grid, x, force = self.grid, joint.x.ravel(), self._state.joints[number].force.ravel()
        return replace(
            elastic,
            shear_flow=grid.linear(np.interp(grid.x, x, force * joint.per_length)),
            forces=np.interp(elastic.positions, x, force),
            force_peak=largest_force(force, x),
        )

    def part(self, ply: Ply, joints: list[ConnectionResult], bonded: Bonded) -> PartResult:
        part, index = super().part(ply, joints, bonded), self.model.layout.planes.index(ply)
        if self._locked:
            curves = "axial_force", "moment", "rotation", "axial_rate", "moment_rate"
            part = self._plus(part, self._locked.parts[ply.name].planes[ply.layer or 0], *curves)
        if (fibres := self._state.fibres.get(index)) is None:
            return part
        section = self._problem.sections[index]
        relief = [through_points(self.model, fibres.relief[..., n], less=1) for n in range(2)]
        lost = self._mean(section.lost(fibres)) @ section.motions
        forces = part.axial_force + relief[0], part.moment - relief[1], part.rotation
        rates = part.axial_rate - self.rate(lost[:, 0]), part.moment_rate + self.rate(lost[:, 1])
        opened = self._problem.opened(self._state.cracked, index)
        most = np.inf if opened is None else np.where(opened, 0, np.inf)
        known = *forces, *rates, joints, bonded, part, section, most
        return YieldedPart(self.model.beam, ply.part, *known, layer=ply.layer)

    def reinforcement(self, ply: Ply) -> ReinforcementResult:
        item = super().reinforcement(ply)
        for bond, own in zip(self._problem.bonds, self._state.bonds, strict=True):
            if bond.name == ply.name:
                flow, damage = self._bond_flows[bond.field], bond.damage_along(own)
                item = replace(item, bond_flow=flow, softened=damage)
        if not self._locked:
            return item
        was = self._locked.reinforcement[ply.name]
        return self._plus(item, was, "stress", "gradient", "bond_flow")

    def flows(self) -> dict[int, Curve]:
        return super().flows() | self._bond_flows

    @cached_property
    def _bond_flows(self) -> dict[int, Curve]:
        return {
            bond.field: through_points(self.model, own.force[:, 1:-1] * bond.present)
            for bond, own in zip(self._problem.bonds, self._state.bonds, strict=True)
        }

    def tangent(self) -> tuple[Array, bool]:
        return self._mean(self._problem.tangent(self._state).stiffness), bool(self._state.cracked)

    def _mean(self, at_gauss: Array) -> Array:
        weights = self.model.structure.shapes.weights
        return np.average(at_gauss, 1, weights) if at_gauss.shape[1] > 1 else at_gauss[:, 0]

    def _plus(self, member: Member, other: Member, *curves: str) -> Member:
        """A member with some of another's curves added to its own."""
        sums = {
            name: getattr(member, name) + on_grid(getattr(other, name), self.grid)
            for name in curves
        }
        return replace(member, **sums)
