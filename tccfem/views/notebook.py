"""Whatever the API returns, as tables in a notebook and on matplotlib axes."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from tccfem.beam import Beam
from tccfem.beam.values import require, require_choice
from tccfem.errors import WrongTypeError
from tccfem.result import Result
from tccfem.studies.assess.capacity import Capacities
from tccfem.studies.assess.check import Assessment
from tccfem.studies.compare.compare import Comparison
from tccfem.studies.compare.error_map import ErrorMap
from tccfem.studies.compare.layouts import Layouts
from tccfem.studies.compare.score import Score
from tccfem.studies.creep import Creep
from tccfem.studies.failure.push import Push
from tccfem.studies.lab.lab import Laboratory
from tccfem.studies.lab.validate import Validation
from tccfem.studies.modes import Modes
from tccfem.studies.optimize.optimize import Optimum
from tccfem.studies.sweep.sweep import Sweep
from tccfem.views.blocks import Block, picture_in
from tccfem.views.plots.curves import plot_curves
from tccfem.views.plots.drawings import draw_elevation, draw_section
from tccfem.views.plots.figures import Axes
from tccfem.views.report.inputs import inputs_blocks
from tccfem.views.studies.assessment import assessment_blocks
from tccfem.views.studies.capacities import capacities_blocks
from tccfem.views.studies.comparison import comparison_blocks
from tccfem.views.studies.creep import creep_blocks, plot_creep
from tccfem.views.studies.error_map import map_blocks
from tccfem.views.studies.laboratory import laboratory_blocks, plot_readings
from tccfem.views.studies.layouts import layouts_blocks, plot_load_lines
from tccfem.views.studies.modes import modes_blocks, plot_modes
from tccfem.views.studies.optimum import draw_trade_off, optimum_blocks
from tccfem.views.studies.push import plot_push, push_blocks
from tccfem.views.studies.score import score_blocks
from tccfem.views.studies.solution import result_blocks
from tccfem.views.studies.sweep import sweep_blocks
from tccfem.views.studies.validation import validation_blocks
from tccfem.views.text.markup import html

View = Callable[[Any], Iterable[Block]]
_TABLES: dict[type, View] = {
    Beam: partial(inputs_blocks, design=False),
    Result: result_blocks,
    Comparison: comparison_blocks,
    Assessment: assessment_blocks,
    Capacities: capacities_blocks,
    Creep: creep_blocks,
    ErrorMap: map_blocks,
    Laboratory: laboratory_blocks,
    Layouts: layouts_blocks,
    Modes: modes_blocks,
    Optimum: optimum_blocks,
    Push: push_blocks,
    Score: score_blocks,
    Sweep: sweep_blocks,
    Validation: validation_blocks,
}
_ONE_PLOT: dict[type, Callable[[Any, Axes], object]] = {
    Layouts: plot_load_lines,
    Modes: plot_modes,
    Optimum: draw_trade_off,
    Push: plot_push,
}
Panelled = Sweep | ErrorMap | Laboratory  # these may need several axes
Plottable = Beam | Result | Comparison | Creep | Layouts | Modes | Optimum | Push | Panelled


def show_as_tables() -> None:
    """Give each class its command's output as HTML. They cannot import their views themselves."""
    for kind, show in _TABLES.items():
        kind._repr_html_ = lambda own, show=show: html(show(own))  # type: ignore[attr-defined]


def plot(subject: Plottable, quantity: str | None = None, ax: Axes | None = None) -> Axes:
    """Draw a beam, or what a function returned, on `ax` or on new axes. Returns the axes.

    For a result or a comparison, `quantity` is "deflection", "slip", "connector_force", "stress"
    (over the depth), "reinforcement_stress" or "bond_stress". For a beam it is "section" or
    "elevation". For `creep`, `lab` and `sweep` it is a name from their output. A sweep or a map
    may need several axes: they take the place of `ax`, and the first is returned.
    """
    if not isinstance(subject, Plottable):
        raise WrongTypeError(f"{type(subject).__name__} has no plot")
    if ax is None:
        from matplotlib import pyplot

        several = isinstance(subject, Panelled)
        ax = pyplot.subplots(layout="constrained", figsize=(11, 7) if several else None)[1]
    match subject:
        case Beam():
            require_choice(quantity or "section", ("section", "elevation"), "quantity")
            (draw_elevation if quantity == "elevation" else draw_section)(ax, subject)
        case Result() | Comparison():
            plot_curves(subject, quantity or "deflection", ax)
        case Creep():
            plot_creep(subject, quantity or "deflection", ax)
        case Laboratory() if quantity:
            plot_readings(subject, quantity, ax)
        case Sweep():
            return _in_place_of(ax, sweep_blocks(subject, [quantity] if quantity else []))
        case Laboratory() | ErrorMap():
            return _in_place_of(ax, _TABLES[type(subject)](subject))
        case _:
            require(quantity is None, "this has only one plot: leave it out", "quantity", quantity)
            _ONE_PLOT[type(subject)](subject, ax)
    return ax


def _in_place_of(ax: Axes, blocks: Iterable[Block]) -> Axes:
    figure, place = ax.figure, ax.get_subplotspec()
    ax.remove()
    inner: Any = figure.add_subfigure(place) if figure.axes and place else figure
    picture_in(blocks).draw(inner)
    return inner.axes[0]
