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
from tccfem.fe.line import system
from tccfem.fe.line.elements import field_values
from tccfem.fe.line.model import GRADED_DEGREE, Model
from tccfem.fe.line.points import at_points, deflection_from, lower_finely, through_points
from tccfem.fe.line.recovery import Solution, recover
from tccfem.fe.line.solver import shear_work
from tccfem.layout.mass import mass_per_length, point_masses
from tccfem.result import Curve, Result

TOLERANCE = 1e-8  # of a shape; a frequency's error is about its square


def natural_modes(
    beam: Beam, count: int, *, shear: bool, smeared: bool, refine: int
) -> tuple[list[float], list[Result]]:
    """Frequencies in Hz, and shapes whose largest deflection is 1 mm. Any loads are weights."""
    longest = beam.length / (4 * (count + len(beam.support_x)))
    model = lower_finely(
        beam, longest, shear=shear, smeared=smeared, refine=refine, degree=GRADED_DEGREE
    )
    lengths = model.grid.size[:, None] * model.structure.shapes.weights
    places, masses = point_masses(beam)
    spread = mass_per_length(beam, model.grid.middle)[:, None] * lengths
    root = np.sqrt(np.append(spread, masses) / 1e3)  # tonnes go with N, mm and seconds

    def loaded(vector: Array) -> tuple[Solution, Curve]:
        along, points = np.split(vector * root, [lengths.size])
        return _respond(model, along.reshape(lengths.shape) / lengths, places, points)

    def flexibility(vector: Array) -> Array:
        deflection = loaded(vector)[1]
        return np.append(at_points(model, deflection), deflection(places)) * root

    values, vectors = _largest(flexibility, len(root), count)
    frequencies = 1 / (2 * np.pi * np.sqrt(values))
    return frequencies.tolist(), [_shape(model, *loaded(vector)) for vector in vectors]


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


def _respond(model: Model, load: Array, places: Array, forces: Array) -> tuple[Solution, Curve]:
    """Under a load per length at the Gauss points, and forces at some places."""
    beam, grid, law = model.beam, model.grid, model.structure.shear
    first, last = beam.support_x[[0, -1]]
    carried = through_points(model, load).integral()
    total = carried(beam.length) + forces.sum()
    carried += (grid.middle[:, None] > places) @ forces
    shear = total * (grid.middle > last) - carried
    if not beam.clamped.any():  # then the shear must do no work on a turn of the whole beam
        shear -= shear.total() / (last - first) * ((grid.middle > first) & (grid.middle < last))
    redundant = model.statics.redundant_shears
    misfits = model.structure.misfits(shear)
    work = shear_work(model, shear)
    amplitudes, amounts = system.solve(model.structure, model.tangent, work, misfits)
    shear += amounts @ redundant

    left, right = shear.ends()
    reactions = (np.append(left, 0) - np.append(0, right))[grid.nearest(beam.support_x)]
    turned = field_values(model.structure.shapes, amplitudes) @ np.ravel(law.rotation)
    slope = through_points(model, turned) + shear * law.flexibility
    return Solution(amplitudes, shear, reactions), deflection_from(model, slope)


def _shape(model: Model, solution: Solution, deflection: Curve) -> Result:
    scale = 1 / deflection.peak().value
    # A result's shear stresses take the shear force as straight within each element.
    at_gauss = at_points(model, solution.shear) * scale
    straight = through_points(model, at_gauss, less=at_gauss.shape[-1] - 2)
    scaled = Solution(solution.amplitudes * scale, straight, solution.reactions * scale)
    return replace(recover(model, scaled), deflection=deflection * scale)
