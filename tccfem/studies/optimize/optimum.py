"""What an optimisation finds."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from tccfem.beam import Beam
from tccfem.beam.worked import Worked
from tccfem.design.checks.record import PASSES_UP_TO
from tccfem.errors import InputError
from tccfem.io.case.case_writer import case_text
from tccfem.io.case.document import Document
from tccfem.io.guard import guarding
from tccfem.io.text import writing
from tccfem.methods import METHODS
from tccfem.note import plain_data
from tccfem.studies.assess.check import Assessment
from tccfem.studies.data import data_of
from tccfem.studies.optimize.deflections import deflection_of
from tccfem.studies.schedule import Schedule, schedule


@dataclass(frozen=True, eq=False)
class Candidate:
    """`cost` is a count of connectors, or mm³ or mm of reinforcement. `deflection` is by `fe1d`.

    `stiffness` is the total load over that deflection, less any sag. `ratio` is demand over
    resistance in the `governing` check. It is None if that check is not made, or if the search
    had ended before this layout. A winner has in `unconfirmed` the rules from memory that this
    check rests on.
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
