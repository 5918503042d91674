"""A hand method's error over the dimensionless numbers that govern it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, product
from typing import Any

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.values import Array, Value, require
from tccfem.design.loading.states import at_state, time_named
from tccfem.design.notes import load_notes, state_notes
from tccfem.errors import InputError, NotApplicableError, require_among
from tccfem.io.case.case import load_case
from tccfem.io.case.examples import example
from tccfem.layout.layout import layout_of
from tccfem.layout.notes import unburnt_notes
from tccfem.methods import METHODS, filled, names, run, solve
from tccfem.note import gathered, plain_data
from tccfem.result import Result
from tccfem.studies.compare import families
from tccfem.studies.compare.charts import CHARTS
from tccfem.studies.compare.claims import ClaimError, OwnMethod, claimed, name_of
from tccfem.studies.compare.verdicts import require_tolerance, scale_of
from tccfem.studies.one_beam import is_loaded, require_one_beam

OWN = "case"  # the loading that is the beam's own loads and supports
POINTS = 33


@dataclass(frozen=True, eq=False, repr=False)
class ErrorMap:
    """`errors[loading][quantity]` has a row for each of `y` and a column for each of `x`.

    An error is (hand - fe1d) / fe1d, so a negative one is unsafe; NaN where no such beam exists,
    or the method does not apply. `tolerance` is the largest error that is drawn as reliable.
    `state` is the limit state and the time, unless the loads act as given. `marked` is False for
    the map of a typical beam.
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
    chart: str
    tolerance: float
    state: tuple[str, str] | None
    notes: list[str]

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
            "tolerance": self.tolerance,
            "notes": self.notes,
        }


@dataclass(frozen=True)
class _Subject:
    """The method whose errors are mapped."""

    name: str
    chart: str
    errors: Callable[[Beam], dict[str, Value]]
    batches: bool = False


def error_map(
    beam: Beam | None = None,
    *,
    model: str | None = None,
    method: OwnMethod | None = None,
    loadings: Sequence[str] = (),
    over: str | None = None,
    tolerance: float = 0.05,
    limit_state: str | None = None,
    time: str | None = None,
) -> ErrorMap:
    """Map a hand method's error against `fe1d`, around a beam or a typical one.

    `model` is "gamma", "corrected" or "fossetti". Or `method` is your own function from a beam to
    a dict of peaks. By default a beam keeps its own loads and supports, and a typical one has each
    standard loading. `limit_state` and `time` are those of `at_state`.
    """
    marked, subject = beam is not None, _subject(beam, model, method)
    require_tolerance(tolerance)
    chart = CHARTS[subject.chart]
    across, *others = chart.axes
    over = (over or others[0]).replace("-", "_")
    require_among(over, others, "is not a number of this map", "over")
    known = [*[OWN] * marked, *chart.loadings]
    for loading in loadings:
        require_among(loading, known, "is not a loading here", "load")

    beam = beam or chart.typical(_typical_floor())
    require_one_beam(beam)
    if beam.layered:
        raise NotApplicableError("a map is for parts without layers; use compare, or sweep")
    if any(ply.uneven for ply in layout_of(beam).parts):
        raise NotApplicableError(
            "a map takes no lost depth or outer_material; use compare, or sweep"
        )
    if not chart.fits(beam):
        raise NotApplicableError(f"the map of {subject.name} is for {chart.is_for}; use compare")
    require(is_loaded(beam), "is missing or zero: there is no error to map without a load", "load")
    numbers = {name: float(number) for name, number in chart.numbers(beam).items()}
    x, y = (_levels(chart.axes[name][1:], numbers[name]) for name in (across, over))
    y = np.unique(np.maximum(y.round(), 1)) if over == "connectors" else y
    state = None
    if limit_state is not None or time is not None:
        state = limit_state or "sls", time_named(time or "initial")
    errors, marks, notes = {}, {}, []
    chosen = loadings or ([OWN] if marked else known)
    for loading in chosen:
        own = beam if loading == OWN else _standard(beam, loading, subject.chart)
        if state:
            listed, own = own, at_state(own, *state)
            notes += _state_notes(listed, loading, *state)
        notes += unburnt_notes(own)
        own = replace(filled(own), sag=0.0)  # as in `compare`: it would only dilute the error
        try:
            marks[loading] = {name: float(error) for name, error in subject.errors(own).items()}
        except NotApplicableError as error:
            if loadings or (loading == chosen[-1] and not marks):
                raise
            notes.append(f"The loading {loading} is left out. {str(error).splitlines()[0]}.")
            continue
        errors[loading] = _grid(subject, own, over, x, y, numbers)
    # A user's function need not give the same quantities for every beam.
    for name in dict.fromkeys(chain(*marks.values(), *errors.values())):
        for loading in marks:
            marks[loading][name] = marks[loading].pop(name, np.nan)
            errors[loading][name] = errors[loading].pop(name, np.full((len(y), len(x)), np.nan))
    return ErrorMap(
        method=subject.name,
        across=across,
        over=over,
        x=x,
        y=y,
        errors=errors,
        numbers=numbers,
        marks=marks,
        marked=marked,
        chart=subject.chart,
        tolerance=tolerance,
        state=state,
        notes=gathered(notes),
    )


