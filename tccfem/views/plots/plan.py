"""A floor from above, to scale and in m: x to the right, and y upward."""

from collections.abc import Iterator
from itertools import pairwise
from textwrap import shorten
from typing import Any

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.loads import LinearLoad, PointLoad, SpreadLoad, is_placed
from tccfem.layout.floor import centres, floor_of, floor_width, pressures_of, spacing_of
from tccfem.result.floor import Field, plan_points
from tccfem.views.plots.drawings import MATERIAL_COLOURS
from tccfem.views.plots.figures import CHAIN, COLOURS, INK, LOAD_RED, SUPPORT_GREY, Axes, literal
from tccfem.views.plots.series import Series, holding

_MARKED = "#009E73"
_LOADS = (LOAD_RED, *(colour for colour in COLOURS if colour not in (_MARKED, "#D55E00")))
_GREY = "#555555"
_SUPPORTS: dict[str, dict[str, Any]] = {
    "support": {"color": SUPPORT_GREY, "linewidth": 3},
    "springs": {"color": SUPPORT_GREY, "linewidth": 3, "linestyle": (0, (1, 1))},
    "clamp": {"color": "black", "linewidth": 5},
}
_MOST_NAMED = 12
_MOST_NUMBERS = 15


def draw_plan(ax: Axes, beam: Beam, marked: int | None = None) -> None:
    """With its dimensions, and a key to its loads. `marked` is the beam that governs."""
    length, half = beam.length / 1e3, floor_width(beam) / 2e3
    slab = MATERIAL_COLOURS[str(beam.parts[0].material.kind)]
    ax.fill_between([0, length], -half, half, facecolor=slab, alpha=0.35, linewidth=0)
    lowest = beam.parts[-1]
    reach = lowest.shape.width / 2e3
    for index, y in enumerate(centres(beam) / 1e3):
        band = [0, length], y - reach, y + reach
        colour = MATERIAL_COLOURS[str(lowest.material.kind)]
        ax.fill_between(*band, facecolor=colour, edgecolor=INK, linewidth=0.3)
        if index == marked:
            label = f"beam {index + 1}, which governs"
            ax.fill_between(
                *band, facecolor="none", edgecolor=_MARKED, linewidth=1.5, zorder=3.5, label=label
            )
    _outline(ax, beam, named=True)
    if props := [prop.at / 1e3 for prop in beam.props]:
        ax.vlines(
            props, -half, half, color=SUPPORT_GREY, linewidth=1.2, linestyle="--", label="props"
        )
    _loads(ax, beam)
    _dimensions(ax, beam)
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small")


def draw_field(ax: Axes, beam: Beam, field: Field, label: str = "") -> None:
    """As contours, with a scale if it has a `label`. Red is positive, and blue negative."""
    from matplotlib.ticker import MaxNLocator

    x, y = plan_points(beam)
    values = field(x, y)
    low, high = min(values.min(), 0), max(values.max(), 1e-9)
    signed = -low > 0.02 * high
    levels = np.asarray(MaxNLocator(12).tick_values(low * signed, high))
    most = abs(levels).max()
    colours: dict[str, Any] = {"cmap": "RdBu_r", "vmin": -1.2 * most, "vmax": 1.2 * most}
    bands = ax.contourf(x / 1e3, y / 1e3, np.clip(values.T, *levels[[0, -1]]), levels, **colours)
    holding(bands, Series(label or "shape", x[:, None] / 1e3, y / 1e3, values, ("", "", label)))
    ax.hlines(centres(beam) / 1e3, 0, beam.length / 1e3, color=INK, linewidth=0.3)
    _outline(ax, beam, named=False)
    ax.set(xlabel="x, m", ylabel="y, m")
    ax.spines[["top", "right"]].set_visible(False)
    if label:
        ax.figure.colorbar(bands, ax=ax, label=label, shrink=0.8)


def numbered(beam: Beam) -> Iterator[tuple[float, str]]:
    """The beams' places in m, and their numbers: of very many, every second one."""
    places = centres(beam) / 1e3
    for index in range(0, len(places), 1 + (len(places) > _MOST_NUMBERS)):
        yield float(places[index]), str(index + 1)


def _outline(ax: Axes, beam: Beam, *, named: bool) -> None:
    """The edges, the supports and the beams' numbers."""
    length, half = beam.length / 1e3, floor_width(beam) / 2e3
    ax.fill([0, length, length, 0], [-half, -half, half, half], fill=False, linewidth=0.6)
    said = set[str]()
    for x, support in zip(beam.support_x / 1e3, beam.ordered_supports, strict=True):
        name = "clamp" if support.type == "clamp" else "springs" if support.stiffness else "support"
        label = name if named and name not in said else ""
        ax.vlines(x, -half, half, label=label, clip_on=False, **_SUPPORTS[name])
        said.add(name)
    for y, held in zip((-half, half), floor_of(beam).held, strict=True):
        if held:
            ax.hlines(y, 0, length, clip_on=False, **_SUPPORTS["support"])
        if named:
            words, side = "supported edge" if held else "free edge", "bottom" if y > 0 else "top"
            _write(ax, words, (length / 2, y), (0, 3 * np.sign(y)), va=side, color=_GREY)
    for y, number in numbered(beam):
        _write(ax, number, (length, y), (5, 0), ha="left")
    ax.set_aspect("equal")


