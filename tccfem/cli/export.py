from pathlib import Path
from typing import Annotated

from tccfem.cli import options, terminal
from tccfem.cli.options import option
from tccfem.layout.damage import damage_notes
from tccfem.layout.ends import end_notes
from tccfem.layout.notes import unburnt_notes
from tccfem.studies.export import exported


def command(
    case: options.Case,
    out: Annotated[Path, option("FILE", "A .vtu, an .inp or an .xlsx file.")],
    model: options.Model = "fe3d",
    no_shear: options.NoShear = False,
    smeared: options.Smeared = False,
    refine: options.SolidRefine = 1,
    limit_state: options.LimitState = None,
    time: options.Time = None,
    settings: options.Set = None,
) -> None:
    """Write results for ParaView (.vtu), a deck for CalculiX (.inp), or a workbook (.xlsx)."""
    with options.opened(case, settings) as beam:
        state, assumed = options.in_state(beam, limit_state, time)
        told = exported(state, out, model, shear=not no_shear, smeared=smeared, refine=refine)
    for note in (*assumed, *end_notes(beam), *damage_notes(beam), *unburnt_notes(state), *told):
        terminal.say(note)
