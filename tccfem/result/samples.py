"""A batch of results as plain arrays at fixed stations, which can be factored and added."""

from collections.abc import Iterable

import numpy as np

from tccfem.beam.values import Along, Array, ByCase
from tccfem.layout.layout import layout_of
from tccfem.result.curve import Curve
from tccfem.result.members import PartResult
from tccfem.result.places import Places
from tccfem.result.result import Result
from tccfem.result.superposition import connector_spacing

# A quantity and the member that it is of. A joint goes by the name of the part above it.
Key = tuple[str, str]
Samples = dict[Key, ByCase]


def sample(result: Result, x: Along, *, forces: str) -> Samples:
    """The batch has a beam for each load case. The places are `x`, or supports or connectors."""
    beam, whole, places = result.beam, result, Places(result.deflection.grid, x)
    result, at = places.result(whole), _level
    found = {("deflection", ""): at(result.deflection), ("reaction", ""): result.reactions}
    if (supports := layout_of(beam).supports).move:  # a limit is for the bending of a span
        found["deflection", ""] -= supports.chord(supports.sunk(result.reactions), x)
    found["moment", ""] = at(result.section_moment)
    if beam.damage:
        found["shear", ""] = places(whole.section_moment.derivative())
    for name, own in result.parts.items():
        if own.part.material.kind == "concrete" and forces != "discrete":
            found["shear_force", name] = at(own.shear_force)
        found["axial", name], found["axial_force", name] = at(own.mean_stress), at(own.axial_force)
        found |= _on_faces(own, whole.parts[name], places)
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
    places = Places(result.deflection.grid, x)
    level = places.result(result).parts
    each = (_on_faces(level[name], result.parts[name], places) for name in parts)
    return {key: values for own in each for key, values in own.items()}


def _level(curve: Curve) -> Array:
    return np.asarray(curve.coefficients[0])


def _on_faces(own: PartResult, whole: PartResult, places: Places) -> Samples:
    """Of a part that has cracked, at the edges of what is left. `own` is `whole` at the places."""
    if loss := own.ply.loss:
        low, high = map(places.of_pieces, loss.heights(whole.moment.grid.middle))
        bottom, top = (own.stress(z) * (high > low) for z in (low, high))
    else:
        bottom, top = own.stress_bottom, own.stress_top
    return {("top", own.part.name): _level(top), ("bottom", own.part.name): _level(bottom)}
