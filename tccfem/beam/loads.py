"""Loads. They act downward on the top face, and positions are in mm from the left end."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from tccfem.beam.keys import REQUIRED, SIGNED, Range, check_fields, key, refuse, require_name
from tccfem.beam.kinds import (
    FLAG,
    FORCE,
    LENGTH,
    LINE_LOAD,
    NAMES,
    POSITION,
    RATIO,
    TEMPERATURE,
    TEXT,
    WORD,
)
from tccfem.beam.positions import on_beam, require_on_beam, require_stretch
from tccfem.beam.values import Value, as_float, millimetres, require
from tccfem.errors import InputError, nearest

GRAVITY = 9.81  # m/s²
# A load without a bearing gets this one where a model needs one, in mm. Near an end it shrinks.
BEARING, LEAST_BEARING = 100.0, 10.0
CLIMATE = ("temperature", "moisture")  # the categories of strains
CATEGORIES = (*"ABCDEFGH", "snow", "wind", *CLIMATE)
DURATIONS = ("permanent", "long", "medium", "short", "instantaneous")
_STRAIN = Range(-0.02, 0.02, "must be a strain within ±0.02; a shrinkage of 0.4 mm/m is -0.0004")
_MOISTURE = Range(-0.2, 0.2, "must be within ±20 %; a rise from 9 % to 12 % is 3 %")
_PER_KELVIN = Range(0, 1e-4, "must be from 0 to 1e-4; concrete has 1e-5")
_PER_MOISTURE = Range(0, 0.1, "must be from 0 to 0.1; softwood has 0.01 along the grain")


@dataclass(frozen=True, eq=False)
class Condition:
    """How stiff a beam is under a load: each stiffness is divided by 1 + its creep factor."""

    name: str
    ultimate: Value  # 1 where the connections have K_u, and 0 for K_ser
    creep: tuple[Value, ...]  # of each part
    connection_creep: tuple[Value, ...]


@dataclass(frozen=True, kw_only=True)
class _Load:
    """What every load may say about its part in a design."""

    name: str | None = key(TEXT, "Shown wherever the load is; else a description")
    action: str | None = key(WORD, "Its role in combinations", None, ("permanent", "imposed"))
    category: str | None = key(WORD, "An imposed load's, by EN 1990", None, CATEGORIES)
    duration: str | None = key(WORD, "The class of EN 1995-1-1, for k_mod", None, DURATIONS)
    psi_0: float | None = key(RATIO, "The factor on it beside a leading load", None, Range(0, 1))
    psi_2: float | None = key(RATIO, "The share of it that is quasi-permanent", None, Range(0, 1))
    carried_by: str | Sequence[str] | None = key(
        NAMES, "The members in place as it comes; else all"
    )
    stays: bool | None = key(FLAG, "Whether an imposed load with `carried_by` is there afterwards")
    condition: Condition | None = field(default=None, repr=False)  # set by a design state

    def __post_init__(self) -> None:
        if isinstance(self.duration, str):
            object.__setattr__(self, "duration", self.duration.removesuffix("_term"))
        check_fields(self)
        if self.name is not None:
            require_name(self.name)
        if isinstance(self.carried_by, str):
            object.__setattr__(self, "carried_by", (self.carried_by,))
        if self.category is not None:
            object.__setattr__(self, "action", self.action or "imposed")
        if self.action != "imposed":
            problem = 'needs action = "imposed"'
            refuse(self, problem, "category", "duration", "psi_0", "psi_2", "stays")
        if self.category in CLIMATE:
            problem = "is for a strain, not for a force"
            require(isinstance(self, StrainLoad | Climate), problem, "category", self.category)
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

    value: float = key(LINE_LOAD, "Per length, or per area with `beam.spacing`", REQUIRED, SIGNED)
    start: float = key(POSITION, "Its start", 0.0)
    end: float | None = key(POSITION, "Its end; else the end of the beam")
    y: float | None = key(
        LENGTH, "On a floor: the one line that it acts on; else on each beam", None, SIGNED
    )
    bearing_width: float | None = key(
        LENGTH, "On a floor: its spread across; else 100 mm with a `y`"
    )


@dataclass(frozen=True, kw_only=True)
class LinearLoad(_Load):
    """It varies linearly, from `value` at `start` to `value_end` at `end`. Both are in N/mm."""

    value: float = key(LINE_LOAD, "At its start, per length or per area", REQUIRED, SIGNED)
    value_end: float = key(LINE_LOAD, "At its end", REQUIRED, SIGNED)
    start: float = key(POSITION, "Its start", 0.0)
    end: float | None = key(POSITION, "Its end; else the end of the beam")
    y: float | None = key(
        LENGTH, "On a floor: the one line that it acts on; else on each beam", None, SIGNED
    )
    bearing_width: float | None = key(
        LENGTH, "On a floor: its spread across; else 100 mm with a `y`"
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        problem = "has the other sign than value: give two loads that meet where it is zero"
        require(self.value * self.value_end >= 0, problem, "value_end", self.value_end)

    def between(self, start: float, end: float, length: float) -> "LinearLoad":
        """A part of it."""
        whole = (length if self.end is None else self.end) - self.start
        shares = (min(max((x - self.start) / whole, 0.0), 1.0) for x in (start, end))
        first, last = (self.value * (1 - share) + self.value_end * share for share in shares)
        return replace(self, value=first, value_end=last, start=start, end=end)


@dataclass(frozen=True, kw_only=True)
class PointLoad(_Load):
    """A force `value` in N, `at` mm from the left end, spread over `bearing` mm if that is given."""

    value: float = key(FORCE, "Downward", REQUIRED, SIGNED)
    at: float = key(POSITION, "Where it acts", REQUIRED)
    bearing: float | None = key(LENGTH, "The length that it is spread over")
    y: float | None = key(LENGTH, "On a floor: its place across; else 0, the middle", None, SIGNED)
    bearing_width: float | None = key(LENGTH, "On a floor: its spread across; else 100 mm")


@dataclass(frozen=True, kw_only=True)
class StrainLoad(_Load):
    """A free strain of the part named `part`, along the span. Shrinkage is negative."""

    part: str = key(TEXT, "The name of the part that the strain is in", REQUIRED)
    value: float = key(RATIO, "Along the span. Shrinkage is negative", REQUIRED, _STRAIN)


@dataclass(frozen=True, kw_only=True)
class Climate(_Load):
    """A change that strains some parts. It is a variable action of its own category."""

    def __post_init__(self) -> None:
        check_fields(self)
        own = next(word for word, kind in LOAD_TYPES.items() if isinstance(self, kind))
        problem = (
            'is a variable action: for one that lasts, give psi_2 = 1 and duration = "permanent"'
        )
        require(self.action != "permanent", f"{own} {problem}", "action", self.action)
        require(self.category in (None, own), f'must be "{own}"', "category", self.category)
        refuse(self, "has no meaning here: the change comes to the finished beam", "carried_by")
        object.__setattr__(self, "category", own)
        super().__post_init__()


@dataclass(frozen=True, kw_only=True)
class TemperatureLoad(Climate):
    """The part named `part`, or else every part, becomes warmer by `value` kelvin."""

    value: float = key(TEMPERATURE, "Since the parts were joined", REQUIRED, Range(-150, 150))
    part: str | None = key(TEXT, "The part that it is in; else every part")
    expansion: float | None = key(RATIO, "Strain per kelvin; else by its kind", None, _PER_KELVIN)


@dataclass(frozen=True, kw_only=True)
class MoistureLoad(Climate):
    """The moisture content of `part`, or else of all timber, rises by `value`: 0.03 is 3 points."""

    value: float = key(RATIO, "Of the moisture content, since joining", REQUIRED, _MOISTURE)
    part: str | None = key(TEXT, "The part that it is in; else all timber")
    expansion: float | None = key(
        RATIO, "Strain over that change; else by its kind", None, _PER_MOISTURE
    )


@dataclass(frozen=True, kw_only=True)
class SelfWeight(_Load):
    """The weight of the parts and their reinforcement, from the materials' densities."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.action != "imposed", "self-weight is permanent", "action", self.action)