def _write(
    ax: Axes, text: str, at: tuple[float, float], shift: tuple[float, float], **style: Any
) -> None:
    usual: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": "small"}
    ax.annotate(
        literal(text), at, shift, textcoords="offset points", annotation_clip=False, **usual | style
    )


def _loads(ax: Axes, beam: Beam) -> None:
    """Those that cover the whole floor are only in the key."""
    forces = [load for load in beam.loads if isinstance(load, PointLoad | SpreadLoad)]
    placed = [load for load in forces if not is_all_over(beam, load)]
    for load in [load for load in forces if is_all_over(beam, load)][:_MOST_NAMED]:
        ax.fill(
            [],
            [],
            facecolor="none",
            linewidth=0,
            label=literal(f"All over: {load_words(beam, load)}"),
        )
    for number, load in enumerate(placed):
        own, point = next(pressures_of(beam, load)), isinstance(load, PointLoad)
        x, y = np.array([own.start, own.end]) / 1e3, np.array([own.low, own.high]) / 1e3
        tag, colour = _letter(number), _LOADS[number % len(_LOADS)]
        label = literal(f"{tag}: {load_words(beam, load)}") if number < _MOST_NAMED else None
        faces: dict[str, Any] = {"facecolor": (colour, 0.3), "edgecolor": colour, "zorder": 3}
        ax.fill_between(x, *y, linewidth=0.8, label=None if point else label, **faces)
        if point:
            ax.scatter(x.mean(), y.mean(), 16, color=colour, label=label, zorder=4)
        corner = (x.mean(), y.mean()) if point else (x[0], y[1])
        shift = (6, 6) if point or np.ptp(y) < 0.3 * spacing_of(beam) / 1e3 else (9, -6)
        _write(ax, tag, corner, shift, color=colour, fontweight="bold", zorder=5)
    if more := sum(max(n - _MOST_NAMED, 0) for n in (len(placed), len(forces) - len(placed))):
        ax.fill([], [], facecolor="none", linewidth=0, label=f"and {more} more")


def is_all_over(beam: Beam, load: PointLoad | SpreadLoad) -> bool:
    if isinstance(load, PointLoad) or is_placed(load):
        return False
    return bool(load.start == 0 and load.end in (None, beam.length))


def load_words(beam: Beam, load: PointLoad | SpreadLoad) -> str:
    name = f"{shorten(load.name, 30, placeholder='…')}, " if load.name else ""
    return name + _size(beam, load)


def _size(beam: Beam, load: PointLoad | SpreadLoad) -> str:
    if isinstance(load, PointLoad):
        return f"{load.value / 1e3:.4g} kN"
    values = [load.value, load.value_end] if isinstance(load, LinearLoad) else [load.value]
    width = (load.bearing_width or 0.0) if is_placed(load) else spacing_of(beam)
    if width < spacing_of(beam):  # a line, and no patch
        return " to ".join(f"{value:.4g}" for value in values) + " kN/m"
    return " to ".join(f"{1e3 * value / width:.4g}" for value in values) + " kN/m²"


def _letter(number: int) -> str:
    """Beams have the numbers."""
    return chr(ord("A") + number % 26) + "'" * (number // 26)


def _dimensions(ax: Axes, beam: Beam) -> None:
    """In mm, as on a drawing."""
    length, half = beam.length / 1e3, floor_width(beam) / 2e3
    gap = max(length, 2 * half) / 18
    x = np.unique([0, length, *beam.support_x / 1e3])
    x = x if np.diff(x).min() > 1.5 * gap else x[[0, -1]]
    ax.plot(x, 0 * x - half - 1.8 * gap, **CHAIN)
    for start, end in pairwise(x):
        _write(
            ax,
            f"{1e3 * (end - start):.5g}",
            ((start + end) / 2, -half - 1.8 * gap),
            (0, 1),
            va="bottom",
        )
    y = np.array([-half, *centres(beam) / 1e3, half])
    ax.plot(0 * y - 0.8 * gap, y, **CHAIN)
    count, spacing = floor_of(beam).count, spacing_of(beam)
    text = f"{count} × {spacing:.5g} = {count * spacing:.5g}"
    _write(ax, text, (-0.8 * gap, 0), (-3, 0), ha="right", rotation=90)
    _write(ax, "x →   y ↑", (0, half), (0, 14), ha="left", va="bottom", color=_GREY)
    ax.set(xlim=(-2 * gap, length + gap), ylim=(-half - 2.2 * gap, half + gap))
    ax.set_axis_off()
