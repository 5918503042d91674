"""The moment and the shear at which each material and the fasteners of a beam are used up.

This is the question that Tajnik, Dobrila and Premrov put to the gamma method. The clauses are
those of `check`, turned round.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from tccfem.beam import Beam, Part, UniformLoad
from tccfem.beam.ends import SIDES
from tccfem.beam.fire import FIRE
from tccfem.beam.values import ByCase, require
from tccfem.design import strengths
from tccfem.design.analysis.demands import Demand
from tccfem.design.analysis.stresses import edge_stresses
from tccfem.design.buckling import RESTRAINED
from tccfem.design.checks import FAMILIES, Analysis, buckling, scope, timber
from tccfem.design.checks.fire import FireScaling, unloaded_checks
from tccfem.design.checks.scaling import Scaling
from tccfem.design.codes.ts19103 import NOTCH_MODES
from tccfem.design.fire.burning import Burning
from tccfem.design.fire.notes import fire_notes
from tccfem.design.loading.added import added_loads
from tccfem.design.loading.combinations import CONSTRUCTION, k_mod
from tccfem.design.loading.rules import PAPERS, Rules
from tccfem.design.materials import with_design_materials
from tccfem.design.notes import load_notes, timber_notes, time_notes
from tccfem.design.widths import narrowed, width_notes
from tccfem.errors import NotApplicableError
from tccfem.layout.layout import layout_of
from tccfem.layout.notes import doubts
from tccfem.layout.stages import plain_beam, unreinforced
from tccfem.methods import run, usual_by_hand
from tccfem.note import gathered, plain_data, warning
from tccfem.result.quantity import Quantity
from tccfem.result.samples import Samples
from tccfem.studies.data import data_of
from tccfem.studies.one_beam import require_one_beam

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


@dataclass(frozen=True, eq=False, repr=False)
class Capacities:
    """`capacities` has each limit at each time, with and without the reinforcement.

    `k_mod` is that under all of the loads together.
    """

    beam: Beam
    k_mod: float
    capacities: list[Capacity]
    notes: list[str]

    def value(self, effect: str, limit: str, time: str, reinforced: bool = True) -> float | None:
        """A capacity by its `effect`, such as "moment", and its `limit`, such as "least".

        It is in N and mm. It is None if data is lacking, or there is no such limit at that `time`.
        """
        wanted = (effect, limit, time, reinforced and bool(self.beam.reinforcement))
        found = (c for c in self.capacities if (c.effect, c.limit, c.time, c.reinforced) == wanted)
        return next((capacity.value for capacity in found), None)

    @plain_data
    def to_dict(self) -> dict[str, Any]:
        """What `capacity --json` prints."""
        return {"title": self.beam.title} | data_of(self, "k_mod", "capacities", "notes")


def capacity(beam: Beam) -> Capacities:
    """The design moment and shear at which each check reaches 1, with and without reinforcement.

    The forces on the finished beam grow by one factor. Those of earlier stages stay as they are.
    """
    require_one_beam(beam)
    fresh = all(load.condition is None for load in beam.loads)
    require(fresh, "the beam is at a limit state already: capacity combines the loads itself")
    if not beam.simply_supported:
        raise NotApplicableError("capacities are for one simply supported span: use check")
    given, beam = beam, with_design_materials(beam)
    loaded = beam
    if not any(patch.force for patch in beam.patches):
        loaded = replace(beam, loads=[*beam.loads, UniformLoad(value=1.0, action="permanent")])
    model, rules = usual_by_hand(beam), Rules(loaded)
    found: list[Capacity] = []
    added = [each.action for each in added_loads(loaded)]
    for own in [loaded, unreinforced(loaded)] if beam.reinforcement else [loaded]:
        scaling = Scaling(
            narrow := narrowed(own), model, [each.action for each in added_loads(own)]
        )
        for time in rules.times:
            found += _capacities(scaling, time)
            found.append(_stiffness(narrow, model, rules, time))
        if own.fire:
            found += _in_fire(Burning(narrow), model, own)
    factor = k_mod(beam, [action for action in rules.loads if not action.temporary])
    whole = ", with the concrete whole as in the paper" * (rules.name in PAPERS)
    notes = [
        *doubts(beam),
        *(load_notes(beam) if loaded is beam else []),
        *_warnings(Scaling(narrowed(loaded), model, added).analysis(1.0, False)),
        f"These are design values by the {model} method. At each, that check of `tccfem check` "
        f"reaches 1{whole}. The forces on the finished beam grow "
        "together; earlier stages, prestress and shrinkage stay as they are. With all of the loads, "
        f"k_mod = {factor:g}. Bearing, deflection and the finite elements may allow less.",
        *(each.note for each in added_loads(loaded)),
        *width_notes(beam, narrowed(beam)),
        *timber_notes(beam),
        *[f"Lateral buckling sets no limit: {RESTRAINED}."] * (not beam.design.may_buckle),
        next(time_notes(rules)),
        *(_fire_notes(Burning(narrowed(loaded))) if beam.fire else ()),
    ]
    return Capacities(given, factor, found, gathered(notes))


def _warnings(analysis: Analysis) -> Iterator[str]:
    """What `check` would not pass, and no factor on the finished beam's loads can change."""
    for check in (check for family in FAMILIES for check in family(analysis)):
        if check.status == "fails" and (check.detailing or check.time == CONSTRUCTION):
            when = " during construction" * (check.time == CONSTRUCTION)
            yield warning(f"{check.name} fails{when}, at {check.ratio:.3f} ({check.clause}).")
    for check in scope.checks(analysis):
        if check.lacks:
            yield warning(f"outside the rules, by {check.clause}: {check.lacks}.")


