"""How a whole floor answers a step, by its fast model. Values are in m, kg, N and seconds.

People are taken to stand anywhere between the outer beams. They are not on the half spacing of slab
beyond those, where a real floor meets its wall.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from tccfem.beam import Beam, PointLoad
from tccfem.beam.values import Array
from tccfem.design.codes import walking
from tccfem.design.loading.patterns import span_borders
from tccfem.fe.floor.modes import floor_modes
from tccfem.fe.floor.solver import FloorSolver
from tccfem.layout.floor import centres, floor_width
from tccfem.layout.stages import plain_beam
from tccfem.result.floor import FloorModes, Spot

FELT_UP_TO = 40.0  # Hz: EN 1995-1-1:2004, 7.3.3(2)


@dataclass(frozen=True, eq=False)
class Dynamics:
    """The `floor`'s loads are the weights that vibrate. A screed makes it stiffer by the `gain`."""

    floor: Beam
    refine: int = 1
    gain: float = 1.0

    @cached_property
    def modes(self) -> FloorModes:
        return floor_modes(self.floor, up_to=FELT_UP_TO, refine=self.refine)

    @cached_property
    def frequencies(self) -> Array:
        return np.asarray(np.array(self.modes.frequencies) * np.sqrt(self.gain))

    @cached_property
    def mobility(self) -> Array:
        """For each mode and place: the square of its shape, over its modal mass."""
        pairs = zip(self.modes.shapes, self.modes.masses, strict=True)
        return np.array([shape(self._x, self._y).ravel() ** 2 / mass for shape, mass in pairs])

    @property
    def modal_mass(self) -> Spot:
        """The first mode's, for a shape of 1 where people feel it most."""
        worst = self._spot(self.mobility[0].max(), walking.first_peak(self.mobility[0]))
        return worst._replace(value=1 / worst.value)

    @property
    def impulse_velocity(self) -> Spot:
        """The largest that 1 N s gives at once, by the modes below 40 Hz or else by the first."""
        felt = self.frequencies <= max(FELT_UP_TO, self.frequencies[0])
        total = self.mobility[felt].sum(axis=0)
        return self._spot(total.max(), walking.first_peak(total))

    def resonant(self, damping: float, pace: float) -> tuple[Spot, float]:
        """The weighted acceleration from one who walks the floor's longer way, and the worst pace."""
        path = max(np.diff(span_borders(self.floor)).max(), floor_width(self.floor)) / 1e3
        felt = walking.resonant(self.frequencies, self.mobility, damping, pace, float(path))
        return self._spot(felt.value, felt.place), felt.pace

    def transient(self, damping: float, pace: float) -> Spot:
        felt = walking.transient(self.frequencies, self.mobility, damping, pace)
        return self._spot(felt.value, felt.place)

    @cached_property
    def deflections(self) -> tuple[Spot, Spot]:
        """In mm under 1 kN, without a screed: on the middle beam, and at the worst place."""
        floor, beams = self.floor, centres(self.floor)
        middle = float(beams[len(beams) // 2])
        places = list(_likely_places(floor))
        solver = FloorSolver(plain_beam(floor, ()), refine=self.refine, marks=places)

        def worst(spots: list[tuple[float, float]]) -> Spot:
            fields = solver.surfaces([[PointLoad(value=1e3, at=x, y=y)] for x, y in spots])
            pairs = zip(fields, spots, strict=True)
            return max(
                Spot(own(np.array([x]), np.array([y])).item(), x, y) for own, (x, y) in pairs
            )

        inner = worst([(x, middle) for x in places])
        return inner, worst([(inner.x, y) for y in self._y.tolist()])

    @cached_property
    def _x(self) -> Array:
        spans = pairwise(span_borders(self.floor))
        return np.unique([np.linspace(left, right, 25) for left, right in spans])

    @cached_property
    def _y(self) -> Array:
        """On the beams, and midway between them."""
        beams = centres(self.floor)
        return np.linspace(beams[0], beams[-1], 2 * len(beams) - 1)

    def _spot(self, value: float, place: int) -> Spot:
        row, column = divmod(place, len(self._y))
        return Spot(float(value), float(self._x[row]), float(self._y[column]))


def _likely_places(floor: Beam) -> list[float]:
    """Where along the beams a force may deflect them most."""
    if floor.simply_supported and not (floor.on_springs or floor.damage):
        return [floor.length / 2]
    supports = floor.support_x.tolist()
    within = (np.linspace(left, right, 21)[7:14].tolist() for left, right in pairwise(supports))
    sinking = supports if floor.on_springs else []
    tips = [end for end in (0.0, floor.length) if min(abs(end - x) for x in supports) > 1.0]
    return sorted({*tips, *sinking, *(x for own in within for x in own)})
