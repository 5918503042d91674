"""Which line of a file has the headings, and what each of them says."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from tccfem.io.case.schema import TOP
from tccfem.io.numbers import tidy
from tccfem.io.tables.grid import Cell, Line
from tccfem.io.units import is_quantity, is_unit

MAX_PREAMBLE = 1000  # lines above the headings
_PATH = re.compile(rf"(?i)(?:{'|'.join(TOP)})\.(?!(?:msh|csv|xlsx|toml)$)\S|reinforcement$")


@dataclass(frozen=True)
class Heading:
    """`unit` is whatever stood in brackets, and need not be a unit that is known."""

    typed: str
    typed_name: str
    typed_unit: str = ""

    @classmethod
    def of(cls, text: str) -> "Heading":
        text = " ".join(text.split())
        if found := re.fullmatch(r"(.+?) ?(?:[\[［]([^\[]*)[\]］]|[(（]([^(]*)[)）])", text[:500]):
            unit = (found[2] or found[3] or "").strip()
            return cls(text, found[1], "" if tidy(unit) == "-" else unit)
        for found in re.finditer(r" in |, ?| ?/ ?|[ _]", text[:100]):
            if found.start() and is_unit(tidy(text[found.end() :])):
                return cls(text, text[: found.start()], text[found.end() :])
        return cls(text, text)

    @cached_property
    def name(self) -> str:
        return tidy(self.typed_name)

    @cached_property
    def unit(self) -> str:
        return tidy(self.typed_unit)

    @cached_property
    def has_unit(self) -> bool:
        return is_unit(self.unit)

    @cached_property
    def is_path(self) -> bool:
        return bool(_PATH.match(self.name))

    @property
    def is_of_values(self) -> bool:
        return self.has_unit or self.is_path

    @property
    def label(self) -> str:
        """What the column is called where it is copied. "Room (old)" keeps its brackets."""
        return self.typed if self.unit and not self.has_unit else self.typed_name


def find_headings(lines: Sequence[Line]) -> tuple[int, list[Heading]] | None:
    """The index of the line that looks most like headings, and a heading for each of its cells."""
    ranks = {
        index: rank
        for index in range(min(len(lines) - 1, MAX_PREAMBLE))
        if (rank := _rank(lines[index], lines[index + 1]))
    }
    if not ranks:
        return None
    best = max(ranks, key=ranks.__getitem__)
    return best, _headings(lines[best])


def unit_in(cell: Cell) -> str:
    """What a cell says if it is in a row of units."""
    return "" if cell.merged_from == "above" else cell.typed.strip("[]()").strip("-–")


def _headings(line: Line) -> list[Heading]:
    texts = ["" if cell.merged_from == "left" else cell.typed for cell in line.cells]
    if texts[0].startswith("#"):
        texts[0] = texts[0].lstrip("# ") or "#"
    return list(map(Heading.of, texts))


def _rank(line: Line, following: Line) -> tuple[int, ...] | None:
    """Paths and units tell headings from a title. Otherwise they are the fullest line of text."""
    if any(map(is_quantity, line.texts)) or line.texts[0].startswith("```"):
        return None
    headings = _headings(line)
    has_path = any(heading.is_path for heading in headings)
    is_comment = line.cells[0].text.startswith("#") and line.cells[0].text != "#"
    below = following.texts
    heads_numbers = len(line.texts) == len(below) and any(map(is_quantity, below))
    if is_comment and not (has_path or heads_numbers):
        return None
    units = sum(heading.has_unit for heading in headings)
    units += sum(is_unit(tidy(unit_in(cell))) for cell in following.cells)
    return has_path, units > 1, len(line.texts), units > 0, not is_comment
