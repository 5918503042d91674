"""Notched and tapered ends: shear by EN 1995-1-1, 6.5.2, and bending in what is left."""

from collections.abc import Iterator

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.connectors.screw import Screw
from tccfem.beam.ends import Cut
from tccfem.beam.rows import agreed
from tccfem.beam.values import (
    Array,
    Mask,
    Truth,
    Value,
    as_float,
    for_batch,
    otherwise,
    picked,
    row,
)
from tccfem.beam.worked import Source, Worked, mechanics
from tccfem.design import strengths
from tccfem.design.analysis.demands import Demand, Read
from tccfem.design.analysis.stresses import at_stations, places_where
from tccfem.design.checks import timber
from tccfem.design.checks.analysis import Analysis
from tccfem.design.checks.connectors.lean import leans
from tccfem.design.checks.connectors.rules import JointRules
from tccfem.design.checks.record import Check
from tccfem.design.codes import en1995
from tccfem.design.wording import worded
from tccfem.layout.ends import NOTICEABLE, added_deflection
from tccfem.result.samples import Samples

CLAUSE = "EN 1995-1-1 6.5.2"


def demands(analysis: Analysis) -> Iterator[Demand]:
    for cut in analysis.beam.cuts:
        yield _shear(analysis.beam, cut)
        lacking = f"timber_bending:{cut.part.name}" in timber.unmade(analysis)
        if not lacking and agreed(cut.removed(analysis.x).any(axis=-1)):
            yield _bending(analysis, cut)


def checks(analysis: Analysis) -> Iterator[Check]:
    beam = analysis.beam
    yield from analysis.judge_all(demands)
    for cut in beam.cuts:
        if cut.notch.face == "bottom" and (length := beam.design.bearing_length) is not None:
            half = mechanics("x_min = l_b / 2", "mm").worked(l_b=length)
            wanted = half.called("x_min", "the bearing's inner half must fit under the notch")
            name = f"{cut.side}_end_seat:{cut.part.name}"
            yield from analysis.detail(name, "", wanted, cut.notch.distance)
    if beam.cuts:
        analysis.notes.append(
            "At a notched end the timber alone is given the support's whole reaction, of all stages "
            f"together: a slab cannot be counted on for a share there. {CLAUSE} is second-hand."
        )


def outside_the_rule(analysis: Analysis) -> Iterator[Check]:
    beam = analysis.beam
    for cut in beam.cuts:
        lacks, there = _joint_in_the_way(beam, cut)
        yield from analysis.not_made(f"{cut.side}_end_joint:{cut.part.name}", CLAUSE, lacks, there)
    lacks = "the notching is so long that it softens the beam, and no model sees that"
    soft = added_deflection(beam) > NOTICEABLE
    yield from analysis.not_made(f"end_stiffness:{beam.parts[-1].name}", "", lacks, soft)


def _joint_in_the_way(beam: Beam, cut: Cut) -> tuple[str, Truth]:
    """The models count on the joint above the part, and k_v on the timber that is left."""
    if not beam.connections:
        return "", False
    joint, connectors, on_top = beam.connections[-1], beam.connectors[-1], cut.notch.face == "top"
    name = f"connection {len(beam.connections)}"
    if connectors is None:
        return f"{name} is continuous, but its timber is cut away at the {cut.side} end", on_top
    groove = joint.type == "notch"
    room = np.where(connectors.real, cut.from_end(as_float(connectors.x)), np.inf)
    nearest = room.min(axis=-1, keepdims=True) - groove * otherwise(joint.length, 0) / 2
    meets = (nearest < cut.reach) & (on_top or groove) | (not on_top and _tips_come_out(beam, cut))
    text = f"{name} meets the notch, which ends {{:g}} mm from the {cut.side} end"
    return worded(text.format, cut.reach, where=meets), meets


def clear_of_cuts(joint: JointRules) -> float:
    """The distance from the ends at which a connector meets no cut."""
    beam, keys, kind = joint.beam, joint.connection, joint.connection.kind
    sin, cos = (kind.sin, kind.cos) if isinstance(kind, Screw) else (1.0, 0.0)
    length, found = keys.penetration or 0.0, [0.0]
    for cut in beam.cuts if joint.number == len(beam.connections) else ():
        if keys.type == "notch" or cut.notch.face == "top":
            found.append(cut.reach + (keys.length or 0.0) / 2)
        elif (too_deep := length * sin - cut.h_ef) > 0:
            tip = cut.from_end(cut.corner) + cut.notch.taper * too_deep / cut.notch.depth
            # The corner itself is cut, hence the millimetre.
            found.append(tip + (1 if joint.tips_outward else -1) * length * cos + 1)
    return max(found)


