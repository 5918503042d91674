"""Which beams are checked for vibration, and what no check of a beam sees."""

from itertools import pairwise

from tccfem.beam import Beam
from tccfem.beam.loads import CLIMATE, SagFill
from tccfem.design.buckling import RESTRAINED, is_slab
from tccfem.design.checks.connectors import joints_of
from tccfem.design.checks.slab import on_a_panel, spans_across
from tccfem.layout.bond import is_cast_in

# What one beam's checks leave out, and a whole floor's model has in part.
BETWEEN_BEAMS = "the slab's edges and openings, and listed point loads that stand between the beams"
CLT_ACROSS = "CLT across the span and in its plane, and connectors in its cross layers"


def is_floor(beam: Beam) -> bool:
    """Whether the vibration criteria apply: to a slab or a row of joists, of a use that they cover."""
    if beam.design.vibration is not None:
        return beam.design.vibration
    covered = set("ABCD" if beam.design.floor_rules == "second_generation" else "AB")
    walked_on = bool(floor_categories(beam) & covered)
    return walked_on and (beam.spacing is not None or is_slab(beam.parts[0]))


def floor_categories(beam: Beam) -> set[str]:
    """Those of its imposed loads that say what the floor is used for."""
    imposed = [load for load in beam.loads if load.action == "imposed" and not load.temporary]
    return {load.category or "A" for load in imposed} & set("ABCDEFG")


def not_checked(beam: Beam) -> list[str]:
    kinds, joints = {part.material.kind for part in beam.parts}, joints_of(beam)
    cast_in = [is_cast_in(beam, placed) for placed in beam.placements]
    unlisted = sorted(set(CLIMATE) - {load.category for load in beam.loads})
    across = spans_across(beam)
    burns = beam.fire is not None
    notched = any(joint.type == "notch" for joint in beam.connections)
    topics = {
        "fire": beam.fire is None,
        "in fire: integrity and insulation, deflection, thermal restraint, and the supports": burns,
        "in fire: spalling, and the heating of the slab and of its steel": burns
        and "concrete" in kinds,
        "in fire: the slab's span between the beams, except by its sizes": burns and across,
        "in fire: the heating of the notches' ties": burns and notched,
        f"buckling, also of a bare joist during casting ({RESTRAINED})": not beam.design.may_buckle,
        "buckling of an edge that is given no free length, and the lateral restraints themselves": (
            beam.design.may_buckle
        ),
        "floor vibration": not is_floor(beam),
        "vibration under crowds and rhythmic loads, in categories C and D": bool(
            floor_categories(beam) & set("CD")
        ),
        "fatigue and earthquakes": True,
        "rolling shear in CLT that is given without its layers": not beam.layered,
        CLT_ACROSS: beam.layered,
        f"{' and '.join(unlisted)} movements": bool(unlisted),
        "holes, decay, and notches that the case does not list": True,
        "the stresses across the grain along a taper": any(cut.notch.taper for cut in beam.cuts),
        "the packing of lost depth, and the force that a rigid joint hands over at its ends": any(
            own.loses_depth for own in beam.damage
        ),
        "the slab between the beams": "concrete" in kinds and not (across or on_a_panel(beam)),
        BETWEEN_BEAMS: across,
        "crack widths, other than in the top of a slab over supports": "concrete" in kinds,
        "shear lag in a timber flange": any(
            upper.material.kind == "timber"
            and not upper.crossed
            and upper.shape.width > 3 * lower.shape.width
            for upper, lower in pairwise(beam.parts)
        ),
        **{topic: True for joint in joints for topic in joint.not_checked},
        "peeling, ageing, creep rupture and compression of the reinforcement": not all(cast_in),
        "the timber around a reinforcement's clamp, and its holes": any(
            placed.clamped for placed in beam.placements
        ),
        "the tensioning itself, and the beam while it is done": bool(beam.prestresses),
        "the transfer length of a tensioned bar in concrete": any(
            own and item.prestress for own, item in zip(cast_in, beam.reinforcement, strict=True)
        ),
        "the laps and anchorage of the slab's steel": any(cast_in),
        **{topic: True for joint in joints for topic in joint.not_given},
        "the concrete that fills the deflection during casting": "concrete" in kinds
        and any(load.carried_by for load in beam.loads)
        and not (beam.design.sag_fill or any(isinstance(load, SagFill) for load in beam.loads)),
        "the props' strength": bool(beam.props) and beam.design.prop_resistance is None,
        "the beam's bearing on the props, and what they stand on": bool(beam.props),
        "how far the supports sink": beam.on_springs or bool(beam.settlements),
        "the moment in a clamp": beam.clamped.any(),
    }
    return [topic for topic, applies in topics.items() if applies]
