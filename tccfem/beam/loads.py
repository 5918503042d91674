"""Loads. They act downward on the top face, and positions are in mm from the left end."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from tccfem.beam.conforming import conform_fields
from tccfem.beam.values import (
    Value,
    require,
    require_choice,
    require_finite,
    require_given,
    require_positive,
)

GRAVITY = 9.81  # m/s²
MAX_STRAIN = 0.02
CATEGORIES = (*"ABCDEFGH", "snow", "wind")
DURATIONS = ("permanent", "long", "medium", "short", "instantaneous")


@dataclass(frozen=True, eq=False)
class Condition:
    """How stiff a beam is under a load: each stiffness is divided by 1 + its creep factor."""

    name: str
    ultimate: Value  # 1 where the connections have K_u, and 0 for K_ser
    creep: tuple[Value, ...]  # of each part
    connection_creep: tuple[Value, ...]


@dataclass(frozen=True, kw_only=True)
class _Load:
    """What every load may say about its part in a design.

    `action` is "permanent" or "imposed". An imposed load has a `category` of EN 1990, which gives
    its `duration`, `psi_0` and `psi_2` unless they are stated. `carried_by` names the parts and
    reinforcement that are there when the load comes; by default all are. An imposed load with
    `carried_by` is gone once the beam is finished, unless it `stays`.
    """

    action: str | None = None
    category: str | None = None
    duration: str | None = None
    psi_0: float | None = None
    psi_2: float | None = None
    carried_by: str | Sequence[str] | None = None
    stays: bool | None = None
    condition: Condition | None = field(default=None, repr=False)  # set by a design state

    def __post_init__(self) -> None:
        conform_fields(self)
        if self.carried_by is not None:
            names = self.carried_by
            listed = tuple(names) if isinstance(names, list | tuple) else (names,)
            object.__setattr__(self, "carried_by", listed)
        if self.category is not None:
            word = str(self.category)
            object.__setattr__(self, "category", word.upper() if len(word) == 1 else word.lower())
            require_choice(self.category, CATEGORIES, "category")
            object.__setattr__(self, "action", self.action or "imposed")
        if self.action is not None:
            require_choice(self.action, ("permanent", "imposed"), "action")
        for key in ("category", "duration", "psi_0", "psi_2", "stays"):
            if (value := getattr(self, key)) is not None:
                require(self.action == "imposed", 'needs action = "imposed"', key, value)
                if key.startswith("psi"):
                    require_finite(**{key: value})
                    require((value >= 0) & (value <= 1), "must be from 0 to 1", key, value)
        if self.duration is not None:
            object.__setattr__(self, "duration", str(self.duration).removesuffix("_term"))
            require_choice(self.duration, DURATIONS, "duration")
        if self.stays is False:
            problem = "is for a load with carried_by: any other is on the finished beam"
            require(self.carried_by is not None, problem, "stays", self.stays)

    @property
    def temporary(self) -> bool:
        """Whether it is there only while building. By default stored goods and long loads stay."""
        if self.action != "imposed" or not self.carried_by:
            return False
        if self.stays is not None:
            return not self.stays
        return self.category != "E" and self.duration not in DURATIONS[:2]


@dataclass(frozen=True, kw_only=True)
class UniformLoad(_Load):
    """`value` in N/mm (which is kN/m), from `start` to `end`; by default over the whole beam."""

    value: float
    start: float = 0.0
    end: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        require_given(value=self.value, start=self.start)
        require_finite(value=self.value, start=self.start, end=self.end)


@dataclass(frozen=True, kw_only=True)
class PointLoad(_Load):
    """`value` in N, spread evenly over `bearing` if that is given."""

    value: float
    at: float
    bearing: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        require_given(value=self.value, at=self.at)
        require_finite(value=self.value, at=self.at)
        require_positive(bearing=self.bearing)


@dataclass(frozen=True, kw_only=True)
class StrainLoad(_Load):
    """A free strain of the part named `part`, along the span. Shrinkage is negative."""

    part: str
    value: float

    def __post_init__(self) -> None:
        super().__post_init__()
        require_given(value=self.value)
        require_finite(value=self.value)
        problem = f"must be a strain within ±{MAX_STRAIN}; a shrinkage of 0.4 mm/m is -0.0004"
        require(abs(self.value) <= MAX_STRAIN, problem, "value", self.value)


@dataclass(frozen=True, kw_only=True)
class SelfWeight(_Load):
    """The weight of the parts and their reinforcement, from the materials' densities."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.action != "imposed", "self-weight is permanent", "action", self.action)


Load = UniformLoad | PointLoad | StrainLoad | SelfWeight


class Patch(NamedTuple):
    """A total force spread evenly from `start` to `end`, which may be one point."""

    start: Value
    end: Value
    force: Value
