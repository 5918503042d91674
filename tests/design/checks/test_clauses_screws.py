"""Screws against published values and hand calculations. Clauses are of EN 1995-1-1:2004+A1."""

import math
from dataclasses import replace

import numpy as np
import pytest

import tccfem
from tccfem import Connection, InputError, Material, Prop, Support, example, load_case, solve
from tccfem.design.checks.connectors import joints_of
from tccfem.design.checks.connectors.lean import leans
from tccfem.design.codes import screws
from tests.design.checks.clauses import DENSITY, DENSITY_K, JOINT, both_models, checks, expect
from tests.design.checks.test_working import assert_followed
from tests.floors import dead, live, topped

SCREW = {"type": "screw", "diameter": 8.0, "angle": 45.0, "penetration": 120.0, "spacing": 200.0}
APPROVED = {"f_axk": 11.0, "f_tensk": 17e3, "concrete_resistance": 12e3, "embedment": 60.0}
ROOT = math.sqrt(0.5)
# Of one screw in GL24h: Eq. (8.40a) at 45°, and the springs across and along it.
WITHDRAWAL = 11 * 8 * 120 * (DENSITY_K / 350) ** 0.8 / 1.1
K_V, K_AX = 2 * DENSITY**1.5 * (1.1 * 4.8) / 23, 780 * 8**0.2 * 120**0.4


def floor(**keys):
    joint = SCREW | APPROVED | keys
    return topped(5000, ("C30/37", 600, 70), ("GL24h", 160, 240), joint, 1, 2, shrinkage=False)


def pull_of(found):
    return found["connector:1", "initial"].demand


def test_withdrawal_is_that_of_a_public_program():
    """juhu-tha/babo, tests HS1 and HS2."""
    first = {"d": 8, "l_ef": 80, "rho_k": 350, "alpha": math.pi / 2}
    second = {"d": 10, "l_ef": 120, "rho_k": 385, "alpha": math.pi / 4}
    assert screws.withdrawal_strength(**first) == pytest.approx(12.8648, abs=5e-5)
    assert screws.withdrawal(**first) == pytest.approx(8233.49, abs=5e-3)
    for data, n, k_mod, wanted in ((first, 4, 0.8, 17643.5), (second, 6, 0.9, 45172.9)):
        group = screws.effective_number(n=n) * screws.withdrawal(**data)
        assert group * k_mod / 1.3 == pytest.approx(wanted, abs=0.05)
    # The second as a joint: along it, a screw at 45° gives (cos + 0.25 sin) of that.
    joint = joints_of(floor(diameter=10.0, rows=6, f_axk=None, f_tensk=32e3))[0]
    assert joint.resistance[0].value * 0.9 / 1.3 == pytest.approx(45172.9 * 1.25 * ROOT, rel=2e-6)


def test_approved_values_are_those_of_a_public_program():
    """AnthonyPrst/ourocode, test_EC5_Assemblage.py.

    Its 5278.2 N is for a head that pulls through timber. Eq. (8.40b) for that is (8.40a) with
    f_head,k d_h² for f_ax,k d l_ef, so it tests our density term; a head in concrete has no such mode.
    """
    data = {"rho_k": 385, "rho_a": 380, "alpha": math.pi / 2}
    n_ef = screws.effective_number(n=4)
    assert n_ef == pytest.approx(3.4822022)
    head = screws.approved_withdrawal(f_axk=15, d=10, l_ef=10, **data)
    assert n_ef * head == pytest.approx(5278.2136)
    assert n_ef * screws.pulled(F_axRk=math.inf, f_tensk=1e4) == pytest.approx(34822.02)


