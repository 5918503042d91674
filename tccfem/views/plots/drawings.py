"""A beam's cross-section and elevation, to scale."""

from collections.abc import Callable
from functools import partial
from textwrap import shorten
from typing import Any

import numpy as np

from tccfem.beam import Beam, Damage, PointLoad
from tccfem.beam.loads import LinearLoad, SpreadLoad
from tccfem.beam.shapes.outline import Outline
from tccfem.beam.shapes.shapes import Box, Circle
from tccfem.beam.supports import Support
from tccfem.beam.values import Array
from tccfem.layout.floor import centres
from tccfem.views.plots.figures import INK, LOAD_RED, SUPPORT_GREY, Axes, name_point
from tccfem.views.plots.pins import pins

MATERIAL_COLOURS = {
    "timber": "#dfb98a",
    "outer laminations": "#c99a5b",
    "cross layer": "#a97c4b",
    "boards": "#f1e3c8",
    "char": "#5a4a42",
    "concrete": "#b9bcc0",
    "frp": INK,
    "steel": "#5b7288",
    "glue": "#e8d44d",
}
_EDGE: dict[str, Any] = {"edgecolor": INK, "linewidth": 0.6}
_LABEL_LINES = 4
_LOAD_TEXT: dict[str, Any] = {"fontsize": "x-small", "color": LOAD_RED, "parse_math": False}


def draw_section(ax: Axes, beam: Beam, *, names: bool = True) -> None:
    """Of a floor, all of it."""
    places = centres(beam) if beam.floor else np.zeros(1)
    for y in places:
        _draw_one_section(partial(fill_shape, ax, y=y), beam)
    for part, level in zip(beam.parts if names else (), beam.undersides, strict=False):
        size = f"{part.shape.width:.4g} × {part.shape.height:.4g}"
        place = places[-1] + part.shape.width / 2, level + part.shape.z
        name_point(ax, f"{part.name}, {size}", place, xytext=(5, 0), va="center")
    ax.autoscale_view()
    ax.set_aspect("equal")
    half = places[-1] + max(part.shape.width for part in beam.parts) / 2
    ax.set_xticks([-half, half], [f"{-half:.0f}", f"{half:.0f}"], fontsize="small")
    ax.spines[["top", "right"]].set_visible(False)


def _draw_one_section(fill: Callable[..., None], beam: Beam) -> None:
    for part, level in zip(beam.parts, beam.undersides, strict=True):
        fill(part.shape, level, part.material.kind, 0.6)
        for shape, across in part.layup:
            fill(shape, level, "cross layer" if across else "timber", 0.3)
        for low, high, _ in part.zones[::2]:
            half = part.shape.width / 2
            fill(Box(-half, half, float(low), float(high)), level, "outer laminations", 0.3)
    for boards in interlayers(beam):
        fill(boards, 0, "boards", 0.4)
    for placed in beam.placements:
        level = beam.undersides[placed.part]
        if placed.item.glue:
            fill(placed.envelope, level, "glue", 0)
        # The line keeps a strip visible when it is thinner than a pixel.
        edge = 2 if placed.shape.height < beam.depth / 60 else 0.8
        fill(placed.shape, level, placed.item.material.kind, edge)


def interlayers(beam: Beam) -> list[Box]:
    """Each gap between two parts, as boards under the whole of the upper one."""
    return [
        Box(-part.shape.width / 2, part.shape.width / 2, level - joint.gap, level)
        for part, level, joint in zip(beam.parts, beam.undersides, beam.connections, strict=False)
        if joint.gap
    ]


