"""Loads, supports and the dimension line."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from tccfem.beam import Beam, PointLoad
from tccfem.beam.loads import SpreadLoad, patch_of
from tccfem.beam.values import Array, Mask
from tccfem.fe.line.inelastic.recovery import YieldedResult
from tccfem.fe.solid.faces import flats
from tccfem.result import Result
from tccfem.views.plots.drawings import movement_words
from tccfem.views.scene.camera import Eye
from tccfem.views.scene.items import Item, Label, Lines, prisms, rods
from tccfem.views.scene.placing import Placing, whole_width
from tccfem.views.scene.surface import Region

LOAD, SUPPORT, _DIMENSION = "#30343b", "#7d838c", "#555555"
_PROP = "#c4c8ce"
MOST_LABELS = 6


def support_items(placing: Placing) -> Iterator[Item]:
    """A wedge under each beam at a pin, and a wall at a clamp."""
    beam, size = placing.beam, 0.8 * placing.size
    for x, clamped, support in zip(
        beam.support_x, beam.clamped, beam.ordered_supports, strict=True
    ):
        if not placing.region.start <= x <= placing.region.end:
            continue
        if clamped:
            half = whole_width(beam) / 2 + size / 2
            left = x - size / 4 * (x < beam.length / 2)
            right, top = left + size / 4, beam.depth + placing.rise(0) + size / 2
            profile = [(left, -size), (right, -size), (right, top), (left, top)]
        else:
            half = beam.parts[-1].shape.width / 2 + size / 8
            profile = [(x - 0.6 * size, -size), (x + 0.6 * size, -size), (x, 0), (x, 0)]
        words = movement_words(support)
        for number, y in enumerate([0.0] if clamped else [y for _, y in placing.beams]):
            moves = placing.moves(len(beam.parts) - 1, np.array([x, y, 0]))
            sides, foot = y + np.array([-half, half]), np.array([x, y, -size])
            yield prisms("support", np.array([profile]), sides, moves, SUPPORT)
            if support.stiffness is not None:
                yield from _spring(foot, moves, size, sides)
            if words and not number and not placing.subject.is_mode:
                yield Label(", ".join(words), foot, moves, "support", upward=False)


def prop_items(placing: Placing) -> Iterator[Item]:
    """A pale post where each prop stood. It has been struck, so it stays clear of the beam."""
    beam, size = placing.beam, placing.size
    forces = {} if beam.floor else {prop.x: prop.force for prop in placing.subject.result.props}
    for x in (prop.at for prop in beam.props if placing.region.has(np.array(prop.at))):
        for number, (_, y) in enumerate(placing.beams):
            ends = np.array([[[x, y, -0.3 * size], [x, y, -1.8 * size]]])
            moves = placing.moves(len(beam.parts) - 1, ends)
            yield rods("prop", ends, moves, 0.13 * size, _PROP)
            if not number and len(beam.props) <= MOST_LABELS and not placing.subject.is_mode:
                had = f" at {forces[x] / 1e3:.3g} kN" if x in forces else ""
                yield Label(f"prop, struck{had}", ends[0, 1], moves[0, 1], "support", upward=False)


def notch_items(placing: Placing) -> Iterator[Item]:
    """The models keep the full depth at a notched end, so its shape is only marked on the sides."""
    beam = placing.beam
    for cut in beam.cuts:
        half, height = cut.part.shape.width / 2, cut.part.shape.height
        x = np.array([cut.from_end(0), cut.corner, cut.from_end(cut.reach)])
        z = np.array([cut.notch.depth, cut.notch.depth, 0])
        z = z if cut.notch.face == "bottom" else height - z
        if placing.region.has(x).all() and cut.part.name not in placing.options.hide:
            faces = [y + side * (half + 0.5) for _, y in placing.beams for side in (-1, 1)]
            sides = np.array([np.c_[x, 0 * x + y, z] for y in faces])
            lines = sides[:, [[0, 1], [1, 2]]].reshape(-1, 2, 3)
            yield Lines(lines, placing.moves(len(beam.parts) - 1, lines), LOAD, 0.7)


def _spring(top: Array, moves: Array, size: float, sides: Array) -> Iterator[Item]:
    """A zigzag on a plate. It is a sign, and sinks whole with its support."""
    across, down = np.array([0, 1, -1, 1, -1, 0]), np.array([0, 1, 3, 5, 7, 8]) / 8
    corners = top + size * np.c_[0.45 * across, 0 * down, -1.3 * down]
    ends = np.stack([corners[:-1], corners[1:]], axis=1)
    yield rods("spring", ends, moves + 0 * ends, 0.06 * size, LOAD)
    plate = corners[-1, ::2] + size * np.array([(-0.6, -0.12), (0.6, -0.12), (0.6, 0), (-0.6, 0)])
    yield prisms("spring", plate[None], sides, moves, SUPPORT)


def load_items(placing: Placing, eye: Eye) -> Iterator[Item]:
    """Loads per length are summed. Arrows grow with the load."""
    beam, region, size = placing.beam, placing.region, placing.size
    labels: list[Label] = []
    y = _load_line(placing, eye)
    stretches = list(_line_loads(beam, region))
    most = max((abs(value) for _, _, values in stretches for value in values), default=0)
    for start, end, values in stretches:
        x = np.linspace(start, end, max(round((end - start) / size / 1.6), 1) + 1)
        line_load = np.interp(x, (start, end), values)
        heights = 1.5 * size * np.maximum(abs(line_load) / most, 0.3 * (values[0] == values[1]))
        kept = heights > 0.3 * size
        if kept.any():
            yield from arrows(placing, x[kept], y, heights[kept], line_load[kept] > 0, 0.1 * size)
        tails, moves = on_top(placing, x, y, heights)
        pairs = np.c_[: len(x) - 1, 1 : len(x)]
        yield Lines(tails[pairs], moves[pairs], LOAD, 0.5)
        text = " to ".join(dict.fromkeys(f"{abs(value):.4g}" for value in values))
        at = len(x) // 4
        if not labels or labels[-1].text != f"{text} kN/m":
            labels.append(Label(f"{text} kN/m", tails[at], moves[at], "load"))
    forces: dict[float, float] = {}
    for load in beam.loads:
        if isinstance(load, PointLoad) and region.start <= load.at <= region.end and load.value:
            forces[load.at] = forces.get(load.at, 0) + load.value
    if forces:
        x, force = np.array(list(forces.items())).T
        heights = size * (1.6 + 1.2 * abs(force) / max(abs(force).max(), 1e-9))
        yield from arrows(placing, x, y, heights, force > 0, 0.2 * size)
        for value, *place in zip(force, *on_top(placing, x, y, heights), strict=True):
            labels.append(Label(f"{abs(value) / 1e3:.4g} kN", place[0], place[1], "load"))
    if len(labels) <= MOST_LABELS and _carries_its_loads(placing.subject.result):
        yield from labels


def _load_line(placing: Placing, eye: Eye) -> float:
    """Loads act across the whole top face. From below, they are drawn on its nearer edge."""
    shape = placing.beam.parts[0].shape
    edges = [y for flat in flats(shape, shape.height) for y in flat] or [0.0]
    y = 0.0 if eye.elevation >= 0 else max(edges) if eye.axes[2, 1] > 0 else min(edges)
    for cut in (cut for cut in placing.region.cuts if not cut.axis):
        y = y if cut.keeps * (y - cut.at) >= 0 else cut.at
    return y


def _carries_its_loads(result: Result) -> bool:
    """The result at the end of `push` is for a multiple of its beam's loads."""
    forces = [patch.force for patch in result.beam.patches]
    balanced = abs(result.reactions.sum() - sum(forces)) <= 1e-4 * np.abs(forces).sum()
    return bool(balanced) or not isinstance(result, YieldedResult)


