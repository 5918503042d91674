from pathlib import Path
from typing import Annotated

import typer

from tccfem.cli import options
from tccfem.studies.export import export
from tccfem.views.text import terminal


def command(
    case: options.Case,
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="A .vtu or an .inp file.")],
    model: options.Model = "fe3d",
    no_shear: options.NoShear = False,
    smeared: options.Smeared = False,
    refine: options.Refine = 1,
    settings: options.Set = None,
) -> None:
    """Write results for ParaView (.vtu), or the 3D model for CalculiX (.inp)."""
    with options.opened(case, settings) as beam:
        export(beam, out, model, shear=not no_shear, smeared=smeared, refine=refine)
    terminal.say(f"Wrote {out}.")
