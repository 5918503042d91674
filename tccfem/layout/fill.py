"""The concrete that fills a sag, when a slab is cast level.

Its weight deepens the sag, which takes more concrete. So it is found by iteration.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from tccfem.beam.beam import Beam
from tccfem.beam.loads import GRAVITY, Load, SagFill, UniformLoad
from tccfem.beam.values import Along, Array, as_float, entries, for_batch, row
from tccfem.errors import SolveError
from tccfem.layout.layout import layout_of
from tccfem.layout.props import Deflect, Propping, lifts
from tccfem.layout.stages import by_stage, carriers, explicit_loads

STEPS = 8  # in each span; they give a parabola's moment to 0.5%
CONCRETE = 2500.0  # kg/m³, where none is given
SETTLED = 1e-6  # of the greatest depth
MAX_PASSES = 150  # enough where each pass adds nine tenths of the last
_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)
_SHORTEST = 1e-3  # of the length: an overhang that holds no concrete to speak of


def unit_weight(beam: Beam) -> float:
    """Of the slab, in N/mm³."""
    density = beam.parts[0].material.value("density")
    return (CONCRETE if density is None else density) * 1e-9 * GRAVITY


def cast_width(beam: Beam) -> float:
    return beam.parts[0].shape.width if beam.spacing is None else beam.spacing


def lacks_fill(beam: Beam) -> bool:
    """Whether it lists a fill whose size is still to be found."""
    return any(isinstance(load, SagFill) and load.steps is None for load in beam.loads)


def with_fill(beam: Beam, deflect: Deflect) -> Beam:
    """The beam with the steps of its `SagFill`, if it lists one."""
    if not lacks_fill(beam):
        return beam
    loads = [
        replace(load, steps=_steps(beam, carriers(beam, load), deflect))
        if isinstance(load, SagFill)
        else load
        for load in beam.loads
    ]
    return replace(beam, loads=loads)


def fill_notes(beam: Beam) -> Iterator[str]:
    for load in beam.loads:
        if isinstance(load, SagFill) and load.steps is not None:
            total = sum(step.value * ((step.end or 0.0) - step.start) for step in load.steps)
            mean = total / beam.length / cast_width(beam)
            yield (
                f"The concrete that fills the sag weighs {total / 1e3:.3g} kN: on average "
                f"{mean * 1e3:.2g} kN/m², or {mean / unit_weight(beam):.3g} mm. It adds no stiffness."
            )


def _steps(beam: Beam, members: tuple[str, ...], deflect: Deflect) -> list[UniformLoad]:
    starts, ends, real = _stretches(beam)
    x = row(*(starts + share * (ends - starts) for share in _GAUSS))
    propping, slab, dip = Propping(beam, deflect), beam.parts[0].name, _sag(beam, x)
    lasting: list[Load] = [load for load in explicit_loads(beam) if not load.temporary]
    for (stage, _), loads in by_stage(beam, [*lasting, *lifts(beam)]).items():
        if stage and slab not in stage:
            dip = dip + propping.deflection(loads, stage, x)

    def filling(depths: Array) -> list[UniformLoad]:
        weights = real * unit_weight(beam) * cast_width(beam) * sum(np.split(depths, 2, -1)) / 2
        columns = zip(*(entries(own) for own in (weights, starts, ends)), strict=True)
        numbers = ([as_float(v) if beam.batch else v.item() for v in own] for own in columns)
        return [UniformLoad(value=value, start=start, end=end) for value, start, end in numbers]

    depths = np.maximum(dip, 0)
    if not members:
        return filling(depths)
    settled = np.zeros((*beam.batch, 1), bool)
    for _ in range(MAX_PASSES):
        deeper = np.maximum(dip + propping.deflection(filling(depths), members, x), 0)
        before, depths = depths, np.where(settled, depths, deeper)  # as each beam would alone
        moved = abs(depths - before).max(axis=-1, keepdims=True)
        if np.all(settled := moved <= SETTLED * depths.max(axis=-1, keepdims=True)):
            return filling(depths)
        if np.any(depths > beam.length / 10):
            break
    raise SolveError(
        f"the wet concrete ponds: the more of it fills the sag of {' and '.join(members)}, the deeper "
        "that gets, and it comes to no rest within a tenth of the length. Add a [[prop]], or "
        "stiffen what carries it"
    )


def _stretches(beam: Beam) -> tuple[Along, Along, Array]:
    """Their starts and ends, and 0 for those that only pad a batch."""
    found, shares = [], np.linspace(0, 1, STEPS + 1)
    for left, right in pairwise(entries(layout_of(beam).supports.borders)):
        if (there := right - left > _SHORTEST * beam.length).any():
            edges = np.where(there, left + shares * (right - left), shares * beam.length)
            found.append((edges[..., :-1], edges[..., 1:], there * np.ones(STEPS)))
    starts, ends, real = (for_batch(row(*own), beam.batch) for own in zip(*found, strict=True))
    return starts, ends, real


def _sag(beam: Beam, x: Along) -> Array:
    spans = pairwise(entries(beam.support_x))
    each = (
        np.maximum((x - left) * (right - x), 0) * 4 / (right - left) ** 2 for left, right in spans
    )
    return beam.sag * sum(each, np.zeros_like(x))
