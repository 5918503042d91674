"""A joint with a stiffness per length."""

from typing import Any

from tccfem.beam.connectors.joint import DISTANCES, SPACINGS, JointType
from tccfem.beam.connectors.laws import LAWS
from tccfem.beam.keys import refuse


class Continuous(JointType):
    def check(self) -> None:
        joint = self.joint
        refuse(joint, "is for one connector: give a stiffness and a spacing instead", *LAWS)
        refuse(joint, "does not suit this joint: give resistance_per_length", "resistance")
        refuse(joint, "is for connectors without a type", *DISTANCES)
        refuse(joint, "belongs to connectors, which need a stiffness each", *SPACINGS, "rows")

    def scaled(self, factor: float) -> Any:
        per_length = self.joint.stiffness_per_length * factor
        return type(self.joint)(stiffness_per_length=per_length, gap=self.joint.gap)
