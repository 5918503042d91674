"""The cells of a dict of columns, or of a DataFrame. Lines are counted from its first row."""

from collections.abc import Iterable, Mapping, Set

import numpy as np

from tccfem.beam.values import require
from tccfem.io.tables.grid import EMPTY, Cell, Grid, Line, bounded, listed

ByHeading = Mapping[str, Iterable[object]]  # only `items` is called, which a DataFrame has too


def grid_of(table: ByHeading) -> Grid:
    if any(getattr(getattr(table, "index", None), "names", ())):  # a named index is a column too
        table = table.reset_index()  # type: ignore[attr-defined]
    columns: list[list[Cell]] = []
    rows = next((own for _, own in table.items() if isinstance(own, Mapping)), {})
    for heading, values in table.items():
        if isinstance(values, Mapping):  # by row, as from pandas
            require(values.keys() == rows.keys(), "names other rows than the first", str(heading))
            values = [values[row] for row in rows]
        is_list = np.iterable(values) and not isinstance(values, str | bytes | Set)
        require(is_list, "must be a list, with a value for each row", str(heading))
        columns.append([Cell.of(str(heading)), *map(_cell, values)])
        problem = f"has {len(columns[-1]) - 1} rows, and the first column {len(columns[0]) - 1}"
        require(len(columns[-1]) == len(columns[0]), problem, str(heading))
    lines = [Line(n, list(cells)) for n, cells in bounded(enumerate(zip(*columns, strict=True)))]
    empty = [line.number for line in lines if not line.texts]
    notes = [f"skipped {listed('line', empty)}, with no value at all."] * bool(empty)
    return Grid([line for line in lines if line.texts], notes)


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return Cell.of(value)
    if (text := str(value)) in ("None", "nan", "<NA>", "NaT"):  # how numpy and pandas say "empty"
        return EMPTY
    return Cell.of(text)._replace(is_stored=True)
