"""What a finite-element result itself cannot see in a given beam, and what else to heed in it."""

from collections.abc import Iterable, Iterator
from itertools import accumulate

import numpy as np

from tccfem.beam import Beam, Material
from tccfem.beam.materials.grades import concrete_tensile_strength
from tccfem.beam.materials.strengths import strengths
from tccfem.beam.values import SAME_POINT
from tccfem.design.codes.en1992 import strength_from_modulus
from tccfem.fe.solid.faces import is_symmetric
from tccfem.layout.layout import layout_of
from tccfem.methods import METHODS
from tccfem.result import Curve, Result
from tccfem.result.floor import FloorResult

# EN 1992-1-1:2004, 5.3.2.1 counts a flange in full up to an eighth of the span each side.
WIDE = 0.25
DEEP = 10  # span over depth


def blind_spots(result: Result) -> list[str]:
    return [
        *_shape_notes(result.beam, result.model),
        *_cracking_notes(result),
        *_knife_edge_notes(result),
        *_thin_layer_notes(result),
        *_support_notes(result),
        *anchor_notes(result),
        *_rigid_joint_notes(result),
    ]


def _shape_notes(beam: Beam, model: str) -> Iterator[str]:
    span = layout_of(beam).supports.lengths(overhangs=2).max()
    dimensions = METHODS[model].dimensions
    narrowest = min(part.shape.width for part in beam.parts)
    for part in beam.parts:
        if part.shape.width - narrowest > WIDE * span and dimensions < 3 and not beam.floor:
            yield (
                f'"{part.name}" is wide: {part.shape.width / span:.0%} of the span. {model} counts all of '
                "its width, but shear lag leaves its edges less stressed. fe3d sees that."
            )
    if not is_symmetric(beam):
        held = f"{model} takes it as held sideways. If it is not, its corners carry more: see fe3d."
        if dimensions == 3:
            held = (
                "Only the supports hold it sideways here, and the peaks are those at its corners."
            )
        yield f"The section is not symmetric, so it bends sideways too. {held}"
    if span <= DEEP * beam.depth and dimensions < 2:
        yield (
            f"The beam is deep: its span is {span / beam.depth:.1f} times its depth. {model} keeps "
            "each part plane and cannot see it being squashed. fe2d sees that."
        )


def _cracking_notes(result: Result) -> Iterator[str]:
    for part in result.beam.parts:
        if part.material.kind == "concrete":
            tension, x = result.peaks[f"tension:{part.name}"]
            strength, source = tensile_strength(part.material)
            where = "check" if result.beam.floor else "push and solve --nonlinear"
            if tension > strength:
                yield (
                    f'"{part.name}" will crack: its tension of {tension:.2f} MPa at x = {x:.0f} mm is '
                    f"past its mean tensile strength of {strength:.2f} MPa{source}. It is kept whole "
                    "here, so the real beam is softer and its other parts carry more. It cracks in "
                    f"{where}{' if it has f_ck or f_ctm' if source else ''}."
                )


def tensile_strength(concrete: Material) -> tuple[float, str]:
    """f_ctm, and a remark if it had to be estimated."""
    if (given := strengths(concrete).cracking) is not None:
        return given, ""
    f_ck = strength_from_modulus(concrete.elastic.E)
    return concrete_tensile_strength(f_ck).value, " (estimated from E)"


def _support_notes(result: Result) -> Iterator[str]:
    if isinstance(result, FloorResult):
        forces = np.array([own.reactions for own in result.beams])
        beam, support = np.unravel_index(forces.argmin(), forces.shape)
        if forces.min() < -max(1e-3 * forces.max(), 1.0):
            yield (
                f"The supports must hold beams down: most of all beam {beam + 1} at "
                f"x = {result.beam.support_x[support]:.0f} mm, with {-forces.min() / 1e3:.3g} kN."
            )
        return
    lifting = result.reactions < -1e-6 * max(abs(result.reactions).max(), 1.0)
    for x, force in zip(result.beam.support_x[lifting], result.reactions[lifting], strict=True):
        yield f"The support at x = {x:.0f} mm must hold the beam down with {-force / 1e3:.3g} kN."


