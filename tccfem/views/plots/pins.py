"""A joint's connectors as straight lines, for any picture."""

from typing import NamedTuple

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.connectors.screw import Screw
from tccfem.beam.values import Array


class Pins(NamedTuple):
    """Each enters the lower part at `x`, and reaches `down` and `up` from there."""

    x: Array
    slope: Array  # how far it runs to the right as it rises
    down: float
    up: float


def pins(beam: Beam, index: int) -> Pins:
    """A screw has the lengths that it is given. Other connectors are only marked."""
    joint, connectors = beam.connections[index], beam.connectors[index]
    assert connectors is not None
    x, reach = connectors.x, 0.6 * min(part.shape.height for part in beam.parts[index : index + 2])
    if not isinstance(screw := joint.kind, Screw):
        return Pins(x, 0 * x, reach, joint.gap + reach)
    from tccfem.design.checks.connectors.lean import leans  # slow to load

    sides = -leans(beam, index)
    if joint.crossed:
        x, sides = np.repeat(x, 2), np.tile([-1.0, 1.0], len(x))
    up = reach if joint.embedment is None else joint.embedment * screw.sin
    down = (joint.penetration or 0.0) * screw.sin
    return Pins(x, sides * screw.cos / screw.sin, down, joint.gap + up)
