"""Draw the manual's sketches into docs/images. They are not to scale."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyArrowPatch, Polygon

Point = tuple[float, float]
CONCRETE, TIMBER, BOARDS, GLUE, CARBON = "#d5d8dc", "#ecd0a4", "#f8eedd", "#f0c419", "#222222"
BLUE, RED, GREY = "#0072B2", "#c8450a", "#666666"


def shape(ax: Axes, corners: Sequence[Point], colour: str) -> None:
    ax.add_patch(Polygon(corners, facecolor=colour, edgecolor="#333333", linewidth=0.8))


def box(ax: Axes, left: float, right: float, bottom: float, top: float, colour: str) -> None:
    shape(ax, [(left, bottom), (right, bottom), (right, top), (left, top)], colour)


def line(ax: Axes, *points: Point, colour: str = GREY, width: float = 0.7, dash: str = "-") -> None:
    ax.plot(*zip(*points, strict=True), color=colour, linewidth=width, linestyle=dash)


def label(
    ax: Axes, x: float, y: float, text: str, align: str = "center", colour: str = "k"
) -> None:
    ax.text(x, y, text, ha=align, va="center", color=colour)


def arrow(ax: Axes, start: Point, end: Point, colour: str = RED, **style: Any) -> None:
    style = {"arrowstyle": "-|>", "linewidth": 1.4, "mutation_scale": 11} | style
    ax.add_patch(FancyArrowPatch(start, end, color=colour, shrinkA=0, shrinkB=0, zorder=3, **style))


def size(ax: Axes, start: Point, end: Point, text: str, offset: Point) -> None:
    """A dimension line, with its text at `offset` from its middle."""
    arrow(ax, start, end, BLUE, arrowstyle="|-|", linewidth=0.8, mutation_scale=2.5)
    x, y = np.mean([start, end], axis=0) + offset
    label(ax, x, y, text, colour=BLUE)


def pin(ax: Axes, x: float, y: float) -> None:
    shape(ax, [(x, y), (x - 2, y - 3), (x + 2, y - 3)], GREY)


def section(ax: Axes) -> None:
    box(ax, 4, 40, 28, 36, CONCRETE)
    box(ax, 4, 40, 25, 28, BOARDS)
    box(ax, 16, 28, 2, 25, TIMBER)
    label(ax, 5, 34, "part 1", "left")
    label(ax, 22, 6, "part 2")
    for start, end, text in ((28, 36, "$h_1$"), (25, 28, "$g$"), (2, 25, "$h_2$")):
        size(ax, (2, start), (2, end), text, (-2.2, 0))
    upper, neutral, lower = 32, 21, 13.5
    for z in (upper, lower):
        line(ax, (22, z), (92, z), dash="-.")
        ax.plot(22, z, "k+")
    line(ax, (16, neutral), (92, neutral), dash="--")
    label(ax, 36, neutral + 1.4, "neutral axis", colour=GREY)
    size(ax, (46, lower), (46, upper), "$r$", (1.6, 3))
    size(ax, (53, neutral), (53, upper), "$a_1$", (2.2, 0))
    size(ax, (53, lower), (53, neutral), "$a_2$", (2.2, 0))
    for bottom, top, zero, colour in ((28, 36, 29.5, CONCRETE), (2, 25, neutral, TIMBER)):
        faces = [(72 + 0.9 * (zero - z), z) for z in (top, bottom)]
        shape(ax, [(72, bottom), (72, top), *faces], colour)
    label(ax, 65, 34.5, "compression", "right")
    label(ax, 79, 4, "tension")
    label(ax, 72, 39, "Stress")
    arrow(ax, (100, upper), (92, upper))
    arrow(ax, (92, lower), (100, lower))
    for z in (upper, lower):
        label(ax, 96, z + 2.2, "$N$", colour=RED)


def signs(ax: Axes) -> None:
    box(ax, 6, 56, 17, 20, CONCRETE)
    box(ax, 6, 56, 10, 17, TIMBER)
    for x in (6, 56):
        pin(ax, x, 10)
        arrow(ax, (x, 0), (x, 6.5))
    label(ax, 8, 2.5, "reaction", "left", RED)
    for x in range(22, 43, 5):
        arrow(ax, (x, 25), (x, 20))
    label(ax, 32, 27, "load $p$", colour=RED)
    arrow(ax, (31, 10), (31, 3), BLUE)
    label(ax, 33, 5, "deflection $w$", "left", BLUE)
    for end, text in (((13, 23), "$x$"), ((6, 30), "$z$")):
        arrow(ax, (6, 23), end, "k", linewidth=0.8)
        label(ax, end[0] + 1.5, end[1], text)
    box(ax, 79, 89, 9, 21, TIMBER)
    label(ax, 84, 27, "Forces on a slice")
    for side in (-1, 1):
        face = 84 + 5 * side
        arrow(ax, (face + 1.5 * side, 15 + 5 * side), (face + 1.5 * side, 15 - 5 * side))
        bend = f"arc3,rad={0.5 * side}"
        arrow(ax, (face + 4 * side, 9), (face + 4 * side, 21), connectionstyle=bend)
        arrow(ax, (face + 8 * side, 15), (face + 14 * side, 15))
        for reach, z, text in ((1.5, 7, "$V$"), (5, 23, "$M$"), (12, 17.5, "$N$")):
            label(ax, face + reach * side, z, text, colour=RED)


def kinematics(ax: Axes) -> None:
    for left, right, title in ((6, 30, "Unloaded"), (42, 98, "Loaded, near the left support")):
        box(ax, left, right, 26, 42, CONCRETE)
        box(ax, left, right, 4, 26, TIMBER)
        label(ax, (left + right) / 2, 45, title)
    label(ax, 7, 34, "part 1", "left")
    label(ax, 7, 15, "part 2", "left")
    line(ax, (24, 4), (24, 42), colour=RED, width=2)
    line(ax, (48, 4), (48, 42), dash="--")
    joint = []
    for n, (bottom, top, x, turn) in enumerate(((26, 42, 64, 0.75), (4, 26, 76, 0.55)), 1):
        z = (bottom + top) / 2
        line(ax, *((x + turn * (own - z), own) for own in (bottom, top)), colour=RED, width=2)
        line(ax, (x, z), (x, top), dash=":", width=1)
        label(ax, x + 0.37 * turn * (top - z), z + 0.78 * (top - z), rf"$\theta_{n}$")
        arrow(ax, (48, z), (x, z), BLUE, linewidth=1)
        label(ax, (48 + x) / 2, z + 1.8, f"$u_{n}$", colour=BLUE)
        joint.append((x + turn * (26 - z), 26))
    size(ax, joint[0], joint[1], r"slip $\delta$", (2, 2))


def zones(ax: Axes) -> None:
    box(ax, 0, 100, 15, 19, CONCRETE)
    box(ax, 0, 100, 7, 15, TIMBER)
    pin(ax, 0, 7)
    pin(ax, 100, 7)
    for number, (start, end, spacing) in enumerate(((4, 28, 4), (28, 72, 11), (72, 96, 4)), 1):
        for x in np.arange(start + spacing / 2, end, spacing):
            line(ax, (x, 11), (x, 18), colour=CARBON, width=1.6)
        size(ax, (start, 2), (end, 2), f"zone {number}", (0, -2.2))
    size(ax, (10, 21), (14, 21), r"$s_\mathrm{min}$", (0, 2.4))
    size(ax, (44.5, 21), (55.5, 21), r"$s_\mathrm{max}$", (0, 2.4))
    size(ax, (96, 21), (100, 21), "bare end", (-1, 2.4))


def dowel(ax: Axes) -> None:
    box(ax, 20, 80, 24, 33, CONCRETE)
    box(ax, 20, 80, 20, 24, BOARDS)
    box(ax, 20, 80, 2, 20, TIMBER)
    for z, text in ((28.5, "concrete, $f_{ck}$"), (22, "interlayer"), (11, "timber, $f_h$")):
        label(ax, 21, z, text, "left")
    line(ax, (48, 31), (48, 25.5), (51, 16), (51, 5), colour=CARBON, width=5)
    for hinge in ((48, 25.5), (51, 16)):
        ax.add_patch(Circle(hinge, 1, facecolor="w", edgecolor=RED, zorder=3))
    label(ax, 53, 16, "plastic hinge, $M_y$", "left", RED)
    arrow(ax, (72, 28.5), (62, 28.5))
    arrow(ax, (62, 9), (72, 9))
    for z in (28.5, 9):
        label(ax, 74.5, z, "$F$", colour=RED)
    size(ax, (83, 20), (83, 24), "$g$", (2.2, 0))
    size(ax, (83, 5), (83, 20), "penetration", (8, 0))
    line(ax, (52, 5), (83, 5), dash=":")


def notch(ax: Axes) -> None:
    box(ax, 0, 100, 14, 28, CONCRETE)
    steps = [(x, z) for n in (32, 76) for x, z in ((n, 19), (n, 15), (n + 16, 15), (n + 16, 19))]
    shape(ax, [(0, 4), (0, 19), *steps, (100, 19), (100, 4)], TIMBER)
    pin(ax, 3, 4)
    line(ax, (84, 8), (84, 26), colour=CARBON, width=2)
    label(ax, 85.5, 9, "tie", "left")
    line(ax, (32, 16), (66, 26.5), colour=RED, width=1.4, dash="--")
    label(ax, 53, 25, "strut", "right", RED)
    line(ax, (32, 16), (47, 16), colour=RED)
    label(ax, 44, 17.6, r"$\theta$", colour=RED)
    arrow(ax, (82.5, 17), (76, 17))
    label(ax, 79.5, 20, "$F$", colour=RED)
    line(ax, (0, 15), (32, 15), colour=RED, dash=":", width=1.4)
    label(ax, 16, 12.7, "timber shear plane", colour=RED)
    size(ax, (0, 31), (32, 31), "$l_v$", (0, 2.2))
    size(ax, (32, 31), (48, 31), "$l_n$", (0, 2.2))
    size(ax, (40, 1), (84, 1), "$s$", (0, -2))
    size(ax, (102, 19), (102, 28), "$h_1$", (2.4, 0))
    size(ax, (102, 15), (102, 19), "$h_n$", (2.4, 0))
    line(ax, (92, 15), (102, 15), dash=":")


def reinforcement(ax: Axes) -> None:
    titles = ("Soffit strip", "Bars", "Flat strip", "Upright strips")
    for centre, title in zip((10, 37, 64, 91), titles, strict=True):
        box(ax, centre - 8, centre + 8, 4, 30, TIMBER)
        label(ax, centre, 33, title)
    box(ax, 4, 16, 3.2, 4, GLUE)
    box(ax, 4, 16, 2.2, 3.2, CARBON)
    size(ax, (4, 0), (16, 0), "width", (0, -2))
    label(ax, 16.5, 2.4, "glue", "left")
    for y in (33, 41):
        ax.add_patch(Circle((y, 10), 1.5, facecolor=CARBON, edgecolor=GLUE, linewidth=2.5))
    line(ax, (37, 2), (37, 31), dash="-.")
    line(ax, (41, 18), (41, 10), (47, 10), dash=":")
    size(ax, (37, 17), (41, 17), "$y$", (0, 2.2))
    size(ax, (47, 4), (47, 10), "$z$", (1.8, 0))
    box(ax, 56, 72, 8.5, 9.5, CARBON)
    size(ax, (74, 4), (74, 9), "$z$", (1.8, 0))
    for y in (87, 95):
        box(ax, y - 0.5, y + 0.5, 4, 12, CARBON)
    size(ax, (101, 4), (101, 12), "height", (5, 0))


def glue_line(ax: Axes) -> None:
    box(ax, 0, 90, 24, 34, TIMBER)
    pin(ax, 2, 24)
    box(ax, 20, 90, 22, 24, GLUE)
    box(ax, 20, 90, 20.5, 22, CARBON)
    label(ax, 91, 29, "part", "left")
    label(ax, 91, 23.5, "glue, $t_a$", "left")
    label(ax, 91, 20.5, "strip, $E_r A_r$", "left")
    x = np.linspace(20, 90, 200)
    rigid = 3.5 - 0.03 * (x - 20)
    ax.plot(x, rigid + 12 * np.exp((20 - x) / 7), color=RED)
    ax.plot(x, rigid, color=GREY, linestyle="--", linewidth=1)
    line(ax, (20, 20.5), (20, 0), (90, 0))
    label(ax, 18.5, 15.5, "shear flow", "right")
    label(ax, 27, 12, "with a glue line", "left", RED)
    label(ax, 18.5, 3.5, "rigid bond, $q$", "right", GREY)
    size(ax, (20, -2), (27, -2), r"$1 / \lambda$", (0, -2.4))
    size(ax, (20, -7), (69, -7), r"end zone, $7 / \lambda$", (0, 2.2))


SKETCHES = (section, signs, kinematics, zones, dowel, notch, reinforcement, glue_line)


def save(sketch: Callable[[Axes], None], path: Path) -> None:
    ax = Figure(figsize=(7.5, 4)).add_axes((0, 0, 1, 1), aspect="equal")
    sketch(ax)
    ax.autoscale()
    ax.margins(0.01)
    ax.set_xlim(-5, 108)
    ax.axis("off")
    # Without a date and with fixed ids, an unchanged sketch gives an unchanged file.
    with matplotlib.rc_context({"svg.hashsalt": "tccfem"}):
        ax.figure.savefig(path, bbox_inches="tight", metadata={"Date": None})


if __name__ == "__main__":
    for sketch in SKETCHES:
        save(sketch, Path(__file__).parent / "images" / f"{sketch.__name__.replace('_', '-')}.svg")
