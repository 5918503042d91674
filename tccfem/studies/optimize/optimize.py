"""The least reinforcement, or the fewest connectors, with which a beam passes."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.floor import refuse_floor
from tccfem.beam.kinds import POSITION
from tccfem.beam.values import require, require_choice
from tccfem.design.loading.states import as_deflection_counts
from tccfem.errors import InputError
from tccfem.io.case.case import blaming, build_beam, path_of, read_document
from tccfem.io.case.case_writer import case_text
from tccfem.io.case.document import Document, parse
from tccfem.io.guard import guarding
from tccfem.io.text import writing
from tccfem.io.units import read_quantity
from tccfem.layout.bond import is_cast_in
from tccfem.layout.layout import layout_of
from tccfem.layout.notes import doubts
from tccfem.layout.prestress import forces_alone, prestressed
from tccfem.layout.stages import unsettled
from tccfem.methods import METHODS, REFERENCES, filled, solve
from tccfem.note import gathered, is_warning, plain_data
from tccfem.studies.assess.check import check
from tccfem.studies.compare.families import span_of
from tccfem.studies.optimize import candidates
from tccfem.studies.schedule import Schedule, schedule

SUBJECTS = ("connectors", "reinforcement", "length")
_IN_A_CUT = ("left_end_joint", "right_end_joint")
_ADDED = (
    "The strip has the typical values of the grade CFRP, on 1 mm of epoxy, and shares every load "
    "that has no carried_by. Give it your product's values, and mark the loads that act already."
)
_ABOUT_DAMAGE = (
    "Each layout ran equally far past the damage on both sides. The winner's ends were then brought "
    "back one by one, as far as it still passes. Another size, trimmed so, might do with less."
)


@dataclass(frozen=True, eq=False)
class Candidate:
    """`cost` is a count of connectors, or mm³ or mm of reinforcement. `deflection` is by `fe1d`.

    `stiffness` is the total load over that deflection, less any sag. `ratio` is demand over resistance in the
    `governing` check, or None if the search had ended before this layout, or that check is not made.
    """

    layout: str
    cost: float
    deflection: float
    stiffness: float
    _document: Document = field(repr=False)
    ratio: float | None = None
    governing: str | None = None

    @property
    def passes(self) -> bool:
        return self.ratio is not None and self.ratio <= 1 + 1e-9

    @plain_data
    def to_dict(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if not key.startswith("_")}


@dataclass(frozen=True, eq=False, repr=False)
class Optimum:
    """`winner` and its `beam` are None if nothing passes. `candidates` come cheapest first.

    `confirmed` has the winner's deflection by finer elements, from the text of its case file.
    """

    least: str
    limit: float | None
    given: Candidate
    winner: Candidate | None
    beam: Beam | None
    candidates: list[Candidate]
    confirmed: dict[str, float]
    notes: list[str]
    _case: Path

    def __repr__(self) -> str:
        return f"Optimum({self.winner})"

    @property
    def ok(self) -> bool:
        return self.winner is not None

    @property
    def trade_off(self) -> list[Candidate]:
        """The layouts that are stiffer than every cheaper one."""
        front: list[Candidate] = []
        for candidate in self.candidates:
            if not front or candidate.stiffness > front[-1].stiffness * (1 + 1e-9):
                front = [*(own for own in front if own.cost < candidate.cost), candidate]
        return front

    @property
    def closest(self) -> Candidate:
        """Of the layouts that were judged, the one with the smallest ratio."""
        judged = [candidate for candidate in self.candidates if candidate.ratio is not None]
        return min(judged, key=lambda candidate: candidate.ratio or 0.0)

    @cached_property
    def schedule(self) -> Schedule | None:
        """That of the winner, if its connectors were chosen."""
        return schedule(self.beam) if self.beam and self.least == "connectors" else None

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the winner as a case file."""
        if self.winner is None:
            raise InputError("cannot be written, since no layout passes", file=str(path))
        text = case_text(self.winner._document, self._case, Path(path).parent)
        with guarding(self.beam.source_files if self.beam else ()), writing(Path(path)) as scratch:
            scratch.write_text(text, encoding="utf-8")

    @plain_data
    def to_dict(self) -> dict[str, Any]:
        """What `optimize --json` prints."""
        return {
            "ok": self.ok,
            "least": self.least,
            "deflection_limit": self.limit,
            "layouts": len(self.candidates),
            "given": self.given.to_dict(),
            "winner": self.winner and self.winner.to_dict(),
            "closest": None if self.winner else self.closest.to_dict(),
            "confirmed": self.confirmed,
            "schedule": self.schedule and self.schedule.to_dict(),
            "trade_off": [candidate.to_dict() for candidate in self.trade_off],
            "notes": self.notes,
        }


