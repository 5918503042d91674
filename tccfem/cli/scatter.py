from pathlib import Path
from typing import Annotated

import typer

from tccfem.cli import options
from tccfem.cli.options import option
from tccfem.cli.sweep import MODELS_HELP, keeping_finished_work, variations
from tccfem.errors import InputError
from tccfem.note import warning
from tccfem.progress import counting
from tccfem.studies.scatter.scatter import MODELS, scatter
from tccfem.views.studies.scatter import scatter_blocks

_VARY = (
    "A distribution about the case's own value, as in material.CFRP.E=normal(5%), or with its "
    "mean: normal, lognormal or weibull(MEAN, 10%), or uniform(A, B)."
)


def command(
    cases: Annotated[list[Path], typer.Argument(metavar="CASE...", help="One case file a layout.")],
    vary: Annotated[list[str] | None, option("PATH=...", _VARY)] = None,
    correlate: options.Correlate = None,
    no_timber: Annotated[
        bool, typer.Option("--no-timber", help="Leave the JCSS's scatter of timber out.")
    ] = False,
    samples: Annotated[int, option("N", "Draws, each solved in every layout.")] = 256,
    sampling: options.Sampling = "sobol",
    seed: options.Seed = 0,
    models: Annotated[str, option("NAMES", MODELS_HELP)] = ",".join(MODELS),
    no_shear: options.NoShear = False,
    smeared: options.Smeared = False,
    refine: options.Refine = 1,
    settings: options.Set = None,
    out: Annotated[Path | None, option("FILE", "Keep the samples: a CSV, Parquet or xlsx.")] = None,
    jobs: Annotated[int, option("N", "Run N processes.")] = 1,
    scheduler: options.Scheduler = None,
    resume: options.Resume = False,
    force: options.Force = False,
    quantity: Annotated[
        str | None, option("NAME", "The result to show in full; by default the first.")
    ] = None,
    plot: options.Plot = None,
    json: options.Json = False,
) -> None:
    """Find how results scatter: their 5% values, failure modes, and what matters most."""
    if plot:
        plot.require_writable()
    with keeping_finished_work(out is not None), counting("beams") as progress:
        study = scatter(
            options.named_cases(cases, settings),
            variations(vary or [], "--vary"),
            correlate=variations(correlate or [], "--correlate"),  # type: ignore[arg-type]
            timber=not no_timber,
            models=models,
            samples=samples,
            sampling=sampling,
            seed=seed,
            shear=not no_shear,
            smeared=smeared,
            refine=refine,
            out=out,
            jobs=jobs,
            scheduler=scheduler,
            resume=resume,
            force=force,
            progress=progress,
        )
    try:
        quantity = study.named(quantity)
    except InputError as error:  # no reason to lose the work
        study.notes.insert(0, warning(f"{error} The first result is shown instead."))
        quantity = None
    options.present(study.to_dict, scatter_blocks(study, quantity), json, plot)