def _line_loads(beam: Beam, region: Region) -> Iterator[tuple[float, float, tuple[float, float]]]:
    """Each stretch over which the summed load is straight, with its value at both ends."""
    spread = [patch_of(x, beam.length) for x in beam.loads if isinstance(x, SpreadLoad)]
    ends = [x for patch in spread for x in (patch.start, patch.end)]
    breaks = np.clip([*ends, *(region.opening or ())], region.start, region.end)
    for start, end in pairwise(np.unique(breaks).tolist()):
        x, values = np.array([start, end]), np.zeros(2)
        for patch in (own for own in spread if own.start < x.mean() < own.end):
            length = patch.end - patch.start
            values += patch.force / length + patch.rise * ((x - patch.start) / length - 0.5)
        first, last = values.round(9).tolist()
        if (first or last) and region.has(x.mean()):
            yield start, end, (first, last)


def on_top(
    placing: Placing, x: Array, y: Array | float, heights: Array | float
) -> tuple[Array, Array]:
    """Points above the top face, and how that face moves."""
    points = np.c_[x, 0 * x + y, 0 * x + placing.beam.depth]
    moves = placing.moves(0, points)
    points[:, 2] += placing.rise(0) + heights
    return points, moves


def arrows(
    placing: Placing, x: Array, y: Array | float, heights: Array, down: Mask, head: float
) -> Iterator[Item]:
    (low, moves), (high, _) = on_top(placing, x, y, 0), on_top(placing, x, y, heights)
    tip, tail = np.where(down[:, None], low, high), np.where(down[:, None], high, low)
    neck = tip + (tail - tip) * np.minimum(4 * head / heights, 0.7)[:, None]
    both = np.stack([moves, moves], axis=1)
    yield rods("load", np.stack([tail, neck], axis=1), both, 0.25 * head, LOAD)
    yield rods("load", np.stack([neck, tip], axis=1), both, np.array([head, 0]), LOAD)


