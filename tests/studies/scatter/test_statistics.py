import numpy as np
import pytest
from scipy import stats

from tccfem.studies.scatter import statistics
from tccfem.studies.sweep.sampling import shares

LAW = stats.lognorm(0.25)  # scipy's own moments and quantiles are the true values


def holds(estimate, true):
    return (estimate.low or -np.inf) <= true <= (estimate.high or np.inf)


@pytest.mark.parametrize("sampling", ["random", "sobol"])
def test_intervals_hold_the_true_value_19_times_in_20(sampling):
    true = LAW.mean(), LAW.std() / LAW.mean(), LAW.ppf(0.05), LAW.ppf(0.95)
    hits = []
    for seed in range(200):
        values = LAW.ppf(shares(sampling, seed, 1, 0, 256)[:, 0])
        found = [statistics.mean(values), statistics.variation(values)]
        found += [statistics.quantile(values, share) for share in (0.05, 0.95)]
        hits.append(list(map(holds, found, true)))
    rates = np.mean(hits, axis=0)
    # 200 trials find 95% to within 4%. Sobol's points do better than chance.
    assert (rates > 0.91).all() and (sampling == "sobol" or (rates < 0.995).all())


def test_the_ranks_that_bound_a_quantile():
    # The usual table of intervals for a median: of 100 samples, the 40th and the 61st.
    median = statistics.quantile(np.arange(1.0, 101), 0.5)
    assert (median.low, median.value, median.high) == (40, pytest.approx(50.5), 61)
    # 0.95^71 = 2.6% and 0.95^72 = 2.5%.
    assert [statistics.quantile(np.arange(1.0, n + 1), 0.05).low for n in (71, 72)] == [None, 1]


@pytest.mark.parametrize("lost", [4, 30])
@pytest.mark.parametrize("side", [1, -1])
def test_missing_samples_widen_the_interval_to_whatever_they_were(lost, side):
    values = LAW.rvs(1000, random_state=1)
    whole, left = statistics.quantile(values, 0.05), values.copy()
    left[np.argsort(side * values)[:lost]] = np.nan
    found = statistics.quantile(left, 0.05)
    assert found.low <= whole.low and found.high >= whole.high
    for estimate in (found, statistics.mean(left), statistics.variation(left)):
        assert (estimate.value is None) == (lost > 10)
    assert statistics.mean(left).low is None


def test_an_input_that_only_goes_with_the_cause_has_no_effect_of_its_own():
    cause, noise = np.random.default_rng(0).normal(size=(2, 4000))
    inputs = np.column_stack([cause, 0.8 * cause + 0.6 * noise])
    correlations, effects, explained = statistics.influences(inputs, np.exp(-cause))
    # Pearson's relation for normal variables: a rank correlation of (6 / pi) asin(r / 2).
    assert correlations == pytest.approx([-1, -6 / np.pi * np.arcsin(0.4)], abs=0.02)
    assert (*effects, explained) == pytest.approx((-1, 0, 1), abs=1e-9)
