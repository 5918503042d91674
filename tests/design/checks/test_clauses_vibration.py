"""Each set of rules for vibration, against published examples and hand calculations."""

import math
from dataclasses import replace

import pytest

from tccfem import (
    Beam,
    Design,
    InputError,
    Material,
    Part,
    PointLoad,
    Support,
    UniformLoad,
    check,
    compare,
    example,
    load_case,
    save_case,
)
from tccfem.design.codes import vibration
from tests.design.checks.clauses import both_models, checks, expect, floor_loads
from tests.design.checks.test_working import assert_followed

# proHolz, Bemessung Brettsperrholz II (2018), example 4.1, and Dlubal's article 001975. Both take
# the cross layers as rigid. The accelerations and velocities are worked by hand from their data.
BOARDS = Material(grade="CL24", E=11550, G=1e7, G23=1e7, density=1)
PANEL = Part(name="panel", material=BOARDS, width=1000, layers=[30] * 5)
EI_L, EI_T, MASS = 2.83318e6, 936092, 2825 / 9.81
NEAR = {"rel": 1e-3, "rel_resistance": 1e-3}
# The elements count the cross layers' own small modulus along the span, which adds 0.8%.
WITHIN = {"gamma": NEAR, "fe1d": dict.fromkeys(NEAR, 0.013)}


def panel(rules, supports=(0, 4600), **keys):
    data = {"floor_width": 5000, "screed_thickness": 50, "bearing_length": 100} | keys
    return Beam(
        length=supports[-1],
        supports=[Support(at=x) for x in supports],
        parts=[PANEL],
        loads=floor_loads(2.825, 2.0),
        design=Design(vibration_rules=rules, **data),
    )


def step(line, symbol):
    return next(own.value for own in line.working if own.symbol == symbol)


@both_models
def test_the_austrian_classes_by_proholz(model):
    found = checks(panel("austrian"), model)
    expect(found, "floor_frequency", 4.5, 7.3632, **WITHIN[model])
    expect(found, "floor_stiffness", 0.225752, 0.25, **WITHIN[model])
    expect(found, "floor_acceleration", 0.087649, 0.05, **WITHIN[model])
    line = found["floor_stiffness", "initial"]
    wanted = (EI_L, EI_T, 3.17049)
    assert [step(line, key) for key in ("EI_l", "EI_b", "b_F")] == pytest.approx(
        wanted, rel=WITHIN[model]["rel"]
    )


def test_class_two_needs_no_acceleration_above_six_hertz():
    found = check(panel("austrian", vibration_class="II"), "gamma")
    assert "floor_acceleration" not in {line.name for line in found.checks}
    assert [(own["wanted"], own["reached"]) for own in found.vibration] == [("II", "II")]


@both_models
def test_the_second_generation_by_dlubal(model):
    found = check(panel("second_generation", walking_frequency=2, vibration_level="II"), model)
    lines = {(line.name, line.time): line for line in found.checks}
    expect(lines, "floor_frequency", 4.5, 7.3632, **WITHIN[model])
    expect(lines, "floor_stiffness", 0.21603, 0.25, **WITHIN[model])
    expect(lines, "floor_acceleration", 0.05338, 0.04, **WITHIN[model])
    expect(lines, "floor_velocity", 0.00074648, 0.0008, **WITHIN[model])
    assert found.to_dict()["vibration"][0]["reached"] == "III"  # R = 10.7
    assert any("Unconfirmed" in note and "damping ratio of 0.04" in note for note in found.notes)
    for line in found.checks:
        assert_followed(line)


