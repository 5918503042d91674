"""Columns as lines of CSV, with 12 digits to a number.

Formatting numbers one by one takes as long as solving a beam. Here each cell is a few words of four
bytes, which are looked up for a whole column at once, and filled up with a byte that is then dropped.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tccfem.beam.values import Array

Words: TypeAlias = NDArray[np.uint32]  # (word, row)

_FILL = b"\xff"  # UTF-8 never has it
_BLANK = 0xFFFFFFFF
_TENS = np.array([10**power for power in range(16)], float)
_MOST_WORDS = 4_000_000  # of a column at a time, since one long text widens all its cells
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r']")
_NUMBER = re.compile(r"-?[0-9.]+(e[-+][0-9]+)?")


def csv_heading(names: Iterable[str]) -> bytes:
    return b",".join(map(_quoted, names)) + b"\n"


def csv_rows(columns: Mapping[str, Array]) -> bytes:
    rows, cells = len(next(iter(columns.values()))), list[Words]()
    if not rows:
        return b""
    for number, column in enumerate(columns.values()):
        lead = b"," * (number > 0)
        if column.dtype != object:
            cells += _numbers(column, lead)
            continue
        texts = column.tolist()
        places = {text: place for place, text in enumerate(set(texts))}
        words = _words([lead + _quoted(text) for text in places])
        if len(words) * rows > _MOST_WORDS and rows > 1:
            halves = np.s_[: rows // 2], np.s_[rows // 2 :]
            return b"".join(
                csv_rows({k: own[half] for k, own in columns.items()}) for half in halves
            )
        cells.append(words.take([places[t] for t in texts], axis=1) if len(places) > 1 else words)
    cells.append(_words([b"\n"]))
    lines = np.concatenate([np.broadcast_to(own, (len(own), rows)) for own in cells])
    return lines.T.tobytes().translate(None, _FILL)


def _quoted(text: str) -> bytes:
    if _FORMULA.match(text) and not _NUMBER.fullmatch(text):
        text = f"'{text}"  # a spreadsheet would run it
    if re.search('[",;\t\r\n]', text):
        text = '"' + text.replace('"', '""') + '"'
    return text.encode(errors="replace")


def _words(texts: Sequence[bytes]) -> Words:
    count = -(-max(map(len, texts), default=0) // 4)
    filled = b"".join(text.ljust(4 * count, _FILL) for text in texts)
    return np.frombuffer(filled, np.uint32).reshape(len(texts), count).T


def _numbers(values: Array, lead: bytes) -> list[Words]:
    """As the format ".12g" has them. That itself takes those with an exponent, or close to a tie."""
    size = abs(values.astype(float))
    usual = (size >= 1e-4) & (size < 1e11)
    size = np.where(usual, size, 1.0)
    decimals = np.clip(11 - np.floor(np.log10(size)).astype(int), 0, 15)
    unit = _TENS.take(decimals)
    digits = np.rint(scaled := size * unit)
    usual &= (abs(scaled - digits) < 0.499) & (scaled >= 1e11) & (digits < 1e12)
    whole = np.floor(digits / unit)
    fraction = (digits - whole * unit) * _TENS.take(15 - decimals)
    words = np.array([*_whole(whole.astype(np.int64)), *_fraction(fraction.astype(np.int64))])
    cells = [_words([lead, lead + b"-"]).take(usual & (values < 0), axis=1), words]
    if len(others := np.flatnonzero(~usual)):
        words[:, others] = _BLANK
        others = others[~np.isnan(values[others])]
        own = _words([b"%.12g" % (value + 0.0) for value in values[others].tolist()])
        if (lacking := len(own) - len(words)) > 0:
            cells[1] = words = np.pad(words, ((0, lacking), (0, 0)), constant_values=_BLANK)
        words[: len(own), others] = own
    return cells


def _whole(numbers: NDArray[np.int64]) -> list[Words]:
    words: list[Words] = []
    while not words or numbers.any():
        before = numbers // 10_000
        table = _groups("higher" if words else "units")
        words.insert(0, table.take(numbers - 10_000 * before + 10_000 * (before == 0)))
        numbers = before
    return words


def _fraction(numbers: NDArray[np.int64]) -> list[Words]:
    """From 15 decimals. The first word has the point, and three of them."""
    words: list[Words] = []
    while numbers.any():
        unit = 10 ** (12 - 4 * len(words))
        group = numbers // unit
        numbers = numbers - group * unit
        words.append(
            _groups("decimals" if words else "point").take(group + 10_000 * (numbers == 0))
        )
    return words


@cache
def _groups(kind: Literal["higher", "units", "point", "decimals"]) -> Words:
    """The word of each number below 10,000: with all its zeros, and then without the idle ones."""
    digits = np.arange(10_000)[:, None] // [1000, 100, 10, 1] % 10
    letters = (digits + ord("0")).astype(np.uint8)
    if kind in ("point", "decimals"):
        idle = digits[:, ::-1].cumsum(axis=1)[:, ::-1] == 0
    else:
        idle = (digits.cumsum(axis=1) == 0) & [True, True, True, kind != "units"]
    if kind == "point":
        letters[:, 0] = ord(".")
    return np.concatenate([letters, np.where(idle, _FILL[0], letters)]).view(np.uint32)[:, 0].copy()
