"""Loading in steps, up to a load factor or to the first failure."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.connectors.laws import envelope
from tccfem.beam.loads import Patch
from tccfem.beam.materials.strengths import strengths
from tccfem.errors import SolveError
from tccfem.fe.limits import require_memory
from tccfem.fe.line.inelastic.fibres import LAYERS
from tccfem.fe.line.inelastic.limits import Limit, Limits, Seat
from tccfem.fe.line.inelastic.problem import Problem, State
from tccfem.fe.line.inelastic.recovery import YieldedRecovery
from tccfem.fe.line.inelastic.steps import Hit, Stepper
from tccfem.fe.line.model import lower
from tccfem.fe.line.points import lower_finely
from tccfem.layout.layout import layout_of
from tccfem.result import Result

ELEMENTS = 24  # at least, in each span of a beam whose law varies within an element
STRAIN_STEPS = 4
JUMP = 0.99  # a limit that is passed from further away than this share of it was jumped to


class Reached(NamedTuple):
    limit: Limit
    factor: float
    deflection: float
    x: float


@dataclass(frozen=True, eq=False)
class Path:
    """Balanced states only, and none past a failure. `end` is None if the load was all carried."""

    factors: list[float]
    deflections: list[float]
    events: list[Reached]
    end: Reached | None
    last: State


class Loading:
    """Its deflection is that at `x`; by default, where the elastic beam deflects most."""

    def __init__(
        self,
        beam: Beam,
        locked: Result | None,
        x: float | None,
        *,
        held: Sequence[Patch] = (),
        shear: bool,
        smeared: bool,
        refine: int,
        seats: Sequence[Seat] = (),
    ) -> None:
        laws = [envelope(joint) for joint in beam.connections if not joint.rigid]
        own = [strengths(part.material) for part in beam.parts]
        if any(s.compression or s.cracking for s in own) or (
            smeared and any(law.strength for law in laws)
        ):
            spans = len(layout_of(beam).supports.x) - 1
            longest = beam.length / (ELEMENTS * min(max(spans, 1), 10))
            model = lower_finely(beam, longest, shear=shear, smeared=smeared, refine=refine)
        else:
            model = lower(beam, shear=shear, smeared=smeared, refine=refine)
        self.problem = problem = Problem(model, locked, held)
        self._start = problem.unloaded()
        self._rate = problem.rate(self._start) if self._start.time < 0 else problem.elastic.unknowns
        if x is None:
            x = problem.solution(problem.elastic, early=False).deflection()[0].peak().x
        self.limits = Limits(problem, x, seats)
        self._stepper = Stepper(problem, self.limits)

    def result(self, path: Path) -> Result:
        return YieldedRecovery(self.problem, path.last).result()

    def estimate(self) -> float:
        """The load factor at which the beam would fail if it stayed elastic under its forces."""
        ends = [limit for limit in self.limits.all if limit.effect in ("fails", "ends")]
        # A state at time -1 has none of what acts before the forces.
        forces_alone = replace(self.problem.elastic, time=-1.0)
        return 1 / max(*(limit.peak(forces_alone).value for limit in ends), 1e-300)

    def _elastic_limit(self) -> float:
        """The load factor up to which all is in proportion to it."""
        curved = any(j.law.foschi or j.law.points is not None for j in self.problem.joints)
        if curved or self._start.time < 0:
            return 0.0
        watched = [limit for limit in self.limits.all if limit.effect != "late"]
        return 1 / max(*(limit.peak(self.problem.elastic).value for limit in watched), 1e-300)

    def widest_crack(self, state: State) -> float:
        """The largest strain at the edge of a cracked part."""
        slopes = self.problem.slopes(state.amplitudes)
        cracked = [self.problem.sections[crack.part] for crack in state.cracked]
        edges = [own.at_edges(own.strains(slopes, state.free_share)) for own in cracked]
        return max((float(strains.max()) for strains in edges), default=0.0)

    def trace(self, steps: int, scale: float, up_to: float, *, events: bool = True) -> Path:
        """It takes `steps` to the factor `scale`. `events=False` saves finding where things first yield."""
        fibres = len(self._start.fibres) * 2 * LAYERS * self._start.amplitudes[..., 0].size
        require_memory((9 * fibres + 16 * self._start.amplitudes.size) * (steps + 20))
        watched = ("cracks", "fails", "ends", *["yields"] * events)
        waiting = [limit for limit in self.limits.all if limit.effect in watched]
        states = [self._start]
        passed: list[Hit] = []
        # The steps before anything yields lie on a straight line, so only the last is solved.
        step = scale / steps
        straight = max(int(0.98 * min(self._elastic_limit(), up_to, scale) / step), 1)
        try:
            end = self._walk(self._times(step, straight, up_to), waiting, states, passed)
            end = self._late_failure(states) or end
        except SolveError:
            # What happens past a failure does not matter.
            if (end := self._late_failure(states)) is None:
                raise
        end = end and (self._snap(end) or end)
        shown = [state for state in states if state.time >= 0]
        curve = [(state.factor, self.limits.deflection(state)) for state in shown]
        if straight > 1 and curve[1:]:
            factors, deflections = np.array(curve).T
            skipped = [n * step for n in range(1, straight) if n * step < factors[-1]]
            curve += zip(skipped, np.interp(skipped, factors, deflections).tolist(), strict=True)
            curve.sort(key=lambda point: point[0])
        return Path(
            [factor for factor, _ in curve],
            [deflection for _, deflection in curve],
            [self._reached(*hit) for hit in passed if hit[1].time <= states[-1].time],
            end and self._reached(*end),
            states[-1],
        )

    def _walk(
        self, times: Iterator[float], waiting: list[Limit], states: list[State], passed: list[Hit]
    ) -> Hit | None:
        """Add to `states`, and move limits from `waiting` to `passed`, until one ends the path."""
        stride, rate = max(self.estimate() / 4, self._elastic_limit()), self._rate
        for time in times:
            while (before := states[-1]).time < time:
                if before.time == 0 and before is not self._start:
                    rate = self.problem.rate(before)
                # A step far past the failure would be slow, and of no use.
                after = self._stepper.advance(before, min(time, max(2 * before.time, stride)), rate)
                rate = (after.unknowns - before.unknowns) / (after.time - before.time)
                yields, stop = self._stepper.passed(before, after, waiting)
                passed += yields
                for limit, _, _ in yields:
                    waiting.remove(limit)
                if stop is None:
                    states.append(after)
                    continue
                limit, state, _ = stop
                if state is not before:
                    states.append(state)
                if limit.effect != "cracks":
                    return stop
                waiting.remove(limit)
                passed.append(stop)
                if end := self._crack(states, stop, waiting):
                    return end
                rate = self.problem.rate(states[-1])
        return None

    def _snap(self, end: Hit) -> Hit | None:
        """The connectors' failure, if the beam reaches this one only by their giving way."""
        limit, state, _ = end
        falling = [own for own in self.limits.all if own.effect == "snaps"]
        if not falling or limit.mode == "connector slip" or limit.peak(state).value > JUMP:
            return None
        worst = max(falling, key=lambda own: own.peak(state).value)
        ratio, x = worst.peak(state)
        return (replace(worst, effect="fails"), state, x) if ratio > JUMP else None

    def _times(self, step: float, first: int, up_to: float) -> Iterator[float]:
        if self._start.time < 0:
            yield from (n / STRAIN_STEPS - 1 for n in range(1, STRAIN_STEPS + 1))
        for count in range(first, 20_000):
            if count * step >= up_to * (1 - 1e-12):
                yield up_to
                return
            yield count * step
        raise SolveError(f"nothing fails up to {count * step:.4g} times the load")

    def _crack(self, states: list[State], hit: Hit, waiting: Sequence[Limit]) -> Hit | None:
        """Take a part's tension away under the same load. Returns the failure, if that is one."""
        limit, whole, _ = hit
        assert limit.crack is not None
        try:
            state = self._stepper.newton.open_cracks(whole, limit.crack)
        except SolveError as error:
            raise SolveError(
                f'no balance was found when "{limit.member}" cracked, at {whole.factor:.4g} times '
                f"the load: {error}"
            ) from None
        broken = [o for o in waiting if o.effect in ("fails", "ends") and o.peak(state).value > 1]
        if not broken:
            states.append(state)
            return None
        return replace(limit, effect="fails"), whole, hit[2]

    def _late_failure(self, states: list[State]) -> Hit | None:
        """Cut the path short where a limit that was not watched has been passed."""
        found = None
        for limit in self.limits.all:
            if limit.effect == "late" and states[-1].time >= 0 and limit.peak(states[-1]).value > 1:
                low, high = 0, len(states) - 1
                while high - low > 1:
                    middle = (low + high) // 2
                    passed = states[middle].time >= 0 and limit.peak(states[middle]).value > 1
                    low, high = (low, middle) if passed else (middle, high)
                state, x = states[low], limit.peak(states[high]).x
                if 0 <= state.time < states[high].time:
                    state, x = self._stepper.locate(state, states[high], limit)
                states[low:] = dict.fromkeys([states[low], state])
                found = limit, state, x
        return found

    def _reached(self, limit: Limit, state: State, x: float) -> Reached:
        return Reached(limit, state.factor, self.limits.deflection(state), x)
