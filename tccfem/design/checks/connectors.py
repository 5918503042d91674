"""The joints: each connector's force, and the room that it needs."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from tccfem.beam.values import SAME_POINT, Value
from tccfem.design import strengths
from tccfem.design.analysis.demands import Demand
from tccfem.design.checks.analysis import Analysis
from tccfem.design.checks.record import Check
from tccfem.design.codes import dowels, en1995, ts19103
from tccfem.design.notches import MODES, Notches, room
from tccfem.design.strengths import LacksDataError

NO_ROOM = 30.0  # mm: five diameters of the thinnest dowel that has a rule
_NOTCH = "CEN/TS 19103 10.3.4"


def demands(analysis: Analysis) -> Iterator[Demand]:
    beam = analysis.beam
    for joint, connection in enumerate(beam.connections):
        if connection.type == "notch":
            yield from _notches(analysis, joint)
        elif beam.connectors[joint]:
            yield _fasteners(analysis, joint)
        elif not strengths.is_glued_timber(beam, joint):
            yield _continuous(analysis, joint)


def checks(analysis: Analysis) -> Iterator[Check]:
    beam = analysis.beam
    yield from analysis.judge_all(demands)
    for joint, connection in enumerate(beam.connections):
        if connection.type == "notch":
            yield from _notch_details(analysis, joint)
        elif connection.type:
            yield from _dowel_distances(analysis, joint)
            _note_dowels(analysis, joint)
        elif beam.connectors[joint]:
            yield from _tested_distances(analysis, joint)
        elif strengths.is_glued_timber(beam, joint):
            analysis.notes.append(
                f"Joint {joint + 1} is taken as glued, and as strong as its timber."
            )


def _on_force(
    analysis: Analysis, joint: int, name: str, clause: str, resistance: Callable[[Value], Value]
) -> Demand:
    """The connectors' forces. A hand method has one anywhere along the beam."""
    connectors, key = analysis.beam.connectors[joint], ("force", analysis.beam.parts[joint].name)
    assert connectors is not None
    x = connectors.x if analysis.by_elements else analysis.x
    return Demand(
        f"{name}:{joint + 1}", clause, "N", x, lambda s: [s[key]], resistance, either=True
    )


def _continuous(analysis: Analysis, joint: int) -> Demand:
    beam = analysis.beam
    return Demand(
        f"connector:{joint + 1}",
        "tested value; EN 1995-1-1 2.4.3",
        "N/mm",
        analysis.x,
        lambda samples: [samples["flow", beam.parts[joint].name]],
        lambda k_mod: k_mod * strengths.continuous(beam, joint),
        either=True,
    )


def _fasteners(analysis: Analysis, joint: int) -> Demand:
    beam, clause = analysis.beam, "EN 1995-1-1 8.2.2"
    with suppress(LacksDataError):
        clause = strengths.connector(beam, joint)[1]
    return _on_force(
        analysis, joint, "connector", clause, lambda k: k * strengths.connector(beam, joint)[0]
    )


def _tested_distances(analysis: Analysis, joint: int) -> Iterator[Check]:
    """Connectors at one position stand side by side."""
    beam, number = analysis.beam, joint + 1
    connection, (pitches, end) = beam.connections[joint], room(beam, joint)
    pitch = pitches[pitches > SAME_POINT * beam.length].min(initial=beam.length)
    name = f"connector_spacing:{number}"
    if connection.least_spacing is not None:
        yield from analysis.detail(name, "least_spacing", connection.least_spacing, pitch)
    elif pitch < NO_ROOM * (1 - 1e-9):
        yield from analysis.detail(name, "our own bound; give least_spacing", NO_ROOM, pitch)
    if (least := connection.least_end_distance) is not None:
        yield from analysis.detail(f"end_distance:{number}", "least_end_distance", least, end)


