"""The bending and the shear across the beams of a part that runs on over them, from the floor's model.

They hold the beams' unequal deflection, and the part's own span from beam to beam.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tccfem.beam import Beam, PointLoad
from tccfem.beam.floor import fills
from tccfem.beam.loads import Condition, SpreadLoad
from tccfem.beam.values import Array
from tccfem.beam.worked import Source, Worked
from tccfem.design.codes.en1992_slabs import POINT_LOADS
from tccfem.design.loading.actions import Action
from tccfem.design.loading.combinations import CONSTRUCTION, Scheme, Size, schemes
from tccfem.design.loading.patterns import span_borders
from tccfem.design.loading.rules import INITIAL, Rules
from tccfem.fe.floor.solver import FloorSolver
from tccfem.layout.floor import centres, floor_of, floor_width, pressures, spacing_of
from tccfem.layout.stages import plain_beam
from tccfem.studies.floor.actions import FloorActions
from tccfem.studies.floor.alone import is_local
from tccfem.studies.floor.sharing import Loads, Members, Sharing, plain_cases

SAGGING, HOGGING, SHEAR = range(3)
_NAMES = (("m", "Nmm/mm"), ("m", "Nmm/mm"), ("v", "N/mm"))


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
        half, local = floor_width(floor) / 2, list(filter(is_local, floor.loads))
        under = pressures(plain_beam(floor, local))
        self._bays = _clear_bays(floor)
        self.x = np.union1d(sharing.nodes, [(own.start + own.end) / 2 for own in under])
        even = np.linspace(-half, half, 8 * floor_of(floor).count + 1)
        middles = [(own.low + own.high) / 2 for own in under]
        self.y = np.unique(np.concatenate([even, middles, *self._bays]))
        self._solved: dict[tuple[FloorSolver, Loads], Array] = {}
        self._effects: dict[object, Array] = {}
        self._reactions: dict[Loads, Array] = {}

    def largest(self, state: str, effect: int) -> list[Largest]:
        return [self._largest(own, effect) for own in self._schemes if own.state == state]

    def per_newton(self, side: float, effect: int) -> Worked:
        """The largest moment under 1 N on a square, which spreads to the part's mid-plane."""
        floor, parts = self.floor, self.floor.parts[: self._index + 1]
        size = side + 2 * sum(own.shape.height for own in parts) - parts[-1].shape.height
        size = min(size, spacing_of(floor), floor.length / 2)
        if (key := (size, effect)) not in self._effects:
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
            for sense, sign in ((SAGGING, 1), (HOGGING, -1)):
                each = (sign * moments).max(axis=(1, 2))
                worst = points[int(each.argmax())]
                self._effects[size, sense] = np.array([each.max(), worst.at, worst.y])
        value, at, y = self._effects[key].tolist()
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
        tips = (x for x in borders[[0, -1]] if abs(floor.support_x - x).min() > size)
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

    def _largest(self, scheme: Scheme, effect: int) -> Largest:
        spread = {own.sources for own in self._loads.strips if own.category in POINT_LOADS}
        moments = len(self.x) * len(self.y)
        total = np.zeros((2, self._size))
        in_use = False
        for choice in scheme.choices:
            low, high = (
                sum((self._of(own, size, scheme) for own in choice.actions), np.zeros(self._size))
                for size in (choice.low, choice.high)
            )
            sign = -1 if effect == HOGGING else 1
            in_use |= choice.actions[0].category in POINT_LOADS
            total[int(choice.actions[0].sources in spread)] += np.maximum(sign * low, sign * high)
        whole, rest = (
            self._step(own[moments:] if effect == SHEAR else own[:moments], effect, scheme, words)
            for own, words in ((total.sum(axis=0), ""), (total[0], ", without the spread load"))
        )
        unused = not any(own.category in POINT_LOADS for own in self._loads.sources)
        return Largest(scheme, whole, rest if in_use or unused else None)

    def _step(self, values: Array, effect: int, scheme: Scheme, words: str) -> Worked:
        (letter, unit), worst = _NAMES[effect], int(values.argmax())
        row, column = divmod(worst, len(values) // len(self.x))
        where = f"x = {self.x[row]:.0f} mm"
        where += f" and y = {self.y[column]:.0f} mm" if effect != SHEAR else ""
        remark = f"from the floor's model at {where}: the worst combination, {scheme.time}{words}"
        return Worked(
            f"{letter}_fl", max(float(values[worst]), 0.0), unit, "", Source.MECHANICS, remark
        )

    @property
    def _size(self) -> int:
        return len(self.x) * (len(self.y) + self._bays.size)

    def _of(self, action: Action, size: Size, scheme: Scheme) -> Array:
        """The moments all over, and then the shear at both ends of each bay."""
        key = action, size, scheme.stiffness_at
        if key not in self._effects:
            total, at = np.zeros(self._size), (*scheme.stiffness_at, True)
            for own in self._loads.bearings(self._rules, action, size, at) if size.factor else ():
                there = not own.members or self.floor.parts[self._index].name in own.members
                if there and not own.datum and self._sharing.spans_across(own.members):
                    for case in own.cases:
                        total += own.factor * self._solve(case, own.members, own.condition)
            self._effects[key] = total
        return self._effects[key]

    def _solve(self, case: Loads, members: Members, condition: Condition) -> Array:
        solver = self._sharing.solver(members, condition)
        if (solver, case) not in self._solved:
            missing = sum(own.name not in members for own in self.floor.parts[: self._index])
            part = self._index - missing * bool(members)
            wanted = dict.fromkeys([case, *self._loads.alongside(members)])
            new = [own for own in wanted if (solver, own) not in self._solved]
            each = solver.slab_moments(plain_cases(new), self.x, self.y, part=part)
            for own, moments in zip(new, each, strict=True):
                at_start, at_end = (moments[:, np.searchsorted(self.y, y)] for y in self._bays)
                slope = (at_end - at_start) / (self._bays[1] - self._bays[0])
                shears = np.hstack([slope, -slope]) + self._bay_reactions(own)
                self._solved[solver, own] = np.concatenate([moments.ravel(), shears.ravel()])
        return self._solved[solver, case]

    def _bay_reactions(self, case: Loads) -> Array:
        """Of each clear bay as a simple span, under what is spread on it."""
        if case in self._reactions:
            return self._reactions[case]
        (first, last), floor = self._bays, self.floor
        found = np.zeros((len(self.x), self._bays.size))
        ribbed = rib_width(floor) > 0  # else no load has a bay to cross
        spread = [replace(own, name=None) for own in case if ribbed and isinstance(own, SpreadLoad)]
        for start, end, low, high, force, rise in pressures(plain_beam(floor, spread)):
            left, right = np.clip(self._bays, low, high)
            share = np.maximum(right - left, 0) / (high - low)
            onward = ((left + right) / 2 - first) / (last - first)
            per_length = (force + rise * (self.x - (start + end) / 2)) / (end - start)
            per_length *= (self.x >= start) & (self.x <= end)
            found += np.outer(per_length, np.concatenate([share * (1 - onward), share * onward]))
        self._reactions[case] = found
        return found


def rib_width(floor: Beam) -> float:
    """Of the part that the plate rests on. It is zero in a floor that is all plate."""
    ribs = (part for part in floor.parts if not fills(part, spacing_of(floor)))
    return next((part.shape.width for part in ribs), 0.0)


def _clear_bays(floor: Beam) -> Array:
    """The y of both ends of each bay and overhang, a hair clear of the beams: (2, bay).

    A beam takes part of the moment above it, so the plate's own is largest at the beam's side.
    """
    width = rib_width(floor)
    side = min(width / 2 + 0.5, 0.49 * spacing_of(floor)) if width else 0.0
    edge = floor_width(floor) / 2
    return np.array([[-edge, *(centres(floor) + side)], [*(centres(floor) - side), edge]])
