"""Where a beam is held."""

from collections.abc import Sequence
from dataclasses import dataclass

from tccfem.beam.keys import REQUIRED, check_fields, key
from tccfem.beam.kinds import POSITION, WORD
from tccfem.beam.positions import require_on_beam
from tccfem.beam.values import SAME_POINT, require


@dataclass(frozen=True, kw_only=True)
class Support:
    """Holds the section vertically at `at`, in mm. A `"clamp"` holds every part fully."""

    at: float = key(POSITION, "Where it is", REQUIRED)
    type: str = key(WORD, "A pin lets the parts slide; a clamp holds them", "pin", ("pin", "clamp"))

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
