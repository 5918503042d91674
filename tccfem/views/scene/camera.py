"""Where the eye is, and where points fall on the picture."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Array
from tccfem.views.scene.options import CAMERAS, ViewOptions

_OVER_A_FLOOR = 50.0, 24.0  # shows the joists' ends, and the slab's bending both ways
_DISTANCE = 1.8  # of the eye in perspective, over the size of what it looks at


@dataclass(frozen=True)
class Eye:
    """In degrees: round from straight in front towards the left end, and up."""

    azimuth: float
    elevation: float
    perspective: bool = False

    @cached_property
    def axes(self) -> Array:
        """The picture's right, up and towards-the-eye directions, as rows."""
        around, up = math.radians(self.azimuth), math.radians(self.elevation)
        eye = np.array(
            [-math.sin(around) * math.cos(up), -math.cos(around) * math.cos(up), math.sin(up)]
        )
        right = np.array([math.cos(around), -math.sin(around), 0])
        return np.array([right, np.cross(eye, right), eye])


@dataclass(frozen=True, eq=False)
class Camera:
    """An eye that looks at `centre`. All that it sees is within `size` / 2 of that."""

    eye: Eye
    centre: Array
    size: float

    @classmethod
    def on(cls, points: Array, eye: Eye) -> "Camera":
        low, high = points.min(axis=0), points.max(axis=0)
        return cls(eye, (low + high) / 2, float(np.linalg.norm(high - low)))

    @property
    def distance(self) -> float:
        return _DISTANCE * self.size

    def project(self, points: Array) -> Array:
        """Right and up, in mm at the distance of the centre."""
        seen = (points - self.centre) @ self.eye.axes.T
        nearness = self.distance / (self.distance - seen[..., 2:]) if self.eye.perspective else 1
        return seen[..., :2] * nearness


def chosen_eye(beam: Beam, options: ViewOptions) -> Eye:
    azimuth, elevation = CAMERAS[options.camera] if options.camera else _telling(beam, options)
    return Eye(
        azimuth if options.azimuth is None else options.azimuth,
        elevation if options.elevation is None else options.elevation,
        options.projection == "perspective",
    )


def flatter(eye: Eye, options: ViewOptions) -> Eye:
    """For beams that lie one above another, and so have little height each."""
    chosen = options.camera is not None or options.azimuth is not None
    return eye if chosen else replace(eye, azimuth=eye.azimuth / 2)


def _telling(beam: Beam, options: ViewOptions) -> tuple[float, float]:
    """From below if reinforcement is there, or if a wide slab would hide what is under it."""
    azimuth, elevation = CAMERAS["above"]
    if options.cut_across is not None:
        azimuth = 52
    elif beam.clamped[0] and not beam.clamped[1:].any():
        azimuth = -azimuth  # a wall at the near end would hide the beam's root
    if beam.floor and not isinstance(options.close_up, str):
        return (azimuth, 22) if options.cut_across is not None else _OVER_A_FLOOR
    lowest = beam.parts[-1]
    under = any(
        beam.undersides[placed.part] + placed.shape.z < beam.depth / 2 and not placed.embedded
        for placed in beam.placements
    )
    opened = options.explode or options.cut_along is not None or beam.parts[0].name in options.hide
    overhang = (max(part.shape.width for part in beam.parts) - lowest.shape.width) / 2
    if overhang > 0 and not opened:
        clear = 0.5 * lowest.shape.height * math.cos(math.radians(azimuth)) / overhang
        elevation = min(elevation, round(math.degrees(math.atan(clear))))
    if under or elevation < 10 or options.field == "cracks":
        elevation = CAMERAS["below"][1]
    for placed in (own for own in beam.placements if own.item.name == options.close_up):
        elevation = math.copysign(
            38, beam.undersides[placed.part] + placed.shape.z - beam.depth / 2
        )
    return azimuth, elevation
