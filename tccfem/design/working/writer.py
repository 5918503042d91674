"""The passages of each check."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from tccfem.analytic.steps.stiffness import spacing_steps
from tccfem.beam import Beam
from tccfem.beam.fire import FIRE
from tccfem.beam.worked import (
    Input,
    Passage,
    Source,
    Topic,
    Worked,
    agrees,
    mechanics,
    steps,
)
from tccfem.design.checks import Analysis, Check
from tccfem.design.checks.analysis import Origin, Vibrating
from tccfem.design.loading.combinations import CONSTRUCTION
from tccfem.design.working.by_elements import ByElements
from tccfem.design.working.by_hand import ByHand
from tccfem.design.working.factors import factors_of
from tccfem.design.working.following import followed
from tccfem.design.working.sheet import Sheet
from tccfem.design.working.vibration import vibration_passages
from tccfem.design.working.widths import width_steps

_RATIO = mechanics("ratio = E_d / R_d")


class Writer:
    """It keeps what it has written, so that equal passages are one object."""

    def __init__(self, beam: Beam) -> None:
        self._widths = Passage(Topic.SECTION, "The effective width", steps(*width_steps(beam)))
        self._sheets: dict[Analysis, Sheet] = {}
        self._passages: dict[object, Passage] = {}
        self._written: dict[Check, list[Passage]] = {}

    def passages(self, check: Check) -> list[Passage]:
        if check not in self._written:
            self._written[check] = list(self._once_each([*self._write(check), *_ratio(check)]))
        return self._written[check]

    def unconfirmed(self, check: Check) -> list[Worked]:
        """It solves nothing, so that a verdict can afford it."""
        found, origin = list(check.working), check.origin
        if origin and check.time != CONSTRUCTION:
            sheet = self._sheet(origin.analysis)
            found += (*sheet.joints.steps, *self._widths.steps)
            for joint in range(len(sheet.beam.connections) * sheet.by_hand):
                found += spacing_steps(sheet.beam, joint)
        if isinstance(origin, Origin):
            combination = origin.worst.combination(origin.worst.place)
            acting = (own for own in combination.sizes.items() if own[1].factor)
            found += steps(
                *(step for own in acting for step in factors_of(combination.scheme, *own))
            )
        return list({(own.symbol, own.override): own for own in found if own.override}.values())

    def _sheet(self, analysis: Analysis) -> Sheet:
        if analysis not in self._sheets:
            self._sheets[analysis] = Sheet(analysis)
        return self._sheets[analysis]

    def _once_each(self, passages: Iterable[Passage]) -> Iterator[Passage]:
        """A step that an earlier passage has is not repeated in a later one."""
        shown: set[Worked] = set()
        found: dict[Passage, None] = {}
        for passage in passages:
            own = tuple(step for step in passage.steps if step not in shown)
            shown.update(own)
            if own:
                key = passage.title, *((step.symbol, step.value, step.remark) for step in own)
                found[self._passages.setdefault(key, replace(passage, steps=own))] = None
        return iter(found)

    def _write(self, check: Check) -> Iterator[Passage]:
        origin = check.origin
        if isinstance(origin, Origin):
            yield from self._under_load(check, origin)
            return
        note = ""
        if isinstance(origin, Vibrating) and check.working:
            note = "These formulas are in m, kg, N and seconds."
            yield self._widths
            yield from vibration_passages(self._sheet(origin.analysis), origin.floor)
        yield Passage(Topic.RESISTANCE, "What is wanted, and what there is", check.working, note)

    def _under_load(self, check: Check, origin: Origin) -> Iterator[Passage]:
        analysis, demand, worst = origin
        sheet, (acting, resisting) = self._sheet(analysis), demand.worked(worst)
        own = {(step.symbol, step.value) for step in steps(acting, resisting)}
        basis = tuple(step for step in check.working if (step.symbol, step.value) not in own)
        # A family may go on from the demand, as from a stress to the width of a crack.
        basis, further = (
            (basis, ()) if agrees(acting.value, check.demand or 0.0) else ((), check.working)
        )
        reader = (ByHand if sheet.by_hand else ByElements)(origin, sheet)
        effects = reader.effects(worst.k_mod.value)
        loads, *rest = sheet.basis(worst.combination(worst.place))
        before = Passage(
            Topic.SECTION,
            "The beam in fire" if check.time == FIRE else "Further values",
            steps(*basis),
        )
        yield from (loads, self._widths, before, *rest, *reader.passages())
        title = f"The design effect at x = {check.x:.0f} mm"
        if demand.interaction:
            first, second = (own.value + 0.0 for own in effects)
            acting = demand.interaction(first, second, worst.k_mod)
            named = [_as_input(acting, *own) for own in zip(effects, (first, second), strict=True)]
            limit = Worked("R_d", 1.0, source=Source.MECHANICS, remark="the most that this may be")
            yield Passage(Topic.EFFECT, title, steps(*named))
            yield Passage(Topic.RESISTANCE, "The strengths, and their use", steps(acting, limit))
            return
        offset = float(np.broadcast_to(demand.offset, demand.x.shape)[worst.place])
        size = acting.value / (demand.formula(1.0).value if demand.formula else 1.0)
        effect = _size(effects[0], offset, size, either=demand.either)
        last = [replace(effect, unit=demand.unit)]
        if demand.formula:
            last = [_as_input(acting := demand.formula(size), effect, size), acting]
        yield Passage(Topic.EFFECT, title, steps(*last))
        yield Passage(Topic.RESISTANCE, "The design resistance", further or steps(resisting))


def _size(effect: Worked, offset: float, size: float, *, either: bool) -> Worked:
    """The effect as it counts: with any sag, and without its sign."""
    text, inputs = effect.symbol, dict[str, Input]({effect.symbol: effect})
    if effect.symbol == "E":
        text, inputs = effect.formula or "E", dict(effect.inputs) or inputs
    if offset:
        inputs["w_sag"] = Worked(
            "w_sag", offset, "mm", "beam.sag", Source.GIVEN, "there without load"
        )
        text += " + w_sag"
    if effect.value + offset < 0:
        text = f"abs({text})" if either else f"max({text}, 0)"
    return followed(
        size, mechanics(f"E_d = {text}", effect.unit).worked(**inputs), scale=effect.value
    )


def _as_input(acting: Worked, effect: Worked, given: float) -> Worked:
    """Under the name by which the clause knows the very number that it was `given`."""
    inputs = (own for step in steps(acting) for own in step.inputs.items())
    name = next((name for name, own in inputs if own is given), effect.symbol)
    if isinstance(same := effect.inputs.get(effect.formula), Worked) and same.symbol == name:
        return same
    if effect.symbol in ("E", "E_d", name):
        return effect.called(name + "_d" * (name in effect.inputs))
    return mechanics(f"{name} = {effect.symbol}", effect.unit).worked(**{effect.symbol: effect})


def _ratio(check: Check) -> Iterator[Passage]:
    if check.ratio is None or check.demand is None or check.resistance is None:
        return
    step = _RATIO.worked(E_d=check.demand, R_d=check.resistance or 1e-300)
    verdict = "at most 1, so it passes" if check.status == "passes" else "over 1, so it fails"
    yield Passage(
        Topic.RATIO,
        "The comparison",
        (followed(check.ratio, step.called("ratio", verdict), scale=1.0),),
    )
