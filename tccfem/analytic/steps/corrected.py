"""The corrected closed form step by step. The equation numbers are those of docs/corrected.md."""

from collections.abc import Iterator
from typing import Any

from tccfem.analytic.gamma import transformed
from tccfem.analytic.steps import gamma_steps
from tccfem.analytic.steps.effects import Block, beside, moment_by_statics
from tccfem.analytic.steps.stiffness import layer_steps
from tccfem.analytic.two_parts import DECAY, EVEN, SECTION, Constants
from tccfem.beam.worked import Source, Worked, mechanics
from tccfem.beam.zones import shear_modulus
from tccfem.result import Result

SHEAR = mechanics("GA = G * A_s", "N")
CURVATURE = mechanics("kappa = (M - N * r) / EI_0", "1/mm")
STRESSES = (
    mechanics("sigma = E * (d * (kappa + (1 - rho) * g * D) - N / EA_1)", "MPa"),
    mechanics("sigma = E * (d * (kappa - rho * g * D) + N / EA_2)", "MPa"),
)


def corrected_steps(result: Result) -> Iterator[Block]:
    """On a beam of one stage under forces."""
    if not result.connections:
        yield from _one_part(result)
        return
    for stretch in result.working:
        where = f", from x = {stretch['from']:.0f} to {stretch['to']:.0f} mm"
        middle = (stretch["from"] + stretch["to"]) / 2
        yield f"Constants{where * (len(result.working) > 1)}", list(_constants(result, middle))
    if any(patch.force for patch in result.beam.patches):
        upper, lower = result.parts
        places = (result.peaks[q].x for q in (f"compression:{upper}", f"tension:{lower}"))
        for x in {round(x): x for x in places}.values():
            yield f"Stresses at x = {x:.0f} mm", list(_stresses(result, x))
        yield from _joint(result)
        value, x = result.deflection.peak()
        yield f"Deflection at x = {x:.0f} mm", [_solved("w", value, "mm", "Eq. (7)")]


def _one_part(result: Result) -> Iterator[Block]:
    """It has the stresses of the transformed section, and deforms in shear too."""
    plain = transformed(result.beam)
    yield from gamma_steps(plain)
    value, x = result.deflection.peak()
    bending = plain.deflection(x)
    step = mechanics("w = w_M + w_V", "mm").explaining(value, w_M=bending, w_V=value - bending)
    yield (
        f"With shear deformation, at x = {x:.0f} mm",
        [step.called("w", "w_V = M / GA on one span")],
    )


def _solved(symbol: str, value: float, unit: str, remark: str) -> Worked:
    return Worked(symbol, value, unit, "", Source.MECHANICS, f"by {remark} of the closed form")


def _constants(result: Result, x: float) -> Iterator[Worked]:
    beam, at = result.beam, Constants(result.beam, x)
    for index, (part, layer) in enumerate(zip(beam.parts, at.layers, strict=True)):
        G = shear_modulus(part.zones) if part.zones else part.material.elastic.G
        shear = SHEAR.worked(G=G, A_s=part.shape.shear_area)
        for step in (*layer_steps(beam, index, layer, x), shear):
            yield step.called(f"{step.symbol}_{index + 1}")
    yield from (formula.worked(**at.values) for formula in (*SECTION, DECAY))
    if (joint := beam.connections[0]).spacing is not None:
        known = at.values | {"K": joint.stiffness, "s": joint.spacing}
        for formula in EVEN:
            yield (step := formula.worked(**known))
            known[step.symbol] = step.value


def _stresses(result: Result, peak: float) -> Iterator[Worked]:
    beam, (upper, lower) = result.beam, result.parts.values()
    x = max(beside(beam, peak), key=lambda x: abs(upper.stress_top(x)) + lower.stress_bottom(x))
    at = Constants(beam, x)
    bends = [
        own.moment(x) / own.part.material.elastic.E / own.ply.section(x).inertia
        for own in (upper, lower)
    ]
    bonded = (own for own in result.reinforcement.values() if own.placed.part)
    N = lower.axial_force(x) + sum(own.axial_force(x) for own in bonded)
    yield (moment := moment_by_statics(result.section_moment(x), beam, x))
    yield (force := _solved("N", N, "N", "Eq. (4)"))
    yield (local := _solved("D", float((bends[0] - bends[1]) / at.g), "N mm", "Eq. (6)"))
    yield (kappa := CURVATURE.worked(M=moment, N=force, **at.values))
    for index, (name, own) in enumerate(result.parts.items()):
        known: dict[str, Any] = at.values | {"kappa": kappa, "N": N, "D": local}
        for face, z in zip(("top", "bottom"), own.ply.extent(x)[::-1], strict=True):
            known["E"] = own.part.material.elastic.E * own.ply.ratio_at(z, x)
            step = STRESSES[index].worked(
                d=at.layers[index].z - beam.undersides[index] - z, **known
            )
            yield step.called(f"σ at the {face} of {name}", "d below the centroid")


def _joint(result: Result) -> Iterator[Block]:
    joint = result.connections[0]
    value, x = joint.force_peak or joint.shear_flow.peak()
    step = _solved("t", abs(value), "N/mm", "the slope of Eq. (4)")
    if joint.force_peak:
        before = float(joint.forces[joint.positions < x].sum())
        after = float(joint.forces[joint.positions <= x].sum())
        step = mechanics("F = abs(N_r - N_l)", "N").explaining(value, N_r=after, N_l=before)
        step = step.called("F", "N to its right and its left, by Eq. (4)")
    yield f"Joint 1 at x = {x:.0f} mm, where it carries most", [step]
