"""Plane stress and solid elements.

The beam is a prism, so an element is a cell of the cross-section times a stretch of the span,
quadratic in both. Its matrices are products of section matrices and 3 by 3 matrices along x.
Axes: x along the span, y across, z up from the underside of the lowest part.
"""

from tccfem.beam import Beam
from tccfem.beam.values import require
from tccfem.result import Result


def fe2d(beam: Beam, *, smeared: bool = False, refine: float = 1) -> Result:
    return _solve(beam, 2, smeared, refine)


def fe3d(beam: Beam, *, smeared: bool = False, refine: float = 1) -> Result:
    return _solve(beam, 3, smeared, refine)


def solid_sum(summed: Result) -> Result:
    """The sum of a solid beam's stages, with all that a solid tells of a plain beam."""
    from tccfem.fe.solid.result import with_solid_fields

    return with_solid_fields(summed)


def _solve(beam: Beam, dimensions: int, smeared: bool, refine: float) -> Result:
    """`refine=0.5` is the coarse mesh that the default one is checked against."""
    # Sparse matrices and the mesher would slow the start of every other model.
    from threadpoolctl import threadpool_limits

    from tccfem.fe.solid.model import build
    from tccfem.fe.solid.recovery import recover
    from tccfem.fe.solid.solver import solve

    require(not beam.batch, "solids take one beam at a time")
    # NumPy and SciPy each bring a pool of threads that spin while they wait. On matrices of this
    # size they gain little, and on a busy machine they lose tenfold.
    with threadpool_limits(1, "blas"):
        return recover(solve(build(beam, dimensions, smeared=smeared, refine=refine)))
