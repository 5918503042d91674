"""The checks of whole floors, against single beams, brute force and the floor's own solution."""

import json
import pickle
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from tccfem import (
    Floor,
    PointLoad,
    StrainLoad,
    Support,
    UniformLoad,
    check,
    example,
    load_case,
    modes,
    save_case,
    schedule,
    solve,
)
from tccfem.beam.loads import Condition, scaled
from tccfem.design.checks import Check
from tccfem.design.working.following import UNFOLLOWED
from tccfem.layout.floor import one_beam
from tccfem.result.quantity import Quantity
from tccfem.studies.floor import analysis
from tccfem.studies.floor.alone import beams_in_words
from tccfem.studies.floor.check import _near_a_load
from tccfem.studies.floor.sharing import Sharing
from tccfem.views.studies.assessment import headline
from tccfem.views.studies.working import in_one_line
from tests.design.working.test_line_by_line import follows
from tests.whole_floors import five_joists

DESIGN = load_case(example("design"), {"design.floor_width": None})
PARTITION = UniformLoad(name="partition", value=5.0, action="permanent")
HELD = Floor(beams=5, edges="supported")


def on_floor(beam, beams, *more, edges="free"):
    return replace(beam, floor=Floor(beams=beams, edges=edges), loads=[*beam.loads, *more])


def lines(found, model):
    return {(c.name, c.time): c for c in found.checks if c.model == model}


def assert_the_working_follows(found):
    passages = {own for line in found.checks if line.demand for own in found.working(line)}
    steps = [step for passage in passages for step in passage.steps]
    assert any(step.symbol.startswith("S_k") for step in steps)
    assert [step for step in steps if UNFOLLOWED in step.remark] == []
    printed = {(step.formula, step.value): step for step in steps if step.formula}.values()
    assert [in_one_line(step) for step in printed if not follows(step)] == []
    for step in (step for step in steps if step.symbol in ("Delta_M", "Delta_R")):
        assert abs(step.value) < (100 if step.symbol == "Delta_M" else 0.01), step


@pytest.fixture(scope="module")
def partitioned():
    floor = on_floor(DESIGN, 3, replace(PARTITION, y=0.0))
    return check(
        replace(floor, fire=load_case(example("design"), {"fire.duration": "30 min"}).fire)
    )


@pytest.mark.parametrize(
    "floor",
    [
        five_joists(PointLoad(value=1e4, at=2000, y=350)),
        five_joists(UniformLoad(value=3.0), floor=HELD),
        five_joists(StrainLoad(part="slab", value=-4e-4)),
        five_joists(
            UniformLoad(value=3.0, y=700),
            length=9000,
            supports=[Support(at=0, stiffness=2e3), Support(at=5000), Support(at=9000)],
        ),
    ],
    ids=["point", "supported edges", "shrinkage", "two spans and a spring"],
)
def test_a_beam_under_what_it_takes_is_as_in_the_floor(floor):
    whole, sharing = solve(floor), Sharing(floor, 1)
    taken = sharing.taken([tuple(floor.loads)], (), Condition("", 0.0, (0.0, 0.0), (0.0,)))[0]
    beam = one_beam(floor, whole.taken)
    amounts = sharing.amounts(taken[whole.taken], beam.loads).tolist()
    passed = (scaled(unit, size) for (unit,), size in zip(sharing.units, amounts, strict=True))
    found, wanted = solve(replace(beam, loads=[*beam.loads, *passed])), whole.beams[whole.taken]
    # Alone it lacks the help of its neighbours' slab as a flange, so it errs on the safe side.
    for name in ("deflection", "connector_force", "tension:joist"):
        assert 0.97 < found.peaks[name].value / wanted.peaks[name].value < 1.07, name
    assert found.reactions == pytest.approx(wanted.reactions, rel=0.02, abs=50)


def test_by_hand_and_in_fire_the_beam_under_a_partition_stands_alone(partitioned):
    # 100 mm of partition on a joist: the lever rule leaves 25 / 700 of it to the neighbours.
    own = replace(PARTITION, value=5.0 * (1 - 25 / 700))
    alone = check(replace(DESIGN, loads=[*DESIGN.loads, own], fire=partitioned.beam.fire))
    compared = 0
    for model in ("gamma", "fe1d"):
        single = lines(alone, model)
        for key, line in lines(partitioned, model).items():
            if line.combination and (model == "gamma" or line.time == "fire"):
                assert (line.beam, line.ratio) == (2, pytest.approx(single[key].ratio)), key
                compared += 1
    assert compared > 20


