"""Where the checks look at a beam, and the cells in which its concrete cracks."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from tccfem.beam import Beam
from tccfem.beam.along import count_below, distinct, evenly
from tccfem.beam.values import SAME_POINT, Along, Value, entries, for_batch, picked, row
from tccfem.layout.bond import end_zones, inner_ends
from tccfem.layout.disturbed import concentrated_forces, free_end_zones
from tccfem.layout.layout import layout_of
from tccfem.result import Grid

DIVISIONS = 96  # of each span; a smooth peak is missed by about 0.01%
CELLS = 48  # in the longest span, at most


def stations(beam: Beam, refine: int, *, discrete: bool, cells: Along) -> Along:
    """Evenly along each span, and on both sides of every place where a result can jump."""
    jumps = [layout_of(beam).key_points, cells]
    for laid_out in filter(None, beam.connectors):
        jumps += [laid_out.x] if discrete else [laid_out.steps, laid_out.bare_ends]
    step, sharp = 2 * SAME_POINT * beam.length, np.sort(for_batch(row(*jumps), beam.batch))
    x = row(sharp - step, sharp + step, *_marks(beam, refine, step))
    x.sort(axis=-1)
    # On a jump itself a value would be that of the right side, which a mirror would change.
    after = np.minimum(count_below(sharp, x - step / 2), sharp.shape[-1] - 1)
    return distinct(x, (abs(picked(sharp, after) - x) > step / 2) & (x > 0) & (x < beam.length))


def _marks(beam: Beam, refine: int, step: Value) -> Iterator[ArrayLike]:
    yield from (evenly(*span, DIVISIONS * refine) for span in _spans(beam))
    forces = np.sort(concentrated_forces(beam))
    yield from (forces - beam.depth, forces + beam.depth, (forces[..., 1:] + forces[..., :-1]) / 2)
    yield from (evenly(*zone, 12) for zone in free_end_zones(beam))
    yield from (cut.corner + side for cut in beam.cuts for side in (-step, step))
    yield from ((own.start + own.end) / 2 for own in beam.damage)
    for placed in beam.placements:
        yield from inner_ends(beam, placed)
        yield from (x + side for zone in end_zones(placed) for x in zone for side in (-step, step))


def _spans(beam: Beam) -> list[tuple[Value, Value]]:
    """With the overhangs."""
    x, length = beam.support_x, beam.length
    x = np.where(x / length > 1e-6, np.where(x / length < 1 - 1e-6, x, length), 0.0)
    return [span for span in pairwise(entries(row(0.0, x, length))) if np.any(span[1] > span[0])]


def crack_cells(beam: Beam) -> Along:
    """The borders of the lengths over which a crack has one depth; none without concrete.

    They are about as long as cracks are apart, and do not depend on the mesh.
    """
    depths = [part.shape.height for part in beam.parts if part.material.kind == "concrete"]
    if not depths:
        return np.empty(0)
    spans = ((right - left) / CELLS for left, right in _spans(beam))
    size = row(row(*depths).min(axis=-1, keepdims=True), *spans).max(axis=-1, keepdims=True)
    apart = [own.x * (own.spacing_max >= size / 2) for own in beam.connectors if own]
    grid = Grid.through(for_batch(row(layout_of(beam).key_points, *apart), beam.batch), beam.length)
    counts = np.maximum(np.round(grid.size / size + 1e-6), 1)
    steps = range(1, int(counts.max()))
    inner = (grid.x[..., :-1] + step * (grid.size / counts) * (step < counts) for step in steps)
    return distinct(row(grid.x, *inner))
