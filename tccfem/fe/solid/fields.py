"""Stresses and displacements within a solid beam, summed over the stages that it is built in.

Each stage has a mesh of its own, and may lack members. Points are chosen in the section of the
whole beam, and are looked up in the others.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Array, Indices, Mask
from tccfem.fe.solid import nodal, shapes
from tccfem.fe.solid.section import Member, Samples, Section, X, Z
from tccfem.fe.solid.solver import Solution
from tccfem.result import Grid, PartResult
from tccfem.result.superposition import sag


@dataclass(frozen=True)
class Probe:
    """Points of one member, and the cell of the section that each is seen from."""

    member: Member
    samples: Samples
    cells: Indices


@dataclass(frozen=True, eq=False)
class Stage:
    solution: Solution
    parts: list[PartResult]  # those that it has


@dataclass(frozen=True, eq=False)
class Fields:
    """The last stage has every member, and `grid` has the breaks of all of them."""

    beam: Beam
    grid: Grid
    stages: Sequence[Stage]

    @property
    def section(self) -> Section:
        return self.stages[-1].solution.model.section

    @cached_property
    def planes(self) -> Array:
        return shapes.with_middles(self.grid.x)

    def presence(self, member: Member) -> Mask:
        """Whether each cell belongs to the member, in each piece of the grid."""
        model = self.stages[-1].solution.model
        return nodal.presence(model, member)[model.grid.piece_at(self.grid.middle, "right")]

    def at_nodes(self, member: Member) -> Probe:
        """Every node of each cell that the member has anywhere."""
        section, used = self.section, np.flatnonzero(self.presence(member).any(axis=0))
        samples = nodal.node_samples(section, section.cells[used])
        return Probe(member, samples, np.repeat(used, section.cells.shape[1]))

    def at(self, member: Member, points: Array) -> Probe:
        own = nodal.cells_of(self.section, member.areas)
        return Probe(member, *nodal.samples_at(self.section, own, points))

    def stresses(self, probe: Probe) -> Array:
        """Shape (plane, point, stress). They are zero where the member is not there."""
        total = np.zeros((len(self.planes), len(probe.cells), 6))
        for stage in self.stages:
            model = stage.solution.model
            if (member := model.section.named(probe.member)) is not None:
                own = self._found_in(stage, member, probe)
                within = nodal.presence(model, member)[:, own.cells]
                values = nodal.stresses(stage.solution, member, own.samples, within)
                total += self._on_planes(values, model.grid)
        return total * self.there(probe)[..., None]

    def there(self, probe: Probe) -> Mask:
        """Whether the member has each point, on each plane."""
        within = self.presence(probe.member)[:, probe.cells]
        found = np.zeros((len(self.planes), len(probe.cells)), bool)
        for offset in range(3):
            found[offset:][: 2 * len(within) : 2] |= within
        return found

    def displacements(self, probe: Probe) -> Array:
        """Shape (plane, point, axis), from the straight beam. They include its sag."""
        moves = reduce(np.add, (self._displacements_in(stage, probe) for stage in self.stages))
        shape, z = sag(self.beam, self.grid), self._points(probe)[:, 1]
        moves[..., X] += np.outer(shape.derivative()(self.planes), z)
        moves[..., Z] -= shape(self.planes)[:, None]
        return moves

    def _displacements_in(self, stage: Stage, probe: Probe) -> Array:
        """What is added later takes the shape that the beam has by then."""
        from scipy.spatial import KDTree

        solution, section = stage.solution, stage.solution.model.section
        if (member := section.named(probe.member)) is not None:
            samples = self._found_in(stage, member, probe).samples
            return self._on_planes(nodal.displacements(solution, samples), solution.model.grid)
        points = self._points(probe) - [0, self._lift(stage)]
        nearest = KDTree(section.points).query(points)[1]
        at_nodes = Samples(nearest[:, None], np.ones((len(points), 1)), np.empty(0))
        moves = self._on_planes(nodal.displacements(solution, at_nodes), solution.model.grid)
        rise = points[:, 1] - section.points[nearest, 1]
        turn = stage.parts[0 if rise.mean() > 0 else -1].rotation(self.planes)
        moves[..., X] += np.outer(turn, rise)
        return moves

    def _found_in(self, stage: Stage, member: Member, probe: Probe) -> Probe:
        section, whole = stage.solution.model.section, self.section
        if np.array_equal(section.points, whole.points) and np.array_equal(
            section.cells, whole.cells
        ):
            return replace(probe, member=member)
        # A point on the edge of a slot must not be taken for one inside it.
        there = nodal.presence(stage.solution.model, member)
        everywhere = np.asarray(self.presence(probe.member)[:, probe.cells].all(axis=0))
        allowed = np.where(everywhere[:, None], there.all(axis=0), there.any(axis=0))
        points = self._points(probe) - [0, self._lift(stage)]
        return Probe(member, *nodal.samples_at(section, allowed, points))

    def _points(self, probe: Probe) -> Array:
        return probe.samples.of(self.section.points.T).T

    def _lift(self, stage: Stage) -> float:
        """How far a stage's lowest part is above that of the whole beam."""
        lowest = stage.solution.model.beam.parts[-1]
        return float(self.beam.undersides[self.beam.part_index(lowest.name)])

    def _on_planes(self, values: Array, grid: Grid) -> Array:
        """From the planes of a stage's elements, by their shape functions."""
        if np.array_equal(grid.x, self.grid.x):
            return values
        (element,), local = grid.locate(self.planes)
        weights = shapes.line(local)[0]
        terms = (weights[:, n, None, None] * values[2 * element + n] for n in range(3))
        return reduce(np.add, terms)
