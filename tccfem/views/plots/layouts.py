"""Reinforcement layouts: their sections, their load-deflection curves and their gains."""

import textwrap
from typing import Any

from tccfem.beam.values import require
from tccfem.studies.compare.layouts import Layouts
from tccfem.views.plots.drawings import draw_section
from tccfem.views.plots.figures import COLOURS, DASHES, Axes, Figure, em, literal, resize, width_of
from tccfem.views.plots.overlay import from_zero, legend
from tccfem.views.plots.series import Series, holding, name_line
from tccfem.views.text.words import figure as rounded

PLAIN = "#555555"


def draw_layouts(figure: Figure, study: Layouts) -> None:
    """Each part gets the room that its labels need, in ems."""
    width, count = width_of(figure, 7.1), len(study.rows)
    ems = width / em()
    down = -(-count // max(1, int((ems - 4) / 7.5)))
    across = -(-count // down)
    letters = int(1.75 * (ems - 5) / across) - 2
    names = [textwrap.fill(row.name, letters, max_lines=3, placeholder="…") for row in study.rows]
    sections = 3 + down * (9 + 1.2 * max(name.count("\n") + 1 for name in names))
    gains = sum(row.gain_per_kg is not None for row in study.rows)
    beside = ems >= 44  # else the legend stands below its curves
    heights = [sections, max(19, 1.5 * count + 6) if beside else 20 + 1.3 * count]
    heights += [5.5 + 1.5 * gains] * bool(gains)
    resize(figure, width, em() * sum(heights))
    parts = figure.subfigures(len(heights), 1, height_ratios=heights, squeeze=False)[:, 0]
    for part, title in zip(
        parts,
        ("(a) Cross-sections, mm", "(b) Load and deflection", "(c) Gain per kg"),
        strict=False,
    ):
        part.suptitle(title, x=0.01, ha="left", fontsize="medium")

    axes = parts[0].subplots(down, across, sharex=True, sharey=True, squeeze=False).ravel()
    for number, (ax, name, beam) in enumerate(zip(axes, names, study.beams, strict=False)):
        draw_section(ax, beam, names=False)
        ax.set_title(_lines(name), color=style_of(study, number)["color"], fontsize="medium")
        ax.tick_params(labelbottom=True, labelsize="small")
    for ax in axes[count:]:
        ax.remove()
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1)}
    if not beside:
        place = {"loc": "upper left", "bbox_to_anchor": (-0.12, -0.24)}
    plot = plot_to_failure if study.pushes else plot_load_lines
    plot(study, parts[1].add_subplot(), frameon=False, **place)
    if gains:
        plot_gains(study, parts[2].add_subplot())


def plot_load_lines(study: Layouts, ax: Axes, **place: Any) -> None:
    for number, row in enumerate(study.rows):
        style, load = style_of(study, number), row.load / 1e3
        start = -(row.camber or 0.0)
        ax.plot([start, row.deflection["fe3d"] or 0], [0, load], label=short(row.name), **style)
        name_line(ax.lines[-1], f"{row.name}, fe3d")
        if (by_hand := row.deflection["fossetti"]) is not None:
            ring = {"color": style["color"], "markerfacecolor": "none"}
            ax.plot([(start + by_hand) / 2, by_hand], [load / 2, load], "o", **ring)
            name_line(ax.lines[-1], f"{row.name}, fossetti")
    rings = any(row.deflection["fossetti"] is not None for row in study.rows)
    _finish(ax, "Largest deflection, mm", "Lines: fe3d" + ". Rings: Fossetti" * rings, place)


def plot_to_failure(study: Layouts, ax: Axes, **place: Any) -> None:
    """A cross ends the curve of each beam that fails."""
    require(bool(study.pushes), "needs layouts with failure=True", "quantity", "failure")
    for number, row in enumerate(study.rows):
        if (pushed := study.pushes.get(row.name)) is None:
            continue
        style, end = style_of(study, number), "nothing fails"
        if pushed.failure:
            style |= {"marker": "X", "markevery": [-1]}
            end = f"{rounded(pushed.failure.load / 1e3)} kN, {pushed.failure.mode}"
        loads = [load / 1e3 for load in pushed.loads]
        ax.plot(pushed.deflections, loads, label=f"{short(row.name)}: {end}", **style)
        name_line(ax.lines[-1], row.name)
    _finish(ax, "Deflection, mm", "To failure, by fe1d", place)


def plot_gains(study: Layouts, ax: Axes) -> None:
    gains = [(n, row) for n, row in enumerate(study.rows) if row.gain_per_kg is not None]
    require(bool(gains), "no layout is reinforced", "quantity", "gain")
    shares = [100 * (row.gain_per_kg or 0) for _, row in gains]
    colours = [style_of(study, number)["color"] for number, _ in gains]
    bars = ax.barh(range(len(gains)), shares, 0.65, color=colours)
    for bar, share, (_, row) in zip(bars, shares, gains, strict=True):
        holding(bar, Series(row.name, share, row.fibre_mass, axes=("", "Fibre, kg", "")))
    texts = [f"{row.stiffness_gain:.1%} for {row.fibre_mass:.3g} kg" for _, row in gains]
    ax.bar_label(bars, texts, padding=4, fontsize="small")
    ax.set_yticks(range(len(gains)), [short(row.name) for _, row in gains], fontsize="small")
    ax.set_xlabel("Stiffness gained, % per kg")
    ax.margins(x=0.4)
    ax.spines[["top", "right"]].set_visible(False)
    ax.yaxis.set_inverted(True)


def style_of(study: Layouts, number: int) -> dict[str, Any]:
    return look([row.stiffness_gain is None for row in study.rows], number)


def look(plain: list[bool], number: int) -> dict[str, Any]:
    """The line of one among some layouts. Those that are `plain` are grey."""
    index = plain[:number].count(plain[number])
    colour = PLAIN if plain[number] else COLOURS[index % len(COLOURS)]
    return {"color": colour, "linestyle": DASHES[index % len(DASHES)]}


def _finish(ax: Axes, across: str, title: str, place: dict[str, Any]) -> None:
    ax.set(xlabel=across, ylabel="Total load, kN")
    from_zero(ax, "y" if ax.dataLim.x0 < 0 else "xy")  # a camber starts left of zero
    ax.grid(alpha=0.25)
    legend(ax, title=title, title_fontsize="small", alignment="left", handlelength=3, **place)


def short(name: str) -> str:
    """Without its middle, since names often differ only at their end."""
    return literal(name if len(name) <= 28 else f"{name[:13]}…{name[-14:]}")


def _lines(text: str) -> str:
    return "\n".join(map(literal, text.split("\n")))