@pytest.mark.parametrize(
    ("keys", "wanted"),
    [
        ({}, 0.375 * K_V + 0.625 * K_AX),
        ({"rows": 2, "crossed": True}, 2 * (K_V + K_AX)),
        ({"angle": None}, K_V),
        ({"stiffness_rule": "ETA-12/0062"}, 0.375 * K_V + 0.625 * 25 * 8 * 120),
        ({"gap": 20.0}, (K_V * (1 + 0.88 * 20 / (4.34 * 5.28)) ** -3 + K_AX) / 2),
        ({"stiffness": 6000.0}, 6000),
    ],
)
def test_the_stiffness_is_tomasis(keys, wanted):
    assert floor(**keys).connections[0].stiffness == pytest.approx(wanted)


def test_two_threads_act_in_series_and_the_shorter_pulls_out():
    beam = floor(concrete_resistance=None, embedment=None)
    deck = replace(beam.parts[0], material=Material(grade="GL24h"))
    beam, thread = replace(beam, parts=[deck, beam.parts[1]]), 70 / ROOT
    along = 1 / (1 / K_AX + 1 / (780 * 8**0.2 * thread**0.4))
    assert beam.connections[0].stiffness == pytest.approx(0.375 * K_V / 2 + 0.625 * along)
    wanted = WITHDRAWAL * thread / 120 * 1.25 * ROOT
    assert joints_of(beam)[0].resistance[0].value == pytest.approx(wanted)
    assert any("98.99 mm of thread" in note for note in solve(beam).notes)


def test_the_formula_is_named_beside_the_stiffness():
    for notes in (solve(floor(), "gamma").notes, tccfem.check(floor(), "gamma").notes):
        assert any("K_ser" in note and "Tomasi" in note and "ETA-11/0190" in note for note in notes)


@both_models
def test_inclined_screws_by_hand(model):
    found = checks(floor(rows=2), model)
    same = {"stiffness": 2 * (0.375 * K_V + 0.625 * K_AX), "spacing": 200.0, "resistance": 1e4}
    force = pull_of(checks(replace(floor(), connections=[Connection(**same)]), model))
    along = 2**0.9 * 1.25 * ROOT
    expect(found, "connector:1", force, JOINT * along * WITHDRAWAL, rel=2e-3)
    expect(found, "screw_concrete:1", force, along * 12e3 / 1.5, rel=2e-3)
    expect(found, "connector_spacing:1", 7 * 8 / ROOT, 200)
    expect(found, "end_distance:1", 80, 100 + 200)
    expect(found, "timber_width:1", 2 * 32 + 40, 160)
    expect(found, "screw_thread:1", 48, 120)
    expect(found, "screw_head:1", 120 + 60, 120 + 100 / ROOT)
    for line in found.values():
        assert_followed(line)


@both_models
def test_crossed_pairs_by_hand(model):
    found = checks(floor(crossed=True, f_tensk=9e3, f_compk=5e3), model)
    expect(found, "connector:1", pull_of(found), JOINT * 2 * 9e3 * ROOT)
    expect(found, "screw_buckling:1", pull_of(found), JOINT * 14e3 * ROOT)
    expect(found, "screw_concrete:1", pull_of(found), 2 * 12e3 * ROOT / 1.5)
    expect(found, "end_distance:1", 80 + 60 * ROOT, 300)
    expect(found, "timber_width:1", 2 * 32 + 12, 160)
    assert ("screw_pushed:1", "initial") not in found


def test_upright_screws_are_dowels_with_a_rope_effect_if_they_are_anchored():
    d = 1.1 * 4.8
    f_h, M_y = 0.082 * DENSITY_K * d**-0.3, 0.3 * 800 * d**2.6  # Eqs. (8.15) and (8.14)
    dowel = math.sqrt(4 * 30 / (30 + f_h) * M_y * f_h * d)
    keys = {"angle": None, "f_uk": 800.0, "f_tensk": 6e3}
    loose, held = (joints_of(floor(**keys, concrete_resistance=F))[0] for F in (None, 12e3))
    assert loose.resistance[0].value == pytest.approx(dowel)
    assert held.resistance[0].value == pytest.approx(dowel + 6e3 / 4)


