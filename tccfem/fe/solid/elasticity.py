"""The section's matrices: what its strain energy is in terms of one plane's unknowns."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from tccfem.beam import Material
from tccfem.beam.values import Array, Indices
from tccfem.fe.solid.section import PRESENT, XX, XY, XZ, YY, YZ, ZZ, Section, X, Z


def moduli(material: Material, dimensions: int) -> Array:
    """Stresses from strains. In 2D the stresses across the beam are zero."""
    own = material.elastic
    compliance = np.diag(1 / np.array([own.E, own.E3, own.E2, own.G23, own.G, own.G13]))
    for one, other, value in (
        (XX, ZZ, own.nu12 / own.E),
        (XX, YY, own.nu13 / own.E),
        (ZZ, YY, own.nu23 / own.E2),
    ):
        compliance[one, other] = compliance[other, one] = -value
    kept = np.ix_(*[[XX, ZZ, XZ] if dimensions == 2 else [XX, YY, ZZ, YZ, XZ, XY]] * 2)
    stiffness = np.zeros((6, 6))
    stiffness[kept] = np.linalg.inv(compliance[kept])
    return stiffness


@dataclass(frozen=True)
class Measure:
    """Something linear in a plane's unknowns and in their slopes along x."""

    direct: Array
    sloping: Array
    constant: float = 0.0


@dataclass(frozen=True, eq=False)
class Energy:
    """Per length, with q the unknowns: (q' slopes q' + 2 q' mixed q + q values q) / 2 - held q.

    The last term is the work of the stresses that would hold the free strains back.
    """

    slopes: sparse.csr_array
    mixed: sparse.csr_array
    values: sparse.csr_array
    held: Measure

    @property
    def size(self) -> int:
        return len(self.held.direct)


def slip(section: Section, joint: int) -> Measure:
    """The mean over the contact width, less what the joint's slope explains across a gap."""
    faces, gap = section.joints[joint], section.beam.connections[joint].gap
    return Measure(
        section.along(X, faces.lower - faces.upper), -gap * section.along(Z, faces.lower)
    )


def side_slips(section: Section, number: int) -> tuple[sparse.csr_array, Array]:
    """The slips across glue that is a bedding, and the stiffness per length that each has."""
    own, host = (section.gauss[points] for points in section.side_glue[number])
    areas = section.member("reinforcement", number).areas[section.side_glue[number][0]]
    rows = np.repeat(np.arange(len(areas)), 6)
    entries = np.c_[own.values, -host.values].ravel(), (rows, np.c_[own.nodes, host.nodes].ravel())
    slips = (
        sparse.csr_array(entries, shape=(len(areas), len(section.points))) @ section.spread[X::3]
    )
    return slips, section.beam.placements[number].glue_stiffness * areas / areas.sum()


class Elasticity:
    def __init__(self, section: Section) -> None:
        self.section = section
        self.direct, self.sloping = (
            m @ section.spread for m in section.gauss.strains(len(section.points))
        )

    def measure(self, weights: Array, constant: float = 0.0) -> Measure:
        """The sum of the six strains at each Gauss point, times these weights."""
        return Measure(self.direct.T @ weights.ravel(), self.sloping.T @ weights.ravel(), constant)

    def energy(self, present: Indices, beddings: dict[int, float]) -> Energy:
        """`beddings` are the stiffnesses per length of the joints that act all along the beam."""
        section = self.section
        count = len(section.gauss.nodes)
        blocks, held = np.zeros((count, 6, 6)), np.zeros((count, 6))
        for member in section.bodies:
            own = section.areas(member, present)[:, None, None] * moduli(
                member.material, section.dimensions
            )
            blocks += own
            held += own[:, XX] * section.free_strain(member)
        weighted = sparse.bsr_array((blocks, np.arange(count), np.arange(count + 1))).tocsr()
        weighted.eliminate_zeros()
        slopes, mixed, values = (
            (left.T @ (weighted @ right)).tocsr()
            for left, right in (
                (self.sloping, self.sloping),
                (self.sloping, self.direct),
                (self.direct, self.direct),
            )
        )
        for joint, stiffness in beddings.items():
            across = slip(section, joint)
            direct, sloping = (
                sparse.csr_array(own[None]) for own in (across.direct, across.sloping)
            )
            slopes += stiffness * (sloping.T @ sloping)
            mixed += stiffness * (sloping.T @ direct)
            values += stiffness * (direct.T @ direct)
        for number in section.side_glue:
            slips, stiffnesses = side_slips(section, number)
            if present[number] == PRESENT:
                values += slips.T @ (slips * stiffnesses[:, None])
        return Energy(slopes, mixed, values, self.measure(held))
