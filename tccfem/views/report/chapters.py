"""The report from its first page to its appendices, as one list of blocks."""

from collections.abc import Iterator
from importlib.metadata import version

import tccfem
from tccfem.beam import Beam
from tccfem.beam.fire import FIRE
from tccfem.design.checks import Check
from tccfem.layout.floor import floor_width, one_beam
from tccfem.methods import METHODS
from tccfem.note import gathered
from tccfem.result.floor import FloorResult
from tccfem.studies.assess.check import Assessment
from tccfem.studies.assess.report import Dossier
from tccfem.studies.compare.compare import Comparison
from tccfem.studies.schedule import schedule
from tccfem.views.blocks import Bullets, Picture, Table, Text, remarks
from tccfem.views.plots.curves import draw_overview
from tccfem.views.plots.design import draw_envelopes
from tccfem.views.plots.drawings import draw_elevation
from tccfem.views.plots.plan import draw_plan
from tccfem.views.report.calculation import calculation
from tccfem.views.report.description import description_blocks
from tccfem.views.report.document import WIDTH, Chapter, Contents, Drawing, Items, Listing, Turning
from tccfem.views.report.front import first_page
from tccfem.views.report.inputs import inputs_blocks
from tccfem.views.report.sheets import LEGEND, Sheets
from tccfem.views.studies import assessment as checked
from tccfem.views.studies import comparison
from tccfem.views.studies.annex import annex_blocks
from tccfem.views.studies.findings import width_findings
from tccfem.views.studies.fire import fire_picture
from tccfem.views.studies.floor_assessment import floor_blocks
from tccfem.views.studies.floor_comparison import sharing_blocks
from tccfem.views.studies.ratios import (
    MARKS,
    demand_and_resistance,
    ratio_cell,
    severity,
    worst_by_name,
    worst_of,
)
from tccfem.views.studies.schedule import schedule_blocks, schedule_picture
from tccfem.views.text.words import capitalised, shown

WORKED_FROM = 0.5  # a check with a lower ratio is worked in the appendix
FEWEST_WORKED = 6
_OF_A_BEAM = (
    "No model sees the parts lift apart. Supports hold the whole section, and loads act over its "
    "whole width."
)
_OF_A_FLOOR = (
    "No model sees the parts lift apart, or the floor lift off a support or an edge. A rigid "
    "support holds the slab as well as the beams."
)
_OF_THE_RULES = (
    "Rules from standards rest partly on second-hand sources and on memory. Check them against "
    "your edition and national annex."
)


def chapters(found: Dossier, command: str) -> Items:
    beam, sheets = found.by_beams.beam, Sheets()
    checks = None if isinstance(found.checks, str) else found.checks
    yield from first_page(found)
    yield Contents()
    yield Chapter(f"The {'floor' if beam.floor else 'beam'} and its loads")
    yield from _plan(beam, checks) if beam.floor else ()
    elevation = Picture(lambda figure: draw_elevation(figure.add_subplot(), beam), (WIDTH, 3))
    yield Drawing(elevation, "The elevation, to scale. The table of loads is the whole list.")
    yield from description_blocks(beam, checks.loads if checks else [])
    if checks:
        working = list(sheets.of_checks(checks, _worked_first(checks)))
        further = list(sheets.of_checks(checks, _worked_later(checks, sheets)))
        yield from _design(found, checks, sheets)
        yield Chapter("Working")
        yield Text(
            f"The checks with the highest ratios, each at its worst time. "
            f"{'Appendix B has the others. ' * bool(further)}{LEGEND}"
        )
        yield from working
    else:
        yield Chapter("Results under the loads as given")
        yield from _side_by_side(found.by_beams)
        yield from _by_hand(found.by_beams, sheets, appendix=False)
    yield from _schedule(beam)
    yield Chapter("What was not checked")
    if checks:
        yield checked.not_made(checks)
        yield Bullets((f"{capitalised(own)}." for own in checks.not_checked), "Outside the checks")
    else:
        yield Text(f"Nothing was checked against a standard: {found.checks}", "bold yellow")
    yield Bullets([_OF_A_FLOOR if beam.floor else _OF_A_BEAM, _OF_THE_RULES], "Limits")
    yield from _solids(found)
    if checks:
        if further:
            yield Chapter("Further working", appendix=True)
        yield from further
        yield from _by_hand(found.by_beams, sheets, appendix=True)
    yield Chapter("To reproduce this report", appendix=True)
    yield from inputs_blocks(beam, design=checks is not None)
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "gmsh"))
    yield Text(
        f"tccfem {tccfem.__version__}, {libraries}. Save the text below as {found.path.name}, "
        "beside any file that it names, and run:"
    )
    yield from (Listing(command), Listing(found.text))


