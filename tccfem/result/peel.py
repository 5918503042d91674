"""The closed form for a glued strip's ends, under the forces that a model has found there."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tccfem.beam.reinforcement import Placement
from tccfem.beam.values import SAME_POINT, Array
from tccfem.layout.layout import layout_of
from tccfem.layout.peel import Base, end_stresses, glued_side, peeling_ends
from tccfem.result.curve import Peak, Side
from tccfem.result.members import PartResult, ReinforcementResult


@dataclass(frozen=True)
class StripEnd:
    """The glue's stresses at the places `x`, which run inward from the end."""

    x: Array
    shear: Array
    peel: Array

    @property
    def peel_peak(self) -> Peak:
        """The largest tension."""
        return Peak(float(self.peel.max()), float(self.x[self.peel.argmax()]))

    @property
    def shear_peak(self) -> Peak:
        return Peak(float(abs(self.shear).max()), float(self.x[abs(self.shear).argmax()]))


def worst_end(stages: Sequence[ReinforcementResult]) -> StripEnd | None:
    """The end that peels most, from a strip's result in each plain beam that has it.

    None if no end can lift off, or if its part or its bond is not elastic.
    """
    hosts = [own.host for own in stages if own.host]
    if any(type(plane) is not PartResult for host in hosts for plane in host.planes):
        return None
    if any(own.softened and own.softened.maximum().value > 0 for own in stages):
        return None
    placed, found = stages[-1].placed, []
    for end in peeling_ends(hosts[-1]._beam, placed):
        s = np.linspace(0, min(12 * placed.envelope.height, (placed.end - placed.start) / 2), 241)
        inward = 1 if end == placed.start else -1
        each = (
            end_stresses(own.placed, _base(host, own.placed, end, inward), s)
            for own, host in zip(stages, hosts, strict=True)
        )
        found.append(StripEnd(end + inward * s, *np.sum(list(each), axis=0)))
    # Of two ends that are alike, the left one.
    return max(found, key=lambda own: float(f"{own.peel.max():.5g}"), default=None)


def _base(host: PartResult, placed: Placement, end: float, inward: int) -> Base:
    beam, side = host._beam, glued_side(placed)
    near = 2 * SAME_POINT * beam.length
    outside: Side = "left" if inward > 0 else "right"
    section, E = host.ply.section(end - inward * near), host.ply.material.elastic.E
    EA, EI = float(E * section.area), float(E * section.inertia)
    if near < end < beam.length - near:
        curves = host.axial_force, host.moment, host.axial_rate, host.moment_rate
        N, M, N_rate, M_rate = (curve(end, outside) for curve in curves)
    else:  # the beam's own free end
        N, M, N_rate, M_rate = 0.0, 0.0, 0.0, host.shear_force(end)
    free = host.ply.free_strain - layout_of(beam).plies[placed.item.name].free_strain
    lever = float(side * (section.z - placed.envelope.z) - placed.envelope.height / 2)
    rates = inward * N_rate / EA, inward * side * M_rate / EI
    return Base(EA, EI, lever, N / EA + free, side * M / EI, *rates)
