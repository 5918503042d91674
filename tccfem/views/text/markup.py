"""Blocks as HTML, for notebooks and the report. All text is escaped."""

from collections.abc import Iterable, Sequence
from html import escape

from tccfem.views.blocks import STYLES, Block, Bullets, Heading, Table, Text

_COLOURS = {"red": "#b3261e", "yellow": "#8a5a00", "green": "#1b6e3c"}


def html(blocks: Iterable[Block]) -> str:
    """Without the pictures: a page places those itself, and a notebook has `plot`."""
    return "\n".join(filter(None, map(_element, blocks)))


def _element(block: Block) -> str:
    match block:
        case Text(text, style) if text:
            return f'<p style="{_style(style)}">{escape(text)}</p>'
        case Heading(text) if text:
            return f"<h3>{escape(text)}</h3>"
        case Bullets(lines, title) if lines:
            items = "".join(f"<li>{escape(line)}</li>" for line in lines)
            return f"{_element(Heading(title))}<ul>{items}</ul>"
        case Table(title, header, rows, left) if rows:
            head, body = _row(header, "th", left), "".join(_row(row, "td", left) for row in rows)
            table = f"<table><thead>{head}</thead><tbody>{body}</tbody></table>"
            return _element(Heading(title)) + table
    return ""


def _row(cells: Sequence[str], tag: str, text_columns: int) -> str:
    def cell(column: int, text: str) -> str:
        side = "left" if column < text_columns else "right"
        return f'<{tag} style="text-align:{side};{_style(STYLES.get(text, ""))}">{escape(text)}</{tag}>'

    return f"<tr>{''.join(cell(column, text) for column, text in enumerate(cells))}</tr>"


def _style(style: str) -> str:
    return ";".join(
        "font-weight:bold" if word == "bold" else f"color:{_COLOURS.get(word, 'inherit')}"
        for word in style.split()
    )
