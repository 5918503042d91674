"""The best sizes, their bill and the runners-up."""

from collections.abc import Iterator

from tccfem.design.checks.record import PASSES_UP_TO
from tccfem.studies.optimize.optimum import Candidate
from tccfem.studies.optimize.sized import Sized, Sizing
from tccfem.views.blocks import Blocks, Bullets, Table, Text
from tccfem.views.plots.figures import Axes, literal
from tccfem.views.plots.overlay import legend
from tccfem.views.studies.winner import (
    aim_of,
    caution_blocks,
    confirmation,
    governs,
    ratio_of,
)
from tccfem.views.text.words import capitalised, figure, so_many

_SIZES = {"widths": "width", "depths": "depth", "thicknesses": "slab"}
_WORST_SHOWN = 2.0  # ratio, in the plot


def sizing_blocks(found: Sizing) -> Blocks:
    count, aim = so_many(found.designs, "design"), aim_of(found)
    if found.winner is None:
        tried = f"the {len(found.checked):,} designs that were checked" if found.skipped else count
        yield Text(f"NOTHING PASSES: none of {tried} meets {aim}.", "bold red")
    else:
        among = f"found among {count}" if found.skipped else f"of {count}"
        yield Text(f"The least {found.least} {among} that meets {aim}:", "bold")
        yield Text(f"{found.winner.layout}.", "bold")
    yield from caution_blocks(found)
    names = ["winner", *map(str, range(2, len(found.candidates) + 1))]
    shown = [*zip(names if found.winner else ["closest"], found.candidates, strict=True)]
    rows = [_row(name, own) for name, own in (*shown, ("given", found.given))]
    totals = (_heading(found, name) for name in found.units)
    sizes = (_SIZES[option] for option in found.varied)
    header = ["", "governs", "ratio", *sizes, "connectors", *totals]
    yield Table("The best of each section, for one beam, in mm", header, rows, text_columns=2)
    yield Bullets(f"{name}: {own.layout}." for name, own in shown[1:])
    yield Text()
    yield Text(confirmation(found))
    yield Text(_thoroughness(found))
    for name, items in found.bills.items():
        rows = [
            [own.name, own.unit, f"{own.amount:.4g}", f"{own.unit_value:.6g}", figure(own.total)]
            for own in items
        ]
        header = ["item", "", "amount", "unit value", _heading(found, name)]
        sums = _sums(found, sum(own.total for own in items))
        yield Table(f"The winner's {name}", header, [*rows, *sums], text_columns=2)
    steel = [
        f'The winner\'s "{own["part"]}" needs {own["area_per_metre"]:.0f} mm²/m of steel {own["direction"]}.'
        for own in found.steel
    ]
    text = "; ".join(found.not_counted)
    yield Bullets([f"{capitalised(text)}.", *steel], "Not counted")


def _heading(found: Sizing, name: str) -> str:
    return ", ".join(filter(None, (name, found.units[name])))


def _row(name: str, own: Candidate) -> list[str]:
    assert isinstance(own, Sized)
    check = governs(own) + " (UNCONFIRMED)" * bool(own.unconfirmed)
    ratio = ratio_of(own) + " FAILS" * (own.ratio is not None and not own.passes)
    return [
        name,
        check,
        ratio,
        *(f"{size:g}" for size in own.sizes.values()),
        str(own.connectors),
        *map(figure, own.totals.values()),
    ]


def _sums(found: Sizing, total: float) -> Iterator[list[str]]:
    yield ["one beam", "", "", "", figure(total)]
    if found.beam and found.beam.spacing:
        area = found.beam.length * found.beam.spacing / 1e6
        yield ["one m² of floor", "", "", "", figure(total / area)]


def _thoroughness(found: Sizing) -> str:
    count = len(found.checked)
    checked = f"{so_many(count, 'design')} {'was' if count == 1 else 'were'} checked"
    if not found.skipped:
        return checked + (", among them every one that costs less." if found.winner else ".")
    others = "that cost less" if found.winner else "more"
    return (
        f"The search was not exhaustive: {checked}, and {found.skipped:,} {others} were skipped, "
        "since like ones clearly fail. To check those too, add --exhaustive."
    )


def draw_designs(found: Sizing, ax: Axes) -> None:
    def draw(
        points: list[tuple[float, float]], form: str, name: str, colour: str, size: int
    ) -> None:
        if points:
            ax.plot(*zip(*points, strict=True), form, label=name, color=colour, markersize=size)

    judged = [(cost, ratio) for cost, ratio in found.checked if ratio is not None]
    top = max(_WORST_SHOWN, 1.5 * min(ratio for _, ratio in judged))
    draw([own for own in judged if PASSES_UP_TO < own[1] <= top], "x", "fails", "#D55E00", 3)
    draw([own for own in judged if own[1] <= PASSES_UP_TO], ".", "passes", "#0072B2", 4)
    for members, form, name, colour, size in (
        ([found.given], "s", "as given", "black", 5),
        (found.runners_up, "o", "runners-up", "#009E73", 5),
        ([found.winner] if found.winner else [], "*", "winner", "#009E73", 13),
    ):
        draw([(own.cost, own.ratio) for own in members if own.ratio], form, name, colour, size)
    ax.axhline(1.0, color="#555555", linewidth=0.8)
    ax.set(xlabel=literal(f"{_heading(found, found.least)}, of one beam"), ylabel="largest ratio")
    ax.grid(alpha=0.25)
    legend(ax)
