"""The linear analysis, and the check that its answer is in balance."""

import math
from collections.abc import Sequence

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Array, Indices, for_batch
from tccfem.compiled import is_compiling
from tccfem.compiled.lanes import WIDTH
from tccfem.errors import SolveError
from tccfem.fe.faults import ABSURD, BALANCE
from tccfem.fe.line import system
from tccfem.fe.line.alike import solve_alike
from tccfem.fe.line.blocks import apply, back, combine, compact, front, matrices, used_fields
from tccfem.fe.line.kinematics import times
from tccfem.fe.line.model import Model, lower
from tccfem.fe.line.recovery import Recovery, Solution
from tccfem.fe.line.statics import Statics
from tccfem.result import Curve, Result
from tccfem.result.search import row_maxima


def fe1d(
    beam: Beam,
    *,
    shear: bool = True,
    smeared: bool = False,
    refine: int = 1,
    glue: bool = True,
    degree: int | None = None,
    rolling: bool = False,
    checked: bool = True,
    alike: Indices | None = None,
) -> Result:
    """`glue=False` takes every glue line as rigid, as the hand methods do.

    `rolling=True` keeps the shear of cross layers where `shear` is off, as the gamma method does.
    Only a step towards an answer may be other than `checked` for its balance.
    Beams of a batch that have one number in `alike` differ only in the size of their loads.
    """
    return analyse(
        lower(
            beam,
            shear=shear,
            smeared=smeared,
            refine=refine,
            glue=glue,
            degree=degree,
            rolling=rolling,
        ),
        checked=checked,
        alike=alike,
    )


def analyse(model: Model, *, checked: bool = True, alike: Indices | None = None) -> Result:
    solution = by_loop(model, model.statics) or _plainly(model, checked, alike)
    result = Recovery(solution).result()
    # Without a redundant support, the deflection is laid onto the supports exactly.
    if checked and len(model.statics.redundant_shears):
        _require_supported(model, result.deflection, solution.sunk)
    return result


def by_loop(model: Model, statics: Statics) -> Solution | None:
    """In a long study, and where the compiled loop can. The law's initial forces act too."""
    if not (is_compiling() and math.prod(model.grid.batch) >= WIDTH):
        return None
    from tccfem.fe.line.lanes.amplitudes import solve_batch

    found = solve_batch(model, statics.shear)
    return found and Solution(model, found[0], *statics.with_redundants(found[1]))


def _plainly(model: Model, checked: bool, alike: Indices | None) -> Solution:
    statics, initial = model.statics, model.law.initial
    sheared = forces = shear_work(model, statics.shear)
    if compact(initial).any():
        # The slopes of the inner functions have no mean, so a constant force acts on the ends.
        forces, held = forces.copy(order="K"), times(1.0 * model.grid.live, initial)
        forces[..., 0, :] += held
        forces[..., 1, :] -= held
    if alike is None:
        solution = respond(model, statics, forces)
    else:
        misfits = _misfits(model, statics)
        moves, amounts = solve_alike(model.structure, model.tangent, forces, misfits, alike)
        solution = Solution(model, moves, *statics.with_redundants(amounts))
    if checked:
        if len(statics.redundant_shears):
            sheared = shear_work(model, solution.shear)
        _require_balance(model, solution, sheared, forces)
    return solution


def respond(model: Model, statics: Statics, forces: Array) -> Solution:
    """The elastic answer to some loads, from their statics and their element forces."""
    return respond_to_each(model, [statics], [forces])[0]


def respond_to_each(
    model: Model, statics: Sequence[Statics], forces: Sequence[Array]
) -> list[Solution]:
    """The same for several load cases, on one factorisation."""
    misfits = [_misfits(model, own) for own in statics]
    solved = system.solve_cases(model.structure, model.tangent, forces, misfits)
    return [
        Solution(model, amplitudes, *own.with_redundants(amounts))
        for own, (amplitudes, amounts) in zip(statics, solved, strict=True)
    ]


def _misfits(model: Model, statics: Statics) -> Array:
    misfits = model.structure.misfits(statics.shear)
    if (supports := model.layout.supports).move:
        return misfits + statics.misfits(supports.sunk(statics.reactions))
    return misfits


def shear_work(model: Model, shear: Curve) -> Array:
    """The element forces that a shear force amounts to."""
    shapes, turning = model.structure.shapes, model.structure.shear.rotation
    powers = np.vander(shapes.points, len(shear.coefficients), increasing=True)
    work = combine(shapes.values.T * shapes.weights @ powers, shear.coefficients * model.grid.size)
    turning = np.broadcast_to(turning, (*work.shape[1:], turning.shape[-1]))
    return back(np.multiply(work[:, None], front(turning, 1), order="C"), 2)


def _require_balance(model: Model, solution: Solution, sheared: Array, applied: Array) -> None:
    """Work the forces out again from the strains, and see that they cancel."""
    grid, shapes, law = model.grid, model.structure.shapes, model.law
    as_force = front(for_batch(model.as_force, grid.batch), 1)

    def largest(forces: Array) -> Array:
        """Of shape (some, field, ..., place), for each beam."""
        return (row_maxima(abs(forces).max(axis=0))[..., 0] * as_force).max(axis=0)

    # The slopes of the shape functions are orthonormal, so these are the forces on them too.
    inner = apply(matrices(law.stiffness), solution.rises[None])[0]
    if compact(law.initial).any():
        inner[0] += front(law.initial, 1) * grid.live
    scale = np.maximum(largest(inner[:1]), largest(front(applied, 2)[:1]))
    # A load right on a support strains nothing, and leaves only rounding.
    scale = np.maximum(scale, BALANCE * abs(solution.reactions).max(axis=-1))
    outer = front(sheared, 2)
    if bedded := used_fields(bedding := matrices(law.bedding)):
        spread = combine(shapes.overlap, front(solution.amplitudes, 2)[:, bedded]) * grid.size
        outer = outer.copy()
        outer[:, bedded] -= apply(bedding[bedded, bedded], spread[None])[0]
    at_nodes = np.zeros((model.motions.count, *grid.x.shape))
    np.subtract(inner[0], outer[1], out=at_nodes[..., 1:])
    at_nodes[..., :-1] -= inner[0] + outer[0]
    for index in model.connector_nodes:
        field = model.motions.joint_fields[index]
        at_nodes[field] += model.springs[..., field] * solution.at_nodes(field)
    if model.layout.supports.clamped.any():
        at_nodes *= ~model.structure.clamps
    if model.structure.anchors is not None:
        at_nodes *= ~np.moveaxis(model.structure.anchors, -1, 0)
    error = largest(at_nodes[None])
    if len(inner) > 1:
        inner[1:] -= outer[2:]
        error = np.maximum(error, largest(inner[1:]))
    if not np.all(error <= BALANCE * scale):
        raise SolveError(
            f"the solution is out of balance by {np.max(error / scale):.1e} of its largest force: "
            + ABSURD
        )


def _require_supported(model: Model, deflection: Curve, sunk: Array) -> None:
    supports = model.layout.supports
    scale = row_maxima(abs(deflection.coefficients[0]) + deflection.reach)
    gaps = deflection(supports.x) - sunk
    if not np.all(abs(gaps) <= BALANCE * scale + 1e-12 * supports.length):
        raise SolveError("the solution does not rest on its supports")
