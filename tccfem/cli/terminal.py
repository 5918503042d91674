"""Blocks in the terminal. Nothing that a user wrote is read as markup."""

import sys
from collections.abc import Iterable

import rich.table
import rich.text
from rich import box
from rich.console import Console

from tccfem.views.blocks import STYLES, Block, Bullets, Heading, Table, Text
from tccfem.views.text.spelling import shown_in


def say(text: str) -> None:
    show([Text(text)])


def show(blocks: Iterable[Block]) -> None:
    """Without the pictures, which are for --plot."""
    console = Console(markup=False, emoji=False, highlight=False)
    for block in blocks:
        match block:
            case Text(text, style):
                console.print(_printable(text, style))
            case Heading(text) if text:
                show([Text(), Text(text, "bold")])
            case Bullets(lines, title) if lines:
                show([Heading(title)])
                for line in lines:
                    wrapped = _printable(line).wrap(console, max(console.width - 4, 20))
                    for number, piece in enumerate(wrapped):
                        lead = "    " if number else "  - "
                        console.print(lead + piece.plain.rstrip(), soft_wrap=True)
            case Table() if block.rows:
                show([Heading(block.title)])
                console.print(_grid(block), crop=False)


def _printable(text: str, style: str = "") -> rich.text.Text:
    """Spelt out before it is laid out, so that columns stay in line."""
    text = "".join(letter if letter.isprintable() or letter == "\n" else " " for letter in text)
    return rich.text.Text(shown_in(getattr(sys.stdout, "encoding", None) or "utf-8", text), style)


def _grid(table: Table) -> rich.table.Table:
    """Numbers are never cut short."""
    grid = rich.table.Table(
        box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True
    )
    for column, name in enumerate(table.header):
        cells = [name, *(row[column] for row in table.rows)]
        word = max(len(piece) for cell in cells for piece in _printable(cell).plain.split() or [""])
        is_text = column < table.text_columns
        grid.add_column(
            _printable(name),
            justify="left" if is_text else "right",
            overflow="fold",
            min_width=min(word, 14) if is_text else word,
        )
    for row in table.rows:
        grid.add_row(*(_printable(cell, STYLES.get(cell, "")) for cell in row))
    return grid
