"""The checks of a burnt beam, against Annex B worked out here with no code of the package."""

import json
import math
from dataclasses import replace

import pytest

import tccfem
from tccfem import (
    Beam,
    Connection,
    Design,
    Fire,
    Material,
    Part,
    Prop,
    Reinforcement,
    UniformLoad,
    at_state,
    capacity,
    check,
    example,
    load_case,
    solve,
)
from tccfem.beam.worked import Source
from tccfem.studies.assess.decision import decide
from tccfem.views.studies.assessment import assessment_blocks
from tccfem.views.text.markup import html
from tests.design.checks.clauses import both_models
from tests.design.checks.test_working import assert_followed

L, G, Q = 5000.0, 2.0, 1.5
LOADS = [UniformLoad(value=G, action="permanent"), UniformLoad(value=Q, category="A")]
JOIST = Part(name="joist", material=Material(grade="GL24h"), width=140, height=240)
ALONE = Beam(
    length=L, parts=[JOIST], loads=LOADS, design=Design(bearing_length=100), fire=Fire(duration=30)
)
# Its slab is strong enough in tension to stay whole.
SLAB = Part(name="slab", material=Material(grade="C25/30", E=31000, f_ctm=20), width=600, height=80)
SCREWS = Connection(
    type="screw",
    diameter=8,
    angle=45,
    penetration=120,
    spacing=200,
    stiffness=12000,
    resistance=9000,
)
FLOOR = replace(
    ALONE,
    parts=[SLAB, JOIST],
    connections=[SCREWS],
    design=Design(bearing_length=100, sag_fill=False),
    fire=Fire(duration=60),
)


def in_fire(beam, model="gamma"):
    return {c.name: c for c in check(beam, model).checks if c.time == "fire"}


def annex_b(q, K=12000 * 2 / 3 * (0.2 + 0.8 * 19 / 33), b=42.0, h=191.0):
    """The joist's axial and bending stress, the slab's compression, and the end screw's force."""
    EA_1, EA_2, z = 31000 * 600 * 80, 11500 * b * h, 40 + h / 2
    gamma = 1 / (1 + math.pi**2 * EA_1 * 200 / (K * L**2))
    a_2 = gamma * EA_1 * z / (gamma * EA_1 + EA_2)
    a_1, M = z - a_2, q * L**2 / 8
    EI = EA_1 * (80**2 / 12 + gamma * a_1**2) + EA_2 * (h**2 / 12 + a_2**2)
    force = gamma * EA_1 * a_1 * 200 * q * L / 2 / EI
    return 11500 * a_2 * M / EI, 11500 * h / 2 * M / EI, 31000 * (gamma * a_1 + 40) * M / EI, force


@both_models
def test_a_joist_alone(model):
    found, q, b, h = in_fire(ALONE, model), G + 0.3 * Q, 140 - 56, 240 - 28
    stress = q * L**2 / 8 / (b * h**2 / 6)
    assert found["timber_bending:joist"].ratio == pytest.approx(stress / 27.6, rel=1e-4)
    shear = 1.5 * q * L / 2 / (0.67 * b * h)
    assert found["timber_shear:joist"].ratio == pytest.approx(shear / 4.025, rel=1e-3)
    bearing = found["bearing"]
    assert (bearing.demand, bearing.resistance) == pytest.approx((q * L / 2, 1.15 * 2.5 * b * 100))
    assert {c.combination for c in found.values()} == {"G + 0.3 Q(A)"}


@pytest.mark.parametrize(
    ("design", "psi"),
    [
        ({"annex": "UK"}, 0.5),
        ({"annex": "SE"}, 0.5),
        ({"annex": "DE", "k_mod": 0.6, "gamma_M": 1.4}, 0.3),
        ({"fire_psi": "psi_1"}, 0.5),
        ({"annex": "UK", "fire_psi": "psi_2"}, 0.3),
    ],
)
def test_the_annex_chooses_psi(design, psi):
    found = in_fire(replace(ALONE, design=Design(**design)))["timber_bending:joist"]
    assert found.ratio == pytest.approx(
        (G + psi * Q) * L**2 / 8 / (84 * 212**2 / 6) / 27.6, rel=1e-4
    )


def test_only_the_leading_load_takes_psi_1():
    loads = [*LOADS, UniformLoad(value=4.0, category="snow")]
    found = in_fire(replace(ALONE, loads=loads, design=Design(annex="UK")))["timber_bending:joist"]
    assert found.load == pytest.approx((G + 0.3 * Q + 0.2 * 4) * L)


