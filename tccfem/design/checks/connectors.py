"""The joints: each connector's force, and the room that it needs."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from tccfem.beam.values import SAME_POINT
from tccfem.design import strengths
from tccfem.design.analysis.demands import Demand, Resistance
from tccfem.design.checks.analysis import Analysis
from tccfem.design.checks.record import Check
from tccfem.design.codes import dowels, en1995, ts19103
from tccfem.design.codes.ts19103 import NOTCH
from tccfem.design.notches import MODES, Notches, room
from tccfem.design.strengths import LacksDataError
from tccfem.result.worked import Formula, Source, Worked

# Five diameters of the thinnest dowel that has a rule.
NO_ROOM = Worked("a_1", 30.0, "mm", source=Source.OWN)


def demands(analysis: Analysis) -> Iterator[Demand]:
    beam = analysis.beam
    for joint, connection in enumerate(beam.connections):
        if connection.type == "notch":
            yield from _notches(analysis, joint)
        elif not strengths.is_glued_timber(beam, joint):
            yield _connector(analysis, joint)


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
    analysis: Analysis, joint: int, name: str, clause: str, resistance: Resistance
) -> Demand:
    """The connectors' forces, or the flow without any. By hand there is a force at any x."""
    connectors, upper = analysis.beam.connectors[joint], analysis.beam.parts[joint].name
    key, unit = ("force", "N") if connectors else ("flow", "N/mm")
    x = connectors.x if connectors and analysis.by_elements else analysis.x
    return Demand(
        f"{name}:{joint + 1}", clause, unit, x, lambda s: [s[key, upper]], resistance, either=True
    )


def _connector(analysis: Analysis, joint: int) -> Demand:
    beam = analysis.beam
    clause = "EN 1995-1-1 8.2.2" if beam.connectors[joint] else strengths.TESTED
    connector = cache(lambda: strengths.connector(beam, joint))
    with suppress(LacksDataError):
        clause = connector()[1]
    return _on_force(
        analysis, joint, "connector", clause, lambda k: strengths.of_joint(beam, connector()[0], k)
    )


def _tested_distances(analysis: Analysis, joint: int) -> Iterator[Check]:
    """Connectors at one position stand side by side."""
    beam, number = analysis.beam, joint + 1
    connection, (pitches, end) = beam.connections[joint], room(beam, joint)
    pitch = pitches[pitches > SAME_POINT * beam.length].min(initial=beam.length)
    name = f"connector_spacing:{number}"
    if (least := connection.least_spacing) is not None:
        yield from analysis.detail(name, "least_spacing", Worked("a_1", least, "mm"), pitch)
    elif pitch < NO_ROOM.value * (1 - 1e-9):
        yield from analysis.detail(name, "our own bound; give least_spacing", NO_ROOM, pitch)
    if (least := connection.least_end_distance) is not None:
        wanted = Worked("a_3", least, "mm")
        yield from analysis.detail(f"end_distance:{number}", "least_end_distance", wanted, end)


def _dowel_distances(analysis: Analysis, joint: int) -> Iterator[Check]:
    beam, number = analysis.beam, joint + 1
    connection, (upper, lower) = beam.connections[joint], beam.parts[joint : joint + 2]
    assert connection.diameter is not None
    least = en1995.distances(connection.diameter, bolt=connection.type == "bolt")
    clause, (pitches, end) = least["end"].clause, room(beam, joint)
    yield from analysis.detail(f"connector_spacing:{number}", clause, least["along"], pitches.min())
    yield from analysis.detail(f"end_distance:{number}", clause, least["end"], end)
    if (short := least["end"].value - end) > 0:
        analysis.notes.append(
            f"The outer connectors of joint {number} must move {short:.0f} mm inward: "
            "use zones = [{from = ..., to = ..., spacing = ...}]. The timber is taken to end at "
            "the far edge of design.bearing_length."
        )
    # A drawn section is measured a little way from the joint, where the dowel bears.
    inset = 2 * connection.diameter
    levels = [(lower, max(lower.shape.height - inset, lower.shape.height / 2))]
    levels += [(upper, min(inset, upper.shape.height / 2))] * (upper.material.kind == "timber")
    width: Any = min(part.shape.cut(level)[0] for part, level in levels)
    side_by_side = Formula("b_min = 2 * edge + (rows - 1) * across", "mm", clause)
    wanted = side_by_side.worked(rows=connection.rows or 1, **least)
    yield from analysis.detail(f"timber_width:{number}", clause, wanted, width)


