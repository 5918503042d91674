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
from tccfem.note import Note, warning

_STRAIN = Kind("a strain", '"450 microstrain" or "0.45 mm/m"', "")
QUANTITIES = {"deflection": LENGTH, "stress": STRESS, "strain": _STRAIN}
_DRIVERS = {"load": FORCE, "force": FORCE, "moment": MOMENT}
_SLIP = re.compile(r"(?:end[ _])?slip(?![a-z])(.*)", re.IGNORECASE)
_FACES = ("top", "centre", "center", "bottom")
_EXAMPLES = '"deflection", "stress joist bottom" or "strain strip at 1.5 m"'


@dataclass(frozen=True)
class Gauge:
    """`x` is None where the heading gives no place. `readings` has None for an empty cell.

    The `member` of a slip is its joint's number.
    """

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
        gauges, notes = [], list[str]()
        for number, name in enumerate(table.names):
            quantity = re.split(r"[ _:,.@]", name.casefold())[0]
            if quantity in QUANTITIES:
                readings = table.quantities(number, QUANTITIES[quantity])
                with inside(f'column "{name}"'):
                    gauges.append(_gauge(beam, name, quantity, readings))
            elif slip := _SLIP.fullmatch(name):
                try:
                    gauges.append(_slip_gauge(beam, name, slip, table.quantities(number, LENGTH)))
                except InputError as error:
                    # 0.1.0 left all such columns out, and its files must open.
                    notes.append(warning(f'column "{name}" was left out: {error}.'))
            elif number != column and name:
                notes.append(f'Column "{name}" is not a gauge, and was left out.')
        why = "".join(f". The {note.text.rstrip('.')}" for note in notes if isinstance(note, Note))
        require(len(gauges) > 0, f"has no column of readings: name one {_EXAMPLES}{why}")
        for row, (line, level) in enumerate(zip(table.lines, levels, strict=True)):
            read = any(gauge.readings[row] is not None for gauge in gauges)
            require(level is not None or not read, f"line {line} has no {driver}")
        has_readings = any(own is not None for gauge in gauges for own in gauge.readings)
        require(has_readings, "has no readings: the columns of its gauges are empty")
        require(any(levels), f"has no {driver} but zero")
    except InputError as error:
        error.file = str(path)
        raise
    driver = "moment" if driver == "moment" else "load"
    return Measurements(driver, [level or 0.0 for level in levels], gauges, table.notes() + notes)


def _placed(beam: Beam, text: str) -> tuple[str, float | None]:
    """The rest of a heading, and the place that it ends with."""
    rest, *place = re.split(r" at | ?@ ?", text, maxsplit=1)
    x = read_quantity(place[0], POSITION, beam.length) if place else None
    if x is not None:
        require_on_beam(x, beam.length, "")
    return rest.strip(" _:,."), x


def _slip_gauge(
    beam: Beam, name: str, heading: re.Match[str], readings: list[float | None]
) -> Gauge:
    rest, x = _placed(beam, heading[1])
    found = re.fullmatch(r"(?:joint[ _]?([0-9]{1,3}))?[ _,]*(left|right)?", rest.casefold())
    if not found or (found[2] and x is not None):
        raise InputError('write "slip", "slip right" or "slip joint 2 at 0.5 m"')
    joints = [str(n) for n, joint in enumerate(beam.connections, 1) if not joint.rigid]
    require(bool(joints), "the beam has no joint that slips")
    joint = found[1] or (joints[0] if len(joints) == 1 else "")
    require(joint in joints, f'name a joint that slips, as in "slip joint {joints[0]}"')
    if x is None:
        require(bool(found[2]) or beam.simply_supported, 'give its place, as in "slip at 0 m"')
        x = beam.length if found[2] == "right" else 0.0
    return Gauge(name, "slip", joint, "", x, readings)


def _gauge(beam: Beam, name: str, quantity: str, readings: list[float | None]) -> Gauge:
    rest, x = _placed(beam, name[len(quantity) :])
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
