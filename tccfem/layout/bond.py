"""When bonded reinforcement comes off: one criterion, by energy, for every study.

A crack runs along the bond from an end once that releases the bond's fracture energy. The peak
of the glue's shear stress is no measure of it, since that falls as the glue gets thicker.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from tccfem.beam.along import per_beam
from tccfem.beam.beam import Beam
from tccfem.beam.materials.material import Material
from tccfem.beam.reinforcement import Cohesion, Placement, Reinforcement, cuts_across
from tccfem.beam.rows import agreed
from tccfem.beam.shapes.shapes import Circle
from tccfem.beam.values import SAME_POINT, Array, Mask, Varying, lowest, row
from tccfem.beam.worked import Formula, Source, Worked, mechanics
from tccfem.layout.layout import layout_of
from tccfem.layout.section import combine
from tccfem.layout.stages import explicit_loads

END_ZONE = 7  # decay lengths of the glue line, over which an end's peak falls to 0.1%
# Of the slip at which a bond is loose: the latest that it peaks, and where a rigid one does.
LATEST_PEAK, RIGID_PEAK = 0.8, 1 / 16
Reading = Callable[[Array], Array]  # a result, at any places

_own = partial(Formula, source=Source.OWN)
_DECAY_LENGTH = mechanics("l_e = sqrt(E * A / k)", "mm")
_LONG_BOND = _own("F_inf = sqrt(2 * G_f * E * A * p)", "N", "for a long bond")
_COMES_OFF = _own("F_Rk = F_inf * tanh(f_bk * p * l / (2 * F_inf))", "N", "the end comes off")
_SOFTENING_LENGTH = _own("l_s = F_Rk / t_max", "mm")
_YIELDING_BASE = _own("k_b = sqrt(1 + E_r * A_r / E * (1 / A + e**2 / I))")


def is_cast_in(beam: Beam, placed: Placement) -> bool:
    """A bar or mesh in concrete is reinforcing steel, and has no bond that could come off."""
    in_concrete = beam.parts[placed.part].material.kind == "concrete"
    return in_concrete and agreed(placed.embedded) and placed.item.glue is None


def decay(placed: Placement) -> float:
    """The rate per mm at which a glue line's peak dies away."""
    return 1 / decay_length(placed).value


def decay_length(placed: Placement) -> Worked:
    found = _DECAY_LENGTH.worked(E=placed.modulus, A=placed.shape.area, k=placed.glue_stiffness)
    return found.called("l_e", "the glue line's decay length")


def inner_ends(beam: Beam, placed: Placement) -> list[float]:
    """A hair inside the reinforcement: those of its ends that no clamped support holds."""
    near, clamps = 2 * SAME_POINT * beam.length, layout_of(beam).supports.clamps
    ends = (placed.start + near, placed.end - near)
    return [end for end in ends if not agreed((abs(clamps - end) < 2 * near).any(axis=-1))]


def free_ends(beam: Beam, placed: Placement) -> list[float]:
    """The ends that can come off."""
    return [] if placed.clamped else inner_ends(beam, placed)


def clamped_ends(beam: Beam, placed: Placement) -> list[float]:
    return inner_ends(beam, placed) if placed.clamped else []


def clamp_force(
    beam: Beam, placed: Placement, force: Reading, flow: Reading, *, slips: bool
) -> Array:
    """What each clamp carries. A glue line has no slip there, so the clamp takes over its flow."""
    ends = row(*clamped_ends(beam, placed))
    if slips or not placed.slips:
        return force(ends)
    return force(ends) + _inward(placed, ends) * flow(ends) / decay(placed)


def _inward(placed: Placement, ends: Array) -> Array:
    return np.sign((placed.start + placed.end) / 2 - ends)


def end_force(
    beam: Beam,
    placed: Placement,
    strength: float | None,
    force: Reading,
    flow: Reading,
    *,
    slips: bool,
) -> Array:
    """What each free end anchors, from the reinforcement's force and the bond's flow.

    It is the force that would release the same energy if it pulled the strip off a rigid base:
    the force of a rigid bond, as far inside as the bond softens. `slips` says that the model has
    a glue line, whose peak has the force from one decay length inside.
    """
    ends = row(*free_ends(beam, placed))
    inward, length = _inward(placed, ends), softening_length(beam, placed, strength).value
    if not slips:
        return force(ends) * yielding_base(beam, placed).value + inward * flow(ends) * length
    start, end = end_zones(placed)[0]
    beyond, elastic = ends + inward * (end - start), _elastic_length(placed).value
    return inward * (flow(ends) * elastic + flow(beyond) * (length - elastic))


