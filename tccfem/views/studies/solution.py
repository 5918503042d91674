"""`solve` as blocks."""

from collections.abc import Iterator, Sequence
from typing import Any

from tccfem.result import Peak, Result
from tccfem.result.floor import FloorResult, first_largest
from tccfem.result.quantity import UNITS, Quantity
from tccfem.studies.compare.blind_spots import blind_spots
from tccfem.views.blocks import Blocks, Bullets, Picture, Table, Text, remarks, warnings
from tccfem.views.plots.curves import draw_overview
from tccfem.views.studies.floor import across_table, beams_blocks
from tccfem.views.text.words import amount, figure, label, name_of, shown, unit

_FORCES = {"axial_force": "N", "shear_force": "V", "moment": "M"}
_COLUMNS = _FORCES | {"stress_top": "top", "stress_bottom": "bottom", "shear_stress_max": "shear"}


def result_blocks(result: Result, at: Sequence[float] = ()) -> Blocks:
    stations = result.to_dict(at)["stations"]
    size = f" ({result.unknowns:,} unknowns)" if result.unknowns else ""
    yield Text(f"{name_of(result.beam)}, by {result.model}{size}", "bold")
    yield from warnings(result.notes)
    if isinstance(result, FloorResult):
        yield from _floor_blocks(result, stations)
    else:
        yield from _beam_blocks(result, stations)
    for stretch in result.working:
        title = f"Working, from x = {stretch['from']:.0f} to {stretch['to']:.0f} mm"
        title += f" ({stretch['stage']})" if "stage" in stretch else ""
        yield Table(title, ["", "", "value"], _working_rows(stretch), text_columns=2)
    yield Bullets(blind_spots(result) + remarks(result.notes), "Notes")
    yield Picture(lambda figure: draw_overview(figure, result))


def _beam_blocks(result: Result, stations: list[dict[str, Any]]) -> Blocks:
    peaks = (row for _, (_, row) in _peaks(result))
    yield Table("Peak values", ["", "", "value", "at x, mm"], peaks, text_columns=2)
    reactions = zip(result.beam.support_x, result.reactions, strict=True)
    rows = ([f"{x:.0f}", figure(force / 1e3)] for x, force in reactions)
    yield Table("Reactions", ["x, mm", "kN"], rows, text_columns=0)
    rows = ([f"{x:.0f}", figure(force / 1e3)] for x, force in result.props)
    yield Table("Props, before they are struck", ["x, mm", "kN"], rows, text_columns=0)
    for station in stations:
        yield from _station_blocks(station, "At")


def _floor_blocks(result: FloorResult, stations: list[dict[str, Any]]) -> Blocks:
    each = [dict(_peaks(own)) for own in result.beams]
    rows = []
    for name in dict.fromkeys(name for own in each for name in own):
        index = first_largest([own[name][0] if name in own else -1.0 for own in each])
        rows.append([*each[index][name][1], str(index + 1)])
    yield Table("Peak values of any beam", ["", "", "value", "at x, mm", "beam"], rows, 2)
    yield from beams_blocks(result)
    for station in stations:
        yield across_table(result, station)
        yield from _station_blocks(station, f"Beam {result.taken + 1} at")


def _working_rows(stretch: dict[str, float]) -> Iterator[list[str]]:
    for key in (Quantity.of(key) for key in stretch if key not in ("from", "to", "stage")):
        own_unit, factor = shown(UNITS.get(key.kind, "mm"))  # the rest are lengths
        joint = "joint " * (key.kind in ("k", "s_ef"))
        name = f"{key.kind} of {joint}{key.member}" if key.member else key
        yield [name, own_unit, figure(stretch[key] * factor, 5)]


def _peaks(result: Result) -> Iterator[tuple[str, tuple[float, list[str]]]]:
    """By name: each one's size, and its row."""

    def line(name: str, own_unit: str, peak: Peak) -> tuple[str, tuple[float, list[str]]]:
        return name, (abs(peak.value), [name, own_unit, figure(abs(peak.value)), f"{peak.x:.0f}"])

    for quantity, (value, x) in result.peaks.items():
        text = amount(quantity, value)
        name = label(quantity)
        if quantity == "deflection" and result.deflection(x) < 0:
            name += " (upward)"
        yield quantity, (value, [name, unit(quantity), text, "" if text == "0" else f"{x:.0f}"])
    for name, part in result.parts.items():
        yield line(f"shear in {name}", "MPa", part.shear_stress_peak)
    for number, connection in enumerate(result.connections, 1):
        if slip := connection.slip_max:
            yield (name := f"slip in joint {number}"), (slip, [name, "mm", figure(slip), ""])
    for name, item in result.reinforcement.items():
        yield line(f"bond flow of {name}", "kN/m", item.bond_flow.peak())
        yield line(f"bond shear of {name}", "MPa", item.bond_stress.peak())
        if item.peel_peak:
            yield line(f"peel of {name}", "MPa", item.peel_peak)
        if end := result.strip_ends.get(name):
            yield line(f"peel of {name}, closed form", "MPa", end.peel_peak)


def _station_blocks(station: dict[str, Any], where: str) -> Blocks:
    deflection = figure(station["deflection"])
    yield Table(
        f"{where} x = {station['x']:.6g} mm, where the deflection is {deflection} mm",
        ["", *(f"{heading}\n{unit(key)}" for key, heading in _COLUMNS.items())],
        ([name, *(amount(k, own[k]) for k in _COLUMNS)] for name, own in station["parts"].items()),
    )
    yield Bullets(
        f"{name}: rolling shear {figure(own['rolling_shear'])} MPa"
        for name, own in station["parts"].items()
        if "rolling_shear" in own
    )
    yield Bullets(
        f"Joint {number}: slip {figure(joint['slip'])} mm, shear flow {figure(joint['shear_flow'])} kN/m"
        for number, joint in enumerate(station["connections"], 1)
    )
    yield Bullets(
        f"{name}: stress {figure(item['stress'])} MPa, force {figure(item['axial_force'] / 1e3)} kN, "
        f"bond flow {figure(item['bond_flow'])} kN/m"
        for name, item in station["reinforcement"].items()
    )
