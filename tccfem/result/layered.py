"""The result of a layered part, made from those of its layers."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np

from tccfem.beam.values import Truth, Varying
from tccfem.layout.layout import layout_of
from tccfem.result.curve import Curve
from tccfem.result.members import PartResult, mean_flow_factors


@dataclass(frozen=True, eq=False, repr=False)
class LayeredPart(PartResult):
    """Its `moment` is about the centroid of its lengthwise layers, and its `rotation` their mean."""

    _layers: Sequence[PartResult] = field(kw_only=True)

    @property
    def planes(self) -> Sequence[PartResult]:
        return self._layers

    @property
    def judged_stresses(self) -> list[Curve]:
        lengthwise = (own for own in self._layers if not own.ply.across)
        return [stress for own in lengthwise for stress in own.judged_stresses]

    def stress(self, z: Varying) -> Curve:
        """Where two layers meet, it is that of the upper one."""
        found = self.moment.grid.constant(0.0)
        open_above: Truth = True
        for own in self._layers:
            reached = np.greater_equal(z, own.ply.faces[0]) | (own is self._layers[-1])
            if np.any(within := reached & open_above):
                found += own.stress(z) * within
            open_above = ~reached
        return found

    @cached_property
    def rolling_shears(self) -> list[Curve]:
        grid, found = self.moment.grid, []
        for layer in (layer for layer in self.ply.layers if layer.across):
            factors = mean_flow_factors(self.ply, layer, grid.middle)
            terms = zip(self._flow_terms, factors, strict=True)
            found.append(sum((c * f for c, f in terms if np.any(f)), grid.constant(0.0)))
        return found

    def at(self, x: float) -> dict[str, float]:
        largest = max((abs(curve(x)) for curve in self.rolling_shears), default=0.0)
        return super().at(x) | {"rolling_shear": largest}


def part_of(
    planes: Sequence[PartResult], kind: type[LayeredPart] = LayeredPart, **more: Any
) -> PartResult:
    """A part's result from those of its ply's `planes`."""
    top = planes[0]
    if top.layer is None:
        return top
    grid, beam, index = top.moment.grid, top._beam, top._index
    zero, later = grid.constant(0.0), partial(Curve.later, grid)
    centroid = layout_of(beam).parts[index].section(grid.middle).z
    along = [own for own in planes if not own.ply.across]

    def total(force: str) -> Curve:
        return sum((getattr(own, force) for own in planes), zero)

    def about_centroid(force: str, moment: str) -> Curve:
        levered = (getattr(own, force) * (centroid - own.net_section.z) for own in planes)
        return sum(levered, total(moment))

    return kind(
        beam,
        index,
        later(total, "axial_force"),
        later(about_centroid, "axial_force", "moment"),
        later(lambda: sum((own.rotation for own in along), zero) / len(along)),
        later(total, "axial_rate"),
        later(about_centroid, "axial_rate", "moment_rate"),
        top._connections,
        top._reinforcement,
        _layers=planes,
        **more,
    )
