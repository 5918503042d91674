"""What a fire leaves. Expected values are public programs' test values, or are worked by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest

from tccfem import (
    Beam,
    Connection,
    Design,
    Fire,
    InputError,
    Material,
    NotchedEnd,
    Part,
    Reinforcement,
    example,
    load_case,
    save_case,
)
from tccfem.design import strengths
from tccfem.design.codes.en1995_fire import K_MOD
from tccfem.design.fire.burning import Burning
from tccfem.design.fire.notes import fire_notes

SLAB = Part(name="slab", material=Material(grade="C25/30"), width=600, height=80)


def timber(grade="GL24h", name="joist", **sizes):
    return Part(
        name=name, material=Material(grade=grade), **(sizes or {"width": 140, "height": 240})
    )


def burning(part, minutes, joint=None, beam=None, **keys):
    parts, joints = ([SLAB, part], [joint]) if joint else ([part], [])
    fire = Fire(duration=minutes, **keys)
    return Burning(Beam(length=5000, parts=parts, connections=joints, fire=fire, **(beam or {})))


def sizes(found, index=-1):
    shape = found.beam.parts[index].shape
    return pytest.approx((shape.width, shape.height))


def screws(**keys):
    return Connection(**{"type": "screw", "diameter": 8, "penetration": 100, "spacing": 200} | keys)


def test_the_reduced_cross_section():
    """EN 1995-1-2 4.2.2: the tests BR1 to BR4 of juhu-tha/babo."""
    a = burning(timber("C24", width=120, height=240), 30, top=True)
    assert a.charred["joist"].d_ef.value == pytest.approx(31) and sizes(a) == (58, 178)
    b = burning(timber(width=160, height=320), 60)
    assert sizes(b) == (62, 271)
    left = b.beam.parts[0].shape
    assert 100 * (1 - left.width * left.height**2 / (160 * 320**2)) == pytest.approx(72.2086)
    assert burning(timber("C24"), 10, sides=0).charred["joist"].d_ef.value == pytest.approx(10)
    assert burning(timber("D30"), 90).charred["joist"].d_ef.value == pytest.approx(56.5)


def test_the_strengths_in_fire():
    """EN 1995-1-2 2.3: tests/test_EC5_Feu.py of AnthonyPrst/ourocode, with k_sys = 1.1 on bending."""
    panel = timber(width=1000, layers=[40] * 5)
    burnt = burning(panel, 60, beam={"design": Design(k_sys=1.1)}).beam
    keys = ("f_mk", "f_tk", "f_ck", "f_vk")
    found = [strengths.of_timber(burnt, burnt.parts[0], key, K_MOD).value for key in keys]
    assert found == pytest.approx([30.36, 22.08, 27.6, 4.025])


@pytest.mark.parametrize(
    ("grade", "keys", "rate", "f_md"),
    [
        ("C24", {}, 0.8, 1.25 * 24),
        ("D30", {}, 0.55, 1.25 * 30),
        ("D30", {"sides": 0}, 0.5, 1.25 * 30),
        ("GL24h", {}, 0.7, 1.15 * 24),
        ("Kerto-S", {}, 0.7, 1.1 * 44),
        ("C24", {"charring_rate": 1.0, "k_fi": 1.1}, 1.0, 1.1 * 24),
    ],
)
def test_each_product_has_its_rate_and_its_k_fi(grade, keys, rate, f_md):
    burnt = burning(timber(grade), 30, **keys).beam
    assert burnt.parts[0].height == pytest.approx(240 - 30 * rate - 7)
    assert strengths.of_timber(burnt, burnt.parts[0], "f_mk", K_MOD).value == pytest.approx(f_md)


def test_a_screw_keeps_what_its_side_cover_allows():
    """Between Frangi and Fontana's points at 60 min: 0.2 + 0.8 * 19 / 33, and 0.44 + 0.56 * 17 / 35."""
    (joint,) = (found := burning(timber(), 60, screws(stiffness=9000))).joints
    assert joint.cover.value == 70
    assert (joint.stiffness.value, joint.strength.value) == pytest.approx(
        (0.66061, 0.712), rel=1e-5
    )
    assert found.beam.connections[0].stiffness == pytest.approx(6000 * 0.66061, rel=1e-5)


@pytest.mark.parametrize(
    ("cover", "factors"),
    [(30, (0, 0)), (51, (0.2, 0.44 * 15 / 17)), (84, (1, 0.936)), (99, (1, 1))],
)
def test_the_factors_at_their_corners(cover, factors):
    (joint,) = burning(timber(width=200, height=240), 60, screws(), side_cover=cover).joints
    assert (joint.stiffness.value, joint.strength.value) == pytest.approx(factors)


def test_the_cover_is_that_of_the_outer_row_or_of_the_tip():
    def cover(part, **keys):
        return burning(part, 30, screws(**keys)).joints[0].cover.value

    assert cover(timber(), rows=2) == (140 - 40) / 2
    assert cover(timber(), angle=45, crossed=True) == (140 - 12) / 2
    assert cover(timber(), penetration=200) == 40
    assert cover(timber(width=600, height=160), rows=3) == 60  # a deck has no sides


def test_a_notch_keeps_its_remaining_width():
    notch = Connection(type="notch", depth=30, length=150, spacing=800)
    assert burning(timber(), 60, notch).beam.connections[0].stiffness == pytest.approx(1500 * 42)


