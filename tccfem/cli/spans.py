from pathlib import Path
from typing import Annotated

import typer

from tccfem.cli import options
from tccfem.cli.choices import Depths, Thicknesses, Widths, listed
from tccfem.cli.endings import FAILS
from tccfem.cli.options import option
from tccfem.io.guard import require_free, require_writable
from tccfem.studies.spans.spans import USUAL_STEPS, spans
from tccfem.studies.spans.table import require_format
from tccfem.views.blocks import Text
from tccfem.views.studies.spans import span_blocks


def command(
    case: options.Case,
    depths: Depths = None,
    widths: Widths = None,
    thicknesses: Thicknesses = None,
    loads: Annotated[
        list[str] | None, option("A,B,...", "Of the imposed load: 2kN/m2,3kN/m2.")
    ] = None,
    load: Annotated[str | None, option("NAME", "Give those values to this load instead.")] = None,
    between: Annotated[str, option("FROM:TO:STEP", "The spans to try.")] = USUAL_STEPS,
    out: Annotated[Path | None, option("FILE", "Also write a .csv or .xlsx file.")] = None,
    force: options.Force = False,
    settings: options.Set = None,
    json: options.Json = False,
) -> None:
    """Make a span table: the longest span for each section and load, by gamma and by elements."""
    if out:
        require_format(out)
        require_free(out, force)
        require_writable(out)
    table = spans(
        case,
        depths=listed(depths),
        widths=listed(widths),
        thicknesses=listed(thicknesses),
        loads=listed(loads),
        load=load,
        between=between,
        set=options.changes(settings),
    )
    if out:
        table.write(out)
    last = [Text(f"\nWrote {out}.")] if out else []
    options.present(table.to_dict, [*span_blocks(table), *last], json)
    if not table.ok:
        raise typer.Exit(FAILS)
