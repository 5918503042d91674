"""The largest eigenvalues of symmetric operators, one for each beam of a batch."""

from collections.abc import Callable

import numpy as np

from tccfem.beam.values import Array
from tccfem.errors import SolveError
from tccfem.fe.faults import UNSETTLED

MAX_STEPS = 2000


def largest(apply: Callable[[Array], Array], start: Array, tolerance: float) -> tuple[Array, Array]:
    """By the block method of Lanczos: as many values and vectors as `start` has vectors.

    Vectors have the shape (..., vector, entry). A whole block cannot miss the twin of a repeated
    value. Each beam's answer is that of the step at which its own residuals are within `tolerance`.
    """
    count = start.shape[-2]
    basis = _orthonormal(start)
    images, settled = apply(basis), np.zeros((*start.shape[:-2], 1), bool)
    values, vectors = np.zeros(start.shape[:-1]), basis
    for _ in range(MAX_STEPS):
        found, factors = np.linalg.eigh(basis @ images.swapaxes(-1, -2))
        factors = factors[..., ::-1].swapaxes(-1, -2)
        values = np.where(settled, values, found[..., : -count - 1 : -1])
        vectors = np.where(settled[..., None], vectors, factors[..., :count, :] @ basis)
        residuals = _outside(basis, factors[..., :count, :] @ images)
        errors = np.sqrt(np.einsum("...n,...n", residuals, residuals))
        settled |= (errors <= tolerance * values).all(axis=-1, keepdims=True)
        if settled.all():
            return values, vectors
        # Starting again from the best of the basis bounds the memory.
        if basis.shape[-2] >= min(6 * count + 60, basis.shape[-1] // 2):
            best = factors[..., : basis.shape[-2] // 2, :]
            basis, images = best @ basis, best @ images
        # Twice, since a residual that is only rounding may point anywhere.
        more = _orthonormal(_outside(basis, _orthonormal(residuals)))
        basis = np.concatenate([basis, more], axis=-2)
        images = np.concatenate([images, apply(more)], axis=-2)
    raise SolveError(UNSETTLED)


def _outside(basis: Array, vectors: Array) -> Array:
    return np.asarray(vectors - vectors @ basis.swapaxes(-1, -2) @ basis)


def _orthonormal(vectors: Array) -> Array:
    return np.linalg.qr(vectors.swapaxes(-1, -2))[0].swapaxes(-1, -2)
