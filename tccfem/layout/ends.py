"""What the models miss at a notched end, since they all give a part one depth along the beam."""

from collections.abc import Iterator

import numpy as np

from tccfem.beam.along import per_beam
from tccfem.beam.beam import Beam
from tccfem.beam.values import entry
from tccfem.layout.warned import warning_where

NOTICEABLE = 0.03  # of the deflection


def added_deflection(beam: Beam) -> float:
    """By virtual work, as a share: for the lowest part alone, as a simple span under uniform load."""
    share, supports = 0.0, beam.support_x
    along = (np.arange(1000) + 0.5) / 4000  # a notch ends within a quarter of the span
    for cut in beam.cuts:
        end, other = (entry(supports, n) for n in ((0, 1) if cut.side == "left" else (-1, -2)))
        left = 1 - cut.removed(end + along * (other - end)) / cut.part.shape.height
        work = along**2 * (1 - along) / 4 * (1 / (left * left * left) - 1)
        share = share + 384 / 5 * per_beam(work.mean(axis=-1, keepdims=True)) / 4
    return share


def end_notes(beam: Beam) -> Iterator[str]:
    if not beam.cuts:
        return
    share, name = added_deflection(beam), beam.parts[-1].name
    text = (
        'Every model, mesh and export gives "{}" its full depth at a notched end, for stiffness, '
        "stresses and mass. The notching would add about {:.1%} to its own deflection in bending. "
        "Only check, capacity and push look at the strength there."
    )
    yield from warning_where(share > NOTICEABLE, text, name, share)
    if not beam.batch and share <= NOTICEABLE:
        yield (text.replace("about {:.1%}", "under 0.1%") if share < 1e-3 else text).format(
            name, share
        )
