from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from tccfem import (
    Beam,
    Connection,
    Material,
    PointLoad,
    Reinforcement,
    StrainLoad,
    Support,
    UniformLoad,
    example,
    load_case,
    solve,
)
from tccfem.beam.connectors.laws import Foschi
from tccfem.errors import InputError, NotApplicableError, SolveError
from tccfem.fe.line.inelastic.newton import Newton
from tccfem.studies.failure.nonlinear import solve_nonlinear
from tccfem.studies.failure.push import push
from tests.beams import FLOOR, REFERENCE, floor, part, random_beam

DOWELS = {"stiffness": 14970.0, "spacing": 120.0, "yield_force": 11300.0}


def loaded(beam, value):
    return replace(beam, loads=[UniformLoad(value=value)])


def graded(beam, **timber):
    """The same moduli, with the strengths of C25/30 and C24."""
    extra = {"concrete": {"grade": "C25/30"}, "timber": {"grade": "C24", **timber}}
    parts = [replace(p, material=replace(p.material, **extra[p.material.kind])) for p in beam.parts]
    return replace(beam, parts=parts)


def joist(*reinforcement, length=4000.0, height=220.0, **strengths):
    """Timber 100 mm wide under two loads at the third points that give 1 kNm."""
    wood = Material(kind="timber", E=10000.0, **strengths)
    return Beam(
        length=length,
        parts=[part("beam", wood, 100.0, height)],
        reinforcement=reinforcement,
        loads=[PointLoad(value=3e6 / length, at=length * n / 3) for n in (1, 2)],
    )


def strip(f_t=3000.0, **keys):
    carbon = Material(kind="frp", E=155000.0, f_t_mean=f_t)
    return Reinforcement(name="strip", part="beam", material=carbon, width=50, height=1.2, **keys)


@pytest.mark.parametrize(
    ("load", "deflection", "slip"),
    # OpenSeesPy, with ElasticPP springs: benchmarks/push_speed.py.
    [(8, 18.2895, 0.68501), (12, 31.2227, 1.55475), (16, 52.4632, 3.26370), (20, 76.1611, 5.16383)],
)
def test_yielding_connectors_agree_with_opensees(load, deflection, slip):
    result = solve_nonlinear(loaded(floor(**DOWELS), load), shear=False)
    assert result.deflection(3000) == pytest.approx(deflection, rel=1e-5)
    assert result.connections[0].slip_max == pytest.approx(slip, rel=1e-5)
    assert result.connections[0].force_max == pytest.approx(min(14970 * slip, 11300), rel=1e-5)


@pytest.mark.parametrize("seed", range(12))
def test_a_beam_without_strengths_stays_elastic(seed):
    beam, options = random_beam(seed), {"shear": seed % 2 == 0, "smeared": seed % 3 == 0}
    linear, result = solve(beam, **options), solve_nonlinear(beam, **options)
    for quantity, peak in linear.peaks.items():
        assert result.peaks[quantity].value == pytest.approx(peak.value, rel=1e-5, abs=1e-6)
    for name, own in linear.parts.items():
        expected = own.shear_stress_peak.value
        assert result.parts[name].shear_stress_peak.value == pytest.approx(expected, rel=1e-5)
    np.testing.assert_allclose(result.reactions, linear.reactions, atol=1e-3)


def test_a_slab_below_its_tensile_strength_is_whole():
    assert solve_nonlinear(graded(FLOOR)).deflection(3000) == pytest.approx(
        solve(FLOOR).deflection(3000), rel=1e-6
    )


def balanced_moment(*, f_m, f_c, bars, width=100.0, height=220.0, modulus=10000.0):
    """The stress block by hand: the underside at f_m, a plastic top, and (EA, z) of each bar."""

    def forces(axis):
        slope = f_m / axis  # MPa per mm
        elastic = min(f_c / slope, height - axis)
        plastic = height - axis - elastic
        return [
            (f_m * axis * width / 2, axis / 3),
            (-slope * elastic**2 * width / 2, axis + 2 * elastic / 3),
            (-f_c * plastic * width, height - plastic / 2),
            *((stiffness * slope * (axis - z) / modulus, z) for stiffness, z in bars),
        ]

    axis = brentq(lambda axis: sum(force for force, _ in forces(axis)), 1, height - 1)
    return -sum(force * z for force, z in forces(axis))


