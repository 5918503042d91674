"""The sparse stiffness of the section against one wave along the span."""

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.csgraph import depth_first_order

from tccfem.beam.values import Array, Indices
from tccfem.fe.solid.elasticity import Energy
from tccfem.fe.solid.wave_factors import OneByOne, SideBySide, fill_of, superlu

_PANEL = 64  # columns of an inverse that are found at a time


class WaveMatrix:
    """Axial unknowns follow the cosine and the others the sine, so the wave drops out.

    That takes materials which are their own mirror image along the span. Only the unknowns
    that have any stiffness are `kept`, in an order that gives little fill.
    """

    def __init__(self, energy: Energy, axial: int, *, compiled: bool = False) -> None:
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
        self.pattern = pattern.tocsc().sorted_indices()
        self._fill = fill_of(self.pattern) if compiled else None
        starts, rows = self._fill[:2] if self._fill else (self.pattern.indptr, self.pattern.indices)
        columns = np.repeat(self.kept, np.diff(starts))
        self._terms = np.array([own[self.kept[rows], columns] for own in terms])

    def factorised(self, numbers: Array) -> OneByOne | SideBySide:
        """For as many waves as a compiled loop has lanes, or fewer."""
        weights = np.array([[k**2, k, 1] if np.isfinite(k) else [1.0, 0, 0] for k in numbers])
        if self._fill:
            return SideBySide(self._fill, self._terms, weights)
        return OneByOne(self.pattern, self._terms, weights)


def inverse(lower: sparse.csc_array, pivots: Array, scales: Array) -> Array:
    """The whole inverse, with its rows and its columns times `scales`.

    Each panel of rows is a few of those below it times the factor (Takahashi's recurrence).
    """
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


def _least_fill(pattern: sparse.csr_array) -> Indices:
    """Minimum degree, with each branch of the elimination kept together for `inverse`."""
    size = pattern.shape[0]
    dominant = sparse.diags_array(np.full(size, size + 1.0)) - (pattern != 0)
    factors = superlu(dominant.tocsc(), "MMD_AT_PLUS_A")
    below, parents = sparse.tril(factors.L, -1, "coo"), np.full(size, size)
    np.minimum.at(parents, below.col, below.row)
    tree = sparse.csr_array((np.ones(size), (parents, np.arange(size))), shape=(size + 1, size + 1))
    return np.argsort(factors.perm_c)[depth_first_order(tree, size)[0][:0:-1]]
