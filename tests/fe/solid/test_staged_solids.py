"""The solids tell as much of a beam that is built in stages, sags or has crept as of a plain one."""

from dataclasses import replace

import meshio
import numpy as np
import pytest

import tccfem
from tccfem import Beam, Connection, Material, Part, Reinforcement, UniformLoad, solve
from tccfem.fe.solid.body import body_of
from tccfem.fe.solid.section import XX, ZZ, Z

L, B, H, Q = 4000.0, 100.0, 240.0, 4.0
E, E_PLATE = 11500.0, 165000.0
TIMBER, CARBON = Material(grade="GL24h", E=E), Material(grade="CFRP", E=E_PLATE)
JOIST = Part(name="joist", material=TIMBER, width=B, height=H)
SIDE = Reinforcement(name="plate", part="joist", material=CARBON, width=4, height=60, y=52, z=30)
LOAD = UniformLoad(value=Q, action="permanent")
PLATED = Beam(length=L, parts=[JOIST], reinforcement=[SIDE], loads=[LOAD])
SLAB = Part(name="slab", material=Material(grade="C25/30"), width=2000, height=60)
WIDE = Beam(
    length=L, parts=[SLAB, JOIST], connections=[Connection(stiffness_per_length=500)], loads=[LOAD]
)
solids = pytest.mark.parametrize("model", ["fe2d", "fe3d"])


def after(early, beam):
    return replace(beam, loads=[replace(LOAD, value=early, carried_by="joist"), *beam.loads])


def bare_stress(load):
    return load * L**2 / 8 / (B * H**2 / 6)


def corner_stresses():
    """The least and greatest in PLATED, by bending of its transformed section about both axes."""
    n = E_PLATE / E
    areas, centres = np.array([B * H, n * 4 * 60]), np.array([[0, H / 2], [52, 30]])
    centroid = areas @ centres / areas.sum()
    own = np.diag([areas @ [B**2, 4**2], areas @ [H**2, 60**2]]) / 12
    inertia = own + (centres - centroid).T * areas @ (centres - centroid)
    slopes = np.linalg.solve(inertia, [0, -Q * L**2 / 8])
    stresses = (np.array([(y, z) for y in (-B / 2, B / 2) for z in (0, H)]) - centroid) @ slopes
    return stresses.min(), stresses.max()


@pytest.mark.parametrize(("early", "sag"), [(0.001, 0), (2, 0), (0, 10), (2, -10)])
def test_corner_stresses_add_up(early, sag):
    result = solve(replace(after(early, PLATED) if early else PLATED, sag=sag), "fe3d")
    low, high = np.array(corner_stresses()) + np.array([-1, 1]) * bare_stress(early)
    # The plate bends and twists a little apart from the joist, which the hand value leaves out.
    assert result.peaks["tension:joist"].value == pytest.approx(high, rel=0.01)
    assert result.peaks["compression:joist"].value == pytest.approx(-low, rel=0.01)
    local = result.to_dict([L / 2])["stations"][0]["parts"]["joist"]
    assert local["local_stress_max"] == pytest.approx(high, rel=0.02)
    assert local["local_stress_min"] == pytest.approx(low, rel=0.02)


def test_a_beam_that_is_symmetric_only_in_the_end():
    other = replace(SIDE, name="other", y=-52)
    early = replace(LOAD, carried_by=["joist", "plate"])
    result = solve(replace(PLATED, reinforcement=[SIDE, other], loads=[early]), "fe3d")
    assert result.peaks["tension:joist"].value == pytest.approx(corner_stresses()[1], rel=0.01)


