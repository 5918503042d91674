"""Symmetric positive definite systems that are banded along the span."""

import numpy as np

from tccfem.beam.values import Array
from tccfem.errors import SolveError
from tccfem.fe.faults import SINGULAR


def solve_chain(diagonal: Array, coupling: Array, loads: Array) -> Array:
    """Solve block-tridiagonal systems, all the beams of a batch in one call.

    Shapes: `diagonal` (..., node, n, n); `coupling` (..., node - 1, n, n), a node's rows by the
    next one's columns; `loads` (..., node, n, case).
    """
    size = diagonal.shape[-1]
    if size <= 3 and diagonal.ndim == 4 and diagonal.shape[1] <= 300:
        with np.errstate(all="ignore"):  # what overflows is found by its pivot, or its balance
            moves = _by_halves(*map(_beams_last, (diagonal, coupling, loads)))
        return moves.transpose(3, 2, 0, 1)
    # Importing it takes a third of a command's start-up.
    from scipy.linalg import lapack

    flat = loads.reshape(-1, loads.shape[-1])
    if size == 1:
        beside = np.zeros(diagonal.shape[:-2])
        beside[..., :-1] = coupling[..., 0, 0]
        *_, solution, info = lapack.dptsv(diagonal.ravel(), beside.ravel()[:-1], flat)
    else:
        band = np.zeros((*diagonal.shape[:-1], 2 * size))
        for field in range(size):
            band[..., field, : size - field] = diagonal[..., field, field:]
            band[..., :-1, field, size - field : 2 * size - field] = coupling[..., field, :]
        band = band.reshape(-1, 2 * size).T
        _, solution, info = lapack.dpbsv(band, flat, lower=1, overwrite_ab=1)
    if info:
        raise SolveError(SINGULAR)
    return np.asarray(solution).reshape(loads.shape)


def _beams_last(array: Array) -> Array:
    return np.ascontiguousarray(array.transpose(2, 3, 1, 0))


def _by_halves(diagonal: Array, coupling: Array, loads: Array) -> Array:
    """Eliminate every second node at once, and so on. Shapes: (row, column, node, beam).

    With short beams this beats LAPACK, each of whose divisions waits for the one before.
    """
    size, cases, nodes, beams = loads.shape
    if nodes == 1:
        return _solved(np.concatenate([diagonal, loads], axis=1))
    left, right = coupling[:, :, ::2], coupling[:, :, 1::2]
    gone, between, later = left.shape[2], right.shape[2], size + cases
    # The equations of a node that goes: its own columns, the node before, the loads, the node after.
    rows = np.empty((size, 2 * size + later, gone, beams))
    rows[:, :size], rows[:, size : 2 * size] = diagonal[:, :, 1::2], left.swapaxes(0, 1)
    rows[:, 2 * size : -size] = loads[:, :, 1::2]
    rows[:, -size:, :between], rows[:, -size:, between:] = right, 0.0
    follows = _solved(rows)

    to_left = _times(left, follows)
    to_right = _times(right.swapaxes(0, 1), follows[:, size:, :between])
    kept = np.concatenate([diagonal[:, :, ::2], loads[:, :, ::2]], axis=1)
    kept[:, :, :gone] -= to_left[:, :later]
    kept[:, :size, 1:] -= to_right[:, cases:]
    kept[:, size:, 1:] -= to_right[:, :cases]
    moves = np.empty(loads.shape)
    moves[:, :, ::2] = even = _by_halves(
        kept[:, :size], -to_left[:, later:, :between], kept[:, size:]
    )
    odd = follows[:, size:later] - _times(follows[:, :size], even[:, :, :gone])
    odd[:, :, :between] -= _times(follows[:, later:, :between], even[:, :, 1:])
    moves[:, :, 1::2] = odd
    return moves


def _solved(rows: Array) -> Array:
    """By Gauss and Jordan, in place: the first columns are the matrix, and the others its sides."""
    size = len(rows)
    for k in range(size):
        if not rows[k, k].min() > 0:
            raise SolveError(SINGULAR)
        rows[k, k + 1 :] /= rows[k, k]
        for other in (*range(k), *range(k + 1, size)):
            rows[other, k + 1 :] -= rows[other, k] * rows[k, k + 1 :]
    return rows[:, size:]


def _times(left: Array, right: Array) -> Array:
    return np.einsum("ijnb,jknb->iknb", left, right)
