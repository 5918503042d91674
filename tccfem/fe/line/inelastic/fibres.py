"""A part as fibres over its depth, which yield in compression and, in concrete, crack.

Fibres give only what the part loses against its elastic law, so an elastic part stays exact.
"""

from copy import copy
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tccfem.beam.damage import strength_left
from tccfem.beam.losses import KEPT
from tccfem.beam.materials.material import Material
from tccfem.beam.materials.strengths import strengths
from tccfem.beam.shapes.shapes import TOUCH, Box, Circle
from tccfem.beam.values import Array, Mask, Varying
from tccfem.fe.line.model import Model
from tccfem.fe.line.points import Straining
from tccfem.layout.section import Ply
from tccfem.result import Result

LAYERS, STRIPS = 20, 8  # each layer is two fibres, placed from the areas of its strips
# A crack opens at this strain, not at zero, where unstressed fibres would flicker open and shut.
OPENING = 2e-8


class FibreState(NamedTuple):
    plastic: Array  # (element, point, fibre): strain
    spent: Mask  # the same shape: whether the fibre is yielding or open
    relief: Array  # (element, point, 2): what that adds to the forces on `Section.motions`


class Section(Straining):
    """A part's own material, or a layer's. `index` is its place among the layout's planes."""

    def __init__(self, model: Model, ply: Ply, locked: Result | None = None) -> None:
        super().__init__(model, ply, locked)
        self.index, self.strengths = model.layout.planes.index(ply), strengths(ply.material)
        self.yield_stress = min(_yield_stress(band.material) for band in ply.bands(0.0))
        self.felt: Array = np.ones(1)  # by element: see `zones`

    @cached_property
    def zones(self) -> list["Section"]:
        """This section as the limits see it: once for each band, with that band's modulus and strengths.

        Where damage leaves a share of the strength, the stresses count so much more.
        """
        if not (self.ply.zones or self.ply.damage):
            return [self]
        found, x = [], self.model.grid.middle
        for band in self.ply.bands(x):
            zone = copy(self)
            zone.felt = self.ply.ratio(band) / strength_left(self.ply.damage, x) + 0 * x
            zone._edges = self.between(band.low, band.high) * zone.felt[:, None, None]
            zone.strengths = strengths(band.material)
            zone.yield_stress = _yield_stress(band.material)
            found.append(zone)
        return found

    def yield_strain(self, z: Varying) -> Varying:
        """At heights above the underside, with the elements on the last axis."""
        found: Varying = _yield_stress(self.ply.material) / self.modulus
        for low, high, material in self.ply.zones:
            own = _yield_stress(material) / material.elastic.E
            found = np.where((z > low - TOUCH) & (z < high + TOUCH), own, found)
        return found * strength_left(self.ply.damage, self.model.grid.middle)

    @cached_property
    def _limits(self) -> Varying:
        """Each fibre's strain at yielding."""
        if self.zones[0] is self:
            return self.yield_stress / self.modulus
        heights = self._fibres[0][:, 1].T + self.z
        return (self.yield_strain(heights) + 0 * heights).T[:, None]

    def respond(
        self, committed: FibreState | None, strains: Array, opened: Mask | None
    ) -> FibreState | None:
        """None while the whole part is elastic. `opened` marks the elements that have cracked."""
        whole = committed is None and opened is None
        if whole and all(
            z.at_edges(strains).min() * z.modulus > -z.yield_stress for z in self.zones
        ):
            return None
        levels, weights = self._fibres
        total, limit = strains @ levels, self._limits
        trial = total if committed is None else total - committed.plastic
        most = np.inf if opened is None else np.where(opened, OPENING, np.inf)[:, None, None]
        elastic = np.minimum(np.maximum(trial, -limit), most)
        plastic = np.minimum(trial + limit, 0) + (0.0 if committed is None else committed.plastic)
        return FibreState(plastic, elastic != trial, (elastic - total) @ weights[..., :2])

    def lost(self, state: FibreState) -> Array:
        """The stiffness that the spent fibres no longer give: shape (element, point, 2, 2)."""
        return (state.spent.astype(float) @ self._fibres[1])[..., [[0, 1], [1, 2]]]

    @cached_property
    def _fibres(self) -> tuple[Array, Array]:
        """From the two strains to the fibres', and from theirs to a force, moment and inertia."""
        areas, heights = self._place_fibres()
        moments = areas[..., None] * heights[..., None] ** np.arange(3)
        return self.levels(heights), moments * self.modulus * (1 - KEPT)

    def _place_fibres(self) -> tuple[Array, Array]:
        shape, x = self.ply.shape, self.model.grid.middle[:, None]
        assert not isinstance(shape, Circle)
        count = max(LAYERS // len(self.model.layout.parts[self.ply.part].lengthwise), 4)
        cuts, step = np.linspace(*self.ply.faces, count * STRIPS + 1, retstep=True)
        strips = -np.diff(shape.cut(cuts)[1]) + 0 * x
        for placed in self.ply.bonded:
            if placed.embedded:
                strips -= np.diff(_area_below(placed.envelope, cuts)) * placed.present(x)
        if self.ply.uneven:
            strips = -np.diff(self.ply.moments(x, cuts)[0]) + 0 * x
        strips = np.maximum(strips, 1e-12 * shape.area).reshape(len(x), count, STRIPS)
        z = (cuts[1:] + cuts[:-1]).reshape(count, STRIPS) / 2
        middle = np.average(z + 0 * strips, -1, strips)
        spread = np.sqrt(np.average((z - middle[..., None]) ** 2, -1, strips) + step**2 / 12)
        areas = np.tile(strips.sum(axis=-1), 2)
        heights = np.concatenate([middle - spread, middle + spread], axis=-1)
        # Make the area, centroid and second moment those of the elastic law to the last digit.
        areas *= (self.area / areas.sum(axis=-1))[:, None]
        heights -= np.average(heights, -1, areas)[:, None]
        return areas, heights * np.sqrt(self.inertia / (areas * heights**2).sum(axis=-1))[:, None]


def _yield_stress(material: Material) -> float:
    ductile = material.kind in ("timber", "concrete")
    return (strengths(material).compression if ductile else None) or np.inf


def _area_below(hole: Box | Circle, levels: Array) -> Array:
    if isinstance(hole, Box):
        return hole.width * np.clip(levels - hole.bottom, 0, hole.height)
    up = np.clip(2 * (levels - hole.z) / hole.diameter, -1, 1)
    return hole.area * (0.5 + (np.arcsin(up) + up * np.sqrt(1 - up**2)) / np.pi)
