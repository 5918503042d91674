"""Plane stress and solid elements.

The beam is a prism, so an element is a cell of the cross-section times a stretch of the span,
quadratic in both. Its matrices are products of section matrices and 3 by 3 matrices along x.
Axes: x along the span, y across, z up from the underside of the lowest part.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from tccfem.beam import Beam
from tccfem.beam.values import require
from tccfem.fe.limits import TooLargeError
from tccfem.note import warning
from tccfem.progress import doing
from tccfem.result import Result
from tccfem.result.floor import FloorModes, FloorResult
from tccfem.result.quantity import SIGNS, Quantity

if TYPE_CHECKING:
    from tccfem.fe.solid.bays import FloorModel
    from tccfem.fe.solid.model import Model

COARSE = 0.5  # the one `refine` below 1 that a user may ask for
_Built = TypeVar("_Built")


def fe2d(beam: Beam, *, smeared: bool = False, refine: float = 1) -> Result:
    return _solve(beam, 2, smeared, refine)


def fe3d(beam: Beam, *, smeared: bool = False, refine: float = 1) -> Result:
    return _solve(beam, 3, smeared, refine)


def fe3d_floor(beam: Beam, *, smeared: bool = False, refine: float = 1) -> FloorResult:
    from tccfem.fe.solid.slab import floor_result
    from tccfem.fe.solid.threads import on_all_cores

    with on_all_cores(), doing("solving the floor by fe3d"):
        return floor_result(meshed_floor(beam, smeared=smeared, refine=refine))


def fe3d_modes(beam: Beam, count: int, *, smeared: bool = False, refine: float = 1) -> FloorModes:
    """The lowest of a floor that are mainly vertical. Loads play no part."""
    from tccfem.fe.solid.modes import floor_modes
    from tccfem.fe.solid.threads import on_all_cores

    with on_all_cores(), doing("finding modes by fe3d"):
        return floor_modes(beam, count, smeared=smeared, refine=refine)


def solid_sum(summed: Result) -> Result:
    """The sum of a solid beam's stages, with all that a solid tells of a plain beam."""
    from tccfem.fe.solid.result import with_solid_fields

    return with_solid_fields(summed)


def coarse_note(result: Result, errors: dict[str, float]) -> str:
    """A stress's error counts against the largest stress of its member, of either sign."""
    shares = {}
    for name, peak in result.peaks.items():
        own = Quantity.of(name)
        scale = result.largest_stress(own.member).value if own.kind in SIGNS else peak.value
        shares[own] = errors[name] / scale if scale else 0.0
    worst = max((own for own in shares if own != "deflection"), key=shares.__getitem__)
    return warning(
        f"The mesh is coarse. Its error is up to about {shares[Quantity('deflection')]:.1%} in the "
        f"deflection and {shares[worst]:.1%} in other peaks ({worst.label()}). Do not rely on its "
        "local stresses, or on the peaks of a glue line."
    )


def meshed(beam: Beam, dimensions: int, *, smeared: bool, refine: float) -> "Model":
    """A plain beam's model, not yet solved."""
    # Sparse matrices and the mesher would slow the start of every other model.
    from tccfem.fe.solid.model import build

    require(not beam.batch, "solids take one beam at a time")
    return _within_memory(partial(build, beam, dimensions, smeared=smeared), dimensions, refine)


def meshed_floor(beam: Beam, *, smeared: bool, refine: float) -> "FloorModel":
    from tccfem.fe.solid.bays import build_floor

    return _within_memory(partial(build_floor, beam, smeared=smeared), 3, refine)


def _solve(beam: Beam, dimensions: int, smeared: bool, refine: float) -> Result:
    from tccfem.fe.solid.recovery import recover
    from tccfem.fe.solid.solver import solve
    from tccfem.fe.solid.threads import on_all_cores

    with on_all_cores(), doing(f"solving by fe{dimensions}d"):
        return recover(solve(meshed(beam, dimensions, smeared=smeared, refine=refine)))


@doing("meshing")
def _within_memory(build: Callable[..., _Built], dimensions: int, refine: float) -> _Built:
    """In place of a mesh that is too large, the error offers a coarser one that fits."""
    try:
        return build(refine=refine)
    except TooLargeError as error:
        problem, offer = error.problem, ""
    with suppress(TooLargeError):
        for less in (less for less in (COARSE, 1, 2, 4) if less < refine):
            build(refine=less)
            teller = "the result" if less == COARSE else f"compare --reference fe{dimensions}d"
            offer = f". A coarser mesh fits: use --refine {less:g}, and {teller} states its error"
    raise TooLargeError(problem + offer)
