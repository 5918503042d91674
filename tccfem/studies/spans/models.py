"""The columns of a span table: `check` by one model."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from tccfem.beam import Beam
from tccfem.methods import DEFAULTS, METHODS
from tccfem.result.quantity import Quantity
from tccfem.studies.assess.batches import Refusal
from tccfem.studies.assess.check import Assessment, check
from tccfem.studies.assess.verdicts import Verdict, verdicts


class Model(NamedTuple):
    """A hand method without a formula for this floor's vibration `borrows` the elements' checks."""

    name: str
    borrows: bool = False

    def verdicts(self, beams: Sequence[Beam]) -> list[Verdict | Refusal]:
        if not self.borrows:
            return verdicts(beams, self.name)
        return [
            replace(own, lines=[c for c in own.lines if _counts(c.name, c.model)])
            if isinstance(own, Verdict)
            else own
            for own in verdicts(beams)
        ]

    def check(self, beam: Beam) -> Assessment:
        if not self.borrows:
            return check(beam, self.name)
        both = check(beam)
        return replace(both, checks=[c for c in both.checks if _counts(c.name, c.model)])


def models_of(given: Assessment) -> tuple[list[Model], list[str]]:
    """Those that check the case itself, with what must be said of them."""
    by_hand, by_elements = DEFAULTS
    if len(given.models) == 1:
        note = "The gamma method does not apply to this beam: tccfem check says why."
        return [Model(by_elements)], [note]
    borrows = {own.model for own in given.checks if _of_vibration(own.name)} == {by_elements}
    notes = []
    if by_hand not in given.models:
        notes.append("Nothing slips, so the transformed section stands in for gamma.")
    if borrows:
        notes.append(
            "No hand formula gives this floor's vibration, so both columns have it by fe1d."
        )
    return [Model(by_hand, borrows), Model(by_elements)], notes


def _of_vibration(name: Quantity) -> bool:
    return name.kind.startswith("floor_")


def _counts(name: Quantity, model: str) -> bool:
    return _of_vibration(name) or not METHODS[model].by_elements
