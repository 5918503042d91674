"""Failures that the beam elements cannot show, by the checks' rules with the strengths of a test."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from tccfem.beam import Beam, Damage
from tccfem.beam.damage import strength_left
from tccfem.beam.materials.strengths import strengths
from tccfem.beam.values import SAME_POINT, Array
from tccfem.design import buckling
from tccfem.design.checks import damage
from tccfem.design.checks.ends import shear_resistance
from tccfem.design.codes.buckling import CLAUSE, with_compression
from tccfem.design.strengths import LacksDataError
from tccfem.fe.line.inelastic.limits import Guard, Seat
from tccfem.layout.damage import steps_of
from tccfem.layout.layout import layout_of
from tccfem.result import Peak, Result


def guards(beam: Beam) -> list[Seat | Guard]:
    found: list[Seat | Guard] = [*_notched_ends(beam)]
    for own in damage.corners(beam):
        if f_v := strengths(beam.parts[beam.part_index(own.part)].material).shear:
            found.append(
                Guard("timber", own.part, "splitting", partial(_splitting, beam, own, f_v))
            )
    for edge in _free_edges(beam):
        name = buckling.joist_of(beam).name
        found.append(Guard("timber", name, "lateral buckling", partial(_buckling, edge)))
    return found


def guard_notes(beam: Beam) -> Iterator[str]:
    if damage.corners(beam):
        yield (
            "A corner of lost depth splits by the rule of the check damage_corner, with "
            "k_cr and no other factor. The beam counts as failed then."
        )
    if beam.reinforcement and any(own.strength < 1 for own in beam.damage):
        yield "A bond that softens keeps its full strength on the weaker timber. check lowers it there."
    if _free_edges(beam):
        yield (
            f"The finished beam buckles sideways by {CLAUSE}, with these strengths, and with mean "
            "moduli if they are mean ones. Buckling while it is built is left to check."
        )
    elif beam.design.may_buckle:
        yield "Lateral buckling is not looked at here, though a free length is given: see check."
    else:
        yield f"Lateral buckling is not looked at: {buckling.RESTRAINED}."


def _notched_ends(beam: Beam) -> Iterator[Seat]:
    if f_v := strengths(beam.parts[-1].material).shear:
        for cut in beam.cuts:
            own = f_v * float(strength_left(layout_of(beam).parts[-1].damage, cut.corner))
            push, pull = (shear_resistance(beam, cut, own, lifted=up).value for up in (False, True))
            yield Seat(cut.index, cut.corner, push, pull)


def _largest(ratios: Array, x: Array) -> Peak:
    return Peak(float(ratios.max()), float(x[ratios.argmax()]))


def _left(beam: Beam, part: str, x: Array) -> Array:
    return np.asarray(strength_left(layout_of(beam).plies[part].damage, x))


def _splitting(beam: Beam, own: Damage, f_v: float, result: Result) -> Peak:
    x, part = steps_of(beam, own)[0], result.parts[own.part]
    moment = damage.opening_moment(beam, own, part.axial_force(x), part.moment(x))
    shear = sum(each.shear_force(x) for each in result.parts.values())
    return _largest(
        damage.splitting(beam, own, shear, moment, f_v).value / _left(beam, own.part, x), x
    )


def _stations(beam: Beam) -> Array:
    points, hair = layout_of(beam).key_points, 2 * SAME_POINT * beam.length
    x = np.concatenate([np.linspace(0, beam.length, 402)[1:-1], points - hair, points + hair])
    return np.unique(x[(x > 0) & (x < beam.length)])


def _free_edges(beam: Beam) -> list[buckling.FreeEdge]:
    """Those that the rule is for, and that have the strengths that it needs."""
    found: list[buckling.FreeEdge] = []
    try:
        for face in buckling.SAGGING:
            if length := buckling.free_length(beam, face, building=False):
                found += buckling.free_edges(beam, face, length, _stations(beam))
    except LacksDataError:
        return []
    known = all(strengths(e.material).bending and strengths(e.material).compression for e in found)
    return found if known else []


def _buckling(edge: buckling.FreeEdge, result: Result) -> Peak:
    """An edge that the rule does not weaken is left to the fibres, which may yield."""
    beam, own, mean = edge.beam, strengths(edge.material), edge.material.f_m_mean is not None
    assert own.bending and own.compression
    x, name = _stations(beam)[edge.where], buckling.joist_of(beam).name
    k_crit, sign = edge.k_crit(own.bending, mean=mean).value, buckling.SAGGING[edge.face]
    force, moment = (curve(x) for curve in result.parts[name].with_reinforcement())
    pressed = (sign * result.section_moment(x) > 0) / _left(beam, name, x)
    ratios = with_compression(
        N=force * pressed,
        M=sign * moment * pressed * (k_crit < 1),
        W=edge.W,
        A=edge.area,
        sigma_Rd=k_crit * own.bending,
        k_cz=edge.k_c(own.compression, mean=mean),
        f_cd=own.compression,
    )
    return _largest(np.asarray(ratios), x)
