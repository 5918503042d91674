"""The load at which a beam fails, by elements that yield and by hand."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from tccfem.analytic import failure as by_hand
from tccfem.beam import Beam, SelfWeight
from tccfem.beam.materials.strengths import strength_keys
from tccfem.beam.values import require, require_positive, require_whole
from tccfem.errors import NotApplicableError
from tccfem.fe.line.inelastic.path import Path
from tccfem.layout.doubts import doubts
from tccfem.layout.stages import carriers
from tccfem.methods import usual_by_hand
from tccfem.note import gathered, plain_data
from tccfem.result import Curve, Result
from tccfem.studies.data import data_of
from tccfem.studies.failure.course import Course, spliced
from tccfem.studies.failure.debonding import damage_data
from tccfem.studies.failure.push_notes import strength_basis
from tccfem.studies.failure.trial import Event, Trial

MAX_STEPS = 2000
SEARCH_STEPS = 8  # up to the elastic estimate, while the failure load is not yet known


@dataclass(frozen=True, eq=False, repr=False)
class Push:
    """`failure` is None if the curve ends before one. `deflections` are those at `x`."""

    beam: Beam
    x: float
    factors: list[float]
    deflections: list[float]
    events: list[Event]  # the first yield and crack of each member, and what comes off on the way
    failure: Event | None
    _course: Course

    def __repr__(self) -> str:
        return f"Push(failure_load={self.failure_load}, failure_mode={self.failure_mode!r})"

    def load(self, factor: float) -> float:
        """The total load at a factor, in N."""
        return self._course.trial.load(factor)

    @property
    def loads(self) -> list[float]:
        """The total load at each point of the curve, in N."""
        return [self.load(factor) for factor in self.factors]

    @property
    def failure_load(self) -> float | None:
        """The total load at failure in N, earlier stages included; None if nothing fails."""
        return None if self.failure is None else self.failure.load

    @property
    def failure_mode(self) -> str | None:
        """One of timber, concrete, CFRP, steel, bond, clamp and connector slip."""
        return None if self.failure is None else self.failure.mode

    @property
    def first_yield(self) -> Event | None:
        return next((e for e in self.events if e.cause in ("yielding", "compression")), None)

    @property
    def debonding(self) -> Event | None:
        """Where and when the first bond starts to come off, whether or not the beam then fails."""
        return next((e for e in (*self.events, self.failure) if e and e.mode == "bond"), None)

    @property
    def bond_damage(self) -> dict[str, Curve]:
        """For each bond that softened, the share of its strength lost along it: 1 is loose.

        If a crack that runs along it is the failure, this has all of that run.
        """
        return self._course.bond_damage

    @property
    def strengths(self) -> str | None:
        """Whether the materials' strengths are "mean", "characteristic" or "mixed"."""
        return strength_basis(self.beam)

    @cached_property
    def result(self) -> Result:
        """The beam at the end of the curve."""
        return self._course.result()

    @cached_property
    def moment(self) -> float:
        """The largest bending moment at the end of the curve, in Nmm."""
        return self.result.section_moment.peak().value

    @cached_property
    def hand(self) -> dict[str, by_hand.HandFailure | str]:
        """Each hand method's failure, or why it does not apply."""
        methods = {usual_by_hand(self.beam): by_hand.elastic_failure}
        if self.beam.slips:
            methods |= {
                "fixed_shear_force": by_hand.fixed_shear_force,
                "elasto_plastic": by_hand.elasto_plastic,
            }
        found: dict[str, by_hand.HandFailure | str] = {}
        for name, method in methods.items():
            try:
                own = _past_debonding(method, self._course.trial, self.x)
                found[name] = own if own.factors[-1] else by_hand.SPENT
            except NotApplicableError as error:
                found[name] = str(error)
        return found

    @cached_property
    def notes(self) -> list[str]:
        return gathered(doubts(self.beam), self._own_notes(), self._course.notes())

    def _own_notes(self) -> Iterator[str]:
        beam, cause = self.beam, self.failure and self.failure.cause
        if self._course.end and not self.failure:
            yield "The curve ends where the deflection reaches a tenth of the span."
        if cause == "softening":
            yield "Past their peak the connectors give way, and the beam cannot do without them."
        if cause in ("shear", "end shear"):
            yield "The hand methods do not look at this shear."
        if any(isinstance(load, SelfWeight) and not carriers(beam, load) for load in beam.loads):
            yield "Self-weight grows with the other forces, and counts in the load."

    @plain_data
    def to_dict(self) -> dict[str, Any]:
        """What `push --json` prints."""
        hand = self.hand.items()
        return {
            "title": self.beam.title,
            "failure": self.failure and asdict(self.failure) | {"moment": self.moment},
            **data_of(self, "first_yield", "debonding", "events", "strengths"),
            "bonds": {name: damage_data(own) for name, own in self.bond_damage.items()},
            "materials": {
                material.name: {
                    key: material.value(key) for key in strength_keys(material).values()
                }
                for material in self.beam.materials
            },
            "curve": {
                "x": self.x,
                "factor": self.factors,
                "load": self.loads,
                "deflection": self.deflections,
            },
            "hand": [self._row(name, own) for name, own in hand if not isinstance(own, str)],
            "not_applicable": {name: own for name, own in hand if isinstance(own, str)},
            "notes": self.notes,
        }

    def _row(self, method: str, own: by_hand.HandFailure) -> dict[str, Any]:
        load = self.load(own.factors[-1])
        return {
            "method": method,
            "mode": own.mode,
            "member": own.member,
            "factor": own.factors[-1],
            "load": load,
            "deflection": own.deflections[-1],
            "error": self.failure and load / self.failure.load - 1,
        }


