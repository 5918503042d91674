"""One model's beam under all of its combinations, with the concrete whole."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Along, Array, Truth, for_batch, row
from tccfem.design.analysis.demands import Demand, View, Worst
from tccfem.design.analysis.effects import Solver
from tccfem.design.analysis.leading import Chosen, leading_combinations
from tccfem.design.analysis.reading import keys_read
from tccfem.design.loading.cases import Cases, PropForces
from tccfem.design.loading.combinations import IN_SERVICE, ULTIMATE, Combination, Scheme, schemes
from tccfem.design.loading.options import Options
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

    @property
    def moments(self) -> list[Moment]:
        return list(self._schemes)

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
    _tensions: dict[tuple[str, ...], list[Worst]] = field(default_factory=dict, init=False)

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
        if self.solver.wanted and not samples:  # what was not sampled must not pass for zero
            taken = self.solver.wanted[demand.state not in IN_SERVICE, True]
            assert keys_read(demand, self.x) <= taken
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
        if (part, face, state) not in self._tensions:
            demand = Demand("", "", "MPa", self.x, lambda own: [own[face, part]], state=state)
            self._tensions[part, face, state] = list(self.worst(demand).values())
        return self._tensions[part, face, state]

    def leading(self, found: Sequence[Worst], where: Sequence[Truth] | None = None) -> Chosen:
        """The combinations that are worst for any of these in any half of a span.

        Each counts only for the beams that are true in its entry of `where`.
        """
        ends = for_batch(row(*span_borders(self.beam)), self.beam.batch)
        borders = np.sort(row(ends, (ends[..., 1:] + ends[..., :-1]) / 2))
        counts = [True] * len(found) if where is None else where
        return leading_combinations(found, counts, borders, len(self.loading.cases.all))

    def factors(self, combinations: Sequence[Combination]) -> Array:
        """Shape (combination, [beam,] load case)."""
        cases = self.loading.cases
        return np.reshape(
            [cases.factors(c) for c in combinations], (-1, *self.beam.batch, len(cases.all))
        )
