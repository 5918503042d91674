"""What every type of joint has: the keys that they share, and the questions that each answers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from tccfem.beam import kinds
from tccfem.beam.keys import REQUIRED, Range, check_fields, key
from tccfem.beam.kinds import FLAG, FORCE, LENGTH, POSITION, POSITIONS, STIFFNESS, WORD, Kind
from tccfem.beam.values import require

MAX_CONNECTORS = 20_000
LAYOUTS = ("spacing", "positions", "zones")
SPACINGS = (*LAYOUTS, "effective_spacing")  # all that a new layout replaces
DISTANCES = ("least_spacing", "least_end_distance", "least_row_spacing", "least_edge_distance")
TYPES: dict[str, type["JointType"]] = {}  # by the word for `type`; each module adds its own


@dataclass(frozen=True, kw_only=True)
class Zone:
    """Connectors at one `spacing`, from `start` to `end`, all in mm.

    By default it starts where the zone before it ends, and ends with the beam. Its connectors are
    centred in it, unless `first` is the position of the first one.
    """

    spacing: float = key(LENGTH, "Of its connectors", REQUIRED)
    start: float | None = key(POSITION, "Its start; else the end of the zone before")
    end: float | None = key(POSITION, "Its end; else the end of the beam")
    first: float | None = key(POSITION, "Its first connector; else they are centred in it")

    def __post_init__(self) -> None:
        check_fields(self)


_ZONE = Kind("a table of keys and values", table=Zone)
_ZONES = Kind("a list of zones", '[{to = "1/4 L", spacing = "100 mm"}]', each=(_ZONE,))
_GAP = Range(0, 1e5, "must be from 0 to 100 m")


@dataclass(frozen=True, kw_only=True)
class JointKeys:
    stiffness: float | None = key(STIFFNESS, "K_ser of each connector")
    spacing: float | None = key(LENGTH, "floor(length / spacing) connectors, centred on the beam")
    positions: Sequence[float] | None = key(POSITIONS, "Instead: where each connector is")
    zones: Sequence[Zone] | None = key(_ZONES, "Instead: stretches, each with its own spacing")
    effective_spacing: float | None = key(LENGTH, "The s_ef of positions or zones; else by rule")
    stiffness_per_length: float | None = key(kinds.BEDDING, "Makes it a continuous joint")
    rigid: bool = key(FLAG, "Makes it a joint without slip", False)
    gap: float = key(LENGTH, "An interlayer that carries nothing", 0.0, _GAP)
    patch_length: float | None = key(LENGTH, "The length that a connector acts on in the solids")
    stiffness_ultimate: float | None = key(STIFFNESS, "K_u of each connector; else by its type")
    resistance: float | None = key(FORCE, "A connector's tested characteristic resistance")
    resistance_per_length: float | None = key(
        kinds.LINE_FORCE, "That of a joint without connectors"
    )
    least_spacing: float | None = key(LENGTH, "From the approval of a screw or a tested connector")
    least_end_distance: float | None = key(LENGTH, "From the same, to the timber's end")
    least_row_spacing: float | None = key(LENGTH, "From the same, between rows")
    least_edge_distance: float | None = key(LENGTH, "From the same, to the timber's side")
    rows: float | None = key(kinds.RATIO, "How many stand side by side at each position; else one")
    type: str | None = key(WORD, "Describes the connectors, and gives their K_ser", None, TYPES)

    @property
    def slip_modulus(self) -> float:
        """K_ser of a connector, or per length of a continuous joint. A rigid one has none."""
        modulus = self.stiffness_per_length if self.stiffness is None else self.stiffness
        assert modulus is not None
        return modulus


@dataclass(frozen=True)
class JointType:
    """The rules of one type, for the connection `joint`. `keys` declares the fields that it takes."""

    joint: Any
    keys: ClassVar[type] = JointKeys
    ultimate_share: ClassVar[float] = 2 / 3  # K_u over K_ser, by EN 1995-1-1:2004, 2.2.2
    caveats: ClassVar[dict[str, str]] = {}  # by the word for `type`: what its K_ser leaves out

    @property
    def caveat(self) -> str:
        """What is said beside a K_ser that is derived."""
        return self.caveats.get(self.joint.type, "")

    @property
    def per_position(self) -> float:
        """How many fasteners make one connector."""
        return 1 if self.joint.rows is None else self.joint.rows

    @property
    def one_way(self) -> bool:
        """Whether the sign of the slip matters to it."""
        return False

    @property
    def in_words(self) -> str:
        """One fastener or notch, for a schedule."""
        return self.joint.type or "connector of no stated type"

    def check(self) -> None:
        """Refuse keys that do not go together."""
        raise NotImplementedError

    def scaled(self, factor: float) -> Any:
        """See `Connection.scaled`."""
        raise NotImplementedError


def require_few_connectors(count: float, key: str, value: object = None) -> None:
    most = np.asarray(count).max()
    problem = f"gives {most:,.0f} connectors; the limit is {MAX_CONNECTORS:,} in a beam"
    require(count <= MAX_CONNECTORS, problem, key, value)
