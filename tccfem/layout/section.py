"""A part's cross-section at given positions, where reinforcement may or may not be present."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from tccfem.beam.beam import Beam
from tccfem.beam.losses import KEPT, Loss
from tccfem.beam.values import Value


class Section(NamedTuple):
    """Area, centroid height and second moment about the centroid; or the same times moduli."""

    area: Value
    z: Value
    inertia: Value

    def times(self, factor: Value) -> "Section":
        return Section(self.area * factor, self.z, self.inertia * factor)


def combine(pieces: Iterable[Section]) -> Section:
    pieces = list(pieces)
    if len(pieces) == 1:
        return pieces[0]
    area = sum(piece.area for piece in pieces)
    z = sum(piece.area * piece.z for piece in pieces) / area
    return Section(area, z, sum(p.inertia + p.area * (p.z - z) ** 2 for p in pieces))


def net_section(beam: Beam, index: int, x: Value) -> Section:
    """The part's own material: its shape less the holes for reinforcement, and any lost depth."""
    shape = beam.parts[index].shape
    pieces = [Section(shape.area, shape.z, shape.inertia)]
    for placed in beam.placements:
        if placed.part == index:
            hole = Section(placed.envelope.area, placed.envelope.z, placed.envelope.inertia)
            pieces.append(hole.times(-1.0 * placed.embedded * placed.present(x)))
    whole, loss = combine(pieces), beam.loss_of(index)
    return whole if loss is None else _what_is_left(beam, index, x, loss, whole)


def _what_is_left(beam: Beam, index: int, x: Value, loss: Loss, whole: Section) -> Section:
    bottom, top = loss.at(loss.bottom, x), loss.at(loss.top, x)
    moments = np.array(beam.parts[index].shape.moments(bottom, top))
    for placed in beam.placements:
        if placed.part == index:
            hole = placed.envelope
            low, high = (np.clip(hole.z + side * hole.height / 2, bottom, top) for side in (-1, 1))
            share, z = (high - low) / hole.height, (high + low) / 2
            area = hole.area * share
            own = np.array([area, area * z, area * z**2 + hole.inertia * share**3])
            moments = moments - own * (placed.embedded * placed.present(x))
    area, first, second = moments * (1 - KEPT)
    area = area + KEPT * whole.area
    z = (first + KEPT * whole.area * whole.z) / area
    second = second + KEPT * (whole.inertia + whole.area * whole.z**2)
    return Section(area, z, second - area * z**2)
