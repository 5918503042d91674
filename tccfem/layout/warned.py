"""Warnings that hold for some beams of a batch, each with its own numbers."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tccfem.beam.values import Truth
from tccfem.note import Note, is_warning, warning


class BatchWarning(Note):
    """It reads as that of the first beam that has it. `texts` has each beam's, or nothing."""

    texts: list[str]
    __hash__ = object.__hash__

    def __eq__(self, other: object) -> bool:
        return self is other


def warning_where(holds: Truth, template: str, *values: Any) -> Iterator[Note]:
    """The `values` fill the template's braces. Any of them may have a number for each beam."""
    if not np.any(holds):
        return
    beams = max(map(np.size, (holds, *values)))
    rows = np.flatnonzero(np.broadcast_to(np.ravel(holds), beams))
    columns = [np.broadcast_to(np.ravel(own), beams)[rows].tolist() for own in values]
    each = list(zip(*columns, strict=True)) or [()] * len(rows)
    said = {own: warning(template.format(*own)) for own in dict.fromkeys(each)}
    if beams == 1:
        yield said[each[0]]
        return
    note = BatchWarning(said[each[0]].text, warning=True)
    note.texts = [""] * beams
    for row, own in zip(rows.tolist(), each, strict=True):
        note.texts[row] = said[own]
    yield note


def warnings_by_beam(notes: Iterable[str]) -> str | NDArray[np.object_]:
    """The warnings among some notes as one text: for all the beams, or for each."""
    found = list(filter(is_warning, notes))
    beams = max((len(note.texts) for note in found if isinstance(note, BatchWarning)), default=1)
    columns = (note.texts if isinstance(note, BatchWarning) else [note] * beams for note in found)
    each = list(zip(*columns, strict=True)) or [()]
    said = {own: " ".join(filter(None, dict.fromkeys(own))) for own in set(each)}
    return said[each[0]] if beams == 1 else np.array([said[own] for own in each], object)
