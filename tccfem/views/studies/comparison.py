"""`compare` as text: the answer, the models side by side, the causes, the limits."""

from tccfem.studies.compare.compare import Comparison
from tccfem.views.text import terminal, words
from tccfem.views.text.words import CAUSES, amount, label, percent, unit

_HEADINGS = {
    "load_shape": "load\nshape",
    "discrete_connectors": "discrete\nconn.",
    "bond": "glue\nline",
}


def show_comparison(comparison: Comparison) -> None:
    show_verdict(comparison)
    show_peaks(comparison)
    show_causes(comparison)
    terminal.notes(
        words.width_findings(comparison) + words.mesh_findings(comparison), "From the solids"
    )
    terminal.notes(limits(comparison))


def show_verdict(comparison: Comparison) -> None:
    terminal.warnings(comparison.notes)
    for method, status in comparison.status.items():
        terminal.say(words.headline(comparison, method), terminal.STYLES[status])
        terminal.bullets(words.findings(comparison, method))


def show_peaks(comparison: Comparison) -> None:
    results = comparison.results
    terminal.table(
        ": ".join(filter(None, ["Peak values", comparison.beam.title])),
        ["", "", *results],
        (
            [label(q), unit(q), *(amount(q, result.peaks[q].value) for result in results.values())]
            for q in results[comparison.reference].peaks
        ),
        text_columns=2,
    )


def show_causes(comparison: Comparison) -> None:
    used: dict[str, None] = {}
    for method in comparison.status:
        verdicts = [v for v in comparison.verdicts if v.model == method and not v.negligible]
        causes = list(verdicts[0].causes) if verdicts else []
        used |= dict.fromkeys(causes)
        terminal.table(
            f"Where the error of {method} comes from (negative is unsafe)",
            ["", "", "error", *(_HEADINGS.get(cause, cause) for cause in causes)],
            (
                [label(v.quantity), v.status, *map(percent, (v.error, *v.causes.values()))]
                for v in verdicts
            ),
            text_columns=2,
        )
    terminal.say()
    terminal.bullets(f"{CAUSES[cause][0].capitalize()}: {CAUSES[cause][1]}." for cause in used)


def show_mesh_errors(comparison: Comparison) -> None:
    errors, judged = (
        comparison.mesh_errors,
        {v.quantity for v in comparison.verdicts if not v.negligible},
    )
    terminal.table(
        "Estimated error of each peak",
        ["", "", *errors],
        (
            [label(q), unit(q), *(f"± {amount(q, own[q], 2)}" for own in errors.values())]
            for q in comparison.results[comparison.reference].peaks
            if errors and q in judged
        ),
        text_columns=2,
    )
    terminal.bullets(words.mesh_findings(comparison))


def limits(comparison: Comparison) -> list[str]:
    notes = terminal.remarks(comparison.notes)
    if tiny := dict.fromkeys(label(v.quantity) for v in comparison.verdicts if v.negligible):
        notes.append(f"Too small to judge: {', '.join(tiny)}.")
    return notes + [f"{reason}." for reason in comparison.not_applicable.values()]
