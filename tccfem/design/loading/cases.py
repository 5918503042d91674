"""Any combination as factors on a few load cases, each of which is solved once."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from tccfem.beam import PointLoad, StrainLoad, UniformLoad
from tccfem.beam.along import per_beam
from tccfem.beam.loads import (
    Condition,
    Lift,
    LinearLoad,
    Load,
    Prestress,
    PropForce,
    Settlement,
    scaled,
)
from tccfem.beam.rows import fingerprint, simplified
from tccfem.beam.values import Array, either, entries
from tccfem.design.loading.actions import PERMANENT, Action, signed_size
from tccfem.design.loading.combinations import CONSTRUCTION, Choice, Combination, Scheme, Size
from tccfem.design.loading.options import Options
from tccfem.design.loading.rules import INITIAL, Rules

_ANY = 2.0**-10  # the size of a load that stands only for its place

# What each prop carries of some loads on some members, in the ultimate state or not.
PropForces = Callable[[tuple[Load, ...], tuple[str, ...], bool], Array]


class LoadCase(NamedTuple):
    """Loads on some members in one condition. The largest is 1, so that alike ones share a case.

    A `datum` has nothing but its deflection, from which later ones are measured.
    """

    loads: tuple[Load, ...]
    members: tuple[str, ...]
    condition: Condition
    datum: bool = False


class Cases:
    """The load cases that some schemes need. Equal loads among them are one object."""

    def __init__(self, rules: Rules, schemes: Sequence[Scheme], props: PropForces) -> None:
        self._rules, self._props = rules, props
        self.all: list[LoadCase] = []
        self._columns: dict[tuple[object, ...], int] = {}
        self._shapes: dict[object, tuple[Load, ...]] = {}
        self._terms: dict[tuple[Action, Size, str, bool, bool], list[tuple[int, float]]] = {}
        self._units: dict[Action, tuple[tuple[Load, ...], float]] = {}
        for scheme in schemes:
            for choice in scheme.choices:
                for size in (choice.low, choice.high):
                    list(self._of_choice(scheme, choice, size))

    def factors(self, combination: Combination) -> Array:
        scheme, found = combination.scheme, self._zeros()
        for choice, high in zip(scheme.choices, combination.high, strict=True):
            found += self._row(scheme, choice, choice.high if high else choice.low)
        return found

    def terms(self, combination: Combination) -> Iterator[tuple[Action, Size, LoadCase, float]]:
        """What each action puts into those `factors`. A case that has not its `unit` is a prop's."""
        scheme = combination.scheme
        for action, size in (own for own in combination.sizes.items() if own[1].factor):
            struck = scheme.time != CONSTRUCTION
            for case, factor in self._of_action(action, size, *scheme.stiffness_at, struck):
                yield action, size, case, factor

    def column(self, case: LoadCase) -> int:
        key = id(self._shared(case.loads)), *case[1:]
        if key not in self._columns:
            self._columns[key] = len(self.all)
            self.all.append(case._replace(loads=self._shared(case.loads)))
        return self._columns[key]

    def _shared(self, loads: tuple[Load, ...]) -> tuple[Load, ...]:
        """Loads with columns can be neither hashed nor compared, so they go by their `id`."""
        if any(loads is own for own in self._shapes.values()):
            return loads
        return self._shapes.setdefault(fingerprint(loads), loads)

    def unit(self, action: Action) -> tuple[tuple[Load, ...], float]:
        if action not in self._units:
            loads, scale = _unit(action.loads, self._rules.beam.length)
            self._units[action] = self._shared(loads), scale
        return self._units[action]

    def options(self, schemes: Sequence[Scheme]) -> Options:
        """For schemes of one limit state and time."""
        numbers: dict[Choice, int] = {}
        own = [[numbers.setdefault(c, len(numbers)) for c in s.choices] for s in schemes]
        shape = len(numbers), *self._zeros().shape
        low = np.reshape([self._row(schemes[0], c, c.low) for c in numbers], shape)
        high = np.reshape([self._row(schemes[0], c, c.high) for c in numbers], shape)
        usual = np.array([choice.actions[0].name == PERMANENT for choice in numbers], bool)
        base = np.array([low[steps].sum(axis=0) for steps in own])
        return Options(schemes, base, high - low, [np.array(steps, int) for steps in own], usual)

    def _row(self, scheme: Scheme, choice: Choice, size: Size) -> Array:
        found = self._zeros()
        for column, factor in self._of_choice(scheme, choice, size):
            found[..., column, None] += factor
        return found

    def _zeros(self) -> Array:
        return np.zeros((*self._rules.beam.batch, len(self.all)))

    def _of_choice(self, scheme: Scheme, choice: Choice, size: Size) -> Iterator[tuple[int, float]]:
        for action in choice.actions if size.factor else ():
            key = (action, size, *scheme.stiffness_at, scheme.time != CONSTRUCTION)
            if key not in self._terms:
                self._terms[key] = [
                    (self.column(case), factor) for case, factor in self._of_action(*key)
                ]
            yield from self._terms[key]

    def _of_action(
        self, action: Action, size: Size, time: str, ultimate: bool, struck: bool
    ) -> Iterator[tuple[LoadCase, float]]:
        rules, (loads, scale) = self._rules, self.unit(action)
        borne = self._props(loads, action.members, ultimate) if action.members else np.empty(0)
        direct = [] if isinstance(loads[0], Lift) else [(loads, 1.0)]
        held = [*direct]
        freed: list[tuple[tuple[Load, ...], float]] = []
        for index, force in enumerate(map(per_beam, entries(borne))):
            at = rules.beam.props[index].at
            held.append(((PropForce(prop=index, value=1.0, at=at),), -force))
            freed += [((PointLoad(value=1.0, at=at),), force)] * struck
        for factor, members, condition in rules.terms(action, *size, time, ultimate):
            # What creep passes on to the finished beam has no prop under it, so frees no force.
            for own, share in held if members else direct:
                yield LoadCase(own, members, condition), per_beam(factor * scale * share)
            for own, share in freed if members else ():
                yield LoadCase(own, (), condition), per_beam(factor * scale * share)
        for passed in rules.passed(action, size, (time, ultimate, struck)):
            factor, members, condition = passed.term
            for own, amount in passed.amounts:
                yield LoadCase(own, members, condition, passed.datum), factor * amount
        if action.members and not ultimate and rules.beam.design.deflection_from == "composite":
            fresh = rules.condition(INITIAL, ultimate)
            for own, share in held:
                yield LoadCase(own, action.members, fresh, True), -size.factor * scale * share


