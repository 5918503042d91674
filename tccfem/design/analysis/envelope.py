"""The worst of a result over all the combinations of some schemes, place by place.

A result is a sum over the choices, so each is made by the sign of what it adds. Only the worst
values are found everywhere; the choices that give them are found at the places that are asked for.
Inside, arrays have the axes (beam, row, place), also for one beam.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from tccfem.beam.values import Along, Array, ByCase, Indices, Mask, Varying
from tccfem.design.analysis.stresses import Blend
from tccfem.design.loading.options import Corners, Options, by_beam, combined

ROUNDING = 1e-9
IN_THE_CACHE = 100_000  # numbers


class Choices(NamedTuple):
    """What gives the worst at some places. `weight` is what a step adds to the ratio or takes."""

    scheme: Indices  # (beam, place)
    taken: Mask  # (beam, place, step)
    weight: Array  # (beam, place, step)


def first_largest(values: Array, axis: int = 0, rounding: float = ROUNDING) -> Indices:
    """Of values that only rounding tells apart, the first."""
    best = values.max(axis=axis, keepdims=True)
    return (values >= best - rounding * abs(best)).argmax(axis=axis)


def at_places(values: Array, places: Indices) -> Array:
    """Each beam's at its own `places`, as (beam, place, row). An axis of one serves all."""
    beams = np.arange(len(values))[:, None]
    return np.asarray(values[beams, :, places if values.shape[-1] > 1 else 0 * places])


class Envelope(ABC):
    """The worst `ratio` at each place, and its `demand`. Effects have only the options' `cases`."""

    options: Options
    _demands: Array  # by each scheme
    _limits: Array = np.ones((1, 1, 1))

    @cached_property
    def ratios(self) -> Array:
        """Shape (beam, place)."""
        return np.asarray((self._demands / self._limits).max(axis=1))

    @property
    def ratio(self) -> Along:
        return self.ratios if self.options.batch else self.ratios[0]

    @cached_property
    def demand(self) -> Along:
        scheme = first_largest(self._demands / self._limits, axis=1)
        found = np.take_along_axis(self._demands, scheme[:, None], axis=1)[:, 0]
        return found if self.options.batch else found[0]

    def demand_at(self, places: Indices) -> Array:
        return _of(at_places(self._demands, places), self._scheme_at(places))

    def choices(self, places: Indices) -> Choices:
        scheme = self._scheme_at(places)
        adds = self._adds(places, scheme) * self.options.has[scheme]
        idle = abs(adds) <= ROUNDING * self._largest
        return Choices(scheme, np.where(idle, self.options.usual, adds > 0), abs(adds))

    @cached_property
    def _largest(self) -> Array:
        return np.maximum(self.ratios.max(axis=1), -self.ratios.min(axis=1))[:, None, None]

    def _scheme_at(self, places: Indices) -> Indices:
        demands, limits = (at_places(own, places) for own in (self._demands, self._limits))
        return first_largest(demands / limits, axis=-1)

    def _base_and_steps(self, effects: Array, scheme: Indices) -> tuple[Array, Array]:
        """Of effects (beam, place, effect, case): what a scheme starts from, and may add."""
        options = self.options
        base, steps = (by_beam(own)[..., options.cases] for own in (options.base, options.steps))
        own = base[np.arange(len(base))[:, None], scheme]
        each = effects.reshape(len(base), -1, base.shape[-1]) @ steps.swapaxes(1, 2)
        each = each.reshape(*effects.shape[:-1], steps.shape[1]) * options.has[scheme][:, :, None]
        return np.einsum("bpec,bpc->bpe", effects, own), each

    @abstractmethod
    def _adds(self, places: Indices, scheme: Indices) -> Array:
        """What taking each step adds to the worst ratio there."""


def _of(values: Array, index: Indices) -> Array:
    """One entry on the axis after those of beams and places."""
    beams, places = index.shape
    return np.asarray(values[np.arange(beams)[:, None], np.arange(places), index])


