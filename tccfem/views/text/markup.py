"""The terminal's paragraphs and tables as HTML, for notebooks and the report. All text is escaped."""

from collections.abc import Iterable, Sequence
from html import escape

_COLOURS = {"red": "#b3261e", "yellow": "#8a5a00", "green": "#1b6e3c"}


def _style(style: str) -> str:
    """From a terminal style such as "bold red"."""
    rules = [
        "font-weight:bold" if word == "bold" else f"color:{_COLOURS.get(word, 'inherit')}"
        for word in style.split()
    ]
    return ";".join(rules)


def paragraph(text: str, style: str) -> str:
    return f'<p style="{_style(style)}">{escape(text)}</p>' if text else ""


def heading(text: str) -> str:
    return f"<h3>{escape(text)}</h3>" if text else ""


def bullets(lines: Iterable[str]) -> str:
    items = "".join(f"<li>{escape(line)}</li>" for line in lines)
    return f"<ul>{items}</ul>" if items else ""


def table(
    header: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int, styles: dict[str, str]
) -> str:
    def cell(column: int, text: str, tag: str) -> str:
        side = "left" if column < text_columns else "right"
        return f'<{tag} style="text-align:{side};{_style(styles.get(text, ""))}">{escape(text)}</{tag}>'

    def line(cells: Sequence[str], tag: str) -> str:
        return f"<tr>{''.join(cell(column, text, tag) for column, text in enumerate(cells))}</tr>"

    body = "".join(line(row, "td") for row in rows)
    return f"<table><thead>{line(header, 'th')}</thead><tbody>{body}</tbody></table>"
