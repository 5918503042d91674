"""The elastic law of the cross-section, in terms of the fields."""

import math
from dataclasses import dataclass, replace

import numpy as np

from tccfem.beam.values import Array, Truth, Value, Varying
from tccfem.fe.line.blocks import back
from tccfem.fe.line.kinematics import ROTATION, Kinematics, times
from tccfem.layout.layout import Layout
from tccfem.layout.section import Ply

# A factor along the beam, and the entries that it multiplies, of shape (..., 1, entry).
Term = tuple[Varying, Array]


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
    stiffness, beddings, initial = list[Term](), list[Term](), list[Term]()
    for ply in (*layout.planes, *layout.reinforcement):
        own = ply.section(x).times(ply.modulus(x))
        # The centroid's motion is the origin's plus z times the turn. Only z varies along the beam.
        origin, turn, first = motions.fibre(ply, 0.0), motions.rotation(ply), own.area * own.z
        stiffness += [(own.area, _outer(origin, origin))]
        stiffness += [(first, _outer(origin, turn) + _outer(turn, origin))]
        stiffness += [(own.inertia + first * own.z, _outer(turn, turn))]
        if np.any(ply.free_strain):
            initial += [(own.area, times(-ply.free_strain, origin))]
            initial += [(first, times(-ply.free_strain, turn))]
        if ply.loss:
            tie = crack_tie(ply, motions, np.True_)
            stiffness += [(1.0 * ply.loss.at(ply.loss.opened, x), _flat(tie))]
        if ply.placed and (field := motions.glue_fields.get(ply.name)):
            glue = ply.placed.glue_stiffness * ply.placed.present(x)
            beddings += [(glue, _outer(motions.unit[field], motions.unit[field]))]
    if beddings:
        bedding = _summed(
            [*beddings, (1.0, _flat(bedding + np.zeros((count, count))))], count, count
        )
    return Law(
        np.broadcast_to(_summed(stiffness, count, count), (*shape, count, count)),
        np.broadcast_to(bedding, (*shape, count, count)),
        np.broadcast_to(_summed(initial, count), (*shape, count)),
    )


def _flat(matrix: Array) -> Array:
    return matrix.reshape(*matrix.shape[:-2], -1)


def _outer(one: Array, other: Array) -> Array:
    return _flat(one[..., None] * other[..., None, :])


def _summed(terms: list[Term], *shape: int) -> Array:
    """Their sum, with that `shape` at each place. In memory the places come last."""
    varying = [term for term in terms if np.shape(term[0])[-1:] not in ((), (1,))]
    each = (times(*term) for term in terms if np.shape(term[0])[-1:] in ((), (1,)))
    found = sum(each, np.zeros((1, math.prod(shape))))
    if varying:
        factors, tables = zip((1.0, found), *varying, strict=True)
        along = np.stack(np.broadcast_arrays(*factors), axis=-2)
        table = np.stack(np.broadcast_arrays(*tables), axis=-1)[..., 0, :, :]
        batch = np.broadcast_shapes(along.shape[:-2], table.shape[:-2])
        found = back(np.empty((found.shape[-1], *batch, along.shape[-1])), 1)
        np.matmul(table, along, out=found.swapaxes(-1, -2))
    return found.reshape(*found.shape[:-1], *shape)


def crack_tie(ply: Ply, motions: Kinematics, opened: Truth) -> Array:
    """A cracked part stays elastic against bending differently from its neighbour.

    Otherwise, with shear deformation, a connector's force on its very edge would open a hinge
    as short as the mesh allows. In a real slab the connector spreads that force.
    """
    index, rotations = ply.part, motions.rotations
    neighbour = index + 1 if index + 1 < len(rotations) else max(index - 1, 0)
    stiffness = ply.material.elastic.E * ply.shape.inertia * opened
    return spring(stiffness, rotations[index] - rotations[neighbour])
