"""Numbers of one beam or of many: their types, their axes, and the checks on them.

Axes come in the order beams, load cases, position. One description may stand for a batch of beams,
and only then is there an axis of beams. A number of each beam is then a column, so it broadcasts
with whatever runs along the beam, and one formula serves both.

A description and a result's peaks are annotated as the user of one beam has them, with `float`.
In a batch any of those may be an array.
"""

from collections.abc import Collection, Sequence
from functools import reduce
from numbers import Real
from typing import Literal, NewType, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tccfem.errors import InputError, nearest

Beams = NewType("Beams", int)
LoadCases = NewType("LoadCases", int)
Places: TypeAlias = int  # stations, pieces, supports or connectors, from left to right

PerBeam: TypeAlias = np.ndarray[tuple[*tuple[Beams, ...], Literal[1]], np.dtype[np.floating]]
Along: TypeAlias = np.ndarray[tuple[*tuple[Beams, ...], Places], np.dtype[np.floating]]
ByCase: TypeAlias = np.ndarray[tuple[LoadCases, Places], np.dtype[np.floating]]  # of one beam
Value: TypeAlias = float | PerBeam  # the same all along a beam
Varying: TypeAlias = float | Along  # a Value, or one for each place

# These have the axes that are named where they are declared.
Array: TypeAlias = NDArray[np.floating]
Indices: TypeAlias = NDArray[np.integer]
Mask: TypeAlias = NDArray[np.bool]
Truth: TypeAlias = bool | np.bool | Mask
Scalar = TypeVar("Scalar", bound=np.generic)

# Positions closer than this fraction of the beam's length are one position.
SAME_POINT = 1e-8
# Far outside engineering, and far inside what floating point can multiply.
SMALLEST, LARGEST = 1e-12, 1e20
_NUMBERS = (float, np.ndarray, Real)  # Real is the slowest to ask


def row(*values: ArrayLike) -> Along:
    """Join numbers and lists along the last axis."""
    arrays = [np.array(value, float, copy=None, ndmin=1) for value in values]
    if len(batches := {array.shape[:-1] for array in arrays}) == 1:
        return np.concatenate(arrays, axis=-1)
    found = np.empty((*np.broadcast_shapes(*batches), sum(array.shape[-1] for array in arrays)))
    start = 0
    for array in arrays:
        found[..., start : (start := start + array.shape[-1])] = array
    return found


def entry(values: Along, place: int) -> PerBeam:
    """What each beam has at one place of a row."""
    return values[..., place, None]


def entries(values: Along) -> list[PerBeam]:
    return [entry(values, place) for place in range(values.shape[-1])]


def picked(values: NDArray[Scalar], places: Indices) -> NDArray[Scalar]:
    """What each beam has at its own `places`. Either may be one row for all the beams."""
    if values.ndim == 1:
        return values[places]
    if values.ndim == 2 and values.flags.c_contiguous and np.min(places, initial=0) >= 0:
        return values.take(places + np.arange(len(values))[:, None] * values.shape[-1])  # quicker
    return np.take_along_axis(values, np.atleast_2d(places), axis=-1)


def for_batch(values: Array, batch: tuple[int, ...]) -> Along:
    """With a row for each beam, if there is a batch."""
    return values + np.zeros((*batch, 1)) if batch else values


def column(values: Sequence[Value] | Array) -> PerBeam:
    """From one number for each beam of a batch."""
    return np.array(values, dtype=float)[:, None]


def plain(value: ArrayLike) -> float:
    """As a peak has it: a float for one beam, and a flat array for a batch."""
    return np.asarray(value).item() if np.size(value) == 1 else as_float(np.ravel(value))


def either(holds: Truth, then: float, otherwise: float) -> float:
    """A choice that each beam makes for itself."""
    return as_float(np.where(holds, then, otherwise)[()])


def lowest(*values: float) -> float:
    """For each beam."""
    columns = any(isinstance(own, np.ndarray) for own in values)
    return as_float(reduce(np.minimum, values)) if columns else min(values)


def highest(*values: float) -> float:
    """For each beam."""
    columns = any(isinstance(own, np.ndarray) for own in values)
    return as_float(reduce(np.maximum, values)) if columns else max(values)


def otherwise(given: float | None, usual: float) -> float:
    """A key that may be left out. A column cannot be asked with `or`."""
    return usual if given is None else given


def as_float(value: float | Array) -> float:
    """The same object, for a description or a peak."""
    return cast(float, value)


def require(holds: Truth, problem: str, key: str = "", value: object = None) -> None:
    if holds is not True and holds is not np.True_ and not np.asarray(holds).all():
        error = InputError(problem, key, value)
        error.faulty = np.logical_not(holds)
        raise error


def require_choice(word: object, choices: Collection[str], key: str) -> None:
    if not isinstance(word, str) or word not in choices:
        raise InputError(f"is unknown; {nearest(str(word), choices)}", key, word)


def require_finite(**values: Varying | None) -> None:
    """Check the values that are given; None stands for a value left out."""
    for key, value in values.items():
        if value is None:
            continue
        is_number = isinstance(value, _NUMBERS) and not isinstance(value, bool)
        require(is_number, "must be a number (in N, mm and MPa)", key, value)
        finite = (value >= -LARGEST) & (value <= LARGEST)
        require(finite, f"must be finite, at most {LARGEST:g} in size", key, value)


def require_positive(**values: Varying | None) -> None:
    require_finite(**values)
    for key, value in values.items():
        if value is not None:
            require(value > 0, "must be greater than zero", key, value)
            require(value >= SMALLEST, f"is too small: at least {SMALLEST:g} is wanted", key, value)


def require_whole(key: str, value: object, least: int, most: int) -> None:
    whole = isinstance(value, int | np.integer) and least <= value <= most
    require(whole, f"must be a whole number from {least} to {most:,}", key, value)


def require_given(**values: object) -> None:
    for key, value in values.items():
        require(value is not None, "is missing", key)


def millimetres(value: Value) -> str:
    return f"{float(value if isinstance(value, float | int) else np.max(value)):.10g} mm"
