"""Any combination as factors on a few load cases, each of which is solved once."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tccfem.beam import PointLoad, StrainLoad, UniformLoad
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
from tccfem.beam.values import Array, Indices, Mask
from tccfem.design.loading.actions import PERMANENT, Action, signed_size
from tccfem.design.loading.combinations import CONSTRUCTION, Choice, Combination, Scheme, Size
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


@dataclass(frozen=True, eq=False)
class Options:
    """Some schemes as factors on the load cases: a `base` each, and `steps` that may be added.

    `choices` has each scheme's steps, in the order of its own choices. A step that changes
    nothing is taken only where `usual`.
    """

    schemes: Sequence[Scheme]
    base: Array  # (scheme, case)
    steps: Array  # (step, case)
    choices: list[Indices]
    usual: Mask

    def combination(self, scheme: int, taken: Mask) -> Combination:
        return Combination(self.schemes[scheme], tuple(taken[self.choices[scheme]].tolist()))

    def factors(self, scheme: int, taken: Mask) -> Array:
        own = self.choices[scheme]
        return np.asarray(self.base[scheme] + taken[own] @ self.steps[own])


@dataclass(frozen=True, eq=False)
class Listed(Options):
    """Combinations that are each a load case of their own, with nothing left to choose."""

    combinations: Sequence[Combination]

    @classmethod
    def of(cls, listed: Sequence[Combination]) -> "Listed":
        count, none = len(listed), np.zeros(0, int)
        schemes = [combination.scheme for combination in listed]
        return cls(schemes, np.eye(count), np.zeros((0, count)), [none] * count, none > 0, listed)

    def combination(self, scheme: int, taken: Mask) -> Combination:
        return self.combinations[scheme]


class Cases:
    """The load cases that some schemes need."""

    def __init__(self, rules: Rules, schemes: Sequence[Scheme], props: PropForces) -> None:
        self._rules, self._props = rules, props
        self._columns: dict[LoadCase, int] = {}
        self._terms: dict[tuple[Action, Size, str, bool, bool], list[tuple[int, float]]] = {}
        self._units: dict[Action, tuple[tuple[Load, ...], float]] = {}
        for scheme in schemes:
            for choice in scheme.choices:
                for size in (choice.low, choice.high):
                    list(self._of_choice(scheme, choice, size))
        self.all = list(self._columns)

    def factors(self, combination: Combination) -> Array:
        scheme, found = combination.scheme, np.zeros(len(self.all))
        for choice, high in zip(scheme.choices, combination.high, strict=True):
            found += self._row(scheme, choice, choice.high if high else choice.low)
        return found

    def options(self, schemes: Sequence[Scheme]) -> Options:
        """For schemes of one limit state and time."""
        numbers: dict[Choice, int] = {}
        own = [[numbers.setdefault(c, len(numbers)) for c in s.choices] for s in schemes]
        shape = len(numbers), len(self.all)
        low = np.reshape([self._row(schemes[0], c, c.low) for c in numbers], shape)
        high = np.reshape([self._row(schemes[0], c, c.high) for c in numbers], shape)
        usual = np.array([choice.actions[0].name == PERMANENT for choice in numbers], bool)
        base = np.array([low[steps].sum(axis=0) for steps in own])
        return Options(schemes, base, high - low, [np.array(steps, int) for steps in own], usual)

    def _row(self, scheme: Scheme, choice: Choice, size: Size) -> Array:
        found = np.zeros(len(self.all))
        for column, factor in self._of_choice(scheme, choice, size):
            found[column] += factor
        return found

    def _of_choice(self, scheme: Scheme, choice: Choice, size: Size) -> Iterator[tuple[int, float]]:
        for action in choice.actions if size.factor else ():
            key = (action, size, *scheme.stiffness_at, scheme.time != CONSTRUCTION)
            if key not in self._terms:
                self._terms[key] = [
                    (self._columns.setdefault(case, len(self._columns)), factor)
                    for case, factor in self._of_action(*key)
                ]
            yield from self._terms[key]

    def _of_action(
        self, action: Action, size: Size, time: str, ultimate: bool, struck: bool
    ) -> Iterator[tuple[LoadCase, float]]:
        rules = self._rules
        if action not in self._units:
            self._units[action] = _unit(action.loads, rules.beam.length)
        loads, scale = self._units[action]
        borne = self._props(loads, action.members, ultimate) if action.members else np.empty(0)
        direct = [] if isinstance(loads[0], Lift) else [(loads, 1.0)]
        held = [*direct]
        freed: list[tuple[tuple[Load, ...], float]] = []
        for index, force in enumerate(borne.tolist()):
            at = rules.beam.props[index].at
            held.append(((PropForce(prop=index, value=1.0, at=at),), -force))
            freed += [((PointLoad(value=1.0, at=at),), force)] * struck
        for factor, members, condition in rules.terms(action, *size, time, ultimate):
            # What creep passes on to the finished beam has no prop under it, so frees no force.
            for own, share in held if members else direct:
                yield LoadCase(own, members, condition), float(factor * scale * share)
            for own, share in freed if members else ():
                yield LoadCase(own, (), condition), float(factor * scale * share)
        if action.members and not ultimate and rules.beam.design.deflection_from == "composite":
            fresh = rules.condition(INITIAL, ultimate)
            for own, share in held:
                yield LoadCase(own, action.members, fresh, True), -size.factor * scale * share


def _unit(loads: Sequence[Load], length: float) -> tuple[tuple[Load, ...], float]:
    """The loads with nothing but their place and their size over the largest; and that one."""
    sums: dict[Load, float] = {}
    for load in loads:
        place = _place(load, length)
        sums[place] = sums.get(place, 0.0) + float(signed_size(load))
    # A strain of 1 would be refused, so beside one the unit is a thousandth.
    unit = 1e-3 if any(isinstance(place, StrainLoad) for place in sums) else 1.0
    scale = max(sums.values(), key=abs) / unit or 1.0
    return tuple(
        scaled(place, round(value / scale, 15) / _ANY) for place, value in sums.items()
    ), scale


def _place(load: Load, length: float) -> Load:
    if isinstance(load, UniformLoad):
        return UniformLoad(value=_ANY, start=load.start, end=load.end or length)
    if isinstance(load, LinearLoad):
        first = _ANY * round(load.value / (signed_size(load) or 1.0), 12)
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
