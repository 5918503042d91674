"""A workbook's cell as a value, and as it is shown."""

import re
from datetime import date, time, timedelta
from decimal import Decimal
from typing import Any

from tccfem.io.numbers import tidy
from tccfem.io.tables.grid import EMPTY, Cell
from tccfem.io.units import is_unit

_LITERAL = r'((?:"[^"]*"|\\.|[ %])*)'
# Fixed text, digits and fixed text, as in 000, 0.00, 0% and 0.0 "m".
_PLAIN_FORMAT = re.compile(rf"{_LITERAL}(?:General|[#,]*(0+)(?:\.(0*)#*)?){_LITERAL}")


def cell_of(source: Any) -> Cell:
    value = source.value
    if value is None:
        return EMPTY
    if isinstance(value, bool):
        return Cell.of(str(value).upper())
    if isinstance(value, int | float):
        return _number(value, source.number_format or "")
    if isinstance(value, date | time | timedelta):
        shown = str(value).removesuffix(" 00:00:00")
        advice = "format it as a number, and type it again"
        return Cell(shown, shown, fault=f"cell {source.coordinate} is a date or time: {advice}")
    return Cell.of(str(value))


def without_value(coordinate: str) -> Cell:
    fault = (
        f"cell {coordinate} has a formula with no stored value: "
        "open the workbook in a spreadsheet program, calculate it and save it"
    )
    return Cell("", "=", fault=fault)


def _number(value: float, number_format: str) -> Cell:
    shown, text = f"{value:.15g}", repr(value)  # a spreadsheet shows 15 digits
    if not (found := _PLAIN_FORMAT.fullmatch(number_format.split(";")[0])):
        return Cell(shown, text, is_stored=True)
    if "%" in re.sub(r'"[^"]*"|\\.', "", found[0]):
        text = shown = f"{Decimal(shown).scaleb(2):f}"
    before, after = (re.sub(r'["\\]', "", literal) for literal in (found[1], found[4]))
    if "e" not in shown:
        whole, _, decimals = shown.partition(".")
        decimals = decimals.ljust(len(found[3] or ""), "0")
        shown = whole.zfill(len(found[2] or "")) + f".{decimals}" * bool(decimals)
    unit = tidy(after)
    text = f"{text} {unit}" if is_unit(unit) else text
    return Cell(f"{before}{shown}{after}".strip(), text, is_stored=True)
