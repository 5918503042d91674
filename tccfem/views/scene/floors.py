"""What only a whole floor has: loads with a place across it, supported edges, numbered beams."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from tccfem.beam.loads import PointLoad, SpreadLoad
from tccfem.beam.values import Array
from tccfem.layout.floor import continuous, floor_of, floor_width, pressures_of
from tccfem.views.plots.plan import is_all_over, load_words, numbered
from tccfem.views.scene.camera import Eye
from tccfem.views.scene.items import Item, Label, Lines, prisms
from tccfem.views.scene.placing import Placing
from tccfem.views.scene.symbols import LOAD, MOST_LABELS, SUPPORT, arrows, on_top


def floor_loads(placing: Placing, eye: Eye) -> Iterator[Item]:
    """Each by itself, around its outline. Those all over the floor are named in the caption."""
    beam, region, size, labels = placing.beam, placing.region, placing.size, []
    for load in beam.loads:
        if not isinstance(load, PointLoad | SpreadLoad) or is_all_over(beam, load):
            continue
        own = next(pressures_of(beam, load))
        x = np.clip([own.start, own.end], region.start, region.end)
        y = region.across(np.array([own.low, own.high]))
        if not (np.ptp(x) and np.ptp(y) and (own.force or own.rise)):
            continue
        if np.ptp(x) < size and np.ptp(y) < size:
            path, height, head = np.array([[x.mean(), y.mean()]]), 2.6 * size, 0.2 * size
        else:
            path, height, head = _around(x, y, 1.6 * size), 1.2 * size, 0.09 * size
        heights = np.full(len(path), height)
        yield from arrows(placing, path[:, 0], path[:, 1], heights, heights * own.force >= 0, head)
        tails, moves = on_top(placing, path[:, 0], path[:, 1], heights)
        if len(path) > 1:
            pairs = np.c_[: len(path) - 1, 1 : len(path)]
            yield Lines(tails[pairs], moves[pairs], LOAD, 0.5)
        at = len(path) // 3
        labels.append(Label(load_words(beam, load), tails[at], moves[at], "placed"))
    yield from labels if len(labels) <= MOST_LABELS and eye.elevation >= 0 else ()


def _around(x: Array, y: Array, step: float) -> Array:
    """Points on the outline of a rectangle, or along its middle if it is narrow."""
    if np.ptp(y) < 0.75 * step:
        corners = np.c_[x, [y.mean()] * 2]
    elif np.ptp(x) < 0.75 * step:
        corners = np.c_[[x.mean()] * 2, y]
    else:
        corners = np.c_[x[[0, 1, 1, 0, 0]], y[[0, 0, 1, 1, 0]]]
    sides = (
        np.linspace(one, other, max(round(np.hypot(*(other - one)) / step), 1), endpoint=False)
        for one, other in pairwise(corners)
    )
    return np.concatenate([*sides, corners[-1:]])


def edge_items(placing: Placing) -> Iterator[Item]:
    """A rail under each supported edge."""
    beam, region, size = placing.beam, placing.region, 0.4 * placing.size
    if not beam.floor:
        return
    lowest = continuous(beam)[-1]
    top, half = beam.undersides[lowest] + placing.rise(lowest), floor_width(beam) / 2
    corners = [
        (region.start, top - size),
        (region.end, top - size),
        (region.end, top),
        (region.start, top),
    ]
    for y, held in zip((-half, half), floor_of(beam).held, strict=True):
        if held and region.leaves(y):
            sides = y + np.array([-0.5, 0.5]) * size
            yield prisms("support", np.array([corners]), sides, np.zeros(3), SUPPORT)


def beam_numbers(placing: Placing, eye: Eye) -> Iterator[Item]:
    """Before the ends that face the eye, unless they are seen one behind another."""
    if abs(eye.axes[2, 1]) > 0.95:
        return
    near, size = eye.axes[2, 0] <= 1e-9, placing.size
    x = placing.region.start - 1.6 * size if near else placing.region.end + 1.6 * size
    z = -size if eye.elevation >= 0 else placing.beam.depth + placing.rise(0) + size / 2
    for y, number in numbered(placing.beam):
        if placing.region.leaves(1e3 * y):
            yield Label(number, np.array([x, 1e3 * y, z]), np.zeros(3), "number")