def draw_structure(ax: Axes, beam: Beam) -> None:
    """The elevation without its loads."""
    length, depth = beam.length, beam.depth
    size = length / 60
    for part, level in zip(beam.parts, beam.undersides, strict=True):
        if beam.cuts and part is beam.parts[-1]:
            ax.fill(*_notched_outline(beam), facecolor=MATERIAL_COLOURS["timber"], **_EDGE)
        else:
            fill_shape(ax, Box(0, length, 0, part.shape.height), level, part.material.kind, 0.6)
        for shape in (layer.shape for layer in part.layup if layer.across):
            fill_shape(ax, Box(0, length, shape.bottom, shape.top), level, "cross layer", 0)
        for low, high, _ in part.zones[::2]:
            fill_shape(ax, Box(0, length, float(low), float(high)), level, "outer laminations", 0.3)
    for boards in interlayers(beam):
        fill_shape(ax, Box(0, length, boards.bottom, boards.top), 0, "boards", 0.3)
    for damage in beam.damage:
        _draw_damage(ax, beam, damage)
    for placed in beam.placements:
        z = beam.undersides[placed.part] + placed.shape.z
        colour = MATERIAL_COLOURS[str(placed.item.material.kind)]
        ax.hlines(z, placed.start, placed.end, color=colour, linewidth=1.5)
        if placed.clamped:
            ax.plot([placed.start, placed.end], [z, z], "s", color="black", markersize=4)
    for joint, connectors in enumerate(beam.connectors):
        if connectors is not None:
            draw_connectors(ax, beam, joint)
    for x, clamped in zip(beam.support_x, beam.clamped, strict=True):
        if clamped:
            ax.plot([x, x], [-size, depth + size], color="black", linewidth=4)
        else:
            seat = _removed(beam, "bottom", np.array([x])).item()
            ax.fill(
                [x, x - size / 2, x + size / 2],
                [seat, seat - size, seat - size],
                color=SUPPORT_GREY,
            )
    for support in beam.supports:
        _movement(ax, support, size, leftward=support.at > 0.75 * length)


def draw_elevation(ax: Axes, beam: Beam, lines: float = 60) -> None:
    """`lines` of text, laid end to end by their height, are as long as the beam."""
    draw_structure(ax, beam)
    length, depth, size = beam.length, beam.depth, beam.length / lines
    for prop in beam.props:
        ax.plot(
            [prop.at] * 2, [0, -2.5 * size], color=SUPPORT_GREY, linewidth=2, linestyle=(0, (2, 1))
        )
        words = "prop" + f",\nlift {prop.lift:.4g} mm" * bool(prop.lift)
        ax.text(prop.at + size / 2, -size / 3, words, va="top", fontsize=8)
    if stresses := dict.fromkeys(f"{load.value:.4g}" for load in beam.prestresses):
        words = f"prestress {', '.join(stresses)} MPa"
        ax.text(length / 4, -size / 3, words, ha="center", va="top", fontsize=8)
    uniform = [load for load in beam.loads if isinstance(load, SpreadLoad)]
    for number, load in enumerate(uniform[:6]):
        end, level = length if load.end is None else load.end, depth + size * (0.3 + 1.2 * number)
        values = [load.value, load.value_end] if isinstance(load, LinearLoad) else [load.value]
        heights = size * np.abs(values) / (max(np.abs(values)) or 1)
        ax.fill_between(
            [load.start, end], level, level + heights, color=LOAD_RED, alpha=0.15, linewidth=0
        )
        place = load.start + size / 2, level + size / 2
        ax.text(
            *place,
            _named(load, " to ".join(f"{value:.4g}" for value in values) + " kN/m"),
            va="center",
            bbox={"facecolor": "#f3e1e0", "linewidth": 0, "pad": 0},  # over a point load's arrow
            zorder=4,
            **_LOAD_TEXT,
        )
    top = depth + size * (2.5 + 1.2 * len(uniform[:6]))
    top = _draw_point_loads(ax, beam, top, size)
    ax.set(
        xlim=(-size, length + size),
        ylim=(
            -(4 if beam.props or beam.on_springs or beam.settlements else 1.5) * size,
            top + size,
        ),
        yticks=[],
        xlabel="x, mm",
        aspect="equal",
    )
    ax.spines[["top", "right", "left"]].set_visible(False)


def _draw_point_loads(ax: Axes, beam: Beam, top: float, size: float) -> float:
    """Each label takes the lowest line with room for it, if any has. Returns the highest used."""
    points = [load for load in beam.loads if isinstance(load, PointLoad)]
    taken: dict[int, float] = {}  # how far to the right each line is written on
    for point in sorted(points, key=lambda load: load.at):
        text = _named(point, f"{point.value / 1e3:.4g} kN")
        half = 0.3 * size * len(text)
        centre = min(max(point.at, half - size), beam.length + size - half)
        free = (n for n in range(_LABEL_LINES) if taken.get(n, -np.inf) < centre - half)
        if (line := next(free, None)) is not None:
            taken[line] = centre + half
            ax.text(centre, top + 1.2 * size * line, text, ha="center", va="bottom", **_LOAD_TEXT)
        arrow = {
            "arrowstyle": "-|>" if point.value >= 0 else "<|-",
            "color": LOAD_RED,
            "shrinkB": 0,
        }
        ax.annotate("", (point.at, beam.depth), (point.at, top), arrowprops=arrow)
    return top + 1.2 * size * max(taken, default=0) if points else top - 2.5 * size


