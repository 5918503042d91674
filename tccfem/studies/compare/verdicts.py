"""Judging one hand value against the reference."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from tccfem.beam.values import require, require_finite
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
    peaks = steps[-1][1].peaks
    reference, x = peaks[quantity]
    scale, negligible = scale_of(value, {q: peak.value for q, peak in peaks.items()}, quantity)

    causes: dict[str, float] = {}
    before = value
    for cause, result in steps:
        after = result.peaks[quantity].value
        causes[cause] = causes.get(cause, 0.0) + (before - after) / scale
        before = after
    error = (value - reference) / scale
    status = status_of(error, negligible, tolerance)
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


def scale_of(value: float, peaks: Mapping[str, float], quantity: str) -> tuple[float, bool]:
    """What the error of `value` is a share of, and whether it is negligible among these peaks."""
    reference = peaks[quantity]
    name, largest = Quantity.of(quantity), 0.0
    if name.kind in SIGNS:
        largest = max(peaks[Quantity(kind, name.member)] for kind in SIGNS)
    negligible = max(value, reference) < max(NEGLIGIBLE * largest, ZERO)
    scale = reference
    if negligible or reference < max(1e-6 * largest, ZERO):
        scale = next((size for size in (largest, value) if size >= ZERO), 1.0)
    return scale, negligible


def status_of(error: float, negligible: bool, tolerance: float) -> str:
    if negligible or abs(error) <= tolerance:
        return "reliable"
    return "unsafe" if error < 0 else "conservative"


def require_tolerance(tolerance: float) -> None:
    require_finite(tolerance=tolerance)
    require(0 < tolerance < 1, "must lie between 0% and 100%, such as 5%", "tolerance", tolerance)
