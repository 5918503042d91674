"""The few combinations that stand for all of a beam's, where each must be solved by itself."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from tccfem.beam.values import Along, Array, Indices, Mask, Truth, Value
from tccfem.design.analysis.demands import Picked, View, Worst
from tccfem.design.analysis.envelope import first_largest
from tccfem.design.loading.combinations import Combination
from tccfem.design.loading.options import Listed, Options
from tccfem.result.samples import Samples

NEAR_ENOUGH = 2e-3  # a combination this close to the worst stands for it
LONG = 13  # borders; on a shorter beam, no stretches are far enough apart
PASSED_OVER = 0.3  # a place with less than this share of a result's peak gets no combination


@dataclass(frozen=True, eq=False)
class Chosen:
    """A row for each combination of each beam, beam by beam. `owner` is the beam's number.

    `moment` is its place among the `options`, and `taken` has steps to spare at its end.
    """

    batch: tuple[int, ...]
    options: list[Options]
    owner: Indices
    moment: Indices
    scheme: Indices
    taken: Mask  # (row, step)
    factors: Array  # (row, case)

    @property
    def moments(self) -> list[tuple[str, str]]:
        """The limit state and the time of each of the `options`."""
        return [(own.schemes[0].state, own.schemes[0].time) for own in self.options]

    @cached_property
    def combinations(self) -> list[Combination]:
        rows = zip(self.moment, self.scheme, self.taken, strict=True)
        return [self.options[moment].combination(scheme, taken) for moment, scheme, taken in rows]

    def beside(self, first: Array) -> Array:
        """Shape (slot, [beam,] case): each beam's `first` factors, its own, and the first again."""
        slot = np.arange(len(self.owner)) - np.searchsorted(self.owner, self.owner) + 1
        table = np.repeat(np.atleast_2d(first)[None], slot.max(initial=0) + 1, axis=0)
        table[slot, self.owner] = self.factors
        return table if self.batch else table[:, 0]

    def view(self, samples: Samples, state: str, time: str) -> View | None:
        """Those of one limit state and time, from `samples` that have a row for each."""
        if (state, time) not in self.moments:
            return None
        moment = self.moments.index((state, time))
        if not len(rows := np.flatnonzero(self.moment == moment)):
            return None
        k_mod = self.options[moment].k_mod.ravel()
        if not self.batch:
            own = [self.combinations[row] for row in rows]
            listed = Listed.of(k_mod[self.scheme[rows]].tolist(), own)
            return View(listed, {key: values[rows] for key, values in samples.items()}, True)
        # A beam with fewer than the most repeats its last; one without any is left out.
        counts = np.bincount(self.owner[rows], minlength=self.batch[0])
        slots = np.minimum(np.arange(counts.max())[:, None], counts - 1)
        rows = rows[np.cumsum(counts) - counts + slots]
        k_mods: list[Value] = list(k_mod[self.scheme[rows]][..., None])
        return View(Listed.of(k_mods), Picked(samples, rows), True, counts[:, None] > 0)


class _Serving:
    """Combinations of some options, in slots, that are each near enough to several results' worst.

    A result's `weight` has what each choice adds to it, as a share of its ratio.
    """

    def __init__(self, options: Options, count: int, *, change: bool) -> None:
        self.options, self._change, steps = options, change, len(options.steps)
        self.scheme, self.turn = np.full((count, 1), -1), np.zeros((count, 1), int)
        self.taken, self._most = np.zeros((count, 1, steps), bool), np.zeros((count, 1, steps))
        self._served: list[tuple[Indices, Mask, Array]] = []

    def take_on(self, turn: int, wanted: Mask, scheme: Indices, taken: Mask, weight: Array) -> None:
        """Serve one more result of the beams that have it `wanted`. The last slot stays empty."""
        alike = self.scheme == scheme[:, None]
        fits = alike & _near(self.taken, taken[:, None], weight[:, None])
        changed = None
        if self._change:  # spans far apart can share a combination, if that spoils it for none
            changed = np.where(weight[:, None] > self._most, taken[:, None], self.taken)
            could = alike & _near(changed, taken[:, None], weight[:, None]) & ~self._spoilt(changed)
            changed, fits = np.where(fits[..., None], self.taken, changed), fits | could
        slot = np.where(wanted, (fits | (self.scheme < 0)).argmax(axis=1), -1)
        own = np.flatnonzero(wanted), slot[wanted]
        if changed is not None:
            self.taken[own] = changed[own]
            self._most[own] = np.maximum(self._most[own], weight[wanted])
            self._served.append((slot, taken, weight * wanted[:, None]))
        if (fresh := self.scheme[own] < 0).any():
            beams, slots = own[0][fresh], own[1][fresh]
            self.scheme[beams, slots], self.turn[beams, slots] = scheme[beams], turn
            self.taken[beams, slots] = taken[beams]
            if slots.max() == self.scheme.shape[1] - 1:
                self._grow()

    def _spoilt(self, trials: Mask) -> Mask:
        found = np.zeros(self.scheme.shape, bool)
        if self._served:
            slots, wanted, weights = map(np.array, zip(*self._served, strict=True))
            beams = np.broadcast_to(np.arange(len(found)), slots.shape)
            far = ~_near(trials[beams, slots], wanted, weights)
            found[beams[far], slots[far]] = True
        return found

    def _grow(self) -> None:
        self.scheme = np.hstack([self.scheme, 0 * self.scheme[:, :1] - 1])
        for name in ("turn", "taken", "_most"):
            own = getattr(self, name)
            setattr(self, name, np.hstack([own, np.zeros_like(own[:, :1])]))


