"""A quantity y that lags behind a target: (p y' + s)' = c (y - target), and y = 0 at its two ends.

With constant p and c the solution is the target plus exponentials that decay over sqrt(p / c).
Where p or c steps, as at the end of a strip, the stretches are joined in y and in p y' + s.
"""

from typing import NamedTuple

import numpy as np

from tccfem.beam.values import Array, Mask, Truth, Varying, row
from tccfem.result import Curve, Grid

DEGREE = 8  # on a `graded` grid, curves of this degree follow the exponentials to about 1e-7


class Lagging(NamedTuple):
    value: Curve
    flux: Curve  # p y' + s
    fading: Curve  # the exponentials in the value


def graded(kinks: Grid, *decays: Varying) -> Grid:
    """Pieces that double in size away from each kink, for each of these decay lengths."""
    points, length = [kinks.x], kinks.x[..., -1:]
    for step in (count * decay for decay in decays for count in (2, 4, 8, 16)):
        if np.any(fits := 1.5 * step < kinks.size):
            points += [kinks.x[..., :-1] + step * fits, kinks.x[..., 1:] - step * fits]
    return Grid.through(row(*points), length)


def lag(
    target: Curve, p: Varying, c: Varying, s: Curve, inside: Truth = True, more: Curve | float = 0.0
) -> Lagging:
    """The target is at most cubic and s quadratic. y is zero outside the pieces `inside`.

    `more` is a particular solution for any further part of the target.
    """
    grid = target.grid
    inside, decay = inside & grid.live, np.sqrt(p / c)
    near = target + s.derivative() / c
    near += near.derivative().derivative() * decay**2 + more
    near_flux = near.derivative() * p + s
    (left, right), (left_flux, right_flux) = near.ends(), near_flux.ends()

    # The flux that each end of a piece needs for a unit of y at that end, and at the other one.
    half = np.where(inside, grid.size / decay / 2, 1.0)
    even, odd = (inside * p / decay * np.tanh(half) ** power / 2 for power in (1, -1))
    own, other = even + odd, even - odd
    free = row(0.0, inside) * row(inside, 0.0) > 0
    pull = row(0.0, own * right + other * left - right_flux * inside)
    pull += row(own * left + other * right + left_flux * inside, 0.0)
    at_breaks = solve_three_terms(row(0.0, own) + row(own, 0.0), other, pull, free)

    # What is missing at each end of a piece dies away from that end.
    left, right = at_breaks[..., :-1] - left, at_breaks[..., 1:] - right
    place = (grid.sample_points(DEGREE) - grid.middle) / decay * inside
    rising, falling, far = np.exp(place - half), np.exp(-place - half), np.exp(-2 * half)
    mean, tilt = (right + left) / 2 / (1 + far), (right - left) / 2 / -np.expm1(-2 * half)
    fading = grid.fit(mean * (rising + falling) + tilt * (rising - falling))
    slope = grid.fit(mean * (rising - falling) + tilt * (rising + falling)) / decay
    return Lagging((near + fading) * inside, (near_flux + slope * p) * inside, fading)


def solve_three_terms(diagonal: Array, beside: Array, wanted: Array, free: Mask) -> Array:
    """Symmetric equations that each tie an unknown to its neighbours. Those not `free` are zero."""
    from scipy.linalg import solve_banded

    diagonal, wanted, free = np.broadcast_arrays(diagonal, wanted, free)
    below = row(beside * (free[..., 1:] & free[..., :-1]), 0.0).ravel()
    bands = np.array([np.roll(below, 1), np.where(free, diagonal, 1.0).ravel(), below])
    return np.asarray(solve_banded((1, 1), bands, (wanted * free).ravel())).reshape(free.shape)
