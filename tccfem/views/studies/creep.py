"""`creep` as blocks and as a plot."""

import math
from typing import Any

import numpy as np

from tccfem.design.loading.rules import FINAL, PAPERS
from tccfem.errors import require_among
from tccfem.methods import METHODS
from tccfem.studies.creep import WINDOW, YEAR, Creep
from tccfem.views.blocks import Blocks, Bullets, Picture, Table, Text
from tccfem.views.plots.figures import Axes, Figure, headline, literal, panels
from tccfem.views.plots.overlay import from_zero, legend
from tccfem.views.studies.comparison import peaks_table
from tccfem.views.text.words import amount, capitalised, is_noise, label, percent, scale, unit

MARKS = {
    "en1995": ("o", "#D55E00"),
    "ts19103": ("s", "#009E73"),
    "tajnik": ("^", "#CC79A7"),
    "cizmar": ("v", "#E69F00"),
}


def creep_blocks(creep: Creep) -> Blocks:
    days, peaks = creep.days, creep.peaks
    first, last = (amount("deflection", peaks["deflection"][at]) for at in (0, -1))
    years = f"{days[-1] / YEAR:g} years"
    yield Text(f"The deflection goes from {first} to {last} mm in {years}.", "bold")
    times = {"at first": 0} | {f"{d / YEAR:g} years": days.index(d) for d in WINDOW if d in days}
    times[years] = -1
    rows = {q: [*(own[at] for at in times.values()), max(own)] for q, own in peaks.items()}
    yield peaks_table("Peak values, step by step", creep.beam, [*times, "largest"], rows)
    yield Table(
        "Under the prestress alone",
        ["", "", *times, "lost"],
        (
            [label(q), unit(q), *(amount(q, own[at]) for at in times.values()), _lost(own)]
            for q, own in creep.prestress.items()
        ),
        text_columns=2,
    )
    errors = {(row.rule, row.time, row.quantity): row.error for row in creep.rules}
    columns = list(dict.fromkeys((row.rule, row.time) for row in creep.rules))
    shares = {q: [errors[*column, q] for column in columns] for q in peaks}
    yield Table(
        "Error of each simplified rule (negative is unsafe)",
        ["", *(f"{rule}\n{time}" for rule, time in columns)],
        (
            [label(q), *("" if share is None else percent(share) for share in own)]
            for q, own in shares.items()
            if any(share is not None for share in own)
        ),
    )
    notes = [f"No value by {rule}: {why}." for rule, why in creep.not_applicable.items()]
    if any(row.rule in PAPERS for row in creep.rules):
        notes.append("The papers' rules, tajnik and cizmar, leave shrinkage out.")
    yield Bullets(notes + creep.notes, "Notes")
    yield Picture(lambda figure: draw_creep(figure, creep))


def _lost(values: list[float]) -> str:
    return f"{1 - values[-1] / values[0]:.1%}" if values[-1] < values[0] else ""


def plot_creep(creep: Creep, quantity: str, ax: Axes) -> None:
    """One of `creep.peaks` against time, with each rule's value and error."""
    require_among(quantity, creep.peaks, "cannot be plotted", "quantity")
    factor = scale(quantity)[1]
    years, values = np.array(creep.days) / YEAR, np.array(creep.peaks[quantity]) * factor
    shown = years >= min(1 / YEAR, years[-1] / 100)
    ax.plot(years[shown], values[shown], label="step by step", **METHODS["fe1d"].line)
    at_first: dict[str, Any] = {"color": "#888888", "linewidth": 0.8, "linestyle": ":"}
    ax.plot(years[shown][[0, -1]], values[[0, 0]], label="loads alone, at first", **at_first)
    for row in creep.rules:
        if row.quantity == quantity:
            (marker, colour), final = MARKS[row.rule], row.time == FINAL
            name = row.rule if final else f"{row.rule}, {row.time}"
            ax.plot(
                years[-1] if final else math.sqrt(WINDOW[0] * WINDOW[1]) / YEAR,
                row.value * factor,
                marker,
                color=colour,
                markerfacecolor="auto" if final else "none",
                label=name if row.error is None else f"{name}: {percent(row.error)}",
            )
    ax.set(xscale="log", xlabel="Years under load")
    ax.set_ylabel(literal(f"{capitalised(label(quantity))}, {unit(quantity)}"))
    from_zero(ax, "y")
    ax.xaxis.set_major_formatter("{x:g}")
    ax.grid(alpha=0.25)
    legend(ax, fontsize="x-small")


def draw_creep(figure: Figure, creep: Creep) -> None:
    """A panel for each quantity that is not zero throughout."""
    shown = [q for q, own in creep.peaks.items() if not is_noise(max(own) * scale(q)[1])]
    shown = shown[:18] or ["deflection"]
    for quantity, ax in zip(shown, panels(figure, len(shown), (5.5, 3.2)), strict=True):
        plot_creep(creep, quantity, ax)
    headline(figure, creep.beam.title)
