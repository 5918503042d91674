"""The studies that a button starts. Each is the call that its command makes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from tccfem.app import limits
from tccfem.app.form.edits import with_document
from tccfem.app.form.entries import value_of
from tccfem.app.form.tables import Place, keys_at, table_name, value_at
from tccfem.app.form.wording import label
from tccfem.app.order import Options, Part
from tccfem.app.work.opened import Opened
from tccfem.app.work.rendering import file_part, part
from tccfem.beam.kinds import POSITIONS
from tccfem.beam.values import require, require_choice
from tccfem.errors import InputError
from tccfem.io.case.document import parse
from tccfem.methods import REFERENCES, solve, usual_by_hand
from tccfem.progress import counting, doing
from tccfem.studies.assess.decision import has_actions
from tccfem.studies.assess.report import attempt
from tccfem.studies.compare.compare import compare
from tccfem.studies.compare.error_map import error_map
from tccfem.studies.compare.layouts import layouts
from tccfem.studies.optimize.optimize import optimize
from tccfem.studies.schedule import schedule
from tccfem.studies.sweep.sweep import sweep
from tccfem.views.blocks import Bullets, Heading, Text, warnings
from tccfem.views.report.report import report
from tccfem.views.scene.view import unseen_in, view
from tccfem.views.studies import decision_curve
from tccfem.views.studies.comparison import comparison_blocks, verdict_blocks
from tccfem.views.studies.error_map import map_blocks
from tccfem.views.studies.layouts import layouts_blocks
from tccfem.views.studies.optimum import optimum_blocks
from tccfem.views.studies.schedule import schedule_blocks
from tccfem.views.studies.sweep import sweep_blocks


def judge(case: Opened, options: Options) -> Iterator[Part]:
    with doing("comparing"):
        found = compare(case.beam, reference=options.get("reference", "fe1d"))
        yield part("result", verdict := list(verdict_blocks(found)))
    with doing("solving the beams of the map"):
        errors = attempt(lambda: error_map(case.beam))
    if isinstance(errors, str):
        yield part("result", [Text(f"This beam has no reliability map: {errors}.")])
    else:
        *tables, picture = map_blocks(errors)
        blocks = [Heading("This beam on the reliability map"), picture, *tables]
        yield part("result", blocks, "The error of the hand method on beams like this one")
    rest = islice(comparison_blocks(found), len(verdict), None)
    yield part("result", rest, "Each model under the loads as given")


def side_by_side(cases: Sequence[Opened], options: Options) -> Iterator[Part]:
    names = Counter(case.draft.name for case in cases)
    beams = {
        case.draft.name + f" ({number})" * (names[case.draft.name] > 1): case.beam
        for number, case in enumerate(cases, 1)
    }
    reinforced = any(beam.reinforcement for beam in beams.values())
    require(reinforced, "none of these beams has reinforcement: add some in the form")
    with doing("solving the layouts"):
        found = layouts(beams, failure="failure" in options)
    yield part("result", layouts_blocks(found), "The layouts side by side")


def shape(case: Opened, options: Options) -> Iterator[Part]:
    require_choice(model := options.get("model", "fe3d"), REFERENCES, "model")
    with doing("solving"):
        result = solve(case.beam, model)
    with doing("drawing"):
        view(
            result,
            path := case.folder / f"{case.draft.name}-3d.html",
            cut="cut" in options,
            title=False,
        )
    yield part("notes", [*warnings(result.notes), Bullets(unseen_in(case.beam))])
    yield file_part("page", path)


def optimum(case: Opened, options: Options) -> Iterator[Part]:
    require_choice(
        least := options.get("least", ""), ("connectors", "reinforcement", "length"), "least"
    )
    with counting("designs") as progress:
        found = optimize(
            case.path,
            least=least,
            deflection=options.get("deflection", "").strip() or None,
            spacings=_listed(options.get("spacings", "")),
            progress=progress,
        )
    yield part("result", optimum_blocks(found), "What the search found")
    if found.winner:
        given = parse(case.draft.text)
        better = {key: own for key, own in found.winner._document.items() if own or key in given}
        yield {"place": "apply", "text": with_document(case.draft.text, better)}


def _listed(entry: str) -> list[str]:
    return [str(own) for own in value_of(entry, POSITIONS) or ()]


def vary(case: Opened, options: Options) -> Iterator[Part]:
    document, path = parse(case.draft.text), options.get("field", "")
    place = _place_of(path)
    key = keys_at(document, place[:-1]).get(str(place[-1]))
    if key is None or key.kind.unit is None:
        raise InputError("is no number of this case", path)
    ends = [
        value_of(options.get(end, ""), key.kind, value_at(document, place))
        for end in ("from", "to")
    ]
    require(None not in ends, "give the first and the last value")
    steps = options.get("steps", "").strip()
    few = steps.isdecimal() and len(steps) < 9 and 2 <= int(steps) <= limits.STEPS
    require(few, f"the number of steps must be from 2 to {limits.STEPS}")
    if (checks := options.get("show") == "checks") and not has_actions(case.beam):
        checks = False
        yield part("result", [Text("No load has an action, so nothing is checked.", "bold yellow")])
    with counting("beams") as progress:
        found = sweep(
            case.path,
            {path: f"{ends[0]}:{ends[1]}:{steps}"},
            models=decision_curve.MODELS if checks else [usual_by_hand(case.beam), "fe1d"],
            out=(table := case.folder / f"{case.draft.name}-varied.csv"),
            progress=progress,
        )
    what = label(table_name(place[:-1]), str(place[-1]))
    # The first of a sweep's own blocks names its file.
    blocks = (
        decision_curve.decision_curve_blocks(found, what)
        if checks
        else islice(sweep_blocks(found), 1, None)
    )
    yield part("result", blocks, f"The results as one value varies: {what}")
    yield file_part("download", table)


def _place_of(path: str) -> Place:
    if path.startswith("material."):  # its name may hold dots or be a number
        return "material", *path.removeprefix("material.").rsplit(".", 1)
    return tuple(int(step) - 1 if step.isdecimal() else step for step in path.split("."))


def calculation(case: Opened, options: Options) -> Iterator[Part]:
    require_choice(ending := options.get("format", "pdf"), ("pdf", "html"), "format")
    report(case.path, path := case.folder / f"{case.draft.name}.{ending}")
    yield file_part("download", path)


def connector_schedule(case: Opened, _: Options) -> Iterator[Part]:
    found = schedule(case.beam)
    found.write(path := case.folder / f"{case.draft.name}-schedule.csv")
    yield file_part("download", path)
    yield part("result", schedule_blocks(found), "Where each connector goes")
