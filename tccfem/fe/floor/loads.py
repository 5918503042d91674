"""A load case, as forces on the unknowns of each bay."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.loads import Load, Patch, PointLoad, SpreadLoad
from tccfem.beam.values import Array
from tccfem.fe.floor.axis import Axis
from tccfem.fe.floor.energy import Crosswise, Energy, crosswise
from tccfem.fe.line.kinematics import AXIAL
from tccfem.fe.line.sections import elastic_law
from tccfem.layout.floor import Pressure, centres, pressures, spacing_of
from tccfem.layout.layout import layout_of
from tccfem.layout.stages import explicit_loads, plain_beam


@dataclass(frozen=True, eq=False)
class Case:
    floor: Beam  # with the case's loads

    @classmethod
    def of(cls, floor: Beam, loads: Sequence[Load]) -> "Case":
        return cls(plain_beam(floor, loads))

    @cached_property
    def pressures(self) -> list[Pressure]:
        return pressures(self.floor)

    @cached_property
    def strains(self) -> list[Load]:
        """All that is no force, and the same in each beam."""
        return [x for x in explicit_loads(self.floor) if not isinstance(x, PointLoad | SpreadLoad)]

    @cached_property
    def unloaded(self) -> Beam:
        """One beam under those."""
        return replace(self.floor, floor=None, loads=self.strains)

    def free_strain(self, part: int) -> float:
        return layout_of(self.unloaded).parts[part].free_strain if self.strains else 0.0

    def patches(self, index: int) -> list[Patch]:
        """What lies on one beam's width."""
        y, half = centres(self.floor)[index], spacing_of(self.floor) / 2
        found = []
        for start, end, low, high, force, rise in self.pressures:
            if (share := (min(high, y + half) - max(low, y - half)) / (high - low)) > 0:
                found.append(Patch(start, end, force * share, rise * share))
        return found


def on_bays(axis: Axis, floor: Beam, low: float, high: float) -> Array:
    """What a force of 1 on a stretch across does on each shape function: shape (bay, function)."""
    borders = np.clip(np.subtract.outer([low, high], centres(floor)).T, *axis.nodes[[0, -1]])
    found = np.zeros((len(borders), axis.count))
    known: dict[tuple[float, float], Array] = {}
    for row, (left, right) in zip(found, borders.tolist(), strict=True):
        if right > left:
            if (left, right) not in known:
                known[left, right] = axis.mean(left, right) * (right - left) / (high - low)
            row[:] = known[left, right]
    return found


def mean_crosswise(energy: Energy) -> list[Crosswise]:
    bay = energy.bay
    return list(crosswise(bay, bay.mean(bay.spacing), bay.mean(bay.spacing, 1), energy.across))


def forces_of(case: Case, energy: Energy) -> Array:
    """Shape (bay, unknown along the span, unknown of the section)."""
    bay, axis = energy.bay, energy.axis
    forces = np.zeros((len(centres(case.floor)), axis.count, bay.count))
    vertical = forces[..., bay.vertical]
    for start, end, low, high, force, rise in case.pressures:
        x, weights = axis.quadrature(start, end)
        per_length = (force + rise * (x - (start + end) / 2)) / (end - start)
        along = (weights * per_length) @ axis.values(x)
        vertical += along[:, None] * on_bays(bay.axis, case.floor, low, high)[:, None]
    if case.strains:
        stresses = initial_forces(case, energy, energy.x) * energy.weights[:, None]
        forces -= np.tensordot(energy.tables, stresses, ((0, 1), (0, 1)))
    return forces


def initial_forces(case: Case, energy: Energy, x: Array) -> Array:
    """Those of the free strains, on the unknowns and on their slopes: shape (2, x, unknown)."""
    bay, layout = energy.bay, layout_of(case.unloaded)
    slab = layout.upper(len(bay.slab.parts))
    whole, own = (elastic_law(one, bay.motions, np.zeros(()), x).initial for one in (layout, slab))
    found = np.zeros((2, len(x), bay.count))
    found[1] = whole @ bay.fields + np.outer(own[:, AXIAL], bay.lag)
    for term in (term for term in mean_crosswise(energy) if not term.bends):
        nu = term.nu(x)[:, None]
        force = -term.stiffness * bay.spacing * nu * case.free_strain(term.ply.part)
        found += [force * term.own, force * nu * term.lengthwise]
    return found
