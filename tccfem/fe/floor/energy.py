"""The stiffness of one bay, as a sum of products: a matrix along the span times one across it.

A strain is a pair of rows: on the section's unknowns, and on their slopes along the span.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Array, Varying
from tccfem.fe.floor.axis import Axis
from tccfem.fe.floor.bay import Bay, Lines
from tccfem.fe.line.kinematics import AXIAL
from tccfem.fe.line.sections import Law, elastic_law
from tccfem.layout.layout import layout_of
from tccfem.layout.section import Ply


class Crosswise(NamedTuple):
    """A plane's force across, or its moment, per length: `stiffness` (`own` + nu `lengthwise`').

    `own` and `lengthwise` are rows at some places across; the prime is the slope along the span.
    """

    ply: Ply
    bends: bool
    stiffness: float
    own: Array
    lengthwise: Array

    def nu(self, x: Array) -> Array:
        """An open crack is no strain of the material, and draws nothing in."""
        loss, nu = self.ply.loss, self.ply.material.elastic.nu13
        return nu * (np.ones(x.shape) if loss is None else ~loss.at(loss.opened, x))

    def value(self, x: Array, moves: Array, slopes: Array, free_strain: float) -> Array:
        """From the unknowns at x, of shape (..., x, unknown): shape (..., x, place)."""
        along = slopes @ self.lengthwise.T - free_strain * (not self.bends)
        return np.asarray(self.stiffness * (moves @ self.own.T + self.nu(x)[:, None] * along))


def crosswise(bay: Bay, values: Lines, slopes: Lines, across: float) -> Iterator[Crosswise]:
    for ply, bends, motion, size in _plane_motions(bay, across):
        own = ply.material.elastic
        stiffness = size * own.E3 / (1 - own.nu13**2 * own.E3 / own.E)
        yield Crosswise(ply, bends, stiffness, motion @ slopes.across, motion @ values.along)


def _plane_motions(bay: Bay, across: float) -> Iterator[tuple[Ply, bool, Array, float]]:
    """Each plane's movement with its thickness, and its rotation with its second moment."""
    for ply in bay.planes:
        thick, left = ply.shape.height, across if ply.material.kind == "concrete" else 1.0
        yield ply, False, bay.slab_motions.fibre(ply, ply.shape.z)[0], thick
        yield ply, True, bay.slab_motions.rotation(ply)[0], left * thick**3 / 12


