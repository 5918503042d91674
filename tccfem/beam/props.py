"""Props, which stand under a beam while it is built."""

from collections.abc import Sequence
from dataclasses import dataclass

from tccfem.beam.keys import REQUIRED, SIGNED, check_fields, key
from tccfem.beam.kinds import LENGTH, POSITION
from tccfem.beam.positions import require_on_beam
from tccfem.beam.supports import Support
from tccfem.beam.values import millimetres, require

CLOSEST = 1e-3  # of the length; nearer than that, two forces cannot be told apart


@dataclass(frozen=True, kw_only=True)
class Prop:
    """A rigid support at `at`, in mm, which is struck once the beam is finished.

    It raises the first stage's members by `lift`, in mm, from their unloaded line.
    """

    at: float = key(POSITION, "Where it stands", REQUIRED)
    lift: float = key(LENGTH, "How far it raises the unloaded members", 0.0, SIGNED)

    def __post_init__(self) -> None:
        check_fields(self)


def check_props(props: Sequence[Prop], supports: Sequence[Support], length: float) -> None:
    for number, prop in enumerate(props, 1):
        path = f"prop.{number}.at"
        require_on_beam(prop.at, length, path)
        for support in supports:
            problem = f"stands on the support at {millimetres(support.at)}: move it into a span"
            require(abs(prop.at - support.at) > CLOSEST * length, problem, path, prop.at)
        for earlier, other in enumerate(props[: number - 1], 1):
            apart = abs(prop.at - other.at) > CLOSEST * length
            require(apart, f"is where prop {earlier} stands", path, prop.at)
        small, path = abs(prop.lift) <= length / 20, f"prop.{number}.lift"
        require(small, "must be within a twentieth of the length", path, prop.lift)