def _note_dowels(analysis: Analysis, joint: int) -> None:
    beam, subject = analysis.beam, f"Joint {joint + 1}"
    connection = beam.connections[joint]
    if connection.resistance is not None:
        return
    with suppress(LacksDataError):
        capacities = {rule: F.value for rule, F in strengths.dowel_capacities(beam, joint).items()}
        listed = ", ".join(f"{force / 1e3:.3g} kN by {rule}" for rule, force in capacities.items())
        note = f"{subject}: one {connection.type} has F_v,Rk = {listed}."
        if connection.f_uk is None:
            note += f" Its steel is taken as f_uk = {strengths.F_UK:g} MPa."
        if connection.penetration is None:
            data, lower = strengths.dowel_data(beam, joint), beam.parts[joint + 1]
            wanted = min(dowels.penetration(F=min(capacities.values()), **data), lower.shape.height)
            note += f' It must reach {np.ceil(wanted):.0f} mm into "{lower.name}".'
        analysis.notes.append(note)


def _notches(analysis: Analysis, joint: int) -> Iterator[Demand]:
    connection, notches = analysis.beam.connections[joint], Notches(analysis.beam, joint)

    def tie(_: object) -> float:
        if connection.tie_resistance is None:
            raise LacksDataError(f"give connection.{joint + 1} a tie_resistance for this force")
        return connection.tie_resistance

    if connection.resistance is None:
        for mode in MODES:
            resistance = partial(notches.resistance, mode)
            yield _on_force(analysis, joint, f"notch_{mode}", NOTCH, resistance)
    else:
        yield _connector(analysis, joint)
    force = _on_force(analysis, joint, "notch_tie", NOTCH, tie)
    theta = notches.angles.at(notches.angles.value.argmax(), notches.angles.value.shape)  # type: ignore[attr-defined]
    yield replace(force, formula=lambda F_v: ts19103.notch_tie.worked(theta=theta, F_v=F_v))


def _notch_details(analysis: Analysis, joint: int) -> Iterator[Check]:
    beam, number = analysis.beam, joint + 1
    connection, notches = beam.connections[joint], Notches(beam, joint)
    wanted = ts19103.notch_clearance.worked(h_n=notches.depth)
    yield from analysis.detail(f"notch_clearance:{number}", NOTCH, wanted, notches.ahead)
    if connection.resistance is not None and connection.derived_stiffness is None:
        return  # tests stand for the rules, and so for their scope
    slab, timber = (part.material for part in beam.parts[joint : joint + 2])
    for name, least, strength in (
        ("notch_concrete_class", ts19103.NOTCH_CONCRETE, slab.value("f_ck")),
        ("notch_timber_class", ts19103.NOTCH_TIMBER, timber.value("f_mk")),
    ):
        if strength is not None and strength < least:
            clause = f"{NOTCH}, from memory"
            wanted = Worked("f_kmin", least, "MPa", NOTCH, Source.MEMORY)
            yield from analysis.detail(f"{name}:{number}", clause, wanted, strength)
            analysis.notes.append(
                f"WARNING: the rules for notches are for C20/25 on C24 or GL24, or better (from "
                f"memory). Joint {number} has {slab.grade or slab.name} on "
                f"{timber.grade or timber.name}: give its tested stiffness and resistance."
            )
