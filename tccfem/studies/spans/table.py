"""A span table, and its files."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.worked import Worked, recalled_in_words
from tccfem.errors import InputError
from tccfem.io.guard import guarding
from tccfem.io.sweeps.csv_rows import csv_heading, csv_rows
from tccfem.io.sweeps.sweep_files import (
    headings_of,
    require_table_format,
    write_xlsx,
)
from tccfem.io.text import writing
from tccfem.note import plain_data
from tccfem.studies.data import data_of
from tccfem.studies.optimize.optimum import rules_data

FORMATS = (".csv", ".xlsx")


@dataclass(frozen=True, eq=False)
class Reach:
    """By one model, every step from `shortest` to `span` passes. Without any, both are None.

    `governing` is the check that the next step does not pass, and `ratio` the largest at `span`.
    If the span is the `end_of_range`, it is the check with that ratio. `unconfirmed` has the rules
    from memory that they rest on. `reason` says why the next step could not be checked in full.
    """

    span: float | None = None
    shortest: float | None = None
    governing: str | None = None
    ratio: float | None = None
    connectors: int | None = None
    end_of_range: bool = False
    passes_again: float | None = None  # the first longer span that does
    reason: str = ""
    unconfirmed: list[Worked] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    beam: Beam | None = field(default=None, repr=False)

    def to_dict(self) -> dict[str, Any]:
        data = {name: own for name, own in vars(self).items() if name != "beam"}
        return data | {"unconfirmed": rules_data(self.unconfirmed)}


@dataclass(frozen=True, eq=False)
class SpanRow:
    """`sizes` are those that vary, by their paths. `load` is as typed, or empty for the case's."""

    section: str
    sizes: dict[str, float]
    load: str
    by: dict[str, Reach]

    @property
    def span(self) -> float | None:
        """The longest that passes by every model that applies."""
        spans = [own.span or 0.0 for own in self.by.values()]
        start = max(own.shortest or np.inf for own in self.by.values())
        return min(spans) if min(spans) >= start else None

    def to_dict(self) -> dict[str, Any]:
        by = {model: own.to_dict() for model, own in self.by.items()}
        return data_of(self, "section", "sizes", "load", "span") | {"by": by}


@dataclass(frozen=True, eq=False, repr=False)
class SpanTable:
    """A row for each section and load, by each of the `models`. `steps` are the spans on offer.

    `load` names the load that varies.
    """

    beam: Beam
    models: tuple[str, ...]
    steps: list[float]
    load: str
    rows: list[SpanRow]
    not_checked: list[str]
    notes: list[str]

    def __repr__(self) -> str:
        return f"SpanTable({len(self.rows)} rows)"

    @property
    def ok(self) -> bool:
        """Whether any row has a span."""
        return any(row.span for row in self.rows)

    @plain_data
    def to_dict(self) -> dict[str, Any]:
        """What `spans --json` prints."""
        return {
            "title": self.beam.title,
            "models": list(self.models),
            **data_of(self, "ok", "steps", "load"),
            "rows": [row.to_dict() for row in self.rows],
            **data_of(self, "not_checked", "notes"),
        }

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write a `.csv` or `.xlsx` file."""
        require_format(target := Path(path))
        columns = dict(self._columns())
        with guarding(self.beam.source_files), writing(target) as scratch:
            if target.suffix.lower() == ".csv":
                scratch.write_bytes(csv_heading(columns) + csv_rows(columns))
            else:
                write_xlsx(scratch, headings_of(columns), [columns])

    def _columns(self) -> Iterator[tuple[str, Any]]:
        def texts(values: Iterator[str | None]) -> Any:
            return np.array([str(own or "") for own in values], object)

        def numbers(values: Iterator[float | None]) -> Any:
            return np.array(list(values), float)

        yield "section", texts(row.section for row in self.rows)
        for path in self.rows[0].sizes:
            yield f"{path} [mm]", numbers(row.sizes[path] for row in self.rows)
        if self.load:
            yield "load", texts(row.load for row in self.rows)
        yield "span [mm]", numbers(row.span for row in self.rows)
        for model in self.models:
            each = [row.by[model] for row in self.rows]
            yield f"{model}.span [mm]", numbers(own.span for own in each)
            yield f"{model}.shortest [mm]", numbers(own.shortest for own in each)
            yield f"{model}.governing", texts(own.governing for own in each)
            yield f"{model}.ratio", numbers(own.ratio for own in each)
            yield f"{model}.connectors", numbers(own.connectors for own in each)
            yield f"{model}.remarks", texts(" ".join(_remarks(own)) for own in each)


def require_format(path: Path) -> None:
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"a name that ends in {' or '.join(FORMATS)} is wanted", file=str(path))
    require_table_format(path, 1)


def _remarks(own: Reach) -> Iterator[str]:
    if own.unconfirmed:
        yield f"UNCONFIRMED: it rests on rules from memory: {recalled_in_words(own.unconfirmed)}."
    if own.end_of_range:
        yield "No longer span was tried."
    if own.reason:
        yield f"{'The next step' if own.span else 'It'} could not be checked: {own.reason}."
    yield from own.warnings
