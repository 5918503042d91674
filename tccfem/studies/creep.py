"""Creep and shrinkage step by step, and the simplified rules against that."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from tccfem.beam import Beam, StrainLoad
from tccfem.beam.design import RULES
from tccfem.beam.loads import scaled
from tccfem.beam.values import Array, require, require_finite, require_whole
from tccfem.design.loading import creep as finals
from tccfem.design.loading import history
from tccfem.design.loading.actions import shrinkage
from tccfem.design.loading.rules import FINAL, INITIAL, MIDLIFE, Rules
from tccfem.design.loading.states import at_state
from tccfem.errors import InputError
from tccfem.fe.line.crept import WatchedBeam
from tccfem.fe.line.model import lower
from tccfem.layout.prestress import prestress_alone, prestressed
from tccfem.layout.stages import plain_beam
from tccfem.methods import as_built, filled, solve
from tccfem.note import plain_data
from tccfem.result import Result
from tccfem.result.quantity import SIGNS, Quantity
from tccfem.studies.compare.blind_spots import tensile_strength
from tccfem.studies.compare.verdicts import NEGLIGIBLE
from tccfem.studies.data import data_of
from tccfem.studies.one_beam import is_loaded, require_one_beam

YEAR = 365.25
FIRST_STEP = 0.01  # days; from there on the steps grow evenly on a logarithmic scale
WINDOW = (3 * YEAR, 7 * YEAR)
LIFE = 50.0  # years: what "final" means, so a shorter run judges no final value
MAX_STEPS, MAX_YEARS = 5000, 10_000
LEFT_OUT = (
    "Left out: cycles of moisture and temperature, and the creep that they add to timber; cracking; "
    "yielding; creep of reinforcement and glue; creep that grows faster than the stress."
)


@dataclass(frozen=True)
class RuleError:
    """A simplified rule's `value` against the step-by-step `reference`, at a time that it knows."""

    rule: str
    time: str
    quantity: str
    value: float
    reference: float
    error: float | None  # None where the reference is too small to judge by


@dataclass(frozen=True, eq=False, repr=False)
class Creep:
    """`peaks` has, for each quantity that `compare` judges, its value at each of the `days`.

    `prestress` has the camber and each reinforcement's tension under tensioning and jacking alone.
    """

    beam: Beam
    days: list[float]
    peaks: dict[str, list[float]]
    rules: list[RuleError]
    not_applicable: dict[str, str]
    notes: list[str]
    prestress: dict[str, list[float]]
    _first: Result
    _course: Callable[[], Iterator[WatchedBeam]]

    def __repr__(self) -> str:
        first, *_, last = self.peaks["deflection"]
        return f"Creep(deflection from {first:.4g} to {last:.4g} mm)"

    @plain_data
    def to_dict(self) -> dict[str, Any]:
        """What `creep --json` prints."""
        found = data_of(self, "days", "peaks", "prestress", "rules", "not_applicable", "notes")
        return {"title": self.beam.title} | found


def creep(
    beam: Beam,
    *,
    years: float = LIFE,
    steps: int = 60,
    shear: bool = True,
    smeared: bool = False,
    refine: int = 1,
) -> Creep:
    """Follow a beam under its quasi-permanent loads, from their first day.

    Concrete ages, creeps and shrinks by EN 1992-1-1; timber and connections creep towards k_def.
    The simplified rules are solved on the same elements, so that their errors are theirs alone.
    """
    require_one_beam(beam, refine)
    require_finite(years=years)
    require(0.01 <= years <= MAX_YEARS, f"must be from 0.01 to {MAX_YEARS:,}", "years", years)
    require_whole("steps", steps, 10, MAX_STEPS)
    options: dict[str, Any] = {"shear": shear, "smeared": smeared, "refine": refine}
    beam = filled(beam, "fe1d", **options)
    lasting = at_state(beam, "quasi-permanent", INITIAL, rules="en1995")
    days = np.geomspace(FIRST_STEP, years * YEAR, steps)
    days = np.unique([0.0, *days, *(day for day in WINDOW if day < days[-1])])
    acts = is_loaded(lasting) or shrinkage(beam) or beam.settlements or prestressed(beam)
    problem = "has nothing that lasts: creep needs a quasi-permanent load or shrinkage"
    require(bool(acts), problem, "load")

    first = solve(lasting, "fe1d", **options)
    course = partial(_course, beam, first, days, steps, options)
    peaks = _peaks(first, course())
    notes = [*_notes(beam, peaks, days), *first.notes]
    kept = _prestress(beam, days, steps, options) if prestressed(beam) else {}
    found = Creep(beam, days.tolist(), peaks, [], {}, notes, kept, first, course)
    errors, not_applicable = [], {}
    for rule in RULES:
        try:
            errors += list(_judge(found, rule, options))
        except InputError as error:
            not_applicable[rule] = str(error)
    return replace(found, rules=errors, not_applicable=not_applicable)


def _peaks(first: Result, states: Iterator[WatchedBeam]) -> dict[str, list[float]]:
    peaks: dict[str, list[float]] = {}
    for state in states:
        for quantity, value in state.peaks().items():
            peaks.setdefault(quantity, [first.peaks[quantity].value]).append(value)
    return peaks


