"""From the effective stiffness to stresses, joint forces and deflection."""

from collections.abc import Iterator

from tccfem.analytic.fossetti import SHEAR_FACTOR
from tccfem.analytic.gamma import annex_b
from tccfem.analytic.layers import carrying, layers
from tccfem.beam import Beam
from tccfem.beam.worked import Formula, Input, Source, Worked, mechanics
from tccfem.layout.layout import layout_of
from tccfem.layout.section import Ply
from tccfem.result import Result

Block = tuple[str, list[Worked]]  # a heading and its steps

# A peak may lie on either side of a step in the section, the shear or the spacing.
_SIDES = (1e-3, -1e-3)
_MOST_LOADS = 8  # that are worth writing out

_MOMENT = mechanics("M = x * sum(P * b) / L - sum(P_l * a)", "N mm")
_SHEAR = mechanics("V = sum(P * b) / L - sum(P_l)", "N")
STRESS = annex_b("sigma = E * (gamma * a + d) * M / EI_ef", "MPa", "(B.7), (B.8)")
FLOW = mechanics("t = sum(gamma * EA * (z - z0)) * V / EI_ef", "N/mm")
# The same in the extended method, where u stands for gamma times a.
LAYER_STRESS = mechanics("sigma = E * (u + d) * M / EI_ef", "MPa")
LAYER_FLOW = mechanics("t = -sum(EA * u) * V / EI_ef", "N/mm")
UNDER_UNIFORM_LOAD = mechanics("EIw = q * x * (L**3 - 2 * L * x**2 + x**3) / 24", "N mm³")
BESIDE_A_LOAD = mechanics("EIw = P * a * b * (L**2 - a**2 - b**2 - c**2) / (6 * L)", "N mm³")


def beside(beam: Beam, x: float) -> list[float]:
    return [min(max(x + side, 1e-3), beam.length - 1e-3) for side in _SIDES]


def stretch_at(result: Result, x: float) -> dict[str, float]:
    return next(stretch for stretch in reversed(result.working) if stretch["from"] <= x)


def _written_out(beam: Beam) -> bool:
    """Whether it is a simple span under a few even loads, which each get their term."""
    few = len(beam.patches) <= _MOST_LOADS
    return beam.simply_supported and few and not layout_of(beam).sloping


def _statics(formula: Formula, value: float, beam: Beam, x: float) -> Worked:
    """A simple span's moment or shear force, from the left reaction and the loads up to x."""
    forces, arms = [], []
    for start, end, force, _ in (patch for patch in beam.patches if patch.start < x):
        # x lies a hair to one side of its place, which is not worth a term.
        if (arm := x - (start + min(x, end)) / 2) > 0.01 or (x >= end and formula is _SHEAR):
            forces.append(force if x >= end else force * (x - start) / (end - start))
            arms.append(arm)
    loads = [patch.force for patch in beam.patches]
    rest = [beam.length - (start + end) / 2 for start, end, *_ in beam.patches]
    step = formula.explaining(value, P=loads, b=rest, L=beam.length, x=x, P_l=forces, a=arms)
    if not _written_out(beam):
        return Worked(step.symbol, value, step.unit, "", Source.MECHANICS, "by statics")
    return step.called(step.symbol, "from the left reaction, and the loads P_l left of x")


def _moment(result: Result, beam: Beam, x: float) -> Worked:
    """From the curvature, which every part shares."""
    ply = carrying(beam)[0]
    own = ply.material.elastic.E * ply.section(x).inertia
    moment = (
        result.parts[ply.name].planes[ply.layer or 0].moment(x)
        / own
        * stretch_at(result, x)["EI_ef"]
    )
    return moment_by_statics(float(moment), beam, x)


def moment_by_statics(value: float, beam: Beam, x: float) -> Worked:
    return _statics(_MOMENT, value, beam, x)


def stresses(result: Result) -> Iterator[Block]:
    """At each place where a part has its largest tension or compression."""
    beam, places = result.beam, {}
    for name, own in result.parts.items():
        for sign, quantity in ((1, f"tension:{name}"), (-1, f"compression:{name}")):
            value, peak = result.peaks[quantity]
            x = max(
                beside(beam, peak),
                key=lambda x: round(max(sign * stress(x) for stress in own.judged_stresses), 4),
            )
            if value > 1e-6:
                places[round(x), stretch_at(result, x)["from"]] = x
    # Between two clamps the beam may also carry an axial force, which these formulas lack.
    for x in sorted(places.values()) if beam.clamped.sum() < 2 else ():
        working, moment = stretch_at(result, x), _moment(result, beam, x)
        stretch = f", in the stretch from {working['from']:.0f} mm" * (len(result.working) > 1)
        yield f"Stresses at x = {x:.0f} mm{stretch}", [moment, *_fibres(result, x, moment)]


