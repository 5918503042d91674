"""Blocks in the terminal. Nothing that a user wrote is read as markup."""

import sys
from collections.abc import Iterable, Iterator
from itertools import zip_longest

import rich.table
import rich.text
from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.segment import Segment, Segments

from tccfem.views.blocks import STYLES, Block, Bullets, Heading, Table, Text
from tccfem.views.text.spelling import shown_in

WRAPPED_CELLS = 2000  # in a larger table no cell wraps: rich takes 0.2 ms to fit one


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
                is_long = sum(map(len, block.rows)) > WRAPPED_CELLS
                console.print(
                    Segments(_lines(block, console)) if is_long else _grid(block), crop=False
                )


def _printable(text: str, style: str = "") -> rich.text.Text:
    return rich.text.Text(_spelt(text), style)


def _spelt(text: str) -> str:
    """Spelt out before it is laid out, so that columns stay in line."""
    if not text.isprintable():
        text = "".join(own if own.isprintable() or own == "\n" else " " for own in text)
    return shown_in(getattr(sys.stdout, "encoding", None) or "utf-8", text)


def _lines(table: Table, console: Console) -> Iterator[Segment]:
    """What `_grid` shows in a window so wide that no cell wraps."""
    rows = [
        [_spelt(cell).replace("\n", " ") for cell in row] for row in (table.header, *table.rows)
    ]
    widths = [max(map(cell_len, column)) for column in zip_longest(*rows, fillvalue="")]
    styles = {word: console.get_style(style) for word, style in STYLES.items()}
    for number, row in enumerate(rows):
        cells = []
        for column, (cell, width) in enumerate(zip(row, widths, strict=False)):
            gap = " " * (width - cell_len(cell))
            padded = cell + gap if column < table.text_columns else gap + cell
            cells.append("  " * bool(column) + padded)
        if not number:
            yield Segment("".join(cells), console.get_style("table.header"))
            yield Segment("\n" + _spelt("─") * (sum(widths) + 2 * (len(widths) - 1)))
        elif styles.keys().isdisjoint(row):
            yield Segment("".join(cells))
        else:
            yield from map(Segment, cells, map(styles.get, row))
        yield Segment.line()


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
