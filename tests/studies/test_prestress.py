"""Prestress by tensioning and by jacking, in each model and study, against closed forms."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest

from tccfem import (
    Design,
    Fire,
    InputError,
    Material,
    Prop,
    Reinforcement,
    StrainLoad,
    Support,
    at_state,
    capacity,
    check,
    creep,
    example,
    layouts,
    load_case,
    modes,
    optimize,
    prestress,
    push,
    save_case,
    solve,
)
from tccfem.beam.values import column
from tccfem.studies.compare.twins import grouped
from tests.floors import dead, find, timber, topped

L, E, B, H, SIGMA, AREA, E_STRIP = 7000, 11500, 160, 400, 600, 140, 165e3
EA, EI, EA_STRIP = E * B * H, E * B * H**3 / 12, E_STRIP * AREA
GLUED = {"glue": Material(grade="epoxy"), "glue_thickness": 1.0}
UNFACTORED = {"k_mod": 1.0, "gamma_M": 1.0, "gamma_G": 1.0, "gamma_P": 1.0}


def strip(**keys):
    keys = {"width": 100, "height": 1.4, "prestress": SIGMA} | keys
    return [Reinforcement(name="strip", part="joist", material=Material(grade="CFRP"), **keys)]


def beam(*loads, design=None, **keys):
    return timber(L, B, H, *loads, reinforcement=strip(**keys), **design or {})


def force(arm=200.7, crept=1.0, stress=SIGMA):
    """The strip shortens as much as the timber beside it does."""
    return stress * AREA / (1 + EA_STRIP * crept * (1 / EA + arm**2 / EI))


def floor(**keys):
    own = topped(
        5000, ("C25/30", 700, 70), ("GL24h", 140, 300), {"stiffness": 2e4, "spacing": 150}, 1, 2
    )
    return replace(own, reinforcement=strip(**keys), loads=[])


@pytest.mark.parametrize("model", ["transformed", "fossetti", "corrected", "fe1d", "fe2d", "fe3d"])
def test_every_model_has_the_loss_at_release_and_the_camber(model):
    result, solid = solve(beam(), model), model in ("fe2d", "fe3d")
    # The timber under a solid's strip gives near its ends.
    assert result.reinforcement["strip"].stress(L / 2) * AREA == pytest.approx(
        force(), rel=3e-3 if solid else 1e-5
    )
    camber = force() * 200.7 * L**2 / (8 * EI)
    assert -result.deflection(L / 2) == pytest.approx(camber, rel=8e-3 if solid else 1e-5)


def test_with_a_slab_that_slips_the_hand_methods_follow_the_elements():
    elements, bending = solve(floor()), solve(floor(), shear=False, smeared=True)
    # Gamma spreads the joint's force as a sine does, which is too low at the ends.
    for model, wanted, close, force_close in (
        ("exact", bending, 1e-6, 1e-6),
        ("corrected", elements, 1e-3, 2e-3),
        ("gamma", bending, 6e-3, 0.4),
    ):
        found = solve(floor(), model)
        for key in ("deflection", "tension:strip"):
            assert found.peaks[key].value == pytest.approx(wanted.peaks[key].value, rel=close)
        ends = [own.reinforcement["strip"].anchor_forces for own in (found, wanted)]
        assert ends[0] == pytest.approx(ends[1], rel=1e-4)
        most = [own.connections[0].force_max for own in (found, wanted)]
        assert most[0] == pytest.approx(most[1], rel=force_close)


def test_an_inner_support_holds_the_camber_down():
    two_spans = replace(beam(), supports=[Support(at=x) for x in (0, L / 2, L)])
    whole = EI + 200.7**2 / (1 / EA + 1 / EA_STRIP)
    wanted = -force() * 200.7 * L**2 / (8 * EI) * 48 * whole / L**3
    for model in ("transformed", "fe1d"):
        assert solve(two_spans, model, shear=False).reactions[1] == pytest.approx(wanted, rel=1e-5)


@pytest.mark.parametrize("model", ["fe1d", "fe2d", "fe3d"])
def test_a_clamp_carries_the_force_that_the_glue_would(model):
    free, clamped = (
        solve(beam(start=700, end=6300, anchor_resistance=most, **GLUED), model)
        for most in (None, 2e5)
    )
    free, clamped = free.reinforcement["strip"], clamped.reinforcement["strip"]
    assert clamped.anchor_forces == pytest.approx([force(201.7)] * 2, rel=0.01)
    assert abs(clamped.bond_stress.peak().value) < 0.05 * abs(free.bond_stress.peak().value)
    assert clamped.peel_peak is None


def test_a_solid_is_not_mirrored_if_only_one_bar_is_prestressed():
    bars = [
        replace(strip(width=None, height=None, diameter=10, y=y, z=30)[0], name=name, prestress=s)
        for name, y, s in (("left", -40, SIGMA), ("right", 40, 0))
    ]
    result = solve(timber(2000, B, 200, reinforcement=bars), "fe3d", refine=0.5)
    assert (
        result.reinforcement["left"].stress(1000)
        > 450
        > 0
        > result.reinforcement["right"].stress(1000)
    )


def test_the_study_gives_losses_and_end_forces_and_creep_agrees():
    case = beam(anchor_resistance=2e5)
    found = prestress(case)
    (own,), first, last = found.reinforcement, force() / AREA, force(crept=1.6) / AREA
    assert (own.loss_at_release, own.loss_by_creep) == pytest.approx(
        (SIGMA - first, first - last), rel=1e-4
    )
    cambers = [f * 200.7 * L**2 / (8 * EI) for f in (force(), 1.6 * force(crept=1.6))]
    assert [found.camber["initial"], found.camber["final"]] == pytest.approx(cambers, rel=1e-4)
    assert [end.release for end in found.ends] == pytest.approx([force()] * 2, rel=1e-5)
    assert json.loads(json.dumps(found.to_dict()))["largest_unclamped"]["check"] is None
    # After 50 years, 98% of the creep has come.
    stepped = creep(case, steps=20).prestress
    assert stepped["tension:strip"][-1] == pytest.approx(last, rel=2e-3)
    assert stepped["camber"][-1] == pytest.approx(cambers[1], rel=0.01)


def test_jacking_leaves_the_stress_of_the_props_force_on_the_finished_beam():
    jacked = replace(
        beam(dead(3, carried_by="joist"), dead(5), prestress=0), props=[Prop(at=L / 2, lift=10)]
    )
    found, series = prestress(jacked, shear=False), 1 / (1 / EA + 1 / EA_STRIP)
    whole, jack = EI + series * 200.7**2, 48 * EI * 10 / L**3
    assert found.camber["initial"] == pytest.approx(10 * (1 - EI / whole), rel=1e-4)
    (own,) = found.reinforcement
    assert own.initial * AREA == pytest.approx(jack * L / 4 * series * 200.7 / whole, rel=1e-4)
    stepped = creep(jacked, steps=20, shear=False).prestress
    assert stepped["tension:strip"][-1] == pytest.approx(own.final, rel=3e-3)
    # By hand it fails by EN 1995-1-1, Eq. (6.19), with the prop's force not raised.
    factor = push(jacked, shear=False, steps=4).hand["transformed"].factors[-1]
    failing = solve(replace(jacked, loads=[jacked.loads[0], dead(5 * factor)]), "transformed")
    joist, x = failing.parts["joist"], np.linspace(0, L, 701)
    used = (joist.mean_stress(x) / 24) ** 2 + joist.moment(x) / (B * H**2 / 6) / 24
    assert used.max() == pytest.approx(1, abs=1e-3)


def test_the_largest_prestress_of_an_unclamped_end_is_that_of_check_and_of_push():
    case = beam(dead(2), start=700, end=6300, design={"bond_energy": 0.5})
    largest = prestress(case).largest_unclamped
    # Griffith: letting go releases the energy of the strip and that of the timber under it.
    long_joint = math.sqrt(2 * 0.5 * EA_STRIP * 100)
    wanted = long_joint / AREA * math.sqrt(SIGMA * AREA / force())
    assert largest["release"] == pytest.approx(wanted, rel=1e-3)

    def stressed(stress):
        return replace(case, reinforcement=strip(start=700, end=6300, prestress=stress))

    ratios = [
        c.ratio for c in check(stressed(largest["check"])).checks if c.name == "anchorage:strip"
    ]
    assert max(ratios) == pytest.approx(1, abs=1e-3)
    assert push(stressed(0.99 * wanted), steps=1, up_to=1e-3).debonding is None
    loose = push(stressed(1.01 * wanted), steps=1, up_to=1e-3)
    assert loose.debonding.factor == 0
    assert loose.deflections[0] == pytest.approx(0, abs=0.3)


def test_the_ultimate_state_and_the_capacity_take_the_prestress_as_it_is():
    case = beam(dead(6), anchor_resistance=2e5)
    moment, series = 1.35 * 6 * L**2 / 8, 1 / (1 / EA + 1 / EA_STRIP)
    gained = moment * series * 200.7 / (EI + series * 200.7**2)
    ultimate = solve(at_state(case, "uls")).reinforcement["strip"].stress(L / 2)
    assert ultimate * AREA == pytest.approx(force() + gained, rel=1e-4)
    # At the edge, the prestress adds this much to the moment that the timber takes.
    W, whole = B * H**2 / 6, EI + series * 200.7**2
    per_moment = EI / whole / W - gained / moment / (B * H)
    plain = capacity(beam(dead(6), prestress=0, anchor_resistance=2e5))
    more = [own.value("moment", "edge_stress:joist", "initial") for own in (capacity(case), plain)]
    assert more[0] - more[1] == pytest.approx(
        force() * (1 / (B * H) + 200.7 / W) / per_moment, rel=1e-3
    )


def test_in_push_a_clamp_gives_way_and_the_beam_goes_on():
    case = beam(dead(8), start=700, end=6300, anchor_resistance=85e3, **GLUED)
    case = replace(case, design=Design(gamma_connection=1.0, **UNFACTORED))
    curve, plain = push(case, steps=2), push(replace(case, reinforcement=[]), steps=2)
    clamp = curve.events[0]
    assert (clamp.mode, curve.debonding.load) == ("clamp", clamp.load)
    at_that_load = check(replace(case, loads=[dead(8 * clamp.factor)]))
    for model in at_that_load.models:
        assert find(at_that_load, "clamp:strip", model=model).ratio == pytest.approx(1, abs=1e-3)
    assert curve.failure_load == pytest.approx(plain.failure_load, rel=1e-3)
    assert curve.hand["transformed"].factors[-1] == pytest.approx(curve.failure.factor, rel=1e-3)
    # A clamp that holds more than the plain beam does is the failure itself.
    stronger = push(
        replace(case, reinforcement=[replace(case.reinforcement[0], anchor_resistance=92e3)]),
        steps=2,
    )
    assert stronger.failure_mode == "clamp"


def test_a_camber_is_no_gain_in_stiffness():
    # With this strain, dividing the two deflections gives 209% for a true 25%.
    strain = StrainLoad(part="joist", value=1.97e-3)
    size = {"width": 160, "height": 2.7}
    rows = layouts({"strained": beam(dead(8), strain, prestress=0, **size)}, refine=0.5).rows
    rows += layouts({"tensioned": beam(dead(8), **size)}, refine=0.5).rows
    series = 1 / (1 / EA + 1 / (E_STRIP * 432))
    whole, sheared = EI + series * 201.35**2, 8 * L**2 / 8 / (650 * B * H / 1.2)
    bent = 5 * 8 * L**4 / 384
    gain = (bent / EI + sheared) / (bent / whole + sheared) - 1
    for row, free in ((rows[1], 1.97e-3), (rows[3], SIGMA / E_STRIP)):
        assert row.stiffness_gain == pytest.approx(gain, abs=0.006)
        assert row.camber == pytest.approx(free * series * 201.35 / whole * L**2 / 8, rel=1e-3)
    assert gain == pytest.approx(0.25, abs=0.002)
    assert rows[0].deflection["fe3d"] / rows[1].deflection["fe3d"] - 1 == pytest.approx(
        2.09, abs=0.05
    )


def test_the_shipped_examples_are_one_beam_whose_stiffness_no_prestress_changes(tmp_path):
    bonded, tensioned, jacked = (
        load_case(example(f"{name}-strip")) for name in ("soffit", "prestressed", "jacked")
    )
    hertz = [modes(own, 1).frequencies[0] for own in (bonded, tensioned, jacked)]
    assert hertz == pytest.approx([hertz[0]] * 3, rel=1e-4)
    assert len(grouped({"a": bonded, "b": tensioned, "c": jacked})) == 1
    save_case(tensioned, tmp_path / "copy.toml")
    assert load_case(tmp_path / "copy.toml") == tensioned
    tried = {"deflection": "25mm", "sizes": ["100x1.4mm"], "lengths": ["0.8L"]}
    plain, cambered = (
        optimize(example(f"{n}-strip"), **tried).winner for n in ("soffit", "prestressed")
    )
    assert plain.deflection - cambered.deflection == pytest.approx(9.0, abs=0.02)
    assert cambered.stiffness == pytest.approx(plain.stiffness, rel=1e-3)


def test_in_fire_only_reinforcement_that_stays_cool_keeps_its_prestress():
    def burnt(**keys):
        case = replace(
            timber(L, 240, H, dead(3), reinforcement=strip(**keys)), fire=Fire(duration=30)
        )
        ratio = find(check(case, "fe1d"), "timber_bending:joist", "fire").ratio
        return ratio, solve(at_state(case, time="fire")).deflection(L / 2)

    assert burnt() == pytest.approx(burnt(prestress=0))
    bar = {"width": None, "height": None, "diameter": 12, "z": 80}
    (_, stressed), (_, slack) = found = burnt(**bar), burnt(**bar, prestress=0)
    width, depth = 240 - 2 * 28, H - 28  # 0.7 mm a minute, and 7 mm more
    pull, arm, EI_fi = SIGMA * math.pi * 36, depth / 2 - 52, E * width * depth**3 / 12
    assert slack - stressed == pytest.approx(
        pull * arm * L**2 / (8 * EI_fi), rel=0.07
    )  # less losses
    assert found[0][0] != pytest.approx(found[1][0], rel=0.05)


@pytest.mark.parametrize("model", ["gamma", "fe1d"])
def test_a_batch_of_prestresses_and_clamped_lengths(model):
    def solved(pick):
        keys = {"prestress": pick([0, 300, 900]), "start": pick([0, 500, 200]), **GLUED}
        return solve(floor(anchor_resistance=1e5, **keys), model).reinforcement["strip"]

    together = solved(lambda values: column(np.array(values, float)))
    for row in range(3):
        alone = solved(lambda values, row=row: values[row])
        assert together.stress([600.0, 2500.0])[row] == pytest.approx(
            alone.stress([600.0, 2500.0]), abs=1e-6
        )


def test_a_prestress_above_the_strength_has_its_own_message():
    with pytest.raises(InputError, match=r"prestress.*would break it.*below 2800 MPa.*f_tk"):
        strip(prestress=2800)
    with pytest.raises(InputError, match=r"below 3300 MPa, a strain of 2%"):
        replace(strip()[0], material=Material(kind="frp", E=165e3), prestress=6e5)
    with pytest.raises(InputError, match="must not be negative"):
        strip(prestress=-1)


def test_a_solve_says_that_it_does_not_judge_ends_without_clamps():
    for keys, said in (({}, True), ({"anchor_resistance": 2e5}, False)):
        assert any("has no clamps" in note for note in solve(beam(**keys)).notes) == said


def test_the_names_of_loads_do_not_part_layouts_from_their_twin():
    names = "soffit-strip", "glued-bars", "prestressed-strip"
    beams = {name: load_case(example(name)) for name in names}
    assert len({beam.loads[-1].name for beam in beams.values()}) > 1
    assert len(grouped(beams)) == 1
