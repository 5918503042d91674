"""A scene as a figure of a given size. The bodies are pixels; all text and scales are vectors."""

import math
import textwrap
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from tccfem.beam.values import Array, require
from tccfem.views.plots.figures import INCH, NO_GLYPH, Axes, Figure, literal
from tccfem.views.scene.actors import Studio, studio
from tccfem.views.scene.camera import Camera
from tccfem.views.scene.items import Panel
from tccfem.views.scene.labels import POINT, Room, draw_axes, text_size, write_labels
from tccfem.views.scene.options import MOST_PIXELS
from tccfem.views.scene.scales import Scale
from tccfem.views.scene.scene import Scene

Chart = Callable[[Axes], object]
# Heights and widths, in lines of text.
_BAR, _BAR_WIDTH, _DETAIL, _CHART, _MARGIN = 3.6, 13.0, 10.0, 12.0, 1.3
_KEY = 8.0, 3.2  # across and up
_TALLEST = 0.5  # of the width: the height of one panel, unless a height is given


@dataclass(frozen=True, eq=False)
class Framing:
    """A camera, and the lower left and upper right corners of what it must show."""

    camera: Camera
    box: Array
    seen: Array

    @classmethod
    def of(cls, panels: Sequence[Panel]) -> "Framing":
        points = np.concatenate([panel.points for panel in panels])
        camera = Camera.on(points, panels[0].eye)
        seen = camera.project(points)
        return cls(camera, np.array([seen.min(axis=0), seen.max(axis=0)]), seen)

    @property
    def rises(self) -> bool:
        """Whether the beam climbs to the right, and so leaves that lower corner free."""
        return bool(self.camera.eye.axes[0, 0] * self.camera.eye.axes[1, 0] >= 0)

    def clear(self, across: float) -> float:
        """The height that is free in that corner, over a width."""
        inward = (
            self.box[1, 0] - self.seen[:, 0] if self.rises else self.seen[:, 0] - self.box[0, 0]
        )
        return float(self.seen[inward <= across, 1].min(initial=self.box[1, 1]) - self.box[0, 1])

    @property
    def size(self) -> Array:
        return np.maximum(self.box[1] - self.box[0], 1e-6)


