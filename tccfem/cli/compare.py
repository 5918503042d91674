from dataclasses import replace
from typing import Annotated

from tccfem.cli import options
from tccfem.cli.options import option
from tccfem.studies.compare.compare import compare
from tccfem.views.studies.comparison import comparison_blocks


def command(
    case: options.Case,
    reference: options.Reference = "fe1d",
    tolerance: options.Tolerance = "5%",
    model: Annotated[
        list[str] | None, option("NAME", "Judge this hand method too. Repeatable.")
    ] = None,
    refine: options.SolidRefine = 1,
    limit_state: options.LimitState = None,
    time: options.Time = None,
    settings: options.Set = None,
    plot: options.Plot = None,
    json: options.Json = False,
) -> None:
    """Say whether the hand method changes the decision on this beam, and why it errs."""
    with options.opened(case, settings) as beam:
        state, assumed = options.in_state(beam, limit_state, time)
        comparison = compare(
            state,
            reference=reference,
            tolerance=options.share(tolerance),
            refine=refine,
            models=model or (),
        )
    comparison = replace(comparison, notes=assumed + comparison.notes, _designed=beam)
    options.present(comparison.to_dict, comparison_blocks(comparison), json, plot)
