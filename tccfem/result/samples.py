"""A batch of results as plain arrays at fixed stations, which can be factored and added."""

from collections.abc import Iterable

from tccfem.beam.values import Along, ByCase
from tccfem.layout.layout import layout_of
from tccfem.result.members import PartResult
from tccfem.result.places import Places
from tccfem.result.result import Result
from tccfem.result.superposition import connector_spacing

# A quantity and the member that it is of. A joint goes by the name of the part above it.
Key = tuple[str, str]
Samples = dict[Key, ByCase]


def sample(result: Result, x: Along, *, forces: str) -> Samples:
    """The batch has a beam for each load case. The places are `x`, or supports or connectors."""
    beam, at = result.beam, Places(result.deflection.grid, x)
    found = {("deflection", ""): at(result.deflection), ("reaction", ""): result.reactions}
    if (supports := layout_of(beam).supports).move:  # a limit is for the bending of a span
        found["deflection", ""] -= supports.chord(supports.sunk(result.reactions), x)
    found["moment", ""] = at(result.section_moment)
    if beam.damage:
        found["shear", ""] = at(result.section_moment.derivative())
    for name, own in result.parts.items():
        found["axial", name], found["axial_force", name] = at(own.mean_stress), at(own.axial_force)
        found |= _on_faces(own, at)
        for plane in own.planes:
            key = plane.ply.key
            found["axial_rate", key] = at(plane.axial_rate)
            found["moment_rate", key] = at(plane.moment_rate)
            if plane is not own and not plane.ply.across:
                found["top", key], found["bottom", key] = map(at, plane.judged_stresses)
        if own.ply.uneven:
            found["moment", name] = at(own.moment)
        if beam.design.may_buckle:
            found["whole_force", name], found["whole_moment", name] = map(
                at, own.with_reinforcement()
            )
        if own.ply.layers:
            found["moment", name] = at(own.moment)
            crossing = (layer.key for layer in own.ply.layers if layer.across)
            shears = zip(crossing, own.rolling_shears, strict=True)
            found |= {("rolling_shear", key): at(shear) for key, shear in shears}
    for joint, connection in enumerate(result.connections):
        name = beam.parts[joint].name
        found["flow", name] = flow = at(connection.shear_flow)
        if beam.connectors[joint] and forces == "discrete":
            found["force", name] = connection.forces
        elif beam.connectors[joint]:
            found["force", name] = flow * connector_spacing(beam, joint, x, forces)
    for name, item in result.reinforcement.items():
        found["axial_force", name], found["flow", name] = at(item.axial_force), at(item.bond_flow)
        found["top", name], found["bottom", name] = (at(item.judged_stresses[n]) for n in (0, -1))
        free = layout_of(beam).plies[name].free_strain * item.placed.present(x)
        found["prestress", name] = 0 * found["top", name] - free * item.placed.modulus
    return found


def face_stresses(result: Result, parts: Iterable[str], x: Along) -> Samples:
    """Only those samples that are on the top and the bottom of some parts."""
    at = Places(result.deflection.grid, x)
    return {key: own for name in parts for key, own in _on_faces(result.parts[name], at).items()}


def _on_faces(own: PartResult, at: Places) -> Samples:
    """Of a part that has cracked, at the edges of what is left."""
    if loss := own.ply.loss:
        low, high = (loss.at(z, own.moment.grid.middle) for z in (loss.bottom, loss.top))
        bottom, top = (own.stress(z) * (high > low) for z in (low, high))
    else:
        bottom, top = own.stress_bottom, own.stress_top
    return {("top", own.part.name): at(top), ("bottom", own.part.name): at(bottom)}
