"""The values of a workbook: as it stores them, or as LibreOffice works them out."""

import csv
import re
import subprocess
from contextlib import closing, suppress
from typing import NamedTuple
from zipfile import ZipFile

import openpyxl
from openpyxl.utils import coordinate_to_tuple

# Every sheet, in UTF-8 and with all its digits. That is written and read much sooner than xlsx.
AS_CSV = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,true,false,false,false,-1"
INPUTS = "xl/worksheets/sheet1.xml"


class Values(NamedTuple):
    """`sheets` have rows, in which an empty cell is ""."""

    sheets: dict
    places: dict

    def cell(self, name):
        sheet, place = self.places[name]
        row, column = coordinate_to_tuple(place)
        return self.sheets[sheet][row - 1][column - 1]

    def columns(self, sheet):
        return list(zip(*self.sheets[sheet], strict=True))

    def errors(self):
        cells = (own for rows in self.sheets.values() for row in rows for own in row)
        return [own for own in cells if isinstance(own, str) and own.startswith(("#", "Err:"))]


def values(path):
    with closing(openpyxl.load_workbook(path, data_only=True, read_only=True)) as book:
        sheets = {sheet.title: [list(map(_typed, row)) for row in sheet.values] for sheet in book}
        return Values(sheets, _places(book))


def recalculated_with(paths, inputs, folder):
    """Each workbook with each set of `inputs` that it has cells for, by the names of both.

    openpyxl stores no values, so all that is read here is LibreOffice's own.
    """
    books = {path.stem: openpyxl.load_workbook(path) for path in paths}
    for stem, book in books.items():
        book.save(plain := folder / "plain.zip")
        for name, cells in inputs.items():
            changes = {at: cells[key] for key, (_, at) in _places(book).items() if key in cells}
            _copy_with(changes, plain, folder / f"{stem}-{name}.xlsx")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", AS_CSV, "--outdir", folder]
    subprocess.run([*command, *folder.glob("*.xlsx")], check=True, capture_output=True, timeout=900)
    return {
        (stem, name): Values(
            {own: _rows(folder / f"{stem}-{name}-{own}.csv") for own in book.sheetnames},
            _places(book),
        )
        for stem, book in books.items()
        for name in inputs
    }


def _places(book):
    found = {name: next(own.destinations) for name, own in book.defined_names.items()}
    return {name: (sheet, place.replace("$", "")) for name, (sheet, place) in found.items()}


def _copy_with(changes, source, target):
    """Saving the whole workbook again would take as long as its recalculation."""
    with ZipFile(source) as old, ZipFile(target, "w") as new:
        sheet = old.read(INPUTS).decode()
        for place, value in changes.items():
            typed = f't="inlineStr"><is><t>{value}</t></is>'
            content = typed if isinstance(value, str) else f"><v>{value}</v>"
            cell = "" if value is None else f'<c r="{place}" {content}</c>'
            sheet, count = re.subn(f'<c r="{place}".*?</c>', cell, sheet)
            assert count == 1, place
        for name in old.namelist():
            new.writestr(name, sheet if name == INPUTS else old.read(name))


def _rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return [list(map(_typed, row)) for row in csv.reader(file)]


def _typed(text):
    if not isinstance(text, str):
        return "" if text is None else text
    if re.match(r"-?\d", text):
        with suppress(ValueError):
            return float(text)
    return {"TRUE": True, "FALSE": False}.get(text, text)
