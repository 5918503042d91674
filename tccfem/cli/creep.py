from typing import Annotated

from tccfem.cli import options
from tccfem.cli.options import option
from tccfem.studies.creep import LIFE, creep
from tccfem.views.studies.creep import creep_blocks


def command(
    case: options.Case,
    years: Annotated[float, option("N", "How long to go on.")] = LIFE,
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
    options.present(found.to_dict, creep_blocks(found), json, plot)
