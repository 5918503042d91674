"""Element matrices and forces by Gauss quadrature.

Values at Gauss points have shape (..., element, point, field), and their matrices one more field
axis. A law that is the same all along an element may have a point axis of length one.
Amplitudes and forces have shape (..., element, shape function, field).
"""

import numpy as np

from tccfem.beam.values import Array, Mask
from tccfem.fe.line.basis import Basis
from tccfem.fe.line.blocks import back, combine, front
from tccfem.result import Grid


def element_matrices(grid: Grid, shapes: Basis, stiffness: Array, bedding: Array) -> Array:
    """Shape (..., element, n, n), where n counts shape functions times fields."""
    tables, laws = [], []
    for functions, law, scale in (
        (shapes.slopes, stiffness, grid.per_length),
        (shapes.values, bedding, grid.size),
    ):
        table = np.einsum("g,ga,gb->gab", shapes.weights, functions, functions)
        tables.append(table.sum(axis=0, keepdims=True) if law.shape[-3] == 1 else table)
        laws.append(law * scale[..., None, None, None])
    matrices = np.tensordot(np.concatenate(laws, axis=-3), np.concatenate(tables), (-3, 0))
    size = len(shapes.weights) * stiffness.shape[-1]
    return np.einsum("...ijab->...aibj", matrices).reshape(*grid.size.shape, size, size)


def field_values(shapes: Basis, amplitudes: Array) -> Array:
    return back(combine(shapes.values, front(amplitudes, 2)), 2)


def field_slopes(grid: Grid, shapes: Basis, amplitudes: Array) -> Array:
    return back(combine(shapes.slopes[:, 1:], rises(grid, amplitudes)), 2)


def rises(grid: Grid, amplitudes: Array) -> Array:
    """The amplitudes that strain an element, over its size: (shape function - 1, field, ...)."""
    amplitudes = front(amplitudes, 2)
    straining = amplitudes[1:] * grid.per_length
    # The difference comes first, so that a rigid motion gives exactly no strain.
    np.multiply(amplitudes[1] - amplitudes[0], grid.per_length, out=straining[0])
    return straining


def section_work(grid: Grid, shapes: Basis, forces: Array) -> Array:
    """The element forces that section forces, which work on the fields' slopes, amount to."""
    return _work(shapes.slopes.T * shapes.weights, forces, grid.live)


def distributed_work(grid: Grid, shapes: Basis, forces: Array) -> Array:
    """The same for forces per length, which work on the fields themselves."""
    return _work(shapes.values.T * shapes.weights, forces, grid.size)


def _work(table: Array, forces: Array, scale: Array | Mask) -> Array:
    table = table.sum(axis=1, keepdims=True) if forces.shape[-2] == 1 else table
    forces = forces.reshape((1,) * (scale.ndim + 2 - forces.ndim) + forces.shape)
    return back(combine(table, np.multiply(front(forces, 2), scale, order="C")), 2)
