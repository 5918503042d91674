"""A batch's peaks by the compiled loop: what is handed to it, and what comes back."""

from dataclasses import replace
from functools import cache

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.loads import SagFill
from tccfem.beam.values import Array, Mask, for_batch, row
from tccfem.compiled import loop
from tccfem.compiled.lanes import (
    WIDTH,
    LaneArray,
    Lanes,
    by_beam,
    fetch,
    if_above,
    inlets,
    lane_array,
    larger,
)
from tccfem.fe.line.basis import Basis
from tccfem.fe.line.blocks import back, front
from tccfem.fe.line.lanes.arrays import ERROR, FORCE, GAP, MOVES, SPARE, Given, Tables, Work
from tccfem.fe.line.lanes.curves import deflect, raise_peaks, read_curve
from tccfem.fe.line.lanes.equations import (
    condense,
    eliminate_nodes,
    find_equal_elements,
    imbalance,
    substitute,
)
from tccfem.fe.line.lanes.gauges import Gauge, gauges_of
from tccfem.fe.line.model import Model, lower
from tccfem.fe.line.solver import BALANCE
from tccfem.fe.line.system import _held
from tccfem.layout.layout import layout_of
from tccfem.layout.stages import stages
from tccfem.result.quantity import Quantity

HELD = 1e60  # a spring beside which any other stiffness is lost in rounding


def one_stage(beam: Beam) -> Beam | None:
    """The plain beam that this one is, if the loop can solve it.

    That is on rigid supports, and with no peak of a shear flow that comes from a slice's balance.
    """
    flows = any(joint.rigid for joint in beam.connections) or any(p.layup for p in beam.parts)
    built = beam.props or np.any(beam.sag) or any(isinstance(x, SagFill) for x in beam.loads)
    if flows or built:
        return None
    plain, *others = [stage.beam for stage in stages(beam)] if beam.staged else [beam]
    return None if others or layout_of(plain).supports.move else plain


def peak_values(
    beam: Beam, *, shear: bool, smeared: bool, refine: int
) -> tuple[dict[str, Array], Mask]:
    """The values of `fe1d(beam).peaks`, and which beams' values are sound.

    The others are for the plain solver, which keeps more digits where a connection is almost
    loose, and says what is wrong where it fails too.
    """
    model = lower(beam, shear=shear, smeared=smeared, refine=refine)
    names, gauges = gauges_of(model)
    found = _run(model, gauges, MOVES + model.motions.count + len(names))
    peaks = dict(zip(names, found[MOVES + model.motions.count :], strict=True))
    forces = {}
    for index, field in model.motions.joint_fields.items():
        if (name := Quantity("connector_force", index + 1)) in peaks:
            slip = found[MOVES + field] if index in model.connector_nodes else peaks[name]
            forces[name] = slip * np.ravel(beam.connections[index].slip_modulus)
    values = {names[0]: peaks.pop(names[0])}
    if forces:
        values[Quantity("connector_force")] = np.max(list(forces.values()), axis=0)
    values |= {k: forces.get(k, v) for k, v in peaks.items() if k not in forces or len(forces) > 1}
    sound = (found[SPARE] <= 0) & (found[ERROR] <= BALANCE * found[FORCE])
    sound &= found[GAP] <= BALANCE * values[names[0]]
    return values, sound & np.isfinite(found).all(axis=0)


