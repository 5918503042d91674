"""Solving for the nodes, once all that an element can settle by itself is out of the way.

Loads and moves have shape (case, shape function, field, ..., element). Springs and the fields
that are held have shape (field, ..., node). See `blocks` for the reason.
"""

from collections.abc import Callable

import numpy as np

from tccfem.beam.values import Array, Mask
from tccfem.errors import SolveError
from tccfem.fe.banded import solve_chain
from tccfem.fe.faults import SINGULAR
from tccfem.fe.line.basis import Basis
from tccfem.fe.line.blocks import apply, back, combine, front, inverse, product, used_fields
from tccfem.result import Grid

# From the corners of the condensed element matrices, and the loads on the ends: their moves.
Ends = Callable[[tuple[Array, Array, Array], Array], Array]


def solve_prismatic(
    grid: Grid, shapes: Basis, stiffness: Array, bedding: Array, ends: Ends, loads: Array
) -> Array:
    """For laws that are the same all along an element: each inner function is condensed alone."""
    moves, bar = np.empty_like(loads), stiffness * grid.per_length
    if not (on := used_fields(bedding)):
        moves[:, :2] = ends((bar, -bar, bar), loads[:, :2])
        apply(inverse(stiffness) * grid.size, loads[:, 2:], out=moves[:, 2:])
        return moves

    # Most fields have no bedding, and only bedding ties an inner function to the ends.
    bed, overlap = bedding[on, on] * grid.size, shapes.overlap
    own, coupling, inside = bar.copy(), -bar, bar.copy()
    own[on, on] += bed * overlap[0, 0]
    coupling[on, on] += bed * overlap[0, 1]
    end_loads, following = loads[:, :2].copy(), []
    for inner in range(2, len(overlap)):
        np.add(bar[on, on], bed * overlap[inner, inner], out=inside[on, on])
        flexibility = inverse(inside)
        following.append(product(flexibility[:, on], bed))
        apply(flexibility, loads[:, inner, None], out=moves[:, inner, None])
        # Each is symmetric or antisymmetric, so both ends lose the same stiffness.
        removed, (left, right) = product(bed, following[-1][on]), overlap[inner, :2]
        own[on, on] -= removed * (left * left)
        coupling[on, on] -= removed * (left * right)
    for own_loads, own_moves in zip(end_loads, moves, strict=True):
        own_loads[:, on] -= apply(bed, combine(overlap[:2, 2:], own_moves[2:, on])[None])[0]
    moves[:, :2] = ends((own, coupling, own), end_loads)
    for own_moves in moves:
        dragged = combine(overlap[2:, :2], own_moves[:2, on])
        for move, follow, drag in zip(own_moves[2:], following, dragged, strict=True):
            move -= apply(follow, drag[None, None])[0, 0]
    return moves


def solve_any(matrices: Array, springs: Array, held: Mask, loads: Array) -> Array:
    """For any element matrices, of shape (..., element, n, n)."""
    cases, _, fields, *elements = loads.shape
    flat = back(loads.reshape(cases, -1, *elements).swapaxes(0, 1), 2)
    outer, inner = np.s_[: 2 * fields], np.s_[2 * fields :]
    sides = np.concatenate([matrices[..., inner, outer], flat[..., inner, :]], axis=-1)
    own = matrices[..., inner, inner]
    following = solve_small(own + np.eye(own.shape[-1]) * (own == 0), sides)  # absent fields get 1
    removed = matrices[..., outer, inner] @ following
    condensed = front(matrices[..., outer, outer] - removed[..., outer], 2)
    end_loads = front(flat[..., outer, :] - removed[..., inner], 2).swapaxes(0, 1)

    left, right = np.s_[:fields], np.s_[fields:]
    corners = condensed[left, left], condensed[left, right], condensed[right, right]
    ends = solve_ends(springs, held, corners, end_loads.reshape(cases, 2, fields, *elements))
    ends = back(ends.reshape(cases, -1, *elements).swapaxes(0, 1), 2)
    bubbles = following[..., inner] - following[..., outer] @ ends
    return front(np.concatenate([ends, bubbles], axis=-2), 2).swapaxes(0, 1).reshape(loads.shape)


def solve_scaled(matrix: Array, wanted: Array) -> Array:
    """For a symmetric matrix whose unknowns differ much in size."""
    scale = 1 / np.sqrt(abs(np.diagonal(matrix, axis1=-2, axis2=-1)) + 1e-300)[..., None]
    return np.asarray(scale * solve_small(matrix * scale * scale.swapaxes(-1, -2), wanted * scale))


def solve_small(matrix: Array, wanted: Array) -> Array:
    if matrix.shape[-1] == 1 and matrix.all():
        return wanted / matrix
    try:
        return np.linalg.solve(matrix, wanted)
    except np.linalg.LinAlgError:
        raise SolveError(SINGULAR) from None


def at_nodes(loads: Array) -> Array:
    nodal = np.empty((len(loads), *loads.shape[2:-1], loads.shape[-1] + 1))
    nodal[..., :-1], nodal[..., -1] = loads[:, 0], 0
    nodal[..., 1:] += loads[:, 1]
    return nodal


def solve_ends(
    springs: Array, held: Mask, corners: tuple[Array, Array, Array], loads: Array
) -> Array:
    """See `Ends`."""
    left, coupling, right = corners
    diagonal = np.zeros((len(held), *held.shape))
    diagonal[..., :-1] = left
    diagonal[..., 1:] += right
    np.copyto(diagonal, 0.0, where=held[:, None] | held)
    for field, own in enumerate(diagonal):
        own[field] += springs[field]
        np.copyto(own[field], 1.0, where=own[field] == 0)
    coupling = np.where(held[:, None, ..., :-1] | held[..., 1:], 0.0, coupling)
    nodal = at_nodes(loads)
    np.copyto(nodal, 0.0, where=held)
    nodes = solve_chain(back(diagonal, 2), back(coupling, 2), back(nodal.swapaxes(0, 1), 2))
    nodes = front(nodes, 2).swapaxes(0, 1)
    moves = np.empty(loads.shape)
    moves[:, 0], moves[:, 1, ..., -1] = nodes[..., :-1], nodes[..., -1]
    moves[:, 1, ..., :-1] = moves[:, 0, ..., 1:]
    return moves
