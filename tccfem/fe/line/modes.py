"""Natural modes, from the largest eigenvalues of the beam's flexibility.

Mass moves up and down only. It sits at the Gauss points, which integrate it as they do stiffness,
and at the nodes under point loads.
"""

from dataclasses import replace

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Along, Array, for_batch, row
from tccfem.fe.eigen import largest
from tccfem.fe.line.blocks import compact
from tccfem.fe.line.model import GRADED_DEGREE
from tccfem.fe.line.points import at_points, lower_finely, through_points
from tccfem.fe.line.recovery import Recovery, Solution
from tccfem.fe.line.solver import by_loop, respond_to_each, shear_work
from tccfem.fe.line.statics import Statics, supported
from tccfem.layout.layout import layout_of
from tccfem.layout.mass import mass_per_length, point_masses
from tccfem.result import Result

# Of a shape. A frequency's error is about its square, so frequencies alone need less.
TOLERANCE, FOR_FREQUENCIES = 1e-8, 3e-5


def natural_modes(
    beam: Beam, count: int, *, shear: bool, smeared: bool, refine: int
) -> tuple[list[float], list[Result]]:
    """Of one beam: frequencies in Hz, and shapes whose largest deflection is 1 mm."""
    found = Vibration(beam, count, shear=shear, smeared=smeared, refine=refine)
    return found.frequencies.tolist(), [_shape(own) for own in found.solutions()]


class Vibration:
    """The lowest `count` modes of a beam, or of each of a batch. Any loads are weights.

    `frequencies` are in Hz, with the shape (..., mode).
    """

    def __init__(
        self,
        beam: Beam,
        count: int,
        *,
        shear: bool = True,
        smeared: bool = False,
        refine: int = 1,
        tolerance: float = TOLERANCE,
    ) -> None:
        longest = beam.length / (4 * (count + len(beam.clamped)))
        self.model = model = lower_finely(
            beam, longest, shear=shear, smeared=smeared, refine=refine, degree=GRADED_DEGREE
        )
        grid, weights = model.grid, model.structure.shapes.weights
        self._places, masses = (for_batch(own, grid.batch) for own in point_masses(beam))
        spread = (mass_per_length(beam, grid.middle) * grid.size)[..., None] * weights
        self._root = np.sqrt(self._joined(spread, masses) / 1e3)  # tonnes go with N, mm and seconds
        values, self._vectors = largest(self._flexibility, self._start(count), tolerance)
        self.frequencies = 1 / (2 * np.pi * np.sqrt(values))

    def solutions(self) -> list[Solution]:
        """Each mode, at any size."""
        return self._loaded(self._vectors)

    def _joined(self, at_gauss: Array, at_masses: Along) -> Along:
        return row(at_gauss.reshape(*self.model.grid.batch, -1), at_masses)

    def _start(self, count: int) -> Array:
        """Sines, with noise that has a share of every mode. A simple span's first needs none."""
        grid, beam = self.model.grid, self.model.beam
        at_gauss = (
            grid.middle[..., None] + grid.size[..., None] / 2 * self.model.structure.shapes.points
        )
        x = (self._joined(at_gauss, self._places) / beam.length)[..., None, :]
        number = np.arange(1, count + 1)[:, None]
        found = np.sin(np.pi * number * x)
        if count > 1 or not beam.simply_supported:
            found += np.sin(1e3 * (number + 0.618) * (x + 1) ** 2)
        return np.asarray(found * self._root[..., None, :])

    def _flexibility(self, vectors: Array) -> Array:
        def moved(solution: Solution) -> Along:
            deflection = solution.deflection()[0]
            points = deflection(self._places) if self._places.size else self._places
            return self._joined(at_points(self.model, deflection), points) * self._root

        return np.stack([moved(own) for own in self._loaded(vectors)], axis=-2)

    def _loaded(self, vectors: Array) -> list[Solution]:
        """Under the inertia forces of each vector."""
        each = [self._statics(own * self._root) for own in np.moveaxis(vectors, -2, 0)]
        alone = len(each) == 1 and not compact(self.model.law.initial).any()
        if alone and (found := by_loop(self.model, each[0])):
            return [found]
        work = [shear_work(self.model, own.shear) for own in each]
        return respond_to_each(self.model, each, work)

    def _statics(self, forces: Along) -> Statics:
        model, grid, weights = self.model, self.model.grid, self.model.structure.shapes.weights
        at_gauss, points = np.split(forces, [grid.size.shape[-1] * len(weights)], axis=-1)
        load = at_gauss.reshape(*grid.size.shape, -1) / weights * grid.per_length[..., None]
        spread = through_points(model, load)
        beyond = grid.middle[..., None] > self._places[..., None, :]
        passed = spread.integral() + (beyond * points[..., None, :]).sum(axis=-1)
        total = spread.total() + points.sum(axis=-1, keepdims=True)
        return supported(layout_of(model.beam).supports, -passed, total)


def _shape(solution: Solution) -> Result:
    model, deflection = solution.model, solution.deflection()[0]
    scale = 1 / deflection.peak().value
    # A result's shear stresses take the shear force as straight within each element.
    at_gauss = at_points(model, solution.shear) * scale
    straight = through_points(model, at_gauss, less=at_gauss.shape[-1] - 2)
    scaled = Solution(model, solution.amplitudes * scale, straight, solution.reactions * scale)
    return replace(Recovery(scaled).result(), deflection=deflection * scale)
