"""Natural modes, by Lanczos' method on the beam's flexibility.

Mass moves up and down only. It sits at the Gauss points, which integrate it as they do stiffness,
and at the nodes under point loads.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Array
from tccfem.errors import SolveError
from tccfem.fe.line.model import GRADED_DEGREE, Model
from tccfem.fe.line.points import at_points, lower_finely, through_points
from tccfem.fe.line.recovery import Recovery, Solution
from tccfem.fe.line.solver import respond, shear_work
from tccfem.fe.line.statics import supported
from tccfem.layout.layout import layout_of
from tccfem.layout.mass import mass_per_length, point_masses
from tccfem.result import Result

TOLERANCE = 1e-8  # of a shape; a frequency's error is about its square


def natural_modes(
    beam: Beam, count: int, *, shear: bool, smeared: bool, refine: int
) -> tuple[list[float], list[Result]]:
    """Frequencies in Hz, and shapes whose largest deflection is 1 mm. Any loads are weights."""
    longest = beam.length / (4 * (count + len(layout_of(beam).supports.x)))
    model = lower_finely(
        beam, longest, shear=shear, smeared=smeared, refine=refine, degree=GRADED_DEGREE
    )
    lengths = model.grid.size[:, None] * model.structure.shapes.weights
    places, masses = point_masses(beam)
    spread = mass_per_length(beam, model.grid.middle)[:, None] * lengths
    root = np.sqrt(np.append(spread, masses) / 1e3)  # tonnes go with N, mm and seconds

    def loaded(vector: Array) -> Solution:
        along, points = np.split(vector * root, [lengths.size])
        return _respond(model, along.reshape(lengths.shape) / lengths, places, points)

    def flexibility(vector: Array) -> Array:
        deflection = loaded(vector).deflection()[0]
        return np.append(at_points(model, deflection), deflection(places)) * root

    values, vectors = _largest(flexibility, len(root), count)
    frequencies = 1 / (2 * np.pi * np.sqrt(values))
    return frequencies.tolist(), [_shape(loaded(vector)) for vector in vectors]


def _largest(apply: Callable[[Array], Array], size: int, count: int) -> tuple[Array, Array]:
    """The largest eigenvalues, and their vectors as rows.

    Lanczos' method can miss the twin of a repeated one, so what is left is searched again.
    """
    from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

    values, vectors, rng = np.zeros(0), np.zeros((0, size)), np.random.default_rng(0)

    def rest(vector: Array) -> Array:
        return apply(vector) - values * (vectors @ vector) @ vectors

    operator = LinearOperator((size, size), rest, dtype=float)
    while len(values) < count or count > 1:
        wanted = max(count - len(values), 1)
        try:
            new = eigsh(operator, wanted, which="LA", v0=rng.standard_normal(size), tol=TOLERANCE)
        except ArpackError:
            raise SolveError("the modes did not settle: ask for fewer") from None
        if len(values) >= count and new[0][0] <= np.sort(values)[-count] * (1 + TOLERANCE):
            break
        values, vectors = np.append(values, new[0]), np.concatenate([vectors, new[1].T])
    order = np.argsort(-values)[:count]
    return values[order], vectors[order]


def _respond(model: Model, load: Array, places: Array, forces: Array) -> Solution:
    """Under a load per length at the Gauss points, and forces at some places."""
    spread = through_points(model, load)
    passed = spread.integral() + (model.grid.middle[:, None] > places) @ forces
    statics = supported(model.layout.supports, -passed, spread.total() + forces.sum())
    return respond(model, statics, shear_work(model, statics.shear))


def _shape(solution: Solution) -> Result:
    model, deflection = solution.model, solution.deflection()[0]
    scale = 1 / deflection.peak().value
    # A result's shear stresses take the shear force as straight within each element.
    at_gauss = at_points(model, solution.shear) * scale
    straight = through_points(model, at_gauss, less=at_gauss.shape[-1] - 2)
    scaled = Solution(model, solution.amplitudes * scale, straight, solution.reactions * scale)
    return replace(Recovery(scaled).result(), deflection=deflection * scale)
