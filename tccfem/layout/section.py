"""The plies of the cross-section, and what each has at given positions along the beam."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from tccfem.beam import Beam, Damage, Material
from tccfem.beam.layup import Layer
from tccfem.beam.loads import Prestress
from tccfem.beam.losses import KEPT, Loss
from tccfem.beam.reinforcement import Placement
from tccfem.beam.shapes.outline import Outline
from tccfem.beam.shapes.shapes import TOUCH, Box, Circle
from tccfem.beam.values import Varying, as_float
from tccfem.beam.zones import Band, shear_modulus


class Section(NamedTuple):
    """Area, centroid height and second moment about the centroid; or the same times moduli."""

    area: Varying
    z: Varying
    inertia: Varying

    @classmethod
    def of(cls, shape: Box | Circle | Outline) -> "Section":
        return cls(shape.area, shape.z, shape.inertia)

    @classmethod
    def from_moments(cls, area: Varying, first: Varying, second: Varying) -> "Section":
        return cls(area, first / area, second - first**2 / area)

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
    """One material that stays plane: a part, a `layer` of one, or the reinforcement `placed` in one.

    Heights are above that part's underside. A layered part as a whole does not stay plane. It is
    a ply that has `layers`, and its section is that of the lengthwise ones. A part with `zones`
    does stay plane, and its section is transformed to its own `material`, that of the core.
    """

    name: str
    part: int
    material: Material
    shape: Box | Circle | Outline
    faces: tuple[float, float]  # the lower and the upper height at which its stress is judged
    free_strain: float = 0.0  # a prestressed reinforcement would shorten by its prestrain
    shear_stiffness: float = 0.0
    bonded: tuple[Placement, ...] = ()  # the reinforcement in it and on it
    loss: Loss | None = None
    placed: Placement | None = None
    layer: int | None = None  # counted from the top: the one that it is, or is bonded to
    across: bool = False
    layers: tuple["Ply", ...] = ()
    zones: tuple[Band, ...] = ()
    damage: tuple[Damage, ...] = ()

    @property
    def planes(self) -> tuple["Ply", ...]:
        """What stays plane in it, from the top."""
        return self.layers or (self,)

    @property
    def lengthwise(self) -> list["Ply"]:
        return [ply for ply in self.planes if not ply.across]

    @property
    def key(self) -> str:
        """A layer has its part's name. This tells it apart, since no name has a tab."""
        return self.name if self.layer is None or self.placed else f"{self.name}\t{self.layer}"

    @property
    def label(self) -> str:
        return self.name if self.key == self.name else f"{self.name}, layer {(self.layer or 0) + 1}"

    def modulus(self, x: Varying) -> Varying:
        """Zero where it is not there."""
        return self.material.elastic.E * (self.placed.present(x) if self.placed else 1.0)

    @property
    def uneven(self) -> bool:
        """Whether it is not one material from face to face all along the beam."""
        return bool(self.zones) or any(own.loses_depth for own in self.damage)

    @property
    def borders(self) -> list[Varying]:
        """The heights at which that changes."""
        lost = (own.lost(self.shape.height) for own in self.damage if own.loses_depth)
        return [*(zone.low for zone in self.zones[1:]), *(z for both in lost for z in both)]

    def extent(self, x: Varying) -> tuple[Varying, Varying]:
        """Its `faces`, or those that damage has left."""
        left: dict[str, Varying] = {"bottom": self.faces[0], "top": self.faces[1]}
        for own in (own for own in self.damage if own.loses_depth):
            inward = 1 if own.face == "bottom" else -1
            left[own.face] = left[own.face] + inward * own.depth * own.present(x)
        return left["bottom"], left["top"]

    def bands(self, x: Varying) -> list[Band]:
        """What is left of each of its zones, from below. One that is lost has no height."""
        low, high = self.extent(x)
        clipped = (
            Band(np.clip(bottom, low, high), np.clip(top, low, high), material)
            for bottom, top, material in self.zones
        )
        return list(clipped) or [Band(low, high, self.material)]

    def ratio(self, band: Band) -> Varying:
        """A band's modulus over the ply's; zero where it is lost."""
        there = band.high - band.low > TOUCH
        return band.material.elastic.E / self.material.elastic.E * there

    def ratio_at(self, z: Varying, x: Varying) -> Varying:
        """The same at a height. Where two bands meet, it is that of the stiffer one."""
        found: Varying = 0.0
        for band in self.bands(x):
            within = (z > band.low - TOUCH) & (z < band.high + TOUCH)
            found = np.maximum(found, self.ratio(band) * within)
        return found

    def moments(self, x: Varying, above: Varying = 0.0, *, holes: bool = True) -> list[Varying]:
        """The transformed area above a height, and its first and second moments about z = 0."""
        total: list[Varying] = [0.0, 0.0, 0.0]
        for band in self.bands(x):
            own = _between(self, x, np.clip(above, band.low, band.high), band.high, holes=holes)
            total = [
                so_far + self.ratio(band) * more for so_far, more in zip(total, own, strict=True)
            ]
        return total

    def unslotted(self, x: Varying) -> Section:
        """Its section with no holes for reinforcement."""
        return (
            Section.from_moments(*self.moments(x, holes=False))
            if self.uneven
            else Section.of(self.shape)
        )

    def section(self, x: Varying) -> Section:
        """Its own material: its shape less the holes for reinforcement, and any lost depth."""
        if self.layers:
            return combine(ply.section(x) for ply in self.lengthwise)
        if self.uneven:
            return Section.from_moments(*self.moments(x))
        if self.loss is None:
            return self._whole(x)
        # A solver asks again and again for the middles of its elements.
        last, found = vars(self).get("_last", (None, None))
        if last is not x and not np.array_equal(last, x):
            found = _what_is_left(self, x, self.loss, self._whole(x))
        vars(self)["_last"] = x, found
        return found

    def _whole(self, x: Varying) -> Section:
        pieces = [Section.of(self.shape)]
        for placed in self.bonded:
            hole = Section.of(placed.envelope)
            pieces.append(hole.times(-1.0 * placed.embedded * placed.present(x)))
        return combine(pieces)


