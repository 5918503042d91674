"""Which samples the checks read, so that a batch takes no others."""

from collections.abc import Iterable

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Along, ByCase
from tccfem.design.analysis.demands import Demand
from tccfem.design.analysis.effects import Wanted
from tccfem.design.analysis.stresses import Blend
from tccfem.design.loading.combinations import IN_SERVICE
from tccfem.layout.layout import layout_of
from tccfem.result.samples import Key

_NOT_ALONG = ("reaction", "prop", "force")  # these may have places of their own


class _Noting(dict[Key, ByCase]):
    """Samples of no load case at all, of any kind that is asked for."""

    def __init__(self, x: Along) -> None:
        self._x = x

    def __missing__(self, key: Key) -> ByCase:
        shape = (*self._x.shape[:-1], 1) if key[0] in _NOT_ALONG else self._x.shape
        return self.setdefault(key, np.zeros((0, *shape)))


def keys_read(demand: Demand, x: Along) -> set[Key]:
    noting = _Noting(x)
    if not isinstance(effects := demand.effects(noting), Blend):
        list(effects)
    return set(noting)


def wanted_by(beam: Beam, demands: Iterable[Demand], x: Along) -> Wanted:
    """With what the smoothing of free ends needs and, of the whole beam, what finds its cracks."""
    always = {("reaction", ""), ("prop", "")}
    if any(joint.rigid for joint in beam.connections):
        always |= {("axial_force", name) for name in layout_of(beam).plies}
    slabs = [part.name for part in beam.parts if part.material.kind == "concrete"]
    cracks = {("moment", "")} | {(face, name) for name in slabs for face in ("top", "bottom")}
    read = {ultimate: set(always) for ultimate in (True, False)}
    for demand in demands:
        read[demand.state not in IN_SERVICE] |= keys_read(demand, x)
    return {
        (ultimate, whole): keys | cracks if whole else keys
        for ultimate, keys in read.items()
        for whole in (True, False)
    }
