"""A formula is shown only where it gives the very number that the check used."""

from dataclasses import replace

from tccfem.beam.worked import Source, Worked, agrees

UNFOLLOWED = "as the model finds it"


def followed(value: float, *candidates: Worked, scale: float = 0.0) -> Worked:
    """The first step that has this value. If none has, the value goes without a formula."""
    for step in candidates:
        if agrees(step.value, value, scale):
            noise = not step.value and abs(value) < 1e-9
            return replace(step, value=0.0 if noise else float(value))
    first = candidates[0]
    remark = ", ".join(filter(None, [first.remark, UNFOLLOWED]))
    return Worked(first.symbol, float(value), first.unit, "", Source.MECHANICS, remark)
