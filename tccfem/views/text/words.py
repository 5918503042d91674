"""Numbers and findings in an engineer's words and units."""

import math

from tccfem.methods import METHODS
from tccfem.studies.compare.compare import Comparison
from tccfem.studies.compare.verdicts import Verdict

# Each cause: its heading, and the assumption behind it.
CAUSES = {
    "formula": ("formula", "the method differs from the exact solution of beam theory"),
    "load_shape": ("load shape", "gamma assumes a sine-shaped load, and Fossetti loads at points"),
    "slip": ("slip", "the transformed section assumes that nothing slips"),
    "discrete_connectors": ("discrete connectors", "the hand method smears them along the beam"),
    "section": (
        "section",
        "Fossetti adds the reinforcement as a point, and takes out no timber for it",
    ),
    "shear": ("shear deformation", "the hand method leaves it out, or simplifies it"),
    "bond": ("glue line", "the hand method takes the bond as rigid"),
    "depth": ("depth", "beam theory keeps each part plane and its depth fixed"),
    "width": ("width", "plane theory stresses a part evenly across its width"),
}
_QUANTITIES = {
    "deflection": ("deflection", "", "mm", 1.0),
    "connector_force": ("connector force", "joint ", "kN", 1e-3),
    "shear_flow": ("shear flow", "joint ", "kN/m", 1.0),
    "tension": ("tension", "", "MPa", 1.0),
    "compression": ("compression", "", "MPa", 1.0),
}


def figure(value: float, digits: int = 4) -> str:
    """A number to some significant digits, without an exponent. Rounding noise shows as 0."""
    if abs(value) < 5e-7:
        return "0"
    decimals = min(6, max(0, digits - 1 - math.floor(math.log10(abs(value)))))
    return f"{value:.{decimals}f}"


def percent(share: float) -> str:
    return "0.0%" if abs(share) < 5e-4 else f"{share:+.1%}"


def portion(share: float) -> str:
    """Of many. Only none is 0%, and only all is 100%."""
    return f"{share:.0%}" if share in (0, 1) else f"{min(max(share, 0.001), 0.999):.1%}"


def label(quantity: str) -> str:
    kind, _, member = quantity.partition(":")
    name, prefix, _, _ = _QUANTITIES[kind]
    return f"{name} in {prefix}{member}" if member else name


def unit(quantity: str) -> str:
    return _QUANTITIES[quantity.partition(":")[0]][2]


def amount(quantity: str, value: float, digits: int = 4) -> str:
    """A value in the quantity's `unit`."""
    return figure(value * _QUANTITIES[quantity.partition(":")[0]][3], digits)


def headline(comparison: Comparison, method: str) -> str:
    verdicts = [verdict for verdict in comparison.verdicts if verdict.model == method]
    status = comparison.status[method]
    count = sum(verdict.status == status for verdict in verdicts)
    some = f"{count} of {len(verdicts)} results {'is' if count == 1 else 'are'}"
    limit = f"{comparison.tolerance * 100:g}%"
    reference = f"the finite elements ({comparison.reference})"
    finding = {
        "unsafe": f"UNSAFE for this beam: {some} more than {limit} below {reference}",
        "conservative": f"safe but conservative for this beam: {some} more than {limit} above {reference}",
        "reliable": f"reliable for this beam: every result is within {limit} of {reference}",
    }
    if all(verdict.negligible for verdict in verdicts):
        return (
            f"{METHODS[method].label} cannot be judged: the loads leave this beam without stress."
        )
    return f"{METHODS[method].label} is {finding[status]}."


def findings(comparison: Comparison, method: str) -> list[str]:
    """What is not reliable, unsafe first, and what the mesh leaves in doubt."""
    verdicts = [verdict for verdict in comparison.verdicts if verdict.model == method]
    return [finding(verdict) for verdict in verdicts if verdict.status != "reliable"] + [
        f"Too close to call: the error of {percent(v.error)} in {label(v.quantity)} is within the mesh's own "
        f"error ({v.mesh_error:.2%}) of the tolerance. Try --refine 2."
        for v in verdicts
        if v.borderline
    ]


def width_findings(comparison: Comparison) -> list[str]:
    return [
        f'The effective width of "{name}" is {own["width"]:.0f} mm, {own["share"]:.0%} of its width, '
        f"at x = {own['x']:.0f} mm."
        for name, own in comparison.effective_widths.items()
    ]


def mesh_findings(comparison: Comparison) -> list[str]:
    lines = []
    judged = [verdict for verdict in comparison.verdicts if not verdict.negligible]
    for model, errors in comparison.mesh_errors.items() if judged else ():
        share, quantity = max(
            (errors[v.quantity] / (v.reference or v.value), v.quantity) for v in judged
        )
        lines.append(
            f"The mesh error of {model} is at most about {share:.2%}, in {label(quantity)}."
        )
    return lines


def finding(verdict: Verdict) -> str:
    """One verdict that is not reliable, with its main causes."""
    quantity, error = verdict.quantity, verdict.error
    value, reference = (amount(quantity, size, 3) for size in (verdict.value, verdict.reference))
    size = (
        f"{abs(error):.1%} too {'low' if error < 0 else 'high'}" if reference != "0" else "too high"
    )
    shares = sorted(verdict.causes, key=lambda cause: -verdict.causes[cause] / error)
    main = [CAUSES[cause][0] for cause in shares if verdict.causes[cause] / error >= 0.25]
    why = f", mainly from {' and '.join(main)}" if main else ""
    name = label(quantity)
    return f"{name[0].upper()}{name[1:]} is {size} ({value} against {reference} {unit(quantity)}){why}."