@pytest.mark.parametrize("shear", [True, False])
@pytest.mark.parametrize("f_c", [20.0, 30.0, 60.0])
def test_a_reinforced_section_fails_at_the_moment_of_a_force_balance(shear, f_c):
    curve = push(joist(strip(), f_m_mean=45.0, f_c_mean=f_c), shear=shear, steps=8)
    expected = balanced_moment(f_m=45.0, f_c=f_c, bars=[(155000 * 60, -0.6)])
    assert (curve.failure_mode, curve.strengths) == ("timber", "mean")
    assert curve.failure.factor * 1e6 == pytest.approx(expected, rel=3e-4)
    assert curve.moment == pytest.approx(curve.failure.factor * 1e6, rel=1e-5)
    assert curve.result.peaks["tension:beam"].value == pytest.approx(45, rel=1e-4)
    assert curve.result.peaks["compression:beam"].value <= f_c * (1 + 1e-6)
    assert (curve.first_yield is None) == (f_c == 60)


def test_an_embedded_bar_takes_the_place_of_timber():
    bar = Reinforcement(
        name="bar", part="beam", material=Material(kind="frp", E=155000.0), diameter=16, z=30
    )
    curve = push(joist(bar, f_m_mean=45.0, f_c_mean=25.0), steps=8)
    expected = balanced_moment(f_m=45.0, f_c=25.0, bars=[(145000 * np.pi * 64, 30)])
    # The balance leaves out the bar's own bending, which is under 0.1%.
    assert curve.moment == pytest.approx(expected, rel=1e-3)


def test_reinforced_concrete_crushes_at_the_moment_of_its_stress_block():
    concrete = Material(kind="concrete", E=30000.0, f_ck=30.0)
    bars = Reinforcement(
        name="bar", part="beam", material=Material(kind="frp", E=1e5), width=150, height=4, z=30
    )
    beam = replace(joist(), parts=[part("beam", concrete, 200.0, 300.0)], reinforcement=[bars])
    curve = push(beam, shear=False, steps=8)
    # The top is at 3.5 per mille, and the block is elastic over 1 / 3.5 of its depth x.
    share = 1 / 3.5
    x = brentq(lambda x: 6000 * x * (1 - share / 2) - 6e7 * 0.0035 * (270 - x) / x, 1, 270)
    plastic, elastic = 6000 * x * (1 - share), 6000 * x * share / 2
    expected = plastic * (270 - x * (1 - share) / 2) + elastic * (270 - x + 2 * x * share / 3)
    assert (curve.failure_mode, curve.failure.cause) == ("concrete", "crushing")
    assert curve.moment == pytest.approx(expected, rel=3e-3)


def test_plain_concrete_fails_when_it_cracks():
    concrete = Material(kind="concrete", E=30000.0, f_ck=30.0, f_ctm=3.0)
    curve = push(replace(joist(), parts=[part("beam", concrete, 200.0, 300.0)]), steps=8)
    assert (curve.failure_mode, curve.failure.cause) == ("concrete", "cracking")
    assert curve.moment == pytest.approx(3.0 * 200 * 300**2 / 6, rel=1e-5)


