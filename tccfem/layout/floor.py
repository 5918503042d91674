"""A floor lowered for solving: where its beams stand, and its loads as rectangles of pressure."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tccfem.beam.beam import Beam
from tccfem.beam.floor import Floor, fills
from tccfem.beam.load_names import mention
from tccfem.beam.loads import (
    BEARING,
    Load,
    PointLoad,
    PropForce,
    SpreadLoad,
    bearing_at,
    is_placed,
    patch_of,
    scaled,
)
from tccfem.beam.values import Array
from tccfem.layout.stages import explicit_loads


class Pressure(NamedTuple):
    """A total force on the top face, from `start` to `end` along it and `low` to `high` across.

    Per length along the span it is larger by `rise` at its end than at its start.
    """

    start: float
    end: float
    low: float
    high: float
    force: float
    rise: float = 0.0


def floor_of(beam: Beam) -> Floor:
    assert beam.floor is not None
    return beam.floor


def spacing_of(beam: Beam) -> float:
    assert beam.spacing is not None
    return beam.spacing


def floor_width(beam: Beam) -> float:
    return floor_of(beam).count * spacing_of(beam)


def centres(beam: Beam) -> Array:
    """The y of each beam."""
    count = floor_of(beam).count
    return (np.arange(count) - (count - 1) / 2) * spacing_of(beam)


def continuous(beam: Beam) -> list[int]:
    """The parts that run on across the floor, by their places from the top."""
    return [index for index, part in enumerate(beam.parts) if fills(part, spacing_of(beam))]


def rib_width(beam: Beam) -> float:
    """Of the part that the plate rests on. It is zero in a floor that is all plate."""
    ribs = (part for part in beam.parts if not fills(part, spacing_of(beam)))
    return next((part.shape.width for part in ribs), 0.0)


def lines_held(beam: Beam) -> Array:
    """The x of the supports that hold the slab too. Springs stand under the beams alone."""
    return beam.support_x[[own.stiffness is None for own in beam.ordered_supports]]


def pressures(beam: Beam) -> list[Pressure]:
    """Every force on the floor."""
    loads = (load for load in explicit_loads(beam) if isinstance(load, PointLoad | SpreadLoad))
    return [pressure for load in loads for pressure in pressures_of(beam, load)]


def pressures_of(beam: Beam, load: PointLoad | SpreadLoad) -> Iterator[Pressure]:
    start, end, force, rise = patch_of(load, beam.length)
    if isinstance(load, PointLoad) and load.bearing is None:
        at, bearing = bearing_at(load.at, beam.length)
        start, end = at - bearing / 2, at + bearing / 2
    count, width = floor_of(beam).count, floor_width(beam)
    if isinstance(load, PropForce):
        half = beam.parts[-1].shape.width / 2
        for y, share in zip(centres(beam), _shares(beam, load), strict=True):
            yield Pressure(start, end, y - half, y + half, force * share)
    elif isinstance(load, PointLoad) or is_placed(load):
        yield Pressure(start, end, *_across(load, width), force, rise)
    else:
        yield Pressure(start, end, -width / 2, width / 2, force * count, rise * count)


def _across(load: PointLoad | SpreadLoad, width: float) -> tuple[float, float]:
    y, spread = load.y or 0.0, load.bearing_width
    if spread is None:
        shifted, spread = bearing_at(y + width / 2, width)
        y = shifted - width / 2
    return max(y - spread / 2, -width / 2), min(y + spread / 2, width / 2)


def _shares(beam: Beam, load: PointLoad | SpreadLoad) -> Array:
    """By the lever rule: the slab spans simply from beam to beam, and overhangs the outer two."""
    y, spacing = centres(beam), spacing_of(beam)
    if isinstance(load, PropForce):
        return np.array(load.shares or np.ones(len(y)))
    if len(y) == 1 or not (isinstance(load, PointLoad) or is_placed(load)):
        return np.ones(len(y))
    low, high = _across(load, floor_width(beam))
    borders = np.clip([low, *y[1:-1], high], low, high)
    parts = np.diff(borders) / (high - low)
    onward = ((borders[:-1] + borders[1:]) / 2 - y[:-1]) / spacing
    return np.append(parts * (1 - onward), 0) + np.append(0, parts * onward)


def one_beam(beam: Beam, index: int) -> Beam:
    """One beam alone, with its share of each load by the lever rule, even where that is nothing."""

    def own(load: Load) -> Load:
        if not isinstance(load, PointLoad | SpreadLoad):
            return load
        more = {"shares": ()} if isinstance(load, PropForce) else {}
        anywhere = replace(load, y=None, bearing_width=None, **more)  # type: ignore[arg-type]
        return scaled(anywhere, float(_shares(beam, load)[index]))

    return replace(beam, floor=None, loads=[own(load) for load in beam.loads])


def bare_beam(beam: Beam) -> Beam:
    return replace(beam, floor=None, loads=(), props=())


def floor_notes(beam: Beam) -> Iterator[str]:
    for number, load in enumerate(beam.loads, 1):
        if type(load) is PointLoad and load.y is None and floor_of(beam).count > 1:
            named = mention(beam.loads, number)
            yield f"Load {named} has no y, so it is one force at y = 0, not one on each beam."
    points = [load for load in beam.loads if type(load) is PointLoad]
    narrow = (x.bearing_width is None for x in (*points, *filter(is_placed, beam.loads)))  # type: ignore[union-attr]
    if any(narrow) or any(load.bearing is None for load in points):
        yield f"A load without a bearing or a bearing_width is spread over {BEARING:g} mm that way."
