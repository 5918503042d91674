"""A hand method's record on the sample of realistic floors."""

import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.conforming import conformed
from tccfem.beam.values import require, require_choice, require_whole
from tccfem.errors import InputError, NotApplicableError, require_among
from tccfem.io.case.case_writer import save_case
from tccfem.methods import names
from tccfem.studies.compare import population
from tccfem.studies.compare.claims import OwnMethod, claimed, described, name_of
from tccfem.studies.compare.families import LOADINGS
from tccfem.studies.compare.verdicts import require_tolerance, scale_of, status_of

CONNECTORS = ("close", "wide")
MAX_FLOORS = 100_000


@dataclass(frozen=True)
class Tally:
    """One quantity's errors on the `count` floors for which the method gave it, as fractions.

    `bias` is their mean and `scatter` their standard deviation. `within` is the share of those
    floors that `compare` would call reliable, and `unsafe` the share that is too low.
    """

    count: int
    bias: float
    scatter: float
    lowest: float
    highest: float
    within: float
    unsafe: float


@dataclass(frozen=True)
class Miss:
    """A floor, and the peak of it that the method has furthest from the `reference`."""

    beam: Beam
    quantity: str
    value: float
    reference: float
    error: float


@dataclass(frozen=True, eq=False, repr=False)
class Score:
    """`quantities` has a tally for each, and `worst` the floors with the largest errors.

    Of the `count` floors, the method `passed_on` some, by reason. `within` is the share of the rest
    with every quantity within the tolerance at once, and `unsafe` the share with any too low.
    """

    method: str
    loading: str
    connectors: str
    seed: int
    tolerance: float
    count: int
    passed_on: dict[str, int]
    quantities: dict[str, Tally]
    within: float
    unsafe: float
    worst: list[Miss]

    def __repr__(self) -> str:
        return f"Score({self.method!r}, within={self.within:.4g}, unsafe={self.unsafe:.4g})"

    @property
    def judged(self) -> int:
        """How many floors the method did not pass on."""
        return self.count - sum(self.passed_on.values())

    def to_dict(self) -> dict[str, Any]:
        """Plain data for JSON, in which a beam is one line of text."""
        return vars(self) | {
            "judged": self.judged,
            "passed_on": dict(self.passed_on),
            "quantities": {name: asdict(tally) for name, tally in self.quantities.items()},
            "worst": [vars(miss) | {"beam": described(miss.beam)} for miss in self.worst],
        }

    def write_worst(self, folder: str | os.PathLike[str], *, force: bool = False) -> list[Path]:
        """Write the worst floors as worst-1.toml and so on. Only `force` replaces a file."""
        place = Path(conformed(folder, str | os.PathLike[str], "folder"))
        paths = [place / f"worst-{rank}.toml" for rank in range(1, len(self.worst) + 1)]
        for path in () if conformed(force, bool, "force") else paths:
            if os.path.lexists(path):
                raise InputError("exists: choose another folder, or add force=True", file=str(path))
        try:
            place.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot be a folder: {error.strerror}", file=str(place)) from None
        for miss, path in zip(self.worst, paths, strict=True):
            save_case(miss.beam, path, force=force)
        return paths


class _Judged(NamedTuple):
    number: int  # of the floor
    quantity: str
    value: float
    reference: float
    error: float
    negligible: bool
    status: str


