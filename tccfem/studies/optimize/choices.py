"""The values that a search may choose from, as they are typed."""

import math
from collections.abc import Sequence

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.kinds import LENGTH, RATIO, Kind
from tccfem.beam.values import require
from tccfem.errors import given_as
from tccfem.io.units import is_number, read_quantity

MOST = 5000  # of layouts, sections, or values in a range


def read_lengths(key: str, texts: Sequence[str], kind: Kind, beam: Beam) -> list[float]:
    """Each text is a length, or a range FROM:TO:STEP, or FROM:TO:COUNT as in a sweep."""
    values = []
    for text in texts:
        with given_as(key, text):
            own = _range(text.split(":"), kind, beam.length)
            require(min(own) > 0 or key == "heights", "must be greater than zero")
        values += own
    return values


def require_few(count: int, things: str, most: int = MOST) -> None:
    require(count <= most, f"that gives {count:,} {things}; the limit is {most:,}")


def _range(words: list[str], kind: Kind, length: float) -> list[float]:
    require(len(words) in (1, 3), "a length or FROM:TO:STEP is wanted, such as 200mm:320mm:40mm")
    ends = [read_quantity(word, kind, length) for word in words[:2]]
    if len(words) == 1:
        return ends
    low, high = ends
    require(low < high, "must run from the smaller value to the larger")
    if is_number(words[2].strip()):
        count = read_quantity(words[2], RATIO)
        require(count.is_integer() and count >= 2, "needs a step with its unit, or a count from 2")
        require_few(int(count), "values")
        step = (high - low) / (count - 1)
        # Such a count is most often a step that has lost its unit.
        problem = f"is {count:g} values, {step:.5g} mm apart. If a step is meant, give its unit"
        require(kind is not LENGTH or abs(step - round(step, 2)) < 1e-9, problem)
    else:
        step = read_quantity(words[2], kind, length)
        require(step >= 1e-3, "needs a step that is greater than zero")
    require_few(steps := math.floor((high - low) / step + 1e-9) + 1, "values")
    return np.round(low + step * np.arange(steps), 6).tolist()
