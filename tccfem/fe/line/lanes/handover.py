"""The arrays that the compiled loop is handed."""

from dataclasses import replace
from functools import cache

import numpy as np

from tccfem.beam.values import Along, Array, row
from tccfem.compiled.lanes import WIDTH, by_beam, inlets, lane_array
from tccfem.errors import SolveError
from tccfem.fe.line.basis import Basis
from tccfem.fe.line.blocks import back, compact, front
from tccfem.fe.line.lanes.arrays import MOVES, Elements, Given, Tables, Work
from tccfem.fe.line.lanes.gauges import Gauge
from tccfem.fe.line.lanes.solving import solve_groups
from tccfem.fe.line.model import Meshed, Model
from tccfem.fe.line.system import _held

MOST_BYTES = 300e6  # of the matrices of the beams in hand


def results(mesh: Meshed, model: Model, gauges: list[Gauge], count: int) -> Array:
    """Shape (result, beam). The `model` has one element for each of the mesh's stretches."""
    (beams,), structure, shear = mesh.beam.batch, model.structure, model.statics.shear.coefficients
    joints, discrete = mesh.beam.connections, mesh.discrete.items()
    held = _held(replace(structure, slides=[]), front(model.springs, 1))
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
        (np.where(model.motions.turns, 1 / row(mesh.beam.depth), 1.0), 1),
    ]
    sources, store, own = inlets([np.broadcast_to(a, (beams, *a.shape[-n:])) for a, n in arrays])
    first, given = MOVES + model.motions.count, Given(*own)
    tables = Tables(
        *_tables(mesh.shapes, len(shear)),
        np.array(runs, int).reshape(-1, 2),
        np.array([(own.of_slopes, first + own.high, first + own.low) for own in gauges]),
    )
    found = lane_array(-(-beams // WIDTH), count)
    turns, bedded = not structure.clamps.any(), bool(compact(model.law.bedding).any())
    solve_groups(sources, store, given, tables, *_room(given, tables), turns, bedded, found)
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


@cache
def _tables(shapes: Basis, terms: int) -> tuple[Array, Array, Array, Array]:
    """Those of `Tables` that the shape functions settle, with the inner ones first."""
    order = np.roll(np.arange(len(shapes.weights)), -2)
    values, slopes, powers = (a[:, order] for a in (shapes.values, shapes.slopes, shapes.powers))
    slope_powers = np.roll(2 * powers * np.arange(len(powers))[:, None], -1, axis=0)

    def exact(table: Array) -> Array:
        """The loop skips the zeros, so rounding must not hide them."""
        return np.ascontiguousarray(
            np.where(abs(table - table.round()) < 1e-12, table.round(), table)
        )

    return (
        exact(slopes.T * shapes.weights @ slopes),
        exact(values.T * shapes.weights @ values),
        exact(values.T * shapes.weights @ np.vander(shapes.points, terms, increasing=True)),
        exact(np.array([powers, slope_powers])),
    )


def _room(given: Given, tables: Tables) -> tuple[Elements, Work]:
    nodes, fields, (shapes, terms) = len(given.x), len(given.turning), tables.loading.shape
    entries, front = shapes * fields + terms, 2 * fields + given.shears.shape[1] - terms + 1
    if 8 * WIDTH * nodes * (entries * (2 * fields + terms) + front**2) > MOST_BYTES:
        raise SolveError("these beams are too large to be solved side by side")
    elements = Elements(
        lane_array(nodes),
        lane_array(nodes),
        lane_array(nodes),
        np.arange(nodes),
        np.zeros(nodes, int),
        lane_array(nodes, *given.sections.shape[1:-1]),
        lane_array(nodes, given.shears.shape[1]),
        lane_array(nodes, fields),
    )
    return elements, Work(
        lane_array(nodes, entries, 2 * fields + terms),
        lane_array(entries, entries),
        lane_array(nodes, front, front),
        lane_array(front),
        lane_array(nodes - 1, entries),
        lane_array(3, max(fields, shapes)),
        lane_array(nodes - 1, shapes + 1),
        lane_array(len(given.supports)),
    )
