"""The cells of a file, before it is known which of them are the table."""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from tccfem.beam.values import require
from tccfem.io.numbers import tidy

MAX_CELLS = 5_000_000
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


def require_few_cells(count: int) -> None:
    require(count <= MAX_CELLS, f"is too large; the limit is {MAX_CELLS:,} cells")


def bounded(rows: Iterable[tuple[int, Row]]) -> Iterator[tuple[int, Row]]:
    count = 0
    for number, cells in rows:
        require_few_cells(count := count + max(len(cells), 1))
        yield number, cells


def listed(noun: str, items: Sequence[object]) -> str:
    """As in "line 3", "2 lines (3, 5)", with only the first few of many."""
    if len(items) == 1:
        return f"{noun} {items[0]}"
    return f"{len(items):,} {noun}s ({', '.join(map(str, items[:8]))}{', ...' * (len(items) > 8)})"
