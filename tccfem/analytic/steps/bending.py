"""The deflection at any one place, from the chord of its span."""

from bisect import bisect

import numpy as np

from tccfem.analytic.steps.continuity import gauss_points
from tccfem.analytic.steps.effects import BESIDE_A_LOAD, UNDER_UNIFORM_LOAD, bending_by
from tccfem.analytic.steps.place import Place
from tccfem.beam.worked import Input, Worked, agrees, mechanics, total, value_of

_STRIPS = BESIDE_A_LOAD.equation.replace("P * a", "sum(P * a").replace(") / (6", ")) / (6")
_END_MOMENTS = mechanics(
    "EIw = x * (L - x) * (M_l * (2 * L - x) + M_r * (L + x)) / (6 * L)", "N mm³"
)


def deflection_at(place: Place, value: float) -> Worked:
    """By the formulas for a span of one section if they give this `value`, or else by virtual work."""
    supports = place.result.beam.support_x.tolist()
    after = bisect(supports, place.x)
    if 0 < after < len(supports):
        found = _by_formulas(place, *supports[after - 1 : after + 1])
        if agrees(found.value, value):
            return found
    return _by_virtual_work(place, supports, after)


def _by_formulas(place: Place, left: float, right: float) -> Worked:
    x, span, parts, statics = place.x - left, right - left, [], place.statics
    for size, patches in statics.forces:
        strips: list[Worked] = []
        for start, end, force, _ in patches:
            low, high = max(start, left), min(end, right)
            if low < high or left < start == end < right:
                share = (high - low) / (end - start) if end > start else 1.0
                strips += bending_by(span, x, low - left, high - left, force * share)
        if not strips:
            continue
        if "q" in strips[0].inputs and len(strips) == 1:
            step = UNDER_UNIFORM_LOAD.worked(
                q=size.value * value_of(strips[0].inputs["q"]), x=x, L=span
            )
            parts.append(step.called("EIw", f"from {size.symbol}"))
            continue
        sums: dict[str, Input] = {
            key: [value_of(own.inputs.get(key, 0.0)) for own in strips] for key in "Pabc"
        }
        equation = _STRIPS.replace("sum(P", f"{size.symbol} * sum(u")
        step = mechanics(equation, "N mm³").worked(
            u=sums.pop("P"), L=span, **sums, **{size.symbol: size.value}
        )
        parts.append(
            step.called(
                "EIw",
                f"a unit of {size.symbol} is the force u, 2 c long; a and b run from the ends to x and to it",
            )
        )
    if not place.result.beam.simply_supported:
        ends = {
            "M_l": statics.moment(left + 1e-9 * span),
            "M_r": statics.moment(right - 1e-9 * span),
        }
        known = {name: own.called(name, "at that end of the span") for name, own in ends.items()}
        parts.append(_END_MOMENTS.worked(x=x, L=span, **known))
    if restraint := place.restraint:
        shape = "M_f * x * (L - x) / 2"
        if not restraint.beam.stays_plane:
            shape = "pi**2 * M_f * x * (L**3 - 2 * L * x**2 + x**3) / (24 * L**2)"
        parts.append(
            mechanics(f"EIw = {shape}", "N mm³").worked(M_f=restraint.moment.value, x=x, L=span)
        )
    named = [own.called(f"EIw_{number}") for number, own in enumerate(parts, 1)]
    whole = parts[0] if len(parts) == 1 else total("EIw", named, "N mm³")
    return mechanics("w = EIw / EI_ef", "mm").worked(EIw=whole, EI_ef=place.working["EI_ef"])


def _by_virtual_work(place: Place, supports: list[float], after: int) -> Worked:
    """A unit load at x, on its span alone or with the overhang that it is on."""
    x, result = place.x, place.result
    if 0 < after < len(supports):
        left, right = supports[after - 1 : after + 1]
        marks, peaks = [left, x, right], [0.0, (x - left) * (right - x) / (right - left), 0.0]
    else:
        near, inner = (0, supports[1:2]) if after == 0 else (-1, supports[-2:-1])
        marks, peaks = [x, supports[near]], [0.0, -abs(x - supports[near])]
        if not result.beam.clamped[near]:
            marks, peaks = [*marks, *inner], [*peaks, 0.0]
        marks, peaks = (own[:: 1 if after == 0 else -1] for own in (marks, peaks))
    at, dx = gauss_points(result, marks)
    step = mechanics("w = sum(kappa * m * dx)", "mm").worked(
        kappa=(-result.deflection.derivative().derivative()(at)).tolist(),
        m=np.interp(at, marks, peaks).tolist(),
        dx=dx.tolist(),
    )
    points = ", ".join(f"{own:.0f}" for own in at)
    return step.called(
        "w", f"by virtual work: the curvature, and a unit load's moment, at x = {points} mm"
    )
