"""A workbook is read as its user sees it. Expected values are those typed in."""

from datetime import date

import pytest

from tccfem import InputError, lab, load_case
from tccfem.io.case.pushout import read_curve
from tests.io.tables.table_files import SPAN, read, saved, workbook

HEIGHT, WIDTH = "part.1.height [mm]", "part.1.width [mm]"
WITH_FORMULA = [["name", SPAN], ["A", 4], ["B", "=B2+5"]]
CALCULATED = (' fullCalcOnLoad="1"', "")


@pytest.mark.parametrize("stored", ["<v/>", "<v>0</v>"])  # as openpyxl and XlsxWriter leave it
def test_a_formula_without_a_value_is_refused_by_its_cell(tmp_path, stored):
    with pytest.raises(InputError, match=r"t\.xlsx: cell B3 has a formula with no stored value"):
        read(saved(tmp_path, workbook(WITH_FORMULA), ("<v/>", stored)))


@pytest.mark.parametrize(
    ("changes", "value"),
    [
        ([("<v/>", "<v>9</v>")], 9),
        ([("<v/>", "<v>0</v>")], 0),
        ([('r="B3"', 'r="B3" t="str"')], ""),
        ([('r="B3"', 'r="B3" t="e"'), ("<v/>", "<v>#DIV/0!</v>")], "#DIV/0!"),
    ],
)
def test_a_formula_gives_its_stored_value(tmp_path, changes, value):
    columns, _ = read(saved(tmp_path, workbook(WITH_FORMULA), CALCULATED, *changes))
    assert columns["beam.span"] == [4, value]


def test_every_reader_refuses_a_formula_without_a_value_only_where_it_reads(tmp_path, floor_file):
    rows = [["load [kN]", "deflection [mm]", "slip [mm]"], [10, 4, "=B2/4"], ["=A2*2", "=B2*2", 2]]
    with pytest.raises(InputError, match="cell A3"):
        lab(load_case(floor_file), saved(tmp_path, workbook(rows)))
    path = saved(tmp_path, workbook(rows[:2]))
    assert lab(load_case(floor_file), path).readings[0].measured == 4
    with pytest.raises(InputError, match="cell C2"):
        read_curve(path)


def test_a_total_needs_no_stored_value(tmp_path):
    rows = [["name", SPAN], ["A", 4], ["B", 5], ["Total", "=SUM(B2:B3)"]]
    assert read(saved(tmp_path, workbook(rows)))[0]["beam.span"] == [4, 5]


def test_a_merged_cell_serves_all_that_it_covers(tmp_path):
    book = workbook(
        [
            ["Joists of the mill"],
            ["name", SPAN, "Section"],
            [None, None, HEIGHT, WIDTH],
            ["First floor"],
            ["A", 9, 200],
            ["B", None, 240, 120],
            [None, None, 280, 140],
        ]
    )
    for cells in ("A1:D1", "A2:A3", "B2:B3", "C2:D2", "A4:D4", "B5:B8", "C5:D5", "A6:A7"):
        book.active.merge_cells(cells)
    columns, notes = read(saved(tmp_path, book))
    assert columns == {
        "name": ["A", "B", "B"],
        "beam.span": [9, 9, 9],
        "part.1.height": [200, 240, 280],
        "part.1.width": [200, 120, 140],
    }
    assert "2 lines (1, 2), above the headings" in notes and "skipped line 4" in notes


def test_a_heading_may_be_merged_over_the_row_of_units(tmp_path):
    book = workbook(
        [["name", None, "beam.span"], [None, None, "[m]"], ["A", None, 4], ["B", None, 5]]
    )
    for cells in ("A1:B2", "A3:B3"):
        book.active.merge_cells(cells)
    path = saved(tmp_path, book, ("A3:B3", "A3:B1048576"))
    assert read(path)[0] == {"name": ["A", "A"], "beam.span": [4, 5]}


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_the_first_visible_sheet_with_the_table_is_read_and_named(tmp_path, state):
    cover = [["Project", "Mill"], ["Storeys", 3]]
    book = workbook([[SPAN], [3]], cover=cover, beams=[[SPAN], [9]], later=[[SPAN], [7]])
    book.active.sheet_state, book.active = state, 1
    columns, notes = read(saved(tmp_path, book))
    assert columns == {"beam.span": [9]}
    assert 'the sheet "beams" was read, and not "Sheet" (hidden), "cover", "later"' in notes


