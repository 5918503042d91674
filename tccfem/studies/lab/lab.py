"""Laboratory readings beside a model, and the properties that they imply."""

import os
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from tccfem.analytic.statics import simple_span_moment
from tccfem.beam import Beam, PointLoad
from tccfem.beam.loads import SpreadLoad
from tccfem.beam.values import require
from tccfem.design.loading.actions import total_force
from tccfem.errors import InputError
from tccfem.io.measurements import Gauge, read_measurements
from tccfem.layout.notes import doubts
from tccfem.layout.stages import unsettled
from tccfem.methods import solve
from tccfem.note import plain_data
from tccfem.result import Result
from tccfem.studies.data import data_of
from tccfem.studies.lab.back_calculation import LoadTest, Property, by_hand, response
from tccfem.studies.one_beam import require_one_beam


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
    """

    beam: Beam
    model: str
    driver: str
    readings: list[Reading]
    properties: list[Property]
    notes: list[str]

    @plain_data
    def to_dict(self) -> dict[str, Any]:
        """What `lab --json` prints."""
        test = {"title": self.beam.title, "model": self.model, "level": self.driver}
        return test | data_of(self, "readings", "properties", "notes")


def lab(
    beam: Beam,
    table: str | os.PathLike[str],
    model: str = "fe1d",
    *,
    shear: bool = True,
    smeared: bool = False,
) -> Laboratory:
    """Set a CSV or xlsx table of readings against a model.

    The beam's point and uniform loads are scaled to each row. Whatever was there when the gauges
    were zeroed is left out: self-weight, strains, sag, settlements and the loads of earlier stages.
    """
    require_one_beam(beam)
    data = read_measurements(Path(table), beam)
    loads = [x for x in beam.loads if isinstance(x, PointLoad | SpreadLoad) and not x.carried_by]
    tested = replace(beam, loads=loads, sag=0.0, props=(), supports=unsettled(beam))
    total = sum(total_force(load, beam.length) for load in loads)
    require(total != 0, "is missing: give the test's point or uniform loads, of any size", "load")
    hand = by_hand(tested)
    unit = total if data.driver == "load" else _largest_moment(hand)
    test = LoadTest(tested, partial(solve, model=model, shear=shear, smeared=smeared), data, unit)
    result = test.solve(tested)
    gauges = [replace(g, x=_usual_place(hand, g)) if g.x is None else g for g in data.gauges]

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
    ]
    notes = doubts(beam) + data.notes
    if len(loads) < len(beam.loads):
        notes.append("Only the point and uniform loads on the finished beam count as test loads.")
    return Laboratory(beam, model, data.driver, readings, properties, notes + test.notes)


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
