"""What follows every edit: the drawings, the verdict and the curves. And a check's working."""

from collections.abc import Iterator
from functools import partial

from tccfem.app.catalogue import shipped
from tccfem.app.order import Options, Part
from tccfem.app.work.opened import Opened, Problem, problem_of
from tccfem.app.work.rendering import part
from tccfem.app.work.utilisation import utilisation
from tccfem.beam import Beam, SelfWeight
from tccfem.beam.values import require
from tccfem.errors import InputError, NotApplicableError, SolveError
from tccfem.io.case.case import blaming, load_case
from tccfem.io.case.document import parse
from tccfem.io.case.examples import FOLDER, PUBLISHED, example
from tccfem.layout.floor import bare_beam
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
from tccfem.views.studies.ratios import severity

_LAST: dict[str, Assessment] = {}  # by the version of its case


def drawings(case: Opened, _: Options) -> Iterator[Part]:
    beam = case.beam
    section = Picture(lambda figure: draw_dimensioned_section(figure, beam), (3, 2))
    yield part("section", [Drawing(section, "The section, to scale, in mm")])
    draw, what = (
        (draw_plan, "plan") if beam.floor else (partial(draw_elevation, lines=28), "elevation")
    )
    along = Picture(
        lambda figure: draw(figure.add_subplot(), beam), (5, 3) if beam.floor else (3.1, 2.4)
    )
    yield part("elevation", [Drawing(along, f"The {what}, to scale")])


def curves(case: Opened, _: Options) -> Iterator[Part]:
    compared = compare(case.beam)
    picture = Picture(lambda figure: draw_overview(figure, compared, title=False))
    yield part("curves", [picture], "Each model under the loads as given, without partial factors")


def _checked(case: Opened) -> Assessment | Problem:
    """Or why there are no checks. The last is kept, for a click on one of its ratios."""
    beam, version = case.beam, case.draft.version
    if version not in _LAST:
        _LAST.clear()
        if not has_actions(beam):
            text = decided(beam, None).lacks[0]
            return {"text": text, "field": _lacking_action(beam), "short": text}
        try:
            with blaming(case.path, parse(case.draft.text)):
                _LAST[version] = check(beam)
        except (InputError, NotApplicableError, SolveError) as error:
            return problem_of(error, [case])
    return _LAST[version]


def _lacking_action(beam: Beam) -> str:
    lacking = (n for n, load in enumerate(beam.loads, 1) if not isinstance(load, SelfWeight))
    return next((f"load.{number}.action" for number in lacking), "load")


def verdict(case: Opened, _: Options) -> Iterator[Part]:
    """The quickest parts come first: how long a beam holds in a fire takes many checks."""
    if not isinstance(assessment := _checked(case), Assessment):
        yield from _without_checks(case.beam, assessment)
        return
    outcome = checked.outcome_blocks(assessment, missed=False)
    yield part("headline", [next(outcome)]) | {"status": assessment.status}
    yield {"place": "checks", "checks": utilisation(assessment)}
    rest = list(outcome)
    cautions = [own for own in rest if isinstance(own, Text) and "yellow" in own.style]
    made = decided(case.beam, verdict_of(assessment))
    by_hand = decision.decision_blocks(made, tolerance=0.05, beam=case.beam)
    yield part("decision", [*by_hand, *cautions]) | {"cautions": len(cautions)}
    unchecked = Bullets(["; ".join(assessment.not_checked) + "."], "Not checked")
    scope = [checked.not_made(assessment), checked.cracks_and_steel(assessment), unchecked]
    yield part("scope", [*(own for own in rest if own not in cautions), *scope])


def _without_checks(beam: Beam, problem: Problem) -> Iterator[Part]:
    """The hand method is still judged, by its results."""
    headline = Text(f"NOT CHECKED: {problem['text']}.", "bold yellow")
    yield part("headline", [headline]) | {"status": "not checked", "lacks": problem}
    yield {"place": "checks", "checks": None}
    yield part("scope", [])
    compared = compare(beam)
    cautions = list(warnings(compared.notes))
    blocks = [*cautions, *comparison.error_blocks(compared)]
    yield part("decision", blocks) | {"cautions": len(cautions)}


def remedies(case: Opened, _: Options) -> Iterator[Part]:
    if isinstance(assessment := _checked(case), Assessment) and assessment.remedies:
        yield part("remedies", checked.remedies_blocks(assessment))
    else:
        yield part("remedies", [Text("Optimise looks for what passes. Or try a size under Vary.")])


def details(case: Opened, _: Options) -> Iterator[Part]:
    beam = case.beam
    if isinstance(assessment := _checked(case), Assessment):
        burnt = [Drawing(fire_picture(beam), "The residual section")] if beam.fire else []
        yield part("details", [*checked.assessment_blocks(assessment), *burnt])
    else:
        yield part("details", comparison.peaks_blocks(compare(beam)))


def working(case: Opened, options: Options) -> Iterator[Part]:
    if not isinstance(assessment := _checked(case), Assessment):
        raise InputError(assessment["text"])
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
