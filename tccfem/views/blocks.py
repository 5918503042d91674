"""What a view returns. The terminal, a notebook and the report each render the same blocks."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from tccfem.note import is_warning
from tccfem.views.plots.figures import Picture as Picture

STYLES = {"flips": "bold red", "cautious": "bold yellow", "holds": "bold green"}  # also of a cell


class Text(NamedTuple):
    """A paragraph, in a `style` such as "bold red". An empty one is a gap."""

    text: str = ""
    style: str = ""


class Heading(NamedTuple):
    text: str


@dataclass
class Bullets:
    """Without lines, its title is not shown either."""

    lines: Iterable[str]
    title: str = ""

    def __post_init__(self) -> None:
        self.lines = list(self.lines)


@dataclass
class Table:
    """The first `text_columns` are set left and may wrap. Without rows, nothing is shown."""

    title: str
    header: Sequence[str]
    rows: Iterable[Sequence[str]]
    text_columns: int = 1

    def __post_init__(self) -> None:
        self.rows = list(self.rows)


Block = Text | Heading | Bullets | Table | Picture
Blocks = Iterator[Block]


def picture_in(blocks: Iterable[Block]) -> Picture:
    return next(block for block in blocks if isinstance(block, Picture))


def warnings(notes: Iterable[str]) -> Blocks:
    """The notes that must be seen before any result."""
    return (Text(note, "bold yellow") for note in notes if is_warning(note))


def remarks(notes: Iterable[str]) -> list[str]:
    """The notes that `warnings` has not shown."""
    return [note for note in notes if not is_warning(note)]
