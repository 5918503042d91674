"""What a clause asks of a beam, and its worst over the combinations."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tccfem.beam.fire import FIRE
from tccfem.beam.values import Along, Array, ByCase, Mask, Value, Varying, as_float
from tccfem.design.analysis.envelope import Envelope, convex, first_largest, linear
from tccfem.design.codes import en1995_fire
from tccfem.design.loading.cases import Options
from tccfem.design.loading.combinations import ULTIMATE, Combination
from tccfem.design.strengths import LacksDataError
from tccfem.result.samples import Samples
from tccfem.result.worked import Source, Worked, value_of

NEAR_ENOUGH = 2e-3  # a combination this close to the worst stands for it
LONG = 13  # borders; on a shorter beam, no stretches are far enough apart
PASSED_OVER = 0.3  # a place with less than this share of a result's peak gets no combination
Resistance = Callable[[Worked | Value], Worked | Varying]  # from k_mod


class View(NamedTuple):
    """Some combinations of one limit state and time, on a beam that is whole or cracked."""

    options: Options
    samples: Samples
    cracked: bool = False


@dataclass(frozen=True, eq=False)
class Demand:
    """The largest of some `effects`, at the places `x`, against a `resistance`.

    Each effect is linear in the samples, and `either` counts it whatever its sign. The resistance
    takes k_mod, and may raise LacksDataError. A `formula` turns an effect into the demand, in
    proportion. With an `interaction`, the effects are pairs, and that gives the ratio from a pair
    and k_mod.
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

    def worst(self, view: View) -> "Worst":
        options, effects = view.options, (np.asarray(own) for own in self.effects(view.samples))
        if used := self.interaction:
            return Worst(
                view, convex(options, effects, lambda *at: value_of(used(*at))), self.x, ""
            )
        if self.formula:
            factor = self.formula(1.0).value
            effects = (effect * factor for effect in effects)
        try:
            limit, lacks = self.resistance(np.array([[s.k_mod] for s in options.schemes])), ""
        except LacksDataError as error:
            limit, lacks = 1.0, str(error)
        found = linear(options, effects, value_of(limit), either=self.either, offset=self.offset)
        return Worst(view, found, self.x, lacks)

    def worked(self, worst: "Worst") -> tuple[Worked, Worked | None]:
        """The demand and, unless data is lacking, the resistance, at the worst place."""
        place = worst.place
        scheme = worst.view.options.schemes[worst.envelope.scheme[place]]
        source = Source.MEMORY if scheme.beam.design.k_mod is None else Source.GIVEN
        k_mod = Worked("k_mod", scheme.k_mod, "", "EN 1995-1-1 Table 3.1", source)
        k_mod = en1995_fire.K_MOD if scheme.time == FIRE else k_mod
        value = max(0.0, float(worst.envelope.demand[place]))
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


class Worst(NamedTuple):
    """Where data is lacking, the ratio is the demand itself."""

    view: View
    envelope: Envelope
    x: Along
    lacks: str

    @property
    def place(self) -> int:
        return int(first_largest(self.envelope.ratio))

    @property
    def ratio(self) -> float:
        return float(self.envelope.ratio.max())

    @property
    def factors(self) -> Array:
        """Those on the load cases, at the worst place."""
        envelope, place = self.envelope, self.place
        return self.view.options.factors(envelope.scheme[place], envelope.taken[:, place])

    def combination(self, place: int) -> Combination:
        return self.view.options.combination(
            self.envelope.scheme[place], self.envelope.taken[:, place]
        )


def worst_of(found: Sequence[Worst]) -> Worst:
    return found[int(first_largest(np.array([each.ratio for each in found])))]


class _Serving:
    """One combination that is near enough to the worst for several results.

    A result's `weight` has what each choice adds to it, as a share of its ratio.
    """

    def __init__(self, options: Options, scheme: int, taken: Mask, weight: Array) -> None:
        self.options, self.scheme, self.taken = options, scheme, taken
        self._wanted, self._weights = taken[None], weight[None]

    def take_on(self, taken: Mask, weight: Array, *, change: bool) -> bool:
        """Serve one more if that spoils none. With a `change`, spans far apart can share it."""
        wanted, weights = np.vstack([self._wanted, taken]), np.vstack([self._weights, weight])
        changed = np.where(weight > self._weights.max(axis=0), taken, self.taken)
        for trial in (self.taken, changed) if change else (self.taken,):
            if np.all(((wanted != trial) * weights).sum(axis=1) <= NEAR_ENOUGH):
                self.taken, self._wanted, self._weights = trial, wanted, weights
                return True
        return False


def leading_combinations(found: Iterable[Worst], borders: Array) -> list[Combination]:
    """A few combinations among which is the worst for each result between each two borders."""
    chosen: list[_Serving] = []
    for worst in found:
        envelope, options = worst.envelope, worst.view.options
        slack = 1e-9 * borders[-1]
        inside = (worst.x >= borders[:-1, None] - slack) & (worst.x <= borders[1:, None] + slack)
        places = first_largest(np.where(inside, envelope.ratio, -1.0).T)[inside.any(axis=1)]
        for place in places[np.argsort(-envelope.ratio[places].round(9), kind="stable")]:
            ratio, scheme = envelope.ratio[place], envelope.scheme[place]
            if ratio <= max(PASSED_OVER * worst.ratio, 1e-9):
                break
            taken, own = envelope.taken[:, place], options.choices[scheme]
            weight = np.zeros(len(taken))
            weight[own] = envelope.weight[own, place] / ratio
            alike = (c for c in chosen if c.options is options and c.scheme == scheme)
            if not any(other.take_on(taken, weight, change=len(borders) > LONG) for other in alike):
                chosen.append(_Serving(options, scheme, taken, weight))
    return [own.options.combination(own.scheme, own.taken) for own in chosen]
