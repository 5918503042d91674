"""A page laid out on the sheets of an xlsx file, with the value of each formula stored beside it."""

import io
from collections.abc import Callable, Sequence
from functools import cache, partial
from textwrap import wrap
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_range_abs, xl_rowcol_to_cell

from tccfem.io.export.workbook.expressions import cell_formula
from tccfem.io.export.workbook.page import Page, Step, Table

# A name ignores case, and in one language or another Excel reads a lone letter as a row or a column.
NAMES = {
    **{"L": "span", "K": "K_conn", "s": "spacing", "q": "q_load", "P": "P_load", "n": "n_conn"},
    **{"r": "r_arm", "e": "e_arm", "c": "c_axial", "f": "f_shear", "g": "g_bend"},
    **{"l": "l_local", "C": "C_conn", "a": "a_start", "b": "b_end"},
}
_A4 = 9
_FIRST_ROW = 6  # of a table, under its title, the status and the headings
_LOOKS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14},
    "heading": {"bold": True, "bg_color": "#DDE5EE"},
    "input": {
        "bg_color": "#FFF8D6",
        "font_color": "#0000C0",
        "border": 1,
        "border_color": "silver",
    },
    "wrong": {"font_color": "#B00020", "bold": True, "font_size": 8},
    "quiet": {"font_color": "#595959"},
    "bold": {"bold": True},
    "wrap": {"text_wrap": True},
    "shrunk": {"shrink": True},
    "right": {"align": "right"},
    "inset": {"align": "left", "indent": 1},
}
_ALARMS = {"NO RESULTS": ("#B00020", "#FFFFFF"), "Warning": ("#FFD98A", "#000000")}
_ASSUMED = (
    "Change the yellow cells. Both parts are elastic and uncracked, and carry every load together. "
    "Creep divides each stiffness by 1 + its factor, under all of the load. No factor is applied to "
    "a load, and no strength is checked."
)


def workbook_bytes(page: Page, title: str, notes: Sequence[str]) -> bytes:
    stream = io.BytesIO()
    options = {
        "in_memory": True,
        "default_format_properties": {"font_name": "Arial", "font_size": 10},
    }
    with Workbook(stream, options) as book:
        sheets = _Sheets(book, page)
        sheets.beam(title)
        for table in page.tables:
            sheets.table(table)
        sheets.constants(notes)
        sheets.formulas()
    return stream.getvalue()


def _in_order(table: Table) -> list[Step]:
    """The printed columns come first."""
    return sorted(table.columns, key=lambda own: own.decimals is None)


def _position(table: Table, symbol: str) -> int:
    return [own.symbol for own in _in_order(table)].index(symbol)


def _written(text: str) -> str:
    return text.replace(" ** ", "^").replace("**", "^")


def _digits(value: float) -> str:
    if isinstance(value, int):
        return "0"
    return "0.0###" if value == 0 or 1e-2 <= abs(value) < 1e6 else "0.000E+00"


