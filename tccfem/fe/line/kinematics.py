"""Which unknowns a cross-section has, and how each part moves with them.

The fields are the axial displacement of the lowest part's underside; the rotation of that part,
or of its lowest lengthwise layer; with shear deformation, each other part's or layer's rotation
less that one; and each slip that is free to happen.
A "motion" is a row of factors on the fields, with shape (..., 1, fields).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Array, Mask, Varying
from tccfem.fe.line.blocks import back, front
from tccfem.layout.layout import layout_of
from tccfem.layout.section import Ply

AXIAL, ROTATION = 0, 1
Plane = tuple[int, int | None]  # a part, and any layer of it


def times(factor: Varying, motion: Array) -> Array:
    """A number, a column or a value for each element, times a motion."""
    factor = np.asarray(factor)
    if factor.shape[-1:] in ((), (1,)):
        return np.asarray(factor[..., None] * motion)
    # See `blocks` for why the fields come first in memory.
    motion = motion.reshape((1,) * (factor.ndim + 1 - motion.ndim) + motion.shape)
    return back(np.multiply(front(motion, 1), factor, order="C"), 1)


@dataclass(frozen=True)
class Kinematics:
    unit: Array  # the motion of each field alone
    planes: dict[Plane, Array]  # the rotation of each, from the top
    origins: dict[Plane, Array]  # its axial displacement, if it reached its part's underside
    rotations: list[Array]  # of each part; with layers, the mean of the lengthwise ones
    joint_fields: dict[int, int]  # connection -> the field of its slip
    glue_fields: dict[str, int]  # reinforcement -> the field of its slip

    @property
    def count(self) -> int:
        return len(self.unit)

    @property
    def turns(self) -> Mask:
        """Which fields are rotations, so that their forces are moments."""
        return self._used(list(self.planes.values()))

    @property
    def layer_turns(self) -> Mask:
        """Which of them turn the whole section, or a layer."""
        own = [motion for (_, layer), motion in self.planes.items() if layer is not None]
        return self._used([self.unit[ROTATION], *own])

    def rotation(self, ply: Ply) -> Array:
        return self.planes[ply.part, ply.layer]

    def fibre(self, ply: Ply, z: Varying) -> Array:
        """A ply's axial displacement at a height z above its part's underside."""
        slip = self.unit[self.glue_fields[ply.name]] if ply.name in self.glue_fields else 0.0
        return np.asarray(self.origins[ply.part, ply.layer] + slip + times(z, self.rotation(ply)))

    @staticmethod
    def _used(motions: Sequence[Array]) -> Mask:
        return np.asarray(np.any([np.ravel(motion) != 0 for motion in motions], axis=0))


def kinematics(beam: Beam, sheared: Sequence[Ply], *, glue: bool = True) -> Kinematics:
    """`sheared` are the parts and layers that deform in shear."""
    layout = layout_of(beam)
    turning = [ply for ply in sheared if ply is not layout.parts[-1].lengthwise[-1]]
    first_slip = 2 + len(turning)
    flexible = [index for index, joint in enumerate(beam.connections) if not joint.rigid]
    glued = [placed.item.name for placed in beam.placements if glue and placed.slips]
    joint_fields = {index: first_slip + n for n, index in enumerate(flexible)}
    glue_fields = {name: first_slip + len(flexible) + n for n, name in enumerate(glued)}
    unit = np.eye(first_slip + len(flexible) + len(glued))[:, None]

    own = dict.fromkeys(layout.planes, unit[ROTATION])
    own |= {ply: unit[ROTATION] + unit[2 + n] for n, ply in enumerate(turning)}
    origins = {layout.planes[-1]: unit[AXIAL]}
    for below, above in zip(layout.planes[:0:-1], layout.planes[-2::-1], strict=True):
        face = origins[below] + times(below.faces[1], own[below])
        if (joint := above.part) == below.part:
            origins[above] = face - times(above.faces[0], own[above])
            continue
        face = face + times(beam.connections[joint].gap / 2, own[below] + own[above])
        origins[above] = face - unit[joint_fields[joint]] if joint in joint_fields else face
    return Kinematics(
        unit,
        {(ply.part, ply.layer): motion for ply, motion in own.items()},
        {(ply.part, ply.layer): motion for ply, motion in origins.items()},
        [np.mean([own[ply] for ply in part.lengthwise], axis=0) for part in layout.parts],
        joint_fields,
        glue_fields,
    )
