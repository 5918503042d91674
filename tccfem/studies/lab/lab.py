"""Laboratory readings beside a model, and the properties that they imply."""

import math
import os
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from tccfem.analytic.statics import simple_span_moment
from tccfem.beam import Beam, PointLoad
from tccfem.beam.loads import SpreadLoad
from tccfem.beam.values import require
from tccfem.design.loading.actions import total_force
from tccfem.errors import InputError, NotApplicableError, SolveError
from tccfem.io.measurements import Gauge, Measurements, read_measurements
from tccfem.layout.doubts import doubts
from tccfem.layout.stages import unsettled, unstressed
from tccfem.methods import METHODS, solve
from tccfem.note import gathered, is_warning, plain_data
from tccfem.result import Result
from tccfem.studies.data import data_of
from tccfem.studies.failure.push import push
from tccfem.studies.lab.back_calculation import LoadTest, Property, Sensitivity, by_hand, response
from tccfem.studies.lab.record import (
    Pushed,
    Record,
    as_one_step,
    is_record,
    read_record,
    step_notes,
)
from tccfem.studies.one_beam import require_one_beam

NEAR = 0.02  # of the length: so close to its largest, a deflection differs by under 0.3%


@dataclass(frozen=True)
class Reading:
    """`level` is the table's load or moment. `ratio` is measured over computed."""

    gauge: str
    quantity: str
    x: float
    level: float
    measured: float
    computed: float
    ratio: float | None


@dataclass(frozen=True, eq=False, repr=False)
class Laboratory:
    """`readings` has each one beside the `model`'s value, and `properties` what they imply.

    Their levels are those of the table's `driver`: the total "load" in N, or the "moment" in N mm.
    `sensitivities` say how they move with the timber's modulus. `record` is None for load steps.
    """

    beam: Beam
    model: str
    driver: str
    readings: list[Reading]
    properties: list[Property]
    notes: list[str]
    sensitivities: list[Sensitivity] = field(default_factory=list)
    record: Record | None = None

    @plain_data
    def to_dict(self) -> dict[str, Any]:
        """What `lab --json` prints."""
        test: dict[str, Any] = {"title": self.beam.title, "model": self.model, "level": self.driver}
        test |= data_of(self, "readings", "properties", "sensitivities", "notes")
        return test | {"record": self.record and self.record.to_dict()}


def lab(
    beam: Beam,
    table: str | os.PathLike[str],
    model: str = "fe1d",
    *,
    shear: bool = True,
    smeared: bool = False,
    straight: str | None = None,
) -> Laboratory:
    """Set a CSV or xlsx table of readings against a model.

    The beam's point and uniform loads are scaled to each row. Whatever was there when the gauges
    were zeroed is left out: self-weight, strains, prestress, sag, settlements and earlier stages.

    A table of over 20 rows is a whole record, of which only the `straight` part counts: "10%:40%"
    of the peak unless given, or such as "5kN:20kN". With "none", every row is a load step.
    """
    require_one_beam(beam)
    data = read_measurements(Path(table), beam)
    loads = [x for x in beam.loads if isinstance(x, PointLoad | SpreadLoad) and not x.carried_by]
    tested = replace(beam, loads=loads, sag=0.0, props=(), supports=unsettled(beam))
    tested = replace(tested, reinforcement=unstressed(beam))
    total = sum(total_force(load, beam.length) for load in loads)
    require(total != 0, "is missing: give the test's point or uniform loads, of any size", "load")
    hand = by_hand(tested)
    unit = total if data.driver == "load" else _largest_moment(hand)
    solver = partial(solve, model=model, shear=shear, smeared=smeared)
    result = solver(tested)
    notes, record = doubts(beam) + data.notes, None
    data = replace(data, gauges=_readable(data, hand, result, notes))
    if is_record(data, straight):
        expected = [response(result, gauge) for gauge in data.gauges]
        try:
            record = read_record(data, expected, straight, notes)
        except InputError as error:
            error.file = str(table)
            raise
        data = as_one_step(data, record, math.copysign(1, unit))
        staged = [x for x in beam.loads if x.carried_by]
        built = replace(beam, loads=[*loads, *staged], supports=tested.supports)
        pushed = _pushed(built, data, record, abs(unit), notes, shear=shear, smeared=smeared)
        record = replace(record, push=pushed)
    else:
        notes += step_notes(data)
        data = replace(data, gauges=[_signed(gauge, data, result, unit) for gauge in data.gauges])
    test, gauges = LoadTest(tested, solver, data, unit), data.gauges

    readings = []
    for gauge in gauges:
        assert gauge.x is not None
        per_level = response(result, gauge) / test.unit
        for level, measured in zip(data.levels, gauge.readings, strict=True):
            if measured is not None:
                computed = per_level * level
                ratio = measured / computed if abs(computed) > 1e-12 else None
                readings.append(
                    Reading(gauge.name, gauge.quantity, gauge.x, level, measured, computed, ratio)
                )
    properties = [
        *test.from_gauge_pairs(gauges, hand),
        *test.from_deflections(gauges, hand, result),
        *test.from_slips(gauges, result),
    ]
    if len(loads) < len(beam.loads):
        notes.append("Only the point and uniform loads on the finished beam count as test loads.")
    notes = gathered(notes, test.notes)
    return Laboratory(
        beam, model, data.driver, readings, properties, notes, test.sensitivities, record
    )


