"""A key with nothing to act on is warned of, and one that changes a ratio is not."""

from dataclasses import replace

import pytest

from tccfem import Design, check, example, load_case
from tccfem.beam.keys import keys_of
from tccfem.design.checks.idle import NEEDS, idle_keys
from tccfem.layout.doubts import doubts
from tccfem.studies.assess.verdicts import verdicts

UNPROPPED = {"load.casting crew": None}
WARM = {"load.2": {"type": "temperature", "value": "20 K"}}
DAMP = {"load.2": {"type": "moisture", "value": "3 %"}}
NOTCHED = {
    "connection.1": {"type": "notch", "depth": "20 mm", "length": "150 mm", "spacing": "1 m"}
}
TESTED = {"connection.1.gap": "20 mm", "connection.1.stiffness": "20 kN/mm"}
LIGHT = {"material.C25/30.grade": "LC25/28", "material.C25/30.density_dry": "1600 kg/m3"}


def case(name, changes=None, **keys):
    keys = {f"design.{key}": value for key, value in keys.items()}
    return load_case(example(name), (changes or {}) | keys)


def named(notes):
    return [note.split()[1].removeprefix("design.") for note in notes if " is not used" in note]


def ratios(beam):
    return [line.ratio for line in check(beam, "gamma").checks]


@pytest.mark.parametrize(
    ("key", "value", "acts_in", "idle_in"),
    [
        ("gamma_P", 1.4, ["prestressed-strip"], ["soffit-strip"]),
        ("sustained_share", 0.3, ["prestressed-strip"], ["soffit-strip"]),
        ("gamma_connection", 1.6, ["prestressed-strip"], ["floor", NOTCHED]),
        ("bond_strength", "1 MPa", ["soffit-strip"], ["damaged"]),
        ("gamma_frp", 2, ["soffit-strip"], ["damaged"]),
        ("humidity", 0.9, ["design"], ["damaged"]),
        ("k_def_connection", 3, ["design"], ["damaged"]),
        ("vibration_frequency", "9 Hz", ["design"], ["damaged"]),
        ("crushed_length", "20 mm", ["screws"], ["floor"]),
        ("alpha_lcc", 0.7, ["design", LIGHT], ["design"]),
        ("interlayer_factor", 0.3, ["design", {"connection.1.gap": "20 mm"}], ["design"]),
        ("interlayer_factor", 0.3, ["screws", TESTED], ["design", TESTED]),
        ("casting_load", "2 kN/m2", ["renovation", UNPROPPED], ["renovation"]),
        ("gamma_temperature", 2, ["design", WARM], ["design", DAMP]),
        ("gamma_shrinkage", 2, ["design"], ["design", {"design.shrinkage": False}]),
        ("fire_psi", "psi_1", ["damaged", {"fire.duration": "30 min"}], ["damaged"]),
        ("consequence_class", 3, ["damaged"], ["damaged", {"design.consequence_factor": 1.2}]),
        (
            "cement",
            "R",
            ["design", {"design.creep_coefficient": 2.5}],
            ["design", {"design.creep_coefficient": 2.5, "design.shrinkage": -4e-4}],
        ),
    ],
)
def test_a_key_either_changes_a_ratio_or_is_warned_of(key, value, acts_in, idle_in):
    acting, idle = (case(*own, **{key: value}) for own in (acts_in, idle_in))
    assert not list(idle_keys(acting)) and ratios(acting) != ratios(case(*acts_in))
    assert named(idle_keys(idle)) == [key] and ratios(idle) == ratios(case(*idle_in))


def test_a_key_is_told_once_whatever_it_lacks():
    beam = case("damaged", gamma_shrinkage=2, shrinkage=False)
    assert sorted(named(check(beam, "gamma").notes)) == ["gamma_shrinkage", "shrinkage"]


def test_the_needs_name_real_keys():
    assert {key for need in NEEDS for key in need.keys} <= set(keys_of(Design))


def test_an_annex_is_never_warned_of(tmp_path):
    (path := tmp_path / "ours.toml").write_text("gamma_c = 1.4\nvibration_frequency = 9\n")
    (file := tmp_path / "case.toml").write_text(example("damaged").read_text(encoding="utf-8"))
    for annex in ("DE", "UK", path.name):
        assert not list(idle_keys(load_case(file, {"design.annex": annex})))


def test_each_beam_of_a_batch_has_its_own_warnings():
    beam = case("damaged")
    beams = [replace(beam, design=replace(beam.design, gamma_frp=own)) for own in (1.3, 2.0)]
    assert [named(own.warnings) for own in verdicts(beams, "gamma")] == [[], ["gamma_frp"]]


@pytest.mark.parametrize(
    ("material", "key", "idle"),
    [("CFRP", "f_mk", True), ("GL24h", "f_ctm", True), ("epoxy", "f_vk", False)],
)
def test_a_strength_that_its_kind_has_no_use_for(material, key, idle):
    notes = doubts(case("soffit-strip", {f"material.{material}.{key}": "3 MPa"}))
    assert any(f"its {key} is not used" in note for note in notes) == idle


RULE = {"connection.1.stiffness_rule": "ETA-12/0062"}


@pytest.mark.parametrize(
    ("name", "changes", "idle"),
    [
        ("screws", RULE, []),
        ("screws", RULE | {"connection.1.angle": None}, ["stiffness_rule"]),
        ("screws", RULE | {"connection.1.stiffness": "20 kN/mm"}, ["stiffness_rule"]),
        ("damaged", {"damage.1.face": "top"}, []),
        ("damaged", {"damage.1.face": "top", "damage.1.depth": None}, ["face", "taper"]),
    ],
)
def test_a_key_that_another_leaves_idle(name, changes, idle):
    said = [note.partition(" is not used") for note in doubts(case(name, changes))]
    assert [before.split()[-1] for before, found, _ in said if found] == idle
