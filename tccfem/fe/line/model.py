"""A beam lowered to arrays: its mesh, section law, springs and statics."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.connectors.connectors import Connectors
from tccfem.beam.values import Along, Array, Indices, Mask, Value, for_batch, row
from tccfem.fe.limits import require_memory
from tccfem.fe.line.basis import Basis, basis
from tccfem.fe.line.blocks import back
from tccfem.fe.line.kinematics import Kinematics, kinematics
from tccfem.fe.line.mesh import decay_rate, divided, graded
from tccfem.fe.line.sections import Law, Shear, elastic_law, rolling_law, shear_law, spring
from tccfem.fe.line.statics import Statics, statics
from tccfem.fe.line.system import Structure, Tangent
from tccfem.layout.layout import Layout, layout_of
from tccfem.result import Grid

# Between springs, Euler parts rotate by a cubic exactly. Bedding brings in exponentials.
EXACT_DEGREE, GRADED_DEGREE = 3, 6


@dataclass(frozen=True)
class Model:
    beam: Beam
    motions: Kinematics
    structure: Structure
    law: Law
    springs: Array  # (..., node, field)
    connector_nodes: dict[int, Indices]  # for each connection that is not smeared
    statics: Statics

    @property
    def layout(self) -> Layout:
        return layout_of(self.beam)

    @property
    def grid(self) -> Grid:
        return self.structure.grid

    @property
    def unknowns(self) -> int:
        degree = len(self.structure.shapes.points) - 1
        return (self.grid.size.shape[-1] * degree + 1) * self.motions.count

    @property
    def as_force(self) -> Array:
        """By field, the factor that turns its force into N. Moments count at the beam's depth."""
        return np.where(self.motions.turns, 1 / row(self.beam.depth), 1.0)

    @property
    def tangent(self) -> Tangent:
        law = self.law
        return Tangent(law.stiffness[..., None, :, :], law.bedding[..., None, :, :], self.springs)


@dataclass(frozen=True)
class Meshed:
    """A beam with its fields and its elements, on which nothing is laid out yet."""

    beam: Beam
    motions: Kinematics
    shear: Shear
    bedding: Array  # of shear and of the smeared joints
    discrete: dict[int, Connectors]
    stretches: Grid  # in each, the section is one and the loads are smooth
    grid: Grid
    shapes: Basis
    law: Law | None = None  # of the stretches, if the mesh needed it


def lower(beam: Beam, *, shear: bool, smeared: bool, **options: Any) -> Model:
    """The options are those of `meshed`."""
    return laid_out(meshed(beam, shear=shear, smeared=smeared, **options))


def meshed(
    beam: Beam,
    *,
    shear: bool,
    smeared: bool,
    refine: int = 1,
    glue: bool = True,
    degree: int | None = None,
    marks: Sequence[Value] = (),
    rolling: bool = False,
    nodes: Sequence[float] = (),
) -> Meshed:
    """With `rolling`, cross layers always shear.

    `marks` are further places that get a node. So are `nodes`, without a finer mesh around them.
    """
    layout = layout_of(beam)
    sheared = [ply for ply in layout.planes if shear or (rolling and ply.across)]
    motions = kinematics(beam, sheared, glue=glue)
    stiffnesses = [ply.shear_stiffness for ply in sheared]
    shearing = shear_law(motions, stiffnesses) if shear else rolling_law(motions, sheared)
    discrete = {} if smeared else {i: c for i, c in enumerate(beam.connectors) if c}
    spread = {i: motions.unit[f] for i, f in motions.joint_fields.items() if i not in discrete}
    bedding = sum((spring(beam.smeared_stiffness(i), spread[i]) for i in spread), shearing.bedding)

    coarse = Grid.through(layout.key_points, beam.length)
    points = (
        coarse.x[..., 1:-1],
        row([], *marks),
        *(connectors.x for connectors in discrete.values()),
    )
    law = None
    if spread or motions.glue_fields or (sheared and len(layout.planes) > 1):
        law = elastic_law(layout, motions, bedding, coarse.middle)
        rate = decay_rate(law, coarse.live)
        grid, shapes = graded(points, beam.length, rate), basis(degree or GRADED_DEGREE)
    else:
        grid, shapes = (
            Grid.through(points, beam.length),
            basis(degree or EXACT_DEGREE + layout.sloping),
        )
    if nodes:
        grid = Grid.through(row(grid.x, nodes), beam.length)
    unknowns = len(shapes.weights) * motions.count
    cases = len(layout.supports.clamped) + len(motions.joint_fields)
    require_memory(8 * grid.size.shape[-1] * refine * unknowns * (4 * unknowns + 6 * cases))
    grid = divided(grid, refine, beam.length)
    return Meshed(beam, motions, shearing, bedding, discrete, coarse, grid, shapes, law)


def laid_out(mesh: Meshed) -> Model:
    beam, motions, grid, layout = mesh.beam, mesh.motions, mesh.grid, layout_of(mesh.beam)
    supports = layout.supports
    springs, joined = back(np.zeros((motions.count, *grid.x.shape)), 1), {}
    for index, connectors in mesh.discrete.items():
        joined[index] = grid.nearest(connectors.x)
        stiffness = connectors.real * beam.connections[index].slip_modulus
        springs[..., motions.joint_fields[index]] = sum_at_nodes(grid, joined[index], stiffness)
    clamps = np.zeros(grid.x.shape, bool)
    if supports.clamped.any():
        clamps = sum_at_nodes(grid, grid.nearest(supports.x), supports.clamped) > 0
    slides = [] if supports.clamped.any() else list(motions.joint_fields.values())
    balance = statics(layout, grid)
    give = balance.give(supports.flexibility) if beam.on_springs else 0.0
    held = clamps, slides, give, _anchors(beam, motions, grid)
    structure = Structure(grid, mesh.shapes, mesh.shear, balance.redundant_shears, *held)
    if (law := mesh.law) is None or not np.array_equal(grid.x, mesh.stretches.x):
        law = elastic_law(layout, motions, mesh.bedding, grid.middle)
    return Model(beam, motions, structure, law, springs, joined, balance)


def _anchors(beam: Beam, motions: Kinematics, grid: Grid) -> Mask | None:
    slipping = [p for p in beam.placements if p.clamped and p.item.name in motions.glue_fields]
    if not slipping:
        return None
    anchors = np.zeros((*grid.x.shape, motions.count), bool)
    for placed in slipping:
        ends = grid.nearest(for_batch(row(placed.start, placed.end), grid.batch))
        np.put_along_axis(anchors[..., motions.glue_fields[placed.item.name]], ends, True, -1)
    return anchors


def flat_nodes(grid: Grid, nodes: Indices) -> Indices:
    """Each beam's nodes, counted through the whole batch."""
    return nodes + np.arange(0, grid.x.size, grid.x.shape[-1]).reshape(*grid.batch, 1)


def sum_at_nodes(grid: Grid, nodes: Indices, values: Array | Mask) -> Along:
    weights = np.broadcast_to(values, nodes.shape).ravel()
    sums = np.bincount(flat_nodes(grid, nodes).ravel(), weights, grid.x.size)
    return np.asarray(sums.reshape(grid.x.shape), float)
