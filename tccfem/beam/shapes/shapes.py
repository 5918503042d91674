"""Plane shapes in a part's own axes: y across from the centre, z up from its underside."""

import math
from dataclasses import dataclass

import numpy as np

from tccfem.beam.values import Value

# Faces closer than this, in mm, touch.
TOUCH = 1e-4


@dataclass(frozen=True)
class Box:
    left: Value
    right: Value
    bottom: Value
    top: Value

    @classmethod
    def around(cls, y: Value, z: Value, width: Value, height: Value) -> "Box":
        return cls(y - width / 2, y + width / 2, z - height / 2, z + height / 2)

    @property
    def width(self) -> Value:
        return self.right - self.left

    @property
    def height(self) -> Value:
        return self.top - self.bottom

    @property
    def area(self) -> Value:
        return self.width * self.height

    @property
    def y(self) -> Value:
        return (self.left + self.right) / 2

    @property
    def z(self) -> Value:
        return (self.bottom + self.top) / 2

    @property
    def inertia(self) -> Value:
        return self.width * self.height**3 / 12

    @property
    def shear_area(self) -> Value:
        return 5 / 6 * self.area

    def raised(self, lift: Value) -> "Box":
        return Box(self.left, self.right, self.bottom + lift, self.top + lift)

    def shared_area(self, box: "Box") -> Value:
        across = np.minimum(self.right, box.right) - np.maximum(self.left, box.left)
        up = np.minimum(self.top, box.top) - np.maximum(self.bottom, box.bottom)
        return np.maximum(across, 0) * np.maximum(up, 0)

    def depth_of(self, y: Value, z: Value) -> Value:
        """How far inside a point lies; outside, minus its distance."""
        across, up = abs(y - self.y) - self.width / 2, abs(z - self.z) - self.height / 2
        outside = np.hypot(np.maximum(across, 0), np.maximum(up, 0))
        return -outside - np.minimum(np.maximum(across, up), 0)

    def cut(self, level: Value) -> tuple[Value, Value, Value]:
        """The width at a level, the area above it, and that area's first moment about z = 0."""
        area = self.width * (self.top - level)
        return self.width, area, area * (self.top + level) / 2

    def moments(self, low: Value, high: Value) -> list[Value]:
        """The area between two levels, and its first and second moments about z = 0."""
        return [self.width * (high**power - low**power) / power for power in (1, 2, 3)]


@dataclass(frozen=True)
class Circle:
    y: Value
    z: Value
    diameter: Value

    @property
    def area(self) -> Value:
        return math.pi * self.diameter**2 / 4

    @property
    def height(self) -> Value:
        return self.diameter

    @property
    def inertia(self) -> Value:
        return math.pi * self.diameter**4 / 64

    def raised(self, lift: Value) -> "Circle":
        return Circle(self.y, self.z + lift, self.diameter)

    def depth_of(self, y: Value, z: Value) -> Value:
        return self.diameter / 2 - np.hypot(y - self.y, z - self.z)
