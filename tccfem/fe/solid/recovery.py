"""From the solved prism to the forces and curves that compare with the beam models."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from tccfem.beam import PointLoad
from tccfem.beam.loads import BEARING
from tccfem.beam.values import Array
from tccfem.fe.solid import curves
from tccfem.fe.solid.elasticity import Measure, moduli, side_slips, slip
from tccfem.fe.solid.faces import judged_corners
from tccfem.fe.solid.peel import peel_stress
from tccfem.fe.solid.result import SolidResult
from tccfem.fe.solid.section import XX, XY, XZ, Member, Section, X
from tccfem.fe.solid.solver import Solution
from tccfem.layout.layout import layout_of
from tccfem.layout.section import Ply
from tccfem.result import ConnectionResult, Curve, PartResult, ReinforcementResult
from tccfem.result.joints import discrete_connection, rigid_connection, smeared_connection
from tccfem.result.layered import part_of

GLUE_REACH = 2.0  # mm: the least length that a glue line's shear is averaged over
Weights = Callable[[Array], Array]


def recover(solution: Solution) -> SolidResult:
    model = solution.model
    beam, section, grid = model.beam, model.section, model.grid
    z = section.gauss.of(section.points[:, 1])

    def lever(areas: Array) -> Array:
        return areas * (areas @ z / areas.sum() - z)

    def on_part(index: int) -> list[Member]:
        return [member for member in section.bodies if member.host(beam) == index]

    reinforcement = {
        p.item.name: _reinforcement(solution, number) for number, p in enumerate(beam.placements)
    }
    connections = [_connection(solution, joint) for joint in range(len(beam.connections))]

    parts, zero = dict[str, PartResult](), grid.constant(0.0)

    def unbent(member: Member, axial_rate: Curve) -> PartResult:
        """A part or a layer, but for the rate of its moment."""
        turning = -lever(member.areas) / (lever(member.areas) @ -z)
        rotation = curves.through_planes(
            grid, solution.moves @ section.along(X, section.nodal(turning))
        )
        force, moment = _resultant(solution, member, XX), _resultant(solution, member, XX, lever)
        known = force, moment, rotation, axial_rate, zero, connections, reinforcement
        return PartResult(beam, member.index, *known, layer=member.layer)

    for index, ply in enumerate(layout_of(beam).parts):
        if ply.layers:
            layers = [unbent(member, zero) for member in section.planes(index)]
            parts[ply.name] = part_of(_with_rates(solution, layers, connections))
            continue
        shear = -sum((_resultant(solution, own, XZ) for own in on_part(index)), zero)
        axial_rate = -sum((reinforcement[p.item.name].bond_flow for p in ply.bonded), zero)
        for joint, sign in ((index - 1, 1), (index, -1)):
            if 0 <= joint < len(connections):
                axial_rate += connections[joint].shear_flow * sign
                shear += connections[joint].shear_flow * (beam.connections[joint].gap / 2)
        # What the shear force has left, once the flows have had their share, changes the moment.
        part = unbent(section.members[index], axial_rate)
        parts[ply.name] = _bent(part, axial_rate, shear - part.shear_force)

    skew = section.dimensions == 3 and not section.symmetric
    return SolidResult(
        f"fe{section.dimensions}d",
        beam,
        solution.reactions,
        curves.through_planes(grid, solution.moves @ -section.rise),
        parts,
        connections,
        reinforcement,
        notes=_notes(solution),
        unknowns=section.whole_size * (2 * len(grid.size) + 1),
        solution=solution,
        corner_stresses=_corner_stresses(solution) if skew else {},
    )


def _bent(plane: PartResult, axial_rate: Curve, shear: Curve) -> PartResult:
    """With its rates. Its reinforcement bends too, and takes its share of the `shear`."""
    moment_rate = shear / (1 + sum(plane.bends_along(item.placed) for item in plane.bonded))
    return replace(
        plane,
        axial_force=curves.bowed(plane.axial_force, axial_rate),
        moment=curves.bowed(plane.moment, moment_rate),
        axial_rate=axial_rate,
        moment_rate=moment_rate,
    )


def _with_rates(
    solution: Solution, layers: list[PartResult], connections: list[ConnectionResult]
) -> list[PartResult]:
    """Rates from each layer's shear force, so that its mean shear stress is that of the solid."""
    section, zero, index = solution.model.section, layers[0].axial_rate, layers[0].ply.part
    beam, shears, above = section.beam, [], zero
    for layer in layers:
        own = [
            body
            for body in section.bodies
            if body.host(beam) == index
            and layer.layer
            == (body.layer if body.role == "part" else beam.placements[body.index].layer)
        ]
        shears.append(-sum((_resultant(solution, body, XZ) for body in own), zero))
    flows = [connections[index - 1].shear_flow if index else zero]
    for number, layer in enumerate(layers[:-1]):
        above = sum((item.axial_force for item in layer.bonded), above + layer.axial_force)
        # A cross layer's shear is all but uniform, and smoother than the rate of a force.
        beside = [n for n in (number, number + 1) if layers[n].ply.across]
        each = [shears[n] / layers[n].ply.shape.height for n in beside]
        rate = curves.mean_rate(above, layer.ply.shape.height, 0.0, beam.length)
        flows.append(sum(each, zero) / len(each) if each else flows[0] - rate)
    flows.append(connections[index].shear_flow if index < len(connections) else zero)
    found = []
    for layer, shear, (top, bottom) in zip(layers, shears, pairwise(flows), strict=True):
        (low, high), z, axial_rate = layer.ply.faces, layer.net_section.z, top - bottom
        shear -= top * (high - z) + bottom * (z - low)
        for item in layer.bonded:
            axial_rate -= item.bond_flow
            shear -= item.bond_flow * (z - item.placed.shape.z)
        found.append(_bent(layer, axial_rate, shear))
    return found


