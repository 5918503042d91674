"""The arrays that the compiled loop is handed."""

import numpy as np

from tccfem.beam.values import Along, Array, row
from tccfem.compiled.lanes import WIDTH, by_beam, inlets, lane_array
from tccfem.fe.line.blocks import back, front
from tccfem.fe.line.lanes.arrays import MOVES, Given, Tables
from tccfem.fe.line.lanes.gauges import Gauge
from tccfem.fe.line.lanes.room import bedded_fields, holds, room, shape_tables
from tccfem.fe.line.lanes.solving import solve_groups
from tccfem.fe.line.model import Meshed, Model


def results(mesh: Meshed, model: Model, gauges: list[Gauge], count: int) -> Array:
    """Shape (result, beam). The `model` has one element for each of the mesh's stretches."""
    (beams,), structure, shear = mesh.beam.batch, model.structure, model.statics.shear.coefficients
    joints, discrete = mesh.beam.connections, mesh.discrete.items()
    held = holds(model)
    runs = [(mesh.motions.joint_fields[index], own.x.shape[-1]) for index, own in discrete]
    arrays = [  # those of `Given`, and how many axes each has for one beam
        (mesh.grid.x, 1),
        (mesh.stretches.x, 1),
        (_sections(model, gauges), 3),
        (back(np.concatenate([shear, structure.redundant_shears]), 1), 2),
        (back(held.astype(float), 1), 2),
        (_joined([own.x for _, own in discrete]), 1),
        (_joined([own.real * row(joints[index].slip_modulus) for index, own in discrete]), 1),
        (structure.shear.rotation[..., 0, :], 1),
        (row(structure.shear.flexibility), 1),
        (model.layout.supports.x, 1),
        (model.as_force, 1),
    ]
    sources, store, own = inlets([np.broadcast_to(a, (beams, *a.shape[-n:])) for a, n in arrays])
    first, given = MOVES + model.motions.count, Given(*own)
    tables = Tables(
        *shape_tables(mesh.shapes, len(shear)),
        bedded_fields(model.law),
        np.array(runs, int).reshape(-1, 2),
        np.array([(own.of_slopes, first + own.high, first + own.low) for own in gauges]),
    )
    found = lane_array(-(-beams // WIDTH), count)
    turns = not structure.clamps.any()
    solve_groups(sources, store, given, tables, *room(given, tables), turns, found)
    return by_beam(found, beams)


def _joined(rows: list[Along]) -> Along:
    return rows[0] if len(rows) == 1 else row([], *rows)


def _sections(model: Model, gauges: list[Gauge]) -> Array:
    law, fields, (beams, stretches, _) = model.law, model.motions.count, gauges[0].factors.shape
    sections = np.zeros((2 * fields + len(gauges), fields + 1, beams, stretches))
    sections[:fields, :fields] = front(law.stiffness[:, :stretches], 2)
    sections[:fields, fields] = front(law.initial[:, :stretches], 1)
    sections[fields : 2 * fields, :fields] = front(law.bedding[:, :stretches], 2)
    for own, gauge in zip(sections[2 * fields :], gauges, strict=True):
        own[:fields], own[fields] = front(gauge.factors[..., 1:], 1), gauge.factors[..., 0]
    return back(sections, 2)
