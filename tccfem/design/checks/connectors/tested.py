"""Joints whose values come from tests or an approval, and glued ones."""

from collections.abc import Iterator

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import SAME_POINT, otherwise
from tccfem.beam.worked import Source, Worked
from tccfem.design.analysis.demands import Demand
from tccfem.design.checks.analysis import Analysis
from tccfem.design.checks.connectors.dowel import ROWS_WIDTH, width_at_joint
from tccfem.design.checks.connectors.rules import TESTED, JointRules
from tccfem.design.checks.record import Check
from tccfem.design.strengths import is_glued_timber, needed

# Five diameters of the thinnest dowel that has a rule.
NO_ROOM = Worked("a_1", 30.0, "mm", source=Source.OWN)
_USUAL_DIAMETER = 10.0  # mm; it only sets the level at which a drawn section is measured


class TestedRules(JointRules):
    def __init__(self, beam: Beam, index: int) -> None:
        super().__init__(beam, index)
        self.least_spacing = otherwise(self.connection.least_spacing, 0.0)
        self.least_end_distance = otherwise(self.connection.least_end_distance, 0.0)
        if not (np.any(self.least_spacing) and np.any(self.least_end_distance)):
            topic = "the least distances of tested connectors, which are missing"
            self.not_given = (f"{topic} (least_spacing, least_end_distance)",)
        if np.any(self.rows > 1) and not {"edge", "across"} <= self.least.keys():
            topic = "the room for the rows of tested connectors"
            self.not_given += (f"{topic} (least_row_spacing, least_edge_distance)",)

    def details(self, analysis: Analysis) -> Iterator[Check]:
        """Connectors at one position stand side by side."""
        name, length, (pitches, end) = self.name("connector_spacing"), self.beam.length, self.room()
        pitch = np.where(pitches > SAME_POINT * length, pitches, length).min(-1, keepdims=True)
        if np.any(least := self.least_spacing):
            yield from analysis.detail(name, "least_spacing", Worked("a_1", least, "mm"), pitch)
        else:
            clause, close = "our own bound; give least_spacing", pitch < NO_ROOM.value * (1 - 1e-9)
            yield from analysis.detail(name, clause, NO_ROOM, pitch, only=close)
        if np.any(least := self.least_end_distance):
            wanted = Worked("a_3", least, "mm")
            yield from analysis.detail(self.name("end_distance"), "least_end_distance", wanted, end)
        sideways = {way: own for way, own in self.least.items() if way in ("edge", "across")}
        if sideways:
            rows, clause = self.rows, ", ".join(w.clause for w in sideways.values())
            wanted = ROWS_WIDTH.worked(rows=rows, **({"edge": 0.0, "across": 0.0} | sideways))
            width = width_at_joint(self, _USUAL_DIAMETER)
            yield from analysis.detail(self.name("timber_width"), clause, wanted, width)


class ContinuousRules(JointRules):
    clause = TESTED

    def by_rule(self) -> tuple[Worked, str]:
        advice = f"give connection.{self.number} its tested resistance_per_length"
        return Worked("F_Rk", needed(self.connection.resistance_per_length, advice), "N/mm"), TESTED

    def demands(self, analysis: Analysis) -> Iterator[Demand]:
        return (
            iter(()) if is_glued_timber(self.beam, self.number - 1) else super().demands(analysis)
        )

    def details(self, analysis: Analysis) -> Iterator[Check]:
        if is_glued_timber(self.beam, self.number - 1):
            analysis.notes.append(
                f"Joint {self.number} is taken as glued, and as strong as its timber."
            )
        return iter(())
