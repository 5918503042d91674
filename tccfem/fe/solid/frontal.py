"""A direct solver that walks along the prism, plane by plane.

Elements of one length and section are condensed once. A spring's force is an unknown that rides
on the front while the walk crosses its patch, so the cost stays in proportion to the length.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import blas, lapack

from tccfem.beam.values import Array, Mask
from tccfem.errors import SolveError
from tccfem.fe.faults import SINGULAR
from tccfem.fe.solid.prism import SLOPES, VALUES, Prism
from tccfem.progress import counted


class _Element:
    """An element without its middle plane.

    Seen from its other end it is the same element with the axial unknowns reversed. So its
    middle plane's axial and transverse unknowns are uncoupled, and one end gives the other.
    """

    def __init__(self, energy: list[Array], size: float, axial: int) -> None:
        self.groups = np.s_[:axial], np.s_[axial:]
        self.mirror = np.where(np.arange(len(energy[0])) < axial, -1.0, 1.0)
        middle, self.link = _block(energy, size, 1, 1), _block(energy, size, 1, 0)
        self.factors = [_cholesky(middle[group, group]) for group in self.groups]
        halves = [
            _lower_solve(f, self.link[g]) for f, g in zip(self.factors, self.groups, strict=True)
        ]
        along, across = (half.T @ half for half in halves)
        self.left = np.asfortranarray(_block(energy, size, 0, 0) - along - across)
        self.right = np.asfortranarray(self.left * self.mirror * self.mirror[:, None])
        # Rows are the right plane's, and columns the left one's.
        self.coupling = np.asfortranarray(
            _block(energy, size, 2, 0) + (along - across) * self.mirror[:, None]
        )

    def solve_middle(self, forces: Array) -> Array:
        """Rows of forces on the middle plane, to rows of its displacements."""
        flat = forces.reshape(-1, forces.shape[-1])
        solved = [
            lapack.dpotrs(f, flat[:, g].T, lower=1)[0].T
            for f, g in zip(self.factors, self.groups, strict=True)
        ]
        return np.concatenate(solved, axis=-1).reshape(forces.shape)

    def on_ends(self, middle: Array) -> tuple[Array, Array]:
        return middle @ self.link, (middle * self.mirror) @ self.link * self.mirror

    def on_middle(self, left: Array, right: Array) -> Array:
        return left @ self.link.T + (right * self.mirror) @ self.link.T * self.mirror


def _block(energy: list[Array], size: float, row: int, column: int) -> Array:
    """The stiffness between two planes of an element."""
    slopes, mixed, values = energy
    matrix = slopes * (SLOPES[:, row] @ SLOPES[:, column] / (2 * size))
    matrix += values * (VALUES[:, row] @ VALUES[:, column] * size / 2)
    matrix += mixed * (SLOPES[:, row] @ VALUES[:, column] / 2)
    matrix += mixed.T * (VALUES[:, row] @ SLOPES[:, column] / 2)
    return matrix


@dataclass(frozen=True)
class _Closed:
    """A spring whose force is (pull . plane + mix . amounts) / flexibility."""

    case: int
    pull: Array
    mix: Array
    flexibility: float


def solve_by_front(prism: Prism) -> tuple[Array, list[Array]]:
    """The displacements, of shape (element, plane, unknown), and each connection's spring forces."""
    keys, kind = np.unique(np.c_[prism.state, prism.sizes.round(7)], axis=0, return_inverse=True)
    kind = kind.ravel()
    sizes = np.bincount(kind, prism.sizes) / np.bincount(kind)
    elements: list[_Element] = []
    for state, energy in enumerate(prism.energies):
        dense = [own.toarray() for own in (energy.slopes, energy.mixed, energy.values)]
        elements += [_Element(dense, size, prism.axial) for size in sizes[keys[:, 0] == state]]
    # The loads are case 0, and a unit force in each connection's current spring is one more case.
    cases = np.stack(
        [prism.forces, *(springs.rows(prism.sizes) for springs in prism.springs)], axis=2
    )
    work = np.zeros((len(kind), cases.shape[2], cases.shape[2]))
    for number, element in enumerate(elements):
        own = kind == number
        middle = element.solve_middle(cases[own, 1])
        work[own] = middle @ cases[own, 1].swapaxes(1, 2)
        for plane, taken in zip(
            (0, 2), element.on_ends(middle.reshape(-1, middle.shape[-1])), strict=True
        ):
            cases[own, plane] -= taken.reshape(middle.shape)

    planes, amounts = _walk(prism, [elements[number] for number in kind], cases, work)
    moves = np.stack([planes[:-1], np.zeros_like(planes[1:]), planes[1:]], axis=1)
    on_middle = np.einsum("ec,ecn->en", amounts, cases[:, 1])
    for number, element in enumerate(elements):
        own = kind == number
        moves[own, 1] = element.solve_middle(
            on_middle[own] - element.on_middle(moves[own, 0], moves[own, 2])
        )
    forces: list[Array] = []
    for case, springs in enumerate(prism.springs, 1):
        forces.append(np.zeros(len(springs.lengths)))
        forces[-1][springs.owner[springs.owner >= 0]] = -amounts[springs.owner >= 0, case]
    return moves, forces


