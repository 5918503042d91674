"""A beam lowered once for solving: its supports, its loads, and the plies of its section."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.loads import Patch
from tccfem.beam.values import Along, Varying, row
from tccfem.layout.section import Ply, part_ply, reinforcement_ply
from tccfem.layout.supports import Supports, supports_of


@dataclass(frozen=True, eq=False)
class Layout:
    """The section is constant between each two `steps`."""

    supports: Supports
    loads: list[Patch]
    parts: list[Ply]
    reinforcement: list[Ply]
    props: list[float]

    @cached_property
    def plies(self) -> dict[str, Ply]:
        """By name, the parts first."""
        return {ply.name: ply for ply in (*self.parts, *self.reinforcement)}

    @cached_property
    def planes(self) -> list[Ply]:
        """The parts from the top, with a layered one as its layers."""
        return [ply for part in self.parts for ply in part.planes]

    @cached_property
    def steps(self) -> list[Varying]:
        ends: list[Varying] = [
            x for ply in self.parts for p in ply.bonded for x in (p.start, p.end)
        ]
        ends += [x for ply in self.parts for own in ply.damage for x in (own.start, own.end)]
        return ends + [ply.loss.edges for ply in self.parts if ply.loss]

    @cached_property
    def prismatic(self) -> bool:
        return all(np.all((x <= 0) | (x >= self.supports.length)) for x in self.steps)

    @cached_property
    def key_points(self) -> Along:
        """Where a support, a load or the section changes something. Connectors are apart."""
        ends = (x for load in self.loads for x in (load.start, load.end))
        return row(self.supports.borders, *self.props, *ends, *self.steps)

    @cached_property
    def sloping(self) -> bool:
        """Whether any load varies along its length."""
        return any(np.any(load.rise) for load in self.loads)

    def upper(self, count: int) -> "Layout":
        """With only so many parts from the top, and their reinforcement."""
        bonded = [ply for ply in self.reinforcement if ply.part < count]
        return replace(self, parts=self.parts[:count], reinforcement=bonded)

    @property
    def strained(self) -> bool:
        return any(np.any(ply.free_strain) for ply in self.plies.values())


def layout_of(beam: Beam) -> Layout:
    """It is kept with the beam. It does not refer back, so a batch is freed as soon as it is done."""
    if "_layout" not in vars(beam):
        vars(beam)["_layout"] = Layout(
            supports_of(beam),
            beam.patches,
            [part_ply(beam, index) for index in range(len(beam.parts))],
            [reinforcement_ply(beam, placed) for placed in beam.placements],
            [prop.at for prop in beam.props],
        )
    return vars(beam)["_layout"]
