"""A floor as a row of bays. Each is one beam with its width of the slab, and all have one mesh."""

from dataclasses import dataclass, replace

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.loads import Patch
from tccfem.beam.values import Array, Mask
from tccfem.fe.limits import require_memory
from tccfem.fe.solid import shapes
from tccfem.fe.solid.axis import on_elements
from tccfem.fe.solid.direct import planned, solve_prism
from tccfem.fe.solid.model import Model, Pressed, without_forces
from tccfem.fe.solid.prism import GAUSS, Seat, on_end_planes, resisting
from tccfem.fe.solid.section import Section, X, Y, Z
from tccfem.fe.solid.solver import Solution, acting, lowering, require_balance
from tccfem.fe.solid.tiling import WHOLE, Tiling, edge_nodes, parities, unknowns_of
from tccfem.layout.floor import centres, floor_of, one_beam, pressures, spacing_of
from tccfem.layout.layout import layout_of

ADVICE = "take fewer beams, smear the connectors, or use fe1d"
_NOTHING = 1e-10  # of the loads: so much of them is rounding
_COPIES = 8  # of all the bays' displacements or forces, held at a time


@dataclass(frozen=True, eq=False)
class FloorModel:
    """Each of the `bays`, from the lowest y, is in its own axes and has its own loads."""

    beam: Beam
    bays: list[Model]
    tilings: list[Tiling]  # whose movements add up to any


def build_floor(beam: Beam, *, smeared: bool = False, refine: float = 1) -> FloorModel:
    bay = on_seats(without_forces(beam, 3, smeared=smeared, refine=refine))
    count, forces = floor_of(beam).count, bay.prism.forces
    require_memory(held := _COPIES * count * forces.nbytes, ADVICE)
    tilings = [Tiling(bay.section, parity) for parity in parities(bay.section)]
    require_memory(planned(tilings[0].unloaded(bay.prism)).memory + held / 2, ADVICE)
    bays = [
        replace(bay.under(_pressed(bay, y)), beam=one_beam(beam, index))
        for index, y in enumerate(centres(beam))
    ]
    return FloorModel(beam, bays, tilings)


def on_seats(bay: Model) -> Model:
    """Where a support is a spring, each beam has one of its own, and the slab spans between them."""
    supports, section, prism = layout_of(bay.beam).supports, bay.section, bay.prism
    held, forces, seats = prism.held.copy(), prism.forces.copy(), []
    for place in np.flatnonzero(supports.flexibility):
        plane = int(bay.grid.nearest(supports.x)[place])
        weights = section.rise * prism.present[prism.state[min(plane, len(forces) - 1)]]
        seats.append(seat := Seat(plane, weights / weights.sum(), 1 / supports.flexibility[place]))
        held[plane] &= (section.axes == X) | _kept_in_line(section)
        forces[seat.place(len(forces))] -= (
            seat.stiffness * supports.settlement[place] * seat.weights
        )
    return replace(bay, prism=replace(prism, held=held, forces=forces, seats=seats))


def _kept_in_line(section: Section) -> Mask:
    """The unknowns that hold a floor sideways over springs, and leave it free to tilt."""
    if floor_of(section.beam).count == 1:  # it would fall over
        return np.asarray(section.axes == Y)
    edges, kept = edge_nodes(section), np.zeros(len(section.axes), bool)
    middle = abs(section.points[edges[0], 1] - mid_height(section.beam)).argmin()
    kept[unknowns_of(section)[edges[:, middle], Y]] = True
    return kept


def mid_height(beam: Beam) -> float:
    """Of the top part."""
    return beam.undersides[0] + beam.parts[0].shape.height / 2


def _pressed(bay: Model, centre: float) -> list[Pressed]:
    half, spread = spacing_of(bay.beam) / 2, dict[tuple[float, float], list[Patch]]()
    for start, end, low, high, force, rise in pressures(bay.beam):
        left, right = max(low - centre, -half), min(high - centre, half)
        if (share := (right - left) / (high - low)) > 1e-9:
            own = Patch(start, end, force * share, rise * share)
            spread.setdefault((left, right), []).append(own)
    return [
        Pressed(on_elements(bay.grid, loads), _on_top(bay.section, *across))
        for across, loads in spread.items()
    ]


