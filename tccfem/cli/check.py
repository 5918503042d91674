from itertools import chain
from typing import Annotated

import typer

from tccfem.cli import options
from tccfem.cli.endings import FAILS
from tccfem.cli.options import option
from tccfem.methods import DEFAULTS, names
from tccfem.studies.assess.check import check
from tccfem.views.studies.assessment import assessment_blocks, outcome_blocks
from tccfem.views.studies.fire import fire_picture
from tccfem.views.studies.working import working_blocks

_MODELS = f"{options.one_of(names(lambda m: m.checks))}. By default {' and '.join(DEFAULTS)}."
_EXPLAIN = "Show a check step by step, such as timber_bending or connector:1; or governing, or all."


def command(
    case: options.Case,
    model: Annotated[str | None, option("NAME", _MODELS)] = None,
    explain: Annotated[str | None, option("NAME", _EXPLAIN)] = None,
    refine: options.Refine = 1,
    drawing: options.Plot = None,
    settings: options.Set = None,
    json: options.Json = False,
) -> None:
    """Run the Eurocode checks, by hand and by finite elements.

    The exit status is 1 unless every check was made and passes. --plot draws what a [fire] leaves.
    """
    with options.opened(case, settings) as beam:
        burnt = fire_picture(beam) if drawing else None  # refused before the work
        assessment = check(beam, model, refine=refine)
        if drawing and burnt:
            drawing.write(burnt)
    blocks = assessment_blocks(assessment)
    if explain is not None:
        lines = assessment.named(explain)
        blocks = chain(outcome_blocks(assessment), working_blocks(assessment, lines))
    options.present(assessment.to_dict, blocks, json)
    if not assessment.ok:
        raise typer.Exit(FAILS)