def _in_fire(burning: Burning, model: str, whole: Beam) -> list[Capacity]:
    """`whole` is the beam before its slab was narrowed."""
    reinforced = bool(whole.reinforcement)
    if burning.away:
        return [Capacity(effect, "least", FIRE, reinforced, 0.0) for effect in ("moment", "shear")]
    scaling = FireScaling(burning, model, [each.action for each in added_loads(whole)])
    return [replace(own, reinforced=reinforced) for own in _capacities(scaling, FIRE)]


def _fire_notes(burning: Burning) -> Iterator[str]:
    for check in unloaded_checks(burning):
        if check.lacks:
            yield warning(f"{check.lacks}.")
        elif check.status == "fails":
            yield warning(f"{check.name} fails in fire, at {check.ratio:.3f} ({check.clause}).")
    yield from fire_notes(burning)


def _capacities(scaling: Scaling, time: str) -> Iterator[Capacity]:
    """For each effect, each limit that the load comes nearer to, and then the least of them."""
    analysis = scaling.analysis(1.0, False)
    beam, limits = analysis.beam, dict[tuple[str, str], Capacity]()
    state = time, bool(beam.reinforcement)
    lacking = timber.unmade(beam)
    if lacks := buckling.unmade(beam):
        lacking[Quantity("lateral_buckling", beam.parts[-1].name)] = lacks
    for name, lacks in lacking.items():
        limits[_limit(beam, name)] = Capacity(*_limit(beam, name), *state, None, lacks)
    for demand in (own for own in _demands(analysis) if time in (own.times or [time])):
        key = _limit(beam, demand.name)
        if lacks := scaling.worst(demand, time, 1.0).lacks:
            limits[key] = Capacity(*key, *state, None, lacks)
        elif reached := scaling.used_up(demand, time):
            value = scaling.worst(_design_effect(analysis, key[0]), time, *reached).ratio
            if key not in limits or value < (limits[key].value or 0.0):
                limits[key] = Capacity(*key, *state, value, factor=reached[0])
    for effect in ("moment", "shear"):
        own = [capacity for capacity in limits.values() if capacity.effect == effect]
        yield from own
        least = Capacity(effect, "least", *state, None)
        if own and all(capacity.value is not None for capacity in own):
            least = replace(min(own, key=lambda capacity: capacity.value or 0.0), limit="least")
        yield least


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
    present = [p.item for p in beam.placements if p.present(beam.length / 2)]
    items = [replace(item, start=0.0, end=None) for item in present]
    section = replace(beam, reinforcement=items, damage=(), loads=(), props=())
    loaded = plain_beam(section, [UniformLoad(value=1.0)], (), rules.condition(time, False))
    stiffness = run(loaded, model).working[0]["EI_ef"]
    return Capacity("stiffness", "EI_ef", time, bool(beam.reinforcement), stiffness)
