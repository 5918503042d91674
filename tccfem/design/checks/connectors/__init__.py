"""The joints: each connector's force, and the room that it needs. A module has a type's rules."""

from collections.abc import Iterator

from tccfem.beam import Beam
from tccfem.beam.connectors.continuous import Continuous
from tccfem.beam.connectors.dowel import Dowel
from tccfem.beam.connectors.notch import Notch
from tccfem.beam.connectors.rigid import Rigid
from tccfem.beam.connectors.screw import Screw
from tccfem.beam.connectors.tested import Tested
from tccfem.design.analysis.demands import Demand
from tccfem.design.checks.analysis import Analysis
from tccfem.design.checks.connectors.dowel import DowelRules
from tccfem.design.checks.connectors.notch import NotchRules
from tccfem.design.checks.connectors.rules import JointRules
from tccfem.design.checks.connectors.screw import ScrewRules
from tccfem.design.checks.connectors.tested import ContinuousRules, TestedRules
from tccfem.design.checks.record import Check

# By the very class: a type that is built on another does not inherit its rules.
RULES: dict[type, type[JointRules]] = {
    Dowel: DowelRules,
    Notch: NotchRules,
    Screw: ScrewRules,
    Tested: TestedRules,
    Continuous: ContinuousRules,
    Rigid: ContinuousRules,
}


def joints_of(beam: Beam) -> list[JointRules]:
    kinds = (type(connection.kind) for connection in beam.connections)
    return [RULES.get(kind, JointRules)(beam, index) for index, kind in enumerate(kinds)]


def demands(analysis: Analysis) -> Iterator[Demand]:
    for joint in joints_of(analysis.beam):
        yield from joint.demands(analysis)


def checks(analysis: Analysis) -> Iterator[Check]:
    yield from analysis.judge_all(demands)
    for joint in joints_of(analysis.beam):
        yield from joint.details(analysis)
