"""How much of a wide slab works with its beam. Beam theory has no shear lag, so a design needs this."""

from dataclasses import replace

import numpy as np

from tccfem.beam import Beam, Part, Reinforcement
from tccfem.beam.reinforcement import Placement
from tccfem.beam.shapes.outline import Outline
from tccfem.beam.values import require
from tccfem.design.codes import en1992
from tccfem.design.loading.creep import exposure
from tccfem.errors import InputError
from tccfem.layout.layout import layout_of

HOGGING = 0.15  # of a span, beside a support over which the beam goes on: EN 1992-1-1, Figure 5.2


def has_flange(beam: Beam) -> bool:
    return len(beam.parts) > 1 and beam.parts[0].material.kind == "concrete"


def sagging_length(beam: Beam) -> float:
    """l_0. One width serves the whole beam, so it is the least of the spans that matter."""
    supports = layout_of(beam).supports
    lengths = supports.lengths(overhangs=1)
    spans = lengths[1:-1]
    hogging = sum(
        np.minimum(HOGGING * spans, np.where(clamped, np.inf, beyond))
        for clamped, beyond in (
            (supports.clamped[:-1], lengths[:-2]),
            (supports.clamped[1:], lengths[2:]),
        )
    )
    return float((lengths - np.pad(hogging, 1))[lengths >= lengths.max() / 2].min())


def width_by_rule(beam: Beam) -> float:
    """Of a beam that `has_flange`. It is never more than the slab's own width, or the spacing."""
    width, web = beam.parts[0].shape.width, min(part.shape.width for part in beam.parts[1:])
    most = min(width, beam.spacing or width)
    beside = ((beam.spacing if beam.spacing and beam.design.slab_between else most) - web) / 2
    return min(most, web + 2 * en1992.flange_width(b_i=beside, l_0=sagging_length(beam)))


def effective_width(beam: Beam) -> float:
    if (given := beam.design.effective_width) is None:
        return width_by_rule(beam)
    return min(given, beam.parts[0].shape.width, beam.spacing or given)


def needs_narrowing(beam: Beam) -> bool:
    return has_flange(beam) and beam.parts[0].shape.width > 1.005 * effective_width(beam)


def narrowed(beam: Beam) -> Beam:
    """The beam with only the effective width of its slab, which weighs and dries as all of it does.

    A slab that cannot be cut down stays as it is, and the checks then say so.
    """
    unused = beam.design.effective_width is not None and not has_flange(beam)
    require(not unused, "is for a concrete slab on top of other parts", "design.effective_width")
    slab = beam.parts[0]
    if not needs_narrowing(beam) or slab.material.too_light:
        return beam
    width = effective_width(beam)
    design = replace(beam.design, effective_width=width)
    if all(part.material.kind != "concrete" for part in beam.parts[1:]):
        design = replace(design, notional_size=exposure(beam, slab)["h0"])
    try:
        within = (_within(p, width) if p.part == 0 else p.item for p in beam.placements)
        return replace(
            beam,
            parts=[_cut_down(slab, width), *beam.parts[1:]],
            reinforcement=[item for item in within if item],
            spacing=beam.spacing or slab.shape.width,
            design=design,
        )
    except InputError:
        return beam


def width_notes(beam: Beam, narrow: Beam) -> list[str]:
    """`narrow` is the beam once it is `narrowed`."""
    if narrow is beam:
        return []
    slab, source = beam.parts[0], "design.effective_width"
    if beam.design.effective_width is None:
        source = (
            f"EN 1992-1-1, 5.3.2.1 (second-hand) with l_0 = {sagging_length(beam):.0f} mm (from "
            "memory)"
        )
    steel = any(placed.part == 0 for placed in beam.placements)
    return [
        f'Of the {slab.shape.width:g} mm of "{slab.name}", the checks take an effective width of '
        f"{narrow.parts[0].shape.width:.0f} mm, by {source}. Its weight and the loads are those of "
        f"the whole width.{' Only the reinforcement that is placed within it counts.' * steel}"
    ]


def _cut_down(slab: Part, width: float) -> Part:
    if isinstance(slab.shape, Outline):
        import shapely

        left = slab.shape.polygon & shapely.box(-width / 2, -1, width / 2, slab.shape.height + 1)
        whole_depth = np.allclose(left.bounds[1::2], (0, slab.shape.height))
        require(bool(left.geom_type == "Polygon" and whole_depth), "falls apart")
        part = replace(slab, outline=Outline.of(left))
    else:
        part = replace(slab, width=width)
    if (density := slab.material.value("density")) is None:
        return part
    heavier = replace(slab.material, density=density * slab.shape.area / part.shape.area)
    return replace(part, material=heavier)


def _within(placed: Placement, width: float) -> Reinforcement | None:
    """A strip, such as a mesh, is cut to the width. A bar is either in or out."""
    item, reach = placed.item, width / 2 - (placed.item.glue_thickness or 0.0)
    left, right = (item.y + side * (item.width or item.diameter or 0) / 2 for side in (-1, 1))
    if -reach <= left and right <= reach:
        return item
    left, right = max(left, -reach), min(right, reach)
    if item.diameter is not None or right - left < 1:
        return None
    return replace(item, y=(left + right) / 2, width=right - left)
