"""All the beams of a floor checked as one batch, which shows those whose checks need working out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tccfem.beam.loads import Condition, scaled
from tccfem.beam.rows import Diverged, stacked
from tccfem.beam.values import as_float
from tccfem.design.analysis.cracking import FACES, concrete_parts, design_tensile_strength
from tccfem.design.analysis.demands import worst_of
from tccfem.design.analysis.effects import Solver
from tccfem.design.checks.record import Line
from tccfem.design.loading.actions import Action
from tccfem.design.loading.rules import INITIAL, Passed, Rules, Term
from tccfem.design.together import require_room
from tccfem.design.wording import Wordings
from tccfem.errors import InputError, NotApplicableError, SolveError
from tccfem.result.quantity import Quantity
from tccfem.studies.assess.verdicts import lines_of_each
from tccfem.studies.floor.actions import FloorActions, JoistRules
from tccfem.studies.floor.alone import is_local
from tccfem.studies.floor.joists import Checked, severity

AS_BAD = 1e-3  # a beam this close to the worst stands for it; cracks are found no closer


@dataclass(frozen=True, eq=False)
class _OfEach(Action):
    """It stands for an action of each beam that has it."""

    each: tuple[Action | None, ...] = ()


class _Together(Rules):
    def __init__(self, each: Sequence[JoistRules], floor: FloorActions) -> None:
        ((_, beam),) = stacked([own.unnamed for own in each])
        # Beams under equal loads would not be a batch, and what the slab passes on still differs.
        beam = replace(beam, added_mass=as_float(beam.added_mass + np.zeros((len(each), 1))))
        super().__init__(beam, added=floor.added)
        self._each, self._floor, self.loads = each, floor, []
        for action, group in dict.fromkeys(key for own in each for key in own.by_source):
            loads = tuple(scaled(load, 0.0) for load in action.loads) if group else action.loads
            if is_local(action.loads[0]):
                loads = (beam.loads[floor.number_of(action)],)
            own = tuple(rules.by_source.get((action, group)) for rules in each)
            self.loads.append(replace(_OfEach(**vars(action)), loads=loads, each=own))

    def condition(self, time: str, ultimate: bool) -> Condition:
        return self._each[0].condition(time, ultimate)

    def passed(
        self, action: Action, size: tuple[float, float], at: tuple[str, bool, bool]
    ) -> list[Passed]:
        found: dict[tuple[tuple[str, ...], Condition, bool], np.ndarray] = {}
        each = action.each if isinstance(action, _OfEach) else [action] * len(self._each)
        units = self._each[0].sharing.units
        for row, (rules, own) in enumerate(zip(self._each, each, strict=True)):
            fresh = rules.condition(INITIAL, at[1])
            for passed in (
                rules.passed(self._floor.piece(own, action.stretch), size, at) if own else ()
            ):
                factor, members, condition = passed.term
                condition = self.condition(INITIAL if condition is fresh else at[0], at[1])
                amounts = found.setdefault(
                    (members, condition, passed.datum), np.zeros((len(units), len(each), 1))
                )
                amounts[:, row, 0] += [factor * amount for _, amount in passed.amounts]
        return [
            Passed(
                Term(1.0, members, condition),
                list(zip(units, own, strict=True)),
                datum,
                False,
                False,
            )
            for (members, condition, datum), own in found.items()
        ]


def screened(
    each: Sequence[JoistRules], floor: FloorActions, solver: Solver
) -> list[list[Line] | None]:
    """The lines of each beam. None stands for those of a beam that must be checked by itself."""
    if len(each) < 2 or each[0].rule_set.paper or floor.uneven_on_props or floor.floor.damage:
        return [None] * len(each)
    try:
        rules = _Together(each, floor)
        checked = Checked.of(rules, Solver(rules.beam, solver.model, solver.refine))
        loaded = checked.analysis.loaded
        require_room(loaded.solver, len(loaded.loading.cases.all))
        lines = lines_of_each(checked.lines, len(each))
        more = zip(*_besides(checked, len(each)), strict=True)
        return [[*own, *next(more, ())] for own in lines]
    except Diverged as parting:
        labels = parting.labels
    except (InputError, NotApplicableError, SolveError):  # a beam by itself will say what is wrong
        return [None] * len(each)
    found: dict[int, list[Line] | None] = {}
    for label in np.unique(labels):
        rows = np.flatnonzero(labels == label).tolist()
        found |= zip(rows, screened([each[row] for row in rows], floor, solver), strict=True)
    return [found[row] for row in range(len(each))]


def _besides(checked: Checked, count: int) -> Iterator[list[Line]]:
    """As if they were sizes: what else one beam may have to tell: a demand, a crack, a warning."""
    analysis = checked.analysis

    def lines(name: str, values: object) -> list[Line]:
        each = np.broadcast_to(values, (count, 1))[:, 0].tolist()  # type: ignore[call-overload]
        return [Line(Quantity(name), analysis.model, "", "", True, float(own)) for own in each]

    for own in (own for own in checked.lines if own.ratio is None and own.demand is not None):
        # Without a resistance it has no ratio, and the user will choose one for this demand.
        yield lines(f"demand {own.name} {own.time}", own.demand * own.only)
    for part in concrete_parts(analysis.beam):
        for face in FACES:
            tension = worst_of(analysis.loaded.tension(part.name, face)).ratio
            cracks = tension > design_tensile_strength(analysis.beam, part.material)
            yield lines(f"{face} {part.name}", tension * cracks)
    for note in (own for own in analysis.notes if isinstance(own, Wordings)):
        yield lines(note, np.array([[bool(text)] for text in note.each]))


def worst_rows(screen: Sequence[Sequence[Line] | None]) -> list[int]:
    """A few rows among which is the worst for every line."""
    by_line: dict[tuple[str, str], dict[int, tuple[int, float]]] = {}
    for row, lines in enumerate(screen):
        for line in lines or ():
            by_line.setdefault((line.name, line.time), {})[row] = severity(line)
    wanted = []
    for own in by_line.values():
        status, size = max(own.values())
        wanted.append({row for row, it in own.items() if it >= (status, size * (1 - AS_BAD))})
    chosen = [row for row, lines in enumerate(screen) if lines is None]
    while wanted:
        chosen.append(max(range(len(screen)), key=lambda row: sum(row in own for own in wanted)))
        wanted = [own for own in wanted if chosen[-1] not in own]
    return sorted(chosen)
