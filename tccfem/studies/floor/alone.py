"""A floor as hand methods see it: each beam alone, with what stands on it by the lever rule."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby
from typing import TypeVar

import numpy as np

from tccfem.beam import Beam, PointLoad, SagFill
from tccfem.beam.loads import Load, is_placed, scaled
from tccfem.beam.values import Array
from tccfem.design.loading.actions import signed_size, total_force
from tccfem.layout.floor import centres, floor_of, floor_width, one_beam
from tccfem.methods import filled
from tccfem.result import Result
from tccfem.result.floor import FloorResult

Found = TypeVar("Found")


def is_local(load: Load) -> bool:
    """Whether it is one load on the floor, and not one on each beam."""
    return isinstance(load, PointLoad) or is_placed(load)


def lone_beams(floor: Beam) -> list[Beam]:
    """From the lowest y. Beams under equal loads are one object."""
    known: dict[tuple[float, ...], Beam] = {}
    each = (one_beam(floor, index) for index in range(floor_of(floor).count))
    return [
        known.setdefault(tuple(round(signed_size(load), 9) for load in own.loads), own)
        for own in each
    ]


def once_each(find: Callable[[Beam], Found], beams: Sequence[Beam]) -> list[Found]:
    """For each of the `lone_beams`. Those that are one object share their answer."""
    distinct = {id(own): own for own in beams}
    found = {key: find(own) for key, own in distinct.items()}
    return [found[id(own)] for own in beams]


def mean_beam(floor: Beam, *, local: bool = True) -> Beam:
    """One beam with an even share of each load.

    Without `local`, a placed load is left out, unless only such loads tell of that use of the floor.
    """
    uses = {x.category or "A" for x in floor.loads if _of_its_use(x) and not is_local(x)}

    def share(load: Load) -> Load:
        kept = local or (_of_its_use(load) and (load.category or "A") not in uses)
        anywhere = replace(load, y=None, bearing_width=None)  # type: ignore[arg-type]
        return scaled(anywhere, kept / floor_of(floor).count)

    return replace(floor, floor=None, loads=[share(x) if is_local(x) else x for x in floor.loads])


def _of_its_use(load: Load) -> bool:
    return load.action == "imposed" and not load.temporary


def wettest_beam(floor: Beam) -> Beam:
    """The one that carries most before it is finished, and so takes most concrete in its sag."""

    def early(beam: Beam) -> float:
        lasting = (load for load in beam.loads if load.carried_by and not load.temporary)
        return sum(total_force(load, beam.length) for load in lasting)

    return max(lone_beams(floor), key=early)


def with_fill(floor: Beam) -> Beam:
    """Each beam gets the sag fill of the one that takes most."""
    if not any(isinstance(load, SagFill) for load in floor.loads):
        return floor
    pairs = zip(floor.loads, filled(wettest_beam(floor)).loads, strict=True)
    return replace(floor, loads=[new if isinstance(old, SagFill) else old for old, new in pairs])


def with_plan(floor: Beam) -> Beam:
    """With the width and the supported sides that the rules for vibration ask for."""
    design = floor.design
    sides = 4 if all(floor_of(floor).held) and design.rates_vibration else 2
    return replace(
        floor, design=replace(design, floor_width=floor_width(floor), supported_sides=sides)
    )


def side_by_side(
    floor: Beam, beams: Sequence[Beam], solve: Callable[[Beam], Result]
) -> FloorResult:
    """The results of its lone `beams`, as those of a floor whose slab shares nothing."""
    return joined(floor, once_each(solve, beams))


def joined(floor: Beam, results: list[Result]) -> FloorResult:
    def surface(x: Array, y: Array) -> Array:
        lines = np.transpose([own.deflection(x) for own in results])
        return np.array([np.interp(y, centres(floor), row) for row in lines])

    return FloorResult.of(results[0].model, floor, results, surface=surface)


def beams_in_words(indices: Sequence[int]) -> str:
    """As in "beams 1 to 3, 7"."""
    runs = (
        [index + 1 for _, index in run]
        for _, run in groupby(enumerate(indices), lambda pair: pair[1] - pair[0])
    )
    named = (f"{run[0]} to {run[-1]}" if run[2:] else ", ".join(map(str, run)) for run in runs)
    return f"beam{'s' * (len(indices) > 1)} {', '.join(named)}"
