"""What a clause asks of a beam, and its worst over the combinations."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, NamedTuple, Protocol, TypeVar

import numpy as np

from tccfem.beam.along import per_beam
from tccfem.beam.fire import FIRE
from tccfem.beam.values import Along, Array, ByCase, Indices, Mask, Truth, Value, Varying, as_float
from tccfem.beam.worked import Source, Worked, value_of
from tccfem.design.analysis.envelope import Convex, Envelope, Linear, first_largest
from tccfem.design.analysis.stresses import Blend
from tccfem.design.codes import en1995_fire
from tccfem.design.loading.combinations import ULTIMATE, Combination
from tccfem.design.loading.options import Options
from tccfem.design.strengths import LacksDataError
from tccfem.result.samples import Key, Samples

MIRRORED = 1e-7  # by so much, rounding can part the two sides of a symmetric beam with cracks
Found = TypeVar("Found")
Resistance = Callable[[Worked | Value], Worked | Varying]  # from k_mod


def by_k_mod(find: Callable[[Any], Found]) -> Callable[[Any], Found]:
    """What follows from a k_mod is kept, unless that is an array of several."""
    kept = cache(find)
    return lambda k_mod: find(k_mod) if isinstance(k_mod, np.ndarray) else kept(k_mod)


class Read(Protocol):
    def __call__(self, key: Key, x: float | None = None) -> Worked:
        """One sample under a check's combination: at its worst place, or else at x."""


# The steps to an effect, or to each of a pair, from the place and the number of that effect.
Written = Callable[[Read, float, int], Sequence[Worked]]


class View(NamedTuple):
    """Some combinations of one limit state and time, on a beam that is whole or cracked.

    They are `only` of some beams of a batch, if the others do not crack.
    """

    options: Options
    samples: Samples
    cracked: bool = False
    only: Truth = True


class Picked(dict[Key, ByCase]):
    """Some `rows` of samples. Each kind is picked when it is first read."""

    def __init__(self, samples: Samples, rows: Indices | slice) -> None:
        self._samples, self._rows = samples, rows

    def __missing__(self, key: Key) -> ByCase:
        return self.setdefault(key, self._samples[key][self._rows])


@dataclass(frozen=True, eq=False)
class Demand:
    """The largest of some `effects`, at the places `x`, against a `resistance`.

    Each effect is linear in the samples, and `either` counts it whatever its sign. The resistance
    takes k_mod, and may raise LacksDataError. A `formula` turns an effect into the demand, in
    proportion. With an `interaction`, the effects are pairs, and that gives the ratio from a pair
    and k_mod. An effect that is more than a sum of samples is `written` out for the working.
    """

    name: str
    clause: str
    unit: str
    x: Along
    effects: Callable[[Samples], Iterable[ByCase | tuple[ByCase, ByCase]]]
    resistance: Resistance = lambda k_mod: 1.0
    either: bool = False
    state: str = ULTIMATE
    times: Sequence[str] | None = None  # by default all
    offset: Varying = 0.0  # what is there without any load
    formula: Callable[[float], Worked] | None = None
    interaction: Callable[[Varying, Varying, Worked | float], Worked] | None = None
    written: Written | None = None

    def worst(self, view: View) -> "Worst":
        options = view.options
        effects: Any = self.effects(Picked(view.samples, options.cases))
        if used := self.interaction:
            return Worst(view, Convex(options, effects, lambda *at: value_of(used(*at))), self.x)
        if self.formula:
            factor = self.formula(1.0).value
            blended = isinstance(effects, Blend)
            effects = effects.times(factor) if blended else (own * factor for own in effects)
        try:
            limit, lacks = self.resistance(options.k_mod), ""
        except LacksDataError as error:
            limit, lacks = 1.0, str(error)
        found = Linear(options, effects, value_of(limit), either=self.either, offset=self.offset)
        return Worst(view, found, self.x, lacks)

    def worked(self, worst: "Worst") -> tuple[Worked, Worked | None]:
        """The demand and, unless data is lacking, the resistance, at the worst place."""
        place, k_mod = worst.place, worst.k_mod
        value = max(0.0, worst.demand)
        demand = Worked("E_d", value, self.unit, source=Source.MECHANICS)
        if self.formula:
            demand = self.formula(value / self.formula(1.0).value)
        elif self.interaction:
            pairs = np.array(list(self.effects(worst.view.samples)))[..., place] @ worst.factors
            ratios = [self.interaction(first, second, k_mod) for first, second in pairs.tolist()]
            demand = max(ratios, key=value_of)
        if worst.lacks:
            return demand, None
        limit = self.resistance(k_mod)
        limit = limit if isinstance(limit, Worked) else Worked("R_d", as_float(limit), self.unit)
        return demand, limit.at(place, self.x.shape) if np.ndim(limit.value) else limit


