"""Blocks as HTML, by the report's own template."""

import re
from collections.abc import Iterable
from pathlib import Path

from tccfem.app.order import Part
from tccfem.views.blocks import Picture
from tccfem.views.pages import page_text
from tccfem.views.plots.figures import Print
from tccfem.views.report.document import Drawing, Item, plain

_WIDE = Print(width=175)  # what the results have of a page 1024 px wide
# Advice that names a command or an option, where the page has a place for the same.
_COMMANDS = {
    r": check --model \w+": "",
    r"passes tccfem check\b": "passes every check",
    r"Run tccfem check\b": "See the Checks tab",
    r"run tccfem check\b": "see the Checks tab",
    r"\. tccfem check\b": ". The Checks tab",
    r"`?tccfem check\b`?": "the Checks tab",
    r"with --spacings": "under “Spacings to try”",
    r"--deflection ": "a deflection of ",
}


def part(place: str, items: Iterable[Item], picture: str = "") -> Part:
    """`picture` says what a picture among the blocks shows. A drawing keeps its own size."""
    drawn = (Drawing(own, picture) if isinstance(own, Picture) else own for own in items)
    blocks = plain(drawn, _WIDE) if picture else plain(drawn)
    return {"place": place, "html": without_commands(page_text("blocks.html", blocks=blocks))}


def without_commands(text: str) -> str:
    for command, words in _COMMANDS.items():
        text = re.sub(command, words, text)
    return text


def file_part(place: str, path: Path) -> Part:
    return {"place": place, "file": path.name, "files": {path.name: path.read_bytes()}}
