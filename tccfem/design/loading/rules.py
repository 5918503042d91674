"""The simplified rules for time: how stiff the beam is, and which share of a load meets that.

Each set of rules is a record in `RULE_SETS`. No other code knows one by its name.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tccfem.analytic.gamma import gamma_factor, longest_effective_length
from tccfem.beam import Beam
from tccfem.beam.loads import Condition, Load
from tccfem.beam.values import Truth
from tccfem.beam.worked import Formula, Source, Worked
from tccfem.design.codes import en1995, ts19103
from tccfem.design.loading import creep
from tccfem.design.loading.actions import PERMANENT, SHRINKAGE, Action, actions, largest, shrinkage
from tccfem.layout.stages import kept_share, own_stiffness

INITIAL, MIDLIFE, FINAL = "initial", ts19103.MIDLIFE, ts19103.FINAL
PASSED = "passed on by the slab"  # the name of such loads
_KEPT = Formula("k_kept = EI_t / EI_0", source=Source.OWN)


class Creep(NamedTuple):
    """A stiffness E becomes E / (1 + k). These are the k; `concrete` is by a part's index."""

    timber: float
    joint: float
    concrete: Mapping[int, float]


@dataclass(frozen=True)
class RuleSet:
    """`creep` gives its own factors from the materials' final ones, at a time, in ULS or not."""

    creep: Callable[["Rules", Creep, str, bool], Creep] = lambda rules, final, *_: final
    times: tuple[str, ...] = (INITIAL, FINAL)
    gamma_shrinkage: float = 1.0  # EN 1992-1-1, 2.4.2.1
    shrinkage_share: Mapping[str, float] = field(default_factory=dict)  # by time; else all of it
    # In the ultimate state, all of the load creeps if the permanent action is the largest.
    by_largest_action: bool = False
    # All of the load creeps, nothing shrinks, the concrete stays whole, and no beam gets an ok.
    paper: bool = False
    # The final ultimate state has the quasi-permanent load, unfactored.
    ends_unfactored: bool = False


def _ts19103(rules: "Rules", final: Creep, time: str, ultimate: bool) -> Creep:
    concrete = {}
    for index, phi in final.concrete.items():
        gamma = first_gamma(rules.beam, index, ultimate)
        concrete[index] = phi * ts19103.psi_concrete(time, phi=phi, k_def=final.timber, gamma=gamma)
    timber, joint = ts19103.PSI_TIMBER[time], ts19103.PSI_CONNECTION[time]
    return Creep(final.timber * timber, final.joint * joint, concrete)


def _tajnik(rules: "Rules", final: Creep, *_: object) -> Creep:
    timber = final.timber * _mean_psi_2(rules.beam, rules.loads)
    return Creep(timber, (timber + next(iter(final.concrete.values()), timber)) / 2, final.concrete)


def _cizmar(rules: "Rules", final: Creep, _: str, ultimate: bool) -> Creep:
    psi_2 = _mean_psi_2(rules.beam, [a for a in rules.loads if a.imposed]) if ultimate else 1.0
    return Creep(final.timber * psi_2, final.timber * psi_2, final.concrete)


RULE_SETS = {
    "en1995": RuleSet(by_largest_action=True),
    "ts19103": RuleSet(
        _ts19103, (INITIAL, MIDLIFE, FINAL), ts19103.GAMMA_SHRINKAGE, ts19103.SHRINKAGE_SHARE
    ),
    "tajnik": RuleSet(_tajnik, paper=True),
    "cizmar": RuleSet(_cizmar, paper=True, ends_unfactored=True),
}
PAPERS = tuple(name for name, own in RULE_SETS.items() if own.paper)


def _mean_psi_2(beam: Beam, among: Sequence[Action]) -> float:
    """Weighted by force, and 1 without any."""
    sizes = [(a.size(beam.length), a.psi_2) for a in among if not a.temporary]
    passing = sum(size * (1 - psi_2) for size, psi_2 in sizes)
    return 1 - passing / np.maximum(sum(size for size, _ in sizes), 1e-300)


def first_gamma(beam: Beam, index: int, ultimate: bool) -> float:
    """The gamma factor of a part at first, on the longest span."""
    part, joint = beam.parts[index], min(index, len(beam.connections) - 1)
    if joint < 0 or beam.connections[joint].rigid:
        return 1.0
    share = beam.connections[joint].ultimate_share if ultimate else 1.0
    EA, k = part.material.elastic.E * part.shape.area, beam.smeared_stiffness(joint) * share
    gamma = gamma_factor(EA=EA, k=k, l=longest_effective_length(beam))
    return gamma if beam.batch else np.asarray(gamma).item()


class Term(NamedTuple):
    """A multiple of an action, on some members in some condition."""

    factor: float
    members: tuple[str, ...]
    condition: Condition


