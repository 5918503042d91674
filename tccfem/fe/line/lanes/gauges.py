"""Each judged curve as a constant and a motion, found by letting the plain recovery work on them."""

from collections.abc import Container
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from tccfem.beam.values import Array, row
from tccfem.fe.line.blocks import back, front
from tccfem.fe.line.kinematics import times
from tccfem.fe.line.model import Model
from tccfem.fe.line.recovery import Recovery
from tccfem.result import Curve, Grid
from tccfem.result.quantity import SIGNS, Quantity


class Gauge(NamedTuple):
    factors: Array  # (..., stretch, 1 + field)
    of_slopes: bool  # or of the fields themselves
    high: int  # the peak that its maximum counts for
    low: int  # and its minimum


def gauges_of(model: Model, discrete: Container[int]) -> tuple[list[Quantity], list[Gauge]]:
    """The peaks, and the curves that they are of. The first curve is the rotation.

    The peak that is named for a connection's force is only its slip, if it has a curve at all.
    """
    beam, motions = model.beam, model.motions
    grid = Grid(row(0.0, beam.length) + np.zeros((*beam.batch, 1)))
    probe = _Probe(grid if model.layout.prismatic else model.grid)
    names = [Quantity("deflection")]
    gauges = [Gauge(probe.factors(model.structure.shear.rotation), False, 0, 0)]
    for index, field in motions.joint_fields.items():
        kind, scale = "connector_force", 1.0
        if beam.connectors[index] is None:
            kind, scale = "shear_flow", beam.smeared_stiffness(index)
        if index not in discrete:
            slip = probe.factors(times(scale, motions.unit[field]))
            gauges.append(Gauge(slip, False, len(names), len(names)))
        names.append(Quantity(kind, index + 1))
    for name, curves in _Probing(model, probe).stresses().items():
        peaks = len(names), len(names) + 1
        gauges += [Gauge(back(curve.coefficients, 1), True, *peaks) for curve in curves]
        names += [Quantity(kind, name) for kind in SIGNS]
    return names, gauges


@dataclass(frozen=True)
class _Probe:
    """Stands for a solution. Its curves' terms are a constant, and the factor on each field."""

    grid: Grid

    def factors(self, motion: Array) -> Array:
        return row(np.zeros((*self.grid.size.shape, 1)), motion)

    def slopes(self, motion: Array) -> Curve:
        return Curve(self.grid, np.ascontiguousarray(front(self.factors(motion), 1)))

    values = slopes


class _Probing(Recovery):
    def __init__(self, model: Model, probe: Any) -> None:
        self.solution, self.model, self.grid = probe, model, probe.grid

    def stresses(self) -> dict[str, list[Curve]]:
        layout = self.model.layout
        parts = {ply.name: self.part(ply, [], {}) for ply in layout.parts}
        found = {name: part.judged_stresses for name, part in parts.items()}
        for ply in layout.reinforcement:
            item = replace(self.reinforcement(ply), host=parts[layout.parts[ply.part].name])
            found[ply.name] = item.judged_stresses
        return found
