"""A table with a beam in each row, and a path of the case over each column."""

import re
from pathlib import Path

import numpy as np

from tccfem.io.case.schema import every_key
from tccfem.io.sweeps.variation import KEEP, REMOVE, Values, Variation, values_of
from tccfem.io.tables import Heading, Table, read_table
from tccfem.io.tables.columns import ByHeading
from tccfem.io.tables.grid import listed

_KEYS = {key.casefold(): key for key in every_key()}
# Spreadsheets put these into capitals.
_WORDS = ("true", "false", REMOVE, *KEEP)


def read_rows(source: Path | ByHeading) -> tuple[list[Variation], list[str]]:
    """The columns, and notes on how they were read. An empty cell keeps the case's own value."""
    table = read_table(source, lambda heading: heading.is_path)
    columns = [_column(table, column) for column in range(len(table.headings))]
    inputs = [column for column, values in enumerate(columns) if not values.is_label]
    idle = [line for line, cells in table.rows if not any(cells[c].text for c in inputs)]
    more = [f"no value is given in {listed('line', idle)}, so the case's own hold."] * bool(idle)
    return [Variation("list", values, len(table.rows)) for values in columns], table.notes(*more)


def _column(table: Table, column: int) -> Values:
    heading = table.headings[column]
    words = {row.cells[column].text.casefold() for row in table.rows}
    if _is_meant_as_path(heading) or (REMOVE in words and words <= {*KEEP, REMOVE}):
        cells = [c.casefold() if c.casefold() in _WORDS else c for c in table.values(column)]
        return values_of(_spelt_as_in_a_case(heading), cells)
    labels = np.array(table.labels(column), object)
    return Values(heading.label, "", np.full(len(labels), np.nan), labels, is_label=True)


def _is_meant_as_path(heading: Heading) -> bool:
    """A misspelt path must be refused, not copied. But "No." and "Pos.-Nr." name the rows."""
    is_abbreviation = re.search(r"(?i)\.$|\.-|\.(?:nr|no|id)$", heading.name)
    return heading.is_path or bool(re.search(r"\.\S", heading.name) and not is_abbreviation)


def _spelt_as_in_a_case(heading: Heading) -> str:
    """The keys in their own capitals. The names between them are the user's, and stay."""
    if not heading.is_path:
        return heading.name
    first, *rest = heading.name.split(".")
    rest[-1:] = (_KEYS.get(key.casefold(), key) for key in rest[-1:])
    return ".".join([first.casefold(), *rest])
