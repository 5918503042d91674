"""The rows of a study. Any stretch of them can be made without those before it."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from tccfem.beam.values import Array, Indices, require, require_choice, require_whole
from tccfem.errors import InputError
from tccfem.io.sweeps.variation import Values, Variation
from tccfem.studies.sweep.correlation import Pairs, correlated, mixing

MAX_ROWS = 10_000_000
SAMPLINGS = ("sobol", "random")


@dataclass(frozen=True)
class Plan:
    """A grid over `varied`, or `samples` of them; each is taken with every row of the `table`."""

    varied: Sequence[Variation]
    table: Sequence[Variation] = ()
    samples: int | None = None
    sampling: str = "sobol"
    seed: int = 0
    notes: Sequence[str] = ()  # on reading the table
    pairs: Pairs = field(default_factory=dict)  # the correlations of what is drawn

    def __post_init__(self) -> None:
        wanted = "give --vary, such as beam.span=4m:9m:50, or --table"
        require(bool(self.variations), f"nothing varies: {wanted}")
        require_choice(self.sampling, SAMPLINGS, "sampling")
        require_whole("seed", self.seed, 0, 2**63)
        if self.samples is not None:
            require_whole("samples", self.samples, 1, MAX_ROWS)
            require(bool(self.varied), "there is no --vary to draw from", "samples", self.samples)
        for variation in self.varied:
            if variation.count is None and self.samples is None:
                problem = "needs a count, as in 4m:9m:50, or a number of --samples to draw"
                raise InputError(problem, variation.values.path)
        problem = f"the study has {self.rows:,} beams, and the limit is {MAX_ROWS:,}"
        require(self.rows <= MAX_ROWS, f"{problem}: take fewer values, or draw --samples")
        if self.pairs:
            self._mixing()  # it refuses correlations that cannot be

    def _mixing(self) -> Array:
        return mixing(self.pairs, [variation.values.path for variation in self.varied])

    @property
    def variations(self) -> list[Variation]:
        return [*self.table, *self.varied]

    @property
    def rows(self) -> int:
        return math.prod(self._counts)

    @property
    def _counts(self) -> list[int]:
        counts = [self.samples] if self.samples else [v.count or 0 for v in self.varied]
        return [*counts, len(self.table[0].values.numbers) if self.table else 1]

    def unlike_rows(self) -> list[int]:
        """A few rows that differ: the two ends, some between, and some words of each table column."""
        rows = [0, self.rows - 1, *np.random.default_rng(0).integers(self.rows, size=6)]
        for values in (column.values for column in self.table):
            if values.words is not None and not values.is_label:
                words = values.words.tolist()
                rows += map(words.index, list(dict.fromkeys(words))[:4])
        return list(dict.fromkeys(map(int, rows)))

    def values(self, start: int, stop: int) -> list[Values]:
        rest, indices = np.arange(start, stop), list[Indices]()
        for count in reversed(self._counts):
            rest, index = np.divmod(rest, count)
            indices.insert(0, index)
        listed = [column.level(indices[-1]) for column in self.table]
        if self.samples is None:
            return listed + [v.level(i) for v, i in zip(self.varied, indices, strict=False)]
        first, last = int(indices[0][0]), int(indices[0][-1])
        drawn = shares(self.sampling, self.seed, len(self.varied), first, last + 1)
        drawn = correlated(drawn, self._mixing()) if self.pairs else drawn
        columns = drawn[indices[0] - first].T
        return listed + [v.drawn(own) for v, own in zip(self.varied, columns, strict=True)]


def shares(sampling: str, seed: int, dimensions: int, start: int, stop: int) -> Array:
    """Points `start` to `stop` of a seeded sequence in the unit cube."""
    if sampling == "random":
        bits = np.random.PCG64(seed).advance(start * dimensions)
        return np.random.Generator(bits).random((stop - start, dimensions))
    from scipy.stats import qmc

    sequence = qmc.Sobol(dimensions, seed=seed)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The balance properties")
        return np.asarray(
            (sequence.fast_forward(start) if start else sequence).random(stop - start)
        )
