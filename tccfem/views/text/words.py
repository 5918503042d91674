"""Numbers and names in an engineer's words and units."""

import math
import unicodedata

from tccfem.beam import Beam
from tccfem.result.quantity import Quantity

NOISE = 5e-7  # what shows as zero, in any unit that is shown
STANDARDS = {"EN 1995-1-1": "EC5", "EN 1992-1-1": "EC2"}
GREEK = {
    unicodedata.name(letter).split()[-1].lower(): letter for letter in "αβγδεζηθκμνξπρστφχψω"
} | {"lam": "λ", "lambda": "λ", "eps": "ε", "Delta": "Δ"}
# The units that are shown as others, and the factor to those.
_SHOWN = {
    "N": ("kN", 1e-3),
    "N/mm": ("kN/m", 1.0),
    "Nmm": ("kNm", 1e-6),
    "N mm": ("kNm", 1e-6),
    "Nmm/mm": ("kNm/m", 1e-3),
    "Nmm2": ("kNm²", 1e-9),
    "N mm²": ("kNm²", 1e-9),
    "mm4": ("cm4", 1e-4),
    "strain": ("mm/m", 1e3),
    "m/(N s²)": ("mm/Ns²", 1e3),
}


def is_noise(value: float) -> bool:
    """Whether a value, in the unit that it is shown in, is only what rounding has left of zero."""
    return abs(value) < NOISE


def figure(value: float, digits: int = 4) -> str:
    """A number to some significant digits, without an exponent. Rounding noise shows as 0."""
    if is_noise(value):
        return "0"
    decimals = min(6, max(0, digits - 1 - math.floor(math.log10(abs(value)))))
    return f"{value:.{decimals}f}"


def percent(share: float) -> str:
    return "0.0%" if abs(share) < 5e-4 else f"{share:+.1%}"


def shown(unit: str) -> tuple[str, float]:
    """The unit that an engineer reads in place of one of ours, and the factor to it."""
    return _SHOWN.get(unit, (unit, 1.0))


def scale(quantity: str) -> tuple[str, float]:
    return shown(Quantity.of(quantity).unit)


def label(quantity: str, link: str = " in ") -> str:
    return Quantity.of(quantity).label(link)


def portion(share: float) -> str:
    """Of many. Only none is 0%, and only all is 100%."""
    return f"{share:.0%}" if share in (0, 1) else f"{min(max(share, 0.001), 0.999):.1%}"


def unit(quantity: str) -> str:
    return scale(quantity)[0]


def amount(quantity: str, value: float, digits: int = 4) -> str:
    """A value in the quantity's `unit`."""
    return figure(value * scale(quantity)[1], digits)


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def so_many(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"


def short_clause(clause: str) -> str:
    for name, short in STANDARDS.items():
        clause = clause.replace(name, short)
    return clause


def name_of(beam: Beam) -> str:
    return beam.title or ("The floor" if beam.floor else "The beam")


def titled(heading: str, beam: Beam) -> str:
    return ": ".join(filter(None, [heading, beam.title]))
