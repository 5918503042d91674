"""The winner of an optimisation, and what stiffness costs."""

from tccfem.studies.optimize.optimum import Candidate, Optimum
from tccfem.studies.optimize.sized import Sizing
from tccfem.views.blocks import Blocks, Bullets, Picture, Table, Text, remarks
from tccfem.views.plots.figures import Axes
from tccfem.views.plots.overlay import legend
from tccfem.views.studies.schedule import schedule_blocks
from tccfem.views.studies.sizing import draw_designs, sizing_blocks
from tccfem.views.studies.winner import (
    aim_of,
    caution_blocks,
    confirmation,
    governs,
    ratio_of,
)
from tccfem.views.text.words import figure, so_many

ROWS = 8  # of the trade-off, in its table
# A cost's heading, and the factor to that.
_COSTS = {
    "connectors": ("connectors", 1.0),
    "reinforcement": ("volume (cm³)", 1e-3),
    "length": ("length (mm)", 1.0),
}


def optimum_blocks(optimum: Optimum) -> Blocks:
    if isinstance(optimum, Sizing):
        yield from sizing_blocks(optimum)
    else:
        yield from _layout_blocks(optimum)
    yield Bullets(remarks(optimum.notes), "Notes")
    yield Picture(lambda sheet: draw_trade_off(optimum, sheet.add_subplot()), (7, 4.5))
    if optimum.schedule:
        yield from schedule_blocks(optimum.schedule)


def _layout_blocks(optimum: Optimum) -> Blocks:
    heading, scale = _COSTS[optimum.least]
    winner, count = optimum.winner, so_many(len(optimum.candidates), "layout")
    aim = aim_of(optimum)

    def sizes(own: Candidate) -> list[str]:
        return [f"{own.cost * scale:.0f}", figure(own.deflection)]

    if winner is None:
        yield Text(f"NOTHING PASSES: none of {count} meets {aim}.", "bold red")
    else:
        yield Text(
            f"The {'shortest' if optimum.least == 'length' else 'cheapest'} of {count} that meets {aim}:",
            "bold",
        )
        yield Text(f"{'connectors ' * (optimum.least == 'connectors')}{winner.layout}.", "bold")
    yield from caution_blocks(optimum)
    best = ("winner", winner) if winner else ("closest", optimum.closest)
    yield Table(
        "Beside the case as given",
        ["", "governs", "ratio", heading, "deflection (mm)"],
        (
            [name, governs(own), ratio_of(own), *sizes(own)]
            for name, own in (("given", optimum.given), best)
        ),
        text_columns=2,
    )
    yield Text()
    yield Text(confirmation(optimum))
    front = optimum.trade_off
    shown = sorted({round(n * (len(front) - 1) / (ROWS - 1)) for n in range(ROWS)})
    yield Table(
        "The stiffest layout for its cost",
        ["layout", heading, "deflection (mm)"],
        ([front[n].layout, *sizes(front[n])] for n in shown),
    )
    yield Text("Deflections are short-term, under all the loads as listed.")


def draw_trade_off(optimum: Optimum, ax: Axes) -> None:
    if isinstance(optimum, Sizing):
        draw_designs(optimum, ax)
        return
    heading, scale = _COSTS[optimum.least]

    def draw(members: list[Candidate], form: str, label: str, colour: str, size: float) -> None:
        if members:
            x, y = [own.cost * scale for own in members], [own.stiffness / 1e3 for own in members]
            ax.plot(x, y, form, label=label, color=colour, markersize=size)

    failed = [own for own in optimum.candidates if own.ratio is not None and not own.passes]
    dearer = [own for own in optimum.candidates if own.ratio is None]
    draw(dearer, ".", "dearer, not judged", "#AAAAAA", 4)
    draw(failed, "x", "fails", "#D55E00", 4)
    draw(optimum.trade_off, "-", "stiffest for its cost", "#0072B2", 0)
    draw([optimum.given], "s", "as given", "black", 5)
    draw([optimum.winner] if optimum.winner else [], "*", "winner", "#009E73", 10)
    ax.set(xlabel=heading, ylabel="total load over deflection (kN/mm)")
    ax.grid(alpha=0.25)
    legend(ax)
