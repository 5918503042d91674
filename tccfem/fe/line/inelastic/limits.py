"""What can happen to a beam as its load grows: each limit is a ratio that reaches 1."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from tccfem.beam.strengths import failure_mode, strengths
from tccfem.beam.values import Array
from tccfem.fe.line.inelastic.fibres import Section
from tccfem.fe.line.inelastic.problem import Crack, Problem, State
from tccfem.fe.line.inelastic.recovery import result_of
from tccfem.fe.line.points import at_points, fitting, gauge, positions, sampled, through_points
from tccfem.result import Peak

LARGE = 0.1  # of the span: the deflection at which a theory of small ones is given up


@dataclass(frozen=True, eq=False)
class Limit:
    """`late` limits need a whole result, so they are looked at when the others have ended a path.

    One that `snaps` ends no path itself, but is to blame where the beam jumps to a failure.
    """

    effect: Literal["yields", "cracks", "fails", "late", "snaps", "ends"]
    mode: str
    member: str
    cause: str
    peak: Callable[[State], Peak]
    crack: Crack | None = None

    def __getstate__(self) -> dict[str, object]:
        """A finished path needs only the words, and closures cannot be pickled."""
        return vars(self) | {"peak": None}


def _largest(ratios: Array, x: Array) -> Peak:
    """Of peaks that only the tolerance tells apart, as in a symmetric beam, take the left one."""
    best = ratios.item(ratios.argmax())
    return Peak(best, x.item((ratios >= best - 1e-6 * abs(best)).argmax()))


class Limits:
    """All the limits of a problem, and the deflection at `x`, which stands for the beam's."""

    def __init__(self, problem: Problem, x: float) -> None:
        self._problem, self.x = problem, x
        model = problem.model
        shapes, shear = model.structure.shapes, model.structure.shear
        local = np.linspace(-1, 1, 4 * len(shapes.points) + 1)
        table = fitting(len(shapes.points) - 1, 1)
        self._sampling = np.vander(local, len(table), increasing=True) @ table
        self._x = positions(model, local)
        self._slopes = lru_cache(1)(lambda state: problem.slopes(state.amplitudes))
        self._result = lru_cache(1)(lambda state: result_of(problem, state))

        factors = gauge(model, x)
        by_amplitude = (factors @ shapes.values)[..., None] * shear.rotation[..., None, :]
        by_amount = model.statics.redundant_shears @ factors.sum(axis=-1) * shear.flexibility
        self._gauge = np.concatenate([by_amplitude.ravel(), by_amount])
        self._sheared = (factors * at_points(model, model.statics.shear)).sum() * shear.flexibility

        self._locked = problem.locked.deflection(x) if problem.locked else 0.0

        self.all = [*self._of_joints(), *self._of_reinforcement()]
        for section in problem.sections:
            self.all += self._of_part(section)
        supports = model.beam.support_x
        borders = np.array([-supports[0], *supports, 2 * model.beam.length - supports[-1]])
        spans = np.diff(borders)[(borders[:-1] <= x) & (x <= borders[1:])]
        most = LARGE * spans.max()
        self.all.append(
            Limit("ends", "", "", "", lambda state: Peak(abs(self.deflection(state)) / most, x))
        )

    def __reduce__(self) -> tuple[object, ...]:
        return Limits, (self._problem, self.x)

    def deflection(self, state: State) -> float:
        moved = self._gauge @ state.unknowns + self._sheared * state.factor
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

    def _of_part(self, section: Section) -> Iterator[Limit]:
        name, own, modulus = section.part.name, section.strengths, section.modulus
        mode = failure_mode(section.part.material)

        def strains(state: State) -> Array:
            return section.strains(self._slopes(state), state.free_share)

        def edge(limit: float, where: Array | None = None) -> Callable[[State], Peak]:
            def peak(state: State) -> Peak:
                at_gauss = section.at_edges(strains(state)) / limit
                ratios = np.maximum(*np.moveaxis(self._sampling @ at_gauss, -1, 0))
                if any(crack.part == section.index for crack in state.cracked):
                    # Beside an open crack, a polynomial swings between its Gauss points.
                    ratios = np.minimum(ratios, 1.25 * at_gauss.max(axis=(1, 2))[:, None])
                return _largest(ratios if where is None else ratios * where[:, None], self._x)

            return peak

        def crushing(state: State) -> Peak:
            """Over a length of the part's depth: at a point, a yielding strain has no limit."""
            limit = max(own.crushing_strain or 0, section.yield_stress / modulus)
            model, x, half = self._problem.model, self._x.ravel(), section.part.shape.height / 2
            start, end = np.maximum(x - half, 0), np.minimum(x + half, model.beam.length)
            edges = np.moveaxis(section.at_edges(strains(state)), -1, 0)
            moved = [through_points(model, at_gauss, less=1).integral() for at_gauss in edges]
            shortened = np.maximum(*(u(start) - u(end) for u in moved))
            return _largest(shortened / (end - start) / limit, x)

        def tension_and_bending(state: State) -> Peak:
            """EN 1995-1-1:2004, Eq. (6.17), on the true stress at the edge."""
            assert own.tension and own.bending
            at_gauss, fibres = strains(state), state.fibres.get(section.index)
            mean = at_gauss[..., 0] * modulus
            if fibres is not None:
                mean = mean + fibres.relief[..., 0] / section.area[:, None]
            pull = np.maximum(mean @ self._sampling.T, 0)
            edges = np.moveaxis(self._sampling @ section.at_edges(at_gauss), -1, 0)
            bending = np.maximum(*edges) * modulus - pull
            return _largest(pull / own.tension + bending / own.bending, self._x)

        def shear(state: State) -> Peak:
            value, x = self._result(state).parts[name].shear_stress_peak
            return Peak(value / (own.shear or np.inf), x)

        if own.compression:
            squashed = edge(-own.compression / modulus)
            ductile = section.yield_stress < np.inf
            yield Limit("yields" if ductile else "fails", mode, name, "compression", squashed)
        if own.crushing_strain:
            yield Limit("fails", mode, name, "crushing", crushing)
        if own.cracking:
            for number, where in enumerate(self._problem.stretches):
                peak, crack = edge(own.cracking / modulus, where), Crack(section.index, number)
                yield Limit("cracks", mode, name, "cracking", peak, crack)
        if own.bending:
            yield Limit("fails", mode, name, "tension and bending", tension_and_bending)
        elif own.tension:
            yield Limit("fails", mode, name, "tension", edge(own.tension / modulus))
        if own.shear:
            yield Limit("late", mode, name, "shear", shear)

    def _of_reinforcement(self) -> Iterator[Limit]:
        model = self._problem.model
        for number, placed in enumerate(model.beam.placements):
            item, mode = placed.item, failure_mode(placed.item.material)
            own, motion = strengths(item.material), model.motions.reinforcement(model.beam, number)
            motion = motion * placed.modulus * placed.present(model.grid.middle)[:, None]

            locked = self._problem.locked
            held = sampled(model, locked.reinforcement[item.name].stress) if locked else 0.0

            def axial(
                strength: float, motion: Array = motion, held: Array | float = held
            ) -> Callable[[State], Peak]:
                def peak(state: State) -> Peak:
                    stress = (self._slopes(state) @ motion[..., None])[..., 0]
                    stress += held * state.free_share
                    return _largest(stress @ self._sampling.T / strength, self._x)

                return peak

            def bond(strength: float, name: str = item.name) -> Callable[[State], Peak]:
                def peak(state: State) -> Peak:
                    value, x = self._result(state).reinforcement[name].bond_stress.peak()
                    return Peak(abs(value) / strength, x)

                return peak

            if own.tension:
                yield Limit("fails", mode, item.name, "tension", axial(own.tension))
            if own.compression:
                yield Limit("fails", mode, item.name, "compression", axial(-own.compression))
            sides = filter(None, [model.beam.parts[placed.part].material, item.glue])
            known = [value for side in sides if (value := strengths(side).shear)]
            if strength := model.beam.design.bond_strength or min(known, default=None):
                yield Limit("late", "bond", item.name, "shear", bond(strength))
