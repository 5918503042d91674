"""Blocks as HTML, by the report's own template."""

from collections.abc import Iterable
from pathlib import Path

from tccfem.app.order import Part
from tccfem.views.blocks import Picture
from tccfem.views.pages import page_text
from tccfem.views.report.document import Drawing, Item, plain


def part(place: str, items: Iterable[Item], picture: str = "") -> Part:
    """`picture` says what a picture among the blocks shows."""
    drawn = (Drawing(own, picture) if isinstance(own, Picture) else own for own in items)
    return {"place": place, "html": page_text("blocks.html", blocks=plain(drawn))}


def file_part(place: str, path: Path) -> Part:
    return {"place": place, "file": path.name, "files": {path.name: path.read_bytes()}}
