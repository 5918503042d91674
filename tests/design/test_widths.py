"""The effective width of a slab, EN 1992-1-1:2004, 5.3.2.1."""

from dataclasses import replace

import pytest

from tccfem import InputError, Reinforcement, Support, capacity, check, compare, solve
from tccfem.design import widths
from tccfem.design.codes import en1992
from tests.floors import STEEL, find, timber, topped

JOINT = {"stiffness": 3e4, "resistance": 3e4, "spacing": 120}
B_EFF = 140 + 2 * (0.2 * 1430 + 450)  # of a slab of 3 m on a joist of 140 mm, over 4.5 m


def floor(width=3000, length=4500, **keys):
    return topped(length, ("C30/37", width, 70), ("GL24h", 140, 280), JOINT, 0.5, 2, **keys)


@pytest.mark.parametrize(
    ("b_i", "l_0", "wanted"), [(400, 3e3, 380), (250, 3e3, 250), (800, 1500, 300)]
)
def test_the_rule_has_the_values_of_the_blueprints_package(b_i, l_0, wanted):
    assert en1992.flange_width(b_i=b_i, l_0=l_0) == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("length", "supports", "l_0"),
    [
        (5000, (), 5000),
        (5100, (50, 5050), 4900),
        (10000, (0, 5000, 10000), 4250),
        (15000, (0, 5000, 10000, 15000), 3500),
        (6000, (0, 5000, 6000), 4250),
        (5000, (Support(at=0, type="clamp"), 5000), 4250),
        (2000, (Support(at=0, type="clamp"),), 2000),
    ],
)
def test_the_lengths_of_figure_5_2(length, supports, l_0):
    assert widths.sagging_length(floor(length=length, supports=supports)) == pytest.approx(l_0)


def test_a_wide_slab_is_checked_as_a_narrow_one_with_all_of_its_weight():
    data = {"notional_size": 70, "spacing": 3000}
    wide, by_hand = check(floor(**data)), check(floor(B_EFF, **data))
    assert [c.ratio for c in wide.checks] == pytest.approx(
        [c.ratio for c in by_hand.checks], rel=1e-4
    )
    weight = (3000 * 70 * 2500 + 140 * 280 * 420) * 9.81e-9
    reaction = (1.35 * (weight + 1.5) + 1.5 * 6) * 4500 / 2
    assert find(wide, "bearing").demand == pytest.approx(reaction, rel=1e-3)
    assert any(f"effective width of {B_EFF:.0f} mm" in note for note in wide.notes)
    assert wide.beam.parts[0].width == solve(floor(), "gamma").beam.parts[0].width == 3000


def test_capacity_has_the_same_width():
    narrow = solve(floor(B_EFF), "gamma").working[0]["EI_ef"]
    assert capacity(floor()).value("stiffness", "EI_ef", "initial") == pytest.approx(narrow)


@pytest.mark.parametrize(
    ("keys", "width"),
    [
        ({"width": 1200, "spacing": 600}, 600),
        ({"effective_width": 900}, 900),
        ({"width": 600, "effective_width": 900}, 600),
    ],
)
def test_the_spacing_and_a_given_width_limit_it(keys, width):
    found = check(floor(**keys), "gamma")
    v_min = 0.035 * 2**1.5 * 30**0.5
    shear = find(found, "concrete_shear:slab", model="gamma")
    assert shear.resistance == pytest.approx(v_min * width * 35)
    assert not any(c.name.kind == "flange_width" for c in found.checks)


def test_a_width_without_a_slab_is_refused():
    with pytest.raises(InputError, match="effective_width"):
        check(timber(4000, 100, 200, *floor().loads, effective_width=500))


def test_steel_outside_it_is_left_out():
    steel = {"part": "slab", "material": STEEL}
    items = [
        Reinforcement(name="mesh", width=3000, height=0.2, z=20, **steel),
        *(Reinforcement(name=f"at {y}", diameter=8, y=y, z=50, **steel) for y in (700, -900)),
    ]
    mesh, bar = widths.narrowed(replace(floor(), reinforcement=items)).reinforcement
    assert (mesh.width, bar.name) == (pytest.approx(B_EFF), "at 700")


def drawn(half):
    beam, outline = floor(), [*half, *((-y, z) for y, z in reversed(half))]
    slab = replace(beam.parts[0], width=None, height=None, outline=outline)
    return replace(beam, parts=[slab, beam.parts[1]])


def test_a_drawn_slab_keeps_its_rib_and_its_weight():
    beam = drawn([(70, 0), (70, 30), (1500, 30), (1500, 100)])
    narrow = widths.narrowed(beam)
    assert narrow.parts[0].shape.area == pytest.approx(B_EFF * 70 + 140 * 30)
    assert narrow.weights()[0].force == pytest.approx(beam.weights()[0].force)


def test_a_slab_with_upstands_at_its_edges_is_not_passed():
    beam = drawn([(1500, 0), (1500, 200), (1400, 200), (1400, 70)])
    assert find(check(beam, "gamma"), "flange_width:slab", model="gamma").status == "not made"


def test_the_solids_width_stands_beside_the_rules():
    beam = replace(floor(), connections=[replace(floor().connections[0], spacing=450)])
    found = compare(beam, reference="fe3d").effective_widths["slab"]
    assert found["rule"] == pytest.approx(B_EFF) and B_EFF / 2 < found["width"] < 3000
