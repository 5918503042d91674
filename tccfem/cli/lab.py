from pathlib import Path
from typing import Annotated

import typer

from tccfem.cli import options
from tccfem.studies.lab.lab import lab
from tccfem.views.studies.laboratory import laboratory_blocks


def command(
    case: options.Case,
    table: Annotated[
        Path, typer.Argument(metavar="TABLE", help="A CSV or xlsx file.", show_default=False)
    ],
    model: options.Model = "fe1d",
    no_shear: options.NoShear = False,
    smeared: options.Smeared = False,
    straight: Annotated[
        str | None,
        options.option(
            "FROM:TO", "A record's straight part: 10%:40% of the peak, 5kN:20kN or none."
        ),
    ] = None,
    settings: options.Set = None,
    plot: options.Plot = None,
    json: options.Json = False,
) -> None:
    """Set measured deflections, strains or stresses against a model.

    The table has a column "load" (the total) or "moment", and columns such as "deflection",
    "slip", "stress joist bottom" or "strain strip at 1.5 m", each with its unit in brackets.
    For an example, run `tccfem new karmazinova-220`, or for a whole record `floor-test`.
    """
    with options.opened(case, settings) as beam:
        found = lab(beam, table, model, shear=not no_shear, smeared=smeared, straight=straight)
    options.present(found.to_dict, laboratory_blocks(found), json, plot)
