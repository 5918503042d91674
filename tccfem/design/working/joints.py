"""The slip modulus of each joint."""

from collections.abc import Iterator

from tccfem.beam import Beam
from tccfem.beam.connectors.described import Described
from tccfem.beam.worked import Worked


def slip_moduli(beam: Beam) -> Iterator[Worked]:
    for index, joint in enumerate(beam.connections):
        if joint.rigid:
            continue
        found = Worked("K_ser", joint.slip_modulus, joint.modulus_unit)
        if joint.derived_stiffness is not None and isinstance(joint.kind, Described):
            found = joint.kind.slip_modulus(beam.parts[index], beam.parts[index + 1], beam.design)
        yield found.called("K_ser", f"of joint {index + 1}")
