"""The plies of the cross-section, and what each has at given positions along the beam."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tccfem.beam import Beam, Material
from tccfem.beam.losses import KEPT, Loss
from tccfem.beam.reinforcement import Placement
from tccfem.beam.shapes.outline import Outline
from tccfem.beam.shapes.shapes import Box, Circle
from tccfem.beam.values import Varying


class Section(NamedTuple):
    """Area, centroid height and second moment about the centroid; or the same times moduli."""

    area: Varying
    z: Varying
    inertia: Varying

    @classmethod
    def of(cls, shape: Box | Circle | Outline) -> "Section":
        return cls(shape.area, shape.z, shape.inertia)

    def times(self, factor: Varying) -> "Section":
        return Section(self.area * factor, self.z, self.inertia * factor)


def combine(pieces: Iterable[Section]) -> Section:
    pieces = list(pieces)
    if len(pieces) == 1:
        return pieces[0]
    area = sum(piece.area for piece in pieces)
    z = sum(piece.area * piece.z for piece in pieces) / area
    return Section(area, z, sum(p.inertia + p.area * (p.z - z) ** 2 for p in pieces))


@dataclass(frozen=True, eq=False)
class Ply:
    """One material that stays plane: a part, or the reinforcement that is `placed` in one.

    Heights are above that part's underside.
    """

    name: str
    part: int
    material: Material
    shape: Box | Circle | Outline
    faces: tuple[float, float]  # the lower and the upper height at which its stress is judged
    free_strain: float = 0.0
    shear_stiffness: float = 0.0
    bonded: tuple[Placement, ...] = ()  # the reinforcement in it and on it
    loss: Loss | None = None
    placed: Placement | None = None

    def modulus(self, x: Varying) -> Varying:
        """Zero where it is not there."""
        return self.material.elastic.E * (self.placed.present(x) if self.placed else 1.0)

    def section(self, x: Varying) -> Section:
        """Its own material: its shape less the holes for reinforcement, and any lost depth."""
        pieces = [Section.of(self.shape)]
        for placed in self.bonded:
            hole = Section.of(placed.envelope)
            pieces.append(hole.times(-1.0 * placed.embedded * placed.present(x)))
        whole = combine(pieces)
        return whole if self.loss is None else _what_is_left(self, x, self.loss, whole)


def part_ply(beam: Beam, index: int) -> Ply:
    part = beam.parts[index]
    strains = (x.value for x in beam.strains if x.part == part.name)
    strain, loss = sum(strains, 0.0), next((x for x in beam.losses if x.part == part.name), None)
    shape, material = part.shape, part.material
    shear = material.elastic.G * shape.shear_area
    bonded = tuple(placed for placed in beam.placements if placed.part == index)
    return Ply(part.name, index, material, shape, (0.0, shape.height), strain, shear, bonded, loss)


def reinforcement_ply(beam: Beam, placed: Placement) -> Ply:
    item, shape, reach = placed.item, placed.shape, placed.reach(beam.parts[placed.part])
    faces = shape.z - reach, shape.z + reach
    return Ply(item.name, placed.part, item.material, shape, faces, placed=placed)


def _what_is_left(ply: Ply, x: Varying, loss: Loss, whole: Section) -> Section:
    assert not isinstance(ply.shape, Circle)
    bottom, top = loss.at(loss.bottom, x), loss.at(loss.top, x)
    moments = np.array(ply.shape.moments(bottom, top))
    for placed in ply.bonded:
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
