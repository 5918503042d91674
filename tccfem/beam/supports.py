"""Where a beam is held."""

from collections.abc import Sequence
from dataclasses import dataclass

from tccfem.beam.keys import NOT_NEGATIVE, REQUIRED, SIGNED, check_fields, key
from tccfem.beam.kinds import LENGTH, POSITION, STIFFNESS, WORD
from tccfem.beam.positions import require_on_beam
from tccfem.beam.values import SAME_POINT, Truth, require

SOFTEST = 1.0  # N/mm: one kilonewton sinks such a spring by a metre


@dataclass(frozen=True, kw_only=True)
class Support:
    """Holds the section vertically at `at`, in mm. A `"clamp"` holds every part fully.

    With a `stiffness` in N/mm it stands on a vertical spring. It moves down by `settlement`, in mm,
    under the finished beam.
    """

    at: float = key(POSITION, "Where it is", REQUIRED)
    type: str = key(WORD, "A pin lets the parts slide; a clamp holds them", "pin", ("pin", "clamp"))
    stiffness: float | None = key(STIFFNESS, "Of a vertical spring; else rigid", None, NOT_NEGATIVE)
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
    _check_springs(supports)


def _check_springs(supports: Sequence[Support]) -> None:
    def holds(support: Support) -> Truth:
        return support.stiffness is None or support.stiffness >= SOFTEST

    restraints = sum(holds(own) * (2 if own.type == "clamp" else 1) for own in supports)
    for number, support in enumerate(supports, 1):
        path, wanted = f"support.{number}.stiffness", f"give at least {SOFTEST:g} N/mm"
        problem = f"is so soft that the springs leave a mechanism: {wanted}, or add a support"
        require(holds(support) | (restraints >= 2), problem, path, support.stiffness)
        problem = f"holds next to nothing: {wanted}, or remove the support"
        require(holds(support), problem, path, support.stiffness)
