"""The passages of each check."""

from tccfem.design.checks import Check
from tccfem.result.worked import Passage, Topic, Worked, mechanics


class Writer:
    def passages(self, check: Check) -> list[Passage]:
        found = [Passage(Topic.RESISTANCE, "Demand and resistance", check.steps)]
        if check.ratio is not None:
            sides = {"E_d": check.demand, "R_d": check.resistance}
            ratio = mechanics("ratio = E_d / R_d").explaining(check.ratio, **sides)
            found.append(Passage(Topic.RATIO, "Comparison", (ratio,)))
        return [own for own in found if own.steps]

    def unconfirmed(self, check: Check) -> list[Worked]:
        return [step for step in check.steps if step.override]
