"""Load cases of one stiffness share a factorisation, and have the answers that they have alone."""

from dataclasses import replace

import numpy as np
import pytest

import tccfem
from tccfem import PointLoad, SolveError, StrainLoad, Support, UniformLoad
from tccfem.beam.values import column
from tccfem.fe.line import condensation, fe1d

SUPPORTS = {
    "simple": [],
    "on a spring": [Support(at=0.0), Support(at=2500.0, stiffness=4e3), Support(at=5500.0)],
    "clamped": [Support(at=0.0, type="clamp"), Support(at=5500.0, type="clamp")],
}
ALIKE = np.array([0, 1, 0, 2, 0, 1])


def batch(supports):
    floor = tccfem.load_case(tccfem.example("design"))
    joist = replace(floor.parts[1], height=column([240, 300, 360])[ALIKE])
    loads = [
        UniformLoad(value=column([1, 2, 0, 3, 0, 0])),
        PointLoad(value=column([0, 0, 5e3, 0, 0, 1e3]), at=1200.0),
        StrainLoad(part="slab", value=column([0, 0, 0, 0, -4e-4, 0])),
    ]
    return replace(floor, parts=[floor.parts[0], joist], loads=loads, supports=SUPPORTS[supports])


@pytest.mark.parametrize("supports", SUPPORTS)
def test_each_stiffness_is_factorised_once(supports, monkeypatch):
    beam, factorised, solve_chain = batch(supports), [], condensation.solve_chain
    apart = fe1d(beam)
    monkeypatch.setattr(
        condensation,
        "solve_chain",
        lambda *own: factorised.append(len(own[0])) or solve_chain(*own),
    )
    shared = fe1d(beam, alike=ALIKE)
    assert sum(factorised) == 3
    assert shared.reactions == pytest.approx(apart.reactions, abs=1e-6)
    for name, peak in apart.peaks.items():
        assert shared.peaks[name].value == pytest.approx(peak.value, rel=1e-9), name


def test_unlike_beams_that_are_called_alike_are_out_of_balance():
    with pytest.raises(SolveError, match="out of balance"):
        fe1d(batch("simple"), alike=np.zeros(6, int))
