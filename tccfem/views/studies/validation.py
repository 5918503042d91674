"""`validate` as blocks, and as the page of the manual."""

from collections.abc import Iterator
from typing import NamedTuple

from tccfem.studies.lab.validate import Validation
from tccfem.views.blocks import Blocks, Bullets, Heading, Table
from tccfem.views.studies.ribs import ribs_blocks, ribs_page
from tccfem.views.text.words import percent

HEADER = ("quantity", "unit", "status", "printed", "computed", "difference")
_SUBJECTS = {
    "Tajnik": (
        "Tajnik, Dobrila and Premrov: a T-beam of concrete, timber and a carbon strip",
        "The case is `tajnik`. Its sizes, k_mod, gamma_M and f_v,k are recovered from the results. "
        "The paper's moment is that at which the timber's edge reaches f_m,d; EN 1995-1-1's rule for "
        "tension plus bending gives less, and `tccfem capacity` shows both. The inequality in the "
        "paper's Eq. (19) is reversed.",
    ),
    "Karmazínová": (
        "Karmazínová: timber beams with a bonded CFRP lamella",
        "The cases are `karmazinova-220` to `karmazinova-120`, each with her readings. A row is named "
        "by the beam's depth, and ends in its share of the load at failure. In the 120 mm beam the "
        "lamella's readings are those at its glued face.",
    ),
    "Čizmar": (
        "Čizmar and Vrančić: a renovated floor to Eurocode 5",
        "The case is `cizmar`. Only the paper's final ultimate state has the 24 mm boards as a gap, "
        "and it takes the quasi-permanent load, unfactored. The paper also takes the mean density as "
        "the characteristic one, k_mod = 0.9 for a domestic load, and the compressive strength for "
        "the slab's tension. `cizmar-checked` is the same floor without those: by gamma its dowels fail.",
    ),
    "Jończyk": (
        "Jończyk: Fossetti's method against solid elements",
        "The cases are `bars`, `flat-strip` and `upright-strips`. The paper "
        "reports a large difference for the flat strip. With a rigid bond there is none.",
    ),
}
_INTRODUCTION = """\
# Validation

`tccfem validate` computes the legible results of four papers with the ordinary code, from case
files that `tccfem new` writes out, and ends with measured stiffnesses of CLT flanges on ribs.
This page is its output: `tccfem validate --out docs/validation.md`.

A row's tolerance is half of the last printed digit, plus the share that the paper's own earlier
rounding carries into it. `--json` gives each one. The difference is computed over printed, less one.

| Status | Meaning |
|---|---|
| agrees | Within the tolerance |
| misprint | Outside it, for the reason given. The computed value matches a separate calculation |
| measured | A test result, shown beside the theory |
| recovered | An input that the paper does not print was found from this figure, so it proves nothing |
| assumed | The geometry is assumed, and the figure is not the paper's |
| differs | Unexplained. The exit status is then 1 |
"""


class _Paper(NamedTuple):
    title: str
    about: str
    rows: list[list[str]]
    reasons: list[str]


def summary(validation: Validation) -> str:
    counts = ", ".join(f"{count} {status}" for status, count in validation.counts.items())
    verdict = "No row is unexplained." if validation.ok else "SOME ROWS DIFFER."
    return f"{len(validation.rows)} figures: {counts}. {verdict}"


def validation_blocks(validation: Validation) -> Blocks:
    for paper in _papers(validation):
        yield Table(paper.title, (*HEADER[:-1], "diff."), paper.rows, text_columns=3)
        yield Bullets(f"[{n}] {reason}" for n, reason in enumerate(paper.reasons, 1))
    yield from ribs_blocks(validation.clt_ribs)
    yield Heading(summary(validation))


def validation_page(validation: Validation) -> str:
    lines = [_INTRODUCTION, summary(validation)]
    for paper in _papers(validation):
        lines += ["", f"## {paper.title}", "", paper.about, ""]
        lines += [f"{number}. {reason}" for number, reason in enumerate(paper.reasons, 1)]
        table = [HEADER, ("---",) * 3 + ("---:",) * 3, *paper.rows]
        lines += ["", *(f"| {' | '.join(cells)} |" for cells in table)]
    return "\n".join([*lines, *ribs_page(validation.clt_ribs)]) + "\n"


def _papers(validation: Validation) -> Iterator[_Paper]:
    for source, (title, about) in _SUBJECTS.items():
        own = [row for row in validation.rows if row.source == source]
        reasons = list(dict.fromkeys(row.reason for row in own if row.reason))
        rows = [
            [
                row.quantity,
                row.unit,
                row.status + (f" [{reasons.index(row.reason) + 1}]" if row.reason else ""),
                f"{row.printed:.{row.decimals}f}",
                f"{row.computed:.{row.decimals + (row.printed < 1e3 and row.status != 'assumed')}f}",
                percent(row.difference),
            ]
            for row in own
        ]
        yield _Paper(title, about, rows, reasons)
