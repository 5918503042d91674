"""A measured push-out curve."""

import re
from pathlib import Path

from tccfem.beam.connectors.laws import MAX_POINTS, curve_fault
from tccfem.beam.kinds import FORCE, LENGTH, Kind
from tccfem.errors import InputError
from tccfem.io.tables import Heading, Table, read_table
from tccfem.io.tables.grid import listed
from tccfem.io.units import is_of_kind

NOISE = 0.05  # of the largest force


def read_curve(path: Path) -> tuple[list[tuple[float, float]], list[str]]:
    """Pairs of slip in mm and force in N, for one connector, and notes on how they were read."""
    table = read_table(path, _may_be_slip)
    if len(table.rows) > MAX_POINTS:
        problem = f"has {len(table.rows):,} rows; the limit for a curve is {MAX_POINTS:,}"
        raise InputError(problem, file=table.file)
    of_slip = _column(table, LENGTH, "slip", "displacement")
    of_force = _column(table, FORCE, "force", "load")
    slips, forces = table.quantities(of_slip, LENGTH), table.quantities(of_force, FORCE)
    points, lines = [], []
    for line, slip, force in zip(table.lines, slips, forces, strict=True):
        if slip is not None and force is not None:
            points.append((slip, force))
            lines.append(line)
        elif slip is not None or force is not None:
            lacking = "slip" if slip is None else "force"
            raise InputError(f"has no {lacking}", f"line {line}", file=table.file)
    # Testing machines often count a push as negative.
    signs = [
        -1 if 2 * sum(p[axis] < 0 for p in points) > sum(p[axis] != 0 for p in points) else 1
        for axis in (0, 1)
    ]
    logged = [(signs[0] * slip + 0.0, signs[1] * force + 0.0) for slip, force in points]
    points = _steadied(logged)
    if fault := curve_fault(points):
        raise InputError(fault[1], f"line {lines[fault[0]]}", file=table.file)
    notes = []
    if len(table.names) > 2:
        chosen = f'"{table.names[of_slip]}" and "{table.names[of_force]}"'
        notes.append(f"the slip and the force were taken from the columns {chosen}.")
    if steadied := [n for n, old, new in zip(lines, logged, points, strict=True) if old != new]:
        notes.append(f"dropped a preload, noise or the final fall in {listed('line', steadied)}.")
    return points, table.notes(*notes)


def _may_be_slip(heading: Heading) -> bool:
    is_named = re.search("slip|displacement", heading.name.casefold())
    return bool(is_named) or is_of_kind(f"1 {heading.unit}", LENGTH)


def _steadied(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """Without what a logger adds: a preload, noise at one slip or about zero, and the final drop."""
    noise = NOISE * max((force for _, force in points), default=0.0)
    steady = [(0.0, 0.0)]
    for slip, force in points:
        last_slip, last_force = steady[-1]
        breaks = slip == points[-1][0] and force < last_force
        if slip == last_slip and (breaks or abs(force - last_force) <= noise):
            force = last_force
        steady.append((slip, 0.0 if -noise <= force < 0 else force))
    return steady[1:]


def _column(table: Table, kind: Kind, *names: str) -> int:
    """The column of that name; else the only one with that word, or with the right unit."""
    folded = [own.casefold() for own in table.names]
    for found in (
        *([c for c, own in enumerate(folded) if own == name] for name in names),
        *([c for c, own in enumerate(folded) if name in re.split(r"[\W_]", own)] for name in names),
        [c for c, own in enumerate(table.headings) if is_of_kind(f"1 {own.unit}", kind)],
    ):
        if len(found) == 1:
            return found[0]
        if found:
            both = " and ".join(f'"{table.names[column]}"' for column in found[:2])
            problem = f'has the columns {both}: name the one to use "{names[0]}"'
            raise InputError(problem, file=table.file)
    return table.find(*names)
