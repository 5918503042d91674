"""A meshed cross-section: lines through the depth in 2D, triangles in 3D."""

from dataclasses import asdict, dataclass, replace
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np
from scipy import sparse

from tccfem.beam import Beam, Material
from tccfem.beam.losses import KEPT
from tccfem.beam.values import Array, Indices, Mask, Varying
from tccfem.layout.layout import layout_of

X, Y, Z = range(3)
# The order of strains and stresses.
XX, YY, ZZ, YZ, XZ, XY = range(6)
ABSENT, PRESENT, SLOT = range(3)


@dataclass(frozen=True)
class Samples:
    """Points of the section, each within one cell."""

    nodes: Indices  # (point, node of its cell)
    values: Array  # the shape functions, likewise
    gradients: Array  # (point, node of its cell, d/dy or d/dz)

    def __getitem__(self, chosen: Indices | Mask) -> "Samples":
        return Samples(self.nodes[chosen], self.values[chosen], self.gradients[chosen])

    def of(self, nodal: Array) -> Array:
        """A quantity with nodes on its last axis, at these points."""
        return (nodal[..., self.nodes] * self.values).sum(axis=-1)

    def strains(self, node_count: int) -> tuple[sparse.csr_array, sparse.csr_array]:
        """Six strains a point from the nodes' three displacements, and from their slopes along x."""
        across, up = self.gradients[..., 0], self.gradients[..., 1]
        direct = [
            (YY, Y, across),
            (ZZ, Z, up),
            (YZ, Y, up),
            (YZ, Z, across),
            (XZ, X, up),
            (XY, X, across),
        ]
        sloping = [(XX, X, self.values), (XZ, Z, self.values), (XY, Y, self.values)]
        point = np.broadcast_to(np.arange(len(self.nodes))[:, None], self.nodes.shape)

        def matrix(terms: list[tuple[int, int, Array]]) -> sparse.csr_array:
            rows = np.ravel([6 * point + strain for strain, _, _ in terms])
            columns = np.ravel([3 * self.nodes + axis for _, axis, _ in terms])
            factors = np.ravel([factor for _, _, factor in terms])
            return sparse.csr_array(
                (factors, (rows, columns)), shape=(6 * len(point), 3 * node_count)
            )

        return matrix(direct), matrix(sloping)


@dataclass(frozen=True)
class Member:
    """A part, a reinforcement or its glue, and the area that it has at each Gauss point."""

    name: str
    role: str  # "part", "packing" of its lost depth, "reinforcement" or "glue"
    index: int  # among the beam's parts or reinforcement
    material: Material
    areas: Array
    layer: int | None = None  # where it is one layer of a part
    zone: int | None = None  # likewise

    def host(self, beam: Beam) -> int:
        """The part that it is, or is bonded to."""
        of_a_part = self.role in ("part", "packing")
        return self.index if of_a_part else beam.placements[self.index].part


@dataclass(frozen=True)
class Joint:
    """Weights that give the mean displacement of a joint's two faces from the nodes'."""

    upper: Array
    lower: Array


