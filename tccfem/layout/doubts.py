"""Values that can be solved, but are probably not what was meant."""

from collections.abc import Iterator

import numpy as np

from tccfem.beam.beam import Beam
from tccfem.beam.connectors.screw import UPRIGHT, Screw
from tccfem.beam.damage import Damage
from tccfem.beam.loads import ClimateLoad, SelfWeight
from tccfem.beam.materials.grades import FLATWISE, GRADES
from tccfem.beam.part import Part
from tccfem.beam.rows import rows_of
from tccfem.beam.values import Truth, highest
from tccfem.layout.damage import damage_notes, damage_warnings
from tccfem.layout.ends import end_notes
from tccfem.layout.notes import climate_notes, lightweight_notes, unburnt_notes
from tccfem.layout.warned import warning_where
from tccfem.note import gathered, warning

# Wide enough for crept and for unusual materials, and narrow enough to catch a wrong unit. MPa.
_USUAL_MODULI = {
    "timber": (1e3, 4e4),
    "concrete": (2e3, 8e4),
    "frp": (5e3, 7e5),
    "steel": (1e5, 3e5),
    "glue": (0.05, 4e4),
}
# The keys of a material that only some kinds use.
_KEYS_BY_KIND = {
    ("timber",): ("f_mk", "f_m_mean", "f_c90k", "f_rk", "f_r_mean", "density_k", "E_05", "G_05"),
    ("timber", "glue"): ("f_vk", "f_v_mean"),
    ("concrete",): ("f_ctm",),
}
_OF_CONCRETE = ("slab", "concrete", "screed", "beton")
_LEAST_USUAL_STIFFNESS = 100  # N/mm: less than the thinnest nail


def doubts(beam: Beam) -> list[str]:
    """The notes that go before any result."""
    return gathered(
        _doubts(beam),
        end_notes(beam),
        damage_notes(beam),
        beam.reading_notes,
        unburnt_notes(beam),
    )


def _doubts(beam: Beam) -> Iterator[str]:
    for find in (_odd_materials, _idle_keys, _odd_connections, _odd_widths, _unsaid_kinds):
        yield from find(beam)


def _odd_materials(beam: Beam) -> Iterator[str]:
    for material in beam.materials:
        (low, high), modulus = _USUAL_MODULI[str(material.kind)], material.elastic.E
        text = (
            f'Material "{{}}" has E = {{:.6g}} MPa, where {material.kind} has {low:g} to {high:g}. '
            "Check its unit and its decimal point."
        )
        yield from warning_where((modulus < low) | (modulus > high), text, material.name, modulus)
        for key, mean in (("E_05", modulus), ("G_05", material.elastic.G)):
            if (fractile := material.value(key)) is not None:
                text = 'Material "{}" has {} = {:.6g} MPa, above its mean value. Check its unit.'
                yield from warning_where(fractile > mean, text, material.name, key, fractile)
    for part in beam.parts:
        material = part.material
        named = f"{part.name} {material.name}".casefold()
        if material.kind != "timber" or not any(word in named for word in _OF_CONCRETE):
            continue
        if concrete := [grade for grade in GRADES if grade.startswith(f"{material.grade}/")]:
            yield warning(
                f'"{part.name}" is of {material.grade}, a timber. The concrete is {concrete[0]}.'
            )


def _idle_keys(beam: Beam) -> Iterator[str]:
    """Not refused, since a file of 0.1.0 or one row of a sweep may have them."""
    for material in beam.materials:
        for kinds, keys in _KEYS_BY_KIND.items():
            for key in (k for k in keys if k in material.stated and material.kind not in kinds):
                yield warning(
                    f'material "{material.name}" is {material.kind}, so its {key} is not used: it is '
                    f"for {' and '.join(kinds)}."
                )
    for number, joint in enumerate(beam.connections, 1):
        for key in ("stiffness_ultimate", "patch_length"):
            if joint.stiffness is None and getattr(joint, key) is not None:
                yield warning(f"connection {number} has no connectors, so its {key} is not used.")
        if joint.stiffness_rule is not None:
            idle = (joint.derived_stiffness is None) | (Screw(joint).angle == UPRIGHT)
            text = (
                "connection {}'s stiffness_rule is not used: it is for inclined screws whose "
                "stiffness is not given."
            )
            yield from warning_where(idle, text, number)
    for number, own in enumerate(beam.damage, 1):
        for key, given in (("face", own.face != Damage.face), ("taper", own.taper > 0)):
            text = "damage {} loses no depth, so its {} is not used."
            yield from warning_where(given & (own.depth == 0), text, number, key)