def _tips_come_out(beam: Beam, cut: Cut) -> Mask:
    joint, connectors = beam.connections[-1], beam.connectors[-1]
    assert connectors is not None
    tips, down = [connectors.x], otherwise(joint.penetration, 0.0)
    if isinstance(screw := joint.kind, Screw):
        sides = [-1, 1] if joint.crossed else [leans(beam, len(beam.connections) - 1)]
        tips, down = [connectors.x + side * down * screw.cos for side in sides], down * screw.sin
    removed = row(*(cut.removed(x) * connectors.real for x in tips)).max(axis=-1, keepdims=True)
    return np.asarray(down + removed > cut.part.shape.height * (1 + 1e-9))


def notch_factor(beam: Beam, cut: Cut, *, lifted: bool = False) -> Worked:
    """k_v. Only a force on the face that is cut opens the corner."""
    notch, product = cut.notch, cut.part.material.timber_product
    if (notch.face == "top") != lifted:
        return Worked("k_v", 1.0, "", "EN 1995-1-1 Eq. (6.61)", Source.SECOND_HAND)
    burnt = bool(beam.unburnt) and notch.face == "bottom"
    remark = "from the support's centre to the corner" + ", which recedes by d_ef" * burnt
    x = Worked("x", notch.distance, "mm", remark=remark)
    sizes = {"h": cut.part.shape.height, "l_t": notch.taper}
    return en1995.k_v.worked(k_n=en1995.K_N[product], h_ef=_depth_left(cut), x=x, **sizes)


def _depth_left(cut: Cut) -> Worked:
    left = mechanics("h_ef = h - h_n", "mm")
    return left.explaining(cut.h_ef, h=cut.part.shape.height, h_n=cut.notch.depth)


def shear_resistance(beam: Beam, cut: Cut, f_v: Worked | float, *, lifted: bool = False) -> Worked:
    return en1995.notched_resistance.worked(
        k_v=notch_factor(beam, cut, lifted=lifted),
        f_vd=f_v,
        k_cr=strengths.k_cr(beam, cut.part),
        b=cut.part.shape.width,
        h_ef=_depth_left(cut),
    )


def _shear(beam: Beam, cut: Cut) -> Demand:
    def forces(samples: Samples) -> list[Array]:
        """A pull that opens a corner on top counts as the push that would use up as much."""
        reaction = samples["reaction", ""][..., [cut.index]]
        return [reaction, -reaction / notch_factor(beam, cut, lifted=True).value]

    def resistance(k_mod: Worked | Value) -> Worked:
        return shear_resistance(beam, cut, strengths.of_timber(beam, cut.part, "f_vk", k_mod))

    name = f"{cut.side}_end_shear:{cut.part.name}"
    return Demand(name, CLAUSE, "N", for_batch(row(cut.corner), beam.batch), forces, resistance)


def _bending(analysis: Analysis, cut: Cut) -> Demand:
    """The part's own force and moment, on the smaller section and about its centroid."""
    part, height = cut.part, cut.part.shape.height
    within = places_where(cut.removed(analysis.x) > 0)
    removed = cut.removed(x := picked(analysis.x, within))
    ratio, rise = (
        height / (height - removed),
        removed / 2 * (1 if cut.notch.face == "bottom" else -1),
    )

    def pairs(samples: Samples) -> Iterator[tuple[Array, Array]]:
        axial, bottom = (
            at_stations(samples[key, part.name], within) for key in ("axial", "bottom")
        )
        yield axial * ratio, (bottom - axial + 6 * axial * rise / height) * ratio**2

    def on_what_is_left(read: Read, at: float, _: int) -> list[Worked]:
        h_ef = Worked(
            "h_ef", height - float(cut.removed(np.array(at))), "mm", remark="what is left"
        )
        known = {"sigma_0": read(("axial", part.name)), "sigma_b": read(("bottom", part.name))}
        shift = f"{'+' if cut.notch.face == 'bottom' else '-'} 3 * sigma_0 * (h - h_ef) / h"
        equations = (
            "sigma_n = sigma_0 * h / h_ef",
            f"sigma_m = (sigma_b - sigma_0 {shift}) * (h / h_ef)**2",
        )
        return [mechanics(own, "MPa").worked(h=height, h_ef=h_ef, **known) for own in equations]

    used = timber.interaction(analysis.beam, part)
    name = f"{cut.side}_end_bending:{part.name}"
    return Demand(name, timber.BENDING, "", x, pairs, interaction=used, written=on_what_is_left)
