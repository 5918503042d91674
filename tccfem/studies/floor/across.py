"""The bending and the shear across the beams of a part that runs on over them, from the floor's model.

They hold the beams' unequal deflection, and the part's own span from beam to beam.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tccfem.beam import Beam, PointLoad
from tccfem.beam.loads import Condition, SpreadLoad, scaled
from tccfem.beam.values import Array
from tccfem.beam.worked import Source, Worked
from tccfem.design.codes.en1992_slabs import POINT_LOADS
from tccfem.design.loading.actions import Action
from tccfem.design.loading.combinations import CONSTRUCTION, SERVICE, Scheme, Size, schemes
from tccfem.design.loading.patterns import span_borders
from tccfem.design.loading.rules import INITIAL, Rules
from tccfem.fe.floor.solver import FloorSolver
from tccfem.layout.floor import (
    Pressure,
    centres,
    floor_of,
    floor_width,
    lines_held,
    pressures,
    rib_width,
    spacing_of,
)
from tccfem.layout.stages import plain_beam
from tccfem.studies.floor.actions import Bearing, FloorActions
from tccfem.studies.floor.alone import is_local
from tccfem.studies.floor.bays import PLACES, Bays, even_places
from tccfem.studies.floor.sharing import Loads, Members, Sharing, plain_cases

# AROUND is the shear that a concentrated load's own adds to. Each effect is a field and a sign.
_MOMENT, _TWIST, _SURFACE, _BEAMS, _SHEAR, _AROUND = range(6)
SAGGING, HOGGING, SHEAR, AROUND = (_MOMENT, 1), (_MOMENT, -1), (_SHEAR, 1), (_AROUND, 1)
Effect = tuple[int, int]


class Largest(NamedTuple):
    """Of one effect, over one scheme's combinations.

    The concentrated load of the floor's use stands in for its spread load, so it adds to the `rest`.
    """

    scheme: Scheme
    whole: Worked
    rest: Worked | None


class Across:
    """Of the part of that `index`. The `rules` are those of a beam with an even share of the loads."""

    def __init__(self, loads: FloorActions, sharing: Sharing, rules: Rules, index: int) -> None:
        self._loads, self._sharing, self._rules, self._index = loads, sharing, rules, index
        self.floor = floor = loads.floor
        under = pressures(plain_beam(floor, list(filter(is_local, floor.loads))))
        self.x = np.union1d(sharing.nodes, [x for own in under for x in _under(own, floor)])
        self._bays = Bays(floor, self.x, floor.parts[index].shape.height)
        middles = [(own.low + own.high) / 2 for own in under]
        self.y = np.unique(np.concatenate([even_places(floor), middles, *self._bays.ends]))
        self._solved: dict[tuple[FloorSolver, Loads], list[Array]] = {}
        self._terms: dict[object, list[tuple[float, list[Array]]]] = {}
        self._peaks: dict[object, Array] = {}

    def largest(self, state: str, effect: Effect) -> list[Largest]:
        """A shear counts either way, since loads may lift."""
        ways = [effect, *[(effect[0], -1)] * (effect in (SHEAR, AROUND))]
        return [self._largest(s, way) for s in self._schemes if s.state == state for way in ways]

    def cracking_moment(self, state: str) -> float:
        """The largest principal moment, of the bending across and the twisting."""

        def principal(scheme: Scheme) -> float:
            bending, twisting = (self._either_way(scheme, own) for own in (_MOMENT, _TWIST))
            return float(np.max(bending / 2 + np.hypot(bending / 2, twisting)))

        return max(principal(own) for own in self._schemes if own.state == state)

    @cached_property
    def unevenness(self) -> float:
        """The plate's largest deflection in service, over that of any beam."""
        plate, beams = (
            max(self._either_way(own, field).max() for own in self._schemes if own.state == SERVICE)
            for field in (_SURFACE, _BEAMS)
        )
        return float(plate / beams) if beams else 1.0

    def per_newton(self, side: float, effect: Effect) -> Worked:
        """The largest moment under 1 N on a square, which spreads to the part's mid-plane."""
        floor, parts = self.floor, self.floor.parts[: self._index + 1]
        size = side + 2 * sum(own.shape.height for own in parts) - parts[-1].shape.height
        size = min(size, spacing_of(floor), floor.length / 2)
        if (key := (size, effect)) not in self._peaks:
            points = list(self._standing(size))
            fresh = self._rules.condition(INITIAL, True)
            solver = FloorSolver(
                plain_beam(floor, points, (), fresh),
                refine=self._sharing.refine,
                across=self._sharing.across(fresh),
            )
            x = np.union1d(self.x, [own.at for own in points])
            y = np.union1d(self.y, [own.y or 0.0 for own in points])
            part = self._index
            moments = solver.slab_moments([[own] for own in points], x, y, part=part)
            for sense in (SAGGING, HOGGING):
                each = (sense[1] * moments).max(axis=(1, 2))
                worst = points[int(each.argmax())]
                self._peaks[size, sense] = np.array([each.max(), worst.at, worst.y])
        value, at, y = self._peaks[key].tolist()
        remark = f"from the floor's model, under 1 N at x = {at:.0f} mm and y = {y:.0f} mm"
        return Worked("k_m", max(value, 0.0), "", "", Source.MECHANICS, remark)

    def _standing(self, size: float) -> Iterator[PointLoad]:
        """At the edges, on and between the outer beams, and in the middle of the floor."""
        floor, count = self.floor, floor_of(self.floor).count
        reach, borders = (floor_width(floor) - size) / 2, np.array(span_borders(floor))
        halves = np.arange(2 * count + 1)
        chosen = (halves <= 4) | (abs(halves - count + 0.5) < 1)
        if len(set(floor_of(floor).held)) > 1:
            chosen |= chosen[::-1]
        across = np.clip((halves[chosen] - count) * spacing_of(floor) / 2, -reach, reach)
        longest = int(np.diff(borders).argmax())
        tips = (x for x in borders[[0, -1]] if np.all(abs(lines_held(floor) - x) > size))
        along = np.clip(
            [borders[longest : longest + 2].mean(), *tips], size / 2, floor.length - size / 2
        )
        for x in along.tolist():
            for y in across.tolist():
                yield PointLoad(value=1.0, at=x, y=y, bearing=size, bearing_width=size)

    @cached_property
    def _schemes(self) -> list[Scheme]:
        listing = Rules(self._rules.beam)
        listing.loads = self._loads.each
        every = (scheme for own in schemes(listing).values() for scheme in own)
        return [own for own in every if own.time != CONSTRUCTION]

    def _largest(self, scheme: Scheme, effect: Effect) -> Largest:
        rest, spread = self._envelope(scheme, effect)
        used = any(own.actions[0].category in POINT_LOADS for own in scheme.choices)
        unused = not any(own.category in POINT_LOADS for own in self._loads.sources)
        without = self._step(rest, effect, scheme, ", without the spread load")
        whole = self._step(rest + spread, effect, scheme, "")
        return Largest(scheme, whole, without if used or unused else None)

    def _envelope(self, scheme: Scheme, effect: Effect) -> Array:
        """At each place, the most of the other loads, and of the spread one of the floor's use."""
        spread = {own.sources for own in self._loads.strips if own.category in POINT_LOADS}
        field, sign = effect
        total = np.zeros((2, *self._nothing[field].shape))
        for choice in scheme.choices:
            low, high = (
                sign * sum(self._of(own, size, scheme, field) for own in choice.actions)
                for size in (choice.low, choice.high)
            )
            total[int(choice.actions[0].sources in spread)] += np.maximum(low, high)
        return total

    def _either_way(self, scheme: Scheme, field: int) -> Array:
        down, up = (self._envelope(scheme, (field, sign)).sum(axis=0) for sign in (1, -1))
        return np.asarray(np.maximum(down, up))

    def _step(self, values: Array, effect: Effect, scheme: Scheme, words: str) -> Worked:
        row, column = np.unravel_index(values.argmax(), values.shape)
        symbol, unit, where = "v_fl", "N/mm", f"x = {self.x[row]:.0f} mm"
        if effect[0] == _MOMENT:
            symbol, unit, where = "m_fl", "Nmm/mm", f"{where} and y = {self.y[column]:.0f} mm"
        remark = f"from the floor's model at {where}: the worst combination, {scheme.time}{words}"
        return Worked(symbol, max(float(values.max()), 0.0), unit, "", Source.MECHANICS, remark)

    @cached_property
    def _nothing(self) -> list[Array]:
        widths = *[len(self.y)] * 3, floor_of(self.floor).count, *[self._bays.ends.size] * 2
        return [np.zeros((len(self.x), width)) for width in widths]

    def _of(self, action: Action, size: Size, scheme: Scheme, field: int) -> Array:
        key = action, size, scheme.stiffness_at
        if key not in self._terms:
            at = (*scheme.stiffness_at, True)
            each = self._loads.bearings(self._rules, action, size, at) if size.factor else ()
            self._terms[key] = [
                (own.factor, self._solve(case, own.members, own.condition))
                for own in filter(None, map(self._borne, each))
                for case in own.cases
            ]
        return sum((factor * own[field] for factor, own in self._terms[key]), self._nothing[field])

    def _borne(self, own: Bearing) -> Bearing | None:
        """What the part has of it, if anything."""
        there = not own.members or self.floor.parts[self._index].name in own.members
        if own.datum:
            return None
        if self._sharing.spans_across(own.members):
            return own if there else None
        return own._replace(cases=list(filter(None, map(self._struck, own.cases))), members=())

    def _struck(self, case: Loads) -> Loads:
        """Once its formwork is gone, the slab brings to the beams what they have carried alone."""
        even = [own for own in case if isinstance(own, SpreadLoad) and not is_local(own)]
        width, beams = rib_width(self.floor), centres(self.floor).tolist()
        held = (scaled(replace(own, y=y, bearing_width=width), -1) for own in even for y in beams)
        return (*even, *held)

    def _solve(self, case: Loads, members: Members, condition: Condition) -> list[Array]:
        solver = self._sharing.solver(members, condition)
        if (solver, case) not in self._solved:
            missing = sum(own.name not in members for own in self.floor.parts[: self._index])
            part = self._index - missing * bool(members)
            wanted = dict.fromkeys([case, *self._loads.alongside(members)])
            new = [own for own in wanted if (solver, own) not in self._solved]
            each = solver.slab_fields(plain_cases(new), self.x, self.y, part=part)
            for own, (moments, twist, surface) in zip(new, each, strict=True):
                at_ends = (moments[:, np.searchsorted(self.y, y)] for y in self._bays.ends)
                shears = self._bays.shears(own, *at_ends)
                self._solved[solver, own] = [moments, twist, surface, self._beams(surface), *shears]
        return self._solved[solver, case]

    def _beams(self, surface: Array) -> Array:
        """Their deflection. A strip of a floor that is all plate has its mean."""
        even = surface[:, np.searchsorted(self.y, even_places(self.floor))]
        if rib_width(self.floor):
            return even[:, PLACES // 2 :: PLACES]
        between = (even[:, 1:] + even[:, :-1]) / 2
        return np.asarray(between.reshape(len(self.x), -1, PLACES).mean(axis=-1))


def _under(load: Pressure, floor: Beam) -> Array:
    """A long load may be heaviest by its ends, where it rises or where another lies on it."""
    length = load.end - load.start
    long = load.rise or length > 2 * floor.parts[0].shape.height
    return load.start + length * np.array([1e-3, 0.25, 0.5, 0.75, 1 - 1e-3] if long else [0.5])
