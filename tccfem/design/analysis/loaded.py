"""One model's beam under all of its combinations, with the concrete whole."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Along, Array
from tccfem.design.analysis.demands import Demand, View, Worst, leading_combinations
from tccfem.design.analysis.effects import Solver
from tccfem.design.loading.cases import Cases, Options, PropForces
from tccfem.design.loading.combinations import ULTIMATE, Combination, Scheme, schemes
from tccfem.design.loading.patterns import span_borders
from tccfem.design.loading.rules import Rules
from tccfem.result.samples import Samples

Moment = tuple[str, str]  # a limit state and a time


class Loading:
    """A beam's combinations, which every model shares unless there are `props`."""

    def __init__(
        self, rules: Rules, props: PropForces, only: dict[Moment, list[Scheme]] | None = None
    ) -> None:
        self.rules, self._schemes = rules, only or schemes(rules)
        self.cases = Cases(rules, [each for own in self._schemes.values() for each in own], props)
        self._options: dict[Moment, Options] = {}

    def times(self, state: str) -> list[str]:
        return [time for own, time in self._schemes if own == state]

    def options(self, state: str, time: str) -> Options:
        if (state, time) not in self._options:
            self._options[state, time] = self.cases.options(self._schemes[state, time])
        return self._options[state, time]


@dataclass(frozen=True, eq=False)
class Loaded:
    loading: Loading
    solver: Solver

    @property
    def beam(self) -> Beam:
        return self.solver.beam

    @property
    def x(self) -> Along:
        return self.solver.x

    @cached_property
    def samples(self) -> Samples:
        return self.solver.solve(self.loading.cases.all)

    def worst(self, demand: Demand, samples: Samples | None = None) -> dict[str, Worst]:
        """At each of its times. Other `samples` of the same load cases are a cracked beam's."""
        return {
            time: demand.worst(
                View(
                    self.loading.options(demand.state, time), samples or self.samples, bool(samples)
                )
            )
            for time in demand.times or self.loading.times(demand.state)
        }

    def tension(self, part: str, face: str, state: str = ULTIMATE) -> list[Worst]:
        """The stress on the "top" or the "bottom" of a part, at each time."""
        demand = Demand("", "", "MPa", self.x, lambda samples: [samples[face, part]], state=state)
        return list(self.worst(demand).values())

    def leading(self, found: Sequence[Worst]) -> list[Combination]:
        """The combinations that are worst for any of these in any half of a span."""
        borders = np.array(span_borders(self.beam))
        return leading_combinations(found, np.union1d(borders, (borders[1:] + borders[:-1]) / 2))

    def factors(self, combinations: Sequence[Combination]) -> Array:
        """Shape (combination, load case)."""
        cases = self.loading.cases
        return np.array([cases.factors(each) for each in combinations]).reshape(-1, len(cases.all))
