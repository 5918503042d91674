"""Connectors at points, with a stiffness and a resistance from tests."""

from typing import Any

from tccfem.beam.connectors.joint import LAYOUTS, SPACINGS, JointType, require_few_connectors
from tccfem.beam.keys import refuse
from tccfem.beam.values import require


class Tested(JointType):
    def check(self) -> None:
        refuse(self.joint, "does not suit this joint: give resistance", "resistance_per_length")
        rows = self.joint.rows
        require(rows is None or rows % 1 == 0, "must be a whole number", "rows", rows)
        given = [name for name in LAYOUTS if getattr(self.joint, name) is not None]
        require(len(given) == 1, "give exactly one of spacing, positions and zones")
        if isinstance(items := getattr(self.joint, given[0]), tuple):
            require(len(items) > 0, "is empty: at least one is wanted", given[0])
            require_few_connectors(len(items), given[0])
        else:
            refuse(self.joint, "is for positions or zones, not one spacing", "effective_spacing")

    @property
    def patch_length(self) -> float:
        return self.joint.patch_length

    def scaled(self, factor: float) -> Any:
        layout = {name: getattr(self.joint, name) for name in (*SPACINGS, "gap")}
        stiffness = self.joint.stiffness * factor
        return type(self.joint)(stiffness=stiffness, patch_length=self.patch_length, **layout)