class Worst:
    """Where data is lacking, the ratio is the demand itself. In a batch, numbers are columns."""

    def __init__(self, view: View, envelope: Envelope, x: Along, lacks: str = "") -> None:
        self.view, self.envelope, self.x, self.lacks = view, envelope, x, lacks
        self._chosen: dict[int, tuple[int, Mask]] = {}

    @cached_property
    def ratio(self) -> float:
        return self._counted(self.envelope.ratio.max(axis=-1, keepdims=True))

    @cached_property
    def place(self) -> int:
        found: Any = first_largest(self.envelope.ratios, -1, MIRRORED)[:, None]
        return found if self.view.options.batch else found.item()

    @cached_property
    def demand(self) -> float:
        """At the worst place."""
        found = self.envelope.demand_at(np.reshape(self.place, (-1, 1)))
        return per_beam(found if self.view.options.batch else found[0])

    @cached_property
    def peak(self) -> float:
        """The largest demand at any place."""
        return self._counted(self.envelope.demand.max(axis=-1, keepdims=True))

    def _counted(self, values: Array) -> float:
        return per_beam(np.where(self.view.only, values, -np.inf))

    @cached_property
    def factors(self) -> Array:
        """Those on the load cases, at the worst place: shape ([beam,] case)."""
        return self.factors_at(self.place)

    def factors_at(self, place: int | Indices) -> Array:
        options = self.view.options
        if not options.batch:
            number, steps = self._choice(np.asarray(place).item())
            return options.factors(np.arange(1), np.array([number]), steps[None])[0]
        scheme, taken, _ = self.envelope.choices(np.reshape(place, (-1, 1)))
        return options.factors(np.arange(len(scheme)), scheme[:, 0], taken[:, 0])

    def combination(self, place: int) -> Combination:
        """Of one beam."""
        return self.view.options.combination(*self._choice(place))

    def _choice(self, place: int) -> tuple[int, Mask]:
        if place not in self._chosen:
            scheme, taken, _ = self.envelope.choices(np.array([[place]]))
            self._chosen[place] = scheme.item(), taken[0, 0]
        return self._chosen[place]

    @property
    def k_mod(self) -> Worked:
        """Of one beam, at the worst place."""
        scheme = self.view.options.schemes[self._choice(self.place)[0]]
        if scheme.time == FIRE:
            return en1995_fire.K_MOD
        if (design := scheme.beam.design).k_mod is not None:
            return Worked("k_mod", scheme.k_mod, "", "design.k_mod")
        remark = f"of the briefest load, in service class {design.service_class}"
        return Worked("k_mod", scheme.k_mod, "", "EN 1995-1-1 Table 3.1", Source.MEMORY, remark)


class _WorstOfEach(Worst):
    """Of a batch whose beams have their worst in different ones. It has no view or envelope."""

    def __init__(self, found: Sequence[Worst], which: Indices) -> None:
        self._found, self._which, self.x, self.lacks = found, which, found[0].x, found[0].lacks

    def _own(self, read: Callable[[Worst], Any]) -> Any:
        first, *others = np.unique(self._which).tolist()
        values = read(self._found[first])
        for number in others:
            values = np.where(self._which == number, read(self._found[number]), values)
        return values

    @cached_property
    def ratio(self) -> float:
        return self._own(lambda worst: worst.ratio)

    @cached_property
    def place(self) -> int:
        return self._own(lambda worst: worst.place)

    @cached_property
    def demand(self) -> float:
        return self._own(lambda worst: worst.demand)

    @cached_property
    def peak(self) -> float:
        return self._own(lambda worst: worst.peak)

    def factors_at(self, place: int | Indices) -> Array:
        return self._own(lambda worst: worst.factors_at(place))


def worst_of(found: Sequence[Worst], ratios: Sequence[Value] | None = None) -> Worst:
    """For each beam the one with the largest ratio, or with the largest of some other `ratios`."""
    if len(found) == 1:
        return found[0]
    which = first_largest(np.array(ratios or [each.ratio for each in found]))
    return found[which.item(0)] if np.all(which == which.item(0)) else _WorstOfEach(found, which)
