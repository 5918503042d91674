from typing import Annotated

import typer

from tccfem.cli import options
from tccfem.studies.compare.compare import compare
from tccfem.views.plots.curves import draw_overview
from tccfem.views.plots.figures import figure_file
from tccfem.views.studies.comparison import show_comparison


def command(
    case: options.Case,
    reference: options.Reference = "fe1d",
    tolerance: options.Tolerance = "5%",
    model: Annotated[
        list[str] | None,
        typer.Option("--model", metavar="NAME", help="Judge this hand method too. Repeatable."),
    ] = None,
    refine: options.Refine = 1,
    limit_state: options.LimitState = None,
    time: options.Time = None,
    settings: options.Set = None,
    plot: options.Plot = None,
    json: options.Json = False,
) -> None:
    """Say whether the hand method can be trusted for this beam, and why."""
    with options.opened(case, settings) as beam:
        state = options.in_state(beam, limit_state, time)
        comparison = compare(
            state,
            reference=reference,
            tolerance=options.share(tolerance),
            refine=refine,
            models=model or (),
        )
    comparison.notes[:0] = options.notes_on_state(beam, limit_state, time)
    if plot:
        with figure_file(plot) as figure:
            draw_overview(figure, comparison)
    if json:
        options.print_json(comparison.to_dict())
    else:
        show_comparison(comparison)
