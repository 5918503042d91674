"""The design checks on the hand method and on finite elements, and where they decide differently."""

from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from tccfem.beam import Beam
from tccfem.beam.worked import Passage, Worked, value_of
from tccfem.design.analysis.cracking import Crack
from tccfem.design.checks import Analysis, Check, governing
from tccfem.design.checks.coverage import not_checked
from tccfem.design.checks.record import overall
from tccfem.design.codes.annexes import differences
from tccfem.design.fire.burning import Burning
from tccfem.design.loading.account import LoadEntry, Sum, entries
from tccfem.design.loading.rules import PAPERS
from tccfem.design.materials import with_design_materials
from tccfem.design.notes import design_notes
from tccfem.errors import InputError
from tccfem.methods import METHODS
from tccfem.note import gathered, is_warning, plain_data
from tccfem.result.quantity import Quantity
from tccfem.studies.assess.findings import findings, model_notes, require_options
from tccfem.studies.assess.fire import FireAssessment
from tccfem.studies.assess.remedies import Remedy, remedies
from tccfem.studies.data import data_of
from tccfem.studies.one_beam import require_one_beam

if TYPE_CHECKING:
    from tccfem.design.working import Writer


@dataclass(frozen=True, eq=False, repr=False)
class Assessment:
    """`checks` has each check at each time by each model. `steel` is what the concrete needs.

    `loads` has each load and what became of it, and `combinations` the sum of each that governs.
    `props` has each prop's design force, by each model. `vibration` has the level or class that
    the floor reaches, if its rules have any. `fire` has the burnt beam, and how long it holds.
    """

    beam: Beam
    models: tuple[str, ...]
    checks: list[Check]
    cracks: list[Crack]
    steel: list[dict[str, Any]]
    _remarks: list[str]
    loads: list[LoadEntry]
    combinations: list[Sum]
    refine: int = 1
    props: list[dict[str, Any]] = field(default_factory=list)
    vibration: list[dict[str, str | None]] = field(default_factory=list)
    fire: FireAssessment | None = None

    def __repr__(self) -> str:
        return f"Assessment({self.status!r}, governing={self.governing})"

    @property
    def status(self) -> str:
        """It "fails" if a check fails, else "incomplete" if one was not made, else "passes"."""
        return overall(self.checks, complete=self.beam.design.rules not in PAPERS)

    @property
    def ok(self) -> bool:
        """Whether every check was made and passes, by every model, under a standard's rules."""
        return self.status == "passes"

    @cached_property
    def governing(self) -> Check | None:
        """The check with the largest ratio. A distance governs only if it is too short."""
        return governing(self.checks)

    @cached_property
    def missed_by_hand(self) -> list[Check]:
        """The checks that fail by finite elements, and pass by the hand method."""
        by_hand = [c for c in self.checks if not METHODS[c.model].by_elements]
        passed = {(c.name, c.time) for c in by_hand if c.status == "passes"}
        # A floor that is quick enough by hand has no check of its acceleration there.
        slow = {c.time for c in by_hand if c.name == "floor_acceleration"}
        quick = {time for name, time in passed if name == "floor_frequency"} - slow
        passed |= {(Quantity("floor_acceleration"), time) for time in quick}
        failed = [c for c in self.checks if METHODS[c.model].by_elements and c.status == "fails"]
        return [check for check in failed if (check.name, check.time) in passed]

    @cached_property
    def remedies(self) -> list[Remedy]:
        """What would help a beam that fails. Each takes a check of its own, on first use."""
        return remedies(self.beam, self.checks, self._checked_alike)

    def _checked_alike(self, beam: Beam) -> list[Check]:
        """By the same models. A stand-in cannot be asked for by name, and comes by default."""
        first, *others = self.models
        only = None if others or not METHODS[first].checks else first
        return check(beam, only, refine=self.refine).checks

    def working(self, line: Check) -> list[Passage]:
        """One of its checks from the loads to the ratio, written on first use.

        A passage that several checks need, such as the loads or a section's values, is one object.
        """
        return self._writer.passages(self._traced(line))

    def named(self, name: str) -> list[Check]:
        """The checks of a name such as "connector:1", or of a kind, or "governing", or "all".

        The worst comes first. A check that is the same at all times comes once for each model.
        """
        once = {(c.name, c.model, "" if c.timeless else c.time): c for c in self.checks[::-1]}
        every, wanted = list(once.values())[::-1], name.strip().casefold()
        if wanted == "all":
            return every
        if wanted == "governing" and self.governing:
            return [self.governing]

        def spellings(own: Quantity) -> set[str]:
            words = own, own.kind, own.label(", "), own.label(), Quantity(own.kind).label()
            return {text.casefold() for text in words}

        exact = [c for c in every if c.name == name.strip()]
        if not (found := exact or [c for c in every if wanted in spellings(c.name)]):
            names = ", ".join(dict.fromkeys(c.name for c in every))
            problem = f"is no check of this beam: choose from {names}; or governing, or all"
            raise InputError(problem, "--explain", name)
        return sorted(found, key=lambda c: -(c.ratio or 0.0))

    def unconfirmed(self, line: Check) -> list[Worked]:
        """The recalled rules that a check rests on. Each has the key to `override` it."""
        return self._writer.unconfirmed(self._traced(line))

    def __getstate__(self) -> dict[str, Any]:
        return {k: v for k, v in vars(self).items() if k not in ("_writer", "_origins")}

    @cached_property
    def _writer(self) -> "Writer":
        from tccfem.design.working import Writer

        return Writer(self.beam)

    def _traced(self, line: Check) -> Check:
        return self._origins.get(line, line)

    @cached_property
    def _origins(self) -> dict[Check, Check]:
        """A copy's checks have lost their analysis, so they are made again."""
        if any(own.origin for own in self.checks):
            return {}
        return {own: own for own in self._checked_alike(self.beam)}

    @cached_property
    def not_checked(self) -> list[str]:
        return not_checked(self.beam)

    @cached_property
    def notes(self) -> list[str]:
        found = [*design_notes(with_design_materials(self.beam)), *self._remarks]
        found += model_notes(self.beam, self.models)
        return sorted(gathered(found), key=is_warning, reverse=True)

    @plain_data
    def to_dict(self) -> dict[str, Any]:
        """What `check --json` prints."""

        def record(check: Check) -> dict[str, Any]:
            missed = check in self.missed_by_hand
            return asdict(check) | {
                "status": check.status,
                "missed_by_hand": missed,
                "unconfirmed": [_step_data(step) for step in self.unconfirmed(check)],
                "working": [
                    _step_data(step) | {"topic": str(passage.topic), "passage": passage.title}
                    for passage in self.working(check)
                    for step in passage.steps
                ],
            }

        return {
            "title": self.beam.title,
            **data_of(self, "ok", "status"),
            "rules": self.beam.design.rules,
            "annex": {
                "title": (annex := self.beam.design.national).title,
                "differences": [
                    {k: list(v) if isinstance(v, tuple) else v for k, v in asdict(own).items()}
                    for own in differences(self.beam.design)
                ],
                "remarks": list(annex.remarks),
            },
            "governing": self.governing and record(self.governing),
            "checks": [record(check) for check in self.checks],
            **data_of(self, "cracks", "steel", "loads", "combinations", "props", "vibration"),
            "fire": self.fire and self.fire.to_dict(),
            "remedies": [
                {"change": each.change, "name": each.governing.name, "ratio": each.governing.ratio}
                for each in self.remedies
            ],
            **data_of(self, "not_checked", "notes"),
        }