def _dowel_distances(analysis: Analysis, joint: int) -> Iterator[Check]:
    beam, number = analysis.beam, joint + 1
    connection, (upper, lower) = beam.connections[joint], beam.parts[joint : joint + 2]
    assert connection.diameter is not None
    bolt = connection.type == "bolt"
    least = en1995.minimum_distances(connection.diameter, bolt=bolt)
    clause = f"EN 1995-1-1 Table {8.4 if bolt else 8.5}"
    pitches, end = room(beam, joint)
    yield from analysis.detail(f"connector_spacing:{number}", clause, least["along"], pitches.min())
    yield from analysis.detail(f"end_distance:{number}", clause, least["end"], end)
    if end < least["end"]:
        analysis.notes.append(
            f"The outer connectors of joint {number} must move {least['end'] - end:.0f} mm inward: "
            "use zones = [{from = ..., to = ..., spacing = ...}]. The timber is taken to end at "
            "the far edge of design.bearing_length."
        )
    # A drawn section is measured a little way from the joint, where the dowel bears.
    inset = 2 * connection.diameter
    levels = [(lower, max(lower.shape.height - inset, lower.shape.height / 2))]
    levels += [(upper, min(inset, upper.shape.height / 2))] * (upper.material.kind == "timber")
    width = min(part.shape.cut(level)[0] for part, level in levels)
    wanted = 2 * least["edge"] + ((connection.rows or 1) - 1) * least["across"]
    yield from analysis.detail(f"timber_width:{number}", clause, wanted, width)


def _note_dowels(analysis: Analysis, joint: int) -> None:
    beam, subject = analysis.beam, f"Joint {joint + 1}"
    connection = beam.connections[joint]
    if connection.resistance is not None:
        return
    with suppress(LacksDataError):
        capacities = strengths.dowel_capacities(beam, joint)
        listed = ", ".join(f"{force / 1e3:.3g} kN by {rule}" for rule, force in capacities.items())
        note = f"{subject}: one {connection.type} has F_v,Rk = {listed}."
        if connection.f_uk is None:
            note += f" Its steel is taken as f_uk = {strengths.F_UK:g} MPa."
        if connection.penetration is None:
            data, lower = strengths.dowel_data(beam, joint), beam.parts[joint + 1]
            wanted = min(
                dowels.penetration_for(min(capacities.values()), **data), lower.shape.height
            )
            note += f' It must reach {np.ceil(wanted):.0f} mm into "{lower.name}".'
        analysis.notes.append(note)


def _notches(analysis: Analysis, joint: int) -> Iterator[Demand]:
    connection, notches = analysis.beam.connections[joint], Notches.of(analysis.beam, joint)

    def tie(_: Value) -> float:
        if connection.tie_resistance is None:
            raise LacksDataError(f"give connection.{joint + 1} a tie_resistance for this force")
        return connection.tie_resistance

    if connection.resistance is None:
        for mode in MODES:
            resistance = partial(notches.resistance, mode)
            yield _on_force(analysis, joint, f"notch_{mode}", _NOTCH, resistance)
    else:
        yield _fasteners(analysis, joint)
    force = _on_force(analysis, joint, "notch_tie", _NOTCH, tie)
    share = ts19103.notch_tie_share(notches.angles.max())
    yield replace(force, effects=lambda samples: [own * share for own in force.effects(samples)])


def _notch_details(analysis: Analysis, joint: int) -> Iterator[Check]:
    beam, number = analysis.beam, joint + 1
    connection, notches = beam.connections[joint], Notches.of(beam, joint)
    wanted = ts19103.NOTCH_CLEARANCE * notches.depth
    yield from analysis.detail(f"notch_clearance:{number}", _NOTCH, wanted, notches.ahead)
    if connection.resistance is not None and connection.derived_stiffness is None:
        return  # tests stand for the rules, and so for their scope
    slab, timber = (part.material for part in beam.parts[joint : joint + 2])
    for name, least, strength in (
        ("notch_concrete_class", ts19103.NOTCH_CONCRETE, slab.value("f_ck")),
        ("notch_timber_class", ts19103.NOTCH_TIMBER, timber.value("f_mk")),
    ):
        if strength is not None and strength < least:
            clause = f"{_NOTCH}, from memory"
            yield from analysis.detail(f"{name}:{number}", clause, least, strength, "MPa")
            analysis.notes.append(
                f"WARNING: the rules for notches are for C20/25 on C24 or GL24, or better (from "
                f"memory). Joint {number} has {slab.grade or slab.name} on "
                f"{timber.grade or timber.name}: give its tested stiffness and resistance."
            )
