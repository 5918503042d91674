"""Whole floors by solids, beside plate theory, statics and the single beam."""

from dataclasses import replace

import numpy as np
import pytest

from tccfem import (
    Beam,
    Connection,
    Floor,
    InputError,
    LinearLoad,
    Part,
    PointLoad,
    StrainLoad,
    Support,
    UniformLoad,
    solve,
)
from tccfem.errors import NotApplicableError
from tccfem.fe.solid import bays, direct, fe3d_modes
from tccfem.fe.solid.tiling import WHOLE
from tests.whole_floors import CONCRETE, FIVE_JOISTS, TIMBER, five_joists

QUICK = {"smeared": True, "refine": 0.5}
FORCE = PointLoad(value=1e4, at=2000, y=300)
SLAB, JOIST = FIVE_JOISTS.parts


def joists(count, *loads, edges="free", **changes):
    return five_joists(*loads, floor=Floor(beams=count, edges=edges), **changes)


def test_a_load_over_one_of_five_joists_is_shared_as_a_fourier_series_has_it():
    # From the reference case floors/five-joists: elasticity by a Fourier series along the span.
    load = PointLoad(value=1e4, at=2500, y=0, bearing=200, bearing_width=200)
    beams = solve(five_joists(load), "fe3d", smeared=True).beams
    assert [own.deflection(2500) for own in beams] == pytest.approx(
        [0.868755, 1.335080, 1.691461, 1.335080, 0.868755], rel=2e-3
    )
    assert [own.parts["joist"].axial_force(2500) for own in beams] == pytest.approx(
        [6268.5, 10099.7, 13278.0, 10099.7, 6268.5], rel=3e-3
    )


def test_a_thin_slab_on_four_edges_is_navier_s_plate():
    # Timoshenko and Woinowsky-Krieger, Theory of Plates and Shells, section 29.
    a, b, h, nu, force, at, patch = 1900, 1800, 36, 0.2, 100, (900, 250), (300, 400)
    load = PointLoad(value=force, at=at[0], y=at[1], bearing=patch[0], bearing_width=patch[1])
    slab = Part(name="slab", material=CONCRETE, width=b / 6, height=h)
    floor = Floor(beams=6, edges="supported")
    result = solve(
        Beam(length=a, spacing=b / 6, floor=floor, parts=[slab], loads=[load]), "fe3d", refine=0.5
    )

    x, y = np.array([900.0, 1400]), np.array([-600.0, 0, 250, 700])
    m, n = np.arange(1, 200)[:, None] * np.pi / a, np.arange(1, 200) * np.pi / b
    along = np.sin(m * at[0]) * np.sinc(m * patch[0] / 2 / np.pi)
    across = np.sin(n * (at[1] + b / 2)) * np.sinc(n * patch[1] / 2 / np.pi)
    terms = 4 * force / (a * b) * along * across / (m**2 + n**2) ** 2

    def summed(terms):
        return np.sin(x[:, None] * m.T) @ terms @ np.sin(n[:, None] * (y + b / 2))

    deflection = summed(terms) * 12 * (1 - nu**2) / (31000 * h**3)
    # Our edges are free to twist, which softens a plate by a share of about h / b.
    assert result.surface(x, y) == pytest.approx(deflection, rel=h / b)
    moment = summed(terms * (n**2 + nu * m**2))
    assert result.slab_moment(x, y) == pytest.approx(moment, abs=h / b * moment.max())
    ends = sum(own.reactions.sum() for own in result.beams)
    assert ends + sum(result.edge_reactions) == pytest.approx(force)
    assert result.edge_reactions[1] > 1.5 * result.edge_reactions[0] > 0


def test_without_poisson_s_ratio_each_joist_under_an_even_load_is_the_single_beam():
    # Nothing then acts across the joists but the slab's own bending between them.
    parts = [replace(SLAB, material=replace(CONCRETE, nu=0.0)), JOIST]
    loads = UniformLoad(value=3, carried_by="joist"), LinearLoad(value=1, value_end=4, start=1000)
    shrinkage = StrainLoad(part="slab", value=-2e-4)
    floor = joists(
        3, *loads, shrinkage, parts=parts, connections=[Connection(stiffness=4e4, spacing=500)]
    )
    whole, alone = (solve(own, "fe3d", refine=0.5) for own in (floor, replace(floor, floor=None)))
    middle = whole.beams[1]
    for name in ("deflection", "connector_force", "tension:joist", "compression:slab"):
        assert middle.peaks[name].value == pytest.approx(alone.peaks[name].value, rel=0.01)
    assert middle.reactions == pytest.approx(alone.reactions, rel=0.03)


