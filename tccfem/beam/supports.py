"""Where a beam is held."""

from collections.abc import Sequence
from dataclasses import dataclass

from tccfem.beam.keys import REQUIRED, SIGNED, Range, check_fields, key
from tccfem.beam.kinds import LENGTH, POSITION, STIFFNESS, WORD
from tccfem.beam.positions import require_on_beam
from tccfem.beam.values import SAME_POINT, require

# One kilonewton sinks the softest spring by a metre.
_SPRING = Range(
    1, problem="must be at least 1 N/mm: softer springs hold next to nothing, or leave a mechanism"
)


@dataclass(frozen=True, kw_only=True)
class Support:
    """Holds the section vertically at `at`, in mm. A `"clamp"` holds every part fully.

    With a `stiffness` in N/mm it stands on a vertical spring. It moves down by `settlement`, in mm,
    under the finished beam.
    """

    at: float = key(POSITION, "Where it is", REQUIRED)
    type: str = key(WORD, "A pin lets the parts slide; a clamp holds them", "pin", ("pin", "clamp"))
    stiffness: float | None = key(STIFFNESS, "Of a vertical spring; else rigid", None, _SPRING)
    settlement: float = key(LENGTH, "How far it sinks under the finished beam", 0.0, SIGNED)

    def __post_init__(self) -> None:
        check_fields(self)


def check_supports(supports: Sequence[Support], length: float) -> None:
    for number, support in enumerate(supports, 1):
        path = f"support.{number}.at"
        require_on_beam(support.at, length, path)
        for earlier, other in enumerate(supports[: number - 1], 1):
            apart = abs(support.at - other.at) > 2 * SAME_POINT * length
            require(apart, f"is where support {earlier} is: move or remove one", path, support.at)
        problem = 'one pin leaves a mechanism: add a support, or give it type = "clamp"'
        require(len(supports) > 1 or support.type != "pin", problem, path, support.at)
        small, path = abs(support.settlement) <= length / 20, f"support.{number}.settlement"
        require(small, "must be within a twentieth of the length", path, support.settlement)