def _run(model: Model, gauges: list[Gauge], count: int) -> Array:
    """Shape (result, beam)."""
    beams, fields, shapes = model.beam.batch[0], model.motions.count, model.structure.shapes
    sources, store, given = inlets(_arrays(model, gauges))
    terms, first = len(model.statics.shear.coefficients), MOVES + fields
    curves = np.array([(own.of_slopes, first + own.high, first + own.low) for own in gauges])
    found = lane_array(-(-beams // WIDTH), count)
    turns = not model.layout.supports.clamped.any()
    tables = Tables(*_tables(shapes, terms), curves)
    _solve(sources, store, Given(*given), tables, _work(model, terms), turns, found)
    return by_beam(found, beams)


def _arrays(model: Model, gauges: list[Gauge]) -> list[Array]:
    """Those of `Given`, with the beams first."""
    structure, law, batch = model.structure, model.law, model.beam.batch
    laws = np.s_[..., : 1 if model.layout.prismatic else None, :]
    springs = front(model.springs, 1)
    np.copyto(springs, HELD, where=_held(replace(structure, slides=[]), springs))
    depth = for_batch(row(model.beam.depth), batch)
    arrays = [
        (model.grid.x, 1),
        (law.stiffness[*laws, :], 3),
        (law.bedding[*laws, :], 3),
        (law.initial[laws], 2),
        (model.springs, 2),
        (structure.shear.rotation[..., 0, :], 1),
        (row(structure.shear.flexibility), 1),
        (back(model.statics.shear.coefficients, 1), 2),
        (back(structure.redundant_shears, 1), 2),
        (model.layout.supports.x, 1),
        (np.where(model.motions.turns, 1 / depth, 1.0), 1),
        (np.stack(np.broadcast_arrays(*(own.factors for own in gauges)), axis=-3), 3),
    ]
    return [np.broadcast_to(own, (*batch, *own.shape[-axes:])) for own, axes in arrays]


@cache
def _tables(shapes: Basis, terms: int) -> list[Array]:
    """Those of `Tables` that the shape functions settle, with the inner ones first."""
    order = np.roll(np.arange(len(shapes.weights)), -2)
    values, slopes, powers = (
        own[:, order] for own in (shapes.values, shapes.slopes, shapes.powers)
    )
    slope_powers = np.roll(2 * powers * np.arange(len(powers))[:, None], -1, axis=0)
    tables = (
        slopes.T * shapes.weights @ slopes,
        values.T * shapes.weights @ values,
        values.T * shapes.weights @ np.vander(shapes.points, terms, increasing=True),
        np.array([powers, slope_powers]),
    )
    # The loop skips the zeros, so rounding must not hide them.
    tables[0][:] = tables[0].round()
    return [np.ascontiguousarray(np.where(abs(own) < 1e-13, 0.0, own)) for own in tables]


def _work(model: Model, terms: int) -> Work:
    nodes, fields = model.grid.x.shape[-1], model.motions.count
    shapes = len(model.structure.shapes.weights)
    entries, front = shapes * fields + terms, 2 * fields + len(model.structure.redundant_shears) + 1
    return Work(
        lane_array(nodes),
        lane_array(nodes),
        np.arange(nodes),
        lane_array(nodes, entries, 2 * fields + terms),
        lane_array(entries, entries),
        lane_array(nodes, front, front),
        lane_array(front),
        lane_array(nodes - 1, entries),
        lane_array(4, max(fields, shapes)),
        lane_array(nodes - 1, shapes + 1),
        lane_array(len(model.layout.supports.clamped)),
    )


@loop
def _solve(
    sources: tuple[Array, ...],
    store: LaneArray,
    given: Given,
    tables: Tables,
    work: Work,
    turns: bool,
    results: LaneArray,
) -> None:
    entries, fields = work.entries, len(given.turning)
    left = (len(tables.overlap) - 2) * fields
    for group in range(len(results)):
        found = results[group]
        fetch(sources, store, group)
        find_equal_elements(given, work)
        for e in range(len(entries)):
            if work.like[e] == e:
                condense(given, tables, work, e)
        found[SPARE] = eliminate_nodes(given, work)
        substitute(given, work)
        found[ERROR], found[FORCE] = imbalance(given, tables, work)
        for field in range(2, fields):
            most: Lanes = 0.0
            for node in range(len(given.x)):
                e = min(node, len(entries) - 1)
                move = abs(entries[e, left + (node - e) * fields + field])
                most = larger(most, if_above(given.springs[node, field], 0.0, move, 0.0))
            found[MOVES + field] = most
        for curve in range(len(tables.curves)):
            count = read_curve(given, tables, work, curve)
            if curve == 0:
                found[GAP] = deflect(given, work, count, turns)
                count += 1
            raise_peaks(work.terms, count, found, tables.curves[curve, 1], tables.curves[curve, 2])
