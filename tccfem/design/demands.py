"""What a clause asks of a beam, and its worst over the combinations."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tccfem.beam.values import Array, Value
from tccfem.design.cases import Options
from tccfem.design.combinations import ULTIMATE, Combination
from tccfem.design.envelope import Envelope, convex, first_largest, linear
from tccfem.design.strengths import LacksDataError
from tccfem.result.samples import Samples


class View(NamedTuple):
    """Some combinations of one limit state and time, on a beam that is whole or cracked."""

    options: Options
    samples: Samples
    cracked: bool = False


@dataclass(frozen=True, eq=False)
class Demand:
    """The largest of some `effects`, at the places `x`, against a `resistance`.

    Each effect is linear in the samples, and `either` counts it whatever its sign. The resistance
    takes k_mod, and may raise LacksDataError. With an `interaction`, the effects are pairs, and
    that gives the ratio from a pair and k_mod.
    """

    name: str
    clause: str
    unit: str
    x: Array
    effects: Callable[[Samples], Iterable[Value]]
    resistance: Callable[[Value], Value] = lambda k_mod: 1.0
    either: bool = False
    state: str = ULTIMATE
    times: Sequence[str] | None = None  # by default all
    offset: Value = 0.0  # what is there without any load
    interaction: Callable[[Array, Array, float], Array] | None = None

    def worst(self, view: View) -> "Worst":
        options, effects = view.options, self.effects(view.samples)
        if self.interaction:
            return Worst(view, convex(options, effects, self.interaction), self.x, "")
        try:
            limit, lacks = self.resistance(np.array([[s.k_mod] for s in options.schemes])), ""
        except LacksDataError as error:
            limit, lacks = 1.0, str(error)
        found = linear(options, effects, limit, either=self.either, offset=self.offset)
        return Worst(view, found, self.x, lacks)

    def resistance_at(self, worst: "Worst") -> float:
        scheme = worst.view.options.schemes[worst.envelope.scheme[worst.place]]
        return float(np.broadcast_to(self.resistance(scheme.k_mod), self.x.shape)[worst.place])


class Worst(NamedTuple):
    """Where data is lacking, the ratio is the demand itself."""

    view: View
    envelope: Envelope
    x: Array
    lacks: str

    @property
    def place(self) -> int:
        return int(first_largest(self.envelope.ratio))

    @property
    def ratio(self) -> float:
        return float(self.envelope.ratio.max())

    def combination(self, place: int) -> Combination:
        return self.view.options.combination(
            self.envelope.scheme[place], self.envelope.taken[:, place]
        )


def worst_of(found: Sequence[Worst]) -> Worst:
    return found[int(first_largest(np.array([each.ratio for each in found])))]


def leading_combinations(found: Iterable[Worst], borders: Array) -> list[Combination]:
    """A few combinations among which is the worst for each result between each two borders.

    One that is within 0.2% of the worst stands for it, and a place with under 30% of a result's
    peak is passed over.
    """
    chosen: list[tuple[Options, int, Array]] = []
    for worst in found:
        envelope, options = worst.envelope, worst.view.options
        slack = 1e-9 * borders[-1]
        inside = (worst.x >= borders[:-1, None] - slack) & (worst.x <= borders[1:, None] + slack)
        places = first_largest(np.where(inside, envelope.ratio, -1.0).T)[inside.any(axis=1)]
        for place in places[np.argsort(-envelope.ratio[places].round(9), kind="stable")]:
            ratio, scheme = envelope.ratio[place], envelope.scheme[place]
            if ratio <= max(0.3 * worst.ratio, 1e-9):
                break
            own = options.choices[scheme]
            taken, weight = envelope.taken[:, place], envelope.weight[own, place]
            alike = (t for o, s, t in chosen if o is options and s == scheme)
            if not any(weight @ (taken != other)[own] <= 2e-3 * ratio for other in alike):
                chosen.append((options, scheme, taken))
    return [options.combination(scheme, taken) for options, scheme, taken in chosen]
