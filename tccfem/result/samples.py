"""A batch of results as plain arrays at fixed stations, which can be factored and added."""

from collections.abc import Callable, Container, Iterable
from functools import cache, partial

import numpy as np

from tccfem.beam.values import Along, Array, ByCase
from tccfem.layout.layout import layout_of
from tccfem.layout.section import Ply
from tccfem.result.curve import Curve
from tccfem.result.members import PartResult, ReinforcementResult
from tccfem.result.places import Places
from tccfem.result.result import Result
from tccfem.result.superposition import connector_spacing

# A quantity and the member that it is of. A joint goes by the name of the part above it.
Key = tuple[str, str]
Samples = dict[Key, ByCase]
_Ways = dict[Key, Callable[[], Array]]  # to take each sample


def sample(result: Result, x: Along, *, forces: str, keys: Container[Key] | None = None) -> Samples:
    """The batch has a beam for each load case. The places are `x`, or supports or connectors.

    With `keys`, no other samples are taken.
    """
    places = Places(result.deflection.grid, x)
    level = places.result(result)
    ways = _of_beam(level, result, places)
    for name, own in level.parts.items():
        ways |= _of_part(own, result.parts[name], places, result.beam.design.may_buckle)
        if own.part.material.kind == "concrete" and forces != "discrete":
            ways["shear_force", name] = partial(_read, own, "shear_force")
    for joint in range(len(level.connections)):
        ways |= _of_joint(level, joint, x, forces)
    for name, item in level.reinforcement.items():
        ways |= _of_reinforcement(item, layout_of(result.beam).plies[name], x)
    return {key: take() for key, take in ways.items() if keys is None or key in keys}


def _of_beam(level: Result, whole: Result, places: Places) -> _Ways:
    def deflection() -> Array:
        found, supports = _level(level.deflection), layout_of(level.beam).supports
        if supports.move:  # a limit is for the bending of a span
            return found - supports.chord(supports.sunk(level.reactions), places.x)
        return found

    ways: _Ways = {("deflection", ""): deflection, ("reaction", ""): lambda: level.reactions}
    ways["moment", ""] = partial(_read, level, "section_moment")
    if level.beam.damage:
        ways["shear", ""] = lambda: places(whole.section_moment.derivative())
    return ways


def _of_part(own: PartResult, whole: PartResult, places: Places, buckles: bool) -> _Ways:
    name, faces = own.part.name, cache(lambda: _on_faces(own, whole, places))
    ways: _Ways = {
        ("axial", name): partial(_read, own, "mean_stress"),
        ("axial_force", name): partial(_read, own, "axial_force"),
        ("top", name): lambda: faces()["top", name],
        ("bottom", name): lambda: faces()["bottom", name],
    }
    for plane in own.planes:
        for rate in ("axial_rate", "moment_rate"):
            ways[rate, plane.ply.key] = partial(_read, plane, rate)
        if plane is not own and not plane.ply.across:
            for number, face in enumerate(("top", "bottom")):
                ways[face, plane.ply.key] = partial(_read, plane, "judged_stresses", number)
    if own.ply.uneven or own.ply.layers:
        ways["moment", name] = partial(_read, own, "moment")
    if buckles:
        ways["whole_force", name] = lambda: _level(own.with_reinforcement()[0])
        ways["whole_moment", name] = lambda: _level(own.with_reinforcement()[1])
    for number, layer in enumerate(layer for layer in own.ply.layers if layer.across):
        ways["rolling_shear", layer.key] = partial(_read, own, "rolling_shears", number)
    return ways


def _of_joint(level: Result, joint: int, x: Along, forces: str) -> _Ways:
    beam, own = level.beam, level.connections[joint]
    name, flow = beam.parts[joint].name, partial(_read, own, "shear_flow")
    ways: _Ways = {("flow", name): flow}
    if beam.connectors[joint] and forces == "discrete":
        ways["force", name] = lambda: own.forces
    elif beam.connectors[joint]:
        ways["force", name] = lambda: flow() * connector_spacing(beam, joint, x, forces)
    return ways


def _of_reinforcement(item: ReinforcementResult, ply: Ply, x: Along) -> _Ways:
    def prestress() -> Array:
        free = ply.free_strain * item.placed.present(x)
        return 0 * _level(item.stress) - free * item.placed.modulus

    return {
        ("axial_force", ply.name): partial(_read, item, "axial_force"),
        ("flow", ply.name): partial(_read, item, "bond_flow"),
        ("top", ply.name): partial(_read, item, "judged_stresses", 0),
        ("bottom", ply.name): partial(_read, item, "judged_stresses", -1),
        ("prestress", ply.name): prestress,
    }


def _read(member: object, name: str, number: int | None = None) -> Array:
    found = getattr(member, name)
    return _level(found if number is None else found[number])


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