def optimize(
    case: str | os.PathLike[str] | Beam,
    *,
    least: str | None = None,
    deflection: str | None = None,
    spacings: Sequence[str] = (),
    sizes: Sequence[str] = (),
    heights: Sequence[str] = (),
    lengths: Sequence[str] = (),
    reference: str = "fe1d",
    set: Mapping[str, object] | None = None,
    progress: Callable[[int, int], None] = lambda done, layouts: None,
) -> Optimum:
    """The cheapest layout that passes every design check, or else a `deflection` such as "L/400".

    The arguments are those of `tccfem optimize`. Layouts are judged in order of cost, so none
    that is cheaper than the winner can pass. Of equal costs the stiffest wins.
    """
    document = read_document(case if isinstance(case, Beam) else Path(case), set or {})
    case = path_of(case)
    beam = build_beam(document, case)
    refuse_floor(beam, "optimize")
    require_choice(reference, REFERENCES, "reference")
    of_strips = bool(sizes or heights or lengths)
    if least is None:
        # A slab's own steel is there for its cracks, and is no reinforcement to save on.
        bonded = not all(is_cast_in(beam, placed) for placed in beam.placements)
        bare = not (bonded or of_strips) and any(beam.connectors)
        least = SUBJECTS[0 if spacings else 2 if beam.damage else 0 if bare else 1]
    require_choice(least, SUBJECTS, "least")
    limit = None if deflection is None else _limit(deflection, beam)
    if least == "connectors":
        require(not of_strips, "sizes, heights and lengths are for --least reinforcement")
        layouts = list(candidates.connector_layouts(document, beam, spacings))
    else:
        require(not spacings, "is for --least connectors", "spacings")
        stripped = candidates.with_strip(document, beam)
        template = build_beam(stripped, case)
        layouts = list(
            candidates.reinforcement_layouts(stripped, template, sizes, heights, lengths)
        )
    with blaming(case, document):
        loaded = any(patch.force for patch in beam.patches)
        require(loaded, "has no force: a uniform or point load is wanted", "load")
        given = _solved("as given", document, beam, least)
        mended = _IN_A_CUT if least == "connectors" else ()
        given = _judged(given, beam, limit, "fe1d", thorough=True, mended=mended)

    built, refusals = [], []
    for done, (layout, changed) in enumerate(layouts):
        progress(done, 2 * len(layouts))
        try:
            built.append(_solved(layout, changed, build_beam(changed, case), least))
        except InputError as error:
            refusals.append(f"{layout}: {error.key}: {error.problem}")
    if not any(candidate.cost for candidate in built):
        raise InputError(f"no layout fits this beam; for one, {refusals[-1]}", file=str(case))
    built.sort(key=lambda candidate: (candidate.cost, *_ties(candidate, case, least)))
    notes = [f"{len(refusals):,} layouts do not fit this beam, and were left out."] * bool(refusals)
    notes = [*doubts(beam), *notes, *_datum_notes(beam)]
    if least == "connectors" and not (spacings or candidates.only_notches(beam)):
        notes.append(
            f"No spacing over {candidates.widest_smeared(beam):.4g} mm, 5% of the span, was tried: "
            "the gamma method may not smear it. To try wider ones, list them with --spacings."
        )

    for number, candidate in enumerate(built):
        progress(len(layouts) + number, 2 * len(layouts))
        with blaming(case, candidate._document):
            own = build_beam(candidate._document, case)
            built[number] = judged = _judged(candidate, own, limit, reference)
        if judged.passes:
            if beam.damage and judged.cost and least != "connectors" and not lengths:
                built[number] = judged = _trimmed(judged, case, least, limit, reference)
                built.sort(key=lambda candidate: candidate.cost)
                notes.append(_ABOUT_DAMAGE)
            written = build_beam(parse(case_text(judged._document, case, case.parent)), case)
            confirmed = {"fe1d": _deflection(written, "fe1d", refine=2)}
            if METHODS[reference].solid:
                confirmed[reference] = _deflection(written, reference)
            if written.reinforcement and not beam.reinforcement:
                notes.append(_ADDED)
            notes = gathered(notes, _cautions(written, limit))
            return Optimum(least, limit, given, judged, written, built, confirmed, notes, case)
    return Optimum(least, limit, given, None, None, built, {}, notes, case)


def _ties(candidate: Candidate, case: Path, least: str) -> tuple[float, ...]:
    """Of equal lengths the one with the least material wins, and otherwise the stiffest."""
    if least != "length":
        return (candidate.deflection,)
    return _volume(build_beam(candidate._document, case)), candidate.deflection


def _volume(beam: Beam) -> float:
    return sum(placed.shape.area * (placed.end - placed.start) for placed in beam.placements)


