"""A value with the steps that lead to it. A formula is text, which is both evaluated and shown."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cache, reduce
from types import CodeType
from typing import Any, TypeAlias

import numpy as np

from tccfem.beam.values import Varying, as_float

# A list is summed over. None is for a name that the formula turns out not to have.
Input: TypeAlias = "Worked | Varying | list[Varying] | list[float] | None"
# All that a formula may name besides its inputs. `sum` runs over the inputs that are lists.
_FUNCTIONS = {
    "__builtins__": {"abs": abs, "sum": sum, "pi": math.pi},
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
    **{name: getattr(np, name) for name in ("sqrt", "sin", "cos", "tan", "tanh", "arctan")},
    **{"exp": np.exp, "log": np.log, "ceil": np.ceil},
}
_NAME = re.compile(r"\b[A-Za-z]\w*")
SUM = re.compile(r"sum\(((?:[^()]|\([^()]*\))*)\)")  # its term may have brackets, one deep


class Source(StrEnum):
    """What a step rests on, and so how sure it is."""

    GIVEN = "given"
    MECHANICS = "mechanics"
    PAPER = "a paper"
    SECOND_HAND = "the standard, second-hand"
    MEMORY = "the standard, from memory"
    RECALLED = "recalled, unconfirmed"  # no source was found; see `Worked.recalled`
    OWN = "our own choice"


@dataclass(frozen=True, eq=False)
class Worked:
    """`formula` names its `inputs`: Worked values, plain numbers, or lists of numbers to sum over.

    A value that was given or looked up has neither. `remark` says in words what symbols cannot.
    """

    symbol: str
    value: float  # an array where its inputs have arrays, until `at` picks one entry
    unit: str = ""
    clause: str = ""
    source: Source = Source.GIVEN
    remark: str = ""
    formula: str = ""
    inputs: Mapping[str, Input] = field(default_factory=dict)
    override: str = ""  # the key that a user gives in place of a recalled rule

    def recalled(self, override: str) -> "Worked":
        """Any check whose working has this step is shown as unconfirmed, with that key."""
        return replace(self, source=Source.RECALLED, override=override)

    @property
    def numbers(self) -> str:
        """The formula with each input's value in its place, and each sum written out."""

        def filled(text: str, inputs: dict[str, float]) -> str:
            return _NAME.sub(lambda n: number(inputs[n[0]]) if n[0] in inputs else n[0], text)

        def written_out(total: re.Match[str]) -> str:
            names = [name for name in _NAME.findall(total[1]) if name in lists]
            rows = zip(*(lists[name] for name in names), strict=True)
            terms = " + ".join(filled(total[1], dict(zip(names, row, strict=True))) for row in rows)
            return terms if terms and total[0] == self.formula else f"({terms})" if terms else "0"

        lists = {name: value for name, value in self.inputs.items() if isinstance(value, list)}
        values = {name: value_of(value) for name, value in self.inputs.items()}
        return filled(SUM.sub(written_out, self.formula), values).removesuffix(" - 0")

    def called(self, symbol: str, remark: str = "") -> "Worked":
        return replace(self, symbol=symbol, remark=remark or self.remark)

    def at(
        self, index: int | np.integer | tuple[int | np.integer, ...], shape: tuple[int, ...]
    ) -> "Worked":
        """One entry of a value whose arrays, and those of its inputs, broadcast to `shape`."""

        def entry(own: Input) -> Input:
            if isinstance(own, Worked):
                return own.at(index, shape)
            return np.broadcast_to(own, shape)[index].item() if isinstance(own, np.ndarray) else own

        inputs = {name: entry(own) for name, own in self.inputs.items()}
        return replace(self, value=value_of(entry(self.value)), inputs=inputs)


def value_of(own: Input) -> Any:
    return own.value if isinstance(own, Worked) else own


def least(found: Iterable[Worked]) -> Worked:
    """For a batch it has each beam's least value, and no steps."""
    return _chosen(list(found), min, np.minimum)


def largest(found: Iterable[Worked]) -> Worked:
    """For a batch it has each beam's largest value, and no steps."""
    return _chosen(list(found), max, np.maximum)


def _chosen(found: list[Worked], of_one: Any, of_each: np.ufunc) -> Worked:
    if not any(np.ndim(own.value) for own in found):
        return of_one(found, key=value_of)
    return Worked(found[0].symbol, reduce(of_each, map(value_of, found)), found[0].unit)


