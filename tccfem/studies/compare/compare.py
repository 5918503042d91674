"""Whether the hand methods can be trusted for one beam, and why."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import pairwise
from typing import Any

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import require
from tccfem.design.widths import has_flange, width_by_rule
from tccfem.errors import NotApplicableError, require_among
from tccfem.layout.layout import layout_of
from tccfem.layout.notes import sag_notes
from tccfem.methods import METHODS, REFERENCES, filled, mesh_errors_of, named, names, solve
from tccfem.note import gathered, plain_data
from tccfem.result import Peak, Result
from tccfem.result.floor import FloorResult
from tccfem.studies.assess.decision import Decision, decide
from tccfem.studies.compare.blind_spots import blind_spots
from tccfem.studies.compare.claims import OwnMethod, claimed, name_of
from tccfem.studies.compare.ladder import Ladder
from tccfem.studies.compare.verdicts import STATUSES, Verdict, judge, require_tolerance
from tccfem.studies.compare.whole_floor import FloorFindings, FloorLadder
from tccfem.studies.data import data_of
from tccfem.studies.floor.alone import lone_beams, side_by_side, with_fill
from tccfem.studies.one_beam import is_loaded, require_one_beam


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """`verdicts` come unsafe first. `results` has every model that applies, by name.

    `mesh_errors` has, for each solid model, each peak's estimated error in its own unit.
    `effective_widths` has each flange's `width`, `share` and `x`, from the 3D stresses, and for a
    slab the width by EN 1992-1-1 as `rule`.
    `claims` has the peaks of a method of your own, by its name. `floor` has how a floor's beams share.
    """

    beam: Beam
    reference: str
    tolerance: float
    verdicts: list[Verdict]
    results: dict[str, Result]
    not_applicable: dict[str, str]
    notes: list[str]
    mesh_errors: dict[str, dict[str, float]]
    effective_widths: dict[str, dict[str, float]]
    claims: dict[str, dict[str, float]]
    _designed: Beam  # with its loads as listed, if `beam` is at a limit state
    _refine: int
    floor: FloorFindings | None = None

    def __repr__(self) -> str:
        return f"Comparison({self.status}, reference={self.reference!r})"

    @property
    def status(self) -> dict[str, str]:
        """The worst status of each hand method that was judged."""
        worst: dict[str, str] = {}
        for verdict in self.verdicts:
            worst.setdefault(verdict.model, verdict.status)
        return worst

    @cached_property
    def decision(self) -> Decision:
        """Whether the design checks end the same by hand and by `fe1d`. They run on first use."""
        return decide(self._designed, self._refine, others=True)

    @property
    def peaks(self) -> dict[str, dict[str, float]]:
        """By model, with those of a method of your own first."""
        return self.claims | {
            name: {quantity: peak.value for quantity, peak in result.peaks.items()}
            for name, result in self.results.items()
        }

    @property
    def glue_lines(self) -> dict[str, dict[str, dict[str, float | None]]]:
        """For each strip that can peel: its peak stresses by the closed form and by the elements."""
        found = {}
        for name, end in self.results["fe1d"].strip_ends.items():
            peaks: dict[str, tuple[Peak, Peak | None]] = {
                "closed_form": (end.shear_peak, end.peel_peak)
            }
            for model in (model for model in self.results if METHODS[model].by_elements):
                own = self.results[model].reinforcement[name]
                peaks[model] = own.bond_stress.peak(), own.peel_peak
            found[name] = {
                source: {
                    "bond_stress": abs(shear.value),
                    "peel_stress": peel.value if peel else None,
                }
                for source, (shear, peel) in peaks.items()
            }
        return found

    @plain_data
    def to_dict(self) -> dict[str, Any]:
        """What `compare --json` prints."""
        return {
            "title": self.beam.title,
            **data_of(self, "reference", "tolerance", "status", "verdicts"),
            "decision": self.decision.to_dict(),
            "models": self.peaks,
            **data_of(
                self, "not_applicable", "mesh_errors", "effective_widths", "glue_lines", "notes"
            ),
            **(data_of(self, "floor") if self.floor else {}),
        }


def compare(
    beam: Beam,
    *,
    reference: str = "fe1d",
    tolerance: float = 0.05,
    refine: float = 1,
    models: Sequence[str] = (),
    method: OwnMethod | None = None,
) -> Comparison:
    """Judge the hand methods meant for this beam against finite elements.

    That is `gamma` where parts can slip, and otherwise `transformed` and `fossetti`.
    `models` names further hand methods to judge. `tolerance` is a fraction: 0.05 is 5%. `method` is
    a function of your own, from a beam to some of its peaks, such as {"deflection": 11.2}.
    On a floor, the hand methods take each beam alone, with its loads by the lever rule.
    """
    require_among(reference, REFERENCES, "is not a reference", "reference")
    for name in models:
        require(not named(name).by_elements, "is a reference, not a hand method", "model", name)
    require_tolerance(tolerance)
    require_one_beam(beam, floors=True)
    problem = "is missing or zero: there is nothing to compare without a load"
    require(is_loaded(beam), problem, "load")

    # A sag is the same in every model, and would only dilute the error of the deflection.
    given, fill = beam, with_fill if beam.floor else filled
    beam = replace(fill(beam), sag=0.0) if beam.sag else beam
    results, not_applicable = {}, {}
    by_hand = names(lambda m: not m.by_elements and (m.use != "named" or m.name in models))
    finest = solve(beam, reference, refine=refine)  # first, as it may be too large
    coarser = REFERENCES[: REFERENCES.index(reference)]
    for name in (*by_hand, *(own for own in coarser if METHODS[own].floor or not beam.floor)):
        try:
            results[name] = _solved(beam, name, refine)
        except NotApplicableError as error:
            if name in (*REFERENCES, *models):
                raise
            not_applicable[name] = str(error)
    results[reference] = finest
    methods = list(dict.fromkeys([*_meant_for(beam, results), *models]))

    solids = [name for name in results if METHODS[name].solid]
    mesh_errors = {name: mesh_errors_of(results[name], refine) for name in solids}
    doubts = mesh_errors.get(reference, {})
    ladder = FloorLadder(beam, results, refine) if beam.floor else Ladder(beam, results)
    verdicts = []
    for name in methods:
        steps = list(ladder.steps(METHODS[name]))
        verdicts += [
            judge(name, results[name].peaks[q].value, steps, q, tolerance, doubts.get(q, 0.0))
            for q in results[reference].peaks
        ]
    claims = {}
    if method is not None:
        name, steps = name_of(method), list(ladder.beside_the_references())
        claims[name] = claimed(method, beam, results[reference].peaks)
        verdicts += [
            judge(name, value, steps, q, tolerance, doubts.get(q, 0.0))
            for q, value in claims[name].items()
        ]
    verdicts.sort(key=lambda verdict: STATUSES.index(verdict.status))
    notes = gathered(
        *(_span_notes(results[name], results[reference], tolerance) for name in methods),
        sag_notes(given),
        blind_spots(results[reference]),
        *(results[name].notes for name in (*methods, reference)),
    )
    floor = FloorFindings.of(ladder, methods, refine) if isinstance(ladder, FloorLadder) else None
    return Comparison(
        beam=given,
        reference=reference,
        tolerance=tolerance,
        verdicts=verdicts,
        results=results,
        not_applicable=not_applicable,
        notes=notes,
        mesh_errors=mesh_errors,
        effective_widths=_effective_widths(beam, finest),
        claims=claims,
        floor=floor,
        _designed=given,
        _refine=math.ceil(refine),
    )


def _solved(beam: Beam, name: str, refine: float) -> Result:
    method = METHODS[name]
    by_it = partial(solve, model=name, refine=refine if method.solid else math.ceil(refine))
    if beam.floor and not method.by_elements:
        return side_by_side(beam, lone_beams(beam), by_it)
    return by_it(beam)


def _effective_widths(beam: Beam, result: Result) -> dict[str, dict[str, float]]:
    """Only solids have them. On a floor they are those of the beam that deflects most."""
    taken = result.beams[result.taken] if isinstance(result, FloorResult) else result
    widths = dict(getattr(result, "effective_widths", {}) or getattr(taken, "effective_widths", {}))
    if has_flange(beam) and (slab := beam.parts[0].name) in widths:
        widths[slab] = widths[slab] | {"rule": width_by_rule(beam)}
    return widths


def _meant_for(beam: Beam, results: dict[str, Result]) -> list[str]:
    """The hand methods to judge, finest first. Those without slip serve if no other applies."""
    judged = names(lambda m: m.use == "judged" and not m.by_elements and m.name in results)[::-1]
    with_slip = [name for name in judged if METHODS[name].slips and not beam.stays_plane]
    return with_slip or [name for name in judged if not METHODS[name].slips]


def _span_notes(hand: Result, reference: Result, tolerance: float) -> Iterator[str]:
    """The verdict is on the largest deflection, but each span has its own limit."""
    beam, (largest, at) = hand.beam, reference.peaks["deflection"]
    for left, right in pairwise(np.unique(layout_of(beam).supports.borders)):
        x = np.linspace(left, right, 201)
        value, own = (abs(result.deflection(x)).max() for result in (hand, reference))
        if not left <= at <= right and own > 0.05 * largest and value < (1 - tolerance) * own:
            yield (
                f"From x = {left:.0f} to {right:.0f} mm the deflection by {hand.model} is "
                f"{1 - value / own:.0%} too low: {value:.3g} against {own:.3g} mm."
            )
