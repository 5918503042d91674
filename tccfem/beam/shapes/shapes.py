"""Plane shapes in a part's own axes: y across from the centre, z up from its underside."""

import math
from dataclasses import dataclass

import numpy as np

from tccfem.beam.values import Varying

# Faces closer than this, in mm, touch.
TOUCH = 1e-4


@dataclass(frozen=True)
class Box:
    left: float
    right: float
    bottom: float
    top: float

    @classmethod
    def around(cls, y: float, z: float, width: float, height: float) -> "Box":
        return cls(y - width / 2, y + width / 2, z - height / 2, z + height / 2)

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def area(self) -> float:
        return self.width * self.height

    @property
    def y(self) -> float:
        return (self.left + self.right) / 2

    @property
    def z(self) -> float:
        return (self.bottom + self.top) / 2

    @property
    def inertia(self) -> float:
        return self.width * self.height**3 / 12

    @property
    def shear_area(self) -> float:
        return 5 / 6 * self.area

    def raised(self, lift: float) -> "Box":
        return Box(self.left, self.right, self.bottom + lift, self.top + lift)

    def shared_area(self, box: "Box") -> float:
        across = np.minimum(self.right, box.right) - np.maximum(self.left, box.left)
        up = np.minimum(self.top, box.top) - np.maximum(self.bottom, box.bottom)
        return np.maximum(across, 0) * np.maximum(up, 0)

    def depth_of(self, y: float, z: float) -> float:
        """How far inside a point lies; outside, minus its distance."""
        across, up = abs(y - self.y) - self.width / 2, abs(z - self.z) - self.height / 2
        outside = np.hypot(np.maximum(across, 0), np.maximum(up, 0))
        return -outside - np.minimum(np.maximum(across, up), 0)

    def cut(self, level: Varying) -> tuple[Varying, Varying, Varying]:
        """The width at a level, the area above it, and that area's first moment about z = 0."""
        area = self.width * (self.top - level)
        return self.width, area, area * (self.top + level) / 2

    def moments(self, low: Varying, high: Varying) -> list[Varying]:
        """The area between two levels, and its first and second moments about z = 0."""
        area, both = self.width * (high - low), high + low
        return [area, area * both / 2, area * (both * both - high * low) / 3]


@dataclass(frozen=True)
class Circle:
    y: float
    z: float
    diameter: float

    @property
    def area(self) -> float:
        return math.pi * self.diameter**2 / 4

    @property
    def height(self) -> float:
        return self.diameter

    @property
    def inertia(self) -> float:
        return math.pi * self.diameter**4 / 64

    def raised(self, lift: float) -> "Circle":
        return Circle(self.y, self.z + lift, self.diameter)

    def depth_of(self, y: float, z: float) -> float:
        return self.diameter / 2 - np.hypot(y - self.y, z - self.z)
