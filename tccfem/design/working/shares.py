"""A combination as shares of the load, each of which meets some members in one condition."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from string import ascii_uppercase
from typing import NamedTuple

import numpy as np

from tccfem.analytic.steps.statics import Force
from tccfem.beam import PointLoad, StrainLoad, UniformLoad
from tccfem.beam.loads import Condition, Lift, Load, Patch, SpreadLoad, patch_of, scaled
from tccfem.beam.values import Array
from tccfem.beam.worked import Formula, Input, Source, Worked, agrees, steps
from tccfem.design.analysis.loaded import Loaded
from tccfem.design.loading.actions import SHRINKAGE, Action
from tccfem.design.loading.cases import LoadCase
from tccfem.design.loading.combinations import CONSTRUCTION, Combination, Size
from tccfem.design.loading.rules import INITIAL, PASSED, Passed
from tccfem.design.working.factors import factors_of, psi
from tccfem.design.working.following import followed
from tccfem.design.working.loads import Loads

# The force in each prop from an action's characteristic loads, in the ultimate state or not.
OnProps = Callable[[Action, bool], list[Worked]]


class Term(NamedTuple):
    """A `load`, which is the product of some `factors` and a characteristic `size`."""

    load: Load
    factor: float
    factors: str
    inputs: dict[str, Worked]
    size: Worked
    shaped: bool = False


@dataclass(eq=False)
class Share:
    """`factors` are those on the load cases. A `datum` is taken off the deflection alone."""

    members: tuple[str, ...]
    condition: Condition
    datum: bool
    factors: Array
    letter: str = ""
    terms: list[Term] = field(default_factory=list)
    forces: list[Force] = field(default_factory=list)
    sizes: list[Worked] = field(default_factory=list)

    @property
    def loads(self) -> list[Load]:
        return [scaled(own.load, own.factor) for own in self.terms]

    @property
    def carried(self) -> str:
        members = f"{' and '.join(self.members)} alone" if self.members else "the whole beam"
        return f"{members}, {self.condition.name}"

    @property
    def in_words(self) -> str:
        before = ", taken off as it is there before the beam is finished" * self.datum
        return f"on {self.carried}{before}"


class Shares:
    """`propped` are the actions whose props' forces it needs."""

    def __init__(
        self, loaded: Loaded, combination: Combination, loads: Loads, props: OnProps
    ) -> None:
        self._loaded, self._loads, self._props = loaded, loads, props
        self._scheme, self._rules = combination.scheme, loaded.loading.rules
        self.propped: dict[Action, None] = {}
        self._count = 0
        cases, found = loaded.loading.cases, dict[object, Share]()
        for action, size, case, factor in cases.terms(combination):
            if not factor:
                continue
            kind = (
                "force"
                if isinstance(case.loads[0], SpreadLoad | PointLoad)
                else type(case.loads[0])
            )
            key = case.members, case.condition, case.datum, kind
            share = found.setdefault(key, Share(*key[:3], np.zeros(len(cases.all))))
            share.factors[cases.column(case)] += factor
            if case.loads[0].name != PASSED:
                share.terms += self._terms(action, size, case, factor)
        at = *self._scheme.stiffness_at, self._scheme.time != CONSTRUCTION
        for action, size in (own for own in combination.sizes.items() if own[1].factor):
            for passed in self._rules.passed(action, size, at):
                key = *passed.term[1:], passed.datum, "force"
                if key in found:
                    found[key].terms += self._passed(action, size, passed)
        self.all = sorted(found.values(), key=lambda own: (own.datum, not own.members))
        for share, letter in zip(self.all, _letters(), strict=False):
            share.letter = letter
            _add_up(share, loaded.beam.length)

    @property
    def steps(self) -> tuple[Worked, ...]:
        factors = (
            own for share in self.all for term in share.terms for own in term.inputs.values()
        )
        return steps(*factors, *(size for share in self.all for size in share.sizes))

    def _terms(self, action: Action, size: Size, case: LoadCase, factor: float) -> Iterator[Term]:
        unit, scale = self._loaded.loading.cases.unit(action)
        if case.loads is unit:
            factor /= scale
            text, inputs = self._factors(action, size, case, factor, passed=not case.members)
            for load, source in zip(action.loads, action.sources, strict=True):
                _, step, shaped = self._loads.whole(load, source)
                yield Term(load, factor, text, inputs, step, shaped)
            return
        place = case.loads[0]
        assert isinstance(place, PointLoad)
        self.propped[action] = None
        index = [prop.at for prop in self._loaded.beam.props].index(place.at)
        force = self._props(action, self._scheme.stiffness_at[1])[index]
        if abs(force.value) > 1e-9:
            factor /= force.value
            sign = -1 if case.members else 1
            text, inputs = self._factors(action, size, case, factor * sign, passed=False)
            text = _signed(text, sign)
            yield Term(PointLoad(value=force.value, at=place.at), factor, text, inputs, force)

    def _passed(self, action: Action, size: Size, passed: Passed) -> Iterator[Term]:
        """On a floor: the loads that stand for what the slab brings to this beam, or takes from it."""
        (factor, members, condition), source = passed.term, action.sources[0]
        case = LoadCase((), members, condition, passed.datum)
        sign = -1 if passed.props and members else 1
        text, inputs = self._factors(action, size, case, factor * sign, passed=passed.handed)
        text = _signed(text, sign)
        self._count += 1
        whose = "the props' forces under " * passed.props + self._loads.name(source)
        remark = (
            f"what the slab passes to this beam of {whose}, {condition.name}, by the floor's model"
        )
        step = Worked(f"S_k{self._count}", passed.force, "N", "", Source.MECHANICS, remark)
        for (unit,), amount in passed.amounts:
            yield Term(scaled(unit, amount), factor, text, inputs | {step.symbol: step}, step, True)

    def _factors(
        self, action: Action, size: Size, case: LoadCase, value: float, *, passed: bool
    ) -> tuple[str, dict[str, Worked]]:
        """`passed` says that it is what the first members have handed to the whole beam."""
        rules, scheme = self._rules, self._scheme
        partial, share = factors_of(scheme, action, size)
        known = {own.symbol: own for own in (partial, share) if own}
        acting = share.symbol if share else "1"
        parts, amounts = [(acting, size.share)], []
        if action.imposed and action.psi_2 < size.share and not case.datum:
            lasting = psi(scheme.beam, action, "psi_2", action.psi_2)
            known[lasting.symbol] = lasting
            fresh = case.condition is rules.condition(INITIAL, scheme.stiffness_at[1])
            brief = (f"({acting} - {lasting.symbol})", size.share - action.psi_2)
            parts.append(brief if fresh else (lasting.symbol, action.psi_2))
        amounts.append(("1", 1.0))
        if (action.members and not isinstance(action.loads[0], Lift)) or case.members:
            stages = list(dict.fromkeys(own.members for own in rules.loads if own.members))
            symbol = f"k_kept{stages.index(action.members) + 1 if stages[1:] else ''}"
            kept = known[symbol] = rules.kept(action.members, case.condition).called(symbol)
            amounts.append((f"(1 - {symbol})", 1 - kept.value) if passed else (symbol, kept.value))
        if action.name == SHRINKAGE and (so_far := rules.rule_set.shrinkage_share.get(scheme.time)):
            remark = "the share of the shrinkage that counts"
            known["k_sh"] = Worked(
                "k_sh", so_far, "", "CEN/TS 19103 4.3.1", Source.SECOND_HAND, remark
            )
            amounts.append(("k_sh", so_far))
        sign = -1 if case.datum else 1
        for part, psi_value in parts:
            for amount, of_it in amounts:
                if agrees(sign * size.partial * psi_value * of_it, value):
                    names = [partial.symbol if partial else "1", part, amount]
                    text = "".join(f"{name} * " for name in names if name != "1")
                    used = {
                        name: own for name, own in known.items() if name in re.findall(r"\w+", text)
                    }
                    return "-" * case.datum + text, used
        symbol = f"k_{self._loads.number(action.sources[0])}"
        own = Worked(symbol, value, "", "", Source.PAPER, f"by the rules {rules.name}")
        return f"{symbol} * ", {symbol: own}


