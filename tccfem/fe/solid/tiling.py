"""One bay's unknowns, repeated across a floor and joined at the edges of its slab.

If the floor is its own mirror image, any movement is a symmetric one plus an antisymmetric one.
Each is solved by itself, with half the unknowns.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from tccfem.beam.shapes.shapes import TOUCH
from tccfem.beam.values import Array, Indices, Mask
from tccfem.errors import NotApplicableError
from tccfem.fe.solid import nodal
from tccfem.fe.solid.elasticity import Energy, Measure
from tccfem.fe.solid.prism import Prism, Seat, Springs
from tccfem.fe.solid.section import Section, X, Y, Z
from tccfem.layout.floor import continuous, floor_of

SYMMETRIC, ANTISYMMETRIC, WHOLE = 1, -1, 0
_Link = tuple[Indices, Indices, Array]  # some unknowns are some others, times a sign


def edge_nodes(section: Section) -> Indices:
    """Two rows: those on a bay's edge at the lowest y, and those opposite them."""
    beam, (y, z), pairs = section.beam, section.points.T, []
    for index in continuous(beam):
        part = beam.parts[index]
        own = np.unique(section.cells[nodal.cells_of(section, section.members[index].areas)])
        own = own[np.argsort(z[own])]
        low, high = (own[side * y[own] > part.shape.width / 2 - TOUCH] for side in (-1, 1))
        if len(low) != len(high) or abs(z[low] - z[high]).max() > 10 * TOUCH:
            raise NotApplicableError(
                f'a reinforcement lies too close to one edge of "{part.name}" to be meshed'
            )
        pairs.append([low, high])
    return np.hstack(pairs)


def unknowns_of(section: Section) -> Indices:
    """Of a bay: shape (node, axis)."""
    return np.asarray(section.spread.indices.reshape(-1, 3))


def parities(section: Section) -> tuple[int, ...]:
    low, high = floor_of(section.beam).held
    return (SYMMETRIC, ANTISYMMETRIC) if section.twins is not None and low == high else (WHOLE,)