def _on_top(section: Section, left: float, right: float) -> Array:
    """Each node's share of an even pressure from `left` to `right`, which may end within cells."""
    sides = np.concatenate(
        [section.cells[:, [a, 3 + n, b]] for n, (a, b) in enumerate(shapes.EDGES)]
    )
    sides = sides[np.unique(sides[:, 1], return_index=True)[1]]
    sides = sides[section.top[sides[:, 1]] > 0]
    ends = section.points[sides[:, ::2], 0]
    within = np.clip(ends, left, right)
    y = within.mean(axis=1)[:, None] + np.diff(within) / 2 * GAUSS
    values = shapes.line(2 * (y - ends[:, :1]) / np.diff(ends) - 1)[0].sum(axis=1)
    weights = np.bincount(sides.ravel(), (values * abs(np.diff(within))).ravel(), len(section.top))
    return np.asarray(weights / weights.sum())


def solve_floor(model: FloorModel) -> tuple[list[Solution], tuple[float, float]]:
    """Each bay's solution, and the reactions along the two edges."""
    moves, pulls = _respond(model)
    each = list(zip(model.bays, moves, pulls, strict=True))
    left_over = np.array([resisting(b.prism, m, pull) - b.prism.forces for b, m, pull in each])
    bay = model.bays[0]
    prism, axes, supports = bay.prism, bay.section.axes, layout_of(model.beam).supports
    # The one axial hold of a beam on pins is only an anchor, and must take no force.
    held = prism.held & ((axes != X) | supports.clamped.any())
    held = np.concatenate([held, np.zeros_like(held[1:])])
    on_planes = np.array([np.concatenate([on_end_planes(own), own[:, 1]]) for own in left_over])

    reactions = (on_planes * held)[:, bay.grid.nearest(supports.x)] @ (axes == Z)
    for place, seat in zip(np.flatnonzero(supports.flexibility), prism.seats, strict=True):
        pushed = seat.stiffness * supports.settlement[place]
        reactions[:, place] = [-seat.force(own) - pushed for own in moves]
    on_planes *= ~held
    # Two parts share an unknown where they meet, which must count once.
    edges = (np.unique(own) for own in unknowns_of(bay.section)[edge_nodes(bay.section), Z])
    low, high = (
        float(on_planes[side][:, own].sum()) if supported else 0.0
        for side, own, supported in zip((0, -1), edges, floor_of(model.beam).held, strict=True)
    )
    require_balance(
        Tiling(bay.section, WHOLE).gathered(on_planes),
        reactions.sum() + low + high - sum(own.loads.sum() for own in model.bays),
        sum(map(acting, model.bays, reactions)),
    )
    solutions = [
        Solution(own, moved, dict(zip(own.patches, forces, strict=False)), taken)
        for (own, moved, forces), taken in zip(each, reactions, strict=True)
    ]
    return solutions, (low, high)


def _respond(model: FloorModel) -> tuple[Array, list[list[Array]]]:
    """Each bay's displacements, and the forces of its springs."""
    bay = model.bays[0]
    lowered, pulled = lowering(bay, layout_of(model.beam).supports.settlement)
    forces = np.array([own.prism.forces for own in model.bays])
    forces -= resisting(bay.prism, lowered, pulled)
    moves = np.tile(lowered, (len(forces), 1, 1, 1))
    pulls = [[own.copy() for own in pulled] for _ in forces]
    for tiling in model.tilings:
        prism = tiling.prism(bay.prism, forces)
        if abs(prism.forces).max() <= _NOTHING * abs(forces).max():
            continue
        moved, found = solve_prism(prism)
        moves += tiling.scattered(moved)
        for so_far, more in zip(pulls, tiling.spring_forces(bay.prism, found), strict=True):
            for total, own in zip(so_far, more, strict=True):
                total += own
    return moves, pulls