class _Sheets:
    def __init__(self, book: Any, page: Page) -> None:
        self.book, self.page = book, page
        self.tables = {table.name: table for table in page.tables}
        self.look = cache(self._look)
        self.name = cache(self._name)

    def _look(self, *looks: str, digits: str = "General") -> Any:
        merged = {key: value for look in looks for key, value in _LOOKS[look].items()}
        return self.book.add_format({"valign": "top", "num_format": digits} | merged)

    def number(self, own: Step, *looks: str) -> Any:
        if own.decimals is None:
            return self.look("quiet", digits="0.000E+00")
        return self.look(*looks, digits=f"{0:.{own.decimals}f}")

    def _name(self, symbol: str) -> str:
        """A whole column gets its name as it is first used."""
        if "." not in symbol:
            return NAMES.get(symbol, symbol)
        sheet, column = symbol.split(".")
        table, name = self.tables[sheet], symbol.replace(".", "_")
        at, count = _position(table, column), sum(len(rows.numbers) for rows in table.rows)
        cells = xl_range_abs(_FIRST_ROW, at, _FIRST_ROW + count - 1, at)
        self.book.define_name(name, f"={sheet}!{cells}")
        return name

    def sheet(self, name: str, title: str, widths: Sequence[float]) -> Any:
        sheet = self.book.add_worksheet(name)
        sheet.set_paper(_A4)
        sheet.set_margins(0.6, 0.5, 0.5, 0.7)
        sheet.fit_to_pages(1, 1)
        sheet.set_footer("&L&8&F: &A&R&8&P / &N")
        sheet.hide_gridlines(2)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.write_string(0, 0, title, self.look("title"))
        sheet.set_row(0, 22)
        return sheet

    def texts(self, sheet: Any, row: int, first: int, texts: Sequence[str], *looks: str) -> None:
        for column, text in enumerate(texts, first):
            sheet.write_string(row, column, text, self.look(*looks))

    def wrapped(self, sheet: Any, row: int, texts: Sequence[str], widths: Sequence[int]) -> None:
        """Not every program fits a row's height to its text."""
        self.texts(sheet, row, 0, texts, "wrap")
        lines = max(len(wrap(text, width)) for text, width in zip(texts, widths, strict=False))
        sheet.set_row(row, 13 * lines + 2)

    def paragraph(self, sheet: Any, row: int, last: int, text: str, lines: int) -> None:
        sheet.merge_range(row, 0, row, last, "", self.look("wrap"))
        sheet.set_row(row, 13 * lines + 3)
        self.texts(sheet, row, 0, [text], "wrap", "quiet")

    def cell(self, sheet: Any, row: int, column: int, symbol: str, look: Any) -> None:
        """A named cell, outside the tables."""
        if symbol in self.page.values:
            sheet.write_number(row, column, self.page.values[symbol], look)
        else:
            formula = cell_formula(self.page.formulas[symbol], self.name)
            sheet.write_formula(row, column, formula, look, self.page.value(symbol))
        place = xl_rowcol_to_cell(row, column, True, True)
        self.book.define_name(self.name(symbol), f"={sheet.name}!{place}")

    def status(self, sheet: Any, row: int, last: int, lines: int) -> None:
        self.paragraph(sheet, row, last, "", lines)
        sheet.write_formula(row, 0, "=status", self.look("wrap", "bold"), self.page.value("status"))
        for word, (ground, ink) in _ALARMS.items():
            rule = {
                "type": "formula",
                "criteria": f'=LEFT($A${row + 1},{len(word)})="{word}"',
                "format": self.book.add_format({"bg_color": ground, "font_color": ink}),
            }
            sheet.conditional_format(row, 0, row, last, rule)

    def beam(self, title: str) -> None:
        sheet = self.sheet("Beam", self.page.method, (31, 7, 12, 7, 21, 31, 10, 7, 12))
        sheet.set_landscape()
        self.texts(sheet, 1, 0, [f"One simple span{': ' * bool(title)}{title}"])
        self.status(sheet, 2, 8, lines=3)
        self.cell(sheet, 2, 0, "status", self.look("wrap", "bold"))
        sheet.freeze_panes(3, 0)
        row = self._inputs(sheet, 3)
        sheet.merge_range(row, 0, row + 4, 3, _ASSUMED, self.look("wrap", "quiet"))

        self.texts(sheet, 3, 5, ["Peaks", "", ""], "heading")
        self.texts(sheet, 3, 8, ["at x, mm"], "heading", "right")
        for row, (size, place) in enumerate(self.page.peaks, 4):
            self.texts(sheet, row, 5, [size.meaning])
            self.cell(sheet, row, 6, size.symbol, self.number(size, "bold"))
            self.texts(sheet, row, 7, [size.unit], "inset")
            self.cell(sheet, row, 8, place.symbol, self.number(place))
        along, connectors = self.tables["Span"], self.tables["Connectors"]
        sheet.insert_chart(15, 5, self._chart(along, "x", "w", range(along.printed), dots=False))
        numbers = connectors.rows[0].numbers
        rows = range(numbers.index(1), len(numbers))
        sheet.insert_chart(24, 5, self._chart(connectors, "x_j", "F_chart", rows, dots=True))
        sheet.print_area(0, 0, 33, 8)

    def _inputs(self, sheet: Any, row: int) -> int:
        for heading, group in self.page.inputs.items():
            sheet.merge_range(row, 0, row, 3, "", self.look("heading"))
            self.texts(sheet, row, 0, [heading], "heading")
            for own in group:
                row += 1
                self.texts(sheet, row, 0, [own.meaning, own.symbol])
                self.cell(sheet, row, 2, own.symbol, self.look("input"))
                self.texts(sheet, row, 3, [own.unit], "inset")
                self.cell(sheet, row, 4, own.complaint.symbol, self.look("wrong", "shrunk"))
                within = {"criteria": "between", "minimum": own.low, "maximum": own.high}
                rule = {"validate": "decimal", "error_message": f"{own.wanted}.", **within}
                sheet.data_validation(row, 2, row, 2, rule)
            row += 1
        return row + 1

    def _chart(self, table: Table, x: str, y: str, rows: range, *, dots: bool) -> Any:
        """The connectors as dots, or the deflection as a line, downward."""
        along, up = (
            [table.name, _FIRST_ROW + rows[0], at, _FIRST_ROW + rows[-1], at]
            for at in (_position(table, x), _position(table, y))
        )
        ink, font = {"color": "#0072B2"}, {"size": 8}
        marker = {"type": "circle", "size": 3, "fill": ink, "border": ink}
        style = {"marker": marker} if dots else {"line": ink | {"width": 1.5}}
        chart = self.book.add_chart({"type": "scatter"} | ({} if dots else {"subtype": "straight"}))
        chart.add_series({"categories": along, "values": up, **style})
        title = "Connector forces, kN" if dots else "Deflection, mm"
        chart.set_title({"name": title, "name_font": {"size": 10}})
        labels = {"num_font": font, "label_position": "low" if dots else "high"}
        chart.set_x_axis(labels | {"min": 0, "num_format": '0.0," m"'})
        grid = {"major_gridlines": {"visible": True, "line": {"color": "#E0E0E0"}}}
        chart.set_y_axis(grid | {"reverse": not dots, "num_font": font, "num_format": "General"})
        chart.set_legend({"none": True})
        chart.set_size({"width": 435, "height": 176})
        return chart

    def table(self, table: Table) -> None:
        """The working stands to the right of what is printed, and the further rows below it."""
        columns, printed = _in_order(table), sum(x.decimals is not None for x in table.columns)
        widths = [116 / printed] * printed + [16] * (len(columns) - printed + 2)
        sheet = self.sheet(table.name, table.about, widths)
        self.status(sheet, 1, printed - 1, lines=3)
        sheet.set_row(2, 3)
        sheet.set_row(3, 54)
        extra = [Step("i", "", meaning="Row"), Step("", "", meaning="Kind of point")]
        for at, own in enumerate(columns + extra[: 1 + (len(table.rows) > 1)]):
            for row, text in enumerate((own.meaning, own.symbol.split("#")[0], own.unit), 3):
                looks = ["heading"] if at < printed else ["quiet"]
                self.texts(sheet, row, at, [text], *looks, "wrap", "right")
        numbered = [(number, rows.label) for rows in table.rows for number in rows.numbers]
        for row, (number, label) in enumerate(numbered, _FIRST_ROW):
            sheet.write_number(row, len(columns), number, self.look("quiet"))
            self.texts(sheet, row, len(columns) + 1, [label], "quiet", "right")
        positions = {own.symbol: at for at, own in enumerate(columns)} | {"i": len(columns)}
        last_printed = _FIRST_ROW + table.printed - 1
        addresses: list[Callable[[str], str]] = [
            cache(partial(self._address, positions, _FIRST_ROW + n)) for n in range(len(numbered))
        ]
        for at, own in enumerate(columns):
            plain, quiet = self.number(own), self.number(own, "quiet")
            cells = zip(table.cells(own), self.page.column(table.name, own.symbol), strict=True)
            for row, ((_, text), value) in enumerate(cells, _FIRST_ROW):
                formula = cell_formula(text, addresses[row - _FIRST_ROW])
                sheet.write_formula(row, at, formula, quiet if row > last_printed else plain, value)
        sheet.freeze_panes(_FIRST_ROW, 0)
        sheet.print_area(0, 0, last_printed, printed - 1)

    def _address(self, positions: dict[str, int], row: int, symbol: str) -> str:
        own = symbol.removesuffix(".above")
        if own not in positions:
            return self.name(symbol)
        row -= own != symbol
        return "0" if row < _FIRST_ROW else xl_rowcol_to_cell(row, positions[own])

    def constants(self, notes: Sequence[str]) -> None:
        widths = 42, 9, 11, 11, 44, 7
        sheet = self.sheet("Constants", "Constants", widths)
        self.texts(sheet, 2, 0, ["Meaning", "Symbol", "", "Unit", "Formula", "Eq."], "heading")
        self.texts(sheet, 2, 2, ["Value"], "heading", "right")
        self.texts(sheet, 2, 3, ["Unit"], "heading", "inset")
        row = 3
        for own in self.page.constants:
            texts = [own.meaning, own.symbol, "", "", _written(own.text), own.clause]
            self.wrapped(sheet, row, texts, widths)
            self.cell(
                sheet, row, 2, own.symbol, self.look(digits=_digits(self.page.value(own.symbol)))
            )
            self.texts(sheet, row, 3, [own.unit], "inset")
            row += 1
        row += 1
        self.texts(sheet, row, 0, ["Scope: a message shows if", *[""] * 5], "heading")
        for limit in self.page.limits:
            row += 1
            self.wrapped(sheet, row, [_written(limit.condition)], widths)
            self.cell(sheet, row, 1, limit.symbol, self.look("wrong"))
        for own in self.page.verdicts[:-1]:
            row += 1
            self.texts(sheet, row, 0, [own.meaning, own.symbol])
            self.cell(sheet, row, 2, own.symbol, self.look("right"))
        if notes:
            row += 2
            self.texts(
                sheet, row, 0, ["Notes on the case as it was exported", *[""] * 5], "heading"
            )
        for number, note in enumerate(notes, 1):
            self.paragraph(sheet, row + number, 5, f"{number}. {note}", lines=len(note) // 125 + 1)

    def formulas(self) -> None:
        widths = 34, 9, 8, 68, 11
        sheet = self.sheet("Formulas", "The formulas of the tables' columns", widths)
        row = 1
        for table in self.page.tables:
            row += 1
            self.texts(sheet, row, 0, [table.name, "Symbol", "Unit", "Formula", "Eq."], "heading")
            for own in (table.rows[0].place, *table.steps):
                row += 1
                texts = [own.meaning, own.symbol, own.unit, _written(own.text), own.clause]
                self.wrapped(sheet, row, texts, widths)
            row += 1
        names = ", ".join(
            f"{symbol} is {name}"
            for symbol, name in NAMES.items()
            if symbol in self.page.values or symbol in self.page.formulas
        )
        legend = (
            "i is the row's number, N.above the N of the row before, and Connectors.F that whole "
            f"column. A cell has the name of its symbol, except that {names}."
        )
        self.paragraph(sheet, row + 1, 4, legend, lines=3)
