"""What a reader of any result should know about the way its beam was understood."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from tccfem.beam import Connection
from tccfem.beam.along import per_beam
from tccfem.beam.beam import Beam
from tccfem.beam.climate import strains_of
from tccfem.beam.connectors.connectors import SMEARED_UP_TO, Connectors
from tccfem.beam.connectors.screw import Screw
from tccfem.beam.load_names import mention
from tccfem.beam.loads import ClimateLoad
from tccfem.beam.materials.grades import GRADES
from tccfem.beam.reinforcement import cuts_across
from tccfem.beam.rows import rows_of
from tccfem.beam.values import Along, entries, highest, lowest
from tccfem.layout.flanges import rolling_shear_factors
from tccfem.layout.layout import layout_of
from tccfem.layout.prestress import prestress_notes
from tccfem.layout.warned import warning_where
from tccfem.note import Note, gathered, warning


def unburnt_notes(beam: Beam) -> Iterator[str]:
    if beam.fire and not beam.unburnt:
        yield (
            "Results are of the UNBURNT beam unless their time is fire. [fire] counts in the design "
            "checks and capacities, and with --time fire."
        )


def default_notes(beam: Beam) -> Iterator[str]:
    for material in beam.materials:
        name, given = f'Material "{material.name}"', material.stated
        if filled := material.filled_in:
            listed = ", ".join(
                f"{key} = {value:.4g}" if key.startswith("nu") else f"{key} = {value:.0f} MPa"
                for key, value in filled.items()
            )
            yield f"{name} takes by default {listed}."
        if "nu" in given and material.kind in ("timber", "frp"):
            yield (f"{name} is isotropic because it has nu. For real {material.kind}, give G.")
        if material.grade and (changed := [key for key in given if key in GRADES[material.grade]]):
            yield f"{name} has its own {', '.join(changed)}, not that of {material.grade}."


def stage_notes(beam: Beam) -> Iterator[str]:
    yield from climate_notes(beam)
    if any(load.temporary and not load.condition for load in beam.loads):
        yield (
            "The loads act as given, also the imposed load that is there only while building. "
            "--limit-state sls leaves it out."
        )
    else:
        yield from propping_notes(beam)


def propping_notes(beam: Beam) -> Iterator[str]:
    if beam.props:
        yield (
            "The props are rigid, and nothing creeps while they stand. Once the beam is finished "
            "they are struck, and their forces act on it for good."
        )
    if any(prop.lift > 0 for prop in beam.props):
        yield (
            "Before the loads come, the lift may raise the beam off its supports. Hold it down, or "
            "raise the props as the loads come."
        )
    if any(load.carried_by for load in beam.loads):
        return
    if any(part.material.kind == "concrete" for part in beam.parts) and len(beam.parts) > 1:
        yield (
            "No stages: fully propped assumed. Without props, give the wet concrete's load "
            f'carried_by = "{beam.parts[-1].name}".'
        )
    elif beam.reinforcement or beam.connections:
        yield "No stages: fully propped assumed, so that every member carries every load."


def climate_notes(beam: Beam) -> Iterator[str]:
    for number, load in enumerate(beam.loads, 1):
        if not isinstance(load, ClimateLoad):
            continue
        strains = {own.part: own.value for own in strains_of(load, beam.parts)}
        listed = ", ".join(f'{1e3 * value:.3g} mm/m in "{name}"' for name, value in strains.items())
        yield f"Load {mention(beam.loads, number)} is a free strain along the span of {listed}."
        for item in beam.reinforcement if load.category == "temperature" else ():
            if item.part in strains:
                yield Note(
                    f'"{item.name}" keeps its length as the temperature changes. That suits carbon '
                    "fibres; steel or glass would follow its part, and hold it back less.",
                    warning=item.material.kind == "steel",
                )


def sag_notes(beam: Beam) -> Iterator[str]:
    """For a study that sets the sag aside."""
    if beam.sag:
        yield f"The deflections leave out the {beam.sag:g} mm that is there without a load."


def member_notes(beam: Beam) -> list[str]:
    """How its connections, reinforcement and materials were understood."""
    return gathered(description_notes(beam), reinforcement_notes(beam), default_notes(beam))


def lightweight_notes(beam: Beam) -> Iterator[str]:
    for material in (own for own in beam.materials if own.density_dry is not None):
        yield (
            f'Material "{material.name}" is lightweight concrete, by EN 1992-1-1, section 11 '
            f"(second-hand): E = {material.elastic.E:.0f} MPa, eta_1 = {material.eta_1:.3f}, and it "
            f"weighs {material.value('density'):g} kg/m³."
        )
    for index, joint in enumerate(beam.connections):
        light = any(p.material.density_dry is not None for p in beam.parts[index : index + 2])
        if light and joint.derived_stiffness is not None:
            yield warning(
                f"the rules for connection {index + 1} come from tests in normal concrete. In "
                "lightweight concrete it may be softer and weaker: give tested values if you have them."
            )


def description_notes(beam: Beam) -> Iterator[str]:
    yield from lightweight_notes(beam)
    for index, part in enumerate(beam.parts):
        if (factor := np.max([1, *rolling_shear_factors(beam, index)])) > 1:
            yield (
                f'The rolling shear in "{part.name}" is a mean across its width. Over the narrower '
                f"part that it is joined to, check and push take up to {factor:.3g} times that, "
                "by a spread of 45° (from memory)."
            )
    for number, joint in enumerate(beam.connections, 1):
        if joint.derived_stiffness is not None:
            stiffness = joint.derived_stiffness / 1e3
            note = f"Connection {number} has K_ser = {stiffness:.4g} kN/mm by its description"
            note += f", reduced for its interlayer of {joint.gap:g} mm." if joint.gap else "."
            yield f"{note} {joint.kind.caveat}".strip()
        stated = joint.derived_stiffness is None or joint.resistance is not None
        if stated and joint.kind.per_position > 1:
            yield (
                f"Connection {number} has {joint.kind.per_position:g} fasteners at each position. "
                "A stiffness or resistance that it is given is for all of them together."
            )
        timber_above = beam.parts[number - 1].material.kind == "timber"
        if isinstance(joint.kind, Screw) and timber_above and joint.embedment is None:
            yield (
                f"Connection {number} has no embedment, so its screws are taken to have "
                f"{joint.kind.thread_above(beam.parts[number - 1]):.4g} mm of thread in the upper part."
            )
        centred = any(zone.first is None for zone in joint.zones or ())
        if centred and (connectors := beam.connectors[number - 1]):
            yield (
                f"Connection {number} has its first connector at {connectors.x[0]:.5g} mm and its "
                f"last at {connectors.x[-1]:.5g} mm, since a zone without first centres its own."
            )


def lean_notes(beam: Beam, forces: Sequence[Along]) -> Iterator[str]:
    """`forces` are those of each joint's connectors."""
    for index, (joint, connectors) in enumerate(
        zip(beam.connections, beam.connectors, strict=True)
    ):
        if connectors and joint.lean is not None:
            faults = _wrong_leans(joint, connectors, forces[index])
            yield from warning_where(faults != "", "in connection {}, {}.", index + 1, faults)


