"""Connectors with a `type`, whose stiffness follows from their sizes and the parts that they join."""

from typing import ClassVar

import numpy as np

from tccfem.beam.connectors.joint import DISTANCES
from tccfem.beam.connectors.tested import Tested
from tccfem.beam.design import Design
from tccfem.beam.keys import refuse
from tccfem.beam.part import Part
from tccfem.beam.values import require
from tccfem.beam.worked import Worked

OWN_STIFFNESS = "connection.stiffness"  # the key that overrides a recalled rule for K_ser


class Described(Tested):
    above: ClassVar[tuple[str, ...]] = ("concrete", "timber")  # what it can join to timber
    takes_distances: ClassVar[bool] = False  # whether an approval may replace its least ones

    def check(self) -> None:
        super().check()
        if not self.takes_distances:
            refuse(self.joint, "is for connectors without a type, and for screws", *DISTANCES)

    def require_fit(self, upper: Part, lower: Part) -> None:
        fits = upper.material.kind in self.above and lower.material.kind == "timber"
        problem = (
            f"is for {' or '.join(self.above)} on timber: for {upper.material.kind} on "
            f"{lower.material.kind} leave it out, and give the tested stiffness and resistance"
        )
        require(fits, problem, "type", self.joint.type)

    def require_room(self, timber: Part, **largest: float) -> None:
        for name, most in largest.items():
            if (value := getattr(self.joint, name)) is not None:
                problem = f'is too large for "{timber.name}": at most {np.min(most):g} mm fits'
                require(value <= most, problem, name, value)

    def slip_modulus(self, upper: Part, lower: Part, design: Design) -> Worked:
        """K_ser in N/mm."""
        raise NotImplementedError
