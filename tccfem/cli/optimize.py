from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from tccfem.beam.values import require
from tccfem.cli import options
from tccfem.cli.choices import Depths, Thicknesses, Widths, choices, listed
from tccfem.cli.endings import FAILS
from tccfem.cli.options import option
from tccfem.io.guard import note_input, note_output, require_free, require_writable
from tccfem.progress import counting
from tccfem.studies.optimize.optimize import optimize
from tccfem.views.blocks import Text
from tccfem.views.studies.optimum import optimum_blocks
from tccfem.views.studies.schedule import schedule_picture


def command(
    case: options.Case,
    least: Annotated[
        str | None, option("WHAT", "connectors, reinforcement, length, cost or carbon.")
    ] = None,
    deflection: Annotated[
        str | None, option("LIMIT", "Meet 15mm or L/400, not the checks.")
    ] = None,
    spacings: Annotated[list[str] | None, choices("100mm,150mm,300mm")] = None,
    sizes: Annotated[list[str] | None, choices("50x1.2mm,80x1.4mm or, for bars, 10mm,12mm")] = None,
    heights: Annotated[list[str] | None, choices("soffit,40mm")] = None,
    lengths: Annotated[list[str] | None, choices("3m,0.8L")] = None,
    depths: Depths = None,
    widths: Widths = None,
    thicknesses: Thicknesses = None,
    cost: Annotated[
        list[str] | None,
        option("NAME=VALUE", "A unit price: PART=VALUE/m3 or /kg, and connectors=VALUE for each."),
    ] = None,
    carbon: Annotated[list[str] | None, option("NAME=VALUE", "Embodied carbon, likewise.")] = None,
    exhaustive: Annotated[
        bool, typer.Option("--exhaustive", help="Skip no size or layout whose neighbours fail.")
    ] = False,
    reference: options.Reference = "fe1d",
    out: Annotated[Path | None, option("FILE", "By default CASE-optimized.toml.")] = None,
    force: options.Force = False,
    settings: options.Set = None,
    plot: options.Plot = None,
    json: options.Json = False,
) -> None:
    """Find the fewest connectors, least reinforcement or cheapest sizes that pass, and write that case."""
    target = out or Path(f"{case.stem}-optimized.toml")
    note_input(case)
    beside = []  # the schedule's table and drawing; not beside a device or a pipe
    if target.suffix.lower() == ".toml" and least != "reinforcement":
        beside = [target.with_name(f"{target.stem}-schedule.{x}") for x in ("csv", "svg")]
    for path in (target, *beside):
        note_output(path)
        require_free(path, force)
    require_writable(target)
    if plot:
        plot.require_writable()
    with counting("designs") as progress:
        optimum = optimize(
            case,
            least=least,
            deflection=deflection,
            spacings=listed(spacings),
            sizes=listed(sizes),
            heights=listed(heights),
            lengths=listed(lengths),
            depths=listed(depths),
            widths=listed(widths),
            thicknesses=listed(thicknesses),
            cost=_unit_values(cost, "--cost"),
            carbon=_unit_values(carbon, "--carbon"),
            exhaustive=exhaustive,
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
        raise typer.Exit(FAILS)


def _unit_values(texts: list[str] | None, flag: str) -> dict[str, str]:
    pairs = [options.assigned(text, flag, "NAME=VALUE", "joist=VALUE/m3") for text in texts or ()]
    for name, count in Counter(name for name, _ in pairs).items():
        require(count == 1, "is given twice", f"{flag} {name}")
    return dict(pairs)
