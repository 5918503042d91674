"""Where each connector goes, for those who build the beam."""

import csv
import os
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import require
from tccfem.design.checks.connectors import joints_of
from tccfem.design.checks.connectors.lean import leans, wrong_lean
from tccfem.design.checks.connectors.rules import JointRules
from tccfem.errors import InputError
from tccfem.io.guard import guarding
from tccfem.io.text import writing
from tccfem.note import about, gathered, plain_data, warning
from tccfem.studies.one_beam import require_one_beam

_HEADS = {1: "left", -1: "right", 0: ""}
_HEADINGS = (
    *("joint", "number", "x [mm]", "from the one before [mm]"),
    *("head leans", "fasteners", "connector"),
)


class Run(NamedTuple):
    """Neighbours at one spacing that lean the same way. A single one has no `spacing`."""

    positions: list[float]
    spacing: float | None
    lean: str


@dataclass(frozen=True)
class JointSchedule:
    """`positions` are in mm from the left end. Each has `per_position` fasteners side by side.

    `leans` has for each where its head leans: "left", "right", "crossed", or "" if it is upright.
    """

    joint: int
    connector: str
    per_position: int
    positions: list[float]
    leans: list[str]

    @property
    def count(self) -> int:
        return self.per_position * len(self.positions)

    @property
    def runs(self) -> Iterator[Run]:
        x, start = self.positions, 0
        while start < len(x):
            stop, pitch = start + 1, x[min(start + 1, len(x) - 1)] - x[start]
            while (
                stop < len(x)
                and self.leans[stop] == self.leans[start]
                and abs(x[stop] - x[stop - 1] - pitch) < 1e-3
            ):
                stop += 1
            yield Run(x[start:stop], pitch if stop > start + 1 else None, self.leans[start])
            start = stop


@dataclass(frozen=True, eq=False, repr=False)
class Schedule:
    """`joints` has an entry for each joint with connectors, from the top."""

    beam: Beam
    joints: list[JointSchedule]
    notes: list[str]

    def __repr__(self) -> str:
        return f"Schedule(count={self.count})"

    @property
    def count(self) -> int:
        """Of the fasteners or notches in one beam."""
        return sum(joint.count for joint in self.joints)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write a `.csv` file with a row for each position."""
        if (target := Path(path)).suffix.lower() != ".csv":
            raise InputError("a name that ends in .csv is wanted", file=str(path))
        with (
            guarding(self.beam.source_files),
            writing(target) as scratch,
            scratch.open("w", encoding="utf-8", newline="") as stream,
        ):
            csv.writer(stream, lineterminator="\n").writerows([_HEADINGS, *self._rows()])

    def _rows(self) -> Iterator[tuple[object, ...]]:
        for own in self.joints:
            steps = ["", *map(to_build, np.diff(own.positions))]
            for number, (x, lean) in enumerate(zip(own.positions, own.leans, strict=True)):
                place = number + 1, to_build(x), steps[number]
                yield own.joint, *place, lean, own.per_position, own.connector

    @plain_data
    def to_dict(self) -> dict[str, Any]:
        """What `schedule --json` prints."""
        joints = [asdict(joint) | {"count": joint.count} for joint in self.joints]
        return {
            "title": self.beam.title,
            "count": self.count,
            "joints": joints,
            "notes": self.notes,
        }


def schedule(beam: Beam) -> Schedule:
    """The position and lean of every connector, and their count. It checks nothing.

    On a floor it is that of most beams, and warns of any whose screws must lean otherwise.
    """
    require_one_beam(beam, floors=True)
    if beam.floor:
        return _of_a_floor(beam)
    joints = [rules for rules in joints_of(beam) if rules.connectors]
    require(bool(joints), "the case has no connectors: give a connection a spacing")
    centre = " (the centre of its support)" if beam.support_x[0] == 0 else ""
    notes = [
        f"Positions run from the beam's left end, x = 0{centre}, to where a fastener enters the "
        "lower part or to the middle of a notch. A schedule checks nothing: run tccfem check."
    ]
    if run_on := joints[0].run_on[0]:
        notes.append(
            f"The timber is taken to begin {run_on:g} mm before x = 0, at the far edge of its bearing. "
            "Add that if you measure from there."
        )
    return Schedule(beam, list(map(_listed, joints)), gathered(notes, *map(_notes, joints)))


def _of_a_floor(floor: Beam) -> Schedule:
    """Each beam is checked with the leans that suit its own loads."""
    from tccfem.studies.floor.alone import beams_in_words, lone_beams, once_each

    lone, alike = lone_beams(floor), dict[str, list[int]]()
    each = once_each(schedule, lone)
    for index, own in enumerate(each):
        alike.setdefault(repr((own.joints, own.notes)), []).append(index)
    most, *others = sorted(alike.values(), key=len, reverse=True)
    usual = each[most[0]]
    notes = [f"This is for one beam. The floor has {len(lone)} of them, all alike."]
    if others:
        notes = [f"This is for one beam: {beams_in_words(most)} of the floor's {len(lone)}."]
    for indices in others:
        theirs, named = each[indices[0]], beams_in_words(indices)
        notes += [about(named, note) for note in theirs.notes if note not in usual.notes]
        for joint, other in zip(usual.joints, theirs.joints, strict=True):
            if turned := _turned(joint, other):
                text = f"in {named}, the screws of joint {joint.joint} at x = {turned} mm"
                notes.append(warning(f"{text} must lean the other way, for the loads there."))
    return replace(usual, notes=gathered(notes, usual.notes))


def _turned(usual: JointSchedule, other: JointSchedule) -> str:
    each = zip(usual.positions, usual.leans, other.leans, strict=True)
    return ", ".join(to_build(x) for x, one, own in each if one != own)


def to_build(length: float) -> str:
    """In mm, to a tenth."""
    return f"{length:.1f}".removesuffix(".0")


def _listed(rules: JointRules) -> JointSchedule:
    assert rules.connectors is not None
    joint, signs = rules.connection, leans(rules.beam, rules.number - 1)
    heads = ["crossed" if joint.crossed else _HEADS[sign] for sign in signs]
    count, positions = int(joint.kind.per_position), rules.connectors.x.tolist()
    return JointSchedule(rules.number, joint.kind.in_words, count, positions, heads)


def _notes(rules: JointRules) -> Iterator[str]:
    beam, name = rules.beam, f"Joint {rules.number}"
    if fault := wrong_lean(beam, rules.number - 1):
        yield warning(f"in joint {rules.number}, {fault}.")
    sideways = [("edge", "from the timber's sides")]
    sideways += [("across", "from row to row")] * ((rules.connection.rows or 1) > 1)
    if known := [f"{rules.least[w].value:g} mm {text}" for w, text in sideways if w in rules.least]:
        yield f"{name}: keep at least {' and '.join(known)}."
    yield from rules.building_notes()
