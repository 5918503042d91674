from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any

import typer

from tccfem.beam import Beam
from tccfem.beam.kinds import LENGTH, POSITION
from tccfem.beam.values import require
from tccfem.cli import options, terminal
from tccfem.cli.options import option
from tccfem.cli.plotting import millimetres
from tccfem.errors import InputError
from tccfem.io.case.case import load_case
from tccfem.methods import METHODS, named, solve
from tccfem.note import is_warning
from tccfem.studies import creep as creeping
from tccfem.studies.failure.nonlinear import solve_nonlinear
from tccfem.studies.failure.push import push
from tccfem.studies.modes import MAX_MODES, modes
from tccfem.views.scene.fields import FIELDS, field_named
from tccfem.views.scene.options import CAMERAS, EXTRAS, ViewOptions
from tccfem.views.scene.view import require_few_results, require_output, show, unseen_in


def _switch(flag: str, help: str) -> Any:
    return typer.Option(flag, help=help)


def command(
    cases: Annotated[
        list[Path], typer.Argument(metavar="CASE...", help="Several are drawn on one scale.")
    ],
    model: Annotated[
        list[str] | None,
        option("NAME", f"{options.one_of(METHODS)}; by default fe3d. May be repeated."),
    ] = None,
    minus: Annotated[str | None, option("NAME", "Subtract this model's field.")] = None,
    mode: Annotated[int | None, option("N", "Show this mode of vibration, by fe1d.")] = None,
    nonlinear: Annotated[bool, _switch("--nonlinear", "Let it yield and crack, by fe1d.")] = False,
    failure: Annotated[bool, _switch("--failure", "Load it to failure, as push does.")] = False,
    creep: Annotated[bool, _switch("--creep", "Let it creep for 50 years.")] = False,
    out: Annotated[
        Path | None,
        option("FILE", "Write a .png, .pdf, .svg or .html file; to move, a .gif, .mp4 or .pvd."),
    ] = None,
    field: Annotated[str | None, option("NAME", f"Colour by {', '.join(FIELDS)}.")] = None,
    scale: Annotated[float | None, option("N", "Draw displacements N times their size.")] = None,
    camera: Annotated[str | None, option("NAME", f"Look from {', '.join(CAMERAS)}.")] = None,
    azimuth: Annotated[float | None, option("DEGREES", "From the front to the left end.")] = None,
    elevation: Annotated[float | None, option("DEGREES", "Upward from level.")] = None,
    projection: Annotated[str, option("NAME", "parallel or perspective.")] = "parallel",
    cut: Annotated[bool, _switch("--cut", "Cut the beam open to show its bars.")] = False,
    cut_across: Annotated[str | None, option("X", "Show the section here, as in 2m.")] = None,
    cut_along: Annotated[str | None, option("Y", "Cut it this far from its centre line.")] = None,
    close_up: Annotated[
        str | None, option("FROM,TO", "Show this stretch, or the end of a reinforcement by name.")
    ] = None,
    hide: Annotated[
        list[str] | None, option("NAME", f"A member, or {', '.join(EXTRAS)}. May be repeated.")
    ] = None,
    explode: Annotated[bool, _switch("--explode", "Pull the members apart.")] = False,
    cmap: Annotated[str | None, option("NAME", "One of matplotlib's colour maps.")] = None,
    limits: Annotated[str | None, option("LOW,HIGH", "The range of the colours.")] = None,
    bands: Annotated[int | None, option("N", "Colour in up to N contour bands.")] = None,
    mesh: Annotated[bool, _switch("--mesh", "Draw the edges of the elements.")] = False,
    width: Annotated[str, option("MM", "The picture's width.")] = "180",
    height: Annotated[str | None, option("MM", "Its height; else what the beam needs.")] = None,
    dpi: Annotated[int | None, option("N", "Dots per inch: 300, or 130 in a film.")] = None,
    font_size: Annotated[float, option("PT", "The size of its text.")] = 8,
    no_title: Annotated[bool, _switch("--no-title", "Leave the title and caption out.")] = False,
    transparent: Annotated[bool, _switch("--transparent", "Leave the background out.")] = False,
    frames: Annotated[int | None, option("N", "Frames of a film or series; else 24.")] = None,
    no_shear: options.NoShear = False,
    smeared: options.Smeared = False,
    refine: options.SolidRefine = 1,
    settings: options.Set = None,
) -> None:
    """Show the deformed beam in 3D, in a window or a file."""
    given = dict(locals())
    require_few_results(len(cases) * len(model or [""]))
    chosen = _view_options(given, load_case(cases[0], options.changes(settings)))
    require_output(out, chosen)
    studies = {
        "--mode": mode is not None,
        "--nonlinear": nonlinear,
        "--failure": failure,
        "--creep": creep,
    }
    study = _study([flag for flag, on in studies.items() if on], field, model or [], minus)
    require(
        mode is None or 1 <= mode <= MAX_MODES, f"must be from 1 to {MAX_MODES}", "--mode", mode
    )
    require(minus is None or len(cases) == 1, "is for one case", "--minus", minus)
    how: dict[str, Any] = {"shear": not no_shear, "smeared": smeared, "refine": refine}
    models = list(dict.fromkeys(model or ["fe1d" if study else "fe3d"]))
    shown, subtracted, notes = {}, None, list[str]()
    for case, label in zip(cases, options.case_names(cases), strict=True):
        with options.opened(case, settings) as beam:
            notes += unseen_in(beam)
            for name in models:
                own = [label] * (len(cases) > 1) + [name] * (len(models) > 1)
                shown[", ".join(own)] = _solved(beam, name, study, mode, how)
            subtracted = solve(beam, minus, **how) if minus else None
    notes += (note for own in shown.values() for note in own.notes if is_warning(note))
    for note in dict.fromkeys(notes):
        terminal.say(note)
    show(shown.get("", shown), out, chosen, subtracted)
    if out:
        terminal.say(f"Wrote {out}.")


