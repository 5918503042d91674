"""What the design rules of every type of joint answer."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.along import per_beam
from tccfem.beam.values import (
    Array,
    Value,
    entry,
    for_batch,
    highest,
    lowest,
    otherwise,
    picked,
    row,
)
from tccfem.beam.worked import Worked
from tccfem.design import strengths
from tccfem.design.analysis.demands import Demand, Resistance
from tccfem.design.checks.analysis import Analysis
from tccfem.design.checks.record import Check
from tccfem.design.strengths import LacksDataError
from tccfem.result.quantity import Quantity

TESTED = "tested value; EN 1995-1-1 2.4.3"


class JointRules:
    """By itself, it stands for a type that has no rules: its distances are never checked."""

    clause = "EN 1995-1-1 8.2.2"  # of a resistance that cannot be found
    # For those who lay connectors out, in mm. With no rows, their number is not free to choose.
    least_spacing = least_end_distance = 0.0
    rows_that_fit = 0
    tips_outward = False  # whether an outer fastener points at its end of the beam
    not_checked: tuple[str, ...] = ()  # for the lack of a rule
    not_given: tuple[str, ...] = ()  # what is not checked for the lack of data

    def __init__(self, beam: Beam, index: int) -> None:
        self.beam, self.number = beam, index + 1
        self.connection, self.connectors = beam.connections[index], beam.connectors[index]
        self.upper, self.lower = beam.parts[index : index + 2]
        self.least = self.approved()  # the distances that are known: along, across, end and edge

    def by_rule(self) -> tuple[Worked, str]:
        """F_Rk and its clause, where no connector was tested."""
        raise LacksDataError(
            f'give connection.{self.number} its tested resistance, or type = "dowel" and a diameter'
        )

    @cached_property
    def resistance(self) -> tuple[Worked, str]:
        """F_Rk of one connector (with all its rows) or one mm of a joint without any, and its rule."""
        tested = self.connection.resistance
        return self.by_rule() if tested is None else (Worked("F_Rk", tested, "N"), TESTED)

    def demands(self, analysis: Analysis) -> Iterator[Demand]:
        clause = self.clause
        with suppress(LacksDataError):
            clause = self.resistance[1]
        yield self.on_force(analysis, "connector", clause, self._design_resistance)

    def _design_resistance(self, k_mod: Worked | Value) -> Worked:
        return strengths.of_joint(self.beam, self.resistance[0], k_mod)

    def details(self, analysis: Analysis) -> Iterator[Check]:
        """The checks that need no load. It also leaves its notes."""
        lacks = f'there is no rule for connectors of type "{self.connection.type}"'
        return analysis.not_made(self.name("connector_spacing"), "", lacks)

    def building_notes(self) -> Iterator[str]:
        """What a builder must know besides the positions."""
        return iter(())

    def approved(self) -> dict[str, Worked]:
        """The least distances that the case gives."""
        return {
            way: Worked(symbol, value, "mm", key)
            for way, symbol, key in (
                ("along", "a_1", "least_spacing"),
                ("across", "a_2", "least_row_spacing"),
                ("end", "a_3", "least_end_distance"),
                ("edge", "a_4", "least_edge_distance"),
            )
            if (value := getattr(self.connection, key)) is not None
        }

    def name(self, kind: str) -> Quantity:
        return Quantity(kind, self.number)

    def on_force(self, analysis: Analysis, kind: str, clause: str, limit: Resistance) -> Demand:
        """The connectors' forces, or the flow without any. Smeared, there is one at any x."""
        name, upper = self.name(kind), self.upper.name
        key, unit = ("force", "N") if self.connectors else ("flow", "N/mm")
        x = self.connectors.x if self.connectors and analysis.loaded.solver.discrete else analysis.x
        x = for_batch(x, self.beam.batch) if x.ndim == 1 else x
        return Demand(name, clause, unit, x, lambda s: [s[key, upper]], limit, either=True)

    def room(self) -> tuple[Array, float]:
        """The distances from connector to connector, and the least to an end of the timber."""
        assert self.connectors is not None
        length, (first, last), (left, right) = self.beam.length, self.outermost, self.run_on
        real, pitches = self.connectors.real[..., 1:], np.diff(self.connectors.x)
        # Where a batch is padded, the first distance stands again. A lone connector has the length.
        own = np.where(real[..., :1], pitches[..., :1], length) if real.size else row(length)
        pitches = np.where(real, pitches, own) if real.size else own
        return pitches, lowest(first + left, length + right - last)

    @property
    def outermost(self) -> tuple[float, float]:
        """The places of the first connector and of the last."""
        assert self.connectors is not None
        x, last = self.connectors.x, np.asarray(self.connectors.count) - 1
        return per_beam(entry(x, 0)), per_beam(picked(x, last))

    @property
    def run_on(self) -> tuple[float, float]:
        """How far the timber reaches past each end of the beam: to the far edge of its bearing."""
        beam, half = self.beam, otherwise(self.beam.design.bearing_length, 0.0) / 2
        first, last = (per_beam(entry(beam.support_x, end)) for end in (0, -1))
        return highest(half - first, 0.0), highest(last + half - beam.length, 0.0)

    @property
    def rows(self) -> float:
        return otherwise(self.connection.rows, 1)
