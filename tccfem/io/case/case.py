"""Opening a case file, and naming it in whatever goes wrong."""

import copy
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from tccfem.beam import Beam
from tccfem.beam.keys import FILE_NAMES, keys_of
from tccfem.errors import InputError
from tccfem.io.case.beam_reader import BeamReader
from tccfem.io.case.beam_writer import document_of
from tccfem.io.case.document import Document, change, parse, written
from tccfem.io.case.named_files import moved
from tccfem.io.guard import guarding
from tccfem.io.text import read_text

MAX_BYTES = 1_000_000
NO_FILE = Path("<beam>")  # stands for the path of a case that was given as a Beam


def load_case(path: str | os.PathLike[str], set: Mapping[str, object] | None = None) -> Beam:
    """Read a case file.

    `set` changes values by their paths, as `--set` does: `{"beam.span": "7 m"}`. None removes one.
    """
    beam = build_beam(document := read_document(Path(path), set or {}), Path(path))
    # In its variants, loads per area must follow the spacing. `replace` does not copy this.
    vars(beam)["_document"] = moved(document, Path(path).parent, os.path.abspath)
    return beam


def build_beam(document: Document, path: Path) -> Beam:
    """The beam of a document that came from `path`, which other files are relative to."""
    with blaming(path, document), guarding() as files:
        beam = BeamReader(document, path.parent).beam()
    # `replace` would check the whole beam again.
    own = [str(path.absolute())] * is_file(path)
    object.__setattr__(beam, "source_files", (*own, *sorted(files.inputs)))
    return beam


def path_of(case: str | os.PathLike[str] | Beam) -> Path:
    return NO_FILE if isinstance(case, Beam) else Path(case)


def is_file(path: Path) -> bool:
    return path.name != NO_FILE.name


def read_document(case: Path | Beam, changes: Mapping[str, object]) -> Document:
    with blaming(path_of(case), {}):
        if isinstance(case, Beam):
            document = copy.deepcopy(vars(case).get("_document")) or document_of(case)
        else:
            document = parse(read_text(case, MAX_BYTES))
        document.setdefault("design", {})  # so that its keys can be set
        # Materials last, since another change may be the first to name one.
        for key, value in sorted(changes.items(), key=lambda item: item[0].startswith("material.")):
            change(document, key, value)
    return document


@contextmanager
def blaming(path: Path, document: Document) -> Iterator[None]:
    """Give any input error the file's name, and its key and value as the file has them."""
    try:
        yield
    except InputError as error:
        if error.file:
            raise
        key = error.key
        for field, name in FILE_NAMES.items():
            if written(document, key) is None:
                key = re.sub(rf"\.{field}$", f".{name}", key)
        if key in keys_of(Beam):
            is_span = key == "length" and written(document, "beam.span") is not None
            key = "beam.span" if is_span else f"beam.{key}"
        value = written(document, key) if key else None
        error.key, error.value = key, error.value if value is None else value
        error.file = str(path) * is_file(path)
        raise
