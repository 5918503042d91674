"""The steps at the ends of a lost depth, and what the models make of damage."""

from collections.abc import Iterator

import numpy as np

from tccfem.beam import Beam, Damage
from tccfem.beam.along import per_beam
from tccfem.beam.reinforcement import Placement
from tccfem.beam.values import SAME_POINT, Array, Mask, PerBeam, row
from tccfem.layout.bond import END_ZONE, decay, yielding_base
from tccfem.layout.ends import NOTICEABLE
from tccfem.layout.warned import warning_where

GENTLE = 10  # EN 1995-1-1, 6.5.1: a taper of 1 in this has no concentration of stress
# A step d deep in a depth h adds the flexibility of a length of this times d² / h, as a crack does.
SHADOW = 13.5  # from fe2d, on glulam


def is_sudden(damage: Damage) -> bool:
    return damage.taper < GENTLE * damage.depth * (1 - 1e-9)


def steps_of(beam: Beam, damage: Damage) -> tuple[Array, Array]:
    """A hair inside and a hair outside of each end at which the depth changes."""
    ends, inward = (
        np.array([damage.start, damage.end]),
        np.array([2, -2]) * SAME_POINT * beam.length,
    )
    there = (ends - inward > 0) & (ends - inward < beam.length) & damage.loses_depth
    return (ends + inward)[there], (ends - inward)[there]


def steps_under(beam: Beam, placed: Placement) -> tuple[Array, Array]:
    """The same for all those that a reinforcement runs across."""
    each = (np.array(steps_of(beam, own)) for own in beam.damage)
    both = np.concatenate([np.empty((2, 0)), *each], axis=1)
    inside, outside = both[:, np.all(placed.present(both), axis=0)]
    return inside, outside


def handed_over(beam: Beam, placed: Placement, forces: Array, flows: Array, sides: Array) -> Array:
    """What a reinforcement gains into a step, as an `end_force`. Each has the two sides first.

    A rigid bond gains it at once. A glue line does so on both sides, with its peak at the step.
    """
    found = (
        (forces[0] - forces[1]) * 2 / sum(1 / yielding_base(beam, placed, x).value for x in sides)
    )
    if placed.item.glue is None:
        return found
    return found + np.sign(sides[0] - sides[1]) * (flows[0] + flows[1]) / decay(placed)


def beside_steps(beam: Beam, placed: Placement, x: Array) -> Mask:
    """Where a glue line's shear peaks at a step. The energy judges that, as it does at an end.

    In the middle of a loss the two peaks cancel, so that always counts.
    """
    found = np.zeros(x.shape, bool)
    for own in beam.damage if placed.slips else ():
        middle = abs(x - (own.start + own.end) / 2) < (own.end - own.start) / 50
        for step in (step for step in steps_of(beam, own)[0] if placed.present(step)):
            found |= (abs(x - step) < END_ZONE / decay(placed)) & ~middle
    return found


def missed_deflection(beam: Beam) -> float:
    """What beam theory leaves out beside the steps, as a share. It is for a part alone under
    uniform load. A taper already counts as lost, which makes up for some of it."""
    share, hair = 0.0, 2 * SAME_POINT * beam.length
    for own in (own for own in beam.damage if own.loses_depth):
        height = beam.parts[beam.part_index(own.part)].shape.height
        softer = (1 - own.depth / height) ** -3 - 1
        longer = np.maximum(SHADOW * own.depth**2 / height - softer * own.taper / 2, 0)
        for end, inward in ((own.start, hair), (own.end, -hair)):
            there = (end - inward > 0) & (end - inward < beam.length)
            share = share + per_beam(longer * there * _weight(beam, end + inward))
    return share


def _weight(beam: Beam, x: float) -> PerBeam:
    """The share of the deflection that each mm at `x` gives, by virtual work: as in a simple span,
    or as in a cantilever from a support that takes a moment."""
    supports = beam.support_x
    left = np.where(supports < x, supports, 0.0).max(axis=-1, keepdims=True)
    right = np.where(supports < x, beam.length, supports)
    right = row(right, beam.length).min(axis=-1, keepdims=True)
    span = right - left
    along = np.minimum(x - left, right - x) / span
    goes_on = np.minimum(supports, beam.length - supports) > 2 * beam.depth
    roots = ((supports == left) | (supports == right)) & (beam.clamped | goes_on)
    hogging = 4 * (1 - abs(x - supports) / span) ** 3 * roots
    return row(hogging, 96 / 5 * along**2 * (1 - along)).max(axis=-1, keepdims=True) / span


def damage_warnings(beam: Beam) -> Iterator[str]:
    share = missed_deflection(beam)
    text = (
        "the steps of the lost depth add roughly {:.0%} to that part's own deflection, which only "
        "fe2d and fe3d have. Allow for it in deflection and vibration."
    )
    return warning_where(share > NOTICEABLE, text, share)


def damage_notes(beam: Beam) -> Iterator[str]:
    if lost := [own for own in beam.damage if own.loses_depth]:
        yield (
            "Lost depth counts in full over the whole damaged length, tapers included. It keeps its "
            "weight, and is taken as packed with something that passes on shear to a strip or a "
            "joint but carries nothing along the span. Stresses are at the faces that are left. "
            "Beam theory is too stiff beside each step: fe2d shows by how much."
        )
        yield from damage_warnings(beam)
        if any(map(is_sudden, lost)):
            yield (
                "A sudden loss of depth is a notch. In tension it splits along the grain from its "
                "corners, long before the stresses shown reach the strength. Only check, capacity "
                "and push look at that."
            )
    if any(own.strength < 1 for own in beam.damage):
        yield "Timber with a lower strength keeps its stiffness. Only check, capacity and push see it."
    if not beam.stays_plane and lost:
        yield (
            "At lost depth the gamma method keeps the axial force of the whole section, since a "
            "joint that slips cannot add to it at once. It misses what the connectors beside it gain."
        )
