"""The checks of a burnt beam. They are the usual families', and keep their names."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from tccfem.beam import Beam, Fire, Part
from tccfem.beam.fire import FIRE
from tccfem.beam.values import Value
from tccfem.beam.worked import Source, Worked, steps
from tccfem.design.analysis.demands import Demand, Resistance, Worst
from tccfem.design.analysis.effects import Solver
from tccfem.design.analysis.loaded import Loaded, Loading
from tccfem.design.checks import (
    CLAUSES,
    connectors,
    crack_width,
    props,
    reinforcement,
    serviceability,
    timber,
)
from tccfem.design.checks.analysis import Analysis, Clauses
from tccfem.design.checks.concrete import flange_thickness
from tccfem.design.checks.connectors.notch import NotchRules
from tccfem.design.checks.connectors.notched_layers import NotchedLayers
from tccfem.design.checks.record import Check
from tccfem.design.checks.scaling import Scaling
from tccfem.design.checks.slab import mesh_depth, spans_across
from tccfem.design.codes import en1995_fire as code
from tccfem.design.fire.burning import Burning
from tccfem.design.fire.charring import low_steel, sheltered
from tccfem.design.fire.joints import HeatedJoint
from tccfem.design.fire.loading import FireRules
from tccfem.design.loading.account import Sum
from tccfem.design.loading.actions import Action
from tccfem.design.loading.combinations import ULTIMATE
from tccfem.design.strengths import LacksDataError, is_glued_timber
from tccfem.errors import NotApplicableError
from tccfem.result.quantity import Quantity

_NOT_IN_FIRE = (connectors.demands, crack_width.demands, props.demands, serviceability.demands)
_ZONED = ("E", "f_mk", "f_tk", "f_ck")
_HELD_BY_TIMBER = ("connector", "screw_pushed", "screw_buckling")


class FireAnalysis(Analysis):
    """`loads` are the actions on the beam before its fire."""

    def __init__(self, burning: Burning, loads: Sequence[Action], solver: Solver) -> None:
        self.burning, self.rules = burning, FireRules(burning, loads)
        loading = Loading(self.rules, solver.prop_forces, self.rules.schemes())
        if not loading.cases.all:
            raise NotApplicableError('no load acts in the fire: add one of type = "self_weight"')
        families = [*(own for own in CLAUSES if own not in _NOT_IN_FIRE), self._joints]
        super().__init__(
            Loaded(loading, solver), [partial(_in_fire, own, burning) for own in families]
        )
        self.times, self.connections = [FIRE], burning.cold.connections
        self._totals: dict[str, Worked] = {}

    def checks(self) -> Iterator[Check]:
        for name, lacks in timber.unmade(self).items():
            yield from self.not_made(name, "", lacks)
        burnt = section_steps(self.burning)
        stages = (a.members for a in self.rules.acting if self.burning.members(a.members))
        kept = [self.rules.kept(members) for members in dict.fromkeys(stages)]
        for check in (check for clauses in self.demands for check in self.judge_all(clauses)):
            total = self._totals[check.combination.removesuffix(", cracked")]
            working = steps(*burnt, total, *kept, *check.working)
            yield replace(check, clause=_clause(check.clause, check.working), working=working)

    def _sum(self, worst: Worst) -> Sum:
        found = super()._sum(worst)
        self._totals[found.combination] = self.rules.total(worst.combination(worst.place).sizes)
        return found

    def _joints(self, _: Analysis) -> Iterator[Demand]:
        """A fastener's own resistance is that in the unburnt timber, times a factor."""
        cold = self.burning.cold
        marked = replace(cold, design=self.beam.design, unburnt=cold.parts)
        for index, rules in enumerate(connectors.joints_of(marked)):
            if (joint := self.burning.joints[index]).lost or is_glued_timber(cold, index):
                continue
            if isinstance(rules, NotchRules):
                rules = _BurntNotch(marked, index, self.beam, joint)
            for demand in rules.demands(self):
                if Quantity.of(demand.name).kind in _HELD_BY_TIMBER:
                    yield replace(demand, resistance=partial(_heated, joint, demand.resistance))
                else:
                    yield demand