def _fibres(result: Result, x: float, moment: Worked) -> Iterator[Worked]:
    beam, working = result.beam, stretch_at(result, x)
    for ply, layer in zip(carrying(beam), layers(beam, x), strict=True):
        own, modulus = result.parts[ply.name].planes[ply.layer or 0], ply.material.elastic.E
        low, high = ply.extent(x)
        fibres = [
            (f"at the top of {ply.label}", modulus * ply.ratio_at(high, x), high, own.stress_top),
            (
                f"at the bottom of {ply.label}",
                modulus * ply.ratio_at(low, x),
                low,
                own.stress_bottom,
            ),
        ]
        for placed in ply.bonded:
            if placed.present(x):
                stress = result.reinforcement[placed.item.name].stress
                fibres.append((f"in {placed.item.name}", placed.modulus, placed.shape.z, stress))
        section = {"gamma": working[f"gamma:{ply.label}"], "a": working["neutral_axis"] - layer.z}
        section |= {"u": working[f"u:{ply.label}"]} if beam.layered else {}
        for place, E, z, stress in fibres:
            d = layer.z - beam.undersides[ply.part] - z
            formula = LAYER_STRESS if beam.layered else STRESS
            step = formula.explaining(stress(x), E=E, d=d, M=moment, **section, **working)
            yield step.called(f"σ {place}", "d below the centroid")


def joint_forces(result: Result) -> Iterator[Block]:
    beam = result.beam
    for joint, own in enumerate(result.connections):
        peak = own.force_peak or own.shear_flow.peak()
        x = max(beside(beam, peak.x), key=lambda side: abs(own.shear_flow(side)))
        flow = own.shear_flow(x)
        steps = flow_steps(result, layout_of(beam).parts[joint].planes[-1], x, flow)
        if own.force_peak and flow:
            force = annex_b("F = t * s", "N", "(B.10)")
            step = force.explaining(peak.value, t=abs(flow), s=peak.value / abs(flow))
            steps.append(step.called("F", "with s the spacing there"))
        yield f"Joint {joint + 1} at x = {x:.0f} mm, where it carries most", steps


def carrying_down_to(beam: Beam, lowest: Ply) -> list[Ply]:
    planes = layout_of(beam).planes
    return [ply for ply in planes[: planes.index(lowest) + 1] if not ply.across]


def flow_formula(result: Result, lowest: Ply, x: float) -> tuple[Formula, dict[str, Input]]:
    """For the shear flow under a part or a layer, with all of its inputs but V."""
    beam, working = result.beam, stretch_at(result, x)
    above, keys = carrying_down_to(beam, lowest), ("EA", "u" if beam.layered else "gamma")
    inputs: dict[str, Input] = {
        key: [working[f"{key}:{ply.label}"] for ply in above] for key in keys
    }
    inputs["z"] = [float(layer.z) for layer in layers(beam, x)[: len(above)]]
    inputs |= {"z0": working["neutral_axis"], "EI_ef": working["EI_ef"]}
    return LAYER_FLOW if beam.layered else FLOW, inputs


def flow_steps(result: Result, lowest: Ply, x: float, flow: float) -> list[Worked]:
    """The shear force, and the `flow` under a part or a layer."""
    beam = result.beam
    shear = _statics(_SHEAR, sum(p.shear_force(x) for p in result.parts.values()), beam, x)
    formula, inputs = flow_formula(result, lowest, x)
    step = formula.explaining(flow, V=shear, **inputs)
    return [shear, step.called("t", f"over the {'layers' if beam.layered else 'parts'} above")]


def deflection(result: Result, beam: Beam) -> Block:
    """`beam` has the loads as the method takes them."""
    value, x = result.deflection.peak()
    title, working = f"Deflection at x = {x:.0f} mm", result.working[0]
    if layout_of(beam).supports.move:
        how = "M / EI_ef, integrated twice, from where the supports have sunk to"
        return title, [Worked("w", value, "mm", "", Source.MECHANICS, how)]
    if not _written_out(beam) or len(result.working) > 1:
        return title, [
            Worked("w", value, "mm", "", Source.MECHANICS, "M / EI_ef, integrated twice")
        ]
    steps = [step for patch in beam.patches for step in bending_by(beam.length, x, *patch[:3])]
    equation, bending = "w = sum(EIw) / EI_ef", [step.value for step in steps]
    if "GA" in working:
        steps.append(_moment(result, beam, x))
        equation += f" + {SHEAR_FACTOR} * M / GA"
    total = mechanics(equation, "mm").explaining(value, EIw=bending, M=steps[-1], **working)
    return title, [*steps, total]


def bending_by(length: float, x: float, start: float, end: float, force: float) -> Iterator[Worked]:
    """One load's deflection times the stiffness, on a simple span. A load across x is two loads."""
    if end - start > 0.999999 * length:
        yield UNDER_UNIFORM_LOAD.worked(q=force / length, x=x, L=length)
    elif min(x - start, end - x) > 1e-7 * length:
        for left, right in ((start, x), (x, end)):
            yield from bending_by(length, x, left, right, force * (right - left) / (end - start))
    else:
        # By symmetry a load left of x is one right of it, seen from the other end.
        middle = (start + end) / 2
        a, b = (x, length - middle) if x <= middle else (length - x, middle)
        step = BESIDE_A_LOAD.worked(P=force, a=a, b=b, c=(end - start) / 2, L=length)
        yield step.called("EIw", "a, b from the ends to x, the load; 2 c its length")
