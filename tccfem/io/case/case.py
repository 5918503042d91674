"""Opening a case file, and naming it in whatever goes wrong."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from tccfem.beam import Beam
from tccfem.errors import InputError
from tccfem.io.case.beam_reader import BeamReader
from tccfem.io.case.document import Document, change, parse, written
from tccfem.io.case.schema import FIELD_NAMES
from tccfem.io.guard import guarding
from tccfem.io.text import read_text

MAX_BYTES = 1_000_000


def load_case(path: str | os.PathLike[str], set: Mapping[str, object] | None = None) -> Beam:
    """Read a case file.

    `set` changes values by their paths, as `--set` does: `{"beam.span": "7 m"}`. None removes one.
    """
    return build_beam(read_document(Path(path), set or {}), Path(path))


def build_beam(document: Document, path: Path) -> Beam:
    """The beam of a document that came from `path`, which other files are relative to."""
    with blaming(path, document), guarding() as files:
        beam = BeamReader(document, path.parent).beam()
    # `replace` would check the whole beam again.
    object.__setattr__(beam, "source_files", (str(path.absolute()), *sorted(files.inputs)))
    return beam


def read_document(path: Path, changes: Mapping[str, object]) -> Document:
    with blaming(path, {}):
        document = parse(read_text(path, MAX_BYTES))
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
        for name, field in FIELD_NAMES.items():
            if written(document, key) is None:
                key = re.sub(rf"\.{field}$", f".{name}", key)
        if key == "length":
            key = "beam.length" if written(document, "beam.span") is None else "beam.span"
        value = written(document, key) if key else None
        error.key, error.value, error.file = key, error.value if value is None else value, str(path)
        raise
