"""Assembly and solution of the elements, for any section law."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from tccfem.beam.values import Array, Mask
from tccfem.fe.line.basis import Basis
from tccfem.fe.line.blocks import apply, back, compact, front, inverse, matrices, product
from tccfem.fe.line.condensation import (
    at_nodes,
    solve_any,
    solve_ends,
    solve_prismatic,
    solve_scaled,
    solve_small,
)
from tccfem.fe.line.elements import distributed_work, element_matrices
from tccfem.fe.line.kinematics import AXIAL, ROTATION
from tccfem.fe.line.sections import Shear
from tccfem.result import Curve, Grid

RIGID, REST = np.s_[:2], np.s_[2:]  # the fields that move the section as a whole, and the others


@dataclass(frozen=True)
class Structure:
    grid: Grid
    shapes: Basis
    shear: Shear
    redundant_shears: Array  # (redundant, ..., element)
    clamps: Mask  # (..., node): where every field is held
    slides: list[int]  # slips that only their own connection holds
    give: Array | float = 0.0  # of the supports: see `Statics.give`
    anchors: Mask | None = None  # (..., node, field): the slips that a reinforcement's clamps hold

    def misfits(self, force: Curve) -> Array:
        """The slopes that a shear force leaves over at the supports, by shear deformation alone."""
        shears = self.redundant_shears
        if not len(shears):
            return np.zeros(shears.shape[:-1])
        return (shears * (force.piece_integrals() * self.shear.flexibility)).sum(axis=-1)


@dataclass(frozen=True)
class Tangent:
    stiffness: Array  # at Gauss points
    bedding: Array  # at Gauss points
    springs: Array  # (..., node, field)


def solve(
    structure: Structure, tangent: Tangent, forces: Array, misfits: Array
) -> tuple[Array, Array]:
    """The amplitudes, and the amount of each redundant shear.

    `forces` are element forces. `misfits`, of shape (redundant, ...), are the slopes that would
    be left over at the supports if nothing moved.
    """
    return solve_cases(structure, tangent, [forces], [misfits])[0]


def solve_cases(
    structure: Structure, tangent: Tangent, forces: Sequence[Array], misfits: Sequence[Array]
) -> list[tuple[Array, Array]]:
    """The same for several load cases, on one factorisation."""
    grid, shapes, shears = structure.grid, structure.shapes, structure.redundant_shears
    turning, count = structure.shear.rotation[..., None, :], len(forces)
    units = [distributed_work(grid, shapes, shear[..., None, None] * turning) for shear in shears]
    shape = (*grid.size.shape, *forces[0].shape[-2:])
    each = [front(np.broadcast_to(own, shape), 2) for own in (*forces, *units)]
    loads = each[0][None] if len(each) == 1 else np.array(each, order="C")
    moves = _moves(structure, tangent, loads)
    if not units:
        return [(back(own, 2), np.zeros(shears.shape[:-1])) for own in moves]

    work = _work(loads[count:], moves)
    by_shear = shears * (grid.size * structure.shear.flexibility)
    matrix = work[..., count:] + np.einsum("a...e,b...e->...ab", by_shear, shears) + structure.give
    wanted = -work[..., :count] - np.stack([back(own, 1) for own in misfits], axis=-1)
    amounts = front(solve_scaled(matrix, wanted), 2).swapaxes(0, 1)
    return [
        (back(own + np.einsum("c...,caf...e->af...e", amount, moves[count:]), 2), amount)
        for own, amount in zip(moves, amounts, strict=False)
    ]


def on_elements(grid: Grid, nodal: Array, shape_count: int) -> Array:
    """Forces at nodes, as element forces."""
    forces = np.zeros((*grid.size.shape, shape_count, nodal.shape[-1]))
    forces[..., 0, 0, :] = nodal[..., 0, :]
    forces[..., 1, :] = nodal[..., 1:, :]
    return forces


def _moves(structure: Structure, tangent: Tangent, loads: Array) -> Array:
    """Loads and moves have shape (case, shape function, field, ..., element)."""
    grid, shapes, laws = structure.grid, structure.shapes, (tangent.stiffness, tangent.bedding)
    springs = front(tangent.springs, 1)
    held = held_fields(structure, springs)
    sliding = partial(_solve_sliding, structure, tangent, loads)
    if any(law.shape[-3] > 1 for law in laws):
        return sliding(
            partial(solve_any, element_matrices(grid, shapes, *laws), springs, held), loads
        )
    shape = (*grid.size.shape, len(springs), len(springs))
    stiffness, bedding = (matrices(np.broadcast_to(law[..., 0, :, :], shape)) for law in laws)

    def prismatic(fields: slice, own: Array, left: Array) -> Array:
        """For some fields, with their `own` stiffness and what is `left` for them of the loads."""
        solve = partial(solve_prismatic, grid, shapes, own, bedding[fields, fields])
        ends = partial(solve_ends, springs[fields], held[fields])
        if bedding[structure.slides].any():
            return sliding(partial(solve, ends), left)
        # Springs pull only on the nodes, so nothing within an element knows of the sliding.
        return solve(lambda corners, on_ends: sliding(partial(ends, corners), on_ends), left)

    if bedding[RIGID].any() or springs[RIGID].any() or structure.clamps.sum(axis=-1).max() > 1:
        return prismatic(np.s_[:], stiffness, loads)
    return _solve_determinate(grid, stiffness, held[AXIAL], loads, partial(prismatic, REST))


def _solve_determinate(
    grid: Grid,
    stiffness: Array,
    anchor: Mask,
    loads: Array,
    solve_rest: Callable[[Array, Array], Array],
) -> Array:
    """Only one node holds the section as a whole, so statics gives its force and its moment.

    That leaves a smaller system, with a reduced stiffness, for the other fields.
    """
    forces = loads[:, 1:, RIGID].copy()
    passed = np.cumsum(at_nodes(loads[:, :, RIGID]), axis=-1)
    at_start = anchor[..., 0].all()
    beyond = 1 if at_start else np.cumsum(anchor, axis=-1)[..., :-1]
    np.subtract(passed[..., -1:] * beyond, passed[..., :-1], out=forces[:, 0])
    flexibility = inverse(stiffness[RIGID, RIGID])
    moves = np.empty(loads.shape)
    rises = np.multiply(apply(flexibility, forces), grid.size, out=moves[:, 1:, RIGID])

    if len(stiffness) > 2:
        follow = product(flexibility, stiffness[RIGID, REST])
        reduced = stiffness[REST, REST] - product(stiffness[REST, RIGID], follow)
        taken = apply(follow.swapaxes(0, 1), forces)
        taken[:, 0] *= grid.live
        left = np.empty(loads[:, :, REST].shape)
        np.add(loads[:, 0, REST], taken[:, 0], out=left[:, 0])
        np.subtract(loads[:, 1:, REST], taken, out=left[:, 1:])
        moves[:, :, REST] = rest = solve_rest(reduced, left)
        rest[:, 1] -= rest[:, 0]
        rises -= apply(follow, rest[:, 1:], out=forces)
    nodes = passed
    nodes[..., 0] = 0
    np.cumsum(rises[:, 0], axis=-1, out=nodes[..., 1:])
    if not at_start:
        nodes -= (nodes * anchor).sum(axis=-1, keepdims=True)
    moves[:, 0, RIGID], moves[:, 1, RIGID] = nodes[..., :-1], nodes[..., 1:]
    return moves


def _solve_sliding(
    structure: Structure,
    tangent: Tangent,
    applied: Array,
    solve_held: Callable[[Array], Array],
    loads: Array,
) -> Array:
    """`loads` are what the `applied` ones amount to on the last fields, which are solved for.

    The banded system holds each sliding slip at one node. Its constant part is a separate
    unknown, which keeps an almost loose connection as exact as any other.
    """
    if not (slides := structure.slides):
        return solve_held(loads)
    count, first = len(loads), applied.shape[2] - loads.shape[2]
    cases = np.concatenate([loads, np.zeros((len(slides), *loads.shape[1:]))])
    pulls, bedded = (
        cases[count:],
        any(compact(tangent.bedding[..., field]).any() for field in slides),
    )
    for pull, field in zip(pulls, slides, strict=True):
        if bedded:
            bed = tangent.bedding[..., first:, field]
            pull -= front(distributed_work(structure.grid, structure.shapes, bed), 2)
        pull[0, field - first, ..., 0] -= tangent.springs[..., 0, field]
        pull[1, field - first] -= tangent.springs[..., 1:, field]
    moves = solve_held(cases)

    pulled = np.s_[:, : None if bedded else 2]  # springs pull only on the ends
    work = _work(pulls[pulled], moves[pulled])
    for number, field in enumerate(slides):
        work[..., number, :count] += np.einsum("ca...e->...c", applied[:, :2, field])
        work[..., number, count:] += np.einsum("ca...e->...c", pulls[:, :2, field - first])
    # Slips of very different stiffness must not swamp each other.
    scale = 1 / (abs(work[..., count:]).max(axis=-1, keepdims=True) + 1e-300)
    amounts = front(solve_small(work[..., count:] * scale, -work[..., :count] * scale), 2)
    for move, amount, field in zip(moves[count:], amounts[..., None], slides, strict=True):
        moves[:count] += move * amount[:, None, None]
        moves[:count, :2, field - first] += amount[:, None]
    return moves[:count]


def _work(loads: Array, moves: Array) -> Array:
    """Of each case of the loads on each case of the moves: shape (..., case, case)."""
    # With many cases, as on many spans, a product of matrices is far quicker.
    return np.einsum("caf...e,daf...e->...cd", loads, moves, optimize=len(loads) > 4)


def held_fields(structure: Structure, springs: Array) -> Mask:
    held = np.repeat(structure.clamps[None], len(springs), axis=0)
    if not structure.clamps.any():
        held[[AXIAL, ROTATION], ..., 0] = True
    if structure.anchors is not None:
        held |= np.moveaxis(structure.anchors, -1, 0)
    for field in structure.slides:
        stiffest = springs[field].argmax(axis=-1, keepdims=True)
        np.put_along_axis(held[field], stiffest, True, axis=-1)
    return held
