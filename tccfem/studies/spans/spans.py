"""The longest span that passes, for each section and load, by hand and by elements."""

import os
from collections.abc import Collection, Mapping, Sequence
from itertools import product

from tccfem.beam import Beam, UniformLoad
from tccfem.beam.floor import refuse_floor
from tccfem.beam.kinds import LENGTH
from tccfem.beam.load_names import path_step
from tccfem.beam.values import require
from tccfem.beam.worked import Worked
from tccfem.design.loading.rules import PAPERS
from tccfem.errors import InputError, given_as, require_among
from tccfem.io.case.case import blaming
from tccfem.io.case.document import Document
from tccfem.note import gathered, is_warning
from tccfem.progress import counted
from tccfem.studies.assess.check import Assessment, check
from tccfem.studies.optimize.choices import read_lengths, require_few
from tccfem.studies.optimize.connectors import counts
from tccfem.studies.optimize.judge import IN_A_CUT, lacks_of, outcome_of
from tccfem.studies.optimize.notes import NO_VIBRATION
from tccfem.studies.optimize.sections import Sections
from tccfem.studies.optimize.variants import Case, changed
from tccfem.studies.spans.models import Model, models_of
from tccfem.studies.spans.scan import Scan, Variant, scan_all
from tccfem.studies.spans.stretching import Stretching
from tccfem.studies.spans.table import Reach, SpanRow, SpanTable

USUAL_STEPS = "2m:12m:100mm"
MOST_ROWS, MOST_CHECKS = 2000, 500_000


def spans(
    case: str | os.PathLike[str] | Beam,
    *,
    depths: Sequence[str] = (),
    widths: Sequence[str] = (),
    thicknesses: Sequence[str] = (),
    loads: Sequence[str] = (),
    load: str | None = None,
    between: str = USUAL_STEPS,
    set: Mapping[str, object] | None = None,
) -> SpanTable:
    """A span table: the longest span that passes every design check, by gamma and by `fe1d`.

    The arguments are those of `tccfem spans`. It has a row for each of the joist's `depths` and
    `widths`, the slab's `thicknesses`, and the `loads`, which are values such as "3 kN/m2".
    """
    opened = Case.of(case, set)
    beam = opened.beam
    refuse_floor(beam, "spans")
    wanted = "FROM:TO:STEP is wanted, such as 3m:8m:50mm"
    require(between.count(":") == 2, wanted, "between", between)
    steps = read_lengths("between", [between], LENGTH, beam)
    require(len(steps) > 1, "has a step that is longer than the range", "between", between)
    values = list(dict.fromkeys(loads))
    require(bool(values) or load is None, "names the load that loads are for: list them", "load")
    index = _varied_load(opened, load, values) if values else None
    with blaming(opened.path, opened.document):
        stretching = Stretching.of(opened)
        sections = Sections.of(stretching.case, widths, depths, thicknesses)
        choices = list(product(sections, values or [""]))
        require_few(len(choices), "rows", MOST_ROWS)
        require_few(len(choices) * len(steps), "beams", MOST_CHECKS)
        given = _complete(beam)

    models, model_notes = models_of(given)
    variants = []
    for section, value in choices:
        document = _loaded(sections.document(section), index, value)
        variants.append(Variant(stretching, document, {model: Scan() for model in models}))
    scan_all(variants, steps)
    rows = []
    for (section, value), variant in zip(choices, counted(variants, "rows"), strict=True):
        by = {model.name: _reach(variant, model, steps) for model in models}
        rows.append(SpanRow(sections.words(section), section, value, by))
    notes = gathered(
        [NO_VIBRATION] * (beam.design.vibration is False),
        model_notes,
        stretching.notes(),
        sections.notes(),
    )
    name = "" if index is None else beam.loads[index].name or f"load {index + 1}"
    return SpanTable(beam, tuple(rows[0].by), steps, name, rows, given.not_checked, notes)


def _varied_load(case: Case, name: str | None, values: Sequence[str]) -> int:
    """The one that is named, or else the only uniform imposed load of the finished beam."""
    loads = case.beam.loads
    if name is None:
        uniform = (n for n, own in enumerate(loads) if isinstance(own, UniformLoad))
        found = [n for n in uniform if loads[n].action == "imposed" and not loads[n].temporary]
        problem = (
            f"the case has {len(found)} uniform imposed loads: name the one to vary with --load"
        )
        require(len(found) == 1, problem, "loads")
        index = found[0]
    else:
        names = {str(n + 1): n for n in range(len(loads))}
        names |= {str(path_step(loads, n + 1)): n for n in range(len(loads))}
        require_among(name, names, "names no one load of the case", "load")
        index = names[name]
        require("value" in case.document["load"][index], "has no value to vary", "load", name)
    for value in values:
        with given_as("loads", value):
            case.build(_loaded(case.document, index, value))
    return index


def _loaded(document: Document, index: int | None, value: str) -> Document:
    return document if index is None else changed(document, "load", index, {"value": value})


def _complete(beam: Beam) -> Assessment:
    """Connectors in a cut do not count, since they are laid out again."""
    require(beam.design.rules not in PAPERS, "a paper's rules never pass", "design.rules")
    given = check(beam)
    if any(own.ratio is None and own.name.kind not in IN_A_CUT for own in given.checks):
        raise InputError(f"no span can pass while a check is not made ({lacks_of(given)})")
    return given


def _reach(variant: Variant, model: Model, steps: Sequence[float]) -> Reach:
    """The run with the most steps, whose last one a plain check must pass too."""
    scan = variant.scans[model]
    while runs := scan.runs:
        run = max(runs, key=len)
        document = variant.at(steps[run[-1]])
        assert isinstance(document, dict)
        assessment = model.check(beam := variant.stretching.case.build(document))
        scan.outcomes[run[-1]] = last = outcome_of(assessment)
        if last.passes:
            stop = last if run.stop == len(steps) else scan.outcomes[run.stop]
            return Reach(
                *(steps[run[-1]], steps[run[0]], stop.governing, last.ratio),
                connectors=sum(counts(beam).values()),
                end_of_range=run.stop == len(steps),
                passes_again=next((steps[own[0]] for own in runs if own[0] > run.stop), None),
                reason=stop.refused or stop.lacks,
                unconfirmed=_unconfirmed(assessment, {last.governing, stop.governing}),
                warnings=list(filter(is_warning, assessment.notes)),
                beam=beam,
            )
    # One that only lacks data comes before one that fails, and that before one that is refused.
    closest = min(scan.outcomes, key=lambda own: (bool(own.refused), own.ratio or 0.0))
    return Reach(governing=closest.governing, reason=closest.refused or closest.lacks)


def _unconfirmed(assessment: Assessment, names: Collection[str | None]) -> list[Worked]:
    lines = (own for own in assessment.checks if own.name in names and own.ratio is not None)
    rules = (rule for line in lines for rule in assessment.unconfirmed(line))
    return list({(rule.symbol, rule.override): rule for rule in rules}.values())