def test_the_floor_relieves_that_beam_and_loads_its_neighbours(partitioned):
    ratios = {(own.number, own.model): own.ratio for own in partitioned.beams}
    assert ratios[2, "fe1d"] < 0.85 * ratios[2, "gamma"]
    assert ratios[1, "fe1d"] == pytest.approx(ratios[3, "fe1d"])
    assert ratios[1, "fe1d"] > 1.1 * ratios[1, "gamma"]
    assert partitioned.governing_beam == 2
    assert "of beam 2" in headline(partitioned)
    forces = {own.name: own.force for own in partitioned.loads}
    assert (forces["dwelling"], forces["partition"]) == pytest.approx((2e-3 * 2100 * 5500, 27500))


def test_a_slab_that_cracks_along_the_beams_shares_less(partitioned):
    assert any("cracks along the beams" in note for note in partitioned.notes)
    whole = solve(replace(partitioned.beam, fire=None)).peaks["deflection"].value
    lone = solve(replace(one_beam(partitioned.beam, 1), fire=None)).peaks["deflection"].value
    assert 1.03 * whole < lines(partitioned, "fe1d")["deflection", "initial"].demand < lone
    (cost,) = (note for note in partitioned.notes if "raises the ratio of deflection" in note)
    most = max(c.ratio for c in lines(partitioned, "fe1d").values() if c.name == "deflection")
    assert f"to {most:.3f}." in cost


def test_the_working_of_a_floor_and_its_copy(partitioned):
    assert_the_working_follows(partitioned)
    assert pickle.loads(pickle.dumps(partitioned)).beams == partitioned.beams


def test_the_worst_pattern_across_is_that_of_trying_them_all():
    # Stiff joists under a thin slab, which lifts those beyond the neighbours of a loaded one.
    narrow = {"beam.span": "3 m", "part.slab.height": "50 mm", "part.joist.height": "300 mm"}
    quiet = {"design.vibration": False, "design.shrinkage": False, "design.floor_width": None}
    beam = load_case(example("design"), narrow | quiet)
    floor = replace(beam, floor=Floor(beams=4), loads=[UniformLoad(value=1.0, category="A")])
    x, places = np.array([1500.0]), (-1050, -350, 350, 1050)
    strips = (UniformLoad(value=1.0, y=y, bearing_width=700) for y in places)
    each = [[b.deflection(x)[0] for b in solve(replace(floor, loads=[s])).beams] for s in strips]
    worst = np.max(np.array(list(product((0, 1), repeat=4))) @ each)
    line = lines(check(floor, "fe1d"), "fe1d")["deflection", "initial"]
    assert worst > 1.015 * np.sum(each, axis=0).max()
    assert line.demand == pytest.approx(worst, rel=0.01)
    assert (line.beam, "on beams 1 to 3" in line.combination) == (1, True)


def test_the_uplift_beside_a_supported_edge_is_that_of_the_worst_strips():
    # The slab twists, so the inner strips lift the corner that the outer strip presses down.
    quiet = {"design.vibration": False, "design.shrinkage": False, "design.floor_width": None}
    beam = load_case(example("design"), quiet | {"part.slab.height": "120 mm"})
    floor = replace(beam, floor=HELD, loads=[UniformLoad(value=1.0, category="A")])
    softer = [replace(own, stiffness=own.stiffness * 2 / 3) for own in floor.connections]
    strips = (UniformLoad(value=1.0, y=y, bearing_width=700) for y in range(-1400, 1401, 700))
    each = [solve(replace(floor, connections=softer, loads=[s])).beams[0].reactions for s in strips]
    worst = -1.5 * np.minimum(each, 0).sum(axis=0).min()
    assert worst > -1.3 * 1.5 * np.sum(each, axis=0).min()
    line = lines(check(floor, "fe1d"), "fe1d")["uplift", "initial"]
    assert (line.beam, line.demand) == (1, pytest.approx(worst, rel=0.02))


