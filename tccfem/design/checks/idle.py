"""Keys of `[design]` that have nothing to act on. A user may believe them checked, or counted."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from tccfem.beam import Beam
from tccfem.beam.connectors.dowel import Dowel
from tccfem.beam.connectors.screw import Screw
from tccfem.beam.design import VIBRATION_KEYS
from tccfem.design.checks.coverage import is_floor
from tccfem.design.checks.slab import spans_across
from tccfem.design.loading.added import lacks_casting_load
from tccfem.design.loading.rules import PAPERS
from tccfem.design.strengths import is_glued_timber
from tccfem.design.widths import has_flange
from tccfem.layout.bond import is_cast_in
from tccfem.note import warning


class Need(NamedTuple):
    """Unless it is `met`, the `keys` are not used, for that `reason`."""

    keys: Sequence[str]
    reason: str
    met: Callable[[Beam], object]


def _for(what: str, there: Callable[[Beam], object], *keys: str) -> Need:
    return Need(keys, f"it is for {what}, and this beam has none", there)


def _has(kind: str) -> Callable[[Beam], bool]:
    return lambda beam: any(material.kind == kind for material in beam.materials)


def _loaded_by(category: str) -> Callable[[Beam], bool]:
    return lambda beam: any(load.category == category for load in beam.loads)


def _has_connectors(beam: Beam) -> bool:
    """By its rules a notch has the factors of its timber and its concrete."""
    factored = (
        not is_glued_timber(beam, index) and (joint.type != "notch" or joint.resistance)
        for index, joint in enumerate(beam.connections)
    )
    return any(factored) or any(placed.clamped for placed in beam.placements)


def _has_fasteners_in_concrete(beam: Beam) -> bool:
    pairs = zip(beam.parts, beam.connections, strict=False)
    return any(
        isinstance(j.kind, Dowel | Screw) and p.material.kind == "concrete" for p, j in pairs
    )


def _has_interlayer_by_rule(beam: Beam) -> bool:
    """A pushed screw has the rule's stiffness, even where that of a pulled one is given."""
    fastened = (own for own in beam.connections if own.gap and isinstance(own.kind, Dowel | Screw))
    return any(
        joint.derived_stiffness is not None
        or (isinstance(joint.kind, Screw) and joint.kind.one_way)
        for joint in fastened
    )


def _shrinks(beam: Beam) -> bool:
    return beam.design.shrinkage is not False and beam.design.rules not in PAPERS


def _has_exposure_by_rule(beam: Beam) -> bool:
    design = beam.design
    return design.creep_coefficient is None or (design.shrinkage is True and _shrinks(beam))


def _has_mesh(beam: Beam) -> bool:
    """A floor's mesh also decides how stiff its slab is once cracked."""
    return spans_across(beam) or (beam.floor is not None and has_flange(beam))


_ACROSS = "a slab that is checked between the beams"
_EXPOSURE = ("humidity", "cement", "notional_size")
# A key's first need that is not met is the one that is told.
NEEDS = (
    _for("timber", _has("timber"), "k_h", "k_cr", "k_c90"),
    _for("CLT", lambda beam: any(part.product == "clt" for part in beam.parts), "k_sys"),
    _for(
        "concrete",
        _has("concrete"),
        *("gamma_c", "alpha_cc", "alpha_ct", "f_yk", "least_slab", "slab_across", "sag_fill"),
        *("creep_coefficient", "shrinkage", "gamma_shrinkage", "age_at_loading", "age_at_drying"),
        *_EXPOSURE,
    ),
    _for(
        "lightweight concrete",
        lambda beam: any(material.density_dry is not None for material in beam.materials),
        *("alpha_lcc", "alpha_lct"),
    ),
    _for("steel", lambda beam: _has("steel")(beam) or _has("concrete")(beam), "gamma_s"),
    _for("FRP", _has("frp"), "gamma_frp"),
    _for("shrinkage", _shrinks, "gamma_shrinkage"),
    Need(
        _EXPOSURE,
        "neither the concrete's creep nor its shrinkage is left to EN 1992-1-1",
        _has_exposure_by_rule,
    ),
    _for(_ACROSS, spans_across, "slab_point_load", "slab_point_size"),
    _for(_ACROSS, _has_mesh, "slab_mesh", "slab_mesh_depth"),
    _for(
        "the top of a slab over a support",
        lambda beam: has_flange(beam) and not beam.simply_supported,
        *("crack_width", "bar_diameter"),
    ),
    _for("fasteners, tested joints or clamps", _has_connectors, "gamma_connection"),
    _for(
        "a joint that slips",
        lambda beam: not all(joint.rigid for joint in beam.connections),
        "k_def_connection",
    ),
    _for(
        "notches",
        lambda beam: any(joint.type == "notch" for joint in beam.connections),
        *("notch_clearance", "notch_uplift"),
    ),
    _for(
        "crossed screws",
        lambda beam: any(joint.crossed for joint in beam.connections),
        "crossing_distance",
    ),
    _for("dowels or screws in concrete", _has_fasteners_in_concrete, "crushed_length"),
    _for(
        "dowels or screws across a gap, whose stiffness is not given",
        _has_interlayer_by_rule,
        "interlayer_factor",
    ),
    _for(
        "bonded reinforcement",
        lambda beam: not all(is_cast_in(beam, placed) for placed in beam.placements),
        *("debonding_strain", "bond_strength", "bond_energy"),
    ),
    _for("a prestress", lambda beam: beam.prestresses, "gamma_P", "gamma_P_inf"),
    _for(
        "prestressed FRP",
        lambda beam: any(x.prestress and x.material.kind == "frp" for x in beam.reinforcement),
        "sustained_share",
    ),
    _for("a [[prop]]", lambda beam: beam.props, "prop_resistance"),
    _for("a [fire]", lambda beam: beam.fire, "fire_psi"),
    _for("an imposed change of temperature", _loaded_by("temperature"), "gamma_temperature"),
    _for("an imposed change of moisture", _loaded_by("moisture"), "gamma_moisture"),
    Need(
        ["casting_load"],
        "it is added only where the beam carries a wet slab, and no load while building is listed",
        lacks_casting_load,
    ),
    Need(
        ["consequence_class"],
        "design.consequence_factor stands in its place",
        lambda beam: beam.design.consequence_factor is None,
    ),
    Need(
        VIBRATION_KEYS,
        "by its loads and spacing this is no floor that the rules cover. To check its vibration "
        "anyway, set design.vibration = true",
        lambda beam: beam.design.vibration is not None or is_floor(beam),
    ),
)


def stated_needs(beam: Beam) -> list[Need]:
    """Those of the keys that it gives, or that any beam of a batch gives. An annex gives none."""
    each = (need._replace(keys=list(filter(beam.design.states, need.keys))) for need in NEEDS)
    return [need for need in each if need.keys]


def idle_keys(beam: Beam, among: Sequence[Need] = NEEDS) -> Iterator[str]:
    """Of one beam."""
    told: set[str] = set()
    for need in among:
        keys = [key for key in need.keys if key not in told and beam.design.states(key)]
        if keys and not need.met(beam):
            told.update(keys)
            yield from (warning(f"design.{key} is not used: {need.reason}.") for key in keys)