def _elastic_length(placed: Placement) -> Worked:
    return decay_length(placed) if placed.slips else Worked("l_e", 0.0, "mm")


def softening_length(beam: Beam, placed: Placement, strength: float | None) -> Worked:
    """Without a strength, only that over which a glue line's peak decays."""
    if strength is None:
        return _elastic_length(placed).called("l_s")
    law = {"energy": beam.design.bond_energy, "strength": strength}
    found = _SOFTENING_LENGTH.worked(
        F_Rk=debonding_force(placed, **law).value, t_max=cohesion(placed, **law).strength
    )
    return found.called("l_s", "the bond softens over it; t_max is the most that a mm of it holds")


def can_soften(beam: Beam, placed: Placement) -> bool:
    """Whether the beam goes on as it lets go. A part that it cuts across would fall in two."""
    return not (is_cast_in(beam, placed) or cuts_across(placed, beam.parts[placed.part]))


def cohesion(placed: Placement, *, energy: float, strength: float) -> Cohesion:
    """The bilinear law that has this fracture energy under it.

    A glue that is too soft to reach the strength within that energy peaks below it.
    """
    work, peak = 2 * energy * placed.perimeter, strength * placed.perimeter
    if not placed.slips:
        return Cohesion(peak**2 / (RIGID_PEAK * work), peak, work / peak)
    peak = lowest(peak, per_beam(np.sqrt(LATEST_PEAK * work * placed.glue_stiffness)))
    return Cohesion(per_beam(placed.glue_stiffness), peak, work / peak)


def yielding_base(beam: Beam, placed: Placement, x: Varying = 0.0) -> Worked:
    """A strip that lets go at x also releases the energy of its part."""
    part = layout_of(beam).parts[placed.part]
    A, z, inertia = combine(ply.unslotted(x) for ply in part.lengthwise)
    strip = {"E_r": placed.modulus, "A_r": placed.shape.area, "e": z - placed.shape.z}
    found = _YIELDING_BASE.worked(E=part.material.elastic.E, A=A, I=inertia, **strip)
    return found.called("k_b", "the part stretches and bends as the end lets go")


def long_bond_force(placed: Placement, energy: Worked | float) -> Worked:
    return _LONG_BOND.worked(G_f=energy, E=placed.modulus, A=placed.shape.area, p=placed.perimeter)


def debonding_force(placed: Placement, *, energy: Worked | float, strength: float) -> Worked:
    """The `end_force` at which the bond cracks, for a fracture energy in N/mm.

    A short bond gives its shear strength over half of its length, and Volkersen's tanh joins that
    to a long bond's force.
    """
    long, length = long_bond_force(placed, energy), placed.end - placed.start
    return _COMES_OFF.worked(F_inf=long, f_bk=strength, p=placed.perimeter, l=length)


def end_zones(placed: Placement) -> list[tuple[float, float]]:
    """The stretches in which a glue line's shear peaks. The energy judges them, not the stress."""
    if not placed.slips:
        return []
    reach = np.minimum(END_ZONE / decay(placed), (placed.end - placed.start) / 3)
    return [(placed.start, placed.start + reach), (placed.end - reach, placed.end)]


def in_end_zones(placed: Placement, x: Array) -> Mask:
    found = np.zeros(x.shape, bool)
    for start, end in end_zones(placed):
        found |= (x >= start) & (x <= end)
    return found


def unclamped(beam: Beam, *names: str) -> Beam:
    """The beam with only the bond to hold the ends of these reinforcements."""
    items = [
        replace(item, anchor_resistance=None) if item.name in names else item
        for item in beam.reinforcement
    ]
    return replace(beam, reinforcement=items)


def come_off(beam: Beam, name: str) -> Beam | None:
    """The beam once a reinforcement is loose. It still fills its groove, and carries nothing.

    None if it cuts right across its part, which then falls in two.
    """
    placed = next(own for own in beam.placements if own.item.name == name)
    if cuts_across(placed, beam.parts[placed.part]):
        return None
    hole = placed.envelope
    size: dict[str, Any] = (
        {"diameter": hole.height}
        if isinstance(hole, Circle)
        else {"width": hole.width, "height": hole.height}
    )
    slack = Material(name="loose", kind="glue", E=1e-3)
    item = placed.item
    ends: dict[str, Any] = {"start": item.start, "end": item.end}
    loose = Reinforcement(
        name=name, part=item.part, material=slack, y=hole.y, z=hole.z, **size, **ends
    )
    # Self-weight stays that of the real materials.
    items = [loose if own is item else own for own in beam.reinforcement]
    loads = [x for x in explicit_loads(beam) if getattr(x, "reinforcement", None) != name]
    return replace(beam, reinforcement=items, loads=loads)
