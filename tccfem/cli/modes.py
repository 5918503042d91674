from typing import Annotated

import typer

from tccfem.cli import options
from tccfem.studies.modes import modes
from tccfem.views.plots.figures import figure_file
from tccfem.views.studies.modes import plot_modes, show_modes


def command(
    case: options.Case,
    count: Annotated[int, typer.Option("--count", metavar="N", help="How many modes.")] = 3,
    no_shear: options.NoShear = False,
    smeared: options.Smeared = False,
    refine: options.Refine = 1,
    settings: options.Set = None,
    plot: options.Plot = None,
    json: options.Json = False,
) -> None:
    """Find the natural frequencies and shapes, beside the hand value."""
    with options.opened(case, settings) as beam:
        found = modes(beam, count, shear=not no_shear, smeared=smeared, refine=refine)
    if plot:
        with figure_file(plot, (10, 4.5)) as figure:
            plot_modes(found, figure.add_subplot())
    if json:
        options.print_json(found.to_dict())
    else:
        show_modes(found)
