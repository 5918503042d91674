"""Dowels and bolts."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from tccfem.beam import Beam, Part, worked
from tccfem.beam.along import per_beam
from tccfem.beam.values import lowest, otherwise
from tccfem.beam.worked import Formula, Source, Worked, mechanics
from tccfem.design.checks.analysis import Analysis
from tccfem.design.checks.connectors.rules import JointRules
from tccfem.design.checks.record import Check
from tccfem.design.checks.timber import where_fasteners_bear
from tccfem.design.codes import dowels, en1995
from tccfem.design.strengths import LacksDataError, given, setting

F_UK = Worked("f_uk", 360.0, "MPa", source=Source.OWN)  # of S235, if their steel is not given
ROWS_WIDTH = mechanics("b_min = 2 * edge + (rows - 1) * across", "mm")


class DowelRules(JointRules):
    def __init__(self, beam: Beam, index: int) -> None:
        super().__init__(beam, index)
        joint, bolt = self.connection, self.connection.type == "bolt"
        assert joint.diameter is not None
        self.d, self.least = joint.diameter, en1995.distances(joint.diameter, bolt=bolt)
        least = {key: own.value for key, own in self.least.items()}
        self.least_spacing, self.least_end_distance = least["along"], least["end"]
        # Tested values hold only for the rows that were tested.
        if joint.derived_stiffness is not None and joint.resistance is None and not beam.batch:
            between_edges = min(self.upper.shape.width, self.lower.shape.width) - 2 * least["edge"]
            self.rows_that_fit = max(1 + int(between_edges // least["across"]), 1)
        reaches = self.upper.shape.height, otherwise(joint.penetration, self.lower.shape.height)
        f_uk = F_UK if joint.f_uk is None else joint.f_uk
        self.dowel = DowelAction(self, self.d, f_uk, en1995.embedment_strength, *reaches)
        self.not_checked = ("splitting along a row of dowels, and their anchorage",)
        if bolt:
            self.not_checked += ("the slip of bolts in their clearance",)

    def by_rule(self) -> tuple[Worked, str]:
        rule, least = self.dowel.weakest()
        row = mechanics("F_Rk = rows * F_vRk", "N")
        return row.worked(rows=self.rows, F_vRk=least), f"{self.clause}, {rule}"

    def details(self, analysis: Analysis) -> Iterator[Check]:
        least, width = self.least, width_at_joint(self, self.d)
        clause, (pitches, end) = least["end"].clause, self.room()
        wanted = ROWS_WIDTH.worked(rows=self.rows, **least)
        pitch = pitches.min(axis=-1, keepdims=True)
        yield from analysis.detail(self.name("connector_spacing"), clause, least["along"], pitch)
        yield from analysis.detail(self.name("end_distance"), clause, least["end"], end)
        yield from analysis.detail(self.name("timber_width"), clause, wanted, width)
        if self.beam.batch:
            return
        if (short := self.least_end_distance - end) > 0:
            analysis.notes.append(
                f"The outer connectors of joint {self.number} must move {short:.0f} mm inward: "
                "use zones = [{from = ..., to = ..., spacing = ...}]. The timber is taken to end at "
                "the far edge of design.bearing_length."
            )
        if self.connection.resistance is None:
            with suppress(LacksDataError):
                analysis.notes.append(self._note())

    def _note(self) -> str:
        joint = self.connection
        forces = {rule: F.value for rule, F in self.dowel.capacities.items()}
        listed = ", ".join(f"{force / 1e3:.3g} kN by {rule}" for rule, force in forces.items())
        note = f"Joint {self.number}: one {joint.type} has F_v,Rk = {listed}."
        if joint.f_uk is None:
            note += f" Its steel is taken as f_uk = {F_UK.value:g} MPa."
        return note + (f" It {self._must_reach()}." if joint.penetration is None else "")

    def _must_reach(self) -> str:
        least = min(F.value for F in self.dowel.capacities.values())
        wanted = min(dowels.penetration(F=least, **self.dowel.inputs()), self.lower.shape.height)
        return f'must reach {np.ceil(wanted):.0f} mm into "{self.lower.name}"'

    def building_notes(self) -> Iterator[str]:
        if self.connection.penetration is None and self.connection.resistance is None:
            with suppress(LacksDataError):
                yield f"Joint {self.number}: each {self.connection.type} {self._must_reach()}."


def width_at_joint(rules: JointRules, diameter: float) -> float:
    """Of the narrower timber. A drawn section is measured a little way in, where a dowel bears."""
    upper, lower = rules.upper, rules.lower
    faces = [(lower, lower.shape.height)] + [(upper, 0.0)] * (upper.material.kind == "timber")
    levels = ((part, where_fasteners_bear(part, face, diameter)) for part, face in faces)
    return lowest(*(per_beam(part.shape.cut(level)[0]) for part, level in levels))


@dataclass(frozen=True)
class DowelAction:
    """One fastener of a joint, bent by a force across its axis."""

    rules: JointRules
    d: float
    f_uk: Worked | float
    embedment: Formula
    reach_up: float  # into an upper part of timber
    reach_down: float

    def weakest(self) -> tuple[str, Worked]:
        """The model that gives the least F_v,Rk, which for a batch has no name, and that force."""
        found = worked.least(self.capacities.values())
        return next((rule for rule, own in self.capacities.items() if own is found), ""), found

    @cached_property
    def capacities(self) -> dict[str, Worked]:
        """F_v,Rk by each model."""
        joint, upper = self.rules.connection, self.rules.upper
        data = self.inputs()
        data.update(gap=joint.gap, e=setting(self.rules.beam, "crushed_length", "mm"))
        johansen = partial(dowels.johansen, f_h2=data["f_h"], t_2=self.reach_down, **data)
        if upper.material.kind == "timber":
            f_h = self._embedment(upper).called("f_h1")
            return {"Johansen": johansen(f_h1=f_h, t_1=self.reach_up)}
        f_c = given(upper.material, "f_ck")
        found = {
            "plastic concrete": (plastic := dowels.plastic_concrete.worked(f_c=f_c, **data)),
            "elastic concrete": dowels.elastic_concrete.worked(**data),
            "crushing concrete": dowels.crushing_concrete.worked(**data),
        }
        # A long dowel's mode is the plastic one again, so this adds only those of a short dowel.
        short = johansen(f_h1=f_c, t_1=math.inf)
        weaker = np.any(short.value < plastic.value * (1 - 1e-9))
        return found | ({"Johansen": short} if weaker else {})

    def inputs(self) -> dict[str, Any]:
        M_y = en1995.yield_moment.worked(d=self.d, f_uk=self.f_uk)
        return {"d": self.d, "M_y": M_y, "f_h": self._embedment(self.rules.lower)}

    def _embedment(self, part: Part) -> Worked:
        return self.embedment.worked(d=self.d, rho_k=given(part.material, "density_k"))
