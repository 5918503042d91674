"""Whether 1,200 and 1.200 in a table are 1200 or 1.2."""

import re
from collections.abc import Iterable, Sequence

from tccfem.io.tables.grid import Cell, Line
from tccfem.note import warning

_DOUBTFUL = re.compile(r"([-+]?[1-9]\d{0,2})([.,])(\d{3})(?![\d.,])")


def with_decimal_points(
    rows: list[Line], values: Sequence[int], has_semicolons: bool
) -> tuple[list[Line], list[str]]:
    """Let the numbers that can be read in only one way decide, and say what they decided.

    Labels such as 1.1 and dates have points in every country, so only `values` can show those.
    """
    texts = {cells[c].text for _, cells in rows for c in values if not cells[c].is_stored}
    commas, points = _shows_decimal(",", texts), _shows_decimal(r"\.", texts)
    if not (commas or points):
        commas = _shows_decimal(",", {cell.text for _, cells in rows for cell in cells})
    doubtful = sorted(filter(_DOUBTFUL.match, texts))
    if commas == points:
        pointed = [text for text in doubtful if re.match(r"[^,]*\.", text)]
        if not pointed or not (commas or has_semicolons):
            return rows, []
        return rows, [warning(f'the point in "{pointed[0]}" was read as a decimal point.')]
    decimal = "," if commas else "."

    def settled(cell: Cell) -> Cell:
        if cell.is_stored or not (found := _DOUBTFUL.match(cell.text)):
            return cell
        number = f"{found[1]}{'.' * (found[2] == decimal)}{found[3]}"
        return cell._replace(text=number + cell.text[found.end() :])

    notes = [
        f'"{text}" was read as {settled(Cell(text, text)).text}, since other numbers have a '
        f"decimal {'comma' if commas else 'point'}."
        for text in doubtful
        if decimal not in text
    ]
    return [Line(number, list(map(settled, cells))) for number, cells in rows], notes[:1]


def _shows_decimal(mark: str, texts: Iterable[str]) -> bool:
    plain = re.compile(
        rf"[-+]?(?:[\d.,' ]*\d)?{mark}(?:\d{{1,2}}|\d{{4,}})(?![\d.,])|[-+]?(?:0|\d{{4,}}){mark}\d"
    )
    return any(plain.match(text[:100]) for text in texts)