def test_each_other_mode_is_named_at_its_own_limit():
    torn = push(joist(strip(f_t=300.0), f_m_mean=45.0), steps=8)
    assert torn.failure_mode == "CFRP"
    assert torn.result.peaks["tension:strip"].value == pytest.approx(300, rel=1e-5)

    sheared = push(joist(length=1200.0, f_m_mean=45.0, f_v_mean=3.0), steps=8)
    assert (sheared.failure_mode, sheared.failure.cause) == ("timber", "shear")
    assert sheared.failure_load == pytest.approx(2 * 3.0 * 100 * 220 / 1.5, rel=1e-5)

    slipped = push(floor(**DOWELS, slip_capacity=3.26370), shear=False, steps=8)
    assert (slipped.failure_mode, slipped.failure.x) == ("connector slip", 60)
    assert slipped.failure_load == pytest.approx(16 * 6000, rel=1e-5)  # OpenSeesPy, as above
    assert slipped.first_yield.load == pytest.approx(8 * 6000 * 11300 / 14970 / 0.68501, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "options"),
    [("floor-point-load", {}), ("floor", {"shear": False, "smeared": True}), ("two-spans", {})],
)
def test_cracking_and_yielding_depend_on_neither_the_mesh_nor_the_steps(name, options):
    beam = graded(REFERENCE[name], f_mk=35.0, f_ck=14.0, f_vk=9.0)
    beam = replace(beam, connections=[replace(beam.connections[0], yield_force=11300.0)])
    coarse, fine = push(beam, steps=8, **options), push(beam, steps=20, refine=3, **options)
    assert {"cracking", "yielding", "compression"} <= {event.cause for event in coarse.events}
    assert coarse.failure_load == pytest.approx(fine.failure_load, rel=1e-3)
    assert coarse.failure.deflection == pytest.approx(fine.failure.deflection, rel=2e-3)
    assert sum(coarse.result.reactions) == pytest.approx(coarse.failure_load)
    assert coarse.result.peaks["tension:slab"].value < 0.01
    assert coarse.result.deflection(coarse.x) == pytest.approx(coarse.deflections[-1])


@pytest.mark.parametrize(
    "law",
    [
        {"stiffness": 14970.0, "foschi": Foschi(force=9000.0, final_stiffness=300.0)},
        {"curve": [(0.2, 300), (0.8, 9000), (2, 12000), (4, 8000), (15, 7000)]},
    ],
)
def test_the_connectors_follow_their_law_and_balance_the_slab(law):
    result = solve_nonlinear(loaded(floor(spacing=120.0, **law), 15), shear=False)
    joint = result.connections[0]
    slip = joint.slip(joint.positions[0])
    if "curve" in law:
        expected = np.interp(abs(slip), *zip(*law["curve"], strict=True))
        assert 2 < abs(slip) < 15  # past the peak
    else:
        expected = (9000 + 300 * abs(slip)) * (1 - np.exp(-14970 * abs(slip) / 9000))
    assert abs(joint.forces[0]) == pytest.approx(expected)
    assert abs(joint.forces[:25].sum()) == pytest.approx(-result.parts["slab"].axial_force(3000))


def test_connectors_that_shrinkage_has_yielded_unload_elastically():
    """Two connectors: shrinkage yields them one way, and the load takes them back."""
    shrunk = [StrainLoad(part="slab", value=-6e-4)]
    pair = {"stiffness": 2e4, "positions": [300.0, 5700.0]}
    force = [UniformLoad(value=0.3)]
    plastic = floor(**pair, yield_force=8000.0)
    first = solve_nonlinear(replace(plastic, loads=shrunk)).connections[0].forces
    then = solve_nonlinear(replace(plastic, loads=shrunk + force)).connections[0].forces
    elastic = solve(replace(floor(**pair), loads=force)).connections[0].forces
    np.testing.assert_allclose(abs(first), 8000)
    np.testing.assert_allclose(then, first + elastic, rtol=1e-6)
    assert abs(then[0]) < 7000


def test_loads_of_an_earlier_stage_are_locked_in():
    wet = UniformLoad(value=1.5, carried_by="joist")
    beam = graded(replace(FLOOR, loads=[wet, UniformLoad(value=3.0)], sag=5.0))
    linear, result = solve(beam), solve_nonlinear(beam)
    for quantity, peak in linear.peaks.items():
        assert result.peaks[quantity].value == pytest.approx(peak.value, rel=1e-5)
    np.testing.assert_allclose(result.reactions, linear.reactions)

    # A strip bonded under 8 kNm has none of that moment's stress: the timber has it all.
    later = joist(strip(), f_m_mean=45.0)
    early = [replace(load, value=8 * load.value, carried_by="beam") for load in later.loads]
    curve = push(replace(later, loads=[*early, *later.loads]), steps=8)
    left = 1 - 8e6 / (100 * 220**2 / 6) / 45
    expected = left * balanced_moment(f_m=45.0, f_c=1e3, bars=[(155000 * 60, -0.6)]) / 1e6
    assert curve.failure.factor == pytest.approx(expected, rel=1e-4)
    assert curve.failure_load == pytest.approx((8 + expected) * 1500, rel=1e-4)
    assert curve.hand["transformed"].factors[-1] == pytest.approx(expected, rel=0.06)


