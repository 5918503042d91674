"""The passages that the checks of one analysis share, and the beams that are solved for them."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from tccfem.analytic.steps.bending import deflection_at
from tccfem.analytic.steps.place import Place
from tccfem.analytic.steps.statics import Force, Statics
from tccfem.beam import Beam, PointLoad, UniformLoad
from tccfem.beam.fire import FIRE
from tccfem.beam.loads import Condition, Lift, Load, SpreadLoad, patch_of
from tccfem.beam.losses import Loss
from tccfem.beam.values import Array
from tccfem.beam.worked import Passage, Source, Topic, Worked, mechanics, steps
from tccfem.design.analysis.loaded import Loaded
from tccfem.design.checks import Analysis
from tccfem.design.loading.actions import Action
from tccfem.design.loading.combinations import CONSTRUCTION, Combination
from tccfem.design.loading.rules import INITIAL
from tccfem.design.working.by_elements import ForceSolver
from tccfem.design.working.following import followed
from tccfem.design.working.joints import slip_moduli
from tccfem.design.working.loads import Loads
from tccfem.design.working.moduli import creep_steps, moduli_steps
from tccfem.design.working.shares import Share, Shares
from tccfem.layout.stages import plain_beam
from tccfem.methods import METHODS, run
from tccfem.result import Result
from tccfem.result.samples import Key

_SHARES = "Each share of the load meets one stiffness, and their results add up. A letter stands for each."
_CRACKED = "The concrete cracks, so the beam is solved again with only what is left of it."


class Sheet:
    def __init__(self, analysis: Analysis) -> None:
        self.analysis, self.loaded, self.beam = analysis, analysis.loaded, analysis.beam
        self.rules = analysis.loaded.loading.rules
        self.by_hand = not self.loaded.solver.discrete
        self._shares: dict[Combination, Shares] = {}
        self._props: dict[tuple[Action, bool], list[Worked]] = {}
        self._statics: dict[tuple[Share, bool], tuple[Result, Statics]] = {}
        self._propped: dict[tuple[tuple[str, ...], Condition], Passage] = {}
        self._kept: dict[Hashable, Passage] = {}

    @cached_property
    def loads(self) -> Loads:
        return Loads(self.rules)

    @cached_property
    def joints(self) -> Passage:
        return Passage(
            Topic.MODULI, "The joints' slip moduli", steps(*slip_moduli(self.rules.beam))
        )

    def shares(self, combination: Combination) -> Shares:
        if combination not in self._shares:
            self._shares[combination] = Shares(self.loaded, combination, self.loads, self._on_props)
        return self._shares[combination]

    def basis(self, combination: Combination) -> Iterator[Passage]:
        """From the loads to the moduli."""
        scheme, shares = combination.scheme, self.shares(combination)
        loads, shrinkage = self.loads.passages
        yield loads
        conditions = dict.fromkeys(share.condition for share in shares.all)
        if any(any(own.creep) for own in conditions):
            yield Passage(
                Topic.MODULI, "The final creep", steps(*creep_steps(self.rules.beam).values())
            )
        if any(size.factor and a in self.rules.shrinkage for a, size in combination.sizes.items()):
            yield shrinkage
        ultimate = scheme.stiffness_at[1]
        forces = [own for action in shares.propped for own in self._on_props(action, ultimate)]
        stages = (
            (action.members, self.rules.condition(INITIAL, ultimate)) for action in shares.propped
        )
        yield from (self._propped[own] for own in stages if own in self._propped)
        yield Passage(
            Topic.LOADS,
            f"The props' characteristic forces{' in fire' * (scheme.time == FIRE)}, by {self.analysis.model}",
            steps(*forces),
        )
        title = f"The combination {combination.label} ({scheme.state}, {scheme.time})"
        yield Passage(Topic.COMBINATION, title, shares.steps, _SHARES * (len(shares.all) > 1))
        yield self.joints
        time = INITIAL if scheme.time == CONSTRUCTION else scheme.time
        yield from (self.moduli(own, time) for own in conditions)

    def moduli(self, condition: Condition, time: str) -> Passage:
        if condition not in self._kept:
            own = moduli_steps(self.beam, self.rules, condition, time, shear=not self.by_hand)
            name = condition.name if "moduli" in condition.name else f"moduli {condition.name}"
            self._kept[condition] = Passage(Topic.MODULI, f"The {name}", own)
        return self._kept[condition]

    def place(self, share: Share, x: float, whose: str, *, cracked: bool) -> Place:
        if (share, cracked) not in self._statics:
            beam = self.beam
            if cracked:
                beam = replace(beam, loads=(), props=(), losses=tuple(self.analysis.by_hand[0]))
            plain = plain_beam(beam, share.loads, share.members, share.condition)
            result, statics = self.solve(plain, share.forces)
            self._statics[share, cracked] = result, replace(statics, whose=whose)
        return Place(*self._statics[share, cracked], x)

    def solve(self, plain: Beam, forces: Sequence[Force]) -> tuple[Result, Statics]:
        solver = self.loaded.solver
        if solver.by_elements:
            result = run(plain, solver.model, refine=solver.refine)
        else:
            result = run(plain, METHODS[solver.model].or_stand_in(plain).name)
        reactions = np.ravel(result.reactions).tolist()
        by_hand = result if self.by_hand else None
        return result, Statics(
            plain, forces, reactions, lambda x: result.section_moment(x), by_hand=by_hand
        )

    def section(self, place: Place, whose: str) -> Passage:
        stretch, cracked = place.working, bool(place.result.beam.losses)
        title = f"The section of {whose}{', cracked' * cracked}"
        if place.result.working[1:]:
            title += f", from x = {stretch['from']:.0f} to {stretch['to']:.0f} mm"
        if title not in self._kept:
            own = tuple(place.section_steps())
            self._kept[title] = Passage(Topic.SECTION, title, own, _CRACKED * cracked)
        return self._kept[title]

    def solved(
        self, combination: Combination, *, cracked: bool
    ) -> tuple[dict[Key, Array], tuple[Loss, ...]]:
        """The samples of a combination with each member's forces, and what it has lost by cracks."""
        factors = self.loaded.factors([combination])[0]
        if not cracked:
            return {key: factors @ own for key, own in self._with_forces.samples.items()}, ()
        if not self.analysis.by_elements:
            found = {key: factors @ own for key, own in self._cracked_forces.items()}
            return found, tuple(self.analysis.by_hand[0])
        cracks = self.analysis.cracked
        assert cracks is not None
        row = cracks.combinations.index(combination)
        losses = (
            Loss(own.part, own.edges, own.bottom[row], own.top[row], own.opened[row])
            for own in cracks.losses
        )
        return {key: own[row] for key, own in self._cracked_forces.items()}, tuple(losses)

    def reactions(self, combination: Combination, statics: Statics, *, cracked: bool) -> Passage:
        title = f"The reactions of {self.analysis.model} under {combination.label}{', cracked' * cracked}"
        title += f" ({combination.scheme.state}, {combination.scheme.time})"
        return Passage(Topic.FORCES, title, tuple(statics.balance()), _CRACKED * cracked)

    @cached_property
    def _with_forces(self) -> Loaded:
        solver = self.loaded.solver
        return Loaded(self.loaded.loading, ForceSolver(solver.beam, solver.model, solver.refine))

    @cached_property
    def _cracked_forces(self) -> dict[Key, Array]:
        loaded, analysis = self._with_forces, self.analysis
        if analysis.by_elements and analysis.cracked:
            return analysis.cracked.sampled_by(loaded)
        return loaded.solver.solve(loaded.loading.cases.all, analysis.by_hand[0])

    def _on_props(self, action: Action, ultimate: bool) -> list[Worked]:
        """Each force undoes the deflection w_0 that the members would have there without it."""
        if (action, ultimate) in self._props:
            return self._props[action, ultimate]
        beam, found = self.beam, []
        fresh = self.rules.condition(INITIAL, ultimate)
        forces = self.loaded.solver.prop_forces(action.loads, action.members, ultimate).tolist()
        number = self.loads.number(action.sources[0])
        number_and_piece = (
            f"{number}{'' if action.stretch is None else chr(97 + action.stretch % 26)}"
        )
        for index, (prop, value) in enumerate(zip(beam.props, forces, strict=True)):
            symbol = f"P_k{number_and_piece}{f'_{index + 1}' * bool(beam.props[1:])}"
            remark = f"at x = {prop.at:g} mm, from {self.loads.name(action.sources[0])}"
            step = Worked(
                symbol, value, "N", "", Source.MECHANICS, f"{remark}: the members rest on all props"
            )
            if len(beam.props) == 1:
                w_0 = self._sag(action.loads, action.members, fresh).called("w_0")
                unit = self._sag([PointLoad(value=1.0, at=prop.at)], action.members, fresh)
                delta = replace(unit, symbol="delta", unit="mm/N", remark="under 1 N at the prop")
                by_hand = mechanics(f"{symbol} = w_0 / delta", "N").worked(w_0=w_0, delta=delta)
                step = followed(value, by_hand.called(symbol, remark))
            found.append(step)
        self._props[action, ultimate] = found
        return found

    def _sag(self, loads: Sequence[Load], members: tuple[str, ...], fresh: Condition) -> Worked:
        """At the only prop, without it."""
        x, length = self.beam.props[0].at, self.beam.length
        if isinstance(loads[0], Lift):
            return Worked("w", loads[0].value, "mm", remark="the prop's lift")
        patches = tuple(
            patch_of(own, length) for own in loads if isinstance(own, SpreadLoad | PointLoad)
        )
        forces = [Force(Worked("f", 1.0), patches)]
        if len(loads) == 1 and isinstance(load := loads[0], UniformLoad | PointLoad):
            size = (
                Worked("q", load.value, "N/mm")
                if isinstance(load, UniformLoad)
                else Worked("P", load.value, "N")
            )
            forces = [Force(size, (patch_of(replace(load, value=1.0), length),))]
        marked = [*loads, PointLoad(value=0.0, at=x)]
        result, statics = self.solve(plain_beam(self.beam, marked, members, fresh), forces)
        taken = Worked(
            "w",
            result.deflection(x),
            "mm",
            "",
            Source.MECHANICS,
            f"without the prop, from {result.model}",
        )
        if not self.by_hand:
            return taken
        place = Place(result, statics, x)
        self._propped[members, fresh] = self.section(
            place, f"{' and '.join(members)} alone, {fresh.name}"
        )
        return followed(taken.value, deflection_at(place, taken.value)).called(
            "w", "without the prop"
        )
