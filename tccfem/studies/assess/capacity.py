"""The moment and the shear at which each material and the fasteners of a beam are used up.

This is the question that Tajnik, Dobrila and Premrov put to the gamma method. The clauses are
those of `check`, turned round.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tccfem.beam import Beam, UniformLoad
from tccfem.beam.rows import agreed, rows_of
from tccfem.design.buckling import RESTRAINED
from tccfem.design.checks import FAMILIES, scope
from tccfem.design.checks.fire import unloaded_checks
from tccfem.design.checks.record import Check, status_of
from tccfem.design.checks.scaling import Scaling
from tccfem.design.fire.burning import Burning
from tccfem.design.fire.notes import fire_notes
from tccfem.design.loading.added import added_loads
from tccfem.design.loading.combinations import CONSTRUCTION, k_mod
from tccfem.design.loading.rules import PAPERS, Rules
from tccfem.design.loading.states import require_no_state
from tccfem.design.materials import with_design_materials
from tccfem.design.notes import design_warnings, load_notes, timber_notes, time_notes
from tccfem.design.together import require_alike
from tccfem.design.widths import narrowed, width_notes
from tccfem.design.wording import of_beam
from tccfem.errors import NotApplicableError
from tccfem.layout.doubts import doubts
from tccfem.layout.stages import unreinforced
from tccfem.methods import usual_by_hand
from tccfem.note import gathered, is_warning, plain_data, warning
from tccfem.studies.assess.limits import Capacity, limits_of
from tccfem.studies.data import data_of
from tccfem.studies.one_beam import require_one_beam


@dataclass(frozen=True, eq=False, repr=False)
class Capacities:
    """`capacities` has each limit at each time, with and without the reinforcement.

    `k_mod` is that under all of the loads together.
    """

    beam: Beam
    k_mod: float
    capacities: list[Capacity]
    notes: list[str]

    def value(self, effect: str, limit: str, time: str, reinforced: bool = True) -> float | None:
        """A capacity by its `effect`, such as "moment", and its `limit`, such as "least".

        It is in N and mm. It is None if data is lacking, or there is no such limit at that `time`.
        """
        wanted = (effect, limit, time, reinforced and bool(self.beam.reinforcement))
        found = (c for c in self.capacities if (c.effect, c.limit, c.time, c.reinforced) == wanted)
        return next((capacity.value for capacity in found), None)

    @plain_data
    def to_dict(self) -> dict[str, Any]:
        """What `capacity --json` prints."""
        return {"title": self.beam.title} | data_of(self, "k_mod", "capacities", "notes")


def capacity(beam: Beam) -> Capacities:
    """The design moment and shear at which each check reaches 1, with and without reinforcement.

    The forces on the finished beam grow by one factor. Those of earlier stages stay as they are.
    """
    require_one_beam(beam)
    given, (beam, loaded) = beam, _prepared(beam)
    model, rules = usual_by_hand(beam), Rules(loaded)
    sections = [loaded, unreinforced(loaded)] if beam.reinforcement else [loaded]
    found = [line for own in sections for line in limits_of(own, model, rules)]
    factor = k_mod(beam, [action for action in rules.loads if not action.temporary])
    whole = ", with the concrete whole as in the paper" * (rules.name in PAPERS)
    notes = [
        *doubts(beam),
        *(load_notes(beam) if loaded is beam else []),
        *next(design_warnings(beam)),
        *_warnings(loaded, model)[0],
        f"These are design values by the {model} method. At each, that check of `tccfem check` "
        f"reaches 1{whole}. The forces on the finished beam grow "
        "together; earlier stages, prestress and shrinkage stay as they are. With all of the loads, "
        f"k_mod = {factor:g}. Bearing, deflection and the finite elements may allow less.",
        *(each.note for each in added_loads(loaded)),
        *width_notes(beam, narrowed(beam)),
        *timber_notes(beam),
        *[f"Lateral buckling sets no limit: {RESTRAINED}."] * (not beam.design.may_buckle),
        next(time_notes(rules)),
        *(_fire_notes(Burning(narrowed(loaded))) if beam.fire else ()),
    ]
    return Capacities(given, factor, found, gathered(notes))


def capacities_of_each(beam: Beam) -> list[tuple[list[Capacity], list[str]]]:
    """Of a beam as it is, or of each of a batch: the capacities, and the warnings."""
    require_alike(beam)
    beam, loaded = _prepared(beam)
    model, each = usual_by_hand(beam), design_warnings(beam)
    lines = limits_of(loaded, model, Rules(loaded))
    fire = list(filter(is_warning, _fire_notes(Burning(narrowed(loaded))))) if beam.fire else []
    return [
        (rows_of(lines, number), gathered(one, warnings, fire))
        for number, (one, warnings) in enumerate(zip(each, _warnings(loaded, model), strict=True))
    ]


def _prepared(beam: Beam) -> tuple[Beam, Beam]:
    """With its design materials; and then with a force that can grow, if it has none."""
    require_no_state(beam, "capacity combines the loads itself")
    if not beam.simply_supported:
        raise NotApplicableError("capacities are for one simply supported span: use check")
    beam = with_design_materials(beam)
    if any(agreed(patch.force != 0) for patch in beam.patches):
        return beam, beam
    return beam, replace(beam, loads=[*beam.loads, UniformLoad(value=1.0, action="permanent")])


def _warnings(beam: Beam, model: str) -> list[list[str]]:
    """For each beam: what `check` would not pass, and no factor on the later loads can change."""
    added = [each.action for each in added_loads(beam)]
    analysis = Scaling(narrowed(beam), model, added).analysis(1.0, False)
    found: list[list[str]] = [[] for _ in range(math.prod(beam.batch))]

    def each(check: Check) -> Iterator[tuple[list[str], float | None, str]]:
        ratios, there = (
            np.broadcast_to(np.array(own), (len(found), 1)) for own in (check.ratio, check.only)
        )
        return (
            (found[n], ratios[n, 0], of_beam(check.lacks, n))
            for n in np.flatnonzero(there).tolist()
        )

    for check in (check for family in FAMILIES for check in family(analysis)):
        when = " during construction" * (check.time == CONSTRUCTION)
        for notes, ratio, _ in each(check) if check.detailing or when else ():
            if status_of(ratio) == "fails":
                notes.append(warning(f"{check.name} fails{when}, at {ratio:.3f} ({check.clause})."))
    for check in scope.checks(analysis):
        for notes, _, lacks in each(check) if check.lacks else ():
            notes.append(warning(f"outside the rules, by {check.clause}: {lacks}."))
    return found


def _fire_notes(burning: Burning) -> Iterator[str]:
    for check in unloaded_checks(burning):
        if check.lacks:
            yield warning(f"{check.lacks}.")
        elif check.status == "fails":
            yield warning(f"{check.name} fails in fire, at {check.ratio:.3f} ({check.clause}).")
    yield from fire_notes(burning)
