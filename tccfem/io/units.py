"""Quantities with units, converted to N, mm and MPa (times to days, densities to kg/m³).

Only units that an engineer would write are known. A general unit library reads `Nm`, `mpa` and
`mil` as things that nobody meant.
"""

import re
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np

from tccfem.beam.kinds import DENSITY, LENGTH, POSITION, SPAN_SHARE, Kind
from tccfem.beam.loads import GRAVITY
from tccfem.errors import InputError, MiswrittenError
from tccfem.io.numbers import AmbiguousError, split_number, tidy

MAX_TEXT = 100


class Dimension(NamedTuple):
    force: int = 0
    length: int = 0
    mass: int = 0
    time: int = 0
    temperature: int = 0


@dataclass(frozen=True, eq=False)
class Column:
    """Stands in a case for one number in each beam of a batch. `numbers` has shape (beams, 1)."""

    numbers: Any
    unit: str

    def __str__(self) -> str:
        return f"several values in {self.unit or 'no unit'}"


_INCH, _POUND, _STANDARD_GRAVITY = 25.4, 0.45359237, 9.80665
_LBF = _POUND * _STANDARD_GRAVITY
_UNITS = {
    name: (factor, dimension)
    for dimension, factors in {
        Dimension(length=1): {
            "um μm": 1e-3,
            "mm millimetre millimetres millimeter millimeters": 1.0,
            "cm": 10.0,
            "dm": 100.0,
            "m metre metres meter meters": 1e3,
            'in inch inches "': _INCH,
            "ft foot feet '": 12 * _INCH,
        },
        Dimension(force=1): {
            "n newton newtons": 1.0,
            "dan": 10.0,
            "kn": 1e3,
            "mn": 1e6,
            "kgf": _STANDARD_GRAVITY,
            "tf": 1e3 * _STANDARD_GRAVITY,
            "lbf lb lbs": _LBF,
            "kip kips": 1e3 * _LBF,
        },
        Dimension(force=1, length=-1): {"plf": _LBF / 304.8, "klf": 1e3 * _LBF / 304.8},
        Dimension(force=1, length=-2): {
            "pa": 1e-6,
            "kpa": 1e-3,
            "mpa": 1.0,
            "gpa": 1e3,
            "psi": _LBF / _INCH**2,
            "ksi": 1e3 * _LBF / _INCH**2,
            "msi": 1e6 * _LBF / _INCH**2,
            "psf": _LBF / 304.8**2,
            "ksf": 1e3 * _LBF / 304.8**2,
        },
        Dimension(force=1, length=1): {"nmm": 1.0, "nm": 1e3, "knmm": 1e3, "kncm": 1e4, "knm": 1e6},
        Dimension(time=1): {
            "min mins minute minutes": 1 / 1440,
            "h hour hours": 1 / 24,
            "d day days": 1.0,
            "week weeks": 7.0,
            "year years": 365.25,
        },
        Dimension(temperature=1): {"k kelvin": 1.0},
        Dimension(mass=1): {"g": 1e-3, "kg": 1.0, "t": 1e3},
        Dimension(length=-3, mass=1): {"pcf": _POUND / 304.8**3},
        Dimension(): {"%": 1e-2, "‰ permille": 1e-3, "με microstrain": 1e-6, "° deg degrees": 1},
    }.items()
    for names, factor in factors.items()
    for name in names.split()
}
_TERM = re.compile(r"([/*·⋅. ]*?) ?([^\W\d_]+|[%‰°'\"])(?:(?:\^|\*\*)?(-?[1-4]))? ?")


