"""A worked value as one line of a hand calculation."""

import re
from typing import NamedTuple

from tccfem.result.worked import Worked, value_of

_GREEK = {"alpha": "α", "beta": "β", "gamma": "γ", "kappa": "κ", "lam": "λ"}
_GREEK |= {"omega": "ω", "pi": "π", "rho": "ρ", "sigma": "σ", "tau": "τ"}
_NAME = re.compile(r"\b[A-Za-z]\w*")
_SUM = re.compile(r"sum\(((?:[^()]|\([^()]*\))*)\)")  # its term may have brackets, one deep


class Step(NamedTuple):
    """`numbers` is arithmetic that gives the `value`, or is empty."""

    symbol: str
    formula: str
    numbers: str
    value: float
    unit: str

    @classmethod
    def of(cls, own: Worked) -> "Step":
        symbols = _typeset(_SUM.sub(_with_sigma, own.formula), " ").replace(" - ", " − ")
        told = "; ".join(filter(None, (symbols, own.remark, own.clause)))
        symbol = _typeset(own.symbol) if own.symbol.isidentifier() else own.symbol
        return cls(symbol, told, _typeset(_numbers(own)), own.value, own.unit)


def number(value: float) -> str:
    digits, _, power = f"{value:.6g}".partition("e")
    text = f"{digits}e{int(power)}" if power else digits
    return f"({text})" if value < 0 else text


def _with_sigma(total: re.Match[str]) -> str:
    return f"Σ ({total[1]})" if "+" in total[1].partition("(")[0] else f"Σ {total[1]}"


def _numbers(own: Worked) -> str:
    """The formula with each input's value in its place, and each sum written out."""

    def filled(text: str, inputs: dict[str, float]) -> str:
        return _NAME.sub(lambda n: number(inputs[n[0]]) if n[0] in inputs else n[0], text)

    def written_out(total: re.Match[str]) -> str:
        names = [name for name in _NAME.findall(total[1]) if name in lists]
        rows = zip(*(lists[name] for name in names), strict=True)
        terms = " + ".join(filled(total[1], dict(zip(names, row, strict=True))) for row in rows)
        return terms if terms and total[0] == own.formula else f"({terms})" if terms else "0"

    lists = {name: value for name, value in own.inputs.items() if isinstance(value, list)}
    values = {name: value_of(value) for name, value in own.inputs.items()}
    return filled(_SUM.sub(written_out, own.formula), values).removesuffix(" - 0")


def _typeset(text: str, times: str = " × ") -> str:
    text = re.sub(r"\*\*([23])(?![.\d])", lambda power: "²³"[int(power[1]) - 2], text)
    text = re.sub(r"\b[a-z]+", lambda word: _GREEK.get(word[0], word[0]), text)
    return text.replace("**", "^").replace(" * ", times)
