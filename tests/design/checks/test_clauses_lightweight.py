"""Lightweight concrete, against EN 1992-1-1:2004, section 11, worked by hand.

For LC30/33 at 1800 kg/m³: eta_E = (1800 / 2200)² = 0.66942 and eta_1 = 0.89091.
"""

from dataclasses import replace

import numpy as np
import pytest

from tccfem import InputError, Material, capacity, check, solve
from tccfem.beam.materials.strengths import strengths
from tccfem.design.analysis.cracking import design_tensile_strength
from tccfem.design.loading import creep
from tests.design.checks.clauses import both_models, checks
from tests.floors import topped

LIGHT = Material(grade="LC30/33", density_dry=1800)
JOINT = {"stiffness": 3e4, "resistance": 3e4, "spacing": 120}


def floor(concrete=LIGHT, joint=JOINT, **design):
    return topped(4500, (concrete, 600, 80), ("GL24h", 140, 280), joint, 0.5, 2, **design)


def test_modulus_weight_and_tensile_strength():
    assert pytest.approx(21982, rel=1e-4) == LIGHT.elastic.E
    assert LIGHT.value("density") == 1950  # Table 11.1, class 1.8, reinforced
    assert strengths(LIGHT).cracking == pytest.approx(2.5805, rel=1e-4)
    assert strengths(LIGHT).crushing_strain == pytest.approx(3.5e-3 * 0.89091, rel=1e-4)
    f_lctd = 0.85 * 0.7 * 2.5805 / 1.5
    assert design_tensile_strength(floor(), LIGHT) == pytest.approx(f_lctd, rel=1e-4)


@both_models
def test_resistances(model):
    found = checks(floor(), model)
    for name, wanted in {
        "concrete_compression:slab": 17.0,
        "concrete_shear:slab": 0.38645 * 600 * 40,
        "flange_shear:slab": 0.5 * 0.89091 * (1 - 30 / 250) * 17.0 / 2,
    }.items():
        assert found[name, "initial"].resistance == pytest.approx(wanted, rel=1e-4)
    assert check(floor(), model).ok


def test_a_lower_alpha_cc_still_counts():
    line = checks(floor(alpha_cc=0.7), "gamma")["concrete_compression:slab", "initial"]
    assert line.resistance == pytest.approx(0.7 * 30 / 1.5)


@pytest.mark.parametrize(
    ("light", "normal", "f_ck", "eta_2", "eta_3"),
    [("LC20/22", "C20/25", 20, 1.0, 1.2), ("LC16/18", "C16/20", 16, 1.3, 1.5)],
)
def test_creep_and_shrinkage(light, normal, f_ck, eta_2, eta_3):
    beams = floor(Material(grade=light, density_dry=1800)), floor(normal)
    phi, usual = (creep.final_creep(beam, beam.parts[0]) for beam in beams)
    assert phi == pytest.approx(usual * 0.66942 * eta_2, rel=1e-4)
    autogenous = 2.5e-6 * (f_ck - 10)  # Eq. (3.12)
    drying, usual = (-creep.final_shrinkage(beam, beam.parts[0]) - autogenous for beam in beams)
    assert drying == pytest.approx(usual * eta_3)


def test_a_light_concrete_of_a_normal_grade_is_lightweight_in_the_checks_alone():
    beam = floor(Material(grade="C30/37", density=1950))
    assert pytest.approx(22000 * 3.8**0.3) == solve(beam, "gamma").beam.parts[0].material.elastic.E
    found, said = check(beam, "gamma"), check(floor(), "gamma")
    assert [c.ratio for c in found.checks] == pytest.approx([c.ratio for c in said.checks])
    assert "oven-dry density of 1800" in found.notes[0] and found.beam == beam
    stiffness = solve(floor(), "gamma").working[0]["EI_ef"]
    assert capacity(beam).value("stiffness", "EI_ef", "initial") == pytest.approx(stiffness)


def test_a_concrete_too_light_for_the_rules_gets_no_strength():
    found = checks(floor(Material(grade="C30/37", density=900)), "gamma")
    for kind in ("lightweight", "concrete_compression", "concrete_shear", "flange_shear"):
        assert "density_dry" in found[f"{kind}:slab", "initial"].lacks


def test_connectors_by_rule_get_a_warning():
    notes = solve(floor(joint={"type": "dowel", "diameter": 16, "spacing": 120}), "gamma").notes
    assert any("tests in normal concrete" in note for note in notes)


def test_the_density_may_be_a_column():
    moduli = replace(LIGHT, density_dry=np.array([[1800.0], [2200.0]])).elastic.E
    assert moduli.ravel() == pytest.approx([21982, 22000 * 3.8**0.3], rel=1e-4)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"grade": "LC25/28"}, "oven-dry density"),
        ({"grade": "C25/30", "density_dry": 1600}, "C25/30 is not"),
        ({"grade": "C24", "density_dry": 900}, "for lightweight concrete"),
        ({"grade": "LC25/28", "density_dry": 1.6}, "800 to 2200"),
        ({"grade": "LC25/28", "density_dry": 1600, "density": 1500}, "below density_dry"),
        ({"kind": "concrete", "E": 15e3, "density_dry": 1600}, "f_ck"),
    ],
)
def test_bad_input(keys, words):
    with pytest.raises(InputError, match=words):
        Material(**keys)
