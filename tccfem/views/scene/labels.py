"""Text on a picture, set where it covers nothing."""

import math
from typing import Any

import numpy as np

from tccfem.beam.values import Array, Mask
from tccfem.views.plots.figures import INCH, Axes, literal
from tccfem.views.scene.camera import Camera
from tccfem.views.scene.items import INK, Panel

POINT = INCH / 72  # mm
_CELL = 0.4  # mm: how finely the free room is known


class Room:
    """What is taken of a picture that is `size` mm across and up."""

    def __init__(self, pixels: Array, size: Array) -> None:
        from PIL import Image

        cells = np.maximum(size / _CELL, 1).astype(int)
        ink = Image.fromarray(pixels[::-1, :, 3]).resize(tuple(cells), Image.Resampling.BOX)
        self._taken: Mask = np.asarray(ink).T > 6
        self._cell, self._written = size / cells, np.zeros_like(self._taken)

    def take(self, middle: Array, size: Array, *, text: bool = True) -> None:
        low, high = (
            np.maximum((middle + s * size / 2) / self._cell, 0).astype(int) for s in (-1, 1)
        )
        self._taken[low[0] : high[0] + 1, low[1] : high[1] + 1] = True
        self._written[low[0] : high[0] + 1, low[1] : high[1] + 1] |= text

    def find(self, wanted: Array, size: Array, *, leader: int = 0) -> Array:
        """The middle of the free box of this size that is nearest to a place. It is then taken.

        A `leader`, 1 for up and -1 for down, is a line to the box, which should cross no text.
        """
        from scipy.ndimage import uniform_filter

        cells = np.ceil(size / self._cell).astype(int) + 1
        covered = uniform_filter(self._taken.astype(float), cells, mode="constant", cval=1)
        middles = (np.moveaxis(np.indices(covered.shape), 0, -1) + 0.5) * self._cell
        cost = np.linalg.norm(middles - wanted, axis=-1) + 20 * (covered > 1e-6) + 100 * covered
        cost += 15 * (leader * (middles[..., 1] - wanted[1]) < 0)
        near = np.argpartition(cost.ravel(), count := min(6000, cost.size - 1))[:count]
        middles, cost = middles.reshape(-1, 2)[near], cost.ravel()[near]
        if leader:
            way = wanted + np.linspace(0, 1, 40)[:, None, None] * (middles - wanted)
            on = np.clip(way / self._cell, 0, np.array(covered.shape) - 1).astype(int)
            cost += 15 * self._written[on[..., 0], on[..., 1]].any(axis=0)
        best = middles[cost.argmin()]
        for share in np.linspace(0.2, 1, 20 * abs(leader)):
            self.take(wanted + share * (best - wanted), 0 * size)
        self.take(best, size)
        return best


def text_size(text: str, font: float) -> Array:
    """In mm, with some air around it."""
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    width = text_to_path.get_text_width_height_descent(text, FontProperties(size=font), False)[0]
    return np.array([width + 0.5 * font, 1.4 * font]) * POINT


def write_labels(
    ax: Axes, panel: Panel, camera: Camera, on_paper: Any, room: Room, font: float
) -> None:
    """`on_paper` gives the place in mm of a point in space."""
    order = "dimension", "number", "load", "placed", "support", "peak"
    for label in sorted(panel.labels, key=lambda own: order.index(own.kind)):
        at, size = on_paper(point := panel.drawn(label)), text_size(label.text, font)
        style: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": font, "color": INK}
        if label.kind == "dimension":
            right, up = on_paper(point + np.array([1e-3 * camera.size, 0, 0])) - at
            turn = math.atan(up / right) if right else math.pi / 2
            at = at + 0.6 * size[1] * np.array([math.sin(turn), -math.cos(turn)])
            ax.text(at[0], at[1], label.text, rotation=math.degrees(turn), **style)
            room.take(at, size + np.array([0, abs(math.sin(turn)) * size[0]]))
        elif label.kind in ("load", "number"):
            place = room.find(at + np.array([0, size[1] / 2 * (label.kind == "load")]), size)
            ax.text(place[0], place[1], literal(label.text), **style)
        else:
            room.take(at, np.full(2, 1.4 * size[1]), text=False)
            leader = {
                "arrowstyle": "-",
                "linewidth": 0.5,
                "color": INK,
                "shrinkA": 0,
                "shrinkB": 1.5,
            }
            place = room.find(at, size + np.array([size[1], 0]), leader=1 if label.upward else -1)
            note = ax.annotate(literal(label.text), at, tuple(place), arrowprops=leader, **style)
            note.set_bbox({"pad": 1, "facecolor": "none", "edgecolor": "none"})
            if label.kind == "peak":
                ax.plot(
                    *at, "o", markersize=3, color="white", markeredgecolor=INK, markeredgewidth=0.6
                )


def draw_axes(ax: Axes, camera: Camera, origin: Array, font: float) -> None:
    """x, y and z as short arrows, but for one that points at the eye."""
    for name, way in zip("xyz", camera.eye.axes[:2].T, strict=True):
        if (length := np.linalg.norm(way)) > 0.15:
            tip = origin + way * 1.9 * font * POINT
            arrow = {"arrowstyle": "-|>,head_length=0.3,head_width=0.12", "linewidth": 0.5}
            ax.annotate(
                "",
                tip,
                tuple(origin),
                arrowprops=arrow | {"color": INK, "shrinkA": 0, "shrinkB": 0},
            )
            place = tip + way / length * 0.5 * font * POINT
            ax.text(
                place[0],
                place[1],
                name,
                ha="center",
                va="center",
                fontsize=0.9 * font,
                style="italic",
            )
