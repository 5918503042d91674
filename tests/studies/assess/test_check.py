import json
import math
from dataclasses import replace

import pytest

from tccfem import Beam, Material, Part, Support, UniformLoad, example, load_case, solve
from tccfem.beam import Design
from tccfem.design.loading.states import at_state
from tccfem.studies.assess.check import check
from tests.beams import REFERENCE

JOIST = Beam(
    length=4000.0,
    parts=[Part(name="joist", material=Material(grade="C24"), width=100, height=200)],
    loads=[UniformLoad(value=1.0, action="permanent"), UniformLoad(value=2.0, category="A")],
    design=Design(bearing_length=100.0),
)


def line(assessment, name, time="initial", model=None):
    key = (name, time, model or assessment.models[0])
    return next(c for c in assessment.checks if (c.name, c.time, c.model) == key)


def test_a_plain_joist_as_in_any_textbook():
    found, q = check(JOIST, "gamma"), 1.35 + 3.0
    bending = line(found, "timber_bending:joist")
    assert bending.ratio == pytest.approx(q * 2e6 / (100 * 200**2 / 6) / (0.8 * 24 / 1.3))
    assert (bending.combination, bending.x) == ("1.35 G + 1.5 Q(A)", 2000)
    shear = 1.5 * q * 2000 / (0.67 * 20000)
    assert line(found, "timber_shear:joist").ratio == pytest.approx(shear / (0.8 * 4 / 1.3))
    assert line(found, "bearing").ratio == pytest.approx(q * 2000 / 13000 / (0.8 * 2.5 / 1.3))
    unit = 5 * 4000**4 / (384 * 11000 * 100 * 200**3 / 12)
    assert line(found, "deflection").ratio == pytest.approx(3 * unit / (4000 / 300))
    assert line(found, "deflection", "final").demand == pytest.approx((1.6 + 2 * 1.18) * unit)


def test_each_combination_has_its_own_k_mod_and_a_shallow_joist_its_k_h():
    loads = [UniformLoad(value=5.0, action="permanent"), UniformLoad(value=0.5, category="A")]
    beam = replace(JOIST, loads=loads, parts=[replace(JOIST.parts[0], height=120)])
    bending = line(check(beam, "fe1d"), "timber_bending:joist")
    assert bending.combination == "1.35 G"
    assert bending.ratio == pytest.approx(6.75 * 2e6 / 240e3 / (0.6 * 24 / 1.3 * 1.25**0.2))


def test_pattern_loading_finds_the_uplift_and_the_deflection_of_two_spans():
    loads = [UniformLoad(value=0.1, action="permanent"), UniformLoad(value=2.0, category="A")]
    supports = [Support(at=x) for x in (0.0, 4000.0, 8000.0)]
    found = check(replace(JOIST, length=8000.0, supports=supports, loads=loads), "gamma")
    uplift = line(found, "uplift")
    assert uplift.demand == pytest.approx(3.0 * 4000 / 16 - 0.1 * 4000 * (0.9 * 7 - 1.1) / 16)
    assert uplift.ratio is None and not found.ok
    assert line(found, "deflection").combination.endswith("imposed on span 1")


def test_cizmars_inputs_give_the_papers_ratio_but_never_an_ok():
    found = check(load_case(example("cizmar")), "gamma")
    assert line(found, "timber_bending:joist").uncracked == pytest.approx(0.622, abs=5e-4)
    assert line(found, "connector:1").uncracked == pytest.approx(8931, abs=0.5)
    assert found.cracks[0].tension == pytest.approx(4.091 - 2.067, abs=1e-3)
    assert {c.name for c in found.checks if c.status != "passes"} == {"floor_frequency"}  # 7.0 Hz
    calm = replace(found.beam, design=replace(found.beam.design, vibration=False))
    assert check(calm, "gamma").status == "incomplete"


def test_cizmars_dowels_fail_and_the_slab_gets_steel():
    found = check(load_case(example("cizmar-checked")))
    assert found.governing.name == "connector:1" and found.status == "fails"
    assert found.governing.resistance == pytest.approx(12453 * 0.8 / 1.3, rel=1e-4)  # by hand
    assert len(found.cracks) == 2 and len(found.steel) == 3


def test_a_cracked_slab_is_thinned_to_its_compressed_depth():
    beam = load_case(example("cizmar"))
    found = check(beam, "gamma")
    depth, (joint,) = found.cracks[0].depth, beam.connections
    parts = [replace(beam.parts[0], height=60 - depth), beam.parts[1]]
    joint = replace(joint, gap=joint.gap + depth, derived_stiffness=None)
    left = replace(beam, parts=parts, connections=[joint])
    slab = solve(at_state(left, "uls"), "gamma").parts["slab"]
    assert 0 <= slab.stress_bottom(3000) < -0.1 * slab.stress_top(3000)
    bending = line(found, "timber_bending:joist")
    assert bending.demand > bending.uncracked and bending.combination.endswith("cracked")