@pytest.mark.parametrize(
    "floor",
    [
        joists(
            3,
            FORCE,
            edges="supported",
            connections=[Connection(stiffness=6e4, spacing=900, gap=20)],
        ),
        joists(
            2,
            FORCE,
            supports=[Support(at=400, stiffness=4e3, settlement=2), Support(at=5000, type="clamp")],
            connections=[Connection(rigid=True)],
        ),
    ],
)
def test_the_two_halves_add_up_to_the_whole(floor, monkeypatch):
    halves = solve(floor, "fe3d", refine=0.5)
    monkeypatch.setattr(bays, "parities", lambda section: (WHOLE,))
    for one, other in zip(halves.beams, solve(floor, "fe3d", refine=0.5).beams, strict=True):
        assert one.reactions == pytest.approx(other.reactions, abs=0.01)
        assert one.connections[0].forces == pytest.approx(other.connections[0].forces, abs=0.01)
        assert one.deflection(2000) == pytest.approx(other.deflection(2000), rel=1e-6)


def test_the_beams_moments_add_up_to_that_of_statics():
    result = solve(joists(3, FORCE), "fe3d", **QUICK)
    assert sum(own.section_moment(3000) for own in result.beams) == pytest.approx(8e6, rel=1e-4)
    assert sum(own.reactions for own in result.beams) == pytest.approx([6000, 4000])


@pytest.mark.parametrize("solver", [direct.by_front, lambda prism: direct.by_waves(prism)[0]])
def test_each_beam_stands_on_its_own_spring(solver, monkeypatch):
    monkeypatch.setattr(direct, "planned", solver)
    supports = [Support(at=0), Support(at=5000, stiffness=2e3, settlement=3)]
    beams = solve(joists(2, FORCE, supports=supports), "fe3d", **QUICK).beams
    low, high = (own.reactions[1] for own in beams)
    assert low + high == pytest.approx(4000)
    assert high > 1.5 * low
    assert [own.deflection(5000) for own in beams] == pytest.approx([3 + low / 2e3, 3 + high / 2e3])


def test_one_supported_edge_takes_load_and_stays_level():
    result = solve(joists(2, FORCE, edges=("free", "supported")), "fe3d", **QUICK)
    free, held = result.surface(np.array([2000.0]), np.array([-700.0, 700.0]))[0]
    assert free > 0.1 and held == pytest.approx(0, abs=1e-9)
    assert result.edge_reactions[0] == 0 and result.edge_reactions[1] > 3000


def test_a_rigid_joint_passes_on_what_a_very_stiff_one_does():
    rigid, stiff = (
        solve(joists(3, FORCE, connections=[own]), "fe3d", refine=0.5).beams[1].connections[0]
        for own in (Connection(rigid=True), Connection(stiffness_per_length=1e6))
    )
    assert rigid.shear_flow(1000) == pytest.approx(stiff.shear_flow(1000), rel=0.01)


def test_the_frequencies_are_those_of_a_fourier_series():
    # From the reference case floors/five-joists.
    found = fe3d_modes(FIVE_JOISTS, 4, smeared=True).frequencies
    assert found == pytest.approx([11.973, 14.129, 26.239, 36.81], rel=1e-3)


def test_one_beam_with_few_connectors_vibrates_as_its_deflection_says():
    joint = Connection(stiffness=2e5, positions=[300, 1200, 3800, 4700], patch_length=100)
    floor = joists(1, UniformLoad(value=1), connections=[joint], added_mass=50)
    modes, mass = fe3d_modes(floor, 1, refine=0.5), (105 + 12.936 + 50) * 5
    # Rayleigh's quotient of the shape under an even load, with tonnes for the mass.
    x, y = np.arange(25.0, 5000, 50), np.arange(-340.0, 350, 20)
    shape = solve(floor, "fe3d", refine=0.5).surface(x, y)
    square = 5000 * shape.mean() / (mass / 1e3 * (shape**2).mean())
    assert modes.frequencies[0] == pytest.approx(square**0.5 / (2 * np.pi), rel=3e-3)
    assert modes.masses[0] == pytest.approx(mass * (modes.shapes[0](x, y) ** 2).mean(), rel=0.01)


def test_cross_layers_vibrate_too():
    panel = Part(name="panel", material=TIMBER, width=700, layers=[40, 40, 40])
    modes = fe3d_modes(joists(1, parts=[panel], connections=[]), 1, refine=0.5)
    assert modes.masses[0] == pytest.approx(420 * 0.7 * 0.12 * 5 / 2, rel=0.01)  # half, for a sine


def test_modes_of_two_spans_are_refused():
    floor = joists(2, supports=[Support(at=0), Support(at=2500), Support(at=5000)])
    with pytest.raises(NotApplicableError, match="one span"):
        fe3d_modes(floor, 1)


def test_a_floor_that_is_too_large_is_refused():
    floor = joists(30, FORCE, supports=[Support(at=0), Support(at=2500), Support(at=5000)])
    with pytest.raises(InputError, match="GB: take fewer beams"):
        solve(floor, "fe3d")


def test_the_plane_model_refuses_a_floor_by_name():
    with pytest.raises(InputError, match="fe2d handles one beam"):
        solve(joists(2, FORCE), "fe2d")
