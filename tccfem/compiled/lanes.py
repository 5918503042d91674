"""One number for each of `WIDTH` beams, which a compiled loop treats as a single number.

The processor works on them side by side, so a loop over a small matrix runs several times as fast
as for one beam. Lanes have + - * / and `abs`, and the functions here. These run in plain Python too.
"""

from collections.abc import Sequence
from math import prod
from typing import Any, TypeAlias

import numpy as np

from tccfem.beam.values import Array
from tccfem.compiled import helper

WIDTH = 16
Lanes: TypeAlias = Any  # or a float, which stands for the same number in each


class LaneArray(np.ndarray[Any, np.dtype[np.float64]]):
    """To a loop it has one axis less, and its entries are lanes. It takes no slice, and no index below 0."""


def lane_array(*shape: int) -> LaneArray:
    """Of zeros. It starts on a line of the processor's cache."""
    count = prod(shape) * WIDTH
    memory = np.zeros(count + 8)
    start = -memory.ctypes.data // 8 % 8
    return memory[start : start + count].reshape(*shape, WIDTH).view(LaneArray)


def by_beam(found: LaneArray, beams: int) -> Array:
    """From shape (group, some) to (some, beam)."""
    return np.asarray(found).swapaxes(0, 1).reshape(found.shape[1], -1)[:, :beams]


def if_above(value: Lanes, limit: Lanes, then: Lanes, otherwise: Lanes) -> Lanes:
    return np.where(value > limit, then, otherwise)


def any_above(value: Lanes, limit: Lanes) -> bool:
    return bool(np.any(value > limit))


def larger(one: Lanes, other: Lanes) -> Lanes:
    return np.where(one > other, one, other)


def across(source: Array, first: int, i: int, j: int, k: int) -> Lanes:
    """An entry of each beam from the `first` on. The last beam fills any lanes that are left."""
    return source[np.minimum(first + np.arange(WIDTH), len(source) - 1), i, j, k]


def inlets(arrays: Sequence[Array]) -> tuple[tuple[Array, ...], LaneArray, list[LaneArray]]:
    """For arrays of shape (beam, ...): the two arguments of `fetch`, and where it puts each."""
    shapes = [array.shape[1:] for array in arrays]
    ends = np.cumsum([prod(shape) for shape in shapes])
    store = lane_array(ends[-1])
    sources = (np.expand_dims(array, tuple(range(1, 5 - array.ndim))) for array in arrays)
    places = zip(shapes, ends, strict=True)
    return (
        tuple(np.broadcast_to(source, source.shape) for source in sources),
        store,
        [
            store[end - prod(shape) : end].reshape(*shape, WIDTH).view(LaneArray)
            for shape, end in places
        ],
    )


@helper
def fetch(sources: tuple[Array, ...], store: LaneArray, group: int) -> None:
    place = 0
    for source in sources:
        for i in range(source.shape[1]):
            for j in range(source.shape[2]):
                for k in range(source.shape[3]):
                    store[place] = across(source, group * WIDTH, i, j, k)
                    place += 1
