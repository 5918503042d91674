from pathlib import Path
from typing import Annotated

import typer

from tccfem.cli import options
from tccfem.io.case.examples import example
from tccfem.studies.compare.layouts import layouts
from tccfem.views.studies.layouts import layouts_blocks

EXAMPLE = ("bars", "flat-strip", "upright-strips")


def command(
    cases: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[CASE]...", help="One case file a layout. Without any: Jończyk's three."
        ),
    ] = None,
    failure: Annotated[
        bool, typer.Option("--failure", help="Add each layout's failure load and mode, as in push.")
    ] = False,
    refine: options.SolidRefine = 1,
    settings: options.Set = None,
    plot: options.Plot = None,
    json: options.Json = False,
) -> None:
    """Compare reinforcement layouts with each other and with the unreinforced beam."""
    beams = options.named_cases(cases or [example(name) for name in EXAMPLE], settings)
    study = layouts(beams, failure=failure, refine=refine)
    if not cases:
        study.notes.append("The materials are Jończyk's. The geometry is assumed.")
    options.present(study.to_dict, layouts_blocks(study), json, plot)
