"""The amplitudes of a batch that is laid out already, by a compiled loop."""

import numpy as np

from tccfem.beam.values import Array, row
from tccfem.compiled import helper, loop
from tccfem.compiled.lanes import WIDTH, LaneArray, across, by_beam, fetch, inlets, lane_array
from tccfem.errors import SolveError
from tccfem.fe.line.blocks import back, compact, front
from tccfem.fe.line.lanes.arrays import GAP, Elements, Given, Tables, Work, trusted
from tccfem.fe.line.lanes.equations import solve_in_hand
from tccfem.fe.line.lanes.placing import HELD, find_equal
from tccfem.fe.line.lanes.room import bedded_fields, holds, room, shape_tables
from tccfem.fe.line.model import Model
from tccfem.result import Curve


def solve_batch(model: Model, shear: Curve) -> tuple[Array, Array] | None:
    """As `system.solve`, under the law's initial forces and a shear force.

    None leaves the batch to the plain solver: its supports move, it is too large, or one of its
    beams has lost digits or is out of balance.
    """
    grid, structure, law = model.grid, model.structure, model.law
    if model.layout.supports.move:
        return None
    beams, count, fields = len(grid.size), grid.size.shape[-1], model.motions.count
    held = holds(model)
    shears = np.concatenate([shear.coefficients, structure.redundant_shears])
    arrays = [  # with how many axes each has for one beam
        (structure.shear.rotation[..., 0, :], 1),
        (row(structure.shear.flexibility), 1),
        (model.as_force, 1),
        (row(grid.size, 0.0), 1),
        (row(grid.per_length, 0.0), 1),
        (back(front(model.springs, 1) + HELD * held, 1), 2),
        (back(shears, 1), 2),
    ]
    sources, store, own = inlets([np.broadcast_to(a, (beams, *a.shape[-n:])) for a, n in arrays])
    turning, flexibility, as_force, size, per_length, springs, own_shears = own
    none, sections = lane_array(0), lane_array(0, 2 * fields, fields + 1)
    given = Given(
        size, none, sections, own_shears, none, none, none, turning, flexibility, none, as_force
    )
    unused = np.zeros((0, 0), int)
    of_shapes = shape_tables(structure.shapes, len(shear.coefficients))
    tables = Tables(*of_shapes, bedded_fields(law), unused, unused)
    try:
        elements, work = room(given, tables)
    except SolveError:
        return None
    elements = elements._replace(size=size, per_length=per_length, springs=springs)
    laws = tuple(
        _for_each_beam(own, beams) for own in (law.stiffness, law.bedding, law.initial[..., None])
    )
    moves = np.empty((len(structure.shapes.weights), fields, beams, count))
    found = lane_array(-(-beams // WIDTH), GAP + len(structure.redundant_shears))
    entries = np.asarray(work.entries)
    _solve_groups(sources, store, laws, given, tables, elements, work, entries, moves, found)
    each = by_beam(found, beams)
    return (back(moves, 2), each[GAP:]) if trusted(each).all() else None


def _for_each_beam(law: Array, beams: int) -> Array:
    """Read-only, and with one element for all if they have the same law."""
    return np.broadcast_to(
        law[:, : compact(law).shape[1]], (beams, compact(law).shape[1], *law.shape[2:])
    )


@loop
def _solve_groups(
    sources: tuple[Array, ...],
    store: LaneArray,
    laws: tuple[Array, ...],
    given: Given,
    tables: Tables,
    elements: Elements,
    work: Work,
    entries: Array,
    moves: Array,
    results: LaneArray,
) -> None:
    """`entries` are those of the `work`, with an axis for the lanes.

    From `GAP` on, the `results` are the amounts of the redundant shears.
    """
    shapes, fields, beams, count = moves.shape
    for group in range(len(results)):
        found, first = results[group], group * WIDTH
        fetch(sources, store, group)
        _fetch_elements(laws, given, elements, first)
        solve_in_hand(given, tables, elements, work, found)
        for redundant in range(len(found) - GAP):
            found[GAP + redundant] = work.front[2 * fields + redundant]
        for entry in range(shapes * fields):
            shape, field = (entry // fields + 2) % shapes, entry % fields
            for lane in range(min(WIDTH, beams - first)):
                for e in range(count):
                    moves[shape, field, first + lane, e] = entries[e, entry, lane]


@helper
def _fetch_elements(laws: tuple[Array, ...], given: Given, elements: Elements, first: int) -> None:
    (stiffness, bedding, initial), sections = laws, elements.sections
    fields = len(given.turning)
    stepped = max(stiffness.shape[1], bedding.shape[1], initial.shape[1]) > 1
    for e in range(len(given.shears)):
        for j in range(given.shears.shape[1]):
            elements.shears[e, j] = given.shears[e, j]
        if stepped:
            elements.like[e] = elements.section[e] = e
        else:
            find_equal(elements, e)
        for i in range(fields if stepped or e == 0 else 0):
            sections[e, i, fields] = across(initial, first, min(e, initial.shape[1] - 1), i, 0)
            for j in range(i, fields):
                own = across(stiffness, first, min(e, stiffness.shape[1] - 1), i, j)
                sections[e, i, j] = sections[e, j, i] = own
                own = sections[0, fields + i, j]
                if e < bedding.shape[1]:
                    own = across(bedding, first, e, i, j)
                sections[e, fields + i, j] = sections[e, fields + j, i] = own
