"""A creeping beam at one time as a result, for pictures."""

from dataclasses import dataclass, replace

import numpy as np

from tccfem.beam.values import Array
from tccfem.fe.line.creep import CreepingBeam
from tccfem.fe.line.elements import field_slopes, field_values
from tccfem.fe.line.points import through_points
from tccfem.fe.line.recovery import elastic_joint
from tccfem.result import ConnectionResult, Curve, PartResult, ReinforcementResult, Result
from tccfem.result.layered import part_of
from tccfem.result.superposition import on_grid


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CreptResult(Result):
    """The steps do not follow shear and bond stresses, which are NaN here.

    `crept` is the strain at the beam's underside that is neither elastic nor a listed load's.
    """

    crept: Curve


class WatchedBeam(CreepingBeam):
    def result(self, first: Result) -> CreptResult:
        """`first` is the elastic result that it was loaded by."""
        model, grid, shapes = self._model, self._model.grid, self._model.structure.shapes
        values, unknown = field_values(shapes, self._gained), grid.constant(np.nan)

        def grown(curve: Curve, gain: Array) -> Curve:
            return on_grid(curve, grid) + through_points(model, gain)

        joints: list[ConnectionResult] = []
        for index, was in enumerate(first.connections):
            if (member := self._slipping.get(index)) is None:
                joints.append(replace(was, shear_flow=unknown))
                continue
            elastic = through_points(model, member.stress)
            now = elastic_joint(model, index, elastic, self._at_nodes(member.stress))
            slip = grown(was.slip, values[..., model.motions.joint_fields[index]])
            joints.append(replace(now, slip=slip, slip_max=abs(slip.peak().value)))

        bonded: dict[str, ReinforcementResult] = {}
        planes: dict[str, list[PartResult]] = {}
        for section, member in zip(self._sections, self._bending, strict=True):
            ply = section.ply
            if ply.placed:
                stress, rise = np.moveaxis(member.stress * section.present[:, None, None], -1, 0)
                curves = (through_points(model, own * section.modulus) for own in (stress, -rise))
                bonded[ply.name] = ReinforcementResult(
                    ply.placed, next(curves), next(curves), unknown
                )
                continue
            force, moment = np.moveaxis(member.stress * section.stiffness * [1, -1], -1, 0)
            turned = values @ np.ravel(model.motions.rotation(ply)) + self._turned
            rotation = grown(first.parts[ply.name].planes[ply.layer or 0].rotation, turned)
            forces = through_points(model, force), through_points(model, moment), rotation
            known = *forces, unknown, unknown, joints, bonded
            plane = PartResult(model.beam, ply.part, *known, layer=ply.layer)
            planes.setdefault(ply.name, []).append(plane)

        last = len(model.layout.planes) - 1
        lowest, gained = self._sections[last], field_slopes(grid, shapes, self._gained)
        strains = (
            lowest.strains_of(first) + lowest.strains(gained, 0.0) - self._bending[last].stress
        )
        parts = {name: part_of(own) for name, own in planes.items()}
        return CreptResult(
            "fe1d",
            first.beam,
            first.reactions + self._reacted,
            self._deflection,
            parts,
            joints,
            bonded,
            stages=first.stages,
            props=first.props,
            crept=through_points(model, lowest.at_edges(strains)[..., 0]),
        )
