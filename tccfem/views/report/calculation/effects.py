"""From the effective stiffness to stresses, joint forces and deflection."""

from collections.abc import Iterator

from tccfem.analytic.fossetti import SHEAR_FACTOR, without_bearings
from tccfem.analytic.layers import layers
from tccfem.beam import Beam
from tccfem.layout.section import net_section
from tccfem.result import Result
from tccfem.views.report.calculation.steps import Block, Step, filled

# A peak may lie on either side of a step in the section, the shear or the spacing.
_SIDES = (1e-3, -1e-3)


def _beside(beam: Beam, x: float) -> list[float]:
    return [min(max(x + side, 1e-3), beam.length - 1e-3) for side in _SIDES]


def _at(result: Result, x: float) -> dict[str, float]:
    return next(stretch for stretch in reversed(result.working) if stretch["from"] <= x)


def _statics(beam: Beam, x: float) -> tuple[str, str]:
    """The arithmetic of a simple span's moment and shear force: the left reaction, less the loads."""
    if not beam.simply_supported or len(beam.patches) > 8:
        return "", ""
    length = beam.length
    reaction = " + ".join(
        filled("{} × {} / {}", f, length - (a + b) / 2, length) for a, b, f in beam.patches
    )
    moment, shear = f"({reaction}) × {x:.6g}", reaction
    for start, end, force in (patch for patch in beam.patches if patch.start < x):
        reach = min(x, end)
        left = force if x >= end else force * (x - start) / (end - start)
        # x lies a hair to one side of its place, which is not worth a term.
        if (arm := x - (start + reach) / 2) > 0.01:
            moment += filled(" - {} × {}", left, arm)
        if arm > 0.01 or x >= end:
            shear += filled(" - {}", left)
    return moment, shear


def _moment(result: Result, x: float) -> Step:
    """From the curvature, which every part shares."""
    beam, part = result.beam, result.beam.parts[0]
    own = part.material.elastic.E * net_section(beam, 0, x).inertia
    moment = result.parts[part.name].moment(x) / own * _at(result, x)["EI_ef"]
    numbers = _statics(without_bearings(beam) if result.model == "fossetti" else beam, x)[0]
    return Step(
        "M",
        "the left reaction's moment, less the loads'" if numbers else "by statics",
        numbers,
        moment,
        "N mm",
    )


def stresses(result: Result) -> Iterator[Block]:
    """At each place where a part has its largest tension or compression."""
    beam, places = result.beam, {}
    for name, own in result.parts.items():
        for sign, quantity in ((1, f"tension:{name}"), (-1, f"compression:{name}")):
            value, peak = result.peaks[quantity]
            x = max(
                _beside(beam, peak),
                key=lambda x: round(max(sign * own.stress_top(x), sign * own.stress_bottom(x)), 4),
            )
            if value > 1e-6:
                places[round(x), _at(result, x)["from"]] = x
    # Between two clamps the beam may also carry an axial force, which these formulas lack.
    for x in sorted(places.values()) if beam.clamped.sum() < 2 else ():
        working, moment = _at(result, x), _moment(result, x)
        stretch = f", in the stretch from {working['from']:.0f} mm" * (len(result.working) > 1)
        yield f"Stresses at x = {x:.0f} mm{stretch}", [moment, *_fibres(result, x, moment.value)]


def _fibres(result: Result, x: float, moment: float) -> Iterator[Step]:
    beam, working = result.beam, _at(result, x)
    formula = "E (γ a + d) M / EI_ef, d below the centroid; (B.7), (B.8)"
    for index, (part, layer) in enumerate(zip(beam.parts, layers(beam, x), strict=True)):
        own, centroid = result.parts[part.name], layer.z - beam.undersides[index]
        fibres = [
            (f"σ at the top of {part.name}", part.material, part.shape.height, own.stress_top),
            (f"σ at the bottom of {part.name}", part.material, 0.0, own.stress_bottom),
        ]
        for placed in beam.placements:
            if placed.part == index and placed.present(x):
                item = placed.item
                fibres.append(
                    (
                        f"σ in {item.name}",
                        item.material,
                        placed.shape.z,
                        result.reinforcement[item.name].stress,
                    )
                )
        for name, material, z, stress in fibres:
            arm = working[f"gamma:{part.name}"], working["neutral_axis"] - layer.z, centroid - z
            numbers = filled(
                "{} × ({} × {} + {}) × {} / {}", material.elastic.E, *arm, moment, working["EI_ef"]
            )
            yield Step(name, formula, numbers, stress(x), "MPa")