def _study(flags: list[str], field: str | None, models: list[str], minus: str | None) -> str:
    """The one flag that asks for more than a linear solution. Cracks and yielding imply theirs."""
    require(len(flags) < 2, f"{' and '.join(flags)} do not go together: choose one")
    implied = field is not None and field_named(field).nonlinear
    flag = flags[0] if flags else "--nonlinear" * implied
    for name in models if flag else ():
        subject = flag if flags else f"--field {field}"
        require(named(name).dimensions == 1, f"{subject} is for fe1d only", "--model", name)
    require(
        minus is None or flag in ("", "--nonlinear"), f"does not go with {flag}", "--minus", minus
    )
    return flag


def _solved(beam: Beam, model: str, study: str, mode: int | None, how: Any) -> Any:
    if mode is not None:
        return modes(beam, mode, **how).shapes[-1]
    if study == "--failure":
        return push(beam, **how)
    if study == "--creep":
        return creeping.creep(beam, **how)
    return solve_nonlinear(beam, **how) if study else solve(beam, model, **how)


def _view_options(given: dict[str, Any], beam: Beam) -> ViewOptions:
    """Positions such as L/2 are those of `beam`."""
    found = {own.name: given.get(own.name) for own in fields(ViewOptions)}
    found["title"] = not given["no_title"]
    for name in ("width", "height"):
        found[name] = millimetres(f"--{name}", found[name])
    if (text := found["cut_along"]) is not None:
        found["cut_along"] = options.quantity("--cut-along", text, LENGTH)
    if (text := found["cut_across"]) is not None:
        found["cut_across"] = options.quantity("--cut-across", text, POSITION, beam)
    text = found["close_up"] or ""
    if "," in text and all(own.name != text for own in beam.reinforcement):
        found["close_up"] = [
            options.quantity("--close-up", x, POSITION, beam) for x in text.split(",")
        ]
    if (text := found["limits"]) is not None:
        try:
            found["limits"] = [float(number) for number in text.split(",")]
        except ValueError:
            problem = "two numbers in the field's unit are wanted, such as -10,10"
            raise InputError(problem, "--limits", text) from None
    return ViewOptions.of(found)
