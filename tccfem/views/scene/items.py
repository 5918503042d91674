"""What a picture is made of. A point is drawn at its place plus its move times the panel's scale."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from tccfem.beam.values import Array, Indices
from tccfem.views.scene.camera import Eye

INK = "#222222"
_SIDES = 10  # of a rod
_BOX = np.array(
    [(0, 1, 2, 3), (7, 6, 5, 4), (0, 4, 5, 1), (1, 5, 6, 2), (2, 6, 7, 3), (3, 7, 4, 0)]
)


@dataclass(frozen=True, eq=False)
class Solid:
    """With `values` it takes its colours from the scale named `key`."""

    name: str
    points: Array
    moves: Array
    triangles: Indices
    colour: str
    values: Array | None = None
    key: str = ""
    through: bool = False  # whether it is seen through what is in front of it


@dataclass(frozen=True, eq=False)
class Lines:
    points: Array  # (line, end, axis)
    moves: Array
    colour: str = INK
    width: float = 0.35  # in points
    behind: bool = False  # whether all else covers it


@dataclass(frozen=True, eq=False)
class Label:
    text: str
    points: Array  # one
    moves: Array
    kind: Literal["peak", "load", "placed", "support", "dimension", "number"]
    upward: bool = True  # which way from its point there is likely to be room


Item = Solid | Lines | Label


@dataclass(frozen=True, eq=False)
class Panel:
    """One view of one body. `spans` has the least and the greatest value for each scale."""

    title: str
    items: list[Item]
    scale: float
    eye: Eye
    spans: dict[str, tuple[float, float]]
    extremes: dict[str, tuple[float, float]]  # the same with the spikes that are off the scale

    @property
    def solids(self) -> list[Solid]:
        return [item for item in self.items if isinstance(item, Solid)]

    @property
    def lines(self) -> list[Lines]:
        return [item for item in self.items if isinstance(item, Lines)]

    @property
    def labels(self) -> list[Label]:
        return [item for item in self.items if isinstance(item, Label)]

    def drawn(self, item: Item) -> Array:
        return item.points + self.scale * item.moves

    @property
    def points(self) -> Array:
        return np.concatenate([self.drawn(item).reshape(-1, 3) for item in self.items])

    def plus(self, items: list[Item]) -> "Panel":
        return replace(self, items=self.items + items)


def rods(name: str, ends: Array, moves: Array, radii: Array | float, colour: str) -> Solid:
    """Round bars from (rod, end, axis), with a radius for each end or for all. None lies along y."""
    along = ends[:, 1] - ends[:, 0]
    along = along / np.maximum(np.linalg.norm(along, axis=1, keepdims=True), 1e-12)
    across = np.array([0.0, 1.0, 0.0])
    turn = np.arange(_SIDES)[:, None] * 2 * np.pi / _SIDES
    ring = np.cos(turn) * across + np.sin(turn) * np.cross(along, across)[:, None]
    points = (
        ends[:, :, None] + np.broadcast_to(radii, ends.shape[:2])[..., None, None] * ring[:, None]
    )
    this, after = np.arange(_SIDES), (np.arange(_SIDES) + 1) % _SIDES
    fan = np.c_[0 * this, this, after][1:-1]
    sides = np.c_[this, after, after + _SIDES], np.c_[this, after + _SIDES, this + _SIDES]
    faces = np.concatenate([*sides, fan[:, ::-1], fan + _SIDES])
    return _repeated(name, points, moves[:, :, None], faces, colour)


def prisms(name: str, profiles: Array, sides: Array, moves: Array, colour: str) -> Solid:
    """Quadrilaterals of (prism, corner, x or z), anticlockwise, between two `sides` in y."""
    points = np.empty((len(profiles), 2, 4, 3))
    points[..., ::2], points[..., 1] = profiles[:, None], np.reshape(sides, (-1, 2, 1))
    faces = _BOX[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3)
    return _repeated(name, points, np.reshape(moves, (-1, 1, 1, 3)), faces, colour)


def _repeated(name: str, points: Array, moves: Array, faces: Indices, colour: str) -> Solid:
    first = np.arange(len(points))[:, None, None] * (points[0].size // 3)
    moves = np.broadcast_to(moves, points.shape).reshape(-1, 3)
    return Solid(name, points.reshape(-1, 3), moves, (first + faces).reshape(-1, 3), colour)
