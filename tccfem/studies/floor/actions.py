"""A floor's actions, and those of one of its beams with what the slab passes to it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import NamedTuple

import numpy as np

from tccfem.beam import Beam, PointLoad
from tccfem.beam.loads import Condition, Lift, Load, PropForce, SpreadLoad, scaled
from tccfem.beam.values import Array
from tccfem.design.loading.actions import Action, actions, source_names
from tccfem.design.loading.cases import PropForces
from tccfem.design.loading.patterns import pieces
from tccfem.design.loading.rules import INITIAL, Passed, Rules, Term
from tccfem.layout.floor import centres, spacing_of
from tccfem.studies.floor.alone import beams_in_words, is_local
from tccfem.studies.floor.sharing import Loads, Members, Sharing

NO_RELIEF = 2e-3  # of a beam's own load: less is not worth a pattern of its own
NO_LIFT = 1e-2  # the same, of the largest reaction under one strip


@dataclass(frozen=True, eq=False)
class Shared(Action):
    """What stands on one beam of some actions that are `on_floor`."""

    on_floor: tuple[Action, ...] = ()


class Bearing(NamedTuple):
    """A multiple of some loads on the floor. They are `handed` on by members that have crept."""

    factor: float
    cases: list[Loads]
    members: Members
    condition: Condition
    props: Array | None = None  # (beam, prop): the forces that the cases stand for, if any
    datum: bool = False
    handed: bool = False


class FloorActions:
    """`lone` are its beams alone, and `props` gives the forces in the props of such a one."""

    def __init__(
        self, floor: Beam, lone: Sequence[Beam], added: Sequence[Action], props: PropForces
    ) -> None:
        self.floor, self.lone, self.added, self._props = floor, lone, added, props
        self.sources = [own for whole in (*actions(floor), *added) for own in _apart(whole)]
        self.pieces = cache(partial(pieces, floor))

    @cached_property
    def strips(self) -> dict[Action, list[Action]]:
        """Each imposed load that may lie on any of the beams, cut into one for each."""
        width = spacing_of(self.floor)

        def strip(action: Action, y: float) -> Action:
            placed = (replace(load, y=y, bearing_width=width) for load in action.loads)  # type: ignore[arg-type]
            return replace(action, loads=tuple(placed))

        return {
            action: [strip(action, y) for y in centres(self.floor).tolist()]
            for action in self.sources
            if action.imposed and not action.members and _is_even(action.loads[0])
        }

    @cached_property
    def each(self) -> list[Action]:
        """All that acts or does not by itself, but for the patterns along the span."""
        return [one for own in self.sources for one in self.strips.get(own, [own])]

    def alongside(self, members: Members) -> list[Loads]:
        """The cases that these members will be asked for, which are quicker to solve together."""
        own = (action for action in self.each if action.members == members)
        every = (piece.loads for action in own for piece in self.pieces(action))
        return [loads for loads in every if not isinstance(loads[0], Lift)]

    def on_beam(self, action: Action, index: int) -> Loads:
        """By the lever rule."""
        if not is_local(action.loads[0]):
            return action.loads
        return (self.lone[index].loads[self.number_of(action)],)

    def number_of(self, action: Action) -> int:
        """The place of a load of the case among the others, from 0."""
        return int(action.sources[0].removeprefix("load ")) - 1

    @property
    def uneven_on_props(self) -> bool:
        return bool(self.floor.props) and any(
            a.members and is_local(a.loads[0]) for a in self.sources
        )

    def bearings(
        self, rules: Rules, action: Action, size: tuple[float, float], at: tuple[str, bool, bool]
    ) -> Iterator[Bearing]:
        """Of a piece of a floor's action, `at` a time, in ULS or not, with the props struck or not."""
        (time, ultimate, struck), floor = at, self.floor
        own = [] if isinstance(action.loads[0], Lift) else [action.loads]
        forces, units = None, list[Loads]()
        if action.members and floor.props:
            forces = np.array(
                [
                    self._props(self._piece_on_beam(action, index), action.members, ultimate)
                    for index in range(len(self.lone))
                ]
            )
            units = [
                (PropForce(prop=n, value=1.0, at=prop.at, shares=tuple(forces[:, n].tolist())),)
                for n, prop in enumerate(floor.props)
            ]
        for factor, members, condition in rules.terms(action, *size, time, ultimate):
            yield Bearing(factor, own, members, condition, handed=not members)
            if members:
                yield Bearing(-factor, units, members, condition, forces)
                yield Bearing(factor, units * struck, (), condition, forces)
        if action.members and not ultimate and floor.design.deflection_from == "composite":
            whole, fresh = size[0] * size[1], rules.condition(INITIAL, ultimate)
            yield Bearing(-whole, own, action.members, fresh, datum=True)
            yield Bearing(whole, units, action.members, fresh, forces, datum=True)

    def _piece_on_beam(self, action: Action, index: int) -> Loads:
        whole = replace(action, loads=self.on_beam(action, index))
        if not is_local(action.loads[0]) or action.stretch is None:
            return whole.loads
        return self.piece(whole, action.stretch).loads

    def piece(self, action: Action, stretch: int | None) -> Action:
        return next(own for own in self.pieces(action) if own.stretch == stretch)


