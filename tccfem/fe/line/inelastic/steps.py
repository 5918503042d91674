"""From one balanced state to the next: steps that are cut, and the search for a limit."""

from contextlib import suppress

from tccfem.beam.values import Array
from tccfem.errors import SolveError
from tccfem.fe.line.inelastic.limits import Limit, Limits
from tccfem.fe.line.inelastic.newton import Newton
from tccfem.fe.line.inelastic.problem import Problem, State

MAX_CUTS = 12
NUDGE = 1e-4  # of the load: the step in which a crack is let run along a bond
CLOSE = 1e-6  # to a limit, as a share of it
RUN_PATIENCE = 100  # each iteration takes a crack about one element further
Hit = tuple[Limit, State, float]  # the last state within a limit, and where that is passed


class Stepper:
    def __init__(self, problem: Problem, limits: Limits) -> None:
        self.newton, self._limits = Newton(problem), limits
        self._softens = any(joint.law.falls_from for joint in problem.joints)
        self.runs: dict[State, State] = {}  # from the start of each such step to its end

    def advance(self, before: State, time: float, rate: Array) -> State:
        """The state at `time`, or at an earlier one if the step has to be cut."""
        if self._softens:
            # Past a peak there are several states in balance, and a bold guess finds a later one.
            rate = self.newton.problem.least_rate(before)
        if self.newton.problem.bonds:
            return self._advance_bonds(before, time, rate)
        for _ in range(MAX_CUTS):
            try:
                guess = before.unknowns + (time - before.time) * rate
                return self.newton.balance(before, time, guess)
            except SolveError as error:
                reason, time = error, (before.time + time) / 2
            if time - before.time < 1e-9 * abs(time):
                break
        raise SolveError(self._stalled(before, reason))

    def _advance_bonds(self, before: State, time: float, rate: Array) -> State:
        """Close in on the load at which a crack runs, and then let it run until it comes to rest.

        The path of balance snaps back there, so no small step of load or deflection follows it.
        Going down in energy at the same load finds the next state that is stable.
        """
        newton, problem = self.newton, self.newton.problem
        least = NUDGE * (1.0 if before.time < 0 else max(before.time, time / 100))
        while time - before.time > least:
            with suppress(SolveError):
                return newton.balance(before, time, before.unknowns + (time - before.time) * rate)
            time = (before.time + time) / 2
        guess = before.unknowns + (time - before.time) * problem.least_rate(before)
        try:
            after = newton.balance(before, time, guess, patience=RUN_PATIENCE)
        except SolveError as error:
            raise SolveError(self._stalled(before, error)) from None
        if problem.has_run(before, after):
            self.runs[before] = after
        return after

    def _stalled(self, state: State, reason: SolveError) -> str:
        place = f"{state.factor:.4g} times the load"
        place = (
            place if state.time >= 0 else f"{state.free_share:.0%} of what acts before the forces"
        )
        return (
            f"no balance was found past {place}, at a deflection of "
            f"{self._limits.deflection(state):.4g} mm, however the step was cut: "
            f"{reason}"
        )

    def passed(
        self, before: State, after: State, limits: list[Limit]
    ) -> tuple[list[Hit], Hit | None]:
        """What yields in a step, in order, up to the first other limit; and that one."""
        if not (over := [limit for limit in limits if limit.peak(after).value > 1]):
            return [], None
        stop = None
        # The limit that is passed furthest is likely the first, and spares the search for the rest.
        for limit in sorted(over, key=lambda limit: -limit.peak(after).value):
            if limit.effect != "yields" and limit.peak(after).value > 1:
                after, x = self.locate(before, after, limit)
                stop = limit, after, x
        yields = [
            (limit, *self.locate(before, after, limit))
            for limit in over
            if limit.effect == "yields" and limit.peak(after).value > 1
        ]
        return sorted(yields, key=lambda hit: hit[1].time), stop

    def locate(self, before: State, after: State, limit: Limit) -> tuple[State, float]:
        """The last state within a limit, by the Illinois method, and where the limit is passed."""
        low, high, moved = before, after, 0
        short, (over, x) = 1 - limit.peak(low).value, limit.peak(high)
        over -= 1
        gap = short
        for _ in range(60):
            if gap <= CLOSE or high.time - low.time <= CLOSE * abs(high.time):
                break
            if self.runs.get(low) is high:
                break
            # Aiming just short of the limit finds it at once where the path is straight.
            share = min(max((short - CLOSE / 4) / (short + over), 1e-3), 1 - 1e-3)
            rate = (high.unknowns - low.unknowns) / (high.time - low.time)
            state = self.advance(low, low.time + share * (high.time - low.time), rate)
            ratio, place = limit.peak(state)
            if ratio <= 1:
                low, short, gap = state, 1 - ratio, 1 - ratio
                over, moved = over / (2 if moved < 0 else 1), -1
            else:
                high, over, x = state, ratio - 1, place
                short, moved = short / (2 if moved > 0 else 1), 1
        return low, limit.peak(low).x if gap <= CLOSE else x
