"""The values of design data that are not plain quantities."""

import re
from collections.abc import Callable
from typing import Any

from tccfem.beam.values import require
from tccfem.io.case.schema import Special
from tccfem.io.numbers import tidy
from tccfem.io.units import MOMENT, RATIO, Dimension, Kind, is_of_kind, read_quantity

_COMPLIANCE = Kind("a deflection per force", Dimension(force=-1, length=1), '"1.5 mm/kN"')


def _without(pattern: str, value: Any, replacement: str = "") -> Any:
    if not isinstance(value, str):
        return value
    return re.sub(pattern, replacement, tidy(value), flags=re.IGNORECASE)


def _names(value: Any) -> list[str]:
    names = value if isinstance(value, list) else [value]
    require(all(isinstance(name, str) for name in names), "")
    return [name.strip() for name in names]


def _compliance(value: Any) -> float:
    """In mm/kN, which a plain number is taken to be."""
    if is_of_kind(value, RATIO):
        return read_quantity(value, RATIO)
    return 1e3 * read_quantity(value, _COMPLIANCE)


READERS: dict[Special, Callable[[Any], Any]] = {
    Special.NAMES: _names,
    Special.SHRINKAGE: lambda v: v if isinstance(v, bool) else read_quantity(v, RATIO),
    Special.SPAN_SHARE: lambda v: read_quantity(_without(r"^(l|1|span) ?/ ?", v), RATIO),
    Special.FREQUENCY: lambda v: read_quantity(_without(r" ?hz$", v), RATIO),
    Special.COMPLIANCE: _compliance,
    # In kNm2 the power belongs to the metre alone.
    Special.PLATE_STIFFNESS: lambda v: read_quantity(_without(r"n(?=[cm]?m\^?2)", v, "N*"), MOMENT),
}
