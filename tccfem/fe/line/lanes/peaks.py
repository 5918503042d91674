"""A batch's peaks by the compiled loop, and which beams it is for."""

from dataclasses import replace

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.loads import SagFill
from tccfem.beam.values import Array, Mask
from tccfem.fe.faults import BALANCE
from tccfem.fe.line.lanes.arrays import GAP, MOVES, trusted
from tccfem.fe.line.lanes.gauges import gauges_of
from tccfem.fe.line.lanes.handover import results
from tccfem.fe.line.model import laid_out, meshed
from tccfem.layout.layout import layout_of
from tccfem.layout.stages import stages
from tccfem.result.quantity import Quantity


def one_stage(beam: Beam) -> Beam | None:
    """The plain beam that this one is, if the loop can solve it.

    That is on rigid supports, and with no peak of a shear flow that comes from a slice's balance.
    """
    flows = any(joint.rigid for joint in beam.connections) or any(p.layup for p in beam.parts)
    built = beam.props or np.any(beam.sag) or any(isinstance(x, SagFill) for x in beam.loads)
    leaning = any(joint.lean for joint in beam.connections)  # its warning needs every force
    if flows or built or leaning or beam.floor:
        return None
    plain, *others = [stage.beam for stage in stages(beam)] if beam.staged else [beam]
    return None if others or layout_of(plain).supports.move else plain


def peak_values(
    beam: Beam, *, shear: bool, smeared: bool, refine: int
) -> tuple[dict[str, Array], Mask]:
    """The values of `fe1d(beam).peaks`, and which beams' values are sound.

    The others are for the plain solver, which keeps more digits where a connection is almost
    loose, and says what is wrong where it fails too.
    """
    mesh = meshed(beam, shear=shear, smeared=smeared, refine=refine)
    model = laid_out(replace(mesh, grid=mesh.stretches, discrete={}))
    names, gauges = gauges_of(model, mesh.discrete)
    found = results(mesh, model, gauges, MOVES + model.motions.count + len(names))
    peaks = dict(zip(names, found[MOVES + model.motions.count :], strict=True))
    forces = {}
    for index, field in model.motions.joint_fields.items():
        if (name := Quantity("connector_force", index + 1)) in peaks:
            slip = found[MOVES + field] if index in mesh.discrete else peaks[name]
            forces[name] = slip * np.ravel(beam.connections[index].slip_modulus)
    values: dict[str, Array] = {names[0]: peaks.pop(names[0])}
    if forces:
        values[Quantity("connector_force")] = np.max(list(forces.values()), axis=0)
    values |= {k: forces.get(k, v) for k, v in peaks.items() if k not in forces or len(forces) > 1}
    return values, trusted(found) & (found[GAP] <= BALANCE * values[names[0]])
