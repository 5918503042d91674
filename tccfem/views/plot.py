"""Whatever the API returns, on matplotlib axes or in a file."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from tccfem.beam import Beam
from tccfem.beam.values import require, require_choice
from tccfem.errors import InputError, WrongTypeError
from tccfem.result import Result
from tccfem.studies.compare.compare import Comparison
from tccfem.studies.compare.error_map import ErrorMap
from tccfem.studies.compare.layouts import Layouts
from tccfem.studies.creep import Creep
from tccfem.studies.failure.push import Push
from tccfem.studies.lab.lab import Laboratory
from tccfem.studies.modes import Modes
from tccfem.studies.optimize.optimum import Optimum
from tccfem.studies.prestress import Prestressing
from tccfem.studies.scatter.scatter import Scatter
from tccfem.studies.schedule import Schedule
from tccfem.studies.sweep.sweep import Sweep
from tccfem.views.blocks import picture_in
from tccfem.views.notebook import blocks_of
from tccfem.views.plots import layouts, scatter
from tccfem.views.plots.curves import plot_curves
from tccfem.views.plots.drawings import draw_elevation, draw_section
from tccfem.views.plots.figures import (
    Axes,
    Figure,
    Picture,
    Print,
    require_figure_format,
    sizing,
    write_figure,
)
from tccfem.views.plots.overlay import overlay, require_style
from tccfem.views.plots.plan import draw_plan
from tccfem.views.plots.series import write_series
from tccfem.views.studies.creep import plot_creep
from tccfem.views.studies.error_map import draw_map
from tccfem.views.studies.fire import fire_picture
from tccfem.views.studies.floor import modes_picture
from tccfem.views.studies.laboratory import draw_readings, plot_readings
from tccfem.views.studies.modes import plot_modes
from tccfem.views.studies.optimum import draw_trade_off
from tccfem.views.studies.prestress import plot_prestress
from tccfem.views.studies.push import plot_push
from tccfem.views.studies.schedule import schedule_picture
from tccfem.views.studies.sweep import draw_sweep, plot_panel, sweep_panels

Several = Layouts | Scatter | Sweep  # these show several beams at once
Drawn = Beam | Schedule
InTime = Creep | Prestressing
Plottable = (
    Drawn | Result | Comparison | InTime | Modes | Optimum | Push | ErrorMap | Laboratory | Several
)
OnAxes = Callable[[Axes], object]
_BARS = ("gain", "modes", "influences", "intervals")


def plot(
    subject: Plottable,
    quantity: str | None = None,
    ax: Axes | None = None,
    *,
    label: str | None = None,
    **style: Any,
) -> Axes:
    """Draw a beam, or what a function returned, on `ax` or on new axes. Returns the axes.

    For a result or a comparison, `quantity` is "deflection", "slip", "connector_force", "stress"
    (over the depth), "reinforcement_stress", "bond_stress" or "peel_stress". For a beam it is
    "section", "fire" or "elevation", and for layouts "stiffness", "failure" or "gain".
    A floor also has its "plan", and its result "plan", "deflection_across" and "slab_moment".
    For `push` it is the one method to draw, such as "fe1d", or "bond_damage".
    For `scatter` it is a result, for its histograms, or "intervals", "modes" or "influences".
    For the other studies it is a name from their output.

    Things that share an axes get their own colours, and their files or titles as labels. `label`
    and matplotlib's styles, such as `color` or `linestyle`, override those. A plot that needs
    several axes takes the place of `ax`, and the first is returned.
    """
    if not isinstance(subject, Plottable):
        raise WrongTypeError(f"{type(subject).__name__} has no plot")
    require_style(style)
    drawing = _drawing(subject, quantity)
    if isinstance(drawing, Picture) or isinstance(subject, Beam) or quantity in _BARS:
        for key in ["label"] * (label is not None) + list(style):
            raise InputError("is for curves on one axes, and this plot is not that", key)
    if isinstance(drawing, Picture):
        return _on_new_figure(drawing) if ax is None else _in_place_of(ax, drawing)
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    if isinstance(subject, Beam):
        drawing(ax)
    else:
        several = isinstance(subject, Several)
        overlay(ax, partial(drawing, ax), _names(subject), label, style, several=several)
    return ax


def save_plot(
    subject: Plottable | Axes | Figure,
    out: str | os.PathLike[str],
    quantity: str | None = None,
    *,
    width: float | None = None,
    font_size: float | None = None,
    title: bool = True,
) -> None:
    """Write a plot as a PNG, PDF or SVG whose text stays text, or its numbers as a CSV.

    Without a `quantity` it is the whole figure that the command's `--plot` draws. `width` is in
    mm, and `font_size` in points. `title=False` leaves the title out. Your own matplotlib axes or
    figure is written as it is.
    """
    from matplotlib.artist import Artist

    path, printed = Path(out), Print(width, font_size, title)
    if not isinstance(subject, Plottable | Artist):
        raise WrongTypeError(f"{type(subject).__name__} has no plot")
    if not (as_data := path.suffix.lower() == ".csv"):
        require_figure_format(path)
    looks: dict[str, object] = {
        "width": width,
        "font_size": font_size,
        "title": None if title else title,
    }
    for key, value in looks.items() if as_data else ():
        require(value is None, "is for a picture, not for its numbers", key, value)
    if isinstance(subject, Artist):
        for key, value in ({"quantity": quantity} | looks).items():
            require(value is None, "cannot change a figure that is already drawn", key, value)
        own: Any = subject
        axes = own.axes if isinstance(own.axes, list) else [own]
        root = own.figure.figure
        return write_series(axes, path) if as_data else write_figure(root, path, 300)
    picture = _picture(subject, quantity)
    if not as_data:
        return picture.write(path, printed)
    with picture.drawn() as figure:
        return write_series(figure.axes, path)


def _picture(subject: Plottable, quantity: str | None) -> Picture:
    if quantity is None and not isinstance(subject, Beam):
        return picture_in(blocks_of(subject))
    drawing = _drawing(subject, quantity)
    if isinstance(drawing, Picture):
        return drawing
    return Picture(lambda figure: drawing(figure.add_subplot()), (6.4, 4.5))


def _drawing(subject: Plottable, quantity: str | None) -> OnAxes | Picture:
    """How to draw it on one axes; or, if it needs several, its picture."""

    def chosen(usual: str) -> str:
        return usual if quantity is None else quantity

    def among(usual: str, **drawers: Callable[[Axes], object]) -> OnAxes:
        require_choice(chosen(usual), tuple(drawers), "quantity")
        return drawers[chosen(usual)]

    match subject:
        case Beam() if quantity == "fire":
            return fire_picture(subject)
        case Beam():
            section, elevation = (partial(f, beam=subject) for f in (draw_section, draw_elevation))
            if subject.floor:
                plan = partial(draw_plan, beam=subject)
                return among("plan", plan=plan, section=section, elevation=elevation)
            return among("section", section=section, elevation=elevation)
        case Result() | Comparison() if quantity == "plan" and subject.beam.floor:
            return Picture(
                lambda figure: plot_curves(subject, "plan", figure.add_subplot()), (7, 5)
            )
        case Result() | Comparison():
            return partial(plot_curves, subject, chosen("deflection"))
        case Creep():
            return partial(plot_creep, subject, chosen("deflection"))
        case Prestressing():
            return partial(plot_prestress, subject, chosen("camber"))
        case Push():
            return partial(plot_push, subject, only=quantity)
        case Layouts():
            return among(
                "failure" if subject.pushes else "stiffness",
                stiffness=partial(layouts.plot_load_lines, subject),
                failure=partial(layouts.plot_to_failure, subject),
                gain=partial(layouts.plot_gains, subject),
            )
        case Scatter() if quantity == "modes":
            return partial(scatter.plot_modes, subject)
        case Scatter() if quantity in ("intervals", "influences"):
            draw = scatter.plot_intervals if quantity == "intervals" else scatter.plot_influences
            return partial(draw, subject, subject.named(None))
        case Scatter():
            return partial(scatter.plot_histograms, subject, subject.named(quantity))
        case Laboratory():
            gauges = list(dict.fromkeys(row.gauge for row in subject.readings))
            if quantity is None and gauges[1:]:
                return Picture(lambda figure: draw_readings(figure, subject))
            return partial(plot_readings, subject, chosen(gauges[0]))
        case Sweep():
            wanted = [] if quantity is None else [quantity]
            first, *more = sweep_panels(subject, wanted)
            whole = Picture(lambda figure: draw_sweep(figure, subject, wanted))
            return whole if more else partial(plot_panel, first)
        case ErrorMap():
            if quantity is not None:
                require_choice(quantity, tuple(next(iter(subject.errors.values()))), "quantity")
            return Picture(lambda figure: draw_map(figure, subject, quantity))
    require(quantity is None, "this has only one plot: leave it out", "quantity", quantity)
    if isinstance(subject, Schedule):
        return schedule_picture(subject)
    if isinstance(subject, Modes):
        return modes_picture(subject) if subject.beam.floor else partial(plot_modes, subject)
    return partial(draw_trade_off, subject)


def _names(subject: object) -> list[str]:
    if not isinstance(beam := getattr(subject, "beam", None), Beam):
        return []
    return [beam.title, *(Path(own).stem for own in beam.source_files[:1])]


def _on_new_figure(picture: Picture) -> Axes:
    from matplotlib import pyplot

    figure = pyplot.figure(layout="constrained")
    with sizing(figure):
        picture.draw(figure)
    return figure.axes[0]


def _in_place_of(ax: Axes, picture: Picture) -> Axes:
    figure: Any = ax.figure
    if (place := ax.get_subplotspec()) is None:
        box = ax.get_position()
        across, down = (
            [max(size, 1e-6) for size in sizes]
            for sizes in ((box.x0, box.width, 1 - box.x1), (1 - box.y1, box.height, box.y0))
        )
        place = figure.add_gridspec(3, 3, width_ratios=across, height_ratios=down)[1, 1]
    ax.remove()
    picture.draw(inner := figure.add_subfigure(place))
    return inner.axes[0]