class Sheet:
    """Lays a scene out from the top down. Places are in mm from the lower left corner."""

    def __init__(
        self, scene: Scene, studio: Studio, dpi: float, chart: Chart | None = None
    ) -> None:
        self.scene, self.studio, self.dpi, self.chart = scene, studio, dpi, chart
        self.font, self.width = scene.options.font_size, scene.options.width
        self.line = 1.3 * self.font * POINT

    def draw(self, panels: Sequence[Panel], framing: Framing) -> Figure:
        import matplotlib.figure

        line, width, given = self.line, self.width, self.scene.options.height
        heading, foot = self._heading(), self._foot_height()
        fixed = line * (sum(1.15 * size for _, size in heading) + 0.3) + foot
        room = _TALLEST * width * min(len(panels), 3) ** 0.5 if given is None else given - fixed
        require(room > 4 * line, "leaves no room for the beam", "height", given)
        columns, cell = self._grid(panels, framing, room)
        rows = math.ceil(len(panels) / columns)
        below = self._room_for_key(panels[-1], framing, cell)
        cell[1] = cell[1] if given is None else (room - below) / rows
        fixed += below
        # Whole pixels, and an even number of them as video needs.
        pixels = 2 * np.round(np.array([width, fixed + rows * cell[1]]) * self._per_mm / 2)
        problem = f"gives {pixels.max():.0f} pixels; the limit is {MOST_PIXELS} a side"
        require(pixels.max() <= MOST_PIXELS, problem, "dpi", self.dpi)
        self.size = pixels / self._per_mm
        self.figure = matplotlib.figure.Figure((pixels + 1e-6) / self.dpi, self.dpi)
        self.figure.set_facecolor("none" if self.scene.options.transparent else "white")
        top = self.size[1] - 0.3 * line
        for text, size in heading:
            self._text(0.3 * line, top, text, va="top", fontsize=size * self.font)
            top -= 1.15 * size * line
        for number, panel in enumerate(panels):
            row, column = divmod(number, columns)
            corner = np.array([column * cell[0], top - (row + 1) * cell[1]])
            self._panel(panel, framing, corner, cell, below if panel is panels[-1] else None)
        self._foot(foot)
        return self.figure

    @property
    def _per_mm(self) -> float:
        return self.dpi / INCH

    def _letters(self, width: float) -> int:
        return max(int(width / (0.56 * self.font * POINT)), 4)

    def _heading(self) -> list[tuple[str, float]]:
        """Each line with its size over the font's."""
        if not self.scene.options.title:
            return []
        texts = (textwrap.shorten(self.scene.title, 200), 1.2), (self.scene.caption, 1.0)
        return [
            (own, size)
            for text, size in texts
            for own in textwrap.wrap(text, self._letters(self.width / size))
        ]

    def _margins(self, panel: Panel) -> Array:
        """Across, and up: room for labels, and for a title."""
        return self.line * np.array([_MARGIN, 2 * _MARGIN + bool(panel.title)])

    def _grid(self, panels: Sequence[Panel], framing: Framing, room: float) -> tuple[int, Array]:
        """The number of columns that draws the panels largest, and the size of a cell."""
        margins = self._margins(panels[0])

        def zoom(columns: int) -> float:
            cell = np.array([self.width / columns, room / math.ceil(len(panels) / columns)])
            return float(((cell - margins) / framing.size).min())

        columns = max(range(1, len(panels) + 1), key=zoom)
        require(zoom(columns) > 0, "leaves no room for so many beams", "width", self.width)
        height = zoom(columns) * framing.size[1] + margins[1]
        return columns, np.array([self.width / columns, max(height, 7 * self.line)])

    def _room_for_key(self, panel: Panel, framing: Framing, cell: Array) -> float:
        """The height that the axes and the magnification need under the last panel."""
        zoom = ((cell - self._margins(panel)) / framing.size).min()
        beside = (cell[0] - zoom * framing.size[0]) / 2
        free = zoom * framing.clear((_KEY[0] * self.line - beside) / zoom)
        return max(_KEY[1] * self.line - free, 0)

    def _panel(
        self, panel: Panel, framing: Framing, corner: Array, size: Array, below: float | None = None
    ) -> None:
        """The key goes with the panel that has a height `below` it."""
        extra = np.array([0, below or 0])
        corner, size = corner - extra, size + extra
        corner, pixels = np.round(corner * self._per_mm), np.floor(size * self._per_mm)
        corner, size = corner / self._per_mm, pixels / self._per_mm
        detail = panel in self.scene.details
        margins = np.full(2, 0.5 * self.line) if detail else self._margins(panel)
        zoom = ((size - extra - margins) / framing.size).min()
        middle = framing.box.mean(axis=0)
        middle[1] += (bool(panel.title and not detail) * self.line - extra[1]) / 2 / zoom
        box = middle + np.outer([-0.5, 0.5], size / zoom)
        camera, scales = framing.camera, self.scene.scales
        image = self.studio.picture(panel, scales, camera, box, pixels.astype(int), self.dpi)
        ax = self._axes(corner, size)
        ax.imshow(image, extent=(0, size[0], 0, size[1]), interpolation="none", aspect="auto")
        ax.set(xlim=(0, size[0]), ylim=(0, size[1]))
        ax.set_axis_off()
        if detail:
            return
        room = Room(image, size)
        if panel.title:
            text = textwrap.shorten(panel.title, self._letters(size[0]), placeholder="…")
            own = text_size(text, self.font)
            ax.text(0.3 * self.line, size[1], literal(text), va="top", fontsize=self.font)
            room.take(np.array([own[0] / 2, size[1] - own[1] / 2]), own)
        if below is not None:
            self._key(ax, camera, room, np.array([size[0] * framing.rises, 0]))
        write_labels(
            ax, panel, camera, lambda p: (camera.project(p) - box[0]) * zoom, room, self.font
        )

    def _key(self, ax: Axes, camera: Camera, room: Room, corner: Array) -> None:
        """The axes and the magnification, in the lower corner that the beam leaves free."""
        if not self.scene.is_mode:
            text = self.scene.magnified
            place = room.find(corner, text_size(text, self.font))
            ax.text(place[0], place[1], text, ha="center", va="center", fontsize=self.font)
        if "axes" not in self.scene.options.hide:
            tips = np.vstack([np.zeros(2), camera.eye.axes[:2].T]) * 2.4 * self.font * POINT
            low, high = tips.min(axis=0), tips.max(axis=0)
            middle = room.find(corner, high - low + self.line)
            draw_axes(ax, camera, middle - (low + high) / 2, self.font)

    @property
    def _beside(self) -> bool:
        """Whether the scales are stacked beside close-ups or a chart."""
        wide = self.width > 2.6 * _BAR_WIDTH * self.line
        return bool(self.scene.details or self.chart) and wide

    @property
    def _bars_in_row(self) -> int:
        fit = int(self.width / (1.15 * _BAR_WIDTH * self.line))
        return 1 if self._beside else max(min(fit, len(self.scene.scales)), 1)

    def _foot_height(self) -> float:
        bars = _BAR * math.ceil(len(self.scene.scales) / self._bars_in_row)
        rest = _CHART if self.chart else _DETAIL if self.scene.details else 0
        return self.line * (max(bars, rest) if self._beside else bars + rest)

    def _foot(self, height: float) -> None:
        line, scales, in_row = self.line, list(self.scene.scales.values()), self._bars_in_row
        left = 0.6 * self.width * self._beside
        bars = _BAR * line * math.ceil(len(scales) / in_row)
        top, step = (height + bars) / 2 if self._beside else bars, (self.width - left) / in_row
        for number, scale in enumerate(scales):
            row, column = divmod(number, in_row)
            length = min(step - 3 * line, 22 * line)
            corner = np.array(
                [left + (column + 0.5) * step - length / 2, top - (row * _BAR + 2.1) * line]
            )
            self._bar(scale, corner, length)
        low, across = (0.0, left or self.width) if self._beside else (bars, self.width)
        if self.chart:
            corner = np.array([4 * line, low + 2.9 * line])
            self.chart(self._axes(corner, np.array([across - line, height - 0.5 * line]) - corner))
        for number, panel in enumerate(details := [] if self.chart else self.scene.details):
            step = across / len(details)
            title = textwrap.wrap(panel.title, self._letters(step), max_lines=2, placeholder="…")
            corner = np.array([number * step, low + line * (len(title) + 0.3)])
            self._panel(panel, Framing.of([panel]), corner, np.array([step, height - corner[1]]))
            for row, text in enumerate(title, 1):
                self._text(
                    (number + 0.5) * step, corner[1] - row * line, text, ha="center", va="bottom"
                )

    def _bar(self, scale: Scale, corner: Array, length: float) -> None:
        from matplotlib.cm import ScalarMappable
        from matplotlib.colors import ListedColormap, Normalize

        ax = self._axes(corner, np.array([length, 0.7 * self.line]))
        ends = ("neither", "min", "max", "both")[scale.beyond[0] + 2 * scale.beyond[1]]
        colours = ScalarMappable(Normalize(*scale.limits), ListedColormap(scale.colours))
        bar = self.figure.colorbar(colours, ax, orientation="horizontal", extend=ends)
        # On a short bar, only every second or third tick has room for its number.
        apart = length * np.diff(scale.ticks).min(initial=np.inf) / np.ptp(scale.limits)
        widest = max(text_size(text, self.font)[0] for text in scale.tick_labels)
        every = max(math.ceil(widest / apart), 1)
        shown = slice(int(np.abs(scale.ticks).argmin()) % every, None, every)
        bar.set_ticks(scale.ticks[shown], labels=scale.tick_labels[shown])
        bar.outline.set_linewidth(0.4)
        ax.tick_params(length=2, width=0.4, pad=1.5)
        ax.set_title(literal(scale.legend), fontsize=self.font, pad=3)

    def _axes(self, corner: Array, size: Array) -> Axes:
        (left, low), (across, up) = corner / self.size, size / self.size
        return self.figure.add_axes((left, low, across, up))

    def _text(self, x: float, y: float, text: str, **style: Any) -> None:
        self.figure.text(x / self.size[0], y / self.size[1], literal(text), **style)


@contextmanager
def lettering(font: float) -> Iterator[None]:
    """Our font's size, and none of the user's settings that would move or crop what we lay out."""
    import matplotlib

    style: Any = {
        "font.size": font,
        "axes.linewidth": 0.5,
        "axes.facecolor": "none",
        "savefig.bbox": None,
    }
    style |= {"figure.autolayout": False, "figure.constrained_layout.use": False}
    style |= {"savefig.facecolor": "auto", "image.composite_image": False}
    with matplotlib.rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", NO_GLYPH)
        yield


@contextmanager
def still(scene: Scene, dpi: float, chart: Chart | None = None) -> Iterator[Figure]:
    """Ticks take their font as they are rendered, so save it in the block."""
    with lettering(scene.options.font_size), studio() as own:
        yield Sheet(scene, own, dpi, chart).draw(scene.panels, Framing.of(scene.panels))
