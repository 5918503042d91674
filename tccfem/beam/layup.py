"""The layers of a part that is glued up from boards, such as cross-laminated timber."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tccfem.beam.keys import SIZE
from tccfem.beam.shapes.shapes import TOUCH, Box, Circle
from tccfem.beam.values import require

MOST_LAYERS = 25


class Layer(NamedTuple):
    """In its part's axes. The grain of one that lies `across` runs across the span."""

    shape: Box
    across: bool


def lay_up(
    width: float, thicknesses: Sequence[float], directions: Sequence[float] | None
) -> tuple[Layer, ...]:
    """From the top down."""
    count = len(thicknesses)
    require(1 <= count <= MOST_LAYERS, f"{count:,} given; 1 to {MOST_LAYERS} are wanted", "layers")
    for number, thickness in enumerate(thicknesses, 1):
        SIZE.check(f"layers.{number}", thickness)
    if directions is None:
        directions = [90 * (index % 2) for index in range(count)]
    problem = f"{len(directions)} given, {count} wanted: one for each layer"
    require(len(directions) == count, problem, "directions")
    for number, angle in enumerate(directions, 1):
        key, problem = f"directions.{number}", "must be 0 (along the span) or 90 (across it)"
        require((angle == 0) | (angle == 90), problem, key, angle)
        require(angle == np.ravel(angle)[0], "must be the same in every beam of a batch", key)
    across = [bool(np.all(angle == 90)) for angle in directions]
    problem = "leaves no lengthwise layer to carry the bending: at least one must be 0"
    require(not all(across), problem, "directions")
    layers, level = list[Layer](), 0.0
    for thickness, turned in zip(thicknesses[::-1], across[::-1], strict=True):
        layers.insert(0, Layer(Box(-width / 2, width / 2, level, level + thickness), turned))
        level = level + thickness
    return tuple(layers)


def layer_beside(layup: Sequence[Layer], shape: Box | Circle) -> int:
    """The lengthwise layer that a reinforcement lies in or on."""
    height = layup[0].shape.top
    low, high = (np.clip(shape.z + side * shape.height / 2, 0, height) for side in (-1, 1))
    fits = [(low > own.bottom - TOUCH) & (high < own.top + TOUCH) for own, _ in layup]
    index = int(np.argmax([np.ravel(own)[0] for own in fits]))
    problem = "must lie in one lengthwise layer of its part, or on one: move it with z"
    require(fits[index] & (not layup[index].across), problem, "z")
    return index
