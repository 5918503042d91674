"""A reinforcement's clamps, which hold its ends to the plane section of its part."""

from typing import NamedTuple

import numpy as np

from tccfem.beam.values import Array
from tccfem.fe.solid.elasticity import Measure
from tccfem.fe.solid.prism import Springs
from tccfem.fe.solid.section import Section, X
from tccfem.layout.bond import clamped_ends
from tccfem.result import Grid

_GIVE = 0.01  # mm: a clamp gives as much as this length of its reinforcement stretches


class Clamp(NamedTuple):
    """`slip` has weights on the nodes' axial displacements. It is held in each of the `elements`."""

    slip: Array
    elements: list[int]
    stiffness: float


def clamps_of(section: Section, grid: Grid) -> list[Clamp]:
    beam, found = section.beam, []
    for number, placed in enumerate(beam.placements):
        if not (ends := clamped_ends(beam, placed)):
            continue
        inside = np.flatnonzero(placed.present(grid.middle))
        middle = (placed.start + placed.end) / 2
        elements = [int(inside[-1 if end > middle else 0]) for end in ends]
        stiffness = placed.modulus * placed.shape.area / _GIVE
        found.append(Clamp(_slip(section, number), elements, stiffness))
    return found


def _slip(section: Section, number: int) -> Array:
    """The reinforcement's mean displacement, less that of the plane which best fits its part."""
    placed, own = section.beam.placements[number], section.member("reinforcement", number).areas
    host = section.planes(placed.part)[placed.layer or 0]
    areas = section.areas(host, np.ones(len(section.holes), int))
    places = section.gauss.of(section.points.T).T
    terms = np.c_[np.ones(len(own)), places - own @ places / own.sum()]
    plane = areas * (terms @ np.linalg.pinv(terms.T * areas @ terms)[0])
    return section.nodal(own / own.sum() - plane)


def clamp_springs(section: Section, grid: Grid, clamp: Clamp) -> Springs:
    owner = np.full(len(grid.size), -1)
    owner[clamp.elements] = np.arange(len(clamp.elements))
    slip, lengths = section.along(X, clamp.slip), grid.size[clamp.elements]
    return Springs(Measure(slip, 0 * slip), owner, lengths, clamp.stiffness + 0 * lengths)
