"""How much of a wide slab or CLT flange works with its beam, since beam theory has no shear lag."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tccfem.beam import Beam, Part, Reinforcement
from tccfem.beam.along import per_beam
from tccfem.beam.reinforcement import Placement
from tccfem.beam.rows import agreed, alone
from tccfem.beam.shapes.outline import Outline
from tccfem.beam.values import Truth, either, highest, lowest, otherwise, require, row
from tccfem.beam.worked import Formula, Source, Worked, least
from tccfem.design.codes import clt, en1992
from tccfem.design.loading.creep import exposure
from tccfem.errors import InputError
from tccfem.layout.layout import layout_of

HOGGING = 0.15  # of a span, beside a support over which the beam goes on: EN 1992-1-1, Figure 5.2
_KEY = "design.effective_width"
_ROOM = "its width, or the spacing"
_BOTH_SIDES = Formula("b_eff = b_w + 2 * b_effi", "mm", "EN 1992-1-1 Eq. (5.7)", Source.SECOND_HAND)


def has_flange(beam: Beam) -> bool:
    return len(beam.parts) > 1 and beam.parts[0].material.kind == "concrete"


def sagging_length(beam: Beam) -> float:
    """l_0. One width serves the whole beam, so it is the least of the spans that matter."""
    supports = layout_of(beam).supports
    lengths = supports.lengths(overhangs=1)
    spans = lengths[..., 1:-1]
    hogging = sum(
        np.minimum(HOGGING * spans, np.where(clamped, np.inf, beyond))
        for clamped, beyond in (
            (supports.clamped[:-1], lengths[..., :-2]),
            (supports.clamped[1:], lengths[..., 2:]),
        )
    )
    matter = lengths >= lengths.max(axis=-1, keepdims=True) / 2
    sagging = np.where(matter, lengths - row(0.0, hogging, 0.0), np.inf)
    return per_beam(sagging.min(axis=-1, keepdims=True))


def width_by_rule(beam: Beam) -> float:
    """Of a beam that `has_flange`. It is never more than the slab's own width, or the spacing."""
    return min(_room(beam), _of_slab(beam).value)


def _room(beam: Beam) -> float:
    width = beam.parts[0].shape.width
    return lowest(width, otherwise(beam.spacing, width))


def _of_slab(beam: Beam) -> Worked:
    web = lowest(*(part.shape.width for part in beam.parts[1:]))
    between = otherwise(beam.spacing if beam.design.slab_between else None, _room(beam))
    side = en1992.flange_width.worked(b_i=(between - web) / 2, l_0=_sagging(beam))
    return _BOTH_SIDES.worked(b_w=web, b_effi=side)


def _sagging(beam: Beam) -> Worked:
    l_0 = Worked("l_0", sagging_length(beam), "mm", "", Source.MECHANICS, "where it sags")
    return l_0 if beam.simply_supported else l_0.recalled(_KEY)


def _of_clt(beam: Beam, index: int) -> Worked:
    """By shear lag, beside the narrowest of the parts that it is joined to."""
    part, ply = beam.parts[index], layout_of(beam).parts[index]
    rib = lowest(*(own.shape.width for own in beam.parts[max(index - 1, 0) : index + 2]))
    whole = otherwise(part.whole_width, part.shape.width)
    return clt.flange_width.worked(
        b_w=rib,
        c=highest(lowest(whole, otherwise(beam.spacing, whole)) - rib, 0.0) / 2,
        l=sagging_length(beam),
        Et=part.material.elastic.E * sum(own.shape.height for own in ply.lengthwise),
        Gt=part.material.elastic.G13 * part.shape.height,
    )


def _flanges(beam: Beam) -> list[int]:
    """A slab on top, and any CLT that is joined to another part."""
    crossed = [index for index, part in enumerate(beam.parts) if part.crossed]
    return [0] * has_flange(beam) + crossed * (len(beam.parts) > 1)


