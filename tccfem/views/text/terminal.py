"""Tables and paragraphs for the terminal, or as HTML. Nothing that a user wrote is read as markup."""

import sys
from collections.abc import Callable, Iterable, Sequence
from contextvars import ContextVar

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from tccfem.views.text import markup
from tccfem.views.text.spelling import shown_in

WARNING = "WARNING"
STYLES = {"unsafe": "bold red", "conservative": "yellow", "reliable": "green"}


# While `as_html` runs, everything is added to this list instead of being printed.
_PAGE: ContextVar[list[str] | None] = ContextVar("page", default=None)


def as_html(show: Callable[..., None], *arguments: object, **options: object) -> str:
    """What a function would print, as HTML."""
    page: list[str] = []
    token = _PAGE.set(page)
    try:
        show(*arguments, **options)
    finally:
        _PAGE.reset(token)
    return "\n".join(page)


def _console() -> Console:
    return Console(markup=False, emoji=False, highlight=False)


def _printable(text: str) -> str:
    """Spelt out before it is laid out, so that columns stay in line."""
    text = "".join(letter if letter.isprintable() or letter == "\n" else " " for letter in text)
    return shown_in(getattr(sys.stdout, "encoding", None) or "utf-8", text)


def say(text: str = "", style: str = "") -> None:
    if (page := _PAGE.get()) is not None:
        return page.append(markup.paragraph(text, style))
    _console().print(Text(_printable(text), style))


def heading(text: str) -> None:
    if (page := _PAGE.get()) is not None:
        return page.append(markup.heading(text))
    say()
    say(text, "bold")


def bullets(lines: Iterable[str]) -> None:
    if (page := _PAGE.get()) is not None:
        return page.append(markup.bullets(lines))
    console = _console()
    for line in lines:
        wrapped = Text(_printable(line)).wrap(console, max(console.width - 4, 20))
        for number, piece in enumerate(wrapped):
            console.print(("    " if number else "  - ") + piece.plain.rstrip(), soft_wrap=True)


def warnings(notes: Iterable[str]) -> None:
    """The notes that must be seen before any result."""
    for note in notes:
        if note.startswith(WARNING):
            say(note, "bold yellow")


def notes(lines: Sequence[str], title: str = "Notes") -> None:
    if lines:
        heading(title)
        bullets(lines)


def remarks(lines: Iterable[str]) -> list[str]:
    """The notes that `warnings` has not shown."""
    return [line for line in lines if not line.startswith(WARNING)]


def table(
    title: str, header: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1
) -> None:
    """The first `text_columns` are set left and may wrap. Numbers are never cut short."""
    rows = list(rows)
    if not rows:
        return
    heading(title)
    if (page := _PAGE.get()) is not None:
        return page.append(markup.table(header, rows, text_columns, STYLES))
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for column, name in enumerate(header):
        cells = [name, *(row[column] for row in rows)]
        word = max(len(piece) for cell in cells for piece in _printable(cell).split() or [""])
        is_text = column < text_columns
        grid.add_column(
            Text(_printable(name)),
            justify="left" if is_text else "right",
            overflow="fold",
            min_width=min(word, 14) if is_text else word,
        )
    for row in rows:
        grid.add_row(*(Text(_printable(cell), STYLES.get(cell, "")) for cell in row))
    _console().print(grid, crop=False)
