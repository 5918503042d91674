"""Where a rising function of one number passes zero, for each beam of a batch."""

from collections.abc import Callable

import numpy as np

from tccfem.beam.values import Array, Mask

# Each beam's value at its own number. It need be right only for the beams that are still open.
Rising = Callable[[Array, Mask], Array]
CLOSE = 1e-6  # as a share of the root


def root(excess: Rising, below: Array, above: Array, at_below: Array, at_above: Array) -> Array:
    """Between two ends, by Chandrupatla's method, which also closes in on a jump.

    `at_below` is negative. Where `at_above` is not positive, that end is the answer.
    """
    # The newest point, the one on the other side of the root, and the one that was dropped.
    new, other, at_new, at_other = above, below, at_above, at_below
    level = CLOSE / 10 * abs(at_above - at_below)
    found, still = above, at_above > 0
    share: Array = at_new / np.where(still, at_new - at_other, 1.0)
    while still.any():
        least = CLOSE / 2 * found / np.where(still, abs(other - new), 1.0)
        trial = np.where(still, new + np.clip(share, least, 1 - least) * (other - new), found)
        at_trial = excess(trial, still)
        same = (at_trial > 0) == (at_new > 0)
        old, at_old = np.where(same, new, other), np.where(same, at_new, at_other)
        other, at_other = np.where(same, other, new), np.where(same, at_other, at_new)
        new, at_new = trial, at_trial
        found = np.where(still & (abs(at_other) < abs(at_new)), other, new)
        close = CLOSE * np.maximum(found, CLOSE * above)  # a jump at 0 must end too
        still = still & (abs(at_new) > level) & (abs(other - new) > close)
        share = _next_share(new, other, old, at_new, at_other, at_old)
    return found


def _next_share(a: Array, b: Array, c: Array, at_a: Array, at_b: Array, at_c: Array) -> Array:
    """Of the way from a to b: by an inverse parabola where that is safe, and else half."""
    with np.errstate(all="ignore"):
        along, up = (a - b) / (c - b), (at_a - at_b) / (at_c - at_b)
        share = at_a / (at_b - at_a) * at_c / (at_b - at_c)
        share += (c - a) / (b - a) * at_a / (at_c - at_a) * at_b / (at_c - at_b)
        return np.where((up**2 < along) & ((1 - up) ** 2 < 1 - along), share, 0.5)
