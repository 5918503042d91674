"""Numbers and findings in an engineer's words and units."""

import math
from collections.abc import Iterator

from tccfem.methods import METHODS
from tccfem.result.quantity import Quantity
from tccfem.studies.compare.compare import Comparison
from tccfem.studies.compare.verdicts import STATUSES, Verdict

# Each cause: its heading, and the assumption behind it.
CAUSES = {
    "formula": ("formula", "the method differs from the solution of beam theory"),
    "load_shape": ("load shape", "gamma assumes a sine-shaped load, and Fossetti loads at points"),
    "slip": ("slip", "the transformed section assumes that nothing slips"),
    "discrete_connectors": ("discrete connectors", "the hand method smears them along the beam"),
    "section": (
        "section",
        "Fossetti adds the reinforcement as a point, and takes out no timber for it",
    ),
    "cross_layers": ("cross layers", "the hand method gives them no stress along the span"),
    "shear": ("shear deformation", "the hand method leaves it out, or simplifies it"),
    "bond": ("glue line", "the hand method takes the bond as rigid"),
    "load_sharing": (
        "load sharing",
        "by hand each beam stands alone, and the slab passes nothing on to the next",
    ),
    "solids": ("solids", "the floor's fast model keeps each beam plane, and its slab thin"),
    "depth": ("depth", "beam theory keeps each part plane and its depth fixed"),
    "width": ("width", "plane theory stresses a part evenly across its width"),
}
# The units that are shown as others, and the factor to those.
_SHOWN = {
    "N": ("kN", 1e-3),
    "N/mm": ("kN/m", 1.0),
    "Nmm": ("kNm", 1e-6),
    "Nmm/mm": ("kNm/m", 1e-3),
    "Nmm2": ("kNm²", 1e-9),
    "mm4": ("cm4", 1e-4),
    "strain": ("mm/m", 1e3),
    "m/(N s²)": ("mm/Ns²", 1e3),
}


def is_noise(value: float) -> bool:
    """Whether a value, in the unit that it is shown in, is only what rounding has left of zero."""
    return abs(value) < 5e-7


def figure(value: float, digits: int = 4) -> str:
    """A number to some significant digits, without an exponent. Rounding noise shows as 0."""
    if is_noise(value):
        return "0"
    decimals = min(6, max(0, digits - 1 - math.floor(math.log10(abs(value)))))
    return f"{value:.{decimals}f}"


def percent(share: float) -> str:
    return "0.0%" if abs(share) < 5e-4 else f"{share:+.1%}"


def shown(unit: str) -> tuple[str, float]:
    """The unit that an engineer reads in place of one of ours, and the factor to it."""
    return _SHOWN.get(unit, (unit, 1.0))


def scale(quantity: str) -> tuple[str, float]:
    return shown(Quantity.of(quantity).unit)


def label(quantity: str, link: str = " in ") -> str:
    return Quantity.of(quantity).label(link)


def portion(share: float) -> str:
    """Of many. Only none is 0%, and only all is 100%."""
    return f"{share:.0%}" if share in (0, 1) else f"{min(max(share, 0.001), 0.999):.1%}"


def unit(quantity: str) -> str:
    return scale(quantity)[0]


def amount(quantity: str, value: float, digits: int = 4) -> str:
    """A value in the quantity's `unit`."""
    return figure(value * scale(quantity)[1], digits)


def headline(comparison: Comparison, method: str) -> str:
    """The errors of the peaks, whatever they mean for the design."""
    verdicts = [verdict for verdict in comparison.verdicts if verdict.model == method]
    subject = METHODS[method].label if method in METHODS else f"The method {method}"
    limit, reference = f"{comparison.tolerance * 100:g}%", comparison.reference
    if all(verdict.negligible for verdict in verdicts):
        return f"{subject} cannot be judged: the loads leave this beam without stress."
    low, high = (sum(v.status == status for v in verdicts) for status in STATUSES[:2])
    if not low + high:
        return f"{subject} is within {limit} of the finite elements ({reference}) in every peak."
    counts = [f"{count} too {side}" for count, side in ((low, "low"), (high, "high")) if count]
    return (
        f"{subject} is over {limit} off the finite elements ({reference}) in {low + high} of "
        f"{len(verdicts)} peaks: {' and '.join(counts)}."
    )


def findings(comparison: Comparison, method: str) -> list[str]:
    """What is not reliable, by its effect on a check, and what the mesh leaves in doubt."""
    verdicts = [verdict for verdict in comparison.verdicts if verdict.model == method]
    verdicts.sort(key=lambda v: -comparison.decision.effect_of(v.quantity, v.error))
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
        + (f" EN 1992-1-1 gives {own['rule']:.0f} mm." if "rule" in own else "")
        for name, own in comparison.effective_widths.items()
    ]


def mesh_findings(comparison: Comparison) -> Iterator[str]:
    judged = [verdict for verdict in comparison.verdicts if not verdict.negligible]
    for model, errors in comparison.mesh_errors.items() if judged else ():
        share, name = max(
            (errors[v.quantity] / (v.reference or v.value), v.quantity) for v in judged
        )
        yield f"The mesh error of {model} is at most about {share:.2%}, in {label(name)}."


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
