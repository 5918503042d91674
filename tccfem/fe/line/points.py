"""Between values at Gauss points and curves, and meshes fine enough for them."""

from functools import cache

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.along import per_beam
from tccfem.beam.beam import LIMITS
from tccfem.beam.values import Array, Value, Varying, entries, row
from tccfem.fe.line.basis import basis
from tccfem.fe.line.blocks import back, combine, front
from tccfem.fe.line.model import Model, lower
from tccfem.layout.section import Ply
from tccfem.result import Curve, Grid, Result


def lower_finely(
    beam: Beam,
    longest: Value,
    *,
    shear: bool,
    smeared: bool,
    refine: int,
    degree: int | None = None,
) -> Model:
    """The usual mesh, with more nodes where an element is over `longest` before refining."""
    usual = lower(beam, shear=shear, smeared=smeared, degree=degree)
    marks = dividing(usual.grid, longest)
    if len(beam.loads) + len(marks) > LIMITS["load"]:
        marks, refine = [], refine * int(np.ceil((usual.grid.size / longest).max() - 1e-9))
    if not marks and refine == 1:
        return usual
    return lower(beam, shear=shear, smeared=smeared, refine=refine, degree=degree, marks=marks)


def dividing(grid: Grid, longest: Varying) -> list[float]:
    """The places that cut each element into equal ones of at most `longest`."""
    counts = np.maximum(np.ceil(grid.size / longest - 1e-9), 1)
    if (most := int(counts.max())) == 1:
        return []
    steps = range(1, most)
    x = row(*((grid.x[..., :-1] + grid.size * n / counts) * (n < counts) for n in steps))
    # A beam that needs fewer than another of its batch has the rest at its start.
    x = np.sort(x)[..., -np.count_nonzero(x, axis=-1).max() :]
    return [per_beam(own) for own in entries(x)]


def positions(model: Model, local: Array | None = None) -> Array:
    """Where the Gauss points are, or other points from -1 to 1: shape (element, point)."""
    local = model.structure.shapes.points if local is None else local
    return model.grid.middle[:, None] + model.grid.size[:, None] / 2 * local


def at_points(model: Model, curve: Curve) -> Array:
    return back(curve.at_local(model.structure.shapes.points), 1)


def sampled(model: Model, curve: Curve) -> Array:
    """The same as `at_points`, for a curve on any grid."""
    return curve(positions(model))


def through_points(model: Model, values: Array, *, less: int = 0) -> Curve:
    """The curve through values at the Gauss points, or the closest one of `less` degrees lower."""
    return Curve(model.grid, combine(fitting(values.shape[-1] - 1, less), front(values, 1)))


@cache
def fitting(degree: int, less: int = 0) -> Array:
    """From values at the Gauss points to a power series: shape (power, point)."""
    shapes = basis(degree)
    root = np.sqrt(shapes.weights)
    terms = np.vander(shapes.points, degree + 1 - less, increasing=True)
    return np.linalg.pinv(terms * root[:, None]) * root


def gauge(model: Model, x: float) -> Array:
    """The factors on the slopes at the Gauss points that add up to the deflection at x."""
    grid, table = model.grid, fitting(len(model.structure.shapes.points) - 1)
    powers = np.arange(1, len(table) + 1)

    def integral_to(end: float) -> Array:
        local = np.clip(2 * (end - grid.middle) / grid.size, -1, 1)[:, None]
        return (local**powers - (-1.0) ** powers) / powers @ table * grid.size[:, None] / 2

    supports = model.layout.supports
    at_first, at_last = (integral_to(end) for end in supports.x[[0, -1]])
    return integral_to(x) - at_first + (x - supports.x[0]) * supports.turn(at_first, at_last)


class Straining:
    """A ply at the Gauss points. Its strains are that of its centroid, and their rise per mm upward.

    `locked` has the stresses from before the beam was whole.
    """

    def __init__(self, model: Model, ply: Ply, locked: Result | None = None) -> None:
        self.model, self.ply, x = model, ply, model.grid.middle
        self.modulus, self.present = ply.material.elastic.E, ply.modulus(x) + 0 * x > 0
        self.area, self.z, self.inertia = (value + 0 * x for value in ply.section(x))
        centroid, rotation = model.motions.fibre(ply, self.z), model.motions.rotation(ply)
        self.motions = np.stack(np.broadcast_arrays(centroid, rotation), axis=-2)
        self.stiffness = np.stack([self.area, self.inertia], axis=-1)[:, None] * self.modulus
        self._initial = np.array([-ply.free_strain, 0.0])
        if locked is not None:
            self._initial = self._initial + self.strains_of(locked)
        self._edges = self.between(*ply.extent(x))

    def strains(self, slopes: Array, free_share: float) -> Array:
        """Shape (element, point, 2), with a share of the locked strain less the free one."""
        return slopes @ self.motions.swapaxes(-1, -2) + free_share * self._initial

    def strains_of(self, elastic: Result) -> Array:
        """The same for an elastic result on any mesh."""
        name, layer = self.ply.name, self.ply.layer or 0
        own = elastic.reinforcement[name] if self.ply.placed else elastic.parts[name].planes[layer]
        forces = [sampled(self.model, curve) for curve in (own.axial_force, -own.moment)]
        return np.stack(forces, axis=-1) / self.stiffness

    def at_edges(self, strains: Array) -> Array:
        """The strains at the ply's two faces."""
        return strains @ self._edges

    def between(self, low: Varying, high: Varying) -> Array:
        """From the two strains to those at two heights above the underside."""
        return self.levels(np.stack([low - self.z, high - self.z], axis=-1))

    def edge_stresses(self, strains: Array) -> list[Array]:
        """At both edges of each of its bands, if it stays elastic."""
        found: list[Array] = []
        for band in self.ply.bands(self.model.grid.middle):
            ratio = np.reshape(self.ply.ratio(band), (-1, 1)) if self.ply.uneven else 1.0
            edges = np.moveaxis(strains @ self.between(band.low, band.high), -1, 0)
            found += list(edges * (self.modulus * ratio))
        return found

    def levels(self, heights: Array) -> Array:
        """From the two strains to those at some heights above the centroid; zero without the ply."""
        return np.stack([np.ones_like(heights), heights], axis=-2) * self.present[:, None, None]