def test_over_a_support_the_timber_takes_the_moment_alone():
    """By hand, the slab is left out where it cracks. That draws less moment than q L² / 8."""
    supports = [Support(at=x) for x in (0.0, 6000.0, 12000.0)]
    floor = load_case(example("floor"), {"design.shrinkage": False})
    found = check(replace(floor, length=12000.0, supports=supports), "gamma")
    bending, q = line(found, "timber_bending:joist"), 1.35 * 4.6
    assert "top" in [crack.face for crack in found.cracks]
    assert (bending.x, bending.combination) == (6000, "1.35 G, cracked")
    moment = bending.ratio * (180 * 240**2 / 6) * (0.6 * 24 / 1.3)
    assert 0.6 < moment / (q * 6000**2 / 8) < 0.9


@pytest.mark.parametrize("model", ["gamma", "fe1d"])
def test_the_checks_see_what_solve_sees(model):
    """One adds samples of a batch, and the other curves of single beams."""
    even = {"connection.1.zones": None, "connection.1.spacing": "150 mm"}
    as_listed = {"design.deflection_from": "start", "design.sag_fill": False}
    beam = load_case(example("renovation"), as_listed | even)
    found = check(beam, model)
    peaks = solve(at_state(beam, "sls", "final"), model).peaks
    deflection = line(found, "deflection", "final").uncracked
    assert deflection == pytest.approx(peaks["deflection"].value, rel=1e-4)
    ultimate = solve(at_state(beam, "uls", "initial"), model)
    for name, wanted in {
        "connector:1": ultimate.peaks["connector_force"].value,
        "concrete_compression:slab": ultimate.peaks["compression:slab"].value,
        "timber_shear:joist": ultimate.parts["joist"].shear_stress_peak.value / 0.67,
    }.items():
        assert line(found, name).uncracked == pytest.approx(wanted, rel=1e-3)
    assert line(found, "timber_bending:joist", "construction").ratio > 0
    assert any("changes that. Prop" in note for note in found.notes)


def test_a_strips_anchorage_is_the_same_by_both_models_and_without_a_glue_line():
    bare = {"reinforcement.strip.glue": None, "reinforcement.strip.glue_thickness": None}
    rigid = line(check(load_case(example("soffit-strip"), bare)), "anchorage:strip")
    found = check(load_case(example("soffit-strip")))
    assert rigid.ratio == pytest.approx(line(found, "anchorage:strip").ratio, rel=0.08)
    for name in ("anchorage:strip", "bond_shear:strip", "timber_shear:beam"):
        assert line(found, name).ratio == pytest.approx(
            line(found, name, model="fe1d").ratio, rel=0.08
        )
    strain = line(found, "debonding_strain:strip", "final")
    assert strain.demand > line(found, "debonding_strain:strip").demand  # CFRP does not creep


def test_a_round_log_has_its_own_shear_and_wants_a_bearing_width():
    angles = [2 * math.pi * n / 200 for n in range(200)]
    outline = [(110 * math.cos(a), 110 * math.sin(a)) for a in angles]
    log = Part(name="joist", material=Material(grade="C24"), outline=outline)
    found = check(replace(JOIST, parts=[log]), "fe1d")
    wanted = 4 / 3 * 4.35 * 2000 / (math.pi * 110**2) / 0.67
    assert line(found, "timber_shear:joist").demand == pytest.approx(wanted, rel=1e-3)
    assert "bearing_width" in line(found, "bearing").lacks


def test_dowels_too_near_the_end_fail():
    found = check(load_case(example("cizmar"), {"design.bearing_length": "100 mm"}), "gamma")
    assert (found.governing.name, found.governing.ratio) == ("end_distance:1", 140 / 110)


@pytest.mark.parametrize("name", REFERENCE)
def test_a_beam_without_strengths_is_never_passed(name):
    found = check(REFERENCE[name])
    assert not found.ok
    for each in found.checks:
        made = each.name.startswith(("deflection", "debonding_strain", "slab_thickness"))
        assert (each.ratio is not None, bool(each.lacks)) == (made, not made)
    json.dumps(found.to_dict(), allow_nan=False)


def test_a_floor_that_passes_by_hand_and_fails_by_elements(run):
    assert run("check", example("false-pass"), "--model", "gamma").status == 0
    status, out, _ = run("check", example("false-pass"))
    assert status == 1 and "Passes by hand but FAILS by finite elements: connector" in out
    data = json.loads(run("check", example("false-pass"), "--json").out)
    assert data["ok"] is False and data["governing"]["missed_by_hand"]
