"""A whole record of a test, reduced to what its straight part shows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from tccfem.beam.kinds import FORCE, MOMENT, RATIO
from tccfem.beam.values import Array, Indices, require
from tccfem.errors import InputError, given_as
from tccfem.io.measurements import Gauge, Measurements
from tccfem.io.units import read_quantity
from tccfem.note import warning
from tccfem.studies.data import data_of
from tccfem.studies.lab.straight_part import LEAST_ROWS, Fit, first_loading, spikes

MOST_STEPS = 20  # a table with more rows is a record
USUAL, STEPS = "10%:40%", "none"
MOST_BEND, NOTED_BEND, MOST_ERROR = 0.2, 0.05, 0.05  # shares of the slope


@dataclass(frozen=True)
class Line:
    """A gauge's straight part: it reads `offset` + `slope` times the level, in `points` rows.

    `error` is the slope's standard error, and `bend` its growth along the part, as shares of it.
    """

    gauge: str
    slope: float
    offset: float
    error: float
    bend: float
    points: int


@dataclass(frozen=True)
class Pushed:
    """The curve of `push` at a deflection gauge. `failure` is its last level, if it fails there."""

    gauge: str
    levels: list[float]
    deflections: list[float]
    failure: float | None
    mode: str | None


@dataclass(frozen=True, eq=False)
class Record:
    """Its straight part runs from the level `start` to `end`. Levels count as positive here.

    `curves` has each gauge's readings less its offset, and `fitted` the rows of its line.
    """

    peak: float
    start: float
    end: float
    lines: list[Line]
    levels: Array = field(repr=False)
    curves: dict[str, Array] = field(repr=False)
    fitted: dict[str, Indices] = field(repr=False)
    push: Pushed | None = None

    def to_dict(self) -> dict[str, Any]:
        return {"rows": len(self.levels), **data_of(self, "peak", "start", "end", "lines", "push")}


def is_record(data: Measurements, straight: str | None) -> bool:
    if straight is None:
        return len(_read_rows(data)) > MOST_STEPS
    return straight.strip().casefold() != STEPS


def read_record(
    data: Measurements, expected: Sequence[float], straight: str | None, notes: list[str]
) -> Record:
    """`expected` has the model's reading of each gauge under the test's loads, for its sign."""
    rows = _read_rows(data)
    levels = np.array(data.levels)[rows]
    if (wild := spikes(levels)).any():
        notes.append(f"{wild.sum()} spikes in the {data.driver} were left out.")
        rows, levels = rows[~wild], levels[~wild]
    if -levels.min() > levels.max():
        notes.append(f"The {data.driver} is negative, and is taken to act as the case's loads do.")
        levels = -levels
    loading = first_loading(levels)
    start, end = _window(USUAL if straight is None else straight, loading.peak, data.driver)
    lines, curves, fitted, faults = [], {}, {}, {}
    for gauge, sign in zip(data.gauges, expected, strict=True):
        readings = np.array(gauge.readings, float)[rows]
        known = np.flatnonzero(~np.isnan(readings))
        if (wild := spikes(readings[known])).any():
            notes.append(f'{wild.sum()} spikes in "{gauge.name}" were left out.')
            readings[known[wild]] = np.nan
        fit = loading.fit(readings, start, end)
        if fault := _fault(gauge, fit):
            faults[gauge.name] = fault
            continue
        assert fit is not None
        turn = -1 if gauge.quantity in ("deflection", "slip") and fit.slope * sign < 0 else 1
        if turn < 0 and gauge.quantity == "deflection":
            notes.append(f'"{gauge.name}" runs against the load, so its sign was turned.')
        if abs(fit.bend) > NOTED_BEND:
            text = f"its slope changes by {fit.bend:+.0%} along the straight part"
            notes.append(warning(f"{text}, so the results depend on --straight.", gauge.name))
        slope, offset = turn * fit.slope, turn * fit.offset
        lines.append(Line(gauge.name, slope, offset, fit.error, fit.bend, len(fit.rows)))
        curves[gauge.name], fitted[gauge.name] = turn * readings - offset, fit.rows
    main = [own.name for own in data.gauges if own.quantity == "deflection"]
    main = main or [own.name for own in data.gauges]
    if not curves.keys() & main:
        raise InputError(
            f"has no straight part between {start / loading.peak:.0%} and {end / loading.peak:.0%} "
            f'of its peak {data.driver}: "{main[0]}" {faults[main[0]]}. Choose another part, as '
            "with --straight 20%:50%"
        )
    notes += [warning(f'"{name}" was left out, since it {why}.') for name, why in faults.items()]
    return Record(loading.peak, start, end, lines, levels, curves, fitted)


def as_one_step(data: Measurements, record: Record, direction: float) -> Measurements:
    """What each gauge's line reads at the end of the straight part, without its offset."""
    slopes = {line.gauge: line.slope for line in record.lines}
    gauges = [
        replace(own, readings=[slopes[own.name] * record.end])
        for own in data.gauges
        if own.name in slopes
    ]
    return replace(data, levels=[direction * record.end], gauges=gauges)


def step_notes(data: Measurements) -> Iterator[str]:
    """Load steps are taken as they are, so say if they are not those of an elastic beam."""
    for gauge in (own for own in data.gauges if own.quantity == "deflection"):
        pairs = [(at, w) for at, w in zip(data.levels, gauge.readings, strict=True) if at and w]
        most = max((abs(level) for level, _ in pairs), default=0)
        ratios = np.array([w / level for level, w in pairs if abs(level) >= most / 10])
        if len(ratios) > 1 and np.ptp(ratios) > 0.1 * abs(ratios).max():
            yield warning(
                f'"{gauge.name}" is not in proportion to the {data.driver}, yet every row counts '
                "as elastic and without seating. Leave out the rows that are not, or find the "
                "straight part with --straight 10%:40%."
            )


def _read_rows(data: Measurements) -> Indices:
    readings = np.array([gauge.readings for gauge in data.gauges], float)
    return np.flatnonzero(~np.isnan(readings).all(axis=0))


def _window(text: str, peak: float, driver: str) -> tuple[float, float]:
    kind = MOMENT if driver == "moment" else FORCE
    with given_as("straight", text):
        wanted = f'FROM:TO is wanted, such as {USUAL} of the peak or 5kN:20kN; or "{STEPS}"'
        require(len(ends := text.split(":")) == 2, wanted)
        start, end = (
            peak * read_quantity(own, RATIO) if "%" in own else read_quantity(own, kind)
            for own in ends
        )
        require(0 <= start < end <= peak, f"must rise, and lie between zero and the peak {driver}")
    return start, end


def _fault(gauge: Gauge, fit: Fit | None) -> str:
    if fit is None:
        return f"has under {LEAST_ROWS} readings on the way up there, or they span under half of it"
    # A connection is seldom linear, and its slip modulus is a secant.
    if abs(fit.bend) > MOST_BEND and gauge.quantity != "slip":
        return f"bends, with {fit.bend:+.0%} of slope from the lower half to the upper"
    return "does not follow the load there" if not fit.error <= MOST_ERROR else ""