class Energy:
    """`across` is a factor on the concrete's bending across, and on its twisting."""

    def __init__(self, bay: Bay, axis: Axis, *, smeared: bool, across: float) -> None:
        self.bay, self.axis, self.smeared, self.across = bay, axis, smeared, across
        steps = np.concatenate([[], *map(np.ravel, layout_of(bay.beam).steps)])
        self.x, self.weights = axis.quadrature(0.0, bay.beam.length, steps)
        self.tables = np.array([axis.values(self.x, derivative) for derivative in (0, 1)])
        # By the factor that they have along the span: matrices of shape (2, 2, unknown, unknown).
        self._sections: dict[bytes, Array] = {}
        self._springs: list[tuple[Array, Array]] = []
        y, self._widths = bay.axis.quadrature(-bay.spacing / 2, bay.spacing / 2)
        self._values, self._slopes = (bay.lines(bay.axis.values(y, n)) for n in (0, 1))
        self._add_slab()
        self._add_beam()
        self._add_joist()
        self._add_joints()
        along, sections = zip(*self._terms(), *self._springs, strict=True)
        self.along, self.sections = np.array(along), np.array(sections)

    def forces(self, moves: Array) -> Array:
        """Both have shape (..., unknown along, unknown of the section)."""
        pairs = zip(self.along, self.sections, strict=True)
        return sum((along @ moves @ section.T for along, section in pairs), np.zeros(moves.shape))

    def section_forces(self, moves: Array, motion: Array) -> Array:
        """What works on the slope of a motion of the section, at `x`: shape (..., x)."""
        each = [
            np.frombuffer(profile) * (moves @ (motion @ matrices[1, derivative]) @ table.T)
            for profile, matrices in self._sections.items()
            for derivative, table in enumerate(self.tables)
        ]
        return np.sum(each, axis=0)

    def balancing(self, places: Array) -> Array:
        """From section forces at `x` to those at the places that do the same work on every slope.

        Only these balance the loads where the section changes within an element.
        """
        return np.asarray(self.axis.values(places, 1) @ self._as_slopes).T

    @cached_property
    def _as_slopes(self) -> Array:
        roots = np.sqrt(self.weights)
        return np.linalg.pinv(self.tables[1] * roots[:, None], 1e-10) * roots

    def _terms(self) -> Iterator[tuple[Array, Array]]:
        for profile, matrices in self._sections.items():
            weights = self.weights * np.frombuffer(profile)
            for left, right in np.ndindex(2, 2):
                if matrices[left, right].any():
                    yield self.tables[left].T * weights @ self.tables[right], matrices[left, right]

    def _matrices(self, profile: Varying) -> Array:
        key, count = np.broadcast_to(profile, self.x.shape).astype(float).tobytes(), self.bay.count
        return self._sections.setdefault(key, np.zeros((2, 2, count, count)))

    def _add(
        self, stiffness: Varying, own: Array | None, slope: Array | None, profile: Varying = 1.0
    ) -> None:
        """One strain, or one at each of several places across."""
        given = {n: np.atleast_2d(rows) for n, rows in enumerate((own, slope)) if rows is not None}
        for left in given if np.any(profile) else ():
            for right in given:
                self._matrices(profile)[left, right] += given[left].T * stiffness @ given[right]

    def _add_law(self, law: Array, rows: Array, widths: Array) -> None:
        """A beam's law at `x`, on the slopes of its fields: rows of shape (place, field, unknown)."""
        usual = law[0]
        self._matrices(1.0)[1, 1] += np.tensordot(
            rows * widths[:, None, None], usual @ rows, ((0, 1), (0, 1))
        )
        sizes = np.sqrt(abs(law).max(axis=0).diagonal())
        varies = np.ptp(law, axis=0) > 1e-12 * np.outer(sizes, sizes)
        for i, j in zip(*np.nonzero(np.triu(varies)), strict=True):
            product = rows[:, i].T * widths @ rows[:, j]
            self._matrices(law[:, i, j] - usual[i, j])[1, 1] += product + product.T * (i != j)

    def slab_law(self, slab: Beam) -> Law:
        return elastic_law(layout_of(slab), self.bay.slab_motions, np.zeros(()), self.x)

    def _add_slab(self) -> None:
        bay, values, slopes, widths = self.bay, self._values, self._slopes, self._widths
        self._add_law(self.slab_law(bay.slab).stiffness, values.along, widths / bay.spacing)
        for own in crosswise(bay, values, slopes, self.across):
            nu, stiffness = own.ply.material.elastic.nu13, own.stiffness * widths
            whole = own.nu(self.x) == nu
            self._add(stiffness, own.own, nu * own.lengthwise, whole)
            self._add(stiffness, own.own, None, ~whole)
        for ply, _, motion, size in _plane_motions(bay, self.across):
            stiffness = size * ply.material.elastic.G13 * widths
            self._add(stiffness, motion @ slopes.along, motion @ values.across)
        for ply in bay.planes:
            own_moduli, turn = ply.material.elastic, bay.slab_motions.rotation(ply)[0]
            shear = ply.shear_stiffness / bay.spacing * widths
            self._add(shear, -turn @ values.along, values.deflection)
            crossing = slopes.deflection - turn @ values.across
            self._add(shear * own_moduli.G23 / own_moduli.G, crossing, None)

    def _add_beam(self) -> None:
        """All that one beam has, but its slab."""
        bay = self.bay
        if not bay.under:
            return
        whole = elastic_law(layout_of(bay.beam), bay.motions, np.zeros(()), self.x).stiffness
        to_slab = bay.to_slab(bay.motions)
        slab = to_slab.T @ self.slab_law(bay.slab).stiffness @ to_slab
        self._add_law(whole - slab, bay.fields[None], np.ones(1))
        for ply in (plane for part in bay.under for plane in part.planes):
            self._add(ply.shear_stiffness, -bay.motions.rotation(ply) @ bay.fields, bay.deflection)

    def _add_joist(self) -> None:
        bay, joist = self.bay, self.bay.joist
        if joist is None:
            return
        self._add(joist.bedding, bay.mean(bay.seat).deflection - bay.deflection, None)
        moved, twist = bay.sideways(joist.depth)
        self._add(joist.torsion, None, twist)
        self._add(joist.sideways, None, bay.swing)
        self._add(joist.sideways_shear, -bay.swing, moved)
        y, widths = bay.axis.quadrature(-bay.seat / 2, bay.seat / 2)
        curvature = 12 * widths * y / bay.seat**3 @ bay.lines(bay.axis.values(y, 1)).deflection
        strains = np.array([bay.mean(bay.seat, 1).across[0, AXIAL], curvature])
        self._matrices(1.0)[0, 0] += strains.T @ joist.grip @ strains

    def _add_joints(self) -> None:
        """A joint between two of the slab's parts acts over all of its width."""
        bay, beam = self.bay, self.bay.beam
        for index, field in bay.motions.joint_fields.items():
            if index in bay.slab_motions.joint_fields:
                slips = self._values.along[:, bay.slab_motions.joint_fields[index]]
                section = slips.T * (self._widths / bay.spacing) @ slips
            else:
                section = np.outer(bay.fields[field], bay.fields[field])
            if self.smeared or (connectors := beam.connectors[index]) is None:
                along = beam.smeared_stiffness(index) * self.axis.overlap
            else:
                at = self.axis.values(connectors.x)
                along = beam.connections[index].slip_modulus * at.T @ at
            self._springs.append((along, section))
