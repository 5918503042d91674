"""What a workbook holds, apart from its looks, and the value of each of its cells.

In a table, `N` is the cell of that column in the same row and `N.above` the one before it.
Anywhere, `Span.N` is the whole column.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from tccfem.beam.worked import Formula
from tccfem.io.export.workbook.expressions import evaluated, substituted


class Input(NamedTuple):
    symbol: str
    unit: str
    meaning: str
    low: float
    high: float

    @property
    def wanted(self) -> str:
        return f"Must be {self.low:g} to {self.high:g}"

    @property
    def complaint(self) -> "Step":
        within = f"{self.symbol} >= {self.low} and {self.symbol} <= {self.high}"
        text = f"'' if isnumber({self.symbol}) and {within} else {self.wanted!r}"
        return Step(f"wrong_{self.symbol}", text)


@dataclass(frozen=True)
class Step:
    """A column with `decimals` is printed. The other columns are the working."""

    symbol: str
    text: str
    unit: str = ""
    meaning: str = ""
    clause: str = ""
    decimals: int | None = None

    def printed(self, decimals: int) -> "Step":
        return replace(self, decimals=decimals)

    def only_if(self, condition: str, otherwise: str = "") -> "Step":
        return replace(self, text=f"({self.text}) if {condition} else {otherwise!r}")


def step(equation: str, unit: str, meaning: str, clause: str = "") -> Step:
    symbol, text = equation.split(" = ", 1)
    return Step(symbol, text, unit, meaning, clause)


def taken(formula: Formula, meaning: str, clause: str = "", called: str = "", **own: str) -> Step:
    """A model's formula, with our `own` expressions for some of its symbols."""
    found = step(formula.equation, formula.unit, meaning, clause or formula.clause)
    return replace(found, symbol=called or found.symbol, text=substituted(found.text, **own))


class Limit(NamedTuple):
    """Where its `condition` holds the message shows, and if it `stops` no result does."""

    symbol: str
    condition: str
    message: str
    stops: bool = False

    @property
    def step(self) -> Step:
        shown = f"{'NO RESULTS' if self.stops else 'Warning'}: {self.message}. "
        return Step(self.symbol, f"{shown!r} if {self.condition} else ''")


class Rows(NamedTuple):
    """A table's rows with the `numbers` i. `place` is their first column."""

    label: str
    numbers: range
    place: Step


class Table(NamedTuple):
    """Its first rows are `printed`. A `listing` only sets other columns' values out for print."""

    name: str
    about: str
    rows: Sequence[Rows]
    steps: Sequence[Step]
    printed: int
    listing: Sequence[Step] = ()

    @property
    def columns(self) -> list[Step]:
        return [self.rows[0].place, *self.steps, *self.listing]

    def cells(self, column: Step) -> list[tuple[int, str]]:
        """The number and the formula of each row."""
        first = column == self.rows[0].place
        texts = ((rows, (rows.place if first else column).only_if("ok").text) for rows in self.rows)
        return [(number, text) for rows, text in texts for number in rows.numbers]


class Peak(NamedTuple):
    size: Step
    place: Step


@dataclass(frozen=True)
class Page:
    """`values` are those of the `inputs`, which go by their headings."""

    method: str
    inputs: dict[str, list[Input]]
    values: dict[str, float]
    constants: list[Step]
    limits: list[Limit]
    tables: list[Table]
    peaks: list[Peak]

    @cached_property
    def verdicts(self) -> list[Step]:
        wrong = ", ".join(own.complaint.symbol for group in self.inputs.values() for own in group)
        stops = ", ".join(limit.symbol for limit in self.limits if limit.stops)
        said = f"join({', '.join(limit.symbol for limit in self.limits)})"
        status = f"{said} if {said} != '' else 'The inputs are within the scope of this sheet.'"
        return [
            Step("valid", f"join({wrong}) == ''", meaning="Every input is a number in its range"),
            Step("ok", f"join({stops}) == '' and valid", meaning="Results are shown"),
            Step("status", status).only_if("valid", "NO RESULTS: see the note beside an input."),
        ]

    @cached_property
    def formulas(self) -> dict[str, str]:
        """Of the cells outside the tables. Each is empty unless its inputs can be used."""
        steps = [own.complaint for group in self.inputs.values() for own in group]
        steps += [own.only_if("valid") for own in (*self.constants, *(x.step for x in self.limits))]
        steps += [own.only_if("ok") for peak in self.peaks for own in peak]
        return {own.symbol: own.text for own in (*steps, *self.verdicts)}

    @cached_property
    def _known(self) -> dict[str, Any]:
        return dict(self.values)

    def value(self, symbol: str) -> Any:
        """Of a cell outside the tables, or of a whole column."""
        if symbol not in self._known:
            if symbol in self.formulas:
                self._known[symbol] = evaluated(self.formulas[symbol], self.value)
            else:
                self._known[symbol] = np.array(self.column(*symbol.split(".")))
        return self._known[symbol]

    def column(self, name: str, symbol: str) -> list[Any]:
        if (key := f"{name}:{symbol}") in self._known:
            return self._known[key]
        table = next(table for table in self.tables if table.name == name)
        columns = {own.symbol: own for own in table.columns}
        found: list[Any] = []
        self._known[key], cells = found, table.cells(columns[symbol])

        def in_this_row(other: str) -> Any:
            own, row = other.removesuffix(".above"), len(found)
            if own not in columns:
                return cells[row][0] if own == "i" else self.value(other)
            if own != other and row == 0:
                return 0.0
            return self.column(name, own)[row - (own != other)]

        for _, text in cells:
            found.append(evaluated(text, in_this_row))
        return found
