"""Correlated draws, by a Gaussian copula: each input keeps its own distribution."""

from collections.abc import Mapping, Sequence

import numpy as np

from tccfem.beam.kinds import RATIO
from tccfem.beam.values import Array, require
from tccfem.errors import InputError, given_as, nearest
from tccfem.io.units import read_quantity

Pairs = Mapping[tuple[str, str], float]  # the two paths are in alphabetical order


def pair(one: str, other: str) -> tuple[str, str]:
    return (one, other) if one < other else (other, one)


def read_pairs(given: Mapping[str, object], paths: Sequence[str]) -> dict[tuple[str, str], float]:
    """From {"PATH,PATH": coefficient}, for two of the `paths` that are drawn."""
    pairs: dict[tuple[str, str], float] = {}
    for text, value in given.items():
        with given_as("correlate", text):
            both = _two_paths(text, paths)
            require(both not in pairs, "this pair is given twice")
            pairs[both] = read_quantity(value, RATIO)
            require(abs(pairs[both]) < 1, f"must lie between -1 and 1, and is {pairs[both]:g}")
    return pairs


def _two_paths(text: str, paths: Sequence[str]) -> tuple[str, str]:
    """A name may have commas of its own."""
    commas = [place for place, letter in enumerate(text) if letter == ","]
    splits = [(text[:place].strip(), text[place + 1 :].strip()) for place in commas]
    require(bool(splits), "two paths are wanted, as in material.t.E,material.t.f_m_mean=0.8")
    both = max(splits, key=lambda own: sum(path in paths for path in own))
    for path in both:
        require(path in paths, f'"{path}" is not drawn from a distribution; {nearest(path, paths)}')
    require(both[0] != both[1], "two different paths are wanted")
    return pair(*both)


def mixing(pairs: Pairs, paths: Sequence[str]) -> Array:
    """The Cholesky factor of the correlation matrix. A pair that is not given is independent."""
    matrix = np.eye(len(paths))
    for (one, other), value in pairs.items():
        row, column = paths.index(one), paths.index(other)
        matrix[row, column] = matrix[column, row] = value
    sizes, directions = np.linalg.eigh(matrix)
    if sizes[0] < 1e-9:
        weights = abs(directions[:, 0])
        named = [paths[index] for index in np.argsort(-weights) if weights[index] > 0.2]
        raise InputError(
            f"the correlation matrix is not positive definite (its least eigenvalue is "
            f"{sizes[0]:.2g}), so no real inputs could be correlated like this. The conflict is "
            f"among {', '.join(named)}. Weaken their correlations, or give those that follow: if A "
            "goes closely with both B and C, then B goes with C"
        )
    return np.linalg.cholesky(matrix)


def correlated(shares: Array, factor: Array) -> Array:
    """Independent shares, a column for each input, mixed by a `factor` from `mixing`."""
    from scipy.special import ndtr, ndtri

    scores, mixed = ndtri(np.clip(shares, 1e-12, 1 - 1e-12)), shares.copy()
    for column, weights in enumerate(factor):
        if weights[:column].any():
            # Not a matrix product, whose rounding would depend on the size of the block.
            mixed[:, column] = ndtr(sum(w * own for w, own in zip(weights, scores.T, strict=True)))
    return mixed
