"""The sparse stiffness of the section against one wave along the span."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.csgraph import depth_first_order
from scipy.sparse.linalg import splu

from tccfem.beam.values import Array, Indices
from tccfem.errors import SolveError
from tccfem.fe.banded import SINGULAR
from tccfem.fe.solid.elasticity import Energy

_PANEL = 64  # columns of an inverse that are found at a time


class WaveMatrix:
    """Axial unknowns follow the cosine and the others the sine, so the wave drops out.

    That takes materials which are their own mirror image along the span. Only the unknowns
    that have any stiffness are `kept`, in an order that gives little fill.
    """

    def __init__(self, energy: Energy, axial: int) -> None:
        present = np.flatnonzero(energy.slopes.diagonal())
        signs = sparse.diags_array(np.where(np.arange(energy.size) < axial, -1.0, 1.0))
        turned = signs @ energy.mixed
        terms = energy.slopes, turned + turned.T, energy.values
        pattern = abs(terms[0]) + abs(terms[1]) + abs(terms[2])
        self.kept = present[_least_fill(pattern[present][:, present])]
        self.axial = self.kept < axial
        self.slopes, self.mixed, self.values, pattern = (
            own[self.kept][:, self.kept]
            for own in (energy.slopes, energy.mixed, energy.values, pattern)
        )
        self._pattern = pattern.tocsc().sorted_indices()
        places = self._pattern.tocoo()
        self._terms = np.array([own[self.kept[places.row], self.kept[places.col]] for own in terms])

    def factorised(self, number: float) -> Any:
        factors = [number**2, number, 1] if np.isfinite(number) else [1, 0, 0]
        entries = factors @ self._terms, self._pattern.indices, self._pattern.indptr
        return _factorised(sparse.csc_array(entries, shape=self._pattern.shape), "NATURAL")


def inverse(factors: Any, scales: Array) -> Array:
    """The whole inverse, with its rows and its columns times `scales`.

    Each panel of rows is a few of those below it times the factor (Takahashi's recurrence).
    """
    lower, pivots = factors.L, factors.U.diagonal()
    size = len(pivots)
    found = np.empty((size, size))
    for start in reversed(range(0, size, _PANEL)):
        end = min(start + _PANEL, size)
        first, last = lower.indptr[[start, end]]
        rows, places = np.unique(lower.indices[first:last], return_inverse=True)
        columns = np.repeat(np.arange(end - start), np.diff(lower.indptr[start : end + 1]))
        panel = np.zeros((len(rows), end - start))
        panel[places, columns] = lower.data[first:last]
        own, below = lapack.dtrtri(panel[: end - start], lower=1)[0], rows[end - start :]
        own = own * scales[start:end]
        passed = -(panel[end - start :] @ own).T / scales[below]
        found[start:end, end:] = beside = passed @ found[below, end:]
        found[end:, start:end] = beside.T
        found[start:end, start:end] = (
            own.T / pivots[start:end] @ own + beside[:, below - end] @ passed.T
        )
    return found


def _factorised(matrix: sparse.csc_array, order: str) -> Any:
    """Without pivoting, which makes it a Cholesky factorisation in all but its storage."""
    try:
        factors = splu(matrix, order, diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError:
        raise SolveError(SINGULAR) from None
    if np.any(factors.perm_r != factors.perm_c):
        raise SolveError(SINGULAR)
    return factors


def _least_fill(pattern: sparse.csr_array) -> Indices:
    """Minimum degree, with each branch of the elimination kept together for `inverse`."""
    size = pattern.shape[0]
    dominant = sparse.diags_array(np.full(size, size + 1.0)) - (pattern != 0)
    factors = _factorised(dominant.tocsc(), "MMD_AT_PLUS_A")
    below, parents = sparse.tril(factors.L, -1, "coo"), np.full(size, size)
    np.minimum.at(parents, below.col, below.row)
    tree = sparse.csr_array((np.ones(size), (parents, np.arange(size))), shape=(size + 1, size + 1))
    return np.argsort(factors.perm_c)[depth_first_order(tree, size)[0][:0:-1]]
