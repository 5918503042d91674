"""A sweep's summary, and its results as curves, heat maps or clouds of points."""

import math
import textwrap
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from tccfem.beam.values import Array, require
from tccfem.errors import nearest
from tccfem.io.sweeps.variation import output_scale
from tccfem.methods import METHODS
from tccfem.studies.sweep.sweep import Sweep
from tccfem.views.blocks import Blocks, Bullets, Picture, Text
from tccfem.views.plots.figures import COLOURS, DASHES, Axes, Figure, literal, panels
from tccfem.views.plots.overlay import legend
from tccfem.views.plots.series import Series, holding
from tccfem.views.studies.sweep_words import is_ratio, path_words, result_words
from tccfem.views.text.words import is_noise, scale, so_many

MAX_PANELS, MAX_CURVES, MAX_POINTS = 6, 8, 20_000
_LINE = 34  # the letters that fit beside a panel
_MARKERS = "os^vDP<>Xph*"


def sweep_blocks(study: Sweep, quantities: Sequence[str] = ()) -> Blocks:
    beams = so_many(study.rows, "beam")
    written = "" if study.out is None else f"Wrote {study.out}: "
    yield Text(f"{written}{beams}, in N, mm and MPa.")
    if study.failed:
        yield Text(f"Rows that lack a result: {study.failed:,}. The last column says why.")
        yield Bullets(f"row {row}: {reason}" for row, reason in study.reasons.items())
    yield Bullets(study.notes, "Notes")
    yield Picture(lambda figure: draw_sweep(figure, study, quantities))


def draw_sweep(figure: Figure, study: Sweep, quantities: Sequence[str] = ()) -> None:
    drawers = sweep_panels(study, quantities)
    axes = panels(figure, len(drawers), (5.5, 3.4))
    for draw, ax in zip(drawers, axes, strict=True):
        draw(ax)
    drawn = {str(line.get_label()): line for ax in axes for line in ax.get_lines()}
    if lines := {name: line for name, line in drawn.items() if not name.startswith("_")}:
        across = axes[0].get_gridspec().ncols  # type: ignore[union-attr]
        place: dict[str, Any] = {"loc": "outside upper center", "ncols": across}
        figure.legend(lines.values(), lines.keys(), fontsize="small", **place)


def plot_panel(draw: Callable[[Axes], None], ax: Axes) -> None:
    """One of `sweep_panels`, with a legend of its own."""
    draw(ax)
    legend(ax)


def sweep_panels(study: Sweep, quantities: Sequence[str]) -> list[Callable[[Axes], None]]:
    """Curves for a grid with one long axis, heat maps for one with two, and otherwise points."""
    results = [name for name in study.results if study.columns[name].dtype != object]
    known = list(dict.fromkeys(name.partition(".")[2] for name in results))
    require(bool(known), "the study has no numbers to draw")
    for quantity in quantities:
        problem = f"is not a result; {nearest(quantity, known)}. Draw it again with --resume"
        require(quantity in known, problem, "--quantity", quantity)
    real = {name.partition(".")[2] for name in results if not _is_nothing(_result(study, name)[0])}
    wanted = list(quantities) or [own for own in known if own in real] or known[:1]
    groups = [[name for name in results if name.partition(".")[2] == own] for own in wanted]

    counts = {path: len(np.unique(study.columns[path])) for path in study.varied}
    varied = sorted((path for path in counts if counts[path] > 1), key=lambda p: -counts[p])
    numeric = [path for path in varied if study.columns[path].dtype != object]
    x = (numeric or varied or list(counts))[0]
    others = [path for path in varied if path != x]
    curves = math.prod(counts[path] for path in others)
    is_grid = curves * counts[x] == study.rows
    heat = is_grid and curves > MAX_CURVES and len(numeric) > 1
    if heat:
        groups = [[name] for names in groups for name in names]

    def draw(names: list[str], ax: Axes) -> None:
        if heat:
            _heat_map(ax, study, names[0], x, numeric[1], len(others) > 1)
        else:
            _curves(ax, study, names, x, others if is_grid and curves <= MAX_CURVES else None)
        ax.set_xlabel(_input(study, x)[1])
        if _has_equal_ratios(study.columns[x]):
            ax.set_xscale("log")

    return [partial(draw, names) for names in (groups if quantities else groups[:MAX_PANELS])]


def _is_nothing(values: Array) -> bool:
    return is_noise(np.nan_to_num(abs(values)).max())


