"""What `solve` and `modes` show of a whole floor."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Array
from tccfem.layout.floor import centres, floor_of
from tccfem.result.floor import Field, FloorResult, plan_points
from tccfem.studies.modes import Modes
from tccfem.views.blocks import Blocks, Bullets, Picture, Table, Text
from tccfem.views.plots.figures import Figure, headline
from tccfem.views.plots.plan import draw_field
from tccfem.views.text.words import amount, figure, percent, titled, unit

_COLUMNS = 6  # of forces, in one table


def beams_blocks(result: FloorResult) -> Blocks:
    """Each beam's peaks and reactions, and what the slab does between them."""
    lowest, places = result.beam.parts[-1].name, centres(result.beam)
    headings = {
        "deflection": "deflection",
        f"tension:{lowest}": f"tension in\n{lowest}",
        "connector_force": "connector\nforce",
    }
    shown = [name for name in headings if name in result.peaks]
    rows = (
        [str(number), f"{y:.0f}", *(amount(name, own.peaks[name].value) for name in shown)]
        for number, (y, own) in enumerate(zip(places, result.beams, strict=True), 1)
    )
    header = ["beam", "y, mm", *(f"{headings[name]}, {unit(name)}" for name in shown)]
    yield Table("Each beam's peaks", header, rows, text_columns=0)
    reactions = np.array([own.reactions for own in result.beams])
    yield from _forces("Reactions, kN", result.beam.support_x, reactions)
    edges = zip(
        ("lowest", "highest"), floor_of(result.beam).held, result.edge_reactions, strict=True
    )
    yield Bullets(
        f"The edge at the {side} y carries {figure(force / 1e3)} kN."
        for side, held, force in edges
        if held
    )
    props = np.array([[prop.force for prop in own.props] for own in result.beams])
    yield from _forces("Props, kN, before they are struck", [p.x for p in result.props], props)
    spots = {"deflection": ("deflection", "mm", 1.0)}
    spots |= {
        way: (f"{way} moment across the beams", "kNm/m", 1e-3) for way in ("sagging", "hogging")
    }
    slab = (
        [*spots[name][:2], figure(value * spots[name][2]), f"{x:.0f}", f"{y:.0f}"]
        for name, (value, x, y) in result.slab_peaks.items()
        if value
    )
    yield Table(
        f'Peaks in "{result.beam.parts[0].name}"', ["", "", "value", "x, mm", "y, mm"], slab, 2
    )


def _forces(title: str, places: Sequence[float] | Array, forces: Array) -> Blocks:
    for first in range(0, len(places), _COLUMNS):
        own = forces[:, first : first + _COLUMNS]
        named = [*enumerate(own, 1), ("all", own.sum(axis=0))]
        header = ["beam", *(f"x = {x:.0f}" for x in places[first : first + _COLUMNS])]
        rows = (
            [str(name), *(f"{round(force / 1e3, 3) + 0:.3f}" for force in row)]
            for name, row in named
        )
        yield Table(title, header, rows, text_columns=0)


def across_table(result: FloorResult, station: dict[str, Any]) -> Table:
    lowest = result.beam.parts[-1].name
    keys = {"axial_force": "N", "shear_force": "V", "moment": "M", "stress_bottom": "bottom"}
    rows = (
        [
            str(number),
            figure(own["deflection"]),
            *(amount(k, own["parts"][lowest][k]) for k in keys),
        ]
        for number, own in enumerate(station["beams"], 1)
    )
    header = ["beam", "deflection\nmm", *(f"{name}\n{unit(key)}" for key, name in keys.items())]
    return Table(f'Each "{lowest}" at x = {station["x"]:.6g} mm', header, rows, text_columns=0)


def floor_modes_blocks(modes: Modes) -> Blocks:
    beam, first = modes.beam, modes.frequencies[0]
    whole = modes.mass * beam.length / 1e3 * floor_of(beam).count
    yield Text(f"The lowest frequency is {figure(first)} Hz. The floor has {whole:.0f} kg.", "bold")
    each = zip(modes.frequencies, modes.modal_masses, modes.surfaces, strict=True)
    rows = (
        [str(number), figure(hertz), f"{mass:.0f}", *map(str, _lobes(beam, surface))]
        for number, (hertz, mass, surface) in enumerate(each, 1)
    )
    header = ["mode", f"{modes.model}, Hz", "modal mass, kg", "lobes along", "lobes across"]
    yield Table(titled("Frequencies", beam), header, rows, 0)
    by_hand = [
        f"By hand, one beam alone has {figure(own)} Hz: {percent(own / first - 1)}."
        for own in modes.hand or ()
    ]
    said = "A modal mass is for a largest deflection of 1. Only modes that are mainly vertical are listed."
    walking = "tccfem check gives the floor's response to a person walking."
    yield Bullets([*by_hand, said, walking, *modes.notes], "Notes")
    yield modes_picture(modes)


def _lobes(beam: Beam, surface: Field) -> tuple[int, int]:
    """How many times it bulges, along the two lines through its peak."""
    values = surface(*plan_points(beam))
    row, column = np.unravel_index(abs(values).argmax(), values.shape)
    signs = (np.sign(line[abs(line) > 0.02]) for line in (values[:, column], values[row]))
    along, across = (1 + int(np.count_nonzero(np.diff(own))) for own in signs)
    return along, across


def modes_picture(modes: Modes) -> Picture:
    count = len(modes.surfaces)
    columns = min(count, 3 if count != 4 else 2) if count <= 12 else 5
    rows = -(-count // columns)

    def draw(sheet: Figure) -> None:
        each = zip(modes.frequencies, modes.modal_masses, modes.surfaces, strict=True)
        for number, (hertz, mass, surface) in enumerate(each, 1):
            ax = sheet.add_subplot(rows, columns, number)
            draw_field(ax, modes.beam, surface)
            ax.set_title(f"Mode {number}: {figure(hertz)} Hz, {mass:.0f} kg", fontsize="medium")
        headline(sheet, modes.beam.title)

    return Picture(draw, (max(3.6 * columns, 6), 0.5 + 3.1 * rows))
