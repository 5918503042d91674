"""A hand method's error over the dimensionless numbers that govern it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from tccfem.beam import Beam, Material, Part, Reinforcement
from tccfem.beam.values import Array, Value, require
from tccfem.errors import InputError, NotApplicableError, nearest
from tccfem.io.case.case import load_case
from tccfem.io.case.examples import example
from tccfem.models import solve
from tccfem.result import Result
from tccfem.studies.compare import families
from tccfem.studies.compare.families import LOADINGS, fossetti_numbers, gamma_numbers

OWN = "case"  # the loading that is the beam's own loads and supports
POINTS = 33
# For each method: the number across the map, then those that can run up it, with their ranges.
RANGES = {
    "gamma": {
        "stiffness": (0.5, 100.0),
        "slenderness": (3.0, 40.0),
        "connectors": (3.0, 100.0),
        "loose_share": (0.12, 0.8),
    },
    "fossetti": {"slenderness": (5.0, 40.0), "reinforcement": (0.005, 0.5)},
}


@dataclass(frozen=True, eq=False, repr=False)
class ErrorMap:
    """`errors[loading][quantity]` has a row for each of `y` and a column for each of `x`.

    An error is (hand - fe1d) / fe1d, so a negative one is unsafe; NaN where no such beam exists.
    The map passes through a beam with the dimensionless `numbers`, whose errors are `marks`.
    """

    method: str
    across: str
    over: str
    x: Array
    y: Array
    errors: dict[str, dict[str, Array]]
    numbers: dict[str, float]
    marks: dict[str, dict[str, float]]
    marked: bool

    def __repr__(self) -> str:
        return f"ErrorMap({self.method!r}, {self.across!r}, {self.over!r})"

    def to_dict(self) -> dict[str, Any]:
        """What `map --json` prints."""

        def listed(values: Value) -> Any:
            return np.where(np.isfinite(values), values, np.array(None)).tolist()

        return {
            "method": self.method,
            "x": {"name": self.across, "values": self.x.tolist()},
            "y": {"name": self.over, "values": self.y.tolist()},
            "numbers": {name: listed(value) for name, value in self.numbers.items()},
            "marks": {k: {q: listed(e) for q, e in own.items()} for k, own in self.marks.items()},
            "errors": {k: {q: listed(e) for q, e in own.items()} for k, own in self.errors.items()},
        }


def error_map(
    beam: Beam | None = None,
    *,
    model: str | None = None,
    loadings: Sequence[str] = (),
    over: str | None = None,
) -> ErrorMap:
    """Map the error of "gamma" or "fossetti" against `fe1d`, around a beam or a typical one.

    By default a beam keeps its own loads and supports, and a typical one has each standard loading.
    """
    marked = beam is not None
    if model is None:
        model = "fossetti" if beam and not beam.slips else "gamma"
    require(model in RANGES, f"has no map; {nearest(model, RANGES)}", "model", model)
    across, *others = RANGES[model]
    over = (over or others[0]).replace("-", "_")
    require(over in others, f"is not a number of this map; {nearest(over, others)}", "over", over)
    known = [*[OWN] * marked, *LOADINGS[: None if model == "gamma" else 3]]
    for loading in loadings:
        require(
            loading in known, f"is not a loading here; {nearest(loading, known)}", "load", loading
        )

    beam = beam or _typical(model)
    _require_mappable(beam, model)
    numbers = {name: float(np.ravel(n)[0]) for name, n in _numbers(beam, model).items()}
    x, y = (_levels(RANGES[model][name], numbers[name]) for name in (across, over))
    y = np.unique(np.maximum(y.round(), 1)) if over == "connectors" else y
    errors, marks = {}, {}
    for loading in loadings or ([OWN] if marked else known):
        own = beam if loading == OWN else _standard(beam, loading, model)
        marks[loading] = {name: float(error) for name, error in errors_of(own, model).items()}
        errors[loading] = {name: np.full((len(y), len(x)), np.nan) for name in marks[loading]}
        for index, level in enumerate(y):
            with suppress(InputError):  # such as reinforcement that no longer fits
                family = _family(own, model, over, float(level), x[:, None], numbers)
                for name, values in errors_of(family, model).items():
                    errors[loading][name][index] = values
    return ErrorMap(model, across, over, x, y, errors, numbers, marks, marked)


def errors_of(beam: Beam, method: str) -> dict[str, Value]:
    hand, reference = (sizes(solve(beam, model), method) for model in (method, "fe1d"))
    return {
        name: hand[name] / np.where(size > 0, size, np.nan) - 1 for name, size in reference.items()
    }


def sizes(result: Result, method: str) -> dict[str, Value]:
    """The quantities of a map. A stress is the largest in size, of either sign."""
    peaks = {name: peak.value for name, peak in result.peaks.items()}

    def stress(*names: str) -> Value:
        return np.max(
            [peaks[f"{k}:{name}"] for name in names for k in ("tension", "compression")], 0
        )

    if method == "fossetti":
        return {
            "deflection": peaks["deflection"],
            "timber_stress": stress(*result.parts),
            "reinforcement_stress": stress(*result.reinforcement),
        }
    upper, lower = result.parts
    return {
        "deflection": peaks["deflection"],
        "timber_stress": stress(lower),
        "slab_stress": stress(upper),
        "connector_force": peaks.get("connector_force", peaks.get("shear_flow:1")),
    }


def _numbers(beam: Beam, method: str) -> dict[str, Value]:
    return gamma_numbers(beam) if method == "gamma" else fossetti_numbers(beam)


def _family(
    beam: Beam, method: str, over: str, level: float, x: Array, numbers: dict[str, float]
) -> Beam:
    """A batch of beams that differ from `numbers` only in x and in `level`."""
    if method == "fossetti":
        beam = families.more_reinforced(beam, level / numbers[over])
        return families.slenderer(beam, x / numbers["slenderness"])
    if over == "connectors":
        beam = families.rejoined(beam, spacing=families.span_of(beam) / level)
    elif over == "loose_share":
        beam = families.with_loose_share(beam, level)
    wanted, now = numbers | {over: level}, gamma_numbers(beam)
    beam = families.slenderer(beam, wanted["slenderness"] / now["slenderness"])
    return families.rejoined(beam, (x / now["stiffness"]) ** 2)


def _levels(usual: tuple[float, float], own: float) -> Array:
    """The usual range, widened to hold the beam's own number."""
    low, high = (min(usual[0], own / 1.1), max(usual[1], own * 1.1)) if own < np.inf else usual
    return np.geomspace(low, high if usual[1] > 1 or high < 1 else max(own, 0.99), POINTS)


def _standard(beam: Beam, loading: str, method: str) -> Beam:
    if method == "gamma" and (connectors := beam.connectors[0]):
        beam = families.rejoined(beam, spacing=np.asarray(connectors.effective_spacing).item())
    return families.loaded(beam, loading, families.span_of(beam))


def _require_mappable(beam: Beam, method: str) -> None:
    if method == "gamma" and (len(beam.parts) != 2 or beam.connections[0].rigid):
        raise NotApplicableError("the map of gamma is for two parts that can slip; use compare")
    if method == "fossetti" and not beam.reinforcement:
        raise NotApplicableError(
            "the map of fossetti is for a beam with reinforcement; use compare"
        )
    loads = any(patch.force for patch in beam.patches) or any(beam.free_strains)
    require(loads, "is missing or zero: there is no error to map without a load", "load")


def _typical(method: str) -> Beam:
    floor = load_case(example("floor"))
    if method == "gamma":
        return floor
    strip = Reinforcement(
        name="strip", part="beam", material=Material(grade="CFRP"), width=120, height=2.8, z=40
    )
    glulam = Part(name="beam", material=Material(grade="GL24h"), width=140, height=320)
    return Beam(length=5400.0, parts=[glulam], reinforcement=[strip], loads=floor.loads)
