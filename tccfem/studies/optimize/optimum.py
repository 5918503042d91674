"""What an optimisation finds."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.worked import Worked
from tccfem.design.checks.record import PASSES_UP_TO
from tccfem.errors import InputError
from tccfem.io.case.case_writer import case_text
from tccfem.io.case.document import Document
from tccfem.io.guard import guarding
from tccfem.io.text import writing
from tccfem.methods import METHODS
from tccfem.note import is_warning, plain_data, warning
from tccfem.studies.assess.check import Assessment
from tccfem.studies.data import data_of
from tccfem.studies.optimize.connectors import only_notches, widest_smeared
from tccfem.studies.optimize.deflections import deflection_of
from tccfem.studies.optimize.judge import Outcome
from tccfem.studies.schedule import Schedule, schedule

NO_VIBRATION = warning("the vibration checks are switched off.")


@dataclass(frozen=True, eq=False)
class Candidate:
    """`cost` is a count of connectors, or mm³ or mm of reinforcement. `deflection` is by `fe1d`.

    `stiffness` is the total load over that deflection, less any sag. `ratio` is demand over resistance in the
    `governing` check, or None if the search had ended before this layout, or that check is not made.
    `unconfirmed` has the rules from memory that this check rests on. Only a winner's are known.
    """

    layout: str
    cost: float
    deflection: float
    stiffness: float
    _document: Document = field(repr=False)
    ratio: float | None = None
    governing: str | None = None
    unconfirmed: list[Worked] | None = None

    @property
    def passes(self) -> bool:
        return self.ratio is not None and self.ratio <= PASSES_UP_TO

    @plain_data
    def to_dict(self) -> dict[str, Any]:
        public = {key: value for key, value in vars(self).items() if not key.startswith("_")}
        return public | {"unconfirmed": self.unconfirmed and rules_data(self.unconfirmed)}


@dataclass(frozen=True, eq=False, repr=False)
class Optimum:
    """`winner` and its `beam` are None if nothing passes. `candidates` come cheapest first.

    `confirmed` has the winner's deflection by finer elements, from the text of its case file.
    """

    least: str
    limit: float | None
    given: Candidate
    winner: Candidate | None
    beam: Beam | None
    candidates: list[Candidate]
    confirmed: dict[str, float]
    notes: list[str]
    _case: Path

    def __repr__(self) -> str:
        return f"Optimum({self.winner})"

    @property
    def ok(self) -> bool:
        return self.winner is not None

    @property
    def trade_off(self) -> list[Candidate]:
        """The layouts that are stiffer than every cheaper one."""
        front: list[Candidate] = []
        for candidate in self.candidates:
            if not front or candidate.stiffness > front[-1].stiffness * (1 + 1e-9):
                front = [*(own for own in front if own.cost < candidate.cost), candidate]
        return front

    @property
    def closest(self) -> Candidate:
        """Of the layouts that were judged, the one with the smallest ratio."""
        judged = [candidate for candidate in self.candidates if candidate.ratio is not None]
        return min(judged, key=lambda candidate: candidate.ratio or 0.0)

    @cached_property
    def schedule(self) -> Schedule | None:
        """That of the winner, if its connectors were chosen."""
        return schedule(self.beam) if self.beam and self._lays_connectors else None

    @property
    def _lays_connectors(self) -> bool:
        return self.least == "connectors"

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the winner as a case file."""
        if self.winner is None:
            raise InputError("cannot be written, since no layout passes", file=str(path))
        text = case_text(self.winner._document, self._case, Path(path).parent)
        with guarding(self.beam.source_files if self.beam else ()), writing(Path(path)) as scratch:
            scratch.write_text(text, encoding="utf-8")

    @plain_data
    def to_dict(self) -> dict[str, Any]:
        """What `optimize --json` prints."""
        return {
            "ok": self.ok,
            "least": self.least,
            "deflection_limit": self.limit,
            "layouts": len(self.candidates),
            "given": self.given.to_dict(),
            "winner": self.winner and self.winner.to_dict(),
            "closest": None if self.winner else self.closest.to_dict(),
            "confirmed": self.confirmed,
            "schedule": self.schedule and self.schedule.to_dict(),
            "trade_off": [candidate.to_dict() for candidate in self.trade_off],
            "notes": self.notes,
        }


