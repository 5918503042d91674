from typing import Annotated

from tccfem.cli import options
from tccfem.cli.options import option
from tccfem.studies.failure.push import push
from tccfem.views.studies.push import push_blocks


def command(
    case: options.Case,
    no_shear: options.NoShear = False,
    smeared: options.Smeared = False,
    refine: options.Refine = 1,
    steps: options.Steps = 40,
    up_to: Annotated[float | None, option("FACTOR", "Stop at this many times the forces.")] = None,
    settings: options.Set = None,
    plot: options.Plot = None,
    json: options.Json = False,
) -> None:
    """Raise the load until the beam fails, by elements and by hand."""
    with options.opened(case, settings) as beam:
        curve = push(
            beam, shear=not no_shear, smeared=smeared, refine=refine, steps=steps, up_to=up_to
        )
    options.present(curve.to_dict, push_blocks(curve), json, plot)