class Passed(NamedTuple):
    """What a floor's slab passes to one beam of a `term`: loads of 1 N, each with its amount.

    It is of a `datum`, of what crept members have `handed` on, or else of the `props`' forces.
    """

    term: Term
    amounts: list[tuple[tuple[Load, ...], float]]
    datum: bool
    handed: bool
    props: bool

    @property
    def force(self) -> float:
        return sum(amount for _, amount in self.amounts)


class Rules:
    """One of the sets of rules, for one beam. `added` are actions that its case leaves out."""

    def __init__(self, beam: Beam, name: str | None = None, added: Sequence[Action] = ()) -> None:
        self.beam, self.name, self.added = beam, name or beam.design.rules, added
        self.rule_set = RULE_SETS[self.name]
        self.times, given = self.rule_set.times, beam.design.gamma_shrinkage
        self.gamma_shrinkage = self.rule_set.gamma_shrinkage if given is None else given
        self._conditions: dict[tuple[str, bool], Condition] = {}

    @cached_property
    def loads(self) -> list[Action]:
        return [*actions(self.beam), *self.added]

    @cached_property
    def shrinkage(self) -> list[Action]:
        return [] if self.rule_set.paper else shrinkage(self.beam)

    def terms(
        self, action: Action, partial: float, share: float, time: str, ultimate: bool
    ) -> Iterator[Term]:
        """An action times its `partial` factor and its `share` in the combination."""
        fresh = self.condition(INITIAL, ultimate)
        if time == INITIAL:
            if action.name != SHRINKAGE:
                yield Term(partial * share, action.members, fresh)
            return
        aged, lasting = self.condition(time, ultimate), np.minimum(action.psi_2, share)
        if self.rule_set.ends_unfactored and ultimate:
            partial, share = 1.0, lasting
        elif self.rule_set.paper:
            lasting = share
        elif self.rule_set.by_largest_action and ultimate:
            lasting = lasting + (share - lasting) * self._permanent_governs
        if action.name == SHRINKAGE:
            partial = partial * self.rule_set.shrinkage_share.get(time, 1.0)
        if np.count_nonzero(share > lasting):
            yield Term(partial * (share - lasting), action.members, fresh)
        if action.members:
            kept = kept_share(self.beam, action.members, aged)
            yield Term(partial * lasting * kept, action.members, aged)
            lasting = lasting * (1 - kept)
        if np.count_nonzero(lasting):
            yield Term(partial * lasting, (), aged)

    def passed(
        self, action: Action, size: tuple[float, float], at: tuple[str, bool, bool]
    ) -> list[Passed]:
        """`at` a time, in ULS or not, with the props struck or not. A beam alone gets nothing."""
        return []

    def kept(self, members: tuple[str, ...], condition: Condition) -> Worked:
        """The share of an early load that stays on its members, as they creep."""
        now, first = (own_stiffness(self.beam, members, k) for k in (condition.creep, ()))
        step = _KEPT.explaining(kept_share(self.beam, members, condition), EI_t=now, EI_0=first)
        return step.called("k_kept", f"what stays on {' and '.join(members)} alone, by its EI")

    def condition(self, time: str, ultimate: bool) -> Condition:
        if (time, ultimate) not in self._conditions:
            parts, joint = self._creep(time, ultimate)
            name = f"{time} moduli" + (", K_u" if ultimate and self.beam.connections else "")
            self._conditions[time, ultimate] = Condition(
                name, float(ultimate), tuple(parts), (joint,) * len(self.beam.connections)
            )
        return self._conditions[time, ultimate]

    def _creep(self, time: str, ultimate: bool) -> tuple[list[float], float]:
        """The creep factors of the parts, and that of the connections."""
        beam = self.beam
        if time == INITIAL:
            return [0.0] * len(beam.parts), 0.0
        kinds = dict(enumerate(part.material.kind for part in beam.parts))
        phi = {i: creep.final_creep(beam, beam.parts[i]) for i in kinds if kinds[i] == "concrete"}
        final = Creep(creep.k_def(beam), creep.k_def_connection(beam), phi)
        timber, joint, concrete = self.rule_set.creep(self, final, time, ultimate)
        factors = [timber if kinds[i] == "timber" else concrete.get(i, 0.0) for i in kinds]
        if beam.layered and beam.design.k_def is None:  # CLT creeps more than its ribs
            for index in (i for i in kinds if kinds[i] == "timber"):
                factors[index] = timber * creep.k_def(beam, beam.parts[index]) / final.timber
        return factors, joint

    @cached_property
    def _permanent_governs(self) -> Truth:
        """Whether psi_2 is 1 for the whole load, by EN 1995-1-1:2004, 2.3.2.2(2).

        That clause asks which action is largest in relation to the strength.
        """
        length, design, sizes = self.beam.length, self.beam.design, [(PERMANENT, 0.0)]
        for action in (action for action in self.loads if not action.temporary):
            partial = design.gamma_Q if action.imposed else design.gamma_G
            size = partial * action.size(length) / en1995.k_mod(1, action.duration)
            sizes.append((action.name, size))
        return largest(sizes)[PERMANENT]
