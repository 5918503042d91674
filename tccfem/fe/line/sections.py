"""The elastic law of the cross-section, in terms of the fields."""

from dataclasses import dataclass, replace

import numpy as np

from tccfem.beam.values import Array, Mask, Value, Varying
from tccfem.fe.line.kinematics import ROTATION, Kinematics, times
from tccfem.layout.layout import Layout
from tccfem.layout.section import Ply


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


def spring(stiffness: Varying, motion: Array) -> Array:
    return np.asarray(times(stiffness, motion)[..., None] * motion[..., None, :])


def shear_law(motions: Kinematics, parts: list[float]) -> Shear:
    """From the shear stiffness of each part or layer. Without any, none deforms in shear."""
    lowest, none = motions.unit[ROTATION], np.zeros((motions.count, motions.count))
    if not parts:
        return Shear(lowest, 0.0, none)
    total, pairs = sum(parts), list(zip(parts, motions.planes.values(), strict=True))
    mean = lowest + sum(times(stiffness / total, own - lowest) for stiffness, own in pairs)
    bedding = sum((spring(stiffness, own - mean) for stiffness, own in pairs), none)
    return Shear(mean, 1 / total, bedding)


def rolling_law(motions: Kinematics, crossing: list[Ply]) -> Shear:
    """Only these cross layers deform in shear, as in the gamma method."""
    rigid = shear_law(motions, [])
    each = (spring(ply.shear_stiffness, motions.rotation(ply) - rigid.rotation) for ply in crossing)
    return replace(rigid, bedding=sum(each, rigid.bedding))


def elastic_law(layout: Layout, motions: Kinematics, bedding: Array, x: Varying) -> Law:
    """The law at positions x. `bedding` is that of shear and of the smeared joints."""
    shape, count = np.shape(x), motions.count
    if layout.prismatic:
        x = layout.supports.length / 2  # one section stands for all
    stiffness: Array = np.zeros((count, count))
    initial: Array = np.zeros(count)
    for ply in (*layout.planes, *layout.reinforcement):
        own = ply.section(x).times(ply.modulus(x))
        centroid = motions.fibre(ply, own.z)
        stiffness = stiffness + spring(own.area, centroid)
        stiffness = stiffness + spring(own.inertia, motions.rotation(ply))
        if np.any(ply.free_strain):
            initial = initial - times(own.area * ply.free_strain, centroid)
        if ply.loss:
            stiffness = stiffness + crack_tie(ply, motions, ply.loss.at(ply.loss.opened, x))
        if ply.placed and (field := motions.glue_fields.get(ply.name)):
            glue = ply.placed.glue_stiffness * ply.placed.present(x)
            bedding = bedding + spring(glue, motions.unit[field])
    return Law(
        np.broadcast_to(stiffness, (*shape, count, count)),
        np.broadcast_to(bedding, (*shape, count, count)),
        np.broadcast_to(initial, (*shape, count)),
    )


def crack_tie(ply: Ply, motions: Kinematics, opened: Mask) -> Array:
    """A cracked part stays elastic against bending differently from its neighbour.

    Otherwise, with shear deformation, a connector's force on its very edge would open a hinge
    as short as the mesh allows. In a real slab the connector spreads that force.
    """
    index, rotations = ply.part, motions.rotations
    neighbour = index + 1 if index + 1 < len(rotations) else max(index - 1, 0)
    stiffness = ply.material.elastic.E * ply.shape.inertia * opened
    return spring(stiffness, rotations[index] - rotations[neighbour])
