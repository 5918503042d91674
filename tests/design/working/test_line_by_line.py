"""A calculator follows each printed line of each check, from the loads to the ratio."""

import json
import pickle
import re
from dataclasses import replace
from math import isclose

import pytest

from tccfem import check, example, load_case, solve
from tccfem.analytic.steps.statics import Force, Statics
from tccfem.beam.loads import Patch
from tccfem.beam.worked import Topic, Worked, steps
from tccfem.design.working.following import UNFOLLOWED
from tccfem.io.case.examples import FOLDER
from tccfem.views.studies.working import in_one_line
from tests.calculator import calculated
from tests.made_once import checked

NUMBER = re.compile(r"(?<![\w.])\d+\.?\d*(?:e-?\d+)?")
WEIGHT, LIVE = {"type": "self_weight"}, {"type": "uniform", "value": "2 kN/m", "category": "A"}
SNOW = {"type": "linear", "value": "0 kN/m", "value_end": "3 kN/m", "category": "snow"}


def on(length, *supports):
    return {"beam.span": None, "beam.length": f"{length} m", "support": list(supports)}


PANEL = {"name": "panel", "material": "CL24", "width": "1 m", "layers": ["30 mm"] * 7}
ONE_PANEL = {"beam.length": "5.6 m", "support": [{"at": "0 m"}, {"at": "5.6 m"}], "part": [PANEL]}
ONE_PANEL |= {"connection": [], "reinforcement": [], "design.screed_thickness": "60 mm"}
EXAMPLES = [(path.stem, {}, None) for path in sorted(FOLDER.rglob("*.toml"))]
VARIANTS = [
    ("screwed-renovation", {"fire": {"duration": "60 min"}}, "gamma"),
    ("design", {"design.rules": "ts19103", "design.creep_coefficient": 3}, "gamma"),
    ("design", {"design.annex": "SE", "design.consequence_class": 2}, "gamma"),
    ("design", {"connection.1.penetration": "30 mm"}, "corrected"),
    ("design", on(11, {"at": "1 m"}, {"at": "5 m", "settlement": "5 mm"}, {"at": "11 m"}), None),
    ("design", on(2, {"at": "0 m", "type": "clamp"}), None),
    ("design", on(5, {"at": "0 m", "type": "clamp"}, {"at": "5 m"}), "gamma"),
    ("design", {"load": [WEIGHT, LIVE, SNOW, {"type": "temperature", "value": "-15 K"}]}, "gamma"),
    ("clt-topping", ONE_PANEL | {"fire": {"duration": "90 min"}}, "gamma"),
    ("renovation", {"design.deflection_from": "composite", "beam.sag": "20 mm"}, "gamma"),
]


def follows(step):
    """Whether a line's numbers give its value, as far as their six digits allow."""
    sides = in_one_line(step).split("  [")[0].split(" = ")
    at = next(
        n for n in range(len(sides) - 1, 0, -1) if not sides[n].endswith((" kN", " kNm", " kNm²"))
    )
    numbers, value = sides[at - 1], float(sides[at].split()[0])
    if step.numbers.strip("()") == sides[at].split()[0]:
        return True  # it only takes another step's value, under a new name
    found = calculated(numbers)
    if isclose(found, value, rel_tol=2e-5):
        return True
    # Where terms cancel, each number's last digit counts for more.
    nudged = (
        f"{numbers[: own.start()]}({own[0]} * (1 + 5e-6)){numbers[own.end() :]}"
        for own in NUMBER.finditer(numbers)
    )
    return abs(found - value) <= sum(abs(calculated(own) - found) for own in nudged)