def _near(trial: Mask, wanted: Mask, weight: Array) -> Mask:
    return np.asarray(np.einsum("...s,...s->...", trial != wanted, weight) <= NEAR_ENOUGH)


def leading_combinations(
    found: Sequence[Worst], where: Sequence[Truth], borders: Along, cases: int
) -> Chosen:
    """A few combinations among which is the worst for each result between each two borders."""
    batch, borders = borders.shape[:-1], np.atleast_2d(borders)
    serving: dict[Options, _Serving] = {}
    stretches: dict[int, Mask] = {}
    turn = 0
    for worst, counts in zip(found, where, strict=True):
        if not np.any(counts := counts & (worst.ratio > 1e-9)):
            continue
        if id(worst.x) not in stretches:
            x, slack = np.atleast_2d(worst.x)[:, None], 1e-9 * borders[:, -1:, None]
            low, high = borders[:, :-1, None] - slack, borders[:, 1:, None] + slack
            stretches[id(worst.x)] = (x >= low) & (x <= high)
        if (options := worst.view.options) not in serving:
            serving[options] = _Serving(options, len(borders), change=borders.shape[-1] > LONG)
        for wish in _wishes(worst, stretches[id(worst.x)], counts):
            serving[options].take_on(turn := turn + 1, *wish)
    return _in_rows(batch, list(serving.values()), cases)


def _wishes(
    worst: Worst, inside: Mask, counts: Truth
) -> Iterator[tuple[Mask, Indices, Mask, Array]]:
    """For a result's worst place in each stretch, from the highest down, while any beam has one."""
    each = np.where(inside, worst.envelope.ratios[:, None], -1.0)
    places = first_largest(each, axis=-1)
    ratios = np.take_along_axis(each, places[..., None], axis=-1)[..., 0]
    order = np.arange(len(places))[:, None], np.argsort(-ratios.round(9), axis=1, kind="stable")
    places, ratios = places[order], ratios[order]
    high = counts & (ratios > np.maximum(PASSED_OVER * worst.ratio, 1e-9))
    wanted = np.logical_and.accumulate(high, axis=1)
    count = wanted.sum(axis=1).max()
    scheme, taken, weight = worst.envelope.choices(places[:, :count])
    weight = weight / np.where(wanted, ratios, 1.0)[:, :count, None]
    return ((wanted[:, n], scheme[:, n], taken[:, n], weight[:, n]) for n in range(count))


def _in_rows(batch: tuple[int, ...], serving: list[_Serving], cases: int) -> Chosen:
    """Each beam's in the order in which they were first wanted."""
    steps, none = max((len(own.options.steps) for own in serving), default=0), np.zeros(0, int)
    parts: list[tuple[Any, ...]] = [
        (none, none, none, none, np.zeros((0, steps), bool), np.zeros((0, cases)))
    ]
    for moment, own in enumerate(serving):
        owner, slot = np.nonzero(own.scheme >= 0)
        scheme, taken = own.scheme[owner, slot], own.taken[owner, slot]
        padded = np.zeros((len(owner), steps), bool)
        padded[:, : taken.shape[1]] = taken
        factors = own.options.factors(owner, scheme, taken)
        parts.append((own.turn[owner, slot], owner, 0 * owner + moment, scheme, padded, factors))
    turn, *columns = map(np.concatenate, zip(*parts, strict=True))
    order = np.lexsort((turn, columns[0]))
    return Chosen(batch, [own.options for own in serving], *(own[order] for own in columns))
