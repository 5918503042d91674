"""The report's first page: whose it is, the decision, the ratios and the section."""

from tccfem.beam import Project
from tccfem.beam.fire import FIRE
from tccfem.note import gathered
from tccfem.studies.assess.check import Assessment
from tccfem.studies.assess.report import Dossier
from tccfem.studies.compare.compare import Comparison
from tccfem.views.blocks import Heading, Picture, Text, warnings
from tccfem.views.plots.design import draw_utilisation
from tccfem.views.plots.dimensions import draw_dimensioned_section
from tccfem.views.report.document import WIDTH, Drawing, Fields, Items
from tccfem.views.studies import comparison, decision
from tccfem.views.studies.assessment import outcome_blocks
from tccfem.views.studies.ratios import severity, worst_by_name

MOST_BARS = 36


def first_page(found: Dossier) -> Items:
    compared, checks = found.by_beams, found.checks
    beam, project = compared.beam, compared.beam.project or Project()
    boxes = {"Project": project.name, "Number": project.number, "Date": project.date}
    boxes |= {"Author": project.author, "Checker": project.checker, "Revision": project.revision}
    yield Fields({name: text or "" for name, text in boxes.items()})
    yield Heading("Decision")
    if isinstance(checks, str):
        yield Text(f"No design checks were made: {checks}", "bold yellow")
        yield from warnings(gathered(compared.notes, compared.decision.warnings))
        yield from _without_a_decision(compared)
    else:
        yield from outcome_blocks(checks)
        yield from warnings(n for n in compared.notes if n not in checks.notes)
        if compared.decision.status == "unknown":
            yield from _without_a_decision(compared)
        else:
            yield Text(decision.headline(compared.decision, compared.beam))
    if not isinstance(solids := found.by_solids, str):
        yield from warnings(n for n in solids.notes if n not in compared.notes)
    if not isinstance(checks, str):
        yield from _utilisation(checks)
    section = Picture(lambda figure: draw_dimensioned_section(figure, beam), (WIDTH, 2))
    spacing = f", at {beam.spacing:g} mm centres" if beam.spacing else ""
    caption = f"The section, in mm. The beam is {beam.length:g} mm long{spacing}."
    if beam.floor:
        caption = (
            f"One of {beam.floor.count} beams, in mm. They are {beam.length:g} mm long{spacing}."
        )
    yield Drawing(
        section, caption + " Connectors' places across it are schematic." * any(beam.connectors)
    )


def _without_a_decision(compared: Comparison) -> Items:
    """What a decision lacks, and how far off the hand method is all the same."""
    yield from decision.decision_blocks(compared.decision, compared.tolerance, compared.beam)
    yield from comparison.error_blocks(compared)


def _utilisation(assessment: Assessment) -> Items:
    worst = sorted(worst_by_name(assessment.checks), key=severity, reverse=True)
    yield Text("This holds only with the chapters on the assumptions and on what was not checked.")
    bars = {
        c.name.label(", ")
        + " (fire)" * (c.time == FIRE)
        + " †" * bool(assessment.unconfirmed(c)): c
        for c in worst[:MOST_BARS]
    }
    rows = len(bars) if len(bars) <= 8 else len(bars) / 2
    caption = "Utilisation: each check at its worst time, by the less favourable model."
    caption += " Each is that of its worst beam." * bool(assessment.beam.floor)
    caption += " A grey one governs only if it fails." * any(c.detailing for c in bars.values())
    caption += " † Rests on an unconfirmed rule." * any(name.endswith("†") for name in bars)
    caption += f" The {MOST_BARS} highest of {len(worst)}." * (len(worst) > MOST_BARS)
    yield Drawing(Picture(lambda f: draw_utilisation(f, bars), (WIDTH, 0.4 + 0.15 * rows)), caption)
