"""The elastic law of the cross-section, in terms of the fields."""

from dataclasses import dataclass

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Array, Value
from tccfem.fe.line.kinematics import ROTATION, Kinematics, times
from tccfem.layout.section import net_section


@dataclass(frozen=True)
class Law:
    """Section forces are `stiffness` times the fields' slopes, plus `initial`.

    `bedding` times the fields themselves resists slip and unequal rotations.
    Shapes: (..., element, field, field), and (..., element, field) for `initial`. They are read-only.
    """

    stiffness: Array
    bedding: Array
    initial: Array


@dataclass(frozen=True)
class Shear:
    """The beam's slope is `rotation` of the fields plus the shear force times `flexibility`."""

    rotation: Array
    flexibility: Value
    bedding: Array


def spring(stiffness: Value, motion: Array) -> Array:
    return np.asarray(times(stiffness, motion)[..., None] * motion[..., None, :])


def shear_law(beam: Beam, motions: Kinematics, *, shear: bool) -> Shear:
    if not shear:
        return Shear(motions.rotations[-1], 0.0, np.zeros((motions.count, motions.count)))
    parts = [part.material.elastic.G * part.shape.shear_area for part in beam.parts]
    total, pairs = sum(parts), list(zip(parts, motions.rotations, strict=True))
    lowest = motions.rotations[-1]
    mean = lowest + sum(times(stiffness / total, own - lowest) for stiffness, own in pairs)
    bedding: Value = sum(spring(stiffness, own - mean) for stiffness, own in pairs)
    return Shear(mean, 1 / total, bedding)


def elastic_law(beam: Beam, motions: Kinematics, shear: Shear, smeared: list[int], x: Value) -> Law:
    """The law at positions x. `smeared` lists the connections that act all along the beam."""
    shape, count = x.shape, motions.count
    throughout = all(np.all((p.start <= 0) & (p.end >= beam.length)) for p in beam.placements)
    if throughout and not beam.losses:
        x = beam.length / 2  # one section stands for all
    stiffness: Value = 0.0
    bedding, initial = shear.bedding, np.zeros(count)
    for index, part in enumerate(beam.parts):
        own = net_section(beam, index, x).times(part.material.elastic.E)
        centroid = motions.fibre(index, own.z)
        stiffness = stiffness + spring(own.area, centroid)
        stiffness = stiffness + spring(own.inertia, motions.rotations[index])
        initial = initial - times(own.area * beam.free_strains[index], centroid)
        if loss := beam.loss_of(index):
            stiffness = stiffness + crack_tie(beam, motions, index, loss.at(loss.opened, x))
    for number, placed in enumerate(beam.placements):
        modulus = placed.modulus * placed.present(x)
        motion, rotation = motions.reinforcement(beam, number), motions.rotations[placed.part]
        stiffness = stiffness + spring(modulus * placed.shape.area, motion)
        stiffness = stiffness + spring(modulus * placed.shape.inertia, rotation)
        if (field := motions.glue_fields.get(number)) is not None:
            glue = placed.glue_stiffness * placed.present(x)
            bedding = bedding + spring(glue, motions.unit[field])
    for index in smeared:
        slip = motions.unit[motions.joint_fields[index]]
        bedding = bedding + spring(beam.smeared_stiffness(index), slip)
    return Law(
        np.broadcast_to(stiffness, (*shape, count, count)),
        np.broadcast_to(bedding, (*shape, count, count)),
        np.broadcast_to(initial, (*shape, count)),
    )


def crack_tie(beam: Beam, motions: Kinematics, index: int, opened: Array) -> Array:
    """A cracked part stays elastic against bending differently from its neighbour.

    Otherwise, with shear deformation, a connector's force on its very edge would open a hinge
    as short as the mesh allows. In a real slab the connector spreads that force.
    """
    part, rotations = beam.parts[index], motions.rotations
    neighbour = index + 1 if index + 1 < len(rotations) else max(index - 1, 0)
    stiffness = part.material.elastic.E * part.shape.inertia * opened
    return spring(stiffness, rotations[index] - rotations[neighbour])


def bending_together(motions: Kinematics, stiffness: Array, forces: Array) -> tuple[Array, Array]:
    """The balance of a slice whose parts share one curvature; the fields are on the last axes.

    Shear stresses in a cracked beam come from this. Each part's own rotation would put spikes
    in them wherever the cracked depth changes.
    """
    kept = ~motions.turns
    kept[ROTATION] = True
    return stiffness * np.outer(kept, kept), forces * kept


def invertible(matrix: Array) -> Array:
    """The matrix with a 1 on the diagonal for each field that is absent."""
    return np.asarray(matrix + np.eye(matrix.shape[-1]) * (matrix == 0))
