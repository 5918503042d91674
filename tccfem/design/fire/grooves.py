"""The groove that a bar or strip leaves in a residual section, once its glue is soft."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import numpy as np

from tccfem.beam import Material, Reinforcement
from tccfem.beam.reinforcement import Placement
from tccfem.beam.shapes.shapes import TOUCH, Box, Circle
from tccfem.design.fire.charring import THINNEST, Charring

_EMPTY = Material(name="empty groove", kind="glue", E=0.05, nu=0.35, density=1)  # the softest glue


def with_loose_timber_lost(charring: Charring, loose: Iterable[Placement]) -> Charring:
    """A strip right across the lower half of what is left no longer holds the timber under it."""
    if charring.part.outline is not None:
        return charring
    half, middle = charring.width.value / 2 - TOUCH, charring.part.shape.height / 2
    holes = (own.envelope for own in loose if own.item.part == charring.part.name)
    tops = (
        hole.top
        for hole in holes
        if isinstance(hole, Box) and hole.z < middle
        if hole.left <= charring.centre - half and charring.centre + half <= hole.right
    )
    return replace(charring, parted=max(tops, default=0.0))


def groove(placed: Placement, charring: Charring) -> Reinforcement | None:
    """As a reinforcement without stiffness, in the residual part's axes. None if it burnt away."""
    if charring.levels is None:
        return None
    item, hole, left = placed.item, placed.envelope, charring.residual.shape
    y, z = hole.y - charring.centre, hole.z - charring.levels[0]
    empty = partial(
        Reinforcement,
        name=item.name,
        part=item.part,
        material=_EMPTY,
        start=item.start,
        end=item.end,
    )
    if isinstance(hole, Circle):
        if left.depth_of(y, z) >= hole.diameter / 2:
            return empty(y=y, z=z, diameter=hole.diameter)
        hole = Box.around(y, z, math.sqrt(hole.area), math.sqrt(hole.area))
    whole, half = Box.around(y, z, hole.width, hole.height), left.width / 2
    sides = max(whole.left, -half), min(whole.right, half)
    low, high = max(whole.bottom, 0.0), min(whole.top, left.height)
    box = Box(*sides, low, high)
    if min(box.width, box.height) < THINNEST or left.shared_area(box) < THINNEST**2:
        return None
    # Its corners must not stand out of a rounded underside.
    rises = np.linspace(0.0, min(box.width, box.height), 20, endpoint=False).tolist()
    shorter = (Box(*sides, low + rise, high) for rise in rises)
    box = next((own for own in shorter if left.shared_area(own) > own.area - TOUCH), box)
    return empty(y=box.y, z=box.z, width=box.width, height=box.height)
