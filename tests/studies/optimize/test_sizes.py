"""Sizes for the least cost or carbon, against sums by hand and against brute force."""

import json
from dataclasses import replace
from itertools import product
from pathlib import Path

import pytest

from tccfem import (
    Beam,
    InputError,
    Material,
    Part,
    SelfWeight,
    UniformLoad,
    check,
    example,
    load_case,
    optimize,
)
from tccfem.studies.assess.verdicts import verdicts
from tccfem.studies.optimize.bill import Rates
from tccfem.studies.optimize.connectors import patterns, rooms_of
from tccfem.studies.optimize.sections import Sections
from tccfem.studies.optimize.variants import Case

DESIGN = example("design")
PRICES = {"joist": "900 EUR/m3", "slab": "200/m³", "connectors": 3}
RAFTER = Beam(
    length=4000,
    parts=[Part(name="joist", material=Material(grade="C24"), width=100, height=200)],
    loads=[SelfWeight(), UniformLoad(value=2, action="imposed")],
)


def test_the_cheapest_rectangle_is_that_of_a_hand_calculation():
    def deflection(b, h):  # bending and shear of a simple span; C24 by EN 338
        q = 2 + 420e-9 * 9.81 * b * h
        return 5 * q * 4000**4 / (384 * 11000 * b * h**3 / 12) + q * 4000**2 / (
            8 * 690 * b * h / 1.2
        )

    grid = product((60, 80, 100), range(160, 261, 20))
    passing = sorted((b * h, b, h) for b, h in grid if deflection(b, h) <= 10)
    found = optimize(
        RAFTER,
        deflection="L/400",
        widths=["60mm:100mm:3"],
        depths=["160mm:260mm:20mm"],
        carbon={"C24": "300 kgCO2e/t"},
    )
    assert [tuple(own.sizes.values()) for own in found.candidates] == [
        own[1:] for own in passing[:4]
    ]
    assert found.winner.cost == pytest.approx(passing[0][0] * 4000 * 420e-9 * 0.3)
    assert found.winner.deflection == pytest.approx(deflection(*passing[0][1:]), 1e-3)
    assert (found.least, found.units) == ("carbon", {"carbon": "kgCO2e"})


def test_the_search_finds_what_brute_force_does_and_its_bill_adds_up(run):
    beam, sections = load_case(DESIGN), {}
    for depth, slab in product((180, 260), (50, 80)):
        parts = [replace(own, height=h) for own, h in zip(beam.parts, (slab, depth), strict=True)]
        price = 5.5 * (0.7 * slab / 1e3 * 200 + 0.14 * depth / 1e3 * 900)
        sections[price] = replace(beam, parts=parts)
    # Each section gets the layouts that the search for the fewest connectors has.
    layouts = optimize(DESIGN, deflection="1m", spacings=["125mm", "250mm"]).candidates
    joints = [own._document["connection"] for own in layouts]
    joints = [load_case(DESIGN, {"connection": own}).connections for own in joints]
    every = [(p, replace(own, connections=j)) for p, own in sections.items() for j in joints]
    judged = zip(every, verdicts([own for _, own in every]), strict=True)
    least = {}
    for (price, own), verdict in judged:
        if verdict.ok:
            least[price] = min(least.get(price, 1e9), price + 3 * len(own.connectors[0].x))

    words = [
        "--depths",
        "180mm,260mm",
        "--thicknesses",
        "50mm,80mm",
        "--spacings",
        "125mm,250mm",
        "--json",
    ]
    prices = [f"--cost={name}={value}" for name, value in PRICES.items()]
    found = json.loads(run("optimize", DESIGN, *words, *prices).out)
    offered = [own["cost"] for own in (found["winner"], *found["runners_up"])]
    assert 1 < len(least) < 4 and offered == pytest.approx(sorted(least.values()))
    assert found["skipped"] and not found["exhaustive"] and found["layouts"] == len(every)

    written = load_case("design-optimized.toml")
    slab, joist = (own.height / 1e3 for own in written.parts)
    by_hand = [5.5 * 0.7 * slab * 200, 5.5 * 0.14 * joist * 900, 3 * len(written.connectors[0].x)]
    assert [own["total"] for own in found["bills"]["cost"]] == pytest.approx(by_hand)
    assert found["winner"]["ratio"] == check(written).governing.ratio <= 1
    assert "# into the joist" in Path("design-optimized.toml").read_text()
    assert "the slab's steel" in found["not_counted"]


def test_a_search_that_skips_says_so_and_an_exhaustive_one_does_not():
    options = {"deflection": "8mm", "depths": ["160mm", "260mm"], "cost": PRICES}
    quick, full = (
        optimize(DESIGN, spacings=["100mm", "200mm"], exhaustive=own, **options)
        for own in (False, True)
    )
    assert quick.winner.layout == full.winner.layout
    assert quick.skipped and "not exhaustive" in quick._repr_html_()
    assert not full.skipped and "every one that costs less" in full._repr_html_()