def _resultant(
    solution: Solution, member: Member, stress: int, weights: Weights = np.asarray
) -> Curve:
    """The integral of one stress over a member. `weights` makes its factors from the areas."""
    model = solution.model
    rows, ratio = _rows(model.section, member, stress)
    free = model.section.free_strain(member)
    values = np.zeros((len(model.grid.size), 2))
    for state, present in enumerate(model.states):
        if (areas := model.section.areas(member, present)).any():
            factors, own = weights(areas * ratio), model.prism.state == state
            measure = model.elasticity.measure(
                factors[:, None] * rows, -float(factors @ rows[:, XX]) * free
            )
            values[own] = solution.measured(measure)[own]
    return curves.straight(model.grid, values)


def _rows(section: Section, member: Member, stress: int) -> tuple[Array, Array]:
    """At each Gauss point, a stress from the strains over the ratio of its modulus; and that ratio."""
    rows, ratio = np.zeros((len(member.areas), 6)), np.ones(len(member.areas))
    whole = member.role == "part" and member.zone is None and section.beam.parts[member.index].zones
    for body in section.planes(member.index) if whole else [member]:
        there, own = body.areas > 0, body.material.elastic.E / member.material.elastic.E
        rows[there], ratio[there] = moduli(body.material, section.dimensions)[stress] / own, own
    return rows, ratio


def _corner_stresses(solution: Solution) -> dict[str, list[Curve]]:
    """At each part's outermost corners, from the plane that has its force and both its moments."""
    section, found = solution.model.section, {}
    beam = section.beam
    terms = np.c_[np.ones(len(section.gauss.nodes)), section.gauss.of(section.points.T).T]

    def weights_at(corner: Array) -> Weights:
        return lambda areas: (
            areas * (terms @ np.linalg.solve(terms.T * areas @ terms, np.append(1, corner)))
        )

    def of_uneven(ply: Ply, corner: Array, level: float) -> Curve:
        x, member = solution.model.grid.middle, section.members[ply.part]
        z = np.clip(corner[1], *ply.extent(x))
        foot, above = (
            _resultant(solution, member, XX, weights_at(np.array([corner[0], level + rise])))
            for rise in (0.0, 1.0)
        )
        return (foot + (above - foot) * z) * ply.ratio_at(z, x)

    for ply, level in zip(layout_of(beam).parts, beam.undersides, strict=True):
        bodies, lift = section.planes(ply.part), np.array([0, level])
        if ply.uneven:
            found[ply.name] = [of_uneven(ply, corner, level) for _, corner in judged_corners(ply)]
            continue
        found[ply.name] = [
            curves.joined(_resultant(solution, bodies[plane], XX, weights_at(corner + lift)))
            for plane, corner in judged_corners(ply)
        ]
    return found