@pytest.mark.parametrize(
    ("keys", "name", "advice"),
    [
        ({"concrete_resistance": None}, "screw_concrete:1", "concrete_resistance"),
        ({"concrete_resistance": None, "resistance": 2e4}, "screw_concrete:1", "concrete_res"),
        ({"crossed": True}, "screw_buckling:1", "f_compk"),
        ({"f_tensk": None, "f_uk": 800.0}, "connector:1", "f_tensk"),
        ({"f_axk": None, "diameter": 5.0}, "connector:1", "is for 6 to 12 mm"),
    ],
)
def test_what_lacks_its_data_never_passes(keys, name, advice):
    found = tccfem.check(floor(rows=2, **keys), "gamma")
    (lacks,) = {line.lacks for line in found.checks if line.name == name}
    assert advice in lacks and not found.ok


def test_an_approvals_values_win():
    keys = {"resistance": 9e3, "least_spacing": 50.0, "least_edge_distance": 24.0}
    found = checks(floor(**keys), "gamma")
    expect(found, "connector:1", pull_of(found), JOINT * 9e3)
    expect(found, "connector_spacing:1", 50, 200)
    expect(found, "timber_width:1", 48, 160)


def test_tested_connectors_need_room_for_their_rows():
    keys = {"stiffness": 2e4, "resistance": 2e4, "spacing": 200.0, "rows": 3}
    beam = replace(floor(), connections=[Connection(**keys)])
    assert any("room for the rows" in topic for topic in tccfem.check(beam, "gamma").not_checked)
    joint = Connection(**keys, least_row_spacing=50.0, least_edge_distance=40.0)
    expect(checks(replace(beam, connections=[joint]), "gamma"), "timber_width:1", 180, 160)


def test_heads_lean_towards_the_nearer_support():
    """There the slab's underside moves outward over the timber, and so it pulls such a head."""
    beam = floor(spacing=250.0)
    assert leans(beam, 0).tolist() == [1] * 10 + [-1] * 10
    two = replace(beam, length=1e4, supports=[Support(at=x) for x in (0, 5e3, 1e4)])
    turns = (np.flatnonzero(np.diff(leans(two, 0))) + 1) * 250
    assert turns == pytest.approx([2100, 5000, 7900], abs=250)  # no shear at 3/8 of a span


def test_a_cold_slab_pushes_the_screws_and_does_not_turn_them():
    beam = floor(spacing=250.0)
    cold = replace(beam, loads=[*beam.loads, tccfem.TemperatureLoad(value=-100, part="slab")])
    assert leans(cold, 0).tolist() == leans(beam, 0).tolist()
    found = tccfem.check(cold, "fe1d").checks
    worst = max((c for c in found if c.name == "screw_pushed:1"), key=lambda c: c.ratio)
    assert worst.status == "fails" and worst.x in (125, 4875)


def pushed_by_differences(beam, soft, load):
    """The largest force in a pushed screw, where each screw is as stiff as its own slip says.

    From one screw to the next, the slip grows by the two faces' difference in strain.
    """
    (slab, joist), x, lean = beam.parts, beam.connectors[0].x, leans(beam, 0)
    EA, EI = (
        [part.material.elastic.E * getattr(part.shape, size) for part in beam.parts]
        for size in ("area", "inertia")
    )
    z, pitch = (slab.height + joist.height) / 2 + beam.connections[0].gap, np.diff(x)
    M = load((x[1:] + x[:-1]) / 2)
    jumps = np.eye(len(x), len(pitch)) - np.eye(len(x), len(pitch), -1)  # from N to the forces
    K = np.full(len(x), stiff := beam.connections[0].stiffness * 2 / 3)
    for _ in range(20):
        bays = np.diag(pitch * (1 / EA[0] + 1 / EA[1] + z**2 / sum(EI)))
        N = np.linalg.solve(bays + jumps.T @ (jumps / K[:, None]), pitch * M * z / sum(EI))
        pulls = jumps @ N * lean
        K = np.where(pulls < 0, soft * 2 / 3, stiff)
    return -pulls.min()


