import csv
import json
from dataclasses import replace

import numpy as np
import pytest

from tccfem import InputError, example, lab, load_case, push, save_plot
from tccfem.note import is_warning
from tccfem.studies.lab.straight_part import first_loading
from tests.beams import FLOOR

# Čizmar and Vrančić's floor by the gamma method, recomputed: 6.419 mm under 16.794 kN.
FLEXIBILITY, TRUE_K, PEAK = 6.419 / 16.794, 14969.5, 80.0
WRONG = replace(FLOOR, connections=[replace(FLOOR.connections[0], stiffness=3000.0)])


def simulated(rate=10, turn=0.4, noise=0.001, seed=0):
    """EN 26891's course of load in kN, with `rate` rows for each 1% of the peak, and a deflection.

    It has 1.5 mm of seating, creeps in the hold, softens from half its peak on, and then falls.
    """
    legs = [(0, turn, 100 * turn), (turn, turn, 10), (turn, 0.1, 100 * turn - 10), (0.1, 0.1, 10)]
    legs += [(0.1, 1, 90), (1, 0.3, 20)]
    shares = [np.linspace(start, end, max(2, round(rate * time))) for start, end, time in legs]
    ends, share = np.cumsum(list(map(len, shares))), np.concatenate(shares)
    lasting = np.interp(np.arange(len(share)), ends - 1, [0, 0.4, 1.0, 0.9, 0.4, 40])
    lasting[ends[3] : ends[4]] = np.interp(shares[4], [0.1, turn], [0.9, 0.4])
    bent = 60 * np.maximum(share - 0.5, 0) ** 2 - 1.5 * np.expm1(-share / 0.015)
    jitter = np.random.default_rng(seed).normal(0, noise * PEAK, (2, len(share)))
    return PEAK * share + jitter[0], FLEXIBILITY * (PEAK * share + jitter[1]) + lasting + bent


@pytest.fixture
def table(tmp_path):
    def write(*columns, heading="load [kN],deflection [mm]"):
        path = tmp_path / "record.csv"
        np.savetxt(path, np.column_stack(columns), "%.7f", ",", header=heading, comments="")
        return path

    return write


def implied(found):
    return {own.name: own.test for own in found.properties}


def test_a_whole_curve_gives_the_true_slip_modulus(table):
    beam = load_case(example("floor-to-failure"))
    curve = push(beam, steps=20)
    path = table(np.array(curve.loads) / 1e3, curve.deflections)
    found = lab(beam, path)
    assert implied(found)["slip_modulus:1"] == pytest.approx(14970, rel=1e-3)  # the case's own
    assert found.record.push.failure == pytest.approx(found.record.peak, rel=1e-4)
    as_steps = lab(beam, path, straight="none")
    assert implied(as_steps)["slip_modulus:1"] == pytest.approx(8742, rel=2e-3)
    assert is_warning(as_steps.notes[0]) and "not in proportion" in as_steps.notes[0]


@pytest.mark.parametrize("turn", [0.2, 0.3, 0.4, 0.48])
@pytest.mark.parametrize(("rate", "noise"), [(0.3, 0), (2, 0.0005), (30, 0.002), (200, 0.005)])
def test_the_slope_is_found_wherever_the_loop_is_and_however_it_is_logged(turn, rate, noise):
    load, deflection = simulated(rate, turn, noise)
    loading = first_loading(load)
    fit = loading.fit(deflection, 0.1 * loading.peak, 0.4 * loading.peak)
    assert fit.slope == pytest.approx(FLEXIBILITY, rel=0.005)
    assert fit.offset == pytest.approx(1.5, abs=0.05) and abs(fit.bend) < 0.05


def test_a_load_that_rises_in_held_steps_or_is_logged_coarsely():
    steps = np.repeat(np.arange(0, PEAK + 1, 4.0), 50)
    crept = FLEXIBILITY * steps * (1 + 0.05 * (np.arange(len(steps)) % 50) / 50)
    assert first_loading(steps).fit(crept, 8, 32).slope == pytest.approx(FLEXIBILITY)
    load, deflection = simulated(30, noise=0)
    fit = first_loading(np.round(load * 2) / 2).fit(deflection, 8, 32)
    assert fit.slope == pytest.approx(FLEXIBILITY, rel=0.005)


def test_a_record_with_a_loop_noise_spikes_and_a_machines_signs(table):
    load, deflection = simulated()
    load[200], deflection[300] = 500, -90
    found = lab(WRONG, table(-load, deflection), "gamma")
    # The slip modulus is about five times as sensitive as the slope.
    assert implied(found)["slip_modulus:1"] == pytest.approx(TRUE_K, rel=0.015)
    assert found.record.lines[0].offset == pytest.approx(1.5, abs=0.03)
    assert found.record.peak == pytest.approx(1e3 * PEAK, rel=0.005)
    assert sum("spikes" in note for note in found.notes) == 2
    assert implied(lab(WRONG, table(load, -deflection), "gamma")) == implied(found)


def test_the_part_is_chosen_by_shares_or_by_loads(table):
    path = table(*simulated(2, noise=0))
    for straight in ("20%:45%", "16 kN:36kN"):
        record = lab(FLOOR, path, "gamma", straight=straight).record
        assert (record.start, record.end) == pytest.approx((16e3, 36e3))