def steel_wanted(analyses: list[Analysis]) -> list[dict[str, Any]]:
    """The most that any of them needs."""
    most: dict[tuple[str, str], float] = {}
    for analysis in analyses:
        most |= {key: max(area, most.get(key, 0.0)) for key, area in analysis.steel.items()}
    return [{"part": p, "direction": d, "area_per_metre": a} for (p, d), a in most.items()]


def _step_data(step: Worked) -> dict[str, Any]:
    return {
        **data_of(step, "symbol", "formula"),
        "value": float(step.value),
        **data_of(step, "unit", "clause"),
        "source": str(step.source),
        "inputs": {name: value_of(own) for name, own in step.inputs.items()},
        **data_of(step, "numbers", "remark", "override"),
    }


def check(beam: Beam, model: str | None = None, *, refine: int = 1) -> Assessment:
    """Run the Eurocode checks on `model`, "gamma", "corrected" or "fe1d"; by default on gamma and fe1d.

    Where nothing slips, the transformed section stands in for gamma. `refine` divides the size of
    the elements. On a floor each check is that of the beam where it is worst.
    """
    require_options(model, refine)
    require_one_beam(beam, floors=True)
    if beam.floor:
        from tccfem.studies.floor.check import check_floor

        return check_floor(beam, model, refine)
    found = findings(beam, model, refine)
    rules, analyses = found.rules, found.analyses
    checks, remarks = found.checks, [*found.remarks]
    sums = {key: own for analysis in analyses for key, own in analysis.sums.items()}
    fire = None
    if beam.fire:
        fire = FireAssessment(Burning(rules.beam), rules.loads, found.models, refine)
        checks += fire.checks
        remarks += fire.notes
        sums |= fire.sums
    return Assessment(
        beam,
        tuple(found.models),
        checks,
        [crack for analysis in analyses for crack in analysis.cracks],
        steel_wanted(analyses),
        remarks,
        entries(rules),
        list(sums.values()),
        refine,
        [prop for analysis in analyses for prop in analysis.props],
        [level for analysis in analyses for level in analysis.vibration],
        fire,
    )
