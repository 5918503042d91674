"""Curves along the beam from values at the elements' Gauss points."""

import numpy as np

from tccfem.beam.values import Array, Mask
from tccfem.fe.solid.prism import GAUSS
from tccfem.result import Curve, Grid


def straight(grid: Grid, values: Array) -> Curve:
    """Through the two points of each element."""
    return Curve(grid, np.stack([values.mean(axis=1), np.diff(values)[:, 0] / (2 * GAUSS[1])]))


def through_planes(grid: Grid, values: Array) -> Curve:
    left, middle, right = values.T
    return Curve(grid, np.stack([middle, (right - left) / 2, (right + left) / 2 - middle]))


def bowed(curve: Curve, rate: Curve) -> Curve:
    """A straight curve with the bow that its rate shows. It keeps its values at the Gauss points."""
    bow = rate.derivative().coefficients[0] * curve.grid.size / 2 * curve.grid.size / 4
    return curve + Curve(curve.grid, np.stack([-bow / 3, 0 * bow, bow]))


def joined(curve: Curve, within: Mask | bool = True) -> Curve:
    """A straight curve made continuous `within` some elements, trusting the shorter ones more."""
    left, right = curve.ends()
    weight = within / curve.grid.size**2
    total = np.append(left * weight, 0) + np.append(0, right * weight)
    weights = np.append(weight, 0) + np.append(0, weight)
    return curve.grid.linear(total / np.where(weights, weights, 1)) * within


def without_ends(curve: Curve, start: float, end: float) -> tuple[Curve, float, float]:
    """From `start` to `end`, the outer pieces take their neighbours' values. Also what lies between."""
    grid, terms = curve.grid, curve.coefficients.copy()
    first, last = np.flatnonzero((grid.middle > start) & (grid.middle < end))[[0, -1]]
    terms[:, [first, last]] = 0
    terms[0, [first, last]] = curve.coefficients[0, [first + 1, last - 1]]
    return Curve(grid, terms), grid.x[first + 1], grid.x[last]


def mean_rate(
    force: Curve, reach: float, start: float, end: float, *, free_ends: bool = False
) -> Curve:
    """The change of a force over a length `reach` around x, kept from `start` to `end`.

    Shear stress has no limit at the corners of a bond, so only such a mean converges.
    """
    grid, reach = force.grid, min(reach, end - start)
    behind = np.clip(grid.x - reach / 2, start, end - reach)

    def value(x: Array) -> Array:
        # A strip that ends inside the beam has no force there, whatever its last element shows.
        free_end = ((x <= start + 1e-6) | (x >= end - 1e-6)) & (x > 1e-6) & (x < grid.x[-1] - 1e-6)
        return (force(x, "left") + force(x)) / 2 * ~(free_end & free_ends)

    rate = grid.linear((value(behind + reach) - value(behind)) / reach)
    return rate * ((grid.middle > start) & (grid.middle < end))
