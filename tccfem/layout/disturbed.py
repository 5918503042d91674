"""Where beam theory shows a peak that the real beam does not have.

It keeps each part plane and cannot squash it. So within about one depth of a free end or of a
concentrated force, and at the end of a glue line, some of its stresses are not to be trusted.
"""

import numpy as np

from tccfem.beam.beam import Beam
from tccfem.beam.loads import PointLoad
from tccfem.beam.rows import agreed
from tccfem.beam.values import SAME_POINT, Along, Array, Mask, row
from tccfem.layout.bond import end_zones, in_end_zones
from tccfem.layout.damage import beside_steps
from tccfem.layout.layout import layout_of


def concentrated_forces(beam: Beam) -> Along:
    loads = (x.at for x in beam.loads if isinstance(x, PointLoad) and agreed(x.value != 0))
    return row(layout_of(beam).supports.x, *layout_of(beam).props, *loads)


def free_end_zones(beam: Beam) -> list[tuple[float, float]]:
    """Each end that no clamp holds, and the place from which its plane sections can be trusted."""
    reach, clamps = np.minimum(beam.depth, beam.length / 4), layout_of(beam).supports.clamps
    zones = [(0.0, reach), (beam.length, beam.length - reach)]
    held = ((abs(clamps - end) <= SAME_POINT * beam.length).any(axis=-1) for end, _ in zones)
    return [zone for zone, clamped in zip(zones, held, strict=True) if not agreed(clamped)]


def near_free_ends(beam: Beam, x: Array) -> Mask:
    found = np.zeros(x.shape, bool)
    for end, inner in free_end_zones(beam):
        found |= abs(x - end) < abs(inner - end)
    return found


def beside_cut_ends(beam: Beam, part: int, x: Array) -> Mask:
    """Where a glued strip stops short, so that the part's shear is that of its anchorage.

    The beam's own shear peaks beside a support or a point load, so those places count, unless
    a prestress is anchored there.
    """
    found, released = np.zeros((2, *x.shape), bool)
    for placed in layout_of(beam).parts[part].bonded:
        found |= beside_steps(beam, placed, x)
        if placed.clamped:
            continue
        if layout_of(beam).plies[placed.item.name].free_strain:
            released |= in_end_zones(placed, x)
        cut_short = placed.start > 0, placed.end < beam.length * (1 - SAME_POINT)
        for (start, end), counts in zip(end_zones(placed), cut_short, strict=False):
            found |= (x >= start) & (x <= end) & counts
    distance = abs(x[..., None] - concentrated_forces(beam)[..., None, :]).min(axis=-1)
    return released | (found & (distance > 3 * SAME_POINT * beam.length))
