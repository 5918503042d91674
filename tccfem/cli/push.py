from typing import Annotated

import typer

from tccfem.cli import options
from tccfem.studies.failure.push import push
from tccfem.views.plots.figures import figure_file
from tccfem.views.studies.push import plot_push, show_push


def command(
    case: options.Case,
    no_shear: options.NoShear = False,
    smeared: options.Smeared = False,
    refine: options.Refine = 1,
    steps: options.Steps = 40,
    up_to: Annotated[
        float | None,
        typer.Option("--up-to", metavar="FACTOR", help="Stop at this many times the forces."),
    ] = None,
    settings: options.Set = None,
    plot: options.Plot = None,
    json: options.Json = False,
) -> None:
    """Raise the load until the beam fails, by elements and by hand."""
    with options.opened(case, settings) as beam:
        curve = push(
            beam, shear=not no_shear, smeared=smeared, refine=refine, steps=steps, up_to=up_to
        )
    if plot:
        with figure_file(plot, (8, 5.5)) as figure:
            plot_push(curve, figure.add_subplot())
    if json:
        options.print_json(curve.to_dict())
    else:
        show_push(curve)
