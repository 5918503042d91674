"""A floor's result: that of each beam, and the slab's deflection and moments over the plan."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tccfem.beam.values import Array
from tccfem.fe.solid import nodal, shapes
from tccfem.fe.solid.bays import FloorModel, mid_height, solve_floor
from tccfem.fe.solid.elasticity import moduli
from tccfem.fe.solid.model import Model
from tccfem.fe.solid.prism import GAUSS
from tccfem.fe.solid.recovery import recover
from tccfem.fe.solid.regions import slab_lines
from tccfem.fe.solid.section import XX, YY, Z
from tccfem.fe.solid.solver import Solution
from tccfem.fe.solid.tiling import WHOLE, Tiling, unknowns_of
from tccfem.layout.floor import centres
from tccfem.result import Result
from tccfem.result.floor import FloorResult


def floor_result(model: FloorModel) -> FloorResult:
    solutions, edge_reactions = solve_floor(model)
    beams: list[Result] = [recover(solution) for solution in solutions]
    bay = model.bays[0]
    return FloorResult.of(
        "fe3d",
        model.beam,
        beams,
        surface=Surface(bay, [solution.moves for solution in solutions]),
        slab_moment=SlabMoment(solutions),
        edge_reactions=edge_reactions,
        unknowns=Tiling(bay.section, WHOLE).spread.shape[1] * (2 * len(bay.grid.size) + 1),
    )


class Surface:
    """The deflection at the middle of the top part's thickness."""

    def __init__(self, bay: Model, moves: Iterable[Array]) -> None:
        """`moves` are those of each bay."""
        self._section, self._grid, upward = bay.section, bay.grid, unknowns_of(bay.section)[:, Z]
        self._drops = [-nodal.on_planes(own[..., upward]) for own in moves]

    def __call__(self, x: Array, y: Array) -> Array:
        section, middles = self._section, centres(self._section.beam)
        x, y = np.asarray(x, float), np.asarray(y, float)
        bays = abs(y[:, None] - middles).argmin(axis=1)
        points = np.c_[y - middles[bays], np.full(len(y), mid_height(section.beam))]
        slab = nodal.cells_of(section, section.members[0].areas)
        samples = nodal.samples_at(section, slab, points)[0]
        on_planes = np.zeros((len(self._drops[0]), len(y)))
        for bay in np.unique(bays):
            on_planes[:, bays == bay] = samples[bays == bay].of(self._drops[bay])
        (element,), local = self._grid.locate(x)
        around = on_planes[2 * element[:, None] + np.arange(3)]
        return np.asarray(np.einsum("xp,xpy->xy", shapes.line(local)[0], around))


@dataclass(frozen=True, eq=False)
class SlabMoment:
    """Across the beams, about the middle of the top part's thickness.

    It is the slope of a spline through the running sum of the mesh's columns' moments.
    """

    solutions: Sequence[Solution]

    def __call__(self, x: Array, y: Array) -> Array:
        from scipy.interpolate import CubicSpline, make_interp_spline

        model = self.solutions[0].model
        places = (model.grid.middle[:, None] + model.grid.size[:, None] / 2 * GAUSS).ravel()
        columns = make_interp_spline(places, self._columns, k=1)(x)
        lines = (centres(model.section.beam)[:, None] + self._lines[1:]).ravel()
        running = np.cumsum(np.pad(columns, ((0, 0), (1, 0))), axis=1)
        # An edge turns freely, so it has no moment.
        level = (1, np.zeros(len(running)))
        spline = CubicSpline(np.append(-lines[-1], lines), running, 1, (level, level))
        return np.asarray(spline(y, 1))

    @cached_property
    def _lines(self) -> Array:
        model = self.solutions[0].model
        return slab_lines(model.section.beam, model.refine)

    @cached_property
    def _columns(self) -> Array:
        """Shape (Gauss point along the span, column of the floor)."""
        model = self.solutions[0].model
        section = model.section
        y, z = section.gauss.of(section.points.T)
        levers = (
            (mid_height(model.beam) - z)
            * (y > self._lines[:-1, None])
            * (y < self._lines[1:, None])
        )
        found = np.zeros((len(model.grid.size), 2, len(self.solutions), len(levers)))
        for state, present in enumerate(model.states):
            rows, free = np.zeros((len(y), 6)), np.zeros(len(y))
            for body in (body for body in section.bodies if body.host(model.beam) == 0):
                own = section.areas(body, present)[:, None] * moduli(body.material, 3)[YY]
                rows, free = rows + own, free + own[:, XX] * section.free_strain(body)
            there = model.prism.state == state
            for column, lever in enumerate(levers):
                measure = model.elasticity.measure(lever[:, None] * rows, -float(lever @ free))
                for bay, solution in enumerate(self.solutions):
                    found[there, :, bay, column] = solution.measured(measure)[there]
        return found.reshape(2 * len(found), -1)
