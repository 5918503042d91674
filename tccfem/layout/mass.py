"""What vibrates, in kg and mm: the beam with its added mass, and any loads as weights.

Loads may stand for the beam's own mass and the added one, so at each place the larger counts.
"""

import numpy as np

from tccfem.beam.along import evenly, per_beam
from tccfem.beam.beam import Beam
from tccfem.beam.loads import GRAVITY, Patch
from tccfem.beam.values import Along, row
from tccfem.layout.layout import layout_of


def mass_per_length(beam: Beam, x: Along) -> Along:
    def spread(patches: list[Patch]) -> Along:
        each = (
            (f + rise * (x - (a + b) / 2)) / np.maximum(b - a, 1e-30) * ((x > a) & (x < b))
            for a, b, f, rise in patches
        )
        return sum(each, np.zeros(x.shape)) / GRAVITY

    return np.maximum(spread(beam.weights()) + beam.added_mass / 1e3, spread(beam.patches))


def point_masses(beam: Beam) -> tuple[Along, Along]:
    """Their places, and the masses."""
    points = [own for own in beam.patches if np.any(own.start == own.end)]
    masses = (own.force / GRAVITY * (own.start == own.end) for own in points)
    return row((), *(own.start for own in points)), row((), *masses)


def _stretches(beam: Beam) -> Along:
    """Between each two of these places the mass is even, or nearly so."""
    layout = layout_of(beam)
    return np.sort(row(layout.key_points, evenly(0.0, beam.length, 200 if layout.sloping else 1)))


def _per_metre(beam: Beam, x: Along, lengths: Along, shares: Along | float) -> float:
    """With these `lengths` for the stretches between `x`, and `shares` of the point masses."""
    spread = mass_per_length(beam, (x[..., 1:] + x[..., :-1]) / 2) * lengths
    total = row(spread, point_masses(beam)[1] * shares).sum(axis=-1, keepdims=True)
    return per_beam(1e3 * total / beam.length)


def mean_mass(beam: Beam) -> float:
    """In kg/m."""
    x = _stretches(beam)
    return _per_metre(beam, x, np.diff(x), 1.0)


def mass_by_a_sine(beam: Beam) -> float:
    """The uniform mass, in kg/m, that counts as much in a simple span's first mode (Rayleigh)."""
    x, turn = _stretches(beam), 2 * np.pi / beam.length
    shares = 1 - np.cos(turn * point_masses(beam)[0])
    return _per_metre(beam, x, np.diff(x - np.sin(turn * x) / turn), shares)