def test_a_table_that_is_only_on_a_hidden_sheet_is_refused(tmp_path):
    book = workbook([], old=[[SPAN], [3]])
    book["old"].sheet_state = "hidden"
    with pytest.raises(InputError, match=r'has no table.*"old" \(hidden\)'):
        read(saved(tmp_path, book))


def test_hidden_rows_and_columns_are_read_with_a_warning(tmp_path):
    book = workbook([["name", SPAN, HEIGHT], ["A", 4, 200], ["B", 5, 240]])
    book.active.row_dimensions[3].hidden = True
    book.active.column_dimensions.group("B", "F", hidden=True)
    columns, notes = read(saved(tmp_path, book))
    assert columns["beam.span"] == [4, 5]
    assert notes.startswith("WARNING") and "row 3" in notes and "2 columns (B, C)" in notes


@pytest.mark.parametrize(
    ("path", "cells", "values"),
    [
        ("beam.span", ["4.5 m", "6 m"], [4.5, 6]),
        ("part.1.material", ["C24", "GL28h"], ["C24", "GL28h"]),
        ("design.shrinkage", [True, False], ["true", "false"]),
        (SPAN, [4.125, "5,5"], [4.125, 5.5]),
    ],
)
def test_a_sheet_needs_no_bare_numbers(tmp_path, path, cells, values):
    book = workbook([["name", path], *zip("AB", cells, strict=True)])
    assert read(saved(tmp_path, book))[0][path.split()[0]] == values


def formatted(folder, rows, number_format):
    book = workbook(rows)
    book.active["A2"].number_format = number_format
    return saved(folder, book)


@pytest.mark.parametrize(
    ("value", "number_format", "shown"),
    [
        (1.1, "General", "1.1"),
        (1.101, "General", "1.101"),
        (0.1 + 0.2, "General", "0.3"),
        (1.1, "0.00", "1.10"),
        (7, "000", "007"),
        (7, '"B"00', "B07"),
        (0.07, "0%", "7%"),
        (date(2024, 3, 15), "dd.mm.yyyy", "2024-03-15"),
    ],
)
def test_a_label_is_what_the_cell_shows(tmp_path, value, number_format, shown):
    path = formatted(tmp_path, [["No.", SPAN], [value, "4,5"]], number_format)
    assert read(path)[0] == {"No.": [shown], "beam.span": [4.5]}


@pytest.mark.parametrize(
    ("heading", "value", "number_format"),
    [
        ("[%]", 0.0005, "0.00%"),
        ("[%]", 0.05, '0.00"%"'),
        ("", 0.5, '0.0 "mm/m"'),
        ("[%]", 0.05, "0"),
    ],
)
def test_a_number_has_the_unit_that_its_format_shows(
    tmp_path, floor_file, heading, value, number_format
):
    path = formatted(
        tmp_path, [[f"strain joist {heading}", "load [kN]"], [value, 10]], number_format
    )
    assert lab(load_case(floor_file), path).readings[0].measured == pytest.approx(5e-4)


def test_a_number_that_has_become_a_date_is_refused(tmp_path):
    with pytest.raises(InputError, match="cell B2 is a date"):
        read(saved(tmp_path, workbook([["name", SPAN], ["A", date(2024, 5, 4)]])))


def test_another_kind_of_workbook_is_refused_as_that(tmp_path):
    (path := tmp_path / "t.xls").write_bytes(bytes.fromhex("d0cf11e0a1b11ae1") + bytes(504))
    with pytest.raises(InputError, match="save it as xlsx or CSV"):
        read(path)