class _BurntNotch(NotchRules):
    def __init__(self, cold: Beam, index: int, burnt: Beam, heated: HeatedJoint) -> None:
        super().__init__(cold, index)
        self.beam, self.lower = burnt, burnt.parts[index + 1]
        width = min(self.sizes["b_n"] * heated.strength.value, self.lower.shape.width)
        self.sizes["b_n"] = width
        if self.layers:
            self.layers = NotchedLayers(self)
            self.layers.width = width


def _in_fire(clauses: Clauses, burning: Burning, analysis: Analysis) -> Iterator[Demand]:
    """The demands on strength. A support's anchor is checked for larger loads already."""
    hot = {f"reinforcement_tension:{own.item.name}" for own in low_steel(burning.cold)}
    for demand in clauses(analysis):
        if demand.times and FIRE not in demand.times:
            continue
        if clauses is reinforcement.demands and demand.name.partition(":")[2] in burning.left_out:
            continue
        if demand.name in hot:
            yield replace(
                demand, resistance=partial(_of_hot_steel, burning.fire, demand.resistance)
            )
        elif demand.state == ULTIMATE and demand.name != "hold_down":
            yield demand


def _of_hot_steel(fire: Fire, resistance: Resistance, k_mod: Worked | Value) -> Worked:
    given = fire.steel_factor
    kept = code.HOT_STEEL if given is None else Worked("k_steel", given, "", "fire.steel_factor")
    return code.heated_steel.worked(k_steel=kept, f_td=resistance(k_mod))


def _heated(joint: HeatedJoint, resistance: Resistance, k_mod: Worked | Value) -> Worked:
    if joint.lacks:
        raise LacksDataError(joint.lacks)
    cold = resistance(k_mod)
    assert isinstance(cold, Worked)
    found = code.joint_resistance.worked(eta_F=joint.strength, k_fi=joint.k_fi, F_Rd=cold)
    return replace(found, unit=cold.unit)


def _clause(cold: str, own: Sequence[Worked]) -> str:
    factor = next((step for step in own if step.symbol == "eta_F"), None)
    if factor is None or factor.source not in (Source.MEMORY, Source.RECALLED, Source.OWN):
        return f"{cold}; {code.CODE}"
    return f"{cold}; {code.SCREWS}, unconfirmed"


def section_steps(burning: Burning) -> list[Worked]:
    """The residual sizes, and the joints' slip moduli."""
    found = []
    for name, charring in burning.charred.items():
        sizes = (charring.width, charring.height)
        found += [own.called(own.symbol, own.remark or f'of "{name}"') for own in sizes]
        if charring.drops_a_cross_layer:
            left, remark = charring.residual.shape.height, "without the outermost cross layer"
            found.append(Worked("h_net", left, "mm", "", Source.MECHANICS, remark))
    if not burning.away:
        moduli = enumerate((joint.slip_modulus for joint in burning.joints), 1)
        found += [own.called(own.symbol, f"of joint {n}") for n, own in moduli if own]
    return found


class FireScaling(Scaling):
    def __init__(self, burning: Burning, model: str, added: Sequence[Action]) -> None:
        super().__init__(burning.cold, model, added)
        self._burning, self._solver = burning, replace(self._solver, beam=burning.beam)

    def _analysed(self, loads: list[Action]) -> Analysis:
        return FireAnalysis(self._burning, loads, self._solver)


