"""The combinations of EN 1990, without listing them.

A scheme fixes the time, the leading action and the briefest duration that may act. Within it
each action is a choice between two sizes, so the worst combination follows from signs.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from tccfem.beam import Beam
from tccfem.beam.loads import DURATIONS
from tccfem.design.codes import en1990, en1995
from tccfem.design.loading.actions import PERMANENT, SETTLEMENT, SHRINKAGE, Action, imposed_factor
from tccfem.design.loading.patterns import pieces, place_in_words
from tccfem.design.loading.rules import INITIAL, Rules

CONSTRUCTION = "construction"
ULTIMATE, SERVICE, EQUILIBRIUM = "ultimate", "service", "equilibrium"


class Size(NamedTuple):
    """A partial factor, and the share of the action that acts in the combination."""

    partial: float
    share: float = 1.0

    @property
    def factor(self) -> float:
        return self.partial * self.share


ABSENT = Size(0.0, 0.0)


class Choice(NamedTuple):
    """Actions that are all at their `low` size, or all at their `high` one."""

    actions: tuple[Action, ...]
    low: Size
    high: Size


@dataclass(frozen=True, eq=False)
class Scheme:
    beam: Beam
    state: str
    time: str
    k_mod: float
    choices: list[Choice]

    @property
    def stiffness_at(self) -> tuple[str, bool]:
        """The time whose stiffness counts, and whether that is the ultimate one."""
        return INITIAL if self.time == CONSTRUCTION else self.time, self.state != SERVICE


@dataclass(frozen=True)
class Combination:
    """A scheme with each of its choices made."""

    scheme: Scheme
    high: tuple[bool, ...]

    @cached_property
    def sizes(self) -> dict[Action, Size]:
        return {
            action: choice.high if high else choice.low
            for choice, high in zip(self.scheme.choices, self.high, strict=True)
            for action in choice.actions
        }

    @cached_property
    def label(self) -> str:
        """As in "1.35 G + 1.5 Q(A), imposed on span 1"."""
        terms, places = [], {}
        for name in dict.fromkeys(action.name for action in self.sizes):
            own = {
                action: size.factor for action, size in self.sizes.items() if action.name == name
            }
            acting = [action for action, factor in own.items() if factor]
            factors = sorted({own[action] for action in acting}, reverse=True)
            for factor in factors:
                some = [action for action in acting if own[action] == factor]
                # The largest factor on G goes without saying where.
                told = "" if name == PERMANENT and factor == factors[0] else self._which(some, own)
                terms.append(f"{factor:.3g} {name}{told}".removeprefix("1 "))
            if acting and acting[0].imposed:
                sources = {source for action in acting for source in action.sources}
                places[name] = self._where(acting, [a for a in own if sources & set(a.sources)])
        if len(set(places.values())) == 1:
            places = {"imposed": next(iter(places.values()))}
        placed = [f"{name} {where}" for name, where in places.items() if where]
        return ", ".join([" + ".join(terms) or "no load", *placed])

    def _which(
        self, some: list[Action], of_that_name: Sequence[Action] | dict[Action, float]
    ) -> str:
        sources, every = (
            dict.fromkeys(source for action in actions for source in action.sources)
            for actions in (some, of_that_name)
        )
        words = [] if len(sources) == len(every) else [", ".join(sources)]
        if some[0].name == PERMANENT:
            words.append(self._where(some, [a for a in of_that_name if a.sources[0] in sources]))
        return f"[{' '.join(filter(None, words))}]" if any(words) else ""

    def _where(self, some: list[Action], every: list[Action]) -> str:
        loaded, all_ = ({a.stretch for a in own if a.stretch is not None} for own in (some, every))
        return "" if loaded == all_ else place_in_words(self.scheme.beam, some[0], loaded)


def schemes(rules: Rules) -> dict[tuple[str, str], list[Scheme]]:
    """By limit state and time."""
    cut = {action: tuple(pieces(rules.beam, action)) for action in rules.loads}
    cut |= {action: (action,) for action in rules.shrinkage}
    building = (CONSTRUCTION,) if rules.beam.props or any(a.temporary for a in cut) else ()
    found = {}
    for state in (ULTIMATE, EQUILIBRIUM, SERVICE):
        for time in (*building * (state != SERVICE), *rules.times):
            present = {action: own for action, own in cut.items() if _acts(action, time)}
            found[state, time] = list(_schemes(rules, present, state, time))
    return found


def k_mod(beam: Beam, acting: Sequence[Action]) -> float:
    """EN 1995-1-1:2004, 3.1.3(2): that of the action of the shortest duration."""
    if beam.design.k_mod is not None:
        return beam.design.k_mod
    shortest = max((action.duration for action in acting), key=DURATIONS.index, default="permanent")
    return en1995.k_mod(beam.design.service_class, shortest)


def _acts(action: Action, time: str) -> bool:
    if time == CONSTRUCTION:
        return bool(action.members) or action.temporary
    return not action.temporary and (time != INITIAL or action.name != SHRINKAGE)


def _schemes(
    rules: Rules, present: dict[Action, tuple[Action, ...]], state: str, time: str
) -> Iterator[Scheme]:
    """Eqs. (6.10) and (6.14b). A brief load must not lend its k_mod to a lasting one alone."""
    beam, imposed = rules.beam, [action for action in present if action.imposed]
    lasting = [c for action, own in present.items() for c in _lasting(rules, action, own, state)]
    lasting.sort(key=lambda choice: choice.actions[0].name != PERMANENT)
    permanent = sum(choice.actions[0].name == PERMANENT for choice in lasting)
    partial = {a: 1.0 if state == SERVICE else imposed_factor(beam, a) for a in imposed}
    ranks = sorted({0, *(DURATIONS.index(action.duration) for action in imposed)})
    for rank in ranks if state == ULTIMATE else ranks[-1:]:
        allowed = [action for action in imposed if DURATIONS.index(action.duration) <= rank]
        for together in en1990.compatible(action.category for action in allowed):
            acting = [action for action in allowed if action.category in together]
            for leading in dict.fromkeys(action.name for action in acting) or [""]:
                ordered = sorted(acting, key=lambda action: action.name != leading)
                shares = {a: 1.0 if a.name == leading else a.psi_0 for a in ordered}
                choices = [
                    Choice((piece,), ABSENT, Size(partial[action], share))
                    for action, share in shares.items()
                    for piece in present[action]
                    if share
                ]
                factor = k_mod(beam, [choice.actions[0] for choice in choices])
                every = [*lasting[:permanent], *choices, *lasting[permanent:]]
                yield Scheme(beam, state, time, factor, every)


def _lasting(rules: Rules, action: Action, cut: tuple[Action, ...], state: str) -> list[Choice]:
    """Table A1.2(B) takes each source as a whole. For equilibrium, by (A), each part of it counts."""
    design = rules.beam.design
    if action.imposed:
        return []
    if action.name == SHRINKAGE:
        return [Choice(cut, ABSENT, Size(1.0 if state == SERVICE else rules.gamma_shrinkage))]
    if action.name == SETTLEMENT:  # each support may settle, or not
        partial = {SERVICE: 1.0, EQUILIBRIUM: design.gamma_G_dst}.get(state, design.gamma_G)
        return [Choice(cut, ABSENT, Size(partial))]
    if state == EQUILIBRIUM:
        return [Choice((p,), Size(design.gamma_G_stb), Size(design.gamma_G_dst)) for p in cut]
    low, high = (1.0, 1.0) if state == SERVICE else (design.gamma_G_inf, design.gamma_G)
    return [Choice(cut, Size(low), Size(high))]
