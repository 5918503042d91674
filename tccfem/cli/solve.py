from dataclasses import replace
from functools import partial
from typing import Annotated

import typer

from tccfem.beam.values import require
from tccfem.cli import options
from tccfem.io.units import POSITION
from tccfem.methods import named, solve
from tccfem.studies.compare.blind_spots import blind_spots
from tccfem.studies.failure.nonlinear import solve_nonlinear
from tccfem.views.plots.curves import draw_overview
from tccfem.views.plots.figures import figure_file
from tccfem.views.studies.solution import show_result


def command(
    case: options.Case,
    model: options.Model = "fe1d",
    no_shear: options.NoShear = False,
    smeared: options.Smeared = False,
    refine: options.Refine = 1,
    nonlinear: Annotated[
        bool, typer.Option("--nonlinear", help="Let it yield and crack, as in push (fe1d only).")
    ] = False,
    at: Annotated[
        list[str] | None,
        typer.Option("--at", metavar="X", help="Give the results here, as in 1200mm or L/3."),
    ] = None,
    limit_state: options.LimitState = None,
    time: options.Time = None,
    settings: options.Set = None,
    plot: options.Plot = None,
    json: options.Json = False,
) -> None:
    """Solve a beam by one model."""
    require(
        not nonlinear or named(model).dimensions == 1,
        "--nonlinear is for fe1d only",
        "--model",
        model,
    )
    with options.opened(case, settings) as beam:
        stations = [options.quantity("--at", x, POSITION, beam) for x in at or ()]
        state = options.in_state(beam, limit_state, time)
        solver = solve_nonlinear if nonlinear else partial(solve, model=model)
        result = solver(state, shear=not no_shear, smeared=smeared, refine=refine)
    assumed = options.notes_on_state(beam, limit_state, time)
    result = replace(result, notes=assumed + result.notes)
    if plot:
        with figure_file(plot) as figure:
            draw_overview(figure, result)
    if json:
        options.print_json(result.to_dict(stations) | {"notes": blind_spots(result) + result.notes})
    else:
        show_result(result, stations)
