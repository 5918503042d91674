"""A floor that is built in stages, as a sum of plain floors and of beams that stand alone."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.floor import fills
from tccfem.beam.loads import Load, PointLoad, PropForce, SagFill, is_placed
from tccfem.beam.values import Array
from tccfem.errors import NotApplicableError
from tccfem.layout.floor import centres, floor_of, one_beam, spacing_of
from tccfem.layout.props import Propped
from tccfem.layout.stages import carriers, loads_by_stage, plain_beam, stages
from tccfem.note import gathered
from tccfem.result.floor import Field, FloorResult
from tccfem.result.result import Result

Built = Callable[[Beam], tuple[Beam, list[Propped]]]  # a beam with its fill and its props' forces


class FloorModel(NamedTuple):
    """What one model does with a plain floor, and with one of its beams."""

    floor: Callable[[Beam], FloorResult]
    stage: Callable[[Beam, Beam], Result]  # from a beam, and the plain beam of one of its stages
    built: Built
    summed: Callable[[Beam, dict[str, Result]], Result]


def in_stages(beam: Beam, model: FloorModel) -> FloorResult:
    """Each of its beams has the description that `built` gave it, and its props' forces."""
    if not beam.staged:
        return model.floor(beam)
    built, props = floor_as_built(beam, model.built)
    alone = [one_beam(built, index) for index in range(floor_of(beam).count)]
    floors = {
        name: model.floor(plain_beam(built, loads, members, condition))
        for name, members, condition, loads in reversed(loads_by_stage(built))
        if has_slab(beam, members)
    }
    beams = []
    for index, own in enumerate(alone):
        terms = {
            name: floors[name].beams[index] if name in floors else model.stage(own, plain)
            for name, plain in stages(own)
        }
        beams.append(replace(model.summed(own, terms), props=props[index]))
    whole, slab = next(iter(floors.values())), beam.parts[0].name
    topped = [own for own in floors.values() if own.beam.parts[0].name == slab]
    low, high = np.sum([own.edge_reactions for own in floors.values()], axis=0)
    return FloorResult.of(
        whole.model,
        beam,
        beams,
        surface=partial(_surface, beams, list(floors.values())),
        slab_moment=_total([own.slab_moment for own in topped]),
        slab_stress=_total([own.slab_stress for own in topped]),
        edge_reactions=(float(low), float(high)),
        unknowns=whole.unknowns,
        notes=gathered(*(own.notes for own in floors.values())),
    )


def has_slab(beam: Beam, members: Sequence[str]) -> bool:
    top = next(part for part in beam.parts if not members or part.name in members)
    return bool(fills(top, spacing_of(beam)))


def floor_as_built(beam: Beam, built: Built) -> tuple[Beam, list[list[Propped]]]:
    """The fill and the props' forces are those of each beam alone, where that is true."""
    count, filled = floor_of(beam).count, any(isinstance(x, SagFill) for x in beam.loads)
    if not (filled or beam.props):
        return beam, [[]] * count
    early = [load for load in beam.loads if carriers(beam, load)]
    uneven = [load for load in early if isinstance(load, PointLoad) or is_placed(load)]
    shared = [load for load in early if has_slab(beam, carriers(beam, load))]
    if shared and (any(load in uneven for load in shared) or any(floor_of(beam).held)):
        raise NotApplicableError(
            f"{'sag_fill' if filled else 'a prop'} under a plate that already spans across the "
            "floor needs free edges, and early loads without a y"
        )
    if filled and any(not load.temporary for load in uneven):
        raise NotApplicableError(
            "sag_fill on a floor needs early loads that are alike on each beam"
        )
    each = [built(one_beam(beam, index)) for index in range(count if uneven else 1)]
    each *= count // len(each)
    fill = next((load for load in each[0][0].loads if isinstance(load, SagFill)), None)
    loads: list[Load] = [fill if fill and isinstance(x, SagFill) else x for x in beam.loads]
    forces = ([x for x in own.loads if isinstance(x, PropForce)] for own, _ in each)
    loads += [
        replace(same[0], value=1.0, shares=tuple(own.value for own in same))
        for same in zip(*forces, strict=True)
    ]
    return replace(beam, loads=loads, props=()), [props for _, props in each]


def _total(fields: Sequence[Field | None]) -> Field | None:
    known = [field for field in fields if field]
    return partial(_added, known) if len(known) == len(fields) else None


def _added(fields: Sequence[Field], x: Array, y: Array) -> Array:
    return np.sum([field(x, y) for field in fields], axis=0)


def _surface(beams: list[Result], floors: list[FloorResult], x: Array, y: Array) -> Array:
    """What the beams did alone, and their sag, runs straight from one to the next."""
    places = centres(floors[0].beam)
    alone = [
        own.deflection(x) - sum(floor.beams[index].deflection(x) for floor in floors)
        for index, own in enumerate(beams)
    ]
    between = np.array([np.interp(y, places, unit) for unit in np.eye(len(places))])
    return np.transpose(alone) @ between + _added([own.surface for own in floors], x, y)
