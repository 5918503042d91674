"""Results across a floor, with models overlaid."""

from collections.abc import Callable, Sequence

import numpy as np

from tccfem.beam import Beam
from tccfem.layout.floor import centres, floor_of, floor_width
from tccfem.methods import METHODS
from tccfem.result.floor import FloorResult, plan_points
from tccfem.views.plots.figures import Axes
from tccfem.views.plots.overlay import legend
from tccfem.views.plots.plan import draw_field, numbered
from tccfem.views.plots.series import name_line


def _plan(ax: Axes, floors: Sequence[FloorResult]) -> None:
    last = floors[-1]
    draw_field(ax, last.beam, last.surface, f"Deflection by {last.model}, mm")


def _deflection(ax: Axes, floors: Sequence[FloorResult]) -> None:
    """A line for the slab, and a dot for each beam."""
    beam, x = floors[-1].beam, floors[-1].peaks["deflection"].x
    y = plan_points(beam)[1]
    for own in floors:
        style = METHODS[own.model].line
        (slab,) = ax.plot(y / 1e3, own.surface(np.array([x]), y)[0], label=own.model, **style)
        each = [result.deflection(x) for result in own.beams]
        (dots,) = ax.plot(centres(beam) / 1e3, each, "o", color=style["color"], markersize=4)
        name_line(slab, f"{own.model}, slab")
        name_line(dots, f"{own.model}, beams")
    _across(ax, beam, f"Deflection at x = {x / 1e3:.3g} m, mm")


def _slab_moment(ax: Axes, floors: Sequence[FloorResult]) -> None:
    """Where it is largest. It is drawn on the side that it stretches."""
    beam, peaks = floors[-1].beam, floors[-1].slab_peaks
    spots = [peaks[kind] for kind in ("sagging", "hogging") if kind in peaks]
    x = max(spots, key=lambda spot: abs(spot.value), default=peaks["deflection"]).x
    y = plan_points(beam)[1]
    for own in floors:
        if own.slab_moment is not None:
            moments = own.slab_moment(np.array([x]), y)[0] / 1e3
            (line,) = ax.plot(y / 1e3, moments, label=own.model, **METHODS[own.model].line)
            name_line(line, own.model)
    _across(ax, beam, f"Slab's moment at x = {x / 1e3:.3g} m, kNm/m")


def _across(ax: Axes, beam: Beam, title: str) -> None:
    ax.axhline(0, color="black", linewidth=0.6)
    for side, held in zip((-1, 1), floor_of(beam).held, strict=True):
        if held:
            ax.plot(side * floor_width(beam) / 2e3, 0, "^", color="black", markersize=7, zorder=5)
    top = ax.secondary_xaxis("top")
    top.set_ticks(*zip(*numbered(beam), strict=True))
    top.set_xlabel("Beam")
    ax.set(xlabel="y, m", ylabel=title)
    ax.yaxis.set_inverted(True)
    ax.grid(alpha=0.25)
    legend(ax)


ACROSS: dict[str, Callable[[Axes, Sequence[FloorResult]], None]] = {
    "plan": _plan,
    "deflection_across": _deflection,
    "slab_moment": _slab_moment,
}
