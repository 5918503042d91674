"""The listed point loads that stand on the plate, and so may punch through it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tccfem.beam import Beam, PointLoad
from tccfem.beam.worked import Formula, Source, Worked
from tccfem.design.codes import en1990
from tccfem.design.loading.actions import imposed_factor
from tccfem.design.loading.slab_loads import PointCase
from tccfem.layout.floor import (
    Pressure,
    centres,
    floor_of,
    floor_width,
    lines_held,
    pressures_of,
    rib_width,
    spacing_of,
)
from tccfem.studies.floor.actions import FloorActions

_TOGETHER = Formula("Q_d = sum(gamma * Q_k)", "N", "EN 1990 Table A1.2(B)")


class _Factored(NamedTuple):
    gamma: float
    place: Pressure


def off_the_beams(floor: Beam, load: PointLoad) -> Pressure | None:
    """Where it stands, unless all of that is on a beam."""
    own = next(pressures_of(floor, load))
    reach = np.maximum(own.high - centres(floor), centres(floor) - own.low).min()
    return own if reach > rib_width(floor) / 2 + 1e-6 else None


def standing(loads: FloorActions) -> Iterator[PointCase]:
    """Each by itself, and with one more of its neighbours at a time, within one outline."""
    floor, each = loads.floor, list(_factored(loads))
    groups: dict[frozenset[int], None] = {}
    for first, (_, place) in enumerate(each):
        gaps = {n: _gap(place, o) for n, (_, o) in enumerate(each) if o.force * place.force > 0}
        near = sorted((n for n in gaps if gaps[n] < spacing_of(floor)), key=gaps.__getitem__)
        groups |= {frozenset([first, *near[:count]]): None for count in range(len(near) + 1)}
    for group in groups:
        gamma, places = zip(*(each[n] for n in sorted(group)), strict=True)
        start, end, low, high, forces, _ = np.transpose(places)
        outline = Pressure(start.min(), end.max(), low.min(), high.max(), forces.sum())
        where = f"at x = {(outline.start + outline.end) / 2:g} mm"
        Q_d = _TOGETHER.worked(gamma=list(gamma), Q_k=abs(forces).tolist()).called("Q_d", where)
        side = float(outline.end - outline.start + outline.high - outline.low) / 2
        yield PointCase(Q_d, Worked("g_d", 0.0, "MPa"), side, _from_an_edge(floor, outline))


def _factored(loads: FloorActions) -> Iterator[_Factored]:
    """On the finished floor. Each imposed one is taken to lead."""
    floor, equations = loads.floor, en1990.equations(loads.floor.design)
    for action in (own for own in loads.sources if not own.members):
        if isinstance(load := action.loads[0], PointLoad) and (place := off_the_beams(floor, load)):
            factors = (
                own.factor * imposed_factor(floor, action) if action.imposed else own.permanent
                for own in equations
            )
            yield _Factored(max(factors), place)


def _gap(one: Pressure, other: Pressure) -> float:
    along = max(one.start - other.end, other.start - one.end, 0.0)
    return along + max(one.low - other.high, other.low - one.high, 0.0)


def _from_an_edge(floor: Beam, load: Pressure) -> Worked | None:
    """The shortest outline from a free edge or a free end, within half a spacing, and back."""
    half, length, width = floor_width(floor) / 2, load.end - load.start, load.high - load.low
    (low_held, high_held), held = floor_of(floor).held, lines_held(floor)
    sides = (
        (load.low + half, length, width, low_held),
        (half - load.high, length, width, high_held),
        (load.start, width, length, any(held <= load.end)),
        (floor.length - load.end, width, length, any(held >= load.start)),
    )
    outlines = [
        (along + 2 * (deep + gap), gap)
        for gap, along, deep, borne in sides
        if not borne and gap < spacing_of(floor) / 2
    ]
    if not outlines:
        return None
    outline, gap = min(outlines)
    remark = f"the load's outline, from the free edge {gap:.0f} mm beside it and back"
    return Worked("u_e", float(outline), "mm", "", Source.MECHANICS, remark)
