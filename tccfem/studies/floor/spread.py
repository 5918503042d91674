"""Over what width a floor spreads a force: by each set of rules for vibration, and by its models."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from tccfem.beam import Beam, PointLoad
from tccfem.beam.loads import BEARING
from tccfem.beam.worked import Worked
from tccfem.design.codes import vibration
from tccfem.design.strengths import LacksDataError
from tccfem.fe.solid import COARSE
from tccfem.layout.floor import bare_beam, centres, floor_of, floor_width, spacing_of
from tccfem.layout.stages import plain_beam
from tccfem.methods import METHODS, run, usual_by_hand
from tccfem.result.floor import FloorResult
from tccfem.studies.assess.beam_response import Strip
from tccfem.studies.assess.beam_vibration import has_formula
from tccfem.studies.floor.alone import with_plan


@dataclass(frozen=True)
class Spread:
    """A floor deflects under a force on a beam as would so wide a strip of it, in mm, all alike."""

    middle: float
    outer: float


def widths_by_rule(floor: Beam) -> dict[str, float]:
    """By the name of the rules. Those that lack their data are left out."""
    beam, spacing = bare_beam(with_plan(plain_beam(floor, ()))), spacing_of(floor)
    strip = Strip(beam, usual_by_hand(beam) if has_formula(beam) else "fe1d")
    found = {"en1995": spacing}
    with suppress(LacksDataError):
        share = vibration.uk_sharing(EI_b=1e6 * strip.across.value, s=spacing)
        found["en1995_uk"] = spacing / share
        plate: dict[str, Worked | float] = {"span": strip.span, "width": floor_width(floor) / 1e3}
        plate |= {"EI_l": strip.along, "EI_b": strip.across}
        found["second_generation"] = 1e3 * vibration.spread_width(**plate)
        found["austrian"] = 1e3 * vibration.austrian_width(**plate)
    return found


def spread_by(floor: Beam, model: str, refine: int) -> Spread:
    """In the middle of the longest span. The outer beam is one at a free edge, if there is any."""
    borders = np.union1d(floor.support_x, [0, floor.length] * (len(floor.support_x) == 1))
    longest = int(np.diff(borders).argmax())
    force = PointLoad(value=1e3, at=float(borders[longest : longest + 2].mean()), bearing=BEARING)
    size = COARSE if METHODS[model].solid else refine  # a deflection needs no fine mesh
    alone = run(plain_beam(bare_beam(floor), [force]), model, refine=size).deflection(force.at)

    def width(index: int) -> float:
        placed = replace(force, y=float(centres(floor)[index]))
        result = run(plain_beam(floor, [placed]), model, refine=size)
        assert isinstance(result, FloorResult)
        return float(spacing_of(floor) * alone / result.beams[index].deflection(force.at))

    return Spread(width(floor_of(floor).count // 2), width(-floor_of(floor).held[0]))
