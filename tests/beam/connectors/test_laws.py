import pickle
from dataclasses import replace

import numpy as np
import pytest

from tccfem import Connection
from tccfem.beam.connectors.laws import Foschi, envelope
from tccfem.errors import InputError

CURVE = [(0.2, 4000), (1.0, 8000), (5.0, 10000), (15.0, 9000), (20.0, 12000)]
MEASURED = Connection(curve=CURVE, spacing=100.0)


def test_a_curve_gives_the_secants_at_40_and_60_percent_of_its_peak_within_15_mm():
    assert MEASURED.stiffness == pytest.approx(4000 / 0.2)
    assert MEASURED.stiffness_ultimate == pytest.approx(6000 / 0.6)
    assert (envelope(MEASURED).strength, envelope(MEASURED).capacity) == (10000, 20)
    assert envelope(replace(MEASURED, slip_capacity=8.0)).capacity == 8


def test_a_copy_renews_what_came_from_the_curve_and_keeps_what_was_stated():
    doubled = [(slip, 2 * force) for slip, force in CURVE]
    assert replace(MEASURED) == MEASURED
    copy = replace(pickle.loads(pickle.dumps(MEASURED)), curve=doubled)
    assert (copy.stiffness, copy.stiffness_ultimate) == pytest.approx((40000, 20000))
    assert replace(replace(MEASURED, stiffness=1234.0), curve=doubled).stiffness == 1234


@pytest.mark.parametrize(
    "law",
    [{"yield_force": 9e3}, {"foschi": Foschi(force=9e3, final_stiffness=300.0)}, {"curve": CURVE}],
)
def test_each_slope_is_the_derivative_of_its_force(law):
    curve = envelope(Connection(stiffness=15000.0, spacing=100.0, **law))
    slips = np.array([0.01, 0.33, 0.9, 3.0, 12.0])
    expected = (curve(slips + 1e-6)[0] - curve(slips - 1e-6)[0]) / 2e-6
    np.testing.assert_allclose(curve(slips)[1], expected, rtol=1e-5, atol=1e-4)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"curve": [(1, 5), (0.5, 6)]}, "point 2 the slip runs backwards"),
        ({"curve": [(0, 0)]}, "has no force"),
        ({"curve": []}, "has no force"),
        ({"curve": [(1, np.nan)]}, "finite"),
        ({"curve": "test.csv"}, "pairs"),
        ({"curve": CURVE, "yield_force": 1e3}, "not yield_force and curve"),
        ({"stiffness": 1e3, "yield_force": -1.0}, "greater than zero"),
        ({"stiffness": 1e3, "foschi": Foschi(force=1e3, final_stiffness=600.0)}, "half"),
        ({"stiffness_per_length": 1e2, "yield_force": 1e3}, "for one connector"),
        ({"rigid": True, "slip_capacity": 1.0}, "rigid"),
    ],
)
def test_a_bad_law_is_named(keys, message):
    with pytest.raises(InputError, match=message):
        Connection(spacing=100.0, **keys)
