"""Each beam of a solved floor by beam elements, under its loads and what its neighbours do to it.

They put forces on the edges of its slab. And its slab strains otherwise than a beam's: by shear
lag, by Poisson's ratio, and by sinking more or less than the joist.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tccfem.beam.values import Array, Varying
from tccfem.fe.floor.energy import Energy
from tccfem.fe.floor.loads import Case, mean_crosswise
from tccfem.fe.line.elements import distributed_work, section_work
from tccfem.fe.line.kinematics import AXIAL, ROTATION, times
from tccfem.fe.line.model import GRADED_DEGREE, Model, lower
from tccfem.fe.line.points import at_points, positions, through_points
from tccfem.fe.line.recovery import Bonded, Recovery, Solution
from tccfem.fe.line.sections import elastic_law
from tccfem.fe.line.solver import respond, shear_work
from tccfem.fe.line.statics import statics, supported
from tccfem.layout.floor import one_beam
from tccfem.layout.section import Ply
from tccfem.result import ConnectionResult, Curve, PartResult, ReinforcementResult, Result


@dataclass(frozen=True)
class Neighbours:
    """What they do to one beam. Arrays have shape (element, Gauss point, field)."""

    pushes: Array  # forces per length on the slab's edges
    shearing: Array  # those that the slab's own shear strain amounts to
    initial: Array  # section forces
    lag: Curve  # the slab's mean strain, less that above the joist
    poisson: dict[tuple[int, int | None, bool], Curve]  # by part and layer: its force, and moment


class Beams:
    """Those of one load case. They share one mesh."""

    def __init__(self, case: Case, energy: Energy, *, smeared: bool, refine: int) -> None:
        self.case, self.bay, self.crosswise = case, energy.bay, mean_crosswise(energy)
        marks = sorted({x for own in case.pressures for x in (own.start, own.end)})
        self.model = model = lower(
            case.unloaded,
            shear=True,
            smeared=smeared,
            refine=refine,
            degree=GRADED_DEGREE,
            marks=marks,
            nodes=energy.axis.nodes.tolist(),
        )
        self.x = positions(model)
        self.values, self.slopes = (energy.axis.values(self.x, n) for n in (0, 1))
        self.to_slab, self.slab = (
            self.bay.to_slab(model.motions),
            model.layout.upper(len(self.bay.slab.parts)),
        )
        self.slab_law = elastic_law(
            self.slab, model.motions, np.zeros(()), model.grid.middle
        ).stiffness

    def result(self, index: int, moves: Array, edges: Array) -> Result:
        """`edges` has the forces per length on both edges together: (unknown along, field of a line)."""
        model, bay, on_edges = self.model, self.bay, self.values @ edges
        grid, shapes = model.grid, model.structure.shapes
        sliding = self.slopes @ moves @ (bay.mean(bay.spacing).deflection[0] - bay.deflection)
        turning = sum(
            ply.shear_stiffness * model.motions.rotation(ply)[0] for ply in self.slab.planes
        )
        around = self._neighbours(moves, on_edges, np.multiply.outer(sliding, turning))

        patches = self.case.patches(index)
        own = statics(replace(model.layout, loads=patches), grid)
        passed = through_points(model, on_edges[..., -1], less=1).integral()
        couples = through_points(model, around.pushes[..., ROTATION])
        # Couples turn the beam as a shear force does, so the supports must balance them too.
        more = supported(
            model.layout.supports, couples - passed, np.atleast_1d(passed(bay.beam.length))
        )
        shear = (
            own.shear + more.shear - couples - through_points(model, around.shearing[..., ROTATION])
        )
        balance = replace(own, shear=shear, reactions=own.reactions + more.reactions)

        forces = shear_work(model, shear) + distributed_work(
            grid, shapes, around.pushes + around.shearing
        )
        forces = forces - section_work(grid, shapes, model.law.initial[:, None] + around.initial)
        found = _InFloor(respond(model, balance, forces), self, around).result()
        return replace(found, beam=one_beam(self.case.floor, index), unknowns=None)

    def _neighbours(self, moves: Array, on_edges: Array, shearing: Array) -> Neighbours:
        model, bay = self.model, self.bay
        values, slopes = (own.reshape(-1, len(moves)) @ moves for own in (self.values, self.slopes))
        lag = (slopes @ bay.lag).reshape(self.x.shape)
        initial, poisson = lag[..., None] * self.slab_law[:, None, AXIAL], {}
        for term in self.crosswise:
            ply, x = term.ply, self.x.ravel()
            across = term.value(x, values, slopes, self.case.free_strain(ply.part))[:, 0]
            force = (bay.spacing * term.nu(x) * across).reshape(self.x.shape)
            motions = model.motions
            motion = motions.rotation(ply) if term.bends else motions.fibre(ply, ply.shape.z)
            initial = initial + force[..., None] * motion
            poisson[ply.part, ply.layer, term.bends] = through_points(model, force)
        pushes = on_edges[..., : len(self.to_slab)] @ self.to_slab
        return Neighbours(pushes, shearing, initial, through_points(model, lag), poisson)


class _InFloor(Recovery):
    """The slab's rates leave out what enters at its edges, so that they give its shear stresses."""

    def __init__(self, solution: Solution, beams: Beams, around: Neighbours) -> None:
        self.beams, self.around = beams, around
        super().__init__(solution)

    def part(self, ply: Ply, joints: list[ConnectionResult], bonded: Bonded) -> PartResult:
        found = super().part(ply, joints, bonded)
        if ply.part >= len(self.beams.slab.parts):
            return found
        motions, around, x = self.model.motions, self.around, self.grid.middle
        own = ply.section(x).times(ply.modulus(x))
        force, moment = (around.poisson[ply.part, ply.layer, bends] for bends in (False, True))
        stretching, bending = (
            times(own.area, motions.fibre(ply, own.z)),
            times(-own.inertia, motions.rotation(ply)),
        )
        return replace(
            found,
            axial_force=found.axial_force + around.lag * own.area + force,
            moment=found.moment - moment + force * (own.z - ply.shape.z),
            axial_rate=found.axial_rate + self._curve(self._more[1], stretching),
            moment_rate=found.moment_rate + self._curve(self._more[1], bending),
        )

    def reinforcement(self, ply: Ply) -> ReinforcementResult:
        found = super().reinforcement(ply)
        if ply.part >= len(self.beams.slab.parts):
            return found
        modulus = ply.modulus(self.grid.middle)
        stretching = times(modulus * ply.shape.area, self.model.motions.fibre(ply, ply.shape.z))
        flow = found.bond_flow + self._curve(self._more[1], stretching) * (not found.slips)
        return replace(found, stress=found.stress + self.around.lag * modulus, bond_flow=flow)

    def rate(self, motion: Array, factor: Varying = 1.0) -> Curve:
        return super().rate(motion, factor) + self._curve(self._more[0], motion) * factor

    def _curve(self, rates: Array, motion: Array) -> Curve:
        return through_points(self.model, (rates * motion[..., None, :]).sum(axis=-1))

    @cached_property
    def _more(self) -> tuple[Array, Array]:
        """What the neighbours add to the fields' second derivatives; and more again in the slab."""
        model, around, (law, cracked) = self.model, self.around, self.tangent()
        if cracked:  # the parts share one curvature, as in `Recovery`
            kept = ~model.motions.turns | model.motions.layer_turns
            rates = -_solved(law * np.outer(kept, kept), around.shearing * kept)
            return rates, 0 * rates
        growth = np.stack(
            [_slope(model, own) for own in np.moveaxis(around.initial, -1, 0)], axis=-1
        )
        passed = -_solved(law, around.pushes + growth)
        # Only a rigid joint hands any of that to the joist. The slab feels the joint's flow.
        slab, from_slab = self.beams.slab_law, np.linalg.pinv(self.beams.to_slab)
        flow = passed @ (law - slab) @ from_slab
        net = -_solved(from_slab.T @ slab @ from_slab, flow) - passed @ self.beams.to_slab.T
        return passed - _solved(law, around.shearing), net @ from_slab.T


def _slope(model: Model, values: Array) -> Array:
    return at_points(model, through_points(model, values).derivative())


def _solved(law: Array, forces: Array) -> Array:
    """A field without stiffness has no force either."""
    absent = np.einsum("...ii->...i", law) == 0
    matrix = law + absent[..., None] * np.eye(law.shape[-1])
    return np.linalg.solve(matrix, forces.swapaxes(-1, -2)).swapaxes(-1, -2)
