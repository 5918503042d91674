"""Colour scales: their range, their round ticks and their colours."""

import math
from dataclasses import dataclass, replace

import numpy as np

from tccfem.beam.values import Array
from tccfem.views.text.words import is_noise

NEUTRAL = "#ece9e2"  # of what has no value
_STEPS = [1, 2, 2.5, 5, 10]


@dataclass(frozen=True, eq=False)
class Scale:
    """`colours` divide `limits` evenly. `beyond` tells whether values pass the two ends."""

    name: str
    unit: str
    limits: tuple[float, float]
    colours: list[str]
    ticks: list[float]
    under: str
    beyond: tuple[bool, bool] = False, False

    def marking(self, extremes: tuple[float, float]) -> "Scale":
        """With a mark at each end that these values pass."""
        (low, high), slack = self.limits, 1e-3 * np.ptp(self.limits)
        below = extremes[0] < low - slack and self.under != NEUTRAL
        return replace(self, beyond=(bool(below), bool(extremes[1] > high + slack)))

    @property
    def legend(self) -> str:
        return f"{self.name}, {self.unit}" if self.unit else self.name

    @property
    def table(self) -> tuple[list[str], tuple[float, float]]:
        """The colours with one more at each end for all beyond it, and the range of those."""
        low, high = self.limits
        step = (high - low) / len(self.colours)
        return [self.under, *self.colours, self.colours[-1]], (low - step, high + step)

    @property
    def tick_labels(self) -> list[str]:
        return [f"{tick + 0:.6g}".replace("-", "−") for tick in self.ticks]


@dataclass(frozen=True)
class Palette:
    """Part of one of matplotlib's colour maps. A `centred` one has its middle at zero."""

    cmap: str
    centred: bool = False
    part: tuple[float, float] = (0.0, 1.0)
    onset: bool = False  # whether what is below the range has no colour

    def colours(self, values: Array, low: float, high: float) -> list[str]:
        from matplotlib import colormaps
        from matplotlib.colors import to_hex

        if self.centred:
            high = max(high, -low)
            low = -high
        shares = np.interp(values, (low, high), self.part)
        return [to_hex(colour) for colour in colormaps[self.cmap](shares)]


def scale_of(
    name: str,
    unit: str,
    span: tuple[float, float],
    palette: Palette,
    limits: tuple[float, float] | None = None,
    bands: int | None = None,
) -> Scale:
    """Over the `span` of the values, unless `limits` are given. Bands get round edges."""
    from matplotlib.ticker import MaxNLocator

    low, high = limits or _widened(*span)
    if bands and not limits:
        edges = np.asarray(MaxNLocator(bands, steps=_STEPS).tick_values(low, high))
        low, high = float(edges[0]), float(edges[-1])
    else:
        edges = np.linspace(low, high, (bands or 128) + 1)
    if bands:
        every = math.ceil(len(edges) / 8)
        ticks = edges[int(abs(edges).argmin()) % every :: every]
    else:
        ticks = np.asarray(MaxNLocator(8, steps=_STEPS).tick_values(low, high))
    slack = 1e-6 * (high - low)
    ticks = ticks[(ticks >= low - slack) & (ticks <= high + slack)]
    ticks = np.where(abs(ticks) < slack, 0, ticks)
    colours = palette.colours((edges[1:] + edges[:-1]) / 2, low, high)
    under = NEUTRAL if palette.onset else colours[0]
    return Scale(name, unit, (low, high), colours, ticks.tolist(), under)


def _widened(low: float, high: float) -> tuple[float, float]:
    """To zero if it nearly gets there, and to some width if all is one value or rounding noise."""
    size = max(abs(low), abs(high))
    if is_noise(size):
        return 0.0, 1.0
    if high - low < 1e-3 * size or min(abs(low), abs(high)) < 0.05 * size:
        return min(low, 0.0), max(high, 0.0)
    return low, high


def round_number(value: float) -> float:
    power = 10.0 ** math.floor(math.log10(value))
    return max(step for step in (1, 1.5, 2, 3, 5) if step * power <= value * (1 + 1e-9)) * power