def _named(load: SpreadLoad | PointLoad, size: str) -> str:
    size += "" if load.y is None else f" at y = {load.y:g}"
    return f"{shorten(load.name, 40, placeholder='…')}, {size}" if load.name else size


def _draw_damage(ax: Axes, beam: Beam, damage: Damage) -> None:
    """Weaker timber is hatched, and lost depth is blank."""
    index, start, end = beam.part_index(damage.part), damage.start, damage.end
    level, height = beam.undersides[index], beam.parts[index].shape.height
    if damage.strength < 1:
        hatched: dict[str, Any] = {
            "facecolor": "none",
            "edgecolor": LOAD_RED,
            "hatch": "////",
            "linewidth": 0.6,
        }
        ax.fill([start, end, end, start], level + height * np.array([0, 0, 1, 1]), **hatched)
    if damage.loses_depth:
        lost = damage.depth * np.array([0, 1, 1, 0])
        x, z = (
            [start, start + damage.taper, end - damage.taper, end],
            lost if damage.face == "bottom" else height - lost,
        )
        ax.fill(x, level + z, facecolor="white", edgecolor="white", linewidth=0.8)
        ax.plot(x, level + z, color=_EDGE["edgecolor"], linewidth=0.6)


def _removed(beam: Beam, face: str, x: Array) -> Array:
    return sum((cut.removed(x) for cut in beam.cuts if cut.notch.face == face), np.zeros(x.shape))


def _notched_outline(beam: Beam) -> tuple[Array, Array]:
    """The lowest part from the side: along its underside, and back along its top."""
    bends = [(cut.corner, cut.from_end(cut.reach + 0.1)) for cut in beam.cuts]
    x = np.sort(np.append(bends, [0, beam.length]))
    top = beam.parts[-1].shape.height - _removed(beam, "top", x)
    return np.append(x, x[::-1]), np.append(_removed(beam, "bottom", x), top[::-1])


def draw_connectors(ax: Axes, beam: Beam, joint: int) -> None:
    """As lines in the elevation."""
    from matplotlib.collections import LineCollection

    x, slope, down, up = pins(beam, joint)
    face = beam.undersides[joint] - beam.connections[joint].gap
    ends = [np.column_stack([x + slope * rise, face + rise + 0 * x]) for rise in (-down, up)]
    ax.add_collection(LineCollection(list(np.stack(ends, axis=1)), color="black", linewidth=0.6))


def fill_shape(
    ax: Axes, shape: Box | Circle | Outline, level: float, kind: object, edge: float, y: float = 0
) -> None:
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    from tccfem.fe.solid.faces import corners

    if isinstance(shape, Circle):
        path = Path.circle((shape.y + y, shape.z + level), shape.diameter / 2)
    else:
        loops = [np.vstack([loop, loop[:1]]) + np.array([y, level]) for loop in corners(shape)]
        path = Path.make_compound_path(*(Path(loop, closed=True) for loop in loops))
    colour = MATERIAL_COLOURS[str(kind)]
    rim = colour if kind == "steel" else INK  # thin steel is all rim
    ax.add_patch(PathPatch(path, facecolor=colour, edgecolor=rim, linewidth=edge))


def movement_words(support: Support) -> list[str]:
    """Its spring and its settlement, if it has them."""
    spring = [] if support.stiffness is None else [f"{support.stiffness / 1e3:.4g} kN/mm"]
    return spring + [f"settles {support.settlement:.4g} mm"] * bool(support.settlement)


def _movement(ax: Axes, support: Support, size: float, *, leftward: bool) -> None:
    """A spring under a support, and its stiffness and settlement beside it."""
    if support.stiffness is not None:
        across = support.at + size / 2 * np.array([0, 1, -1, 1, -1, 0, -1.5, 1.5])
        down = size * np.array([1, 1.15, 1.45, 1.75, 2.05, 2.2, 2.2, 2.2])
        ax.plot(across, -down, color=SUPPORT_GREY, linewidth=1)
    if words := movement_words(support):
        x, side = (support.at - size, "right") if leftward else (support.at + size, "left")
        ax.text(x, -size / 3, "\n".join(words), ha=side, va="top", fontsize=8)
