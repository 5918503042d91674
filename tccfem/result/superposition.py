"""The sum of the results of a beam's stages."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import pairwise
from operator import add

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Along, Varying, entries, for_batch, row
from tccfem.layout.layout import layout_of
from tccfem.layout.section import Ply
from tccfem.result.curve import Curve, Grid, Peak
from tccfem.result.joints import ConnectionResult, largest_force
from tccfem.result.layered import LayeredPart, part_of
from tccfem.result.members import PartResult, ReinforcementResult
from tccfem.result.result import Result


@dataclass(frozen=True, eq=False, repr=False)
class _StagedPart(PartResult):
    _stages: Sequence[PartResult]

    @cached_property
    def shear_force(self) -> Curve:
        """Its reinforcement has another share of it in each stage, or none."""
        return curve_sum([part.shear_force for part in self._stages], self.moment.grid)


@dataclass(frozen=True, eq=False, repr=False)
class _StagedLayers(_StagedPart, LayeredPart):
    pass


def superpose(beam: Beam, stages: dict[str, Result], *, forces: str) -> Result:
    """The last stage has every member. `forces` is as in `connector_spacing`."""
    results = list(stages.values())
    whole, layout = results[-1], layout_of(beam)
    grid = Grid.through(
        row(layout.key_points, *(r.deflection.grid.x for r in results)), beam.length
    )
    connections = [
        _connection(beam, joint, results, grid, forces) for joint in range(len(beam.connections))
    ]
    reinforcement = {}
    for placed in beam.placements:
        name = placed.item.name
        own = [result.reinforcement[name] for result in results if name in result.reinforcement]
        stress = curve_sum([r.stress for r in own], grid)
        flow = curve_sum([r.bond_flow for r in own], grid)
        gradient = curve_sum([r.gradient for r in own], grid)
        peels = [r.peel_stress for r in own if r.peel_stress is not None]
        peel = curve_sum(peels, grid) if peels else None
        reinforcement[name] = ReinforcementResult(
            placed, stress, gradient, flow, own[-1].slips, peel_stress=peel
        )
    parts: dict[str, PartResult] = {}
    for ply in layout.parts:
        staged = [result.parts[ply.name] for result in results if ply.name in result.parts]
        planes = []
        for plane, *each in zip(ply.planes, *(stage.planes for stage in staged), strict=True):
            terms = zip(*(_part_curves(plane, stage, grid) for stage in each), strict=True)
            force, moment, turn, force_rate, moment_rate = (curve_sum(own, grid) for own in terms)
            known = force, moment, turn, force_rate, moment_rate, connections, reinforcement
            planes.append(_StagedPart(beam, ply.part, *known, each, layer=plane.layer))
        parts[ply.name] = part_of(planes, _StagedLayers, _stages=staged)
    return Result(
        whole.model,
        beam,
        for_batch(reduce(add, (result.reactions for result in results)), beam.batch),
        curve_sum([result.deflection for result in results], grid) + sag(beam, grid),
        parts,
        connections,
        reinforcement,
        [{"stage": name} | stretch for name, r in stages.items() for stretch in r.working],
        list(dict.fromkeys(note for result in results for note in result.notes)),
        whole.unknowns,
        stages,
    )


def sag(beam: Beam, grid: Grid) -> Curve:
    """The shape that the beam has without any load: a parabola between each two supports."""
    shape, x, supports = grid.constant(0.0), grid.position, layout_of(beam).supports.x
    for left, right in pairwise(entries(supports)):
        within = (grid.middle > left) & (grid.middle < right)
        shape += (x - left) * (right - x) * (within * 4 * beam.sag / (right - left) ** 2)
    return shape


def connector_spacing(beam: Beam, joint: int, x: Along, forces: str) -> Varying:
    """The length of shear flow that a connector at x takes, where a model has smeared them.

    That is the "local" spacing in the hand methods, and the "effective" one in the other models.
    Where `forces` is "discrete", nothing is smeared.
    """
    connectors = beam.connectors[joint]
    assert connectors is not None
    return connectors.effective_spacing if forces == "effective" else connectors.local_spacing(x)


def on_grid(curve: Curve, grid: Grid) -> Curve:
    """The same curve on a grid that has all of its breaks."""
    if curve.grid.x.shape == grid.x.shape and np.array_equal(curve.grid.x, grid.x):
        return Curve(grid, curve.coefficients)
    old = curve.grid
    index = old.locate(grid.middle)[0]
    terms = curve.coefficients[:, *index]
    local = 2 * (grid.sample_points(len(terms) - 1) - old.middle[index]) / old.size[index]
    return grid.fit(np.polynomial.polynomial.polyval(local, terms, tensor=False))


def curve_sum(curves: Sequence[Curve], grid: Grid) -> Curve:
    return reduce(add, (on_grid(curve, grid) for curve in curves))


def _part_curves(ply: Ply, part: PartResult, grid: Grid) -> list[Curve]:
    """A stage's forces, as those that give its stresses in a section with every slot cut."""
    then, now = part.ply.section(grid.middle), ply.section(grid.middle)

    def moved(force: Curve, moment: Curve) -> tuple[Curve, Curve]:
        slope = on_grid(moment, grid) / then.inertia
        stress = on_grid(force, grid) / then.area + slope * (then.z - now.z)
        return stress * now.area, slope * now.inertia

    rates = moved(part.axial_rate, part.moment_rate)
    return [*moved(part.axial_force, part.moment), on_grid(part.rotation, grid), *rates]


def _connection(
    beam: Beam, joint: int, results: Sequence[Result], grid: Grid, forces: str
) -> ConnectionResult:
    upper, lower = beam.parts[joint].name, beam.parts[joint + 1].name
    joined = [(r, list(r.parts).index(upper)) for r in results if {upper, lower} <= set(r.parts)]
    own = [result.connections[index] for result, index in joined]
    slip = curve_sum([c.slip for c in own], grid)
    flow = curve_sum([c.shear_flow for c in own], grid)
    last, connectors = own[-1], beam.connectors[joint]
    total = for_batch(reduce(add, (c.forces for c in own)), beam.batch)
    if connectors is None:
        return ConnectionResult(slip, flow, last.positions, total, abs(slip.peak().value), None)
    if forces == "discrete":
        slips = [r.connections[i].forces / r.beam.connections[i].slip_modulus for r, i in joined]
        slip_max = largest_force(for_batch(reduce(add, slips), beam.batch), connectors.x).value
        peak = largest_force(total, connectors.x)
    else:
        slip_max = abs(slip.peak().value)
        value, x = (flow * connector_spacing(beam, joint, grid.middle, forces)).peak()
        peak = Peak(abs(value), x)
    return ConnectionResult(slip, flow, last.positions, total, slip_max, peak)