def _is_even(load: Load) -> bool:
    return isinstance(load, SpreadLoad) and not is_local(load)


def _apart(action: Action) -> Iterator[Action]:
    """A load that is placed may relieve a beam which the others load, so it acts by itself."""
    groups: dict[object, list[tuple[Load, str]]] = {}
    for load, source in zip(action.loads, action.sources, strict=True):
        kind = source if is_local(load) else _is_even(load) and action.imposed
        groups.setdefault(kind, []).append((load, source))
    for own in groups.values():
        loads, sources = zip(*own, strict=True)
        yield replace(action, loads=loads, sources=sources)


class JoistRules(Rules):
    """For the beam of that `index`, which as `beam` has only its effective width."""

    def __init__(self, beam: Beam, index: int, floor: FloorActions, sharing: Sharing) -> None:
        super().__init__(beam, added=floor.added)
        self.index, self._floor, self.sharing, self.unnamed = index, floor, sharing, beam
        self._passed: dict[object, list[Passed]] = {}
        self.by_source: dict[tuple[Action, int], Action] = {}  # and by its group of strips
        names, found, loads = source_names(floor.floor), self.by_source, list(beam.loads)
        for action in floor.sources:
            adding, *others = self._groups(action)
            on_floor = floor.strips.get(action, [action])
            found[action, 0] = _shared(action, floor.on_beam(action, index), on_floor, adding)
            for group, strips in ((n, own) for n, own in enumerate(others, 1) if own):
                nothing = tuple(scaled(load, 0.0) for load in action.loads)
                where = [f"{names[own]} on {beams_in_words(strips)}" for own in action.sources]
                away = replace(action, sources=tuple(where))
                found[action, group] = _shared(away, nothing, on_floor, strips)
            for number, (source, name) in enumerate(names.items()):
                if source in action.sources and any(others):
                    named = f"{name[:50]} on {beams_in_words(adding)}"
                    loads[number] = replace(loads[number], name=named)
        self.beam, self.loads = replace(beam, loads=loads), list(found.values())

    def _groups(self, action: Action) -> list[list[int]]:
        """The strips whose load adds to this beam's, takes from it, or adds but lifts its supports.

        The last are those that twist the slab, as beside a supported edge.
        """
        if not (strips := self._floor.strips.get(action)):
            return [[0]]
        sharing, fresh = self.sharing, self.condition(INITIAL, True)
        cases = [own.loads for own in strips]
        taken = sharing.taken(cases, (), fresh)[:, self.index]
        in_span = np.delete(taken, sharing.held, axis=1).sum(axis=1)
        shares = in_span / (in_span[self.index] or 1.0)
        relieves = (shares < 0) & (shares[shares < 0].sum() < -NO_RELIEF)
        reactions = sharing.reactions(cases, (), fresh)
        borne = reactions[:, self.index].min(axis=1) / (abs(reactions).max() or 1.0)
        lifts = (borne < 0) & ~relieves & (np.arange(len(strips)) != self.index)
        lifts &= borne[lifts].sum() < -NO_LIFT
        return [np.flatnonzero(own).tolist() for own in (~relieves & ~lifts, relieves, lifts)]

    def passed(
        self, action: Action, size: tuple[float, float], at: tuple[str, bool, bool]
    ) -> list[Passed]:
        if (action, size, at) not in self._passed:
            self._passed[action, size, at] = list(self._found(action, size, at))
        return self._passed[action, size, at]

    def _found(
        self, action: Action, size: tuple[float, float], at: tuple[str, bool, bool]
    ) -> Iterator[Passed]:
        sharing, floor = self.sharing, self._floor
        on_floor = action.on_floor if isinstance(action, Shared) else (action,)
        first, *others = (floor.piece(own, action.stretch) for own in on_floor)
        for own in floor.bearings(self, first, size, at):
            if not (own.cases and own.factor and sharing.spans_across(own.members)):
                continue
            cases, direct = own.cases + [other.loads for other in others], action.loads
            if own.props is not None:
                pairs = zip(self.beam.props, own.props[self.index].tolist(), strict=True)
                direct = tuple(PointLoad(value=force, at=prop.at) for prop, force in pairs)
            every = sharing.taken(cases + floor.alongside(own.members), own.members, own.condition)
            amounts = sharing.amounts(every[: len(cases), self.index].sum(axis=0), direct)
            term = Term(float(own.factor), own.members, own.condition)
            units = list(zip(sharing.units, amounts.tolist(), strict=True))
            yield Passed(term, units, own.datum, own.handed, own.props is not None)


def _shared(action: Action, loads: Loads, on_floor: list[Action], chosen: list[int]) -> Shared:
    return replace(Shared(**vars(action)), loads=loads, on_floor=tuple(on_floor[n] for n in chosen))
