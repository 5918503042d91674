"""The results of one part and of its reinforcement.

Only what the manual names is promised to users. The other attributes serve the solvers and checks.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from tccfem.beam import Beam, Part
from tccfem.beam.reinforcement import Placement, cuts_across
from tccfem.beam.shapes.shapes import Circle
from tccfem.beam.values import Array, Varying, for_batch
from tccfem.layout.layout import layout_of
from tccfem.layout.peel import resolved_stretch
from tccfem.layout.section import Ply, Section
from tccfem.result.curve import Curve, Peak, Side, peak_places
from tccfem.result.joints import ConnectionResult, largest_force


@dataclass(frozen=True, eq=False, repr=False)
class ReinforcementResult:
    """`stress` is that at its centroid. `bond_flow` is the force that it gains per length."""

    placed: Placement
    stress: Curve
    gradient: Curve  # of its stress, downward
    bond_flow: Curve
    slips: bool = False
    host: "PartResult | None" = None  # set by the result that it is in
    softened: Curve | None = None  # its `bond_damage`, where the bond may soften
    # Across its glue line, in tension. Only solids have it, and only where an end can lift off.
    peel_stress: Curve | None = field(default=None, kw_only=True)

    @property
    def bond_damage(self) -> Curve:
        """The share of its strength that the bond has lost: 0 where whole, and 1 where loose."""
        return self.softened or self.stress.grid.constant(0.0)

    @cached_property
    def stress_top(self) -> Curve:
        return self.stress - self.gradient * (self.placed.shape.height / 2)

    @cached_property
    def stress_bottom(self) -> Curve:
        return self.stress + self.gradient * (self.placed.shape.height / 2)

    @property
    def judged_stresses(self) -> list[Curve]:
        """At the lower and the upper of its ply's `faces`, or once if they are the same."""
        reach = self.placed.reach(self.host.part) if self.host else 0.0
        if not np.any(reach):
            return [self.stress]
        return [self.stress + self.gradient * (side * reach) for side in (-1, 1)]

    @property
    def moment(self) -> Curve:
        return self.gradient * self.placed.shape.inertia

    @cached_property
    def axial_force(self) -> Curve:
        return self.stress * self.placed.shape.area

    @cached_property
    def bond_stress(self) -> Curve:
        """The shear flow over the width of the bonded faces.

        A strip that cuts right across its part also passes on the shear of all that lies beyond
        it. It is then the shear stress on the face that has more.
        """
        placed, part = self.placed, self.host
        own = self.bond_flow / placed.perimeter
        if part is None or not np.any(cuts := cuts_across(placed, part.part)):
            return own
        below, above = (part.shear_stress(z) for z in placed.faces)
        upper = np.reshape(abs(above.peak().value) > abs(below.peak().value), (*own.grid.batch, 1))
        face = above * upper + below * ~upper
        return face * (cuts & placed.present(own.grid.middle)) + own * np.logical_not(cuts)

    @property
    def anchor_forces(self) -> tuple[float, float] | None:
        """The forces that a rigid bond hands over at once at the two ends, or that its clamps carry.

        None with a glue line and no clamps.
        """
        if self.slips and not self.placed.clamped:
            return None
        return self.axial_force(self.placed.start), self.axial_force(self.placed.end, "left")

    def at(self, x: float) -> dict[str, float]:
        side: Side = "left" if x >= self.placed.end > x - 1e-6 else "right"
        keys = ("stress", "stress_top", "stress_bottom", "axial_force", "bond_flow", "bond_stress")
        peel = {} if self.peel_stress is None else {"peel_stress": self.peel_stress(x, side)}
        return {key: getattr(self, key)(x, side) for key in keys} | peel

    @cached_property
    def peel_peak(self) -> Peak | None:
        """The largest tension, clear of the glue's end faces. The curve is straight between breaks."""
        if self.peel_stress is None:
            return None
        x = np.clip(self.peel_stress.grid.x, *resolved_stretch(self.placed))
        values = self.peel_stress(x)
        first = np.argmax(values >= values.max() - 1e-6 * abs(values.max()))
        return Peak(float(values[first]), float(x[first]))

    def to_dict(self) -> dict[str, Any]:
        anchors = self.anchor_forces
        return {
            "bond_flow_peak": self.bond_flow.peak()._asdict(),
            "bond_stress_peak": self.bond_stress.peak()._asdict(),
            "peel_stress_peak": self.peel_peak and self.peel_peak._asdict(),
            "anchor_forces": None if anchors is None else list(anchors),
        }


