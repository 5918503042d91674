"""What was assumed in a design, and what it leaves out."""

from tccfem.beam import Beam, SelfWeight, StrainLoad
from tccfem.design.codes import en1990
from tccfem.design.loading import creep
from tccfem.design.loading.actions import lists_shrinkage
from tccfem.design.loading.combinations import k_mod
from tccfem.design.loading.rules import FINAL, INITIAL, Rules
from tccfem.design.loading.states import time_named
from tccfem.design.strengths import LVL_EXPONENT, gamma_M
from tccfem.layout.bond import is_cast_in
from tccfem.layout.layout import layout_of


def load_notes(beam: Beam) -> list[str]:
    notes, numbered = [], list(enumerate(beam.loads, 1))
    if not any(isinstance(load, SelfWeight) for load in beam.loads):
        notes.append(
            'WARNING: the case has no self-weight. Add a load of type = "self_weight", unless a '
            "permanent load includes it."
        )
    if bare := [str(n) for n, x in numbered if x.action is None and not isinstance(x, SelfWeight)]:
        notes.append(
            f"WARNING: load {', '.join(bare)} has no action, and is taken as permanent. Give each "
            'load action = "permanent" or "imposed".'
        )
    imposed = [(str(n), load) for n, load in numbered if load.action == "imposed"]
    if usual := [n for n, load in imposed if not load.category and not load.temporary]:
        notes.append(f"Load {', '.join(usual)} has no category, and is taken as A (domestic).")
    for number, load in ((n, load) for n, load in imposed if load.carried_by):
        if load.stays is None and load.temporary:
            notes.append(
                f"WARNING: load {number} has carried_by, so it is taken to act only while building "
                "and is dropped afterwards. Say which it is, by stays = false or stays = true."
            )
        elif load.stays is None:
            notes.append(
                f"Load {number} stays on the finished beam. If it does not, set stays = false."
            )
    if {en1990.ROOF} < (acting := {load.category for _, load in imposed}) and acting & set(
        en1990.WEATHER
    ):
        notes.append(
            "A roof's imposed load does not act with snow or wind (EN 1991-1-1, 3.3.2, from memory)."
        )
    return notes


def timber_notes(beam: Beam) -> list[str]:
    """Which rules a timber gets, where no grade says so."""
    notes = []
    for part in (part for part in beam.parts if part.material.kind == "timber"):
        material = part.material
        if material.product == "lvl":
            power = material.size_exponent or LVL_EXPONENT
            notes.append(
                f'Material "{material.name}" is LVL with a size exponent of {power:g}'
                f"{'' if material.size_exponent else ', a usual one: give its own as size_exponent'}."
                " The rule, EN 1995-1-1 3.4, is from memory."
            )
        elif not (material.grade or material.product) and material.value("f_mk"):
            deep = part.shape.height > 300 and beam.design.k_h is None
            notes.append(
                f'{"WARNING: " * deep}Material "{material.name}" has no grade, so it gets the rules '
                f"of solid timber, with gamma_M = {gamma_M(beam, material).value:g}. LVL loses "
                'strength past a depth of 300 mm. Say what it is by product = "solid", "glulam" or "lvl".'
            )
    return notes


def time_notes(rules: Rules) -> list[str]:
    beam, design = rules.beam, rules.beam.design
    text = (
        f"Rules {rules.name}, service class {design.service_class}: k_def = {creep.k_def(beam):.3g}"
    )
    if beam.connections:
        joints = rules.condition(FINAL, False).connection_creep[0]
        text += f", and the joints end with a creep factor of {joints:.3g}"
    notes = [f"{text}."]
    if rules.rule_set.paper:
        notes.append(
            f"WARNING: {rules.name} is a paper's own creep rule, without shrinkage. It is there to "
            "be compared, and never gives an ok."
        )
    strains = [load for action in rules.shrinkage for load in action.loads]
    shrinking = {load.part for load in strains if isinstance(load, StrainLoad)}
    if rules.rule_set.ends_unfactored:
        notes.append(
            f"By {rules.name} the final ultimate state has the quasi-permanent load, unfactored."
        )
    for part in (part for part in beam.parts if part.material.kind == "concrete"):
        strain = part.name in shrinking
        shrinks = f"{-1e3 * creep.final_shrinkage(beam, part):.3g} mm/m" if strain else "left out"
        if not strain and lists_shrinkage(beam, part.name):
            shrinks = "the strain load in the case"
            listed = layout_of(beam).plies[part.name].free_strain
            if abs(listed) < abs(usual := creep.final_shrinkage(beam, part)) / 2:
                notes.append(
                    f'WARNING: the strain load on "{part.name}" replaces its shrinkage, which would '
                    f"be {-1e3 * usual:.2g} mm/m. To have both, give design.shrinkage that strain."
                )
        phi = creep.final_creep(beam, part)
        text = f'"{part.name}" creeps by phi = {phi:.3g}; its shrinkage is {shrinks}.'
        if design.creep_coefficient is None or (strain and design.shrinkage is True):
            data = creep.exposure(beam, part)
            guess = " (estimated from E)" if part.material.value("f_ck") is None else ""
            text += (
                f" EN 1992-1-1 was given f_ck = {data['f_ck']:.3g} MPa{guess}, {data['humidity']:.0%} "
                f"humidity, h_0 = {data['h0']:.3g} mm, cement {design.cement} and loading at "
                f"{design.age_at_loading:g} days."
            )
        notes.append(text)
    return notes


