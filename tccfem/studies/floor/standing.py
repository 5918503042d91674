"""The listed point loads that stand on the plate, and so may punch through it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tccfem.beam import Beam, PointLoad
from tccfem.beam.worked import Formula, Source, Worked
from tccfem.design.codes import en1990
from tccfem.design.loading.actions import imposed_factor
from tccfem.design.loading.combinations import Scheme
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


class Standing(NamedTuple):
    """One load, or several within one `outline`."""

    floor: Beam
    Q_d: Worked
    outline: Pressure

    @property
    def sides(self) -> tuple[float, float]:
        """Along the span, and across."""
        start, end, low, high, *_ = self.outline
        return float(end - start), float(high - low)

    @property
    def cases(self) -> list[PointCase]:
        """For each way in which it may punch through: all round, or to the free edges beside it."""
        (length, width), (ends, edges) = self.sides, _free_sides(self.floor, self.outline)
        whole = PointCase(self.Q_d, Worked("g_d", 0.0, "MPa"), (length + width) / 2)

        def cut(outline: float, words: str, *, corner: bool = False) -> PointCase:
            u_e = Worked("u_e", outline, "mm", "", Source.MECHANICS, f"the load's outline, {words}")
            return whole._replace(u_e=u_e, corner=corner)

        found = [
            cut(side + 2 * (deep + gap), f"from the free edge {gap:.0f} mm beside it and back")
            for gaps, side, deep in ((ends, width, length), (edges, length, width))
            for gap in gaps
        ]
        if ends and edges:
            around = length + width + min(ends) + min(edges)
            found.append(cut(around, "from one free edge of a corner to the other", corner=True))
        return found or [whole]

    @property
    def supports(self) -> list[tuple[float, float]]:
        """For each support and supported edge: how far it is, and the outline's side along it."""
        (start, end, low, high, *_), (length, width) = self.outline, self.sides
        half, held = floor_width(self.floor) / 2, floor_of(self.floor).held
        edges = np.array([-half, half])[list(held)]
        return [
            *((float(a), width) for a in abs(self.floor.support_x - (start + end) / 2)),
            *((float(a), length) for a in abs(edges - (low + high) / 2)),
        ]


def off_the_beams(floor: Beam, load: PointLoad) -> Pressure | None:
    """Where it stands, unless all of that is on a beam."""
    own = next(pressures_of(floor, load))
    reach = np.maximum(own.high - centres(floor), centres(floor) - own.low).min()
    return own if reach > rib_width(floor) / 2 + 1e-6 else None


def standing(loads: FloorActions, scheme: Scheme | None = None) -> Iterator[Standing]:
    """Each by itself, and with one more of its neighbours at a time; of all, or of a `scheme`'s."""
    acting = (
        [own for choice in scheme.choices for own in choice.actions] if scheme else loads.sources
    )
    floor, each = loads.floor, list(_factored(loads, {own.sources for own in acting}))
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
        yield Standing(floor, Q_d, outline)


def _factored(loads: FloorActions, acting: set[tuple[str, ...]]) -> Iterator[_Factored]:
    """On the finished floor. Each imposed one is taken to lead."""
    floor, equations = loads.floor, en1990.equations(loads.floor.design)
    for action in (own for own in loads.sources if own.sources in acting and not own.members):
        if isinstance(load := action.loads[0], PointLoad) and (place := off_the_beams(floor, load)):
            factors = (
                own.factor * imposed_factor(floor, action) if action.imposed else own.permanent
                for own in equations
            )
            yield _Factored(max(factors), place)


def _gap(one: Pressure, other: Pressure) -> float:
    along = max(one.start - other.end, other.start - one.end, 0.0)
    return along + max(one.low - other.high, other.low - one.high, 0.0)


def _free_sides(floor: Beam, load: Pressure) -> tuple[list[float], list[float]]:
    """The gaps to free ends, and to free long edges, that are within half a spacing."""
    half, held = floor_width(floor) / 2, lines_held(floor)
    ends = (load.start, any(held <= load.end)), (floor.length - load.end, any(held >= load.start))
    edges = zip((load.low + half, half - load.high), floor_of(floor).held, strict=True)
    along, across = (
        [float(gap) for gap, borne in own if not borne and gap < spacing_of(floor) / 2]
        for own in (ends, edges)
    )
    return along, across