def test_a_floor_with_screws():
    axial, bending, concrete, force = annex_b(G + 0.3 * Q)
    found = in_fire(FLOOR)
    used = axial / (1.15 * 19.2) + bending / 27.6
    assert found["timber_bending:joist"].ratio == pytest.approx(used, rel=1e-4)
    assert found["concrete_compression:slab"].ratio == pytest.approx(concrete / 25, rel=1e-4)
    connector = found["connector:1"]
    assert connector.demand == pytest.approx(force, rel=1e-4)
    assert connector.resistance == pytest.approx(0.712 * 1.05 * 9000)
    assert "unconfirmed" in connector.clause
    assert next(s.source for s in connector.working if s.symbol == "eta_F") == Source.RECALLED
    symbols = {step.symbol for step in connector.working}
    assert {"d_char", "d_ef", "b_fi", "h_fi", "K_fi", "k_fi", "F_dfi"} <= symbols
    # Under a uniform load the gamma method is within a few per cent, but overstates the end force.
    found = in_fire(FLOOR, "fe1d")
    assert found["timber_bending:joist"].ratio == pytest.approx(used, rel=0.03)
    assert found["concrete_compression:slab"].ratio == pytest.approx(concrete / 25, rel=0.05)
    assert 0.7 < found["connector:1"].ratio / (force / (0.712 * 1.05 * 9000)) < 1


def test_what_is_left_of_an_unpropped_joist_keeps_its_curvature():
    loads = [replace(LOADS[0], carried_by="joist"), LOADS[1]]
    kept = 42 * 191**3 / (140 * 240**3)
    axial, bending, *_ = annex_b((1 - kept) * G + 0.3 * Q)
    locked = G * L**2 / 8 / (140 * 240**3 / 12) * 191 / 2
    found = in_fire(replace(FLOOR, loads=loads))["timber_bending:joist"]
    assert found.ratio == pytest.approx(axial / 22.08 + (bending + locked) / 27.6, rel=1e-4)


def test_a_prop_leaves_its_curvature_too():
    """Over the prop the cold joist had -G L² / 32, and -12 EI lift / L² from the lift."""
    loads = [replace(LOADS[0], carried_by="joist")]
    beam = replace(FLOOR, loads=loads, props=[Prop(at=L / 2, lift=5)])
    early = solve(at_state(beam, time="fire"), "gamma").terms[0]
    curvature = -G * L**2 / 32 / (11500 * 140 * 240**3 / 12) - 12 * 5 / L**2
    found = early.parts["joist"].stress_bottom(L / 2)
    assert found == pytest.approx(11500 * curvature * 191 / 2, rel=1e-6)


def test_a_lost_joint_leaves_the_parts_loose():
    beam = replace(FLOOR, fire=Fire(duration=60, side_cover=30))
    _, bending, *_ = annex_b(G + 0.3 * Q, K=1e-9)
    for model in ("gamma", "fe1d"):
        found = in_fire(beam, model)
        assert found["timber_bending:joist"].ratio == pytest.approx(bending / 27.6, rel=0.02)
        assert "connector:1" not in found
    assert any("is lost" in note for note in check(beam, "gamma").notes)


def test_a_tested_connector_needs_its_own_factors():
    beam = replace(FLOOR, connections=[Connection(stiffness=12000, resistance=9000, spacing=200)])
    assert "fire.strength_factor" in in_fire(beam)["connector:1"].lacks
    with pytest.raises(tccfem.InputError, match="strength_factor: is wanted too"):
        check(replace(beam, fire=Fire(duration=60, stiffness_factor=0.5)))
    fire = Fire(duration=60, stiffness_factor=0.5, strength_factor=0.6)
    found = in_fire(replace(beam, fire=fire))["connector:1"]
    assert (found.demand, found.resistance) == pytest.approx(
        (annex_b(2.45, 4000)[3], 5400), rel=1e-4
    )


def test_the_key_that_an_unconfirmed_rule_names_works_alone():
    by_rule = in_fire(FLOOR)["connector:1"]
    found = check(replace(FLOOR, fire=Fire(duration=60, strength_factor=0.6)), "gamma")
    own = next(c for c in found.named("connector") if c.time == "fire")
    assert (own.demand, own.resistance) == pytest.approx((by_rule.demand, 0.6 * 1.05 * 9000))
    assert "fire.strength_factor" not in {step.override for step in found.unconfirmed(own)}
    soft = in_fire(replace(FLOOR, fire=Fire(duration=60, stiffness_factor=0.5)))["connector:1"]
    expected = annex_b(2.45, 4000)[3], by_rule.resistance
    assert (soft.demand, soft.resistance) == pytest.approx(expected, rel=1e-4)


