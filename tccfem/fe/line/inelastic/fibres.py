"""A part as fibres over its depth, which yield in compression and, in concrete, crack.

Fibres give only what the part loses against its elastic law, so an elastic part stays exact.
"""

from typing import NamedTuple

import numpy as np

from tccfem.beam.losses import KEPT
from tccfem.beam.materials.strengths import strengths
from tccfem.beam.shapes.shapes import Box, Circle
from tccfem.beam.values import Array
from tccfem.fe.line.model import Model
from tccfem.fe.line.points import sampled
from tccfem.layout.section import net_section
from tccfem.result import Result

LAYERS, STRIPS = 20, 8  # each layer is two fibres, placed from the areas of its strips
# A crack opens at this strain, not at zero, where unstressed fibres would flicker open and shut.
OPENING = 2e-8


class FibreState(NamedTuple):
    plastic: Array  # (element, point, fibre): strain
    spent: Array  # the same shape: whether the fibre is yielding or open
    relief: Array  # (element, point, 2): what that adds to the forces on `Section.motions`


class Section:
    """A part's own material. Its strains are that of its centroid, and their rise per mm upward.

    `locked` has the stresses from before the beam was whole.
    """

    def __init__(self, model: Model, index: int, locked: Result | None = None) -> None:
        beam, x = model.beam, model.grid.middle
        self.index, self.part, self._model = index, beam.parts[index], model
        self.modulus, self.strengths = self.part.material.elastic.E, strengths(self.part.material)
        ductile = self.part.material.kind in ("timber", "concrete")
        self.yield_stress = (self.strengths.compression if ductile else None) or np.inf
        self.area, self.z, self.inertia = (v + 0 * x for v in net_section(beam, index, x))
        centroid, rotation = model.motions.fibre(index, self.z), model.motions.rotations[index]
        self.motions = np.stack(np.broadcast_arrays(centroid, rotation), axis=-2)
        self.stiffness = np.stack([self.area, self.inertia], axis=-1)[:, None] * self.modulus
        self._initial = np.array([-beam.free_strains[index], 0.0])
        if locked is not None:
            self._initial = self._initial + self.strains_of(locked)
        self._edges = self._levels(np.array([0, self.part.shape.height]) - self.z[:, None])
        self._fibres: tuple[Array, Array] | None = None

    def strains(self, slopes: Array, free_share: float) -> Array:
        """Shape (element, point, 2), with a share of the locked strain less the free one."""
        return slopes @ self.motions.swapaxes(-1, -2) + free_share * self._initial

    def strains_of(self, elastic: Result) -> Array:
        """The same for an elastic result on any mesh."""
        own = elastic.parts[self.part.name]
        forces = [sampled(self._model, curve) for curve in (own.axial_force, -own.moment)]
        return np.stack(forces, axis=-1) / self.stiffness

    def at_edges(self, strains: Array) -> Array:
        """The strains of the underside and the top."""
        return strains @ self._edges

    def respond(
        self, committed: FibreState | None, strains: Array, opened: Array | None
    ) -> FibreState | None:
        """None while the whole part is elastic. `opened` marks the elements that have cracked."""
        whole = committed is None and opened is None
        if whole and self.at_edges(strains).min() * self.modulus > -self.yield_stress:
            return None
        levels, weights = self._layout()
        total, limit = strains @ levels, self.yield_stress / self.modulus
        trial = total if committed is None else total - committed.plastic
        most = np.inf if opened is None else np.where(opened, OPENING, np.inf)[:, None, None]
        elastic = np.minimum(np.maximum(trial, -limit), most)
        plastic = np.minimum(trial + limit, 0) + (0.0 if committed is None else committed.plastic)
        return FibreState(plastic, elastic != trial, (elastic - total) @ weights[..., :2])

    def lost(self, state: FibreState) -> Array:
        """The stiffness that the spent fibres no longer give: shape (element, point, 2, 2)."""
        return (state.spent.astype(float) @ self._layout()[1])[..., [[0, 1], [1, 2]]]

    @staticmethod
    def _levels(heights: Array) -> Array:
        return np.stack([np.ones_like(heights), heights], axis=-2)

    def _layout(self) -> tuple[Array, Array]:
        """From the two strains to the fibres', and from theirs to a force, moment and inertia."""
        if self._fibres is None:
            areas, heights = self._place_fibres()
            moments = areas[..., None] * heights[..., None] ** np.arange(3)
            self._fibres = self._levels(heights), moments * self.modulus * (1 - KEPT)
        return self._fibres

    def _place_fibres(self) -> tuple[Array, Array]:
        shape, x = self.part.shape, self._model.grid.middle[:, None]
        cuts = np.linspace(0, shape.height, LAYERS * STRIPS + 1)
        strips = -np.diff(shape.cut(cuts)[1]) + 0 * x
        for placed in self._model.beam.placements:
            if placed.part == self.index and placed.embedded:
                strips -= np.diff(_area_below(placed.envelope, cuts)) * placed.present(x)
        strips = np.maximum(strips, 1e-12 * shape.area).reshape(len(x), LAYERS, STRIPS)
        z = (cuts[1:] + cuts[:-1]).reshape(LAYERS, STRIPS) / 2
        middle = np.average(z + 0 * strips, -1, strips)
        spread = np.sqrt(np.average((z - middle[..., None]) ** 2, -1, strips) + cuts[1] ** 2 / 12)
        areas = np.tile(strips.sum(axis=-1), 2)
        heights = np.concatenate([middle - spread, middle + spread], axis=-1)
        # Make the area, centroid and second moment those of the elastic law to the last digit.
        areas *= (self.area / areas.sum(axis=-1))[:, None]
        heights -= np.average(heights, -1, areas)[:, None]
        return areas, heights * np.sqrt(self.inertia / (areas * heights**2).sum(axis=-1))[:, None]


def _area_below(hole: Box | Circle, levels: Array) -> Array:
    if isinstance(hole, Box):
        return hole.width * np.clip(levels - hole.bottom, 0, hole.height)
    up = np.clip(2 * (levels - hole.z) / hole.diameter, -1, 1)
    return hole.area * (0.5 + (np.arcsin(up) + up * np.sqrt(1 - up**2)) / np.pi)
