"""`lab` as blocks, and its plot."""

from tccfem.beam.values import require_choice
from tccfem.studies.lab.back_calculation import Property
from tccfem.studies.lab.lab import Laboratory, Reading
from tccfem.views.blocks import Blocks, Bullets, Picture, Table, Text, remarks, warnings
from tccfem.views.plots.figures import Axes, Figure, literal, panels
from tccfem.views.plots.overlay import legend
from tccfem.views.text.words import amount, figure, scale, shown, unit


def laboratory_blocks(found: Laboratory) -> Blocks:
    level = f"{found.driver}, {unit(found.driver)}"

    def reading(row: Reading) -> list[str]:
        values = (amount(row.quantity, value) for value in (row.measured, row.computed))
        ratio = "" if row.ratio is None else f"{row.ratio:.3f}"
        return [row.gauge, unit(row.quantity), amount(found.driver, row.level), *values, ratio]

    def implied(row: Property) -> list[str]:
        # A slip modulus would read oddly in kN/m.
        own_unit, factor = (row.unit, 1.0) if row.unit == "N/mm" else shown(row.unit)
        return [
            row.name.label(", "),
            own_unit,
            "all" if row.level is None else amount(found.driver, row.level),
            "-" if row.test is None else figure(row.test * factor),
            figure(row.theory * factor),
            f"{row.test / row.theory:.3f}" if row.test and row.theory else "",
        ]

    yield Text(found.beam.title or "The beam", "bold")
    yield from warnings(found.notes)
    header = ["gauge", "", level, "measured", found.model, "ratio"]
    yield Table("Readings", header, map(reading, found.readings), text_columns=2)
    header = ["", "", level, "test", "theory", "ratio"]
    yield Table("What they imply", header, map(implied, found.properties), text_columns=2)
    yield Bullets(remarks(found.notes), "Notes")
    yield Picture(lambda sheet: draw_readings(sheet, found))


def plot_readings(found: Laboratory, gauge: str, ax: Axes) -> None:
    """One gauge's readings against the load, beside the model's line."""
    require_choice(gauge, tuple(dict.fromkeys(row.gauge for row in found.readings)), "quantity")
    rows = [row for row in found.readings if row.gauge == gauge]
    (up, per_level), (across, factor) = scale(found.driver), scale(rows[0].quantity)
    line = sorted([(0.0, 0.0), *((row.level * per_level, row.computed * factor) for row in rows)])
    ax.plot([value for _, value in line], [level for level, _ in line], label=found.model)
    measured = [row.measured * factor for row in rows]
    ax.plot(measured, [row.level * per_level for row in rows], "o", label="measured")
    ax.set(xlabel=literal(f"{gauge}, {across}"), ylabel=f"{found.driver}, {up}")
    ax.grid(alpha=0.3)
    legend(ax)


def draw_readings(sheet: Figure, found: Laboratory) -> None:
    gauges = list(dict.fromkeys(row.gauge for row in found.readings))
    for gauge, ax in zip(gauges, panels(sheet, len(gauges), (4.5, 3.8), 3), strict=True):
        plot_readings(found, gauge, ax)
    sheet.suptitle(literal(found.beam.title), wrap=True)
