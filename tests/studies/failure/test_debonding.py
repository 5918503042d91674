"""Bonds that soften in `push`, against fracture mechanics."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest

from tccfem import Material, Reinforcement, check, push, save_plot
from tccfem.studies.failure.debonding import loose_stretches
from tests.floors import dead, find, timber

E, E_STRIP, WIDTH, THICK, G_F, STRENGTH = 11500, 165e3, 120, 2.4, 0.2, 5.0
EA_STRIP = E_STRIP * WIDTH * THICK
LONG_JOINT = math.sqrt(2 * G_F * EA_STRIP * WIDTH)
TESTED = Material(grade="GL24h", f_m_mean=40, f_t_mean=32, f_c_mean=32, f_v_mean=5)
EPOXY = Material(grade="epoxy")
UNFACTORED = {"k_mod": 1.0, "gamma_M": 1.0, "gamma_G": 1.0, "bond_strength": STRENGTH}


def bonded(start, end, glue=1.0, material=TESTED, loads=None, height=320, **design):
    """Loads of 20 kN at the third points of 6 m."""
    line = {"glue": EPOXY, "glue_thickness": glue} if glue else {}
    size = {"width": WIDTH, "height": THICK, "start": start, "end": end}
    strip = Reinforcement(
        name="strip", part="joist", material=Material(grade="CFRP"), **size, **line
    )
    loads = loads or [dead(2e4, at=x, bearing=150) for x in (2000, 4000)]
    design = UNFACTORED | design
    return timber(6000, 140, height, *loads, material=material, reinforcement=[strip], **design)


def section(glue):
    """The lever arm, and the stiffness with the strip and without it."""
    arm, plain = 160 + glue + THICK / 2, E * 140 * 320**3 / 12
    return arm, plain + arm**2 / (1 / (E * 140 * 320) + 1 / EA_STRIP), plain


def critical_moment(glue=1.0):
    """Griffith: a crack of width b releases M² / 2b times the change in the beam's compliance."""
    _, whole, plain = section(glue)
    return math.sqrt(2 * G_F * WIDTH / (1 / plain - 1 / whole))


@pytest.mark.parametrize("glue", [0, 1.0], ids=["rigid bond", "glue line"])
def test_a_long_pulled_joint_holds_its_closed_form_on_any_mesh(glue):
    # Under a constant moment, on a base that hardly gives, the strip is a pulled joint.
    base = Material(kind="timber", E=1e7, G=1e6)
    beam = bonded(2200, 3800, glue, material=base)
    per_factor = EA_STRIP * 4e7 * (160 + glue + THICK / 2) / (1e7 * 140 * 320**3 / 12)
    for refine in (1, 3):
        curve = push(beam, steps=4, refine=refine, up_to=1.05 * LONG_JOINT / per_factor)
        assert curve.debonding.factor * per_factor == pytest.approx(LONG_JOINT, rel=3e-3)
        assert abs(curve.result.reinforcement["strip"].axial_force([2500, 3500])).max() < 1


@pytest.mark.parametrize("glue", [0, 4.0])
def test_it_starts_at_the_load_that_check_names_whatever_the_glue(glue):
    beam = bonded(1200, 4800, glue)
    first = push(beam, steps=4, up_to=1.5).debonding
    # The first integral of the bilinear law: the share of the critical moment at the end, and that
    # of the bond's strength that the beam's own shear flow takes, add up to one.
    arm, whole, _ = section(glue)
    flow = 2e4 * arm / whole / (1 / (E * 140 * 320) + 1 / EA_STRIP)
    wanted = 1 / (2e4 * 1200 / critical_moment(glue) + flow / (WIDTH * STRENGTH))
    assert first.factor == pytest.approx(wanted, rel=0.005)
    assert first.x == pytest.approx(1200)
    checked = check(beam)
    for model in ("transformed", "fe1d"):
        ratio = find(checked, "anchorage:strip", "initial", model).ratio
        assert ratio * first.factor == pytest.approx(1, abs=0.005)


def test_the_crack_runs_sheds_the_force_and_the_plain_beam_goes_on(tmp_path):
    beam = bonded(1200, 5900)
    curve, plain = push(beam, steps=8), push(replace(beam, reinforcement=[]), steps=8)
    assert curve.debonding.load < 0.6 * curve.failure_load
    assert curve.failure_mode == "timber"
    assert curve.failure_load == pytest.approx(plain.failure_load, rel=1e-3)
    strip = curve.result.reinforcement["strip"]
    assert strip.axial_force(3000.0) == pytest.approx(0, abs=1)
    assert strip.bond_damage([1000, 3000, 5800]).tolist() == [0, 1, 0]
    # The deflection jumps where it runs, and the load never falls.
    jump = (np.diff(curve.deflections) / np.diff(curve.factors)).argmax()
    assert curve.factors[jump + 1] == pytest.approx(curve.debonding.factor, rel=2e-4)
    assert np.all(np.diff(curve.loads) > 0)
    # Past the far load the moment falls, and the crack stops where that is the critical one.
    ((start, end),) = loose_stretches(curve.bond_damage["strip"])
    arrest = 6000 - critical_moment() / (curve.failure_load / 2)
    assert (start, end) == (1200, pytest.approx(arrest, abs=LONG_JOINT / (WIDTH * STRENGTH)))
    data = json.loads(json.dumps(curve.to_dict()))["bonds"]["strip"]
    assert data["loose"] == [[start, end]]
    assert np.interp([1000, 3000, 5800], data["x"], data["damage"]).tolist() == [0, 1, 0]
    save_plot(curve, tmp_path / "bond.csv", "bond_damage")
    assert "strip" in (tmp_path / "bond.csv").read_text()


def test_the_bond_is_the_failure_if_the_beam_cannot_do_without_it():
    coarse, fine = (push(bonded(500, 5500), steps=4, refine=refine) for refine in (1, 2))
    assert (coarse.failure.mode, coarse.failure.cause) == ("bond", "debonding")
    assert coarse.debonding is coarse.failure
    assert coarse.failure_load == pytest.approx(fine.failure_load, rel=2e-3)
    # The result is the last beam that stands, and the damage has the run that follows.
    assert not loose_stretches(coarse.result.reinforcement["strip"].bond_damage)
    assert sum(end - start for start, end in loose_stretches(coarse.bond_damage["strip"])) > 4500
    assert any('"joist" fails in tension and bending' in note for note in coarse.notes)


def test_a_bond_that_is_little_used_stays_elastic_without_changing_the_answer(monkeypatch):
    beam = bonded(300, 5700, bond_energy=0.7)
    elastic = push(beam, steps=4)
    assert not elastic.bond_damage
    monkeypatch.setattr("tccfem.fe.line.inelastic.limits.SOFTENING", 0.01)
    softened = push(beam, steps=4)
    assert softened.bond_damage["strip"].peak().value > 0
    assert softened.failure_load == pytest.approx(elastic.failure_load, rel=1e-3)
