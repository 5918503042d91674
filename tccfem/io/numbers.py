"""Numbers as people type them."""

import re
import unicodedata

from tccfem.errors import InputError

_NUMBER = re.compile(
    r"([+-]?) ?((?:[0-9]|[.,](?=[0-9]))(?:[0-9.,]|['_ ](?=[0-9]))*)([eE][+-]?[0-9]+)?"
)
_FRACTION = re.compile(r"([+-]?)(?:([0-9]+) )?([0-9]+) ?/ ?([0-9]+)(?![0-9.,])")
_LOOKALIKES = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\u2019": "'", "\u2044": "/", "\u200b": ""}
)


class AmbiguousError(InputError):
    """A number whose comma may be a decimal one or not."""


def tidy(text: str) -> str:
    """Plain spaces, signs and fractions in place of typographic ones. Powers keep their meaning."""
    text = re.sub("[\u00bc-\u00be\u2150-\u215e]", r" \g<0>", text)
    text = re.sub("[\u207b\u2070\u00b9\u00b2\u00b3\u2074-\u2079]+", r"^\g<0>", text)
    return " ".join(unicodedata.normalize("NFKC", text).translate(_LOOKALIKES).split())


def split_number(text: str) -> tuple[float, str]:
    """The number at the start of tidy text, and the rest."""
    if fraction := _FRACTION.match(text):
        sign, whole, above, below = fraction.groups()
        if not float(below):
            raise InputError("divides by zero")
        value = float(whole or 0) + float(above) / float(below)
        return -value if sign == "-" else value, text[fraction.end() :].strip()
    if not (found := _NUMBER.match(text)):
        raise InputError("must start with a number")
    sign, digits, exponent = found.groups()
    return float(sign + _plain_digits(digits) + (exponent or "")), text[found.end() :].strip()


def _plain_digits(digits: str) -> str:
    if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", digits):
        whole, decimal = digits.replace(",", ""), digits.replace(",", ".").rstrip("0").rstrip(".")
        raise AmbiguousError(f"is ambiguous: write {whole} or {decimal}")
    if re.fullmatch(r"[0-9]*[.,]?[0-9]*", digits):
        return digits.replace(",", ".")
    grouped = re.fullmatch(
        r"([1-9][0-9]{0,2}([.,'_ ])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]*))?", digits
    )
    if not grouped:
        raise InputError("has a number that cannot be read: write it like 1200.5")
    return f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"
