from pathlib import Path
from typing import Annotated

from tccfem.cli import options, terminal
from tccfem.cli.options import option
from tccfem.studies.export import export


def command(
    case: options.Case,
    out: Annotated[Path, option("FILE", "A .vtu or an .inp file.")],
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
