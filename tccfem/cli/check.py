from typing import Annotated

import typer

from tccfem.cli import options
from tccfem.cli.options import option
from tccfem.cli.plotting import PlotFiles
from tccfem.methods import DEFAULTS, names
from tccfem.studies.assess.check import check
from tccfem.views.studies.assessment import assessment_blocks
from tccfem.views.studies.fire import fire_picture

_MODELS = f"{options.one_of(names(lambda m: m.checks))}. By default {' and '.join(DEFAULTS)}."


def command(
    case: options.Case,
    model: Annotated[str | None, option("NAME", _MODELS)] = None,
    refine: options.Refine = 1,
    plot: PlotFiles | None = None,
    settings: options.Set = None,
    json: options.Json = False,
) -> None:
    """Run the Eurocode checks, by hand and by finite elements.

    The exit status is 1 unless every check was made and passes. --plot draws what a [fire] leaves.
    """
    with options.opened(case, settings) as beam:
        assessment = check(beam, model, refine=refine)
        if plot:
            plot.write(fire_picture(beam))
    options.present(assessment.to_dict, assessment_blocks(assessment), json)
    if not assessment.ok:
        raise typer.Exit(1)
