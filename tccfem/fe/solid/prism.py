"""A row of prismatic elements, each with three planes of unknowns: left, middle and right."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from tccfem.beam.values import Array, Indices, Mask
from tccfem.fe.solid import shapes
from tccfem.fe.solid.elasticity import Energy, Measure

SIMPSON = np.array([1, 4, 1]) / 6
# Two Gauss points along the span: one fewer than exact, which would lock a thin slab in shear.
GAUSS = np.array([-1, 1]) / np.sqrt(3)
VALUES, SLOPES = shapes.line(GAUSS)[0], 2 * shapes.line(GAUSS)[1]  # (point, plane), unit length


@dataclass(frozen=True)
class Springs:
    """One connection's springs. Each acts on the mean slip over a run of elements."""

    slip: Measure
    owner: Indices  # each element's spring, or -1
    lengths: Array
    stiffness: Array

    def shares(self, sizes: Array) -> sparse.csr_array:
        """Of each spring's patch: shape (spring, element)."""
        (elements,) = np.nonzero(self.owner >= 0)
        owners, shape = self.owner[elements], (len(self.lengths), len(sizes))
        return sparse.csr_array((sizes[elements] / self.lengths[owners], (owners, elements)), shape)

    def rows(self, sizes: Array) -> Array:
        """What each element adds to its spring's slip: shape (element, plane, unknown)."""
        return self.weights(sizes) @ np.array([self.slip.direct, self.slip.sloping])

    def weights(self, sizes: Array) -> Array:
        """The same on the slip's two terms: shape (element, plane, direct or sloping)."""
        share = ((self.owner >= 0) / self.lengths[self.owner])[:, None, None]
        return share * np.stack([np.outer(sizes, SIMPSON), np.tile([-1, 0, 1], (len(sizes), 1))], 2)


class Seat(NamedTuple):
    """A spring under an end plane. `weights` on the vertical unknowns give its displacement."""

    plane: int
    weights: Array
    stiffness: float

    def place(self, count: int) -> tuple[int, int]:
        """Among so many elements, one that has its plane, and which plane of it that is."""
        return (self.plane, 0) if self.plane < count else (count - 1, 2)

    def force(self, moves: Array) -> float:
        return self.stiffness * float(moves[self.place(len(moves))] @ self.weights)


@dataclass(frozen=True, eq=False)
class Prism:
    sizes: Array
    state: Indices  # each element's entry in `energies`
    energies: list[Energy]
    axial: int  # how many of a plane's unknowns, the first ones, are along the span
    held: Mask  # (end plane, unknown)
    forces: Array  # (element, plane, unknown)
    springs: list[Springs]
    vertical: Mask | None = None  # the unknowns that move when the whole section sinks
    seats: Sequence[Seat] = ()

    @property
    def present(self) -> Mask:
        """By state, the unknowns that have any stiffness. Those of an absent strip have none."""
        return np.array([energy.slopes.diagonal() != 0 for energy in self.energies])


def at_gauss_points(sizes: Array, moves: Array) -> tuple[Array, Array]:
    """Values and slopes, of shape (element, point, unknown), from those on the planes."""
    return VALUES @ moves, SLOPES @ (moves - moves[:, 1:2]) / sizes[:, None, None]


def inner_forces(prism: Prism, moves: Array) -> Array:
    """The elements' stiffness times their displacements, worked out from the strains."""
    forces = np.zeros_like(moves)
    if prism.vertical is not None:
        # Sinking as a whole strains nothing, but its rounding would act as a bed of springs.
        sunk = np.median(moves[:, 1, prism.vertical], axis=-1)
        moves = moves - sunk[:, None, None] * prism.vertical
    for state, energy in enumerate(prism.energies):
        own = prism.state == state
        values, slopes = (
            a.reshape(-1, moves.shape[-1]) for a in at_gauss_points(prism.sizes[own], moves[own])
        )
        on_slopes = (slopes @ energy.slopes + values @ energy.mixed.T).reshape(
            -1, 2, moves.shape[-1]
        )
        on_values = (slopes @ energy.mixed + values @ energy.values).reshape(on_slopes.shape)
        forces[own] = (
            SLOPES.T @ on_slopes + VALUES.T @ on_values * prism.sizes[own, None, None]
        ) / 2
    return forces


def resisting(prism: Prism, moves: Array, forces: list[Array]) -> Array:
    """The forces of the elements, the connectors and the seats."""
    found = inner_forces(prism, moves)
    for seat in prism.seats:
        found[seat.place(len(moves))] += seat.force(moves) * seat.weights
    for springs, own in zip(prism.springs, forces, strict=True):
        slip = np.array([springs.slip.direct, springs.slip.sloping])
        used = np.flatnonzero(slip.any(axis=0))  # in a floor, few of all
        pulls = springs.weights(prism.sizes) * own[springs.owner, None, None]
        found[..., used] += pulls @ slip[:, used]
    return found


def on_end_planes(forces: Array) -> Array:
    """Add the elements' forces up on the planes between them."""
    total = np.zeros((len(forces) + 1, *forces.shape[2:]))
    total[:-1] += forces[:, 0]
    total[1:] += forces[:, -1]
    return total
