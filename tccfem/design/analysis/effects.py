"""One model's stresses, forces and deflections under each load case, at fixed stations."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import pairwise

import numpy as np

from tccfem.beam import Beam, StrainLoad
from tccfem.beam.loads import Condition, Load, Prestress, PropForce, scaled
from tccfem.beam.losses import Loss
from tccfem.beam.values import SAME_POINT, Along, Array, column, row
from tccfem.design.analysis.smoothing import over_a_spacing, smooth_free_ends
from tccfem.design.loading.cases import LoadCase, PropForces
from tccfem.design.loading.patterns import span_borders
from tccfem.layout.bond import end_zones, inner_ends
from tccfem.layout.disturbed import concentrated_forces, free_end_zones
from tccfem.layout.layout import layout_of
from tccfem.layout.props import Propping
from tccfem.layout.stages import plain_beam
from tccfem.methods import METHODS, deflection_by, run
from tccfem.result import Grid, Result
from tccfem.result.samples import Samples, sample

DIVISIONS = 96  # of each span; a smooth peak is missed by about 0.01%
CELLS = 48  # in the longest span, at most
_SIZE_AT_ONCE = 8_000  # beams times their connectors and loads, which bounds the memory


@dataclass(frozen=True, eq=False)
class Solver:
    """Solves one beam by one model, for any loads."""

    beam: Beam
    model: str
    refine: int = 1
    degree: int | None = None  # of the elements, where a quicker answer is enough

    @property
    def by_elements(self) -> bool:
        return METHODS[self.model].by_elements

    @property
    def discrete(self) -> bool:
        """Whether each connector acts at its own point, with the peaks that this brings."""
        return METHODS[self.model].forces == "discrete"

    @cached_property
    def x(self) -> Along:
        """Evenly along each span, and on both sides of every place where a result can jump."""
        beam, jumps = self.beam, [layout_of(self.beam).key_points]
        for laid_out in filter(None, beam.connectors):
            jumps += [laid_out.x] if self.discrete else [laid_out.steps, laid_out.bare_ends]
        jumps += [self.cells] if self.by_elements else []
        step, sharp = 2 * SAME_POINT * beam.length, np.concatenate(jumps)
        count = DIVISIONS * self.refine + 1
        marks: list[Array] = [np.linspace(*span, count) for span in pairwise(span_borders(beam))]
        forces = np.sort(concentrated_forces(beam))
        marks += [forces - beam.depth, forces + beam.depth, (forces[1:] + forces[:-1]) / 2]
        marks += [np.linspace(*zone, 13) for zone in free_end_zones(beam)]
        marks += [np.array([cut.corner - step, cut.corner + step]) for cut in beam.cuts]
        marks += [np.array([(own.start + own.end) / 2]) for own in beam.damage]
        for placed in beam.placements:
            marks += [np.array(inner_ends(beam, placed)), np.ravel(end_zones(placed)) + step]
            marks += [np.ravel(end_zones(placed)) - step]
        x = np.concatenate([sharp - step, sharp + step, *marks])
        # On a jump itself a value would be that of the right side, which a mirror would change.
        after = np.minimum(np.searchsorted(sharp := np.sort(sharp), x - step / 2), len(sharp) - 1)
        return np.unique(x[(abs(sharp[after] - x) > step / 2) & (x > 0) & (x < beam.length)])

    @cached_property
    def cells(self) -> Array:
        """The borders of the lengths over which a crack has one depth; none without concrete.

        They are about as long as cracks are apart, and do not depend on the mesh.
        """
        beam = self.beam
        depths = [part.shape.height for part in beam.parts if part.material.kind == "concrete"]
        if not depths:
            return np.empty(0)
        size = max(min(depths), np.diff(span_borders(beam)).max() / CELLS)
        apart = [own.x for own in beam.connectors if own and own.spacing_max >= size / 2]
        grid = Grid.through(row(layout_of(beam).key_points, *apart), beam.length)
        counts = np.maximum(np.round(grid.size / size + 1e-6), 1).astype(int)
        inner = zip(grid.x, grid.x[1:], counts, strict=False)
        return np.concatenate([*(np.linspace(*own, endpoint=False) for own in inner), grid.x[-1:]])

    @cached_property
    def prop_forces(self) -> PropForces:
        if not self.beam.props:
            return lambda *_: np.empty(0)
        options = {"refine": self.refine} if self.by_elements else {}
        return cache(Propping(self.beam, deflection_by(self.beam, self.model, **options)).forces)

    def solve(self, cases: Sequence[LoadCase], losses: Sequence[Loss] = ()) -> Samples:
        """Each array has a row for each case. A member that is not there yet feels nothing."""
        found: Samples = {}
        for members in dict.fromkeys([(), *(case.members for case in cases)]):
            rows = [n for n, case in enumerate(cases) if case.members == members]
            # The whole beam is solved even without a load of its own, so that no key is missing.
            for some in self.batches(rows) if rows else [[]]:
                own = [cases[row] for row in some] or cases[:1]
                shapes = list(dict.fromkeys(case.loads for case in own))
                factors = np.array([[case.loads == shape for shape in shapes] for case in own])
                conditions = [case.condition for case in own]
                result = self.run(shapes, factors * bool(some), conditions, members, losses)
                for key, values in self.sample(result).items():
                    if key not in found:
                        found[key] = np.zeros_like(values, shape=(len(cases), values.shape[-1]))
                    found[key][some] = values
        if self.beam.props:
            found["prop", ""] = np.array([_on_props(self.beam, case.loads[0]) for case in cases])
        for key in found.keys() - {("deflection", "")}:
            found[key][[case.datum for case in cases]] = 0
        strained = [any(isinstance(load, StrainLoad) for load in case.loads) for case in cases]
        if any(strained):
            smooth_free_ends(found, self.beam, self.x, np.flatnonzero(strained), self.discrete)
        if released := [n for n, case in enumerate(cases) if isinstance(case.loads[0], Prestress)]:
            smooth_free_ends(found, self.beam, self.x, np.array(released), elements=False)
        return found

    def batches(self, rows: Sequence[int]) -> Iterator[list[int]]:
        size = (len(self.x) + DIVISIONS) * (1 + len(self.beam.clamped) / 8) / 3
        count = max(int(_SIZE_AT_ONCE / size), 3)  # fewer, and setting up would take most time
        for start in range(0, len(rows), count):
            yield list(rows[start : start + count])

    def run(
        self,
        shapes: Sequence[tuple[Load, ...]],
        factors: Array,
        conditions: Sequence[Condition],
        members: tuple[str, ...],
        losses: Sequence[Loss],
    ) -> Result:
        """A batch with a beam for each condition, under its row of `factors` on the `shapes`."""
        loads = [
            scaled(load, column(own))
            for shape, own in zip(shapes, factors.T, strict=True)
            for load in shape
        ]
        beam = replace(self.beam, loads=(), props=(), losses=tuple(losses)) if losses else self.beam
        batch = plain_beam(beam, loads, members, _side_by_side(conditions))
        if self.by_elements:
            return run(batch, self.model, refine=self.refine, degree=self.degree)
        return run(batch, METHODS[self.model].or_stand_in(batch).name)

    def sample(self, result: Result) -> Samples:
        found = sample(result, self.x, forces=METHODS[self.model].forces)
        for index, part in enumerate(self.beam.parts):
            if part.material.kind == "concrete" and (own := result.parts.get(part.name)):
                found["shear_force", part.name] = (
                    over_a_spacing(own.shear_force, self.beam, index, self.x)
                    if self.discrete
                    else own.shear_force(self.x)
                )
        return found


def _on_props(beam: Beam, load: Load) -> Array:
    """The upward force of each prop that a load stands for."""
    places = np.arange(len(beam.props))
    return -load.value * (places == load.prop) if isinstance(load, PropForce) else 0.0 * places


def _side_by_side(conditions: Sequence[Condition]) -> Condition:
    return Condition(
        "",
        column([own.ultimate for own in conditions]),
        tuple(map(column, zip(*(own.creep for own in conditions), strict=True))),
        tuple(map(column, zip(*(own.connection_creep for own in conditions), strict=True))),
    )
