"""What can happen to a beam as its load grows: each limit is a ratio that reaches 1."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Literal, NamedTuple

import numpy as np

from tccfem.beam.damage import strength_left
from tccfem.beam.materials.strengths import bond_strength, failure_mode, strengths
from tccfem.beam.reinforcement import Placement
from tccfem.beam.values import SAME_POINT, Array, Mask
from tccfem.fe.line.inelastic.bonds import Bond, element_size
from tccfem.fe.line.inelastic.fibres import Section
from tccfem.fe.line.inelastic.problem import Crack, Problem, State
from tccfem.fe.line.inelastic.recovery import YieldedRecovery
from tccfem.fe.line.points import Straining, at_points, fitting, gauge, positions, through_points
from tccfem.layout.bond import (
    END_ZONE,
    can_soften,
    clamped_ends,
    cohesion,
    debonding_force,
    decay,
    end_force,
    end_zones,
    free_ends,
    in_end_zones,
    is_cast_in,
)
from tccfem.layout.damage import beside_steps, handed_over, steps_under
from tccfem.layout.disturbed import beside_cut_ends, near_free_ends
from tccfem.layout.flanges import rolling_shear_factors
from tccfem.layout.section import Ply
from tccfem.result import Peak, Result

SOFTENING = 0.5  # of the force that takes an end off: from here on, bonds must soften
LARGE = 0.1  # of the span: the deflection at which a theory of small ones is given up


@dataclass(frozen=True, eq=False)
class Limit:
    """`late` limits need a whole result, so they are looked at when the others have ended a path.

    One that `snaps` ends no path itself, but is to blame where the beam jumps to a failure.
    One that `softens` is late too. It ends the path of a beam whose bonds are elastic.
    """

    effect: Literal["yields", "cracks", "fails", "late", "softens", "snaps", "ends"]
    mode: str
    member: str
    cause: str
    peak: Callable[[State], Peak]
    crack: Crack | None = None

    @property
    def late(self) -> bool:
        return self.effect in ("late", "softens")

    def __getstate__(self) -> dict[str, object]:
        """A finished path needs only the words, and closures cannot be pickled."""
        return vars(self) | {"peak": None}


class Seat(NamedTuple):
    """A notched end at `x`, which fails once the reaction of this `support` passes `push` or `pull`."""

    support: int
    x: float
    push: float
    pull: float


class Guard(NamedTuple):
    """A failure that a rule finds in a result. Its `ratio` must pickle."""

    mode: str
    member: str
    cause: str
    ratio: Callable[[Result], Peak]


def _largest(ratios: Array, x: Array) -> Peak:
    """Of peaks that only the tolerance tells apart, as in a symmetric beam, take the left one."""
    best = ratios.item(ratios.argmax())
    return Peak(best, x.item((ratios >= best - 1e-6 * abs(best)).argmax()))


def _size(peak: Peak) -> float:
    return abs(peak.value)


class Limits:
    """All the limits of a problem, and the deflection at `x`, which stands for the beam's."""

    def __init__(self, problem: Problem, x: float, seats: Sequence[Seat | Guard] = ()) -> None:
        self._problem, self.x, self._seats = problem, x, seats
        model = problem.model
        shapes, shear = model.structure.shapes, model.structure.shear
        local = np.linspace(-1, 1, 4 * len(shapes.points) + 1)
        table = fitting(len(shapes.points) - 1, 1)
        self._sampling = np.vander(local, len(table), increasing=True) @ table
        self._x = positions(model, local)
        self._slopes = lru_cache(1)(lambda state: problem.slopes(state.amplitudes))
        self._result = lru_cache(1)(lambda state: YieldedRecovery(problem, state).result())

        factors = gauge(model, x)
        by_amplitude = (factors @ shapes.values)[..., None] * shear.rotation[..., None, :]
        by_amount = model.statics.redundant_shears @ factors.sum(axis=-1) * shear.flexibility
        self._gauge = np.concatenate([by_amplitude.ravel(), by_amount])
        self._sheared = (factors * at_points(model, model.statics.shear)).sum() * shear.flexibility

        self._locked = problem.locked.deflection(x) if problem.locked else 0.0
        self._locked += (factors * at_points(model, problem.held.shear)).sum() * shear.flexibility

        # A free strain's peak at a free end is the model's, not the beam's.
        self._strained_ends = near_free_ends(model.beam, self._x) & model.layout.strained
        hair, nodes = 2 * SAME_POINT * model.beam.length, model.grid.x[:, None]
        self._stations = np.clip(self._x, nodes[:-1] + hair, nodes[1:] - hair).ravel()

        self.all = [*self._of_joints(), *self._of_reinforcement(), *map(self._of_seat, seats)]
        self.all += self._of_softening_bonds()
        for section in problem.sections:
            self.all += [limit for zone in section.zones for limit in self._of_plane(zone)]
        for ply in model.layout.parts:
            self.all += self._of_shear(ply)
        supports = model.layout.supports
        beside = (np.append(-np.inf, supports.x) <= x) & (x <= np.append(supports.x, np.inf))
        most = LARGE * supports.lengths(overhangs=2)[beside].max()
        self.all.append(
            Limit("ends", "", "", "", lambda state: Peak(abs(self.deflection(state)) / most, x))
        )

    def __reduce__(self) -> tuple[object, ...]:
        return Limits, (self._problem, self.x, self._seats)

    def deflection(self, state: State) -> float:
        moved = self._gauge @ state.unknowns + self._sheared * state.factor
        if (supports := self._problem.model.layout.supports).move:
            first, last = self._problem.solution(state).sunk[[0, -1]]
            moved += first - (self.x - supports.x[0]) * supports.turn(first, last).item()
        return float(moved + self._locked * state.free_share)

    def _of_joints(self) -> Iterator[Limit]:
        for number, joint in enumerate(self._problem.joints):

            def beyond(slip: float, n: int = number, x: Array = joint.x) -> Callable[[State], Peak]:
                return lambda state: _largest(state.joints[n].reach / slip, x)

            law, name = joint.law, f"connection {joint.index + 1}"
            stiffness = self._problem.model.beam.connections[joint.index].stiffness
            if law.strength and stiffness:
                yield Limit(
                    "yields", "connector", name, "yielding", beyond(law.strength / stiffness)
                )
            if law.capacity:
                yield Limit("fails", "connector slip", name, "slip", beyond(law.capacity))
            if law.falls_from:
                yield Limit("snaps", "connector slip", name, "softening", beyond(law.falls_from))

    def _of_seat(self, seat: Seat | Guard) -> Limit:
        if isinstance(seat, Guard):
            return Limit("late", *seat[:3], lambda state: seat.ratio(self._result(state)))

        def shear(state: State) -> Peak:
            reaction = float(self._result(state).reactions[seat.support])
            return Peak(max(reaction / seat.push, -reaction / seat.pull), seat.x)

        return Limit("late", "timber", self._problem.model.beam.parts[-1].name, "end shear", shear)

    def _of_plane(self, section: Section) -> Iterator[Limit]:
        name, own, modulus = section.ply.name, section.strengths, section.modulus
        mode = failure_mode(section.ply.material)

        def strains(state: State) -> Array:
            return section.strains(self._slopes(state), state.free_share)

        def crushing(state: State) -> Peak:
            """Over a length of the part's depth: at a point, a yielding strain has no limit."""
            limit = max(own.crushing_strain or 0, section.yield_stress / modulus)
            model, x, half = self._problem.model, self._x.ravel(), section.ply.shape.height / 2
            start, end = np.maximum(x - half, 0), np.minimum(x + half, model.beam.length)
            edges = np.moveaxis(section.at_edges(strains(state)), -1, 0)
            moved = [through_points(model, at_gauss, less=1).integral() for at_gauss in edges]
            shortened = np.maximum(*(u(start) - u(end) for u in moved))
            return _largest(shortened / (end - start) / limit, x)

        def tension_and_bending(state: State) -> Peak:
            """EN 1995-1-1:2004, Eq. (6.17), on the true stress at the edge."""
            assert own.tension and own.bending
            at_gauss = strains(state)
            pull = np.maximum(self._mean_stress(section.ply.part, state) @ self._sampling.T, 0)
            pull = pull * section.felt[:, None]
            edges = np.moveaxis(self._sampling @ section.at_edges(at_gauss), -1, 0)
            bending = np.maximum(*edges) * modulus - pull
            return _largest(pull / own.tension + bending / own.bending, self._x)

        if own.compression:
            squashed = self._edge(section, -own.compression)
            ductile = section.yield_stress < np.inf
            yield Limit("yields" if ductile else "fails", mode, name, "compression", squashed)
        if own.crushing_strain:
            yield Limit("fails", mode, name, "crushing", crushing)
        if own.cracking:
            for number, where in enumerate(self._problem.stretches):
                counts = where[:, None] & ~self._strained_ends
                peak = self._edge(section, own.cracking, counts)
                yield Limit("cracks", mode, name, "cracking", peak, Crack(section.index, number))
        if own.bending:
            yield Limit("fails", mode, name, "tension and bending", tension_and_bending)
        elif own.tension:
            yield Limit("fails", mode, name, "tension", self._edge(section, own.tension))

    def _mean_stress(self, part: int, state: State) -> Array:
        """At the Gauss points; of a layered part, over its lengthwise layers."""
        own = [s for s in self._problem.sections if s.ply.part == part and not s.ply.across]
        area, mean = sum(section.area[:, None] for section in own), np.zeros(())
        for section in own:
            stress = (
                section.strains(self._slopes(state), state.free_share)[..., 0] * section.modulus
            )
            mean = mean + stress * (section.area[:, None] / area)
            if (fibres := state.fibres.get(section.index)) is not None:
                mean = mean + fibres.relief[..., 0] / area
        return mean

    def _of_shear(self, ply: Ply) -> Iterator[Limit]:
        beam = self._problem.model.beam
        own, mode = strengths(ply.material), failure_mode(ply.material)
        known = [f_v for band in ply.bands(0.0) if (f_v := strengths(band.material).shear)]

        def shear(state: State) -> Peak:
            part = self._result(state).parts[ply.name]
            value, x = part.shear_stress_peak
            if ply.damage or self._anchoring(ply.part, state, np.array([x])).item():
                places = self._stations[~self._anchoring(ply.part, state, self._stations)]
                if not len(places):
                    return Peak(0.0, x)
                left = strength_left(ply.damage, places)
                value, x = _largest(part.shear_stress_max(places) / left, places)
            return Peak(value / min(known), x)

        def rolling(state: State) -> Peak:
            shears = self._result(state).parts[ply.name].rolling_shears
            pairs = zip(shears, rolling_shear_factors(beam, ply.part), strict=True)
            middles = self._problem.model.grid.middle
            counts = ~self._softening(ply.part, state, middles) / strength_left(ply.damage, middles)
            value, x = max(((curve * (f * counts)).peak() for curve, f in pairs), key=_size)
            return Peak(abs(value) / (own.rolling_shear or np.inf), x)

        if known:
            yield Limit("late", mode, ply.name, "shear", shear)
        if own.rolling_shear and beam.parts[ply.part].crossed:
            yield Limit("late", mode, ply.name, "rolling shear", rolling)

    def _anchoring(self, part: int, state: State, x: Array) -> Mask:
        """Where a part's shear is that of a bond's peak, which the bond's own law judges."""
        return beside_cut_ends(self._problem.model.beam, part, x) | self._softening(part, state, x)

    def _softening(self, part: int, state: State, x: Array) -> Mask:
        found = np.zeros(x.shape, bool)
        for bond, own in zip(self._problem.bonds, state.bonds, strict=True):
            front = bond.x[(own.reach > bond.law.peak_slip) & (own.reach < bond.law.last_slip)]
            if bond.placed.part == part and len(front):
                reach = END_ZONE / decay(bond.placed) + element_size(bond.placed)
                found |= abs(x[:, None] - front).min(axis=1) < reach
        return found

    def _of_softening_bonds(self) -> Iterator[Limit]:
        for number, bond in enumerate(self._problem.bonds):

            def loose(state: State, number: int = number, bond: Bond = bond) -> Peak:
                return _largest(state.bonds[number].reach / bond.law.last_slip, bond.x)

            yield Limit("yields", "bond", bond.name, "debonding", loose)

    def _of_reinforcement(self) -> Iterator[Limit]:
        model = self._problem.model
        for ply, placed in zip(model.layout.reinforcement, model.beam.placements, strict=True):
            name, own, mode = ply.name, strengths(ply.material), failure_mode(ply.material)
            straining = Straining(model, ply, self._problem.locked)
            if own.tension:
                yield Limit("fails", mode, name, "tension", self._edge(straining, own.tension))
            if own.compression:
                squashed = self._edge(straining, -own.compression)
                yield Limit("fails", mode, name, "compression", squashed)
            if clamped_ends(model.beam, placed):
                yield self._of_clamps(placed, straining)
            if not (is_cast_in(model.beam, placed) or placed.item.cohesion):
                yield from self._of_bond(placed)

    def _of_clamps(self, placed: Placement, own: Straining) -> Limit:
        model, resistance = self._problem.model, placed.item.anchor_resistance or np.inf
        ends = np.array(clamped_ends(model.beam, placed))

        def force(state: State) -> Peak:
            strain = own.strains(self._slopes(state), state.free_share)[..., 0]
            forces = through_points(model, strain, less=1)(ends) * own.modulus * placed.shape.area
            return _largest(abs(forces) / resistance, ends)

        return Limit("fails", "clamp", placed.item.name, "force", force)

    def _edge(
        self, own: Straining, strength: float, where: Mask | None = None
    ) -> Callable[[State], Peak]:
        """A ply's stress over a strength, at the heights where it is judged."""

        def peak(state: State) -> Peak:
            strains = own.strains(self._slopes(state), state.free_share)
            at_gauss = own.at_edges(strains) / (strength / own.modulus)
            ratios = np.maximum(*np.moveaxis(self._sampling @ at_gauss, -1, 0))
            if any(self._problem.sections[crack.part] is own for crack in state.cracked):
                # Beside an open crack, a polynomial swings between its Gauss points.
                ratios = np.minimum(ratios, 1.25 * at_gauss.max(axis=(1, 2))[:, None])
            return _largest(ratios if where is None else ratios * where, self._x)

        return peak

    def _of_bond(self, placed: Placement) -> Iterator[Limit]:
        beam, name = self._problem.model.beam, placed.item.name
        strength, ends = bond_strength(beam, placed), np.array(free_ends(beam, placed))
        if strength is None:
            return
        places = self._stations[
            placed.present(self._stations) & ~in_end_zones(placed, self._stations)
        ]
        places = np.append(places, np.ravel(end_zones(placed))[1:-1])
        places = places[~beside_steps(beam, placed, places)]
        left = partial(strength_left, self._problem.model.layout.parts[placed.part].damage)
        sides = np.array(steps_under(beam, placed))
        law = {"energy": beam.design.bond_energy, "strength": strength}
        most, peak = debonding_force(placed, **law).value, strength
        if softens := can_soften(beam, placed):
            most, peak = SOFTENING * most, cohesion(placed, **law).strength / placed.perimeter

        def shear(state: State) -> Peak:
            stress = self._result(state).reinforcement[name].bond_stress(places)
            return _largest(abs(stress) / (peak * left(places)), places)

        def debonding(state: State) -> Peak:
            own = self._result(state).reinforcement[name]
            curves = own.axial_force, own.bond_flow
            force = end_force(beam, placed, strength, *curves, slips=own.slips)
            return _largest(abs(force) / (most * left(ends)), ends)

        def at_steps(state: State) -> Peak:
            own = self._result(state).reinforcement[name]
            forces, flows = (
                np.array([curve(x) for x in sides]) for curve in (own.axial_force, own.bond_flow)
            )
            force = handed_over(beam, placed, forces, flows, sides)
            return _largest(abs(force) / (most * left(sides[0])), sides[0])

        yield Limit("softens" if softens else "late", "bond", name, "shear", shear)
        if sides.size:
            yield Limit("softens" if softens else "late", "bond", name, "debonding", at_steps)
        if len(ends):
            yield Limit("softens" if softens else "late", "bond", name, "debonding", debonding)
