"""A quantity along the beam, as one polynomial for each piece of it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial, reduce
from typing import Any, Literal, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike

from tccfem.beam.positions import require_on_beam
from tccfem.beam.values import (
    SAME_POINT,
    Along,
    Array,
    Indices,
    Mask,
    PerBeam,
    Truth,
    Value,
    Varying,
    entry,
    for_batch,
    plain,
    row,
)
from tccfem.result.search import Peak, highest, horner, row_maxima

__all__ = ["Curve", "Grid", "Peak"]
Side: TypeAlias = Literal["left", "right"]  # of a jump
Operand: TypeAlias = "Curve | Varying | Truth"  # an array has an entry for each piece


@dataclass(frozen=True, eq=False)
class Grid:
    """The ends of the pieces. Beams of a batch with fewer pieces end in pieces of no length."""

    x: Along

    @classmethod
    def through(cls, points: Along | tuple[ArrayLike, ...], length: Value) -> "Grid":
        """A grid with a break at each point, and one break for points that nearly coincide."""
        x = row(0.0, *(points if isinstance(points, tuple) else [points]), length)
        near = SAME_POINT * length
        if x.ndim > 1 and (ready := cls(x))._is_clean(length):
            return ready
        np.copyto(x, length, where=x >= length - near)
        np.maximum(x, 0, out=x).sort(axis=-1)
        repeated = x[..., 1:] - x[..., :-1] <= near
        np.copyto(x[..., 1:], length, where=repeated)
        x.sort(axis=-1)
        count = x.shape[-1] - np.min(np.count_nonzero(repeated, axis=-1))
        return cls(np.ascontiguousarray(x[..., :count]))

    def _is_clean(self, length: Value) -> bool:
        """Whether its breaks are in order and apart already, but for repeats of the end."""
        close = self.size <= SAME_POINT * np.max(length)
        if close[..., -1].all() or self.size.min() < 0:
            return False
        return np.array_equal(close, self.x[..., :-1] == length)

    @property
    def batch(self) -> tuple[int, ...]:
        return self.x.shape[:-1]

    @cached_property
    def size(self) -> Along:
        return np.asarray(self.x[..., 1:] - self.x[..., :-1])

    @cached_property
    def middle(self) -> Along:
        return np.asarray(self.x[..., :-1] + self.size / 2)

    @cached_property
    def live(self) -> Mask:
        return self.size > 0

    @cached_property
    def veil(self) -> Along:
        """Added to values, it hides the pieces of no length from a search for the largest."""
        return np.where(self.live, 0.0, -np.inf)

    @cached_property
    def per_length(self) -> Along:
        """One over each piece's size, and zero for pieces of no length."""
        return np.asarray(self.live / (self.size + ~self.live))

    def nearest(self, points: Along) -> Indices:
        """The index of the break closest to each point."""
        if not self.batch or points.shape[-1] <= 3:
            return self._count_below(self.middle, points)
        # Interpolating is a quicker search, for points in order. Beams lie apart as below.
        length, breaks = entry(self.x, -1), self.x.shape[-1]
        apart = 2.0 * np.arange(len(self.x))[:, None]
        number = np.tile(np.arange(breaks, dtype=float), len(self.x))
        found = np.interp(
            np.clip(points / length, 0, 1) + apart, (self.x / length + apart).ravel(), number
        )
        return np.minimum((found + 0.5).astype(int), np.count_nonzero(self.live, axis=-1)[:, None])

    def piece_at(self, points: Array, side: str) -> Indices:
        length = entry(self.x, -1)
        require_on_beam(points, length, "x")
        nudge = SAME_POINT / 2 * (1 if side == "right" else -1)
        inner = np.clip(points / length + nudge, SAME_POINT / 4, 1 - SAME_POINT / 4) * length
        return (self._count_below(self.x, inner) - 1).reshape(points.shape or ())

    def locate(self, points: Array, side: str = "right") -> tuple[tuple[Any, ...], Array]:
        """The index of each point's piece, and its place in that piece from -1 to 1."""
        beams = (np.arange(len(self.x))[:, None],) if self.batch else ()
        piece = (*beams, self.piece_at(points, side))
        return piece, np.clip(2 * (points - self.middle[piece]) / self.size[piece], -1, 1)

    def _count_below(self, marks: Along, points: Array) -> Indices:
        length = entry(self.x, -1)
        points = np.minimum(points, length)
        if not self.batch:
            return np.searchsorted(marks, points)
        if points.shape[-1] <= 3:
            counts = [(marks < point[:, None]).sum(axis=-1) for point in points.T]
            return np.stack(counts, axis=-1)
        if marks.shape[-1] <= 6:
            return sum((own[:, None] < points for own in marks.T), np.zeros(points.shape, int))
        # One search serves the batch once each beam is moved past the one before it.
        number = np.arange(len(marks))[:, None]
        found = np.searchsorted((marks / length + 2 * number).ravel(), points / length + 2 * number)
        return np.asarray(found - number * marks.shape[-1])

    def constant(self, value: Varying | Truth) -> "Curve":
        return Curve(self, (value + np.zeros_like(self.size))[None])

    def linear(self, at_breaks: Along) -> "Curve":
        left, right = at_breaks[..., :-1], at_breaks[..., 1:]
        return Curve(self, np.stack([right + left, right - left]) / 2)

    @cached_property
    def position(self) -> "Curve":
        return self.linear(self.x)

    def sample_points(self, degree: int) -> Array:
        """Where `fit` wants its values: shape (degree + 1, ..., pieces)."""
        return np.asarray(self.middle + np.multiply.outer(_chebyshev(degree), self.size / 2))

    def fit(self, values: Array) -> "Curve":
        return Curve(self, _mixed(_from_samples(len(values) - 1), values))


