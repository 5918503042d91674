"""National annexes: published and hand-worked values, whose key wins, and a user's own file."""

import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import tccfem
from tccfem import Beam, Design, InputError, Material, Part, PointLoad, SelfWeight
from tccfem.beam import annexes
from tccfem.design.loading.states import at_state
from tests.design.checks.clauses import checks, expect, floor_loads
from tests.design.checks.test_working import assert_followed

C24 = Material(grade="C24", density=420)
CASE = tccfem.example("design")
OURS = """title = "Our office"
based_on = "DE"
deflection_total = "L/400"
vibration_frequency = "7 Hz"
gamma_M = 1.4
psi_2.A = 0.4
[recalled]
k_cr.glulam = ["2/f_vk", 0.5, 0.5]
"""


def joist(loads, length=4500, material=C24, **design):
    part = Part(name="joist", material=material, width=100, height=200)
    return Beam(length=length, parts=[part], loads=loads, design=Design(**design))


def own_annex(tmp_path, text=OURS):
    (path := tmp_path / "ours.toml").write_text(text, encoding="utf-8")
    return tccfem.load_case(CASE, {"design.annex": str(path)})


@pytest.mark.parametrize(
    ("design", "moment"),
    [
        ({"annex": "UK"}, 539.624),  # the book has 539.5, from rounded loads
        ({}, 554.23),
        ({"annex": "UK", "use_6_10ab": False}, 554.23),
        ({"annex": "SE", "consequence_class": 2}, 484.86),
        ({"annex": "FI"}, 525.38),
        ({"annex": "FI", "consequence_class": 3}, 1.1 * 525.38),
    ],
)
def test_the_design_moment_of_sci_p364(design, moment):
    """SCI P364, example 2. The other countries' moments are worked by hand from its loads."""
    loads = [*floor_loads(15, 30), PointLoad(value=40e3, at=3250, action="permanent")]
    beam = joist([*loads, PointLoad(value=50e3, at=3250, category="A")], 6500, **design)
    line = checks(beam, "gamma")["timber_bending:joist", "initial"]
    stress = line.working[-2].inputs["sigma_m"]
    assert abs(stress) * 100 * 200**2 / 6e6 == pytest.approx(moment, rel=2e-5)
    solved = tccfem.solve(at_state(beam, "uls"), "transformed")
    assert solved.section_moment(3250) / 1e6 == pytest.approx(moment, rel=2e-5)


@pytest.mark.parametrize(
    ("design", "load", "k_mod"),
    [({"annex": "UK", "k_mod": 0.8}, 1.35 * 2 + 1.05 * 0.1, 0.8), ({"annex": "SE"}, 1.35 * 2, 0.6)],
)
def test_equation_a_governs_a_heavy_floor(design, load, k_mod):
    beam = joist(floor_loads(2, 0.1), **design)
    line = checks(beam, "gamma")["timber_bending:joist", "initial"]
    assert line.combination.endswith("Eq. (6.10a)")
    assert line.ratio == pytest.approx(load * 4500**2 / 8 / (2e6 / 3) / (k_mod * 24 / 1.3))
    assert tccfem.solve(at_state(beam, "uls")).reactions.sum() == pytest.approx(load * 4500)


def test_a_german_joist():
    """The recalculation HE1 of the program Babo."""
    found = checks(joist([SelfWeight(), *floor_loads(0.625, 0.9375)], annex="DE"), "gamma")
    near = {"rel": 1e-4}
    expect(found, "timber_bending:joist", 0.607029, 1, **near)
    assert found["timber_shear:joist", "initial"].ratio == pytest.approx(0.323749, **near)
    expect(found, "deflection", 11.9764, 15, **near)
    expect(found, "deflection", 11.5173, 15, time="final", **near)
    expect(found, "deflection_total", 16.2954, 22.5, time="final", **near)
    for line in found.values():
        assert_followed(line)


@pytest.mark.parametrize(
    ("annex", "grade", "climate", "k_cr"),
    [
        ("DE", "GL24h", 1, 2.5 / 3.5),
        ("AT", "C24", 1, 2.3 / 4),
        ("SE", "C24", 2, 0.75),
        ("SE", "C24", 3, 0.67),
        ("FI", "C24", 1, 0.67),
        ("FI", "C24", 2, 1),
    ],
)
def test_the_crack_factor(annex, grade, climate, k_cr):
    beam = joist(floor_loads(1, 1), 4500, Material(grade=grade), annex=annex, service_class=climate)
    working = checks(beam, "gamma")["timber_shear:joist", "initial"].working
    assert next(step.value for step in working if step.symbol == "k_cr") == pytest.approx(k_cr)


