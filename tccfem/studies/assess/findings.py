"""Running the design checks at normal temperature, on one beam or on a batch."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tccfem.beam import Beam
from tccfem.beam.values import require, require_whole
from tccfem.design.analysis.effects import Solver
from tccfem.design.analysis.loaded import Loaded, Loading
from tccfem.design.checks import CLAUSES, FAMILIES, Analysis, Check
from tccfem.design.loading.added import added_loads
from tccfem.design.loading.rules import Rules
from tccfem.design.loading.states import require_no_state
from tccfem.design.materials import with_design_materials
from tccfem.design.together import require_alike, require_room
from tccfem.design.widths import narrowed, width_notes
from tccfem.errors import NotApplicableError, require_among
from tccfem.layout.notes import smearing_notes
from tccfem.methods import DEFAULTS, MAX_REFINE, METHODS, filled, names
from tccfem.studies.assess import beam_vibration


class Findings(NamedTuple):
    """The `rules` have the beam as it was checked. A batch keeps no `analyses`."""

    rules: Rules
    models: list[str]
    analyses: list[Analysis]
    checks: list[Check]
    remarks: list[str]


def require_options(model: str | None, refine: int) -> None:
    if model is not None:
        require_among(model, names(lambda m: m.checks), "is no model of the checks", "model")
    require_whole("refine", refine, 1, MAX_REFINE)


def findings(beam: Beam, model: str | None, refine: int) -> Findings:
    """By `model`, or by each of the usual ones that applies."""
    models, remarks = models_for(beam, model)
    whole = filled(with_design_materials(beam))
    added, beam = added_loads(whole), narrowed(whole)
    if not beam.batch:
        remarks += [*width_notes(whole, beam), *(each.note for each in added)]
    found = Findings(Rules(beam, added=[each.action for each in added]), [], [], [], remarks)
    loading: Loading | None = None
    for name in models:
        solver = Solver(beam, name, refine if METHODS[name].by_elements else 1)
        try:
            if loading is None or beam.props:
                loading = Loading(found.rules, solver.prop_forces)
            require_room(solver, len(loading.cases.all))
            analysis, checks = analysed(Loaded(loading, solver), last=name == models[-1])
        except NotApplicableError as error:
            if name == models[-1]:
                raise
            remarks.append(f"Only the finite elements were checked. {error}.")
            continue
        found.models.append(name)
        found.checks.extend(checks)
        remarks += analysis.notes
        if beam.batch:
            vars(analysis).clear()  # its demands refer to it, and would keep all its samples
        else:
            found.analyses.append(analysis)
    return found


def analysed(loaded: Loaded, *, last: bool) -> tuple[Analysis, list[Check]]:
    """Vibration that no formula fits is left to the `last` of the models."""
    vibration = [beam_vibration.checks] * (last or beam_vibration.has_formula(loaded.beam))
    analysis = Analysis(loaded, CLAUSES)
    if loaded.beam.batch:
        analysis.sample_only_what_is_read()
    return analysis, [line for family in (*FAMILIES, *vibration) for line in family(analysis)]


def models_for(beam: Beam, model: str | None) -> tuple[list[str], list[str]]:
    """Those that can check it, and why any is left out."""
    require_no_state(beam, "the checks combine the loads themselves")
    require(len(beam.loads) > 0, "is missing: there is nothing to check without a load", "load")
    require_alike(beam)
    models, remarks = [], []
    for name in [model] if model else DEFAULTS:
        method = METHODS[name].or_stand_in(beam)
        if not (refusal := method.refusal(beam)):
            models.append(method.name)
        elif model:
            raise NotApplicableError(refusal)
        else:
            remarks.append(f"Only the finite elements were checked. {refusal}.")
    return models, remarks


def model_notes(beam: Beam, models: Sequence[str]) -> Iterator[str]:
    """What the models that checked one beam assume of it."""
    if any(METHODS[model].smears for model in models):
        yield from smearing_notes(beam, alone=len(models) == 1)
