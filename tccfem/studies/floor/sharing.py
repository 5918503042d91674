"""What each beam of a floor really carries, as loads that one beam can be checked under.

The floor's model gives each beam's bending moment at some nodes along the span. Their differences
are the forces that it takes there. A few short loads then stand for what the slab has passed on.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from tccfem.beam import Beam, PointLoad, UniformLoad
from tccfem.beam.floor import fills
from tccfem.beam.loads import Condition, Load, SpreadLoad, patch_of
from tccfem.beam.values import SAME_POINT, Array
from tccfem.design.loading.patterns import span_borders
from tccfem.design.loading.rules import PASSED
from tccfem.fe.floor.solver import FloorSolver
from tccfem.layout.floor import spacing_of
from tccfem.layout.stages import carried, plain_beam
from tccfem.studies.floor.alone import is_local

CELLS = 12  # in the longest span
_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)
Loads = tuple[Load, ...]
Members = tuple[str, ...]


class Sharing:
    """`across` gives what cracks along the beams leave of the slab's stiffness, in a condition."""

    def __init__(
        self, floor: Beam, refine: int, across: Callable[[Condition], float] = lambda _: 1.0
    ) -> None:
        self.floor, self.refine, self.across = floor, refine, across
        self.nodes = _nodes(floor, CELLS * refine)
        self.held = abs(self.nodes[:, None] - floor.support_x).argmin(axis=0)
        self._solvers: dict[object, FloorSolver] = {}
        self._taken: dict[tuple[FloorSolver, Loads], tuple[Array, Array]] = {}

    def cracked(self, across: Callable[[Condition], float]) -> "Sharing":
        """It keeps what has been solved, for the conditions in which the slab stays whole."""
        other = Sharing(self.floor, self.refine, across)
        other._solvers, other._taken = self._solvers, self._taken
        return other

    def spans_across(self, members: Members) -> bool:
        """Whether these members are a floor yet, and not beams that stand alone."""
        top = next(part for part in self.floor.parts if not members or part.name in members)
        return bool(fills(top, spacing_of(self.floor)))

    def solver(self, members: Members, condition: Condition) -> FloorSolver:
        across = self.across(condition)
        softer = condition.ultimate * any(own.ultimate_share != 1 for own in self.floor.connections)
        key = members, softer, condition.creep, condition.connection_creep, across
        if key not in self._solvers:
            local = list(filter(is_local, self.floor.loads))  # which the mesh is to follow
            plain = plain_beam(self.floor, local, members, condition)
            self._solvers[key] = FloorSolver(plain, refine=self.refine, across=across)
        return self._solvers[key]

    def taken(self, cases: Sequence[Loads], members: Members, condition: Condition) -> Array:
        """The force on each beam at each node, under loads on the floor: (case, beam, node)."""
        return np.array([forces for forces, _ in self._solved(cases, members, condition)])

    def reactions(self, cases: Sequence[Loads], members: Members, condition: Condition) -> Array:
        """Shape (case, beam, support)."""
        return np.array([reactions for _, reactions in self._solved(cases, members, condition)])

    def _solved(
        self, cases: Sequence[Loads], members: Members, condition: Condition
    ) -> list[tuple[Array, Array]]:
        solver = self.solver(members, condition)
        if new := [own for own in dict.fromkeys(cases) if (solver, own) not in self._taken]:
            hair = 2 * SAME_POINT * self.floor.length  # a clamp puts a step into the moment
            x = np.column_stack([self.nodes[:-1] + hair, self.nodes[1:] - hair]).ravel()
            moments, reactions = solver.carried(plain_cases(new), x)
            shears = (moments[..., 1::2] - moments[..., ::2]) / np.diff(self.nodes)
            forces = -np.diff(shears, prepend=0, append=0)
            forces[..., self.held] += reactions
            for own, taken, borne in zip(new, forces, reactions, strict=True):
                self._taken[solver, own] = taken, borne
        return [self._taken[solver, own] for own in cases]

    def amounts(self, taken: Array, direct: Sequence[Load]) -> Array:
        """Of each of the `units`, so that they and the `direct` loads are what a beam has `taken`."""
        return np.asarray(self._per_force @ (taken - self._at_nodes(direct)))

    @cached_property
    def units(self) -> list[Loads]:
        """A load of 1 N around each node. At a support it goes straight in."""
        borders = [0.0, *((self.nodes[1:] + self.nodes[:-1]) / 2).tolist(), self.floor.length]
        return [
            (PointLoad(name=PASSED, value=1.0, at=float(self.nodes[node])),)
            if node in self.held
            else (UniformLoad(name=PASSED, value=1 / (end - start), start=start, end=end),)
            for node, (start, end) in enumerate(pairwise(borders))
        ]

    @cached_property
    def _per_force(self) -> Array:
        return np.linalg.inv(np.transpose([self._at_nodes(own) for own in self.units]))

    def _at_nodes(self, loads: Sequence[Load]) -> Array:
        """Each force goes to the two nodes beside it, by the lever rule."""
        nodes, numbers, found = self.nodes, np.arange(len(self.nodes)), np.zeros(len(self.nodes))
        for load in (load for load in loads if isinstance(load, SpreadLoad | PointLoad)):
            start, end, force, rise = patch_of(load, self.floor.length)
            x, forces = np.array([start]), np.array([force])
            if end > start:
                cuts = np.clip(nodes, start, end)[:, None]
                x = cuts[:-1] + np.diff(cuts, axis=0) * _GAUSS
                per_length = (force + rise * (x - (start + end) / 2)) / (end - start)
                x, forces = x.ravel(), np.ravel(per_length * np.diff(cuts, axis=0) / 2)
            found += (
                np.maximum(1 - abs(np.interp(x, nodes, numbers) - numbers[:, None]), 0) @ forces
            )
        return found


def plain_cases(cases: Sequence[Loads]) -> list[list[Load]]:
    return [[replace(carried(load, None), name=None) for load in own] for own in cases]


def _nodes(floor: Beam, cells: int) -> Array:
    """At the supports and under the point loads, and evenly between those."""
    borders = span_borders(floor)
    size, fixed = float(np.diff(borders).max()) / cells, list(borders)
    for at in sorted(load.at for load in floor.loads if isinstance(load, PointLoad)):
        fixed += [at] * (min(abs(at - other) for other in fixed) > size / 4)
    even = (
        np.linspace(left, right, max(round((right - left) / size), 1), endpoint=False)
        for left, right in pairwise(sorted(fixed))
    )
    return np.concatenate([*even, [floor.length]])
