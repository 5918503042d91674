"""A table of test loads and readings, and which gauge each of its columns is."""

import re
from dataclasses import dataclass
from pathlib import Path

from tccfem.beam import Beam
from tccfem.beam.kinds import FORCE, LENGTH, MOMENT, POSITION, STRESS, Kind
from tccfem.beam.positions import require_on_beam
from tccfem.beam.values import require
from tccfem.errors import InputError, inside, nearest
from tccfem.io.tables import read_table
from tccfem.io.units import read_quantity
from tccfem.layout.layout import layout_of

_STRAIN = Kind("a strain", '"450 microstrain" or "0.45 mm/m"', "")
QUANTITIES = {"deflection": LENGTH, "stress": STRESS, "strain": _STRAIN}
_DRIVERS = {"load": FORCE, "force": FORCE, "moment": MOMENT}
_FACES = ("top", "centre", "center", "bottom")
_EXAMPLES = '"deflection", "stress joist bottom" or "strain strip at 1.5 m"'


@dataclass(frozen=True)
class Gauge:
    """`x` is None where the heading gives no place. `readings` has None for an empty cell."""

    name: str
    quantity: str
    member: str
    face: str
    x: float | None
    readings: list[float | None]


@dataclass(frozen=True)
class Measurements:
    """`levels` are the total "load" or the largest "moment", as `driver` says."""

    driver: str
    levels: list[float]
    gauges: list[Gauge]
    notes: list[str]


def read_measurements(path: Path, beam: Beam) -> Measurements:
    table = read_table(path, lambda heading: heading.name.casefold() in _DRIVERS)
    try:
        column = table.find(*_DRIVERS)
        driver = table.names[column].casefold()
        levels = table.quantities(column, _DRIVERS[driver])
        gauges, ignored = [], []
        for number, name in enumerate(table.names):
            quantity = re.split(r"[ _:,.@]", name.casefold())[0]
            if quantity in QUANTITIES:
                readings = table.quantities(number, QUANTITIES[quantity])
                with inside(f'column "{name}"'):
                    gauges.append(_gauge(beam, name, quantity, readings))
            elif number != column and name:
                ignored.append(name)
        require(len(gauges) > 0, f"has no column of readings: name one {_EXAMPLES}")
        for row, level in enumerate(levels):
            read = any(gauge.readings[row] is not None for gauge in gauges)
            require(level is not None or not read, f"line {table.lines[row]} has no {driver}")
        has_readings = any(own is not None for gauge in gauges for own in gauge.readings)
        require(has_readings, "has no readings: the columns of its gauges are empty")
        require(any(levels), f"has no {driver} but zero")
    except InputError as error:
        error.file = str(path)
        raise
    driver = "moment" if driver == "moment" else "load"
    notes = [f'Column "{name}" is not a gauge, and was left out.' for name in ignored]
    return Measurements(driver, [level or 0.0 for level in levels], gauges, table.notes() + notes)


def _gauge(beam: Beam, name: str, quantity: str, readings: list[float | None]) -> Gauge:
    rest, *place = re.split(r" at | ?@ ?", name[len(quantity) :], maxsplit=1)
    x = read_quantity(place[0], POSITION, beam.length) if place else None
    if x is not None:
        require_on_beam(x, beam.length, "")
    rest = rest.strip(" _:,.")
    if quantity == "deflection":
        require(not rest, 'is not understood: write "deflection", or "deflection at 1.5 m"')
        return Gauge(name, quantity, "", "", x, readings)
    if quantity == "strain":
        small = all(abs(reading or 0) < 0.1 for reading in readings)
        require(small, 'is too large for a strain: add its unit, as in "[microstrain]"')
    members = {member.casefold(): member for member in layout_of(beam).plies}
    face, ending = "bottom", re.fullmatch(rf"(.+?)[ _:,.]+({'|'.join(_FACES)})", rest.casefold())
    if ending and rest.casefold() not in members:
        rest, face = ending[1], ending[2].replace("center", "centre")
    if rest.casefold() not in members:
        raise InputError(f"names no part or reinforcement; {nearest(rest, members.values())}")
    return Gauge(name, quantity, members[rest.casefold()], face, x, readings)