def test_a_given_key_wins_and_the_others_follow_the_annex():
    german = Design(annex="de", deflection_final=250)
    assert (german.alpha_cc, german.deflection_final) == (0.85, 250)
    for copy in (german, pickle.loads(pickle.dumps(german))):
        assert replace(copy, annex="EN") == Design(deflection_final=250)
        assert replace(copy, annex="FI").deflection_final == 250
    assert Design(annex="DE", alpha_cc=1.0).alpha_cc == 1
    assert replace(Design(), alpha_cc=german.alpha_cc).alpha_cc == 0.85


def test_consequence_classes_in_a_batch():
    beam = joist(floor_loads(1, 1), annex="SE")
    batch = replace(beam, design=Design(annex="SE", consequence_factor=np.array([[0.83], [1.0]])))
    total = tccfem.solve(at_state(batch, "uls")).reactions.sum(axis=-1)
    assert total == pytest.approx(np.array([0.83, 1]) * (0.89 * 1.35 + 1.5) * 4500)


def test_the_differences_are_listed_with_how_sure_they_are():
    found = tccfem.check(joist(floor_loads(1, 1), annex="FI", vibration_a=1.5), "gamma")
    listed = {own["key"]: own for own in found.to_dict()["annex"]["differences"]}
    assert [listed["alpha_cc"][key] for key in ("en", "value", "sure")] == [1, 0.85, "one_source"]
    assert listed["vibration_a"]["overridden_by"] == "design.vibration_a"
    assert "gamma_Q" not in listed
    assert any("Unconfirmed" in note and "k_cr.solid" in note for note in found.notes)


@pytest.mark.parametrize("name", annexes.NAMES)
def test_a_built_in_annex_reads_as_a_users_would(name):
    path = Path(annexes.__file__).with_name(f"{name}.toml")
    read, known = tccfem.load_case(CASE, {"design.annex": str(path)}), annexes.built_in(name)
    assert {key: read.design.national[key] for key in known.entries} == {
        key: known[key] for key in annexes.EN.entries
    }


def test_an_annex_of_ones_own_is_used_and_saved(tmp_path):
    beam = own_annex(tmp_path)
    found = checks(beam, "gamma")
    assert found["deflection_total", "final"].resistance == pytest.approx(5500 / 400)
    assert found["floor_frequency", "initial"].demand == 7
    assert found["timber_shear:joist", "initial"].resistance == pytest.approx(0.8 * 3.5 / 1.4)
    assert "0.4 Q(A)" in found["deflection", "final"].combination and beam.design.alpha_cc == 0.85
    tccfem.save_case(beam, tmp_path / "saved.toml")
    (tmp_path / "ours.toml").unlink()
    assert tccfem.load_case(tmp_path / "saved.toml") == beam


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("alpha_c = 0.85", 'alpha_c: is not a key of an annex; did you mean "alpha_cc"'),
        ("alpha_cc = 85", "alpha_cc = 85: must be from 0.3 to 1"),
        ("psi_0.snow = 7", "psi_0.snow = 7: must be from 0 to 1"),
        ("service_class = 2", "is no national choice"),
        ("consequence_factors = [1, 1]", "a list of three values"),
        ("xi = 0.9\n[recalled]\nxi = 0.8", "xi: is given twice"),
        ("[psi_0]\nA = 0.6\nxi = 0.9", "move xi above"),
        ('based_on = "FR"\nxi = 0.9', "based_on"),
        ("", "sets no value"),
        ("xi = 0,9", "decimal point"),
    ],
)
def test_a_bad_annex_file_is_named_with_the_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"ours\.toml: .*{message}"):
        own_annex(tmp_path, text)


def test_an_unknown_annex_has_its_own_message():
    with pytest.raises(InputError, match=r'design\.annex = "FR": is no annex .* EN, DE, AT, UK'):
        tccfem.load_case(CASE, {"design.annex": "FR"})


def test_a_sweep_varies_the_annex_and_knows_its_file(tmp_path):
    own_annex(tmp_path, "gamma_Q = 2")
    (case := tmp_path / "case.toml").write_bytes(CASE.read_bytes())
    vary = {"design.annex": "EN,FI,ours.toml"}
    study = {"models": "gamma", "limit_state": "uls", "out": tmp_path / "rows.csv"}
    found = tccfem.sweep(case, vary, **study).columns["gamma.deflection"]
    g, q = 11.348 / 5.5, 1.4
    loads = np.array([1.35 * g + 1.5 * q, 1.15 * g + 1.5 * q, 1.35 * g + 2 * q])
    assert found / found[0] == pytest.approx(loads / loads[0], rel=1e-4)
    own_annex(tmp_path, "gamma_Q = 1.6")
    with pytest.raises(InputError, match="files"):
        tccfem.sweep(case, vary, **study, resume=True)
