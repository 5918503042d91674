"""Scatter: histograms, intervals, failure modes, and the inputs that matter most."""

from typing import Any

import numpy as np

from tccfem.beam.values import require
from tccfem.studies.scatter.results import NO_FAILURE, NOT_SOLVED, Spread
from tccfem.studies.scatter.scatter import Scatter
from tccfem.studies.scatter.statistics import is_constant
from tccfem.views.plots.figures import COLOURS, Axes, Figure, em, literal, resize, width_of
from tccfem.views.plots.layouts import look, short
from tccfem.views.plots.overlay import from_zero, legend
from tccfem.views.plots.series import Series, holding, name_line
from tccfem.views.text.words import capitalised, label, scale

MOST_INPUTS = 6


def draw_scatter(figure: Figure, study: Scatter, quantity: str | None = None) -> None:
    name, count = study.named(quantity), len(study.layouts)
    drawn: list[tuple[str, Any, float]] = [
        ("Histograms", lambda ax: plot_histograms(study, name, ax), max(17, 1.5 * count + 8)),
        ("With 95% intervals", lambda ax: plot_intervals(study, name, ax), 2 * count + 10),
    ]
    if study.modes:
        drawn.append(("Failure modes", lambda ax: plot_modes(study, ax), 2 * count + 11))
    if any(own.influences for own in _spreads(study, name)):
        height = max(17, 0.6 * MOST_INPUTS * count + 5)
        drawn.append(("What matters most", lambda ax: plot_influences(study, name, ax), height))
    width = width_of(figure, 10)
    across = 2 if width / em() > 56 else 1
    rows = [drawn[first : first + across] for first in range(0, len(drawn), across)]
    heights = [max(height for *_, height in row) for row in rows]
    resize(figure, width, em() * sum(heights))
    parts = figure.subfigures(len(rows), across, height_ratios=heights, squeeze=False).ravel()
    for letter, part, (title, draw, _) in zip("abcd", parts, drawn, strict=False):
        part.suptitle(f"({letter}) {title}", x=0.01, ha="left", fontsize="medium")
        draw(part.add_subplot())


def plot_histograms(study: Scatter, quantity: str, ax: Axes) -> None:
    """Over the same bins, as shares of all samples. A triangle marks each 5% value."""
    spreads, factor = _spreads(study, quantity), _factor(quantity)
    columns = [factor * study.values(own.layout, quantity) for own in spreads]
    every = np.concatenate([own[np.isfinite(own)] for own in columns])
    low, high = every.min(), every.max()
    if is_constant(every):
        low, high = low - (reach := 0.05 * abs(low) or 1), high + reach
    edges = np.linspace(low, high, int(min(40, 1.2 * study.samples**0.5)) + 1)
    for own, values in zip(spreads, columns, strict=True):
        shares = 100 * np.histogram(values[np.isfinite(values)], edges)[0] / study.samples
        style, lacking = _look(study, own.layout), f" ({own.missing} missing)" * bool(own.missing)
        steps = np.repeat(edges, 2), np.pad(np.repeat(shares, 2), 1)
        ax.plot(*steps, label=short(own.layout) + lacking, **style)
        holding(ax.lines[-1], Series(own.layout, (edges[1:] + edges[:-1]) / 2, shares))
        if own.p05.value is not None:
            ax.plot(factor * own.p05.value, 0, marker=6, color=style["color"], clip_on=False, ls="")
            name_line(ax.lines[-1], f"{own.layout}, 5% value")
    ax.set(xlabel=_axis(quantity), ylabel="Samples, %")
    from_zero(ax, "y")
    ax.grid(alpha=0.25)
    legend(ax, title="Triangles: 5% values", title_fontsize="small")