@pytest.mark.parametrize("refine", [1, 3])
def test_one_long_element_keeps_the_deflection_of_an_earlier_stage(refine):
    early = UniformLoad(value=2.0, carried_by="beam")
    beam = replace(joist(strip(), f_m_mean=45.0), loads=[early, UniformLoad(value=1e-9)])
    x = np.linspace(0, 4000, 9)
    by_hand = 2.0 * x * (4000**3 - 2 * 4000 * x**2 + x**3) / (24 * 10000 * 100 * 220**3 / 12)
    result = solve_nonlinear(beam, shear=False, refine=refine)
    assert result.deflection(x) == pytest.approx(by_hand, abs=1e-6)


def test_a_stage_that_loads_a_joint_is_refused():
    beam = REFERENCE["three-parts"]
    early = UniformLoad(value=1.0, carried_by=["web", "bottom"])
    with pytest.raises(NotApplicableError, match="connection 2"):
        push(replace(beam, loads=[early, *beam.loads]))


def test_a_load_above_the_capacity_is_no_answer():
    with pytest.raises(
        SolveError, match=r"above the beam's capacity: at 0\.8 times.*connector slip"
    ):
        solve_nonlinear(loaded(floor(**DOWELS, slip_capacity=3.26370), 20), shear=False)
    with pytest.raises(SolveError, match="free strain is above"):
        push(replace(floor(**DOWELS, slip_capacity=0.1), loads=[*FLOOR.loads, *_SHRINKAGE]))


@pytest.mark.parametrize("load", [1e3, 1e9])
def test_a_load_far_above_the_capacity_still_finds_it(load):
    beam = graded(floor(**DOWELS))
    capacity = push(beam, shear=False, steps=8).failure_load / 1e3
    with pytest.raises(SolveError, match=f"above the beam's capacity.* {capacity:.4g} kN"):
        solve_nonlinear(loaded(beam, load), shear=False)


_SHRINKAGE = REFERENCE["floor-shrinkage"].loads


def test_without_a_limit_the_curve_ends_at_a_large_deflection_and_names_no_failure():
    curve = push(floor(**DOWELS), shear=False, steps=8)
    assert (curve.failure_load, curve.failure_mode, curve.strengths) == (None, None, None)
    assert curve.deflections[-1] == pytest.approx(600, rel=1e-5)


def test_a_step_that_fails_is_cut_and_retried(monkeypatch):
    balance, refused = Newton.balance, []

    def short_steps_only(self, committed, time, guess):
        if time - committed.time > 0.07:
            refused.append(time)
            raise SolveError("too far")
        return balance(self, committed, time, guess)

    monkeypatch.setattr(Newton, "balance", short_steps_only)
    curve = push(loaded(floor(**DOWELS), 20), shear=False, steps=4, up_to=1.0)
    assert refused and curve.deflections[-1] == pytest.approx(76.1611, rel=1e-5)


def test_a_step_that_cannot_converge_says_how_far_it_got(monkeypatch):
    monkeypatch.setattr(Newton, "_direction", lambda self, state: 0 * state.unknowns)
    first_yield = 8 * 11300 / 14970 / 0.68501 / 20
    with pytest.raises(SolveError, match=f"past {first_yield:.4f} times the load.*out of balance"):
        solve_nonlinear(loaded(floor(**DOWELS), 20), shear=False)


@pytest.mark.parametrize(
    ("beam", "options", "message"),
    [
        (replace(FLOOR, loads=[]), {}, "has no force"),
        (replace(FLOOR, loads=[PointLoad(value=1e3, at=0.0)]), {}, "supports alone"),
        (FLOOR, {"steps": 0}, "steps"),
        (FLOOR, {"up_to": float("nan")}, "up_to"),
        (FLOOR, {"refine": 0}, "refine"),
    ],
)
def test_bad_input_is_named(beam, options, message):
    with pytest.raises(InputError, match=message):
        push(beam, **options)