@dataclass(frozen=True, eq=False)
class Tiling:
    """The floor's unknowns for the movements of one `parity`, axial ones first."""

    section: Section
    parity: int

    @property
    def count(self) -> int:
        return floor_of(self.section.beam).count

    @cached_property
    def mirror(self) -> tuple[Indices, Array]:
        """In a bay, each unknown's mirror image, and its sign in a movement of this parity."""
        own, image = unknowns_of(self.section), np.zeros(len(self.section.axes), int)
        image[own] = own[self.section.twins]
        return image, np.where(self.section.axes == Y, -self.parity, self.parity)

    @cached_property
    def spread(self) -> sparse.csr_array:
        """The unknowns of bay after bay, from the floor's."""
        section, size = self.section, len(self.section.axes)
        each = np.arange(self.count * size).reshape(self.count, size)
        low, high = (unknowns_of(section)[nodes] for nodes in edge_nodes(section))
        links: list[_Link] = [(each[:-1, high], each[1:, low], np.ones(1))]
        edges = each[0, low[:, Z]], each[-1, high[:, Z]]
        for edge, held in zip(edges, floor_of(section.beam).held, strict=True):
            links += [(edge, edge, -np.ones(1))] * held  # only nothing is its own opposite
        if self.parity:
            links.append((each, each[::-1, self.mirror[0]], self.mirror[1]))
        return _linked(links, np.tile(section.axes, self.count))

    def gathered(self, forces: Array) -> Array:
        """From (bay, ..., its unknown) to (..., the floor's unknown)."""
        flat = np.moveaxis(forces, 0, -2).reshape(-1, self.spread.shape[0])
        return np.ascontiguousarray(flat @ self.spread).reshape(*forces.shape[1:-1], -1)

    def scattered(self, moves: Array) -> Array:
        """From (..., the floor's unknown) to (bay, ..., its unknown)."""
        flat = moves.reshape(-1, moves.shape[-1]) @ self.spread.T
        return np.moveaxis(flat.reshape(*moves.shape[:-1], self.count, -1), -2, 0)

    def where(self, chosen: Mask) -> Mask:
        """The floor's unknowns that are among some of each bay's."""
        return np.asarray(np.tile(chosen, self.count) @ abs(self.spread) > 0)

    def matrix(self, of_a_bay: sparse.csr_array) -> sparse.csr_array:
        repeated = sparse.kron(sparse.eye_array(self.count), of_a_bay, "csr")
        return sparse.csr_array(self.spread.T @ (repeated @ self.spread))

    def prism(self, bay: Prism, forces: Array) -> Prism:
        """`forces` are those on each bay. Its free strains are among them."""
        return replace(self.unloaded(bay), forces=self.gathered(forces))

    def unloaded(self, bay: Prism) -> Prism:
        nothing = np.zeros(self.spread.shape[1])
        axes, unstrained = self.section.axes, Measure(nothing, nothing)
        energies = [
            Energy(self.matrix(e.slopes), self.matrix(e.mixed), self.matrix(e.values), unstrained)
            for e in bay.energies
        ]
        along, held = self.where(axes == X), self.where(bay.held)
        if (bay.held & (axes == X)).sum() == 1:  # the floor needs one anchor, or none
            anchors = np.flatnonzero(held[0] & along)
            held[0, anchors[self.parity != ANTISYMMETRIC :]] = False
        sinks = self.parity != ANTISYMMETRIC and not any(floor_of(self.section.beam).held)
        springs, seats = [], []
        for index, stands in self.standing_for:
            own = self.spread[index * len(axes) : (index + 1) * len(axes)]
            for each in bay.springs:
                slip = Measure(each.slip.direct @ own, each.slip.sloping @ own)
                springs.append(replace(each, slip=slip, stiffness=each.stiffness * stands))
            seats += [Seat(at, weights @ own, k * stands) for at, weights, k in bay.seats]
        return replace(
            bay,
            energies=energies,
            axial=int(along.sum()),
            held=held,
            forces=np.broadcast_to(nothing, (len(bay.sizes), 3, len(nothing))),
            springs=springs,
            vertical=self.where(axes == Z) if sinks else None,
            seats=seats,
        )

    @property
    def standing_for(self) -> list[tuple[int, int]]:
        """The bays whose springs the floor has, and how many bays each stands for."""
        if not self.parity:
            return [(index, 1) for index in range(self.count)]
        return [(n, 1 + (2 * n + 1 < self.count)) for n in range((self.count + 1) // 2)]

    def spring_forces(self, bay: Prism, forces: list[Array]) -> list[list[Array]]:
        """Those of each bay's springs, from those of the floor's."""
        each, found = len(bay.springs), dict[int, list[Array]]()
        for index, stands in self.standing_for:
            found[index] = [force / stands for force in forces[index * each :][:each]]
            own = found[index]
            if stands > 1:
                found[self.count - 1 - index] = [
                    self.parity * own[self._twin(springs, bay.springs)] for springs in bay.springs
                ]
        return [found[index] for index in range(self.count)]

    def _twin(self, springs: Springs, among: list[Springs]) -> int:
        """A joint is its own mirror image, but the clamps of two bars may be each other's."""
        image = springs.slip.direct[self.mirror[0]]
        apart = [
            abs(own.slip.direct - image).sum() + np.any(own.owner != springs.owner) for own in among
        ]
        return int(np.argmin(apart))


def _linked(links: list[_Link], axes: Array) -> sparse.csr_array:
    """All the unknowns from those that the links leave free."""
    size = len(axes)
    one, other, sign = np.hstack([np.reshape(np.broadcast_arrays(*own), (3, -1)) for own in links])
    # Node n of the graph is an unknown, and n + size its opposite.
    starts = np.append(one, one + size).astype(int)
    ends = np.append(other + size * (sign < 0), other + size * (sign > 0)).astype(int)
    graph = sparse.csr_array((np.ones(len(starts)), (starts, ends)), shape=(2 * size, 2 * size))
    same, opposite = connected_components(graph, directed=False)[1].reshape(2, size)
    moving = np.flatnonzero(same != opposite)
    _, columns = np.unique((np.minimum(same, opposite) + 2 * size * axes)[moving], False, True)
    return sparse.csr_array(
        (np.sign(opposite - same)[moving].astype(float), (moving, columns)),
        shape=(size, columns.max() + 1),
    )
