"""No command or function replaces a file that it reads, by whatever name or link it is reached.

Within `guarding`, each file that is read or will be written is noted, and one that is both is
refused. An output that is noted first is thus refused as the input is opened, before any work.
"""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

from tccfem.errors import InputError


@dataclass
class Files:
    """`inputs` are absolute, so that they still hold in another working folder."""

    inputs: set[str] = field(default_factory=set)
    outputs: set[Path] = field(default_factory=set)


_GUARDED: ContextVar[tuple[Files, ...]] = ContextVar("guarded", default=())


@contextmanager
def guarding(inputs: Iterable[str | Path] = (), outputs: Iterable[Path] = ()) -> Iterator[Files]:
    """What is noted in the block also counts for the blocks around it."""
    files = Files()
    token = _GUARDED.set((*_GUARDED.get(), files))
    try:
        for path in inputs:
            note_input(Path(path))
        for path in outputs:
            note_output(path)
        yield files
    finally:
        _GUARDED.reset(token)


def note_input(path: Path) -> None:
    for files in _GUARDED.get():
        files.inputs.add(str(path.absolute()))
        for output in files.outputs:
            _require_apart(path, output)


def note_output(path: Path) -> None:
    for files in _GUARDED.get():
        files.outputs.add(path)
        for source in files.inputs:
            _require_apart(Path(source), path)


def require_free(path: Path, force: bool, advice: str = " with --out, or add --force") -> None:
    if os.path.exists(path) and not force:
        raise InputError(f"exists: choose another name{advice}", file=str(path))


def require_writable(path: Path) -> None:
    """For a command whose work is long, before it begins."""
    if os.path.isdir(path):
        raise InputError("is a folder; a file is wanted", file=str(path))
    if not os.path.isdir(path.parent):
        raise InputError("cannot be written: its folder does not exist", file=str(path))
    if not os.access(path if os.path.exists(path) else path.parent, os.W_OK):
        raise InputError("cannot be written: it or its folder is read-only", file=str(path))


def _require_apart(source: Path, output: Path) -> None:
    try:
        same = os.path.samefile(source, output) and output.is_file()
    except OSError:  # one of them is not there
        return
    if same:
        problem = "is an input, and is never replaced: choose another name for the output"
        raise InputError(problem, file=str(output))
