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
from tccfem.fe.line.inelastic.bonds import element_size
from tccfem.fe.line.inelastic.fibres import LAYERS
from tccfem.fe.line.inelastic.limits import Guard, Limit, Limits, Seat
from tccfem.fe.line.inelastic.problem import Problem, State
from tccfem.fe.line.inelastic.recovery import YieldedRecovery
from tccfem.fe.line.inelastic.steps import Hit, Stepper
from tccfem.fe.line.model import lower
from tccfem.fe.line.points import dividing, lower_finely
from tccfem.layout.layout import layout_of
from tccfem.result import Curve, Grid, Result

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
    """Balanced states only, and none past a failure. `end` is None if the load was all carried.

    Where a crack runs along a bond and something breaks on the way, the bond is the `end`. Then
    `beyond` is the state in which the crack would come to rest, and `then` is what breaks.
    """

    factors: list[float]
    deflections: list[float]
    events: list[Reached]
    end: Reached | None
    last: State
    beyond: State | None = None
    then: Limit | None = None

    @property
    def softens(self) -> bool:
        """Whether it ends only because its bonds are elastic."""
        return self.end is not None and self.end.limit.effect == "softens"


def _for_bonds(beam: Beam, grid: Grid, longest: float) -> list[float]:
    """Nodes close enough for a crack to run along each bond that softens."""
    sizes = longest + 0 * grid.size
    for placed in (own for own in beam.placements if own.item.cohesion):
        sizes = np.minimum(
            sizes, np.where(placed.present(grid.middle), element_size(placed), sizes)
        )
    return dividing(grid, sizes)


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
        seats: Sequence[Seat | Guard] = (),
    ) -> None:
        laws = [envelope(joint) for joint in beam.connections if not joint.rigid]
        own = [strengths(part.material) for part in beam.parts]
        spans = len(layout_of(beam).supports.x) - 1
        longest = beam.length / (ELEMENTS * min(max(spans, 1), 10))
        if any(item.cohesion for item in beam.reinforcement):
            nodes = _for_bonds(beam, lower(beam, shear=shear, smeared=smeared).grid, longest)
            model = lower(beam, shear=shear, smeared=smeared, refine=refine, nodes=nodes)
        elif any(s.compression or s.cracking for s in own) or (
            smeared and any(law.strength for law in laws)
        ):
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

    def bond_damage(self, path: Path) -> dict[str, Curve]:
        """Of the bonds that soften, with the run that ends the path."""
        pairs = zip(self.problem.bonds, (path.beyond or path.last).bonds, strict=True)
        return {bond.name: bond.damage_along(own) for bond, own in pairs}

    def estimate(self) -> float:
        """The load factor at which the beam would fail if it stayed elastic under its forces."""
        ends = [limit for limit in self.limits.all if limit.effect in ("fails", "ends")]
        # A state at time -1 has none of what acts before the forces.
        forces_alone = replace(self.problem.elastic, time=-1.0)
        return 1 / max(*(limit.peak(forces_alone).value for limit in ends), 1e-300)

    def _elastic_limit(self) -> float:
        """The load factor up to which all is in proportion to it."""
        curved = any(j.law.foschi or j.law.points is not None for j in self.problem.joints)
        if curved or self.problem.bonds or self._start.time < 0:
            return 0.0
        watched = [limit for limit in self.limits.all if not limit.late]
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
        beyond, then = self._stepper.runs.get(states[-1]), None
        if end and beyond and end[0].peak(beyond).value > 1:
            passed = [hit for hit in passed if hit[1] is not states[-1]]
            then, end = end[0], self._debonding(states[-1], beyond)
        else:
            beyond, end = None, end and (self._snap(end) or end)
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
            beyond,
            then,
        )

    def _walk(
        self, times: Iterator[float], waiting: list[Limit], states: list[State], passed: list[Hit]
    ) -> Hit | None:
        """Add to `states`, and move limits from `waiting` to `passed`, until one ends the path."""
        stride, rate = max(self.estimate() / 4, self._elastic_limit()), self._rate
        pace = np.inf  # after a step that a bond has cut, the next ones grow by degrees
        for time in times:
            while (before := states[-1]).time < time:
                if before.time == 0 and before is not self._start:
                    rate = self.problem.rate(before)
                # A step far past the failure would be slow, and of no use.
                paced = before.time + pace if time - before.time > 1.5 * pace else time
                aim = min(paced, max(2 * before.time, stride))
                after = self._stepper.advance(before, aim, rate)
                rate = (after.unknowns - before.unknowns) / (after.time - before.time)
                cut = self.problem.bonds and after.time < aim
                pace = after.time - before.time if cut else 2 * pace
                if self._stepper.runs.get(before) is after:
                    rate, pace = self.problem.rate(after), np.inf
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

    def _debonding(self, before: State, after: State) -> Hit:
        """The failure of the bond along which a crack runs furthest, where that starts."""
        bond, _, _ = max(
            zip(self.problem.bonds, before.bonds, after.bonds, strict=True),
            key=lambda own: own[0].loose_length(own[2]) - own[0].loose_length(own[1]),
        )
        limit = next(
            own for own in self.limits.all if (own.mode, own.member) == ("bond", bond.name)
        )
        return replace(limit, effect="fails"), before, limit.peak(before).x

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
            if not limit.late:
                continue
            # What acts before the forces may pass a limit that the forces then relieve.
            early = [n for n, state in enumerate(states) if n and state.time == 0][:1]
            looked = (n for n in (*early, len(states) - 1) if states[n].time >= 0)
            if (
                high := next((n for n in looked if limit.peak(states[n]).value > 1), None)
            ) is not None:
                low = 0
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