@pytest.mark.parametrize(("name", "changes", "model"), EXAMPLES + VARIANTS)
def test_each_printed_formula_gives_the_printed_value(name, changes, model):
    found = check(load_case(example(name), changes), model) if changes or model else checked(name)
    passages = set()
    for line in (line for line in found.checks if line.demand is not None):
        passages.update(working := found.working(line))
        steps = [step for passage in working for step in passage.steps]
        for side in {line.demand, line.resistance} - {None}:
            assert any(
                s.unit == line.unit and isclose(s.value, side, abs_tol=1e-9) for s in steps
            ), line
        if line.ratio is not None:
            assert (steps[-1].symbol, steps[-1].value) == ("ratio", line.ratio)
        if line.demand and line.combination:
            wanted = {Topic.LOADS, Topic.COMBINATION, Topic.FORCES, Topic.EFFECT}
            assert wanted <= {passage.topic for passage in working}, line
    steps = [step for passage in passages for step in passage.steps]
    assert [step for step in steps if UNFOLLOWED in step.remark] == []
    printed = {(step.formula, step.value): step for step in steps if step.formula}.values()
    assert len(printed) > 10
    assert [in_one_line(step) for step in printed if not follows(step)] == []
    for step in (step for step in steps if step.symbol in ("Delta_M", "Delta_R")):
        # Against the 1e7 N mm and 1e4 N of these beams.
        assert abs(step.value) < (100 if step.symbol == "Delta_M" else 0.01), step


@pytest.fixture(scope="module")
def design():
    return check(load_case(example("design")))


def line_of(found, name, model, time):
    return next(c for c in found.checks if (c.name, c.model, c.time) == (name, model, time))


def values(found, *which):
    return {s.symbol: s.value for own in found.working(line_of(found, *which)) for s in own.steps}


def test_the_calculator_finds_any_step_that_is_a_thousandth_off(design):
    working = design.working(line_of(design, "timber_bending:joist", "gamma", "final"))
    steps = [s for own in working for s in own.steps if s.value and " " in s.formula]
    assert len(steps) > 40
    assert [s for s in steps if follows(replace(s, value=s.value * 1.001))] == []


def test_it_has_the_numbers_of_a_hand_calculation(design):
    """EN 1990 Eq. (6.10), and EN 1995-1-1 Table 7.1 and Annex B, for C25/30 on GL24h."""
    weight = (2500 * 700 * 70 + 420 * 140 * 280) * 9.81e-9
    q, K_u = 1.35 * (weight + 0.7) + 1.5 * 1.4, 2 / 3 * 2 * 420**1.5 * 16 / 23
    found = values(design, "timber_bending:joist", "gamma", "initial")
    EA_1, EA_2 = found["EA1"], 11500 * 140 * 280
    assert pytest.approx(found["E_1"] * 700 * found["h_ef1"], rel=1e-3) == EA_1  # it cracks
    gamma = 1 / (1 + 9.8696044 * EA_1 * 140 / (K_u * 5500**2))
    wanted = {"q_A": q, "K_1": K_u, "γ1": gamma, "EA2": EA_2, "M": q * 5500**2 / 8}
    assert {key: found[key] for key in wanted} == pytest.approx(wanted)
    assert found["f_md"] == pytest.approx(0.8 * (600 / 280) ** 0.1 * 24 / 1.25)


def test_the_forces_of_the_elements_balance_the_loads(design):
    found = values(design, "timber_bending:joist", "fe1d", "initial")
    x = line_of(design, "timber_bending:joist", "fe1d", "initial").x
    assert found["R_sum"] == pytest.approx(found["q_A"] * 5500)
    assert found["M_int"] == pytest.approx(found["q_A"] * x * (5500 - x) / 2, rel=1e-5)
    assert found["N_1"] == pytest.approx(-found["N_2"])
    joint = values(design, "connector:1", "fe1d", "initial")
    assert abs(joint["F_N"]) == pytest.approx(joint["E_d"])


