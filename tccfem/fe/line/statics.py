"""The loads and the supports, as shear forces that do work on the beam's slope."""

from dataclasses import dataclass

import numpy as np

from tccfem.beam.values import Along, Array, entry
from tccfem.fe.line.blocks import front
from tccfem.layout.layout import Layout
from tccfem.layout.supports import Supports
from tccfem.result import Curve, Grid


@dataclass(frozen=True)
class Statics:
    """Any shear force in balance with the loads is `shear` plus some of each redundant one."""

    shear: Curve
    reactions: Along
    redundant_shears: Array  # (redundant, ..., element)
    redundant_reactions: Array  # (redundant, ..., support)

    def misfits(self, sunk: Along) -> Array:
        """The slopes that supports leave over by moving down: shape (redundant, ...)."""
        return np.asarray((self.redundant_reactions * sunk).sum(axis=-1))

    def give(self, flexibility: Along) -> Array:
        """Those of springs under each redundant shear: shape (..., redundant, redundant)."""
        reactions = self.redundant_reactions
        return np.asarray(np.einsum("a...s,b...s->...ab", reactions * flexibility, reactions))

    def with_redundants(self, amounts: Array) -> tuple[Curve, Along]:
        """The shear force and the reactions, for `amounts` of shape (redundant, ...)."""
        if not len(amounts):
            return self.shear, self.reactions
        shear = self.shear + (amounts[..., None] * self.redundant_shears).sum(axis=0)
        return shear, self.reactions + (amounts[..., None] * self.redundant_reactions).sum(axis=0)


def statics(layout: Layout, grid: Grid) -> Statics:
    x = grid.middle
    terms, total = np.zeros((2 + layout.sloping, *x.shape)), np.zeros((*grid.batch, 1))
    for start, end, force, rise in layout.loads:
        spread = np.maximum(end - start, 1e-30)
        passed = x - start
        terms[0] -= np.clip(passed / spread, 0, 1) * force
        terms[1] -= grid.size * ((passed > 0) & (x < end)) * (force / spread / 2)
        if np.any(rise):
            rate, half = ((passed > 0) & (x < end)) * (rise / spread), grid.size / 2
            terms[0] -= rate * passed * (passed - spread) / 2
            terms[1] -= rate * (passed - spread / 2) * half
            terms[2] -= rate * half**2 / 2
        total += force
    return supported(layout.supports, Curve(grid, terms), total)


def supported(supports: Supports, shear: Curve, total: Array) -> Statics:
    """From the `shear` of the loads alone, which is changed in place, and their `total`."""
    grid, x, terms = shear.grid, shear.grid.middle, shear.coefficients
    terms[0] += total * (x > entry(supports.x, -1))
    work = shear.piece_integrals()

    # The reactions left of a span add one constant to its shear: its "level".
    borders = front(supports.x, 1)[..., None]
    inside = (x > borders[:-1]) & (x < borders[1:])
    spans, on_spans = (
        np.einsum("s...e,...e->s...", inside, a)[..., None] for a in (grid.size, work)
    )
    levels = -on_spans / spans
    redundant = np.eye(len(spans))
    if not supports.clamped.any():
        # Nothing else resists a turn of the whole beam, so the shear must do no work on it.
        levels -= (work.sum(axis=-1, keepdims=True) - on_spans.sum(axis=0)) / spans.sum(axis=0)
        redundant = redundant[:-1] - redundant[1:]
    redundant_levels = redundant.reshape(*redundant.shape, *[1] * x.ndim) / spans

    def reactions(levels: Array, total: Array) -> Array:
        """From levels of shape (span, ..., 1)."""
        steps = np.moveaxis(levels[..., 0], 0, -1)
        return np.diff(steps, prepend=0.0, append=total + np.zeros((*steps.shape[:-1], 1)))

    for level, span in zip(levels, inside, strict=True):
        terms[0] += level * span
    return Statics(
        shear,
        reactions(levels, total),
        np.tensordot(redundant, inside / spans, 1),
        reactions(redundant_levels.swapaxes(0, 1), 0 * total),
    )