def _curves(ax: Axes, study: Sweep, names: list[str], x: str, by: list[str] | None) -> None:
    """`by` tells the curves apart; without it, the rows are drawn as points."""
    along = _input(study, x)[0]
    groups: dict[str, list[int]] = {}
    shown = [(path_words(p), _input(study, p)[0], study.varied[p]) for p in by or ()]
    for row in range(0, study.rows, 1 if by is not None else -(-study.rows // MAX_POINTS)):
        key = "".join(f", {words} = {_text(own[row], unit)}" for words, own, unit in shown)
        groups.setdefault(key, []).append(row)
    # A label has one look in all the panels, since they share a legend.
    models = list(dict.fromkeys(name.partition(".")[0] for name in study.results))
    for name in names:
        model, (values, label) = name.partition(".")[0], _result(study, name)
        number = models.index(model)
        own: dict[str, Any] = {"color": COLOURS[6 + number % 6], "linestyle": DASHES[number % 4]}
        own |= METHODS[model].line if model in METHODS else {}
        for index, (key, members) in enumerate(groups.items()):
            rows, style = np.array(members), dict(own)
            if by:
                style["color"] = COLOURS[index]
            if by is None or along.dtype == object:
                size = 1.5 if len(rows) > 200 else 4
                style.update(linestyle="", marker=_MARKERS[number % 12], markersize=size)
            else:
                rows = rows[np.argsort(along[rows], kind="stable")]
            ax.plot(along[rows], values[rows], label=literal(model + key), **style)
        known = values[np.isfinite(values)]
        if known.size and np.ptp(known) < 1e-7 * abs(known[0]):
            # A constant's rounding would fill the panel.
            ax.update_datalim([(0, 0.95 * known[0]), (0, 1.05 * known[0])], updatex=False)
        if is_ratio(name) and known.size and known.max() > 1:
            ax.axhline(1.0, color="#555555", linewidth=0.8)
        ax.set_ylabel(label)
    ax.grid(alpha=0.25)


def _heat_map(ax: Axes, study: Sweep, name: str, x: str, y: str, more: bool) -> None:
    (xs, across), (ys, up) = (np.unique(_input(study, p)[0], return_inverse=True) for p in (x, y))
    values, label = _result(study, name)
    largest = np.full((len(ys), len(xs)), np.nan)
    np.fmax.at(largest, (up, across), values)
    # One scale for all the models, so that equal colours mean equal values.
    alike = [own for own in study.results if own.partition(".")[2] == name.partition(".")[2]]
    everything = np.concatenate([_result(study, own)[0] for own in alike])
    low, high = np.nanmin(everything), np.nanmax(everything)
    mesh = ax.pcolormesh(_edges(xs), _edges(ys), largest, vmin=low, vmax=high, rasterized=True)
    holding(mesh, Series(name.partition(".")[0], xs, ys[:, None], largest, ("", "", label)))
    bar = ax.figure.colorbar(mesh, ax=ax, label=label)
    if is_ratio(name) and (largest < 1).any() and (largest > 1).any():
        bar.add_lines(ax.contour(xs, ys, largest, [1.0], colors="white", linewidths=1.2))
    ax.set_ylabel(_input(study, y)[1])
    if _has_equal_ratios(ys):
        ax.set_yscale("log")
    ax.set_title(name.partition(".")[0] + ", largest over the other values" * more)


def _has_equal_ratios(column: Array) -> bool:
    """Whether a column is a log range, and wide enough to need such an axis."""
    if column.dtype == object or len(levels := np.unique(column)) < 3:
        return False
    if not 0 < 10 * levels[0] <= levels[-1]:
        return False
    return bool(np.allclose(levels[1:] / levels[:-1], levels[1] / levels[0]))


def _edges(levels: Array) -> Array:
    """The borders of the cells about each level."""
    if _has_equal_ratios(levels):
        return np.asarray(np.exp(_edges(np.log(levels / levels[0]))) * levels[0])
    padded = np.pad(levels, 1, "reflect", reflect_type="odd")
    return np.asarray(padded[1:] + padded[:-1]) / 2


def _input(study: Sweep, path: str) -> tuple[Array, str]:
    """A varied column in the unit that the user typed, and its label."""
    column, unit, words = study.columns[path], study.varied[path], path_words(path)
    if column.dtype == object:
        shown = {text: literal(text) for text in set(column)}
        return np.array([shown[text] for text in column], object), literal(words)
    return column / output_scale(unit), literal(f"{words} ({unit})" if unit else words)


def _result(study: Sweep, name: str) -> tuple[Array, str]:
    (unit, factor), words = scale(name.partition(".")[2]), result_words(name)
    if name == "check.ratio" and "incomplete" in study.columns["check.status"]:
        words += " (INCOMPLETE checks)"
    label = literal(f"{words} ({unit})" if unit else words)
    return study.columns[name] * factor, textwrap.fill(label, _LINE, break_long_words=False)


def _text(value: object, unit: str) -> str:
    return value.replace(r"\$", "$") if isinstance(value, str) else f"{value:.6g} {unit}".strip()