@pytest.mark.parametrize(
    ("supports", "moment", "reaction"),
    [
        # The tables of continuous beams, in q L² and q L: the first inner or clamped support.
        ([{"at": "0 m"}, {"at": "4 m"}, {"at": "8 m"}], -1 / 8, 5 / 4),
        ([{"at": f"{x} m"} for x in (0, 4, 8, 12)], -1 / 10, 11 / 10),
        ([{"at": "0 m"}, {"at": "4 m", "type": "clamp"}], -1 / 8, 5 / 8),
        ([{"at": f"{x} m", "type": "clamp"} for x in (0, 4)], -1 / 12, 1 / 2),
    ],
)
def test_the_moments_over_supports_are_worked(supports, moment, reaction):
    changes = on(supports[-1]["at"][:-2], *supports) | {"load": [LIVE]}
    result = solve(beam := load_case(example("design"), changes), "gamma")
    load = Force(Worked("q", 2.0, "N/mm"), (Patch(0.0, beam.length, beam.length),))
    statics = Statics(beam, [load], result.reactions, result.section_moment, by_hand=result)
    found = {step.symbol: step for step in steps(statics.reactions[1])}
    assert found["M_s2"].value == pytest.approx(moment * 2 * 4000**2)
    assert found["R_2"].value == pytest.approx(reaction * 2 * 4000)
    assert all(step.formula and follows(step) for step in found.values())


def test_each_step_comes_once_and_after_those_that_it_needs():
    found = check(load_case(example("screwed-renovation"), {"fire.duration": "60 min"}), "gamma")
    for which in (("connector:1", "gamma", "fire"), ("timber_bending:joist", "gamma", "final")):
        listed = [s for own in found.working(line_of(found, *which)) for s in own.steps]
        moments = [(s.symbol, s.value) for s in listed if s.symbol in ("R_1", "M", "V")]
        assert len(moments) == len(set(moments)) > 1
        for number, step in enumerate(listed):
            before = {(s.symbol, s.value) for s in listed[:number]}
            needed = [own for own in step.inputs.values() if isinstance(own, Worked)]
            assert all(any(own.value == v for _, v in before) for own in needed), step


def test_the_steel_and_the_stiffness_across_the_span_are_worked():
    """EN 1992-1-1 Eq. (6.21) with struts at 45°, and the E h³ / 12 of 60 mm of LC25/28."""
    found = check(load_case(example("screwed-renovation")), "gamma")
    shear = found.named("flange_shear")[0].demand
    for name, symbol, value in (
        ("slab_bending:slab", "a_sf", 1000 * shear * 60 / (500 / 1.15)),
        ("floor_velocity", "EI_c", 31476 * (1600 / 2200) ** 2 * 60**3 / 12e3),
    ):
        working = found.working(line_of(found, name, "gamma", "initial"))
        step = next(s for own in working for s in own.steps if s.symbol == symbol)
        assert step.formula and step.value == pytest.approx(value, rel=1e-4)


def test_checks_share_passages_and_a_plain_check_writes_none(design):
    names = "timber_bending:joist", "concrete_compression:slab"
    one, other = (design.working(line_of(design, name, "gamma", "final")) for name in names)
    assert {Topic.LOADS, Topic.MODULI, Topic.SECTION} <= {own.topic for own in one if own in other}
    assert "_writer" not in vars(check(load_case(example("soffit-strip"))))


def test_a_copy_has_the_same_working(design):
    which = "deflection", "gamma", "final"
    assert values(pickle.loads(pickle.dumps(design)), *which) == values(design, *which)


def test_explain_and_json(run):
    case = str(example("soffit-strip"))
    text = run("check", case, "--explain", "timber_shear").out
    assert all(word in text for word in ("dead load", "γ_M", "k_mod", "EI_ef", "ratio = "))
    assert "choose from timber_bending" in run("check", case, "--explain", "nothing").err
    text = run("check", case, "--json").out
    assert all(
        '"value"' in line for line in text.split('"checks"')[1].split("\n") if "symbol" in line
    )
    for line in json.loads(text)["checks"]:
        for step in line["working"]:
            assert {"symbol", "formula", "value", "unit", "clause", "source"} <= step.keys()
        there = [step["value"] for step in line["working"] if step["unit"] == line["unit"]]
        assert all(pytest.approx(line[k]) in there for k in ("demand", "resistance") if line[k])
