"""Making and saving matplotlib figures. matplotlib is imported only when one is wanted."""

import io
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple, cast

from tccfem.beam.values import require
from tccfem.errors import InputError
from tccfem.io.text import writing

if TYPE_CHECKING:
    from matplotlib.axes import Axes as Axes
    from matplotlib.figure import Figure as Figure
else:
    Axes = Figure = Any

FORMATS = (".png", ".pdf", ".svg")
# For series that are not models. The first six stay apart for colour-blind readers.
COLOURS = (
    *("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"),
    *("#332288", "#882255", "#999933", "#117733", "#AA4499", "#661100"),
)
INK, LOAD_RED, SUPPORT_GREY = "#26262b", "#B03A2E", "#4a4f57"  # in drawings
CHAIN: dict[str, Any] = {"color": INK, "linewidth": 0.5, "marker": (2, 0, -45), "markersize": 5}
DASHES = ("-", "--", "-.", ":")
INCH = 25.4
NO_GLYPH = "Glyph .* missing|Matplotlib currently does not support"  # a warning of matplotlib
_HEADING = "heading"


def literal(text: str) -> str:
    """Text that matplotlib shows as it is, not as mathematics or as a hidden label."""
    text = "".join(letter if letter.isprintable() else " " for letter in text).replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


def headline(place: Axes | Figure, text: str) -> None:
    """The title of a whole plot, which a figure for a paper leaves out."""
    write = getattr(place, "suptitle", None) or cast(Axes, place).set_title
    write(literal(text), wrap=True, gid=_HEADING)


def name_point(ax: Axes, name: str, place: tuple[float, float], **style: Any) -> None:
    style = {"xytext": (4, 2), "fontsize": "small"} | style
    ax.annotate(literal(name), place, textcoords="offset points", **style)


def require_figure_format(path: Path) -> None:
    if path.suffix.lower() not in FORMATS:
        hint = "; --plot-data writes a CSV" * (path.suffix.lower() == ".csv")
        problem = f"a name that ends in {', '.join(FORMATS)} is wanted{hint}"
        raise InputError(problem, file=str(path))


@dataclass(frozen=True)
class Print:
    """A figure's `width` on the page in mm, and its `font_size` in points."""

    width: float | None = None
    font_size: float | None = None
    title: bool = True

    def __post_init__(self) -> None:
        if (width := self.width) is not None:
            require(30 <= width <= 600, "must be from 30 to 600 mm", "width", width)
        if (size := self.font_size) is not None:
            require(4 <= size <= 40, "must be from 4 to 40 points", "font size", size)

    @property
    def settings(self) -> Any:
        """For matplotlib's `rc_context`. Lines and marks keep their size beside the letters."""
        if (size := self.font_size or (self.width and 8)) is None:
            return {}
        return {"font.size": size, "lines.linewidth": 0.15 * size, "lines.markersize": 0.6 * size}


class Picture(NamedTuple):
    """A figure of this `size` in inches, which is drawn only when it is wanted."""

    draw: Callable[[Figure], object]
    size: tuple[float, float] = (11, 7.5)

    def write(self, path: Path, printed: Print | None = None) -> None:
        require_figure_format(path)
        with self.drawn(printed) as figure:
            write_figure(figure, path, 300 if printed and printed.width else 150)

    def svg(self, printed: Print | None = None) -> bytes:
        with self.drawn(printed) as figure:
            _save(figure, stream := io.BytesIO(), "svg", bbox_inches="tight", pad_inches=0.03)
        return stream.getvalue()

    @contextmanager
    def drawn(self, printed: Print | None = None) -> Iterator[Figure]:
        """It needs no screen. Ticks take their font as they are rendered, so do that in the block."""
        import matplotlib.figure

        printed = printed or Print()
        with matplotlib.rc_context(printed.settings):
            figure = matplotlib.figure.Figure(layout="constrained")
            with sizing(figure, printed.width and printed.width / INCH):
                resize(figure, *self.size)
                self.draw(figure)
            for text in figure.findobj(lambda own: own.get_gid() == _HEADING):
                text.set(visible=printed.title, in_layout=printed.title)
            if printed.settings:
                _clear_legends(figure)
            yield figure