def test_what_ten_per_cent_of_the_timbers_modulus_does(table):
    # Annex B solved for K: what the slab adds to the parts' own EI gives gamma, and that gives K.
    slab, joist = (part.material.elastic.E for part in FLOOR.parts)
    stiffness = 5 * 1e3 * 6000**3 / (384 * FLEXIBILITY)

    def by_annex_b(modulus):
        couple = (stiffness - slab * 900 * 60**3 / 12 - modulus * 180 * 240**3 / 12) / 150**2
        gamma = 1 / (1 / couple - 1 / (modulus * 180 * 240)) / (slab * 900 * 60)
        return np.pi**2 * slab * 900 * 60 * 120 / (6000**2 * (1 / gamma - 1))

    moved = lab(WRONG, table([10], [10 * FLEXIBILITY]), "gamma").sensitivities[-1]
    wanted = [by_annex_b(factor * joist) for factor in (0.9, 1, 1.1)]
    assert [moved.lower, moved.given, moved.higher] == pytest.approx(wanted, rel=1e-4)


@pytest.mark.parametrize("heading", ["slip [mm]", "End slip right [mm]", "slip joint 1 at L [mm]"])
def test_a_slip_column_gives_its_own_slip_modulus(table, heading):
    # Newmark's end slip under a uniform load, for K = 14,970 N/mm every 120 mm.
    slab, joist = (part.material.elastic.E for part in FLOOR.parts)
    loose = slab * 900 * 60**3 / 12 + joist * 180 * 240**3 / 12
    axial, k = 1 / (1 / (slab * 900 * 60) + 1 / (joist * 180 * 240)), 14970 / 120
    alpha = np.sqrt(k * (1 / axial + 150**2 / loose))
    per_kn = 1e3 / 6000 * 150 / (loose * alpha**2) * (3000 - np.tanh(3000 * alpha) / alpha)
    load = np.linspace(0, 50, 40)
    for rows, offset in ((slice(None), 0.1), (slice(0, 4), 0)):
        path = table(load[rows], offset + per_kn * load[rows], heading=f"load [kN],{heading}")
        found = implied(lab(WRONG, path, "exact"))
        assert found == {"slip_modulus_from_slip:1": pytest.approx(14970, rel=1e-4)}


@pytest.mark.parametrize("heading", ["slip", "slip LVDT 3 [mm]", "slip joint 2 [mm]"])
def test_a_slip_column_that_is_not_understood_is_left_out_as_before(table, heading):
    path = table([16.794], [6.419], [1], heading=f"load [kN],deflection [mm],{heading}")
    found = lab(WRONG, path, "gamma")
    assert implied(found)["slip_modulus:1"] == pytest.approx(TRUE_K, rel=1e-3)
    assert "was left out" in found.notes[0]


LOAD = np.linspace(0, PEAK, 200)


@pytest.mark.parametrize(
    ("columns", "straight", "message"),
    [
        ((LOAD, LOAD**1.6), None, "no straight part between 10% and 40%.*bends"),
        ((LOAD, np.random.default_rng(0).random(200)), None, "no straight part.*does not follow"),
        ((LOAD, 0 * LOAD + 3), None, "no straight part.*does not follow"),
        ((LOAD[100:], LOAD[100:]), None, "no straight part.*under 4 readings"),
        ((LOAD[::-1], LOAD[::-1]), None, "no straight part.*on the way up"),
        ((LOAD, LOAD), "40%:10%", "must rise"),
        ((LOAD, LOAD), "10kN:900kN", "between zero and the peak"),
        ((LOAD, LOAD), "10:40", "has no unit"),
        ((LOAD, LOAD), "10%", "FROM:TO is wanted"),
    ],
)
def test_a_record_without_a_straight_part_is_refused(table, columns, straight, message):
    with pytest.raises(InputError, match=f"record.csv: .*{message}"):
        lab(FLOOR, table(*columns), "gamma", straight=straight)


def test_the_plot_has_the_record_less_its_seating_and_push(table, tmp_path):
    beam, (load, deflection) = load_case(example("floor-to-failure")), simulated(1, noise=0)
    save_plot(lab(beam, table(load, deflection)), tmp_path / "plot.csv")
    with open(tmp_path / "plot.csv", encoding="utf-8", newline="") as stream:
        rows = list(csv.DictReader(stream))
    test, pushed = (
        np.array([(float(row["x"]), float(row["y"])) for row in rows if row["series"] == name])
        for name in ("test, less seating", "push")
    )
    assert test == pytest.approx(np.column_stack([deflection - 1.5, load]), abs=0.01)
    assert pushed[-1] == pytest.approx((50.53, 88.58), rel=2e-3)  # as `push` prints them


def test_the_example_finds_what_was_simulated(run):
    run("new", "floor-test")
    found = json.loads(run("lab", "floor-test.toml", "floor-test.csv", "--json").out)
    assert [own["test"] for own in found["properties"][1:]] == pytest.approx([12e3] * 2, rel=0.02)
    assert found["record"]["lines"][0]["offset"] == pytest.approx(0.8, abs=0.05)


def test_the_outer_laminations_are_part_of_the_timbers_modulus(table):
    # Timber alone is as stiff as all its moduli are.
    moved = lab(load_case(example("damaged")), table([10], [4.0])).sensitivities[0]
    assert [0.9 * moved.lower, 1.1 * moved.higher] == pytest.approx([moved.given] * 2, rel=1e-6)
