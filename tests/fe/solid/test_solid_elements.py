"""The patch test and the rate of convergence, on distorted meshes of an orthotropic material."""

from dataclasses import replace

import numpy as np
import pytest

from tccfem import Beam, Material
from tccfem.fe.solid import shapes
from tccfem.fe.solid.direct import solve_prism
from tccfem.fe.solid.elasticity import Elasticity
from tccfem.fe.solid.layers import plane_section
from tccfem.fe.solid.prism import Prism, inner_forces, on_end_planes
from tccfem.fe.solid.section import Member, Section
from tests.beams import part

WOOD = Material(
    kind="timber",
    E=11500,
    E2=897,
    E3=494,
    G=736,
    G13=701,
    G23=340,
    nu12=0.372,
    nu13=0.467,
    nu23=0.435,
)
BLOCK = Beam(length=300, parts=[part("block", WOOD, 100, 100)])
# Hooke's law written out, in the order xx, yy, zz, yz, xz, xy, with z vertical.
COMPLIANCE = np.diag([1 / 11500, 1 / 494, 1 / 897, 1 / 340, 1 / 736, 1 / 701])
COMPLIANCE[[0, 1], [1, 0]], COMPLIANCE[[0, 2], [2, 0]], COMPLIANCE[[1, 2], [2, 1]] = (
    -0.467 / 11500,
    -0.372 / 11500,
    -0.435 / 897,
)


def distorted_section(dimensions, divisions, bow=0.0):
    """A square whose inner nodes are pushed about. `bow` also curves the triangles' inner edges."""
    if dimensions == 2:
        return plane_section(BLOCK, divisions / 8)
    rng, steps = np.random.default_rng(1), np.linspace(0, 100, divisions + 1)
    points = np.stack(np.meshgrid(steps, steps, indexing="ij"), axis=-1).reshape(-1, 2)
    points += rng.uniform(-20, 20, points.shape) / divisions * ((points > 0) & (points < 100))
    first = (np.arange(divisions)[:, None] * (divisions + 1) + np.arange(divisions)).reshape(-1, 1)
    triangles = np.concatenate(
        [
            first + np.array(own)
            for own in ([0, divisions + 1, divisions + 2], [0, divisions + 2, 1])
        ]
    )
    edges, number = np.unique(
        np.sort(triangles[:, shapes.EDGES]).reshape(-1, 2), axis=0, return_inverse=True
    )
    middles = points[edges].mean(axis=1)
    middles += rng.uniform(-bow, bow, middles.shape) * ((middles > 0) & (middles < 100))
    cells, points = (
        np.c_[triangles, len(points) + number.reshape(-1, 3)],
        np.concatenate([points, middles]),
    )
    gauss, stretch = shapes.triangle_samples(
        points, *shapes.each_with(cells, shapes.TRIANGLE_POINTS)
    )
    member = Member(
        "block", "part", 0, WOOD, stretch * np.tile(shapes.TRIANGLE_WEIGHTS, len(cells))
    )
    follows = np.repeat(np.arange(len(points))[:, None], 3, axis=1)
    return Section(
        BLOCK,
        3,
        points,
        cells,
        gauss,
        [member],
        [],
        [],
        None,
        follows,
        np.ones_like(follows),
        {},
        False,
    )


def prism_of(section, sizes):
    count, energy = len(section.axes), Elasticity(section).energy(np.zeros(0, bool), {})
    held, forces = np.zeros((len(sizes) + 1, count), bool), np.zeros((len(sizes), 3, count))
    return Prism(
        sizes, np.zeros(len(sizes), int), [energy], int(np.sum(section.axes == 0)), held, forces, []
    )


def at_nodes(section, sizes, field):
    """A displacement field as unknowns: shape (element, plane, unknown)."""
    x = (np.cumsum(sizes) - sizes)[:, None, None] + sizes[:, None, None] * np.array(
        [[0], [0.5], [1]]
    )
    values = np.stack(np.broadcast_arrays(*field(x, *section.points.T)), axis=-1)
    return (values.reshape(-1, values[0, 0].size) @ section.spread).reshape(len(sizes), 3, -1)


