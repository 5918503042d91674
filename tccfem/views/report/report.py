"""One offline HTML file for a checking engineer."""

import os
import shlex
from collections.abc import Callable, Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

import tccfem
from tccfem.beam import Beam
from tccfem.errors import InputError
from tccfem.methods import METHODS
from tccfem.note import gathered
from tccfem.result import Result
from tccfem.studies.assess.report import Dossier, attempt, dossier
from tccfem.studies.schedule import schedule
from tccfem.views.blocks import Blocks, Heading, Picture, Text, warnings
from tccfem.views.plots.curves import draw_overview
from tccfem.views.plots.drawings import draw_elevation, draw_section
from tccfem.views.plots.figures import Axes
from tccfem.views.report.inputs import inputs_blocks
from tccfem.views.studies import comparison
from tccfem.views.studies.assessment import assessment_blocks, outcome_blocks
from tccfem.views.studies.fire import fire_picture
from tccfem.views.studies.schedule import schedule_blocks, schedule_picture
from tccfem.views.text import words
from tccfem.views.text.markup import html


def report(
    case: str | os.PathLike[str] | Beam,
    out: str | os.PathLike[str],
    *,
    set: Mapping[str, object] | None = None,
    tolerance: float = 0.05,
    refine: float = 1,
) -> None:
    """Write the report on a case file or a `Beam` to an `.html` file; `set` as in `load_case`."""
    from tccfem.views.pages import write_page

    if (path := Path(out)).suffix.lower() not in (".html", ".htm"):
        raise InputError(
            "a name that ends in .html is wanted; a browser prints it to PDF", file=str(path)
        )
    source = case if isinstance(case, Beam) else Path(case)
    found = dossier(source, set or {}, tolerance, refine)
    command = _command(found.path, set or {}, tolerance, refine)
    write_page(path, "report.html", command=command, **_contents(found))


def _contents(found: Dossier) -> dict[str, Any]:
    from tccfem.views.report.calculation import calculation
    from tccfem.views.report.calculation.steps import number

    def drawn(draw: Callable[[Axes, Beam], None], size: tuple[float, float]) -> str:
        return Picture(lambda figure: draw(figure.add_subplot(), beam), size).data_uri()

    beam, checks = found.by_beams.beam, found.checks
    fullest = found.by_beams if isinstance(found.by_solids, str) else found.by_solids
    laid = schedule(beam) if any(beam.connectors) else None
    limits = map(comparison.limits, (found.by_beams, fullest))
    return {
        "title": beam.title or found.path.name,
        "verdict": html(_verdict_blocks(found)),
        "section": drawn(draw_section, (7, 2.6)),
        "elevation": drawn(draw_elevation, (9, 2)),
        "inputs": html(inputs_blocks(beam, design=not isinstance(checks, str))),
        "calculations": [
            (METHODS[m].label, list(calculation(beam, m))) for m in found.by_beams.status
        ],
        "number": number,
        "peaks": html(comparison.peaks_blocks(fullest)),
        "curves": Picture(lambda figure: draw_overview(figure, fullest, title=False)).data_uri(),
        "causes": html(comparison.causes_blocks(fullest)),
        "reference": fullest.reference,
        "checks": checks if isinstance(checks, str) else None,
        "check_tables": "" if isinstance(checks, str) else html(assessment_blocks(checks)),
        "burnt_section": beam.fire and fire_picture(beam).data_uri(),
        "schedule": laid and html(schedule_blocks(laid)),
        "schedule_drawing": laid and schedule_picture(laid).data_uri(),
        "scene": attempt(lambda: _scene(fullest.results[fullest.reference])),
        "solids": found.by_solids if isinstance(found.by_solids, str) else None,
        "mesh": html(comparison.mesh_errors_blocks(fullest)),
        "notes": gathered(words.width_findings(fullest), *limits),
        "versions": {"tccfem": tccfem.__version__}
        | {name: version(name) for name in ("numpy", "scipy", "gmsh")},
        "case_name": found.path.name,
        "case_text": found.text,
    }


def _scene(result: Result) -> dict[str, Any]:
    from tccfem.views.scene.options import ViewOptions
    from tccfem.views.scene.page import page_data
    from tccfem.views.scene.scene import scene_of
    from tccfem.views.scene.subject import subject_of

    subjects = [subject_of(result)]
    return page_data(subjects, scene_of(subjects, ViewOptions()))


def _verdict_blocks(found: Dossier) -> Blocks:
    yield from comparison.verdict_blocks(found.by_beams)
    if not isinstance(found.by_solids, str):
        yield from warnings([n for n in found.by_solids.notes if n not in found.by_beams.notes])
        solid, line = (
            {(v.model, v.quantity): v.status for v in c.verdicts}
            for c in (found.by_solids, found.by_beams)
        )
        if solid == line:
            yield Text("The 3D solids (fe3d) give every result the same status.")
        else:
            yield Text("The 3D solids see more, and do not give every result the same status:")
            yield from comparison.error_blocks(found.by_solids)
    yield Heading("The design checks")
    if isinstance(found.checks, str):
        yield Text("None were made.", "bold yellow")
    else:
        yield from outcome_blocks(found.checks)


def _command(case: Path, changes: Mapping[str, object], tolerance: float, refine: float) -> str:
    import tomlkit

    def typed(value: object) -> str:
        if value is None or isinstance(value, str):
            return value or ""
        inline = tomlkit.array()
        inline.append(value)
        return inline.as_string()[1:-1]

    call = ["tccfem", "report", case.name, "--out", "report.html"]
    for path, value in changes.items():
        call += ["--set", f"{path}={typed(value)}"]
    call += ["--tolerance", f"{100 * tolerance:g}%"] * (tolerance != 0.05)
    return shlex.join(call + ["--refine", str(refine)] * (refine != 1))
