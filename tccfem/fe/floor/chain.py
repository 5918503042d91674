"""Cholesky's method for a matrix of dense blocks, each of which is coupled only to its neighbours."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np
from scipy.linalg import blas, lapack

from tccfem.beam.values import Array
from tccfem.errors import SolveError
from tccfem.fe.faults import SINGULAR


class Chain:
    """The matrix is L Lᵀ. Right-hand sides are columns, in C order, and are overwritten."""

    def __init__(self, blocks: Iterable[tuple[Array, Array]]) -> None:
        """Each block on the diagonal, with its coupling: its rows by the first columns of the next."""
        self._roots: list[Array] = []
        self._links: list[Array] = []
        for diagonal, coupling in blocks:
            if self._links:
                reach = self._links[-1].shape[1]
                diagonal[:reach, :reach] -= self._links[-1].T @ self._links[-1]
            root, failed = lapack.dpotrf(diagonal.T, lower=1, overwrite_a=1)
            if failed:
                raise SolveError(SINGULAR)
            self._roots.append(root)
            self._links.append(_divided(root, np.array(coupling, order="C"), transposed=False))
        ends = np.cumsum([0, *map(len, self._roots)])
        self.rows = [slice(*pair) for pair in pairwise(ends)]

    def forward(self, loads: Array) -> Array:
        """L⁻¹ times them."""
        for root, link, rows in zip(self._roots, self._links, self.rows, strict=True):
            own = _divided(root, loads[rows], transposed=False)
            loads[rows.stop : rows.stop + link.shape[1]] -= link.T @ own
        return loads

    def forward_banded(self, blocks: Iterable[Array]) -> Iterator[Array]:
        """The same block by block, for columns that start further and further down."""
        passed = np.zeros((0, 0))
        for root, link, own in zip(self._roots, self._links, blocks, strict=True):
            own[: len(passed), : passed.shape[1]] -= passed
            passed = link.T @ _divided(root, own, transposed=False)
            yield own

    def backward(self, loads: Array) -> Array:
        """L⁻ᵀ times them."""
        for root, link, rows in reversed([*zip(self._roots, self._links, self.rows, strict=True)]):
            loads[rows] -= link @ loads[rows.stop : rows.stop + link.shape[1]]
            _divided(root, loads[rows], transposed=True)
        return loads


def _divided(root: Array, loads: Array, *, transposed: bool) -> Array:
    """In place. To BLAS, rows in C order are the columns of the transposed system."""
    if loads.size:
        loads.T[:] = blas.dtrsm(
            1.0, root, loads.T, side=1, lower=1, trans_a=not transposed, overwrite_b=1
        )
    return loads
