"""The factor on a beam's loads at which a check reaches 1."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

from tccfem.beam import Beam, StrainLoad
from tccfem.beam.loads import Lift, scaled
from tccfem.beam.losses import Loss
from tccfem.design.analysis.demands import Demand, Worst
from tccfem.design.analysis.effects import Solver
from tccfem.design.analysis.loaded import Loaded, Loading
from tccfem.design.checks import CLAUSES, Analysis
from tccfem.design.loading.actions import PRESTRESS, SETTLEMENT, Action
from tccfem.design.loading.cases import LoadCase
from tccfem.design.loading.rules import Rules
from tccfem.result.samples import Samples

FAR = 1e3  # a factor at which nothing but the raised loads matters
NEVER = 1e-5  # a ratio under those loads alone that is only rounding


@dataclass(frozen=True, eq=False)
class _Remembering(Solver):
    """The load cases are the same at every factor."""

    _solved: dict[object, Samples] = field(default_factory=dict)

    def solve(self, cases: Sequence[LoadCase], losses: Sequence[Loss] = ()) -> Samples:
        key = (
            *(case._replace(condition=tuple(vars(case.condition).values())) for case in cases),  # type: ignore[arg-type]
            *((x.edges.tobytes(), x.bottom.round(6).tobytes(), x.top.tobytes()) for x in losses),
        )
        if key not in self._solved:
            self._solved[key] = super().solve(cases, losses)
        return self._solved[key]


class Scaling:
    """Raises the forces on the finished beam. Strains and the loads of earlier stages stay."""

    def __init__(self, beam: Beam, model: str, added: Sequence[Action]) -> None:
        self._rules, self._solver = Rules(beam, added=added), _Remembering(beam, model)
        self.analysis = cache(self._analysis)

    def worst(self, demand: Demand, time: str, factor: float, early: bool = False) -> Worst:
        """A paper's own rules keep the concrete whole, as the paper does."""
        analysis, demand = self.analysis(factor, early), replace(demand, times=[time])
        return (analysis.whole if self._rules.rule_set.paper else analysis.worst)(demand)[time]

    def used_up(self, demand: Demand, time: str) -> tuple[float, bool] | None:
        """The factor, if there is one, and whether the earlier stages had to take it too.

        They do if they pass the limit by themselves, or if there is no other force.
        """
        for early in (False, True):

            def ratio(factor: float, early: bool = early) -> float:
                return self.worst(demand, time, factor, early).ratio

            start = ratio(0.0)
            if start >= 1 and early:
                return 0.0, early
            if start < 1 and (rise := (ratio(FAR) - start) / FAR) > NEVER * self._size(early):
                return _root(ratio, (1 - start) / rise), early
            if start < 1 and self._size(early):
                break
        return None

    def _size(self, early: bool) -> float:
        """Of the raised forces, in kN a metre."""
        length, loads = self._rules.beam.length, self._rules.loads
        return sum(own.size(length) for own in loads if early or not own.members) / length

    def _analysis(self, factor: float, early: bool) -> Analysis:
        def raised(action: Action) -> Action:
            if (action.members and not early) or action.name in (SETTLEMENT, PRESTRESS):
                return action
            loads = (
                x if isinstance(x, StrainLoad | Lift) else scaled(x, factor) for x in action.loads
            )
            return replace(action, loads=tuple(loads))

        return self._analysed([raised(action) for action in self._rules.loads])

    def _analysed(self, loads: list[Action]) -> Analysis:
        rules = Rules(self._rules.beam)
        rules.loads = loads
        return Analysis(Loaded(Loading(rules, self._solver.prop_forces), self._solver), CLAUSES)


def _root(ratio: Callable[[float], float], guess: float) -> float:
    low, high = 0.0, guess
    while (found := ratio(high)) < 1 - 1e-9:
        low, high = high, high * min(1.02 / max(found, 1e-9), 10)
    if found <= 1 + 1e-9:
        return high
    from scipy.optimize import brentq

    return float(brentq(lambda factor: ratio(factor) - 1, low, high, rtol=1e-6))
