from typing import Annotated

from tccfem.cli import options
from tccfem.cli.options import option
from tccfem.studies.modes import modes
from tccfem.views.studies.modes import modes_blocks


def command(
    case: options.Case,
    count: Annotated[int | None, option("N", "How many modes: 3, or of a floor 6.")] = None,
    model: Annotated[str, option("NAME", "fe1d, or for a floor also fe3d.")] = "fe1d",
    no_shear: options.NoShear = False,
    smeared: options.Smeared = False,
    refine: options.Refine = 1,
    settings: options.Set = None,
    plot: options.Plot = None,
    json: options.Json = False,
) -> None:
    """Find the natural frequencies and shapes, beside the hand value."""
    with options.opened(case, settings) as beam:
        found = modes(beam, count, shear=not no_shear, smeared=smeared, refine=refine, model=model)
    options.present(found.to_dict, modes_blocks(found), json, plot)
