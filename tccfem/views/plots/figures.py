"""Making and saving matplotlib figures. matplotlib is imported only when one is wanted."""

import base64
import io
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple

from tccfem.errors import InputError
from tccfem.io.text import writing

if TYPE_CHECKING:
    from matplotlib.axes import Axes as Axes
    from matplotlib.figure import Figure as Figure
else:
    Axes = Figure = Any

FORMATS = (".png", ".pdf", ".svg")
# For series that are not models: colours that stay apart for colour-blind readers, and dashes.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
DASHES = ("-", "--", "-.", ":")


def literal(text: str) -> str:
    """Text that matplotlib shows as it is, not as mathematics or as a hidden label."""
    text = "".join(letter if letter.isprintable() else " " for letter in text).replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


def name_point(ax: Axes, name: str, place: tuple[float, float], **style: Any) -> None:
    style = {"xytext": (4, 2), "fontsize": "small"} | style
    ax.annotate(literal(name), place, textcoords="offset points", **style)


def require_figure_format(path: Path) -> None:
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"a name that ends in {', '.join(FORMATS)} is wanted", file=str(path))


class Picture(NamedTuple):
    """A figure of this `size` in inches, which is drawn only when it is wanted."""

    draw: Callable[[Figure], object]
    size: tuple[float, float] = (11, 7.5)

    def write(self, path: Path) -> None:
        require_figure_format(path)
        figure = self._figure()
        with writing(path) as scratch:
            _save(figure, scratch, path.suffix[1:].lower())

    def data_uri(self) -> str:
        """An SVG, for a page."""
        _save(self._figure(), stream := io.BytesIO(), "svg", text_as_text=True)
        return "data:image/svg+xml;base64," + base64.b64encode(stream.getvalue()).decode()

    def _figure(self) -> Figure:
        """It needs no screen."""
        import matplotlib.figure

        self.draw(figure := matplotlib.figure.Figure(figsize=self.size, layout="constrained"))
        return figure


def resize(figure: Figure, width: float, height: float) -> None:
    """In inches. A part of someone else's figure keeps the size that they gave it."""
    if figure.figure is figure:
        figure.set_size_inches(width, height)


def _save(
    figure: Figure, target: Path | BinaryIO, kind: str, *, text_as_text: bool = False
) -> None:
    """With `text_as_text`, an SVG's reader sets the text, in fonts that have every script."""
    import matplotlib

    # A fixed salt and no date make the same figure the same file.
    fonts = matplotlib.rc_context(
        {
            "svg.fonttype": "none" if text_as_text else "path",
            "pdf.fonttype": 42,
            "svg.hashsalt": "tccfem",
        }
    )
    with fonts, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(
            target,
            format=kind,
            dpi=150,
            metadata={"Date": None} if kind == "svg" else None,
            bbox_inches="tight" if text_as_text else None,
        )
