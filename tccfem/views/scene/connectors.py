"""Connectors where they stand, each with its force."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from tccfem.beam.connectors.notch import notch_width
from tccfem.beam.values import Array, Indices
from tccfem.views.plots.pins import pins
from tccfem.views.scene.items import INK, Solid, prisms, rods
from tccfem.views.scene.placing import Placing

MOST_CONNECTORS = 300  # of a joint, in one picture
KEY = "connectors"


def connector_solids(placing: Placing, *, forces: bool) -> Iterator[Solid]:
    """They are seen through the parts, unless these are pulled apart or the upper one is hidden."""
    beam, options, bays = placing.beam, placing.options, placing.subject.body.beams
    for (joint, connectors), (bay, y) in product(enumerate(beam.connectors), placing.beams):
        bare = options.explode or beam.parts[joint].name in options.hide
        if connectors is None or not (shown := _within(placing, joint)).size:
            continue
        if not placing.region.reaches(beam.undersides[joint]):
            continue
        if beam.floor and not (forces or bare):  # they would only cover what the slab shows
            continue
        draw = _notches if beam.connections[joint].type == "notch" else _pins
        if draw is _pins and not _rows(placing, joint, y).size:
            continue
        shown = shown[:: 1 + (len(shown) - 1) // MOST_CONNECTORS]
        solid = draw(placing, joint, shown, y)
        solid = replace(solid, through=solid.through and not bare)
        if forces and len(own := bays[bay].result.connections[joint].forces):
            each = np.repeat(abs(own[shown]) / 1e3, len(solid.points) // len(shown))
            solid = replace(solid, values=each, key=KEY)
        yield solid


def _within(placing: Placing, joint: int) -> Indices:
    """The connectors that no cut across the beam goes through."""
    beam, (x, slope, down, up) = placing.beam, pins(placing.beam, joint)
    half = (beam.connections[joint].length or 0) / 2  # of a notch
    ends = np.clip([x - slope * down - half, x + slope * up + half], 0, beam.length)
    whole = placing.region.has(ends).all(axis=0).reshape(-1, 1 + beam.connections[joint].crossed)
    return np.flatnonzero(whole.all(axis=1))


def _rows(placing: Placing, joint: int, centre: float) -> Array:
    """Where the rows stand across the beam, of those that a cut along it leaves."""
    rows = int(placing.beam.connections[joint].rows or 1)
    width = min(part.shape.width for part in placing.beam.parts[joint : joint + 2])
    y = centre + ((np.arange(rows) + 0.5) / rows - 0.5) * width
    return y[[placing.region.leaves(own) for own in y]]


def _notches(placing: Placing, joint: int, shown: Indices, centre: float) -> Solid:
    beam, own = placing.beam, placing.beam.connections[joint]
    x = pins(beam, joint).x[shown]
    assert own.length is not None and own.depth is not None
    top, half = beam.undersides[joint], notch_width(own, beam.parts[joint + 1]) / 2
    corners = np.array([(-0.5, -1), (0.5, -1), (0.5, 0), (-0.5, 0)]) * [own.length, own.depth]
    # It stands a little proud of the timber, so that it shows on the faces that it reaches.
    proud = placing.size / 100
    profiles = np.c_[x, 0 * x + top + placing.rise(joint + 1) + proud][:, None] + corners
    sides = placing.region.across(centre + np.array([-half, half]))
    moves = placing.moves(joint + 1, np.c_[x, 0 * x + centre, 0 * x + top])
    notches = prisms("notch", profiles, sides + np.array([-proud, proud]), moves, INK)
    return replace(notches, through=2 * half < beam.parts[joint + 1].shape.width)


def _pins(placing: Placing, joint: int, shown: Indices, centre: float) -> Solid:
    """Each is three rods: in the lower part, across the slip, and in the upper part."""
    beam, own, lines = placing.beam, placing.beam.connections[joint], pins(placing.beam, joint)
    lower = beam.parts[joint + 1].shape
    # A crossed pair is two lines at one place.
    x, slope = (np.reshape(row, (-1, 1 + own.crossed))[shown] for row in (lines.x, lines.slope))
    down = own.penetration if own.penetration and own.type != "screw" else lines.down
    rises, y = np.array([-down, 0, own.gap, lines.up]), _rows(placing, joint, centre)
    beside = own.crossed * np.sign(slope) * 0.75 * (own.diameter or 0)
    # (connector, row, one of a pair, station, axis), from the tip to the head.
    points: Array = np.empty((len(x), len(y), x.shape[1], 4, 3))
    points[..., 0] = (x[..., None] + slope[..., None] * rises)[:, None]
    points[..., 1] = y[:, None, None] + beside[:, None, :, None]
    points[..., 2] = beam.undersides[joint + 1] + lower.height + rises
    points = points.reshape(len(x), -1, 4, 3)
    points[:, :, 2:, 0] += 1e-3  # so that the rod across the slip has a direction
    moves = placing.moves(joint + 1, points)
    if not placing.options.explode:
        moves[:, :, 2:] = placing.moves(joint, points[:, :, 2:])
    points[..., 2] += placing.rise(joint + 1)
    pairs = [[0, 1], [1, 2], [2, 3]]
    gaps = np.diff(x[:, 0], append=np.inf).min()
    radius = min(max((own.diameter or 0) / 2, placing.size / 17), 0.3 * max(gaps, 1))
    ends, moves = (array[:, :, pairs].reshape(-1, 2, 3) for array in (points, moves))
    return replace(rods("connector", ends, moves, radius, INK), through=True)
