"""A hand method's error over the dimensionless numbers that govern it."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Array, Value, require
from tccfem.errors import InputError, NotApplicableError, require_among
from tccfem.io.case.case import load_case
from tccfem.io.case.examples import example
from tccfem.layout.layout import layout_of
from tccfem.methods import METHODS, names, solve
from tccfem.note import plain_data
from tccfem.result import Result
from tccfem.studies.compare import families
from tccfem.studies.compare.families import LOADINGS

OWN = "case"  # the loading that is the beam's own loads and supports
POINTS = 33


@dataclass(frozen=True)
class Chart:
    """The numbers that govern the error of one kind of method, and beams with given numbers."""

    # The number across the map, then those that can run up it: each one's label and usual range.
    axes: dict[str, tuple[str, float, float]]
    loadings: tuple[str, ...]
    is_for: str
    fits: Callable[[Beam], object]
    typical: Callable[[Beam], Beam]  # from the example floor
    numbers: Callable[[Beam], dict[str, float]]
    family: Callable[[Beam, str, float, Any, dict[str, float]], Beam]


CHARTS = {
    "slip": Chart(
        {
            "stiffness": ("connection stiffness αL", 0.5, 100.0),
            "slenderness": ("shear slenderness λ", 3.0, 40.0),
            "connectors": ("connectors in a span n", 3.0, 100.0),
            "loose_share": ("loose over rigid stiffness β", 0.12, 0.8),
        },
        LOADINGS,
        "two parts that can slip",
        lambda beam: len(beam.parts) == 2 and beam.slips,
        lambda floor: floor,
        families.gamma_numbers,
        families.gamma_family,
    ),
    "reinforcement": Chart(
        {
            "slenderness": ("span over depth", 5.0, 40.0),
            "reinforcement": ("reinforcement ratio ω", 0.005, 0.5),
        },
        LOADINGS[:3],
        "a beam with reinforcement",
        lambda beam: beam.reinforcement,
        families.reinforced_glulam,
        families.fossetti_numbers,
        families.fossetti_family,
    ),
}


def chart_of(model: str) -> Chart:
    require_among(model, names(lambda method: method.chart), "has no map", "model")
    return CHARTS[str(METHODS[model].chart)]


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

    @plain_data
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
    chart = chart_of(model)
    across, *others = chart.axes
    over = (over or others[0]).replace("-", "_")
    require_among(over, others, "is not a number of this map", "over")
    known = [*[OWN] * marked, *chart.loadings]
    for loading in loadings:
        require_among(loading, known, "is not a loading here", "load")

    beam = beam or chart.typical(load_case(example("floor")))
    if not chart.fits(beam):
        raise NotApplicableError(f"the map of {model} is for {chart.is_for}; use compare")
    loads = any(patch.force for patch in beam.patches) or layout_of(beam).strained
    require(loads, "is missing or zero: there is no error to map without a load", "load")
    numbers = {name: float(number) for name, number in chart.numbers(beam).items()}
    x, y = (_levels(chart.axes[name][1:], numbers[name]) for name in (across, over))
    y = np.unique(np.maximum(y.round(), 1)) if over == "connectors" else y
    errors, marks = {}, {}
    at_once = METHODS[model].batches
    columns: list[Any] = [(slice(None), x[:, None])] if at_once else list(enumerate(x))
    for loading in loadings or ([OWN] if marked else known):
        own = beam if loading == OWN else _standard(beam, loading, model)
        marks[loading] = {name: float(error) for name, error in errors_of(own, model).items()}
        errors[loading] = {name: np.full((len(y), len(x)), np.nan) for name in marks[loading]}
        for (row, level), (column, along) in product(enumerate(y), columns):
            with suppress(InputError):  # such as reinforcement that no longer fits
                family = chart.family(own, over, float(level), along, numbers)
                for name, values in errors_of(family, model).items():
                    errors[loading][name][row, column] = values
    return ErrorMap(model, across, over, x, y, errors, numbers, marks, marked)


def errors_of(beam: Beam, method: str) -> dict[str, Value]:
    hand, reference = (sizes(solve(beam, model), method) for model in (method, "fe1d"))
    return {
        name: hand[name] / np.where(size > 0, size, np.nan) - 1 for name, size in reference.items()
    }


def sizes(result: Result, method: str) -> dict[str, Any]:
    """The quantities of a map. A stress is the largest in size, of either sign."""
    found = {"deflection": result.peaks["deflection"]}
    if METHODS[method].chart == "reinforcement":
        found["timber_stress"] = result.largest_stress(*result.parts)
        found["reinforcement_stress"] = result.largest_stress(*result.reinforcement)
    else:
        upper, lower = result.parts
        found["timber_stress"] = result.largest_stress(lower)
        found["slab_stress"] = result.largest_stress(upper)
        force = "connector_force" if "connector_force" in result.peaks else "shear_flow:1"
        found["connector_force"] = result.peaks[force]
    return {name: peak.value for name, peak in found.items()}


def _levels(usual: tuple[float, float], own: float) -> Array:
    """The usual range, widened to hold the beam's own number."""
    low, high = (min(usual[0], own / 1.1), max(usual[1], own * 1.1)) if own < np.inf else usual
    return np.geomspace(low, high if usual[1] > 1 or high < 1 else max(own, 0.99), POINTS)


def _standard(beam: Beam, loading: str, method: str) -> Beam:
    if METHODS[method].chart == "slip" and (connectors := beam.connectors[0]):
        beam = families.rejoined(beam, spacing=np.asarray(connectors.effective_spacing).item())
    return families.loaded(beam, loading, families.span_of(beam))
