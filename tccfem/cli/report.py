from pathlib import Path
from typing import Annotated

from tccfem.cli import options, terminal
from tccfem.cli.options import option
from tccfem.io.guard import note_output
from tccfem.views.report.report import report


def command(
    case: options.Case,
    out: Annotated[Path | None, option("FILE", "By default the case's name with .html.")] = None,
    tolerance: options.Tolerance = "5%",
    refine: options.SolidRefine = 1,
    settings: options.Set = None,
) -> None:
    """Write one offline HTML file for a checking engineer."""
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
    terminal.say(f"Wrote {out}. A browser prints it on A4.")
