"""What follows every edit: the drawings, the verdict and the curves. And a check's working."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from tccfem.app.catalogue import shipped
from tccfem.app.order import Part
from tccfem.app.work.opened import Opened, problem_of
from tccfem.app.work.rendering import part
from tccfem.beam import Beam
from tccfem.beam.fire import FIRE
from tccfem.beam.values import require
from tccfem.design.checks import Check
from tccfem.errors import InputError, NotApplicableError, SolveError
from tccfem.io.case.case import blaming, load_case
from tccfem.io.case.document import parse
from tccfem.io.case.examples import FOLDER, PUBLISHED, example
from tccfem.layout.floor import bare_beam
from tccfem.methods import METHODS
from tccfem.studies.assess.check import Assessment, check
from tccfem.studies.assess.decision import decided, has_actions
from tccfem.studies.assess.verdicts import verdict_of
from tccfem.studies.compare.compare import compare
from tccfem.views.blocks import Bullets, Picture, Text, warnings
from tccfem.views.plots.curves import draw_overview
from tccfem.views.plots.dimensions import draw_dimensioned_section
from tccfem.views.plots.drawings import draw_elevation, draw_section, draw_structure
from tccfem.views.plots.figures import Figure
from tccfem.views.plots.plan import draw_plan
from tccfem.views.report.document import Drawing
from tccfem.views.report.sheets import LEGEND, Sheets
from tccfem.views.studies import assessment as checked
from tccfem.views.studies import comparison, decision
from tccfem.views.studies.fire import fire_picture
from tccfem.views.studies.ratios import ratio_cell, severity
from tccfem.views.text.words import capitalised

Options = dict[str, str]


def drawings(case: Opened, _: Options) -> Iterator[Part]:
    beam = case.beam
    section = Picture(lambda figure: draw_dimensioned_section(figure, beam), (3, 2))
    yield part("section", [Drawing(section, "The section, to scale, in mm")])
    draw, what = (
        (draw_plan, "plan") if beam.floor else (partial(draw_elevation, lines=28), "elevation")
    )
    along = Picture(
        lambda figure: draw(figure.add_subplot(), beam), (4, 2.4) if beam.floor else (3.1, 2.4)
    )
    yield part("elevation", [Drawing(along, f"The {what}, to scale")])
    compared = compare(beam)
    curves = Picture(lambda figure: draw_overview(figure, compared, title=False))
    yield part("curves", [curves], "Each model under the loads as given, without partial factors")


def verdict(case: Opened, _: Options) -> Iterator[Part]:
    beam = case.beam
    try:
        with blaming(case.path, parse(case.draft.text)):
            assessment = check(beam) if has_actions(beam) else None
    except (InputError, NotApplicableError, SolveError) as error:
        yield from _without_checks(beam, problem_of(error, [case]))
        return
    if assessment is None:
        yield from _without_checks(beam, {"text": decided(beam, None).lacks[0]})
        return
    decision_made = decided(beam, verdict_of(assessment))
    headline, *outcome = checked.outcome_blocks(assessment, missed=False)
    by_hand = decision.decision_blocks(decision_made, tolerance=0.05, beam=beam)
    unchecked = Bullets(["; ".join(assessment.not_checked) + "."], "Not checked")
    cautions = sum(isinstance(own, Text) and "yellow" in own.style for own in outcome)
    yield part("headline", [headline]) | {"status": assessment.status, "cautions": cautions}
    yield part("decision", [*by_hand, *outcome])
    yield {"place": "checks", "checks": _utilisation(assessment)}
    yield part(
        "scope", [checked.not_made(assessment), checked.cracks_and_steel(assessment), unchecked]
    )
    burnt = [Drawing(fire_picture(beam), "The residual section")] if beam.fire else []
    yield part("details", [*checked.assessment_blocks(assessment), *burnt])


def _without_checks(beam: Beam, problem: dict[str, Any]) -> Iterator[Part]:
    """The hand method is still judged, by its results."""
    headline = Text(f"NOT CHECKED: {problem['text']}.", "bold yellow")
    yield part("headline", [headline]) | {"status": "not checked", "lacks": problem}
    yield {"place": "checks", "checks": None}
    yield part("scope", [])
    compared = compare(beam)
    yield part("decision", [*warnings(compared.notes), *comparison.error_blocks(compared)])
    yield part("details", comparison.peaks_blocks(compared))


def _utilisation(assessment: Assessment) -> dict[str, Any]:
    """A row for each check and for each in fire, the worst first. Each model is at its worst time."""
    rows: dict[tuple[str, bool], list[Check]] = {}
    for own in assessment.checks:
        rows.setdefault((own.name, own.time == FIRE), []).append(own)

    def worst(lines: list[Check]) -> Check:
        return max(lines, key=severity)

    def rank(lines: list[Check]) -> tuple[object, ...]:
        status, ratio = severity(worst(lines))
        return status, not worst(lines).detailing, ratio

    def cell(lines: list[Check]) -> dict[str, Any] | None:
        if not lines:
            return None
        own = worst(lines)
        which = {"name": str(own.name), "model": own.model, "time": own.time}
        text = "not made" if own.ratio is None else ratio_cell(own)
        return {"which": which, "ratio": own.ratio, "text": text, "status": own.status}

    return {
        "models": [
            f"By {'elements' if METHODS[name].by_elements else 'hand'} ({name})"
            for name in assessment.models
        ],
        "rows": [
            {
                "label": capitalised(lines[0].name.label(", "))
                + ", in fire" * (lines[0].time == FIRE),
                "status": worst(lines).status,
                "unconfirmed": bool(assessment.unconfirmed(worst(lines))),
                "detailing": worst(lines).detailing,
                "cells": [cell([c for c in lines if c.model == m]) for m in assessment.models],
            }
            for lines in sorted(rows.values(), key=rank, reverse=True)
        ],
    }


def working(case: Opened, options: Options) -> Iterator[Part]:
    assessment = check(case.beam)
    wanted = tuple(options.get(key) for key in ("name", "model", "time"))
    lines = [own for own in assessment.checks if (own.name, own.model, own.time) == wanted]
    require(bool(lines), "the case no longer has this check")
    sheets = list(Sheets().of_checks(assessment, [max(lines, key=severity)]))
    yield part("working", [sheets[-1].outcome, *sheets, Text(LEGEND)])


def gallery() -> Iterator[Part]:
    for name in (own["name"] for own in (*shipped(FOLDER), *shipped(PUBLISHED))):
        picture = Picture(partial(_draw_example, beam=load_case(example(name))), (3.6, 1))
        yield {"place": name, "svg": picture.svg().decode()}


def _draw_example(figure: Figure, beam: Beam) -> None:
    figure.set_layout_engine("none")
    across, along = figure.add_axes((0, 0, 0.3, 1)), figure.add_axes((0.34, 0, 0.66, 1))
    draw_section(across, bare_beam(beam) if beam.floor else beam, names=False)
    if beam.floor:
        draw_section(along, beam, names=False)
    else:
        draw_structure(along, beam)
    for text in list(along.texts):
        text.remove()
    for ax in (across, along):
        ax.set_aspect("equal", adjustable="datalim")
        ax.set_axis_off()
