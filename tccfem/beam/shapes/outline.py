"""A cross-section that the user draws."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from tccfem.beam.keys import SIZE
from tccfem.beam.shapes.profile import Loop, Profile
from tccfem.beam.shapes.shapes import TOUCH, Box
from tccfem.beam.values import Array, Varying, require
from tccfem.errors import InputError

MAX_POINTS = 2000
_SAME_POINT = 1e-5  # of the section's size


@dataclass(frozen=True)
class Outline:
    """Loops of (y, z) points: the outer one anticlockwise, then any holes clockwise.

    The centroid is at y = 0 and the lowest point at z = 0.
    """

    loops: tuple[Loop, ...]

    @classmethod
    def through(cls, points: Sequence[Sequence[float]], holes: Sequence[Any] = ()) -> "Outline":
        import shapely

        require(3 <= len(points) <= MAX_POINTS, f"from 3 to {MAX_POINTS} points are wanted")
        try:
            corners = np.array(points, dtype=float).reshape(len(points), 2)
        except (TypeError, ValueError):
            raise InputError("each point must be two numbers, y and z") from None
        require(abs(corners) < 1e9, "every coordinate must be finite")
        # A point that repeats the next one but for rounding would make the outline cross itself.
        steps = np.linalg.norm(np.roll(corners, -1, axis=0) - corners, axis=1)
        corners = corners[steps > _SAME_POINT * np.ptp(corners, axis=0).max()]
        require(len(corners) >= 3, "at least 3 different points are wanted")
        return cls.of(shapely.Polygon(corners, holes))

    @classmethod
    def of(cls, polygon: Any) -> "Outline":
        """From a shapely polygon, wherever it is drawn."""
        import shapely

        if not polygon.is_valid:
            reason = shapely.is_valid_reason(polygon)
            raise InputError(f"must go once around an area without crossing itself ({reason})")
        left, bottom, right, top = polygon.bounds
        SIZE.check("width", right - left)
        SIZE.check("height", top - bottom)
        polygon = shapely.orient_polygons(polygon.normalize().simplify(TOUCH / 100))
        rings = [np.array(ring.coords)[:-1] for ring in (polygon.exterior, *polygon.interiors)]
        count = sum(map(len, rings))
        require(count <= MAX_POINTS, f"has {count:,} corners; the limit is {MAX_POINTS:,}")
        # One that is centred already stays as it is, to the last digit.
        origin = polygon.centroid.x * (abs(polygon.centroid.x) > TOUCH**2 / 10), bottom
        return cls(tuple(tuple(map(tuple, (ring - origin).tolist())) for ring in rings))

    @cached_property
    def polygon(self) -> Any:
        import shapely

        return shapely.Polygon(self.loops[0], self.loops[1:])

    @cached_property
    def width(self) -> float:
        return self.polygon.bounds[2] - self.polygon.bounds[0]

    @cached_property
    def height(self) -> float:
        return self.polygon.bounds[3]

    @cached_property
    def area(self) -> float:
        return float(self._above(0.0, 0))

    @cached_property
    def z(self) -> float:
        return float(self._above(0.0, 1)) / self.area

    @cached_property
    def inertia(self) -> float:
        return float(self._above(0.0, 2)) - self.area * self.z**2

    @cached_property
    def shear_area(self) -> float:
        """From the energy of Jourawski's shear stress. For a rectangle it is 5/6 of the area."""
        corners = np.union1d(np.linspace(0, self.height, 33), self._profile.levels)
        points, weights = np.polynomial.legendre.leggauss(3)
        half = np.diff(corners)[:, None] / 2
        width, area, moment = self.cut(corners[:-1, None] + half * (1 + points))
        return float(
            self.inertia**2 / np.sum(half * weights * (moment - area * self.z) ** 2 / width)
        )

    def shared_area(self, box: Box) -> float:
        import shapely

        other = shapely.box(box.left, box.bottom, box.right, box.top)
        return shapely.area(shapely.intersection(self.polygon, other))

    def depth_of(self, y: float, z: float) -> float:
        """How far inside a point lies; outside, minus its distance."""
        import shapely

        points = shapely.points(np.stack(np.broadcast_arrays(y, z), axis=-1))
        distance = shapely.distance(self.polygon.boundary, points)
        return distance * np.where(shapely.contains_xy(self.polygon, y, z), 1, -1)

    def cut(self, level: Varying) -> tuple[Array, Array, Array]:
        """The width at a level, the area above it, and that area's first moment about z = 0.

        Where the width steps, it is the smaller one.
        """
        sides = (np.asarray(level) + side for side in (-TOUCH, TOUCH))
        widths = (self._profile.width(np.clip(z, TOUCH, self.height - TOUCH)) for z in sides)
        return np.minimum(*widths), self._above(level, 0), self._above(level, 1)

    def moments(self, low: Varying, high: Varying) -> list[Varying]:
        """The area between two levels, and its first and second moments about z = 0."""
        return [self._above(low, power) - self._above(high, power) for power in (0, 1, 2)]

    @cached_property
    def _profile(self) -> Profile:
        return Profile(self.loops)

    def _above(self, level: Varying, power: int) -> Array:
        return self._profile.above(level, power)
