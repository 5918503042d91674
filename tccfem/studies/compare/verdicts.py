"""Judging one hand value against the reference."""

from collections.abc import Sequence
from dataclasses import dataclass

from tccfem.methods import Rung
from tccfem.result.quantity import SIGNS, Quantity

# A stress is negligible if both models put it under this share of the member's largest stress.
NEGLIGIBLE = 0.1
# Less than this, in mm, MPa, N or N/mm, is rounding.
ZERO = 1e-7
STATUSES = ("unsafe", "conservative", "reliable")


@dataclass(frozen=True)
class Verdict:
    """A hand method's peak `value` beside the reference's, as magnitudes in N, mm and MPa.

    `error` is their difference as a share of the reference, and `causes` add up to it. Where a
    stress is `negligible`, or the reference has none, it is a share of the member's largest.
    `status` is "reliable", "conservative" or "unsafe". With a solid reference, `mesh_error` is
    how far `error` may be off, and `borderline` says that this could change the status.
    """

    model: str
    quantity: str
    value: float
    reference: float
    error: float
    status: str
    causes: dict[str, float]
    x: float
    negligible: bool
    mesh_error: float
    borderline: bool


def judge(
    model: str,
    value: float,
    steps: Sequence[Rung],
    quantity: str,
    tolerance: float,
    doubt: float = 0.0,
) -> Verdict:
    """`doubt` is the reference's discretisation error, in the quantity's unit."""
    finest, name = steps[-1][1], Quantity.of(quantity)
    reference, x = finest.peaks[quantity]
    largest = finest.largest_stress(name.member).value if name.kind in SIGNS else 0.0
    negligible = max(value, reference) < max(NEGLIGIBLE * largest, ZERO)
    scale = reference
    if negligible or reference < max(1e-6 * largest, ZERO):
        scale = next((size for size in (largest, value) if size >= ZERO), 1.0)

    causes: dict[str, float] = {}
    before = value
    for cause, result in steps:
        after = result.peaks[quantity].value
        causes[cause] = causes.get(cause, 0.0) + (before - after) / scale
        before = after
    error = (value - reference) / scale
    status = "unsafe" if error < 0 else "conservative"
    if negligible or abs(error) <= tolerance:
        status = "reliable"
    mesh_error = doubt / scale * max(1.0, abs(1 + error))
    borderline = not negligible and abs(abs(error) - tolerance) < mesh_error
    return Verdict(
        model,
        quantity,
        value,
        reference,
        error,
        status,
        causes,
        x,
        negligible,
        mesh_error,
        borderline,
    )