def test_a_size_that_its_connectors_do_not_fit_is_left_out():
    options = {"deflection": "1m", "spacings": ["250mm"], "cost": PRICES}
    found = optimize(DESIGN, depths=["120mm", "160mm"], **options)  # the dowels go 140 mm deep
    assert found.winner.sizes == {"part.joist.height": 160}
    assert any("penetration" in note for note in found.notes)


def test_the_slab_between_the_beams_is_paid_for():
    beam = load_case(DESIGN, {"part.slab.width": "500 mm"})
    slab, _ = Rates.read(PRICES, beam, "cost").of_members(beam)
    assert slab.amount == pytest.approx(5.5 * 0.7 * 0.07)


def test_a_winner_that_rests_on_a_rule_from_memory_says_so(run):
    done = run("optimize", DESIGN, "--set=connection.1.gap=20mm", "--spacings=140mm")
    line = "UNCONFIRMED: The governing check rests on rules from memory"
    assert line in done.out and line in run("check", "design-optimized.toml").out


def test_rules_from_memory_are_named_even_where_they_do_not_govern():
    found = optimize(DESIGN, spacings=["140mm"])
    assert found.winner.governing == "floor_frequency" and not found.winner.unconfirmed
    assert any("do not govern" in note and "least_slab" in note for note in found.notes)


@pytest.mark.parametrize("values", [{}, {"cost": PRICES}])
def test_a_stated_effective_spacing_goes_with_the_layout_that_it_was_for(values):
    zones = [{"to": "0.5 L", "spacing": "140 mm"}, {"spacing": "160 mm"}]
    joint = {"spacing": None, "zones": zones, "effective_spacing": "140 mm"}
    changes = {f"connection.1.{key}": own for key, own in joint.items()}
    stated, plain = (
        optimize(DESIGN, spacings=["200mm", "250mm"], set=own, **values) for own in (changes, {})
    )
    assert stated.beam.connections == plain.beam.connections and plain.beam.connections[0].zones
    assert any("effective_spacing holds only" in note for note in stated.notes)


def test_a_repeated_option_adds_to_its_list(run):
    words = [
        "--depths",
        "240mm",
        "--depths",
        "280mm",
        "--spacings",
        "250mm",
        "--deflection",
        "1m",
        "--json",
    ]
    prices = [f"--cost={name}={value}" for name, value in PRICES.items()]
    assert json.loads(run("optimize", DESIGN, *words, *prices).out)["layouts"] == 2


@pytest.mark.parametrize(
    "words", ["optimize --out no/a.toml", "optimize --plot no/a.png", "spans --out no/a.csv"]
)
def test_an_output_without_a_folder_is_refused_before_the_work(run, words):
    command, *options = words.split()
    assert "its folder does not exist" in run(command, example("two-spans"), *options).err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"cost": None}, "needs your own unit values"),
        ({"cost": {"joist": "900/m3", "connectors": 3}}, "cost slab: is missing"),
        ({"cost": PRICES | {"jiost": 0}}, 'did you mean "joist"'),
        ({"cost": PRICES | {"slab": "200"}}, "per m³ or per kg"),
        ({"cost": PRICES | {"slab": "200/m2"}}, "per volume, mass or length"),
        ({"cost": PRICES | {"slab": "$200/m3"}}, "in $ and in EUR"),
        ({"cost": PRICES | {"joist": "-600/m3"}}, "negative"),
        ({"cost": PRICES | {"joist": "1.2k/m3"}}, "write the value out"),
        ({"cost": PRICES | {"connectors": "2x3"}}, "write the value out"),
        ({"depths": ["200mm:300mm:40"]}, "If a step is meant, give its unit"),
        ({"cost": PRICES | {"connectors": "3/kg"}}, "for each one"),
        ({"least": "connectors"}, "for --least cost or carbon"),
        ({"sizes": ["140x240mm"]}, "--depths and --widths"),
        ({"depths": ["300mm:200mm:20mm"]}, "from the smaller"),
        ({"depths": ["1mm:1m:1mm"], "widths": ["1mm:1m:1mm"]}, "1,000,000 sections"),
        ({"set": {"load.1": None}}, "self_weight"),
        ({"set": {"design.k_h": 1.1}}, "--set design.k_h="),
        ({"set": {"design.bearing_length": None}}, "a check is not made"),
    ],
)
def test_bad_input_is_refused(options, words):
    with pytest.raises(InputError) as refusal:
        optimize(DESIGN, **{"depths": ["240mm"], "cost": PRICES} | options)
    assert words in str(refusal.value)


@pytest.mark.parametrize("name", ["design", "screwed-renovation"])
def test_variants_that_are_read_together_are_those_that_are_read_alone(name):
    case = Case.of(example(name), None)
    sections = Sections.of(case, [], ["90mm", "240mm", "280mm"], ["70mm"])
    layouts = list(patterns(case.beam, rooms_of(case.beam), ["400mm", "500mm"]))[:4]
    variants = [own.on(sections.document(section)) for section in sections for own in layouts]
    for variant, found in zip(variants, case.attempts(variants), strict=True):
        if variant["part"][1]["height"] == "90 mm":  # too shallow for its connectors
            assert found.key == "connection.1.penetration"
        else:
            assert found == case.build(variant)
