"""The design checks of many beams, without their working: as many at a time as go together."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress, repeat
from typing import Any

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.rows import each_of
from tccfem.design.checks.record import Check, Line, governing, overall
from tccfem.design.loading.rules import PAPERS
from tccfem.design.materials import with_design_materials
from tccfem.design.notes import design_warnings
from tccfem.design.wording import Wordings
from tccfem.methods import METHODS
from tccfem.note import is_warning
from tccfem.result.quantity import Quantity
from tccfem.studies.assess.batches import Refusal, in_batches
from tccfem.studies.assess.check import Assessment, check
from tccfem.studies.assess.findings import Findings, findings, model_notes, require_options


@dataclass(frozen=True)
class Verdict:
    """What `check` finds of one beam. It is not `complete` under a paper's rules."""

    models: tuple[str, ...]
    lines: list[Line]
    warnings: list[str]
    complete: bool = True

    @cached_property
    def status(self) -> str:
        return overall(self.lines, complete=self.complete)

    @property
    def ok(self) -> bool:
        return self.status == "passes"

    @cached_property
    def governing(self) -> Line | None:
        return governing(self.lines)

    @property
    def not_made(self) -> list[Line]:
        return [line for line in self.lines if line.ratio is None]

    @cached_property
    def ratios(self) -> dict[tuple[str, Quantity], float]:
        """By model and name, at the worst time, of each check that was made at all of its times."""
        found: dict[tuple[str, Quantity], float] = {}
        for name, model, _, _, _, ratio in self.lines:
            if ratio is not None and not ratio < found.get((model, name), ratio):
                found[model, name] = ratio
        for line in self.not_made:
            found.pop((line.model, line.name), None)
        return found

    def by(self, model: str) -> "Verdict":
        return replace(self, models=(model,), lines=[c for c in self.lines if c.model == model])


def verdict_of(one: Assessment) -> Verdict:
    lines = [Line._make(getattr(own, name) for name in Line._fields) for own in one.checks]
    warnings = list(filter(is_warning, one.notes))
    return Verdict(one.models, lines, warnings, one.beam.design.rules not in PAPERS)


def verdicts(
    beams: Sequence[Beam] | Beam, model: str | None = None, *, refine: int = 1
) -> list[Verdict | Refusal]:
    """For each beam of a list or of a batch. One that `check` refuses has that error in its place."""
    require_options(model, refine)
    return in_batches(beams, lambda beam: _together(beam, model, refine))


def _together(beam: Beam, model: str | None, refine: int) -> list[Verdict]:
    if not beam.batch:
        return [verdict_of(check(beam, model, refine=refine))]
    found = findings(beam, model, refine)
    pairs = zip(lines_of_each(found.checks, *beam.batch), _warnings(beam, found), strict=True)
    return [Verdict(tuple(found.models), *own, beam.design.rules not in PAPERS) for own in pairs]


def lines_of_each(checks: list[Check], count: int) -> Iterator[list[Line]]:
    """Of each beam of a batch."""

    def each(value: Any) -> Iterable[Any]:
        if isinstance(value, np.ndarray):
            return np.broadcast_to(value, (count, 1))[:, 0].tolist()
        return value.each if isinstance(value, Wordings) else repeat(value, count)

    fields = (
        zip(*(each(getattr(own, name)) for name in Line._fields), strict=True) for own in checks
    )
    lines = zip(*(map(Line._make, own) for own in fields), strict=True)
    there = zip(*(each(own.only) for own in checks), strict=True)
    return (list(compress(*own)) for own in zip(lines, there, strict=True))


def _warnings(beam: Beam, found: Findings) -> Iterator[list[str]]:
    """Of each beam of a batch, as `Assessment.notes` has them."""
    each = design_warnings(with_design_materials(beam), found.remarks)
    if len(found.models) > 1 or METHODS[found.models[0]].by_elements:
        return each
    alone = (model_notes(one, found.models) for one in each_of(beam, *beam.batch))
    return ([*own, *filter(is_warning, more)] for own, more in zip(each, alone, strict=True))
