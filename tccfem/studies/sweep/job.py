"""A study's case, and the beams that its rows make of it."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Indices
from tccfem.io.case.case import blaming, build_beam
from tccfem.io.case.document import Document, locate, typed_value
from tccfem.io.case.named_files import file_names, find_file
from tccfem.io.sweeps.variation import KEEP, REMOVE, Values
from tccfem.io.units import Column
from tccfem.studies.sweep.measures import Options


@dataclass(frozen=True)
class Job:
    """All that a worker must know, apart from the rows."""

    document: Document
    path: Path
    models: tuple[str, ...]
    options: Options
    texts: frozenset[str] = frozenset()  # the varied paths that are written as text
    compiled: bool = field(default=False, kw_only=True)

    def changed(self, varied: Sequence[Values], rows: Indices) -> Document:
        """The case for some rows, which must have the same words."""
        document, removed = copy.deepcopy(self.document), []
        for values in varied:
            word = None if values.words is None else values.words[rows[0]]
            if values.is_label or word in KEEP:
                continue
            with blaming(self.path, {}):
                holder, key = locate(document, values.path)
            if word == REMOVE:
                removed.append((holder, key))
            else:
                holder[key] = _numbers(values, rows) if word is None else typed_value(word)
        # Last, and from the back, so that items keep their numbers until then.
        for holder, key in sorted(removed, key=lambda r: -r[1] if isinstance(r[1], int) else 0):
            if isinstance(holder, list) or key in holder:
                del holder[key]
        return document

    def beam(self, varied: Sequence[Values], rows: Indices) -> Beam:
        return build_beam(self.changed(varied, rows), self.path)

    def files(self, varied: Sequence[Values]) -> dict[str, Path]:
        """The section and curve files that the case or these rows name."""
        names = list(file_names(self.document))
        for values in varied:
            if values.words is not None and not values.is_label:
                key = values.path.strip().rpartition(".")[2]
                for word in set(values.words) - {None, REMOVE, *KEEP}:
                    names += file_names(typed_value(word), key)
        return {name: find_file(self.path.parent, name) for name in sorted(names)}


def _numbers(values: Values, rows: Indices) -> Any:
    numbers = values.numbers[rows]
    if np.any(numbers != numbers[0]):
        return Column(numbers[:, None], values.unit)
    # As a user would type it, so that a message about it makes sense.
    number = float(numbers[0])
    plain = int(number) if number.is_integer() and abs(number) < 1e15 else number
    return f"{plain!r} {values.unit}" if values.unit else plain
