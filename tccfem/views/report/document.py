"""The blocks that only a report has, and the plain data that its two templates are given."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from tccfem.views.blocks import Block, Bullets, Heading, Picture, Table, Text
from tccfem.views.plots.figures import Print
from tccfem.views.report.formulas import Piece

WIDTH = 7.0  # inches of text on a page
_PRINT = Print(font_size=8)
_MARKED = {
    "FAILS": "bold red",
    "not made": "bold yellow",
    "UNCONFIRMED, from memory": "bold yellow",
}


class Chapter(NamedTuple):
    """Chapters are numbered, and those of the `appendix` lettered."""

    title: str
    appendix: bool = False


class Fields(NamedTuple):
    """The boxes of the title block, by their names. An empty one is for a pen."""

    boxes: dict[str, str]


class Contents(NamedTuple):
    """It ends the first page."""


class Drawing(NamedTuple):
    picture: Picture
    caption: str


class Line(NamedTuple):
    """One step. `about` has its remark, clause and source."""

    formula: Piece
    about: str
    unconfirmed: bool = False


class Sheet(NamedTuple):
    """Some working under a heading. Lines that are only a value run on, to save room."""

    title: str
    note: str
    runs: Sequence[Sequence[Line]]
    outcome: Text = Text()
    caution: str = ""


class Listing(NamedTuple):
    text: str


class Turning(NamedTuple):
    """The 3D page. Paper cannot show it."""


Item = Block | Chapter | Fields | Contents | Drawing | Sheet | Listing | Turning
Items = Iterator[Item]


def plain(items: Iterable[Item], printed: Print = _PRINT) -> list[dict[str, Any]]:
    """Users' text is only ever a value in this, and so is never read as markup."""
    found: list[dict[str, Any]] = []
    counts, sheets = {False: 0, True: 0}, []
    for item in items:
        if isinstance(item, Sheet):
            sheets.append(_sheet(item))
            found += [{"kind": "sheets", "sheets": sheets}] * (len(sheets) == 1)
            continue
        sheets = []
        if isinstance(item, Chapter):
            count = counts[item.appendix] = counts[item.appendix] + 1
            number = chr(ord("A") + count - 1) if item.appendix else str(count)
            found.append({"kind": "chapter", "number": number, **item._asdict()})
        else:
            found += _plain(item, printed)
    return found


def _sheet(sheet: Sheet) -> dict[str, Any]:
    runs = [[line._asdict() for line in run] for run in sheet.runs]
    return sheet._asdict() | {"runs": runs, "outcome": sheet.outcome._asdict()}


def _plain(item: Item, printed: Print) -> Iterator[dict[str, Any]]:
    match item:
        case Text(text, style) if text:
            yield {"kind": "text", "text": text, "style": style}
        case Heading(text) if text:
            yield {"kind": "heading", "text": text}
        case Bullets(lines, title) if lines:
            yield from _plain(Heading(title), printed)
            yield {"kind": "bullets", "lines": lines}
        case Table(title, header, rows, left) if rows:
            yield from _plain(Heading(title), printed)
            cells = [[(cell, _MARKED.get(cell, "")) for cell in row] for row in rows]
            yield {"kind": "table", "header": list(header), "rows": cells, "left": left}
        case Drawing(picture, caption):
            yield {"kind": "drawing", "svg": picture.svg(printed).decode(), "caption": caption}
        case Fields(boxes):
            yield {"kind": "fields", "boxes": list(boxes.items())}
        case Listing(text):
            yield {"kind": "listing", "text": text}
        case Contents() | Turning():
            yield {"kind": type(item).__name__.lower()}
