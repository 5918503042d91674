"""From the cells of a file to its table: headings, units, and the rows that are data."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from tccfem.beam.values import require
from tccfem.errors import InputError
from tccfem.io.numbers import tidy
from tccfem.io.tables.decimals import with_decimal_points
from tccfem.io.tables.grid import EMPTY, Grid, Line, listed, require_few_cells
from tccfem.io.tables.headings import Heading, find_headings, unit_in
from tccfem.io.tables.summaries import without_summaries
from tccfem.io.tables.table import Table
from tccfem.io.units import is_number, is_quantity, is_unit

_NO_TABLE = "has no table: a row of headings and then rows of values are wanted"
_SAMPLE = 100  # rows that show what a column holds
# A spreadsheet's errors in any language, such as #DIV/0!, #WERT! and #N/A, or a column too narrow.
_ERROR = re.compile(r"#(?:N/[AD]|NV|Н/Д|[¡¿]?[^\sa-z]+[!?]|#{2,})")


def table_of(file: str, grid: Grid) -> Table:
    try:
        headings, rows, notes = _laid_out(grid.lines)
    except InputError as error:
        error.problem += f"; {grid.place}" * bool(grid.place)
        raise
    values = _value_columns(headings, rows)
    rows, on_decimals = with_decimal_points(rows, values, grid.has_semicolons)
    rows, on_summaries = without_summaries(headings, rows)
    place = [f"{grid.place}."] * bool(grid.place)
    return Table(file, headings, rows, [*place, *grid.notes, *notes, *on_decimals, *on_summaries])


def _laid_out(lines: list[Line]) -> tuple[list[Heading], list[Line], list[str]]:
    if not (found := find_headings(lines)):
        require(len(lines) > 1 and any(map(is_quantity, lines[0].texts)), _NO_TABLE)
        problem = f"line {lines[0].number} has numbers where a heading for each column is wanted"
        raise InputError(problem)
    first, headings = found
    head, rows = lines[first], lines[first + 1 :]
    for cell in head.cells:
        require(cell.text != "=" or not cell.fault, cell.fault)
    require_few_cells(len(headings) * len(rows))
    for row in rows:
        row.cells.extend([EMPTY] * (len(headings) - len(row.cells)))
    skipped = [row for row in rows if _is_decoration(row, head)]
    rows = _without(rows, skipped)
    if len(rows) > 1 and _is_of_units(rows[0], rows[1:_SAMPLE]):
        headings, rows = _with_units(headings, rows[0]), rows[1:]
    values = _value_columns(headings, rows)
    skipped += [row for row in rows if _is_comment(row, headings, values)]
    rows = _without(rows, skipped)
    require(bool(rows), _NO_TABLE)

    notes = []
    if first:
        above = [line.number for line in lines[:first]]
        notes.append(f"skipped {listed('line', above)}, above the headings.")
    if skipped:
        numbers = sorted(row.number for row in skipped)
        notes.append(f"skipped {listed('line', numbers)}, with a comment or heading and no data.")
    counts_rows = not headings[0].name and _counts_rows(rows)
    if counts_rows:
        notes.append("skipped the first column, which has no heading and only counts the rows.")
    columns = [column for column, heading in enumerate(headings) if heading.name]
    _require_headings(rows, {*columns, *[0] * counts_rows})
    headings = [headings[column] for column in columns]
    names = Counter(own.name if own.is_path else own.label for own in headings)
    if twice := [name for name, count in names.items() if count > 1]:
        raise InputError(f'has two columns named "{twice[0]}"')
    return headings, [Line(n, [cells[c] for c in columns]) for n, cells in rows], notes


def _without(rows: list[Line], skipped: list[Line]) -> list[Line]:
    numbers = {row.number for row in skipped}
    return [row for row in rows if row.number not in numbers]


def _is_decoration(row: Line, head: Line) -> bool:
    """A code fence, a rule, the headings again, or a subheading that is merged across the table."""
    texts = row.texts
    if texts == head.texts or texts[0].startswith("```"):
        return True
    if len(texts) == 1 < len(head.texts) and not is_quantity(texts[0]):
        pairs = zip(row.cells, head.cells, strict=False)
        if all(cell.text for cell, heading in pairs if heading.text):
            return True
    return all(re.fullmatch(r":?[-=_]{2,}:?", text) for text in texts)


def _is_of_units(row: Line, below: Sequence[Line]) -> bool:
    if all(not unit_in(cell) and not cell.fault for cell in row.cells):
        return True
    return not any(map(is_quantity, row.texts)) and any(
        is_unit(tidy(unit_in(cell))) and any(is_quantity(own.cells[column].text) for own in below)
        for column, cell in enumerate(row.cells[: min(len(own.cells) for own in below)])
    )


def _with_units(headings: list[Heading], row: Line) -> list[Heading]:
    pairs = list(zip(headings, map(unit_in, row.cells), strict=False))
    for heading, unit in ((own, tidy(typed)) for own, typed in pairs):
        problem = f'line {row.number} gives "{heading.name}" two units, {heading.unit} and {unit}'
        require(not (unit and heading.has_unit) or unit == heading.unit, problem)
    return [replace(own, typed_unit=unit or own.typed_unit) for own, unit in pairs]


def _value_columns(headings: list[Heading], rows: list[Line]) -> list[int]:
    """Those with a path or a unit. The others may be labels, in which 1.10 and #2 are names."""
    return [
        column
        for column, heading in enumerate(headings)
        if heading.is_of_values
        or any(
            is_quantity(text := row.cells[column].text) and not is_number(text) and " " in text
            for row in rows[:_SAMPLE]
        )
    ]


def _is_comment(row: Line, headings: list[Heading], values: list[int]) -> bool:
    """A # starts a comment, unless it starts the name of a row that fills the columns."""
    first, *others = (cell.text for cell in row.cells)
    if not first.startswith("#"):
        return False
    if _ERROR.fullmatch(first) and (first.strip("#") or any(others)):
        return False
    if 0 in values:
        return True
    if re.match(r"#\d", first) or any(map(is_quantity, others)):
        return False
    # A sentence spills into the next columns at its commas, but brings no number with it.
    is_sentence = first.startswith("# ") and any(headings[c].has_unit for c in values)
    return is_sentence or not any(others)


def _counts_rows(rows: list[Line]) -> bool:
    """Whether the first column is the index that a data frame writes."""
    firsts = [row.cells[0].text for row in rows]
    return any(firsts == [str(n + start) for n in range(len(rows))] for start in (0, 1))


def _require_headings(rows: list[Line], headed: set[int]) -> None:
    for number, cells in rows:
        for column, cell in enumerate(cells):
            if cell.text and column not in headed and cell.merged_from != "left":
                raise InputError(
                    f'line {number} has a value in a column without a heading: "{cell.typed[:40]}"'
                )