def read_quantity(value: object, kind: Kind, length: float | None = None) -> float:
    """In the unit of its kind. `length` is the beam's, for a position given as a fraction of it."""
    size, wanted = _unit_of(kind)
    try:
        number, dimension = measure(value, length if kind is POSITION else None, per=size)
        if kind is DENSITY and dimension == Dimension(1, -3):
            return number / (_STANDARD_GRAVITY if "lb" in str(value).casefold() else GRAVITY)
        if dimension != wanted:
            bare = dimension == Dimension() and not isinstance(value, Column)
            if kind in (POSITION, LENGTH) and bare and number == 0:
                return 0.0
            problem = "has no unit" if dimension == Dimension() else "has the wrong unit"
            raise MiswrittenError(problem)
    except InputError as error:
        raise type(error)(f"{error.problem}; {kind.wanted}") from None
    return number


def shown(number: float, kind: Kind) -> str:
    """For people to read, to six digits."""
    if kind is SPAN_SHARE:
        return f"L/{number:g}"
    return f"{number * kind.scale:g} {kind.shown or kind.unit}".strip()


@cache
def _unit_of(kind: Kind) -> tuple[float, Dimension]:
    return read_unit(tidy(kind.unit or ""))


def is_of_kind(value: object, kind: Kind) -> bool:
    try:
        return measure(value)[1] == _unit_of(kind)[1]
    except InputError:
        return False


def is_unit(text: str) -> bool:
    try:
        read_unit(text)
    except InputError:
        return False
    return bool(text)


def is_number(text: str) -> bool:
    try:
        return not split_number(text)[1]
    except InputError as error:
        return isinstance(error, AmbiguousError) and text[-1].isdigit()


def is_quantity(text: str) -> bool:
    """A number, with or without a unit."""
    found = re.fullmatch(r"([^A-Za-z]*\d) ?(\D.*)", text[:100])
    return is_number(text) or bool(found and is_number(found[1]) and is_unit(found[2]))


def measure(value: object, length: float | None = None, per: float = 1) -> tuple[float, Dimension]:
    """A value in N, mm and kg, or in a unit that is `per` of those, and its dimension."""
    if isinstance(value, Column):
        size, dimension = measure(f"1 {value.unit}", length, per)
        return value.numbers * size, dimension
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise InputError("is not a number")
    if len(str(value)) > MAX_TEXT:
        raise InputError("is too long")
    if not isinstance(value, str):
        number, dimension = float(value), Dimension()
    elif length is not None and (share := _share_of_length(tidy(value))) is not None:
        number, dimension = share * length, Dimension(length=1)
    else:
        number, unit = split_number(tidy(value))
        factor, dimension = read_unit(unit)
        number *= factor / per
    if not np.isfinite(number).all():
        raise InputError("is not a finite number")
    return number, dimension


@lru_cache(maxsize=1000)
def read_unit(text: str) -> tuple[float, Dimension]:
    factor, powers, reached = 1.0, list(Dimension()), 0
    while reached < len(text):
        term = _TERM.match(text, reached)
        if not term or term[2].casefold() not in _UNITS or term[2] in ("mN", "nm"):
            raise InputError(f'has a unit, "{text}", that is not known')
        operator = term[1].strip()
        if (
            len(operator) > 1
            or (reached == 0 and operator)
            or ("/" in text[:reached] and operator != "/")
        ):
            raise InputError(f'has a unit, "{text}", that can be read in more than one way')
        size, dimension = _UNITS[term[2].casefold()]
        power = int(term[3] or 1) * (-1 if operator == "/" else 1)
        factor *= size**power
        powers = [total + power * own for total, own in zip(powers, dimension, strict=True)]
        reached = term.end()
    return factor, Dimension(*powers)


def _share_of_length(text: str) -> float | None:
    """Reads "0.25 L", "1/3 L", "L", "L/3" and "2L/3"."""
    found = re.fullmatch(r"(.*?) ?\*? ?(?<![A-Za-z])[Ll](?: ?/ ?([1-9][0-9]*))?", text)
    if not found:
        return None
    share, rest = split_number(found[1]) if found[1] else (1.0, "")
    return None if rest else share / int(found[2] or 1)
