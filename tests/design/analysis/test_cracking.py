"""Concrete cracks where it is in tension, and no spike of the model is taken for a stress."""

from dataclasses import replace

import pytest

from tccfem import Connection, Material, Reinforcement, Support, check, example, load_case
from tests.floors import STEEL, dead, find, mirrored, topped

DOWELS = {"type": "dowel", "diameter": 16, "f_uk": 500, "penetration": 140, "spacing": 140}
RIGID = {"rigid": True, "resistance_per_length": 500}


def two_spans(joint):
    parts = ("C30/37", 1200, 80), ("GL24h", 160, 280)
    return topped(10500, *parts, joint, 1.5, 3, category="B", supports=(0, 6000, 10500))


def test_a_crack_over_a_support_sheds_moment_into_the_span():
    """The analysis to failure, whose fibres agree with OpenSeesPy's, has 14.5 kN and 7.8 mm."""
    found = check(two_spans({"stiffness": 4e4, "resistance": 3e4, "spacing": 150}), "fe1d")
    force = find(found, "connector:1")
    assert force.demand == pytest.approx(14.5e3, rel=0.02) and force.x < 150
    assert force.uncracked < 13e3
    assert find(found, "deflection").demand == pytest.approx(7.8, rel=0.04)


def test_a_rigid_joint_gives_no_spike_over_a_support():
    found = check(two_spans(RIGID), "fe1d")
    joist_alone = 1.5 * 40.4e3 / (0.67 * 160 * 280)
    assert find(found, "timber_shear:joist").demand == pytest.approx(joist_alone, rel=0.1)
    assert find(found, "connector:1").demand < 250


def test_a_slab_takes_no_more_shear_than_the_beam_has():
    positions = [500, 1100, 1800, 2700, 5300, 6200, 6900, 7500]
    joint = {"type": "notch", "depth": 25, "length": 200, "positions": positions}
    found = check(topped(8000, ("C30/37", 1000, 100), ("C24", 1000, 180), joint, 1.5, 3))
    by_hand, by_elements = (find(found, "concrete_shear:slab", model=m) for m in found.models)
    assert by_hand.demand < by_elements.demand < 0.6 * find(found, "bearing").demand


def test_shrinkage_does_not_crack_a_free_end():
    """Plane stress has at most 1.2 MPa in the slab, under f_ctd = 1.35."""
    found = check(topped(4000, ("C30/37", 600, 60), ("GL24h", 160, 300), RIGID, 0.5, 1.5))
    assert found.ok and not found.cracks


def test_a_bar_in_the_slab_is_reinforcing_steel():
    plain = topped(5500, ("C25/30", 700, 70), ("GL24h", 140, 280), DOWELS, 1, 2)
    bar = Reinforcement(name="bar", part="slab", material=STEEL, diameter=6, z=30)
    found, without = check(replace(plain, reinforcement=[bar])), check(plain)
    for model in found.models:
        own, other = (find(each, "deflection", model=model) for each in (found, without))
        assert own.demand == pytest.approx(other.demand, rel=0.01)
    assert {c.name for c in found.checks if c.name.endswith(":bar")} == {
        "reinforcement_tension:bar"
    }
    assert find(found, "bottom_steel:slab").resistance == pytest.approx(28.27, abs=0.01)
    assert all(c.status != "not made" for c in found.checks)


def test_each_face_gets_its_own_steel():
    concrete, joint = Material(grade="C25/30"), {"stiffness": 14970, "spacing": 150}
    beam = topped(10500, (concrete, 900, 60), ("C24", 180, 240), joint, 0, 0, shrinkage=False)
    supports = [Support(at=x) for x in (0, 4000, 9500)]
    found = check(replace(beam, supports=supports, loads=[beam.loads[0], dead(6)]), "gamma")
    steel = {own["direction"].split()[-1]: own["area_per_metre"] for own in found.steel}
    # EN 1992-1-1: (9.1N) at the bottom, and (7.1) for a slab in tension right through at the top.
    assert steel["bottom"] == pytest.approx(0.26 * 2.565 / 500 * 60e3, rel=0.01)
    assert steel["top"] == pytest.approx(2.565 / 500 * 60e3, rel=0.01)


def test_the_face_with_less_tension_is_sized_for_every_section_that_it_cracks():
    """Its tension is largest in the span. But near the support, shrinkage leaves a section all in
    tension that cracks only from below: EN 1992-1-1 Eq. (7.1), with k_c = 1."""
    beam = load_case(example("clt-topping"))
    beam = replace(beam, reinforcement=(), connections=[Connection(stiffness_per_length=300.0)])
    found = check(beam, "gamma")
    steel = {own["direction"].split()[-1]: own["area_per_metre"] for own in found.steel}
    assert steel["bottom"] == pytest.approx(2.896 / 500 * 100e3, rel=0.01)


def test_where_bars_stop_short_of_a_crack_the_steel_is_asked_for():
    mesh = {"width": 600, "height": 1, "z": 65, "start": 0, "end": 3000}
    bars = Reinforcement(name="mesh", part="slab", material=STEEL, **mesh)
    found = check(replace(two_spans(RIGID), reinforcement=[bars]), "fe1d")
    assert any("top where it has no bars" in note for note in found.notes)
    assert any(own["direction"].endswith("top") for own in found.steel)


def test_cracks_settle_on_a_soft_continuous_joint():
    joint = {"stiffness_per_length": 100, "resistance_per_length": 300}
    keys = {"supports": (0, 6800, 11100), "rules": "ts19103", "creep_coefficient": 3.0}
    beam = topped(11100, ("C30/37", 800, 80), ("C24", 160, 200), joint, 0.5, 3, **keys)
    one, other = (check(own, "fe1d").governing.ratio for own in (beam, mirrored(beam)))
    assert one == pytest.approx(other, rel=1e-3)


def test_a_section_that_cracks_right_through_gets_its_steel_once():
    """Over the support, shrinkage and hogging put 528 kN in the slab, which is the top steel's.

    Where only the bottom cracks the slab is still all in tension: EN 1992-1-1 Eq. (7.1), k_c = 1.
    """
    beam = load_case(example("clt-topping"))
    for model, refine in (("gamma", 1), ("fe1d", 1), ("fe1d", 2)):
        found = check(beam, model, refine=refine)
        steel = {own["direction"].split()[-1]: own["area_per_metre"] for own in found.steel}
        assert steel["bottom"] == pytest.approx(2.896 / 500 * 100e3, rel=0.03)
