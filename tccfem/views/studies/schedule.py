"""The schedule of connectors as tables, and as a dimensioned drawing."""

from itertools import groupby
from textwrap import fill
from typing import Any

import numpy as np

from tccfem.studies.schedule import JointSchedule, Schedule, to_build
from tccfem.views.blocks import Blocks, Bullets, Picture, Table, Text, remarks, warnings
from tccfem.views.plots.drawings import draw_structure
from tccfem.views.plots.figures import INK, Axes, Figure, em, resize
from tccfem.views.text.words import so_many

MOST_DIMENSIONS = 45  # more of them cannot be read on a page
_WIDTH = 11  # inches
_TEXT: dict[str, Any] = {"fontsize": "x-small", "ha": "center", "color": INK}


def schedule_blocks(found: Schedule) -> Blocks:
    yield from warnings(found.notes)
    for joint in found.joints:
        leaning = any(joint.leans)
        rows = (
            [
                ", ".join(map(to_build, run.positions)),
                *[run.lean] * leaning,
                "" if run.spacing is None else to_build(run.spacing),
                str(len(run.positions) * joint.per_position),
            ]
            for run in joint.runs
        )
        header = ["from the left end, mm", *["heads lean"] * leaning, "spacing", "count"]
        yield Table(f"Schedule of joint {joint.joint}", header, rows, text_columns=1 + leaning)
        yield Text(_total(joint))
    yield Bullets(remarks(found.notes), "For the builder")
    yield schedule_picture(found)


def _total(joint: JointSchedule) -> str:
    each = f"{joint.per_position} at each of {so_many(len(joint.positions), 'position')}"
    return f"{joint.count} in all{f', {each}' * (joint.per_position > 1)}: {joint.connector}."


def schedule_picture(found: Schedule, width: float = _WIDTH) -> Picture:
    return Picture(lambda figure: _draw(figure, found, width), (width, 3))


def _draw(figure: Figure, found: Schedule, width: float) -> None:
    """The elevation to scale, and below it a chain of dimensions for each joint."""
    beam, letters = found.beam, figure.bbox.width / figure.dpi / em()  # across the page
    size = 1.32 * beam.length / letters  # the unit of all that is spaced for its text
    lowest, top = -size * (3 + 11 * len(found.joints)), beam.depth + size
    resize(figure, width, width * min((top - lowest) / beam.length, 1.5) + 0.2)
    draw_structure(ax := figure.add_subplot(), beam)
    for number, joint in enumerate(found.joints):
        level = -size * (5.5 + 11 * number)
        _draw_chain(ax, joint, beam.length, level, size)
        _draw_leans(ax, joint, level - 4 * size, size)
        caption = fill(f"Joint {joint.joint}, in mm. {_total(joint)}", int(2 * letters))
        ax.text(0, level - 5.8 * size, caption, fontsize="small", va="top", in_layout=False)
    ax.set(xlim=(-size, beam.length + size), ylim=(lowest, top), aspect="equal")
    ax.set_axis_off()


def _draw_chain(ax: Axes, joint: JointSchedule, length: float, level: float, size: float) -> None:
    """Equal steps above the line, and the distance from the left end below it."""
    x = np.unique(joint.positions)
    steps = [list(equal) for _, equal in groupby(np.diff(x), lambda step: round(step, 3))]
    links = [[x[0]], *steps, [length - x[-1]]]
    if len(links) > MOST_DIMENSIONS:
        links = [[x[0]], [x[-1] - x[0]], [length - x[-1]]]
    links = [link for link in links if link[0] > 0]
    ends = np.cumsum([0.0, *map(sum, links)])
    ax.plot(ends, level + 0 * ends, color=INK, linewidth=0.7, marker=(2, 0, -45), markersize=7)
    ax.vlines(ends, level - size / 2, 0, color=INK, linewidth=0.3)
    ax.vlines(x, level - size / 5, level + size / 5, color=INK, linewidth=0.4)
    for start, link in zip(ends, links, strict=False):
        text = to_build(sum(link))
        text = f"{len(link)} × {to_build(link[0])} = {text}" if len(link) > 1 else text
        text = text if _fits(text, sum(link), size) else text.partition(" = ")[0]
        turn = 0 if _fits(text, sum(link), size) else 90
        ax.text(start + sum(link) / 2, level + size / 3, text, va="bottom", rotation=turn, **_TEXT)
    written = -size
    for end in ends[1:]:
        written = max(end, written + 0.7 * size)  # so that two close ones do not overlap
        ax.text(written, level - 0.6 * size, to_build(end), va="top", rotation=90, **_TEXT)


def _fits(text: str, room: float, size: float) -> bool:
    return room >= 0.42 * size * len(text)


def _draw_leans(ax: Axes, joint: JointSchedule, level: float, size: float) -> None:
    for lean, group in groupby(zip(joint.leans, joint.positions, strict=True), lambda own: own[0]):
        if lean in ("left", "right"):
            x = [position for _, position in group]
            ax.plot([x[0], x[-1]], [level] * 2, color=INK, linewidth=0.7, marker="|")
            text = f"heads lean {lean}, {to_build(x[0])} to {to_build(x[-1])}"
            text = text if _fits(text, x[-1] - x[0], size) else lean
            ax.text((x[0] + x[-1]) / 2, level - size / 4, text, va="top", **_TEXT)
