"""The governing ratio by hand and by elements, as one value of a case varies."""

import numpy as np

from tccfem.io.sweeps.variation import output_scale
from tccfem.result.quantity import Quantity
from tccfem.studies.sweep.sweep import Sweep
from tccfem.views.blocks import Blocks, Bullets, Picture, Table
from tccfem.views.plots.figures import COLOURS, Figure, literal

MODELS = ("decision", "check")  # that the sweep must have


def decision_curve_blocks(study: Sweep, what: str) -> Blocks:
    """`what` names the value. A beam that was refused, or not fully checked, has no point."""
    ((path, unit),) = study.varied.items()
    x, heading = study.columns[path] / output_scale(unit), f"{what}, {unit}" if unit else what

    def column(name: str, blank: object) -> list[object]:
        return list(study.columns.get(name, [blank] * study.rows))

    ratios = np.array([column(f"decision.by_{way}", np.nan) for way in ("hand", "elements")])
    statuses = column("check.status", "")
    whole = np.where([status == "incomplete" for status in statuses], np.nan, ratios)

    def draw(figure: Figure) -> None:
        ax = figure.add_subplot()
        for values, name, colour, form in zip(
            whole, ("by hand", "by elements"), COLOURS[1::-1], ("--.", "-o"), strict=True
        ):
            ax.plot(x, values, form, color=colour, label=name, markersize=3)
        ax.axhline(1, color="black", linewidth=0.8, label="the limit")
        ax.set(xlabel=literal(heading), ylabel="governing ratio", ylim=(0, None))
        ax.grid(alpha=0.25)
        ax.legend()

    if np.isfinite(whole).any():
        yield Picture(draw, (6.5, 3))
    rows = (
        [
            f"{value:.5g}",
            {"fails": "FAILS"}.get(str(status), str(status or "refused")),
            _check_in_words(str(name)) if name else "",
            *("-" if np.isnan(ratio) else f"{ratio:.3f}" for ratio in both),
        ]
        for value, status, name, both in zip(
            x, statuses, column("check.governing", ""), ratios.T, strict=True
        )
    )
    yield Table("", [heading, "design", "governs", "by hand", "by elements"], rows, text_columns=3)
    said = (own for name in ("decision.lacks", "check.warnings") for own in column(name, ""))
    reasons = (f"Row {row}: {reason}" for row, reason in study.reasons.items())
    yield Bullets([*(str(own) for own in dict.fromkeys(said) if own), *reasons][:12], "Notes")


def _check_in_words(name: str) -> str:
    """A table's column holds a joint's number as text."""
    kind, _, member = name.partition(":")
    return Quantity(kind, int(member) if member.isdecimal() else member).label(", ")