def _unit(loads: Sequence[Load], length: float) -> tuple[tuple[Load, ...], float]:
    """The loads with nothing but their place and their size over the largest; and that one."""
    places: dict[object, Load] = {}
    sums: dict[object, float] = {}
    for load in loads:
        places.setdefault(key := fingerprint(place := _place(load, length)), place)
        sums[key] = sums.get(key, 0.0) + signed_size(load)
    # A strain of 1 would be refused, so beside one the unit is a thousandth.
    unit = 1e-3 if any(isinstance(place, StrainLoad) for place in places.values()) else 1.0
    largest = 0.0
    for value in sums.values():
        largest = either(abs(value) > abs(largest), value, largest)
    scale = per_beam(either(largest == 0, 1.0, largest / unit))
    sizes = (per_beam(np.round(value / scale, 15)) / _ANY for value in sums.values())
    return simplified(tuple(map(scaled, places.values(), sizes))), scale


def _place(load: Load, length: float) -> Load:
    if isinstance(load, UniformLoad):
        return UniformLoad(
            value=_ANY, start=load.start, end=length if load.end is None else load.end
        )
    if isinstance(load, LinearLoad):
        size = signed_size(load)
        first = _ANY * per_beam(np.round(load.value / either(size == 0, 1.0, size), 12))
        return LinearLoad(value=first, value_end=_ANY - first, start=load.start, end=load.end)
    if isinstance(load, PointLoad):
        return PointLoad(value=_ANY, at=load.at, bearing=load.bearing)
    if isinstance(load, Settlement):
        return Settlement(value=_ANY, support=load.support)
    if isinstance(load, Prestress):
        return Prestress(value=_ANY, reinforcement=load.reinforcement)
    if isinstance(load, Lift):
        return Lift(value=_ANY, prop=load.prop)
    assert isinstance(load, StrainLoad)
    return StrainLoad(value=_ANY, part=load.part)