@both_models
def test_the_slab_needs_its_thickness_and_its_cover(model):
    steel = Material(kind="steel", E=2e5)
    mesh = Reinforcement(name="mesh", part="slab", material=steel, width=10, height=1, z=15)
    found = in_fire(replace(FLOOR, reinforcement=[mesh], fire=Fire(duration=45)), model)
    assert (found["slab_thickness:slab"].ratio, found["slab_cover:slab"].ratio) == (1, 20 / 15)
    _, bending, concrete, _ = annex_b(G + 0.3 * Q)
    stress = 2e5 * (65 * bending / (11500 * 191 / 2) - concrete / 31000)  # 65 mm under the top
    steel = in_fire(replace(FLOOR, reinforcement=[mesh]), model)["reinforcement_tension:mesh"]
    assert steel.demand == pytest.approx(stress, rel=0.05)
    assert steel.resistance == pytest.approx(0.7 * 500 / 1.15)
    wide = replace(FLOOR, parts=[SLAB, replace(JOIST, width=400, height=400)])
    past = in_fire(replace(wide, fire=Fire(duration=150)))["slab_thickness:slab"]
    assert past.ratio is None and "past the rule for slabs" in past.lacks


def with_a_strip(**keys):
    strip = Reinforcement(name="strip", part="joist", material=Material(grade="CFRP"), **keys)
    return replace(ALONE, reinforcement=[strip])


@both_models
@pytest.mark.parametrize("stage", [None, ["joist"]])
def test_reinforcement_that_is_left_out_leaves_its_groove(model, stage):
    """Of 84 by 212 mm, a slot of 20 by 100 from the unburnt underside takes 20 by 72."""
    loads = [replace(LOADS[0], carried_by=stage), LOADS[1]]
    beam = replace(with_a_strip(width=20, height=100, z=50), loads=loads)
    found = in_fire(beam, model)
    area = 84 * 212 - 20 * 72
    z = (84 * 212 * 106 - 20 * 72 * 36) / area
    inertia = 84 * 212**3 / 3 - 20 * 72**3 / 3 - area * z**2
    stress = (G + 0.3 * Q) * L**2 / 8 * z / inertia
    assert found["timber_bending:joist"].ratio == pytest.approx(stress / (1.15 * 24), rel=1e-3)
    assert not any(name.endswith(":strip") for name in found)


def test_timber_beyond_a_softened_lamella_carries_nothing():
    line = in_fire(with_a_strip(width=140, height=2, z=59), "fe1d")["timber_bending:joist"]
    stress = (G + 0.3 * Q) * L**2 / 8 / (84 * 180**2 / 6)
    assert line.ratio == pytest.approx(stress / (1.15 * 24), rel=1e-3)
    assert_followed(line)
    found = check(with_a_strip(width=140, height=2, z=200), "fe1d").fire
    assert found.status == "incomplete" and "softens right across" in found.checks[0].lacks


def test_damage_stays_in_fire():
    damage = tccfem.Damage(part="joist", start=2000, end=3000, depth=20, taper=300, strength=0.8)
    found = in_fire(replace(ALONE, damage=[damage]))["timber_bending:joist"]
    assert found.ratio == pytest.approx(
        2.45 * L**2 / 8 / (84 * 192**2 / 6) / (0.8 * 27.6), rel=1e-3
    )
    assert_followed(found)


def test_outer_laminations_that_burn_away_leave_the_core():
    part = replace(JOIST, outer_material=Material(grade="GL32h"), outer_thickness=25)
    name = "timber_bending:joist"
    assert in_fire(replace(ALONE, parts=[part]))[name].ratio == in_fire(ALONE)[name].ratio


@both_models
def test_the_burnt_section_buckles(model):
    """EN 1995-1-1 Eqs. (6.30), (6.32) and (6.34), on 30 by 185 mm of C24."""
    joist = replace(JOIST, material=Material(grade="C24", E_05=7400))
    beam = replace(ALONE, parts=[joist], design=Design(free_length=2000), fire=Fire(duration=60))
    critical = 0.78 * 30**2 * 7400 / (185 * (2000 + 2 * 185))
    k_crit = 1.56 - 0.75 * math.sqrt(24 / critical) if critical > 24 / 1.96 else critical / 24
    found = in_fire(beam, model)["lateral_buckling:joist"]
    assert found.demand == pytest.approx(2.45 * L**2 / 8 / (30 * 185**2 / 6))
    assert found.resistance == pytest.approx(k_crit * 1.25 * 24)


def test_a_beam_without_a_load_in_fire_is_no_pass():
    found = in_fire(replace(ALONE, loads=[UniformLoad(value=2.0, category="snow")]))
    assert "no load acts in the fire" in found["burnt_beam"].lacks


