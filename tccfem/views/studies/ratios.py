"""A check as a line of a table. The terminal, the report and the app rank them alike."""

from collections.abc import Iterable, Sequence

from tccfem.design.checks import Check
from tccfem.design.checks.record import FROM_BEST
from tccfem.views.text.words import figure, shown

MARKS = {"passes": "", "not made": "not made", "fails": "FAILS"}


def severity(check: Check) -> tuple[int, float]:
    """A check that was not made must not hide behind one that passes."""
    return FROM_BEST.index(check.status), round(check.ratio or 0.0, 6)


def worst_of(checks: Iterable[Check]) -> Check:
    """Of those that were not made, the one with the largest demand."""
    return max(checks, key=lambda own: (severity(own), own.ratio is None and (own.demand or 0)))


def worst_by_name(checks: Sequence[Check]) -> list[Check]:
    names = dict.fromkeys(check.name for check in checks)
    return [worst_of(check for check in checks if check.name == name) for name in names]


def demand_and_resistance(check: Check) -> list[str]:
    """In the unit that is `shown`."""
    factor = shown(check.unit)[1]
    sides = check.demand, check.resistance
    return ["-" if side is None else figure(side * factor, 3) for side in sides]


def ratio_cell(check: Check | None) -> str:
    if check is None or check.ratio is None:
        return "-"
    return f"{check.ratio:.3f}" + f" ({check.beam})" * bool(check.beam)
