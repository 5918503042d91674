"""The cross-section with its dimensions, and a label for each thing in it."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.shapes.shapes import Circle
from tccfem.design.checks.slab import mesh_depth
from tccfem.layout.floor import bare_beam
from tccfem.views.plots.drawings import MATERIAL_COLOURS, draw_section, interlayers
from tccfem.views.plots.figures import CHAIN, INK, Figure, em, literal
from tccfem.views.plots.pins import pins

_LINE: dict[str, Any] = {"color": INK, "linewidth": 0.5}
Label = tuple[float, float, str]  # the height and the place across that it points at, and its text


def draw_dimensioned_section(figure: Figure, beam: Beam) -> None:
    """Laid out in lines of text, so that nothing overprints whatever the section's shape."""
    figure.set_layout_engine("none")
    draw_section(
        ax := figure.add_axes((0, 0, 1, 1)), bare_beam(beam) if beam.floor else beam, names=False
    )
    labels = sorted(_labels(beam), key=lambda own: -own[0])
    half, line = max(part.shape.width for part in beam.parts) / 2, 1.35 * em()
    scale = max(2 * half / (0.45 * figure.get_figwidth()), beam.depth / 1.4)  # mm an inch
    gap = line * scale
    for joint, connectors in enumerate(beam.connectors):
        if connectors is not None and beam.connections[joint].type in ("screw", "dowel"):
            own, connection = pins(beam, joint), beam.connections[joint]
            face, rows = beam.undersides[joint] - connection.gap, int(connection.rows or 1)
            width = min(part.shape.width for part in beam.parts[joint : joint + 2])
            across = width * (np.arange(1, rows + 1) / (rows + 1) - 0.5)
            ax.vlines(across, face - own.down, face + own.up, color=MATERIAL_COLOURS["steel"])
    for z, y, _ in _mesh(beam):
        ax.hlines(z, -y, y, color=MATERIAL_COLOURS["steel"], linewidth=1, linestyle=(0, (5, 2)))
    widths = list(dict.fromkeys(part.shape.width for part in beam.parts))
    for number, width in enumerate([widths[0], *sorted(widths[1:])]):
        level = -gap * (1.4 * number - 0.1) if number else beam.depth + 0.6 * gap
        ax.plot([-width / 2, width / 2], [level] * 2, **CHAIN)
        ax.text(0, level + 0.05 * gap, f"{width:.5g}", ha="center", va="bottom")
    tops = [z + part.shape.height for part, z in zip(beam.parts, beam.undersides, strict=True)]
    levels = np.unique(np.round([*beam.undersides, *tops], 6))[::-1]
    ax.plot(0 * levels - half - gap, levels, **CHAIN)
    middles = _apart([(high + low) / 2 for high, low in pairwise(levels)], 0.8 * gap)
    for z, height in zip(middles, -np.diff(levels), strict=True):
        ax.text(-half - 1.3 * gap, z, f"{height:.5g}", ha="right", va="center")
    if len(levels) > 2:
        ax.plot([-half - 4 * gap] * 2, [0, beam.depth], **CHAIN)
        ax.text(-half - 4.2 * gap, beam.depth / 2, f"{beam.depth:.5g}", ha="right", va="center")
    places = _apart([z for z, _, _ in labels], gap)
    for (z, y, text), place in zip(labels, places, strict=True):
        ax.plot([y, half + 0.4 * gap, half + 1.6 * gap], [z, z, place], **_LINE)
        ax.text(half + 1.8 * gap, place, literal(text), va="center")
    low, high = min(places[-1] - gap, -gap * (1.4 * len(widths) - 1)), beam.depth + 1.6 * gap
    ax.set(xlim=(-half - 6 * gap, half + 2 * gap), ylim=(low, high))
    figure.set_size_inches((2 * half + 8 * gap) / scale, (high - low) / scale)
    ax.set_axis_off()


def _apart(falling: list[float], gap: float) -> list[float]:
    """Each moved down until it clears the one above."""
    steps = gap * np.arange(len(falling))
    return list(np.minimum.accumulate(falling + steps) - steps)


def _mesh(beam: Beam) -> Iterator[Label]:
    design, slab = beam.design, beam.parts[0]
    if design.slab_mesh and slab.material.kind == "concrete":
        depth = mesh_depth(design, slab.shape.height)
        text = f"mesh, {design.slab_mesh:g} mm²/m, {depth:g} below the top"
        yield beam.depth - depth, 0.48 * slab.shape.width, text


def _labels(beam: Beam) -> Iterator[Label]:
    yield from _mesh(beam)
    for part, level in zip(beam.parts, beam.undersides, strict=True):
        layers = f", {len(part.layup)} layers" * bool(part.layup)
        text = f"{_short(part.name)}: {_short(part.material.grade or part.material.name)}{layers}"
        yield level + part.shape.z, part.shape.width / 2, text
    for boards in interlayers(beam):
        yield boards.z, boards.right, "boards, or another interlayer"
    for index, (joint, own) in enumerate(zip(beam.connections, beam.connectors, strict=True)):
        if own is not None and joint.type in ("screw", "dowel"):
            z = beam.undersides[index] - joint.gap - pins(beam, index).down / 2
            yield z, 0, f"{joint.type}s Ø{joint.diameter:g}, {joint.rows or 1:g} across"
    alike: dict[str, list[tuple[float, float]]] = {}
    for placed in beam.placements:
        shape = placed.shape
        if isinstance(shape, Circle):
            size = f"Ø{shape.diameter:.4g}"
        elif placed.item.material.kind == "steel":
            size = f"{shape.area:.4g} mm²"
        else:
            size = f"{shape.width:.4g} × {shape.height:.4g}"
        z = beam.undersides[placed.part] + shape.z
        text = f"{_short(placed.item.material.name)}, {size}, at z = {z:.4g}"
        alike.setdefault(text, []).append((z, shape.y))
    for text, points in alike.items():
        yield *max(points), f"{len(points)} × " * (len(points) > 1) + text


def _short(name: str) -> str:
    return name if len(name) <= 24 else f"{name[:23]}…"
