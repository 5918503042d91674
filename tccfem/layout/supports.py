"""What holds a beam up, and the spans and overhangs that this cuts it into."""

from dataclasses import dataclass

import numpy as np

from tccfem.beam.values import Array, Value, row


@dataclass(frozen=True, eq=False)
class Supports:
    """From left to right. `x` has shape (..., support), and `clamped` (support,)."""

    x: Array
    clamped: Array
    length: Value

    @property
    def clamps(self) -> Array:
        return self.x[..., self.clamped]

    @property
    def borders(self) -> Array:
        """The ends of the spans and of the two overhangs, which may have no length."""
        return row(0.0, self.x, self.length)

    def lengths(self, *, overhangs: float) -> Array:
        """From border to border, with each overhang counted so many times.

        Twice an overhang is the simple span that bends as it does.
        """
        left, right = self.x[..., :1], self.length - self.x[..., -1:]
        return row(overhangs * left, np.diff(self.x), overhangs * right)

    def turn(self, at_first: Array, at_last: Array) -> Array:
        """The rigid turn that levels two deflections, at the outer supports. A clamp allows none."""
        if self.clamped.any():
            return np.zeros_like(at_first)
        return np.asarray((at_first - at_last) / (self.x[..., -1:] - self.x[..., :1]))
