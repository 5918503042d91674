"""Every span of a range, checked by one model: a beam that fails may pass again when it is longer."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby

from tccfem.beam import Beam
from tccfem.errors import InputError
from tccfem.io.case.document import Document
from tccfem.progress import counting
from tccfem.studies.assess.batches import Refusal
from tccfem.studies.assess.verdicts import Verdict
from tccfem.studies.optimize.connectors import Room, rooms_of
from tccfem.studies.optimize.judge import Outcome, outcome_of, round_for
from tccfem.studies.spans.models import Model
from tccfem.studies.spans.stretching import Stretching

HOPELESS = 1.5  # once a span has passed, the scan ends at this ratio
_STEPS_A_ROUND = 4  # at least


@dataclass
class Scan:
    """The `outcomes` so far, from the shortest span."""

    outcomes: list[Outcome] = field(default_factory=list)
    ended: bool = False

    def add(self, found: Verdict | Refusal) -> None:
        if not self.ended:
            lines = found.lines if isinstance(found, Verdict) else []
            far_off = any((own.ratio or 0) > HOPELESS and not own.detailing for own in lines)
            self.ended = far_off and any(own.passes for own in self.outcomes)
            self.outcomes.append(outcome_of(found))

    @property
    def runs(self) -> list[range]:
        """The steps that pass, in unbroken runs."""
        groups = groupby(range(len(self.outcomes)), key=lambda step: self.outcomes[step].passes)
        runs = (list(steps) for passes, steps in groups if passes)
        return [range(steps[0], steps[-1] + 1) for steps in runs]


@dataclass
class Variant:
    """One section under one load, with a scan for each model."""

    stretching: Stretching
    document: Document
    scans: dict[Model, Scan]

    def at(self, span: float) -> Document | InputError:
        if isinstance(self._rooms, InputError):
            return self._rooms
        try:
            return self.stretching.at(span, self.document, self._rooms)
        except InputError as error:
            return error.with_traceback(None)

    @cached_property
    def _rooms(self) -> tuple[Room, ...] | InputError:
        (beam,) = self.stretching.case.attempts([self.document])
        return rooms_of(beam) if isinstance(beam, Beam) else beam


def scan_all(variants: Sequence[Variant], spans: Sequence[float]) -> None:
    """All the variants go up the spans together, so that each round is a large batch."""
    with counting("spans") as tell:
        step, size = 0, round_for(variants[0].stretching.case.beam)
        while step < len(spans) and (live := [own for own in variants if _models(own)]):
            some = spans[step : step + max(_STEPS_A_ROUND, min(size // len(live), 32))]
            pairs = [(own, span) for span in some for own in live]
            for start in range(0, len(pairs), size):
                total = len(variants) * len(spans)
                tell(total - len(live) * (len(spans) - step) + start, total)
                _round(pairs[start : start + size])
            step += len(some)


def _models(variant: Variant) -> list[Model]:
    return [model for model, scan in variant.scans.items() if not scan.ended]


def _round(pairs: Sequence[tuple[Variant, float]]) -> None:
    drafts = [(own, own.at(span)) for own, span in pairs if _models(own)]
    case = pairs[0][0].stretching.case
    beams = iter(case.attempts([draft for _, draft in drafts if isinstance(draft, dict)]))
    built = [(own, next(beams) if isinstance(draft, dict) else draft) for own, draft in drafts]
    for model in pairs[0][0].scans:
        wanted = [(own.scans[model], beam) for own, beam in built if model in _models(own)]
        found = iter(model.verdicts([beam for _, beam in wanted if isinstance(beam, Beam)]))
        for scan, beam in wanted:
            scan.add(next(found) if isinstance(beam, Beam) else beam)
