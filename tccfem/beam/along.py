"""Rows of places along one beam, or along each of a batch. A shorter row repeats its last."""

import numpy as np
from numpy.typing import ArrayLike

from tccfem.beam.values import Along, Array, Indices, Truth, Value, as_float, picked, row


def per_beam(values: ArrayLike) -> float:
    """A float for one beam, and a column for a batch, from what has one number for each."""
    found = np.asarray(values, float)
    return as_float(found) if found.ndim == 2 else found.item()


def evenly(start: Value, end: Value, divisions: int) -> Along:
    return row(start + np.arange(divisions) * ((end - start) / divisions), end)


def distinct(x: Along, kept: Truth = True) -> Along:
    """The places that are `kept`, once each and in order."""
    x = np.sort(np.where(kept, x, np.inf), axis=-1)
    x[..., 1:][x[..., 1:] == x[..., :-1]] = np.inf
    x.sort(axis=-1)
    counts = np.isfinite(x).sum(axis=-1, keepdims=True)
    return np.minimum(x[..., : counts.max()], picked(x, counts - 1))


def count_below(marks: Along, x: Array | float) -> Indices:
    """How many of its beam's `marks`, which are in order, lie before each x.

    In a batch, an x on a mark that is repeated may count the repeats.
    """
    if marks.ndim == 1:
        return np.asarray(np.searchsorted(marks, x))
    if marks.shape[-1] <= 4:
        return sum((own[:, None] < x for own in marks.T), np.zeros(np.shape(x), int))
    # Interpolating is a quick search for places in order. It serves the whole batch once each beam
    # is moved past the one before it, with a mark between them that no place reaches.
    scale, apart = 1 / (marks[:, -1:] + 1), 4.0 * np.arange(len(marks))[:, None]
    moved = row(-1.0, marks * scale, 2.0) + apart
    numbers = np.tile(np.arange(-1.0, marks.shape[-1] + 1), len(marks))
    found = np.interp(np.clip(x * scale, -0.5, 1.5) + apart, moved.ravel(), numbers)
    return np.ceil(found, out=found).astype(int)


def between(x: Along, at: Along) -> tuple[Indices, Array]:
    """For each of `at`, the next of the places `x`, and the share of the way from the one before."""
    after = np.clip(count_below(x, at), 1, x.shape[-1] - 1)
    left, right = picked(x, after - 1), picked(x, after)
    return after, np.clip((at - left) / np.maximum(right - left, 1e-30), 0, 1)