def test_timber_that_is_left_unburnt_is_no_pass():
    found = in_fire(load_case(example("i-beam"), {"fire.duration": "15 min"}))
    assert "fire.parts" in found["charring:web"].lacks


def test_a_section_that_burns_away_fails():
    found = check(beam := replace(ALONE, fire=Fire(duration=120)))
    assert found.status == "fails" and found.governing.name == "residual_section:joist"
    lost = [line.ratio for line in found.checks if line.name == "residual_section:joist"]
    assert lost == pytest.approx([2 * (0.7 * 120 + 7) / 140] * 2)
    assert any('"joist" burns away within 120 min' in note for note in found.notes)
    assert capacity(beam).value("moment", "least", "fire") == 0
    with pytest.raises(tccfem.NotApplicableError, match="burns away"):
        at_state(beam, time="fire")


@pytest.mark.parametrize("duration", [30, 120])
def test_the_time_at_which_it_fails(duration):
    def used(t):
        d = 0.7 * t + 7
        return (G + 0.3 * Q) * L**2 / 8 / ((140 - 2 * d) * (240 - d) ** 2 / 6) / 27.6

    last = next(t for t in range(20, 90) if used(t + 1) > 1)
    found = check(replace(ALONE, fire=Fire(duration=duration)))
    assert [(e.minutes, e.fails) for e in found.fire.endurance] == [
        (last, "timber_bending:joist")
    ] * 2
    assert json.loads(json.dumps(found.to_dict()))["fire"]["endurance"][0]["minutes"] == last
    assert f"holds for {last} min" in html(assessment_blocks(found))


@pytest.mark.parametrize(
    ("name", "duration"), [("screwed-renovation", 60), ("renovation", 30), ("clt-topping", 120)]
)
def test_a_calculator_follows_each_check_and_the_cold_ones_stay(name, duration):
    cold = load_case(example(name))
    found = check(replace(cold, fire=Fire(duration=duration)), "gamma")
    assert [c for c in found.checks if c.time != "fire"] == check(cold, "gamma").checks
    assert "fire" not in found.not_checked and len(found.fire.checks) > 5
    for line in found.fire.checks:
        assert_followed(line)


def test_the_fire_reaches_the_other_commands(tmp_path):
    short = replace(ALONE, length=3000)
    assert decide(short).status == "holds"
    assert decide(replace(short, fire=Fire(duration=85))).status == "fails"
    assert capacity(ALONE).value("moment", "least", "fire") == pytest.approx(27.6 * 84 * 212**2 / 6)
    columns = tccfem.sweep(ALONE, {"fire.duration": "30min,90min"}, models="check,fire").columns
    assert list(columns["fire.status"]) == ["passes", "fails"]
    assert any("UNBURNT" in note for note in solve(ALONE).notes)
    tccfem.save_plot(FLOOR, tmp_path / "fire.svg", "fire")
    assert "42 × 191 is left" in (tmp_path / "fire.svg").read_text(encoding="utf-8")


def test_a_strip_is_no_remedy_for_a_fire():
    weak = replace(ALONE, length=3000, fire=Fire(duration=85))
    found = tccfem.optimize(weak, sizes=["50x1.2mm"], lengths=["L"])
    assert not found.ok and len({round(own.ratio, 1) for own in found.candidates}) == 1


def test_every_model_solves_the_burnt_beam():
    stress = (G + 0.3 * Q) * L**2 / 8 / (84 * 212**2 / 6)
    vary = {"fire.duration": "30min,40min"}
    columns = tccfem.sweep(ALONE, vary, models="transformed,fe1d", time="fire").columns
    assert columns["fe1d.tension:joist"][0] == pytest.approx(stress, rel=1e-4)
    assert columns["transformed.tension:joist"][1] > 1.2 * stress
    plane = solve(at_state(ALONE, time="fire"), "fe2d")
    assert plane.parts["joist"].stress_bottom(L / 2) == pytest.approx(stress, rel=0.02)


@pytest.mark.parametrize(
    ("upper", "keys"),
    [("C25/30", {"axis_distance": 25}), ("C24", {"parts": ["slab", "joist"], "top": True})],
)
def test_a_fire_may_name_a_part_that_the_first_stage_lacks(upper, keys):
    beam = replace(
        FLOOR,
        parts=[replace(SLAB, material=Material(grade=upper)), JOIST],
        loads=[replace(LOADS[0], carried_by="joist")],
        fire=Fire(duration=30, **keys),
    )
    alone = 5 * G * L**4 / (384 * 11500 * 140 * 240**3 / 12)
    assert solve(beam, "gamma").deflection(L / 2) == pytest.approx(alone)
    assert in_fire(beam)["timber_bending:joist"].ratio > 0