@dataclass(frozen=True, eq=False, repr=False)
class PartResult:
    """`axial_force` and `moment` are of the part's own material, about its own centroid.

    `shear_force` includes that of its reinforcement. `rotation` is clockwise.
    The result of one `layer` of a part leaves shear to the part's.
    """

    _beam: Beam
    _index: int
    axial_force: Curve
    moment: Curve
    rotation: Curve
    # How the two forces change along the beam, with each connector's step spread out.
    axial_rate: Curve
    moment_rate: Curve
    _connections: list[ConnectionResult]
    _reinforcement: dict[str, ReinforcementResult]
    layer: int | None = field(default=None, kw_only=True)

    @property
    def part(self) -> Part:
        return self._beam.parts[self._index]

    @property
    def ply(self) -> Ply:
        whole = layout_of(self._beam).parts[self._index]
        return whole if self.layer is None else whole.layers[self.layer]

    @property
    def planes(self) -> Sequence["PartResult"]:
        """The results of what stays plane in it, from the top."""
        return [self]

    @property
    def judged_stresses(self) -> list[Curve]:
        """Those among which are its largest and its least."""
        borders = [zone.low for zone in self.ply.zones[1:]]
        return [self.stress_top, self.stress_bottom, *map(self.stress, borders)]

    @property
    def rolling_shears(self) -> list[Curve]:
        """The mean shear stress in each cross layer."""
        return []

    def stress(self, z: Varying) -> Curve:
        """The normal stress at a height `z` above the part's underside."""
        plane, ply = self.plane_stress(z), self.ply
        return plane * ply.ratio_at(z, self.moment.grid.middle) if ply.uneven else plane

    def plane_stress(self, z: Varying) -> Curve:
        """The same if its own `material` were there."""
        _, centroid, inertia = self.net_section
        return self.mean_stress + self.moment * ((centroid - z) / inertia)

    @cached_property
    def stress_top(self) -> Curve:
        return self.stress(self.ply.extent(self.moment.grid.middle)[1])

    @cached_property
    def stress_bottom(self) -> Curve:
        return self.stress(self.ply.extent(self.moment.grid.middle)[0])

    @cached_property
    def shear_force(self) -> Curve:
        assert self.layer is None
        index, part, section = self._index, self.part, self.net_section
        # Moments about the part's centroid of all that changes along a slice of it.
        shear = self.moment_rate
        for item in self.bonded:
            placed = item.placed
            shear += (host := self.planes[placed.layer or 0]).moment_rate * host.bends_along(placed)
            shear += item.bond_flow * (section.z - placed.shape.z)
        for joint, lever in ((index - 1, part.shape.height - section.z), (index, section.z)):
            if 0 <= joint < len(self._connections):
                gap = self._beam.connections[joint].gap
                shear += self._connections[joint].shear_flow * (lever + gap / 2)
        return shear

    def with_reinforcement(self) -> tuple[Curve, Curve]:
        """The axial force, and the moment about its own centroid, with its reinforcement's."""
        force, moment = self.axial_force, self.moment
        for item in self.bonded:
            arm = self.net_section.z - item.placed.shape.z
            force, moment = force + item.axial_force, moment + item.moment + item.axial_force * arm
        return force, moment

    def bends_along(self, placed: Placement) -> Varying:
        """A reinforcement's own moment, over that of this plane part or layer."""
        share = placed.modulus * placed.shape.inertia / self.ply.material.elastic.E
        return share / self.net_section.inertia * placed.present(self.moment.grid.middle)

    def shear_stress(self, z: float) -> Curve:
        """The shear stress at a height `z`, from the balance of all that lies above it."""
        grid = self.moment.grid
        terms = zip(self._flow_terms, flow_factors(self.ply, z, grid.middle), strict=True)
        return sum((curve * factor for curve, factor in terms), grid.constant(0.0))

    @overload
    def shear_stress_max(self, x: float, side: Side = "right") -> float: ...
    @overload
    def shear_stress_max(self, x: Array | Sequence[float], side: Side = "right") -> Array: ...
    def shear_stress_max(self, x: ArrayLike, side: Side = "right") -> float | Array:
        """The largest magnitude of the shear stress over the depth, at `x`."""
        grid, x = self.moment.grid, for_batch(np.asarray(x, dtype=float), self._beam.batch)
        levels = np.linspace(0, 1, 401).reshape(-1, *[1] * x.ndim) * self.part.shape.height
        factors = flow_factors(self.ply, levels, grid.middle[grid.locate(x, side)[0]])
        terms = zip(self._flow_terms, factors, strict=True)
        stresses = sum((curve(x, side) * factor for curve, factor in terms), np.zeros(x.shape))
        largest = abs(stresses).max(axis=0)
        return float(largest) if x.ndim == 0 else largest

    @cached_property
    def shear_stress_peak(self) -> Peak:
        """The largest shear stress anywhere in the part."""
        levels = (share * self.part.shape.height for share in np.linspace(0, 1, 13))
        x = peak_places([self.shear_stress(z) for z in levels])
        values = np.maximum(self.shear_stress_max(x, "left"), self.shear_stress_max(x, "right"))
        return largest_force(values, x)

    def at(self, x: float) -> dict[str, float]:
        keys = ("axial_force", "shear_force", "moment", "stress_top", "stress_bottom")
        return {key: getattr(self, key)(x) for key in (*keys, "shear_stress_max")}

    def to_dict(self) -> dict[str, Any]:
        peaks = {key: getattr(self, key).peak() for key in ("axial_force", "shear_force", "moment")}
        peaks["shear_stress"] = self.shear_stress_peak
        return {f"{key}_peak": peak._asdict() for key, peak in peaks.items()}

    @cached_property
    def mean_stress(self) -> Curve:
        return self.axial_force * (1 / self.net_section.area)

    @cached_property
    def net_section(self) -> Section:
        return self.ply.section(self.moment.grid.middle)

    @cached_property
    def bonded(self) -> list[ReinforcementResult]:
        own = [item for item in self._reinforcement.values() if item.placed.part == self._index]
        return [item for item in own if self.layer in (None, item.placed.layer)]

    @property
    def _flow_terms(self) -> list[Curve]:
        above = [self._connections[self._index - 1].shear_flow] if self._index else []
        rates = (rate for own in self.planes for rate in (own.axial_rate, own.moment_rate))
        return [*rates, *(item.bond_flow for item in self.bonded), *above]


