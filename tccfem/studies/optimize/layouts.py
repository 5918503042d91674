"""The least reinforcement, or the fewest connectors, with which a beam passes."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from tccfem.beam import Beam
from tccfem.errors import InputError
from tccfem.io.case.document import Document
from tccfem.note import gathered
from tccfem.studies.assess.check import Assessment
from tccfem.studies.optimize import strips
from tccfem.studies.optimize.connectors import counts
from tccfem.studies.optimize.deflections import Bending, bending_of, bendings
from tccfem.studies.optimize.judge import (
    IN_A_CUT,
    ROUND,
    Judge,
    Outcome,
    incomplete,
    outcome_of,
    round_for,
)
from tccfem.studies.optimize.notes import cautions, left_out_notes
from tccfem.studies.optimize.optimum import Candidate, Optimum, on_finer_meshes, unconfirmed_in
from tccfem.studies.optimize.strips import Layout
from tccfem.studies.optimize.variants import Case

_ADDED = (
    "The strip has the typical values of the grade CFRP, on 1 mm of epoxy, and shares every load "
    "that has no carried_by. Give it your product's values, and mark the loads that act already."
)
_ABOUT_DAMAGE = (
    "Each layout ran equally far past the damage on both sides. The winner's ends were then brought "
    "back one by one, as far as it still passes. Another size, trimmed so, might do with less."
)


Progress = Callable[[int, int], None]


class _Built(NamedTuple):
    candidate: Candidate
    beam: Beam


class _Found(NamedTuple):
    winner: Candidate
    beam: Beam
    assessment: Assessment | None


class LayoutSearch:
    """Layouts are judged in order of cost, so none that is cheaper than the winner can pass."""

    def __init__(self, case: Case, least: str, judge: Judge, progress: Progress) -> None:
        self.case, self.least, self.judge, self.progress = case, least, judge, progress
        self.left_out: list[Outcome] = []
        self._kept = strips.kept_steel(case.beam)

    def best(self, layouts: Sequence[Layout], notes: list[str], *, trim: bool) -> Optimum:
        """With `trim`, the winner's strips are then shortened towards the damage."""
        case, least, judge = self.case, self.least, self.judge
        given = self._candidate("as given", case.document, case.beam, bending_of(case.beam))
        given = _with(given, judge.given(case.beam, IN_A_CUT if least == "connectors" else ()))
        built = sorted(self._built(layouts), key=self._rank)
        if not any(own.candidate.cost for own in built):
            raise InputError(f"no layout fits this beam; for one, {self.left_out[-1].refused}")
        candidates, found = self._up_to_a_pass(built)
        notes = gathered(notes, left_out_notes(self.left_out, "layouts"))
        if found is None:
            if lacks := next((own.lacks for own in self.left_out if own.lacks), ""):
                raise incomplete(lacks)
            if not any(own.ratio for own in candidates):
                raise InputError(f"no layout can be checked; for one, {self.left_out[-1].refused}")
            return Optimum(least, judge.limit, given, None, None, candidates, {}, notes, case.path)
        place = candidates.index(found.winner)
        if trim and found.winner.cost:
            found = self._trimmed(found)
            candidates[place] = found.winner
            candidates.sort(key=lambda own: own.cost)
            notes.append(_ABOUT_DAMAGE)
        winner, beam, assessment = found
        notes += [_ADDED] * bool(beam.reinforcement and not case.beam.reinforcement)
        notes = gathered(notes, cautions(beam, assessment))
        finer = on_finer_meshes(beam, judge.reference)
        return Optimum(least, judge.limit, given, winner, beam, candidates, finer, notes, case.path)

    def _built(self, layouts: Sequence[Layout]) -> Iterator[_Built]:
        for start in range(0, len(layouts), ROUND):
            self.progress(start, 2 * len(layouts))
            some, fitting = layouts[start : start + ROUND], []
            beams = self.case.attempts([document for _, document in some])
            for (words, document), beam in zip(some, beams, strict=True):
                if isinstance(beam, Beam):
                    fitting.append((words, document, beam))
                else:
                    self._leave_out(words, beam)
            solved = bendings([beam for _, _, beam in fitting])
            for (words, document, beam), bending in zip(fitting, solved, strict=True):
                if isinstance(bending, Bending):
                    yield _Built(self._candidate(words, document, beam, bending), beam)
                else:
                    self._leave_out(words, bending)

    def _leave_out(self, words: str, error: InputError) -> None:
        self.left_out.append(Outcome(refused=f"{words}: {outcome_of(error).refused}"))

    def _candidate(self, words: str, document: Document, beam: Beam, bending: Bending) -> Candidate:
        if self.least == "connectors":
            cost: float = sum(counts(beam).values())
        elif self.least == "length":
            lengths = (placed.end - placed.start for placed in strips.chosen(beam, self._kept))
            cost = max(lengths, default=0.0)
        else:
            cost = self._volume(beam)
        return Candidate(words, round(cost, 3), *bending, document)

    def _volume(self, beam: Beam) -> float:
        return sum(p.shape.area * (p.end - p.start) for p in strips.chosen(beam, self._kept))

    def _rank(self, own: _Built) -> tuple[float, ...]:
        """Of equal lengths the one with the least material wins, and otherwise the stiffest."""
        material = self._volume(own.beam) if self.least == "length" else 0.0
        return own.candidate.cost, material, own.candidate.deflection

    def _up_to_a_pass(self, built: Sequence[_Built]) -> tuple[list[Candidate], _Found | None]:
        """Those after the first that passes stay without a ratio."""
        candidates = [own.candidate for own in built]
        for place, outcome in enumerate(self._outcomes(built)):
            if outcome.passes:
                beam = self.case.as_written(candidates[place]._document)
                outcome, assessment = self.judge.confirm(beam)
            candidates[place] = _with(candidates[place], outcome)
            if outcome.passes:
                own = replace(candidates[place], **bending_of(beam)._asdict())
                candidates[place] = replace(own, unconfirmed=unconfirmed_in(assessment))
                return candidates, _Found(candidates[place], beam, assessment)
            self.left_out += [outcome] * (outcome.ratio is None)
        return candidates, None

    def _outcomes(self, built: Sequence[_Built]) -> Iterator[Outcome]:
        size = round_for(self.case.beam)
        for start in range(0, len(built), size):
            some = built[start : start + size]
            self.progress(len(built) + start, 2 * len(built))
            if self.judge.limit is None:
                yield from self.judge.many([own.beam for own in some])
            else:
                yield from (self.judge.bent(own.candidate.deflection) for own in some)

    def _trimmed(self, found: _Found) -> _Found:
        """Each end in turn, as near to the damage as passes."""
        for key in ("from", "to"):
            layout = found.winner.layout, found.winner._document
            shorter = list(self._built(list(strips.trimmed(layout, found.beam, key))))
            found = self._up_to_a_pass(shorter)[1] or found
        return found


def _with(candidate: Candidate, outcome: Outcome) -> Candidate:
    return replace(candidate, ratio=outcome.ratio, governing=outcome.governing)
