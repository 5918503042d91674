"""Span tables, against spans by hand and against plain checks."""

import csv
import json
import math
from dataclasses import replace

import numpy as np
import pytest

from tccfem import (
    Beam,
    Design,
    InputError,
    Material,
    Part,
    PointLoad,
    SelfWeight,
    Support,
    UniformLoad,
    check,
    example,
    load_case,
    save_case,
    spans,
)
from tccfem.studies.optimize.connectors import rooms_of
from tccfem.studies.optimize.judge import Outcome
from tccfem.studies.optimize.variants import Case
from tccfem.studies.spans.models import Model
from tccfem.studies.spans.scan import Scan, Variant
from tccfem.studies.spans.spans import _reach
from tccfem.studies.spans.stretching import Stretching

DESIGN = example("design")
JOIST = Beam(
    length=4000,
    parts=[Part(name="=joist", material=Material(grade="C24"), width=100, height=200)],
    loads=[SelfWeight(), UniformLoad(value=2, action="imposed", category="A")],
    design=Design(bearing_length=150, deflection_instant=500, deflection_final=150),
)


def stretched(case, span, changes=None):
    stretching = Stretching.of(Case.of(case, changes))
    opened = stretching.case
    return opened.build(stretching.at(span, opened.document, rooms_of(opened.beam)))


def test_the_span_is_that_of_a_hand_calculation_rounded_down(run):
    save_case(JOIST, "joist.toml")
    words = "--depths 200mm,220mm --loads 2kN/m,2.5kN/m --between 3.2m:4.2m:50mm --out t.csv --json"
    found = json.loads(run("spans", "joist.toml", *words.split()).out)
    with open("t.csv", encoding="utf-8") as stream:
        written = list(csv.DictReader(stream))
    choices = [(200, 2), (200, 2.5), (220, 2), (220, 2.5)]
    for (h, load), row, line in zip(choices, found["rows"], written, strict=True):
        q = load + 420e-9 * 9.81 * 100 * h  # C24 by EN 338
        bending, shear = 5 * q / (384 * 11000 * 100 * h**3 / 12), q / (8 * 690 * 100 * h / 1.2)
        # The deflection reaches L / 500. Only the elements deform in shear.
        limits = (np.roots([bending, 0, own, -1 / 500]).real.max() for own in (0, shear))
        by_hand = [50 * math.floor(own / 50) for own in limits]
        assert [own["span"] for own in row["by"].values()] == by_hand
        assert [float(line[f"{model}.span [mm]"]) for model in ("gamma", "fe1d")] == by_hand
        assert row["span"] == min(by_hand) and line["fe1d.governing"] == "deflection"
        assert line["section"].startswith("'=joist")  # no formula


def test_a_floor_passes_at_its_span_and_fails_a_step_further():
    table = spans(DESIGN, between="6m:6.6m:200mm")
    for model, own in table.rows[0].by.items():
        there, further = (load_case(DESIGN, {"beam.span": f"{own.span + x} mm"}) for x in (0, 200))
        assert check(there, model).governing.ratio == own.ratio <= 1
        assert own.connectors == own.span // 140
        worst = check(further, model).governing
        assert worst.status == "fails" and worst.name == own.governing


def test_vibration_without_a_hand_formula_is_left_to_the_elements_as_in_check():
    supports = [Support(at=0), Support(at=4000), Support(at=8000)]
    design = Design(bearing_length=150, floor_width=4000, transverse_stiffness=5e7, hold_down=1e4)
    floor = replace(JOIST, length=8000, supports=supports, spacing=500, design=design)
    table = spans(floor, between="2m:6m:1m")
    by_hand, by_elements = table.rows[0].by.values()
    assert by_hand.span == by_elements.span and by_hand.governing.startswith("floor_")
    assert check(by_hand.beam).ok and check(by_hand.beam, "gamma").status == "incomplete"
    assert any("both columns" in note for note in table.notes)


def test_no_span_is_offered_across_one_that_fails_or_lacks_a_check():
    passes, fails, lacks = Outcome(0.9, "a"), Outcome(1.1, "b"), Outcome(None, "c", lacks="data")
    scan = Scan([fails, passes, fails, passes, passes, passes, lacks, passes])
    stretching = Stretching.of(case := Case.of(JOIST, None))
    steps = [2000.0 + 100 * n for n in range(8)]
    own = _reach(Variant(stretching, case.document, {Model("gamma"): scan}), Model("gamma"), steps)
    assert (own.shortest, own.span, own.passes_again) == (2300, 2500, 2700)
    assert (own.governing, own.reason) == ("c", "data")


def test_the_end_of_the_range_and_a_row_without_a_span_are_marked():
    table = spans(JOIST, depths=["80mm", "300mm"], between="3m:3.5m:500mm")
    assert [row.span for row in table.rows] == [None, 3500]
    assert ">none<" in (page := table._repr_html_()) and ">3.5+<" in page


def test_places_keep_their_share_and_connectors_their_spacing():
    beam = stretched(example("screwed-renovation"), 8100, {"prop.1.at": "1.8 m"})
    x = beam.connectors[0].x
    assert beam.props[0].at == pytest.approx(2700) and beam.sag == 25
    assert set(np.diff(x).round(6)) == {80, 200} and x == pytest.approx(8100 - x[::-1])
    wide = x[:-1][np.diff(x) > 100]
    assert abs(wide[0] - 1.5 * 1400) <= 100  # the case's spacing widens at 1400 mm

    loaded = replace(JOIST, loads=[PointLoad(value=1e3, at=1000), UniformLoad(value=1, end=4000)])
    point, uniform = stretched(loaded, 6000).loads
    assert (point.at, point.value, uniform.end) == (1500, 1e3, 6000)
    listed = {"connection.1.spacing": None, "connection.1.positions": ["0.5 m", "5 m"]}
    assert stretched(DESIGN, 11000, listed).connectors[0].x == pytest.approx([1000, 10000])


@pytest.mark.parametrize(("given", "then"), [("4 m", 6000), ("L/2", 3000), ("1.5 m", 1500)])
def test_a_beam_without_lateral_restraints_has_none_at_any_span(given, then):
    assert stretched(JOIST, 6000, {"design.free_length": given}).design.free_length == then


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("floor", {}, "a check is not made"),
        ("damaged", {}, "belongs to one beam"),
        ("design", {"between": "6m"}, "FROM:TO:STEP"),
        ("design", {"between": "4m:5m:2m"}, "longer than the range"),
        ("design", {"between": "1m:99m:1mm"}, "the limit is"),
        ("design", {"loads": ["2"]}, "no unit"),
        ("design", {"loads": ["2kN/m2"], "load": "dweling"}, 'did you mean "dwelling"'),
        ("design", {"loads": ["2kN/m2"], "load": "own weight"}, "no value"),
        ("design", {"set": {"design.effective_width": "600 mm"}}, "own span"),
        ("clt-topping", {"depths": ["200mm"]}, "given by its layers"),
    ],
)
def test_bad_input_is_refused(name, options, words):
    with pytest.raises(InputError) as refusal:
        spans(example(name), **options)
    assert words in str(refusal.value)


def test_no_distance_is_given_from_a_span_that_the_elements_do_not_have():
    # By the first test's hand calculation, gamma reaches 3.75 m and the elements 3.7.
    shown = spans(JOIST, between="3.75m:3.85m:50mm")._repr_html_()
    assert "the elements pass no span at all" in shown and "mm longer" not in shown