def _trimmed(
    winner: Candidate, case: Path, least: str, limit: float | None, reference: str
) -> Candidate:
    """Each end in turn, as near to the damage as passes."""
    for key in ("from", "to"):
        beam = build_beam(winner._document, case)
        for layout, changed in candidates.trimmed((winner.layout, winner._document), beam, key):
            own = build_beam(changed, case)
            if (
                judged := _judged(_solved(layout, changed, own, least), own, limit, reference)
            ).passes:
                winner = judged
                break
    return winner


def _limit(text: str, beam: Beam) -> float:
    try:
        limit = read_quantity(text, POSITION, span_of(beam))
    except InputError:
        raise InputError(
            'a length such as "15 mm" or "L/400" is wanted', "deflection", text
        ) from None
    require(limit > 0, "must be greater than zero", "deflection", text)
    return limit


def _deflection(beam: Beam, model: str, refine: int = 1) -> float:
    result = solve(as_deflection_counts(beam), model, refine=refine)
    if not (supports := layout_of(beam).supports).move:
        return abs(result.deflection.peak().value)
    x, sunk = result.deflection.grid.x, supports.sunk(result.reactions)
    chord = result.deflection.grid.linear(supports.chord(sunk, x))
    return abs((result.deflection - chord).peak().value)


def _solved(layout: str, document: Document, beam: Beam, least: str) -> Candidate:
    if least == "connectors":
        pairs = zip(beam.connectors, beam.connections, strict=True)
        cost: float = sum(
            len(laid.x) * int(joint.kind.per_position) for laid, joint in pairs if laid
        )
    elif least == "length":
        cost = max((placed.end - placed.start for placed in beam.placements), default=0.0)
    else:
        cost = _volume(beam)
    counted = replace(as_deflection_counts(beam), sag=0.0, supports=unsettled(beam))
    if prestressed(beam):  # a camber is no stiffness
        counted = forces_alone(
            filled(replace(beam, loads=[x for x in beam.loads if not x.temporary]))
        )
    bent = deflection = _deflection(counted, "fe1d")
    if beam.sag or beam.settlements or prestressed(beam):
        deflection = _deflection(beam, "fe1d")
    require(bent > 0, "does not bend the finished beam: it has no force on a span", "load")
    load = sum(abs(patch.force) for patch in counted.patches)
    return Candidate(layout, round(cost, 3), deflection, load / bent, document)


def _judged(
    candidate: Candidate,
    beam: Beam,
    limit: float | None,
    reference: str,
    thorough: bool = False,
    mended: Sequence[str] = (),
) -> Candidate:
    """Unless `thorough`, a layout that fails by the quicker model is not tried by the other.

    A kind of check that is not made, and that other layouts have `mended`, leaves it no ratio.
    """
    if limit is not None:
        deflection = candidate.deflection
        if METHODS[reference].solid and deflection <= limit:
            deflection = max(deflection, _deflection(beam, reference))
        return replace(candidate, ratio=deflection / limit, governing="deflection")
    by_hand = not (thorough or METHODS["gamma"].refusal(beam))
    assessment = check(beam, "gamma") if by_hand else None
    if assessment is None or assessment.status != "fails":
        assessment = check(beam)
    advice = "Complete the case, or optimise for a limit such as --deflection L/400"
    unmade = [line for line in assessment.checks if line.ratio is None]
    if unmade and all(line.name.kind in mended for line in unmade):
        return replace(candidate, governing=unmade[0].name)
    if lacks := gathered(f"{line.name}: {line.lacks}" for line in unmade):
        raise InputError(
            f"no layout can pass while a check is not made ({'; '.join(lacks)}). {advice}"
        )
    if assessment.status == "incomplete":
        raise InputError(f"a paper's rules never pass. {advice}", "design.rules")
    governing = assessment.governing
    assert governing is not None
    return replace(candidate, ratio=governing.ratio, governing=governing.name)


def _datum_notes(beam: Beam) -> Iterator[str]:
    if beam.staged and beam.design.deflection_from == "composite":
        yield "Deflections count from the finished beam, as design.deflection_from says."
    elif beam.staged:
        yield (
            "Deflections include any sag and earlier stages. To count from the finished beam, set "
            'design.deflection_from = "composite".'
        )


def _cautions(beam: Beam, limit: float | None) -> Iterator[str]:
    widest = max((np.max(own.spacing_max) for own in beam.connectors if own), default=0.0)
    if widest > candidates.widest_smeared(beam):
        yield (
            f"Connectors stand up to {widest:.4g} mm apart, over 5% of the span: too far for the "
            "gamma method. No check bounds the spacing or sees uplift."
        )
    if limit is None:
        yield from filter(is_warning, check(beam).notes)
        yield "Run tccfem check on the winner for its notes, and for what is not checked."
    else:
        yield (
            "Only the short-term deflection under the loads as listed was limited. Strength, creep "
            "and the least distances were not checked: run tccfem check on the winner."
        )
