"""Symmetric positive definite systems that are banded along the span."""

import numpy as np

from tccfem.beam.values import Array
from tccfem.errors import SolveError

SINGULAR = "the stiffness matrix is singular: look for stiffnesses or sizes that differ absurdly"


def solve_chain(diagonal: Array, coupling: Array, loads: Array) -> Array:
    """Solve block-tridiagonal systems, all the beams of a batch in one call.

    Shapes: `diagonal` (..., node, n, n); `coupling` (..., node - 1, n, n), a node's rows by the
    next one's columns; `loads` (..., node, n, case).
    """
    size = diagonal.shape[-1]
    if size <= 3 and diagonal.ndim == 4 and diagonal.shape[1] <= 300:
        return _across_beams(diagonal, coupling, loads)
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


def _across_beams(diagonal: Array, coupling: Array, loads: Array) -> Array:
    """Gauss' elimination, a node at a time for all the beams, which it puts on the last axis.

    With many short beams this beats LAPACK, each of whose divisions waits for the one before.
    """
    beams, nodes, size, cases = loads.shape
    # A node's equations: the columns of its own unknowns, of the loads, and of the next node's.
    rows, own, later = np.zeros((nodes, size, 2 * size + cases, beams)), size, size + cases
    rows[:, :, :own], rows[:, :, own:later] = (np.moveaxis(a, 0, -1) for a in (diagonal, loads))
    rows[:-1, :, later:] = np.moveaxis(coupling, 0, -1)
    with np.errstate(all="ignore"):  # a pivot that is not positive is found below
        for node, here in enumerate(rows):
            ties = here[:, later:].copy()
            for k in range(size):
                here[k, k + 1 :] /= here[k, k]
                for other in (*range(k), *range(k + 1, size)):
                    here[other, k + 1 :] -= here[other, k] * here[k, k + 1 :]
            if node + 1 < nodes:
                passed = np.einsum("kib,kjb->ijb", ties, here[:, own:])
                rows[node + 1, :, own:later] -= passed[:, :cases]
                rows[node + 1, :, :own] -= passed[:, cases:]
    if not np.all(np.einsum("niib->nib", rows[:, :, :own]) > 0):
        raise SolveError(SINGULAR)
    moves = rows[:, :, own:later]
    for node in reversed(range(nodes - 1)):
        moves[node] -= np.einsum("ijb,jcb->icb", rows[node, :, later:], moves[node + 1])
    return np.moveaxis(moves, -1, 0)
