"""The one interface that every model's answer has. All in N, mm and MPa."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Array, Value
from tccfem.result.curve import Curve, Peak, plain
from tccfem.result.joints import ConnectionResult
from tccfem.result.members import PartResult, ReinforcementResult
from tccfem.result.search import extremes


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """One model's answer for one beam. `reactions` run from left to right."""

    model: str
    beam: Beam
    reactions: Array
    deflection: Curve
    parts: dict[str, PartResult]
    connections: list[ConnectionResult]
    reinforcement: dict[str, ReinforcementResult]
    working: list[dict[str, Any]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    unknowns: int | None = None

    def __post_init__(self) -> None:
        for item in self.reinforcement.values():
            object.__setattr__(item, "_part", self.parts[self.beam.parts[item._placed.part].name])

    def __repr__(self) -> str:
        return f"Result({self.model!r}, deflection={self.deflection.peak()})"

    @cached_property
    def peaks(self) -> dict[str, Peak]:
        """The magnitude and place of each quantity that `compare` judges."""
        peaks = {"deflection": _magnitude(self.deflection.peak())}
        forces = {
            number: connection.force_peak
            for number, connection in enumerate(self.connections, 1)
            if connection.force_peak is not None
        }
        if forces:
            peaks["connector_force"] = _largest(list(forces.values()))
        for number, connection in enumerate(self.connections, 1):
            if number not in forces:
                peaks[f"shear_flow:{number}"] = _magnitude(connection.shear_flow.peak())
            elif len(forces) > 1:
                peaks[f"connector_force:{number}"] = forces[number]
        stresses = {name: [p.stress_top, p.stress_bottom] for name, p in self.parts.items()}
        stresses |= {name: item._fibres for name, item in self.reinforcement.items()}
        for name, curves in stresses.items():
            peaks[f"tension:{name}"] = _largest(extremes(curves, 1))
            peaks[f"compression:{name}"] = _largest(extremes(curves, -1))
        return peaks

    @cached_property
    def _moment(self) -> Curve:
        """The bending moment of the whole section."""
        beam, grid = self.beam, self.deflection.grid
        moment = grid.constant(0.0)
        for index, part in enumerate(self.parts.values()):
            moment += part.moment - part.axial_force * (beam.undersides[index] + part._section.z)
        for item in self.reinforcement.values():
            placed = item._placed
            moment += item._gradient * placed.shape.inertia
            moment -= item.axial_force * (beam.undersides[placed.part] + placed.shape.z)
        return moment

    def to_dict(self, at: Sequence[float] = ()) -> dict[str, Any]:
        """What `solve --json` prints. Without `at`, the one station is at the largest deflection."""
        data: dict[str, Any] = {
            "model": self.model,
            "title": self.beam.title,
            "supports": self.beam.support_x.tolist(),
            "reactions": self.reactions.tolist(),
            "connections": [connection.to_dict() for connection in self.connections],
            "parts": {name: part.to_dict() for name, part in self.parts.items()},
            "reinforcement": {name: item.to_dict() for name, item in self.reinforcement.items()},
            "peaks": {quantity: peak._asdict() for quantity, peak in self.peaks.items()},
            "stations": [self._station(float(x)) for x in list(at) or [self.peaks["deflection"].x]],
            "working": self.working,
            "notes": self.notes,
        }
        return data if self.unknowns is None else data | {"unknowns": self.unknowns}

    def _station(self, x: float) -> dict[str, Any]:
        return {
            "x": x,
            "deflection": self.deflection(x),
            "parts": {name: part.at(x) for name, part in self.parts.items()},
            "connections": [connection.at(x) for connection in self.connections],
            "reinforcement": {name: item.at(x) for name, item in self.reinforcement.items()},
        }


def _magnitude(peak: Peak) -> Peak:
    return Peak(abs(peak.value), peak.x)


def _largest(peaks: list[Peak]) -> Peak:
    value: Value = 0.0
    x: Value = peaks[0].x
    for peak in peaks:
        value, x = np.maximum(value, peak.value), np.where(peak.value > value, peak.x, x)
    return Peak(plain(value), plain(x))
