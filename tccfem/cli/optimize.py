from pathlib import Path
from typing import Annotated, Any

import typer

from tccfem.cli import options
from tccfem.io.guard import note_input, note_output
from tccfem.studies.optimize.optimize import optimize
from tccfem.views.plots.figures import figure_file
from tccfem.views.studies.optimum import draw_trade_off, show_optimum
from tccfem.views.text import terminal
from tccfem.views.text.progress import progress_bar

NOTHING_PASSES = 1


def _choices(name: str, example: str) -> Any:
    return typer.Option(name, metavar="A,B,...", help=f"To choose from, as in {example}.")


def command(
    case: options.Case,
    least: Annotated[
        str | None, typer.Option("--least", metavar="WHAT", help="connectors or reinforcement.")
    ] = None,
    deflection: Annotated[
        str | None,
        typer.Option("--deflection", metavar="LIMIT", help="Meet 15mm or L/400, not the checks."),
    ] = None,
    spacings: Annotated[str, _choices("--spacings", "100mm,150mm,300mm")] = "",
    sizes: Annotated[str, _choices("--sizes", "50x1.2mm,80x1.4mm or, for bars, 10mm,12mm")] = "",
    heights: Annotated[str, _choices("--heights", "soffit,40mm")] = "",
    lengths: Annotated[str, _choices("--lengths", "3m,0.8L")] = "",
    reference: options.Reference = "fe1d",
    out: Annotated[
        Path | None, typer.Option("--out", metavar="FILE", help="By default CASE-optimized.toml.")
    ] = None,
    force: options.Force = False,
    settings: options.Set = None,
    plot: options.Plot = None,
    json: options.Json = False,
) -> None:
    """Find the least reinforcement or the fewest connectors that pass, and write that case."""
    target = out or Path(f"{case.stem}-optimized.toml")
    note_input(case)
    note_output(target)
    options.require_free(target, force)
    with progress_bar("steps") as progress:
        optimum = optimize(
            case,
            least=least,
            deflection=deflection,
            spacings=_listed(spacings),
            sizes=_listed(sizes),
            heights=_listed(heights),
            lengths=_listed(lengths),
            reference=reference,
            set=options.changes(settings),
            progress=progress,
        )
    if optimum.winner:
        optimum.write(target)
    if plot:
        with figure_file(plot, (7, 4.5)) as figure:
            draw_trade_off(optimum, figure.add_subplot())
    if json:
        options.print_json(optimum.to_dict() | {"out": optimum.winner and str(target)})
    else:
        show_optimum(optimum)
        terminal.say(f"\nWrote {target}." if optimum.winner else "\nNo case was written.")
    if not optimum.winner:
        raise typer.Exit(NOTHING_PASSES)


def _listed(text: str) -> list[str]:
    return [item.strip() for item in text.split(";" if ";" in text else ",") if item.strip()]
