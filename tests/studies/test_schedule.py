"""The schedule, and zones that fix their first connector. Positions are counted out by hand."""

import csv
import json
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import tccfem
from tccfem import InputError, Support, Zone, example, load_case, solve
from tccfem.studies.optimize.zones import stretches, without_odd_gaps

POSITIONS = [*range(100, 1301, 120), *range(1540, 3701, 240), *range(3820, 5000, 120)]


def laid(beam, **layout):
    layout = {"zones": None, "spacing": None} | layout
    return replace(beam, connections=[replace(beam.connections[0], **layout)])


def test_a_zone_starts_at_its_first_connector_and_without_it_stays_centred():
    beam = load_case(example("screws"))
    assert beam.connectors[0].x.tolist() == POSITIONS
    assert solve(beam).deflection(2e3) == solve(laid(beam, positions=POSITIONS)).deflection(2e3)
    mixed = laid(beam, zones=[Zone(spacing=400, end=1000), Zone(spacing=1500, first=2000)])
    assert mixed.connectors[0].x.tolist() == [300, 700, 2000, 3500, 5000]


def test_by_hand_the_stretch_before_a_late_first_connector_is_bare():
    beam = load_case(example("screws"))
    late, bare = (
        solve(laid(beam, zones=[Zone(spacing=100, **keys)]), "gamma").connections[0].force_max
        for keys in ({"first": 1000}, {"start": 900})
    )
    assert late == pytest.approx(bare)


def test_the_first_connector_can_vary_in_a_batch_and_is_saved(tmp_path):
    key, values = "connection.1.zones.1.first", ["100 mm", "230 mm", "700 mm"]
    study = tccfem.sweep(example("screws"), {key: values})
    for model in ("gamma", "fe1d"):
        alone = [solve(load_case(example("screws"), {key: x}), model) for x in values]
        wanted = [result.peaks["deflection"].value for result in alone]
        assert study.columns[f"{model}.deflection"] == pytest.approx(wanted, rel=1e-5)
    tccfem.save_case(beam := alone[1].beam, tmp_path / "saved.toml")
    assert load_case(tmp_path / "saved.toml").connections == beam.connections


@pytest.mark.parametrize(
    ("first", "message"),
    [("1 m", "must lie in its zone, from 1300"), ("1.3 m", "has its last connector")],
)
def test_a_misplaced_first_connector_is_refused(first, message):
    with pytest.raises(InputError, match=f"zones.2.first.*{message}"):
        load_case(example("screws"), {"connection.1.zones.2.first": first})


@pytest.mark.parametrize(
    "supports",
    [[0, 5430], [0, 2715, 5430], [0, 1810, 3620, 5430], [0, 1500, 4400], [700, 4730], [0], [5430]],
)
def test_optimized_zones_have_no_odd_gap(supports):
    kind = "clamp" if len(supports) == 1 else "pin"
    beam = laid(load_case(example("floor")), spacing=100)
    beam = replace(beam, length=5430, supports=[Support(at=x, type=kind) for x in supports])
    for (near, far), share, margin in product(
        [(60, 175), (125, 150), (100, 400), (250, 1000), (200, 80)], (6, 4, 3), (25, 400)
    ):
        zones = without_odd_gaps(stretches(beam, near, far, share, margin))
        x = laid(beam, zones=zones).connectors[0].x
        assert set(np.diff(x)) <= {near, far} and np.all(x % 1 == 0)
        for end in (x[0], 5430 - x[-1]):
            assert margin - 0.5 <= end < margin + max(near, far)
        if [5430 - at for at in supports[::-1]] == supports:
            assert 5430 - x[::-1] == pytest.approx(x, abs=1)


def test_the_command_lists_saves_and_draws_every_position(run):
    done = run("schedule", example("screws"), "--out=s.csv", "--plot=s.svg")
    assert "62 in all, 2 at each of 31 positions" in done.out and Path("s.svg").exists()
    assert "begin 75 mm before x = 0" in done.out
    rows = list(csv.DictReader(Path("s.csv").read_text().splitlines()))
    assert [float(row["x [mm]"]) for row in rows] == POSITIONS
    assert [row["head leans"] for row in rows] == ["left"] * 16 + ["right"] * 15
    assert sum(int(row["fasteners"]) for row in rows) == 62
    crossed = run("schedule", example("screws"), "--json", "--set=connection.1.crossed=true")
    assert json.loads(crossed.out)["count"] == 124
    assert "ends in .csv" in run("schedule", example("screws"), "--out=s.txt").err
    assert "no connectors" in run("schedule", example("soffit-strip")).err


def test_the_drawing_has_the_dimensions():
    texts = {own.get_text() for own in tccfem.plot(tccfem.schedule(example("screws"))).texts}
    assert {"100", "10 × 120 = 1200", "10 × 240 = 2400", "heads lean left, 100 to 2500"} <= texts


def test_optimize_prints_and_saves_the_schedule_of_its_winner(run):
    done = run("optimize", example("screws"), "--spacings=150mm,250mm")
    winner = load_case("screws-optimized.toml")
    x, rows = winner.connectors[0].x, Path("screws-optimized-schedule.csv").read_text().splitlines()
    assert set(np.diff(x)) == {150, 250} and tccfem.check(winner).ok
    assert [float(row["x [mm]"]) for row in csv.DictReader(rows)] == x.tolist()
    assert x[0] >= 20 + 65 * 0.5**0.5  # the head, beyond the boards, is in the slab
    assert "Schedule of joint 1" in done.out and Path("screws-optimized-schedule.svg").exists()


@pytest.mark.parametrize("ending", ["csv", "svg"])
def test_optimize_replaces_no_schedule_without_force(run, ending):
    (own := Path(f"screws-optimized-schedule.{ending}")).write_text("marked up on site")
    arguments = "optimize", example("screws"), "--spacings=150mm", "--deflection=L/100"
    done = run(*arguments)
    assert done.status == 2 and own.name in done.err and "--force" in done.err
    assert own.read_text() == "marked up on site" and not Path("screws-optimized.toml").exists()
    assert run(*arguments, "--force").status == 0 and own.read_text() != "marked up on site"