def _readable(data: Measurements, hand: Result, result: Result, notes: list[str]) -> list[Gauge]:
    """The gauges that the model can follow, each with its place."""
    gauges = []
    for gauge in data.gauges:
        if gauge.quantity == "slip" and not METHODS[result.model].slips:
            notes.append(f'Column "{gauge.name}" was left out, since {result.model} has no slip.')
        else:
            gauges.append(replace(gauge, x=_usual_place(hand, gauge)) if gauge.x is None else gauge)
    require(bool(gauges), "has no slip, and the table has no other gauge", "model", result.model)
    return gauges


def _signed(gauge: Gauge, data: Measurements, result: Result, unit: float) -> Gauge:
    """A slip's sign depends on how its gauge was fixed, so it is given the model's."""
    pairs = zip(data.levels, gauge.readings, strict=True)
    agreement = sum(level * (own or 0) for level, own in pairs) * response(result, gauge) / unit
    if gauge.quantity != "slip" or agreement >= 0:
        return gauge
    return replace(gauge, readings=[own and -own for own in gauge.readings])


def _pushed(
    beam: Beam, data: Measurements, record: Record, unit: float, notes: list[str], **options: Any
) -> Pushed | None:
    """From the state in which the gauges were zeroed, to at most twice the test's peak."""
    if not (gauges := [gauge for gauge in data.gauges if gauge.quantity == "deflection"]):
        return None
    try:
        curve = push(beam, up_to=2 * record.peak / unit, steps=80, **options)
    except (InputError, NotApplicableError, SolveError) as error:
        notes.append(f"There is no curve by push: {error}.")
        return None
    gauge = min(gauges, key=lambda own: abs((own.x or 0) - curve.x))
    if abs((gauge.x or 0) - curve.x) > NEAR * beam.length:
        notes.append(
            f"There is no curve by push: it is for x = {curve.x:.0f} mm, where no gauge is."
        )
        return None
    if curve.failure and curve.strengths != "mean":
        notes.append(
            f"push has {curve.strengths} strengths. A test should be set against mean ones."
        )
    notes += filter(is_warning, curve.notes)
    levels = [factor * unit for factor in curve.factors]
    deflections = [own - curve.deflections[0] for own in curve.deflections]
    failure = curve.failure.factor * unit if curve.failure else None
    return Pushed(gauge.name, levels, deflections, failure, curve.failure_mode)


def _usual_place(hand: Result, gauge: Gauge) -> float:
    """Midspan; on other supports, the heading must say."""
    if not hand.beam.simply_supported:
        problem = f'needs its place, since the beam is not one simple span: "{gauge.name} at 2 m"'
        raise InputError(problem, f'column "{gauge.name}"')
    return hand.beam.length / 2


def _largest_moment(hand: Result) -> float:
    """The size of the largest bending moment, by statics from the left end."""
    problem = 'is for one simply supported span: give the total "load" instead'
    require(hand.beam.simply_supported, problem, 'column "moment"')
    return abs(simple_span_moment(hand.beam, hand.deflection.grid)[1].peak().value)