def _walk(prism: Prism, elements: list[_Element], cases: Array, work: Array) -> tuple[Array, Array]:
    """The end planes' displacements, and how much of each case acts on each element."""
    size, count = cases.shape[-1], cases.shape[2]
    front = np.zeros((size, size), order="F")
    loads, done = np.zeros((count, size)), np.zeros((count, count))
    ending = [(s.owner >= 0) & (s.owner != np.append(s.owner[1:], -1)) for s in prism.springs]
    steps = []
    for number, element in enumerate(counted(elements, "slices")):
        front += element.left
        factor, free = _factorise(front, prism, number)
        reduced = _lower_solve(factor, ((loads + cases[number, 0]) * free).T)
        coupling = element.coupling if free.all() else np.asfortranarray(element.coupling * free)
        passed = blas.dtrsm(1.0, factor, coupling, side=1, lower=1, trans_a=1)
        front = blas.dsyrk(-1.0, passed, beta=1.0, c=element.right, lower=1)
        loads = cases[number, 2] - blas.dgemm(1.0, passed, reduced).T
        done += work[number] + reduced.T @ reduced
        closed = []
        for case, springs in enumerate(prism.springs, 1):
            if ending[case - 1][number]:
                flexibility = done[case, case] + 1 / springs.stiffness[springs.owner[number]]
                pull, mix = loads[case].copy(), done[case].copy()
                front = blas.dsyr(1 / flexibility, pull, a=front, lower=1, overwrite_a=1)
                loads -= np.outer(mix / flexibility, pull)
                done -= np.outer(mix / flexibility, mix)
                loads[case] = done[case] = done[:, case] = mix[case] = 0
                closed.append(_Closed(case, pull, mix, flexibility))
        steps.append((factor, free, reduced, closed))

    factor, free = _factorise(front, prism, len(elements))
    planes, amounts = np.zeros((len(elements) + 1, size)), np.zeros((len(elements), count))
    planes[-1] = lapack.dpotrs(factor, loads[0] * free, lower=1)[0]
    amount = np.eye(1, count)[0]
    for number in reversed(range(len(elements))):
        factor, free, reduced, closed = steps.pop()
        for spring in reversed(closed):
            amount[spring.case] = (
                -(spring.pull @ planes[number + 1] + spring.mix @ amount) / spring.flexibility
            )
        pushed = blas.dgemv(1.0, elements[number].coupling, planes[number + 1], trans=1) * free
        rest = reduced @ amount - blas.dtrsv(factor, pushed, lower=1)
        planes[number], amounts[number] = blas.dtrsv(factor, rest, lower=1, trans=1), amount
    return planes, amounts


def _factorise(front: Array, prism: Prism, plane: int) -> tuple[Array, Mask]:
    """The Cholesky factor, with the held unknowns taken out, and which ones are free."""
    for seat in (seat for seat in prism.seats if seat.plane == plane):
        front += seat.stiffness * np.outer(seat.weights, seat.weights)
    if (held := prism.held[plane]).any():
        front[held], front[:, held] = 0, 0
    return _cholesky(front), ~held


def _cholesky(matrix: Array) -> Array:
    # Unknowns of reinforcement that is absent here have no stiffness at all.
    absent = np.flatnonzero(matrix.diagonal() == 0)
    matrix[absent, absent] = 1
    factor, info = lapack.dpotrf(matrix, lower=1, clean=0, overwrite_a=1)
    if info:
        raise SolveError(SINGULAR)
    return factor


def _lower_solve(factor: Array, columns: Array) -> Array:
    return blas.dtrsm(1.0, factor, columns, lower=1)
