"""What vibrates, in kg and mm: the beam with its added mass, and any loads as weights.

Loads may stand for the beam's own mass and the added one, so at each place the larger counts.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tccfem.beam.along import evenly, per_beam
from tccfem.beam.beam import Beam
from tccfem.beam.loads import GRAVITY, Patch
from tccfem.beam.values import Along, entries, highest, row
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


class Counted(NamedTuple):
    """The mass per length of each stretch and each point mass, with the share of it that counts."""

    spread: Along
    shares: Along  # they add up to 1
    points: Along
    factors: Along

    def per_metre(self, length: float) -> float:
        each = row(self.spread * self.shares, self.points * self.factors / length)
        return per_beam(1e3 * each.sum(axis=-1, keepdims=True))


def counted(beam: Beam, *, by_a_sine: bool) -> Counted:
    """In full, or by the square of a half sine in each of one or two pinned spans (Rayleigh)."""
    x, (places, masses) = _stretches(beam), point_masses(beam)
    spread = mass_per_length(beam, (x[..., 1:] + x[..., :-1]) / 2)
    if not by_a_sine:
        return Counted(spread, np.diff(x) / beam.length, masses, np.ones_like(masses))
    borders = [0.0, *map(per_beam, entries(beam.support_x)[1:-1]), beam.length]
    spans = list(pairwise(borders))
    longest = highest(*(end - start for start, end in spans))
    shares, factors, whole = 0 * spread, 0 * masses, 0.0
    for start, end in spans:
        # A shorter span swings by about the cube of its share of the longer one.
        weight, turn = ((end - start) / longest) ** 6, 2 * np.pi / (end - start)
        along, at = (np.clip(own, start, end) - start for own in (x, places))
        shares = shares + weight * np.diff(along - np.sin(turn * along) / turn)
        factors = factors + weight * (1 - np.cos(turn * at))
        whole = whole + weight * (end - start)
    return Counted(spread, shares / whole, masses, factors * beam.length / whole)


def mean_mass(beam: Beam) -> float:
    """In kg/m."""
    return counted(beam, by_a_sine=False).per_metre(beam.length)


def mass_by_a_sine(beam: Beam) -> float:
    """The uniform mass, in kg/m, that counts as much in the first mode of one or two spans."""
    return counted(beam, by_a_sine=True).per_metre(beam.length)