@solids
@pytest.mark.parametrize("glue", [{}, {"glue": Material(kind="glue", E=3000), "glue_thickness": 2}])
def test_a_bar_set_in_afterwards_leaves_the_stresses_as_they_were(model, glue):
    bar = replace(SIDE, width=None, height=None, diameter=12, y=0, start=500, end=3500, **glue)
    beam = after(Q, replace(PLATED, reinforcement=[bar], loads=[]))
    result = solve(beam, model)
    local = result.to_dict()["parts"]["joist"]
    # Stresses are straight along an element, which overshoots the parabola by 1% at its ends.
    assert local["local_stress_max"]["value"] == pytest.approx(bare_stress(Q), rel=0.015)
    body = body_of(result)
    middle, (joist, *added) = abs(body.x - L / 2).argmin(), body.pieces
    drop = solve(beam).deflection(body.x[middle])
    plane = bare_stress(Q) * (1 - 2 * joist.points[:, 1] / H)
    there = np.unique(joist.cells[joist.there[middle // 2]])
    assert joist.stresses[middle, there, XX] == pytest.approx(plane[there], abs=0.015 * plane.max())
    for piece in added:
        assert not piece.stresses.any()
        assert -piece.moves[middle, :, Z] == pytest.approx(drop, rel=0.01)


@solids
@pytest.mark.parametrize("state", [("uls", "initial"), ("uls", "final"), ("sls", "final")])
def test_no_key_is_lost_at_a_limit_state(model, state):
    def keys(data):
        return set(data), set(data["parts"]["slab"]), set(data["stations"][0]["parts"]["slab"])

    staged = solve(tccfem.at_state(after(1, WIDE), *state), model)
    assert keys(staged.to_dict()) == keys(solve(WIDE, model).to_dict())


def test_the_effective_width_is_not_changed_by_what_the_slab_does_not_carry():
    plain = solve(WIDE, "fe3d").effective_widths["slab"]
    assert plain["share"] < 0.9
    for beam in (after(1, WIDE), replace(WIDE, sag=10)):
        assert solve(beam, "fe3d").effective_widths["slab"] == pytest.approx(plain, rel=1e-3)


@solids
def test_an_export_has_the_stresses_of_the_solid_and_the_sag(model, tmp_path):
    beam = after(Q, replace(WIDE, loads=[], sag=10))
    tccfem.export(beam, tmp_path / "a.vtu", model)
    mesh = meshio.read(tmp_path / "a.vtu")
    x, _, z = mesh.points.T
    level = (abs(x - L / 2) < 1) & (z < 1)
    drop = -mesh.point_data["displacement"][level, Z]
    assert drop == pytest.approx(solve(beam, model).deflection(L / 2), rel=0.005)
    # The vertical stress under a uniform load, by Timoshenko and Goodier's plane solution.
    inner = (abs(x - L / 2) < 500) & (z < H - 1)
    t = z[inner] / H
    vertical = mesh.point_data["stress"][inner, ZZ]
    assert vertical == pytest.approx(-Q / B * (3 * t**2 - 2 * t**3), abs=0.1 * Q / B)


def test_a_sag_leaves_a_deck_as_it_is_and_stages_are_named(tmp_path):
    plain, sagging = tmp_path / "plain.inp", tmp_path / "sagging.inp"
    tccfem.export(WIDE, plain)
    tccfem.export(replace(WIDE, sag=10), sagging)
    remark = "** The sag of 10 mm is in no deck: our deflections include it.\n"
    assert sagging.read_text().replace(remark, "") == plain.read_text()
    tccfem.export(after(1, WIDE), tmp_path / "built.inp")
    first, second = sorted(tmp_path.glob("built*"))
    assert (first.name, second.name) == ("built-stage1.inp", "built-stage2.inp")
    assert "** Stage 1 of 2, whose results add up: joist alone" in first.read_text()


@pytest.mark.parametrize("model", ["transformed", "fe1d", "fe2d", "fe3d"])
@pytest.mark.parametrize("early", [0, 3])
def test_a_deep_plate_does_not_change_the_shear_force(model, early):
    beam = replace(PLATED, reinforcement=[replace(SIDE, width=10, height=180, y=0, z=H / 2)])
    joist = solve(after(early, beam) if early else beam, model).parts["joist"]
    assert joist.shear_force(L / 4) == pytest.approx((Q + early) * L / 4, rel=1e-6)
