"""The section and the connectors that pass for the least cost or carbon."""

import heapq
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from tccfem.beam import Beam
from tccfem.errors import InputError
from tccfem.io.case.document import Document
from tccfem.progress import counted
from tccfem.studies.assess.check import Assessment
from tccfem.studies.optimize.bill import Rates
from tccfem.studies.optimize.choices import require_few
from tccfem.studies.optimize.connectors import Pattern, Room, patterns, rooms_of
from tccfem.studies.optimize.judge import Judge, Outcome, outcome_of, round_for
from tccfem.studies.optimize.sections import Section, Sections

OFFERED = 4  # sections: the winner's, and the runners-up
MOST_DESIGNS = 1_000_000
_AS_GIVEN = Pattern(0, 0.0, 0.0, 0, {})  # for a beam without connectors


@dataclass(frozen=True)
class _Menu:
    """The layouts that some sections have in common, cheapest first, each with its cost."""

    costs: dict[Pattern, float]
    uniform: dict[tuple[int, float], Pattern]  # by rows and spacing

    @property
    def probes(self) -> list[Pattern]:
        """The uniform ones with the fewest connectors, a middling number and the most."""
        ranked = sorted(self.uniform.values(), key=lambda own: max(own.rows, 1) / (own.near or 1))
        return list(dict.fromkeys(ranked[n] for n in (0, len(ranked) // 2, -1)))


@dataclass(frozen=True, eq=False)
class Fitted:
    """A section that makes a valid beam, with the `cost` of its members."""

    section: Section
    document: Document
    cost: float
    menu: _Menu


class Design(NamedTuple):
    fitted: Fitted
    pattern: Pattern

    @property
    def cost(self) -> float:
        return round(self.fitted.cost + self.fitted.menu.costs[self.pattern], 9)

    @property
    def document(self) -> Document:
        return self.pattern.on(self.fitted.document)

    @property
    def neighbours(self) -> list["Design"]:
        """The uniform layouts at its two spacings, if it has two."""
        own = self.pattern
        spacings = (own.near, own.far) if own.share else ()
        found = (self.fitted.menu.uniform.get((own.rows, spacing)) for spacing in spacings)
        each = [Design(self.fitted, pattern) for pattern in found if pattern]
        return each if len(each) == 2 else []


class Offer(NamedTuple):
    """A design that a plain check has passed, with the beam that its case file gives."""

    design: Design
    beam: Beam
    assessment: Assessment | None


@dataclass
class SizeSearch:
    """Designs are judged in order of cost, until `OFFERED` sections have one that passes.

    Unless it is `exhaustive`, a design is skipped if those on either side of it have a fault in
    common: a whole section by its probes, and a layout of two spacings by its neighbours.
    """

    sections: Sections
    rates: Rates
    judge: Judge
    spacings: Sequence[str]
    exhaustive: bool
    progress: Callable[[int, int], None]
    fitted: list[Fitted] = field(default_factory=list)
    unfit: list[Outcome] = field(default_factory=list)
    outcomes: dict[Design, Outcome] = field(default_factory=dict)
    _menus: dict[tuple[Room, ...], _Menu] = field(default_factory=dict)

    def offers(self) -> list[Offer]:
        """The cheapest design of each of the best sections, cheapest first."""
        self._fit()
        require_few(self.count, "designs", MOST_DESIGNS)
        hopeful = self.fitted
        if not self.exhaustive:
            probes = {own: [Design(own, p) for p in own.menu.probes] for own in self.fitted}
            self._settle(design for each in probes.values() for design in each)
            hopeful = [own for own in self.fitted if not self._share_a_fault(probes[own])]
        found: dict[Fitted, Offer] = {}
        waiting = (own for own in _in_order(hopeful) if own.fitted not in found)
        while some := self._next_round(filter(self._may_pass, waiting), found):
            if not self.exhaustive:
                self._settle(other for own in some for other in own.neighbours)
            self._settle(some := list(filter(self._may_pass, some)))
            for design in some:
                if design.fitted not in found and (offer := self._confirmed(design)):
                    found[design.fitted] = offer
                if len(found) == OFFERED:
                    return list(found.values())
        return list(found.values())

    @property
    def count(self) -> int:
        return sum(len(own.menu.costs) for own in self.fitted)

    def skipped(self, below: float) -> int:
        """How many designs that cost less were never judged."""
        every = (Design(own, pattern) for own in self.fitted for pattern in own.menu.costs)
        return sum(design.cost < below and design not in self.outcomes for design in every)

    def _fit(self) -> None:
        sections = list(self.sections)
        documents = list(map(self.sections.document, sections))
        beams = self.sections.case.attempts(documents)
        for section, document, beam in zip(
            counted(sections, "sections"), documents, beams, strict=True
        ):
            if isinstance(beam, Beam):
                cost = sum(item.total for item in self.rates.of_members(beam))
                self.fitted.append(Fitted(section, document, cost, self._menu(beam)))
            else:
                words = self.sections.words(section)
                self.unfit.append(Outcome(refused=f"{words}: {outcome_of(beam).refused}"))
        if not self.fitted:
            raise InputError(f"no size fits this beam; for one, {self.unfit[-1].refused}")

    def _menu(self, beam: Beam) -> _Menu:
        if (rooms := rooms_of(beam)) not in self._menus:
            each = patterns(beam, rooms, self.spacings) if rooms or self.spacings else [_AS_GIVEN]
            priced: list[tuple[float, int, int, Pattern]] = []
            for pattern in each:
                counts = pattern.counts(beam)
                cost = sum(item.total for item in self.rates.of_connectors(counts))
                priced.append((cost, sum(counts.values()), len(priced), pattern))
            costs = {pattern: cost for cost, _, _, pattern in sorted(priced)}
            uniform = {(own.rows, own.near): own for own in costs if not own.share}
            self._menus[rooms] = _Menu(costs, uniform)
        return self._menus[rooms]

    def _next_round(self, waiting: Iterator[Design], found: Iterable[Fitted]) -> list[Design]:
        """It ends early once enough sections are known to pass, since none dearer is wanted."""
        known, some = set(found), []
        for design in islice(waiting, round_for(self.sections.case.beam)):
            some.append(design)
            if design in self.outcomes:
                known.add(design.fitted)
            if len(known) >= OFFERED:
                break
        return some

    def _settle(self, designs: Iterable[Design]) -> None:
        new = [own for own in dict.fromkeys(designs) if own not in self.outcomes]
        size = round_for(self.sections.case.beam)
        for start in range(0, len(new), size):
            self.progress(len(self.outcomes), len(self.outcomes) + len(new) - start)
            some = new[start : start + size]
            beams = self.sections.case.attempts([own.document for own in some])
            self.outcomes.update(zip(some, self.judge.many(beams), strict=True))

    def _share_a_fault(self, designs: Sequence[Design]) -> bool:
        faults = [self.outcomes.get(own, Outcome()).faults for own in designs]
        return bool(faults and frozenset.intersection(*faults))

    def _may_pass(self, design: Design) -> bool:
        if design in self.outcomes:
            return self.outcomes[design].passes
        return self.exhaustive or not self._share_a_fault(design.neighbours)

    def _confirmed(self, design: Design) -> Offer | None:
        if not self.outcomes[design].passes:
            return None
        beam = self.sections.case.as_written(design.document)
        self.outcomes[design], assessment = self.judge.confirm(beam)
        return Offer(design, beam, assessment) if self.outcomes[design].passes else None


def _in_order(sections: Sequence[Fitted]) -> Iterator[Design]:
    def designs(own: Fitted) -> Iterator[Design]:
        return (Design(own, pattern) for pattern in own.menu.costs)

    return heapq.merge(*map(designs, sections), key=lambda design: design.cost)
