"""A beam lowered to a prism of elements, with its loads, springs and supports."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Array, Indices, Mask, plain
from tccfem.fe.limits import require_memory
from tccfem.fe.line.mesh import divided
from tccfem.fe.solid.axis import (
    Patches,
    coarse_axis,
    connector_patches,
    on_elements,
    with_bearings,
)
from tccfem.fe.solid.clamps import clamp_springs, clamps_of
from tccfem.fe.solid.direct import planned
from tccfem.fe.solid.elasticity import Elasticity, Energy, Measure, slip
from tccfem.fe.solid.faces import ADVICE
from tccfem.fe.solid.layers import plane_section
from tccfem.fe.solid.prism import SIMPSON, Prism, Springs
from tccfem.fe.solid.section import ABSENT, PRESENT, SLOT, Section, X, Z, is_welded
from tccfem.layout.layout import layout_of
from tccfem.result import Grid

# A rigid joint across a gap is a bedding this many times stiffer than its parts are in shear.
_RIGID = 1e4


class Pressed(NamedTuple):
    """A downward load on the top face."""

    along: Array  # the force on each element's three planes
    across: Array  # the share of it that each node of the section takes


@dataclass(frozen=True, eq=False)
class Model:
    beam: Beam  # as it was given; the section's has a bearing under each point load
    section: Section
    elasticity: Elasticity
    grid: Grid
    states: Indices  # (state, reinforcement): see `_states`. Each element is in one state.
    beddings: dict[int, float]
    patches: dict[int, Patches]  # in the order of the prism's springs, before those of clamps
    pressed: list[Pressed]
    prism: Prism
    refine: float

    @property
    def loads(self) -> Array:
        """The downward force on each element's three planes."""
        return sum((own.along for own in self.pressed), np.zeros((len(self.grid.size), 3)))

    def under(self, pressed: list[Pressed]) -> "Model":
        """With these loads too."""
        each = (own.along[..., None] * self.section.along(Z, own.across) for own in pressed)
        prism = replace(self.prism, forces=self.prism.forces - sum(each))
        return replace(self, pressed=self.pressed + pressed, prism=prism)


def build(beam: Beam, dimensions: int, *, smeared: bool = False, refine: float = 1) -> Model:
    model = without_forces(beam, dimensions, smeared=smeared, refine=refine)
    section, top = model.section, model.section.top
    if not top.any():  # a part with no flat top takes its load all over
        top = section.nodal(section.members[0].areas / section.members[0].areas.sum())
    model = model.under([Pressed(on_elements(model.grid, layout_of(section.beam).loads), top)])
    require_memory(planned(model.prism).memory, ADVICE)
    return model


def without_forces(beam: Beam, dimensions: int, *, smeared: bool, refine: float) -> Model:
    """It has the free strains, and its mesh follows the loads. Of a floor, it is one bay."""
    given, beam = beam, with_bearings(beam)
    patches = {
        joint: connector_patches(beam, connectors.x, own.patch_length or own.length)
        for joint, own in enumerate(beam.connections)
        if (connectors := beam.connectors[joint]) and not smeared
    }
    coarse = coarse_axis(beam, list(patches.values()), max(0.5 / refine, 1))
    divisions = max(round(2 * refine), 1)
    if dimensions == 2:
        section = plane_section(beam, refine)
    else:
        from tccfem.fe.solid.triangles import solid_section

        section = solid_section(beam, refine)
    states, state = np.unique(_states(beam, coarse), axis=0, return_inverse=True)
    # The stresses on every plane, which a result is made from.
    require_memory(8 * 70 * section.whole_size * len(coarse.size) * divisions, ADVICE)
    grid = divided(coarse, divisions, beam.length)
    state = state.ravel()[np.searchsorted(coarse.x, grid.middle) - 1]

    elasticity = Elasticity(section)
    beddings = {
        joint: _bedding(beam, joint)
        for joint in range(len(beam.connections))
        if joint not in patches and not is_welded(beam, joint)
    }
    energies = [elasticity.energy(own, beddings) for own in states]
    forces = _forces(grid, energies, state)
    springs = [
        _springs(beam, grid, joint, own, slip(section, joint)) for joint, own in patches.items()
    ]
    springs += [clamp_springs(section, grid, clamp) for clamp in clamps_of(section, grid)]
    axial = int(np.sum(section.axes == X))
    held, vertical = _held(section, grid), section.axes == Z
    prism = Prism(grid.size, state, energies, axial, held, forces, springs, vertical)
    return Model(given, section, elasticity, grid, states, beddings, patches, [], prism, refine)


def _states(beam: Beam, grid: Grid) -> Indices:
    """For each element and reinforcement: ABSENT, PRESENT, or just its SLOT. Then each damage.

    Glue holds an embedded bar along its sides. Its end face is left free, as in the beam elements.
    """
    states = np.full((len(grid.size), len(beam.placements)), ABSENT)
    for number, placed in enumerate(beam.placements):
        present = np.asarray(placed.present(grid.middle))
        if placed.item.glue and placed.embedded:
            states[np.convolve(present, [1, 1, 1], "same") > 0, number] = SLOT
        states[present, number] = PRESENT
    lost = (own.present(grid.middle) & own.loses_depth for own in beam.damage)
    return np.column_stack([states, *lost])


def _bedding(beam: Beam, joint: int) -> float:
    parts = beam.parts[joint : joint + 2]
    rigid = _RIGID * min(
        part.material.elastic.G * part.shape.width / part.shape.height for part in parts
    )
    own = np.inf if beam.connections[joint].rigid else plain(beam.smeared_stiffness(joint))
    return min(own, rigid)


def _forces(grid: Grid, energies: list[Energy], state: Indices) -> Array:
    """What the free strains do to each element: shape (element, plane of it, unknown)."""
    direct = np.array([energy.held.direct for energy in energies])[state] * grid.size[:, None]
    sloping = np.array([energy.held.sloping for energy in energies])[state]
    return direct[:, None] * SIMPSON[:, None] + sloping[:, None] * np.array([[-1], [0], [1]])


def _springs(beam: Beam, grid: Grid, joint: int, patches: Patches, across: Measure) -> Springs:
    first, last = grid.nearest(patches.starts), grid.nearest(patches.ends)
    owner = np.searchsorted(first, np.arange(len(grid.size)), side="right") - 1
    owner[np.arange(len(owner)) >= last[owner]] = -1
    stiffness = np.bincount(patches.owner) * beam.connections[joint].slip_modulus
    return Springs(across, owner, grid.x[last] - grid.x[first], stiffness)


def _held(section: Section, grid: Grid) -> Mask:
    supports = layout_of(section.beam).supports
    held = np.zeros((len(grid.x), len(section.axes)), bool)
    for plane, clamped in zip(grid.nearest(supports.x), supports.clamped, strict=True):
        held[plane] = clamped | (section.axes != X)
    if not supports.clamped.any():
        held[0] |= section.along(X, np.eye(1, len(section.points), section.anchor)[0]) != 0
    return held
