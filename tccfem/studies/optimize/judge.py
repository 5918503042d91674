"""Whether designs pass: many at a time, and then those that are offered by a plain `check`."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from tccfem.beam import Beam
from tccfem.design.checks.record import PASSES_UP_TO
from tccfem.design.loading.rules import PAPERS
from tccfem.errors import InputError
from tccfem.methods import METHODS
from tccfem.result.quantity import Quantity
from tccfem.studies.assess.batches import Refusal
from tccfem.studies.assess.check import Assessment, check
from tccfem.studies.assess.verdicts import Verdict, verdicts
from tccfem.studies.optimize.deflections import Bending, bendings, deflection_of
from tccfem.studies.optimize.variants import reason

ROUND = 256  # designs that are judged together
CLEARLY = 1.1  # the ratio past which a like design is taken to fail too
IN_A_CUT = ("left_end_joint", "right_end_joint")  # checks that wait for connectors to leave a notch
_ADVICE = "Complete the case, or optimise for a limit such as --deflection L/400"


class Outcome(NamedTuple):
    """A design has no `ratio` if it is `refused`, or if none fails but a check `lacks` data.

    `faults` are the checks that it clearly does not pass, other than its connectors' distances.
    """

    ratio: float | None = None
    governing: str | None = None
    faults: frozenset[str] = frozenset()
    lacks: str = ""
    refused: str = ""

    @property
    def passes(self) -> bool:
        return self.ratio is not None and self.ratio <= PASSES_UP_TO


@dataclass(frozen=True)
class Judge:
    """By the design checks, or by a `limit` on the deflection, in which a solid may have a say."""

    limit: float | None = None
    reference: str = "fe1d"

    def given(self, beam: Beam, mended: Collection[str] = ()) -> Outcome:
        """The case itself. It may lack only the kinds of check that another layout has `mended`."""
        if self.limit is not None:
            return self.bent(deflection_of(beam, "fe1d"))
        found = check(beam)
        if unmade := [line for line in found.checks if line.ratio is None]:
            if all(line.name.kind in mended for line in unmade):
                return Outcome(governing=unmade[0].name)
            raise incomplete(lacks_of(found))
        if beam.design.rules in PAPERS:
            raise InputError(f"a paper's rules never pass. {_ADVICE}", "design.rules")
        return outcome_of(found)

    def many(self, beams: Sequence[Beam | InputError]) -> list[Outcome]:
        fitting = [own for own in beams if isinstance(own, Beam)]
        if self.limit is None:
            found = map(outcome_of, _by_hand_first(fitting))
        else:
            found = map(self._of_bending, bendings(fitting))
        return [next(found) if isinstance(own, Beam) else outcome_of(own) for own in beams]

    def confirm(self, beam: Beam) -> tuple[Outcome, Assessment | None]:
        if self.limit is None:
            return outcome_of(found := check(beam)), found
        models = ["fe1d", *[self.reference] * METHODS[self.reference].solid]
        return self.bent(max(deflection_of(beam, model) for model in models)), None

    def _of_bending(self, found: Bending | InputError) -> Outcome:
        return self.bent(found.deflection) if isinstance(found, Bending) else outcome_of(found)

    def bent(self, deflection: float) -> Outcome:
        assert self.limit is not None
        ratio = deflection / self.limit
        return Outcome(ratio, "deflection", frozenset(["deflection"] * (ratio > CLEARLY)))


def round_for(beam: Beam) -> int:
    """How many variants to check before looking at them. Some beams gain nothing in a batch."""
    return ROUND // 32 if beam.fire or beam.damage or beam.design.may_buckle else ROUND


def _by_hand_first(beams: Sequence[Beam]) -> list[Verdict | Refusal]:
    """One that fails by the quicker model is not tried by the other."""
    found = verdicts(beams, "gamma")
    status = [own.status if isinstance(own, Verdict) else "refused" for own in found]
    passing = [n for n, own in enumerate(status) if own == "passes"]
    for n, second in zip(passing, verdicts([beams[n] for n in passing], "fe1d"), strict=True):
        if isinstance(first := found[n], Verdict) and isinstance(second, Verdict):
            second = replace(second, lines=first.lines + second.lines)
        found[n] = second
    # `check` knows what may be left to the elements.
    unclear = [n for n, own in enumerate(status) if own in ("incomplete", "refused")]
    for n, both in zip(unclear, verdicts([beams[n] for n in unclear]), strict=True):
        found[n] = both
    return found


def outcome_of(found: Assessment | Verdict | Refusal) -> Outcome:
    if isinstance(found, Exception):
        return Outcome(refused=reason(found))
    faults: set[str] = set()
    unmade: list[Quantity] = []
    for line in found.checks if isinstance(found, Assessment) else found.lines:
        if line.ratio is None:
            unmade.append(line.name)
        elif line.detailing and line.name.of_joint:
            continue  # another layout of the connectors may mend it
        elif line.ratio > (PASSES_UP_TO if line.detailing else CLEARLY):
            faults.add(line.name)
    if found.status == "incomplete" or found.governing is None:
        return Outcome(None, next(iter(unmade), None), frozenset(faults), lacks_of(found))
    return Outcome(found.governing.ratio, found.governing.name, frozenset(faults))


def lacks_of(found: Assessment | Verdict) -> str:
    lines = found.checks if isinstance(found, Assessment) else found.lines
    lacking = {own.name: own.lacks for own in lines if own.ratio is None}
    return "; ".join(f"{name}: {lacks}" for name, lacks in lacking.items())


def incomplete(lacks: str) -> InputError:
    return InputError(f"no layout can pass while a check is not made ({lacks}). {_ADVICE}")
