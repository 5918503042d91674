"""A step's formula and numbers as a tree, which both the page and the PDF typeset.

A piece is a list of nodes, and a node a list that starts with its kind:

    ["name", text]  ["word", text]  ["number", text]  ["sign", text]  ["mark", text]
    ["sub", piece, piece]  ["power", piece, piece]  ["over", piece, piece]  ["root", piece]
    ["fence", left, piece, right]

A line may break after a sign that is not inside another node.
"""

import ast
import math
import re
from contextlib import suppress
from typing import Any

import numpy as np

from tccfem.beam.worked import Worked, mechanics
from tccfem.views.text.words import GREEK, shown

Piece = list[list[Any]]
DIGITS = 5
_WIDEST = 46  # letters of a fraction, a root or a bracket, none of which can be broken
_UNITS = {"mm2": "mm²", "mm3": "mm³", "mm4": "mm⁴", "cm4": "cm⁴", "kg/m3": "kg/m³"}
_SUM, _PRODUCT, _POWER, _ATOM = range(4)  # how tightly each binds


def line_of(step: Worked, *, worked: bool = True) -> Piece:
    """Symbol = formula = numbers = value. The numbers are in N and mm, and the value in kN."""
    sides = [symbol(step.symbol)]
    if worked and step.formula:
        sides += [typeset(step.formula, times="")]
        sides += [] if step.formula.isidentifier() else [typeset(_rounded(step))]
    unit, factor = _shown(step)
    value = [["mark", "−"]] * bool(step.value < 0) + _number(
        float(f"{abs(step.value * factor):.{DIGITS}g}")
    )
    sides += [value] * (value != sides[-1])
    line = [node for side in sides for node in (["sign", "="], *side)][1:]
    return line + [["word", f"\u00a0{_UNITS.get(unit, unit)}"]] * bool(unit)


def _rounded(step: Worked) -> str:
    """Its numbers, with all their digits only where a small difference needs them."""
    full = step.numbers
    short = re.sub(r"\b\d+\.?\d*(e-?\d+)?", lambda own: f"{float(own[0]):.{DIGITS}g}", full)
    with suppress(ArithmeticError, TypeError), np.errstate(all="ignore"):
        if math.isclose(mechanics(f"y = {short}")(), step.value, rel_tol=2e-4):
            return short
    return full


def _shown(step: Worked) -> tuple[str, float]:
    if step.unit == "mm4" or step.symbol.startswith("K_"):  # slip moduli are known in N/mm
        return step.unit, 1.0
    return shown(step.unit)


def symbol(name: str) -> Piece:
    if not name.isidentifier():
        return [["word", name]]
    base, _, index = name.partition("_")
    if not index and (bare := base.rstrip("0123456789")) != base:
        base, index = bare, base[len(bare) :]
    rate = "d" * (base.startswith("d") and base[1:] in GREEK)  # as in dsigma
    base = rate + GREEK.get(base[len(rate) :], base)
    letter = [["name" if len(base) == 1 else "word", base]]
    index = ",".join(GREEK.get(word, word) for word in index.split("_"))
    return [["sub", letter, [["word", index]]]] if index else letter


def typeset(arithmetic: str, times: str = "×") -> Piece:
    return _piece(ast.parse(arithmetic, mode="eval").body, times)[0]


def _number(value: float) -> Piece:
    """Powers of ten go in threes, so that a force in N can be read in kN."""
    if value == 0 or 1e-3 <= value < 1e4 or not math.isfinite(value):
        return [["number", f"{value:.9g}"]]
    power = 3 * math.floor(math.log10(value) / 3)
    ten = ["power", [["number", "10"]], [["number", str(power).replace("-", "−")]]]
    return [["number", f"{value / 10**power:.9g}"], ["mark", "·"], ten]


def _piece(node: ast.expr, times: str) -> tuple[Piece, int]:
    def inner(own: ast.expr, least: int = _SUM) -> Piece:
        piece, binds = _piece(own, times)
        return piece if binds >= least else _fenced(piece)

    match node:
        case ast.Constant(int() | float() as value):
            return (piece := _number(value)), _ATOM if len(piece) == 1 else _PRODUCT
        case ast.Name(name):
            return symbol(name), _ATOM
        case ast.UnaryOp(ast.USub(), operand):
            return [["mark", "−"], *inner(operand, _PRODUCT)], _SUM
        case ast.BinOp(left, ast.Add() | ast.Sub() as operator, right):
            plus = isinstance(operator, ast.Add)
            after, binds = _piece(right, times)
            if binds == _SUM and (not plus or after[0] == ["mark", "−"]):
                after = _fenced(after)
            return [*inner(left), ["sign", "+" if plus else "−"], *after], _SUM
        case ast.BinOp(left, ast.Mult(), right):
            before, after = inner(left, _PRODUCT), inner(right, _PRODUCT)
            before = _fenced(before) if ["sign", "/"] in before else before
            sign = times or ("×" if after[0][0] in ("number", "over") else "")
            return [*before, ["sign", sign] if sign else ["word", "\u2009"], *after], _PRODUCT
        case ast.BinOp(left, ast.Div(), right):
            above, below = inner(left), inner(right)
            if max(_width(above), _width(below)) <= _WIDEST:
                return [["over", above, below]], _POWER
            return [*inner(left, _PRODUCT), ["sign", "/"], *inner(right, _POWER)], _PRODUCT
        case ast.BinOp(left, ast.Pow(), right):
            return _raised(inner(left, _ATOM), inner(right)), _POWER
        case ast.Call(ast.Name("sqrt"), [only]):
            if _width(piece := inner(only)) <= _WIDEST:
                return [["root", piece]], _POWER
            return _raised(_fenced(piece), _number(0.5)), _POWER
        case ast.Call(ast.Name("abs"), [only]):
            return _fenced(inner(only), "||"), _ATOM
        case ast.Call(ast.Name("sum"), [only]):
            return [["word", "Σ"], *_fenced(inner(only))], _POWER
        case ast.Call(ast.Name(name), arguments):
            comma = ["sign", ","], ["word", "\u2009"]  # so that 1, 5 is not read as one number
            listed = [own for each in arguments for own in (*comma, *inner(each))][2:]
            return [["word", "ln" if name == "log" else name], *_fenced(listed)], _POWER
    return [["word", ast.unparse(node)]], _SUM


def _raised(base: Piece, exponent: Piece) -> Piece:
    return [*base[:-1], ["power", base[-1:], exponent]]


def _fenced(piece: Piece, marks: str = "()") -> Piece:
    if _width(piece) <= _WIDEST:
        return [["fence", marks[0], piece, marks[1]]]
    return [["mark", marks[0]], *piece, ["mark", marks[1]]]


def _width(piece: Piece) -> int:
    def of(kind: str, *parts: Any) -> int:
        widths = [len(own) if isinstance(own, str) else _width(own) for own in parts]
        return max(widths) if kind == "over" else sum(widths) + (kind == "sign")

    return sum(of(*node) for node in piece)