class Linear(Envelope):
    """The largest of `effects` over a `limit` of each scheme. `either` counts both signs."""

    def __init__(
        self,
        options: Options,
        effects: Iterable[ByCase],
        limit: Varying,
        *,
        either: bool,
        offset: Varying,
    ) -> None:
        self.options, self._either = options, either
        self._limits, self._offset = options.spread_out(limit), options.spread_out(offset)
        self._blend = effects if isinstance(effects, Blend) and effects.even else None
        self._effects = [by_beam(own) for own in (self._blend.terms if self._blend else effects)]
        if self._blend is None:
            self._demands = reduce(np.maximum, map(self._of_effect, self._effects))
        elif either and options.corners and self._blend.parabola is not None:
            self._demands = self._of_parabola(self._blend, options.corners)
        else:
            self._demands = self._of_blend(self._blend)

    def _of_effect(self, effect: Array) -> Array:
        rows = combined(self.options.spread.factors, effect)
        return self._furthest(rows.copy(order="K") if rows is effect else rows, slice(None))

    def _of_parabola(self, blend: Blend, corners: Corners) -> Array:
        """Under one combination, only the outer effects and that at the vertex can be the largest."""
        assert blend.parabola is not None and not self._offset.any()
        count, _, places = self._effects[0].shape
        last, found = len(blend.weights) - 1, np.empty((count, len(corners.of_schemes), places))
        powers = np.broadcast_to(blend.parabola, (count, *blend.parabola.shape[1:]))
        size = max(IN_THE_CACHE // (8 * corners.of_schemes[-1].stop * places), 1)
        for some in (slice(start, start + size) for start in range(0, count, size)):
            terms = np.stack([own[some] for own in self._effects], axis=1)
            each = (powers[some] @ terms.reshape(*terms.shape[:2], -1)).swapaxes(0, 1)
            factors = None if corners.factors is None else corners.factors[some]
            a, b, c = (combined(factors, own.reshape(len(own), -1, places)) for own in each)
            vertex = np.divide(b, -2 * c, out=np.zeros_like(b), where=c != 0)
            np.rint(np.clip(vertex, 0, last, out=vertex), out=vertex)
            largest = np.maximum(abs(a), abs((c * last + b) * last + a))
            np.maximum(largest, abs((c * vertex + b) * vertex + a), out=largest)
            for scheme, own in enumerate(corners.of_schemes):
                largest[:, own].max(axis=1, out=found[some, scheme])
        return found

    def _furthest(self, rows: Array, beams: slice) -> Array:
        """From an effect's values at each scheme's middle and in each way, which it uses up."""
        reach = self.options.spread.reach[beams]
        middles, ways = rows[:, : reach.shape[1]], rows[:, reach.shape[1] :]
        if self._offset.any():
            middles += self._offset
        signless = rows if self._either else ways
        np.abs(signless, out=signless)
        if reach.shape[2]:
            middles += combined(reach, ways)
        return middles

    def _of_blend(self, blend: Blend) -> Array:
        """Its terms are combined first, and its many effects made for a few beams at a time."""
        assert not self._offset.any()
        terms = np.stack([combined(self.options.spread.factors, e) for e in self._effects], axis=2)
        count, rows, _, places = terms.shape
        weights = np.broadcast_to(blend.by_beam, (count, *blend.by_beam.shape[1:]))[:, None]
        found = np.empty((count, len(self.options.base), places))
        size = max(IN_THE_CACHE // (rows * weights.shape[2] * places), 1)
        for some in (slice(start, start + size) for start in range(0, count, size)):
            each = weights[some] @ terms[some]
            demands = self._furthest(each.reshape(len(each), rows, -1), some)
            demands.reshape(*demands.shape[:2], -1, places).max(axis=2, out=found[some])
        return found

    def _adds(self, places: Indices, scheme: Indices) -> Array:
        effects = np.stack([at_places(own, places) for own in self._effects], axis=2)
        if self._blend:
            effects = self._blend.by_beam[:, None] @ effects
        base, steps = self._base_and_steps(effects, scheme)
        ones = np.ones(steps.shape[-1]) / 2
        middle = base + steps @ ones + at_places(self._offset, places)
        worst = first_largest((abs(middle) if self._either else middle) + abs(steps) @ ones, -1)
        limits = at_places(self._limits, places)
        limit = _of(np.broadcast_to(limits, (*scheme.shape, len(self.options.base))), scheme)
        sign = np.where(self._either & (_of(middle, worst) < 0), -1, 1)
        return np.asarray(_of(steps, worst) * (sign / limit)[..., None])


class Convex(Envelope):
    """The largest `ratio(first, second, k_mod)` of any pair of effects, if that is convex in them.

    All that the choices can add up to fills a polygon, and the worst is at one of its corners.
    """

    def __init__(
        self,
        options: Options,
        pairs: Iterable[tuple[ByCase, ByCase]],
        ratio: Callable[[Array, Array, Varying], Array],
    ) -> None:
        self.options, self._ratio = options, ratio
        self._pairs = [(by_beam(first), by_beam(second)) for first, second in pairs]
        self._demands = reduce(np.maximum, (self._of_pair(*own) for own in self._pairs))

    def _of_pair(self, *pair: Array) -> Array:
        each = zip(self._corners_of_schemes(pair), self.options.k_mods, strict=True)
        return np.stack([self._worst_corner(*own, k_mod) for own, k_mod in each], axis=1)

    def _worst_corner(self, first: Array, second: Array, k_mod: Varying) -> Array:
        if first[0].size < IN_THE_CACHE // 8:
            return self._ratio(first, second, k_mod).max(axis=0)
        return reduce(
            np.maximum, (self._ratio(*own, k_mod) for own in zip(first, second, strict=True))
        )

    def _corners_of_schemes(self, pair: tuple[Array, ...]) -> Iterator[tuple[Array, Array]]:
        """Each effect of the pair, as (corner, beam, place)."""
        if corners := self.options.corners:
            first, second = (combined(corners.factors, own).swapaxes(0, 1) for own in pair)
            yield from ((first[own], second[own]) for own in corners.of_schemes)
            return
        factors, reach = self.options.spread
        both = (combined(factors, pair[0]) + 1j * combined(factors, pair[1])).swapaxes(0, 1)
        for number in range(count := reach.shape[1]):
            ways = np.flatnonzero(reach[:, number].any(axis=0))
            steps = both[count + ways] * reach[:, number, ways].T[..., None]
            found = _corners(both[number] - steps.sum(axis=0), 2 * steps)[0]
            yield found.real, found.imag

    def _adds(self, places: Indices, scheme: Indices) -> Array:
        each = [
            at_places(one, places) + 1j * at_places(other, places) for one, other in self._pairs
        ]
        base, steps = self._base_and_steps(np.stack(each, axis=2), scheme)
        k_mods = self.options.spread_out(self.options.k_mod)[..., 0]
        k_mod = k_mods[np.arange(len(k_mods))[:, None], scheme]

        def ratio(at: Array) -> Array:
            return self._ratio(at.real, at.imag, k_mod)

        steps = np.moveaxis(steps, (3, 2), (0, 1))  # (step, pair, beam, place)
        corners, order, flipped = _corners(np.moveaxis(base, 2, 0), steps)
        ratios = ratio(corners).transpose(2, 3, 1, 0).reshape(*scheme.shape, -1)
        pair, corner = np.divmod(first_largest(ratios, axis=-1), len(corners))
        own = pair, np.arange(len(scheme))[:, None], np.arange(scheme.shape[1])
        side, count = np.divmod(corner, len(steps) + 1)
        taken = (np.argsort(order[:, *own], axis=0) < count) ^ flipped[:, *own] ^ (side == 1)
        at = corners[corner, *own]
        lost = np.maximum(ratio(at) - ratio(at + np.where(taken, -1, 1) * steps[:, *own]), 0)
        return np.moveaxis(np.where(taken, lost, -lost), 0, -1)


def _corners(base: Array, steps: Array) -> tuple[Array, Indices, Mask]:
    """Steps in the order of their direction walk along one side; the other is its mirror image."""
    flipped = steps.imag < 0
    upward = np.where(flipped, -steps, steps)
    order = np.argsort(-upward.real / (abs(upward.real) + upward.imag + 1e-300), axis=0)
    start = base + (steps * flipped).sum(axis=0)
    walk = np.cumsum([0 * base, *np.take_along_axis(upward, order, axis=0)], axis=0)
    return start + np.concatenate([walk, walk[-1] - walk]), order, flipped
