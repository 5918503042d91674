"""Means in place of the peaks that beam theory has at a free end and at a point spring."""

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Along, ByCase, Indices
from tccfem.layout.disturbed import concentrated_forces, free_end_zones
from tccfem.layout.layout import layout_of
from tccfem.result import Curve
from tccfem.result.samples import Samples

_STRESSES = ("top", "bottom", "axial")
_OF_UNEVEN = (*_STRESSES, "moment")  # its bands' stresses follow from that
_FLOWS = ("axial_rate", "moment_rate", "shear_force", "rolling_shear")


def smooth_free_ends(samples: Samples, beam: Beam, x: Along, rows: Indices, elements: bool) -> None:
    """Mend the `rows` of free strains within one depth of each free end.

    A stiff joint hands the whole restraint over at the very end, on the parts' edges. A real end
    has no normal stress, and takes up that force over about a depth.
    """
    parts = [part.name for part in beam.parts]
    own = {*parts, *(ply.key for ply in layout_of(beam).planes)}
    uneven = {ply.name for ply in layout_of(beam).parts if ply.uneven}
    for end, inner in free_end_zones(beam):
        edge = int(abs(x - inner).argmin())
        zone = np.flatnonzero(abs(x - end) <= abs(x[edge] - end))
        where = np.ix_(rows, zone)
        for (kind, name), values in samples.items() if elements else ():
            if name in own and kind in (_OF_UNEVEN if name in uneven else _STRESSES):
                values[where] = values[rows, edge, None]
            elif name in own and kind in (*_FLOWS, "flow") and not any(beam.connectors):
                values[where] = np.trapezoid(values[where], x[zone])[:, None] / np.ptp(x[zone])
        for index in (n for n, joint in enumerate(beam.connections) if joint.rigid):
            above = parts[: index + 1] + [p.item.name for p in beam.placements if p.part <= index]
            force = sum(samples["axial_force", name][rows, edge, None] for name in above)
            samples["flow", parts[index]][where] = force / (end - inner)


def over_a_spacing(force: Curve, beam: Beam, index: int, x: Along) -> ByCase:
    """The mean of a part's shear force over the length that the nearest connector serves.

    A spring pulls on the part's edge at one point, where a notch or a dowel bears over a length.
    No mean reaches across a support or a point load.
    """
    joints = [own for own in beam.connectors[max(index - 1, 0) : index + 1] if own]
    if not joints:
        return np.asarray(force(x))
    half = np.max([own.local_spacing(x) for own in joints], axis=0) / 2
    stops = np.unique([0.0, *concentrated_forces(beam), beam.length])
    after = np.clip(np.searchsorted(stops, x), 1, len(stops) - 1)
    start, end = np.maximum(x - half, stops[after - 1]), np.minimum(x + half, stops[after])
    area = force.integral()
    return np.asarray((area(end) - area(start)) / np.maximum(end - start, 1e-9))
