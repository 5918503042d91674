"""Each limit to the moment and the shear of a beam, or of a batch of them."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from tccfem.beam import Beam, Part
from tccfem.beam.along import per_beam
from tccfem.beam.ends import SIDES
from tccfem.beam.fire import FIRE
from tccfem.beam.rows import agreed
from tccfem.beam.values import ByCase, either
from tccfem.design import strengths
from tccfem.design.analysis.demands import Demand
from tccfem.design.analysis.stresses import edge_stresses
from tccfem.design.checks import Analysis, buckling, timber
from tccfem.design.checks.fire import FireScaling
from tccfem.design.checks.scaling import Scaling
from tccfem.design.codes.ts19103 import NOTCH_MODES
from tccfem.design.fire.burning import Burning
from tccfem.design.loading.added import added_loads
from tccfem.design.loading.rules import Rules
from tccfem.design.together import require_room
from tccfem.design.widths import narrowed
from tccfem.layout.layout import layout_of
from tccfem.layout.stages import plain_beam
from tccfem.result.quantity import Quantity
from tccfem.result.samples import Samples
from tccfem.studies.modes import hand_stiffness

KEPT_CASES = 20  # about as many as the search for the factors holds at a time
# For each kind of check that limits a capacity: the effect, and the limit's name.
LIMITS = {
    "concrete_compression": ("moment", "compression"),
    "strength": ("moment", "compression"),
    "edge_stress": ("moment", "edge_stress"),
    "centre_tension": ("moment", "centre_tension"),
    "timber_bending": ("moment", "axial_plus_bending"),
    "lateral_buckling": ("moment", "lateral_buckling"),
    "damage_corner": ("moment", "damage_corner"),
    "damage_debonding": ("moment", "damage_debonding"),
    "reinforcement_tension": ("moment", "tension"),
    "debonding_strain": ("moment", "debonding_strain"),
    "clamp": ("moment", "clamp"),
    "anchorage": ("moment", "anchorage"),
    "concrete_shear": ("shear", "shear"),
    "timber_shear": ("shear", "shear"),
    **{f"{side}_end_shear": ("shear", "notched_end") for side in SIDES},
    **{f"{side}_end_bending": ("moment", "notched_end") for side in SIDES},
    "rolling_shear": ("shear", "rolling_shear"),
    "notch_net_section": ("moment", "net_section"),
    "flange_shear": ("shear", "flange_shear"),
    "bond_shear": ("shear", "bond"),
    "connector": ("shear", "fasteners"),
    **{f"notch_{mode}": ("shear", "fasteners") for mode in NOTCH_MODES},
    "notch_rolling_shear": ("shear", "fasteners"),
    "notch_tie": ("shear", "tie"),
    **{kind: ("shear", kind) for kind in ("screw_pushed", "screw_buckling", "screw_concrete")},
}


@dataclass(frozen=True)
class Capacity:
    """`effect` is "moment" (N mm), "shear" (N) or "stiffness" (N mm², in service).

    `value` is None if the data that it `lacks` is needed. `factor` is that on the loads.
    """

    effect: str
    limit: str
    time: str
    reinforced: bool
    value: float | None
    lacks: str = ""
    factor: float | None = None


def limits_of(beam: Beam, model: str, rules: Rules) -> list[Capacity]:
    """At each time, and in any fire. In a batch their numbers are columns."""
    narrow, found = narrowed(beam), list[Capacity]()
    scaling = Scaling(narrow, model, [each.action for each in added_loads(beam)])
    require_room(scaling.analysis(1.0, False).loaded.solver, KEPT_CASES)
    for time in rules.times:
        found += [*_capacities(scaling, time), _stiffness(narrow, model, rules, time)]
    return found + (_in_fire(Burning(narrow), model, beam) if beam.fire else [])


def _in_fire(burning: Burning, model: str, whole: Beam) -> list[Capacity]:
    """`whole` is the beam before its slab was narrowed."""
    reinforced = bool(whole.reinforcement)
    if burning.away:
        return [Capacity(effect, "least", FIRE, reinforced, 0.0) for effect in ("moment", "shear")]
    scaling = FireScaling(burning, model, [each.action for each in added_loads(whole)])
    return [replace(own, reinforced=reinforced) for own in _capacities(scaling, FIRE)]


def _capacities(scaling: Scaling, time: str) -> Iterator[Capacity]:
    """For each effect, each limit that the load comes nearer to, and then the least of them."""
    analysis = scaling.analysis(1.0, False)
    beam, limits = analysis.beam, dict[tuple[str, str], Capacity]()
    state = time, bool(beam.reinforcement)
    lacking = timber.unmade(analysis)
    if lacks := buckling.unmade(beam):
        lacking[Quantity("lateral_buckling", beam.parts[-1].name)] = lacks
    for name, lacks in lacking.items():
        limits[_limit(beam, name)] = Capacity(*_limit(beam, name), *state, None, lacks)
    for number, demand in enumerate(_demands(analysis)):
        if time not in (demand.times or [time]):
            continue
        key = _limit(beam, demand.name)
        if lacks := scaling.worst(demand, time, 1.0).lacks:
            limits[key] = Capacity(*key, *state, None, lacks)
        elif reached := scaling.used_up(demand, partial(_demand, number), time):
            # On a simple span, cracks change neither the moment nor the shear.
            value = scaling.worst(
                _design_effect(analysis, key[0]), time, *reached, whole=True
            ).ratio
            found = Capacity(*key, *state, value, factor=reached[0])
            limits[key] = _least([limits.get(key, found), found])
    for effect in ("moment", "shear"):
        own = [capacity for capacity in limits.values() if capacity.effect == effect]
        yield from own
        none = Capacity(effect, "least", *state, None)
        yield replace(_least(own or [none]), limit="least", lacks="")


def _least(found: list[Capacity]) -> Capacity:
    """For each beam. It is unknown if any is."""
    least = found[0]
    for own in found:
        if own.value is None or least.value is None:
            return least if least.value is None else own
        less = own.value < least.value
        value, factor = (
            either(less, getattr(own, n), getattr(least, n)) for n in ("value", "factor")
        )
        least = replace(least, value=per_beam(value), factor=per_beam(factor))
    return least


def _limit(beam: Beam, check: str) -> tuple[str, str]:
    name = Quantity.of(check)
    effect, limit = LIMITS[name.kind]
    continuous = name.kind == "connector" and beam.connectors[int(name.member) - 1] is None
    return effect, Quantity("joint" if continuous else limit, str(name.member))


def _demands(analysis: Analysis) -> Iterator[Demand]:
    for demand in (demand for own in analysis.demands.values() for demand in own):
        name, beam = Quantity.of(demand.name), analysis.beam
        ply = layout_of(beam).plies.get(str(name.member))
        if name.kind == "timber_bending" and ply and not (ply.zones or ply.damage):
            part = beam.parts[beam.part_index(str(name.member))]
            # As in the paper, each of its two terms also stands by itself.
            edges = partial(edge_stresses, beam=beam, part=part)
            yield _term(analysis, part, "edge_stress", "f_mk", edges)
            yield _term(analysis, part, "centre_tension", "f_tk", partial(_mean, part))
        if name.kind in LIMITS:
            yield demand


def _demand(number: int, analysis: Analysis) -> Demand:
    return list(_demands(analysis))[number]


def _mean(part: Part, samples: Samples) -> list[ByCase]:
    return [samples["axial", part.name]]


def _term(
    analysis: Analysis,
    part: Part,
    kind: str,
    key: str,
    stresses: Callable[[Samples], Iterable[ByCase]],
) -> Demand:
    name, strength = (
        Quantity(kind, part.name),
        partial(strengths.of_timber, analysis.beam, part, key),
    )
    return Demand(name, "", "MPa", analysis.x, stresses, strength)


def _design_effect(analysis: Analysis, effect: str) -> Demand:
    """The largest moment or shear of any ultimate combination."""
    key, x = ("moment", analysis.x) if effect == "moment" else ("reaction", analysis.beam.support_x)
    return Demand(effect, "", "", x, lambda samples: [samples[key, ""]], either=True)


def _stiffness(beam: Beam, model: str, rules: Rules, time: str) -> Capacity:
    """Of the whole section at midspan, without any damage."""
    present = [p.item for p in beam.placements if agreed(p.present(beam.length / 2))]
    items = [replace(item, start=0.0, end=None) for item in present]
    section = replace(beam, reinforcement=items, damage=(), loads=(), props=(), supports=())
    stiffness = per_beam(
        hand_stiffness(plain_beam(section, [], (), rules.condition(time, False)), model)
    )
    return Capacity("stiffness", "EI_ef", time, bool(beam.reinforcement), stiffness)
