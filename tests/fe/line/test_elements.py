"""Patch, rigid-body, locking and convergence tests, for each degree of element."""

from dataclasses import replace

import numpy as np
import pytest

from tccfem import Beam, PointLoad, SolveError, StrainLoad, Support, UniformLoad, solve
from tccfem.fe.line import condensation
from tccfem.fe.line.basis import basis
from tccfem.fe.line.elements import element_matrices
from tccfem.fe.line.model import EXACT_DEGREE, GRADED_DEGREE, lower
from tccfem.fe.line.solver import analyse
from tccfem.fe.line.statics import statics
from tccfem.result import Grid
from tests.beams import FLOOR, REFERENCE, floor, part, timber

DEGREES = [1, 2, EXACT_DEGREE, GRADED_DEGREE]


def on_mesh(beam, nodes, degree, shear):
    """A smeared analysis on a mesh of the test's choosing. The beam has one section and no clamp."""
    model, grid = lower(beam, shear=shear, smeared=True), Grid(np.asarray(nodes, dtype=float))
    balance, count = statics(model.layout, grid), len(grid.size)
    structure = replace(
        model.structure,
        grid=grid,
        shapes=basis(degree),
        redundant_shears=balance.redundant_shears,
        clamps=np.zeros(count + 1, bool),
    )
    law = type(model.law)(
        *(np.repeat(matrix[:1], count, axis=0) for matrix in vars(model.law).values())
    )
    springs = np.zeros((count + 1, model.motions.count))
    return replace(model, structure=structure, law=law, springs=springs, statics=balance)


@pytest.mark.parametrize("shear", [False, True])
@pytest.mark.parametrize("degree", DEGREES[1:])
def test_patch_of_uneven_elements_has_constant_strains(degree, shear):
    # A bimetal strip (Timoshenko 1925): a free strain bends a bonded pair to one curvature.
    beam = replace(floor(rigid=True), loads=[StrainLoad(part="slab", value=-4e-4)])
    slab, joist = 30500 * 900 * 60, 11000 * 180 * 240
    loose, series = (slab * 60**2 + joist * 240**2) / 12, slab * joist / (slab + joist)
    curvature = 4e-4 * series * 150 / (loose + series * 150**2)
    nodes = [0, 13, 1700, 1701, 4100, 6000]
    if shear:
        # Shear lets the parts warp near free ends; one part has no such effect to hide an error.
        beam = Beam(length=6000, parts=FLOOR.parts[:1], loads=beam.loads)
        curvature = 0.0
    result = analyse(on_mesh(beam, nodes, degree, shear))
    x = np.linspace(0, 6000, 41)
    assert result.deflection(x) == pytest.approx(curvature * x * (6000 - x) / 2, abs=1e-9)
    assert result.parts["slab"].axial_force(x) == pytest.approx(curvature * loose / 150, abs=1e-4)


@pytest.mark.parametrize("shear", [False, True])
@pytest.mark.parametrize("degree", DEGREES[1:])
def test_patch_under_constant_shear_force(degree, shear):
    beam = Beam(
        length=4000, parts=[part("b", timber(), 100, 200)], loads=[PointLoad(value=1e4, at=2000)]
    )
    result = analyse(on_mesh(beam, [0, 7, 1500, 2000, 3999, 4000], degree, shear))
    x = np.linspace(0, 2000, 21)
    bending = 1e4 * x * (3 * 4000**2 - 4 * x**2) / (48 * 11000 * 100 * 200**3 / 12)
    assert result.deflection(x) == pytest.approx(
        bending + shear * 5e3 * x / (690 * 2e4 / 1.2), rel=1e-10
    )


@pytest.mark.parametrize("shear", [False, True])
@pytest.mark.parametrize("degree", DEGREES)
def test_only_rigid_motions_take_no_energy(degree, shear):
    model = on_mesh(REFERENCE["floor-boards"], [0, 300, 6000], degree, shear)
    tangent, fields = model.tangent, model.motions.count
    matrix = element_matrices(model.grid, basis(degree), tangent.stiffness, tangent.bedding)[0]
    scale = 1 / np.sqrt(np.diag(matrix))
    energies = np.linalg.eigvalsh(matrix * scale * scale[:, None])
    assert np.sum(energies < 1e-12) == 2  # a shift along the span, and a turn
    for field in (0, 1):
        motion = np.zeros(len(matrix))
        motion[[field, fields + field]] = 1
        assert abs(scale * (matrix @ motion)).max() < 1e-12 / scale[field]


@pytest.mark.parametrize("shear", [False, True])
def test_an_overhang_that_only_turns_has_no_stress(shear):
    beam = replace(
        floor(stiffness=14970, positions=[100, 900, 2000, 3000, 3900], gap=24),
        supports=[Support(at=0), Support(at=4000)],
        loads=[UniformLoad(value=5, end=4000)],
        length=9000,
    )
    result = solve(beam, shear=shear)
    assert result.deflection(9000) < -10
    assert result.parts["joist"].stress_top(8000) == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize("degree", [2, 3, 4, GRADED_DEGREE])
def test_slip_converges_at_the_rate_of_the_degree(degree):
    beam, x = floor(stiffness_per_length=2000.0), np.linspace(0, 6000, 1001)
    exact = solve(beam, "exact").connections[0].slip(x)
    errors = [
        np.linalg.norm(
            analyse(on_mesh(beam, np.linspace(0, 6000, n + 1), degree, False))
            .connections[0]
            .slip(x)
            - exact
        )
        for n in (24, 48)
    ]
    # 0.3 leaves room for higher-order terms but catches a lost order.
    assert np.log2(errors[0] / errors[1]) == pytest.approx(degree + 1, abs=0.3)


def test_two_elements_lock_neither_in_shear_nor_in_slip():
    stiff = [replace(p, material=replace(p.material, nu=None, G=1e9)) for p in FLOOR.parts]
    beam = replace(floor(stiffness_per_length=1e9), parts=stiff)
    result = analyse(on_mesh(beam, [0, 3000, 6000], 3, True))
    assert result.deflection(3000) == pytest.approx(7.01034432, rel=1e-5)  # the rigid reference


@pytest.mark.parametrize("name", ["floor", "two-spans", "cantilever"])
@pytest.mark.parametrize("spoilt", [1.0001, np.nan])
def test_a_solution_out_of_balance_is_refused(name, spoilt, monkeypatch):
    solve_chain = condensation.solve_chain
    monkeypatch.setattr(condensation, "solve_chain", lambda *arrays: solve_chain(*arrays) * spoilt)
    with pytest.raises(SolveError):
        solve(REFERENCE[name])
