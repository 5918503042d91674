from pathlib import Path
from typing import Annotated

from tccfem.cli import options, terminal
from tccfem.cli.options import option
from tccfem.io.guard import note_output
from tccfem.views.report.report import report


def command(
    case: options.Case,
    out: Annotated[
        Path | None, option("FILE", "A .pdf or .html; else the case's name with .html.")
    ] = None,
    tolerance: options.Tolerance = "5%",
    refine: options.SolidRefine = 1,
    settings: options.Set = None,
) -> None:
    """Write the calculation for a checking engineer, as a PDF or an offline page."""
    out = out or Path(f"{case.stem}.html")
    note_output(out)
    with options.opened(case, settings):
        report(
            case,
            out,
            set=options.changes(settings),
            tolerance=options.share(tolerance),
            refine=refine,
        )
    terminal.say(f"Wrote {out}.")
