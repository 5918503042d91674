"""One file for a checking engineer: a PDF, or a page that works offline."""

import os
import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tccfem.beam import Beam, Project
from tccfem.errors import InputError
from tccfem.io.guard import require_writable
from tccfem.progress import doing
from tccfem.result import Result
from tccfem.studies.assess.report import Dossier, attempt, dossier


def report(
    case: str | os.PathLike[str] | Beam,
    out: str | os.PathLike[str],
    *,
    set: Mapping[str, object] | None = None,
    tolerance: float = 0.05,
    refine: float = 1,
) -> None:
    """Write the report on a case file or a `Beam` to a `.pdf` or an `.html` file.

    `set` is as in `load_case`.
    """
    if (path := Path(out)).suffix.lower() not in (".pdf", ".html", ".htm"):
        raise InputError("a name that ends in .pdf or .html is wanted", file=str(path))
    require_writable(path)
    source = case if isinstance(case, Beam) else Path(case)
    found = dossier(source, set or {}, tolerance, refine)
    with doing("drawing and writing the report"):
        write_report(found, path, _command(found.path, path, set or {}, tolerance, refine))


def write_report(found: Dossier, path: Path, command: str) -> None:
    from tccfem.views.pages import write_page
    from tccfem.views.report.chapters import chapters
    from tccfem.views.report.document import plain
    from tccfem.views.report.pdf import write_pdf

    beam, blocks = found.by_beams.beam, plain(chapters(found, command))
    title, project = beam.title or found.path.name, beam.project or Project()
    if path.suffix.lower() == ".pdf":
        running = " · ".join(filter(None, [project.number, project.name, title]))[:120]
        write_pdf(path, title=title, author=project.author or "", running=running, blocks=blocks)
        return
    fullest = found.by_beams if isinstance(found.by_solids, str) else found.by_solids
    scene = attempt(lambda: _scene(fullest.results[fullest.reference]))
    write_page(path, "report.html", title=title, blocks=blocks, scene=scene)


def _scene(result: Result) -> dict[str, Any]:
    from tccfem.views.scene.options import ViewOptions
    from tccfem.views.scene.page import page_data
    from tccfem.views.scene.scene import scene_of
    from tccfem.views.scene.subject import subject_of

    subjects = [subject_of(result)]
    return page_data(subjects, scene_of(subjects, ViewOptions()))


def _command(
    case: Path, out: Path, changes: Mapping[str, object], tolerance: float, refine: float
) -> str:
    import tomlkit

    def typed(value: object) -> str:
        if value is None or isinstance(value, str):
            return value or ""
        inline = tomlkit.array()
        inline.append(value)
        return inline.as_string()[1:-1]

    call = ["tccfem", "report", case.name, "--out", f"report{out.suffix.lower()}"]
    for path, value in changes.items():
        call += ["--set", f"{path}={typed(value)}"]
    call += ["--tolerance", f"{100 * tolerance:g}%"] * (tolerance != 0.05)
    return shlex.join(call + ["--refine", str(refine)] * (refine != 1))
