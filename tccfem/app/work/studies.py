"""The studies that a button starts. Each is the call that its command makes."""

from collections import Counter
from collections.abc import Iterator, Sequence

from tccfem.app import limits
from tccfem.app.form.edits import with_document
from tccfem.app.form.entries import value_of
from tccfem.app.form.tables import Place, keys_at, value_at
from tccfem.app.order import Part
from tccfem.app.work.opened import Opened
from tccfem.app.work.rendering import file_part, part
from tccfem.beam.kinds import POSITIONS
from tccfem.beam.values import require, require_choice
from tccfem.io.case.document import parse
from tccfem.methods import REFERENCES, solve, usual_by_hand
from tccfem.progress import counting, doing
from tccfem.studies.compare.compare import compare
from tccfem.studies.compare.error_map import error_map
from tccfem.studies.compare.layouts import layouts
from tccfem.studies.optimize.optimize import optimize
from tccfem.studies.schedule import schedule
from tccfem.studies.sweep.sweep import sweep
from tccfem.views.blocks import Bullets, warnings
from tccfem.views.report.report import report
from tccfem.views.scene.view import unseen_in, view
from tccfem.views.studies.comparison import comparison_blocks
from tccfem.views.studies.error_map import map_blocks
from tccfem.views.studies.layouts import layouts_blocks
from tccfem.views.studies.optimum import optimum_blocks
from tccfem.views.studies.schedule import schedule_blocks
from tccfem.views.studies.sweep import sweep_blocks

Options = dict[str, str]


def judge(case: Opened, options: Options) -> Iterator[Part]:
    with doing("comparing"):
        found = compare(case.beam, reference=options.get("reference", "fe1d"))
        yield part("result", comparison_blocks(found), "Each model under the loads as given")


def reliability_map(case: Opened, _: Options) -> Iterator[Part]:
    with doing("solving the beams of the map"):
        *tables, picture = map_blocks(error_map(case.beam))
    yield part("result", [picture, *tables], "The reliability map, with this beam marked")


def side_by_side(cases: Sequence[Opened], options: Options) -> Iterator[Part]:
    names = Counter(case.draft.name for case in cases)
    beams = {
        case.draft.name + f" ({number})" * (names[case.draft.name] > 1): case.beam
        for number, case in enumerate(cases, 1)
    }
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
    yield part("result", optimum_blocks(found), "A picture of the result")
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
    require(key is not None and key.kind.unit is not None, "is no number of this case", path)
    assert key is not None
    ends = [
        value_of(options.get(end, ""), key.kind, value_at(document, place))
        for end in ("from", "to")
    ]
    require(None not in ends, "give the first and the last value")
    steps = options.get("steps", "").strip()
    few = steps.isdecimal() and len(steps) < 9 and 2 <= int(steps) <= limits.STEPS
    require(few, f"the number of steps must be from 2 to {limits.STEPS}")
    checks = options.get("show") == "checks"
    with counting("beams") as progress:
        found = sweep(
            case.path,
            {path: f"{ends[0]}:{ends[1]}:{steps}"},
            models=["decision"] if checks else [usual_by_hand(case.beam), "fe1d"],
            out=(table := case.folder / f"{case.draft.name}-varied.csv"),
            progress=progress,
        )
    _, *blocks = sweep_blocks(found)  # the first names the file
    yield part("result", blocks, f"The results as {path} varies")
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
