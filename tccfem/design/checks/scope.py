"""Beams outside the rules, which fail or stay unchecked and so never pass; and what no check sees."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from tccfem.beam import Beam, Part
from tccfem.beam.loads import CLIMATE, SagFill
from tccfem.beam.rows import agreed
from tccfem.beam.values import Truth, highest, otherwise
from tccfem.design import strengths, widths
from tccfem.design.analysis.cracking import concrete_parts
from tccfem.design.buckling import RESTRAINED, is_slab
from tccfem.design.checks import damage, ends, timber
from tccfem.design.checks.analysis import Analysis
from tccfem.design.checks.concrete import flange_thickness
from tccfem.design.checks.connectors import joints_of
from tccfem.design.checks.record import Check
from tccfem.design.checks.slab import on_a_panel, spans_across
from tccfem.design.codes import ts19103
from tccfem.design.wording import worded
from tccfem.layout.bond import is_cast_in
from tccfem.layout.doubts import is_too_wide

_WIDTH = "EN 1992-1-1 5.3.2.1"
# What one beam's checks leave out, and a whole floor's model has in part.
BETWEEN_BEAMS = "the slab's edges and openings, and listed point loads that stand between the beams"
CLT_ACROSS = "CLT across the span and in its plane, and connectors in its cross layers"


def checks(analysis: Analysis) -> Iterator[Check]:
    beam = analysis.beam
    for family in (timber, ends, damage):
        yield from family.outside_the_rule(analysis)
    for part in beam.parts:
        yield from _width(analysis, part)
    for index, (width, wider) in widths.to_narrow(beam).items():
        yield from _width_left(analysis, beam.parts[index], width, wider)
    for part in concrete_parts(beam):
        if agreed(part.material.too_light):
            lacks = strengths.lightweight_advice(part.material)
            yield from analysis.not_made(f"lightweight:{part.name}", "EN 1992-1-1 11", lacks)
        if len(beam.parts) > 1:
            name, clause = f"slab_thickness:{part.name}", "CEN/TS 19103 11.2, from memory"
            least = strengths.setting(beam, "least_slab", "mm")
            least = least if beam.design.states("least_slab") else least.recalled(least.clause)
            yield from analysis.detail(name, clause, least, flange_thickness(part))
            _beyond_the_specification(analysis, part.name)
    for part in (part for part in beam.parts if part.material.kind == "timber"):
        material = part.material
        unsaid = material.product is None and beam.design.k_h is None
        if unsaid and material.named_like_lvl and material.timber_product != "lvl":
            lacks = (
                f'material "{material.name}" is named like LVL, but {material.grade} is not: '
                'give it product = "lvl", or else "solid" or "glulam"'
            )
            yield from analysis.not_made(f"size_factor:{part.name}", "EN 1995-1-1 3.4", lacks)


def _width(analysis: Analysis, part: Part) -> Iterator[Check]:
    def advice(spacing: float) -> str:
        return f'"{part.name}" is wider than beam.spacing: give it no more than {spacing:g} mm'

    wide = is_too_wide(analysis.beam, part)
    lacks = worded(advice, analysis.beam.spacing, where=wide)
    return analysis.not_made(f"flange_width:{part.name}", _WIDTH, lacks, wide)


def _width_left(analysis: Analysis, part: Part, width: float, wider: Truth) -> Iterator[Check]:
    def advice(width: float) -> str:
        return (
            f'only {width:.0f} mm of "{part.name}" works with the beam, and it could not be cut '
            "down to that: give it that width"
        )

    left = wider & np.logical_not(is_too_wide(analysis.beam, part))
    clause, lacks = "shear lag" if part.crossed else _WIDTH, worded(advice, width, where=left)
    return analysis.not_made(f"flange_width:{part.name}", clause, lacks, left)


def _beyond_the_specification(analysis: Analysis, name: str) -> None:
    """No formula that is used ends at these limits, so they only warn."""
    beam, index = analysis.beam, analysis.beam.part_index(name)
    part, joints = beam.parts[index], beam.connections[max(index - 1, 0) : index + 1]
    gap = highest(*(joint.gap for joint in joints))
    sizes = (
        ("is {:g} mm thick", part.shape.height, ts19103.THICKEST_SLAB),
        (
            "has f_ck = {:g} MPa",
            otherwise(part.material.value("f_ck"), 0),
            ts19103.STRONGEST_CONCRETE,
        ),
        ("lies on an interlayer of {:g} mm", gap, ts19103.THICKEST_INTERLAYER),
    )
    for words, value, most in sizes:
        text = f"{{}} {words}, and CEN/TS 19103 ends at {most:g} (from memory)."
        analysis.warn(text, f'"{name}"', value, where=value > most)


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