def test_a_check_without_a_resistance_has_the_largest_demand_of_any_beam():
    # The outer beams lift most, and are worst in nothing else.
    thick = {"part.slab.height": "140 mm", "design.floor_width": None}
    beam = load_case(example("design"), thick)
    design = replace(beam.design, vibration=False, shrinkage=False)
    floor = replace(beam, floor=Floor(beams=7, edges="supported"), design=design)
    floor = replace(floor, loads=[UniformLoad(value=3.0, category="A")])
    anchored = replace(floor, design=replace(design, hold_down=1e4))
    line, wanted = (lines(check(f, "fe1d"), "fe1d")["uplift", "initial"] for f in (floor, anchored))
    assert (line.status, line.beam) == ("not made", wanted.beam)
    assert line.demand == pytest.approx(wanted.demand, rel=1e-3)


def test_an_even_floor_on_props_has_the_checks_of_its_beam():
    beam = load_case(example("renovation"), {"design.vibration": False, "prop": [{"at": "1/2 L"}]})
    beam = replace(beam, loads=[load for load in beam.loads if load.name != "partition"])
    single, floor = lines(check(beam, "fe1d"), "fe1d"), check(on_floor(beam, 2), "fe1d")
    for key, line in lines(floor, "fe1d").items():
        if line.combination and line.ratio and line.ratio > 0.2:
            assert line.ratio == pytest.approx(single[key].ratio, rel=0.03), key
    assert_the_working_follows(floor)


def test_the_commands(run):
    save_case(on_floor(DESIGN, 2), "floor.toml")
    data = json.loads(run("check", "floor.toml", "--model", "fe1d", "--json").out)
    assert {c["beam"] for c in data["checks"] if c["combination"]} == {1}
    assert [own["y"] for own in data["floor"]["beams"]] == [-350, 350]
    assert "Willford and Young" in data["floor"]["walking"]["source"]
    wanted = "sweep floor.toml --vary beam.span=4m --models decision --out floors.csv"
    assert run(*wanted.split()).status == 0
    assert ",holds," in Path("floors.csv").read_text(encoding="utf-8")


def test_the_batch_gives_each_beam_the_checks_that_it_has_alone(monkeypatch):
    quiet = replace(DESIGN.design, vibration=False, slab_across=False)
    floor = on_floor(replace(DESIGN, design=quiet), 2, replace(PARTITION, value=1.0, y=400.0))
    together = check(floor, "fe1d").beams
    monkeypatch.setattr(analysis, "screened", lambda each, *_: [None] * len(each))
    alone = check(floor, "fe1d").beams
    assert [own.ratio for own in together] == pytest.approx([own.ratio for own in alone], rel=1e-3)
    assert alone[1].ratio > 1.02 * alone[0].ratio


def test_beams_in_words():
    assert beams_in_words([0, 1, 2, 5, 6]) == "beams 1 to 3, 6, 7"
    assert beams_in_words([3]) == "beam 4"


def test_the_schedule_tells_of_a_beam_whose_screws_lean_otherwise():
    floor = replace(load_case(example("whole-floor")), floor=Floor(beams=3))
    even = [load for load in floor.loads if load.name != "partition"]
    assert "The floor has 3 of them, all alike" in schedule(replace(floor, loads=even)).notes[0]
    # The slip in beam 2 changes its sign between so heavy a load and midspan.
    safe = PointLoad(value=2e5, at=1900, y=0, action="permanent")
    found = schedule(replace(floor, loads=[*even, safe]))
    which, turned = found.notes[:2]
    assert "beams 1, 3 of the floor's 3" in which
    assert "in beam 2, the screws of joint 1 at x = 2400, 2600 mm" in turned


def test_a_close_pass_warns_where_the_fast_model_is_known_to_be_low():
    """benchmarks/floor_accuracy.py found connectors 18% low beside a supported edge, and not a free one."""

    def warned(floor, ratio):
        beam = replace(DESIGN, floor=floor, loads=[replace(PARTITION, y=700.0)])
        return " ".join(_near_a_load(beam, [Check(Quantity("connector"), "fe1d", ratio=ratio)]))

    assert "These pass by less: connector" in warned(HELD, 0.85)
    assert not warned(HELD, 0.7) and not warned(Floor(beams=5), 0.85)


def test_a_floor_lists_more_modes_than_a_beam():
    assert [len(modes(own).frequencies) for own in (DESIGN, replace(DESIGN, floor=HELD))] == [3, 6]


def test_a_mesh_that_is_just_enough_warns_too():
    """It is found for a ratio of 1, under the concentrated load of the floor's use."""
    line = Check(Quantity("slab_hogging", "slab"), "fe1d", ratio=0.98, detailing=True)
    assert "pass by less: slab hogging" in " ".join(_near_a_load(on_floor(DESIGN, 3), [line]))
