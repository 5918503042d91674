"""Some rows of a study as a zip file."""

import io
import json
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from tccfem.io.sweeps.csv_rows import csv_rows
from tccfem.io.sweeps.sweep_files import REASON, WARNINGS, Columns, Headings, filled, headings_of

EXAMPLES = 5  # of the reasons, for the summary
_MEMBERS = ("outline.json", "texts.json", "numbers.f8", "rows.csv")
Record = dict[str, Any]


def outline(columns: Columns) -> Record:
    """What the summary needs of a block."""
    failed = np.flatnonzero(columns[REASON] != "")
    first = {columns[REASON][row]: int(row) for row in failed[::-1]}
    reasons = sorted([row, reason] for reason, row in first.items())[:EXAMPLES]
    found = {"columns": headings_of(columns), "failed": len(failed), "reasons": reasons}
    texts = [own != "" for name, own in columns.items() if name.endswith(f".{WARNINGS}")]
    return found | {"warned": int(np.count_nonzero(np.any(texts, axis=0)))}


def pack(columns: Columns, *, with_csv: bool) -> bytes:
    """A block's file. Its CSV is made here, so that the workers share that work too."""
    texts = {name: c.tolist() for name, c in columns.items() if c.dtype == object}
    numbers = np.array([c for c in columns.values() if c.dtype != object], "<f8")
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("outline.json", json.dumps(outline(columns)))
        archive.writestr("texts.json", json.dumps(texts))
        archive.writestr("numbers.f8", numbers.tobytes())
        archive.writestr("rows.csv", csv_rows(columns) if with_csv else b"")
    return packed.getvalue()


def is_whole(path: Path) -> bool:
    """Whether a block is there and can be read, which after a power cut it may not be."""
    try:
        for name in _MEMBERS:
            _read(path, name)
    except Exception:  # zipfile lets through whatever a damaged directory happens to raise
        return False
    return True


def read_outline(path: Path) -> Record:
    return dict(json.loads(_read(path, "outline.json")))


def read_block(path: Path, headings: Headings) -> Columns:
    texts = json.loads(_read(path, "texts.json"))
    flat = np.frombuffer(_read(path, "numbers.f8"), "<f8")
    numbers = iter(flat.reshape(-1, len(texts[REASON])))
    own = read_outline(path)["columns"]
    columns = {name: np.array(texts[name], object) if own[name] else next(numbers) for name in own}
    return filled(columns, headings)


def read_csv_rows(path: Path, headings: Headings) -> bytes:
    if list(read_outline(path)["columns"]) == list(headings):
        return _read(path, "rows.csv")
    return csv_rows(read_block(path, headings))


def _read(path: Path, name: str) -> bytes:
    with zipfile.ZipFile(path) as archive:
        return archive.read(name)
