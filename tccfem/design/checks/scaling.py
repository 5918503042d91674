"""The factor on a beam's loads at which a check reaches 1."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from tccfem.beam import Beam, StrainLoad
from tccfem.beam.along import per_beam
from tccfem.beam.loads import Lift, scaled
from tccfem.beam.rows import agreed, rows_of
from tccfem.beam.values import Array, Indices, Mask
from tccfem.design.analysis.demands import Demand, Worst
from tccfem.design.analysis.effects import Solver
from tccfem.design.analysis.envelope import ROUNDING
from tccfem.design.analysis.loaded import Loaded, Loading
from tccfem.design.analysis.roots import Rising, root
from tccfem.design.checks import CLAUSES, Analysis
from tccfem.design.loading.actions import PRESTRESS, SETTLEMENT, Action
from tccfem.design.loading.rules import Rules

Asked = Callable[[Analysis], Demand]  # the same demand, of whichever beams are analysed
NEAR = 1e-9  # not 0, where no action is the largest and a strain would creep by another rule
FAR = 1e3  # a factor at which nothing but the raised loads matters
NEVER = 1e-5  # a ratio under those loads alone that is only rounding


class Scaling:
    """Raises the forces on the finished beam. Strains and the loads of earlier stages stay.

    In a batch, each beam has its own factor.
    """

    def __init__(self, beam: Beam, model: str, added: Sequence[Action]) -> None:
        self._rules, self._added = Rules(beam, added=added), tuple(added)
        self._solver = Solver(beam, model, memory={})  # the load cases are the same at every factor
        self._known = cache(self._analysis)

    def analysis(self, factor: float, early: bool) -> Analysis:
        return (self._analysis if np.ndim(factor) else self._known)(factor, early)

    def worst(
        self, demand: Demand, time: str, factor: float, early: bool = False, *, whole: bool = False
    ) -> Worst:
        """With the concrete `whole`, or not. A paper's own rules keep it so, as the paper does."""
        return self._of(self.analysis(factor, early), demand, time, whole=whole)

    def _of(self, analysis: Analysis, demand: Demand, time: str, *, whole: bool = False) -> Worst:
        whole = whole or bool(self._rules.rule_set.paper)
        return (analysis.whole if whole else analysis.worst)(replace(demand, times=[time]))[time]

    def used_up(self, demand: Demand, asked: Asked, time: str) -> tuple[float, bool] | None:
        """The factor, if there is one, and whether the earlier stages had to take it too.

        They do if they pass the limit by themselves, or if there is no other force.
        """
        for early in (False, True):
            start = self.worst(demand, time, NEAR, early).ratio
            if agreed(start >= 1):
                if early:
                    return 0.0, early
                continue
            rise = (self.worst(demand, time, FAR, early).ratio - start) / FAR
            if agreed(rise > NEVER * self._size(early)):

                def excess(factor: Array, wanted: Mask, early: bool = early) -> Array:
                    return self._ratios(demand, asked, time, early, factor, wanted) - 1

                return _reaching(excess, np.atleast_1d(start - 1), rise), early
            if agreed(self._size(early) != 0):
                break
        return None

    def _ratios(
        self, demand: Demand, asked: Asked, time: str, early: bool, factor: Array, wanted: Mask
    ) -> Array:
        """Once few beams are `wanted`, they are analysed without the others."""
        if 2 * wanted.sum() > wanted.size:
            return np.atleast_1d(self.worst(demand, time, per_beam(factor), early).ratio)
        found, rows = np.ones(factor.shape), np.resize(np.flatnonzero(wanted), max(wanted.sum(), 2))
        some = self._part(rows)
        analysis = some.analysis(per_beam(factor[rows]), early)
        found[rows] = some._of(analysis, asked(analysis), time).ratio
        return found

    def _part(self, rows: Indices) -> "Scaling":
        beam, added = rows_of((self._rules.beam, self._added), rows)
        return Scaling(beam, self._solver.model, added)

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


def _reaching(excess: Rising, at_zero: Array, rise: float) -> float:
    """The factor at which the ratio has no `excess` over 1, from a guess by its `rise`."""
    below, at_below, above = 0 * at_zero, at_zero, -at_zero / rise
    at_above = excess(above, np.ones(above.shape, bool))
    while (short := at_above < -ROUNDING).any():
        below, at_below = np.where(short, above, below), np.where(short, at_above, at_below)
        step = np.minimum(1.02 / np.maximum(at_above + 1, ROUNDING), 10)
        above = np.where(short, above * step, above)
        at_above = np.where(short, excess(above, short), at_above)
    return per_beam(root(excess, below, above, at_below, at_above * (at_above > ROUNDING)))
