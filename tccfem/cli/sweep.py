import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from tccfem.beam.values import require
from tccfem.cli import options
from tccfem.cli.endings import INTERRUPTED
from tccfem.cli.options import option
from tccfem.errors import InputError
from tccfem.methods import DEFAULTS, METHODS
from tccfem.progress import counting
from tccfem.studies.sweep.measures import STUDIES, Options
from tccfem.studies.sweep.sweep import sweep_to_file
from tccfem.studies.sweep.sweep_run import Running
from tccfem.studies.sweep.sweep_setup import plan_of, study_of
from tccfem.views.blocks import picture_in
from tccfem.views.studies.sweep import sweep_blocks

MODELS_HELP = f"Some of {', '.join(METHODS | STUDIES)}."
_VARY = (
    "A range (beam.span=4m:9m:50), a list (material.timber.grade=C24,GL28h) or, with --samples, "
    "a distribution: normal, lognormal or weibull(MEAN, 10%), or uniform(A, B)."
)
_FORMS = {
    "--vary": ("PATH=VALUES", "beam.span=4m:9m:50", "is varied twice"),
    "--correlate": ("PATH,PATH=R", "material.t.E,material.t.density=0.6", "is given twice"),
}


def command(
    case: options.Case,
    out: Annotated[Path, option("FILE", "A CSV, Parquet or xlsx.")],
    vary: Annotated[list[str] | None, option("PATH=...", _VARY)] = None,
    table: Annotated[
        Path | None, option("FILE", "A CSV or xlsx: a beam a row, a path a column.")
    ] = None,
    samples: Annotated[int | None, option("N", "Draw N beams instead of a grid.")] = None,
    sampling: options.Sampling = "sobol",
    seed: options.Seed = 0,
    correlate: options.Correlate = None,
    models: Annotated[str, option("NAMES", MODELS_HELP)] = ",".join(DEFAULTS),
    no_shear: options.NoShear = False,
    smeared: options.Smeared = False,
    refine: options.Refine = 1,
    limit_state: options.LimitState = None,
    time: options.Time = None,
    settings: options.Set = None,
    jobs: Annotated[
        int | None, option("N", "Run N processes. By default all cores, if that pays.")
    ] = None,
    scheduler: options.Scheduler = None,
    resume: options.Resume = False,
    force: options.Force = False,
    plot: options.Plot = None,
    quantity: Annotated[
        list[str] | None, option("NAME", "What to plot, such as deflection.")
    ] = None,
    json: options.Json = False,
) -> None:
    """Solve many variants of a case, and write a row for each."""
    pairs = variations(correlate or [], "--correlate")
    plan = plan_of(variations(vary or [], "--vary"), table, samples, sampling, seed, pairs)
    solving = Options(not no_shear, smeared, refine, limit_state, time)
    study = study_of(case, options.changes(settings), plan, models, solving)
    if plot:
        for path in plot.paths:
            study.require_no_input(path)
        plot.require_writable()
    drawn = (quantity or []) if plot else []
    with keeping_finished_work(), counting("beams") as progress:
        running = Running(jobs, scheduler, progress, _tell)
        done = sweep_to_file(study, out, running, resume=resume, force=force, quantities=drawn)
    if quantity and not plot:
        done.notes.append("--quantity chooses what --plot draws, and there is no --plot.")
    options.present(done.to_dict, sweep_blocks(done), json)
    if not done.results:
        raise InputError("none of its beams could be solved", file=str(out))
    if plot:
        plot.write(picture_in(sweep_blocks(done, drawn)))


def _tell(news: str) -> None:
    print(f"tccfem: {news}", file=sys.stderr)


@contextmanager
def keeping_finished_work(stored: bool = True) -> Iterator[None]:
    # Otherwise each forked worker copies the imported modules as it collects, and exit walks them.
    gc.freeze()
    try:
        yield
    except KeyboardInterrupt:
        if not stored:
            raise
        _tell("stopped. Any finished work is kept: run it again with --resume")
        raise typer.Exit(INTERRUPTED) from None


def variations(texts: list[str], flag: str) -> dict[str, str]:
    form, example, twice = _FORMS[flag]
    found: dict[str, str] = {}
    for text in texts:
        path, values = options.assigned(text, flag, form, example)
        require(path not in found, twice, path)
        found[path] = values.strip()
    return found