def dimension_items(placing: Placing, eye: Eye, drawn: Array) -> Iterator[Item]:
    """Along the beam and clear of the points `drawn`: its spans, or the stretch that is shown."""
    beam, region, size = placing.beam, placing.region, placing.size
    down = np.cross(eye.axes[2], [1, 0, 0])
    if np.linalg.norm(down) < 0.2:  # it is seen from its end
        return
    down *= np.sign(-down @ eye.axes[1]) / np.linalg.norm(down)
    # It lies under the beam, unless that is seen from too steeply above or below.
    way = np.array([0, 0, -1.0]) if abs(eye.elevation) < 50 else down
    half = (whole_width(beam) if beam.floor else beam.parts[-1].shape.width) / 2
    near = np.array([0, np.sign(eye.axes[2, 1]) * half, 0])
    near *= eye.elevation > 0 or -1
    near[1] = region.across(near[1:2])[0] if beam.floor else near[1]
    reach = (((drawn - near) @ down).max() + 0.9 * size) / (way @ down)
    x = np.array([region.start, region.end])
    texts = [f"x = {x[0] / 1e3:.4g} to {x[1] / 1e3:.4g} m"]
    if x[1] - x[0] >= beam.length:
        spans = np.unique([*x, *beam.support_x])
        x = spans if np.diff(spans).min() > beam.length / 12 else x
        texts = [f"{span / 1e3:.4g} m" for span in np.diff(x)]
    marks = np.outer(x, [1, 0, 0]) + near + reach * way
    ticks = np.stack([marks - 0.4 * size * way, marks + 0.25 * size * way], axis=1)
    lines = np.concatenate([marks[None, [0, -1]], ticks])
    yield Lines(lines, 0 * lines, _DIMENSION, 0.5)
    for text, middle in zip(texts, (marks[1:] + marks[:-1]) / 2, strict=True):
        yield Label(text, middle, 0 * middle, "dimension")