def _reinforcement(solution: Solution, number: int) -> ReinforcementResult:
    section, grid = solution.model.section, solution.model.grid
    placed, member = section.beam.placements[number], section.member("reinforcement", number)
    force = _resultant(solution, member, XX)
    start, end = placed.start, placed.end
    if placed.clamped:  # a clamp takes its force within the last element
        force, start, end = curves.without_ends(force, start, end)
    if placed.item.glue is None:
        reach = section.beam.parts[placed.part].shape.height
        flow = curves.mean_rate(force, reach, start, end, free_ends=not placed.clamped)
    else:
        gained = curves.straight(grid, solution.measured(_glue_flow(solution, number)))
        gained = (gained * placed.present(grid.middle)).integral()
        flow = curves.mean_rate(
            gained, max(placed.item.glue_thickness or 0, GLUE_REACH), placed.start, placed.end
        )
    stress = curves.bowed(force, flow) / member.areas.sum()
    z = section.gauss.of(section.points[:, 1])
    lever = placed.shape.z + section.beam.undersides[placed.part] - z
    gradient = _resultant(solution, member, XX, lambda areas: areas * lever / (areas @ lever**2))
    return ReinforcementResult(
        placed, stress, gradient, flow, True, peel_stress=peel_stress(solution, number)
    )


def _glue_flow(solution: Solution, number: int) -> Measure:
    """The shear flow onto a reinforcement, as a mean through the glue's thickness."""
    section = solution.model.section
    if number in section.side_glue:
        slips, stiffnesses = side_slips(section, number)
        return Measure(slips.T @ stiffnesses, np.zeros(slips.shape[1]))
    placed, glue = section.beam.placements[number], section.member("glue", number)
    y, z = section.points.T
    y = y if section.dimensions == 3 else y + placed.shape.y
    depth = placed.shape.depth_of(y, z - section.beam.undersides[placed.part])
    assert placed.item.glue_thickness is not None
    # A weight that falls from 1 on the reinforcement to 0 on the part.
    nearness = np.clip(1 + depth / placed.item.glue_thickness, 0, 1)
    slope = np.einsum("pn,pnd->pd", nearness[section.gauss.nodes], section.gauss.gradients)
    rows = moduli(glue.material, section.dimensions)[[XY, XZ]]
    return solution.model.elasticity.measure(glue.areas[:, None] * slope @ rows)


def _connection(solution: Solution, joint: int) -> ConnectionResult:
    model = solution.model
    beam, grid = model.beam, model.grid
    if beam.connections[joint].rigid:
        return rigid_connection(_rigid_flow(solution, joint))
    slips = curves.joined(curves.straight(grid, solution.measured(slip(model.section, joint))))
    if joint not in model.patches:
        # A bedding too stiff to tell from a rigid one was softened: its flow is what holds.
        softened = model.beddings[joint] / beam.smeared_stiffness(joint)
        return smeared_connection(beam, joint, slips * softened)
    springs = model.prism.springs[list(model.patches).index(joint)]
    on_patches, owner = solution.spring_forces[joint], model.patches[joint].owner
    forces = (on_patches / np.bincount(owner))[owner]
    flow = grid.constant((on_patches / springs.lengths)[springs.owner] * (springs.owner >= 0))
    return discrete_connection(beam, joint, slips, flow, forces)


def _rigid_flow(solution: Solution, joint: int) -> Curve:
    """From the force below the joint, since in a floor the slab also takes from its neighbours."""
    section, zero = solution.model.section, solution.model.grid.constant(0.0)
    beam = section.beam
    below = [member for member in section.bodies if member.host(beam) > joint]
    force = sum((_resultant(solution, member, XX) for member in below), zero)
    return curves.mean_rate(force, beam.depth, 0.0, beam.length)


def _notes(solution: Solution) -> list[str]:
    model, notes = solution.model, []
    beam = model.beam
    bare = any(isinstance(load, PointLoad) and load.bearing is None for load in beam.loads)
    if bare and model.section.beam.floor is None:  # a floor says so for every model
        notes.append(
            f"In solids, a point load without a bearing acts on {BEARING:g} mm (less at an end)."
        )
    for (joint, _), springs in zip(model.patches.items(), model.prism.springs, strict=False):
        if (longest := springs.lengths.max()) > beam.depth:
            notes.append(
                f"In solids, a connector of joint {joint + 1} acts on a patch up to {longest:.0f} mm long. "
                "If it is shorter, as a notch is, give its patch_length."
            )
    return notes
