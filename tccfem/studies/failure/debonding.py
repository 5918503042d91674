"""Bonds in an analysis to failure: the law that each gets, and how far it has let go."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.materials.strengths import bond_strength
from tccfem.beam.reinforcement import Cohesion, Placement
from tccfem.layout.bond import can_soften, cohesion, long_bond_force
from tccfem.result import Curve

MOST_ELEMENTS = 400  # along one reinforcement, before refining


def with_softening_bonds(beam: Beam) -> Beam:
    items = [replace(own.item, cohesion=_law(beam, own)) for own in beam.placements]
    return replace(beam, reinforcement=items)


def _law(beam: Beam, placed: Placement) -> Cohesion | None:
    if (strength := bond_strength(beam, placed)) is None or not can_soften(beam, placed):
        return None
    energy = beam.design.bond_energy
    return cohesion(placed, energy=energy, strength=min(strength, _resolved(placed, energy)))


def _resolved(placed: Placement, energy: float) -> float:
    """The largest strength at which the mesh can follow the length that softens."""
    shortest = (placed.end - placed.start) / MOST_ELEMENTS
    return long_bond_force(placed, energy).value / (placed.perimeter * shortest)


def law_notes(beam: Beam) -> Iterator[str]:
    for placed in beam.placements:
        if (law := placed.item.cohesion) is None:
            continue
        peak, strength = law.strength / placed.perimeter, bond_strength(beam, placed) or 0
        note = (
            f'The bond of "{placed.item.name}" softens from {peak:.3g} MPa, and is loose at a slip '
            f"of {law.last_slip:.3g} mm."
        )
        if peak < 0.999 * strength:
            note += f" Its strength of {strength:.3g} MPa is lowered, and its fracture energy kept."
        yield note


def loose_stretches(damage: Curve) -> list[tuple[float, float]]:
    loose = np.minimum(*damage.ends()) > 1 - 1e-9
    borders = damage.grid.x[np.flatnonzero(np.diff(loose, prepend=False, append=False))]
    return [(start, end) for start, end in borders.reshape(-1, 2).tolist()]


def damage_data(damage: Curve) -> dict[str, Any]:
    """Points to join by straight lines, without those inside a level stretch."""
    x = np.repeat(damage.grid.x, 2)[1:-1]
    points = np.stack([x, np.stack(damage.ends(), axis=-1).ravel().round(6)], axis=-1)
    points = points[np.append(True, np.diff(points, axis=0).any(axis=1))]
    changes = np.diff(points[:, 1]) != 0
    x, values = points[np.append(True, changes) | np.append(changes, True)].T
    loose = [list(own) for own in loose_stretches(damage)]
    return {"loose": loose, "x": x.tolist(), "damage": values.tolist()}
