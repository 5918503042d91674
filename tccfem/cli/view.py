from pathlib import Path
from typing import Annotated, cast

import typer

from tccfem.beam.values import require
from tccfem.cli import options, terminal
from tccfem.cli.options import option
from tccfem.layout.damage import damage_notes
from tccfem.layout.ends import end_notes
from tccfem.layout.notes import unburnt_notes
from tccfem.methods import METHODS, named, solve
from tccfem.studies.modes import MAX_MODES, modes
from tccfem.views.scene.panels import FIELDS
from tccfem.views.scene.view import view


def command(
    case: options.Case,
    model: Annotated[
        str | None, option("NAME", f"{options.one_of(METHODS)}; by default fe3d.")
    ] = None,
    mode: Annotated[int | None, option("N", "Show this mode of vibration, by fe1d.")] = None,
    field: Annotated[str | None, option("NAME", f"Colour by {', '.join(FIELDS)}.")] = None,
    scale: Annotated[float | None, option("N", "Draw displacements N times their size.")] = None,
    cut: Annotated[bool, typer.Option("--cut", help="Cut the beam open to show its bars.")] = False,
    out: Annotated[Path | None, option("FILE", "Write a .png or an .html file instead.")] = None,
    no_shear: options.NoShear = False,
    smeared: options.Smeared = False,
    refine: options.SolidRefine = 1,
    settings: options.Set = None,
) -> None:
    """Show the deformed beam in 3D, in a window or a file."""
    if mode is not None:
        require(1 <= mode <= MAX_MODES, f"must be from 1 to {MAX_MODES}", "--mode", mode)
        by_beams = not model or named(model).dimensions == 1
        require(by_beams, "--mode is for fe1d only", "--model", model)
    with options.opened(case, settings) as beam:
        result = (
            solve(beam, model or "fe3d", shear=not no_shear, smeared=smeared, refine=refine)
            if mode is None
            else modes(
                beam, mode, shear=not no_shear, smeared=smeared, refine=cast(int, refine)
            ).shapes[-1]
        )
        for note in (*end_notes(beam), *damage_notes(beam), *unburnt_notes(beam)):
            terminal.say(note)
        view(result, out, field=field, scale=scale, cut=cut)
    if out:
        terminal.say(f"Wrote {out}.")
