"""A walker's response by modes, against closed forms and against stepping through time."""

import numpy as np
import pytest
from scipy import linalg, signal

from tccfem.design.codes import walking

ENDLESS = 1e6  # m of path
# Two masses on springs, joined by a third: close modes near 6 Hz, as a floor has.
MASS, DAMPING = np.diag([1500.0, 2500.0]), 0.03
STIFFNESS = np.array([[2.3e6, -0.3e6], [-0.3e6, 4.0e6]])


def modes():
    squares, shapes = linalg.eigh(STIFFNESS, MASS)  # of unit modal mass
    return np.sqrt(squares) / (2 * np.pi), shapes.T**2


def system(place, output):
    """The equations of motion of the masses themselves, from a force on one to its own motion."""
    inverse = np.linalg.inv(MASS)
    viscous = 2 * DAMPING * linalg.sqrtm(inverse @ STIFFNESS).real
    A = np.block([[np.zeros((2, 2)), np.eye(2)], [-inverse @ STIFFNESS, -viscous]])
    B = np.concatenate([[0, 0], inverse[place]])[:, None]
    if output == "velocity":
        return A, B, np.eye(4)[[2 + place]], [[0.0]]
    return A, B, A[[2 + place]], B[[2 + place]]


def test_the_forces_are_the_guides():
    # CCIP-016's design values at 2 Hz: 0.41 (2 - 0.95), 0.069 + 0.0056 * 4, and so on.
    assert walking.harmonic_forces(2.0) / 700 == pytest.approx([0.4305, 0.0914, 0.0714, 0.065])
    assert walking.harmonic_forces(2.5)[0] == pytest.approx(0.56 * 700)


def test_one_mode_in_resonance_has_the_closed_form():
    # a = F / (2 zeta M) / sqrt(2), for the fourth harmonic of 1.45 Hz; the others add under 1%.
    felt = walking.resonant(np.array([5.8]), np.array([[1 / 2000]]), 0.01, 1.5, ENDLESS)
    assert felt.pace == pytest.approx(1.45)
    force = 700 * (0.013 + 0.0065 * 5.8)
    assert felt.value == pytest.approx(force / (2 * 0.01 * 2000) / np.sqrt(2), rel=0.01)


def test_a_short_walk_builds_up_as_an_oscillator_does():
    found = [
        walking.resonant(np.array([5.8]), np.array([[1 / 2000]]), 0.01, 1.5, path).value
        for path in (7.0, ENDLESS)
    ]
    omega, t = 2 * np.pi * 5.8, np.linspace(0, 0.55 * 4 * 10 / 5.8, 4000)  # 22 cycles
    oscillator = [1.0, 0, 0], [1, 2 * 0.01 * omega, omega**2]
    reached = abs(signal.lsim(oscillator, np.sin(omega * t), t)[1]).max() * 2 * 0.01
    assert found[0] / found[1] == pytest.approx(reached, rel=0.01)


def test_the_resonant_response_is_that_of_stepping_through_time():
    felt = walking.resonant(*modes(), DAMPING, 2.0, ENDLESS)
    t = np.arange(40 * 300) / (300 * felt.pace)
    f = felt.pace * np.arange(1, 5)
    weighting = np.interp(f, [0, 4, 8], [0, 1, 1]) ** 0.5  # ISO 2631-2's base curve, up to 8 Hz
    force = np.sin(2 * np.pi * f * t[:, None]) @ (walking.harmonic_forces(felt.pace) * weighting)
    last_step = signal.lsim(system(felt.place, "acceleration"), force, t)[1][-300:]
    assert felt.value == pytest.approx(np.sqrt(np.mean(last_step**2)), rel=2e-3)


def test_one_step_on_one_mode_has_the_closed_form():
    # The mean square of exp(-zeta omega t) sin(omega t) over T, for light damping.
    f, pace, decay = 12.0, 2.0, 2 * 0.02 * 2 * np.pi * 12.0 / 2.0
    peak = 54 * pace**1.43 / f**1.3 / 800
    felt = walking.transient(np.array([f]), np.array([[1 / 800]]), 0.02, pace)
    assert felt.value == pytest.approx(peak * np.sqrt((1 - np.exp(-decay)) / (2 * decay)), rel=1e-3)


def test_the_transient_response_is_that_of_stepping_through_time():
    frequencies, mobility = modes()
    felt, t = walking.transient(frequencies, mobility, DAMPING, 1.5), np.linspace(0, 1 / 1.5, 2000)
    velocity = signal.impulse(system(felt.place, "velocity"), T=t)[1]
    # Both modes are near 6.2 Hz, so one impulse and one weighting serve them within 2%.
    f = np.average(frequencies, weights=mobility[:, felt.place])
    expected = 54 * 1.5**1.43 / f**1.3 * f / 8 * np.sqrt(np.mean(velocity**2))
    assert felt.value == pytest.approx(expected, rel=0.02)
