"""What the single-span formulas ask of a beam."""

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import SAME_POINT
from tccfem.errors import NotApplicableError


def require_simple_prismatic_span(beam: Beam, *, two_parts: bool = False) -> None:
    if two_parts and len(beam.parts) != 2:
        raise NotApplicableError(f"it is for two parts; this beam has {len(beam.parts)}")
    if not beam.simply_supported:
        raise NotApplicableError("it is for one simply supported span without overhangs")
    for own in (own for own in beam.damage if own.loses_depth):
        raise NotApplicableError(f'it needs one section throughout; "{own.part}" has lost depth')
    for placed in beam.placements:
        if np.any(placed.end - placed.start < beam.length * (1 - SAME_POINT)):
            raise NotApplicableError(
                f'it needs one section throughout; "{placed.item.name}" ends inside the span'
            )
