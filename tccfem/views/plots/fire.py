"""The cross-section that a fire leaves, inside the unburnt one."""

from dataclasses import replace

from tccfem.beam.shapes.outline import Outline
from tccfem.beam.shapes.shapes import Box
from tccfem.design.fire.burning import Burning
from tccfem.views.plots.drawings import MATERIAL_COLOURS, fill_shape, interlayers
from tccfem.views.plots.figures import Axes, literal

_LOST = "#B03A2E"


def draw_residual_section(ax: Axes, burning: Burning) -> None:
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    cold = burning.cold
    keys: list[Patch | Line2D] = []
    for part, level in zip(cold.parts, cold.undersides, strict=True):
        charring, kind = burning.charred.get(part.name), str(part.material.kind)
        fill_shape(ax, part.shape, level, "char" if charring else kind, 0.6)
        left, y, words = part, 0.0, f"{part.name}, {part.shape.width:.4g} × {part.shape.height:.4g}"
        if charring and charring.levels is None:
            keys.append(
                Patch(color=MATERIAL_COLOURS["char"], label=literal(f"{words}, burnt away"))
            )
            continue
        if charring and charring.levels:
            left, y, level = charring.residual, charring.centre, level + charring.levels[0]
            fill_shape(ax, _moved(left.shape, y), level, kind, 0.6)
            words += f": {left.shape.width:.4g} × {left.shape.height:.4g} is left"
        for shape, across in left.layup:
            fill_shape(ax, _moved(shape, y), level, "cross layer" if across else "timber", 0.3)
        keys.append(Patch(color=MATERIAL_COLOURS[kind], label=literal(words)))
    for boards in interlayers(cold):
        fill_shape(ax, boards, 0, "boards", 0.4)
    if interlayers(cold):
        keys.append(
            Patch(color=MATERIAL_COLOURS["boards"], label="interlayer: it protects nothing")
        )
    depths = dict.fromkeys(f"{own.d_ef_below.value:.4g}" for own in burning.charred.values())
    lost = f"carries nothing: d_ef = {', '.join(depths)} mm"
    if any(own.drops_a_cross_layer for own in burning.charred.values()):
        lost += ",\nand the rest of a cross layer"
    keys.append(Patch(color=MATERIAL_COLOURS["char"], label=lost))
    for placed in cold.placements:
        level = cold.undersides[placed.part]
        if placed.item.name in burning.left_out:
            ax.plot(placed.shape.y, level + placed.shape.z, "x", color=_LOST)
        else:
            fill_shape(ax, placed.shape, level, placed.item.material.kind, 1)
    if burning.left_out:
        words = "reinforcement that is left out"
        keys.append(Line2D([], [], marker="x", color=_LOST, linestyle="", label=words))
    ax.autoscale_view()
    ax.set(aspect="equal", xlabel="y, mm", ylabel="z, mm")
    ax.set_title(f"After {burning.fire.duration:g} min of fire")
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(
        handles=keys, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small"
    )


def _moved(shape: Box | Outline, by: float) -> Box | Outline:
    if isinstance(shape, Box):
        return replace(shape, left=shape.left + by, right=shape.right + by)
    return Outline(tuple(tuple((y + by, z) for y, z in loop) for loop in shape.loops))
