"""A beam lowered to arrays: its mesh, section law, springs and statics."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Along, Array, Indices, Mask, for_batch, row
from tccfem.fe.limits import require_memory
from tccfem.fe.line.basis import basis
from tccfem.fe.line.blocks import back
from tccfem.fe.line.kinematics import Kinematics, kinematics
from tccfem.fe.line.mesh import decay_rate, divided, graded
from tccfem.fe.line.sections import Law, elastic_law, rolling_law, shear_law, spring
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
    def tangent(self) -> Tangent:
        law = self.law
        return Tangent(law.stiffness[..., None, :, :], law.bedding[..., None, :, :], self.springs)


def lower(
    beam: Beam,
    *,
    shear: bool,
    smeared: bool,
    refine: int = 1,
    glue: bool = True,
    degree: int | None = None,
    marks: Sequence[float] = (),
    rolling: bool = False,
    nodes: Sequence[float] = (),
) -> Model:
    """With `rolling`, cross layers always shear.

    `marks` are further places that get a node. So are `nodes`, without a finer mesh around them.
    """
    layout = layout_of(beam)
    sheared = [ply for ply in layout.planes if shear or (rolling and ply.across)]
    supports, motions = layout.supports, kinematics(beam, sheared, glue=glue)
    stiffnesses = [ply.shear_stiffness for ply in sheared]
    shearing = shear_law(motions, stiffnesses) if shear else rolling_law(motions, sheared)
    discrete = {} if smeared else {i: c for i, c in enumerate(beam.connectors) if c}
    spread = {i: motions.unit[f] for i, f in motions.joint_fields.items() if i not in discrete}
    bedding = sum((spring(beam.smeared_stiffness(i), spread[i]) for i in spread), shearing.bedding)

    points = row(layout.key_points, marks, *(connectors.x for connectors in discrete.values()))
    if spread or motions.glue_fields or (sheared and len(layout.planes) > 1):
        coarse = Grid.through(layout.key_points, beam.length)
        rate = decay_rate(elastic_law(layout, motions, bedding, coarse.middle), coarse.live)
        grid, shapes = graded(points, beam.length, rate), basis(degree or GRADED_DEGREE)
    else:
        grid, shapes = (
            Grid.through(points, beam.length),
            basis(degree or EXACT_DEGREE + layout.sloping),
        )
    if nodes:
        grid = Grid.through(row(grid.x, nodes), beam.length)
    unknowns = len(shapes.weights) * motions.count
    cases = len(supports.clamped) + len(motions.joint_fields)
    require_memory(8 * grid.size.shape[-1] * refine * unknowns * (4 * unknowns + 6 * cases))
    grid = divided(grid, refine, beam.length)

    springs, joined = back(np.zeros((motions.count, *grid.x.shape)), 1), {}
    for index, connectors in discrete.items():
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
    structure = Structure(grid, shapes, shearing, balance.redundant_shears, *held)
    law = elastic_law(layout, motions, bedding, grid.middle)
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