def test_the_three_hand_methods_match_their_formulas():
    hand = push(graded(floor(**DOWELS)), shear=False, steps=8).hand
    slab, wood, arm = 30500 * 900 * 60, 11000 * 180 * 240, 150
    loose = slab * 60**2 / 12 + wood * 240**2 / 12
    gamma = 1 / (1 + np.pi**2 * slab * 120 / (14970 * 2 / 3 * 6000**2))
    series = 1 / (1 / (gamma * slab) + 1 / wood)
    per_moment = series * arm / (loose + series * arm**2)
    yielding = 11300 / 120 / per_moment / 3000  # kN/m, by EN 1995-1-1, Eq. (B.10)
    assert hand["gamma"].mode == "connector"
    assert hand["gamma"].factors[-1] * 4.6 == pytest.approx(yielding)

    def breaking_load(force, x):
        curvature = (1 - force / (180 * 240) / 14.5) * 24 / (11000 * 120)
        return (curvature * loose + force * arm) / (x * (6000 - x) / 2)

    frozen = breaking_load(per_moment * yielding * 6000**2 / 8, 3000)
    assert hand["fixed_shear_force"].factors[-1] * 4.6 == pytest.approx(frozen, rel=1e-6)
    # Just before the connector number n + 1, only n of them hold the slab.
    series = 1 / (1 / slab + 1 / wood)
    x = np.array([*(60 + 120 * np.arange(25)), 3000])
    plastic = breaking_load(11300 * np.arange(26), x).min()
    assert plastic * 6000**2 / 8 * series * arm / (loose + series * arm**2) > 25 * 11300
    assert hand["elasto_plastic"].factors[-1] * 4.6 == pytest.approx(plastic, rel=1e-5)


def test_hand_methods_say_when_they_do_not_apply():
    beam = replace(graded(floor(**DOWELS)), supports=[Support(at=x) for x in (0, 3000, 6000)])
    data = push(beam, shear=False, steps=2).to_dict()
    assert [row["method"] for row in data["hand"]] == ["gamma"]
    assert "simply supported" in data["not_applicable"]["elasto_plastic"]


@pytest.mark.parametrize(
    ("depth", "span", "tested"),
    # Karmazínová's failure moments, in kNm.
    [
        (220, 4, 36.44),
        (200, 4, 30.71),
        (180, 4, 24.69),
        (160, 3, 20.13),
        (140, 3, 16.37),
        (120, 3, 14.02),
    ],
)
def test_the_tested_beams_carried_more_than_their_assumed_strengths_give(depth, span, tested):
    size = {"part.beam.height": f"{depth} mm", "beam.span": f"{span} m"}
    curve = push(load_case(example("strip-to-failure"), size), steps=8)
    expected = balanced_moment(f_m=34.0, f_c=24.4, bars=[(155000 * 60, -0.6)], height=depth)
    assert curve.moment == pytest.approx(expected, rel=3e-4)
    assert curve.moment < tested * 1e6


def test_a_slab_that_cracks_over_long_stretches_at_once_does_not_stall_the_iterations():
    beam = random_beam(528)
    parts = [replace(p, material=q.material) for p, q in zip(beam.parts, FLOOR.parts, strict=True)]
    joint = replace(beam.connections[0], yield_force=9e3, slip_capacity=12.0)
    curve = push(graded(replace(beam, parts=parts, connections=[joint])), steps=8)
    # Without the slab's tension, this beam cannot carry the load that cracks it.
    assert (curve.failure_mode, curve.failure.cause) == ("concrete", "cracking")
    assert curve.result.peaks["tension:p0"].value == pytest.approx(0.3 * 25 ** (2 / 3), rel=1e-3)


