"""A worked value as one line of a hand calculation."""

import re
from typing import NamedTuple

from tccfem.result.worked import SUM, Worked
from tccfem.views.studies.working import typeset


class Step(NamedTuple):
    """`numbers` is arithmetic that gives the `value`, or is empty."""

    symbol: str
    formula: str
    numbers: str
    value: float
    unit: str

    @classmethod
    def of(cls, own: Worked) -> "Step":
        symbols = typeset(SUM.sub(_with_sigma, own.formula), " ").replace(" - ", " − ")
        told = "; ".join(filter(None, (symbols, own.remark, own.clause)))
        symbol = typeset(own.symbol) if own.symbol.isidentifier() else own.symbol
        return cls(symbol, told, typeset(own.numbers), own.value, own.unit)


def _with_sigma(total: re.Match[str]) -> str:
    return f"Σ ({total[1]})" if "+" in total[1].partition("(")[0] else f"Σ {total[1]}"
