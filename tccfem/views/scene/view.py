"""The deformed beam in three dimensions."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tccfem.beam import Beam
from tccfem.beam.values import require
from tccfem.errors import InputError
from tccfem.io.guard import require_writable
from tccfem.io.text import writing
from tccfem.layout.damage import damage_notes
from tccfem.layout.ends import end_notes
from tccfem.layout.notes import unburnt_notes
from tccfem.progress import doing
from tccfem.result import Result
from tccfem.studies.creep import Creep
from tccfem.studies.failure.push import Push
from tccfem.studies.modes import Modes, ModeShape
from tccfem.views.plots.figures import write_figure
from tccfem.views.scene.options import ViewOptions

if TYPE_CHECKING:
    from tccfem.views.scene.figure import Chart
    from tccfem.views.scene.scene import Scene
    from tccfem.views.scene.subject import Subject

Viewable = Result | Mapping[str, Result] | Modes | Push | Creep
Several = Mapping[str, Result | Push | Creep]
STILL, MOVING = (".png", ".pdf", ".svg", ".html"), (".gif", ".mp4", ".pvd")
MOST_RESULTS = 12
_FRAMES, _PRINT_DPI, _FILM_DPI = 24, 300, 130


def view(
    result: Viewable,
    out: str | os.PathLike[str] | None = None,
    *,
    field: str | None = None,
    scale: float | None = None,
    cut: bool = False,
    minus: Result | None = None,
    plotter: Any = None,
    **options: Any,
) -> None:
    """Show a deformed beam in a window or a notebook, or write it to a file.

    `result` is one result, or a list or dict of them to draw on one scale, or what `modes`, `push`
    or `creep` returned. `out` is a `.png`, `.pdf` or `.svg` picture, or an `.html` page that can
    be turned. A mode, a push and a creep also move: in a `.gif`, an `.mp4`, or a `.pvd` series for
    ParaView. With `plotter`, a `pyvista.Plotter`, it is drawn there instead.

    `field` is "stress", "shear", "vertical_stress", "deflection", "axial_displacement", "slip",
    "bond_shear", "peel", "cracks", "yielded" or "material": by default the stress, and of a mode
    or a whole floor the deflection. `scale` multiplies the displacements, `cut` opens the beam to
    show its bars, and `minus` is a result whose field is subtracted.

    The other options are those of the command, with lengths in mm: `camera`, `azimuth`,
    `elevation`, `projection`, `cut_across`, `cut_along`, `close_up`, `hide`, `explode`, `cmap`,
    `limits`, `bands`, `mesh`, `width`, `height`, `dpi`, `font_size`, `title`, `transparent` and
    `frames`.
    """
    chosen = ViewOptions.of({"field": field, "scale": scale, "cut": cut} | options)
    show(result, None if out is None else Path(out), chosen, minus, plotter)


def unseen_in(beam: Beam) -> list[str]:
    """What a picture of this beam does not show."""
    return [*end_notes(beam), *damage_notes(beam), *unburnt_notes(beam)]


def give_results_their_mesh() -> None:
    """`Result.to_pyvista`. A result cannot import its views itself."""
    Result.to_pyvista = to_pyvista  # type: ignore[attr-defined]


def to_pyvista(result: Result) -> Any:
    """The undeformed beam as a `pyvista.UnstructuredGrid`, in mm and MPa.

    Its points have `displacement`, `stress` (xx, yy, zz, xy, yz, xz), `deflection`, and those of
    `slip`, `bond_shear`, `peel`, `cracks` and `yielded` that the result has: NaN in a member
    without them. Its cells have `member`. `warp_by_vector("displacement", factor=20)` deforms it.
    """
    from tccfem.views.scene.mesh import grid_of

    return grid_of(result)


def require_output(path: Path | None, options: ViewOptions) -> None:
    """All that can be refused before a beam is solved."""
    from tccfem.io.export.video import encoder

    suffix = "" if path is None else path.suffix.lower()
    if path is not None and suffix not in STILL + MOVING:
        names = ", ".join(STILL + MOVING)
        raise InputError(f"a name that ends in one of {names} is wanted", file=str(path))
    require(
        options.frames is None or suffix in MOVING, "is for a .gif, .mp4 or .pvd file", "frames"
    )
    see_through = suffix in STILL[:3]
    require(
        not options.transparent or see_through, "is for a .png, .pdf or .svg file", "transparent"
    )
    if suffix == ".pvd":
        for name, usual in vars(ViewOptions(frames=options.frames)).items():
            require(
                getattr(options, name) == usual, "is for pictures: a .pvd has every field", name
            )
    if suffix == ".mp4":
        encoder()
    if path is not None:
        require_writable(path)


def show(
    shown: Viewable | Several,
    path: Path | None,
    options: ViewOptions,
    minus: Result | None,
    plotter: Any = None,
) -> None:
    from tccfem.views.scene.scene import scene_of
    from tccfem.views.scene.stories import story_of

    require_output(path, options)
    drawn = not isinstance(shown, Modes) or bool(shown.shapes)
    require(drawn, "modes by fe3d have no bodies to show: plot them, or take those by fe1d")
    require(path is None or plotter is None, "give it or out, not both", "plotter")
    if path is not None and path.suffix.lower() in MOVING:
        require(minus is None, "is for a still picture", "minus")
        _move(shown.shapes[0] if isinstance(shown, Modes) else shown, path, options)
    elif isinstance(shown, Push | Creep):
        require(minus is None, "is for results: give a push's result, not the push", "minus")
        story = story_of(shown, 1)
        scene = scene_of(
            story.frames, replace(options, hide=(*options.hide, "details")), story.caption
        )
        _present(story.frames, scene, path, plotter, story.chart_at(0))
    else:
        subjects = _subjects(shown, minus)
        _present(subjects, scene_of(subjects, options), path, plotter)


def _subjects(shown: Result | Several | Modes, minus: Result | None) -> list["Subject"]:
    from tccfem.views.scene.stories import end_of
    from tccfem.views.scene.subject import subject_of
    from tccfem.views.text.words import figure

    if isinstance(shown, Modes):
        shown = {f"Mode {own.number}, {figure(own.frequency)} Hz": own for own in shown.shapes}
    named = {"": shown} if isinstance(shown, Result) else shown
    require_few_results(len(named))
    return [
        subject_of(own, name, minus) if isinstance(own, Result) else end_of(own, name)
        for name, own in named.items()
    ]


def require_few_results(count: int) -> None:
    require(
        1 <= count <= MOST_RESULTS, f"a picture takes from 1 to {MOST_RESULTS} results, not {count}"
    )


def _present(
    subjects: list["Subject"],
    scene: "Scene",
    path: Path | None,
    plotter: Any,
    chart: "Chart | None" = None,
) -> None:
    from tccfem.views.pages import page_text, write_page
    from tccfem.views.scene import page, window
    from tccfem.views.scene.figure import still

    title = scene.title * scene.options.title
    if plotter is not None:
        window.draw_into(plotter, scene)
    elif path is None and page.in_notebook():
        data = page.page_data(subjects, scene, chart)
        page.show_in_notebook(page_text("view.html", title=title, scene=data))
    elif path is None:
        window.open_window(scene)
    elif path.suffix.lower() == ".html":
        write_page(path, "view.html", title=title, scene=page.page_data(subjects, scene, chart))
    else:
        with (
            doing("drawing"),
            still(scene, dpi := scene.options.dpi or _PRINT_DPI, chart) as figure,
        ):
            write_figure(figure, path, dpi)


def _move(shown: Viewable | Several, path: Path, options: ViewOptions) -> None:
    from tccfem.views.scene.actors import studio
    from tccfem.views.scene.film import save_film
    from tccfem.views.scene.mesh import save_series
    from tccfem.views.scene.scene import scene_of
    from tccfem.views.scene.stories import story_of

    if not isinstance(shown, ModeShape | Push | Creep):
        problem = "needs one beam that moves: add --mode N, --failure or --creep"
        raise InputError(
            f"{problem}; in Python, give what modes, push or creep returned", file=str(path)
        )
    most = len(shown.days) - 1 if isinstance(shown, Creep) else _FRAMES
    story = story_of(shown, options.frames or min(_FRAMES, most))
    if path.suffix.lower() == ".pvd":
        save_series(story, path)
        return
    # Peaks would jump about from frame to frame.
    steady = replace(options, hide=(*options.hide, "details", "peaks"))
    scene = scene_of(story.frames, steady, story.caption)
    with writing(path) as scratch, studio() as own:
        save_film(scene, story, own, scratch, options.dpi or _FILM_DPI)
