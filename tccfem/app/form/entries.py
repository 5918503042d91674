"""What is typed in a field, and the value that the case file has for it."""

import math
import re
from contextlib import suppress
from typing import Any

from tccfem.beam import kinds
from tccfem.beam.kinds import Kind
from tccfem.errors import InputError
from tccfem.io.case.beam_reader import LONE, PER_AREA
from tccfem.io.case.document import tidied, typed_value
from tccfem.io.numbers import split_number, tidy
from tccfem.io.units import is_number, is_of_kind, is_unit

_FLAGS = {"true": True, "false": False}
# A comma without a space after it may be a decimal one.
_BETWEEN_ITEMS, _BETWEEN_POINTS = r";|,\s+|,$", ";"


def entry_of(value: Any, kind: Kind) -> str:
    """What `value_of` reads back."""
    import tomlkit

    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, list) and value and kind.each:
        inner = kind.each[0]
        items = [entry_of(item, inner) for item in value]
        if value_of(text := ("; " if inner.each else ", ").join(items), kind, value) == value:
            return text
    inline = tomlkit.array()
    inline.append(value)
    return inline.as_string()[1:-1]


def value_of(entry: str, kind: Kind, before: Any = None) -> Any:
    """None for an empty field. A bare number gets the unit that `unit_of` gives for the value `before`."""
    if not (text := tidied(entry).strip()):
        return None
    if kind in (kinds.TEXT, kinds.WORD, kinds.MATERIAL):
        return text
    if text[0] in "[{" and not isinstance(value := typed_value(text), str):
        return value
    if kind.each and not (kind is kinds.CURVE and re.search(r"\.[a-z]+$", text, re.IGNORECASE)):
        items = re.split(_BETWEEN_POINTS if kind.each[0].each else _BETWEEN_ITEMS, text)
        earlier = before if isinstance(before, list) and before else [None]
        if kind in LONE and len(items) == 1 and not isinstance(before, list):
            return text
        return [
            value_of(item, kind.each[n % len(kind.each)], earlier[min(n, len(earlier) - 1)])
            for n, item in enumerate(filter(str.strip, items))
        ]
    if kind in (kinds.FLAG, kinds.SHRINKAGE) and text.casefold() in _FLAGS:
        return _FLAGS[text.casefold()]
    if kind.unit is None or not is_number(tidy(text)):
        return text
    if unit := unit_of(kind, before):
        return f"{text} {unit}"
    number = typed_value(text)
    return number if type(number) in (int, float) and math.isfinite(number) else text


def unit_of(kind: Kind, value: Any) -> str:
    """That of its present value, else the usual one. None if it may be per length or per area."""
    if kind.each:
        first = value[0] if isinstance(value, list) and value else None
        return unit_of(kind.each[0], first) if len(kind.each) == 1 else ""
    if not kind.unit:  # 0.6 in the place of "50 %" is not 0.6%
        return ""
    fits = is_of_kind(value, kind) or is_of_kind(value, PER_AREA.get(kind, kind))
    if isinstance(value, str) and fits:
        with suppress(InputError):
            if is_unit(unit := split_number(tidy(value))[1]):
                return unit
    return "" if kind in PER_AREA else kind.shown or kind.unit
