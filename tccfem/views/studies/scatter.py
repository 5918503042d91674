"""`scatter` as blocks."""

from collections.abc import Callable

from tccfem.io.sweeps.variation import output_scale
from tccfem.studies.scatter.results import Spread
from tccfem.studies.scatter.scatter import Input, Scatter
from tccfem.studies.scatter.statistics import Estimate
from tccfem.views.blocks import Blocks, Bullets, Picture, Table, Text, remarks, warnings
from tccfem.views.plots.scatter import MOST_INPUTS, draw_scatter
from tccfem.views.text.words import figure, is_noise, label, scale

Form = Callable[[float], str]


def scatter_blocks(study: Scatter, quantity: str | None = None) -> Blocks:
    main = study.named(quantity)
    spreads = [own for own in study.results if own.quantity == main]
    yield from warnings(study.notes)
    yield from filter(None, map(_headline, spreads))
    yield Table(
        f"{_title(main)}, from {study.samples} samples, with 95% confidence intervals",
        ["", "", "estimate", "from", "to"],
        (row for own in spreads for row in _detailed(own)),
        text_columns=2,
    )
    yield Table(
        "Failure modes, in % of the samples",
        ["", "", "share", "from", "to"],
        ([own.layout, own.mode, *_cells(own.share, _per_cent)] for own in study.modes),
        text_columns=2,
    )
    yield Table(
        "What matters most, from -1 to 1",
        ["", "", "own effect", "correlation"],
        (
            [own.layout * (not place), each.path, f"{each.effect:+.2f}", f"{each.correlation:+.2f}"]
            for own in spreads
            for place, each in enumerate(own.influences[: MOST_INPUTS // 2])
        ),
        text_columns=2,
    )
    others = [own for own in study.results if own.quantity != main and not _is_nothing(own)]
    yield Table(
        "The other results",
        ["", "", "mean", "CoV, %", "5% value", "from", "to", "95% value"],
        (
            _brief(own, [o.quantity for o in others].index(own.quantity) == n)
            for n, own in enumerate(others)
        ),
        text_columns=2,
    )
    header = ["", "", "source", "mean", "CoV, %"]
    yield Table("Inputs", header, map(_input, study.inputs), text_columns=3)
    loose = [
        f"{own.layout}: the inputs' effects explain only {own.explained:.0%} of the scatter."
        for own in spreads
        if own.explained is not None and own.explained < 0.7
    ]
    yield Bullets(loose + remarks(study.notes), "Notes")
    yield Picture(lambda sheet: draw_scatter(sheet, study, main))


def _headline(own: Spread) -> Text | None:
    if own.p05.value is None:
        return None
    name = own.quantity.partition(".")[2]
    size = f"{_form(own)(own.p05.value)} {scale(name)[0]}".strip()
    gain = own.gain_p05.value
    against = "" if gain is None else f", {gain:+.1%} against {own.twin}"
    return Text(f"{own.layout}: the 5% value of {label(name)} is {size}{against}.", "bold")


def _detailed(own: Spread) -> list[list[str]]:
    rows = [
        [own.layout, "mean", *_cells(own.mean, _form(own))],
        ["", "CoV, %", *_cells(own.cov, _per_cent)],
        ["", "5% value", *_cells(own.p05, _form(own))],
        ["", "95% value", *_cells(own.p95, _form(own))],
    ]
    gains = (("mean gain, %", own.gain), ("gain in the 5% value, %", own.gain_p05))
    return rows + [["", name, *_cells(gain, _per_cent)] for name, gain in gains if own.twin]


def _brief(own: Spread, first: bool) -> list[str]:
    mean, low, high = (_cells(each, _form(own)) for each in (own.mean, own.p05, own.p95))
    cov = _cells(own.cov, _per_cent)[0]
    return [_title(own.quantity) * first, own.layout, mean[0], cov, *low, high[0]]


def _input(own: Input) -> list[str]:
    low, high = (
        f"{pick(own.means.values()) / output_scale(own.typed_unit):.5g}" for pick in (min, max)
    )
    mean = f"{low if low == high else f'{low} to {high}'} {own.typed_unit}"
    return [own.path, own.law, own.source, mean, "-" if own.cov is None else _per_cent(own.cov)]


def _title(quantity: str) -> str:
    model, _, name = quantity.partition(".")
    return f"{model}: {', '.join(filter(None, [label(name), scale(name)[0]]))}"


def _is_nothing(own: Spread) -> bool:
    return own.mean.value is not None and is_noise(own.mean.value)


def _form(own: Spread) -> Form:
    return lambda value: figure(value * scale(own.quantity.partition(".")[2])[1])


def _per_cent(share: float) -> str:
    return f"{100 * share:.1f}"


def _cells(estimate: Estimate, form: Form) -> list[str]:
    return ["-" if own is None else form(own) for own in vars(estimate).values()]
