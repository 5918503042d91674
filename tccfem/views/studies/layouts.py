"""`layouts` as blocks and as a figure."""

import textwrap
from collections.abc import Callable
from functools import partial

from tccfem.studies.compare.layouts import Layout, Layouts
from tccfem.views.blocks import Blocks, Bullets, Picture, Table, Text, remarks, warnings
from tccfem.views.plots.drawings import draw_section
from tccfem.views.plots.figures import COLOURS, DASHES, Axes, Figure, literal
from tccfem.views.text.words import figure

_ROWS: list[tuple[str, str, Callable[[Layout], float | None]]] = [
    ("deflection, Fossetti", "mm", lambda row: row.deflection["fossetti"]),
    ("deflection, fe1d", "mm", lambda row: row.deflection["fe1d"]),
    ("deflection, fe3d", "mm", lambda row: row.deflection["fe3d"]),
    ("Fossetti against fe1d", "%", lambda row: row.fossetti_error["fe1d"]),
    ("Fossetti against fe3d", "%", lambda row: row.fossetti_error["fe3d"]),
    ("stiffness gained", "%", lambda row: row.stiffness_gain),
    ("fibre", "kg", lambda row: row.fibre_mass),
    ("gained per kg", "%", lambda row: row.gain_per_kg),
    ("timber tension", "MPa", lambda row: row.timber_tension),
    ("timber compression", "MPa", lambda row: row.timber_compression),
    ("reinforcement stress", "MPa", lambda row: row.reinforcement_stress),
    ("bond shear", "MPa", lambda row: row.bond_stress),
]


def layouts_blocks(study: Layouts) -> Blocks:
    yield from warnings(study.notes)
    reinforced = [row for row in study.rows if row.gain_per_kg is not None]
    if reinforced and len(study.rows) == len(reinforced) + 1:
        best = max(reinforced, key=lambda row: row.gain_per_kg or 0)
        yield Text(
            f"{best.name} {'gains most for its fibre' if reinforced[1:] else 'gains'}: "
            f"{best.stiffness_gain:.1%} in stiffness, which is {best.gain_per_kg:.2%} per kg.",
            "bold",
        )
    for first in range(0, len(study.rows), 4):
        rows = study.rows[first : first + 4]
        lines = [[name, unit, *(_cell(pick(r), unit) for r in rows)] for name, unit, pick in _ROWS]
        if any(row.decision != "unknown" for row in study.rows):
            lines.append(["decision by hand", "", *(row.decision for row in rows)])
        if any(row.failure_load for row in study.rows):
            lines.append(["failure load, fe1d", "kN", *(_cell(r.failure_load, "kN") for r in rows)])
            lines.append(["failure mode", "", *(row.failure_mode or "-" for row in rows)])
        if any(row.debonding_load for row in study.rows):
            loads = (_cell(row.debonding_load, "kN") for row in rows)
            lines.append(["comes off at, fe1d", "kN", *loads])
        yield Table(
            "Peak values, by fe3d unless named",
            ["", "", *(textwrap.fill(row.name, 12) for row in rows)],
            lines,
            text_columns=2,
        )
    yield Bullets(remarks(study.notes), "Notes")
    yield Picture(lambda figure: draw_layouts(figure, study), (7.1, 6))


def _cell(value: float | None, unit: str) -> str:
    if value is None:
        return "-"
    return f"{100 * value:+.2f}" if unit == "%" else figure(value / 1e3 if unit == "kN" else value)


def draw_layouts(figure: Figure, study: Layouts) -> None:
    count = len(study.rows)
    top, bottom = figure.subfigures(2, 1, height_ratios=(1, 1.35), squeeze=False)[:, 0]
    axes = top.subplots(1, count, sharex=True, sharey=True, squeeze=False)[0]
    for number, (ax, row, beam) in enumerate(zip(axes, study.rows, study.beams, strict=True)):
        draw_section(ax, beam, names=False)
        name, colour = literal(textwrap.fill(row.name, 22)), _style(study, number)["color"]
        ax.set_title(name, color=colour, fontsize="medium")
        fails = (
            row.failure_load and f"\n{row.failure_mode} fails at {row.failure_load / 1e3:.4g} kN"
        )
        ax.set_xlabel(f"mm{fails or ''}")
    axes[0].set_ylabel("mm")
    top.suptitle("(a) Cross-sections", x=0.01, ha="left", fontsize="medium")
    lines, bars = bottom.subplots(1, 2, width_ratios=(5, 3))
    plot_load_lines(study, lines)
    lines.set_title("(b) Load and deflection", loc="left", fontsize="medium")
    bars.set_title("(c) Gain per kg", loc="left", fontsize="medium")
    gains = [(n, row) for n, row in enumerate(study.rows) if row.gain_per_kg is not None]
    drawn = bars.barh(
        range(len(gains)),
        [100 * (row.gain_per_kg or 0) for _, row in gains],
        0.6,
        color=[_style(study, n)["color"] for n, _ in gains],
    )
    bars.bar_label(
        drawn,
        [f"{row.stiffness_gain:.1%} for\n{row.fibre_mass:.3g} kg" for _, row in gains],
        padding=4,
        fontsize="small",
    )
    bars.set_yticks(range(len(gains)), [literal(textwrap.fill(row.name, 14)) for _, row in gains])
    bars.set_xlabel("Stiffness gained, % per kg")
    bars.margins(x=0.6)
    bars.invert_yaxis()


def plot_load_lines(study: Layouts, ax: Axes) -> None:
    rings = partial(ax.plot, marker="o", linestyle="", markerfacecolor="none")
    for number, row in enumerate(study.rows):
        style, load = _style(study, number), row.load / 1e3
        ax.plot([0, row.deflection["fe3d"] or 0], [0, load], label=literal(row.name), **style)  # type: ignore[arg-type]
        if (by_hand := row.deflection["fossetti"]) is not None:
            rings([by_hand / 2, by_hand], [load / 2, load], color=style["color"])
    if any(row.deflection["fossetti"] is not None for row in study.rows):
        rings([], [], color="black", label="Fossetti (lines: 3D solids)")
    ax.set(xlabel="Largest deflection, mm", ylabel="Total load, kN", xlim=(0, None))
    ax.grid(alpha=0.25)
    ax.legend(fontsize="small")


def _style(study: Layouts, number: int) -> dict[str, str]:
    if study.rows[number].stiffness_gain is None:
        return {"color": "#555555", "linestyle": "-"}
    colour, dash = (own[(number - 1) % len(own)] for own in (COLOURS, DASHES))
    return {"color": colour, "linestyle": dash}
