"""The one interface that every model's answer has. All in N, mm and MPa."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Array, Value, plain
from tccfem.layout.layout import layout_of
from tccfem.layout.props import Propped
from tccfem.note import plain_data
from tccfem.result.curve import Curve, Peak, extremes
from tccfem.result.joints import ConnectionResult
from tccfem.result.members import PartResult, ReinforcementResult
from tccfem.result.peel import StripEnd, worst_end
from tccfem.result.quantity import SIGNS, Quantity


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """One model's answer for one beam. `reactions` run from left to right.

    `props` has the `x` and the `force` of each of the beam's props, before it was struck.
    """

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
    # Of a sum: the model's own result for each of its terms, by name.
    stages: dict[str, Any] = field(default_factory=dict)
    props: list[Propped] = field(default_factory=list)

    def __post_init__(self) -> None:
        for item in self.reinforcement.values():
            object.__setattr__(item, "host", self.parts[item.placed.item.part])

    def __repr__(self) -> str:
        return f"Result({self.model!r}, deflection={self.deflection.peak()})"

    @property
    def terms(self) -> list[Self]:
        """The results of the plain beams that add up to it. The last has every member."""
        return list(self.stages.values()) or [self]

    @cached_property
    def peaks(self) -> dict[str, Peak]:
        """The magnitude and place of all that `compare` judges. Each key is a `Quantity`."""
        stresses = {name: part.judged_stresses for name, part in self.parts.items()}
        stresses |= {name: item.judged_stresses for name, item in self.reinforcement.items()}
        rolling = {name: part.rolling_shears for name, part in self.parts.items()}
        return peaks_of(self.deflection, dict(enumerate(self.connections)), stresses, rolling)

    @cached_property
    def strip_ends(self) -> dict[str, StripEnd]:
        """For each glued strip that can peel, the closed form at its worse end."""
        found = {
            name: worst_end([r.reinforcement[name] for r in self.terms if name in r.reinforcement])
            for name in self.reinforcement
        }
        return {name: end for name, end in found.items() if end}

    def largest_stress(self, *members: str | int) -> Peak:
        """In size, of either sign."""
        return _largest([self.peaks[f"{kind}:{name}"] for name in members for kind in SIGNS])

    @cached_property
    def section_moment(self) -> Curve:
        """The bending moment of the whole section."""
        moment = self.deflection.grid.constant(0.0)
        for part, level in zip(self.parts.values(), self.beam.undersides, strict=True):
            moment += part.moment - part.axial_force * (level + part.net_section.z)
            for item in part.bonded:
                moment += item.moment - item.axial_force * (level + item.placed.shape.z)
        return moment

    @plain_data
    def to_dict(self, at: Sequence[float] = ()) -> dict[str, Any]:
        """What `solve --json` prints. Without `at`, the one station is at the largest deflection."""
        data: dict[str, Any] = {
            "model": self.model,
            "title": self.beam.title,
            "supports": layout_of(self.beam).supports.x.tolist(),
            "reactions": self.reactions.tolist(),
            "props": [prop._asdict() for prop in self.props],
            "connections": [connection.to_dict() for connection in self.connections],
            "parts": {name: part.to_dict() for name, part in self.parts.items()},
            "reinforcement": {name: self._bonded(name) for name in self.reinforcement},
            "peaks": {quantity: peak._asdict() for quantity, peak in self.peaks.items()},
            "stations": [self._station(float(x)) for x in list(at) or [self.peaks["deflection"].x]],
            "working": self.working,
            "notes": self.notes,
        }
        return data if self.unknowns is None else data | {"unknowns": self.unknowns}

    def _bonded(self, name: str) -> dict[str, Any]:
        end = self.strip_ends.get(name)
        closed = end and {
            "bond_stress_peak": end.shear_peak._asdict(),
            "peel_stress_peak": end.peel_peak._asdict(),
        }
        return self.reinforcement[name].to_dict() | {"closed_form": closed}

    def _station(self, x: float) -> dict[str, Any]:
        return {
            "x": x,
            "deflection": self.deflection(x),
            "parts": {name: part.at(x) for name, part in self.parts.items()},
            "connections": [connection.at(x) for connection in self.connections],
            "reinforcement": {name: item.at(x) for name, item in self.reinforcement.items()},
        }


def peaks_of(
    deflection: Curve,
    joints: dict[int, ConnectionResult],
    stresses: dict[str, list[Curve]],
    rolling_shears: dict[str, list[Curve]],
) -> dict[str, Peak]:
    """`joints` go by their index, and stresses by their member's name."""
    peaks: dict[str, Peak] = {Quantity("deflection"): _magnitude(deflection.peak())}
    forces = {index: own.force_peak for index, own in joints.items() if own.force_peak is not None}
    if forces:
        peaks[Quantity("connector_force")] = _largest(list(forces.values()))
    for index, joint in joints.items():
        if index not in forces:
            peaks[Quantity("shear_flow", index + 1)] = _magnitude(joint.shear_flow.peak())
        elif len(forces) > 1:
            peaks[Quantity("connector_force", index + 1)] = forces[index]
    for name, curves in stresses.items():
        for kind, sign in SIGNS.items():
            peaks[Quantity(kind, name)] = _largest(extremes(curves, sign))
        if shears := rolling_shears.get(name):
            peaks[Quantity("rolling_shear", name)] = _largest(
                [_magnitude(c.peak()) for c in shears]
            )
    return peaks


def _magnitude(peak: Peak) -> Peak:
    return Peak(abs(peak.value), peak.x)


def _largest(peaks: list[Peak]) -> Peak:
    value: Value = 0.0
    x: Value = peaks[0].x
    for peak in peaks:
        value, x = np.maximum(value, peak.value), np.where(peak.value > value, peak.x, x)
    return Peak(plain(value), plain(x))