@pytest.mark.parametrize("dimensions", [2, 3])
def test_patch(dimensions):
    """Tractions of a constant stress on the faces, and nothing inside, give its linear field."""
    section, sizes = distorted_section(dimensions, 3, bow=2.0), np.array([130.0, 7, 63, 100])
    stress = np.array([5.0, 0.7, -0.9, 0.3, 1.1, -0.6]) * (
        1 if dimensions == 3 else np.array([1, 0, 1, 0, 1, 0])
    )
    xx, yy, zz, yz, xz, xy = COMPLIANCE @ stress
    exact = at_nodes(
        section,
        sizes,
        lambda x, y, z: (xx * x + xy * y + xz * z, yy * y + yz * z + 0 * x, zz * z + 0 * x),
    )
    prism = prism_of(section, sizes)
    forces = inner_forces(prism, exact)
    y, z = section.points.T
    inside = (
        section.spread.T
        @ np.repeat((z > 0) & (z < 100) & ((y > 0) & (y < 100) | (dimensions == 2)), 3)
        > 0
    )
    assert (
        abs(forces[:, 1, inside]).max() < 1e-7
        and abs(on_end_planes(forces)[1:-1, inside]).max() < 1e-7
    )
    on_end = [forces[-1, 2, section.axes == axis].sum() for axis in range(3)]
    assert on_end == pytest.approx(stress[[0, 5, 4]] * 1e4, abs=1e-6)

    # Hold the left face where the field has it, and solve for the rest.
    prism.held[0] = True
    moved = np.zeros_like(exact)
    moved[0, 0] = exact[0, 0]
    found, _ = solve_prism(replace(prism, forces=forces - inner_forces(prism, moved)))
    assert found + moved == pytest.approx(exact, abs=1e-9)


@pytest.mark.parametrize("dimensions", [2, 3])
def test_displacements_converge_at_third_order(dimensions):
    """A smooth field that is zero at the left end, under the loads that make it the exact solution."""
    a, b, c, side = np.pi / 300, 1 / 70, 1 / 50, dimensions == 3

    def field(x, y, z):
        return (
            np.sin(a * x) * np.cos(b * y) * np.sin(c * z),
            side * np.sin(a * x) * np.sin(b * y + c * z),
            np.sin(a * x) * np.cos(b * y - c * z),
        )

    def strains(x, y, z):
        h = 1e-20j  # a complex step differentiates exactly
        (ux, vx, wx), (uy, vy, wy), (uz, vz, wz) = (
            np.imag(field(*p)) * 1e20 for p in ((x + h, y, z), (x, y + h, z), (x, y, z + h))
        )
        return np.stack([ux, vy, wz, vz + wy, uz + wx, uy + vx], axis=-1)

    kept = np.ix_(*[range(6) if side else [0, 2, 4]] * 2)
    moduli = np.zeros((6, 6))
    moduli[kept] = np.linalg.inv(COMPLIANCE[kept])

    def error(divisions):
        section = distorted_section(dimensions, divisions)
        sizes = np.diff(300 * np.linspace(0, 1, 2 * divisions + 1) ** 1.2)
        prism, elasticity, areas = (
            prism_of(section, sizes),
            Elasticity(section),
            section.members[0].areas,
        )
        y, z = section.gauss.of(section.points.T)
        points, weights = np.polynomial.legendre.leggauss(4)
        for element, size in enumerate(sizes):
            for values, slopes, point, weight in zip(
                *shapes.line(points), points, weights, strict=True
            ):
                x = sizes[:element].sum() + (1 + point) * size / 2
                work = elasticity.measure(areas[:, None] * strains(x, y, z) @ moduli)
                prism.forces[element] += weight * (
                    np.outer(values * size / 2, work.direct) + np.outer(slopes, work.sloping)
                )
        prism.held[0] = True
        moves = solve_prism(prism)[0]
        values = shapes.line(np.array([0.3]))[0][0]
        found = section.gauss.of((section.spread @ (values @ moves).T).reshape(-1, 3, len(sizes)).T)
        x = (np.cumsum(sizes) - 0.35 * sizes)[:, None]
        wrong = found - np.stack(field(x, y, z), axis=1)
        return np.sqrt(np.einsum("eap,p,e->", wrong**2, areas, sizes))

    coarse, fine = (4, 8) if side else (8, 16)
    # 0.4 leaves room for the distortion, which differs between the meshes, but catches a lost order.
    assert np.log2(error(coarse) / error(fine)) == pytest.approx(3, abs=0.4)
