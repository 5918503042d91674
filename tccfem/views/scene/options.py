"""All that a user can choose about a picture. The command and `view` use these names."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np

from tccfem.beam.conforming import conform_fields, wrong_type
from tccfem.beam.values import require, require_whole
from tccfem.errors import require_among

# Azimuth and elevation, in degrees.
CAMERAS = {
    "above": (32.0, 18.0),
    "below": (32.0, -22.0),
    "side": (0.0, 0.0),
    "top": (0.0, 90.0),
    "bottom": (0.0, -90.0),
    "end": (90.0, 0.0),
}
PROJECTIONS = ("parallel", "perspective")
# What `hide` takes besides the names of members.
EXTRAS = ("loads", "supports", "connectors", "undeformed", "dimension", "axes", "peaks", "details")
MOST_PIXELS = 8000
_RANGES = {
    "scale": (0, 1e9),
    "azimuth": (-360, 360),
    "elevation": (-90, 90),
    "width": (40, 1200),
    "height": (30, 1200),
    "dpi": (20, 2400),
    "font_size": (4, 40),
    "cut_along": (-1e6, 1e6),
}


@dataclass(frozen=True, kw_only=True)
class ViewOptions:
    """Lengths are in mm, angles in degrees and the font's size in points. None is our choice."""

    field: str | None = None
    scale: float | None = None
    camera: str | None = None
    azimuth: float | None = None
    elevation: float | None = None
    projection: str = "parallel"
    cut: bool = False
    cut_across: float | None = None
    cut_along: float | None = None
    close_up: str | Sequence[float] | None = None
    hide: Sequence[str] = ()
    explode: bool = False
    cmap: str | None = None
    limits: Sequence[float] | None = None
    bands: int | None = None
    mesh: bool = False
    width: float = 180.0
    height: float | None = None
    dpi: int | None = None
    font_size: float = 8.0
    title: bool = True
    transparent: bool = False
    frames: int | None = None

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Self:
        for name in given:
            require_among(name, [own.name for own in fields(cls)], "is not an option", "option")
        return cls(**given)

    def __post_init__(self) -> None:
        conform_fields(self)
        for name, value in vars(self).items():
            for own in value if isinstance(value, tuple) else (value,):
                if isinstance(own, np.ndarray):
                    raise wrong_type(own, "one number", name)
        for name, (low, high) in _RANGES.items():
            if (value := getattr(self, name)) is not None:
                require(low <= value <= high, f"must be from {low:g} to {high:g}", name, value)
        for name, low, high in (("bands", 2, 64), ("frames", 2, 200)):
            if (value := getattr(self, name)) is not None:
                require_whole(name, value, low, high)
        for name in ("limits", "close_up"):
            if isinstance(pair := getattr(self, name), tuple):
                rising = len(pair) == 2 and -math.inf < pair[0] < pair[1] < math.inf
                require(rising, "must be two numbers, the lower one first", name, list(pair))
        require_among(self.projection, PROJECTIONS, "is not a projection", "projection")
        if self.camera is not None:
            require_among(self.camera, CAMERAS, "is not a named view", "camera")
        if self.cmap is not None:
            from matplotlib import colormaps

            require_among(self.cmap, list(colormaps), "is not one of matplotlib's", "cmap")
        problem = f"is too narrow for letters of {self.font_size:g} points"
        require(self.width >= 7 * self.font_size, problem, "width", self.width)