@pytest.mark.parametrize(
    ("layers", "minutes", "fall_off", "left"),
    [
        ([40] * 5, 30, True, [40, 40, 40, 40, 40 - 26.5]),
        # 58.5 + 7 mm end in the cross layer, which then carries nothing.
        ([40] * 5, 90, False, [40, 40, 40]),
        # Layers fall at 30 / 0.65 and 20 / 1.3 min later; the third then chars at 1.3 mm/min.
        ([30, 20, 30, 20, 30], 70, True, [30, 20, 30 - 1.3 * (70 - 30 / 0.65 - 20 / 1.3) - 7]),
        # After the first 25 mm of the third layer the rate is 0.65 again.
        ([60, 20, 60, 20, 30], 90, True, [60, 20, 28 - 0.65 * (90 - 30 / 0.65 - 45 / 1.3)]),
    ],
)
def test_layers_fall_off_or_stay(layers, minutes, fall_off, left):
    found = burning(timber("CL24", width=1000, layers=layers), minutes, fall_off=fall_off)
    assert found.beam.parts[0].width == 1000
    assert found.beam.parts[0].layers == pytest.approx(left)


def test_a_deck_as_wide_as_the_spacing_has_no_sides():
    deck = timber("C24", width=600, height=160)
    assert sizes(burning(deck, 60, beam={"spacing": 600})) == (600, 160 - 46)
    assert sizes(burning(deck, 60, beam={"spacing": 900})) == (600 - 110, 160 - 55)
    assert sizes(burning(deck, 60, beam={"spacing": 600}, sides=1)) == (600 - 55, 160 - 55)


def test_a_log_burns_all_round():
    angles = np.linspace(0, 2 * math.pi, 60, endpoint=False) + math.pi / 2
    log = timber("C24", outline=[(120 * math.cos(a), 120 * math.sin(a)) for a in angles])
    burnt = burning(log, 30, screws()).beam
    assert burnt.parts[1].shape.area == pytest.approx(math.pi * 89**2, rel=5e-3)
    assert burnt.connections[0].gap == pytest.approx(31, rel=5e-3)


def test_a_drawn_rectangle_burns_as_a_plain_one():
    drawn = timber(outline=[(0, 0), (140, 0), (140, 240), (0, 240)])
    assert sizes(burning(drawn, 60)) == (42, 191)
    assert sizes(burning(drawn, 60, sides=0)) == (140, 194)


def test_the_listed_parts_burn_where_they_are_open():
    parts = [
        timber(name=n, width=b, height=h) for n, b, h in (("deck", 600, 80), ("web", 100, 200))
    ]
    parts.append(timber(name="flange", width=200, height=100))
    fire = Fire(duration=30, parts=["deck", "web", "flange"])
    glued = [Connection(rigid=True)] * 2
    found = Burning(Beam(length=5000, spacing=600, parts=parts, connections=glued, fire=fire))
    assert [sizes(found, n) for n in range(3)] == [(600, 53.5), (44, 200), (144, 44)]
    assert found.beam.depth == pytest.approx(380 - 28)


def test_only_reinforcement_that_stays_cool_counts():
    def bar(name, z):
        return Reinforcement(
            name=name, part="joist", material=Material(grade="CFRP"), diameter=10, z=z
        )

    strip = replace(bar("strip", 1), diameter=None, z=None, width=50, height=1.2)
    beam = {"reinforcement": [strip, bar("low", 50), bar("high", 70)]}
    found = burning(timber(), 30, beam=beam)  # the char is 21 mm deep, and heats 40 mm more
    left = [(r.name, r.z, r.material.elastic.E > 1) for r in found.beam.reinforcement]
    assert left == [("high", 70 - 28, True), ("low", 50 - 28, False)]
    assert list(burning(timber(), 30, beam=beam, heated_depth=20).left_out) == ["strip"]


def test_a_notched_end_burns_too():
    beam = {"notched_ends": [NotchedEnd(depth=60, distance=80)]}
    cut = burning(timber(), 30, beam=beam).beam.cuts[0]
    assert (cut.h_ef, cut.notch.distance) == pytest.approx((240 - 60 - 28, 80 + 28))
    beam = {"notched_ends": [NotchedEnd(depth=160, distance=80)]}
    assert "too little at a notched end" in burning(timber(), 60, beam=beam).away[0].why


@pytest.mark.parametrize("duration", ["60 min", "1 h", "R60", "REI 60"])
def test_a_case_reads_and_writes_its_fire(duration, tmp_path):
    beam = load_case(example("screws"), {"fire.duration": duration, "fire.fall_off": False})
    assert beam.fire.duration == pytest.approx(60)
    save_case(replace(beam), tmp_path / "case.toml")
    assert load_case(tmp_path / "case.toml").fire == beam.fire


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"fire.duration": 60}, 'such as "60 min"'),
        ({"fire.duration": "5 h"}, "from 1 to 240 min"),
        ({"fire.parts": "slab"}, '"slab" is concrete'),
        ({"fire.parts": "joists"}, "names no part"),
        ({"fire.top": True}, "needs the highest part to burn"),
        ({"fire.sides": 3}, "must be 0, 1 or 2"),
        ({"fire.axis_distance": "90 mm"}, 'must lie inside "slab"'),
    ],
)
def test_bad_input_names_its_cause(changes, message):
    with pytest.raises(InputError, match=message):
        load_case(example("screws"), {"fire.duration": "30 min"} | changes)


@pytest.mark.parametrize(("cover", "outside"), [(50, True), (60, False)])
def test_screws_outside_the_residual_section_get_a_warning(cover, outside):
    # Glulam loses 0.7 mm/min and 7 mm more: 56 mm in 70 min.
    burnt = burning(timber(width=200, height=240), 70, screws(), side_cover=cover)
    assert any("outside the residual section" in note for note in fire_notes(burnt)) == outside