@dataclass(frozen=True, eq=False)
class Curve:
    """Call it with a position in mm, or an array of them. `peak` finds its true extreme.

    Where it jumps, as a force does at a connector, it gives the value just right of the jump
    unless `side="left"`.
    """

    grid: Grid
    # Shape (powers, ..., pieces), in a variable that runs from -1 to 1 over each piece.
    coefficients: Array

    __array_ufunc__ = None  # so that `array * curve` comes here

    @staticmethod
    def later(grid: Grid, make: Callable[..., "Curve"], *arguments: Any) -> "Curve":
        """The curve `make(*arguments)`, which is worked out when it is first needed."""
        curve = object.__new__(_Later)
        vars(curve).update(grid=grid, make=partial(make, *arguments))
        return curve

    @overload
    def __call__(self, x: float, side: Side = "right") -> float: ...
    @overload
    def __call__(self, x: Array | Sequence[float], side: Side = "right") -> Array: ...
    def __call__(self, x: ArrayLike, side: Side = "right") -> float | Array:
        points = for_batch(np.asarray(x, dtype=float), self.grid.batch)
        piece, local = self.grid.locate(points, side)
        values = horner(self.coefficients[:, *piece], local)
        return float(values) if points.ndim == 0 else values

    def __repr__(self) -> str:
        return f"Curve({self.peak()})"

    def maximum(self) -> Peak:
        return extremes([self], 1)[0]

    def minimum(self) -> Peak:
        value, x = extremes([self], -1)[0]
        return Peak(-value, x)

    def peak(self) -> Peak:
        """The value of largest magnitude, with its sign, and where it is."""
        high, low = self.maximum(), self.minimum()
        tie = abs(high.value + low.value) <= 1e-9 * abs(high.value)
        take_high = np.where(tie, high.x <= low.x, high.value > -low.value)
        return Peak(*(plain(np.where(take_high, h, b)) for h, b in zip(high, low, strict=True)))

    @cached_property
    def reach(self) -> Array:
        """A bound on how far each piece strays from the value at its middle."""
        reach = np.zeros(self.coefficients.shape[1:])
        for term in self.coefficients[1:]:
            reach += abs(term)
        return reach

    def trace(self, points: int = 400) -> tuple[Array, Array]:
        """Positions and values to draw, with both sides of every jump."""
        widest = self.grid.size.max() / self.grid.x[-1]
        local = np.linspace(-1, 1, 2 + int(points * widest))
        x = self.grid.middle[:, None] + self.grid.size[:, None] / 2 * local
        return x.ravel(), horner(self.coefficients[..., None], local).ravel()

    def samples(self, degree: int) -> Array:
        """The values at the grid's `sample_points`."""
        return self.at_local(_chebyshev(degree))

    def at_local(self, points: Array) -> Array:
        """The values at the same points, from -1 to 1, of every piece."""
        powers = np.vander(points, len(self.coefficients), increasing=True)
        return _mixed(powers, self.coefficients)

    def ends(self) -> tuple[Array, Array]:
        """The values at the left and the right end of each piece."""
        even, odd = self.coefficients[::2].sum(axis=0), self.coefficients[1::2].sum(axis=0)
        return even - odd, even + odd

    def piece_integrals(self) -> Along:
        even = self.coefficients[::2]
        return _mixed(1 / (2 * np.arange(len(even))[None] + 1), even)[0] * self.grid.size

    def total(self) -> PerBeam:
        """The integral over the whole beam."""
        return np.asarray(self.piece_integrals().sum(axis=-1, keepdims=True))

    def integral(self) -> "Curve":
        """The integral from the left end."""
        terms = np.empty((len(self.coefficients) + 1, *self.coefficients.shape[1:]))
        higher = np.multiply(self.coefficients, self.grid.size, out=terms[1:])
        higher *= 0.5 / self._powers()
        even, odd = higher[1::2].sum(axis=0), higher[::2].sum(axis=0)
        terms[0] = 2 * np.cumsum(odd, axis=-1) - odd - even
        return Curve(self.grid, terms)

    def derivative(self) -> "Curve":
        """The slope within each piece; jumps add nothing."""
        if len(self.coefficients) == 1:
            return self.grid.constant(0.0)
        slopes = self.coefficients[1:] * self._powers()[:-1]
        return Curve(self.grid, slopes * (2 * self.grid.per_length))

    def __add__(self, other: Operand) -> "Curve":
        if not isinstance(other, Curve):
            if not np.count_nonzero(other):
                return self
            total = self.coefficients.copy()
            total[0] += other
            return Curve(self.grid, total)
        short, long = sorted((self.coefficients, other.coefficients), key=len)
        total = long[: len(short)] + short
        if len(short) < len(long):
            total = np.concatenate([total, long[len(short) :]])
        return Curve(self.grid, total)

    def __mul__(self, other: Operand) -> "Curve":
        if not isinstance(other, Curve):
            return Curve(self.grid, self.coefficients * other)
        mine = self.coefficients
        product = np.zeros((len(mine) + len(other.coefficients) - 1, *mine.shape[1:]))
        for power, factor in enumerate(other.coefficients):
            product[power : power + len(mine)] += mine * factor
        return Curve(self.grid, product)

    def __neg__(self) -> "Curve":
        return self * -1.0

    def __sub__(self, other: Operand) -> "Curve":
        if isinstance(other, Curve) and len(other.coefficients) == len(self.coefficients):
            return Curve(self.grid, self.coefficients - other.coefficients)
        return self + other * -1.0

    def __rsub__(self, other: Operand) -> "Curve":
        return -self + other

    def __truediv__(self, other: Varying) -> "Curve":
        return Curve(self.grid, self.coefficients / other)

    __radd__ = __add__
    __rmul__ = __mul__

    def _powers(self) -> Indices:
        count = len(self.coefficients)
        return np.arange(1, count + 1).reshape(count, *[1] * (self.coefficients.ndim - 1))


