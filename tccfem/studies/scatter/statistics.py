"""Estimates from samples, each with its 95% confidence interval. NaN is a sample without result."""

from dataclasses import dataclass

import numpy as np

from tccfem.beam.values import Array

TAIL = 0.025  # on each side of an interval
MOST_MISSING = 0.01  # with more samples missing than this share, no value is estimated
RESAMPLES = 1000
_Z = 1.959964  # the normal score of 1 - TAIL


@dataclass(frozen=True)
class Estimate:
    """A `value`, and its 95% confidence interval. Each is None where the samples cannot tell."""

    value: float | None = None
    low: float | None = None
    high: float | None = None


def is_usable(values: Array) -> bool:
    return bool(np.isnan(values).mean() <= MOST_MISSING)


def is_constant(values: Array) -> bool:
    return bool(np.ptp(values) <= 1e-7 * abs(values).max())


def mean(values: Array) -> Estimate:
    """By Student's t. A missing sample could have any value, so then there is no interval."""
    from scipy.special import stdtrit

    if np.isnan(values).any():
        return Estimate(float(np.nanmean(values))) if is_usable(values) else Estimate()
    count = len(values)
    return _about(values.mean(), stdtrit(count - 1, 1 - TAIL) * values.std(ddof=1) / count**0.5)


def variation(values: Array) -> Estimate:
    """The coefficient of variation. Its interval is by the delta method, from four moments."""
    known = values[~np.isnan(values)]
    if not is_usable(values) or known.mean() == 0:
        return Estimate()
    if is_constant(known):
        return Estimate(0.0, 0.0, 0.0) if len(known) == len(values) else Estimate(0.0)
    known = known * np.sign(known.mean())
    cov, scores = float(known.std(ddof=1) / known.mean()), (known - known.mean()) / known.std()
    if len(known) < len(values):
        return Estimate(cov)
    spread = np.std((scores**2 - 1) / 2 - cov * scores, ddof=1) / len(known) ** 0.5
    return Estimate(cov, float(cov * np.exp(-_Z * spread)), float(cov * np.exp(_Z * spread)))


def quantile(values: Array, share: float) -> Estimate:
    """Its interval lies between two of the sorted samples, and assumes no distribution.

    For the lower end every missing sample counts as the least, and for the upper as the greatest.
    """
    from scipy.stats import binom

    count, known = len(values), np.sort(values[~np.isnan(values)])
    first, last = (int(binom.ppf(own, count, share)) for own in (TAIL, 1 - TAIL))
    ends = (first - 1 - (count - len(known)), last)
    low, high = (float(known[index]) if 0 <= index < len(known) else None for index in ends)
    return Estimate(float(_quantile(known, share)) if is_usable(values) else None, low, high)


def quantile_gain(values: Array, twins: Array, share: float) -> Estimate:
    """One quantile over the other, less one. Its interval is from resampling the pairs."""
    if not (is_usable(values) and is_usable(twins)) or np.nanmin(twins) <= 0:
        return Estimate()
    own, other = (quantile(column, share) for column in (values, twins))
    gain = (own.value or 0.0) / (other.value or np.nan) - 1
    if np.isnan(values + twins).any() or None in (own.low, own.high):
        return Estimate(gain)
    random, gains = np.random.default_rng(0), []
    for _ in range(10):
        picked = random.integers(len(values), size=(RESAMPLES // 10, len(values)))
        gains.append(_quantile(values[picked], share) / _quantile(twins[picked], share) - 1)
    return Estimate(gain, *np.quantile(gains, [TAIL, 1 - TAIL]).tolist())


def share_of(count: int, total: int) -> Estimate:
    """With Clopper and Pearson's interval."""
    from scipy.stats import binomtest

    return Estimate(count / total, *map(float, binomtest(count, total).proportion_ci(1 - 2 * TAIL)))


def influences(inputs: Array, values: Array) -> tuple[Array, Array, float] | None:
    """For each column of `inputs`: its rank correlation with the values, and its standardised
    coefficient in a regression of their ranks. Last, the share of variance that this explains.
    """
    from scipy.stats import rankdata, zscore

    known = ~np.isnan(values)
    if not is_usable(values) or is_constant(values[known]) or known.sum() < 3 * inputs.shape[1]:
        return None
    causes, effect = (zscore(rankdata(own[known], axis=0)) for own in (inputs, values))
    coefficients = np.linalg.lstsq(causes, effect)[0]
    explained = 1 - np.mean((effect - causes @ coefficients) ** 2)
    return causes.T @ effect / len(effect), coefficients, float(explained)


def _quantile(values: Array, share: float) -> Array:
    return np.quantile(values, share, axis=-1, method="median_unbiased")


def _about(value: float, reach: float) -> Estimate:
    return Estimate(float(value), float(value - reach), float(value + reach))
