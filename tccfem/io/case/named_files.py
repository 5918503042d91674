"""The section, curve and annex files that a case names, and copies of them for another machine."""

import copy
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from tccfem.errors import InputError
from tccfem.io.case.document import Document
from tccfem.io.text import read_bytes

FILE_KEYS = {"section": "part", "curve": "connection"}  # each with the table that it is in
Copies = Mapping[str, bytes]  # by the name that the case has

_stand_ins: ContextVar[tuple[Path, Mapping[str, Path]] | None] = ContextVar(
    "stand_ins", default=None
)


def file_names(item: object, key: str = "") -> Iterator[str]:
    """The names in a case, or in the value of one of its keys."""
    if isinstance(item, dict):
        for inner, own in item.items():
            yield from file_names(own, inner)
    elif isinstance(item, list):
        for own in item:
            yield from file_names(own)
    elif isinstance(item, str) and "\0" not in item:
        named = key in FILE_KEYS or (key == "annex" and names_annex_file(item))
        yield from [item.strip()] * named


def names_annex_file(value: object) -> bool:
    """The name of a built-in annex has no ending."""
    return isinstance(value, str) and bool(Path(value.strip()).suffix)


def find_file(folder: Path, name: str) -> Path:
    """Where a file is that a case in `folder` names."""
    name = name.strip()
    path = folder / name.replace("\\", "/")
    if stand_ins := _stand_ins.get():
        only_folder, copies = stand_ins
        return copies.get(name, only_folder / path.name)
    return path


def moved(document: Document, folder: Path, name: Callable[[Path], str]) -> Document:
    """A copy of a case in `folder`, with a new `name` for each of its files."""
    document = copy.deepcopy(document)
    for key, table in FILE_KEYS.items():
        for item in (own for own in document.get(table, ()) if isinstance(own.get(key), str)):
            item[key] = Path(name(find_file(folder, item[key]))).as_posix()
    if isinstance(design := document.get("design"), dict) and names_annex_file(design.get("annex")):
        design["annex"] = Path(name(find_file(folder, design["annex"]))).as_posix()
    return document


def copy_of(path: Path) -> bytes | None:
    try:
        return read_bytes(path)
    except InputError:
        return None


@contextmanager
def standing_in(copies: Copies) -> Iterator[None]:
    """In this block a case finds these copies, and never a file of this machine."""
    with tempfile.TemporaryDirectory(prefix="tccfem-") as scratch:
        paths = {}
        for number, (name, content) in enumerate(copies.items()):
            # Its own name tells a reader its format, and appears in messages.
            paths[name] = Path(scratch, str(number), find_file(Path(), name).name)
            paths[name].parent.mkdir()
            paths[name].write_bytes(content)
        with only_in(Path(scratch, "missing"), paths):
            yield


@contextmanager
def only_in(folder: Path, others: Mapping[str, Path] | None = None) -> Iterator[None]:
    """In this block a file is sought in `folder` by its own name, whatever folders a case gives."""
    token = _stand_ins.set((folder, others or {}))
    try:
        yield
    finally:
        _stand_ins.reset(token)
