"""Reinforcement layouts side by side, each against its own beam without reinforcement."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from tccfem.beam import Beam
from tccfem.beam.floor import refuse_floor
from tccfem.beam.materials.grades import GRADES
from tccfem.errors import InputError, NotApplicableError, SolveError
from tccfem.layout.doubts import doubts
from tccfem.layout.layout import layout_of
from tccfem.layout.notes import sag_notes
from tccfem.layout.prestress import forces_alone, prestress_alone, prestressed
from tccfem.layout.stages import unreinforced
from tccfem.methods import filled, solve
from tccfem.note import Note, about, gathered, is_warning, plain_data, warning
from tccfem.result import Result
from tccfem.result.quantity import Quantity
from tccfem.studies.assess.decision import decide
from tccfem.studies.compare.blind_spots import anchor_notes
from tccfem.studies.compare.twins import grouped, twin_notes
from tccfem.studies.failure.push import Push, push
from tccfem.studies.failure.push_notes import strength_notes
from tccfem.studies.one_beam import has_force, require_one_beam
from tccfem.studies.prestress import camber_of

_DENSITIES = {"steel": 7850, "timber": 420}  # kg/m³, where none is given


@dataclass(frozen=True)
class Layout:
    """Peaks in mm and MPa, from the 3D model unless a model is named. `fibre_mass` is in kg.

    `stiffness_gain` is the share by which the load for one more mm of deflection grows. It leaves
    out the `camber`, by beam elements, from prestress, jacking and free strains. `failure_load` is
    the total in N, by `push`; it is None unless it was asked for and found. So is `debonding_load`,
    at which the first reinforcement comes off. `decision` is the status that `compare` gives.
    """

    name: str
    load: float
    deflection: dict[str, float | None]
    fossetti_error: dict[str, float | None]
    timber_tension: float
    timber_compression: float
    stiffness_gain: float | None = None
    fibre_mass: float | None = None
    gain_per_kg: float | None = None
    reinforcement_stress: float | None = None
    bond_stress: float | None = None
    failure_load: float | None = None
    failure_mode: str | None = None
    debonding_load: float | None = None
    decision: str = "unknown"
    camber: float | None = None
    peel_stress: float | None = None
    peel_closed_form: float | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Layouts:
    """`rows` has each unreinforced beam and then its layouts. `beams` has each row's beam.

    With `failure=True`, `pushes` has each row's way to failure by its name, where one was found.
    """

    rows: list[Layout]
    beams: list[Beam]
    notes: list[str]
    pushes: dict[str, Push] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"Layouts({', '.join(row.name for row in self.rows)})"

    @plain_data
    def to_dict(self) -> dict[str, Any]:
        """What `layouts --json` prints."""
        return {"layouts": [asdict(row) for row in self.rows], "notes": self.notes}


def layouts(beams: Mapping[str, Beam], *, failure: bool = False, refine: float = 1) -> Layouts:
    """Compare named beams by Fossetti's method, beam elements and solids.

    `failure=True` also loads each one until it fails.
    """
    for beam in beams.values():
        refuse_floor(beam, "layouts")
        require_one_beam(beam)
    groups = grouped(beams)
    for name, beam in beams.items():
        if not has_force(beam):
            raise InputError("is missing: stiffness shows only under a force", "load", file=name)

    rows, shown = [], []
    notes: list[str] = []
    for name, bare, members in groups:
        plain, _ = _solved(name, bare, refine, notes)
        reinforced = {own: beam for own, beam in members.items() if beam.reinforcement}
        rows += [plain, *(_reinforced(*own, plain, refine, notes) for own in reinforced.items())]
        shown += [bare, *reinforced.values()]
    notes += twin_notes(groups)
    rows = [_decided(row, beam, notes) for row, beam in zip(rows, shown, strict=True)]
    pushes: dict[str, Push] = {}
    if failure:
        for number, (row, beam) in enumerate(zip(rows, shown, strict=True)):
            try:
                pushes[row.name] = push(beam, refine=math.ceil(refine))
            except (NotApplicableError, SolveError) as error:
                notes.append(Note(f"no failure load, since {error}.", row.name))
            else:
                rows[number] = _pushed(row, pushes[row.name], notes)
        notes += [note for beam in beams.values() for note in strength_notes(beam)]
    return Layouts(rows, shown, gathered(notes), pushes)


def _decided(row: Layout, beam: Beam, notes: list[str]) -> Layout:
    decision = decide(beam)
    if decision.status == "flips":
        missed = "; ".join(Quantity.of(own.name).label(", ") for own in decision.missed)
        unsafe = f"the hand method is UNSAFE. It passes what fails by finite elements: {missed}."
        notes.append(warning(unsafe, row.name))
    notes += decision.warnings
    if decision.status == "unknown" and decision.checks:
        notes += [f"For a decision: {lack}." for lack in decision.lacks]
    return replace(row, decision=decision.status)


def _pushed(row: Layout, pushed: Push, notes: list[str]) -> Layout:
    if loose := pushed.debonding:
        row = replace(row, debonding_load=loose.load)
    if loose and loose is not pushed.failure:
        text = f'"{loose.member}" comes off at {loose.load / 1e3:.4g} kN, before the beam fails.'
        notes.append(warning(text, row.name))
    if (failure := pushed.failure) is None:
        notes.append(Note("nothing fails before it deflects by a tenth of the span.", row.name))
        return row
    notes.append(f"{row.name} fails in {failure}.")
    return replace(row, failure_load=failure.load, failure_mode=failure.mode)


def _solved(name: str, beam: Beam, refine: float, notes: list[str]) -> tuple[Layout, Result]:
    notes += gathered(sag_notes(beam), doubts(beam))
    beam = replace(filled(beam), sag=0.0)
    line, solid = solve(beam, "fe1d"), solve(beam, "fe3d", refine=refine)
    by_elements = {result.model: result.peaks["deflection"].value for result in (line, solid)}
    try:
        by_hand = solve(beam, "fossetti").peaks["deflection"].value
    except NotApplicableError as error:
        by_hand = None
        notes.append(Note(f"{error}.", name))
    notes += [about(name, note) for own in (line, solid) for note in anchor_notes(own)]
    notes += [about(name, note) for note in solid.notes if refine < 1 and is_warning(note)]
    timber = [part.name for part in beam.parts if part.material.kind == "timber"] or solid.parts
    row = Layout(
        name,
        sum(patch.force for patch in beam.patches),
        {"fossetti": by_hand, **by_elements},
        {
            model: None if by_hand is None or not own else by_hand / own - 1
            for model, own in by_elements.items()
        },
        max(solid.peaks[f"tension:{part}"].value for part in timber),
        max(solid.peaks[f"compression:{part}"].value for part in timber),
        camber=_camber(beam),
    )
    return row, solid


def _camber(beam: Beam) -> float | None:
    if not (prestressed(beam) or beam.strains):
        return None
    return camber_of(solve(prestress_alone(beam, beam.strains), "fe1d")).value


def _reinforced(name: str, beam: Beam, plain: Layout, refine: float, notes: list[str]) -> Layout:
    row, solid = _solved(name, beam, refine, notes)
    mass, bond = 0.0, 0.0
    for placed in beam.placements:
        material = placed.item.material
        if (density := material.value("density")) is None:
            density = _DENSITIES.get(str(material.kind), GRADES["CFRP"]["density"])
            notes.append(f'Material "{material.name}" has no density; {density} kg/m³ is assumed.')
        mass += density * 1e-9 * placed.shape.area * (placed.end - placed.start)
        bond = max(bond, abs(solid.reinforcement[placed.item.name].bond_stress.peak().value))
    before, after = plain.deflection["fe3d"], row.deflection["fe3d"]
    if beam.staged or beam.settlements or layout_of(beam).strained:
        twins = (forces_alone(filled(own)) for own in (unreinforced(beam), beam))
        before, after = (
            solve(own, "fe3d", refine=refine).peaks["deflection"].value for own in twins
        )
        text = (
            "the gain is that of the finished beam under forces alone; the peaks include all else."
        )
        notes.append(Note(text, name))
    peels = [item.peel_peak for item in solid.reinforcement.values()]
    gain = before / after - 1 if before and after else 0.0
    return replace(
        row,
        stiffness_gain=gain,
        fibre_mass=mass,
        gain_per_kg=gain / mass,
        reinforcement_stress=solid.largest_stress(*solid.reinforcement).value,
        bond_stress=bond,
        peel_stress=max((peak.value for peak in peels if peak), default=None),
        peel_closed_form=max(
            (end.peel_peak.value for end in solid.strip_ends.values()), default=None
        ),
    )
