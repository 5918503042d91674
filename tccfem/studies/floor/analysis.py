"""A floor's checks by one model: those of its beams, those across them, and its vibration."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from tccfem.beam import Beam
from tccfem.beam.worked import largest
from tccfem.design.analysis.effects import Solver
from tccfem.design.checks import Analysis, Check, slab
from tccfem.design.checks.record import Line
from tccfem.design.loading.added import added_loads
from tccfem.design.loading.rules import Rules
from tccfem.design.materials import with_design_materials
from tccfem.design.widths import narrowed
from tccfem.errors import NotApplicableError
from tccfem.layout.floor import continuous, floor_of
from tccfem.layout.stages import carriers
from tccfem.methods import METHODS
from tccfem.note import Note
from tccfem.studies.assess import beam_vibration
from tccfem.studies.assess.beam_response import vibrating
from tccfem.studies.floor import alone, plates
from tccfem.studies.floor.across import Across
from tccfem.studies.floor.actions import FloorActions, JoistRules
from tccfem.studies.floor.joists import Checked, Joist
from tccfem.studies.floor.screening import screened, worst_rows
from tccfem.studies.floor.sharing import Sharing
from tccfem.studies.floor.vibration import FloorVibration, Walking


class Described:
    """A floor with its design data, and the single beams that its checks are made on."""

    def __init__(self, given: Beam) -> None:
        self.floor = floor = alone.with_fill(alone.with_plan(with_design_materials(given)))
        self.added = added_loads(alone.wettest_beam(floor))
        self.lone = alone.lone_beams(floor)
        self.narrow = alone.once_each(narrowed, self.lone)

    def rules(self, beam: Beam) -> Rules:
        return Rules(beam, added=[each.action for each in self.added])

    @cached_property
    def mean(self) -> Rules:
        """For a beam with an even share of each load."""
        return self.rules(narrowed(alone.mean_beam(self.floor)))

    @cached_property
    def even(self) -> Rules:
        """For a beam with only those loads that lie on every beam."""
        return self.rules(narrowed(alone.mean_beam(self.floor, local=False)))

    @cached_property
    def weighted(self) -> Beam:
        """The floor under what vibrates with it."""
        rules = self.rules(self.floor)
        permanent = [own for own in rules.loads if not own.imposed]
        rules.loads = permanent + [own for own in self.mean.loads if own.imposed]
        return vibrating(rules)


@dataclass
class ByModel:
    """The `joists` are those that are worst in some check, and `lesser` has the lines of the rest.

    A beam comes twice if the slab cracks along them: with it whole, and cracked.
    """

    joists: list[Joist]
    lesser: list[tuple[int, Line]] = field(default_factory=list)
    others: list[Check] = field(default_factory=list)  # across the beams, and of vibration
    besides: list[Analysis] = field(default_factory=list)  # that those were made on
    notes: list[str] = field(default_factory=list)
    walking: Walking | None = None

    @property
    def analyses(self) -> list[Analysis]:
        return [*dict.fromkeys(own.analysis for own in self.joists), *self.besides]


def by_hand(floor: Described, model: str, *, last: bool) -> ByModel:
    """Unless it is the `last` model, vibration without a formula is left to the next."""
    each = alone.once_each(lambda b: Checked.of(floor.rules(b), Solver(b, model)), floor.narrow)
    found = ByModel([Joist(*own) for own in enumerate(each, 1)])
    found.others += slab.checks(_for_the_slab(floor, found))
    if last or beam_vibration.has_formula(floor.mean.beam):
        found.others += beam_vibration.checks(_beside(floor.mean, found))
    return found


def by_elements(floor: Described, model: str, refine: int) -> ByModel:
    assert METHODS[model].floor
    solver, sharing = Solver(floor.narrow[0], model, refine), Sharing(floor.floor, refine)
    _refuse_props_under_a_plate(sharing)
    loads = FloorActions(floor.floor, floor.lone, floor.mean.added, solver.prop_forces)
    whole = {n: Across(loads, sharing, floor.mean, n) for n in continuous(floor.floor)}
    states, notes, top = [sharing], [], floor.floor.parts[0]
    if top.material.kind == "concrete" and (cracks := plates.cracks_along(whole[0], floor.floor)):
        states, notes = [sharing, sharing.cracked(cracks[0])], [cracks[1]]

    each = [JoistRules(b, n, loads, own) for own in states for n, b in enumerate(floor.narrow)]
    screen = screened(each, loads, solver)
    worst = {row: each[row] for row in worst_rows(screen)}
    found = ByModel(
        [
            Joist(own.index + 1, Checked.of(own, replace(solver, beam=own.unnamed)))
            for own in worst.values()
        ],
        [
            (own.index + 1, line)
            for row, own in enumerate(each)
            for line in screen[row] or ()
            if row not in worst
        ],
        notes=notes,
    )
    if len(states) > 1:
        solved = {row: own.checked.lines for row, own in zip(worst, found.joists, strict=True)}
        notes += _cost_of_cracks([solved.get(row, own) or [] for row, own in enumerate(screen)])
    cracked = [Across(loads, own, floor.mean, 0) for own in states[1:]]
    found.others += slab.checks(
        _for_the_slab(floor, found),
        lambda: plates.slab_demands(whole[0], floor.even, loads, *cracked),
    )
    mean = _beside(floor.mean, found)
    for index in (n for n in whole if floor.floor.parts[n].crossed):
        # Under a topping that has cracked, a panel has more to carry.
        across = whole[index] if len(states) == 1 else Across(loads, states[1], floor.mean, index)
        for line in plates.clt_checks(across, floor.even, loads, floor.floor.parts[index]):
            found.others += mean.at_all_times(line)
    along = [line for own in found.joists for line in own.checked.lines]
    found.others += plates.beyond_the_beams(whole[0], mean, along)
    found.notes += plates.bent_locally(whole[0], loads, along)
    shaken = FloorVibration(floor.weighted)
    found.others += beam_vibration.checks(mean, shaken.checks)
    return replace(found, walking=shaken.walking)


def _cost_of_cracks(rows: list[Sequence[Check | Line]]) -> Iterator[str]:
    """The `rows` have each beam's lines under the whole slab, and then under the cracked one."""
    whole, cracked = (
        max(line.ratio or 0.0 for lines in half for line in lines if line.name == "deflection")
        for half in (rows[: len(rows) // 2], rows[len(rows) // 2 :])
    )
    if cracked > 1.05 * whole or whole <= 1 < cracked:
        yield Note(
            f"Taking the whole slab as cracked along the beams raises the ratio of deflection from "
            f"{whole:.3f} to {cracked:.3f}. The real one should lie between them.",
            warning=whole <= 1 < cracked,
        )


def _beside(rules: Rules, found: ByModel) -> Analysis:
    """For checks that solve no load case."""
    solver = replace(found.joists[0].analysis.loaded.solver, beam=rules.beam)
    found.besides.append(Checked.of(rules, solver).analysis)
    return found.besides[-1]


def _for_the_slab(floor: Described, found: ByModel) -> Analysis:
    """The mesh must also hold the steel that any beam needs for its flange."""
    analysis = _beside(floor.even, found)
    for _, checked in found.joists:
        assert checked.lines
        for key, area in checked.analysis.steel.items():
            analysis.steel[key] = max(area, analysis.steel.get(key, 0.0))
        for name, own in checked.analysis.flange_steel.items():
            analysis.flange_steel[name] = largest([own, analysis.flange_steel.get(name, own)])
    return analysis


def _refuse_props_under_a_plate(sharing: Sharing) -> None:
    """The props' forces are those of each beam alone."""
    floor = sharing.floor
    for load in floor.loads if floor.props else ():
        shared = (members := carriers(floor, load)) and sharing.spans_across(members)
        if shared and (alone.is_local(load) or any(floor_of(floor).held)):
            raise NotApplicableError(
                "a prop under a plate that already spans across the floor needs free edges, and "
                "early loads without a y"
            )
