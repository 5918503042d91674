"""The depth that is left in each cell of concrete without tension.

Solving again with the depth that was compressed is Newton's method, since such concrete's tangent
and secant are the same. Unchecked, it would slam an open cell shut and tear it open again. So a
depth grows by degrees, and a cell that turns back takes smaller steps.

A depth is a share of the part's: positive if it is at the top, and negative at the bottom. Depths
have the shape (combination, part, cell). Stresses, which are E times the strain, have a further
axis before the last for the bottom and the top.
"""

from collections.abc import Callable

import numpy as np

from tccfem.beam.values import Array, Indices, Mask
from tccfem.design.analysis.cracking import tension_share
from tccfem.errors import SolveError

# The force that the next step would move, as a share of the largest in the whole concrete.
SETTLED, UNSETTLED = 1e-3, 2e-2
MAX_PASSES = 100
PATIENCE = 30  # passes, after which the steps of cells that still swing grow back only slowly
GROWTH, LEAST_GROWTH = 2.0, 0.02


def bands(depths: Array) -> tuple[Array, Array]:
    """The bottom and the top of what works, as shares of the part's depth."""
    return np.where(depths > 0, 1 - depths, 0.0), np.where(depths > 0, 1.0, -depths)


def crack_depths(whole: Array, opened: Mask, solve: Callable[[Indices, Array], Array]) -> Array:
    """From the `whole` beam's stresses. `solve` gives those of some rows with these depths."""
    scale = abs(whole).max(axis=(1, 2, 3)) / 2 + 1e-30
    depths, active = _first_guess(whole, opened), np.arange(len(whole))
    reach, last = np.ones(depths.shape), np.zeros(depths.shape)
    for passes in range(MAX_PASSES):
        stresses = solve(active, depths[active])
        now, wanted = _on_one_side(depths[active], _compressed(stresses, opened[active]))
        turned = (wanted - now) * last < 0
        reach = np.where(turned, abs(last) / 2, reach * (1.5 if passes < PATIENCE else 1.1))
        most = GROWTH * abs(now) + LEAST_GROWTH
        last = np.clip(np.clip(wanted, -most, most) - now, -reach, reach)
        moved = abs(_force(stresses, now + last) - _force(stresses, now))
        errors = moved.max(axis=(1, 2)) / scale[active]
        if not (moving := errors > SETTLED).any():
            break
        active, reach, last = active[moving], reach[moving], last[moving]
        depths[active] = now[moving] + last
    if errors.max() > UNSETTLED:
        raise SolveError(f"the depth of the cracks did not settle in {MAX_PASSES} passes")
    return depths


def _compressed(stresses: Array, opened: Mask) -> Array:
    bottom, top = np.moveaxis(stresses, -2, 0)
    left = 1 - tension_share(np.maximum(bottom, top), np.minimum(bottom, top)) * opened
    return np.where(bottom >= top, left, -left)


def _first_guess(stresses: Array, opened: Mask) -> Array:
    """The depth that carries the same force at the same curvature, as soft connectors keep it."""
    bottom, top = np.moveaxis(stresses, -2, 0)
    left = np.sqrt(np.clip(-(bottom + top) / np.maximum(abs(bottom - top), 1e-30), 0, 1))
    left = np.where(opened, left, 1.0)
    return np.where(bottom >= top, left, -left)


def _on_one_side(now: Array, wanted: Array) -> tuple[Array, Array]:
    """A deep band goes to the other face through the whole depth, and a thin one through none."""
    now = np.where(abs(now) == 1, np.copysign(1, wanted), now)
    through_whole = (now * wanted < 0) & ((abs(now) > 0.5) | (abs(wanted) == 1))
    return now, np.where(through_whole, np.sign(now), wanted)


def _force(stresses: Array, depths: Array) -> Array:
    (bottom, top), (low, high) = np.moveaxis(stresses, -2, 0), bands(depths)
    return np.asarray((bottom + (top - bottom) * (low + high) / 2) * (high - low))
