"""The options of a plot. A command takes them all by a parameter `plot`.

By one named `drawing` it takes all but `--plot-data`, since a drawing has no curves.
"""

import inspect
import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from tccfem.beam.kinds import LENGTH
from tccfem.beam.values import require
from tccfem.errors import given_as
from tccfem.io.guard import note_output, require_writable
from tccfem.io.units import is_number, read_quantity
from tccfem.views.plots.figures import Picture, Print, require_figure_format
from tccfem.views.plots.series import require_data_format, write_series


@dataclass(frozen=True)
class PlotFiles:
    """Where a command's picture goes, and the numbers that it shows."""

    picture: Path | None
    data: Path | None
    printed: Print

    def __str__(self) -> str:
        return " and ".join(map(str, self.paths))

    @property
    def paths(self) -> list[Path]:
        return [path for path in (self.picture, self.data) if path]

    def require_writable(self) -> None:
        for path in self.paths:
            require_writable(path)

    def require_apart(self, out: Path | None) -> None:
        for path in self.paths if out else ():
            same = os.path.realpath(path) == os.path.realpath(str(out))
            require(not same, "is also the name for the plot: choose another", "--out", str(out))

    def write(self, picture: Picture) -> None:
        if self.picture:
            picture.write(self.picture, self.printed)
        if self.data:
            with picture.drawn() as figure:
                write_series(figure.axes, self.data)


def _option(flag: str, metavar: str, help: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=help)


def plot_files(
    plot: Annotated[Path | None, _option("--plot", "FILE", "Draw a PNG, PDF or SVG.")] = None,
    plot_width: Annotated[
        str | None, _option("--width", "MM", "The plot's width on the page, such as 90mm.")
    ] = None,
    font_size: Annotated[
        float | None, _option("--font-size", "PT", "The plot's; 10, or with --width 8.")
    ] = None,
    no_title: Annotated[
        bool, typer.Option("--no-title", help="Leave the plot's title out.")
    ] = False,
    plot_data: Annotated[
        Path | None, _option("--plot-data", "FILE", "Write the plot's numbers as a CSV.")
    ] = None,
) -> PlotFiles | None:
    """Refuse what is wrong with them before the work, not after it."""
    looks = {"--width": plot_width, "--font-size": font_size, "--no-title": no_title or None}
    for flag, value in looks.items():
        require(value is None or plot is not None, "is for --plot, and there is none", flag)
    if plot:
        require_figure_format(plot)
    if plot_data:
        require_data_format(plot_data)
    files = PlotFiles(
        plot, plot_data, Print(millimetres("--width", plot_width), font_size, not no_title)
    )
    for path in files.paths:
        note_output(path)
    return files if files.paths else None


def millimetres(flag: str, text: str | None) -> float | None:
    """A size on paper, which needs no unit."""
    if text is None:
        return None
    with given_as(flag, text):
        return read_quantity(f"{text} mm" if is_number(text) else text, LENGTH)


def with_plot_options(command: Callable[..., None]) -> Callable[..., None]:
    """The command as typer should see it: with the options of `plot_files` in their place."""
    own, added = (dict(inspect.signature(f).parameters) for f in (command, plot_files))
    if (place := "drawing" if "drawing" in own else "plot") not in own:
        return command
    if place == "drawing":
        del added["plot_data"]

    @wraps(command)
    def call(**options: Any) -> None:
        if files := plot_files(**{name: options.pop(name) for name in added}):
            files.require_apart(options.get("out"))
        command(**options, **{place: files})

    listed = [p for name in own for p in (added.values() if name == place else [own[name]])]
    call.__signature__ = inspect.Signature(listed)  # type: ignore[attr-defined]
    call.__annotations__ = {parameter.name: parameter.annotation for parameter in listed}
    return call
