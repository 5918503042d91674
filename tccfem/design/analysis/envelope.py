"""The worst of a result over all the combinations of some schemes, place by place.

A result is a sum over the choices, so each is made by the sign of what it adds.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from tccfem.beam.values import Array, ByCase, Indices, Mask, Varying
from tccfem.design.loading.cases import Options

ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Envelope:
    """For each place: the worst ratio, its demand, and the scheme and steps that give it.

    `weight` is what each step adds to the ratio or takes from it.
    """

    ratio: Array
    demand: Array
    scheme: Indices
    taken: Mask  # (step, place)
    weight: Array  # (step, place)

    def or_worse(self, other: "Envelope") -> "Envelope":
        worse = other.ratio > self.ratio + ROUNDING * abs(self.ratio)
        pairs = zip(vars(other).values(), vars(self).values(), strict=True)
        return Envelope(*(np.where(worse, new, old) for new, old in pairs))


def first_largest(values: Array) -> Indices:
    """Along the first axis. Of values that only rounding tells apart, the first."""
    best = values.max(axis=0)
    return np.argmax(values >= best - ROUNDING * abs(best), axis=0)


def linear(
    options: Options, effects: Iterable[ByCase], limit: Varying, *, either: bool, offset: Varying
) -> Envelope:
    """The largest of `effects` over `limit`, which is (scheme, place).

    With `either`, an effect counts whichever its sign.
    """
    has = np.zeros((len(options.base), len(options.steps)))
    for row, chosen in zip(has, options.choices, strict=True):
        row[chosen] = 0.5
    middle = options.base + has @ options.steps
    found = None
    for effect in effects:
        steps, centre = options.steps @ effect, middle @ effect + offset
        demand = (abs(centre) if either else centre) + has @ abs(steps)
        limits = np.broadcast_to(limit, demand.shape)
        worst = first_largest(demand / limits), np.arange(demand.shape[1])
        if found is not None and np.all(demand[worst] / limits[worst] <= found.ratio):
            continue
        steps *= np.where(either & (centre[worst] < 0), -1, 1) / limits[worst]
        own = _envelope(options, demand[worst] / limits[worst], demand[worst], worst[0], steps)
        found = own if found is None else found.or_worse(own)
    assert found is not None
    return found


def convex(
    options: Options,
    pairs: Iterable[Array],
    ratio: Callable[[Array, Array, float], Array],
) -> Envelope:
    """The largest `ratio(first, second, k_mod)` of any pair of effects, if that is convex in them.

    All that the choices can add up to fills a polygon, and the worst is at one of its corners.
    """
    found = None
    for pair in pairs:
        effect = pair[0] + 1j * pair[1]
        every, place = options.steps @ effect, np.arange(effect.shape[1])
        for number, (scheme, own) in enumerate(zip(options.schemes, options.choices, strict=True)):
            corners, ranks, flipped = _corners(options.base[number] @ effect, every[own])
            ratios = ratio(corners.real, corners.imag, scheme.k_mod)
            corner = first_largest(ratios)
            at, worst = corners[corner, place], ratios[corner, place]
            side, count = np.divmod(corner, len(own) + 1)
            taken = (ranks < count) ^ flipped ^ (side == 1)
            undone = at + np.where(taken, -1, 1) * every[own]
            steps = np.zeros(every.shape)
            lost = np.maximum(worst - ratio(undone.real, undone.imag, scheme.k_mod), 0)
            steps[own] = np.where(taken, lost, -lost)
            new = _envelope(options, worst, worst, np.full(len(place), number), steps)
            found = new if found is None else found.or_worse(new)
    assert found is not None
    return found


def _corners(base: Array, steps: Array) -> tuple[Array, Indices, Mask]:
    """Steps in the order of their direction walk along one side; the other is its mirror image."""
    flipped = np.angle(steps) < 0
    upward = np.where(flipped, -steps, steps)
    order = np.argsort(np.angle(upward), axis=0)
    start = base + (steps * flipped).sum(axis=0)
    walk = np.cumsum([0 * base, *np.take_along_axis(upward, order, axis=0)], axis=0)
    return start + np.concatenate([walk, walk[-1] - walk]), np.argsort(order, axis=0), flipped


def _envelope(
    options: Options, ratio: Array, demand: Array, scheme: Indices, adds: Array
) -> Envelope:
    idle = abs(adds) <= ROUNDING * abs(ratio).max()
    taken = np.where(idle, options.usual[:, None], adds > 0)
    return Envelope(ratio, demand, scheme, taken, abs(adds))