def joint_forces(result: Result) -> Iterator[Block]:
    beam = result.beam
    for joint, own in enumerate(result.connections):
        peak = own.force_peak or own.shear_flow.peak()
        x = max(_beside(beam, peak.x), key=lambda side: abs(own.shear_flow(side)))
        working, flow = _at(result, x), own.shear_flow(x)
        shear, numbers = (
            sum(part.shear_force(x) for part in result.parts.values()),
            _statics(beam, x)[1],
        )
        steps = [
            Step(
                "V",
                "the left reaction, less the loads" if numbers else "by statics",
                numbers,
                shear,
                "N",
            )
        ]
        terms = " + ".join(
            filled(
                "{} × {} × {}",
                working[f"gamma:{part.name}"],
                layer.EA,
                layer.z - working["neutral_axis"],
            )
            for part, layer in zip(beam.parts[: joint + 1], layers(beam, x), strict=False)
        )
        numbers = f"({terms})" + filled(" × {} / {}", shear, working["EI_ef"])
        steps.append(
            Step("t", "Σ γ EA (z − z0) V / EI_ef, over the parts above", numbers, flow, "N/mm")
        )
        if own.force_peak and flow:
            numbers = filled("{} × {}", abs(flow), peak.value / abs(flow))
            steps.append(
                Step("F", "t s, with s the spacing there; (B.10)", numbers, peak.value, "N")
            )
        yield f"Joint {joint + 1} at x = {x:.0f} mm, where it carries most", steps


def deflection(result: Result) -> Block:
    value, x = result.deflection.peak()
    beam = without_bearings(result.beam) if result.model == "fossetti" else result.beam
    title = f"Deflection at x = {x:.0f} mm"
    if not beam.simply_supported or len(result.working) > 1 or len(beam.patches) > 8:
        return title, [Step("w", "M / EI_ef, integrated twice", "", value, "mm")]
    working, steps = result.working[0], [_bending(beam.length, x, *patch) for patch in beam.patches]
    formula = "Σ EI w / EI_ef"
    numbers = f"({' + '.join(filled('{}', step.value) for step in steps)})" + filled(
        " / {}", working["EI_ef"]
    )
    if "GA" in working:
        steps.append(_moment(result, x))
        formula += f" + {SHEAR_FACTOR} M / GA"
        numbers += filled(" + {} × {} / {}", SHEAR_FACTOR, steps[-1].value, working["GA"])
    return title, [*steps, Step("w", formula, numbers, value, "mm")]


def _bending(length: float, x: float, start: float, end: float, force: float) -> Step:
    """One load's deflection times the stiffness, on a simple span."""
    if end - start > 0.999999 * length:
        q, formula = force / length, "q x (L³ − 2 L x² + x³) / 24"
        numbers = filled("{} × {} × ({}³ - 2 × {} × {}² + {}³) / 24", q, x, length, length, x, x)
        return Step(
            "EI w", formula, numbers, q * x * (length**3 - 2 * length * x**2 + x**3) / 24, "N mm³"
        )
    if start < x < end:
        halves = [
            _bending(length, x, a, b, force * (b - a) / (end - start))
            for a, b in ((start, x), (x, end))
        ]
        formula = f"on each side of x, {halves[0].formula}"
        return Step(
            "EI w",
            formula,
            " + ".join(h.numbers for h in halves),
            sum(h.value for h in halves),
            "N mm³",
        )
    # By symmetry a load left of x is one right of it, seen from the other end.
    near, far = (x, length - (start + end) / 2) if x <= start else (length - x, (start + end) / 2)
    half = (end - start) / 2
    formula = "P a b (L² − a² − b² − c²) / (6 L); a, b from the ends to x, the load; 2 c its length"
    numbers = filled(
        "{} × {} × {} × ({}² - {}² - {}² - {}²) / (6 × {})",
        force,
        near,
        far,
        length,
        near,
        far,
        half,
        length,
    )
    value = force * near * far * (length**2 - near**2 - far**2 - half**2) / (6 * length)
    return Step("EI w", formula, numbers, value, "N mm³")
