"""The record that every check ends in."""

from collections.abc import Sequence
from dataclasses import InitVar, dataclass, replace
from math import isclose
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from tccfem.beam.fire import FIRE
from tccfem.beam.worked import Worked, steps
from tccfem.result.quantity import Quantity

PASSES_UP_TO = 1 + 1e-9
_TIED = 1e-7
FROM_BEST = ("passes", "not made", "fails")


@dataclass(frozen=True)
class Check:
    """One check at one time, under its worst combination and at its worst place.

    A check that was not made has no `ratio`, and says in `lacks` what it needs. `uncracked` is the
    demand with the concrete whole. A `detailing` check is of a size, and needs no load. `load` is
    the sum of the combination's forces. `working` has the steps to the demand and the resistance.
    """

    name: Quantity
    model: str = ""
    time: str = ""
    demand: float | None = None
    resistance: float | None = None
    ratio: float | None = None
    unit: str = ""
    clause: str = ""
    combination: str = ""
    x: float | None = None
    uncracked: float | None = None
    lacks: str = ""
    detailing: bool = False
    load: float | None = None
    beam: int | None = None  # on a floor, the number of the one where it is worst
    if TYPE_CHECKING:
        working: tuple[Worked, ...] = ()
        origin: Any = None  # what `design/working/` writes all the other steps from
        only: Any = True  # the beams that have it, in a batch, whose numbers are columns
    else:  # so that `asdict`, `repr` and `==` leave these out
        working: InitVar[tuple] = ()
        origin: InitVar[object] = None
        only: InitVar[object] = True

        def __post_init__(self, working: tuple, origin: object, only: object) -> None:
            vars(self).update(working=working, origin=origin, only=only)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"origin": None}  # it holds a whole analysis

    @property
    def timeless(self) -> bool:
        """Whether it is the same at all times, as no combination of loads is behind it."""
        return not self.combination and self.time != FIRE

    @property
    def status(self) -> str:
        return status_of(self.ratio)


class Line(NamedTuple):
    """What a verdict keeps of a check."""

    name: Quantity
    model: str
    time: str
    lacks: str
    detailing: bool
    ratio: float | None

    @property
    def status(self) -> str:
        return status_of(self.ratio)


Judged = TypeVar("Judged", bound=Check | Line)


def status_of(ratio: float | None) -> str:
    if ratio is None:
        return "not made"
    return "passes" if ratio <= PASSES_UP_TO else "fails"


def overall(checks: Sequence[Check | Line], *, complete: bool = True) -> str:
    """It "fails" if a check fails, else "incomplete" if one was not made, else "passes"."""
    ratios = [check.ratio for check in checks if check.ratio is not None]
    if not all(ratio <= PASSES_UP_TO for ratio in ratios):
        return "fails"
    return "passes" if complete and len(ratios) == len(checks) else "incomplete"


def compared(kind: Check, demand: Worked, limit: Worked) -> Check:
    """A check whose two sides need no search for the worst combination."""
    found = replace(kind, demand=demand.value, resistance=limit.value, unit=demand.unit)
    return replace(found, ratio=demand.value / limit.value, working=steps(limit, demand))


def governing(checks: Sequence[Judged]) -> Judged | None:
    """The check with the largest ratio. A distance governs only if it is too short."""
    made = [c for c in checks if c.ratio and (not c.detailing or c.status == "fails")]
    if not (worst := max(made, key=lambda check: check.ratio or 0.0, default=None)):
        return None
    # Of mirrored checks the first is named, so that rounding does not choose.
    tied = (c for c in made if isclose(c.ratio or 0.0, worst.ratio or 0.0, rel_tol=_TIED))
    return next((c for c in tied if c.status == worst.status), worst)
