"""Numbers of one beam or of many, and the checks on them.

A number in a beam is a float, or a column of shape (beams, 1) when one description stands for
many beams. Anything that runs along the beam takes the last axis, so both kinds broadcast.
"""

from collections.abc import Collection
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tccfem.errors import InputError, nearest

Value: TypeAlias = Any
Array: TypeAlias = NDArray[Any]

# Positions closer than this fraction of the beam's length are one position.
SAME_POINT = 1e-8
# Far outside engineering, and far inside what floating point can multiply.
SMALLEST, LARGEST = 1e-12, 1e20


def row(*values: Value) -> Array:
    """Join numbers and lists along the last axis."""
    arrays = [np.atleast_1d(np.asarray(value, dtype=float)) for value in values]
    batch = np.broadcast_shapes(*(array.shape[:-1] for array in arrays))
    return np.concatenate([np.broadcast_to(a, (*batch, a.shape[-1])) for a in arrays], axis=-1)


def require(holds: Value, problem: str, key: str = "", value: object = None) -> None:
    if holds is not True and not np.all(holds):
        error = InputError(problem, key, value)
        error.faulty = np.logical_not(holds)
        raise error


def require_choice(word: object, choices: Collection[str], key: str) -> None:
    if not isinstance(word, str) or word not in choices:
        raise InputError(f"is unknown; {nearest(str(word), choices)}", key, word)


def require_finite(**values: Value) -> None:
    """Check the values that are given; None stands for a value left out."""
    for key, value in values.items():
        if value is None:
            continue
        is_number = isinstance(value, Real | np.ndarray) and not isinstance(value, bool)
        require(is_number, "must be a number (in N, mm and MPa)", key, value)
        require(abs(value) <= LARGEST, f"must be finite, at most {LARGEST:g} in size", key, value)


def require_positive(**values: Value) -> None:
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
    return f"{float(np.max(value)):.10g} mm"
