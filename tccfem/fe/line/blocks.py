"""Small vectors and matrices, one for each element of each beam.

numpy is quick only along long runs of memory. So the few fields come first in memory and the many
elements last, whichever way round an array's axes are named. Here they are named that way too:
a matrix has shape (field, field, ..., element).
"""

import numpy as np

from tccfem.beam.values import Array
from tccfem.errors import SolveError
from tccfem.fe.faults import SINGULAR


def front(array: Array, count: int) -> Array:
    """A view with the last `count` axes first."""
    return back(array, array.ndim - count)


def back(array: Array, count: int) -> Array:
    """A view with the first `count` axes last."""
    return array.transpose(*range(count, array.ndim), *range(count))


def compact(array: Array) -> Array:
    """A view without the repeats that broadcasting has put in."""
    return array[tuple(slice(None if stride else 1) for stride in array.strides)]


def matrices(law: Array) -> Array:
    """A law of shape (..., element, field, field), fields first and without repeats."""
    size = law.shape[-1]
    law = front(compact(law), 2)
    return np.ascontiguousarray(np.broadcast_to(law, (size, size, *law.shape[2:])))


def used_fields(matrix: Array) -> slice | None:
    """From the first to the last of those in whose rows a matrix has anything."""
    used = np.flatnonzero(matrix.reshape(len(matrix), -1).any(axis=1))
    return slice(used[0], used[-1] + 1) if len(used) else None


def combine(table: Array, arrays: Array) -> Array:
    """Sums over the first axis of `arrays`, one for each row of factors in `table`."""
    flat = table @ arrays.reshape(len(arrays), -1)
    return flat.reshape(*table.shape[:-1], *arrays.shape[1:])


def product(left: Array, right: Array) -> Array:
    if len(right) == 1 and left.ndim == right.ndim:
        return left * right
    return np.einsum("ij...,jk...->ik...", left, right)


def apply(matrix: Array, vectors: Array, out: Array | None = None) -> Array:
    """A matrix times vectors of shape (case, shape function, field, ..., element)."""
    if matrix.shape[1] == 1:
        return np.multiply(matrix[:, 0], vectors, out=out)
    if out is None and matrix.size == matrix.shape[0] * matrix.shape[1]:
        moved = matrix.reshape(matrix.shape[:2]) @ vectors.reshape(*vectors.shape[:3], -1)
        return moved.reshape(*moved.shape[:3], *vectors.shape[3:])
    if matrix.ndim == 4 and matrix.shape[-1] == 1 and vectors.ndim == 5 and vectors.shape[-1] > 8:
        out = (
            np.empty((*vectors.shape[:2], len(matrix), *vectors.shape[3:])) if out is None else out
        )
        np.matmul(back(matrix[..., 0], 2), vectors.swapaxes(2, 3), out=out.swapaxes(2, 3))
        return out
    return np.einsum("ij...,caj...->cai...", matrix, vectors, out=out)


def inverse(matrix: Array) -> Array:
    """Of positive definite matrices, by Gauss and Jordan. An absent field gets a 1."""
    if len(matrix) == 2 and (found := _inverse_of_two(matrix)) is not None:
        return found
    work = matrix.copy()
    for field in range(len(work)):
        work[field, field] += work[field, field] == 0
    for field in range(len(work)):
        pivot = work[field, field].copy()
        if not pivot.min() > 0:
            raise SolveError(SINGULAR)
        work[field, field] = 1
        work[field] /= pivot
        for other in range(len(work)):
            if other != field:
                factor = work[other, field].copy()
                work[other, field] = 0
                work[other] -= factor * work[field]
    return work


def corner_of_inverse(matrix: Array, on: slice) -> Array:
    """`inverse(matrix)[on, on]`, by eliminating the other fields from the upper half."""
    kept = range(len(matrix))[on]
    order = [*(field for field in range(len(matrix)) if field not in kept), *kept]
    left = {(i, j): matrix[i, j] for n, i in enumerate(order) for j in order[n:]}
    for done, field in enumerate(order[: -len(kept)], 1):
        pivot = left[field, field] + (left[field, field] == 0)
        for n, i in enumerate(order[done:], done):
            factor = left[field, i] / pivot
            for j in order[n:]:
                left[i, j] = left[i, j] - factor * left[field, j]
    return inverse(np.array([[left[min(i, j), max(i, j)] for j in kept] for i in kept]))


def _inverse_of_two(matrix: Array) -> Array | None:
    """By the determinant, which takes a third of the work. None if it is not positive."""
    (first, both), (_, second) = matrix
    first, second = first + (first == 0), second + (second == 0)
    determinant = first * second - both * both
    if not (determinant.min() > 0 and first.min() > 0):
        return None
    found = np.empty(matrix.shape)
    np.divide(second, determinant, out=found[0, 0, ...])
    np.divide(first, determinant, out=found[1, 1, ...])
    found[1, 0] = np.divide(both, -determinant, out=found[0, 1, ...])
    return found