def test_the_rules_of_2004_by_blueprints():
    """The test values of the package Blueprints."""
    floor = {"span": 5.3, "width": 1, "mass": 226}
    assert vibration.fundamental_frequency(EI=5.81e6, **floor) == pytest.approx(8.9661, abs=1e-4)
    n_40 = vibration.modes_below_40(f_1=8.96, EI_l=5.81e6, EI_b=3.89e5, **floor)
    assert n_40 == pytest.approx(0.774, abs=1e-3)
    assert vibration.impulse_velocity(n_40=0.77, **floor) == pytest.approx(0.002466, abs=1e-6)
    limit = vibration.velocity_limit(b=120, f_1=5, damping=0.02)
    assert limit.value == pytest.approx(0.0134, abs=1e-4) and "min" not in limit.formula
    assert vibration.velocity_limit(b=100, f_1=1e5, damping=0.02).value == pytest.approx(1e200)


def test_four_sides_raise_the_frequency_and_halve_the_modal_mass():
    found = checks(panel("second_generation", supported_sides=4), "gamma")
    f_1 = 7.3632 * math.sqrt(1 + (4.6 / 5) ** 4 * EI_T / EI_L)
    impulse, modal = 42 * 1.5**1.43 / f_1**1.3, MASS * 4.6 * 5 / 4
    velocity = 0.7 * impulse / (modal + 70) * (0.65 - 0.01 * f_1) * (1.22 - 0.44) * 0.95
    expect(found, "floor_velocity", velocity, 0.0024, **NEAR)
    assert f_1 > 8 and ("floor_acceleration", "initial") not in found


def test_in_austria_four_sides_need_stiffness_across():
    weak = panel("austrian", supported_sides=4, transverse_stiffness=0.04e3 * EI_L)
    expect(checks(weak, "gamma"), "floor_frequency", 4.5, 7.3632, **NEAR)


@both_models
@pytest.mark.parametrize(("short", "k_e1"), [(2760, 1.25), (4600, 1.0)])
def test_two_spans(model, short, k_e1):
    """The elements know nothing of the table of k_e1, and so confirm it."""
    found = checks(panel("second_generation", (0, short, short + 4600)), model)
    expect(found, "floor_frequency", 4.5, k_e1 * 7.3632, rel=0.005, rel_resistance=0.005)


def test_a_cantilever_moves_a_quarter_of_its_mass():
    beam = replace(panel("second_generation", (0, 2000)), supports=[Support(at=0, type="clamp")])
    line = checks(beam, "fe1d")["floor_velocity", "initial"]
    assert step(line, "M_star") == pytest.approx(MASS * 2 * 5 / 4, rel=1e-3)


def weighted(beam, at):
    return replace(beam, loads=[*beam.loads, PointLoad(value=10e3, at=at, action="permanent")])


@both_models
@pytest.mark.parametrize(
    ("rules", "supports"),
    [("en1995", (0, 4600)), ("second_generation", (0, 3000, 7600)), ("austrian", (0, 5000, 10000))],
)
def test_a_mass_over_a_support_changes_nothing(model, rules, supports):
    beam = panel(rules, supports)
    bare, loaded = (
        {key: own.ratio for key, own in checks(each, model).items() if "floor_" in key[0]}
        for each in (beam, weighted(beam, supports[1]))
    )
    assert bare and loaded == pytest.approx(bare, rel=1e-3)


def test_a_mass_within_one_of_two_spans():
    """The elements have the mass where it stands. Its mean would give 30% more by hand."""
    beam = panel("second_generation", (0, 3000, 7600))
    found = {m: checks(weighted(beam, 5400), m) for m in ("gamma", "fe1d")}
    by_hand, by_elements = (own["floor_frequency", "initial"].ratio for own in found.values())
    assert by_hand == pytest.approx(by_elements, rel=0.02)
    stiffness = checks(beam, "fe1d")["floor_stiffness", "initial"].ratio
    assert found["fe1d"]["floor_stiffness", "initial"].ratio == pytest.approx(stiffness, rel=0.01)


