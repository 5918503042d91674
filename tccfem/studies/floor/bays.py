"""The plate's short spans across a floor, and their reactions as simple spans."""

from collections.abc import Sequence

import numpy as np

from tccfem.beam import Beam, PointLoad
from tccfem.beam.loads import Load, SpreadLoad
from tccfem.beam.values import Array
from tccfem.layout.floor import (
    Pressure,
    centres,
    floor_of,
    floor_width,
    pressures,
    rib_width,
    spacing_of,
)
from tccfem.layout.stages import plain_beam
from tccfem.studies.floor.sharing import Loads, plain_cases

PLACES = 8  # across each spacing


def even_places(floor: Beam) -> Array:
    half = floor_width(floor) / 2
    return np.linspace(-half, half, PLACES * floor_of(floor).count + 1)


class Bays:
    """`ends` has the y of both ends of each bay and overhang: (2, bay).

    They are a hair clear of the beams. A beam takes part of the moment above it, so the plate's own
    is largest at its side. A floor that is all plate is cut into short bays, to follow its shear.
    """

    def __init__(self, floor: Beam, x: Array, thickness: float) -> None:
        self._floor, self._x, self._thickness = floor, x, thickness
        self._ribbed, y = rib_width(floor) > 0, even_places(floor)
        side = min(rib_width(floor) / 2 + 0.5, 0.49 * spacing_of(floor))
        clear = [y[0], *(centres(floor) + side)], [*(centres(floor) - side), y[-1]]
        self.ends = np.array(clear if self._ribbed else (y[:-1], y[1:]))
        self._known: dict[Loads, tuple[Array, Array]] = {}

    def shears(self, case: Loads, at_start: Array, at_end: Array) -> tuple[Array, Array]:
        """At the bays' starts and then at their ends, from the moments there: (x, 2 bays).

        The second leaves out what point loads bring straight to the beams beside them.
        """
        slope = (at_end - at_start) / (self.ends[1] - self.ends[0])
        if not self._ribbed and isinstance(case[0], PointLoad):
            slope = 0 * slope  # it spreads all ways, and the check around it covers that
        if case not in self._known:
            none = np.zeros((len(self._x), self.ends.size))
            points = [own for own in case if self._ribbed and isinstance(own, PointLoad)]
            others = [own for own in case if isinstance(own, SpreadLoad)]
            self._known[case] = (
                sum(map(self._under_spread, self._pressures(others)), none),
                sum(map(self._under_point, self._pressures(points)), none),
            )
        spread, concentrated = self._known[case]
        around = np.hstack([slope, -slope]) + spread
        return around + concentrated, around

    def _pressures(self, loads: Sequence[Load]) -> list[Pressure]:
        return pressures(plain_beam(self._floor, plain_cases([tuple(loads)])[0]))

    def _under_spread(self, load: Pressure) -> Array:
        start, end, _, _, force, rise = load
        per_length = (force + rise * (self._x - (start + end) / 2)) / (end - start)
        per_length *= (self._x >= start) & (self._x <= end)
        return np.outer(per_length, self._levers(load, 0.0)[0])

    def _under_point(self, load: Pressure) -> Array:
        """It spreads at 45 degrees, down to the mid-plane and then across to the beam's side."""
        shares, distances = self._levers(load, self._thickness / 2)
        reach = distances + self._thickness / 2
        start, end = np.clip([load.start - reach, load.end + reach], 0, self._floor.length)
        within = (self._x[:, None] >= start) & (self._x[:, None] <= end)
        return np.asarray(load.force * shares / (end - start) * within)

    def _levers(self, load: Pressure, direct: float) -> tuple[Array, Array]:
        """Each end's share of the load, and how far away that stands.

        What is within `direct` of an end passes straight into the beam there.
        """
        (first, last), shares, distances = self.ends, [], []
        for end, counted in ((first, (first + direct, last)), (last, (first, last - direct))):
            left, right = np.clip(counted, load.low, load.high)
            distances.append(np.minimum(abs((left + right) / 2 - end), last - first))
            inside = np.maximum(right - left, 0) / (load.high - load.low)
            shares.append(inside * (1 - distances[-1] / (last - first)))
        return np.concatenate(shares), np.concatenate(distances)
