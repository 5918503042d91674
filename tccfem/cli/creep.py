from typing import Annotated

import typer

from tccfem.cli import options
from tccfem.studies.creep import LIFE, creep
from tccfem.views.plots.figures import figure_file
from tccfem.views.studies.creep import draw_creep, show_creep


def command(
    case: options.Case,
    years: Annotated[float, typer.Option("--years", metavar="N", help="How long to go on.")] = LIFE,
    steps: options.Steps = 60,
    no_shear: options.NoShear = False,
    smeared: options.Smeared = False,
    refine: options.Refine = 1,
    settings: options.Set = None,
    plot: options.Plot = None,
    json: options.Json = False,
) -> None:
    """Follow creep and shrinkage step by step, and judge the simplified rules."""
    with options.opened(case, settings) as beam:
        found = creep(
            beam, years=years, steps=steps, shear=not no_shear, smeared=smeared, refine=refine
        )
    if plot:
        with figure_file(plot) as figure:
            draw_creep(figure, found)
    if json:
        options.print_json(found.to_dict())
    else:
        show_creep(found)
