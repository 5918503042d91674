"""The beams of a batch: taking some out, putting like ones together, and parting those that differ.

Each beam was checked when it was first made, so nothing here checks it again.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import repeat
from typing import Any, TypeVar

import numpy as np

from tccfem.beam.annexes import Annex
from tccfem.beam.beam import Beam
from tccfem.beam.shapes.outline import Outline
from tccfem.beam.values import Array, Indices, Truth

Item = TypeVar("Item")
_NUMBERS = (float, int, np.float64)
_SIMPLE = frozenset({*_NUMBERS, bool, str, type(None), Outline, Annex})


class Diverged(Exception):
    """The beams of a batch need different steps. Those of one label may go on together."""

    def __init__(self, labels: Any) -> None:
        self.labels = np.ravel(labels)


def agreed(holds: Truth) -> bool:
    """A branch that all the beams of a batch must take alike. It has one truth for each."""
    if not isinstance(holds, np.ndarray):
        return bool(holds)
    if holds.all():
        return True
    if holds.any():
        raise Diverged(holds)
    return False


def alone(beam: Beam) -> None:
    """What follows takes one beam at a time."""
    if beam.batch:
        raise Diverged(np.arange(beam.batch[0]))


def rows_of(item: Item, rows: Indices | int) -> Item:
    """Some beams of any description, in that order and as often. One number gives a plain beam."""

    def taken(values: Array) -> Any:
        if np.ndim(rows) == 0:
            own = values[rows if len(values) > 1 else 0]
            return own.item() if own.size == 1 else own
        return values[rows] if len(values) > 1 else values

    return _changed(item, taken, {})


def each_of(beam: Beam, count: int) -> list[Beam]:
    """The plain beams that it stands for."""
    found = _each(beam, count) or [beam] * count
    for own in found:
        vars(own)["batch"] = ()
    return found


def _each(item: Any, count: int) -> list[Any] | None:
    """None if it has no column."""
    if isinstance(item, np.ndarray):
        return np.broadcast_to(item, (count, 1))[:, 0].tolist()
    old = [own for _, own in _members(item)]
    new = [None if type(own) in _SIMPLE else _each(own, count) for own in old]
    if not any(new):
        return None
    columns = (each or repeat(own) for own, each in zip(old, new, strict=True))
    return [_with(item, members) for members in zip(*columns, strict=False)]


def simplified(item: Item) -> Item:
    """With a number in place of each column that has but one. Equal beams become a plain one."""
    return _changed(item, lambda own: own.item(0) if np.all(own == own.item(0)) else own, {})


def columns_of(item: Any, name: str = "") -> Iterator[tuple[str, Array]]:
    """Each with the class and the field that hold it, such as "Part.width"."""
    if isinstance(item, np.ndarray):
        yield name, item
    for field, own in _members(item):
        if type(own) not in _SIMPLE:
            yield from columns_of(own, f"{type(item).__name__}.{field}" if field else name)


def fingerprint(item: Any) -> object:
    """It can be hashed, and is equal for equal descriptions."""
    if isinstance(item, np.ndarray):
        return item.tobytes()
    if type(item) in _SIMPLE or not (members := _members(item)):
        return item
    return type(item), *(own if type(own) in _SIMPLE else fingerprint(own) for _, own in members)


def stacked(beams: Sequence[Beam]) -> Iterator[tuple[Indices, Beam]]:
    """Beams that differ in nothing but numbers as one, with their places in the list."""
    groups: dict[object, list[int]] = {}
    known: dict[int, object] = {}
    for place, beam in enumerate(beams):
        groups.setdefault(_build(beam, known), []).append(place)
    for places in groups.values():
        yield np.array(places), _stacked([beams[place] for place in places])


@cache
def _fields(kind: Any) -> tuple[str, ...]:
    declared = getattr(kind, "__dataclass_fields__", ())
    return () if kind in _SIMPLE else tuple(declared)


def _members(item: Any) -> list[tuple[str, Any]]:
    if isinstance(item, tuple | list):
        return [("", own) for own in item]
    return [(name, getattr(item, name)) for name in _fields(item.__class__)]


def _with(item: Any, members: Sequence[Any]) -> Any:
    if isinstance(item, tuple | list):
        return getattr(item, "_make", type(item))(members)
    copy = object.__new__(type(item))
    vars(copy).update(zip(_fields(item.__class__), members, strict=True))
    return copy


def _changed(item: Item, change: Callable[[Array], Any], done: dict[int, Any]) -> Item:
    """What has no column stays the same object, and what was one object stays one."""
    if id(item) not in done:
        if isinstance(item, np.ndarray):
            done[id(item)] = change(item) if item.ndim == 2 else item
        else:
            old = [own for _, own in _members(item)]
            new = [own if type(own) in _SIMPLE else _changed(own, change, done) for own in old]
            same = all(one is other for one, other in zip(old, new, strict=True))
            done[id(item)] = item if same else _with(item, new)
    return done[id(item)]


def _build(item: Any, known: dict[int, object]) -> object:
    """All of a description but its numbers."""
    if type(item) in _NUMBERS:
        return float
    if type(item) in _SIMPLE:
        return item
    if id(item) not in known:
        members = tuple(_build(own, known) for _, own in _members(item))
        known[id(item)] = type(item), members or (item if not isinstance(item, list) else ())
    return known[id(item)]


def _stacked(items: list[Any]) -> Any:
    first = items[0]
    if type(first) in _NUMBERS:
        return first if items.count(first) == len(items) else np.array(items)[:, None]
    if all(item is first for item in items) or not _members(first):
        return first
    each = zip(*([own for _, own in _members(item)] for item in items), strict=True)
    return _with(first, [_stacked(list(own)) for own in each])
