"""A map of a hand method's error, as contours and as a table."""

from textwrap import fill
from typing import TYPE_CHECKING

import numpy as np

from tccfem.beam.values import Array
from tccfem.methods import METHODS
from tccfem.studies.compare.charts import CHARTS
from tccfem.studies.compare.error_map import OWN, ErrorMap
from tccfem.views.blocks import Blocks, Bullets, Picture, Table
from tccfem.views.plots.figures import Axes, Figure, em, headline, resize, width_of
from tccfem.views.plots.series import Series, holding
from tccfem.views.text.words import figure, label, percent, portion

if TYPE_CHECKING:
    from matplotlib.contour import ContourSet

LEVELS = np.array([-6, -4, -2, -1, 1, 2, 4, 6])  # times the tolerance
FINE_LEVELS = np.array([-0.8, -0.4, -0.2, 0.2, 0.4, 0.8])
_TOO_LOW = ("#8C2D04", "#D55E00", "#F0955A", "#FBD5B5")
_TOO_HIGH = ("#D3E6F3", "#92C5E4", "#3F95C8", "#005A8F")
COLOURS = (*_TOO_LOW, "#FFFFFF", *_TOO_HIGH)


def map_blocks(errors: ErrorMap) -> Blocks:
    names, subject = _names(errors), "this beam" if errors.marked else "the typical beam"
    numbers = [(names[k], figure(v, 3) if v < np.inf else "-") for k, v in errors.numbers.items()]
    yield Table(f"Where {subject} lies", ["number", "value"], numbers)
    heading = ["loading", *(label(q) for q in next(iter(errors.marks.values())))]
    yield Table(
        f"{_method(errors)} against fe1d there; below zero is too low",
        heading,
        (
            [_loading(name), *(percent(e) if e == e else "-" for e in own.values())]
            for name, own in errors.marks.items()
        ),
    )
    yield Table(
        f"Share of the map that is within {100 * errors.tolerance:g}%",
        heading,
        (
            [_loading(name), *(_within(grid, errors.tolerance) for grid in own.values())]
            for name, own in errors.errors.items()
        ),
    )
    yield Bullets(errors.notes, "Notes")
    yield Picture(lambda figure: draw_map(figure, errors))


def draw_map(figure: Figure, errors: ErrorMap, only: str | None = None) -> None:
    """A row for each loading, and a column for each quantity or for `only` one."""
    quantities, names = list(next(iter(errors.errors.values()))), _names(errors)
    if only is not None:
        quantities = [only]
    width = width_of(figure, max(1 + 2.6 * len(quantities), 7.0))
    resize(figure, width, em() * (11.5 + 15 * len(errors.errors)))
    letters = int(1.7 * (width / em() - 5) / len(quantities))  # that fit across a panel
    axes = figure.subplots(
        len(errors.errors), len(quantities), sharex=True, sharey=True, squeeze=False
    )
    for row, loading in zip(axes, errors.errors, strict=True):
        for ax, quantity in zip(row, quantities, strict=True):
            filled = _panel(ax, errors, loading, quantity)
        row[0].set_ylabel(f"{_loading(loading)}\n{names[errors.over]}")
    for top, bottom, quantity in zip(axes[0], axes[-1], quantities, strict=True):
        top.set_title(fill(label(quantity), max(letters - 4, 10)))
        bottom.set_xlabel(fill(names[errors.across], max(letters, 10)))
    limit = 100 * errors.tolerance
    key = f"error against fe1d (%): hatched is unsafe, more than {limit:g}% too low"
    key = fill(key, int(1.6 * width / em()))
    figure.colorbar(filled, ax=axes, location="bottom", aspect=60, shrink=0.7, label=key)
    held = [
        f"{names[name]} = {value:.3g}"
        for name, value in errors.numbers.items()
        if name not in (errors.across, errors.over) and value < np.inf
    ]
    subject = _method(errors) + (f" ({', '.join(errors.state)})" if errors.state else "")
    headline(figure, subject + (f", at {' and '.join(held)}" if held else ""))


def _panel(ax: Axes, errors: ErrorMap, loading: str, quantity: str) -> "ContourSet":
    x, y, error = errors.x, errors.y, np.ma.masked_invalid(100 * errors.errors[loading][quantity])
    limit = 100 * errors.tolerance
    ax.set_facecolor("#BBBBBB")  # shows where no such beam exists
    filled = ax.contourf(x, y, error, limit * LEVELS, colors=COLOURS, extend="both")
    names, name = _names(errors), f"{_loading(loading)}, {label(quantity)}"
    axes = names[errors.across], names[errors.over], "error against fe1d, %"
    holding(filled, Series(name, x, y[:, None], error.filled(np.nan), axes))
    ax.contourf(x, y, error, [-1e9, -limit], colors="none", hatches=["//"])
    if crossed := [n for n in (-limit, limit) if (error < n).any() and (error > n).any()]:
        lines = ax.contour(x, y, error, crossed, colors="black", linestyles="solid", linewidths=1.3)
    ax.set(xscale="log", yscale="log")
    for axis, values in ((ax.xaxis, x), (ax.yaxis, y)):
        steps = (1, 3) if values[-1] / values[0] > 150 else (1, 2, 5)
        ticks = [step * 10.0**power for power in range(-6, 7) for step in steps]
        ticks = [tick for tick in ticks if values[0] * 0.999 <= tick <= values[-1] * 1.001]
        if axis is ax.xaxis and ax.bbox.width / ax.figure.dpi < 1.5 * em() * len(ticks):
            ticks = ticks[:: len(steps)]
        axis.set_ticks(ticks, [f"{tick:g}" for tick in ticks])
        axis.set_ticks([], minor=True)
    if crossed:
        ax.clabel(lines, fmt="%+g%%", fontsize="small")
    elif small := [n for n in limit * FINE_LEVELS if (error < n).any() and (error > n).any()]:
        # All of the panel is reliable, so show by how much.
        lines = ax.contour(x, y, error, small, colors="#666666", linestyles=":", linewidths=0.8)
        ax.clabel(lines, fmt="%+g%%", fontsize="x-small")
    elif error.count() and abs(error).max() <= (least := limit * abs(FINE_LEVELS).min()):
        ax.text(
            0.5,
            0.85,
            f"all within {least:g}%",
            transform=ax.transAxes,
            ha="center",
            color="#666666",
        )
    if errors.marked:
        place = errors.numbers[errors.across], min(errors.numbers[errors.over], y[-1])
        ax.plot(*place, "o", color="black", markeredgecolor="white", markersize=9, clip_on=False)
    return filled


def _names(errors: ErrorMap) -> dict[str, str]:
    return {number: name for number, (name, _, _) in CHARTS[errors.chart].axes.items()}


def _method(errors: ErrorMap) -> str:
    return METHODS[errors.method].label if errors.method in METHODS else errors.method


def _within(grid: Array, tolerance: float) -> str:
    known = grid[np.isfinite(grid)]
    return portion(float(np.mean(abs(known) <= tolerance))) if known.size else "-"


def _loading(name: str) -> str:
    return "its own loads" if name == OWN else name
