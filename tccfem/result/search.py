"""The true extremes of piecewise polynomials, for all the beams of a batch at once."""

from functools import cache
from typing import NamedTuple

import numpy as np

from tccfem.beam.values import Array, Indices, PerBeam, plain

NEWTON_STEPS = 4


class Peak(NamedTuple):
    value: float
    x: float


def _piece_maxima(terms: Array) -> tuple[Array, Array]:
    """The largest value of each polynomial from -1 to 1, and where it is."""
    if len(terms) <= 3:
        zero = np.zeros(terms.shape[-1])
        slope, bend = [*terms[1:], zero, zero][:2]
        # The vertex, or else the higher end; the left one if the piece is level.
        slope = slope - 1e-300
        local = slope / np.maximum(abs(slope), -2 * bend)
        return horner(terms, local), local
    # Climb from the best of some samples by Newton's method.
    samples, at_samples = _sampling(len(terms))
    values = terms.T @ at_samples
    chosen = values.argmax(axis=-1)
    best, local = values[np.arange(len(chosen)), chosen], samples[chosen]
    powers = np.arange(1, len(terms))[:, None]
    slope = terms[1:] * powers
    bend, top = slope[1:] * powers[:-1], local
    for _ in range(NEWTON_STEPS):
        curvature = horner(bend, top)
        step = horner(slope, top) / np.where(curvature < -1e-200, curvature, -np.inf)
        top = np.minimum(np.maximum(top - step, -1), 1)
    climbed = horner(terms, top)
    return np.maximum(best, climbed), np.where(climbed > best, top, local)


@cache
def _sampling(count: int) -> tuple[Array, Array]:
    """Points for a polynomial of so many terms, and the matrix that gives its values there."""
    samples = np.linspace(-1, 1, 2 * count - 1)
    return samples, np.vander(samples, count, increasing=True).T


def row_maxima(values: Array) -> PerBeam:
    """`max` over the last axis, which is kept. On many short rows this is quicker."""
    starts = np.arange(0, values.size, values.shape[-1])
    return np.maximum.reduceat(values.ravel(), starts).reshape(*values.shape[:-1], 1)


def highest(terms: Array, middle: Array, size: Array, searched: Indices, sign: int) -> Peak:
    """Of `sign` times the `searched` pieces, which are counted through the whole batch."""
    values, local = _piece_maxima(sign * terms.reshape(len(terms), -1).take(searched, axis=1))
    beam = searched // terms.shape[-1]
    starts = _firsts(beam)
    best = np.maximum.reduceat(values, starts)
    # Of peaks that only rounding tells apart, as in a symmetric beam, take the left one.
    tops = np.flatnonzero(~(values < (best - 1e-9 * abs(best)).take(beam)))
    first = tops[_firsts(beam[tops])]
    piece = searched[first] % size.size
    return Peak(plain(best), plain(middle.take(piece) + local[first] * size.take(piece) / 2))


def _firsts(beams: Indices) -> Indices:
    return np.concatenate([[0], np.flatnonzero(beams[1:] != beams[:-1]) + 1])


def horner(terms: Array, local: Array) -> Array:
    total = terms[-1] + 0 * local
    for term in terms[-2::-1]:
        total *= local
        total += term
    return np.asarray(total)
