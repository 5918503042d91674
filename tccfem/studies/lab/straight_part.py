"""The first loading in a test's record, and the line that a gauge follows in a part of it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tccfem.beam.values import Array, Indices

LEAST_ROWS = 4


class Fit(NamedTuple):
    """The reading is `offset` + `slope` times the load.

    `error` is the slope's standard error, and `bend` how much more slope the upper half of the
    loads has than the lower, beyond what noise explains. Both are shares of the slope.
    """

    slope: float
    offset: float
    error: float
    bend: float
    rows: Indices


class Loading(NamedTuple):
    """Which rows lie on the first rise of the load to its `peak`.

    An unloading loop or a hold parts two `stretches`. The rows in it have the stretch -1.
    """

    loads: Array
    peak: float
    stretches: Indices
    arrivals: Indices  # the rows at which the load is first clearly higher than before

    def fit(self, readings: Array, start: float, end: float) -> Fit | None:
        """None if too few rows lie between these loads."""
        slack = 1e-6 * self.peak
        within = (start - slack <= self.loads) & (self.loads <= end + slack) & ~np.isnan(readings)
        rows: Indices = np.flatnonzero(within & (self.stretches >= 0))
        groups = self.stretches[rows]
        covered = sum(np.ptp(self.loads[rows[groups == own]]) for own in np.unique(groups))
        if covered < (end - start) / 2:  # the load went up in steps, with a hold at each
            rows = self.arrivals[within[self.arrivals]]
            groups = np.zeros(len(rows), int)
        x, y = self.loads[rows], readings[rows]
        if len(rows) < LEAST_ROWS or np.ptp(x) < (end - start) / 2:
            return None
        whole, middle = _slope(x, y, groups), (x.min() + x.max()) / 2
        if not (slope := whole.value):
            return Fit(0.0, float(y.mean()), np.inf, 0.0, rows)
        lower, upper = (_slope(x[own], y[own], groups[own]) for own in (x <= middle, x >= middle))
        # A bent half has residuals too, so the noise is taken from neighbouring rows.
        chance = 3 * _noise(y - slope * x) * np.hypot(lower.leverage, upper.leverage)
        bend = change / slope if abs(change := upper.value - lower.value) > chance else 0.0
        first = groups == groups[0]
        offset = float(np.mean(y[first] - slope * x[first]))
        return Fit(slope, offset, whole.residual * whole.leverage / abs(slope), bend, rows)


class _Slope(NamedTuple):
    value: float
    residual: float
    leverage: float  # the slope's error, for residuals of one


def _slope(x: Array, y: Array, groups: Indices) -> _Slope:
    """Of parallel lines, one for each group: creep in a hold shifts a line, and must not tilt it."""
    _, index, counts = np.unique(groups, return_inverse=True, return_counts=True)
    x, y = (own - (np.bincount(index, own) / counts)[index] for own in (x, y))
    if not (squares := float(x @ x)):
        return _Slope(np.nan, 0.0, 0.0)
    slope, freedom = float(x @ y) / squares, max(len(x) - len(counts) - 1, 1)
    return _Slope(slope, float(np.sum((y - slope * x) ** 2) / freedom) ** 0.5, squares**-0.5)


def _noise(values: Array) -> float:
    """The standard deviation of white noise on a smooth curve. A few rows cannot show any."""
    if len(values) < 12:
        return 0.0
    second = np.diff(values, 2)
    return float(np.median(abs(second - np.median(second))) / 0.6745 / 6**0.5)


def spikes(values: Array) -> NDArray[np.bool_]:
    """Single readings far from both their neighbours, as from a fault of the logger."""
    steps, found = np.diff(values), np.zeros(len(values), bool)
    if len(steps) > 2:
        far = max(
            0.05 * np.ptp(np.quantile(values, [0.05, 0.95])), 10 * np.quantile(abs(steps), 0.9)
        )
        found[1:-1] = (steps[:-1] * steps[1:] < 0) & (
            np.minimum(abs(steps[:-1]), abs(steps[1:])) > far
        )
    return found


def first_loading(loads: Array) -> Loading:
    """`loads` are in the order of time, and positive at their peak."""
    from scipy.ndimage import uniform_filter1d

    last = int(loads.argmax())
    peak, rising = float(loads[last]), loads[: last + 1]
    band, top = max(5 * _noise(rising), 0.002 * peak), np.maximum.accumulate(rising)

    def wait(levels: Array) -> Indices:
        """The rows that the highest load so far takes to pass through each level."""
        return top.searchsorted(levels + band, "right") - top.searchsorted(levels - band)

    usual = np.median(wait(np.linspace(0.05, 0.95, 91) * peak))
    waiting = wait(top) > 2 * usual + 3
    # The row that a coarse record turns or stops at is still on the way up.
    arrived = np.diff(top, prepend=-np.inf) > band
    off = ((rising < top - band) | waiting) & ~arrived
    stretches = np.full(len(loads), -1)
    stretches[: last + 1] = np.where(off, -1, np.cumsum(off & waiting))
    if reach := int(usual / 8):  # noise in a densely logged load would flatten the fitted line
        loads = uniform_filter1d(loads, 2 * reach + 1)
    return Loading(loads, peak, stretches, np.flatnonzero(arrived))
