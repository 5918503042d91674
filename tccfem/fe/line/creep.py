"""Creep and shrinkage in steps of time, under loads that stay as they are.

Each step solves for changes only, so the beam may start from any stresses that are in balance,
such as those of several construction stages.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tccfem.beam.values import Array
from tccfem.fe.line import system
from tccfem.fe.line.elements import distributed_work, field_slopes, field_values, section_work
from tccfem.fe.line.kelvin import Creeping, CreepLaw
from tccfem.fe.line.model import Model
from tccfem.fe.line.points import Straining, sampled, through_points
from tccfem.fe.line.recovery import elastic_joint, on_supports
from tccfem.fe.line.sections import Shear, shear_law
from tccfem.result import Curve, Result
from tccfem.result.result import peaks_of
from tccfem.result.superposition import on_grid

_NO_CREEP = CreepLaw(np.zeros(0), np.ones(0))


class CreepingBeam:
    """It starts without stress at `time`. The laws are by part and by connection."""

    def __init__(
        self, model: Model, parts: Sequence[CreepLaw], joints: Sequence[CreepLaw], time: float = 0.0
    ) -> None:
        self._model, self.time = model, time
        points = (len(model.grid.size), len(model.structure.shapes.points))
        planes, bonded = model.layout.planes, model.layout.reinforcement
        self._sections = [Straining(model, ply) for ply in (*planes, *bonded)]
        laws = [*(parts[ply.part] for ply in planes), *(_NO_CREEP for _ in bonded)]
        self._bending = [Creeping(law, (*points, 2)) for law in laws]
        sheared = model.structure.shear.flexibility
        self._shearing = [Creeping(law, points) for law in laws[: len(planes)]] if sheared else []
        self._slipping = {i: Creeping(joints[i], points) for i in model.motions.joint_fields}
        self._deflection = model.grid.constant(0.0)
        # What the steps have added to the amplitudes, the rigid turn and the reactions.
        self._gained = self._turned = self._reacted = np.zeros(())

    def load(self, elastic: Result) -> None:
        """Put loads on now, by their elastic result."""
        model, time = self._model, self.time
        for section, member in zip(self._sections, self._bending, strict=True):
            member.add(section.strains_of(elastic), time)
        for ply, member in zip(model.layout.planes, self._shearing, strict=False):
            for stage in (stage for stage in elastic.terms if ply.name in stage.parts):
                own = stage.parts[ply.name].planes[ply.layer or 0]
                angle = stage.deflection.derivative() - own.rotation
                member.add(sampled(model, angle), time)
        for index, member in self._slipping.items():
            member.add(sampled(model, elastic.connections[index].slip), time)
        self._deflection += on_grid(elastic.deflection, model.grid)

    def step(self, end: float, free_strains: Sequence[float]) -> None:
        """Go on to the time `end`, by which each part's free strain has grown by so much."""
        model = self._model
        grid, shapes, motions = model.grid, model.structure.shapes, model.motions
        for member in (*self._bending, *self._shearing, *self._slipping.values()):
            member.begin(self.time, end)

        # What would hold this step's creep and shrinkage back pushes the beam instead.
        stiffness, pushing = model.law.stiffness, np.zeros(())
        frees = [np.array([free_strains[ply.part], 0.0]) for ply in model.layout.planes]
        frees += [np.zeros(2) for _ in model.layout.reinforcement]
        for section, member, free in zip(self._sections, self._bending, frees, strict=True):
            by_strain = section.stiffness.swapaxes(-1, -2) * section.motions
            stiffness = (
                stiffness + (member.share - 1) * section.motions.swapaxes(-1, -2) @ by_strain
            )
            pushing = pushing + member.share * (member.pending + free) @ by_strain
        shear, sheared, spread = self._shear_step()
        bedding = model.law.bedding - model.structure.shear.bedding + shear.bedding
        springs, at_nodes = model.springs.copy(), np.zeros(model.springs.shape)
        for index, member in self._slipping.items():
            field = motions.joint_fields[index]
            springs[:, field] *= member.share
            at_nodes[:, field] = springs[:, field] * self._at_nodes(member.pending)
            bedding[:, field, field] *= member.share
            spread[..., field] += bedding[:, field, field, None] * member.pending
        forces = section_work(grid, shapes, pushing) + distributed_work(grid, shapes, spread)
        forces += system.on_elements(grid, at_nodes, len(shapes.points))

        redundant = model.statics.redundant_shears
        amplitudes, amounts = system.solve(
            replace(model.structure, shear=shear),
            system.Tangent(stiffness[:, None], bedding[:, None], springs),
            forces,
            redundant @ (sheared @ shapes.weights * grid.size),
        )

        values, slopes = field_values(shapes, amplitudes), field_slopes(grid, shapes, amplitudes)
        slope = values @ np.ravel(shear.rotation) + sheared
        slope += (amounts @ redundant)[:, None] * shear.flexibility
        for section, member, free in zip(self._sections, self._bending, frees, strict=True):
            member.commit(section.strains(slopes, 0.0) - free)
        for member, rotation in zip(self._shearing, motions.planes.values(), strict=False):
            member.commit(slope - values @ np.ravel(rotation))
        for index, member in self._slipping.items():
            member.commit(values[..., motions.joint_fields[index]])
        reactions = amounts @ model.statics.redundant_reactions
        sunk = model.layout.supports.sunk(reactions, settled=0.0)
        deflection, turn = on_supports(model, through_points(model, slope), sunk)
        self._deflection += deflection
        self._gained, self._turned = self._gained + amplitudes, self._turned + turn
        self._reacted = self._reacted + reactions
        self.time = end

    def peaks(self) -> dict[str, float]:
        """The quantities of `Result.peaks`, but for the shear flow of rigid joints."""
        model, joints = self._model, {}
        stresses: dict[str, list[Curve]] = defaultdict(list)
        rolling: dict[str, list[Curve]] = defaultdict(list)
        for index, member in self._slipping.items():
            slip = through_points(model, member.stress)
            joints[index] = elastic_joint(model, index, slip, self._at_nodes(member.stress))
        for section, member in zip(self._sections, self._bending, strict=True):
            edges = section.edge_stresses(member.stress)
            if not section.ply.across:
                stresses[section.ply.name] += [through_points(model, edge) for edge in edges]
        for ply, member in zip(model.layout.planes, self._shearing, strict=False):
            if ply.across:
                rolling[ply.name] += [through_points(model, member.stress) * ply.material.elastic.G]
        peaks = peaks_of(self._deflection, joints, stresses, rolling)
        return {key: peak.value for key, peak in peaks.items()}

    def _shear_step(self) -> tuple[Shear, Array, Array]:
        """The step's shear law, the slope that creep in shear adds, and its forces on the fields."""
        model = self._model
        spread = np.zeros((*self._bending[0].stress.shape[:-1], model.motions.count))
        if not self._shearing:
            return model.structure.shear, spread[..., 0].copy(), spread
        pairs = zip(model.layout.planes, self._shearing, strict=True)
        stiffness = [ply.shear_stiffness * member.share for ply, member in pairs]
        law = shear_law(model.motions, stiffness)
        pending = np.stack([member.pending for member in self._shearing], -1)
        sheared = pending @ stiffness * law.flexibility
        rotations = np.concatenate(list(model.motions.planes.values()))
        spread += (sheared[..., None] - pending) * stiffness @ rotations
        return law, sheared, spread

    def _at_nodes(self, at_gauss: Array) -> Array:
        left, right = through_points(self._model, at_gauss).ends()
        return np.append(left[0], right)
