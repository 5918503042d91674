"""The result of one connection."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Along, picked, plain
from tccfem.result.curve import Curve, Peak
from tccfem.result.search import row_maxima


@dataclass(frozen=True, eq=False, repr=False)
class ConnectionResult:
    """`slip` is the lower face's movement to the right of the upper one.

    `forces` are those of the connectors at `positions`; both are empty without connectors.
    `shear_flow` spreads each connector's force towards its neighbours.
    """

    slip: Curve
    shear_flow: Curve
    positions: Along
    forces: Along
    slip_max: float
    force_peak: Peak | None

    @property
    def force_max(self) -> float | None:
        return None if self.force_peak is None else self.force_peak.value

    def at(self, x: float) -> dict[str, float]:
        return {"slip": self.slip(x), "shear_flow": self.shear_flow(x)}

    def to_dict(self) -> dict[str, Any]:
        return {
            "slip_max": self.slip_max,
            "force_max": self.force_max,
            "shear_flow_max": abs(self.shear_flow.peak().value),
            "positions": self.positions.tolist(),
            "forces": self.forces.tolist(),
        }


def smeared_connection(
    beam: Beam, index: int, slip: Curve, *, forces: bool = True
) -> ConnectionResult:
    """A connection that is continuous, or whose connectors a model has spread along the beam.

    A model with its own rule for the connectors' `forces` leaves them out.
    """
    flow, (largest, x) = slip * beam.smeared_stiffness(index), slip.peak()
    connectors, stiffness = beam.connectors[index], beam.connections[index].slip_modulus
    if connectors is None or not forces:
        return ConnectionResult(slip, flow, np.empty(0), np.empty(0), abs(largest), None)
    force = Peak(abs(largest) * plain(stiffness), x)
    each = slip(connectors.x) * stiffness * connectors.real
    return ConnectionResult(slip, flow, connectors.x, each, abs(largest), force)


def discrete_connection(
    beam: Beam, index: int, slip: Curve, flow: Curve, forces: Along
) -> ConnectionResult:
    """A connection with the `forces` of its connectors, all of which are elastic."""
    connectors, stiffness = beam.connectors[index], beam.connections[index].slip_modulus
    assert connectors is not None
    peak = largest_force(forces, connectors.x)
    slip_max = peak.value / plain(stiffness)
    return ConnectionResult(slip, flow, connectors.x, forces, slip_max, peak)


def rigid_connection(flow: Curve) -> ConnectionResult:
    return ConnectionResult(flow * 0.0, flow, np.empty(0), np.empty(0), 0.0, None)


def largest_force(forces: Along, positions: Along) -> Peak:
    size = abs(forces)
    best = row_maxima(size)
    first = np.argmax(size >= best * (1 - 1e-9), axis=-1, keepdims=True)
    return Peak(plain(best), plain(picked(positions, first)))