def cut_through(ply: Ply, plane: Ply, z: Varying, x: Varying) -> tuple[Varying, Varying, Varying]:
    """Of one of a part's planes: its width at z, the area above that, and its first moment."""
    assert not isinstance(plane.shape, Circle)
    width, area, first_moment = plane.shape.cut(np.clip(z, *plane.faces) if ply.layers else z)
    for placed in plane.bonded:
        hole = placed.envelope.area * (placed.shape.z > z) * placed.embedded * placed.present(x)
        area, first_moment = area - hole, first_moment - hole * placed.envelope.z
    if plane.uneven:
        area, first_moment, _ = plane.moments(x, z)
    return width, area, first_moment


def flow_factors(ply: Ply, z: Varying, x: Varying) -> list[Varying]:
    """What each flow adds to a part's shear stress at the height z.

    The flows are the rates of the axial force and the moment of each of its planes, the bond's
    flow of each of its reinforcements, and the flow of the joint above it.
    """
    assert ply.layer is None
    factors: list[Varying] = []
    for plane in ply.planes:
        section, (width, area, first_moment) = plane.section(x), cut_through(ply, plane, z, x)
        factors += [-area / section.area, (first_moment - area * section.z) / section.inertia]
    factors += [-1.0 * (placed.shape.z > z) for placed in ply.bonded] + [1.0] * (ply.part > 0)
    return [factor / width for factor in factors]


def mean_flow_factors(ply: Ply, layer: Ply, x: Varying) -> list[Varying]:
    """The same for the mean over one of its cross layers, in which the stress is a parabola."""
    low, high = layer.faces
    points = ((low + high) / 2 + side * (high - low) / 12**0.5 for side in (-1, 1))
    return [(a + b) / 2 for a, b in zip(*(flow_factors(ply, z, x) for z in points), strict=True)]
