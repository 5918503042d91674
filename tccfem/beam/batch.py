"""How many beams a description stands for."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from functools import cache

import numpy as np

from tccfem.beam.annexes import Annex
from tccfem.beam.losses import Loss
from tccfem.beam.values import Array
from tccfem.errors import InputError

_PLAIN = frozenset({type(None), bool, int, float, np.float64, str})


def batch_shape(description: object) -> tuple[int, ...]:
    """Empty for one beam. Any array in it must be a column, with a row for each beam."""
    count = None
    for key, array in _arrays(description, ""):
        if array.ndim != 2 or array.shape[1] != 1:
            raise InputError(
                f"is an array of shape {array.shape}: give one number, or for several beams a "
                "column such as np.array([[300.0], [450.0]])",
                key,
            )
        if count not in (None, 1) and len(array) not in (count, 1):
            raise InputError(f"has {len(array)} rows, and an earlier value has {count}", key)
        count = max(count or 0, len(array))
    return () if count is None else (count,)


def _arrays(item: object, key: str) -> Iterator[tuple[str, Array]]:
    if isinstance(item, np.ndarray):
        if item.shape not in ((), (1,)):
            yield key.lstrip("."), item
        return
    kind: type = type(item)
    if isinstance(item, tuple):
        for number, value in enumerate(item, 1):
            yield from _arrays(value, f"{key}.{number}")
    for name in _names(kind):
        if type(value := getattr(item, name)) not in _PLAIN:
            yield from _arrays(value, f"{key}.{name}")


@cache
def _names(kind: type) -> tuple[str, ...]:
    """Of the fields that may hold a column."""
    described = is_dataclass(kind) and kind not in (Loss, Annex)
    return tuple(field.name for field in fields(kind)) if described else ()