def effective_width(beam: Beam, index: int) -> Worked:
    """Of a flange."""
    part, given = beam.parts[index], beam.design.effective_width
    if given is not None and index == 0:
        found = Worked("b_eff", given, "mm", _KEY)
    elif part.crossed:
        return _of_clt(beam, index)
    else:
        found = _of_slab(beam)
    return least([found, Worked("b_eff", _room(beam), "mm", _ROOM, Source.MECHANICS)])


def to_narrow(beam: Beam) -> dict[int, tuple[float, Truth]]:
    """By its index, each flange's effective width, and whether it is wider than that."""
    return {index: _narrower(beam, index) for index in _flanges(beam)}


def _narrower(beam: Beam, index: int) -> tuple[float, Truth]:
    width = effective_width(beam, index).value
    return width, beam.parts[index].shape.width > 1.005 * width


def narrowed(beam: Beam) -> Beam:
    """The beam with only the effective width of each flange, which weighs and dries as all of it does.

    A flange that cannot be cut down stays as it is, and the checks then say so.
    """
    return with_effective_widths(beam)[0]


def with_effective_widths(beam: Beam) -> tuple[Beam, dict[int, Worked]]:
    """That beam, and the step that gives each flange's width."""
    unused = beam.design.effective_width is not None and 0 not in _flanges(beam)
    require(not unused, "is for a concrete slab or a CLT flange on top of other parts", _KEY)
    found = {}
    for index in _flanges(beam):  # from the top, as each may be the rib of the next
        found[index] = effective_width(beam, index)
        flange, (width, wider) = beam.parts[index], _narrower(beam, index)
        if beam.reinforcement or flange.outline or beam.spacing is None:
            agreed(wider)  # otherwise a beam of a batch is cut to its own width, to no effect
        if np.any(wider) and not agreed(flange.material.too_light):
            try:
                beam = _with_width(beam, index, per_beam(either(wider, width, flange.shape.width)))
            except InputError:
                alone(beam)
    return beam, found


def _with_width(beam: Beam, index: int, width: float) -> Beam:
    if beam.parts[index].outline:
        alone(beam)
    parts, design, flange = list(beam.parts), beam.design, beam.parts[index]
    if flange.crossed:  # its density must stay, as the connectors' stiffness follows from it
        parts[index] = replace(flange, width=width, whole_width=flange.shape.width)
    else:
        parts[index], design = _cut_down(flange, width), replace(design, effective_width=width)
        if all(part.material.kind != "concrete" for part in beam.parts[1:]):
            design = replace(design, notional_size=exposure(beam, flange)["h0"])
    within = (_within(p, width) if p.part == index else p.item for p in beam.placements)
    return replace(
        beam,
        parts=parts,
        reinforcement=[item for item in within if item],
        spacing=beam.spacing if index else otherwise(beam.spacing, flange.shape.width),
        design=design,
    )


def width_notes(beam: Beam, narrow: Beam) -> Iterator[str]:
    """`narrow` is the beam once it is `narrowed`."""
    for index, (whole, left) in enumerate(zip(beam.parts, narrow.parts, strict=True)):
        if left.shape.width == whole.shape.width:
            continue
        source = _KEY
        if beam.design.effective_width is None or index:
            rule = "our own rule" if whole.crossed else "EN 1992-1-1, 5.3.2.1 (second-hand)"
            source = f"{rule} with l_0 = {sagging_length(beam):.0f} mm (from memory)"
        steel = any(placed.part == index for placed in beam.placements)
        yield (
            f'Of the {whole.shape.width:g} mm of "{whole.name}", the checks take an effective width of '
            f"{left.shape.width:.0f} mm, by {source}. Its weight and the loads are those of "
            f"the whole width.{' Only the reinforcement that is placed within it counts.' * steel}"
        )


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
    item, reach = placed.item, width / 2 - otherwise(placed.item.glue_thickness, 0.0)
    half = otherwise(item.width, otherwise(item.diameter, 0)) / 2
    if agreed((-reach <= item.y - half) & (item.y + half <= reach)):
        return item
    left, right = highest(item.y - half, -reach), lowest(item.y + half, reach)
    if item.diameter is not None or agreed(right - left < 1):
        return None
    return replace(item, y=(left + right) / 2, width=right - left)