def push(
    beam: Beam,
    *,
    shear: bool = True,
    smeared: bool = False,
    refine: int = 1,
    steps: int = 40,
    up_to: float | None = None,
) -> Push:
    """Raise all of a beam's forces by one factor until something fails.

    Free strains and the loads of earlier stages act first, and stay as they are. The curve has
    `steps` equal steps of load, to the failure or to the factor `up_to`. The failure itself is
    searched for between two steps.
    """
    require_whole("steps", steps, 1, MAX_STEPS)
    require_positive(up_to=up_to)
    trial = Trial(beam, shear=shear, smeared=smeared, refine=refine)
    problem = "has no force on the whole beam: push needs a uniform or point load to raise"
    require(trial.raised > 1e-9 * trial.held, problem, "load")

    def trace(own: Trial) -> Path:
        loading = own.loading
        if up_to is not None:
            return loading.trace(steps, up_to, up_to)
        estimate = loading.estimate()
        require(estimate < 1e20, "stands on the supports alone: it does not bend the beam", "load")
        path = loading.trace(SEARCH_STEPS, estimate, np.inf, events=steps <= SEARCH_STEPS)
        if steps > SEARCH_STEPS and path.last.time > 0 and not path.softens:
            path = loading.trace(steps, path.last.time * (1 + 1e-4), np.inf)
        return path

    course = Course.of(trial, trace)
    failure = trial.event(course.end) if course.end and course.end.limit.effect != "ends" else None
    return Push(beam, trial.loading.limits.x, *course.curve, course.events, failure, course)


def result_at(curve: Push, factor: float) -> Result:
    """The beam at a factor on the curve. Its own `beam` has the loads that act by then."""
    found = curve.result if factor >= curve.factors[-1] else curve._course.result_at(factor)
    return replace(found, beam=curve._course.legs[0].trial.raised_by(factor))


def _past_debonding(
    method: Callable[[Beam, Result | None, float], by_hand.HandFailure], trial: Trial, x: float
) -> by_hand.HandFailure:
    """A hand method's failure. Where a strip comes off first, it too goes on without it."""
    if trial.props and trial.beam.slips:
        raise NotApplicableError("it has no term for the force of a prop that is struck")
    first = method(trial.whole, trial.struck, x)
    lets_go = {"bond": trial.without, "clamp": trial.unclamped}.get(first.mode)
    if lets_go is None or (rest := lets_go(first.member)) is None:
        return first
    later = _past_debonding(method, rest, x)
    if later.factors[-1] <= first.factors[-1]:
        return first
    factors, deflections = spliced(*((own.factors, own.deflections) for own in (first, later)))
    return replace(later, factors=factors, deflections=deflections)