def number(value: float) -> str:
    """As an input is shown."""
    digits, _, power = f"{value + 0.0:.6g}".partition("e")
    text = f"{digits}e{int(power)}" if power else digits
    return f"({text})" if value < 0 else text


def steps(*results: Input) -> tuple[Worked, ...]:
    """All that leads to some results, each step once and after those that it needs."""
    found: dict[tuple[str, float], Worked] = {}
    seen: set[Worked] = set()

    def visit(own: Input) -> None:
        if isinstance(own, Worked) and own not in seen:
            seen.add(own)
            for needed in own.inputs.values():
                visit(needed)
            batch = isinstance(own.value, np.ndarray)
            found.setdefault((own.symbol, id(own) if batch else own.value), own)

    for result in results:
        visit(result)
    return tuple(found.values())


class Topic(StrEnum):
    """What a passage of a check's working is about."""

    LOADS = "loads"
    COMBINATION = "combination"
    MODULI = "moduli"
    SECTION = "section"
    FORCES = "forces"
    EFFECT = "effect"
    RESISTANCE = "resistance"
    RATIO = "ratio"


@dataclass(frozen=True, eq=False)
class Passage:
    """Some steps under a heading. Checks that share one have the very same object.

    So a view can print it once, and refer to it afterwards. `note` is a sentence to go before them.
    """

    topic: Topic
    title: str
    steps: tuple[Worked, ...]
    note: str = ""


@dataclass(frozen=True, eq=False)
class Formula:
    """An `equation` such as "f_cd = alpha_cc * f_ck / gamma_c", on numbers or on arrays.

    Call it for the bare value, or ask for it `worked`. `where` has the inputs that a caller may
    leave out: defaults, and formulas of the other inputs. No user's text belongs in an equation.
    """

    equation: str
    unit: str = ""
    clause: str = ""
    source: Source = Source.MEMORY
    where: Mapping[str, "Formula | float"] = field(default_factory=dict)
    override: str = ""

    def recalled(self, override: str) -> "Formula":
        """See `Worked.recalled`."""
        return replace(self, source=Source.RECALLED, override=override)

    def __call__(self, **inputs: Input) -> float:
        return self.worked(**inputs).value

    def worked(self, **inputs: Input) -> Worked:
        for name, own in self.where.items():
            if name not in inputs:
                inputs[name] = own.worked(**inputs) if isinstance(own, Formula) else own
        numbers = {
            name: np.fromiter(own, object) if isinstance(own, list) else value_of(own)
            for name, own in inputs.items()
        }
        value = eval(_parsed(self.equation)[2], _FUNCTIONS, numbers)
        return self.explaining(value.item() if isinstance(value, np.generic) else value, **inputs)

    def explaining(self, value: Varying, **inputs: Input) -> Worked:
        """A solver's own value, as the step that gives it by hand. Tests hold the two together."""
        symbol, formula, code = _parsed(self.equation)
        used = {name: inputs[name] for name in code.co_names if name in inputs}
        about = self.unit, self.clause, self.source
        return Worked(symbol, as_float(value), *about, "", formula, used, self.override)


def mechanics(equation: str, unit: str = "") -> Formula:
    """A formula that needs no standard."""
    return Formula(equation, unit, source=Source.MECHANICS)


def total(symbol: str, parts: Sequence[Worked], unit: str = "") -> Worked:
    """The sum of steps that each have a symbol of their own."""
    known = {own.symbol: own for own in parts}
    unit = unit or (parts[0].unit if parts else "")
    return mechanics(f"{symbol} = {' + '.join(known) or 0}", unit).worked(**known)


def recalled_in_words(rules: list[Worked]) -> str:
    by_key: dict[str, dict[str, None]] = {}
    for step in rules:
        by_key.setdefault(step.override, {})[step.symbol] = None
    return "; ".join(f"{', '.join(own)} (to override: {key})" for key, own in by_key.items())


def agrees(one: float, other: float, scale: float = 0.0) -> bool:
    """Whether only rounding, of these or of a number of the size `scale`, tells them apart."""
    return bool(abs(one - other) <= 1e-6 * max(abs(other), abs(scale)) + 1e-30)


@cache
def _parsed(equation: str) -> tuple[str, str, CodeType]:
    symbol, formula = equation.split(" = ")
    return symbol, formula, compile(formula, equation, "eval")
