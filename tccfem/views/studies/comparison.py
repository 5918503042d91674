"""`compare` as blocks: the answer, the models side by side, the causes, the limits."""

from collections.abc import Iterable, Mapping, Sequence

from tccfem.beam import Beam
from tccfem.methods import METHODS
from tccfem.note import gathered
from tccfem.studies.compare.compare import Comparison
from tccfem.views.blocks import Blocks, Bullets, Picture, Table, Text, remarks, warnings
from tccfem.views.plots.curves import draw_overview
from tccfem.views.studies.decision import decision_blocks, effects_table
from tccfem.views.studies.findings import (
    CAUSES,
    error_findings,
    errors_headline,
    mesh_findings,
    width_findings,
)
from tccfem.views.studies.floor_comparison import sharing_blocks
from tccfem.views.studies.glue import glue_blocks
from tccfem.views.text.words import amount, label, percent, titled, unit

_STATUS = {"unsafe": "low", "conservative": "high", "reliable": "close"}
_HEADINGS = {
    "load_shape": "load\nshape",
    "discrete_connectors": "discrete\nconn.",
    "cross_layers": "cross\nlayers",
    "bond": "glue\nline",
    "load_sharing": "load\nsharing",
}


def comparison_blocks(comparison: Comparison) -> Blocks:
    yield from verdict_blocks(comparison)
    yield from peaks_blocks(comparison)
    yield from causes_blocks(comparison)
    solids = (*width_findings(comparison), *mesh_findings(comparison))
    yield from sharing_blocks(comparison.floor) if comparison.floor else ()
    yield Bullets(solids, f"From {'the solids' if comparison.mesh_errors else 'the elements'}")
    yield Bullets(limits(comparison), "Notes")
    yield Picture(lambda figure: draw_overview(figure, comparison))


def verdict_blocks(comparison: Comparison) -> Blocks:
    yield from warnings(gathered(comparison.notes, comparison.decision.warnings))
    yield from decision_blocks(comparison.decision, comparison.tolerance, comparison.beam)
    if METHODS[comparison.reference].solid and comparison.decision.checks:
        yield Bullets(["The checks are by fe1d. What the solids add is not in them: see below."])
    yield Text()
    yield from error_blocks(comparison)
    yield effects_table(comparison.decision)


def error_blocks(comparison: Comparison) -> Blocks:
    for method in comparison.status:
        yield Text(errors_headline(comparison, method))
        yield Bullets(error_findings(comparison, method))


def peaks_blocks(comparison: Comparison) -> Blocks:
    peaks = comparison.peaks
    rows = {q: [own.get(q) for own in peaks.values()] for q in peaks[comparison.reference]}
    yield peaks_table("Peak values", comparison.beam, peaks, rows)
    yield from glue_blocks(comparison)


def peaks_table(
    title: str, beam: Beam, header: Iterable[str], rows: Mapping[str, Sequence[float | None]]
) -> Table:
    lines = (
        [label(q), unit(q), *("-" if value is None else amount(q, value) for value in own)]
        for q, own in rows.items()
    )
    return Table(titled(title, beam), ["", "", *header], lines, 2)


def causes_blocks(comparison: Comparison) -> Blocks:
    used: dict[str, None] = {}
    for method in comparison.status:
        verdicts = [v for v in comparison.verdicts if v.model == method and not v.negligible]
        causes = list(verdicts[0].causes) if verdicts else []
        used |= dict.fromkeys(causes)
        yield Table(
            f"Where the error of {method} comes from (negative is too low)",
            ["", "", "error", *(_HEADINGS.get(cause, cause) for cause in causes)],
            (
                [label(v.quantity), _STATUS[v.status], *map(percent, (v.error, *v.causes.values()))]
                for v in verdicts
            ),
            text_columns=2,
        )
    yield Text()
    yield Bullets(f"{CAUSES[cause][0].capitalize()}: {CAUSES[cause][1]}." for cause in used)


def mesh_errors_blocks(comparison: Comparison) -> Blocks:
    errors = comparison.mesh_errors
    judged = {v.quantity for v in comparison.verdicts if not v.negligible}
    yield Table(
        "Estimated error of each peak",
        ["", "", *errors],
        (
            [label(q), unit(q), *(f"± {amount(q, own[q], 2)}" for own in errors.values())]
            for q in comparison.results[comparison.reference].peaks
            if errors and q in judged
        ),
        text_columns=2,
    )
    yield Bullets(mesh_findings(comparison))


def limits(comparison: Comparison) -> list[str]:
    notes = remarks(comparison.notes)
    if tiny := dict.fromkeys(label(v.quantity) for v in comparison.verdicts if v.negligible):
        notes.append(f"Too small to judge: {', '.join(tiny)}.")
    return notes + [f"{reason}." for reason in comparison.not_applicable.values()]
