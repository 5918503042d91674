"""Changed copies of one case. They share all that they do not change, so none may be written to."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from tccfem.beam import Beam
from tccfem.errors import InputError
from tccfem.io.case.case import build_beam, path_of, read_document
from tccfem.io.case.case_writer import case_text
from tccfem.io.case.document import Document, parse

Keys = Mapping[str, Any]  # None removes one
_DRAWING = dict.fromkeys(("holes", "section", "section_unit"))


@dataclass(frozen=True)
class Case:
    document: Document
    path: Path

    @classmethod
    def of(
        cls, case: str | os.PathLike[str] | Beam, changes: Mapping[str, object] | None
    ) -> "Case":
        source = case if isinstance(case, Beam) else Path(case)
        return cls(read_document(source, changes or {}), path_of(case))

    @cached_property
    def beam(self) -> Beam:
        return build_beam(self.document, self.path)

    def build(self, variant: Document) -> Beam:
        """A drawn section is not read again."""
        for index, part in enumerate(self.beam.parts):
            if part.outline is not None:
                variant = changed(variant, "part", index, _DRAWING | {"outline": part.outline})
        return build_beam(variant, self.path)

    def attempt(self, variant: Document) -> Beam | InputError:
        try:
            return self.build(variant)
        except InputError as error:
            return error.with_traceback(None)

    def as_written(self, variant: Document) -> Beam:
        """Read back from the text that its case file would have."""
        return build_beam(parse(case_text(variant, self.path, self.path.parent)), self.path)


def changed(document: Document, table: str, index: int, keys: Keys) -> Document:
    """With other `keys` in one item of a list, such as a part."""
    items = list(document[table])
    items[index] = {key: own for key, own in (items[index] | keys).items() if own is not None}
    return document | {table: items}


def mm(value: float) -> str:
    return f"{value:.10g} mm"


def reason(error: Exception) -> str:
    """Why a variant is refused, without the file's name."""
    if not isinstance(error, InputError):
        return str(error)
    return ": ".join(filter(None, (error.key, error.problem)))