def plot_intervals(study: Scatter, quantity: str, ax: Axes) -> None:
    spreads, factor = _spreads(study, quantity), _factor(quantity)
    marks = (("5% value", "p05", "^"), ("mean", "mean", "o"), ("95% value", "p95", "v"))
    for row, own in enumerate(spreads):
        colour = _look(study, own.layout)["color"]
        for name, key, marker in marks:
            estimate = getattr(own, key)
            ends = factor * np.array([estimate.low, estimate.high], float)
            # An interval that is open on one side is dotted, from its one end to the estimate.
            shown = np.where(np.isnan(ends), factor * np.array(estimate.value, float), ends)
            dashes = ":" if np.isnan(ends).any() else "-"
            ax.plot(shown, [row, row], dashes, marker="|", color=colour)
            holding(ax.lines[-1], Series(f"{own.layout}, {name}, interval", ends, np.nan))
            if estimate.value is not None:
                ax.plot(factor * estimate.value, row, marker, color=colour)
                holding(
                    ax.lines[-1], Series(f"{own.layout}, {name}", factor * estimate.value, np.nan)
                )
                if row == 0:
                    place = {"xytext": (0, 6), "textcoords": "offset points", "ha": "center"}
                    if own.cov.value or key == "mean":
                        ax.annotate(name, (factor * estimate.value, 0), fontsize="small", **place)  # type: ignore[arg-type]
    _rows(ax, [short(own.layout) for own in spreads], above=0.9)
    ax.set_xlabel(_axis(quantity))
    ax.margins(x=0.1)
    ax.grid(axis="x", alpha=0.25)


def plot_modes(study: Scatter, ax: Axes) -> None:
    require(bool(study.modes), "needs push among the models", "quantity", "modes")
    left = dict.fromkeys(study.layouts, 0.0)
    for number, mode in enumerate(dict.fromkeys(own.mode for own in study.modes)):
        colour = {NOT_SOLVED: "black", NO_FAILURE: "#BBBBBB"}.get(mode, COLOURS[(number + 6) % 12])
        for own in (own for own in study.modes if own.mode == mode):
            row, share = study.layouts.index(own.layout), 100 * own.count / study.samples
            bars = ax.barh(row, share, 0.7, left[own.layout], color=colour, label=literal(mode))
            holding(bars[0], Series(f"{own.layout}: {mode}", share, np.nan))
            if share >= 12:
                shown = [f"{share:.0f}%"]
                ax.bar_label(bars, shown, label_type="center", color="white", fontsize="small")
            left[own.layout] += share
    _rows(ax, list(map(short, study.layouts)))
    ax.set(xlabel="Share of the samples, %", xlim=(0, 100))
    legend(ax, loc="lower right", bbox_to_anchor=(1, 1), frameon=False, borderaxespad=0)


def plot_influences(study: Scatter, quantity: str, ax: Axes) -> None:
    spreads = [own for own in _spreads(study, quantity) if own.influences]
    require(bool(spreads), "no input moves this result", "quantity", "influences")
    every = sorted(
        (each for own in spreads for each in own.influences), key=lambda e: -abs(e.effect)
    )
    paths, depth = (
        list(dict.fromkeys(each.path for each in every))[:MOST_INPUTS],
        0.8 / len(spreads),
    )
    for number, own in enumerate(spreads):
        colour = _look(study, own.layout)["color"]
        for each in (each for each in own.influences if each.path in paths):
            row = paths.index(each.path) - 0.4 + depth * (number + 0.5)
            bars = ax.barh(row, each.effect, depth, color=colour, label=short(own.layout))
            holding(bars[0], Series(f"{own.layout}: {each.path}", each.effect, np.nan))
    _rows(ax, [short(path.removeprefix("material.")) for path in paths])
    ax.axvline(0, color="black", linewidth=0.6)
    ax.set_xlabel(literal(f"Own effect on {label(quantity.partition('.')[2])}"))
    legend(ax)


def _rows(ax: Axes, names: list[str], above: float = 0.6) -> None:
    ax.set_yticks(range(len(names)), names, fontsize="small")
    ax.set_ylim(len(names) - 0.4, -above)
    ax.spines[["top", "right"]].set_visible(False)


def _spreads(study: Scatter, quantity: str) -> list[Spread]:
    return [own for own in study.results if own.quantity == quantity]


def _look(study: Scatter, layout: str) -> dict[str, Any]:
    twins = study.twins.values()
    return look([name in twins for name in study.layouts], study.layouts.index(layout))


def _factor(quantity: str) -> float:
    return scale(quantity.partition(".")[2])[1]


def _axis(quantity: str) -> str:
    model, _, name = quantity.partition(".")
    words = ", ".join(filter(None, [f"{label(name)} by {model}", scale(name)[0]]))
    return literal(capitalised(words))
