"""A value with the steps that lead to it. A formula is text, which is both evaluated and shown."""

import math
from collections.abc import Mapping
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
    **{"exp": np.exp, "log": np.log},
}


class Source(StrEnum):
    """What a step rests on, and so how sure it is."""

    GIVEN = "given"
    MECHANICS = "mechanics"
    PAPER = "a paper"
    SECOND_HAND = "the standard, second-hand"
    MEMORY = "the standard, from memory"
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


def steps(*results: Input) -> tuple[Worked, ...]:
    """All that leads to some results, each step once and after those that it needs."""
    found: dict[tuple[str, float], Worked] = {}
    for result in (own for own in results if isinstance(own, Worked)):
        for step in (*steps(*result.inputs.values()), result):
            found.setdefault((step.symbol, step.value), step)
    return tuple(found.values())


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
        return Worked(
            symbol, as_float(value), self.unit, self.clause, self.source, "", formula, used
        )


def mechanics(equation: str, unit: str = "") -> Formula:
    """A formula that needs no standard."""
    return Formula(equation, unit, source=Source.MECHANICS)


@cache
def _parsed(equation: str) -> tuple[str, str, CodeType]:
    symbol, formula = equation.split(" = ")
    return symbol, formula, compile(formula, equation, "eval")