@dataclass(frozen=True, eq=False)
class Section:
    beam: Beam
    dimensions: int
    points: Array  # (node, y or z)
    cells: Indices  # (cell, node), the corners first
    gauss: Samples  # the same number for each cell, in the cells' order
    members: list[Member]  # the parts first, whole
    holes: list[Array]  # the area that each reinforcement and its glue take from their part
    joints: list[Joint]
    top: Array  # the share of a load that each node takes
    follows: Indices  # (node, axis): the node whose displacement it shares
    signs: Array  # (node, axis): how that one is mirrored; 0 where there is no displacement
    # In 2D, glue beside a reinforcement is a bedding. For each, the Gauss points that it joins.
    side_glue: dict[int, tuple[Indices, Indices]]
    symmetric: bool  # whether it also moves so, and has only one half's unknowns
    twins: Indices | None = None  # each node's mirror image, if the mesh has one

    @cached_property
    def bodies(self) -> list[Member]:
        """The members that are of one material: a layered part comes as its layers."""
        found = []
        for member in self.members:
            part = layout_of(self.beam).parts[member.index] if member.role == "part" else None
            if part and part.uneven:
                found += self._uneven(member)
            elif part and part.layers:
                for ply in part.layers:
                    areas = member.areas * self._within(member, *ply.faces)
                    layer = replace(member, material=ply.material, areas=areas, layer=ply.layer)
                    found.append(layer)
            else:
                found.append(member)
        return found

    def _uneven(self, member: Member) -> list[Member]:
        """A part's zones, and what takes the place of lost depth.

        That has next to no stiffness along the span. So it carries nothing, as if it were empty,
        but passes on the shear of a strip or a joint that lies on it.
        """
        ply, found = layout_of(self.beam).parts[member.index], []
        for zone, (low, high, material) in enumerate(ply.zones):
            areas = member.areas * self._within(member, low, high)
            found.append(replace(member, material=material, areas=areas, zone=zone))
        found = found or [member]
        if (lost := self._lost(member, np.ones(len(self.beam.damage), int))).any():
            own: dict[str, Any] = asdict(ply.material.elastic) | {"nu12": 0.0, "nu13": 0.0}
            own["E"] *= KEPT
            packing = Material(name="packing", kind="timber", **own)
            found.append(
                replace(member, role="packing", material=packing, areas=member.areas * lost)
            )
        return found

    def _within(self, member: Member, low: Varying, high: Varying) -> Mask:
        z = self.gauss.of(self.points[:, 1]) - self.beam.undersides[member.index]
        return (z > low) & (z < high)

    def _lost(self, member: Member, damaged: Indices) -> Mask:
        """The Gauss points that a part has lost, where some of the beam's damage is present."""
        found, part = np.zeros(len(member.areas), bool), self.beam.parts[member.index]
        for own in compress(self.beam.damage, damaged):
            if own.part == part.name:
                found |= self._within(member, *own.lost(part.shape.height))
        return found

    def planes(self, part: int) -> list[Member]:
        """The bodies of one part."""
        return [body for body in self.bodies if (body.role, body.index) == ("part", part)]

    def member(self, role: str, index: int) -> Member:
        return next(m for m in self.members if (m.role, m.index) == (role, index))

    def named(self, other: Member) -> Member | None:
        """The member that is `other` in another section of the beam, if this one has it."""
        wanted = other.name, other.role, other.layer, other.zone
        return next((m for m in self.bodies if (m.name, m.role, m.layer, m.zone) == wanted), None)

    def free_strain(self, member: Member) -> float:
        return 0.0 if member.role == "glue" else layout_of(self.beam).plies[member.name].free_strain

    def areas(self, member: Member, present: Indices) -> Array:
        """A member's areas where each reinforcement is ABSENT, PRESENT or only a SLOT.

        After those, `present` may say whether each damage is.
        """
        present, damaged = present[: len(self.holes)], present[len(self.holes) :]
        if member.role not in ("part", "packing"):
            return member.areas * (present[member.index] == PRESENT)
        placements = self.beam.placements
        taken = [
            self.holes[n] for n in np.flatnonzero(present) if placements[n].part == member.index
        ]
        left = np.maximum(member.areas - sum(taken), 0)
        return left * (self._lost(member, damaged) == (member.role == "packing"))

    @cached_property
    def spread(self) -> sparse.csr_array:
        """Every node's three displacements from the unknowns of one plane, axial ones first."""
        count = len(self.points)
        moves = self.signs != 0
        _, columns = np.unique((self.follows + count * np.arange(3))[moves], return_inverse=True)
        entries = self.signs[moves].astype(float), (np.flatnonzero(moves), columns)
        return sparse.csr_array(entries, shape=(3 * count, columns.max() + 1))

    @cached_property
    def axes(self) -> Array:
        """The direction of each unknown."""
        entries = self.spread.tocoo()
        axes = np.zeros(entries.shape[1], int)
        axes[entries.col] = entries.row % 3
        return axes

    @property
    def rise(self) -> Array:
        """Weights on the unknowns that give the mean upward displacement of the lowest part."""
        lowest = self.members[len(self.beam.parts) - 1].areas
        return self.along(Z, self.nodal(lowest / lowest.sum()))

    @property
    def anchor(self) -> int:
        """The node that keeps a beam without a clamp from sliding along the span. It takes no force."""
        lowest = self.members[len(self.beam.parts) - 1]
        return int(self.nodal(self.areas(lowest, np.ones(len(self.holes), bool))).argmax())

    @property
    def whole_size(self) -> int:
        """The unknowns of one plane if symmetry were not used."""
        if not self.symmetric:
            return len(self.axes)
        sides = np.sign(self.points[:, :1]) * (self.signs[:, Y, None] != 0)
        return len(np.unique(3 * (3 * self.follows + np.arange(3)) + sides))

    def along(self, axis: int, weights: Array) -> Array:
        """Weights on one displacement of the nodes, as weights on the unknowns."""
        return self.spread[axis::3].T @ weights

    def nodal(self, weights: Array) -> Array:
        """Weights on the Gauss points, as weights on the nodes."""
        spread = (weights[:, None] * self.gauss.values).ravel()
        return np.asarray(np.bincount(self.gauss.nodes.ravel(), spread, len(self.points)))


def untied(count: int) -> tuple[Indices, Array]:
    """The `follows` and `signs` of so many nodes that each move by themselves."""
    return np.repeat(np.arange(count)[:, None], 3, axis=1), np.ones((count, 3), int)


def tied(follows: Indices, upper: Indices, lower: Indices, *, rigid: bool) -> None:
    """Let a joint's upper nodes move with its lower ones: across the span, and along it if rigid."""
    follows[upper, int(not rigid) :] = follows[lower, int(not rigid) :]


def is_welded(beam: Beam, joint: int) -> bool:
    return beam.connections[joint].rigid and not beam.connections[joint].gap
