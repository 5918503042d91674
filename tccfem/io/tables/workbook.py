"""The sheets of an xlsx workbook, as its user sees them."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tccfem.beam.values import require
from tccfem.errors import InputError
from tccfem.extras import require_extra
from tccfem.io.tables.grid import EMPTY, Cell, Grid, Line, bounded, listed, require_few_cells
from tccfem.io.tables.sheet_cells import cell_of, without_value
from tccfem.io.text import read_bytes, too_large
from tccfem.note import warning

MAX_UNPACKED = 500_000_000
Rows = dict[int, list[Cell]]


@dataclass
class _Markup:
    """What openpyxl does not tell of a sheet that it streams. Rows and columns count from 1."""

    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[tuple[int, int]] = field(default_factory=list)  # the first and the last
    merged: list[str] = field(default_factory=list)
    uncalculated: list[tuple[int, int]] = field(default_factory=list)


def visible_sheets(path: Path) -> Iterator[Grid]:
    openpyxl = require_extra("openpyxl", "tables")
    data = io.BytesIO(read_bytes(path))
    require(bool(data.getbuffer()), "is empty")
    with _reading(), zipfile.ZipFile(data) as archive:
        size = sum(entry.file_size for entry in archive.infolist())
        require(size <= MAX_UNPACKED, f"{too_large(MAX_UNPACKED)} unpacked")
        is_stale = _awaits_calculation(archive)
        sheets = openpyxl.load_workbook(data, read_only=True, data_only=True).worksheets
    names = {s: f'"{s.title}"' + " (hidden)" * (s.sheet_state != "visible") for s in sheets}
    for sheet in sheets:
        if sheet.sheet_state == "visible":
            with _reading():
                lines, notes = _read(sheet, is_stale)
            others = ", ".join(name for own, name in names.items() if own is not sheet)
            place = f"the sheet {names[sheet]} was read, and not {others}" if others else ""
            yield Grid(lines, notes, place=place)


@contextmanager
def _reading() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            # It warns of styles and extensions that it would drop on saving.
            warnings.filterwarnings("ignore", module="openpyxl")
            yield
    except (InputError, MemoryError):
        raise
    except Exception:  # openpyxl lets through whatever a broken file happens to raise
        raise InputError("is not an xlsx workbook, or is damaged, or has a password") from None


def _awaits_calculation(archive: zipfile.ZipFile) -> bool:
    """Programs that cannot calculate store 0 for each formula, and ask Excel to do it on opening."""
    parts = (archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
    return any(re.search(rb'fullCalcOnLoad="(1|true)"', part) for part in parts)


def _read(sheet: Any, is_stale: bool) -> tuple[list[Line], list[str]]:
    from openpyxl.utils import get_column_letter

    sheet.reset_dimensions()
    rows = {n: list(map(cell_of, row)) for n, row in bounded(enumerate(sheet.rows, 1)) if row}
    markup = _markup(sheet, is_stale)
    for row, column in markup.uncalculated:
        rows[row][column - 1] = without_value(f"{get_column_letter(column)}{row}")
    filled = {n: cells for n, cells in rows.items() if any(cell.text for cell in cells)}
    used = {c for cells in filled.values() for c, cell in enumerate(cells, 1) if cell.text}
    _spread(filled, markup.merged, max(used, default=0))

    hidden_columns = [c for c in sorted(used) if any(a <= c <= b for a, b in markup.hidden_columns)]
    hidden = {
        "row": [n for n in markup.hidden_rows if n in filled],
        "column": list(map(get_column_letter, hidden_columns)),
    }
    notes: list[str] = [
        warning(f"hidden cells were read like the others, in {listed(noun, items)}.")
        for noun, items in hidden.items()
        if items
    ]
    return [Line(n, cells) for n, cells in filled.items()], notes


def _markup(sheet: Any, is_stale: bool) -> _Markup:
    """Loading the whole sheet would tell the same, but with no bound on its memory."""
    from openpyxl.utils import coordinate_to_tuple
    from openpyxl.xml.functions import iterparse

    found, number = _Markup(), 0
    with sheet._get_source() as source:
        for _, element in iterparse(source):
            tag, is_hidden = element.tag.rpartition("}")[2], element.get("hidden") in ("1", "true")
            if tag == "col" and is_hidden:
                found.hidden_columns.append((int(element.get("min")), int(element.get("max"))))
            elif tag == "mergeCell":
                found.merged.append(element.get("ref"))
            elif tag == "row":
                number, column = int(float(element.get("r", number + 1))), 0
                found.hidden_rows += [number] * is_hidden
                for cell in element:
                    column = coordinate_to_tuple(cell.get("r"))[1] if cell.get("r") else column + 1
                    if _is_uncalculated(cell, is_stale):
                        found.uncalculated.append((number, column))
                element.clear()
    return found


def _is_uncalculated(cell: Any, is_stale: bool) -> bool:
    if cell.find("{*}f") is None:
        return False
    value = cell.findtext("{*}v")
    gives_empty_text = value == "" and cell.get("t") == "str"
    return (not value and not gives_empty_text) or (is_stale and value == "0")


def _spread(rows: Rows, merged: list[str], width: int) -> None:
    """Give each merged cell's value to all that it covers. Rows with nothing of their own stay out."""
    from openpyxl.utils import range_boundaries

    last, count = max(rows, default=0), 0
    for left, top, right, bottom in map(range_boundaries, merged):
        if len(rows.get(top, ())) < left:
            continue
        value, right, bottom = rows[top][left - 1], min(right, width), min(bottom, last)
        require_few_cells(count := count + (bottom - top + 1) * right)
        for number in filter(rows.__contains__, range(top, bottom + 1)):
            cells = rows[number]
            cells += [EMPTY] * (right - len(cells))
            cells[left:right] = [value._replace(merged_from="left")] * (right - left)
            cells[left - 1] = value if number == top else value._replace(merged_from="above")
