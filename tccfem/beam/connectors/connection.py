"""What joins two neighbouring parts."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from tccfem.beam.conforming import conform_fields
from tccfem.beam.connectors.fasteners import check_description
from tccfem.beam.connectors.laws import Foschi, settle_law
from tccfem.beam.values import (
    Value,
    require,
    require_finite,
    require_given,
    require_positive,
)

MAX_CONNECTORS = 20_000


@dataclass(frozen=True, kw_only=True)
class Zone:
    """A stretch with one `spacing`. It starts where the zone before it ends, unless told."""

    spacing: float
    start: float | None = None
    end: float | None = None

    def __post_init__(self) -> None:
        conform_fields(self)
        require_given(spacing=self.spacing)
        require_positive(spacing=self.spacing)
        require_finite(start=self.start, end=self.end)


@dataclass(frozen=True, kw_only=True)
class Connection:
    """Connectors, a continuous joint, or a rigid one.

    Connectors have a `stiffness` each, in N/mm, and one of `spacing`, `positions` or `zones`.
    A continuous joint has a `stiffness_per_length`, in N/mm per mm. `gap` is an interlayer that
    carries nothing. `stiffness` is K_ser, and `stiffness_ultimate` is K_u. In solids a connector
    acts on `patch_length`, by default its spacing or a notch's length.

    Past the elastic range a connector follows one of `yield_force`, `foschi`, or a measured
    `curve` of (slip, force) pairs, and fails at `slip_capacity`.

    A `type` describes the connectors, and gives them a stiffness if they have none. A "dowel" or
    "bolt" has a `diameter`, a steel strength `f_uk`, a `penetration` into the lower part, and stands
    in `rows`. A "notch" has a `depth`, `length` and `width`, and a tie of design `tie_resistance`.
    `resistance` and `resistance_per_length` are tested characteristic values. A connector without
    a type takes its `least_spacing` and `least_end_distance` from its approval.
    """

    stiffness: float | None = None
    spacing: float | None = None
    positions: Sequence[float] | None = None
    zones: Sequence[Zone] | None = None
    stiffness_per_length: float | None = None
    rigid: bool = False
    gap: float = 0.0
    patch_length: float | None = None
    stiffness_ultimate: float | None = None
    yield_force: float | None = None
    foschi: Foschi | None = None
    curve: Sequence[tuple[float, float]] | None = None
    slip_capacity: float | None = None
    resistance: float | None = None
    resistance_per_length: float | None = None
    type: str | None = None
    diameter: float | None = None
    f_uk: float | None = None
    rows: float | None = None
    penetration: float | None = None
    depth: float | None = None
    length: float | None = None
    width: float | None = None
    tie_resistance: float | None = None
    least_spacing: float | None = None
    least_end_distance: float | None = None
    # The same object as `stiffness` while that comes from the description, so that it is renewed.
    derived_stiffness: float | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        conform_fields(self)
        for key, value in settle_law(self).items():
            object.__setattr__(self, key, value)
        require_positive(stiffness_ultimate=self.stiffness_ultimate)
        check_description(self)
        discrete = self.stiffness is not None or self.type is not None
        kinds = discrete + (self.stiffness_per_length is not None) + self.rigid
        problem = "give exactly one of stiffness, stiffness_per_length and rigid = true"
        require(kinds == 1, f"{problem}; a type of connector may stand for its stiffness")
        require_positive(resistance=self.resistance)
        require_positive(resistance_per_length=self.resistance_per_length)
        keys = ("resistance", "resistance_per_length")
        wanted, other = keys if discrete else keys[::-1]
        require(getattr(self, other) is None, f"does not suit this joint: give {wanted}", other)
        for key in ("least_spacing", "least_end_distance"):
            if (least := getattr(self, key)) is not None:
                require_positive(**{key: least})
                require(discrete and self.type is None, "is for connectors without a type", key)
        layouts = [k for k in ("spacing", "positions", "zones") if getattr(self, k) is not None]
        if discrete:
            require(len(layouts) == 1, "give exactly one of spacing, positions and zones")
        elif layouts:
            require(False, "belongs to connectors, which need a stiffness each", layouts[0])
        require_positive(stiffness=self.stiffness, stiffness_per_length=self.stiffness_per_length)
        require_positive(spacing=self.spacing, patch_length=self.patch_length)
        require_finite(gap=self.gap)
        require((self.gap >= 0) & (self.gap <= 1e5), "must be from 0 to 100 m", "gap", self.gap)
        for key in ("positions", "zones"):
            if (items := getattr(self, key)) is not None:
                object.__setattr__(self, key, tuple(items))
                require(len(items) > 0, "is empty: at least one is wanted", key)
                require_few_connectors(len(items), key)

    @property
    def ultimate_share(self) -> Value:
        """K_u over K_ser: as given, or 1 for notches, or 2/3 (EN 1995-1-1:2004, 2.2.2)."""
        if self.stiffness_ultimate is not None and self.stiffness is not None:
            return self.stiffness_ultimate / self.stiffness
        return 1.0 if self.type == "notch" else 2 / 3


def require_few_connectors(count: Value, key: str, value: object = None) -> None:
    problem = f"gives {np.max(count):,.0f} connectors; the limit is {MAX_CONNECTORS:,} in a beam"
    require(count <= MAX_CONNECTORS, problem, key, value)
