"""Small tables for tests, and what a sweep reads from them."""

import zipfile

import openpyxl

from tccfem.io.sweeps.sweep_table import read_rows

SPAN = "beam.span [m]"


def text_file(folder, text):
    (path := folder / "t.csv").write_text(text, encoding="utf-8")
    return path


def workbook(rows, **more_sheets):
    book = openpyxl.Workbook()
    for name, own in {"": rows, **more_sheets}.items():
        sheet = book.create_sheet(name) if name else book.active
        for row in own:
            sheet.append(row)
    return book


def saved(folder, book, *replacements):
    """`replacements` are pairs of XML, for what Excel stores and openpyxl cannot."""
    book.save(path := folder / "t.xlsx")
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    parts = {
        name: xml.replace("<v />", "<v/>").replace("<v></v>", "<v/>") for name, xml in parts.items()
    }
    for old, new in replacements:
        assert any(old in xml for xml in parts.values())
        parts = {name: xml.replace(old, new) for name, xml in parts.items()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, xml in parts.items():
            archive.writestr(name, xml)
    return path


def read(path):
    """Each column's words and numbers, the latter in the unit typed; and the notes as one text."""
    variations, notes = read_rows(path)
    columns = {}
    for values in (variation.values for variation in variations):
        words = [None] * len(values.numbers) if values.words is None else values.words
        columns[values.path] = [
            n if w is None else w for n, w in zip(values.numbers, words, strict=True)
        ]
    return columns, " ".join(notes)