def _signed(text: str, sign: int) -> str:
    return text if sign > 0 else text[1:] if text.startswith("-") else f"-{text}"


def _letters() -> Iterator[str]:
    yield from ascii_uppercase
    yield from (one + other for one in ascii_uppercase for other in ascii_uppercase)


def _add_up(share: Share, length: float) -> None:
    """One design value for all the loads that have one place."""
    groups: dict[object, list[Term]] = {}
    for term in _joined(share.terms, length):
        load = term.load
        if term.shaped:
            place: object = term.size.symbol, term.factors
        elif isinstance(load, UniformLoad | PointLoad):
            place = patch_of(load, length)[:2], type(load)
        else:
            place = load.part if isinstance(load, StrainLoad) else term.size.symbol
        groups.setdefault(place, []).append(term)
    for number, own in enumerate(groups.values(), 1):
        first, load = own[0], own[0].load
        inputs: dict[str, Input] = {k: v for term in own for k, v in term.inputs.items()}
        inputs |= {term.size.symbol: term.size.value for term in own}
        index, remark = f"{share.letter}{number if len(groups) > 1 else ''}", share.in_words
        letter, unit, patches = first.size.symbol.partition("_")[0], first.size.unit, list[Patch]()
        text = " + ".join(f"{term.factors}{term.size.symbol}" for term in own).replace("+ -", "- ")
        if first.shaped:
            letter, unit, text = "f", "", first.factors.removesuffix(" * ")
            text += "1" * (text in ("", "-"))
            patches = [patch_of(term.load, length) for term in own]  # type: ignore[arg-type]
            remark += f": the factor on {first.size.symbol}"
        elif isinstance(load, UniformLoad | PointLoad):
            patches = [patch := patch_of(replace(load, value=1.0), length)]
            letter = "q" if isinstance(load, UniformLoad) else "P"
            if isinstance(load, PointLoad):
                remark += f", at x = {load.at:g} mm"
            elif not agrees(patch.force, length):
                remark += f", from x = {patch.start:g} to {patch.end:g} mm"
        step = Formula(f"{letter}_{index} = {text}", unit, source=Source.MECHANICS).worked(**inputs)
        if not step.inputs:
            step = replace(step, formula="")
        value = first.factor if first.shaped else sum(t.factor * t.size.value for t in own)
        share.sizes.append(
            size := followed(value, replace(step, remark=remark), scale=first.size.value)
        )
        share.forces += [Force(size, tuple(patches))] * bool(patches)


def _joined(terms: list[Term], length: float) -> list[Term]:
    """Pieces of a uniform load that meet, and have the same factors, are one again."""
    found: list[Term] = []
    for term in terms:
        for index, before in enumerate(found if not term.shaped else ()):
            one, other = before.load, term.load
            if not (isinstance(one, UniformLoad) and isinstance(other, UniformLoad)):
                continue
            alike = before.size is term.size and before.factors == term.factors
            if alike and (one.end or length) == other.start:
                found[index] = before._replace(load=replace(one, end=other.end))
                break
        else:
            found.append(term)
    return found
