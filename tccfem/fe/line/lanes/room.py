"""The tables and the empty arrays that a compiled loop works with."""

from dataclasses import replace
from functools import cache

import numpy as np

from tccfem.beam.values import Array, Indices, Mask
from tccfem.compiled.lanes import WIDTH, lane_array
from tccfem.errors import SolveError
from tccfem.fe.line.basis import Basis
from tccfem.fe.line.blocks import front, matrices
from tccfem.fe.line.lanes.arrays import Elements, Given, Tables, Work
from tccfem.fe.line.model import Model
from tccfem.fe.line.sections import Law
from tccfem.fe.line.system import held_fields

MOST_BYTES = 300e6  # of the matrices of the beams in hand


@cache
def shape_tables(shapes: Basis, terms: int) -> tuple[Array, Array, Array, Array]:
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


def holds(model: Model) -> Mask:
    """Shape (field, beam, node). No slip is held for the sake of its digits, as it is in `system`."""
    return held_fields(replace(model.structure, slides=[]), front(model.springs, 1))


def bedded_fields(law: Law) -> Indices:
    return np.flatnonzero(matrices(law.bedding).reshape(law.bedding.shape[-1], -1).any(axis=1))


def room(given: Given, tables: Tables) -> tuple[Elements, Work]:
    nodes, fields, (shapes, terms) = len(given.x), len(given.turning), tables.loading.shape
    entries, in_front = shapes * fields + terms, 2 * fields + given.shears.shape[1] - terms + 1
    if 8 * WIDTH * nodes * (entries * (2 * fields + terms) + in_front**2) > MOST_BYTES:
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
    small = fields + len(tables.bedded) + 1
    return elements, Work(
        lane_array(nodes, entries, 2 * fields + terms),
        lane_array(small, small),
        lane_array(nodes, in_front, in_front),
        lane_array(in_front),
        lane_array(nodes - 1, entries),
        lane_array(3, max(fields, shapes)),
        lane_array(nodes - 1, shapes + 1),
        lane_array(len(given.supports)),
    )
