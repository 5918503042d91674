"""Rows that only sum up the others: totals, means and the like.

A word alone does not decide, since a beam may be called "max". Nor do the numbers alone, since
the third of three equal load steps is the sum of the first two.
"""

import re
from collections.abc import Sequence
from functools import cache

import numpy as np

from tccfem.errors import InputError
from tccfem.io.tables.grid import Line
from tccfem.io.tables.headings import Heading
from tccfem.io.tables.table import with_unit
from tccfem.io.units import measure
from tccfem.note import warning

ROUNDING = 0.01
MAX_NOTES = 5
_TOTALS = (
    "(?:sub-?)?tota+l(?:s|e|es|i|t)?|totaux|sous-total|sum|sums|overall|σ|∑|"
    "(?:gesamt|zwischen|end)?summe|(?:ins)?gesamt|gesamtergebnis|ergebnis|somme|som|somma|suma|"
    "soma|summa|celkem|celkom|součet|súčet|spolu|razem|ogółem|łącznie|skupaj|vsota|ukupno|"
    "összesen|összeg|yhteensä|kokku|i alt|toplam|σύνολο|итого?|всего|сумма|разом|всього|общо|"
    "合计|总计|小计|合計|總計|総計|小計|합계|총계"
)
_STATISTICS = (
    "mean|average|avg|median|min|max|minimum|maximum|count|std|stdev|stddev|sd|cov|cv|"
    "standard deviation|ø|⌀|mittel|mittelwert|mw|durchschnitt|standardabweichung|stabw|anzahl|"
    "variationskoeffizient|moyenne|[ée]cart[- ]type|m[ée]dia|promedio|gemiddelde?|medel|"
    "medelvärde|gennemsnit|gjennomsnitt|keskiarvo|průměr|priemer|średnia|povprečje|prosjek|átlag|"
    "medie|ortalama|μέσος όρος|среднее|середнє|平均|平均值|平均値|평균"
)
_TOTAL = re.compile(rf"(?<!\S)(?:{_TOTALS})(?![^\s.,:])", re.IGNORECASE)
_STATISTIC = re.compile(
    rf"(?:{_STATISTICS})(?:[. ]+(?:values?|dev|of .*|\(.*\)|\[.*\]))?[.: ]*", re.IGNORECASE
)


class _Group:
    """Rows that a summary may be about."""

    def __init__(self, headings: Sequence[Heading], rows: Sequence[Line]) -> None:
        self.headings, self.rows = headings, rows
        self.figures = cache(self._figures)

    def _figures(self, column: int) -> tuple[list[float], list[float]]:
        """A column's sum, and its other statistics."""
        numbers = (_number(row, column, self.headings[column]) for row in self.rows)
        values = np.array([number for number in numbers if number is not None])
        if len(values) < 2:
            return values.tolist(), []
        with np.errstate(all="ignore"):
            spreads = [values.std(), values.std(ddof=1)]
            shares = np.outer(spreads, (1, 100)).ravel() / abs(values.mean())
            usual = [values.mean(), np.median(values), values.min(), values.max()]
            return [values.sum()], [*usual, *spreads, *shares]

    def agreement(self, row: Line, *, as_total: bool) -> list[bool]:
        """For each number of a row, whether it sums its column up."""
        numbers = {c: _number(row, c, heading) for c, heading in enumerate(self.headings)}
        return [
            any(_agree(number, own) for own in self.figures(c)[not as_total])
            for c, number in numbers.items()
            if number is not None
        ]


def without_summaries(headings: list[Heading], rows: list[Line]) -> tuple[list[Line], list[str]]:
    named = _named(rows)
    everything = _Group(headings, [row for row in rows if row.number not in named])
    if not everything.rows:
        return rows, []
    kept, notes, doubts = [], [], []
    run: list[Line] = []
    section = everything
    for row in rows:
        if (name := named.get(row.number)) is None:
            run.append(row)
        else:
            section, run = _Group(headings, run) if run else section, []
            if any(_sums_up(row, name, group) for group in (section, everything)):
                notes.append(f'left out line {row.number}, "{name}", which sums up other rows.')
                continue
            doubts.append(f'line {row.number}, "{name}", may be a total or a mean')
        kept.append(row)
    if not named and _ends_in_a_sum(headings, rows):
        doubts.append(f"line {rows[-1].number} is the sum of the rows above it")
    warnings = [warning(f"{d}, but was read as data. Delete it if it is none.") for d in doubts]
    return kept, _first_few(notes, "left out") + _first_few(warnings, "read")


def _named(rows: list[Line]) -> dict[int, str]:
    """The text in each line that calls it a summary, as "Mean" or "Total, first floor" does."""
    texts = {cell.text for _, cells in rows for cell in cells if not cell.is_stored}
    words = {text for text in texts if _TOTAL.search(text) or _STATISTIC.fullmatch(text)}
    return {n: cell.typed for n, cells in rows for cell in cells if cell.text in words}


def _sums_up(row: Line, name: str, group: _Group) -> bool:
    is_total = bool(_TOTAL.search(name))
    only_says_total = bool(_TOTAL.fullmatch(name.strip(".: ")))
    agreement = group.agreement(row, as_total=is_total)
    if not agreement:  # it has no numbers, or formulas without values
        return only_says_total
    if only_says_total:
        return any(agreement)
    # A mean has no grade, so a row with one is a beam.
    inputs = (cell for cell, own in zip(row.cells, group.headings, strict=True) if own.is_path)
    has_words = any(cell.text[:1].isalpha() and cell.typed != name for cell in inputs)
    return all(agreement) and len(group.rows) > 1 and not has_words


def _ends_in_a_sum(headings: list[Heading], rows: list[Line]) -> bool:
    *above, last = rows
    columns = [c for c, heading in enumerate(headings) if _number(last, c, heading)]
    if not columns:
        return False
    # One column rules most tables out, and is quick to read.
    terms = [n for row in above if (n := _number(row, columns[-1], headings[columns[-1]]))]
    has_gaps = any(len(last.texts) < len(row.texts) for row in above[:1])
    total = _number(last, columns[-1], headings[columns[-1]]) or 0.0
    if len(terms) < (2 if has_gaps else 3) or not _agree(total, sum(terms)):
        return False
    agreement = _Group(headings, above).agreement(last, as_total=True)
    return 2 * sum(agreement) > len(agreement)


def _agree(number: float, figure: float) -> bool:
    return abs(number - figure) <= ROUNDING * abs(number)


def _number(row: Line, column: int, heading: Heading) -> float | None:
    try:
        return measure(with_unit(row.cells[column].text, heading.unit * heading.has_unit))[0]
    except InputError:
        return None


def _first_few(notes: Sequence[str], verb: str) -> list[str]:
    more = len(notes) - MAX_NOTES
    return list(notes[:MAX_NOTES]) + [f"{verb} {more:,} more such lines."] * (more > 0)