def part_ply(beam: Beam, index: int) -> Ply:
    part = beam.parts[index]
    strains = (x.value for x in beam.strains if x.part == part.name)
    strain, loss = sum(strains, 0.0), next((x for x in beam.losses if x.part == part.name), None)
    shape, material = part.shape, part.material
    shear = (
        as_float(shear_modulus(part.zones) if part.zones else material.elastic.G) * shape.shear_area
    )
    bonded = tuple(placed for placed in beam.placements if placed.part == index)
    whole = Ply(part.name, index, material, shape, (0.0, shape.height), strain, shear, bonded, loss)
    damage = tuple(own for own in beam.damage if own.part == part.name)
    whole = replace(whole, zones=part.zones, damage=damage)
    if not part.layup:
        return whole
    return replace(
        whole, layers=tuple(_layer(whole, part.layup, n) for n in range(len(part.layup)))
    )


def _layer(whole: Ply, layup: Sequence[Layer], index: int) -> Ply:
    shape, across = layup[index]
    material = whole.material.turned if across else whole.material
    # Among other layers, the shear stress in one is nearly uniform: no factor 5/6.
    area = shape.area if len(layup) > 1 else shape.shear_area
    return replace(
        whole,
        material=material,
        shape=shape,
        faces=(shape.bottom, shape.top),
        shear_stiffness=material.elastic.G * area,
        bonded=tuple(placed for placed in whole.bonded if placed.layer == index),
        layer=index,
        across=across,
    )


def reinforcement_ply(beam: Beam, placed: Placement) -> Ply:
    item, shape, reach = placed.item, placed.shape, placed.reach(beam.parts[placed.part])
    faces = shape.z - reach, shape.z + reach
    listed = (x for x in beam.loads if isinstance(x, Prestress) and x.reinforcement == item.name)
    strain = -sum((load.value for load in listed), item.prestress) / placed.modulus
    known = item.name, placed.part, item.material, shape, faces, strain
    return Ply(*known, placed=placed, layer=placed.layer)


def _between(
    ply: Ply, x: Varying, bottom: Varying, top: Varying, *, holes: bool = True
) -> list[Varying]:
    """The area between two heights, and its first and second moments about z = 0."""
    assert not isinstance(ply.shape, Circle)
    moments = list(ply.shape.moments(bottom, top))
    for placed in ply.bonded if holes else ():
        hole = placed.envelope
        low, high = (np.clip(hole.z + side * hole.height / 2, bottom, top) for side in (-1, 1))
        share, z = (high - low) / hole.height, (high + low) / 2
        area = hole.area * share
        own = area, area * z, area * z**2 + hole.inertia * share**3
        there = placed.embedded * placed.present(x)
        moments = [whole - less * there for whole, less in zip(moments, own, strict=True)]
    return moments


def _what_is_left(ply: Ply, x: Varying, loss: Loss, whole: Section) -> Section:
    moments = _between(ply, x, *loss.heights(x))
    area, first, second = (own * (1 - KEPT) for own in moments)
    area = area + KEPT * whole.area
    z = (first + KEPT * whole.area * whole.z) / area
    second = second + KEPT * (whole.inertia + whole.area * whole.z**2)
    return Section(area, z, second - area * z**2)
