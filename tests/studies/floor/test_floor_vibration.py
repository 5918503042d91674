"""A floor's own values in the criteria for vibration, against beams and plates in closed form."""

from dataclasses import replace

import numpy as np
import pytest

from tccfem import Beam, Design, Floor, Material, Part, SelfWeight, UniformLoad
from tccfem.design.analysis.effects import Solver
from tccfem.studies.assess import beam_vibration
from tccfem.studies.floor.analysis import Described
from tccfem.studies.floor.dynamics import Dynamics
from tccfem.studies.floor.joists import Checked
from tccfem.studies.floor.vibration import FloorVibration
from tests.whole_floors import five_joists

E, NU, H, SIDE, MASS = 30e9, 0.2, 0.08, 5.0, 200.0  # in m, kg and N
D = E * H**3 / (12 * (1 - NU**2))
CONCRETE = Material(name="concrete", kind="concrete", E=E / 1e6, nu=NU, density=MASS / H)
PLATE = Beam(
    length=5000,
    spacing=1000,
    floor=Floor(beams=5, edges="supported"),
    parts=[Part(name="slab", material=CONCRETE, width=1000, height=80)],
)


def judged(floor, **design):
    loads = [SelfWeight(), UniformLoad(value=1.4, category="A")]
    described = Described(replace(floor, loads=loads, design=Design(**design)))
    shaken, mean = FloorVibration(described.weighted), described.mean
    analysis = Checked.of(mean, Solver(mean.beam, "fe1d")).analysis
    lines = {own.name: own for own in beam_vibration.checks(analysis, shaken.checks)}
    return lines, shaken.walking, analysis.notes


def test_a_square_plate_on_four_sides_has_naviers_values():
    # Timoshenko and Woinowsky-Krieger, Theory of Plates and Shells, section 34: 0.01160 P a² / D.
    lines, _, _ = judged(PLATE)
    f_11 = np.pi / SIDE**2 * np.sqrt(D / MASS)
    assert lines["floor_frequency"].resistance == pytest.approx(f_11, rel=0.015)
    assert lines["floor_stiffness"].demand == pytest.approx(1e6 * 0.0116 * SIDE**2 / D, rel=0.03)
    x, quarter = np.pi * np.linspace(0, 1, 25), MASS * SIDE**2 / 4
    y = np.pi * np.linspace(0.1, 0.9, 9)
    felt = ((i, j) for i in range(1, 4) for j in range(1, 4) if f_11 * (i * i + j * j) / 2 < 40)
    mobility = sum(np.outer(np.sin(i * x), np.sin(j * y)) ** 2 for i, j in felt) / quarter
    assert lines["floor_velocity"].demand == pytest.approx(mobility.max(), rel=0.02)


def test_the_second_generation_takes_the_modal_mass_and_shows_a_walker():
    lines, walking, _ = judged(
        PLATE, vibration_rules="second_generation", transverse_stiffness=1e3 * D
    )
    steps = {step.symbol: step.value for step in lines["floor_velocity"].working}
    assert steps["M_star"] == pytest.approx(MASS * SIDE**2 / 4, rel=0.01)
    # Only the first mode is below twice its frequency: one ringing oscillator, at 1.5 Hz in a home.
    f, decay = steps["f_1"], 2 * 0.025 * 2 * np.pi * steps["f_1"] / 1.5
    peak = 54 * 1.5**1.43 / f**1.3 / steps["M_star"]
    rms = peak * np.sqrt((1 - np.exp(-decay)) / (2 * decay))
    assert (walking.velocity.value, walking.velocity.x) == pytest.approx((rms, 2500), rel=0.01)
    assert walking.velocity.limit == lines["floor_velocity"].resistance
    assert 0.3 < walking.velocity.by_rule / rms < 1.5


def test_a_free_edge_is_the_worst_place_and_the_austrian_mass_follows_it():
    floor = five_joists(length=7000)
    lines, _, notes = judged(floor, vibration_rules="austrian")
    middle, worst = Dynamics(floor).deflections
    assert (abs(worst.y), lines["floor_stiffness"].demand) == (1400, pytest.approx(worst.value))
    assert worst.value > 1.3 * middle.value
    assert any("know no free edge" in note for note in notes)
    steps = {step.symbol: step.value for step in lines["floor_acceleration"].working}
    per_area = 2500 * 0.06 + 420 * 0.14 * 0.22 / 0.7
    assert steps["M_1"] == pytest.approx(per_area * 3.5 * 7 / 2, rel=0.1)
    assert steps["M_star"] == pytest.approx(per_area * steps["b_F"] * 7 / 2)
    assert steps["M_star"] < steps["M_1"]


def test_without_a_density_nothing_passes():
    light = replace(PLATE.parts[0], material=replace(CONCRETE, density=None))
    floor = replace(PLATE, parts=[light], loads=[UniformLoad(value=1.4, category="A")])
    described = Described(floor)
    analysis = Checked.of(described.mean, Solver(described.mean.beam, "fe1d")).analysis
    found = beam_vibration.checks(analysis, FloorVibration(described.weighted).checks)
    assert {own.status for own in found} == {"not made"}
