"""When bonded reinforcement comes off: one criterion, by energy, for every study.

A crack runs along the bond from an end once that releases the bond's fracture energy. The peak
of the glue's shear stress is no measure of it, since that falls as the glue gets thicker.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from tccfem.beam.beam import Beam
from tccfem.beam.materials.material import Material
from tccfem.beam.reinforcement import Placement, cuts_across
from tccfem.beam.shapes.shapes import Circle
from tccfem.beam.values import SAME_POINT, Array, Mask, as_float
from tccfem.layout.layout import layout_of
from tccfem.layout.section import Section, combine
from tccfem.layout.stages import explicit_loads

END_ZONE = 7  # decay lengths of the glue line, over which an end's peak falls to 0.1%


def is_cast_in(beam: Beam, placed: Placement) -> bool:
    """A bar or mesh in concrete is reinforcing steel, and has no bond that could come off."""
    in_concrete = beam.parts[placed.part].material.kind == "concrete"
    return in_concrete and bool(placed.embedded) and placed.item.glue is None


def decay(placed: Placement) -> float:
    """The rate per mm at which a glue line's peak dies away."""
    return np.sqrt(placed.glue_stiffness / (placed.modulus * placed.shape.area))


def free_ends(beam: Beam, placed: Placement) -> list[float]:
    """The ends that can come off, a hair inside the reinforcement. A clamp holds one."""
    near, clamps = 2 * SAME_POINT * beam.length, layout_of(beam).supports.clamps
    ends = (placed.start + near, placed.end - near)
    return [end for end in ends if not np.any(abs(clamps - end) < 2 * near)]


def end_force(beam: Beam, placed: Placement, force: Array, flow: Array) -> Array:
    """What an end anchors, from the reinforcement's force and the bond's flow at that end.

    It is the force that would release the same energy if it pulled the strip off a rigid base.
    """
    return (
        force * _yielding_base(beam, placed) if placed.item.glue is None else flow / decay(placed)
    )


def end_force_by_hand(
    beam: Beam, placed: Placement, ends: Array, force: Array, flow: Array
) -> Array:
    """The same from a model that bonds it rigidly: a glue line's peak has both of them in it."""
    force = force * _yielding_base(beam, placed)
    if placed.item.glue is None:
        return force
    return force + np.sign((placed.start + placed.end) / 2 - ends) * flow / decay(placed)


def _yielding_base(beam: Beam, placed: Placement) -> float:
    """The part stretches and bends as a strip lets go, which releases energy too."""
    part = layout_of(beam).parts[placed.part]
    shape = combine(Section.of(ply.shape) for ply in part.lengthwise)
    share = placed.modulus * placed.shape.area / part.material.elastic.E
    compliance = 1 / shape.area + (shape.z - placed.shape.z) ** 2 / shape.inertia
    return as_float(np.sqrt(1 + share * compliance))


def debonding_force(placed: Placement, *, energy: float, strength: float) -> float:
    """The `end_force` at which the bond cracks, for a fracture energy in N/mm.

    A long bond gives sqrt(2 G_f E A p). A short one gives its shear strength over half of its
    length, and Volkersen's tanh joins the two.
    """
    long = np.sqrt(2 * energy * placed.modulus * placed.shape.area * placed.perimeter)
    short = strength * placed.perimeter * (placed.end - placed.start) / 2
    return float(long * np.tanh(short / long))


def end_zones(placed: Placement) -> list[tuple[float, float]]:
    """The stretches in which a glue line's shear peaks. The energy judges them, not the stress."""
    if placed.item.glue is None:
        return []
    reach = min(END_ZONE / decay(placed), (placed.end - placed.start) / 3)
    return [(placed.start, placed.start + reach), (placed.end - reach, placed.end)]


def in_end_zones(placed: Placement, x: Array) -> Mask:
    found = np.zeros(x.shape, bool)
    for start, end in end_zones(placed):
        found |= (x >= start) & (x <= end)
    return found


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
    loose = replace(
        placed.item, material=slack, glue=None, glue_thickness=None, y=hole.y, z=hole.z, **size
    )
    # Self-weight stays that of the real materials.
    items = [loose if item is placed.item else item for item in beam.reinforcement]
    return replace(beam, reinforcement=items, loads=explicit_loads(beam))