def _subject(beam: Beam | None, model: str | None, method: OwnMethod | None) -> _Subject:
    rigid = beam is not None and not beam.slips
    if method is not None:
        require(model is None, "cannot go with method: a map is of one of them", "model", model)
        chart = "reinforcement" if rigid else "slip"
        return _Subject(name_of(method), chart, partial(_claimed_errors, method))
    if model is None:
        model = "fossetti" if rigid else "gamma"
    mapped = names(lambda own: own.chart)
    require_among(model, mapped, "has no map", "model")
    record = METHODS[model]
    return _Subject(model, str(record.chart), partial(errors_of, method=model), record.batches)


def _typical_floor() -> Beam:
    """With the names that the parts have in `score`, so that one function serves both."""
    floor = load_case(example("floor"))
    return replace(floor, parts=[floor.parts[0], replace(floor.parts[1], name="timber")])


def _state_notes(beam: Beam, loading: str, limit_state: str, time: str) -> list[str]:
    notes = state_notes(beam, limit_state, time)
    if loading == OWN:
        return notes
    # What is said of the loads would ask the user to mend ours.
    ours = list(load_notes(beam))
    return [*(note for note in notes if note not in ours), "The standard loads are permanent."]


def _grid(
    subject: _Subject, beam: Beam, over: str, x: Array, y: Array, numbers: dict[str, float]
) -> dict[str, Array]:
    errors: dict[str, Array] = {}
    columns: list[Any] = [(slice(None), x[:, None])] if subject.batches else list(enumerate(x))
    for (row, level), (column, along) in product(enumerate(y), columns):
        try:
            family = CHARTS[subject.chart].family(beam, over, float(level), along, numbers)
            found = subject.errors(family)
        except ClaimError as error:
            across = next(iter(CHARTS[subject.chart].axes))
            error.problem += (
                f", as the map changes it to {across} {along:.3g} and {over} {level:.3g}"
            )
            raise
        except (InputError, NotApplicableError):  # such as reinforcement that no longer fits
            continue
        for name, values in found.items():
            errors.setdefault(name, np.full((len(y), len(x)), np.nan))[row, column] = values
    return errors


def _claimed_errors(method: OwnMethod, beam: Beam) -> dict[str, Value]:
    peaks = {name: peak.value for name, peak in run(beam, "fe1d").peaks.items()}
    return {
        name: (value - peaks[name]) / scale_of(value, peaks, name)[0]
        for name, value in claimed(method, beam, peaks).items()
    }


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
    if usual[1] <= 1 <= high:  # a share stays below one
        high = max(own, 0.99)
    return np.geomspace(low, high, POINTS)


def _standard(beam: Beam, loading: str, chart: str) -> Beam:
    if chart == "slip" and (connectors := beam.connectors[0]):
        beam = families.rejoined(beam, spacing=np.asarray(connectors.effective_spacing).item())
    return families.loaded(beam, loading, families.span_of(beam))
