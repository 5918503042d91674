"""Options that mean the same in every command, and reading them."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from tccfem.beam import Beam
from tccfem.beam.kinds import POSITION, RATIO, Kind
from tccfem.beam.positions import require_on_beam
from tccfem.beam.values import require
from tccfem.cli import terminal
from tccfem.cli.plotting import PlotFiles
from tccfem.design.loading.states import at_state
from tccfem.design.notes import state_notes
from tccfem.errors import InputError, NotApplicableError, SolveError, given_as
from tccfem.io.case.case import load_case
from tccfem.io.case.document import typed_value
from tccfem.io.units import read_quantity
from tccfem.methods import METHODS, REFERENCES
from tccfem.views.blocks import Block, picture_in


def option(metavar: str, help: str) -> Any:
    """An option with a value, which has the name of its parameter."""
    return typer.Option(metavar=metavar, help=help)


def one_of(models: Iterable[str]) -> str:
    return "One of " + ", ".join(f"{name} ({METHODS[name].help})" for name in models)


Case = Annotated[Path, typer.Argument(metavar="CASE", help="A case file.", show_default=False)]
Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="PATH=VALUE", help="Change one value, as in beam.span=7m."),
]
Model = Annotated[str, option("NAME", one_of(METHODS) + ".")]
Reference = Annotated[str, option("NAME", one_of(REFERENCES) + ".")]
Steps = Annotated[int, option("N", "Steps in the curve.")]
NoShear = Annotated[bool, typer.Option("--no-shear", help="Leave shear deformation out.")]
Smeared = Annotated[bool, typer.Option("--smeared", help="Spread the connectors along the beam.")]
Refine = Annotated[int, option("N", "Divide the element size by N.")]


def _whole_or_not(number: float) -> float:
    return int(number) if float(number).is_integer() else number


SolidRefine = Annotated[
    float,
    typer.Option(
        metavar="N",
        help="Divide the element size by N. 0.5 is a coarse mesh for a large solid.",
        callback=_whole_or_not,
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON alone, in N, mm and MPa.")]
Plot = PlotFiles | None  # stands for all the options of `plot_files`
LimitState = Annotated[
    str | None, option("NAME", "Combine the loads: sls, uls or quasi-permanent.")
]
Time = Annotated[str | None, option("WHEN", "initial (or 0), final, fire, or by ts19103 3-7y.")]
Tolerance = Annotated[str, option("SHARE", "The largest error that is reliable.")]
Sampling = Annotated[str, option("NAME", "sobol or random.")]
Seed = Annotated[int, option("N", "Of the sampling.")]
Correlate = Annotated[
    list[str] | None, option("PATH,PATH=R", "The correlation of two inputs that are drawn.")
]
Scheduler = Annotated[str | None, option("ADDRESS", "Run on a Dask cluster.")]
Resume = Annotated[bool, typer.Option("--resume", help="Complete a study that stopped.")]
Force = Annotated[bool, typer.Option("--force", help="Replace a file that exists.")]


def assigned(text: str, flag: str, form: str, example: str) -> tuple[str, str]:
    """The two sides of PATH=VALUE."""
    path, equals, value = text.partition("=")
    require(bool(equals and path.strip()), f"{form} is wanted, such as {example}", flag, text)
    return path.strip(), value


def changes(settings: Sequence[str] | None) -> dict[str, object]:
    pairs = (assigned(text, "--set", "PATH=VALUE", "beam.span=7m") for text in settings or ())
    return {path: typed_value(value) for path, value in pairs}


def case_names(paths: Sequence[Path]) -> list[str]:
    distinct = len({path.stem for path in paths}) == len(paths)
    return [path.stem if distinct else str(path) for path in paths]


def named_cases(paths: Sequence[Path], settings: Sequence[str] | None) -> dict[str, Beam]:
    beams = (load_case(path, changes(settings)) for path in paths)
    return dict(zip(case_names(paths), beams, strict=True))


@contextmanager
def opened(case: Path, settings: Sequence[str] | None) -> Iterator[Beam]:
    """The case's beam. Whatever goes wrong with it in the block names the file."""
    beam = load_case(case, changes(settings))
    try:
        yield beam
    except InputError as error:
        error.file = error.file or str(case)
        raise
    except (NotApplicableError, SolveError) as error:
        error.args = (f"{case}: {error}",)
        raise


def in_state(beam: Beam, limit_state: str | None, time: str | None) -> tuple[Beam, list[str]]:
    """The beam as --limit-state and --time ask for it, and what that assumed."""
    if limit_state is None and time is None:
        return beam, []
    state = limit_state or "sls", time or "initial"
    return at_state(beam, *state), state_notes(beam, *state)


def quantity(flag: str, text: str, kind: Kind, beam: Beam | None = None) -> float:
    """An option's value with its unit. A position needs the beam, and must lie on it."""
    with given_as(flag, text):
        value = read_quantity(text, kind, None if beam is None else beam.length)
        if kind is POSITION and beam is not None:
            require_on_beam(value, beam.length, flag)
    return value


def share(tolerance: str) -> float:
    value = quantity("--tolerance", tolerance, RATIO)
    # A bare 0.5 could be a half, or half a per cent.
    require(
        "%" in tolerance or value < 0.25, "needs its sign, such as 5%", "--tolerance", tolerance
    )
    return value


def present(
    data: Callable[[], object], blocks: Iterable[Block], as_json: bool, plot: Plot = None
) -> None:
    """Draw the view's picture if it is wanted, and print either its text or the JSON."""
    if plot:
        plot.write(picture_in(blocks := list(blocks)))
    if as_json:
        print(_indented(data()))
    else:
        terminal.show(blocks)


def _indented(data: object, depth: int = 0) -> str:
    """As JSON. What lies deeper than four levels, such as a step of the working, takes one line."""
    if not (data and depth < 4 and isinstance(data, dict | list | tuple)):
        return json.dumps(data, allow_nan=False)
    if isinstance(data, dict):
        marks, items = (
            "{}",
            [f"{json.dumps(str(k))}: {_indented(v, depth + 1)}" for k, v in data.items()],
        )
    else:
        marks, items = "[]", [_indented(own, depth + 1) for own in data]
    margin = "\n" + "  " * depth
    return marks[0] + ",".join(f"{margin}  {own}" for own in items) + margin + marks[1]