class _Later(Curve):
    make: Callable[[], Curve]

    @cached_property
    def coefficients(self) -> Array:
        return self.make().coefficients

    def __reduce__(self) -> tuple[Any, ...]:
        return Curve, (self.grid, self.coefficients)


def peak_places(curves: Sequence[Curve]) -> Along:
    """Where each of several curves of one grid and degree peaks, all found in one search."""
    grid, terms = curves[0].grid, np.stack([curve.coefficients for curve in curves], axis=-2)
    rows = Grid(np.repeat(grid.x.reshape(-1, grid.x.shape[-1]), len(curves), axis=0))
    found = Curve(rows, terms.reshape(len(terms), *rows.size.shape)).peak()
    places: Array = np.reshape(found.x, (*grid.batch, len(curves)))
    return places


def extremes(curves: Sequence[Curve], sign: int) -> list[Peak]:
    """The maxima of `sign` times the curves, without those that another one surely passes."""
    middles = [sign * curve.coefficients[0] + curve.grid.veil for curve in curves]
    bars = [row_maxima(own) for own in middles]
    bars = [bar - 2e-9 * abs(bar) for bar in bars]
    surest, peaks = reduce(np.maximum, bars), []
    for curve, tops, bar in zip(curves, middles, bars, strict=True):
        tops += curve.reach
        if len(curves) == 1 or not np.all(tops < surest):
            # Only pieces that could pass the best of the pieces' middles are searched.
            grid, searched = curve.grid, np.flatnonzero(~(tops < bar))
            peaks.append(highest(curve.coefficients, grid.middle, grid.size, searched, sign))
    return peaks


def _mixed(matrix: Array, terms: Array) -> Array:
    """The matrix times the first axis. On small arrays, `tensordot` is much slower."""
    return np.dot(matrix, terms.reshape(len(terms), -1)).reshape(len(matrix), *terms.shape[1:])


@cache
def _chebyshev(degree: int) -> Array:
    return np.asarray(-np.cos(np.pi * (np.arange(degree + 1) + 0.5) / (degree + 1)))


@cache
def _from_samples(degree: int) -> Array:
    return np.linalg.inv(np.vander(_chebyshev(degree), increasing=True))
