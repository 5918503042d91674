"""Gamma's errors on the sample of realistic floors."""

from functools import partial

import numpy as np

import tccfem
from tccfem.studies.compare.error_map import sizes
from tccfem.studies.compare.population import batches, floor, sample
from tccfem.studies.sweep import workers


def quantities(result: tccfem.Result) -> dict:
    return sizes(result, "gamma") | {"slab_tension": result.peaks["tension:slab"].value}


def _solved(loading: str, values: dict) -> dict:
    beam = floor({key: column[:, None] for key, column in values.items()}, loading)
    found = {}
    for model in ("gamma", "fe1d"):
        found |= {f"{model}.{k}": v for k, v in quantities(tccfem.solve(beam, model)).items()}
    return found | values


def survey(seed: int, count: int, loading: str, *, close: bool) -> dict[str, np.ndarray]:
    """Floors whose connectors are `close`, or are not: their sizes, and what gamma and fe1d give."""
    values = sample(seed, count, loading, close=close)
    groups = batches(values)
    tasks = ((n, {key: own[rows] for key, own in values.items()}) for n, rows in enumerate(groups))
    done = [found for _, found in sorted(workers.locally(partial(_solved, loading), tasks, 2))]
    back = np.argsort(np.concatenate(groups))
    return {key: np.concatenate([found[key] for found in done])[back] for key in done[0]}
