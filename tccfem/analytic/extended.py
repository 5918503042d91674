"""The section in the extended gamma method, for any number of layers (Schelling).

The links between the layers that carry are joints and cross layers. With the force F_j in all
that lies above link j as the unknown, a sine-shaped load gives one equation for each link:

    (f_j + 1 / EA_j + 1 / EA_j+1) F_j - F_j-1 / EA_j - F_j+1 / EA_j+1 = e_j - e_j+1

Here e is the strain that a layer would have without slip, and f = pi² / (C l²) for a link of
stiffness C. Unlike the usual form in u = gamma a, this one also takes links that are rigid.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from tccfem.analytic.layers import Layer, carrying
from tccfem.beam import Beam
from tccfem.beam.values import Value, Varying
from tccfem.layout.layout import layout_of
from tccfem.layout.section import Ply


class Link(NamedTuple):
    """What lies between two layers that carry."""

    crossing: list[Ply]
    joint: int | None  # the connection, if it has one that slips

    def flexibility(self, beam: Beam) -> Value:
        """1 / C: the slip under a unit shear flow."""
        rolling = sum(
            p.shape.height / (p.material.elastic.G * width(beam, p)) for p in self.crossing
        )
        return rolling + (0.0 if self.joint is None else 1 / beam.smeared_stiffness(self.joint))


def width(beam: Beam, ply: Ply) -> float:
    return beam.parts[ply.part].shape.width


def links(beam: Beam) -> list[Link]:
    planes, found = layout_of(beam).planes, []
    for above, below in pairwise(carrying(beam)):
        slips = above.part != below.part and not beam.connections[above.part].rigid
        between = planes[planes.index(above) + 1 : planes.index(below)]
        found.append(Link(between, above.part if slips else None))
    return found


@dataclass(frozen=True)
class Chain:
    """The equations, with their `flexibilities` 1 / C. They are solved by elimination."""

    stack: Sequence[Layer]
    flexibilities: Sequence[Varying]
    length: Varying

    @property
    def pivots(self) -> list[Varying]:
        found: list[Varying] = []
        for (above, below), own in zip(pairwise(self.stack), self.flexibilities, strict=True):
            pivot = math.pi**2 * own / self.length**2 + 1 / above.EA + 1 / below.EA
            found.append(pivot - 1 / (above.EA**2 * found[-1]) if found else pivot)
        return found

    def reduced(self, strains: Sequence[Varying]) -> list[Varying]:
        """Each F_j, if the next one were zero."""
        found: list[Varying] = [0.0]
        for (upper, lower), above, pivot in zip(
            pairwise(strains), self.stack, self.pivots, strict=False
        ):
            found.append((upper - lower + found[-1] / above.EA) / pivot)
        return found[1:]

    def forces(self, strains: Sequence[Varying]) -> list[Varying]:
        """Each F_j, between a zero above the top layer and one below the lowest."""
        found: list[Varying] = [0.0]
        rows = zip(self.reduced(strains), self.stack[1:], self.pivots, strict=True)
        for own, below, pivot in reversed(list(rows)):
            found.insert(0, own + found[0] / (below.EA * pivot))
        return [0.0, *found]

    def kept(self, strains: Sequence[Varying]) -> list[Varying]:
        """What slip leaves of some strains, with no axial force in all."""
        pairs = zip(pairwise(self.forces(strains)), self.stack, strict=True)
        return [(below - above) / layer.EA for (above, below), layer in pairs]
