"""The combinations of one limit state and time, as factors on the load cases."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from tccfem.beam.values import Array, Indices, Mask, Value, Varying
from tccfem.design.loading.combinations import Combination, Scheme

FEW_WAYS = 3  # up to so many, trying all their sums is quicker than any search


def by_beam(rows: Array) -> Array:
    """With the axis of beams first, which one beam gets too."""
    return rows[None] if rows.ndim == 2 else rows.swapaxes(0, 1)


class Spread(NamedTuple):
    """All that some schemes can add up to: from its middle, each `reach`es so far either way.

    `factors` has the rows of the middles and then of the ways. Without it, a case is a scheme.
    """

    factors: Array | None  # (beam, row, case)
    reach: Array  # (beam, scheme, way)


class Corners(NamedTuple):
    """Without `factors`, each case is a corner."""

    factors: Array | None  # (beam, corner, case)
    of_schemes: list[slice]


def combined(factors: Array | None, effect: Array) -> Array:
    """An effect for each row of factors, or for each case if there are none."""
    if factors is None:
        return effect
    return factors * effect if effect.shape[1] == 1 else factors @ effect


@dataclass(frozen=True, eq=False)
class Options:
    """Some schemes as factors on the load cases: a `base` each, and `steps` that may be added.

    `choices` has each scheme's steps, in the order of its own choices. A step that changes
    nothing is taken only where `usual`.
    """

    schemes: Sequence[Scheme]
    base: Array  # (scheme, [beam,] case)
    steps: Array  # (step, [beam,] case)
    choices: list[Indices]
    usual: Mask

    @property
    def batch(self) -> tuple[int, ...]:
        return self.base.shape[1:-1]

    @cached_property
    def k_mods(self) -> list[Value]:
        return [scheme.k_mod for scheme in self.schemes]

    @cached_property
    def k_mod(self) -> Array:
        """Of all the schemes, on an axis before those of beams and places."""
        return np.array(self.k_mods).reshape(len(self.base), *(-1,) * len(self.batch), 1)

    def spread_out(self, values: Varying) -> Array:
        """What broadcasts with (scheme, [beam,] place), as (beam, scheme, place)."""
        return by_beam(np.array(values, float, copy=None, ndmin=self.base.ndim))

    @cached_property
    def has(self) -> Mask:
        """Shape (scheme, step)."""
        found = np.zeros((len(self.base), len(self.steps)), bool)
        for own, chosen in zip(found, self.choices, strict=True):
            own[chosen] = True
        return found

    @cached_property
    def cases(self) -> slice:
        """Outside these, all factors are zero."""
        used = np.flatnonzero(by_beam(np.concatenate([self.base, self.steps])).any(axis=(0, 1)))
        return slice(used[0], used[-1] + 1) if len(used) else slice(0, 1)

    @cached_property
    def spread(self) -> Spread:
        """Steps on one and the same case go one way, so a simple beam has very few."""
        base, steps = (by_beam(own)[..., self.cases] for own in (self.base, self.steps))
        halves, used = self.has / 2, steps.any(axis=0)
        single, mixed = used & (used.sum(axis=1, keepdims=True) == 1), used.sum(axis=1) > 1
        cases = single.any(axis=0)
        units = np.tile(np.eye(len(cases))[cases], (len(base), 1, 1))
        reach = (
            halves @ abs(steps * single)[..., cases],
            np.tile(halves[:, mixed], (len(base), 1, 1)),
        )
        factors = np.concatenate([base + halves @ steps, units, steps[:, mixed]], axis=1)
        return Spread(factors, np.concatenate(reach, axis=2))

    @cached_property
    def corners(self) -> Corners | None:
        """Every extreme sum of each scheme, if there are so few that trying them all is quick."""
        factors, reach = self.spread
        if factors is None:
            return Corners(None, [slice(n, n + 1) for n in range(len(self.base))])
        found = []
        for number in range(count := len(self.base)):
            if len(ways := np.flatnonzero(reach[:, number].any(axis=0))) > FEW_WAYS:
                return None
            signs = np.array(list(product((-1.0, 1.0), repeat=len(ways))))
            moves = signs * reach[:, number, ways][:, None]
            found.append(factors[:, number, None] + moves @ factors[:, count + ways])
        ends = np.cumsum([0, *(own.shape[1] for own in found)])
        return Corners(np.concatenate(found, axis=1), [slice(*own) for own in pairwise(ends)])

    def combination(self, scheme: int, taken: Mask) -> Combination:
        return Combination(self.schemes[scheme], tuple(taken[self.choices[scheme]].tolist()))

    def factors(self, beams: Indices, scheme: Indices, taken: Mask) -> Array:
        """Shape (row, case). Each row is of one of the `beams`, by a scheme and its steps."""
        steps = by_beam(self.steps)[beams]
        added = np.einsum("rs,rsc->rc", 1.0 * (taken & self.has[scheme]), steps)
        return np.asarray(by_beam(self.base)[beams, scheme] + added)


@dataclass(frozen=True, eq=False)
class Listed(Options):
    """Combinations that are each a load case of their own, with nothing left to choose.

    In a batch each beam has its own, so only their k_mod is known.
    """

    combinations: Sequence[Combination]
    own_k_mods: list[Value]

    @classmethod
    def of(cls, k_mods: list[Value], listed: Sequence[Combination] = ()) -> "Listed":
        count, none, batch = len(k_mods), np.zeros(0, int), np.shape(k_mods[0])[:-1]
        each = np.eye(count).reshape(count, *(1,) * len(batch), count)
        base, schemes = np.broadcast_to(each, (count, *batch, count)), [c.scheme for c in listed]
        return cls(schemes, base, base[:0], [none] * count, none > 0, listed, k_mods)

    @cached_property
    def k_mods(self) -> list[Value]:
        return self.own_k_mods

    @cached_property
    def cases(self) -> slice:
        return slice(None)

    @cached_property
    def spread(self) -> Spread:
        return Spread(None, by_beam(self.base)[..., :0])

    def combination(self, scheme: int, taken: Mask) -> Combination:
        return self.combinations[scheme]
