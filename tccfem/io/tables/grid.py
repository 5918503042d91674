"""The cells of a file, before it is known which of them are the table."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from tccfem.errors import InputError
from tccfem.io.numbers import split_number, tidy
from tccfem.io.units import read_unit

MAX_BYTES = 50_000_000
MAX_CELLS = 5_000_000
TOO_LARGE = f"is too large; the limit is {MAX_CELLS:,} cells"
Row = TypeVar("Row", bound=Sequence[object])


class Cell(NamedTuple):
    typed: str = ""  # as the user sees it
    text: str = ""  # with plain signs and spaces, for reading it as a value
    is_stored: bool = False  # a number that a workbook holds as one, so its point is beyond doubt
    fault: str = ""  # why it cannot serve as a value
    merged_from: str = ""  # "left" or "above", in the further cells of a merged one

    @classmethod
    def of(cls, text: str) -> "Cell":
        typed = unicodedata.normalize("NFC", text).replace("\u00a0", " ").strip()
        plain = tidy(typed)
        return cls(typed, typed if plain == typed else plain) if plain else EMPTY


EMPTY = Cell()


class Line(NamedTuple):
    number: int
    cells: list[Cell]

    @property
    def texts(self) -> list[str]:
        """Those that are not empty. A cell that is merged across columns counts once."""
        return [cell.text for cell in self.cells if cell.text and cell.merged_from != "left"]


@dataclass(frozen=True)
class Grid:
    """`lines` are those that are not empty."""

    lines: list[Line]
    notes: list[str] = field(default_factory=list)
    has_semicolons: bool = False
    place: str = ""  # which sheet it is, where there are several


def bounded(rows: Iterable[tuple[int, Row]]) -> Iterator[tuple[int, Row]]:
    count = 0
    for number, cells in rows:
        if (count := count + max(len(cells), 1)) > MAX_CELLS:
            raise InputError(TOO_LARGE)
        yield number, cells


def is_unit(text: str) -> bool:
    try:
        read_unit(text)
    except InputError:
        return False
    return bool(text)


def is_number(text: str) -> bool:
    try:
        return not split_number(text)[1]
    except InputError as error:
        return "ambiguous" in error.problem and text[-1].isdigit()


def is_quantity(text: str) -> bool:
    """A number, with or without a unit."""
    found = re.fullmatch(r"([^A-Za-z]*\d) ?(\D.*)", text[:100])
    return is_number(text) or bool(found and is_number(found[1]) and is_unit(found[2]))


def listed(noun: str, items: Sequence[object]) -> str:
    """As in "line 3", "2 lines (3, 5)", with only the first few of many."""
    if len(items) == 1:
        return f"{noun} {items[0]}"
    return f"{len(items):,} {noun}s ({', '.join(map(str, items[:8]))}{', ...' * (len(items) > 8)})"
