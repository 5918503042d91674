"""What holds a beam up, and the spans and overhangs that this cuts it into."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.loads import Settlement
from tccfem.beam.values import Along, Mask, PerBeam, Value, entry, for_batch, picked, row


@dataclass(frozen=True, eq=False)
class Supports:
    """From left to right. The same ones are `clamped` in every beam of a batch."""

    x: Along
    clamped: Mask
    length: float
    flexibility: Along  # mm/N; 0 where it is rigid
    settlement: Along

    @cached_property
    def settle(self) -> bool:
        return bool(self.settlement.any())

    @cached_property
    def move(self) -> bool:
        return self.settle or bool(self.flexibility.any())

    def sunk(self, reactions: Along, settled: float = 1.0) -> Along:
        """How far each has moved down, once this share of the settlements has come."""
        return self.flexibility * reactions + settled * self.settlement

    def chord(self, sunk: Along, x: Along) -> Along:
        """Straight from support to support, and on along an overhang; but level beyond a clamp."""
        count, x = len(self.clamped), for_batch(x, sunk.shape[:-1])
        stretch = (x[..., None] > self.x[..., None, :]).sum(axis=-1)
        tilts = np.diff(sunk) / np.diff(self.x)
        left, right = (0.0 if self.clamped[end] else entry(tilts, end) for end in (0, -1))
        tilt = picked(row(left, tilts, right), stretch)
        start = np.clip(stretch - 1, 0, count - 1)
        return picked(sunk, start) + tilt * (x - picked(self.x, start))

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


def supports_of(beam: Beam) -> Supports:
    springs = (0.0 if s.stiffness is None else 1 / s.stiffness for s in beam.ordered_supports)
    settled: list[Value] = [0.0] * len(beam.clamped)
    for load in (*beam.settlements, *beam.loads):
        if isinstance(load, Settlement):
            settled[load.support] = settled[load.support] + load.value
    return Supports(beam.support_x, beam.clamped, beam.length, row(*springs), row(*settled))
