"""One text, in Python's syntax, gives both a cell's formula and the value that is stored with it."""

import ast
import math
from collections.abc import Callable, Sequence
from functools import cache
from types import CodeType
from typing import Any

import numpy as np

# Each as a spreadsheet spells it, and as Python works it out. Excel and LibreOffice have them all.
_FUNCTIONS: dict[str, tuple[str, Callable[..., Any]]] = {
    "abs": ("ABS({})", abs),
    "exp": ("EXP({})", np.exp),
    "sqrt": ("SQRT({})", math.sqrt),
    "tanh": ("TANH({})", math.tanh),
    "floor": ("INT({})", math.floor),
    "min": ("MIN({})", min),
    "max": ("MAX({})", max),
    "sum": ("SUMPRODUCT({})", np.sum),
    "largest": ("SUMPRODUCT(MAX({}))", np.max),  # SUMPRODUCT lets MAX take a sum of whole columns
    "index": ("INDEX({})", lambda column, number: column[int(number) - 1]),
    "isnumber": ("ISNUMBER({})", lambda value: isinstance(value, int | float)),
    "join": ("CONCATENATE({})", lambda *texts: "".join(texts)),
}
_GLOBALS = {"__builtins__": {"pi": math.pi} | {name: f for name, (_, f) in _FUNCTIONS.items()}}
# The sign, and how tightly it binds.
_OPERATORS: dict[type, tuple[str, int]] = {
    **{ast.Lt: ("<", 1), ast.LtE: ("<=", 1), ast.Gt: (">", 1), ast.GtE: (">=", 1)},
    **{ast.Eq: ("=", 1), ast.NotEq: ("<>", 1), ast.Add: ("+", 2), ast.Sub: ("-", 2)},
    **{ast.Mult: ("*", 3), ast.Div: ("/", 3), ast.Pow: ("^", 4)},
}
_TIGHTEST = 5


def cell_formula(text: str, address: Callable[[str], str]) -> str:
    """`address` gives the cell or the defined name of each symbol."""
    pieces = list(_pieces(text))
    pieces[1::2] = map(address, pieces[1::2])
    return "".join(pieces)


@cache
def _pieces(text: str) -> tuple[str, ...]:
    """The formula's fixed text and its symbols, by turns. A column's rows all share them."""

    def spelt(node: ast.expr, at_least: int = 0) -> str:
        match node:
            case ast.Constant(str(words)):
                return '"' + words.replace('"', '""') + '"'
            case ast.Constant(number):
                return repr(number).upper()
            case ast.Name(symbol):
                return "PI()" if symbol == "pi" else f"\0{symbol}\0"
            case ast.Call(ast.Name(name), arguments):
                return _FUNCTIONS[name][0].format(listed(arguments))
            case ast.IfExp(test, body, otherwise):
                return f"IF({listed([test, body, otherwise])})"
            case ast.BoolOp(operator, values):
                return f"{type(operator).__name__.upper()}({listed(values)})"
            case ast.UnaryOp(ast.USub(), operand):  # a spreadsheet reads -x^2 as (-x)^2
                return f"-{spelt(operand, _TIGHTEST)}"
            case ast.BinOp(left, operator, right) | ast.Compare(left, [operator], [right]):
                sign, binds = _OPERATORS[type(operator)]
                both = f"{spelt(left, binds)}{sign}{spelt(right, binds + 1)}"
                return both if binds >= at_least else f"({both})"
        raise ValueError(f"a spreadsheet has nothing for {ast.unparse(node)}")

    def listed(nodes: Sequence[ast.expr]) -> str:
        return ",".join(map(spelt, nodes))

    return tuple(f"={spelt(_parsed(text).body)}".split("\0"))


def evaluated(text: str, value: Callable[[str], Any]) -> Any:
    code = _compiled(text)
    symbols = (name for name in code.co_names if name not in _GLOBALS["__builtins__"])
    found = eval(code, _GLOBALS, {symbol: value(symbol) for symbol in symbols})
    return found.item() if isinstance(found, np.generic) else found


def substituted(text: str, **others: str) -> str:
    """With other expressions in the place of some symbols."""

    class Substitute(ast.NodeTransformer):
        def visit_Name(self, node: ast.Name) -> ast.expr:
            return ast.parse(others.get(node.id, node.id), mode="eval").body

    return ast.unparse(Substitute().visit(ast.parse(text, mode="eval")))


def summed(text: str, *terms: dict[str, str]) -> str:
    """With each sum written out. Each of the `terms` has the symbols of one."""

    class WriteOut(ast.NodeTransformer):
        def visit_Call(self, node: ast.Call) -> ast.AST:
            if ast.unparse(node.func) != "sum":
                return self.generic_visit(node)
            each = (substituted(ast.unparse(node.args[0]), **term) for term in terms)
            return ast.parse(" + ".join(each), mode="eval").body

    return ast.unparse(WriteOut().visit(ast.parse(text, mode="eval")))


@cache
def _parsed(text: str) -> ast.Expression:
    class Dotted(ast.NodeTransformer):
        """A symbol may have a dot in it, as Span.x has."""

        def visit_Attribute(self, node: ast.Attribute) -> ast.Name:
            return ast.copy_location(ast.Name(ast.unparse(node), ast.Load()), node)

    return Dotted().visit(ast.parse(text, mode="eval"))


@cache
def _compiled(text: str) -> CodeType:
    return compile(_parsed(text), text, "eval")
