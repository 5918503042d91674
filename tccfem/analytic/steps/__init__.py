"""The hand methods step by step, as a calculator would follow them. Nothing here runs in a solve."""

from collections.abc import Iterator

from tccfem.analytic.fossetti import without_bearings
from tccfem.analytic.steps.effects import Block, deflection, joint_forces, stresses
from tccfem.analytic.steps.extended import extended_stiffness, rolling_shear
from tccfem.analytic.steps.stiffness import fossetti_stiffness, stiffness
from tccfem.result import Result


def gamma_steps(result: Result) -> Iterator[Block]:
    """For the gamma method or the transformed section, on a beam of one stage under forces."""
    for stretch in result.working:
        where = f", from x = {stretch['from']:.0f} to {stretch['to']:.0f} mm"
        steps = (extended_stiffness if result.beam.layered else stiffness)(result.beam, stretch)
        yield f"Stiffness{where * (len(result.working) > 1)}", list(steps)
    if any(patch.force for patch in result.beam.patches):
        yield from stresses(result)
        yield from joint_forces(result)
        yield from rolling_shear(result)
        yield deflection(result, result.beam)


def fossetti_steps(result: Result) -> Iterator[Block]:
    yield "Stiffness", list(fossetti_stiffness(result.beam, result.working[0]))
    if any(patch.force for patch in result.beam.patches):
        yield deflection(result, without_bearings(result.beam))
