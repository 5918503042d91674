"""`lab` as blocks, and its plot."""

from tccfem.beam.values import require_choice
from tccfem.studies.lab.back_calculation import Property
from tccfem.studies.lab.lab import Laboratory, Reading
from tccfem.views.blocks import Blocks, Bullets, Picture, Table, Text, remarks, warnings
from tccfem.views.plots.figures import Axes, Figure, literal, resize
from tccfem.views.text.words import figure

# The unit that each is shown in, and the factor to it.
_LEVELS = {"load": ("kN", 1e-3), "moment": ("kNm", 1e-6)}
_QUANTITIES = {"deflection": ("mm", 1.0), "stress": ("MPa", 1.0), "strain": ("mm/m", 1e3)}
_UNITS = {"mm4": ("cm4", 1e-4), "Nmm2": ("kNm²", 1e-9)}


def laboratory_blocks(found: Laboratory) -> Blocks:
    unit, scale = _LEVELS[found.driver]
    level = f"{found.driver}, {unit}"

    def reading(row: Reading) -> list[str]:
        shown, factor = _QUANTITIES[row.quantity]
        numbers = (row.level * scale, row.measured * factor, row.computed * factor)
        return [
            row.gauge,
            shown,
            *map(figure, numbers),
            "" if row.ratio is None else f"{row.ratio:.3f}",
        ]

    def implied(row: Property) -> list[str]:
        shown, factor = _UNITS.get(row.unit, (row.unit, 1.0))
        kind, _, member = row.name.partition(":")
        return [
            ", ".join(filter(None, (kind.replace("_", " "), member))),
            shown,
            "all" if row.level is None else figure(row.level * scale),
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
    (unit, scale), (shown, factor) = _LEVELS[found.driver], _QUANTITIES[rows[0].quantity]
    line = sorted([(0.0, 0.0), *((row.level * scale, row.computed * factor) for row in rows)])
    ax.plot([value for _, value in line], [level for level, _ in line], label=found.model)
    measured = [row.measured * factor for row in rows]
    ax.plot(measured, [row.level * scale for row in rows], "o", label="measured")
    ax.set(xlabel=literal(f"{gauge}, {shown}"), ylabel=f"{found.driver}, {unit}")
    ax.grid(alpha=0.3)
    ax.legend()


def draw_readings(sheet: Figure, found: Laboratory) -> None:
    gauges = list(dict.fromkeys(row.gauge for row in found.readings))
    columns = min(len(gauges), 3)
    rows = -(-len(gauges) // columns)
    resize(sheet, 4.5 * columns, 3.8 * rows)
    for number, gauge in enumerate(gauges, 1):
        plot_readings(found, gauge, sheet.add_subplot(rows, columns, number))
    sheet.suptitle(literal(found.beam.title))