@both_models
@pytest.mark.parametrize("gap", [0.0, 24.0])
def test_a_load_on_half_the_span_pushes_screws_no_more_than_is_checked(model, gap):
    beam = replace(floor(spacing=250.0, gap=gap), loads=[dead(0.2), live(1.5)])
    beam = replace(beam, design=replace(beam.design, vibration=False))

    def moment(x):
        half = np.where(x < 2500, x * (1875 - x / 2), 625 * (5000 - x))
        return 0.2 * x * (5000 - x) / 2 + 1.5 * 1.5 * half

    left = (1 + 0.88 * gap / (4.34 * 5.28)) ** -3
    true = pushed_by_differences(beam, K_V * left, moment)
    line = checks(beam, model)["screw_pushed:1", "initial"]
    assert "2500 mm" in line.combination and 0 < true < line.demand


@both_models
def test_screws_that_lean_the_wrong_way_are_pushed_dowels_and_never_pass(model):
    right = floor(lean="left", lean_turns=[2500.0], f_uk=800.0, spacing=250.0)
    wrong = replace(right, connections=[replace(right.connections[0], lean="right")])
    good, bad = checks(right, model), checks(wrong, model)
    assert ("screw_lean:1", "initial") not in good
    assert "push 20 of its 20" in bad["screw_lean:1", "initial"].lacks
    assert "WARNING" in solve(wrong, model).notes[0] and "push" not in solve(right, model).notes[0]
    soft = replace(right, connections=[Connection(stiffness=K_V, spacing=250.0)])
    share = solve(soft).connections[0].force_max / solve(right).connections[0].force_max
    d = 1.1 * 4.8
    f_h, M_y = 0.082 * DENSITY_K * d**-0.3, 0.3 * 800 * d**2.6
    dowel = math.sqrt(4 * 30 / (30 + f_h) * M_y * f_h * d)
    expect(bad, "screw_pushed:1", share * pull_of(good), JOINT * dowel, rel=2e-3)
    with pytest.raises(tccfem.NotApplicableError, match="no law for pushed screws"):
        tccfem.push(wrong)


def test_in_push_the_end_screws_pull_out():
    found = tccfem.push(floor(spacing=400.0, penetration=60.0), steps=4)
    strength = WITHDRAWAL / 2 * 1.25 * ROOT
    joint, K = found.result.connections[0], found.beam.connections[0].stiffness
    assert found.failure_mode == "connector slip"
    assert (joint.force_max, joint.slip_max) == pytest.approx((strength, 1.5 * strength / K), 1e-3)
    assert any("By our own rule its screws yield" in note for note in found.notes)
    own = tccfem.push(floor(spacing=400.0, yield_force=3e3), steps=2)
    assert own.result.connections[0].force_max == pytest.approx(3e3)


def test_screws_go_into_the_whole_depth_of_a_layered_part():
    clt = tccfem.Part(name="joist", material=Material(grade="GL24h"), width=600, layers=[40] * 5)
    beam = replace(floor(), parts=[floor().parts[0], clt])
    assert beam.connections[0].stiffness == pytest.approx(0.375 * K_V + 0.625 * K_AX)
    assert tccfem.schedule(beam).joints[0].leans == ["left"] * 13 + ["right"] * 12
    with pytest.raises(InputError, match="at most 282 mm"):
        replace(beam, connections=[replace(beam.connections[0], penetration=300.0)])


def test_capacity_has_each_mode_of_the_screws():
    beam = replace(floor(crossed=True, f_compk=5e3), design=tccfem.Design(rules="cizmar"))
    found = tccfem.capacity(beam)
    pulled, buckled = (
        found.value("shear", f"{limit}:1", "initial") for limit in ("fasteners", "screw_buckling")
    )
    assert buckled / pulled == pytest.approx((WITHDRAWAL + 5e3) / (2 * WITHDRAWAL))