def _plan(floor: Beam, checks: Assessment | None) -> Items:
    number = _governing_beam(checks)
    height = min(0.6 + 0.6 * WIDTH * floor_width(floor) / floor.length, 6)
    marked = number - 1 if number else None
    plan = Picture(lambda figure: draw_plan(figure.add_subplot(), floor, marked), (WIDTH, height))
    yield Drawing(plan, "The plan, to scale and in mm. y is 0 on its centre line.")


def _governing_beam(checks: Assessment | None) -> int:
    """Its number, if these are a floor's checks."""
    return getattr(checks, "governing_beam", 0)


def _design(found: Dossier, checks: Assessment, sheets: Sheets) -> Items:
    design = checks.beam.design
    yield Chapter("Assumptions")
    values = "The EN's recommended values" if design.annex == "EN" else design.national.title
    models = " and ".join(
        f"{METHODS[name].label.replace('The ', 'the ')} ({name})" for name in checks.models
    )
    yield Text(f"Rules: {design.rules}. National choices: {values}. Checked by {models}.")
    yield from annex_blocks(design)
    yield Bullets(remarks(checks.notes))
    if found.envelopes:
        yield Chapter("Envelopes")
        yield Drawing(
            Picture(lambda figure: draw_envelopes(figure, found.envelopes), (WIDTH, 3)),
            f"Of beam {_governing_beam(checks)}, which governs. "
            * bool(checks.beam.floor)
            + "The least and the largest value of the whole section, over all combinations, patterns "
            "and times but the fire. The concrete is uncracked, and a sag or camber is left out: the "
            "checks add both, so theirs can be larger. Sagging and downward are positive.",
        )
    yield Chapter("Results")
    yield _results_table(checks, sheets)
    yield from floor_blocks(checks) if checks.beam.floor else ()
    yield checked.unconfirmed_rules(checks)
    yield checked.props_table(checks)
    yield checked.cracks_and_steel(checks)
    yield from checked.remedies_blocks(checks)
    if checks.fire:
        burnt = fire_picture(checks.beam)._replace(size=(5.5, 1.9))
        yield Drawing(burnt, "The residual section, inside the unburnt one.")


def _worked_first(checks: Assessment) -> list[Check]:
    """By the hand method, which a reader can follow. By elements too, where they decide."""
    by_hand = {
        c.name: c for c in worst_by_name([c for c in checks.checks if c.model == checks.models[0]])
    }
    found = []
    every = worst_by_name(checks.checks)
    most = sorted((c for c in every if c.ratio and not c.detailing), key=severity, reverse=True)[
        :FEWEST_WORKED
    ]
    for worst in (c for c in every if c in most or (c.ratio or 0) >= WORKED_FROM):
        own = by_hand.get(worst.name, worst)
        decides = worst.status != own.status or worst == checks.governing
        found += [own, worst] if decides and severity(worst) > severity(own) else [own]
    return found


def _worked_later(checks: Assessment, sheets: Sheets) -> list[Check]:
    """So that each check is worked by hand and at its very worst, both in fire and out of it."""
    found: list[Check] = []
    for models in (checks.models[:1], checks.models):
        for hot in (False, True):
            some = [c for c in checks.checks if c.model in models and (c.time == FIRE) == hot]
            found += worst_by_name(some)
    distinct = {(c.name, c.time == FIRE, severity(c)): c for c in [*found[::-1], *sheets.of_check]}
    return [c for c in dict.fromkeys(found) if c in distinct.values() and c not in sheets.of_check]


