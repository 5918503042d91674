"""Changed copies of one case. They share all that they do not change, so none may be written to."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, repeat
from pathlib import Path
from typing import Any

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.rows import rows_of
from tccfem.errors import InputError
from tccfem.io.case.case import build_beam, path_of, read_document
from tccfem.io.case.case_writer import case_text
from tccfem.io.case.document import Document, parse
from tccfem.io.units import Column

Keys = Mapping[str, Any]  # None removes one
_LENGTH = re.compile(r"-?\d+(\.\d+)? mm")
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

    def attempts(self, variants: Sequence[Document]) -> list[Beam | InputError]:
        """The beam of each, or why it has none. Those that differ only in lengths are read as one."""
        groups: dict[object, list[int]] = {}
        for place, variant in enumerate(variants):
            groups.setdefault(_all_but_lengths(variant, self.document), []).append(place)
        found: dict[int, Beam | InputError] = {}
        for places in groups.values():
            found.update(zip(places, self._together([variants[n] for n in places]), strict=True))
        return [found[place] for place in range(len(variants))]

    def _together(self, variants: Sequence[Document]) -> list[Beam | InputError]:
        try:
            batch = self.build(_with_columns(variants))
        except InputError as error:
            if len(variants) == 1:
                return [error.with_traceback(None)]
            half = len(variants) // 2
            return self._together(variants[:half]) + self._together(variants[half:])
        return [rows_of(batch, row) if batch.batch else batch for row in range(len(variants))]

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


def _all_but_lengths(item: Any, original: Any) -> object:
    """What it shares with the `original` case is not looked into."""
    if isinstance(item, str):
        return float if _LENGTH.fullmatch(item) else item
    if item is original and isinstance(item, dict | list):
        return None
    if isinstance(item, dict):
        known = original if isinstance(original, dict) else {}
        return frozenset((key, _all_but_lengths(own, known.get(key))) for key, own in item.items())
    if isinstance(item, list):
        known_items = chain(original if isinstance(original, list) else (), repeat(None))
        return tuple(map(_all_but_lengths, item, known_items))
    return item


def _with_columns(items: Sequence[Any]) -> Any:
    first = items[0]
    if all(own is first or own == first for own in items):
        return first
    if isinstance(first, dict):
        return {key: _with_columns([own[key] for own in items]) for key in first}
    if isinstance(first, list):
        return [_with_columns(own) for own in zip(*items, strict=True)]
    return Column(np.array([[float(own.removesuffix(" mm"))] for own in items]), "mm")


def reason(error: Exception) -> str:
    """Why a variant is refused, without the file's name."""
    if not isinstance(error, InputError):
        return str(error)
    return ": ".join(filter(None, (error.key, error.problem)))
