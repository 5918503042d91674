"""What only a solid can tell, for a beam that is built in stages, has crept or sags."""

from dataclasses import dataclass, fields
from functools import cached_property

from tccfem.fe.solid.faces import outermost_corners
from tccfem.fe.solid.fields import Fields
from tccfem.fe.solid.result import SolidResult
from tccfem.result import Curve
from tccfem.result.superposition import StagedResult, on_grid


@dataclass(frozen=True, eq=False, repr=False)
class StagedSolidResult(SolidResult, StagedResult):
    """`solution` is that of the last stage, which has every member."""

    @cached_property
    def fields(self) -> Fields:
        stages = [stage for result in _solids(self) for stage in result.fields.stages]
        return Fields(self.beam, self.deflection.grid, stages)


def with_solid_fields(summed: StagedResult) -> StagedSolidResult:
    common = {field.name: getattr(summed, field.name) for field in fields(summed)}
    return StagedSolidResult(
        **common, solution=_solids(summed)[-1].solution, corner_stresses=_corner_stresses(summed)
    )


def _solids(summed: StagedResult) -> list[SolidResult]:
    return [result for result in summed.stages.values() if isinstance(result, SolidResult)]


def _corner_stresses(summed: StagedResult) -> dict[str, list[Curve]]:
    """They are wanted if the beam bends sideways in any stage."""
    results, grid, found = _solids(summed), summed.deflection.grid, {}
    if not any(result.corner_stresses for result in results):
        return {}
    for part in summed.beam.parts:
        heights = outermost_corners(part.shape)[:, 1]
        by_stage = [
            result.corner_stresses.get(part.name) or map(result.parts[part.name].stress, heights)
            for result in results
            if part.name in result.parts
        ]
        found[part.name] = [
            sum((on_grid(curve, grid) for curve in corner), grid.constant(0.0))
            for corner in zip(*by_stage, strict=True)
        ]
    return found