def unloaded_checks(burning: Burning) -> Iterator[Check]:
    """What needs no model: parts that burn away or are outside the rules, and the slab."""
    cold, fire = burning.cold, burning.fire
    for gone in burning.away:
        name = Quantity("residual_section", gone.part)
        yield _size(name, code.SECTION, gone.lost, Worked("d_spare", gone.size, "mm"))
    for index, part in enumerate(cold.parts):
        lacks, burns = "", part.name in burning.charred
        if burns and not _core_is_weaker(part):
            lacks = "in fire some outer_material counts as core, so the core must not be the better"
        elif burns and fire.charring_rate is None:
            if (part.material.value("density_k") or code.LIGHTEST) < code.LIGHTEST:
                lacks = f"no rule has a charring rate under {code.LIGHTEST:g} kg/m³: give fire.charring_rate"
        elif burns or sheltered(cold, index):
            continue
        elif part.material.kind == "concrete":
            yield from _slab(burning, part)
        elif part.material.kind != "timber":
            lacks = f"there is no rule for {part.material.kind} in fire"
        elif fire.parts is None:
            lacks = (
                f'"{part.name}" is open to the fire too, and was left unburnt: list the parts that '
                "burn in fire.parts, and leave out only those that are protected"
            )
        if lacks:
            yield Check(Quantity("charring", part.name), time=FIRE, clause=code.CODE, lacks=lacks)


def _core_is_weaker(part: Part) -> bool:
    core, outer = part.materials[0], part.materials[-1]
    return all((core.value(key) or 0) <= (outer.value(key) or 0) for key in _ZONED)


def least_slab(burning: Burning) -> list[Worked | None]:
    """The thickness and the axis distance that are wanted. None is past the table."""
    fire, found = burning.fire, list[Worked | None]()
    row = code.slab_class(fire.duration)
    for column, (symbol, key) in enumerate(
        (("h_min", "least_slab"), ("a_min", "least_axis_distance"))
    ):
        if (given := getattr(fire, key)) is not None:
            found.append(Worked(symbol, given, "mm", f"fire.{key}"))
        elif row is None:
            found.append(None)
        else:
            size = code.SLABS[row][column]
            found.append(Worked(symbol, size, "mm", code.SLAB, Source.SECOND_HAND, f"REI {row}"))
    return found


def axis_distance(beam: Beam, slab: Part) -> float | None:
    """Of the steel nearest to the fire; None if the case has none."""
    bars = (own.shape for own in low_steel(beam) if own.item.part == slab.name)
    covers = [float(slab.shape.depth_of(b.y, b.z)) if slab.outline else b.z for b in bars]
    if beam.fire and beam.fire.axis_distance is not None:
        covers.append(beam.fire.axis_distance)
    meshed = beam.design.slab_mesh or beam.design.slab_mesh_depth
    if meshed and slab is beam.parts[0] and spans_across(beam):
        thickness = flange_thickness(slab)
        covers.append(thickness - mesh_depth(beam.design, thickness))
    return min(covers, default=None)


def _slab(burning: Burning, slab: Part) -> Iterator[Check]:
    there = flange_thickness(slab), axis_distance(burning.cold, slab)
    kinds, keys = ("slab_thickness", "slab_cover"), ("least_slab", "least_axis_distance")
    for kind, key, wanted, size in zip(kinds, keys, least_slab(burning), there, strict=True):
        name = Quantity(kind, slab.name)
        if wanted is None:
            lacks = (
                f"{burning.fire.duration:g} min is past the rule for slabs, which ends at "
                f"{max(code.SLABS)} min here: give fire.{key}"
            )
            yield Check(name, time=FIRE, clause=code.SLAB, lacks=lacks)
        elif size is not None:
            yield _size(name, wanted.clause, wanted, Worked("provided", size, "mm"))


def _size(name: Quantity, clause: str, wanted: Worked, there: Worked) -> Check:
    ratio = wanted.value / max(there.value, 0.01)
    found = Check(name, "", FIRE, wanted.value, there.value, ratio, "mm", clause, detailing=True)
    return replace(found, working=steps(wanted, there))
