import numpy as np
import pytest

from tccfem import Connection
from tccfem.beam.connectors.laws import envelope
from tccfem.fe.line.inelastic.joints import at_rest, slide


def forces(slips, **law):
    curve = envelope(Connection(spacing=100.0, **law))
    state, found = at_rest(curve, (1,)), []
    for slip in slips:
        state = slide(curve, state, np.array([slip], dtype=float))
        found.append(state.force[0])
    return found


def test_a_plastic_connector_unloads_elastically_and_yields_the_other_way():
    found = forces([0.5, 3, 2.5, 0, 0.5, 4], stiffness=1000.0, yield_force=1000.0)
    assert found == pytest.approx([500, 1000, 500, -1000, -500, 1000])


def test_a_measured_connector_follows_its_curve_through_slack_and_returns_to_it():
    curve = [(0.5, 100), (1, 2000), (3, 3000), (5, 1000)]  # its steepest secant is 2000 N/mm
    found = forces([0.25, 0.75, 2, 1.5, 2, 4, 3.75, 4.5], curve=curve)
    assert found == pytest.approx([50, 1050, 2500, 1500, 2500, 2000, 1500, 1500])
