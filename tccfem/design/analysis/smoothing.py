"""Means in place of the peaks that beam theory has at a free end and at a point spring."""

from functools import reduce

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.along import count_below
from tccfem.beam.values import Along, Array, ByCase, Indices, Mask, picked, row
from tccfem.layout.disturbed import concentrated_forces, free_end_zones
from tccfem.layout.layout import layout_of
from tccfem.result import Curve
from tccfem.result.places import Places
from tccfem.result.samples import Samples

_STRESSES = ("top", "bottom", "axial")
_OF_UNEVEN = (*_STRESSES, "moment")  # its bands' stresses follow from that
_FLOWS = ("axial_rate", "moment_rate", "shear_force", "rolling_shear")


def smooth_free_ends(samples: Samples, beam: Beam, x: Along, rows: Indices, elements: bool) -> None:
    """Mend the `rows` of free strains within one depth of each free end.

    A stiff joint hands the whole restraint over at the very end, on the parts' edges. A real end
    has no normal stress, and takes up that force over about a depth.
    """
    if not len(rows):
        return
    parts = [part.name for part in beam.parts]
    own = {*parts, *(ply.key for ply in layout_of(beam).planes)}
    uneven = {ply.name for ply in layout_of(beam).parts if ply.uneven}
    joints = enumerate(beam.connections)
    rigid = [n for n, joint in joints if joint.rigid and ("flow", parts[n]) in samples]
    for end, inner in free_end_zones(beam):
        edge = abs(x - inner).argmin(axis=-1, keepdims=True)
        zone = _Zone(abs(x - end) <= abs(picked(x, edge) - end), edge, rows)
        for (kind, name), values in samples.items() if elements else ():
            if name in own and kind in (_OF_UNEVEN if name in uneven else _STRESSES):
                zone.fill(values, zone.at_edge(values))
            elif name in own and kind in (*_FLOWS, "flow") and not any(beam.connectors):
                zone.fill(values, zone.mean(values, x))
        for index in rigid:
            above = parts[: index + 1] + [p.item.name for p in beam.placements if p.part <= index]
            force = sum(zone.at_edge(samples["axial_force", name]) for name in above)
            zone.fill(samples["flow", parts[index]], force / (end - inner))


class _Zone:
    """The stations `within` reach of an end, up to that at its `edge`, in some `rows` of samples."""

    def __init__(self, within: Mask, edge: Indices, rows: Indices) -> None:
        used = np.flatnonzero(within.reshape(-1, within.shape[-1]).any(axis=0))
        self._places = slice(used[0], used[-1] + 1)
        self._within, self._edge, self._rows = within[..., self._places], edge - used[0], rows

    def at_edge(self, values: ByCase) -> Array:
        return np.take_along_axis(values[self._rows, ..., self._places], self._edge[None], -1)

    def mean(self, values: ByCase, x: Along) -> Array:
        own = values[self._rows, ..., self._places]
        steps = np.diff(x[..., self._places]) * (self._within[..., 1:] & self._within[..., :-1])
        shares = steps / steps.sum(axis=-1, keepdims=True) / 2
        return np.asarray(((own[..., 1:] + own[..., :-1]) * shares).sum(axis=-1, keepdims=True))

    def fill(self, values: ByCase, new: Array | float) -> None:
        where = np.s_[self._rows, ..., self._places]
        values[where] = np.where(self._within, new, values[where])


def over_a_spacing(force: Curve, beam: Beam, index: int, x: Along) -> ByCase:
    """The mean of a part's shear force over the length that the nearest connector serves.

    A spring pulls on the part's edge at one point, where a notch or a dowel bears over a length.
    No mean reaches across a support or a point load.
    """
    joints = [own for own in beam.connectors[max(index - 1, 0) : index + 1] if own]
    if not joints:
        return Places(force.grid, x)(force)
    half = reduce(np.maximum, (own.local_spacing(x) for own in joints)) / 2
    stops = np.sort(row(0.0, concentrated_forces(beam), beam.length))
    after = count_below(stops, x)
    start = np.maximum(x - half, picked(stops, after - 1))
    end = np.minimum(x + half, picked(stops, after))
    area = force.integral()
    gain = Places(area.grid, end)(area) - Places(area.grid, start)(area)
    return np.asarray(gain / np.maximum(end - start, 1e-9))