@dataclass(frozen=True, kw_only=True)
class SagFill(_Load):
    """The concrete that fills the sag, and the deflection while it is wet, of a slab cast level."""

    steps: Sequence[UniformLoad] | None = field(default=None, repr=False)  # set once it is found

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.action != "imposed", "the fill is permanent", "action", self.action)
        object.__setattr__(self, "action", "permanent")


@dataclass(frozen=True, kw_only=True)
class Lift(_Load):
    """A prop's `lift` as a load, which combinations can factor."""

    prop: int  # its place in the beam's list, from 0
    value: float


@dataclass(frozen=True, kw_only=True)
class PropForce(PointLoad):
    """What a prop does to the members that it holds, or to the finished beam when it is struck."""

    prop: int
    shares: tuple[float, ...] = ()  # on a floor, the factor on it at each beam; else 1 at each


@dataclass(frozen=True, kw_only=True)
class Settlement(_Load):
    """A support's `settlement` as a load, which stages and combinations can factor."""

    support: int  # its place from the left, from 0
    value: float


@dataclass(frozen=True, kw_only=True)
class Prestress(_Load):
    """A reinforcement's `prestress` as a load, which stages and combinations can factor."""

    reinforcement: str
    value: float


SpreadLoad = UniformLoad | LinearLoad
ClimateLoad = TemperatureLoad | MoistureLoad
Implied = Settlement | Lift | Prestress  # by a key of something else
Load = SpreadLoad | PointLoad | StrainLoad | ClimateLoad | SelfWeight | SagFill | Implied
LOAD_TYPES = {
    "uniform": UniformLoad,
    "linear": LinearLoad,
    "point": PointLoad,
    "strain": StrainLoad,
    "temperature": TemperatureLoad,
    "moisture": MoistureLoad,
    "self_weight": SelfWeight,
    "sag_fill": SagFill,
}