def _clear_legends(figure: Figure) -> None:
    """In a small panel, a legend that would hide or squeeze it goes below, and the figure grows."""
    from matplotlib.transforms import offset_copy

    with _laying_out():
        figure.draw_without_rendering()
    added: dict[float, float] = {}
    for ax in figure.axes:
        if (legend := ax.get_legend()) is None or not legend.get_frame_on():
            continue
        with _laying_out():
            box = legend.get_window_extent()
        squeezes = box.x0 > ax.bbox.x1 and box.width > 0.5 * ax.bbox.width
        if squeezes or box.width * box.height > 0.25 * ax.bbox.width * ax.bbox.height:
            legend.set_loc("upper center")
            legend.set_bbox_to_anchor((0.5, 0), offset_copy(ax.transAxes, figure, y=-3.3 * em()))
            added[ax.bbox.y0] = max(added.get(ax.bbox.y0, 0), box.height / figure.dpi + em())
    figure.set_figheight(figure.get_figheight() + sum(added.values()))


@contextmanager
def sizing(figure: Figure, width: float | None = None) -> Iterator[None]:
    """Let `resize` act on a figure that we have just made. A `width` in inches stays as it is."""
    vars(figure)["_own_width"] = width
    try:
        yield
    finally:
        del vars(figure)["_own_width"]


def em() -> float:
    """The font's size in inches."""
    import matplotlib

    return float(matplotlib.rcParams["font.size"]) / 72


def width_of(figure: Figure, wanted: float) -> float:
    """The width in inches that a figure will have, if it asks `resize` for the `wanted` one."""
    if "_own_width" in vars(figure):
        return vars(figure)["_own_width"] or wanted
    return float(figure.bbox.width / figure.dpi)


def resize(figure: Figure, width: float, height: float, *, least: float = 21) -> None:
    """In inches, or in that proportion but at `least` so many ems high. Others' figures stay."""
    if "_own_width" in vars(figure):
        final = width_of(figure, width)
        floor = 0 if final == width else least * em()
        figure.set_size_inches(final, max(height * final / width, floor))


def panels(figure: Figure, count: int, size: tuple[float, float], most: int = 2) -> list[Axes]:
    """Axes of about this `size` in inches: `most` in a row, or fewer if the figure is narrow."""
    most = min(most, count)
    width = width_of(figure, max(7, size[0] * most))
    across = min(most, max(1, int(width / (22 * em()))))
    down = -(-count // across)
    height = max(min(width / across * size[1] / size[0], 30 * em()), 17 * em())
    resize(figure, width, 3.5 * em() + down * height)
    return [figure.add_subplot(down, across, number + 1) for number in range(count)]


def write_figure(figure: Figure, path: Path, dpi: int) -> None:
    with writing(path) as scratch:
        _save(figure, scratch, path.suffix[1:].lower(), dpi=dpi)


def _save(figure: Figure, target: Path | BinaryIO, kind: str, **options: Any) -> None:
    import matplotlib

    # Text stays text. A fixed salt and no date make the same figure the same file.
    fonts: Any = {"svg.fonttype": "none", "pdf.fonttype": 42, "svg.hashsalt": "tccfem"}
    with matplotlib.rc_context(fonts), _laying_out():
        undated = {"Date": None} if kind == "svg" else None
        figure.savefig(target, format=kind, metadata=undated, **options)


@contextmanager
def _laying_out() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", NO_GLYPH)
        warnings.filterwarnings("error", "constrained_layout not applied")
        try:
            yield
        except UserWarning as warned:
            if "constrained_layout" not in str(warned):
                raise
            problem = "the plot's labels leave it no room: give a larger width or a smaller font"
            raise InputError(problem) from None