def _knife_edge_notes(result: Result) -> Iterator[str]:
    """With shear deformation a force on a line kinks the beam, and a stiff thin part feels it."""
    beam = result.beam
    if result.unknowns is None or len(beam.parts) < 2:
        return
    edges = [(x, "support") for x in beam.support_x]
    if not METHODS[result.model].solid:
        edges += [(prop.at, "point load") for prop in beam.props]
        edges += [(start, "point load") for start, end, *_ in beam.patches if start == end]
    for part in beam.parts:
        own, (peak, x) = result.parts[part.name], result.peaks[f"tension:{part.name}"]
        beside = np.clip([x - 100, x + 100], 0, beam.length)
        nearby = max(own.stress_top(beside).max(), own.stress_bottom(beside).max())
        kinds = [kind for at, kind in edges if abs(at - x) < 1 and 0 < at < beam.length]
        if kinds and 0 < nearby < 0.85 * peak:
            yield (
                f'The tension in "{part.name}" is a spike at the {kinds[0]} at x = {x:.0f} mm, which acts '
                f"on a knife edge here: {peak:.2f} MPa, and {nearby:.2f} MPa at 100 mm from it."
            )


def _thin_layer_notes(result: Result) -> Iterator[str]:
    beam, method = result.beam, METHODS[result.model]
    if method.forces != "discrete" or method.solid:
        return
    for index, part in enumerate(beam.parts):
        if part.layup and any(beam.connectors[max(index - 1, 0) : index + 1]):
            yield (
                f'A connector at one point bends the outer layer of "{part.name}", so the stress on '
                "that face has a spike there. A long connector spreads it: see fe2d with patch_length."
            )


def anchor_notes(result: Result) -> Iterator[str]:
    for placed in result.beam.placements:
        own = result.reinforcement[placed.item.name]
        if placed.clamped:
            continue
        inside = placed.end - placed.start < result.beam.length * (1 - SAME_POINT)
        inside = inside or placed.item.prestress > 0
        if inside and not placed.item.glue and own.anchor_forces is None:
            yield (
                f'"{placed.item.name}" has a force to anchor, where a rigid bond\'s stress has no limit. The '
                "one given is a mean over the part's depth; give it a glue line to see the peak."
            )
        ends = zip((placed.start, placed.end), own.anchor_forces or (), strict=False)
        if listed := _point_forces(result.beam, ends, own.axial_force):
            yield (
                f'"{placed.item.name}" must anchor {listed}. A rigid bond takes that at one point; '
                "give it a glue line to see the stress there."
            )


def _rigid_joint_notes(result: Result) -> Iterator[str]:
    """A beam model's shear flow leaves out what a rigid joint hands over at one point."""
    beam = result.beam
    if METHODS[result.model].solid:
        return
    upper = list(result.parts.values())[:-1]
    layers = [sum((item.axial_force for item in own.bonded), own.axial_force) for own in upper]
    places = np.unique([0, beam.length, *(x for p in beam.placements for x in (p.start, p.end))])
    for number, above in enumerate(accumulate(layers), 1):
        steps = above(places) * (places < beam.length) - above(places, "left") * (places > 0)
        listed = _point_forces(beam, zip(places, steps, strict=True), above)
        if listed and beam.connections[number - 1].rigid:
            yield (
                f"Besides its shear flow, rigid joint {number} must hand over {listed}, each at one point. "
                "Give it a stiffness_per_length to see the flow there."
            )


def _point_forces(beam: Beam, forces: Iterable[tuple[float, float]], whole: Curve) -> str:
    """Those that matter beside the largest force in the member, and that no clamp takes."""
    least, clamps = max(1.0, 0.01 * abs(whole.peak().value)), layout_of(beam).supports.clamps
    return " and ".join(
        f"{abs(force) / 1e3:.3g} kN at x = {x:.0f} mm"
        for x, force in forces
        if abs(force) > least and not np.any(abs(clamps - x) < SAME_POINT * beam.length)
    )