class Patch(NamedTuple):
    """A total force spread from `start` to `end`, which may be one point.

    Per length it is larger by `rise` at its end than at its start, and linear between.
    """

    start: float
    end: float
    force: float
    rise: float = 0.0


def patch_of(load: SpreadLoad | PointLoad, length: float) -> Patch:
    if isinstance(load, PointLoad):
        half = 0.0 if load.bearing is None else load.bearing / 2
        return Patch(load.at - half, load.at + half, load.value)
    end = length if load.end is None else load.end
    if isinstance(load, UniformLoad):
        return Patch(load.start, end, load.value * (end - load.start))
    mean = (load.value + load.value_end) / 2
    return Patch(load.start, end, mean * (end - load.start), load.value_end - load.value)


def bearing_at(at: float, length: float) -> tuple[float, float]:
    """The middle and the length of the bearing of a force that states none."""
    bearing = min(max(2 * min(at, length - at), LEAST_BEARING), BEARING, length)
    return min(max(at, bearing / 2), length - bearing / 2), bearing


def is_placed(load: Load) -> bool:
    """Whether it says where it is across a floor."""
    placeable = isinstance(load, PointLoad | SpreadLoad)
    return placeable and (load.y is not None or load.bearing_width is not None)  # type: ignore[union-attr]


def scaled(load: Load, factor: Value) -> Load:
    assert not isinstance(load, SelfWeight | SagFill)
    by = as_float(factor)
    if isinstance(load, LinearLoad):
        return replace(load, value=load.value * by, value_end=load.value_end * by)
    return replace(load, value=load.value * by)


def check_place(load: Load, length: float, path: str) -> None:
    if isinstance(load, SpreadLoad):
        require_stretch(load.start, length if load.end is None else load.end, length, path)
    elif isinstance(load, PointLoad):
        require_on_beam(load.at, length, f"{path}.at")
        room = np.minimum(load.at, length - load.at)
        fits = load.bearing is None or on_beam(room - load.bearing / 2, length)
        problem = f"reaches past the beam's end: at most {millimetres(2 * room)} fits"
        require(fits, problem, f"{path}.bearing", load.bearing)


def check_carriers(load: Load, parts: list[str], hosts: dict[str, str], path: str) -> None:
    """`hosts` has the part that each reinforcement is bonded to."""
    names = list(load.carried_by or ())
    for name in names:
        if name not in (*parts, *hosts):
            hint = nearest(name, [*parts, *hosts])
            raise InputError(f"names no part or reinforcement; {hint}", path, name)
        host = hosts.get(name, name)
        require(host in names, f'must also name "{host}", which "{name}" is bonded to', path)
    kept = [index for index, name in enumerate(parts) if name in names]
    require(len(kept) > 0, "is empty: the name of a part is wanted", path)
    require(kept[-1] - kept[0] == len(kept) - 1, "must name parts that are neighbours", path)
    if isinstance(load, StrainLoad) and load.part in parts:
        require(load.part in names, f'must name "{load.part}", which the strain is in', path)