def test_a_crack_in_the_span_leaves_a_plain_overhang_whole():
    concrete, steel = Material(grade="C25/30"), Material(kind="steel", E=2e5, f_tk=500.0)
    beam = Beam(
        length=5800.0,
        parts=[part("beam", concrete, 200.0, 400.0)],
        supports=[Support(at=0.0), Support(at=5000.0)],
        reinforcement=[Reinforcement(name="bar", part="beam", material=steel, diameter=25, z=40)],
        loads=[UniformLoad(value=10.0)],
    )
    # The unit-load method, with the cracked section where it sags and the gross one where it hogs.
    modulus, bar = concrete.elastic.E, 2e5 * np.pi * 12.5**2
    depth = brentq(lambda c: modulus * 100 * c**2 - bar * (360 - c), 0, 360)
    cracked = modulus * 200 * depth**3 / 3 + bar * (360 - depth) ** 2
    x = np.arange(0.5, 5800)
    moment = np.where(x < 5000, 24360 * x - 5 * x**2, -5 * (5800 - x) ** 2)
    stiffness = np.where(moment > 0, cracked, modulus * 200 * 400**3 / 12)
    tip = -np.sum(moment / stiffness * np.minimum(0.16 * x, 5800 - x))
    assert solve_nonlinear(beam, shear=False).deflection(5800) == pytest.approx(tip, rel=0.01)
    curve = push(beam, steps=8)
    assert curve.failure_mode == "steel"
    lever = 360 - depth / 3  # the top of the concrete has only just begun to yield
    assert curve.moment == pytest.approx(500 * np.pi * 12.5**2 * lever, rel=0.01)


def test_a_slab_cracks_over_a_support_before_it_does_in_the_spans():
    over, within = push(graded(REFERENCE["two-spans"]), steps=8).events[:2]
    assert (over.cause, within.cause) == ("cracking", "cracking")
    assert (
        over.x == pytest.approx(REFERENCE["two-spans"].support_x[1]) and within.load > 2 * over.load
    )


@pytest.mark.parametrize("steps", [3, 8, 25])
def test_brittle_connectors_fail_at_their_peak_and_are_named_for_it(steps):
    places = [300.0, 5700.0]
    elastic = replace(FLOOR, connections=[Connection(stiffness=1e6, positions=places)])
    brittle = Connection(curve=[(0.15, 150e3), (0.16, 100), (50, 100)], positions=places)
    slab, wood = FLOOR.parts
    wood = replace(wood, material=replace(wood.material, f_m_mean=16.0))
    curve = push(replace(FLOOR, parts=[slab, wood], connections=[brittle]), steps=steps)
    assert (curve.failure.mode, curve.failure.cause) == ("connector slip", "softening")
    # Up to the peak the beam is elastic.
    peak = 150e3 / solve(elastic).connections[0].force_max
    assert curve.failure.factor == pytest.approx(peak, rel=1e-4)


def test_a_step_that_stalls_past_a_shear_failure_does_not_hide_it(monkeypatch):
    balance, capacity = Newton.balance, 0.5 * 100 * 220 / 1.5 / 750  # 1.5 V / A = f_v

    def stalling(self, committed, time, guess):
        if time > 1.5 * capacity:
            raise SolveError("stuck")
        return balance(self, committed, time, guess)

    monkeypatch.setattr(Newton, "balance", stalling)
    failure = push(joist(f_m_mean=34.0, f_v_mean=0.5), steps=8).failure
    assert (failure.cause, failure.factor) == ("shear", pytest.approx(capacity, rel=1e-4))


def test_the_elastic_steps_are_all_on_the_curve():
    beam = loaded(floor(**DOWELS), 20)
    curve = push(beam, shear=False, steps=100, up_to=1.0)
    assert curve.factors == pytest.approx(np.linspace(0, 1, 101))
    elastic = solve(beam, shear=False).deflection(3000)
    assert curve.deflections[:44] == pytest.approx(elastic * np.arange(44) / 100)


def test_a_hinge_in_plain_concrete_is_warned_of():
    steel = Material(kind="steel", E=2e5)
    beam = Beam(
        length=10000.0,
        parts=[part("beam", Material(grade="C25/30"), 200.0, 400.0)],
        supports=[Support(at=x) for x in (0.0, 5000.0, 10000.0)],
        reinforcement=[Reinforcement(name="bar", part="beam", material=steel, diameter=25, z=20)],
        loads=[UniformLoad(value=10.0)],
    )
    assert any("hinge" in note for note in push(beam, steps=8).notes)
    assert not any("hinge" in n for n in push(graded(REFERENCE["two-spans"]), steps=8).notes)
