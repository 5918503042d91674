"""`lab` as blocks, and its plot."""

from collections import Counter
from typing import Any

import numpy as np

from tccfem.beam.values import require_choice
from tccfem.methods import METHODS
from tccfem.studies.lab.back_calculation import MODULUS_STEP, Property, Sensitivity
from tccfem.studies.lab.lab import Laboratory, Reading
from tccfem.studies.lab.record import Line, Record
from tccfem.views.blocks import Blocks, Bullets, Picture, Table, Text, remarks, warnings
from tccfem.views.plots.figures import Axes, Figure, headline, literal, panels
from tccfem.views.plots.overlay import legend
from tccfem.views.text.words import amount, figure, name_of, scale, shown, unit


def laboratory_blocks(found: Laboratory) -> Blocks:
    level = f"{found.driver}, {unit(found.driver)}"
    sources = {(own.name, own.source) for own in found.sensitivities}
    sources |= {(own.name, own.source) for own in found.properties}
    gauges = Counter(name for name, _ in sources)

    def named(row: Property | Sensitivity) -> str:
        """With its gauge, where others give the same property."""
        return row.name.label(", ") + f" ({row.source})" * (gauges[row.name] > 1)

    def moved(row: Sensitivity) -> list[str]:
        def cell(value: float | None) -> str:
            if value is None:
                return "-"
            changed = row.given and value is not row.given
            return figure(value) + (f" ({value / (row.given or 1) - 1:+.0%})" if changed else "")

        return [named(row), row.unit, *map(cell, (row.lower, row.given, row.higher))]

    def reading(row: Reading) -> list[str]:
        values = (amount(row.quantity, value) for value in (row.measured, row.computed))
        ratio = "" if row.ratio is None else f"{row.ratio:.3f}"
        return [row.gauge, unit(row.quantity), amount(found.driver, row.level), *values, ratio]

    def implied(row: Property) -> list[str]:
        own_unit, factor = _shown(row.unit)
        return [
            named(row),
            own_unit,
            "all" if row.level is None else amount(found.driver, row.level),
            "-" if row.test is None else figure(row.test * factor),
            figure(row.theory * factor),
            f"{row.test / row.theory:.3f}" if row.test and row.theory else "",
        ]

    yield Text(name_of(found.beam), "bold")
    yield from warnings(found.notes)
    if found.record:
        yield from _record_blocks(found, found.record)
    header = ["gauge", "", level, "measured", found.model, "ratio"]
    yield Table(
        "Readings" + ", on those lines" * bool(found.record),
        header,
        map(reading, found.readings),
        text_columns=2,
    )
    header = ["", "", level, "test", "theory", "ratio"]
    yield Table("What they imply", header, map(implied, found.properties), text_columns=2)
    header = ["", "", f"{MODULUS_STEP:.0%} lower", "as given", f"{MODULUS_STEP:.0%} higher"]
    yield Table("If the timber's E is", header, map(moved, found.sensitivities), text_columns=2)
    yield Bullets(remarks(found.notes), "Notes")
    yield Picture(lambda sheet: draw_readings(sheet, found))


def _shown(own: str) -> tuple[str, float]:
    """A slip modulus would read oddly in kN/m."""
    return (own, 1.0) if own == "N/mm" else shown(own)


def _record_blocks(found: Laboratory, record: Record) -> Blocks:
    quantities = {row.gauge: row.quantity for row in found.readings}

    def level(value: float) -> str:
        return f"{amount(found.driver, value)} {unit(found.driver)}"

    def fitted(line: Line) -> list[str]:
        own = quantities[line.gauge]
        slope = figure(line.slope * scale(own)[1] / scale(found.driver)[1])
        numbers = amount(own, line.offset, 3), slope, f"{line.error:.1%}", str(line.points)
        return [line.gauge, unit(own), *numbers]

    lines = [f"The record has {len(record.levels):,} rows, and a peak of {level(record.peak)}."]
    if (pushed := record.push) and pushed.failure:
        lines.append(f"By push the beam fails at {level(pushed.failure)}, in {pushed.mode}.")
    yield Bullets(lines)
    yield Table(
        f"Its straight part, from {level(record.start)} to {level(record.end)}",
        ["gauge", "", "seating offset", f"slope, per {unit(found.driver)}", "its error", "rows"],
        map(fitted, record.lines),
        text_columns=2,
    )


def plot_readings(found: Laboratory, gauge: str, ax: Axes) -> None:
    """One gauge's readings against the load, beside the model's line."""
    require_choice(gauge, tuple(dict.fromkeys(row.gauge for row in found.readings)), "quantity")
    rows = [row for row in found.readings if row.gauge == gauge]
    (up, per_level), (across, factor) = scale(found.driver), scale(rows[0].quantity)
    if found.record:
        _plot_record(found, found.record, rows[0], ax)
    else:
        line = sorted([(0.0, 0.0), *((r.level * per_level, r.computed * factor) for r in rows)])
        ax.plot([value for _, value in line], [level for level, _ in line], label=found.model)
        measured = [row.measured * factor for row in rows]
        ax.plot(measured, [row.level * per_level for row in rows], "o", label="measured")
    ax.set(xlabel=literal(f"{gauge}, {across}"), ylabel=f"{found.driver}, {up}")
    ax.grid(alpha=0.3)
    legend(ax)


def _plot_record(found: Laboratory, record: Record, row: Reading, ax: Axes) -> None:
    factor, per_level = scale(row.quantity)[1], scale(found.driver)[1]
    # A slip to the left reads better as a size.
    factor *= -1 if row.quantity == "slip" and row.measured < 0 else 1
    readings, levels = factor * record.curves[row.gauge], per_level * record.levels
    known, fitted = ~np.isnan(readings), record.fitted[row.gauge]
    ax.plot(
        readings[known], levels[known], color="#555555", linewidth=0.8, label="test, less seating"
    )
    ax.plot(
        readings[fitted],
        levels[fitted],
        ".",
        color="#D55E00",
        markersize=3,
        label="its straight part",
    )
    ends = np.array([0, record.peak])
    line = {"color": "#D55E00", "linestyle": ":", "linewidth": 1.0, "label": "the line through it"}
    ax.plot(factor * row.measured * ends / record.end, per_level * ends, **line)  # type: ignore[arg-type]
    elastic = factor * row.computed * ends / record.end, per_level * ends
    ax.plot(*elastic, "--", color="#009E73", linewidth=1.0, label=f"{found.model}, elastic")
    if (pushed := record.push) and pushed.gauge == row.gauge:
        end: dict[str, Any] = {"marker": "X", "markevery": [-1]} if pushed.failure else {}
        curve = np.array([pushed.deflections, per_level * np.array(pushed.levels)])
        curve = curve if pushed.failure else curve[:, curve[1] <= 1.1 * per_level * record.peak]
        ax.plot(*curve, label="push", **METHODS["fe1d"].line | end)


def draw_readings(sheet: Figure, found: Laboratory) -> None:
    gauges = list(dict.fromkeys(row.gauge for row in found.readings))
    for gauge, ax in zip(gauges, panels(sheet, len(gauges), (4.5, 3.8), 3), strict=True):
        plot_readings(found, gauge, ax)
    headline(sheet, found.beam.title)
