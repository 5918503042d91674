import gc
import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from tccfem.cli import options
from tccfem.errors import InputError
from tccfem.methods import DEFAULTS, METHODS
from tccfem.studies.sweep.measures import STUDIES, Options
from tccfem.studies.sweep.sweep import sweep_to_file
from tccfem.studies.sweep.sweep_run import Running
from tccfem.studies.sweep.sweep_setup import plan_of, study_of
from tccfem.views.plots.figures import figure_file
from tccfem.views.studies.sweep import draw_sweep, show_sweep
from tccfem.views.text.progress import progress_bar

INTERRUPTED = 130
_VARY = (
    "A range (beam.span=4m:9m:50), a list (material.timber.grade=C24,GL28h) or, with --samples, "
    "a distribution: normal, lognormal or weibull(MEAN, 10%), or uniform(A, B)."
)


def command(
    case: options.Case,
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="A CSV, Parquet or xlsx.")],
    vary: Annotated[
        list[str] | None, typer.Option("--vary", metavar="PATH=...", help=_VARY)
    ] = None,
    table: Annotated[
        Path | None,
        typer.Option(
            "--table", metavar="FILE", help="A CSV or xlsx: a beam a row, a path a column."
        ),
    ] = None,
    samples: Annotated[
        int | None, typer.Option("--samples", metavar="N", help="Draw N beams instead of a grid.")
    ] = None,
    sampling: Annotated[
        str, typer.Option("--sampling", metavar="NAME", help="sobol or random.")
    ] = "sobol",
    seed: Annotated[int, typer.Option("--seed", metavar="N", help="Of the sampling.")] = 0,
    models: Annotated[
        str,
        typer.Option("--models", metavar="NAMES", help=f"Some of {', '.join(METHODS | STUDIES)}."),
    ] = ",".join(DEFAULTS),
    no_shear: options.NoShear = False,
    smeared: options.Smeared = False,
    refine: options.Refine = 1,
    limit_state: options.LimitState = None,
    time: options.Time = None,
    settings: options.Set = None,
    jobs: Annotated[int, typer.Option("--jobs", metavar="N", help="Run N processes.")] = 1,
    scheduler: Annotated[
        str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on a Dask cluster.")
    ] = None,
    resume: Annotated[
        bool, typer.Option("--resume", help="Complete a study that stopped.")
    ] = False,
    force: options.Force = False,
    plot: options.Plot = None,
    quantity: Annotated[
        list[str] | None,
        typer.Option("--quantity", metavar="NAME", help="What to plot, such as deflection."),
    ] = None,
    json: options.Json = False,
) -> None:
    """Solve many variants of a case, and write a row for each."""
    plan = plan_of(_variations(vary or []), table, samples, sampling, seed)
    solving = Options(not no_shear, smeared, refine, limit_state, time)
    study = study_of(case, options.changes(settings), plan, table, models, solving)
    if plot:
        study.require_no_input(plot)
        _require_writable(plot)
    drawn = (quantity or []) if plot else []
    # Otherwise each forked worker copies the imported modules as it collects, and exit walks them.
    gc.freeze()
    try:
        with progress_bar() as progress:
            running = Running(jobs, scheduler, progress, _tell)
            done = sweep_to_file(study, out, running, resume=resume, force=force, quantities=drawn)
    except KeyboardInterrupt:
        _tell("stopped. Any finished work is kept: run it again with --resume")
        raise typer.Exit(INTERRUPTED) from None
    if quantity and not plot:
        done.notes.append("--quantity chooses what --plot draws, and there is no --plot.")
    if json:
        options.print_json(done.to_dict())
    else:
        show_sweep(done)
    if not done.results:
        raise InputError("none of its beams could be solved", file=str(out))
    if plot:
        with figure_file(plot) as figure:
            draw_sweep(figure, done, drawn)


def _tell(news: str) -> None:
    print(f"tccfem: {news}", file=sys.stderr)


def _require_writable(plot: Path) -> None:
    if os.path.isdir(plot):
        raise InputError("is a folder; a file is wanted", file=str(plot))
    if not os.path.isdir(plot.parent):
        raise InputError("cannot be written: its folder does not exist", file=str(plot))
    if not os.access(plot if os.path.exists(plot) else plot.parent, os.W_OK):
        raise InputError("cannot be written: it or its folder is read-only", file=str(plot))


def _variations(texts: list[str]) -> dict[str, str]:
    variations: dict[str, str] = {}
    for text in texts:
        path, equals, values = (word.strip() for word in text.partition("="))
        if not (equals and path):
            raise InputError("PATH=VALUES is wanted, such as beam.span=4m:9m:50", "--vary", text)
        if path in variations:
            raise InputError("is varied twice", path)
        variations[path] = values
    return variations
