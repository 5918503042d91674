"""The mesh along the span, and the patches that connectors and loads act on."""

from dataclasses import dataclass, replace

import numpy as np

from tccfem.beam import Beam, PointLoad
from tccfem.beam.loads import Patch, bearing_at
from tccfem.beam.values import Array, Indices
from tccfem.fe.solid.prism import SIMPSON
from tccfem.layout.layout import layout_of
from tccfem.layout.peel import peeling_ends
from tccfem.result import Grid

# Points closer than this share of the length fall on one plane. Supports always keep their own.
_SAME_PLANE = 2e-5


@dataclass(frozen=True)
class Patches:
    """Where the connectors of one connection act."""

    starts: Array
    ends: Array
    owner: Indices  # each connector's patch; those that stand side by side share one


def with_bearings(beam: Beam) -> Beam:
    def spread(load: PointLoad) -> PointLoad:
        at, bearing = bearing_at(load.at, beam.length)
        return replace(load, at=at, bearing=bearing)

    loads = [spread(x) if isinstance(x, PointLoad) and x.bearing is None else x for x in beam.loads]
    return beam if loads == list(beam.loads) else replace(beam, loads=loads)


def connector_patches(beam: Beam, x: Array, stated: float | None) -> Patches:
    """Each is as long as stated, or as the spacing around it, and stops halfway to its neighbours.

    Connectors that stand far apart are no larger for it, so a patch is at most two depths long.
    """
    owner = (
        np.cumsum(np.diff(x, prepend=-np.inf) > min(beam.length / len(x) / 4, beam.depth / 2)) - 1
    )
    centres = np.bincount(owner, x) / np.bincount(owner)
    gaps = np.pad(np.diff(centres), 2, constant_values=np.nan)
    spacings = np.full(1, np.inf)
    if len(centres) > 1:
        spacings = np.nanmedian(np.lib.stride_tricks.sliding_window_view(gaps, 4), axis=1)
    reach = (
        max(stated, 8 * _SAME_PLANE * beam.length)
        if stated
        else np.clip(spacings, beam.depth / 2, 2 * beam.depth)
    )
    borders = np.concatenate([[0], (centres[1:] + centres[:-1]) / 2, [beam.length]])
    return Patches(
        np.maximum(centres - reach / 2, borders[:-1]),
        np.minimum(centres + reach / 2, borders[1:]),
        owner,
    )


def coarse_axis(beam: Beam, patches: list[Patches], stretch: float = 1) -> Grid:
    """Halving keeps the number of different lengths small, and each is factorised only once."""
    layout, near = layout_of(beam), _SAME_PLANE * beam.length
    supports = layout.supports
    x = Grid.through(supports.x, beam.length).x
    for points in (layout.key_points, *(np.append(own.starts, own.ends) for own in patches)):
        points = np.sort(points[abs(x[Grid(x).nearest(points)] - points) > near])
        x = np.union1d(x, points[np.diff(points, prepend=-np.inf) > near])

    thinnest = min(part.shape.height for part in beam.parts)
    local = min(max(thinnest, beam.depth / 10), beam.depth / 3)
    spots = [(at, local) for at in layout.key_points]
    spots += [(at, local / 3) for at in supports.clamps]
    spots += [(at, local / 2) for at in supports.x if near < at < beam.length - near]
    for own in (own for own in beam.damage if own.loses_depth):
        spots += [(at, max(own.depth / 4, 4 * near)) for at in (own.start, own.end)]
    for placed in beam.placements:
        if placed.item.glue_thickness is not None:
            spots += [
                (at, max(placed.item.glue_thickness / 2, 4 * near))
                for at in (placed.start, placed.end)
            ]
            # The peel stress peaks within the glue's thickness of an end.
            thickness, middle = placed.item.glue_thickness, (placed.start + placed.end) / 2
            spots += [
                (at + np.sign(middle - at) * inward, max(thickness / 4, near))
                for at in peeling_ends(beam, placed)
                for inward in (0, thickness)
            ]
        spots += [(at, max(1.0, 4 * near)) for at in (placed.start, placed.end) if placed.clamped]
    places, sizes = np.unique(spots, axis=0).T
    largest = max(min(2 * beam.depth, beam.length / 10), beam.length / 400)
    while True:
        wanted = np.full(len(x) - 1, largest)
        for place, size in zip(places, sizes, strict=True):
            wanted = np.minimum(
                wanted, size + np.maximum(np.maximum(x[:-1] - place, place - x[1:]), 0)
            )
        if not (long := np.diff(x) > 1.3 * stretch * wanted).any():
            return Grid(x)
        x = np.union1d(x, (x[:-1] + x[1:])[long] / 2)


def _shares(grid: Grid, start: float, end: float) -> Array:
    """How something spread evenly from start to end is shared among the elements."""
    first, last = grid.nearest(np.array([start, end]))
    first = min(first, len(grid.size) - 1)
    weights = np.zeros(len(grid.size))
    weights[first : max(last, first + 1)] = grid.size[first : max(last, first + 1)]
    return weights / weights.sum()


def on_elements(grid: Grid, loads: list[Patch]) -> Array:
    """The force on each element's three planes."""
    planes, found = np.c_[grid.x[:-1], grid.middle, grid.x[1:]], np.zeros((len(grid.size), 3))
    for start, end, force, rise in loads:
        own = _shares(grid, start, end)
        found += own[:, None] * SIMPSON * (force + rise * (planes - own @ grid.middle))
    return found
