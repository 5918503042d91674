"""A table that has been found in a file, and its cells as values or as labels."""

from dataclasses import dataclass
from pathlib import Path

from tccfem.beam.kinds import Kind
from tccfem.errors import InputError, nearest
from tccfem.io.tables.grid import Line
from tccfem.io.tables.headings import Heading
from tccfem.io.units import is_number, read_quantity
from tccfem.note import about


@dataclass(frozen=True)
class Table:
    """`remarks` say what was skipped or chosen in reading it. Every reader passes them on."""

    file: str
    headings: list[Heading]
    rows: list[Line]
    remarks: list[str]

    @property
    def names(self) -> list[str]:
        return [heading.name for heading in self.headings]

    @property
    def lines(self) -> list[int]:
        """Where each row is in the file."""
        return [row.number for row in self.rows]

    def notes(self, *more: str) -> list[str]:
        """The remarks and any more, each with the file's name."""
        return [about(Path(self.file).name, note) for note in (*self.remarks, *more)]

    def find(self, *names: str) -> int:
        """The column with one of these names, in any capitals."""
        for name in names:
            found = [c for c, own in enumerate(self.names) if own.casefold() == name.casefold()]
            if len(found) > 1:
                raise InputError(f'has two columns named "{name}"', file=self.file)
            if found:
                return found[0]
        hint = nearest(names[0], self.names)
        raise InputError(f'has no column "{names[0]}"; {hint}', file=self.file)

    def values(self, column: int) -> list[str]:
        """A column with decimal points, each number with the heading's unit or its own."""
        for row in self.rows:
            if fault := row.cells[column].fault:
                raise InputError(fault, file=self.file)
        unit = self.headings[column].unit
        return [with_unit(row.cells[column].text, unit) for row in self.rows]

    def labels(self, column: int) -> list[str]:
        """A column as it was typed, with the heading's unit after each number."""
        heading, cells = self.headings[column], [row.cells[column] for row in self.rows]
        for cell in cells:
            if cell.fault and not cell.typed:
                raise InputError(cell.fault, file=self.file)
        if not heading.has_unit:
            return [cell.typed for cell in cells]
        return [with_unit(cell.typed, heading.typed_unit) for cell in cells]

    def quantities(self, column: int, kind: Kind) -> list[float | None]:
        """A column in N, mm and MPa, with None for its empty cells."""
        found: list[float | None] = []
        for line, text in zip(self.lines, self.values(column), strict=True):
            try:
                found.append(read_quantity(text, kind) if text else None)
            except InputError as error:
                key = f"line {line}, {self.names[column]}"
                raise InputError(error.problem, key, text, self.file) from None
        return found


def with_unit(text: str, unit: str) -> str:
    return f"{text} {unit}" if unit and is_number(text) else text
