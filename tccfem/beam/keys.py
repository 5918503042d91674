"""How a field declares what it holds, what it means and which values it takes.

Its check, its key in a case file, its line in the report and its row in the manual all follow.
"""

import re
from collections.abc import Collection
from dataclasses import MISSING, field, fields
from functools import cache
from math import inf
from typing import Any, NamedTuple

import numpy as np

from tccfem.beam.conforming import conform_fields
from tccfem.beam.kinds import POSITION, Kind
from tccfem.beam.values import (
    LARGEST,
    SMALLEST,
    Value,
    require,
    require_choice,
    require_finite,
    require_positive,
)

REQUIRED = MISSING
FILE_NAMES = {"start": "from", "end": "to"}  # Python has no room for an argument named `from`


class Range(NamedTuple):
    """In the unit that a beam holds. The ends are allowed."""

    low: float = -inf
    high: float = inf
    problem: str = ""  # what is said of a value outside it, if the ends do not say enough
    positive: bool = False

    def check(self, name: str, value: Value, unit: str = "") -> None:
        if self._surely_has(value):
            return
        (require_positive if self.positive else require_finite)(**{name: value})
        if self.low > -inf or self.high < inf:
            require((value >= self.low) & (value <= self.high), self.rule(unit), name, value)

    def _surely_has(self, value: Value) -> bool:
        """The quick way, as one check of a design makes some hundred descriptions."""
        if type(value) is float:
            least = most = value
        elif type(value) is np.ndarray and value.dtype == float and value.size:
            least, most = value.min(), value.max()
        else:
            return False
        lowest = max(self.low, SMALLEST if self.positive else -LARGEST)
        return bool(lowest <= least and most <= min(self.high, LARGEST))

    def rule(self, unit: str) -> str:
        return self.problem or f"must be from {self.low:g} to {self.high:g} {unit}".strip()


SIGNED = Range()
POSITIVE = Range(positive=True)
NOT_NEGATIVE = Range(0, inf, "must not be negative")
SIZE = Range(0.01, 1e5, "must be from 0.01 mm to 100 m", positive=True)  # in the cross-section
Within = Range | Collection[str] | None


class Key(NamedTuple):
    kind: Kind
    help: str
    default: Any = None
    within: Within = None
    field: str = ""  # none if only a case file has the key


def key(kind: Kind, help: str, default: Any = None, within: Within = None) -> Any:
    """A field. `within` is a range, or words to choose from; without it a size must be positive.

    Where the default is None, `help` may end in "; else" and what is taken instead.
    """
    if within is None and kind.unit is not None:
        within = SIGNED if kind is POSITION else POSITIVE
    return field(default=default, metadata={"key": Key(kind, help, default, within)})


@cache
def keys_of(table: Any) -> dict[str, Key]:
    """The declared fields of a class, by their names in a case file."""
    declared = [(own.name, own.metadata["key"]) for own in fields(table) if own.metadata]
    return {FILE_NAMES.get(name, name): own._replace(field=name) for name, own in declared}


def check_fields(item: Any) -> None:
    """For the `__post_init__` of a frozen dataclass. A word gets the spelling of its choice."""
    conform_fields(item)
    for kind, _, default, within, name in keys_of(item.__class__).values():
        if within is None or (value := getattr(item, name)) is default or value is False:
            continue
        if isinstance(within, Range):
            within.check(name, value, kind.unit or "")
        elif value not in within:
            word = next((own for own in within if folded(own) == folded(value)), value)
            require_choice(word, within, name)
            object.__setattr__(item, name, word)


def folded(word: str) -> str:
    """Capitals do not matter in a word, nor whether a space, a hyphen or an underscore parts it."""
    return re.sub("[ -]", "_", word.casefold())


def refuse(item: object, problem: str, *names: str) -> None:
    """None of these fields may be given."""
    for name in names:
        if (value := getattr(item, name)) is not None:
            require(False, problem, name, value if isinstance(value, str | int | float) else None)


def require_name(name: object) -> None:
    legible = isinstance(name, str) and name.strip() and name.isprintable() and len(name) <= 100
    require(bool(legible), "must be one line of text, of 1 to 100 characters", "name", name)
