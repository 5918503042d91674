"""What a search of sizes finds: the winner with its bill, and the runners-up."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from tccfem.beam import Beam
from tccfem.beam.worked import Worked
from tccfem.errors import InputError
from tccfem.io.case.document import Document
from tccfem.note import gathered, plain_data
from tccfem.studies.data import data_of
from tccfem.studies.optimize.bill import Item, Rates, not_counted
from tccfem.studies.optimize.connectors import counts
from tccfem.studies.optimize.deflections import bending_of
from tccfem.studies.optimize.judge import IN_A_CUT, Outcome, incomplete
from tccfem.studies.optimize.notes import cautions, left_out_notes
from tccfem.studies.optimize.optimum import Candidate, Optimum, on_finer_meshes, unconfirmed_in
from tccfem.studies.optimize.sections import Section
from tccfem.studies.optimize.sizing import Design, SizeSearch


@dataclass(frozen=True, eq=False, kw_only=True)
class Sized(Candidate):
    """`sizes` are those that vary, by their paths. `totals` has the cost and carbon of one beam."""

    sizes: Section
    connectors: int
    totals: dict[str, float]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Sizing(Optimum):
    """Its `candidates` are the winner and the runners-up; if nothing passes, the closest alone.

    `varied` names the options that listed sizes.
    `bills` has the winner's items by "cost" and "carbon", in the user's `units`. `steel` is what
    its concrete needs. Of the `designs` to choose from, `checked` has the cost and the ratio of
    each that was judged, and so many cheaper than the winner were `skipped`.
    """

    varied: list[str]
    bills: dict[str, list[Item]]
    units: dict[str, str]
    not_counted: list[str]
    steel: list[dict[str, Any]]
    designs: int
    skipped: int
    checked: list[tuple[float, float | None]] = field(default_factory=list)

    @property
    def runners_up(self) -> list[Candidate]:
        """The cheapest design that passes, in each of the next best sections."""
        return self.candidates[1:]

    @property
    def _lays_connectors(self) -> bool:
        return self.beam is not None and any(self.beam.connectors)

    @plain_data
    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {
            "layouts": self.designs,
            "checked": len(self.checked),
            "exhaustive": not self.skipped,
            "runners_up": [own.to_dict() for own in self.runners_up],
            "bills": {name: list(map(asdict, items)) for name, items in self.bills.items()},
            **data_of(self, "skipped", "units", "not_counted", "steel"),
        }


def best_size(
    search: SizeSearch, least: str, rates: Mapping[str, Rates], notes: list[str]
) -> Sizing:
    sections, case, judge = search.sections, search.sections.case, search.judge

    def sized(
        words: str,
        document: Document,
        beam: Beam,
        outcome: Outcome,
        unconfirmed: list[Worked] | None = None,
    ) -> Sized:
        bills = _bills(rates, beam)
        totals = {name: sum(item.total for item in items) for name, items in bills.items()}
        return Sized(
            *(words, totals[least], *bending_of(beam), document),
            *(outcome.ratio, outcome.governing, unconfirmed),
            sizes={own.path: getattr(beam.parts[own.part], own.key) for own in sections.sizes},
            connectors=sum(counts(beam).values()),
            totals=totals,
        )

    def of_design(design: Design, beam: Beam, unconfirmed: list[Worked] | None = None) -> Sized:
        laid = f", connectors {design.pattern.words}" * bool(design.pattern.places)
        words = sections.words(design.fitted.section) + laid
        return sized(words, design.document, beam, search.outcomes[design], unconfirmed)

    given = sized("as given", case.document, case.beam, judge.given(case.beam, IN_A_CUT))
    offers = search.offers()
    candidates: list[Candidate] = [
        of_design(own.design, own.beam, unconfirmed_in(own.assessment)) for own in offers
    ]
    notes = gathered(
        notes,
        sections.notes(),
        left_out_notes(search.unfit, "sections"),
        left_out_notes(list(search.outcomes.values()), "designs"),
    )
    winner, beam, assessment = (candidates[0], *offers[0][1:]) if offers else (None, None, None)
    if given.passes and (winner is None or given.cost < winner.cost * (1 - 1e-9)):
        notes.append("The case as given passes, and does better than any of these choices.")
    if beam:
        notes = gathered(notes, _at_the_edge(search, offers[0].design), cautions(beam, assessment))
    else:
        closest = _closest(search.outcomes)
        candidates = [of_design(closest, case.build(closest.document))]
    finer = on_finer_meshes(beam, judge.reference) if beam else {}
    return Sizing(
        *(least, judge.limit, given, winner, beam, candidates, finer, notes, case.path),
        varied=[size.option for size in sections.sizes],
        bills=_bills(rates, beam) if beam else {},
        units={name: own.unit for name, own in rates.items()},
        not_counted=not_counted(case.beam),
        steel=assessment.steel if assessment else [],
        designs=search.count,
        skipped=search.skipped(below=offers[0].design.cost if offers else math.inf),
        checked=[(design.cost, own.ratio) for design, own in search.outcomes.items()],
    )


def _bills(rates: Mapping[str, Rates], beam: Beam) -> dict[str, list[Item]]:
    return {
        name: [*own.of_members(beam), *own.of_connectors(counts(beam))]
        for name, own in rates.items()
    }


def _closest(outcomes: Mapping[Design, Outcome]) -> Design:
    if lacks := next((own.lacks for own in outcomes.values() if own.lacks), ""):
        raise incomplete(lacks)
    if not (ratios := {design: own.ratio for design, own in outcomes.items() if own.ratio}):
        raise InputError(f"no design can be checked; for one, {[*outcomes.values()][-1].refused}")
    return min(ratios, key=ratios.__getitem__)


def _at_the_edge(search: SizeSearch, winner: Design) -> Iterator[str]:
    ends = []
    for size in search.sections.sizes:
        value, first, last = winner.fitted.section[size.path], size.values[0], size.values[-1]
        if first < last and value in (first, last):
            ends.append(f"the {'least' if value == first else 'largest'} of the {size.option}")
    if ends:
        yield f"The winner has {' and '.join(ends)}. A wider choice might do better."