def _wrong_leans(joint: Connection, connectors: Connectors, forces: Along) -> NDArray[np.str_]:
    """What is said of each beam."""
    rows = np.broadcast_arrays(np.atleast_2d(forces), connectors.x, connectors.real)
    turning = any(map(np.ndim, joint.lean_turns or ()))
    return np.array(
        [
            Screw(rows_of(joint, beam) if turning else joint).wrong_lean(x[real], own[real])
            for beam, (own, x, real) in enumerate(zip(*rows, strict=True))
        ]
    )


def shortest_span(beam: Beam) -> float:
    """Between two supports; for a cantilever, its longer arm."""
    left, *spans, right = map(per_beam, entries(layout_of(beam).supports.lengths(overhangs=1)))
    return lowest(*spans) if spans else highest(left, right)


def smearing_notes(beam: Beam, *, alone: bool = False) -> Iterator[str]:
    """`alone` is for a verdict that no model with discrete connectors stands beside."""
    span = shortest_span(beam)
    for number, connectors in enumerate(beam.connectors, 1):
        if connectors is None:
            continue
        low, high, effective = (
            np.asarray(value).item()
            for value in (
                connectors.spacing_min,
                connectors.spacing_max,
                connectors.effective_spacing,
            )
        )
        if beam.connections[number - 1].spacing is None:
            rule = f"s_ef = 0.75 s_min + 0.25 s_max, with s_min = {low:.4g} mm and s_max = {high:.4g} mm"
            if connectors.given_spacing is not None:
                rule = "as effective_spacing gives it"
            elif not connectors.rule_holds:
                rule += (
                    ". That rule is for s_max up to 4 s_min, so it is out of its range here, and "
                    "s_ef is not taken below the mean spacing"
                )
            yield (
                f"Connection {number} is smeared with an effective spacing of {effective:.4g} mm: {rule}."
            )
        if high > SMEARED_UP_TO * span * (1 + 1e-9):
            yield Note(
                f"Connection {number} has a spacing of {high:.4g} mm, "
                f"{high / span:.1%} of the span. Smearing connectors is not allowed above 5%.",
                warning=alone,
            )


def reinforcement_notes(beam: Beam) -> Iterator[str]:
    """What beam theory leaves out of this reinforcement."""
    yield from prestress_notes(beam)
    for placed in beam.placements:
        part = beam.parts[placed.part]
        if placed.item.glue and cuts_across(placed, part):
            yield (
                f'The glue of "{placed.item.name}" cuts across the whole of "{part.name}". Beam '
                "models let the strip slip, but not the timber beyond it."
            )
