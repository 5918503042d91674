"""The numbers that a figure shows, as a table with a row for each point."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tccfem.beam.values import require
from tccfem.errors import InputError
from tccfem.io.sweeps.csv_rows import csv_heading, csv_rows
from tccfem.io.sweeps.sweep_files import headings_of
from tccfem.io.text import writing
from tccfem.views.plots.figures import Axes


class Series(NamedTuple):
    """In the units of the axes. A map has a value `z` at each point."""

    name: str
    x: Any
    y: Any
    z: Any = np.nan
    axes: tuple[str, str, str] = ("", "", "")  # names, where the panel does not show them


def holding(artist: Any, series: Series) -> None:
    """Say what an artist shows, if it is no line or if its label does not tell."""
    vars(artist)["_series"] = series


def name_line(line: Any, name: str) -> None:
    holding(line, Series(name, *line.get_data()))


def series_of(artist: Any) -> Series | None:
    from matplotlib.lines import Line2D

    if held := vars(artist).get("_series"):
        return held
    if isinstance(artist, Line2D) and not (label := str(artist.get_label())).startswith("_"):
        return Series(label, *artist.get_data())
    return None


def require_data_format(path: Path) -> None:
    if path.suffix.lower() != ".csv":
        raise InputError("a name that ends in .csv is wanted", file=str(path))


def write_series(axes: Sequence[Axes], path: Path) -> None:
    require_data_format(path)
    shown = [own for ax in axes if (own := list(_columns(ax)))]
    require(bool(shown), "this drawing has no curves or bars, so it has no data to write")
    blocks = [
        {"panel": np.full(len(block["series"]), float(number))} | block
        for number, own in enumerate(shown, 1)
        for block in own
    ]
    if all(np.isnan(block["z"]).all() for block in blocks):
        blocks = [{k: v for k, v in block.items() if k[0] != "z"} for block in blocks]
    with writing(path) as scratch, scratch.open("wb") as stream:
        stream.write(csv_heading(headings_of(blocks[0])))
        stream.writelines(map(csv_rows, blocks))


def _columns(ax: Axes) -> Iterator[dict[str, Any]]:
    for series in filter(None, map(series_of, ax.get_children())):
        x, y, z = (np.ravel(own) for own in np.broadcast_arrays(series.x, series.y, series.z))
        shown = ax.get_xlabel(), ax.get_ylabel(), ""
        block: dict[str, Any] = {"series": np.full(len(x), _plain(series.name), object)}
        for name, values, own, label in zip("xyz", (x, y, z), series.axes, shown, strict=True):
            is_text = values.dtype.kind in "OU"
            block[name] = (
                np.array([_plain(str(v)) for v in values], object) if is_text else values * 1.0
            )
            block[f"{name} axis"] = np.full(len(x), _plain(own or label), object)
        if len(x):
            yield block


def _plain(text: str) -> str:
    return " ".join(text.replace(r"\$", "$").split())
