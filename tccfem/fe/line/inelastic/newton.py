"""One step of loading: Newton's method with a line search, from a committed state."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from tccfem.beam.values import Array
from tccfem.errors import SolveError
from tccfem.fe.line.inelastic.influence import Influence, influence_of
from tccfem.fe.line.inelastic.problem import TOLERANCE, Crack, Problem, State, largest

ROUNDING = 1e-6  # the tolerance, once rounding errors keep Newton's method from doing better
MAX_ITERATIONS = 40


class Newton:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    def balance(self, committed: State, time: float, guess: Array, patience: int = 1) -> State:
        """The state at `time`. The guess must rest on the supports, as all that `rate` gives does.

        Without more `patience`, it gives up where a crack runs along a bond.
        """
        state = self.problem.trial(committed, time, guess)
        for _ in range(patience * MAX_ITERATIONS):
            if state.error <= TOLERANCE:
                return state
            before, state = state, self._search(committed, state, self._direction(state))
            if patience == 1 and self.problem.has_run(committed, state):
                raise SolveError("a crack runs along a bond")
            if before.error / 2 < state.error <= ROUNDING:
                return state
        raise SolveError(
            f"Newton's method leaves the forces out of balance by {state.error:.1e} of the largest"
        )

    def open_cracks(self, whole: State, crack: Crack) -> State:
        """The state once a stretch has cracked. Its stiffness goes by degrees, which guides Newton."""
        opened, state = replace(whole, cracked=whole.cracked | {crack}), whole
        for eased in (3e-2, 3e-3, 3e-4):
            with suppress(SolveError):
                state = self.balance(replace(opened, eased=eased), whole.time, state.unknowns)
        return self.balance(opened, whole.time, state.unknowns, patience=10)

    def _direction(self, state: State) -> Array:
        """Newton's step. Falling laws count as level where they would make it lead uphill."""
        if not any(state.fibres.values()) and (step := self._connector_step(state)) is not None:
            return step
        if any(slope.min() < 0 for slope in state.slopes):
            try:
                step = self.problem.solve(state, state.left_over, softening=True)
                if _work(state, step) > 0:
                    return step
            except SolveError:
                pass
        return self.problem.solve(state, state.left_over)

    def _connector_step(self, state: State) -> Array | None:
        """The same step, quickly, if all that is out of balance is at the connectors."""
        if (influence := self._influence) is None:
            return None
        elsewhere = abs(state.left_over * self.problem.counted)
        most = largest(elsewhere)
        elsewhere.put(influence.places, 0)
        slopes = np.concatenate([own.slope for own in state.joints])
        if largest(elsewhere) * state.error > most * TOLERANCE / 2 or slopes.min() < 0:
            return None
        return influence.solve(slopes, state.left_over)

    @cached_property
    def _influence(self) -> Influence | None:
        problem = self.problem
        return None if problem.bonds else influence_of(problem.model, problem.joints)

    def _search(self, committed: State, start: State, step: Array) -> State:
        """Go along the step to near where the energy is least: there the left-over does no work."""
        first = _work(start, step)
        low, at_low, high, at_high, length = 0.0, first, np.inf, 0.0, 1.0
        for _ in range(30):
            state = self.problem.trial(committed, start.time, start.unknowns + length * step)
            if (
                state.error <= ROUNDING
                or first <= 0
                or abs(work := _work(state, step)) <= first / 2
            ):
                break
            if work > 0:
                low, at_low = length, work
            else:
                high, at_high = length, work
            share = min(max(at_low / (at_low - at_high), 0.1), 0.9)
            length = 2 * low if high == np.inf else low + share * (high - low)
        return state


def _work(state: State, step: Array) -> float:
    return float(state.left_over.ravel() @ step[: state.left_over.size])
