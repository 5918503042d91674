"""What a comparison finds, in sentences."""

from collections.abc import Iterator

from tccfem.methods import METHODS
from tccfem.studies.compare.compare import Comparison
from tccfem.studies.compare.verdicts import STATUSES, Verdict
from tccfem.views.text.words import amount, capitalised, label, percent, unit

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


def errors_headline(comparison: Comparison, method: str) -> str:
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


def error_findings(comparison: Comparison, method: str) -> list[str]:
    """What is not reliable, by its effect on a check, and what the mesh leaves in doubt."""
    verdicts = [verdict for verdict in comparison.verdicts if verdict.model == method]
    verdicts.sort(key=lambda v: -comparison.decision.effect_of(v.quantity, v.error))
    return [_finding(verdict) for verdict in verdicts if verdict.status != "reliable"] + [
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


def _finding(verdict: Verdict) -> str:
    """One verdict that is not reliable, with its main causes."""
    quantity, error = verdict.quantity, verdict.error
    value, reference = (amount(quantity, size, 3) for size in (verdict.value, verdict.reference))
    size = (
        f"{abs(error):.1%} too {'low' if error < 0 else 'high'}" if reference != "0" else "too high"
    )
    shares = sorted(verdict.causes, key=lambda cause: -verdict.causes[cause] / error)
    main = [CAUSES[cause][0] for cause in shares if verdict.causes[cause] / error >= 0.25]
    why = f", mainly from {' and '.join(main)}" if main else ""
    name = capitalised(label(quantity))
    return f"{name} is {size} ({value} against {reference} {unit(quantity)}){why}."