def test_a_clamped_span_spreads_a_step_over_less_width():
    """Its first mode has the wave number 4.730 / L for pi / L, and the width goes by that wave."""
    clamps = [Support(at=x, type="clamp") for x in (0, 4600)]
    beam = replace(panel("second_generation"), supports=clamps)
    line = checks(beam, "fe1d")["floor_stiffness", "initial"]
    width = 0.95 * 4.6 * math.pi / 4.730 * (EI_T / EI_L) ** 0.25
    assert line.demand == pytest.approx(1e6 * 4.6**3 / 192 / EI_L / width, rel=0.02)
    assert_followed(line)


def test_added_masses_slow_the_floor():
    found = checks(panel("en1995", vibration_mass=30, vibration_imposed=0.1), "gamma")
    f_1 = 7.3632 * math.sqrt(MASS / (MASS + 30 + 200 / 9.81))
    expect(found, "floor_frequency", 8, f_1, **NEAR)


def test_the_uks_limits():
    joist = Part(name="joist", material=Material(grade="C24"), width=75, height=225)
    design = Design(vibration_rules="en1995_uk", transverse_stiffness=3e6, floor_width=4000)
    beam = Beam(length=4500, spacing=400, parts=[joist], loads=floor_loads(0.3, 0.6), design=design)
    found, EI = checks(beam, "gamma"), 11000 * 75 * 225**3 / 12
    share, a = 0.38 - 0.08 * math.log(14 * 3e9 / 400**4), 16500 / 4500**1.1
    expect(found, "floor_stiffness", 1.05 * share * 1e3 * 4500**3 / 48 / EI, a)
    f_1 = math.pi / 2 / 4.5**2 * math.sqrt(EI / 1e6 / (300 / 9.81))
    limit = (160 - 40 * a) ** (0.02 * f_1 - 1)
    assert found["floor_velocity", "initial"].resistance == pytest.approx(limit)


def test_a_key_wins_even_with_its_default_value_and_after_saving(tmp_path):
    save_case(panel("austrian", damping=0.01, vibration_a=1.5), tmp_path / "floor.toml")
    found = checks(load_case(tmp_path / "floor.toml"), "gamma")
    expect(found, "floor_acceleration", 4 * 0.087649, 0.05, **NEAR)
    assert found["floor_stiffness", "initial"].resistance == 1.5


@pytest.mark.parametrize(("rules", "checked"), [("second_generation", True), ("austrian", False)])
def test_an_assembly_floor_is_checked_or_listed(rules, checked):
    loads = [UniformLoad(value=2.825, action="permanent"), UniformLoad(value=3, category="C")]
    found = check(replace(panel(rules), loads=loads), "gamma")
    assert ("floor_frequency" in {line.name for line in found.checks}) == checked
    assert ("floor vibration" in found.not_checked) != checked
    assert any("crowds" in topic for topic in found.not_checked)


def test_what_is_lacking_or_unused_is_named():
    found = check(panel("austrian", floor_width=None), "gamma")
    assert found.status == "incomplete" and "design.floor_width" in found.checks[-1].lacks
    with pytest.raises(InputError, match=r'vibration_level.*is for .* "second_generation"'):
        check(panel("en1995", vibration_level="II"), "gamma")
    with pytest.raises(InputError, match=r"k_e1.*is for two spans"):
        check(panel("austrian", k_e1=1.2), "gamma")
    stored = replace(panel("austrian"), loads=[UniformLoad(value=2.0, category="E")])
    assert any("vibration_rules is not used" in note for note in check(stored, "gamma").notes)
    with pytest.raises(InputError, match="supported_sides = 3: must be 2 or 4"):
        Design(supported_sides=3)


def test_a_floor_that_is_slow_by_elements_alone_flips():
    keys = {"vibration_rules": "second_generation", "vibration_acceleration": 0.01}
    beam = load_case(example("design"), {f"design.{key}": own for key, own in keys.items()})
    both = [c.resistance for c in check(beam).checks if c.name == "floor_frequency"]
    beam = replace(beam, design=replace(beam.design, vibration_frequency=sum(both) / len(both)))
    assert {line.name for line in check(beam).missed_by_hand} == {"floor_acceleration"}
    assert compare(beam).decision.status == "flips"
