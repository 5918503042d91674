"""What the parts under the slab do in a floor that they do not do in one beam."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.shapes.outline import Outline
from tccfem.beam.shapes.shapes import Box, Circle
from tccfem.beam.values import Array
from tccfem.fe.floor.axis import Axis
from tccfem.layout.section import Ply

_LEVELS = (np.arange(24) + 0.5) / 24


class Joist(NamedTuple):
    """All of those parts together, as a section that keeps its shape. Depths are below the slab."""

    seat: float  # the width of its top
    bedding: float  # force per length, over how much more the slab deflects than the joist
    torsion: float  # GJ
    sideways: float  # EI about the vertical
    sideways_shear: float  # GA
    depth: float  # of its shear centre
    grip: Array  # against the strain across the slab's underside, and the curvature across


def joist_of(beam: Beam, parts: Sequence[Ply]) -> Joist:
    above, top = beam.undersides[parts[0].part - 1], parts[0]
    planes = [plane for part in parts for plane in part.planes]
    bending = np.array([ply.material.elastic.E * sideways_inertia(ply) for ply in planes])
    depths = [above - beam.undersides[ply.part] - ply.shape.z for ply in planes]
    seat = max(_widths(top, np.array([0.99]))[0], beam.parts[top.part].shape.width / 20)
    lever = np.array([[1.0, -beam.connections[top.part - 1].gap], [0.0, 1.0]])
    return Joist(
        seat,
        _bedding(planes),
        sum(map(_torsion, parts)),
        bending.sum(),
        sum(5 / 6 * ply.material.elastic.G13 * ply.shape.area for ply in planes),
        bending @ depths / bending.sum(),
        lever.T @ _grip(top.planes[0], seat) @ lever,
    )


def sideways_inertia(ply: Ply) -> float:
    if isinstance(ply.shape, Box):
        return ply.shape.area * ply.shape.width**2 / 12
    assert isinstance(ply.shape, Outline)
    total = 0.0
    for loop in ply.shape.loops:
        (y, z), (next_y, next_z) = np.transpose(loop), np.roll(loop, -1, axis=0).T
        total += (y * next_z - next_y * z) @ (y**2 + y * next_y + next_y**2) / 12
    return total


def _widths(ply: Ply, shares: Array) -> Array:
    assert not isinstance(ply.shape, Circle)
    low, high = ply.faces
    return np.broadcast_to(ply.shape.cut(low + shares * (high - low))[0], shares.shape)


def _bedding(planes: Sequence[Ply]) -> float:
    """The load squeezes it from above, and passes into its shear on the way down."""
    widths = np.concatenate([_widths(ply, _LEVELS[::-1]) for ply in planes])
    each = (
        (p.shape.height / len(_LEVELS), p.material.elastic.E2, p.material.elastic.G) for p in planes
    )
    height, across, shear = np.repeat(list(each), len(_LEVELS), axis=0).T
    taken = shear * widths * height
    left = 1 - (np.cumsum(taken) - taken / 2) / taken.sum()
    return float(1 / np.sum(left**2 * height / (across * widths)))


def _torsion(part: Ply) -> float:
    """Stretching its width by the root of the two shear moduli makes it isotropic."""
    shape = part.shape
    assert not isinstance(shape, Circle)
    flat = part.material.elastic.G13
    upright = shape.height / sum(p.shape.height / p.material.elastic.G for p in part.planes)
    stretch = np.sqrt(upright / flat)
    if isinstance(shape, Outline):  # Saint-Venant's estimate
        polar = stretch * shape.inertia + stretch**3 * sideways_inertia(part)
        constant = (stretch * shape.area) ** 4 / (4 * np.pi**2 * polar)
    else:
        thin, wide = sorted((stretch * shape.width, shape.height))
        constant = wide * thin**3 * (1 / 3 - 0.21 * thin / wide * (1 - (thin / wide) ** 4 / 12))
    return float(flat / stretch * constant)


def _grip(ply: Ply, width: float) -> Array:
    """By Ritz's method: at a depth d it moves by y f(d) sideways, and by y² g(d) / 2 down."""
    own, height = ply.material.elastic, ply.shape.height
    depth = Axis(np.array([0, min(width, height) / 4, min(width, height / 2), height]), [3] * 3)
    places, weights = depth.quadrature(0, height)
    values, slopes = depth.values(places), depth.values(places, 1)
    strains = (
        (own.E3 * width, np.hstack([values, 0 * values])),
        (own.G23 * width**3 / 12, np.hstack([slopes, values])),
        (own.E2 * width**5 / 720, np.hstack([0 * values, slopes])),
    )
    matrix = np.sum([stiffness * (rows.T * weights @ rows) for stiffness, rows in strains], axis=0)
    top = np.arange(2 * depth.count) % depth.count == 0
    coupling = matrix[~top][:, top]
    inner = np.linalg.solve(matrix[~top][:, ~top], coupling)
    return np.asarray(matrix[top][:, top] - coupling.T @ inner)
