"""The combinations of EN 1990, without listing them.

A scheme fixes the time, the leading action and the briefest duration that may act. Within it
each action is a choice between two sizes, so the worst combination follows from signs.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from tccfem.beam import Beam, Design
from tccfem.beam.loads import DURATIONS
from tccfem.design.codes import en1990, en1995
from tccfem.design.codes.annexes import consequence_factor
from tccfem.design.codes.en1990 import Equation
from tccfem.design.loading.actions import (
    PERMANENT,
    PRESTRESS,
    SETTLEMENT,
    SHRINKAGE,
    Action,
    imposed_factor,
    source_names,
)
from tccfem.design.loading.patterns import pieces, place_in_words
from tccfem.design.loading.rules import INITIAL, Rules

CONSTRUCTION = "construction"
ULTIMATE, SERVICE, EQUILIBRIUM = "ultimate", "service", "equilibrium"
LASTING = "quasi-permanent"
IN_SERVICE = (SERVICE, LASTING)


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
    equation: str = ""  # where there is more than one

    @property
    def stiffness_at(self) -> tuple[str, bool]:
        """The time whose stiffness counts, and whether that is the ultimate one."""
        return INITIAL if self.time == CONSTRUCTION else self.time, self.state not in IN_SERVICE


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
        named = [f"Eq. ({self.scheme.equation})"] if self.scheme.equation else []
        return ", ".join([" + ".join(terms) or "no load", *placed, *named])

    def _which(
        self, some: list[Action], of_that_name: Sequence[Action] | dict[Action, float]
    ) -> str:
        sources, every = (
            dict.fromkeys(source for action in actions for source in action.sources)
            for actions in (some, of_that_name)
        )
        words = []
        if len(sources) < len(every):
            names = source_names(self.scheme.beam)
            words.append(", ".join(names.get(source, source) for source in sources))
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
    # A bare joist may buckle under no more than what stays on it.
    early = any(a.temporary or (a.members and rules.beam.design.may_buckle) for a in cut)
    building = (CONSTRUCTION,) if rules.beam.props or early else ()
    found = {}
    for state in (ULTIMATE, EQUILIBRIUM, *IN_SERVICE):
        for time in (*building * (state not in IN_SERVICE), *rules.times):
            present = {action: own for action, own in cut.items() if _acts(action, time)}
            found[state, time] = [
                scheme
                for equation in _equations(rules.beam.design, state)
                for scheme in _schemes(rules, present, state, time, equation)
            ]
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


def _equations(design: Design, state: str) -> list[Equation]:
    if state == ULTIMATE:
        return en1990.equations(design)
    if state == EQUILIBRIUM:
        factor = consequence_factor(design)
        return [Equation("", factor * design.gamma_G_dst, factor)]
    return [Equation("", 1.0, leads=state == SERVICE)]


def share_of(action: Action, equation: Equation, leading: str) -> float:
    """Of an imposed action. A load during construction has psi_0 = 1 (EN 1991-1-6, A1.1)."""
    if not equation.imposed:
        return 0.0
    whole = action.name == leading if equation.leads else action.temporary
    return 1.0 if whole else action.psi_0


def _schemes(
    rules: Rules, present: dict[Action, tuple[Action, ...]], state: str, time: str, rule: Equation
) -> Iterator[Scheme]:
    """Eqs. (6.10), (6.14b), (6.16b). A brief load must not lend its k_mod to a lasting one alone."""
    beam, imposed = rules.beam, [action for action in present if action.imposed and rule.imposed]
    lasting = [c for a, own in present.items() for c in _lasting(rules, a, own, state, rule)]
    lasting.sort(key=lambda choice: choice.actions[0].name != PERMANENT)
    permanent = sum(choice.actions[0].name == PERMANENT for choice in lasting)
    partial = {
        a: 1.0 if state in IN_SERVICE else rule.factor * imposed_factor(beam, a) for a in imposed
    }
    ranks = sorted({0, *(DURATIONS.index(action.duration) for action in imposed)})
    for rank in ranks if state == ULTIMATE else ranks[-1:]:
        allowed = [action for action in imposed if DURATIONS.index(action.duration) <= rank]
        for together in en1990.compatible(action.category for action in allowed):
            acting = [action for action in allowed if action.category in together]
            for leading in dict.fromkeys(a.name for a in acting if rule.leads) or [""]:
                ordered = sorted(acting, key=lambda action: action.name != leading)
                shares = {
                    a: a.psi_2 if state == LASTING else share_of(a, rule, leading) for a in ordered
                }
                choices = [
                    Choice((piece,), ABSENT, Size(partial[action], share))
                    for action, share in shares.items()
                    for piece in present[action]
                    if share
                ]
                factor = k_mod(beam, [choice.actions[0] for choice in choices])
                every = [*lasting[:permanent], *choices, *lasting[permanent:]]
                yield Scheme(beam, state, time, factor, every, rule.name)


def _lasting(
    rules: Rules, action: Action, cut: tuple[Action, ...], state: str, rule: Equation
) -> list[Choice]:
    """Table A1.2(B) takes each source as a whole. For equilibrium, by (A), each part of it counts."""
    design, high = rules.beam.design, Size(rule.permanent)
    if action.imposed:
        return []
    if action.name == SHRINKAGE:
        partial = 1.0 if state in IN_SERVICE else rule.factor * rules.gamma_shrinkage
        return [Choice(cut, ABSENT, Size(partial))]
    if action.name == SETTLEMENT:  # each support may settle, or not
        return [Choice(cut, ABSENT, high)]
    if action.name == PRESTRESS:
        sizes = (1.0, 1.0) if state in IN_SERVICE else (design.gamma_P_inf, design.gamma_P)
        return [Choice(cut, *map(Size, sizes))]
    if state == EQUILIBRIUM:
        return [Choice((piece,), Size(design.gamma_G_stb), high) for piece in cut]
    return [Choice(cut, Size(1.0 if state in IN_SERVICE else design.gamma_G_inf), high)]
