"""The law that screws follow to failure, where the case gives them none."""

from dataclasses import replace

from tccfem.beam import Beam, Connection
from tccfem.beam.connectors.laws import LAWS, TEST_SLIP
from tccfem.beam.connectors.screw import Screw
from tccfem.design.checks.connectors.lean import wrong_lean
from tccfem.design.checks.connectors.screw import ScrewRules
from tccfem.design.strengths import LacksDataError
from tccfem.errors import NotApplicableError


def with_screw_laws(beam: Beam) -> tuple[Beam, list[str]]:
    """The beam with those laws, and a note on each."""
    joints, notes = list(beam.connections), []
    for index, joint in enumerate(joints):
        if fault := wrong_lean(beam, index):
            raise NotApplicableError(
                f"a nonlinear analysis has no law for pushed screws. In connection {index + 1}, {fault}"
            )
        if isinstance(joint.kind, Screw) and all(getattr(joint, law) is None for law in LAWS):
            try:
                joints[index], note = _with_law(ScrewRules(beam, index))
            except LacksDataError as error:
                note = f"For its screws to have a strength, {error}."
            notes.append(f"Connection {index + 1} has no law of its own. {note}")
    return (replace(beam, connections=joints) if notes else beam), notes


def _with_law(rules: ScrewRules) -> tuple[Connection, str]:
    """An upright screw bends like a dowel. An inclined one pulls out or breaks soon after its peak."""
    joint, force = rules.connection, rules.least_resistance()
    at_peak = force / (joint.slip_modulus * joint.ultimate_share)
    slip = joint.slip_capacity or (TEST_SLIP if rules.upright else at_peak)
    note = (
        f"By our own rule its screws yield at their characteristic resistance, {force / 1e3:.4g} kN "
        f"a position, and fail at a slip of {slip:.3g} mm. Most tests give more."
    )
    if rules.on_concrete and joint.concrete_resistance is None:
        note += " Without concrete_resistance, they are taken to hold in the slab."
    if joint.crossed and joint.f_compk is None and joint.resistance is None:
        note += " Without f_compk, they are taken not to buckle."
    return replace(joint, yield_force=force, slip_capacity=slip), note
