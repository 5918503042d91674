"""Which unknowns a cross-section has, and how each part moves with them.

The fields are the axial displacement of the lowest part's underside; its rotation; with shear
deformation, each other part's rotation less that one; and each slip that is free to happen.
A "motion" is a row of factors on the fields, with shape (..., 1, fields).
"""

from dataclasses import dataclass

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Array, Mask, Varying
from tccfem.layout.section import Ply

AXIAL, ROTATION = 0, 1


def times(factor: Varying, motion: Array) -> Array:
    """A number, a column or a value for each element, times a motion."""
    return np.asarray(np.asarray(factor)[..., None] * motion)


@dataclass(frozen=True)
class Kinematics:
    unit: Array  # the motion of each field alone
    rotations: list[Array]
    undersides: list[Array]  # each part's axial displacement there
    joint_fields: dict[int, int]  # connection -> the field of its slip
    glue_fields: dict[str, int]  # reinforcement -> the field of its slip

    @property
    def count(self) -> int:
        return len(self.unit)

    @property
    def turns(self) -> Mask:
        """Which fields are rotations, so that their forces are moments."""
        return np.asarray(np.any([np.ravel(motion) != 0 for motion in self.rotations], axis=0))

    def fibre(self, ply: Ply, z: Varying) -> Array:
        """A ply's axial displacement at a height z above its part's underside."""
        slip = self.unit[self.glue_fields[ply.name]] if ply.name in self.glue_fields else 0.0
        return np.asarray(self.undersides[ply.part] + slip + times(z, self.rotations[ply.part]))


def kinematics(beam: Beam, *, shear: bool, glue: bool = True) -> Kinematics:
    joints = len(beam.connections)
    first_slip = 2 + joints * shear
    flexible = [index for index, joint in enumerate(beam.connections) if not joint.rigid]
    glued = [item.name for item in beam.reinforcement if glue and item.glue]
    joint_fields = {index: first_slip + n for n, index in enumerate(flexible)}
    glue_fields = {name: first_slip + len(flexible) + n for n, name in enumerate(glued)}
    unit = np.eye(first_slip + len(flexible) + len(glued))[:, None]

    rotations = [unit[ROTATION] + (unit[2 + index] if shear else 0) for index in range(joints)]
    rotations.append(unit[ROTATION])
    undersides = [unit[AXIAL]]
    for index in reversed(range(joints)):
        below, above = rotations[index + 1], rotations[index]
        face = undersides[0] + times(beam.parts[index + 1].shape.height, below)
        face = face + times(beam.connections[index].gap / 2, below + above)
        undersides.insert(0, face - unit[joint_fields[index]] if index in joint_fields else face)
    return Kinematics(unit, rotations, undersides, joint_fields, glue_fields)
