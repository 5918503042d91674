from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from tccfem.cli import options
from tccfem.errors import InputError
from tccfem.methods import names
from tccfem.studies.compare.error_map import OWN, error_map
from tccfem.studies.compare.families import LOADINGS
from tccfem.views.plots.figures import figure_file
from tccfem.views.studies.error_map import draw_map, show_map
from tccfem.views.text import terminal

_MODELS = options.one_of(names(lambda method: method.chart)) + "."


def command(
    case: Annotated[
        Path | None, typer.Argument(metavar="[CASE]", help="A case file: the beam to mark.")
    ] = None,
    model: Annotated[
        str | None,
        typer.Option("--model", metavar="NAME", help=_MODELS),
    ] = None,
    load: Annotated[
        str, typer.Option("--load", metavar="NAMES", help=f"Some of {OWN}, {', '.join(LOADINGS)}.")
    ] = "",
    over: Annotated[
        str | None,
        typer.Option("--over", metavar="NAME", help="slenderness, connectors or loose_share."),
    ] = None,
    settings: options.Set = None,
    plot: options.Plot = None,
    json: options.Json = False,
) -> None:
    """Map where a hand method is reliable, and mark a beam on the map."""
    if settings and not case:
        raise InputError("changes a case file, and none is given", "--set")
    loadings = [name.strip() for name in load.split(",") if name.strip()]
    with options.opened(case, settings) if case else nullcontext() as beam:
        errors = error_map(beam, model=model, loadings=loadings, over=over)
    if plot:
        with figure_file(plot) as figure:
            draw_map(figure, errors)
    if json:
        options.print_json(errors.to_dict())
        return
    show_map(errors)
    terminal.say()
    terminal.say(f"Wrote {plot}." if plot else "To draw the map, add --plot map.png.")
