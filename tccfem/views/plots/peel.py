"""A close-up of the glue's peel stress at the strip's end that peels most."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tccfem.layout.peel import resolved_stretch
from tccfem.methods import METHODS
from tccfem.result import Result
from tccfem.views.plots.figures import Axes, literal
from tccfem.views.plots.series import name_line

_BY_HAND: dict[str, Any] = {"color": "#D55E00", "linestyle": "--"}


def draw_peel(ax: Axes, results: Sequence[Result]) -> None:
    ax.axhline(0, color="black", linewidth=0.6)
    ax.set(xlabel="From the strip's end, mm", ylabel="Peel stress in the glue, MPa")
    if not (ends := results[-1].strip_ends):
        return
    name = max(ends, key=lambda own: ends[own].peel_peak.value)
    x, s = ends[name].x, abs(ends[name].x - ends[name].x[0])
    lines = [("closed form", s, ends[name].peel, _BY_HAND)]
    for result in results:
        if (peel := result.reinforcement[name].peel_stress) is not None:
            inside = np.clip(x, *resolved_stretch(result.reinforcement[name].placed))
            lines.append(
                (result.model, abs(inside - x[0]), peel(inside), METHODS[result.model].line)
            )
    for label, along, values, style in lines:
        name_line(ax.plot(along, values, label=label, **style)[0], f"{label}, {name}")
    ax.set_xlabel(f"From the end of {literal(name)} at x = {x[0] / 1e3:.4g} m, mm")
