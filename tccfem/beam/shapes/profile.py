"""A drawn section's width over its height, which is linear from one corner's level to the next."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from tccfem.beam.values import Array, Indices, Varying

Loop = tuple[tuple[float, float], ...]


class Profile:
    """A band lies between two neighbouring `levels`. Its tables have one entry a band."""

    def __init__(self, loops: Sequence[Loop]) -> None:
        self.levels = np.unique([z for loop in loops for _, z in loop])
        self._at_foot, self._at_head = np.zeros((2, len(self.levels) - 1))
        # Edge by edge: in a running sum of slopes, a nearly level edge would swamp the others.
        for loop in loops:
            places = np.searchsorted(self.levels, [z for _, z in loop]).tolist()
            corners = list(zip(loop, places, strict=True))
            for ((y0, z0), start), ((y1, z1), end) in pairwise([*corners, corners[0]]):
                if start != end:
                    low, high = sorted((start, end))
                    y = y0 + (y1 - y0) * (self.levels[low : high + 1] - z0) / (z1 - z0)
                    y *= 1 if start < end else -1  # a rising edge has the area on its left
                    self._at_foot[low:high] += y[:-1]
                    self._at_head[low:high] += y[1:]
        bands = np.arange(len(self._at_foot))
        whole = [self._in_band(bands, self.levels[:-1], power) for power in (0, 1, 2)]
        self._over = [np.append(np.cumsum(own[:0:-1])[::-1], 0.0) for own in whole]

    def width(self, level: Array) -> Array:
        return self._width(self._band(level), level)

    def above(self, level: Varying, power: int) -> Array:
        """The integral of z to a power over the area above a level."""
        inside = np.clip(level, self.levels[0], self.levels[-1])
        band = self._band(inside)
        return self._over[power][band] + self._in_band(band, inside, power)

    def _band(self, level: Array) -> Indices:
        return np.searchsorted(self.levels[1:-1], level, side="right")

    def _width(self, band: Indices, level: Array) -> Array:
        foot, head = self.levels[band], self.levels[band + 1]
        share = (level - foot) / (head - foot)
        return self._at_foot[band] + share * (self._at_head[band] - self._at_foot[band])

    def _in_band(self, band: Indices, level: Array, power: int) -> Array:
        """From a level to the head of its band. Two Gauss points are exact."""
        rise = self.levels[band + 1] - level
        points = (level + rise * (0.5 + side * 12**-0.5) for side in (-1, 1))
        first, second = (z**power * self._width(band, z) for z in points)
        return rise / 2 * (first + second)