def test_a_sweep_varies_the_angle_and_names_the_screws_that_do_not_fit():
    study = tccfem.sweep(example("screws"), {"connection.1.angle": "30°:90°:5"}, models="gamma")
    assert [bool(reason) for reason in study.columns["reason"]] == [False] * 5
    long = {"connection.1.angle": [30, 60], "connection.1.penetration": ["300 mm"]}
    reasons = tccfem.sweep(example("screws"), long, models="gamma").columns["reason"]
    assert reasons[0] == "" and "out of the underside" in reasons[1]
    alone = solve(load_case(example("screws"), {"connection.1.angle": "60 deg"}), "gamma")
    assert study.columns["gamma.deflection"][2] == pytest.approx(alone.peaks["deflection"].value)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"penetration": "320 mm"},
            'out of the underside of "joist": at this angle at most 311 mm',
        ),
        ({"embedment": "100 mm"}, 'out of the top of "slab": at this angle at most 98 mm'),
        ({"angle": 20}, "angle = 20: must be from 30 to 90 degrees"),
        ({"angle": 135}, "angle = 135: must be from 30 to 90 degrees"),
        ({"angle": 90, "crossed": True}, "needs an angle below 90"),
        ({"angle": 90, "lean": "left"}, "is for inclined screws"),
        ({"lean_turns": ["2 m"]}, "needs lean"),
        ({"lean": "left", "lean_turns": ["7 m"]}, "must lie on the beam"),
        ({"penetration": None}, "penetration: is missing"),
        ({"f_compk": "5 kN"}, "is for crossed = true"),
        ({"type": "dowel"}, 'needs type = "screw"'),
    ],
)
def test_a_screw_outside_its_rule_is_refused_by_name(changes, message):
    with pytest.raises(InputError) as refusal:
        load_case(example("screws"), {f"connection.1.{k}": v for k, v in changes.items()})
    assert message in str(refusal.value)


def test_a_screw_that_leaves_an_end_is_named():
    beam = floor(spacing=None, positions=[0.0, 1000.0, 4000.0, 4900.0])
    expect(checks(beam, "gamma"), "screw_head:1", 180, 120)
    head = 'the head of the screw at x = 0 mm sticks out past the left end of "slab": move it at least 43 mm'
    for found in (tccfem.check(beam, "gamma"), tccfem.schedule(beam)):
        (note,) = (note for note in found.notes if "sticks out" in note)
        assert note.startswith("WARNING") and head in note
    crossed = floor(spacing=None, positions=[1000.0, 4950.0], crossed=True)
    crossed = replace(crossed, design=replace(crossed.design, bearing_length=40.0))
    (note,) = (note for note in tccfem.schedule(crossed).notes if "sticks out" in note)
    # The tip is 84.9 mm along, and the timber ends after 50 + 20 mm.
    assert "tip" in note and 'right end of "joist": move it at least 15 mm' in note


def test_the_default_lean_follows_a_struck_prop():
    """A prop at L/5 bears 7.25 kN. Struck, it leaves a shear of -1.45 kN beyond it, against 0.3."""
    wet, late = dead(2.0, carried_by="joist"), live(0.2)
    beam = replace(floor(), loads=[wet, late], props=[Prop(at=1000.0)])
    x = beam.connectors[0].x
    assert np.all(leans(beam, 0)[x < 900] == 1) and np.all(leans(beam, 0)[x > 1900] == -1)
    assert np.all(leans(replace(beam, props=[]), 0)[x < 2400] == 1)


def test_by_hand_no_screw_is_pushed_for_standing_just_past_an_inner_support():
    """Under the permanent load alone the slip pulls every screw, wherever the support is."""

    def pushed(middle):
        supports = [Support(at=x) for x in (0.0, middle, 10000.0)]
        beam = replace(floor(), length=10000.0, supports=supports, loads=[dead(3.0)])
        found = checks(beam, "gamma")
        return found["screw_pushed:1", "initial"].demand / pull_of(found)

    assert max(pushed(5000.0), pushed(5060.0), pushed(5500.0)) < 0.1
