"""Two ways to factorise the matrices of some waves. All have one pattern, and need no pivoting."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from tccfem.beam.values import Array, Indices
from tccfem.compiled import loop
from tccfem.compiled.lanes import LaneArray, lane_array
from tccfem.errors import SolveError
from tccfem.fe.faults import SINGULAR
from tccfem.progress import doing


class OneByOne:
    """By SuperLU, which is there at once."""

    def __init__(self, pattern: sparse.csc_array, terms: Array, weights: Array) -> None:
        """A wave's entries are its row of `weights` times the `terms`."""
        where = pattern.indices, pattern.indptr
        self._each = [
            superlu(sparse.csc_array((own @ terms, *where), shape=pattern.shape), "NATURAL")
            for own in weights
        ]

    def solve(self, loads: Array) -> Array:
        """Shape (wave, case, unknown)."""
        return np.array([f.solve(own.T).T for f, own in zip(self._each, loads, strict=True)])

    def of(self, wave: int) -> tuple[sparse.csc_array, Array]:
        """L and D of L D L'."""
        return self._each[wave].L, self._each[wave].U.diagonal()


def superlu(matrix: sparse.csc_array, order: str) -> Any:
    """Without pivoting, which makes it a Cholesky factorisation in all but its storage."""
    try:
        factors = splu(matrix, order, diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError:
        raise SolveError(SINGULAR) from None
    if np.any(factors.perm_r != factors.perm_c):
        raise SolveError(SINGULAR)
    return factors


class Fill(NamedTuple):
    """Where L has entries, column by column. Each column's first is on the diagonal."""

    starts: Indices
    rows: Indices
    # Row by row, the entries left of the diagonal: their columns, and their places in `rows`.
    row_starts: Indices
    columns: Indices
    places: Indices


def fill_of(pattern: sparse.csc_array) -> Fill:
    """What a column has below its second entry passes on to the column of that entry's row."""
    lower, size = sparse.tril(pattern, format="csc"), pattern.shape[0]
    found = [set(own.tolist()) for own in np.split(lower.indices, lower.indptr[1:-1])]
    columns = []
    for column in range(size):
        rows, found[column] = sorted(found[column]), set()
        columns.append(np.array(rows, np.intp))
        if len(rows) > 1:
            found[rows[1]].update(rows[2:])
    starts, every = np.cumsum([0, *map(len, columns)]), np.concatenate(columns)
    numbered = sparse.csc_array((np.arange(len(every)), every, starts), shape=pattern.shape)
    by_row = sparse.tril(numbered, -1, "csr").sorted_indices()
    across = (own.astype(np.intp) for own in (by_row.indptr, by_row.indices, by_row.data))
    return Fill(starts, every, *across)


class SideBySide:
    """By compiled loops, with each wave in a lane of the processor. They take a while to load."""

    def __init__(self, fill: Fill, terms: Array, weights: Array) -> None:
        """The `terms` have a column for each entry of the fill."""
        self._fill, self._count = fill, len(weights)
        self._lower, lanes = lane_array(len(fill.rows)), lane_array(3)
        lanes[:] = weights[-1, :, None]  # lanes that are left over repeat the last wave
        lanes[:, : self._count] = weights.T
        _factorise(fill, terms, lanes, self._lower, lane_array(len(fill.starts)))
        self._pivots = np.asarray(self._lower)[fill.starts[:-1]]
        if not np.all(abs(self._pivots) > 0):
            raise SolveError(SINGULAR)

    def solve(self, loads: Array) -> Array:
        found = lane_array(*loads.shape[1:])
        found[..., : self._count] = loads.transpose(1, 2, 0)
        _substitute(self._fill, self._lower, found)
        return np.asarray(found)[..., : self._count].transpose(2, 0, 1)

    def of(self, wave: int) -> tuple[sparse.csc_array, Array]:
        entries = np.array(self._lower[:, wave])
        entries[self._fill.starts[:-1]] = 1
        lower = sparse.csc_array((entries, self._fill.rows, self._fill.starts))
        return lower, self._pivots[:, wave]


@cache
def load_loops() -> None:
    """Before threads need them, which would each compile them."""
    with doing("loading compiled loops"):
        one = SideBySide(fill_of(sparse.csc_array([[1.0]])), np.ones((3, 1)), np.ones((1, 3)))
        one.solve(np.ones((1, 1, 1)))


@loop
def _factorise(
    fill: Fill, terms: Array, weights: LaneArray, lower: LaneArray, column: LaneArray
) -> None:
    """Column by column, from those to the left. D takes the place of L's diagonal."""
    starts, rows = fill.starts, fill.rows
    for j in range(len(starts) - 1):
        for p in range(starts[j], starts[j + 1]):
            column[rows[p]] = (
                weights[0] * terms[0, p] + weights[1] * terms[1, p] + weights[2] * terms[2, p]
            )
        for entry in range(fill.row_starts[j], fill.row_starts[j + 1]):
            k, first = fill.columns[entry], fill.places[entry]
            times = lower[first] * lower[starts[k]]
            for p in range(first, starts[k + 1]):
                column[rows[p]] = column[rows[p]] - lower[p] * times
        lower[starts[j]], inverse = column[j], 1.0 / column[j]
        for p in range(starts[j] + 1, starts[j + 1]):
            lower[p] = column[rows[p]] * inverse


@loop
def _substitute(fill: Fill, lower: LaneArray, found: LaneArray) -> None:
    """From loads of shape (case, unknown) to their solutions, in place."""
    starts, rows = fill.starts, fill.rows
    for j in range(len(starts) - 1):
        for case in range(len(found)):
            known = found[case, j]
            for p in range(starts[j] + 1, starts[j + 1]):
                found[case, rows[p]] = found[case, rows[p]] - lower[p] * known
    for j in range(len(starts) - 2, -1, -1):
        for case in range(len(found)):
            known = found[case, j] / lower[starts[j]]
            for p in range(starts[j] + 1, starts[j + 1]):
                known = known - lower[p] * found[case, rows[p]]
            found[case, j] = known
