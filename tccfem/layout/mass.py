"""What vibrates, in kg and mm: the beam with its added mass, and any loads as weights.

Loads may stand for the beam's own mass and the added one, so at each place the larger counts.
"""

import numpy as np

from tccfem.beam.beam import Beam
from tccfem.beam.loads import GRAVITY, Patch
from tccfem.beam.values import Array
from tccfem.layout.layout import layout_of


def mass_per_length(beam: Beam, x: Array) -> Array:
    def spread(patches: list[Patch]) -> Array:
        each = (
            (f + rise * (x - (a + b) / 2)) / (b - a) * ((x > a) & (x < b))
            for a, b, f, rise in patches
            if b > a
        )
        return sum(each, np.zeros(x.shape)) / GRAVITY

    return np.maximum(spread(beam.weights()) + beam.added_mass / 1e3, spread(beam.patches))


def point_masses(beam: Beam) -> tuple[Array, Array]:
    """Their places, and the masses."""
    points = [(start, force / GRAVITY) for start, end, force, _ in beam.patches if start == end]
    places, masses = np.array(points, float).reshape(-1, 2).T
    return places, masses


def _stretches(beam: Beam) -> Array:
    """Between each two of these places the mass is even, or nearly so."""
    layout = layout_of(beam)
    return np.union1d(layout.key_points, np.linspace(0, beam.length, 201 * layout.sloping))


def mean_mass(beam: Beam) -> float:
    """In kg/m."""
    x = _stretches(beam)
    total = mass_per_length(beam, (x[1:] + x[:-1]) / 2) @ np.diff(x) + point_masses(beam)[1].sum()
    return float(1e3 * total / beam.length)


def mass_by_a_sine(beam: Beam) -> float:
    """The uniform mass, in kg/m, that counts as much in a simple span's first mode (Rayleigh)."""
    x, (places, masses) = _stretches(beam), point_masses(beam)
    turn = 2 * np.pi / beam.length
    spread = mass_per_length(beam, (x[1:] + x[:-1]) / 2) @ np.diff(x - np.sin(turn * x) / turn)
    return float(1e3 * (spread + masses @ (1 - np.cos(turn * places))) / beam.length)
