"""What holds a beam up, and the spans and overhangs that this cuts it into."""

from dataclasses import dataclass

import numpy as np

from tccfem.beam.values import Along, Mask, PerBeam, entry, row


@dataclass(frozen=True, eq=False)
class Supports:
    """From left to right. The same ones are `clamped` in every beam of a batch."""

    x: Along
    clamped: Mask
    length: float

    @property
    def clamps(self) -> Along:
        return self.x[..., self.clamped]

    @property
    def borders(self) -> Along:
        """The ends of the spans and of the two overhangs, which may have no length."""
        return row(0.0, self.x, self.length)

    def lengths(self, *, overhangs: float) -> Along:
        """From border to border, with each overhang counted so many times.

        Twice an overhang is the simple span that bends as it does.
        """
        left, right = entry(self.x, 0), self.length - entry(self.x, -1)
        return row(overhangs * left, np.diff(self.x), overhangs * right)

    def turn(self, at_first: PerBeam, at_last: PerBeam) -> PerBeam:
        """The rigid turn that levels two deflections, at the outer supports. A clamp allows none."""
        if self.clamped.any():
            return np.zeros_like(at_first)
        return np.asarray((at_first - at_last) / (entry(self.x, -1) - entry(self.x, 0)))
