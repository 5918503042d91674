"""Tables as people save them: CSV in any dialect, a sheet of an xlsx, or columns in memory."""

from collections.abc import Callable
from pathlib import Path

from tccfem.errors import InputError
from tccfem.io.tables.columns import ByHeading, grid_of
from tccfem.io.tables.csv_file import read_csv
from tccfem.io.tables.grid import Grid
from tccfem.io.tables.headings import Heading, find_headings
from tccfem.io.tables.layout import table_of
from tccfem.io.tables.table import Table
from tccfem.io.tables.workbook import visible_sheets

__all__ = ["Heading", "Table", "read_table"]

Wanted = Callable[[Heading], bool]


def read_table(source: Path | ByHeading, wanted: Wanted = lambda heading: True) -> Table:
    """Of a workbook, the first visible sheet that has a `wanted` heading is read."""
    name = str(source) if isinstance(source, Path) else "table"
    try:
        if not isinstance(source, Path):
            return table_of(name, grid_of(source))
        is_workbook = source.suffix.lower() in (".xlsx", ".xlsm")
        return table_of(name, _sheet(source, wanted) if is_workbook else read_csv(source))
    except InputError as error:
        error.file = name
        raise


def _sheet(path: Path, wanted: Wanted) -> Grid:
    """Where no sheet has that heading, the longest one, so that the refusal is about a table."""
    longest = Grid([])
    for sheet in visible_sheets(path):
        found = find_headings(sheet.lines)
        if found and any(map(wanted, found[1])):
            return sheet
        longest = max(sheet, longest, key=lambda grid: len(grid.lines))
    return longest
