"""The slab between the beams, and its cracks over a support, each worked by hand."""

import math
from dataclasses import replace

import pytest
from structuralcodes.codes import ec2_2004

import tccfem
from tccfem import Connection, Design, Material, Part, Reinforcement, Support, UniformLoad
from tests.design.checks.clauses import (
    E_CONCRETE,
    E_TIMBER,
    F_CD,
    F_CTM,
    both_models,
    checks,
    expect,
    floor_loads,
)
from tests.design.checks.test_working import assert_followed

SLAB = Part(name="slab", material=Material(grade="C30/37"), width=800, height=60)
# Without shear deformation, which the elements add to the steel's stress at a clamp.
JOIST = Part(name="joist", material=Material(grade="GL24h", G=1e7), width=140, height=280)
GLUED = Connection(rigid=True, resistance_per_length=200)
SPAN, D, F_YD = 660 + 60, 30, 500 / 1.15
V_MIN, PERIMETER = 0.035 * 2**1.5 * 30**0.5, 200 + 4 * math.pi * D
MESH = "each way, to span between the beams"


def floor(loads=None, slab=SLAB, **design):
    return tccfem.Beam(
        length=4500,
        spacing=800,
        parts=[slab, JOIST],
        connections=[GLUED],
        loads=loads or floor_loads(2, 1.6),
        design=Design(bearing_length=150, vibration=False, **design),
    )


def steel(found, words):
    return next(own["area_per_metre"] for own in found.steel if words in own["direction"])


def steel_for(moment):
    return 1e3 * F_CD / F_YD * D * (1 - math.sqrt(1 - 2 * moment / F_CD / D**2))


POINT_MOMENT = 1.35 * 2.5e-3 * SPAN**2 / 8 + 3000 * (SPAN - 25) / 4 / (110 + 0.625 * SPAN)


@both_models
def test_a_slab_with_a_mesh(model):
    found = checks(floor(slab_mesh=188), model)
    x = 0.188 * F_YD / 0.8 / F_CD
    expect(found, "slab_bending:slab", POINT_MOMENT, 0.188 * F_YD * (D - 0.4 * x))
    v_Rdc = ec2_2004.VRdc(30, D, 188, 1000, 0, 6e4, F_CD) / 1000 / D
    expect(found, "slab_shear:slab", (1.35 * 2.5e-3 + 1.5 * 2e-3) * 330, v_Rdc * D)
    expect(found, "slab_punching:slab", 3000, v_Rdc * PERIMETER * D)
    expect(found, "slab_mesh:slab", steel_for(POINT_MOMENT), 188)
    for line in found.values():
        assert_followed(line)


def test_without_a_mesh_it_is_a_requirement():
    found = tccfem.check(floor())
    assert found.status == "passes" and not found.governing.name.startswith("slab")
    assert steel(found, MESH) == math.ceil(steel_for(POINT_MOMENT) / 10) * 10
    assert "the slab between the beams" not in found.not_checked


def test_punching_may_set_the_mesh_or_defeat_any():
    thin = replace(SLAB, height=50)
    found = tccfem.check(floor(slab=thin, slab_point_load=5000, slab_point_size=10), "gamma")
    stress = 7500 / (40 + 100 * math.pi) / 25
    assert steel(found, MESH) == math.ceil((stress / 0.24) ** 3 / 3000 * 25e3 / 10) * 10
    found = tccfem.check(floor(slab=thin, slab_point_load=12e3), "gamma")
    assert "slab_punching:slab" in {line.name for line in found.checks if line.status == "fails"}


def test_the_slab_has_its_own_weight_and_the_annexs_factors():
    store = UniformLoad(value=8, end=2000, category="E")
    found = checks(floor([tccfem.SelfWeight(), store], annex="FI", slab_mesh=400), "gamma")
    weight = 60 * SLAB.material.value("density") * 9.81e-9
    shear = found["slab_shear:slab", "initial"].demand
    assert shear == pytest.approx((1.15 * weight + 1.5 * 0.01) * 330)


