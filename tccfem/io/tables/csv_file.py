"""The cells of a CSV file, whatever separates them."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from tccfem.errors import InputError
from tccfem.io.tables.grid import Cell, Grid, Line, bounded
from tccfem.io.text import NotTextError, read_text
from tccfem.io.units import is_quantity

_SAMPLE = 20_000
_OTHER_WORKBOOKS = (".xls", ".xlsb", ".ods", ".numbers")


def read_csv(path: Path) -> Grid:
    try:
        text = read_text(path)
    except NotTextError as error:
        if path.suffix.lower() in _OTHER_WORKBOOKS:
            error.problem = "is a kind of workbook that cannot be read: save it as xlsx or CSV"
        raise
    if declared := re.match(r'"?sep=(.)"?\n', text):
        text, delimiter = "\n" + text[declared.end() :], declared[1]
    else:
        delimiter = _delimiter(text[:_SAMPLE])
    cell = lru_cache(maxsize=10_000)(Cell.of)
    lines = (Line(n, list(map(cell, texts))) for n, texts in bounded(_parse(text, delimiter)))
    has_semicolons = delimiter == ";" and ";" in text
    return Grid([line for line in lines if line.texts], has_semicolons=has_semicolons)


def _delimiter(sample: str) -> str:
    best = max(";\t|,", key=lambda mark: _fit(sample, mark))
    return ";" if best == "," and _is_one_column(sample) else best


def _fit(sample: str, delimiter: str) -> float:
    """How many lines a delimiter splits alike. A comma may be a decimal one, so it loses ties."""
    try:
        widths = Counter(len(cells) for _, cells in _parse(sample, delimiter) if len(cells) > 1)
    except InputError:
        return 0
    return max(widths.values(), default=0) * (0.7 if delimiter == "," else 1)


def _is_one_column(sample: str) -> bool:
    """Whether the commas are decimal ones: each is in a number, and the heading has none."""
    lines = [line.strip() for line in sample.split("\n") if line.strip()]
    first = next((n for n, line in enumerate(lines) if is_quantity(line)), 0)
    values = [line for line in lines[first:] if "," in line and not line.startswith("#")]
    return first > 0 and "," not in lines[first - 1] and all(map(is_quantity, values))


def _parse(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != " ")
    try:
        for cells in reader:
            yield reader.line_num, cells
    except (csv.Error, ValueError) as error:
        raise InputError(f"line {reader.line_num} cannot be read: {error}") from None
