"""The unknowns in the cross-section of one bay, and how each of its members moves with them.

A line of the slab has the fields of a beam of the slab's parts alone, the same again without
slips for its movement across, and its deflection. After all the lines come the joist's fields.
A "row" has a factor on each of the bay's unknowns.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Array, Indices
from tccfem.errors import NotApplicableError
from tccfem.fe.floor import mesh
from tccfem.fe.floor.axis import Axis
from tccfem.fe.floor.joist import Joist, joist_of
from tccfem.fe.line.kinematics import AXIAL, Kinematics, kinematics
from tccfem.layout.floor import bare_beam, continuous, spacing_of
from tccfem.layout.layout import layout_of
from tccfem.layout.section import Ply
from tccfem.layout.stages import plain_beam


@dataclass(frozen=True, eq=False)
class Lines:
    """The slab's fields at some places across, as rows: shape (place, field, unknown)."""

    along: Array
    across: Array
    deflection: Array  # (place, unknown)


class Bay:
    def __init__(self, floor: Beam, refine: int = 1, axis: Axis | None = None) -> None:
        self.spacing, count = spacing_of(floor), len(continuous(floor))
        if continuous(floor)[-1] >= count:
            name = floor.parts[continuous(floor)[-1]].name
            raise NotApplicableError(
                f'"{name}" is as wide as the spacing, but lies under a narrower part. Make it a '
                "little narrower, if it need not span across"
            )
        self.beam = plain_beam(bare_beam(floor), [])
        names = [part.name for part in floor.parts[:count]]
        bonded = [item.name for item in floor.reinforcement if item.part in names]
        self.slab = plain_beam(replace(self.beam, fire=None), [], [*names, *bonded])
        self.under = layout_of(self.beam).parts[count:]
        self.joist: Joist | None = joist_of(self.beam, self.under) if self.under else None
        self.seat = self.joist.seat if self.joist else self.spacing
        self.axis = axis or mesh.across(self.spacing, self.seat, refine)
        self.motions, self.slab_motions = map(_motions, (self.beam, self.slab))
        self.line_count = 2 * self.slab_motions.count - len(self.slab_motions.joint_fields) + 1
        self.first_own = self.axis.count * self.line_count
        # Besides those of a beam, a joist has its deflection and its turn about the vertical.
        own = self.motions.count - self.slab_motions.count + 2 * bool(self.joist)
        self.count = self.first_own + own

    @property
    def planes(self) -> list[Ply]:
        return layout_of(self.slab).planes

    @property
    def vertical(self) -> slice:
        """The unknowns of the slab's deflection."""
        return np.s_[self.line_count - 1 : self.first_own : self.line_count]

    def edge(self, side: int) -> Indices:
        """The unknowns of the line at its lowest y (0), or at its highest (1)."""
        return np.arange(self.line_count) + side * (self.first_own - self.line_count)

    def lines(self, values: Array) -> Lines:
        """From the values of the shape functions across, or of their slopes: (place, function)."""
        rows = np.zeros((len(values), self.line_count, self.count))
        rows[..., : self.first_own] = np.kron(values[:, None], np.eye(self.line_count))
        count = self.slab_motions.count
        across = np.zeros_like(rows[:, :count])
        across[:, : self.line_count - 1 - count] = rows[:, count:-1]
        return Lines(rows[:, :count], across, rows[:, -1])

    def mean(self, width: float, derivative: int = 0) -> Lines:
        """Over a width around the joist."""
        return self.lines(self.axis.mean(-width / 2, width / 2, derivative)[None])

    @cached_property
    def slab_fields(self) -> Array:
        """As the joist meets them: the slab moves along with what lies right above it."""
        rows = self.mean(self.spacing).along[0]
        rows[AXIAL] = self.mean(self.seat).along[0, AXIAL]
        return rows

    @cached_property
    def lag(self) -> Array:
        """How much more the whole width of the slab moves along than that."""
        return self.mean(self.spacing).along[0, AXIAL] - self.slab_fields[AXIAL]

    @cached_property
    def fields(self) -> Array:
        """The rows of the fields of one whole beam."""
        motions = self.motions
        own = [motions.rotation(ply) for part in self.under for ply in part.planes]
        below = (f for j, f in motions.joint_fields.items() if j >= len(self.slab.connections))
        known = np.concatenate([self.to_slab(motions), *own, *(motions.unit[f] for f in below)])
        moved = np.eye(self.count)[self.first_own :][: len(known) - len(self.slab_fields)]
        return np.linalg.solve(known, np.concatenate([self.slab_fields, moved]))

    @cached_property
    def deflection(self) -> Array:
        """The row of the beam's."""
        return np.eye(self.count)[-2] if self.joist else self.mean(self.spacing).deflection[0]

    @cached_property
    def swing(self) -> Array:
        """The row of the joist's turn about the vertical."""
        return np.eye(self.count)[-1]

    def sideways(self, depth: float) -> tuple[Array, Array]:
        """The rows of the joist's movement across at a depth below the slab, and of its twist."""
        twist = self.mean(self.seat, 1).deflection[0]
        return self.mean(self.seat).across[0, AXIAL] - depth * twist, twist

    def to_slab(self, motions: Kinematics) -> Array:
        """From the fields of a whole beam to those of its slab's parts alone."""

        def planes(own: Kinematics) -> Array:
            each = (own.fibre(ply, z) for ply in self.planes for z in (0.0, 1.0))
            return np.concatenate(list(each))

        found = np.linalg.lstsq(planes(self.slab_motions), planes(motions), rcond=None)[0]
        return np.asarray(found.round(9))

    def spread(self, line: Array) -> Array:
        """The unknowns that give each line of the slab these values."""
        return np.append(np.outer(self.axis.one, line), np.zeros(self.count - self.first_own))

    @cached_property
    def sinking(self) -> Array:
        """The unknowns with which all of it moves down by 1."""
        slab = self.spread(np.eye(self.line_count)[-1])
        return slab + self.deflection if self.joist else slab


def _motions(beam: Beam) -> Kinematics:
    """How soft a glue line is does not change how the beams share a load."""
    return kinematics(beam, layout_of(beam).planes, glue=False)
