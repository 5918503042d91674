import gc
import sys
from pathlib import Path
from typing import Annotated

import typer

from tccfem.beam.values import require
from tccfem.cli import options
from tccfem.cli.endings import INTERRUPTED
from tccfem.cli.options import option
from tccfem.cli.progress import progress_bar
from tccfem.errors import InputError
from tccfem.methods import DEFAULTS, METHODS
from tccfem.studies.sweep.measures import STUDIES, Options
from tccfem.studies.sweep.sweep import sweep_to_file
from tccfem.studies.sweep.sweep_run import Running
from tccfem.studies.sweep.sweep_setup import plan_of, study_of
from tccfem.views.blocks import picture_in
from tccfem.views.studies.sweep import sweep_blocks

_MODELS = f"Some of {', '.join(METHODS | STUDIES)}."
_VARY = (
    "A range (beam.span=4m:9m:50), a list (material.timber.grade=C24,GL28h) or, with --samples, "
    "a distribution: normal, lognormal or weibull(MEAN, 10%), or uniform(A, B)."
)


def command(
    case: options.Case,
    out: Annotated[Path, option("FILE", "A CSV, Parquet or xlsx.")],
    vary: Annotated[list[str] | None, option("PATH=...", _VARY)] = None,
    table: Annotated[
        Path | None, option("FILE", "A CSV or xlsx: a beam a row, a path a column.")
    ] = None,
    samples: Annotated[int | None, option("N", "Draw N beams instead of a grid.")] = None,
    sampling: Annotated[str, option("NAME", "sobol or random.")] = "sobol",
    seed: Annotated[int, option("N", "Of the sampling.")] = 0,
    models: Annotated[str, option("NAMES", _MODELS)] = ",".join(DEFAULTS),
    no_shear: options.NoShear = False,
    smeared: options.Smeared = False,
    refine: options.Refine = 1,
    limit_state: options.LimitState = None,
    time: options.Time = None,
    settings: options.Set = None,
    jobs: Annotated[int, option("N", "Run N processes.")] = 1,
    scheduler: Annotated[str | None, option("ADDRESS", "Run on a Dask cluster.")] = None,
    resume: Annotated[
        bool, typer.Option("--resume", help="Complete a study that stopped.")
    ] = False,
    force: options.Force = False,
    plot: options.Plot = None,
    quantity: Annotated[
        list[str] | None, option("NAME", "What to plot, such as deflection.")
    ] = None,
    json: options.Json = False,
) -> None:
    """Solve many variants of a case, and write a row for each."""
    plan = plan_of(_variations(vary or []), table, samples, sampling, seed)
    solving = Options(not no_shear, smeared, refine, limit_state, time)
    study = study_of(case, options.changes(settings), plan, models, solving)
    if plot:
        for path in plot.paths:
            study.require_no_input(path)
        plot.require_writable()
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
    options.present(done.to_dict, sweep_blocks(done), json)
    if not done.results:
        raise InputError("none of its beams could be solved", file=str(out))
    if plot:
        plot.write(picture_in(sweep_blocks(done, drawn)))


def _tell(news: str) -> None:
    print(f"tccfem: {news}", file=sys.stderr)


def _variations(texts: list[str]) -> dict[str, str]:
    variations: dict[str, str] = {}
    for text in texts:
        path, values = options.assigned(text, "--vary", "PATH=VALUES", "beam.span=4m:9m:50")
        require(path not in variations, "is varied twice", path)
        variations[path] = values.strip()
    return variations
