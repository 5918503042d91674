"""A person walking, and the response of a floor's modes. Values are in m, kg, N and seconds.

The force is that of Willford and Young's guide CCIP-016, which the draft of EN 1995-1-1 takes up as
its Annex G. Neither was seen: two independent programs that follow them agree on these numbers.
"""

from typing import NamedTuple

import numpy as np

from tccfem.beam.values import Array

SOURCE = "Willford and Young, CCIP-016 (2006), as in prEN 1995-1-1:2023, Annex G; second-hand"
WEIGHT, STRIDE, SLOWEST_PACE = 700.0, 0.7, 1.0
RESONANT_UP_TO = 15.0  # Hz: higher modes are left to the transient
HARMONICS = np.arange(1, 5)
_SHARES = np.array([-0.41 * 0.95, 0.069, 0.033, 0.013])  # of the weight, in each harmonic
_SHARES_PER_HZ = np.array([0.41, 0.0056, 0.0064, 0.0065])
_PACES, _INSTANTS = 41, 1000


class Felt(NamedTuple):
    """The largest weighted root mean square, at which of the places, and at what pace in Hz."""

    value: float
    place: int
    pace: float


def harmonic_forces(pace: float) -> Array:
    """The amplitudes at one to four times the pace."""
    return np.asarray(WEIGHT * np.minimum(_SHARES + _SHARES_PER_HZ * HARMONICS * pace, 0.56))


def footfall_impulse(pace: float, frequencies: Array) -> Array:
    """The impulse that sets a mode going as one step does."""
    return np.asarray(54 * pace**1.43 / frequencies**1.3)


def resonant(
    frequencies: Array, mobility: Array, damping: float, fastest: float, path: float
) -> Felt:
    """The acceleration of one who stands where another walks, at the worst pace up to the `fastest`.

    `mobility` is (mode, place): the square of each shape over its modal mass. A walk of the length
    `path` ends before the resonance has built up fully.
    """
    low = frequencies <= RESONANT_UP_TO
    frequencies, mobility = frequencies[low], mobility[low]
    tuned = np.ravel(frequencies[:, None] / HARMONICS)
    paces = np.union1d(np.linspace(SLOWEST_PACE, fastest, _PACES), tuned)
    built_up = 1 - np.exp(-2 * np.pi * damping * 0.55 * HARMONICS * path / STRIDE)

    def at(pace: float) -> Felt:
        f = HARMONICS * pace
        ratio = f[:, None] / frequencies
        per_newton = abs(ratio**2 / (1 - ratio**2 + 2j * damping * ratio) @ mobility)
        weighting = np.minimum(np.minimum(np.sqrt(f) / 2, 8 / f), 1)
        peaks = (harmonic_forces(pace) * built_up * weighting)[:, None] * per_newton
        return _largest(np.sqrt((peaks**2).sum(axis=0) / 2), pace)

    return max(at(pace) for pace in paces if SLOWEST_PACE <= pace <= fastest)


def transient(frequencies: Array, mobility: Array, damping: float, pace: float) -> Felt:
    """The velocity from one step to the next, of the modes up to twice the first's frequency."""
    low = frequencies <= 2 * frequencies[0]
    f, t = frequencies[low], (np.arange(_INSTANTS)[:, None] + 0.5) / (_INSTANTS * pace)
    ringing = np.exp(-2 * np.pi * damping * f * t) * np.sin(2 * np.pi * f * t)
    velocity = ringing * footfall_impulse(pace, f) * np.minimum(f / 8, 1) @ mobility[low]
    return _largest(np.sqrt(np.mean(velocity**2, axis=0)), pace)


def first_peak(values: Array) -> int:
    """A place and its mirror differ only by how closely the modes were found."""
    return int(np.argmax(values >= values.max() * (1 - 1e-4)))


def _largest(values: Array, pace: float) -> Felt:
    return Felt(float(values.max()), first_peak(values), float(pace))
