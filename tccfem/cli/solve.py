from dataclasses import replace
from functools import partial
from typing import Annotated, cast

import typer

from tccfem.beam.kinds import POSITION
from tccfem.beam.values import require
from tccfem.cli import options
from tccfem.cli.options import option
from tccfem.methods import named, solve
from tccfem.studies.compare.blind_spots import blind_spots
from tccfem.views.studies.solution import result_blocks


def command(
    case: options.Case,
    model: options.Model = "fe1d",
    no_shear: options.NoShear = False,
    smeared: options.Smeared = False,
    refine: options.SolidRefine = 1,
    nonlinear: Annotated[
        bool, typer.Option("--nonlinear", help="Let it yield and crack, as in push (fe1d only).")
    ] = False,
    at: Annotated[
        list[str] | None, option("X", "Give the results here, as in 1200mm or L/3.")
    ] = None,
    limit_state: options.LimitState = None,
    time: options.Time = None,
    settings: options.Set = None,
    plot: options.Plot = None,
    json: options.Json = False,
) -> None:
    """Solve a beam by one model."""
    if nonlinear:
        from tccfem.studies.failure.nonlinear import solve_nonlinear  # slow to load

        require(named(model).dimensions == 1, "--nonlinear is for fe1d only", "--model", model)
    with options.opened(case, settings) as beam:
        stations = [options.quantity("--at", x, POSITION, beam) for x in at or ()]
        state, assumed = options.in_state(beam, limit_state, time)
        solver = solve_nonlinear if nonlinear else partial(solve, model=model)
        # Each refuses a `refine` that it has no mesh for.
        result = solver(state, shear=not no_shear, smeared=smeared, refine=cast(int, refine))
    result = replace(result, notes=assumed + result.notes)

    def data() -> object:
        return result.to_dict(stations) | {"notes": blind_spots(result) + result.notes}

    options.present(data, result_blocks(result, stations), json, plot)
