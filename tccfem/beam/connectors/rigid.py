"""A joint without slip."""

from typing import Any

from tccfem.beam.connectors.continuous import Continuous
from tccfem.beam.connectors.laws import LAWS
from tccfem.beam.keys import refuse


class Rigid(Continuous):
    def check(self) -> None:
        refuse(self.joint, "does not go with rigid = true", *LAWS, "slip_capacity")
        super().check()

    def scaled(self, factor: float) -> Any:
        return self.joint
