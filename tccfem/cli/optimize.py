from pathlib import Path
from typing import Annotated, Any

import typer

from tccfem.cli import options
from tccfem.cli.options import option
from tccfem.cli.progress import progress_bar
from tccfem.io.guard import note_input, note_output, require_free
from tccfem.studies.optimize.optimize import optimize
from tccfem.views.blocks import Text
from tccfem.views.studies.optimum import optimum_blocks
from tccfem.views.studies.schedule import schedule_picture

NOTHING_PASSES = 1


def _choices(example: str) -> Any:
    return option("A,B,...", f"To choose from, as in {example}.")


def command(
    case: options.Case,
    least: Annotated[str | None, option("WHAT", "connectors, reinforcement or length.")] = None,
    deflection: Annotated[
        str | None, option("LIMIT", "Meet 15mm or L/400, not the checks.")
    ] = None,
    spacings: Annotated[str, _choices("100mm,150mm,300mm")] = "",
    sizes: Annotated[str, _choices("50x1.2mm,80x1.4mm or, for bars, 10mm,12mm")] = "",
    heights: Annotated[str, _choices("soffit,40mm")] = "",
    lengths: Annotated[str, _choices("3m,0.8L")] = "",
    reference: options.Reference = "fe1d",
    out: Annotated[Path | None, option("FILE", "By default CASE-optimized.toml.")] = None,
    force: options.Force = False,
    settings: options.Set = None,
    plot: options.Plot = None,
    json: options.Json = False,
) -> None:
    """Find the least reinforcement or the fewest connectors that pass, and write that case."""
    target = out or Path(f"{case.stem}-optimized.toml")
    note_input(case)
    beside = []  # the schedule's table and drawing; not beside a device or a pipe
    if target.suffix.lower() == ".toml" and least != "reinforcement":
        beside = [target.with_name(f"{target.stem}-schedule.{x}") for x in ("csv", "svg")]
    for path in (target, *beside):
        note_output(path)
        require_free(path, force)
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
    written = str(target)
    if optimum.winner:
        optimum.write(target)
    if optimum.schedule and beside:
        table, drawing = beside
        optimum.schedule.write(table)
        schedule_picture(optimum.schedule).write(drawing)
        written += f", and its schedule as {table} and {drawing}"
    last = Text(f"\nWrote {written}." if optimum.winner else "\nNo case was written.")
    data = optimum.to_dict() | {"out": optimum.winner and str(target)}
    options.present(lambda: data, [*optimum_blocks(optimum), last], json, plot)
    if not optimum.winner:
        raise typer.Exit(NOTHING_PASSES)


def _listed(text: str) -> list[str]:
    return [item.strip() for item in text.split(";" if ";" in text else ",") if item.strip()]