def _odd_connections(beam: Beam) -> Iterator[str]:
    for number, joint in enumerate(beam.connections, 1):
        if (stiffness := joint.stiffness) is not None:
            text = "Connection {} has only {:.4g} N/mm a connector. Check its unit."
            yield from warning_where(stiffness < _LEAST_USUAL_STIFFNESS, text, number, stiffness)


def _odd_widths(beam: Beam) -> Iterator[str]:
    for part in beam.parts:
        text = (
            '"{}" is {:g} mm wide, but the beams are {:g} mm apart. Each has no more of it than '
            "the spacing."
        )
        wide = is_too_wide(beam, part)
        yield from warning_where(wide, text, part.name, part.shape.width, beam.spacing)
    left_out = slab_left_out(beam)
    text = (
        '"{}" is {:g} mm narrower than the spacing, and self-weight is that of its given width. '
        "Only check and capacity add the rest. If a load of yours stands for it, set "
        "design.slab_between = false."
    )
    yield from warning_where(left_out > 0, text, beam.parts[0].name, left_out)


def _unsaid_kinds(beam: Beam) -> Iterator[str]:
    for material in beam.materials:
        text = (
            'Material "{}" weighs {:g} kg/m³, so it is lightweight concrete. But {}its strength in '
            "tension and shear, its creep and its shrinkage are those of normal concrete here. Give "
            "it an LC grade and density_dry."
        )
        own = (
            material.name,
            material.value("density"),
            "its modulus, " * ("E" not in material.stated),
        )
        yield from warning_where(material.too_light, text, *own)
    for part in beam.parts:
        text = (
            '"{}" is wider than deep, but has the values of {} on edge here. Give its material '
            'veneers = "flat" or "upright".'
        )
        yield from warning_where(lies_flat(part), text, part.name, part.material.grade)


def batch_warnings(beam: Beam) -> tuple[list[str], list[str]]:
    """The notes with a warning that need no result: those among `doubts`, and the others."""
    found = [*_doubts(beam), *end_notes(beam), *damage_warnings(beam), *beam.reading_notes]
    strained = any(isinstance(load, ClimateLoad) for load in beam.loads)
    if not strained and all(material.density_dry is None for material in beam.materials):
        return found, []
    first = rows_of(beam, 0)  # no number decides these
    return found, [*climate_notes(first), *lightweight_notes(first)]


def lies_flat(part: Part) -> bool:
    """Whether it is a panel of an LVL grade, and nothing says how its veneers lie."""
    unsaid = part.material.grade in FLATWISE and part.material.veneers is None
    return unsaid and part.shape.width > part.shape.height


def is_too_wide(beam: Beam, part: Part) -> Truth:
    return beam.spacing is not None and part.shape.width > 1.005 * beam.spacing


def slab_left_out(beam: Beam) -> float:
    """The width of slab between this beam's own and the next one's, where self-weight is listed."""
    slab, weighed = beam.parts[0], any(isinstance(load, SelfWeight) for load in beam.loads)
    if not (weighed and beam.design.slab_between) or beam.spacing is None:
        return 0.0
    widest_below = highest(*[part.shape.width for part in beam.parts[1:]] or [np.inf])
    deck = slab.shape.width > highest(3 * slab.shape.height, widest_below)  # no I-beam's flange
    left_out = beam.spacing - slab.shape.width
    return left_out * (
        (deck | (slab.material.kind == "concrete")) & (left_out > 0.005 * beam.spacing)
    )
