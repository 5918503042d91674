"""What a check lacks, where its numbers differ from beam to beam of a batch."""

from collections.abc import Callable
from typing import Any, Self

import numpy as np

from tccfem.beam.values import Truth


class Wordings(str):
    """It has a text for `each` beam, empty where nothing is said, and reads as the first."""

    each: list[str]

    def __new__(cls, each: list[str]) -> Self:
        found = super().__new__(cls, next(filter(None, each), ""))
        found.each = each
        return found


def worded(write: Callable[..., str], *values: Any, where: Truth = True) -> str:
    """What `write` makes of each beam's own `values`. It is empty if `where` holds for none."""
    if not np.any(where):
        return ""
    columns = [own.ravel().tolist() for own in np.broadcast_arrays(where, *values)]
    each = [write(*own) if said else "" for said, *own in zip(*columns, strict=True)]
    return each[0] if len(each) == 1 else Wordings(each)


def of_beam(text: str, number: int) -> str:
    return text.each[number] if isinstance(text, Wordings) else text
