"""A study's table as CSV, Parquet or xlsx, written block by block. Equal rows give equal bytes."""

import csv
import io
import shutil
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from tccfem.beam.values import Array
from tccfem.errors import InputError
from tccfem.extras import require_extra

Columns = dict[str, Array]  # of floats, with NaN for none; or of objects that are text
Headings = dict[str, bool]  # for each column, whether it is text

REASON = "reason"
WARNINGS = "warnings"  # as a result of a model
FORMATS = (".csv", ".parquet", ".xlsx")
SHEET_ROWS = 1_048_575


def require_table_format(path: Path, rows: int) -> None:
    suffix = path.suffix.lower()
    if suffix not in FORMATS:
        raise InputError(f"a name that ends in {', '.join(FORMATS)} is wanted", file=str(path))
    if suffix == ".xlsx" and rows > SHEET_ROWS:
        problem = f"a sheet holds {SHEET_ROWS:,} rows, and the study has {rows:,}"
        raise InputError(f"{problem}: write .csv or .parquet", file=str(path))
    if suffix != ".csv":
        require_extra("openpyxl" if suffix == ".xlsx" else "pyarrow.parquet", "tables")


def headings_of(columns: Columns) -> Headings:
    return {name: column.dtype == object for name, column in columns.items()}


def filled(columns: Columns, headings: Headings) -> Columns:
    """With the columns of `headings`, empty where these rows have none."""
    rows = len(columns[REASON])
    empty = np.full(rows, np.nan), np.full(rows, "", object)
    return {name: columns.get(name, empty[text]) for name, text in headings.items()}


def write_parquet(path: Path, headings: Headings, blocks: Iterable[Columns]) -> None:
    arrow, parquet = (require_extra(name, "tables") for name in ("pyarrow", "pyarrow.parquet"))
    schema = arrow.schema((n, "string" if text else "float64") for n, text in headings.items())
    # Given a name, pyarrow would take one with a colon for a URI.
    with path.open("wb") as stream, parquet.ParquetWriter(stream, schema) as writer:
        for block in _at_least(50_000, blocks):
            arrays = [
                arrow.array(c, field.type, mask=c == "" if c.dtype == object else np.isnan(c))
                for c, field in zip(block.values(), schema, strict=True)
            ]
            writer.write_table(arrow.table(arrays, schema=schema))


def _at_least(rows: int, blocks: Iterable[Columns]) -> Iterator[Columns]:
    held: list[Columns] = []
    for block in blocks:
        held.append(block)
        if len(held) * len(held[0][REASON]) >= rows:
            yield joined(held)
            held = []
    if held:
        yield joined(held)


def joined(blocks: Sequence[Columns]) -> Columns:
    return {name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]}


def write_xlsx(path: Path, headings: Headings, blocks: Iterable[Columns]) -> None:
    openpyxl = require_extra("openpyxl", "tables")
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("sweep")
    sheet.freeze_panes = "A2"

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return None if value != value else value
        printable = "".join(letter if letter.isprintable() else " " for letter in value)
        text = openpyxl.cell.WriteOnlyCell(sheet, printable)
        text.data_type = "s"  # never a formula
        return text if value else None

    sheet.append([cell(name) for name in headings])
    for block in blocks:
        for row in zip(*(column.tolist() for column in block.values()), strict=True):
            sheet.append([cell(value) for value in row])
    book.properties.created = book.properties.modified = datetime(2000, 1, 1)
    book.properties.creator = "tccfem"
    with _Undated(path, "w", zipfile.ZIP_DEFLATED) as archive:
        openpyxl.writer.excel.ExcelWriter(book, archive).save()


class _Undated(zipfile.ZipFile):
    """An archive that does not record when it was written."""

    def writestr(self, zinfo_or_arcname: Any, data: Any, *_: Any, **__: Any) -> None:
        super().writestr(zipfile.ZipInfo(zinfo_or_arcname), data, zipfile.ZIP_DEFLATED)

    def write(self, filename: Any, arcname: Any = None, *_: Any, **__: Any) -> None:
        entry = zipfile.ZipInfo(arcname)
        entry.compress_type, entry.file_size = zipfile.ZIP_DEFLATED, Path(filename).stat().st_size
        with open(filename, "rb") as source, self.open(entry, "w") as target:
            shutil.copyfileobj(source, target)


def read_columns(path: Path, headings: Headings) -> Columns:
    """The table that a study has written."""
    with path.open("rb") as stream:
        if path.suffix.lower() == ".parquet":
            table = require_extra("pyarrow.parquet", "tables").ParquetFile(stream).read()
            columns = (table[n].fill_null("") if text else table[n] for n, text in headings.items())
            return {name: column.to_numpy() for name, column in zip(headings, columns, strict=True)}
        if path.suffix.lower() == ".csv":
            lines = csv.reader(io.TextIOWrapper(stream, "utf-8", newline=""))
            rows: Iterator[Any] = ([cell.removeprefix("'") for cell in line] for line in lines)
        else:
            book = require_extra("openpyxl", "tables").load_workbook(stream, read_only=True)
            rows = book.active.iter_rows(max_col=len(headings), values_only=True)
        next(rows)
        blocks = []
        while some := list(islice(rows, 10_000)):
            cells = zip(headings.items(), zip(*some, strict=True), strict=True)
            blocks.append({name: _column(own, text) for (name, text), own in cells})
    return joined(blocks)


def _column(cells: Sequence[Any], text: bool) -> Array:
    if text:
        return np.array([cell or "" for cell in cells], object)
    return np.array([np.nan if cell in ("", None) else float(cell) for cell in cells])
