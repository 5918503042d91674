"""How one value of a case varies: a list, a range or a distribution."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tccfem.beam import Design
from tccfem.beam.keys import keys_of
from tccfem.beam.kinds import SPAN_SHARE
from tccfem.beam.values import Array, Indices, require
from tccfem.errors import InputError, nearest
from tccfem.io.numbers import split_number, tidy
from tccfem.io.units import Dimension, measure

DISTRIBUTIONS = ("uniform", "normal", "lognormal", "weibull")
_FORMS = 'a list (a,b,c), a range (4m:9m:50) or a distribution, such as "normal(11GPa, 10%)"'
KEEP, REMOVE = ("", "with"), "without"
_SHARE = "L"  # the unit of a position that is a share of the beam's length


@dataclass(frozen=True, eq=False)
class Values:
    """One value for each row: a number in `unit`, unless `words` has text there."""

    path: str
    unit: str
    numbers: Array
    words: Array | None = None
    is_label: bool = False  # a table's column that names its rows, and changes nothing in the case

    def __getitem__(self, rows: Indices) -> "Values":
        words = None if self.words is None else self.words[rows]
        return replace(self, numbers=self.numbers[rows], words=words)


@dataclass(frozen=True, eq=False)
class Variation:
    """`law` is "list", "linear", "log" or a distribution. The others have two `values`."""

    law: str
    values: Values
    count: int | None  # None if it can only be sampled

    @property
    def is_text(self) -> bool:
        return self.values.words is not None and any(self.values.words)

    @property
    def moments(self) -> tuple[float, float]:
        """The mean and the standard deviation of what is drawn, if there is no `count`."""
        first, second = self.values.numbers.tolist()
        if self.law == "linear" or (first == second and self.law == "log"):
            return (first + second) / 2, abs(second - first) / 12**0.5
        if self.law == "log":
            mean = (second - first) / math.log(second / first)
            return mean, math.sqrt(max(mean * ((first + second) / 2 - mean), 0))
        return first, second

    def level(self, index: Indices) -> Values:
        assert self.count is not None
        if self.law == "list":
            return self.values[index]
        steps = max(self.count - 1, 1)
        if self.count < len(index):  # then it is quicker to find each level once
            return self._at(np.arange(self.count) / steps)[index]
        return self._at(index / steps)

    def drawn(self, shares: Array) -> Values:
        """The values that these shares of the population lie below."""
        if self.count is None:
            return self._at(np.clip(shares, 1e-12, 1 - 1e-12))
        return self.level((shares * self.count).astype(int))

    def _at(self, share: Array) -> Values:
        first, second = self.values.numbers
        if self.law == "linear":
            numbers = first * (1 - share) + second * share
        elif self.law == "log":
            numbers = first * (second / first) ** share
        else:
            numbers = _quantiles(self.law, first, second, share)
        return replace(self.values, numbers=rounded(numbers))


def rounded(numbers: Array) -> Array:
    """Twelve digits are what a CSV gets, so its rows are the very beams that were solved."""
    scale = 10.0 ** (11 - np.floor(np.log10(np.clip(abs(numbers), 1e-30, 1e11))))
    return np.round(numbers * scale) / scale


def _quantiles(law: str, mean: float, deviation: float, share: Array) -> Array:
    from scipy import optimize, special

    if law == "normal":
        return np.asarray(mean + deviation * special.ndtri(share))
    spread = math.log1p((deviation / mean) ** 2)
    if law == "lognormal":
        return np.asarray(mean * np.exp(math.sqrt(spread) * special.ndtri(share) - spread / 2))
    power = optimize.brentq(
        lambda p: math.lgamma(1 + 2 * p) - 2 * math.lgamma(1 + p) - spread, 0, 100
    )
    return np.asarray(mean / math.gamma(1 + power) * (-np.log1p(-share)) ** power)


def output_scale(unit: str) -> float:
    """From `unit` to N, mm and MPa; masses go to kg and m, and a share of the length stays one."""
    factor, dimension = _measured(unit)
    return factor if dimension is None or not dimension.mass else factor * 1e3**-dimension.length


def read_variation(path: str, spec: str | Sequence[object]) -> Variation:
    try:
        if not isinstance(spec, str):
            require(isinstance(spec, Sequence | np.ndarray), f"{_FORMS} is wanted")
            return _list(path, [str(v).lower() if isinstance(v, bool) else str(v) for v in spec])
        if called := re.fullmatch(r"\s*(\w+) ?\((.*)\)\s*", spec):
            return _distribution(path, called[1].casefold(), _items(called[2]))
        if ":" in spec and ";" not in spec and _number(spec.split(":")[0]):
            return _range(path, [word.strip() for word in spec.split(":")])
        return _list(path, _items(spec))
    except InputError as error:
        raise InputError(error.problem, path, spec if isinstance(spec, str) else None) from None


def _items(text: str) -> list[str]:
    """Split at semicolons if there are any, else at commas, but not inside brackets."""
    mark, depth, items = ";" if ";" in text else ",", 0, [""]
    for letter in text:
        depth += (letter in "[{") - (letter in "]}")
        if letter == mark and not depth:
            items.append("")
        else:
            items[-1] += letter
    return [item.strip() for item in items]


def _list(path: str, items: list[str]) -> Variation:
    require(bool(items) and all(items), f"has an empty value; {_FORMS} is wanted")
    bare = {not number[1] for item in items if (number := _number_at(path, item)) and number[0]}
    require(len(bare) < 2, "each value needs its unit; with decimal commas, list them with ;")
    return Variation("list", values_of(path, items), len(items))


def _range(path: str, words: list[str]) -> Variation:
    law = "log" if words[-1].casefold() == "log" else "linear"
    words = words[:-1] if law == "log" else words
    require(len(words) in (2, 3), "FIRST:LAST:COUNT is wanted, such as 4m:9m:50")
    ends, count = _pair(path, words[:2]), None
    if len(words) == 3:
        whole = re.fullmatch(r"[0-9]{1,15}", words[2]) and int(words[2]) > 0
        require(bool(whole), "must end in a count of values, such as 4m:9m:50")
        count = int(words[2])
    require(law != "log" or ends.numbers.prod() > 0, "a log range cannot reach or cross zero")
    return Variation(law, ends, count)


def _distribution(path: str, law: str, words: list[str]) -> Variation:
    require(law in DISTRIBUTIONS, f"is not a distribution; {nearest(law, DISTRIBUTIONS)}")
    wanted = "the two ends" if law == "uniform" else "the mean, and the deviation or its share"
    require(len(words) == 2, f"two values are wanted: {wanted}")
    if law == "uniform":
        return _range(path, words)
    if words[1].endswith("%"):
        pair = _pair(path, [words[0], words[0]])
        pair.numbers[1] = abs(pair.numbers[0]) * measure(words[1])[0]
    else:
        pair = _pair(path, words)
    mean, deviation = pair.numbers
    require(deviation > 0, "the deviation must be greater than zero")
    fits = law == "normal" or 1e-6 * abs(mean) <= deviation <= 10 * abs(mean)
    require(fits, "the deviation must be from 0.0001% to 1000% of the mean")
    return Variation(law, pair, None)


def _pair(path: str, words: list[str]) -> Values:
    for word in words:
        if not _number(word):
            measure(word)  # says what is wrong with it
    values = values_of(path, words)
    require(values.words is None, "both values need a unit of the same kind, as in 4m:9m")
    return values


def values_of(path: str, items: list[str]) -> Values:
    """Numbers of the commonest kind go into the unit of the first one; the rest stay words."""
    read = {item: _number_at(path, item) for item in dict.fromkeys(items)}
    units = Counter(number[1] for number in read.values() if number and any(number))
    sizes = {unit: _measured(unit) for unit in units}
    kinds = Counter(sizes[unit][1] for unit in units.elements())
    kind = kinds.most_common(1)[0][0] if kinds else Dimension()
    unit = next((own for own in units if sizes[own][1] == kind), "")

    def converted(number: tuple[float, str] | None) -> float:
        if number is None or not any(number):
            return math.nan if number is None else 0.0
        factor, own_kind = sizes[number[1]]
        return number[0] * (factor / sizes[unit][0]) if own_kind == kind else math.nan

    numbers = np.array([converted(read[item]) for item in items])
    words = np.where(np.isnan(numbers), np.array(items, object), np.array(None))
    return Values(path, unit, numbers, words if np.isnan(numbers).any() else None)


def has_unit(text: str) -> bool:
    return bool((number := _number(text)) and number[1])


def _number_at(path: str, text: str) -> tuple[float, str] | None:
    """A limit such as "L/300" or "1/300" is no fraction, since its reader takes the 300."""
    key = keys_of(Design).get(path.removeprefix("design."))
    return None if key and key.kind is SPAN_SHARE and "/" in text else _number(text)


def _number(text: str) -> tuple[float, str] | None:
    """The number and its unit, or None for a word."""
    try:
        if (share := measure(text, 1.0)[0]) != measure(text, 2.0)[0]:
            return share, _SHARE
        number, unit = split_number(tidy(text))
    except InputError:
        return None
    return number, _SHARE if unit in ("L", "l") else unit


def _measured(unit: str) -> tuple[float, Dimension | None]:
    return (1.0, None) if unit == _SHARE else measure(f"1 {unit}")