def rules_data(rules: Sequence[Worked]) -> list[dict[str, Any]]:
    return [data_of(rule, "symbol", "override") for rule in rules]


def unconfirmed_in(assessment: Assessment | None) -> list[Worked]:
    """The rules from memory that its governing check rests on."""
    return (
        assessment.unconfirmed(assessment.governing) if assessment and assessment.governing else []
    )


def on_finer_meshes(beam: Beam, reference: str) -> dict[str, float]:
    found = {"fe1d": deflection_of(beam, "fe1d", refine=2)}
    return found | ({reference: deflection_of(beam, reference)} if METHODS[reference].solid else {})


def left_out_notes(outcomes: Sequence[Outcome], things: str) -> Iterator[str]:
    """Those that neither pass nor fail."""
    for what, reasons in (
        ("did not fit this beam", [own.refused for own in outcomes if own.refused]),
        ("lacked a check, and so did not pass", [own.lacks for own in outcomes if own.lacks]),
    ):
        if len(reasons) == 1:
            yield f"One of the {things} {what}: {reasons[0]}."
        elif reasons:
            yield f"{len(reasons):,} {things} {what}. For one, {reasons[0]}."


def spacing_notes(beam: Beam) -> Iterator[str]:
    """For a search of the usual spacings."""
    if not only_notches(beam):
        yield (
            f"No spacing over {widest_smeared(beam):.4g} mm, 5% of the span, was tried: "
            "the gamma method may not smear it. To try wider ones, list them with --spacings."
        )


def effective_spacing_notes(beam: Beam) -> Iterator[str]:
    """For a search that lays the connectors out anew."""
    for number, joint in enumerate(beam.connections, 1):
        if joint.effective_spacing:
            yield (
                f"connection.{number}.effective_spacing holds only for the case as given. Every "
                "other layout has its own by the rule, and the winner's case leaves the key out."
            )


def datum_notes(beam: Beam) -> Iterator[str]:
    if beam.staged and beam.design.deflection_from == "composite":
        yield "Deflections count from the finished beam, as design.deflection_from says."
    elif beam.staged:
        yield (
            "Deflections include any sag and earlier stages. To count from the finished beam, set "
            'design.deflection_from = "composite".'
        )


def cautions(beam: Beam, assessment: Assessment | None) -> Iterator[str]:
    """About a winner. It has no assessment if only its deflection was limited."""
    widest = max((np.max(own.spacing_max) for own in beam.connectors if own), default=0.0)
    if widest > widest_smeared(beam):
        yield (
            f"Connectors stand up to {widest:.4g} mm apart, over 5% of the span: too far for the "
            "gamma method. No check bounds the spacing or sees uplift."
        )
    if assessment:
        yield from filter(is_warning, assessment.notes)
        yield from [NO_VIBRATION] * (beam.design.vibration is False)
        yield from _other_recalled(assessment)
        yield "Run tccfem check on the winner for its notes, and for what is not checked."
    else:
        yield (
            "Only the short-term deflection under the loads as listed was limited. Strength, creep "
            "and the least distances were not checked: run tccfem check on the winner."
        )


def _other_recalled(assessment: Assessment) -> Iterator[str]:
    """The headline has those of the governing check, but the winner must pass the others too."""
    named = {rule.symbol for rule in unconfirmed_in(assessment)}
    rules = (rule for line in assessment.checks for rule in assessment.unconfirmed(line))
    if others := dict.fromkeys(rule.symbol for rule in rules if rule.symbol not in named):
        yield f"Checks that do not govern rest on rules from memory: {', '.join(others)}."