def score(
    method: str | OwnMethod,
    *,
    loading: str = "uniform",
    connectors: str = "close",
    count: int = 1000,
    seed: int = 0,
    tolerance: float = 0.05,
    quantities: Sequence[str] = (),
    worst: int = 5,
) -> Score:
    """Score a hand method against `fe1d` on `count` realistic floors, drawn with `seed`.

    `method` is a model's name, or your own function from a beam to a dict of peaks. The parts are
    "slab" and "timber". `loading` is "uniform", "point", "third-points", "two-spans" or
    "cantilever". `connectors` are "close", at most 5% of the span apart, or "wide". `quantities`
    limits the peaks that count, and `worst` is how many floors to keep.
    """
    if isinstance(method, str):
        by_hand = names(lambda own: not own.by_elements)
        require_among(method, by_hand, "is not a hand method", "method")
    require_choice(loading, LOADINGS, "loading")
    require_choice(connectors, CONNECTORS, "connectors")
    require_whole("count", count, 1, MAX_FLOORS)
    require_whole("seed", seed, 0, 2**63)
    require_whole("worst", worst, 0, MAX_FLOORS)
    require_tolerance(tolerance)

    name = method if isinstance(method, str) else name_of(method)
    values = population.sample(seed, count, loading, close=connectors == "close")
    build = partial(population.floor, loading=loading)

    def floor(number: int) -> Beam:
        title = f"Floor {number + 1} of seed {seed}: {loading}, {connectors} connectors"
        return replace(build(population.one_of(values, number)), title=title)

    references = population.peaks_by("fe1d", values, build)
    for quantity in quantities:
        require_choice(quantity, references, "quantities")
    own = population.peaks_by(method, values, build) if isinstance(method, str) else {}
    judged, refusals = list[_Judged](), Counter[str]()
    for number in range(count):
        try:
            if isinstance(method, str):
                peaks = population.one_of(own, number)
            else:
                peaks = claimed(method, floor(number), references)
        except NotApplicableError as error:
            refusals[str(error.__cause__) or "it gives no reason"] += 1
            continue
        if asked := {q: value for q, value in peaks.items() if q in quantities or not quantities}:
            judged += _judged(number, asked, population.one_of(references, number), tolerance)
        else:
            refusals["it gives none of the quantities asked for"] += 1
    if not judged:
        reason = refusals.most_common(1)[0][0]
        raise NotApplicableError(f"{name} applies to none of the {count} floors: {reason}")
    tallies = {q: _tally(rows) for q in references if (rows := _about(q, judged))}
    for quantity in quantities:
        require(
            quantity in tallies, f"is not given by {name} for any floor", "quantities", quantity
        )

    total = count - refusals.total()
    outside = {row.number for row in judged if row.status != "reliable"}
    unsafe = {row.number for row in judged if row.status == "unsafe"}
    misses = [
        Miss(floor(row.number), row.quantity, row.value, row.reference, row.error)
        for row in _worst(judged)[:worst]
    ]
    return Score(
        name,
        loading,
        connectors,
        seed,
        tolerance,
        count,
        dict(refusals.most_common()),
        tallies,
        (total - len(outside)) / total,
        len(unsafe) / total,
        misses,
    )


def _judged(
    number: int, peaks: Mapping[str, float], reference: Mapping[str, float], tolerance: float
) -> Iterator[_Judged]:
    for quantity, value in peaks.items():
        scale, negligible = scale_of(value, reference, quantity)
        error = (value - reference[quantity]) / scale
        status = status_of(error, negligible, tolerance)
        yield _Judged(number, quantity, value, reference[quantity], error, negligible, status)


def _about(quantity: str, judged: list[_Judged]) -> list[_Judged]:
    return [row for row in judged if row.quantity == quantity]


def _tally(rows: list[_Judged]) -> Tally:
    errors, statuses = np.array([row.error for row in rows]), [row.status for row in rows]
    spread = map(float, (errors.mean(), errors.std(), errors.min(), errors.max()))
    shares = (statuses.count(status) / len(rows) for status in ("reliable", "unsafe"))
    return Tally(len(rows), *spread, *shares)


def _worst(judged: list[_Judged]) -> list[_Judged]:
    """Each floor once, by its largest error in size. Negligible stresses come last."""
    largest: dict[int, _Judged] = {}
    # Of equal errors, such as -100%, the one in the larger peak is worse.
    for row in sorted(judged, key=lambda row: (row.negligible, -abs(row.error), -row.reference)):
        largest.setdefault(row.number, row)
    return list(largest.values())
