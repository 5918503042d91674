"""The design checks in pictures: their ratios, and the envelopes behind them."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from tccfem.design.checks import Check
from tccfem.studies.assess.envelopes import Envelope
from tccfem.views.plots.figures import COLOURS, Axes, Figure, literal
from tccfem.views.text.words import figure as digits

_BARS = {"passes": "#6f9fc4", "size": "#c3c9cf", "fails": "#c8452f"}
_PANELS = {
    "moment": ("M, kNm (ultimate)", 1e-6),
    "shear": ("V, kN (ultimate)", 1e-3),
    "slip": ("Slip, mm (characteristic)", 1.0),
    "deflection": ("Deflection, mm (characteristic)", 1.0),
}


def draw_utilisation(figure: Figure, bars: Mapping[str, Check]) -> None:
    """A bar for each label, in two panels if there are many. One far past 1 is cut short."""
    listed = list(bars.items())
    rows = len(listed) if len(listed) <= 8 else -(-len(listed) // 2)
    reach = min(max(1.0, *(check.ratio or 0 for check in bars.values())), 2.0)
    for number, ax in enumerate(figure.subplots(1, -(-len(listed) // rows), squeeze=False)[0]):
        some = listed[number * rows : (number + 1) * rows]
        for row, (_, check) in enumerate(some):
            kind = "size" if check.detailing and check.status == "passes" else check.status
            ax.barh(row, min(check.ratio or 0, reach), 0.7, color=_BARS.get(kind, "none"))
            text = "not made" if check.ratio is None else f"{check.ratio:.3f}"
            weight = "normal" if check.status == "passes" else "bold"
            ax.text(1.04 * reach, row, text, va="center", weight=weight, fontsize="small")
        names = [
            literal(name if len(name) < 48 else f"{name[:30]}…{name[-15:]}") for name, _ in some
        ]
        ax.set_yticks(range(len(some)), names, fontsize="small")
        ax.axvline(1, color="black", linewidth=0.8)
        ax.set(xlim=(0, 1.02 * reach), ylim=(rows - 0.4, -0.6), xticks=[0, 0.5, 1])
        ax.tick_params(axis="y", length=0)
        ax.spines[["top", "right"]].set_visible(False)


def draw_envelopes(figure: Figure, envelopes: Sequence[Envelope]) -> None:
    shown = [
        name for name in _PANELS if any(e.quantity == name and _size(e) > 1e-6 for e in envelopes)
    ]
    for number, name in enumerate(shown, 1):
        ax = figure.add_subplot(-(-len(shown) // 2), 2, number)
        _draw_envelope(ax, [own for own in envelopes if own.quantity == name], *_PANELS[name])
        if name in ("moment", "deflection"):
            ax.invert_yaxis()


def _size(own: Envelope) -> float:
    return float(np.abs([own.least, own.largest]).max())


def _draw_envelope(ax: Axes, by_model: list[Envelope], title: str, factor: float) -> None:
    """The extremes stand in the legend, above the panel, where they hide nothing."""
    for own, colour, dash in zip(by_model, COLOURS, ("-", "--"), strict=False):
        x, low, high = own.x / 1e3, own.least * factor, own.largest * factor
        ends = (v * (abs(v) > 1e-3 * factor * _size(own)) for v in (low.min(), high.max()))
        label = f"{own.model}: {' to '.join(digits(v, 3) for v in ends)}".replace("-", "−")
        ax.fill_between(x, low, high, color=colour, alpha=0.1, linewidth=0)
        ax.plot(x, low, x, high, color=colour, linestyle=dash, linewidth=0.9)[0].set_label(label)
    ax.axhline(0, color="black", linewidth=0.5)
    ax.set_title(title, loc="left", fontsize="medium", weight="bold", pad=14)
    place: dict[str, Any] = {
        "loc": "lower left",
        "bbox_to_anchor": (0, 1),
        "borderaxespad": 0,
        "borderpad": 0.1,
    }
    ax.legend(ncols=2, frameon=False, fontsize="small", **place)
    ax.set_xlabel("x, m", labelpad=0)
    ax.margins(x=0)
    ax.spines[["top", "right"]].set_visible(False)