def state_notes(beam: Beam, limit_state: str, time: str) -> list[str]:
    """How `at_state` understood the beam."""
    design, time = beam.design, time_named(time)
    loads = {
        "sls": "the characteristic loads, with K_ser",
        "quasi-permanent": "the quasi-permanent loads, with K_ser",
        "uls": f"{design.gamma_G:g} G + {design.gamma_Q:g} Q, with K_u",
    }[limit_state.strip().lower()]
    first = f"The time is {time}, under {loads}. Every span is loaded."
    if time != INITIAL and Rules(beam).shrinkage:
        first += " Shrinkage acts even where it relieves, as at the connectors; check tries both."
    return [first, *load_notes(beam), *([] if time == INITIAL else time_notes(Rules(beam)))]


def interlayer_notes(beam: Beam) -> list[str]:
    return [
        f"WARNING: the gap in joint {number} lengthens the lever arm. Its stiffness was given, and "
        "is not reduced: it must come from tests with that interlayer."
        for number, joint in enumerate(beam.connections, 1)
        if joint.gap and joint.derived_stiffness is None
    ]


def strength_notes(rules: Rules) -> list[str]:
    beam, given = rules.beam, rules.beam.design.k_mod
    if given is not None:
        return [f"design.k_mod = {given:g} is used for every combination, the permanent one too."]
    factors = dict.fromkeys(f"{k_mod(beam, [a]):g} with {a.name}" for a in rules.loads if a.imposed)
    listed = "".join(f", {factor}" for factor in factors)
    return [f"k_mod is {k_mod(beam, []):g} under permanent loads{listed}."]


def is_floor(beam: Beam) -> bool:
    """Whether the vibration criteria apply: to a slab or a row of joists, in a home or an office."""
    if beam.design.vibration is not None:
        return beam.design.vibration
    imposed = [load for load in beam.loads if load.action == "imposed" and not load.temporary]
    lived_on = any(load.category in (None, "A", "B") for load in imposed)
    return lived_on and (beam.spacing is not None or beam.parts[0].material.kind == "concrete")


def not_checked(beam: Beam) -> list[str]:
    kinds, types = {part.material.kind for part in beam.parts}, {c.type for c in beam.connections}
    topics = {
        "fire": True,
        "buckling, also of a bare joist during casting": True,
        "floor vibration": not is_floor(beam),
        "fatigue and earthquakes": True,
        "moisture and temperature movements": True,
        "rolling shear in CLT": True,
        "holes, notched ends and decay": True,
        "the slab between the beams, punching, crack widths and shear lag": "concrete" in kinds,
        "splitting along a row of dowels, and their anchorage": bool({"dowel", "bolt"} & types),
        "the slip of bolts in their clearance": "bolt" in types,
        "the timber's net section at a notch": "notch" in types,
        "peeling, ageing, creep rupture and compression of the reinforcement": any(
            not is_cast_in(beam, placed) for placed in beam.placements
        ),
        "the laps and anchorage of the slab's steel": any(
            is_cast_in(beam, placed) for placed in beam.placements
        ),
        "the least distances of tested connectors, which are missing (least_spacing, "
        "least_end_distance)": any(
            laid and joint.type is None and not (joint.least_spacing and joint.least_end_distance)
            for laid, joint in zip(beam.connectors, beam.connections, strict=True)
        ),
        "the concrete that fills the deflection during casting": "concrete" in kinds
        and any(load.carried_by for load in beam.loads),
        "the moment in a clamp": beam.clamped.any(),
    }
    return [topic for topic, applies in topics.items() if applies]