def _prestress(
    beam: Beam, days: Array, steps: int, options: dict[str, Any]
) -> dict[str, list[float]]:
    alone = prestress_alone(beam)
    first = solve(at_state(alone, "quasi-permanent", rules="en1995"), "fe1d", **options)
    peaks = _peaks(first, _course(alone, first, days, steps, options))
    tensions = (Quantity("tension", item.name) for item in beam.reinforcement)
    return {"camber": peaks["deflection"]} | {own: peaks[own] for own in tensions}


def _course(
    beam: Beam, first: Result, days: Array, steps: int, options: dict[str, Any]
) -> Iterator[WatchedBeam]:
    """The beam on each day after the first. `first` is the elastic result of its lasting loads."""
    # The slab shrinks against the beam from when it starts to dry, which is before the loads come.
    drying = max(beam.design.age_at_loading - beam.design.age_at_drying, 0.0)
    early = drying * (np.linspace(0, 1, steps // 4) ** 2 - 1)
    growths = iter(np.diff(_shrinkage(beam, np.append(early, days[1:])), axis=0, prepend=0))
    marks = [scaled(load, 0.0) for load in as_built(first.beam, "fe1d", **options)[0].loads]
    state = WatchedBeam(
        lower(plain_beam(beam, marks), **options),
        [history.part_course(beam, part) for part in beam.parts],
        [history.connection_course(beam)] * len(beam.connections),
        early[0],
    )
    for day in early:
        state.step(day, next(growths))
    state.load(first)
    for day in days[1:]:
        state.step(day, next(growths))
        yield state


def history_of(found: Creep, steps: Collection[int]) -> Iterator[Result]:
    """The beam on some of its `days`, from the second on, by their numbers. It creeps again."""
    states = enumerate(found._course(), 1)
    return (state.result(found._first) for step, state in states if step in steps)


def _shrinkage(beam: Beam, days: Array) -> Array:
    """The free strain of each part on each day."""
    strains = np.zeros((len(days), len(beam.parts)))
    for load in (load for action in shrinkage(beam) for load in action.loads):
        assert isinstance(load, StrainLoad)
        index = beam.part_index(load.part)
        strains[:, index] = load.value * history.shrinkage_share(beam, beam.parts[index], days)
    return strains


def _judge(found: Creep, rule: str, options: dict[str, Any]) -> Iterator[RuleError]:
    """From 3 to 7 years, a rule is held against the largest value of those years."""
    days = np.array(found.days)
    spans = {
        MIDLIFE: (days >= WINDOW[0]) & (days <= WINDOW[1]) & (days[-1] >= WINDOW[1]),
        FINAL: (days == days[-1]) & (days[-1] >= LIFE * YEAR),
    }
    for time in Rules(found.beam, rule).times:
        if time == INITIAL or not spans[time].any():
            continue
        result = solve(at_state(found.beam, "quasi-permanent", time, rules=rule), "fe1d", **options)
        true = {key: float(np.max(np.array(own)[spans[time]])) for key, own in found.peaks.items()}
        for quantity, reference in true.items():
            name = Quantity.of(quantity)
            peers = [Quantity(kind, name.member) for kind in SIGNS if name.kind in SIGNS]
            floor = max([1e-9, *(NEGLIGIBLE * true[peer] for peer in peers)])
            value = result.peaks[quantity].value
            error = value / reference - 1 if reference > floor else None
            yield RuleError(rule, time, quantity, value, reference, error)


def _notes(beam: Beam, peaks: dict[str, list[float]], days: Array) -> Iterator[str]:
    for part, strain in zip(beam.parts, _shrinkage(beam, days)[-1], strict=True):
        final = finals.final_creep(beam, part)
        if part.material.kind == "concrete":
            yield (
                f'"{part.name}" is loaded at an age of {beam.design.age_at_loading:g} days, creeps '
                f"towards phi = {final:.3g}, and has shrunk by {abs(strain) * 1e3:.3g} mm/m at the end."
            )
            strength = tensile_strength(part.material)[0]
            tension, compression = (max(peaks[Quantity(kind, part.name)]) for kind in SIGNS)
            if tension > strength:
                yield (
                    f'"{part.name}" will crack: its tension reaches {tension:.2f} MPa, against a '
                    f"strength of {strength:.2f} MPa. It is kept whole here."
                )
            if compression > 0.45 * finals.concrete_strength(part.material):
                yield f'"{part.name}" is pressed past 0.45 f_ck, and will creep more than it does here.'
        elif final:
            yield f'"{part.name}" creeps towards k_def = {final:.3g}.'
    if beam.slips:
        yield f"The connections creep towards k_def = {finals.k_def_connection(beam):.3g}."
    yield "Permanent loads, and those that name no action, act in full; imposed ones times psi_2."
    if shrinkage(beam):
        yield "The first values are those of the loads alone. All later ones include shrinkage."
    if beam.sag:
        yield (
            f"The deflections include the {beam.sag:g} mm that is there without a load, and so "
            "does the deflection that each rule's error is a share of."
        )
    if beam.strains:
        yield "A strain that is listed as a load acts from the first day; an imposed one times psi_2."
    if beam.settlements:
        yield "A settlement acts in full from the first day. One that comes slowly strains less."
    if beam.prestresses:
        yield "The prestress is released on the first day."
    if beam.props:
        yield "The props are struck on the first day, at design.age_at_loading."
    if beam.on_springs:
        yield "The supports' springs do not creep."
    if any(load.carried_by for load in beam.loads):
        yield "The stresses of earlier stages are there from the first day, and creep from then on."
    else:
        yield "Fully propped assumed: the whole beam carries every load from the first day."
    yield LEFT_OUT
