"""What a key means, takes and defaults to, in words: for the manual's tables and the app's form."""

import re
from math import inf

from tccfem.beam.keys import REQUIRED, Key, Range
from tccfem.beam.kinds import RATIO, SPAN_SHARE
from tccfem.io.units import shown

_OTHERWISE = "; else "


def meaning(key: Key) -> str:
    return key.help.partition(_OTHERWISE)[0]


def otherwise(key: Key) -> str:
    """What is taken if a key without a default is left out."""
    return key.help.partition(_OTHERWISE)[2]


def default(key: Key) -> str:
    """As it would be typed."""
    if key.default is REQUIRED or key.default is None:
        return ""
    if isinstance(key.default, bool):
        return str(key.default).lower()
    return key.default if isinstance(key.default, str) else shown(key.default, key.kind)


def kind_name(key: Key) -> str:
    return re.sub("^(an?|the) | in quotes$", "", "number" if key.kind is RATIO else key.kind.name)


def limits(key: Key) -> str:
    """The range of a number, if it has one."""
    kind, within = key.kind, key.within
    if not isinstance(within, Range) or (within.low, within.high) == (-inf, inf):
        return ""
    if not within.problem:
        ends = [within.high, within.low] if kind is SPAN_SHARE else [within.low, within.high]
        return f"{shown(ends[0], kind).split()[0]} to {shown(ends[1], kind)}"
    # Without the reason or the advice that the message adds.
    rule = re.split(r"[:;] |, the |, such as ", within.problem)[0]
    rule = re.sub("^must (be|lie) (from )?", "", rule).replace('"', "")
    return f"{kind_name(key)}, not negative" if rule == "must not be negative" else rule
