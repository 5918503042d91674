"""The optimiser against brute force over layouts that the tests build themselves."""

import json
from dataclasses import replace
from itertools import product
from pathlib import Path

import pytest

from tccfem import InputError, Zone, example, load_case, solve
from tccfem.io.case.case import read_document
from tccfem.io.case.case_writer import case_text
from tccfem.io.case.document import parse
from tccfem.studies.assess.check import check
from tccfem.studies.optimize.optimize import optimize


def deflection(beam):
    return solve(beam).peaks["deflection"].value


def test_the_least_strip_is_that_of_brute_force(tmp_path):
    case = example("soffit-strip")
    beam, passing = load_case(case), []
    for (width, height), z, length in product(
        [(50, 1.2), (80, 1.4), (120, 2.8)], [None, 40], [2800, 4200, 6300]
    ):
        start = (7000 - length) / 2
        strip = replace(
            beam.reinforcement[0], width=width, height=height, z=z, start=start, end=start + length
        )
        if (sag := deflection(replace(beam, reinforcement=[strip]))) <= 7000 / 275:
            passing.append((width * height * length, sag))
    found = optimize(
        case,
        deflection="L/275",
        sizes=["50x1.2mm", "8 cm x 1.4 mm", "120x2.8mm"],
        heights=["soffit", "40mm"],
        lengths=["0.4L", "4.2m", "0.9 L"],
    )
    assert 1 < len(passing) < 18 and len(found.candidates) == 19
    assert (found.winner.cost, found.winner.deflection) == pytest.approx(min(passing))
    found.write(tmp_path / "best.toml")
    assert deflection(load_case(tmp_path / "best.toml")) == pytest.approx(found.confirmed["fe1d"])
    assert "# without these two the bond is rigid" in (tmp_path / "best.toml").read_text()
    front = found.trade_off
    for other in found.candidates:
        assert any(
            own.cost <= other.cost and own.deflection <= other.deflection * 1.000001
            for own in front
        )


def test_the_fewest_connectors_are_those_of_brute_force():
    case = example("design")
    beam, passing = load_case(case), []
    layouts = [{"spacing": spacing} for spacing in (200, 400)]
    for end in (950, 1350, 1750):  # whole steps of 400, nearest to 2/3, 1/2 and 1/3 of the span
        zones = [
            Zone(spacing=200, start=55, first=150, end=end),
            Zone(spacing=400, first=end + 400, end=5500 - end),
            Zone(spacing=200, first=5700 - end, end=5445),
        ]
        layouts.append({"spacing": None, "zones": zones})
    for layout in layouts:
        trial = replace(beam, connections=[replace(beam.connections[0], **layout)])
        if check(trial).ok:
            passing.append((len(trial.connectors[0].x), deflection(trial)))
    found = optimize(case, spacings=["200mm", "400mm"])
    assert 1 < len(passing) < 5
    assert (found.winner.cost, found.winner.deflection) == pytest.approx(min(passing))
    assert check(found.beam).ok
    assert any("over 5% of the span" in note for note in found.notes)


def test_close_dowels_keep_their_distance_from_the_end():
    found = optimize(example("design"), spacings=["80mm"])
    assert found.beam.connectors[0].x[0] + 120 / 2 >= 7 * 16  # EN 1995-1-1, Table 8.5


def test_no_reinforcement_wins_where_none_is_needed():
    found = optimize(example("soffit-strip"), deflection="40mm", sizes=["50x1.2mm"], lengths=["L"])
    assert found.winner.cost == 0 and not found.beam.reinforcement


def test_a_solid_can_have_the_last_word():
    wide = {"beam.span": "3 m", "part.slab.width": "2.4 m", "connection.1.stiffness": "500 kN/mm"}
    options = {"spacings": ["100mm"], "set": wide}
    sag = optimize(example("floor"), deflection="1m", reference="fe3d", **options).confirmed
    between = f"{(sag['fe1d'] + sag['fe3d']) / 2} mm"
    assert sag["fe3d"] > sag["fe1d"]  # shear lag
    assert optimize(example("floor"), deflection=between, **options).winner
    assert not optimize(example("floor"), deflection=between, reference="fe3d", **options).winner


def test_the_command_writes_the_winner_or_says_that_there_is_none(run, floor_file):
    words = ["optimize", floor_file, "--spacings=100mm", "--spacings=200mm", "--set=beam.span=5m"]
    failed = run(*words, "--deflection=1mm")
    assert failed.status == 1 and "NOTHING PASSES" in failed.out and not list(Path().iterdir())
    done = run(*words, "--deflection=6.5mm", "--json", "--plot=cost.png")
    assert done.status == 0 and Path("cost.png").exists()
    assert (
        deflection(load_case("floor-optimized.toml"))
        == json.loads(done.out)["winner"]["deflection"]
        <= 6.5
    )
    assert "# K_ser of one connector" in Path("floor-optimized.toml").read_text()
    assert "exists" in run(*words, "--deflection=6.5mm").err


def test_a_written_case_still_finds_its_files():
    document = read_document(example("floor"), {"part.joist.section": "log.msh"})
    text = case_text(document, example("floor"), example("floor").parent.parent)
    assert parse(text)["part"][1]["section"] == "cases/log.msh"


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("floor", {}, "a check is not made"),
        ("floor", {"deflection": "15"}, "L/400"),
        ("floor", {"least": "cost"}, "connectors"),
        ("floor", {"deflection": "9mm", "spacings": ["7m"]}, "leaves no connector"),
        ("soffit-strip", {"least": "connectors", "deflection": "9mm"}, "no connectors"),
        ("soffit-strip", {"sizes": ["50x1.2"]}, "no unit"),
        ("soffit-strip", {"sizes": ["50x1mm"] * 999}, "7,992 layouts"),
    ],
)
def test_bad_input_is_refused(name, options, words):
    with pytest.raises(InputError) as refusal:
        optimize(example(name), **options)
    assert words in str(refusal.value)


def test_connectors_too_far_apart_to_smear_are_offered_only_if_listed():
    options = {"deflection": "1m", "set": {"beam.span": "2.5 m"}}
    found = optimize(example("floor"), **options)
    assert found.winner.layout == "at 125 mm"  # CEN/TS 19103: 5% of the span
    assert "No spacing over 125 mm" in found.notes[0]
    assert optimize(example("floor"), spacings=["800mm"], **options).winner.layout == "at 800 mm"


def test_dowels_are_not_crowded_to_meet_a_deflection():
    found = optimize(example("design"), deflection="1mm", set={"beam.span": "2 m"})
    spacings = {own.layout.split()[1] for own in found.candidates}
    assert spacings == {"80", "100"}  # from 5 d (EN 1995-1-1, Table 8.5) to 5% of the span


def test_a_slabs_steel_stays_and_notches_may_stand_far_apart():
    case = example("clt-topping")
    found = optimize(case, deflection="L/500", set={"connection.1.length": "500 mm"})
    assert found.least == "connectors" and found.beam.reinforcement
    assert found.winner.layout == "at 1000 mm"


def test_a_joist_with_notched_ends_can_be_given_a_strip():
    found = optimize(
        example("screwed-renovation"), deflection="1 m", sizes=["50x1.2mm"], lengths=["0.8L", "L"]
    )
    assert len(found.candidates) == 2  # none, and the one that stops short of the notches
    assert any("runs into the notch" in note for note in found.notes)
