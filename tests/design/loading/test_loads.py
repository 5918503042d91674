"""No load, mass or warning is lost between the case and its checks, and each gets its factor."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from tccfem import (
    Material,
    Reinforcement,
    SelfWeight,
    StrainLoad,
    Support,
    at_state,
    capacity,
    check,
    compare,
    solve,
)
from tests.floors import dead, find, live, timber, topped

SCREWS = {"stiffness": 3e4, "resistance": 3e4, "spacing": 120}


def test_the_slab_between_the_beams_counts_as_weight_and_mass():
    joint = {"stiffness": 1e5, "resistance": 8e4, "spacing": 150}
    beam = topped(
        6900, ("C30/37", 1750, 120), ("GL24h", 240, 400), joint, 1.5, 3, spacing=3000, category="B"
    )
    found = check(beam, "fe1d")
    weight = (3000 * 120 * 2500 + 240 * 400 * 420) * 9.81e-9
    assert find(found, "bearing").demand == pytest.approx((1.35 * (weight + 4.5) + 13.5) * 3450)
    listed = replace(
        beam,
        loads=[*beam.loads, dead(1250 * 120 * 2500 * 9.81e-9)],
        design=replace(beam.design, slab_between=False),
    )
    frequency = find(found, "floor_frequency")
    assert frequency.ratio == pytest.approx(find(check(listed, "fe1d"), "floor_frequency").ratio)
    assert frequency.status == "fails"


def test_a_favourable_permanent_load_of_another_source_is_not_raised():
    """EN 1990, Table A1.2(B): w = 19.5 kN/m, R = 78 - 13 kN, and M = R² / 2w."""
    found = check(timber(8000, 115, 600, dead(10), dead(-26e3, at=4000), live(4)))
    wanted = 65e3**2 / (2 * 19.5) / (115 * 600**2 / 6) / (0.8 * 24 / 1.25)
    for model in found.models:
        assert find(found, "timber_bending:joist", model=model).ratio == pytest.approx(wanted, 1e-4)


def test_uplift_takes_the_factors_for_equilibrium():
    """EN 1990, Table A1.2(A): 0.9 G holds, and 1.1 G and 1.5 Q lift."""
    loads = dead(2), dead(8500, at=5500), live(0.3)
    found = check(timber(5500, 160, 400, *loads, supports=(0, 4000)), "fe1d")
    lifts = 1.1 * 8500 * 1500 + (1.1 * 2 + 1.5 * 0.3) * 1500**2 / 2 - 0.9 * 2 * 4000**2 / 2
    assert find(found, "uplift").demand == pytest.approx(lifts / 4000)
    assert not found.ok


def test_a_roofs_imposed_load_does_not_act_with_snow():
    """EN 1991-1-1, 3.3.2."""
    beam = timber(4000, 50, 200, dead(0.6), live(0.6, "H"), live(0.6, "snow"), material="C24")
    wanted = 5 * 1.2 * 4000**4 / (384 * 11000 * 50 * 200**3 / 12)
    assert find(check(beam), "deflection", model="transformed").demand == pytest.approx(wanted)


def test_stored_goods_stay_after_a_strip_is_bonded():
    carbon = Material(grade="CFRP")
    strip = Reinforcement(name="strip", part="joist", material=carbon, width=150, height=2.8)

    def checked(**goods):
        loads = dead(2, carried_by="joist"), live(4, "E", **goods), live(3, "E")
        return check(timber(9000, 160, 520, *loads, reinforcement=[strip]), "fe1d")

    def used(found):
        return find(found, "timber_bending:joist").ratio

    assert used(checked(carried_by="joist")) > used(checked()) > 1
    cleared = checked(carried_by="joist", stays=False)
    assert used(cleared) < 1
    assert [entry.stays for entry in cleared.loads] == [True, False, True]


def test_a_load_that_is_dropped_unasked_gets_a_warning():
    beam = topped(4500, ("C25/30", 700, 60), ("C18", 160, 200), SCREWS, 0.5, 2)
    found = check(replace(beam, loads=[*beam.loads, live(0.5, carried_by="joist")]), "gamma")
    assert any(note.startswith("WARNING: load 4") and "dropped" in note for note in found.notes)


def test_the_concrete_that_fills_a_sag_counts():
    def bearing(**keys):
        beam = topped(4500, ("C25/30", 700, 60), ("C18", 160, 200), SCREWS, 0.5, 2, **keys)
        return find(check(beam, "fe1d"), "bearing").demand

    parabola = 2 / 3 * 25 * 4500 * 700 * 2500 * 9.81e-9
    assert bearing(sag=25) - bearing() == pytest.approx(1.35 * parabola / 2)
    assert bearing(sag=25, sag_fill=False) == pytest.approx(bearing())


def test_an_unpropped_joist_is_checked_under_a_load_during_casting():
    beam = topped(4000, ("C30/37", 700, 50), ("C24", 80, 160), SCREWS, 0.1, 1.5, sag_fill=False)
    beam = replace(beam, loads=[SelfWeight(carried_by="joist"), *beam.loads[1:]])
    load = 1.35 * (700 * 50 * 2500 + 80 * 160 * 420) * 9.81e-9 + 1.5 * 0.75 * 0.7
    wanted = load * 4000**2 / 8 / (80 * 160**2 / 6) / (0.9 * 24 / 1.3)
    found = check(beam, "fe1d")
    assert find(found, "timber_bending:joist", "construction").ratio == pytest.approx(wanted, 1e-4)


def test_every_doubt_of_solve_is_in_check():
    wood = Material(name="wood", grade="GL24h", E=115e3)
    beam = timber(6000, 120, 280, SelfWeight(), live(2), material=wood)
    doubts = {note for note in solve(beam).notes if note.startswith("WARNING")}
    assert doubts and doubts <= set(check(beam).notes)


@pytest.mark.parametrize(
    ("section", "supports", "wall", "wanted"),
    [
        (280, [Support(at=x, type="clamp") for x in (0, 5000)], dead(12e3, at=2500), 7.62),
        (260, [0, 4000], dead(3e3, at=5000), 8.79),
    ],
)
def test_a_point_mass_is_in_the_eigenproblem(section, supports, wall, wanted):
    """The frequencies are those of Timoshenko beams with a point mass, solved separately."""
    loads = SelfWeight(), dead(0.3), wall, live(1)
    beam = timber(5000, 120, section, *loads, material="C24", supports=supports, spacing=600)
    assert find(check(beam), "floor_frequency").resistance == pytest.approx(wanted, abs=0.01)


def test_a_camber_does_not_hide_the_whole_deflection():
    def final(name, sag):
        beam = topped(7500, ("C25/30", 700, 70), ("GL24h", 140, 240), SCREWS, 1.1, 2, sag=sag)
        return find(check(beam, "fe1d"), name, "final")

    total = final("deflection_total", -30)
    assert total.demand == pytest.approx(final("deflection", 0).demand)
    assert total.resistance == pytest.approx(7500 / 150)


@pytest.mark.parametrize("sag", [25, -7])
def test_a_sag_does_not_dilute_the_error_of_a_hand_method(sag):
    def errors(sag):
        beam = topped(5400, ("C25/30", 800, 60), ("C18", 170, 260), SCREWS, 2, 2, sag=sag)
        return [verdict.error for verdict in compare(beam).verdicts]

    assert errors(sag) == pytest.approx(errors(0))


def test_the_sums_of_the_combinations_are_those_of_the_case():
    found = check(timber(4000, 100, 200, dead(1), dead(500, at=1000), live(2)))
    assert [entry.force for entry in found.loads] == pytest.approx([4000, 500, 8000])
    assert find(found, "timber_bending:joist").load == pytest.approx(1.35 * 4500 + 1.5 * 8000)
    for total in found.combinations:
        assert total.reactions == pytest.approx(total.load)


def test_the_worst_pattern_by_signs_is_the_worst_of_all_that_can_be_listed():
    supports = np.cumsum([0, 3000, 5200, 2100, 4700, 3900, 5000, 2600]).tolist()
    beam = timber(supports[-1], 100, 240, dead(1), live(3), live(1, "snow"), supports=supports)
    x = np.linspace(0, beam.length, 5301)
    spans = [
        solve(replace(beam, loads=[dead(1, start=a, end=b)]))
        for a, b in itertools.pairwise(supports)
    ]
    patterns = np.array(list(itertools.product((0, 1), repeat=len(spans))))

    def listed(effects, gamma_G, gamma_Q):
        effects = np.array(effects)
        imposed = gamma_Q * max(3 + 0.5 * 1, 1 + 0.7 * 3) * patterns @ effects
        return max(abs(factor * effects.sum(axis=0) + imposed).max() for factor in gamma_G)

    found = check(beam, "fe1d")
    reaction = listed([own.reactions for own in spans], (1, 1.35), 1.5)
    assert find(found, "bearing").demand == pytest.approx(reaction)
    stress = listed([own.parts["joist"].stress_top(x) for own in spans], (1, 1.35), 1.5)
    strength = 0.8 * 24 / 1.25 * (600 / 240) ** 0.1
    assert find(found, "timber_bending:joist").ratio == pytest.approx(stress / strength, rel=1e-4)


def test_a_timber_deck_between_the_ribs_counts_but_an_i_beams_flange_does_not():
    def reaction(width, spacing):
        beam = topped(5000, ("C24", width, 100), ("GL24h", 160, 400), SCREWS, 0, 0, spacing=spacing)
        return find(check(beam, "fe1d"), "bearing").demand

    missing = 1400 * 100 * 420 * 9.81e-9
    assert reaction(600, 2000) - reaction(600, 600) == pytest.approx(1.35 * missing * 2500)
    assert reaction(160, 2000) == pytest.approx(reaction(160, 600))


def test_an_added_mass_comes_on_top_of_the_slab_between_the_beams():
    beam = topped(5000, ("C30/37", 600, 70), ("GL24h", 200, 400), SCREWS, 0, 2, spacing=2000)
    mass = (2000 * 70 * 2500 + 200 * 400 * 420) / 1e6
    light, heavy = (
        find(check(replace(beam, added_mass=added), "gamma"), "floor_frequency", model="gamma")
        for added in (0, 200)
    )
    assert heavy.ratio / light.ratio == pytest.approx((1 + 200 / mass) ** 0.5)


def test_the_ultimate_state_of_solve_does_not_raise_a_load_that_pushes_up():
    beam = timber(8000, 115, 600, dead(10), dead(-26e3, at=4000), live(4))
    assert solve(at_state(beam, "uls")).reactions == pytest.approx([65e3, 65e3])


@pytest.mark.parametrize("at", [0, 4000])
def test_a_load_right_on_a_support_goes_into_its_bearing(at):
    beam = topped(4000, ("C25/30", 700, 60), ("C24", 160, 240), SCREWS, 0.5, 2, k_mod=0.8)
    loaded = replace(beam, loads=[*beam.loads, dead(8e3, at=at)])
    more, less = (find(check(own, "fe1d"), "bearing").demand for own in (loaded, beam))
    assert more - less == pytest.approx(1.35 * 8e3)


def test_capacity_warns_of_a_dropped_load_and_of_a_stage_that_fails():
    beam = topped(5000, ("C25/30", 900, 80), ("C24", 80, 160), SCREWS, 0.5, 2)
    early = [SelfWeight(carried_by="joist"), live(1, carried_by="joist")]
    notes = " ".join(capacity(replace(beam, loads=[*early, *beam.loads[1:]])).notes)
    assert "dropped" in notes and "timber_bending:joist fails during construction" in notes


def test_a_small_strain_load_does_not_replace_shrinkage_in_silence():
    beam = topped(4000, ("C25/30", 700, 60), ("C24", 160, 240), SCREWS, 0.5, 2)
    cooled = replace(beam, loads=[*beam.loads, StrainLoad(part="slab", value=-1e-4)])
    assert any("replaces its shrinkage" in note for note in check(cooled, "gamma").notes)


@pytest.mark.parametrize(("other", "warned"), [("B", True), ("A", False), ("snow", False)])
def test_two_uses_of_a_floor_warn_that_they_lead_in_turn(other, warned):
    beam = timber(4000, 100, 240, dead(1.0), live(1.0), live(1.0, category=other))
    assert any("as one action" in note for note in check(beam, "fe1d").notes) == warned