def _results_table(checks: Assessment, sheets: Sheets) -> Table:
    def rows() -> Iterator[list[str]]:
        for name in dict.fromkeys(check.name for check in checks.checks):
            named = [check for check in checks.checks if check.name == name]
            for hot in (False, True):
                if lines := [check for check in named if (check.time == FIRE) == hot]:
                    yield _result_row(checks, lines, sheets, named=lines[0] is named[0])

    header = [
        "check",
        "time",
        "combination",
        "sheet",
        "demand",
        "resists",
        "",
        *checks.models,
        "",
        "",
    ]
    return Table(
        "Demand over resistance at the worst time, and in any fire († unconfirmed)"
        + ". The worst beam's number is in brackets" * bool(checks.beam.floor),
        header,
        rows(),
        4,
    )


def _result_row(
    checks: Assessment, lines: list[Check], sheets: Sheets, *, named: bool
) -> list[str]:
    worst = worst_of(lines)
    by_model = ([c for c in lines if c.model == m and c.ratio is not None] for m in checks.models)
    return [
        worst.name.label(", ") * named,
        worst.time * (not worst.timeless),
        worst.combination,
        ",\u00a0".join(number for c, number in sheets.of_check.items() if c in lines),
        *demand_and_resistance(worst),
        shown(worst.unit)[0],
        *(ratio_cell(worst_of(own) if own else None).replace(" ", "\u00a0") for own in by_model),
        "†" * bool(checks.unconfirmed(worst)),
        MARKS[worst.status],
    ]


def _by_hand(compared: Comparison, sheets: Sheets, *, appendix: bool) -> Items:
    for method in compared.status:
        yield Chapter(f"{METHODS[method].label}, under the loads as given", appendix)
        yield Text(f"Without partial factors; stages add up. {LEGEND * (not appendix)}".strip())
        beam = compared.beam
        if isinstance(floor := compared.results[method], FloorResult):
            beam = one_beam(beam, floor.taken)
            yield Text(
                f"This is beam {floor.taken + 1}, which deflects most by hand. "
                "It stands alone, with its loads by the lever rule."
            )
        for title, own in calculation(beam, method):
            yield sheets.of_steps(title, own)


def _schedule(beam: Beam) -> Items:
    if any(beam.connectors):
        yield Chapter("Schedule of connectors")
        picture = schedule_picture(laid := schedule(beam), WIDTH)
        yield Drawing(picture, "")
        yield from schedule_blocks(laid)


def _side_by_side(compared: Comparison) -> Items:
    yield from comparison.peaks_blocks(compared)
    yield from sharing_blocks(compared.floor) if compared.floor else ()
    curves = Picture(lambda figure: draw_overview(figure, compared, title=False))
    yield Drawing(curves, "Each model under the loads as given, without partial factors.")


def _solids(found: Dossier) -> Items:
    beams, solids = found.by_beams, found.by_solids
    fullest = beams if isinstance(solids, str) else solids
    yield Chapter("Comparison with the finite elements and the solids", appendix=True)
    yield from comparison.verdict_blocks(beams)
    if isinstance(solids, str):
        yield Text(f"The solids were not solved: {solids}", "bold yellow")
    else:
        solid, line = (
            {(v.model, v.quantity): v.status for v in c.verdicts} for c in (solids, beams)
        )
        if solid == line:
            yield Text("The 3D solids (fe3d) give every result the same status.")
        else:
            yield Text("The 3D solids see more, and do not give every result the same status:")
            yield from comparison.error_blocks(solids)
    yield from _side_by_side(fullest)
    yield Text(f"The errors below are against {fullest.reference}.")
    yield from comparison.causes_blocks(fullest)
    yield Turning()
    meshes = " Each solid was solved again on a mesh twice as coarse, and the change is its error."
    converged = "The beam elements (fe1d) are converged to about 0.01%." * (not beams.floor)
    yield Text((converged + meshes * (fullest is solids)).strip())
    yield from comparison.mesh_errors_blocks(fullest)
    linear = (
        "The comparison is linear elastic: concrete stays uncracked, and connectors do not yield."
    )
    limits = map(comparison.limits, (beams, fullest))
    yield Bullets(gathered([linear], width_findings(fullest), *limits), "Limits of the comparison")
