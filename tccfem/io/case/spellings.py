"""The values of a case file that are not plain quantities, or not only."""

import re
from collections.abc import Callable
from typing import Any

from tccfem.beam import kinds
from tccfem.beam.kinds import COMPLIANCE, RATIO, Kind
from tccfem.io.numbers import tidy
from tccfem.io.units import is_of_kind, read_quantity


def _without(pattern: str, value: Any, replacement: str = "", kind: Kind = RATIO) -> float:
    if isinstance(value, str):
        value = re.sub(pattern, replacement, tidy(value), flags=re.IGNORECASE)
    return read_quantity(value, kind)


def _plain_or(kind: Kind, value: Any) -> float:
    return read_quantity(value, RATIO if is_of_kind(value, RATIO) else kind)


READERS: dict[Kind, Callable[[Any], Any]] = {
    kinds.SHRINKAGE: lambda v: v if isinstance(v, bool) else read_quantity(v, RATIO),
    kinds.SPAN_SHARE: lambda v: _without(r"^(l|1|span) ?/ ?", v),
    kinds.MINUTES: lambda v: _without(r"^(?:r|rei) ?(\d+)$", v, r"\1 min", kinds.MINUTES),
    kinds.FREQUENCY: lambda v: _without(r" ?hz$", v),
    COMPLIANCE: lambda v: _plain_or(COMPLIANCE, v),
    kinds.FLOOR_MASS: lambda v: _plain_or(kinds.FLOOR_MASS, v),
    # In kNm2 the power belongs to the metre alone.
    kinds.PLATE_STIFFNESS: lambda v: _without(r"n(?=[cm]?m\^?2)", v, "N*", kinds.MOMENT),
}