def test_a_fill_that_is_listed_lies_on_the_slab_too():
    """It is 60 mm deep at midspan, and a little less in its steps."""
    beam = replace(floor([UniformLoad(value=2, action="permanent"), tccfem.SagFill()]), sag=60)
    weight = 60 * SLAB.material.value("density") * 9.81e-9
    shear = checks(beam, "gamma")["slab_shear:slab", "initial"].demand
    assert shear == pytest.approx(1.35 * (2.5e-3 + weight) * 330, rel=0.01)


@pytest.mark.parametrize("ends", [(0, 30), (30, 0)])
def test_a_short_load_counts_where_it_is_heaviest(ends):
    """Over the 360 mm at its heavy end, a triangle 400 mm long has 55% of its peak."""
    load = tccfem.LinearLoad(
        value=ends[0], value_end=ends[1], start=1013, end=1413, action="permanent"
    )
    shear = checks(floor([load]), "gamma")["slab_shear:slab", "initial"].demand
    assert shear == pytest.approx(1.35 * 0.55 * 30 / 800 * 330)


@pytest.mark.parametrize("spacing", [800, 2400])
def test_a_slab_spans_between_panels_that_lie_apart(spacing):
    panel = Part(name="panel", material=Material(grade="CL24"), width=800, layers=[40] * 5)
    found = checks(replace(floor(), parts=[SLAB, panel], spacing=spacing), "gamma")
    if spacing == 800:
        assert ("slab_shear:slab", "initial") not in found
    else:
        shear = (1.35 * 2 + 1.5 * 1.6) / 2400 * 1600 / 2
        assert found["slab_shear:slab", "initial"].demand == pytest.approx(shear)


def test_a_slab_that_is_left_out_is_listed():
    found = tccfem.check(floor(slab_across=False, slab_mesh=188), "gamma")
    assert "the slab between the beams" in found.not_checked
    assert any("design.slab_mesh is not used" in note for note in found.notes)
    with pytest.raises(tccfem.InputError, match="slab_mesh_depth = 70: must lie within"):
        tccfem.check(floor(slab_mesh_depth=70))


def cantilever(area, **design):
    mesh = Reinforcement(
        name="mesh",
        part="slab",
        material=Material(kind="steel", E=200e3),
        width=area or 1,
        height=1,
        z=40,
    )
    return replace(
        floor(floor_loads(3, 4), shrinkage=False, effective_width=800, **design),
        length=2500,
        supports=[Support(at=0, type="clamp")],
        reinforcement=[mesh] if area else [],
    )


@both_models
def test_the_width_of_a_crack(model):
    """The steel and the joist as a transformed section; then the package structuralcodes."""
    area, lever, EA, EI = 400, 180, E_TIMBER * 140 * 280, E_TIMBER * 140 * 280**3 / 12
    series = 1 / (1 / (200e3 * area) + 1 / EA)
    whole = EI + series * lever**2
    stress = (3 + 0.3 * 4) * 2500**2 / 2 * series * lever / whole / area
    stress += 0.4 * F_CTM / ((EA + 200e3 * area) * whole / EA / EI) / (area / 48000)
    rho = area / (800 * 50)
    strain = ec2_2004.eps_sm_eps_cm(stress, 200e3 / E_CONCRETE, rho, 0.4, F_CTM, 200e3)
    width = ec2_2004.sr_max_close(16, 8, rho, 0.8, 1.0) * strain
    found = checks(cantilever(area), model)
    # Both models leave cracked concrete a trace of its stiffness.
    expect(found, "crack_width:slab", width, 0.4, rel=3e-3)
    assert_followed(found["crack_width:slab", "final"])


def test_without_top_steel_cracks_ask_for_it():
    found = tccfem.check(cantilever(0, crack_width=0.3, bar_diameter=10), "gamma")
    assert not any(line.name.startswith("crack") for line in found.checks)
    # Eq. (7.1) in tension right through, at the 320 MPa of Table 7.2N
    assert steel(found, "to limit cracks") == pytest.approx(F_CTM * 60e3 / 320)
