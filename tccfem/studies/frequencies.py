"""The lowest frequencies of each beam of a batch, without the shapes."""

import math
from typing import NamedTuple

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.rows import agreed, alone, each_of
from tccfem.beam.values import SAME_POINT
from tccfem.design.analysis.effects import Solver
from tccfem.design.together import require_room
from tccfem.errors import NotApplicableError
from tccfem.fe.line.modes import FOR_FREQUENCIES, Vibration
from tccfem.layout.doubts import doubts
from tccfem.layout.stages import plain_beam
from tccfem.note import is_warning
from tccfem.studies.modes import hand_frequency, modes, own_mass

COUNT = 3
_AS_LOAD_CASES = 12  # the search for the modes takes as much memory as this many


class Frequencies(NamedTuple):
    """As `modes` has them. Only the first is given by `hand`."""

    frequencies: list[float]
    hand: float | None
    mass: float
    warnings: list[str]


def frequencies_of_each(
    beam: Beam, *, shear: bool, smeared: bool, refine: int
) -> list[Frequencies]:
    if beam.floor:
        alone(beam)
        own = modes(beam, COUNT, shear=shear, smeared=smeared, refine=refine)
        first = own.hand[0] if own.hand else None
        return [Frequencies(own.frequencies, first, own.mass, list(filter(is_warning, own.notes)))]
    require_room(Solver(beam, "fe1d", refine), _AS_LOAD_CASES)
    agreed(np.ptp(beam.support_x, axis=-1, keepdims=True) > beam.length * (1 - SAME_POINT))
    each = each_of(beam, math.prod(beam.batch))
    mass, bare = own_mass(beam) + beam.added_mass, plain_beam(beam, [])
    found = Vibration(
        bare, COUNT, shear=shear, smeared=smeared, refine=refine, tolerance=FOR_FREQUENCIES
    )
    try:
        hands = np.broadcast_to(hand_frequency(bare, mass), (len(each), 1)).ravel().tolist()
    except NotApplicableError:
        hands = [None] * len(each)
    frequencies = np.broadcast_to(found.frequencies, (len(each), COUNT)).tolist()
    masses = np.broadcast_to(mass, (len(each), 1)).ravel().tolist()
    warnings = (list(filter(is_warning, doubts(one))) for one in each)
    return [Frequencies(*own) for own in zip(frequencies, hands, masses, warnings, strict=True)]
