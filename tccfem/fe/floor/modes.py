"""A floor's natural modes, by Lanczos' method on its flexibility.

Mass moves up and down and sideways, and turns about the span's direction. As in one beam, it does
not move along the span.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.loads import GRAVITY, PointLoad, is_placed
from tccfem.beam.values import Array, Mask
from tccfem.errors import SolveError
from tccfem.fe.faults import UNSETTLED
from tccfem.fe.floor.bay import Bay
from tccfem.fe.floor.joist import sideways_inertia
from tccfem.fe.floor.solver import FloorSolver
from tccfem.fe.floor.system import require_floor_memory
from tccfem.fe.mode_shapes import TOLERANCE, TONNES, peak_and_mass
from tccfem.layout.floor import centres, floor_of, pressures
from tccfem.layout.layout import layout_of
from tccfem.layout.mass import mass_per_length
from tccfem.layout.section import Ply
from tccfem.result.floor import FloorModes

MOST_MODES = 150


class _Masses(NamedTuple):
    """Point masses in some bays, as the roots of their sizes times the rows of their movement."""

    bays: slice
    along: Array  # (place, unknown along the span)
    section: Array  # (place, unknown of the section)
    vertical: bool = True


def floor_modes(
    floor: Beam, count: int = 1, *, smeared: bool = False, refine: int = 1, up_to: float = 0.0
) -> FloorModes:
    """The lowest `count`, and any more below `up_to` Hz. Any loads are weights."""
    spans, beams = max(len(floor.support_x) - 1, 1), floor_of(floor).count
    wanted, waves, solver = count + 2, 0, None
    while True:
        # Each beam adds about one mode to each number of half waves along a span.
        if (needed := 2 * spans + wanted // beams) > waves or solver is None:
            waves, solver = needed + spans, None
            solver = FloorSolver(floor, smeared=smeared, refine=refine, waves=waves)
        require_floor_memory(solver.bay, solver.axis, floor_of(floor), 4 * wanted + 20)
        frequencies, inertia, vertical = _lowest(solver, wanted)
        if np.count_nonzero(vertical) >= count and frequencies[-1] >= up_to:
            break
        if wanted >= MOST_MODES:
            raise SolveError(
                f"the floor has over {MOST_MODES} modes below {up_to or frequencies[-1]:.3g} Hz"
            )
        wanted = min(max(2 * wanted, 2 * beams * spans * bool(up_to)), MOST_MODES)
    kept = np.flatnonzero(vertical & ((np.cumsum(vertical) <= count) | (frequencies < up_to)))
    masses, shapes, results = [], [], []
    inertia, unsettled = inertia[kept], np.zeros((len(kept), len(floor.support_x)))
    for moves, forces in zip(solver.system.balanced(inertia, unsettled)[0], inertia, strict=True):
        peak, mass = peak_and_mass(floor, solver.plan.surface(moves))
        masses.append(mass)
        shapes.append(solver.plan.surface(moves / peak))
        results.append(partial(solver.swinging, moves / peak, forces / peak))
    return FloorModes(frequencies[kept].tolist(), masses, shapes, results)


def _lowest(solver: FloorSolver, count: int) -> tuple[Array, Array, Mask]:
    """Frequencies, the forces of a modal mass of one tonne, and whether that is mainly vertical."""
    from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

    masses = list(_masses(solver))
    shape = (solver.system.count, solver.axis.count, solver.bay.count)
    sizes = [len(range(shape[0])[own.bays]) * len(own.along) * len(own.section) for own in masses]

    def forces_of(vectors: Array) -> Array:
        loads = np.zeros((len(vectors), *shape))
        for own, part in zip(masses, np.split(vectors, np.cumsum(sizes)[:-1], axis=1), strict=True):
            forces = part.reshape(len(vectors), -1, len(own.along), len(own.section))
            loads[:, own.bays] += own.along.T @ forces @ own.section
        return loads

    def flexibility(vector: Array) -> Array:
        moves = solver.system.solve(forces_of(vector.reshape(1, -1)))[0]
        return np.concatenate([(m.along @ moves[m.bays] @ m.section.T).ravel() for m in masses])

    operator = LinearOperator((sum(sizes),) * 2, flexibility, dtype=float)
    start = np.random.default_rng(0).standard_normal(sum(sizes))
    try:
        values, vectors = eigsh(operator, count, which="LA", v0=start, tol=TOLERANCE)
    except ArpackError:
        raise SolveError(UNSETTLED) from None
    values, vectors = values[::-1], vectors.T[::-1]
    vertical = vectors**2 @ np.repeat([own.vertical for own in masses], sizes)
    return 1 / (2 * np.pi * np.sqrt(values)), forces_of(vectors / values[:, None]), vertical > 0.5


def _masses(solver: FloorSolver) -> Iterator[_Masses]:
    floor, bay, axis, everywhere = solver.floor, solver.bay, solver.axis, np.s_[:]
    y, widths = bay.axis.quadrature(-bay.spacing / 2, bay.spacing / 2)
    lines = bay.lines(bay.axis.values(y))
    placed = [load for load in floor.loads if isinstance(load, PointLoad) or is_placed(load)]
    alike = replace(floor, floor=None, loads=[x for x in floor.loads if x not in placed])
    x, lengths = axis.quadrature(0.0, floor.length, layout_of(alike).key_points)
    planes = [plane for part in bay.under for plane in part.planes]
    joist = sum(_density(bay, ply) * ply.shape.area for ply in planes)
    above = np.maximum(mass_per_length(alike, x) / 1e3 - joist, 0)
    along, even = _root(axis.values(x), lengths * above), np.linalg.cholesky(axis.overlap).T
    yield _Masses(everywhere, along, _root(lines.deflection, widths / bay.spacing))
    if joist:
        yield _Masses(everywhere, even, np.sqrt(joist) * bay.deflection[None])
    yield _Masses(everywhere, even, _sideways(bay, lines.across, widths), vertical=False)
    for start, end, low, high, force, rise in pressures(replace(floor, loads=placed)):
        x, lengths = axis.quadrature(start, end)
        weights = np.maximum(force + rise * (x - (start + end) / 2), 0) * lengths / (end - start)
        along = _root(axis.values(x), weights / GRAVITY / 1e3)
        for index, centre in enumerate(centres(floor)):
            left, right = np.clip([low - centre, high - centre], -bay.spacing / 2, bay.spacing / 2)
            if right > left:
                y, widths = bay.axis.quadrature(left, right)
                section = _root(bay.lines(bay.axis.values(y)).deflection, widths / (high - low))
                yield _Masses(np.s_[index : index + 1], along, section)


def _sideways(bay: Bay, across: Array, widths: Array) -> Array:
    rows, masses = [], []
    for ply in bay.planes:
        motions, thick = bay.slab_motions, ply.shape.height
        rows += [motions.fibre(ply, ply.shape.z)[0] @ across, motions.rotation(ply)[0] @ across]
        masses += [_density(bay, ply) * size * widths for size in (thick, thick**3 / 12)]
    for ply in (plane for part in bay.under for plane in part.planes):
        levels = bay.beam.undersides
        rows.append(
            np.array(bay.sideways(levels[bay.under[0].part - 1] - levels[ply.part] - ply.shape.z))
        )
        polar = ply.shape.inertia + sideways_inertia(ply)
        masses.append(_density(bay, ply) * np.array([ply.shape.area, polar]))
    return _root(np.concatenate(rows), np.concatenate(masses))


def _density(bay: Bay, ply: Ply) -> float:
    return TONNES * bay.beam.parts[ply.part].material.value("density")


def _root(rows: Array, masses: Array) -> Array:
    """As few rows as there are unknowns that move, with the same kinetic energy."""
    used = rows.any(axis=0)
    triangle = np.linalg.qr(rows[:, used] * np.sqrt(masses)[:, None], mode="r")
    found = np.zeros((len(triangle), rows.shape[1]))
    found[:, used] = triangle
    return found
