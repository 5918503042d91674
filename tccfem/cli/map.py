from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from tccfem.cli import options
from tccfem.cli.options import option
from tccfem.errors import InputError
from tccfem.methods import names
from tccfem.studies.compare.error_map import OWN, error_map
from tccfem.studies.compare.families import LOADINGS
from tccfem.views.blocks import Text
from tccfem.views.studies.error_map import map_blocks

_MODELS = options.one_of(names(lambda method: method.chart)) + "."


def command(
    case: Annotated[
        Path | None, typer.Argument(metavar="[CASE]", help="A case file: the beam to mark.")
    ] = None,
    model: Annotated[str | None, option("NAME", _MODELS)] = None,
    load: Annotated[str, option("NAMES", f"Some of {OWN}, {', '.join(LOADINGS)}.")] = "",
    over: Annotated[str | None, option("NAME", "slenderness, connectors or loose_share.")] = None,
    tolerance: options.Tolerance = "5%",
    limit_state: options.LimitState = None,
    time: options.Time = None,
    settings: options.Set = None,
    plot: options.Plot = None,
    json: options.Json = False,
) -> None:
    """Map where a hand method is reliable, and mark a beam on the map."""
    if settings and not case:
        raise InputError("changes a case file, and none is given", "--set")
    loadings = [name.strip() for name in load.split(",") if name.strip()]
    with options.opened(case, settings) if case else nullcontext() as beam:
        errors = error_map(
            beam,
            model=model,
            loadings=loadings,
            over=over,
            tolerance=options.share(tolerance),
            limit_state=limit_state,
            time=time,
        )
    advice = Text(f"\nWrote {plot}." if plot else "\nTo draw the map, add --plot map.png.")
    options.present(errors.to_dict, [*map_blocks(errors), advice], json, plot)
