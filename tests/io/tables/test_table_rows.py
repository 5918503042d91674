"""Which rows of a table are data, and what its labels say. Expected values are those typed in."""

import pytest

from tccfem import InputError, lab, load_case, solve, sweep
from tests.io.tables.table_files import SPAN, read, text_file

BEAMS = f"name,{SPAN},load.1.value [kN/m]\nA,4.5,4\nB,6.2,3\nC,5.8,5.5\n"


@pytest.mark.parametrize("name", ["#2", "#3 attic", "# 4", "#B", "#N/A", "#WERT!"])
def test_a_name_may_start_with_a_hash(tmp_path, name):
    columns, notes = read(text_file(tmp_path, f"name,{SPAN}\n{name},4.5\nB,5\n{name},6\n"))
    assert (columns, notes) == ({"name": [name, "B", name], "beam.span": [4.5, 5, 6]}, "")


def test_a_name_with_a_hash_needs_no_number_beside_it(tmp_path):
    columns, _ = read(text_file(tmp_path, "name,part.1.material\n#1,C24\n#B,GL28h\n"))
    assert columns == {"name": ["#1", "#B"], "part.1.material": ["C24", "GL28h"]}


@pytest.mark.parametrize(
    "line",
    ["# attic", "# attic,", "# attic, to be measured", "#####", "```", "---,---", f"name,{SPAN}"],
)
def test_a_skipped_line_is_named(tmp_path, line):
    columns, notes = read(text_file(tmp_path, f"name,{SPAN}\nA,4.5\n{line}\nB,5\n"))
    assert columns == {"name": ["A", "B"], "beam.span": [4.5, 5]}
    assert "t.csv: skipped line 3" in notes


def test_a_hash_before_a_value_puts_its_row_aside(tmp_path):
    columns, notes = read(text_file(tmp_path, f"{SPAN},name\n4.5,A\n#5,B\n#6,C\n#BEZUG!,D\n"))
    assert columns == {"beam.span": [4.5, "#BEZUG!"], "name": ["A", "D"]}
    assert "skipped 2 lines (3, 4)" in notes


@pytest.mark.parametrize(
    "text",
    [
        f"{SPAN}\n4,5\n5,5\n",
        "beam.span\n4,5 m\n5,5 m\n",
        f"Spans, first floor\n\n{SPAN}\n4,5\n5.5\n",
        "beam.span\nm\n4,5\n5,5\n",
        f"Project;Mill\nBy;AB\nname;{SPAN}\nA;4,5\nB;5,5\n",
        f"Pos;Date;{SPAN}\n1.1;15.03.2024;4,500\n1.2;16.03.2024;5,5\n",
        "NAME,BEAM.SPAN [M]\nA,4.5\nB,5.5\n",
    ],
)
def test_ordinary_tables(tmp_path, text):
    assert read(text_file(tmp_path, text))[0]["beam.span"] == [4.5, 5.5]


@pytest.mark.parametrize("text", [f"name,{SPAN}\nA,4,5\n", "name,part.1.material\nA,C24,old\n"])
def test_a_value_without_a_heading_is_refused(tmp_path, text):
    with pytest.raises(InputError, match="line 2 has a value in a column without a heading"):
        read(text_file(tmp_path, text))


@pytest.mark.parametrize(
    "label",
    ["1.101", "1,200", "1.10", "007", "№ 3 (54 m²) ½", "A – B’s", "1e3", "B  1", "m", "TRUE"],
)
@pytest.mark.parametrize("heading", ["Pos.-Nr.", "№", "Room (old)"])
def test_labels_are_copied_as_typed(tmp_path, heading, label):
    columns, _ = read(text_file(tmp_path, f"{heading};{SPAN}\n{label};4,5\nB;5\n"))
    assert columns == {heading: [label, "B"], "beam.span": [4.5, 5]}


def test_a_label_keeps_the_unit_of_its_heading(tmp_path):
    assert read(text_file(tmp_path, f"area [m²];{SPAN}\n54,5;4,5\n"))[0]["area"] == ["54,5 m²"]


def test_a_label_does_not_decide_what_a_point_means(tmp_path):
    text = f"Pos;{SPAN};material.c.E [MPa]\n1.1;4,5;30.500\n"
    columns, notes = read(text_file(tmp_path, text))
    assert columns["material.c.E"] == [30500]
    assert '"30.500" was read as 30500' in notes


def test_a_point_that_nothing_explains_is_warned_of(tmp_path):
    columns, notes = read(text_file(tmp_path, "name;material.c.E [MPa]\nA;30.500\n"))
    assert columns["material.c.E"] == [30.5]
    assert notes.startswith('WARNING: t.csv: the point in "30.500"')


@pytest.mark.parametrize(
    "row",
    [
        *(
            f"{word},16.5,12.5"
            for word in ("Total", "TOTAL:", "Grand total", "Summe", "Σ", "Итого")
        ),
        *(
            f"{word},16.5,"
            for word in ("Gesamt", "Celkem", "Razem", "Totaal", "合计", "Sum of spans")
        ),
        *(f"{word},5.5,4.17" for word in ("Mean", "Mittelwert", "Moyenne", "Ø", "Průměr", "Avg.")),
        "Total,16.5,4.17",
        "Total,,",
        ",Total,12.5",
        "Max,6.2,5.5",
        "Std. dev.,0.889,1.26",
    ],
)
def test_a_summary_is_left_out_and_named(tmp_path, row):
    columns, notes = read(text_file(tmp_path, f"{BEAMS}{row}\n"))
    assert columns["beam.span"] == [4.5, 6.2, 5.8]
    assert "left out line 5" in notes


def test_subtotals_and_a_total_on_top_are_left_out(tmp_path):
    rows = "Total,22\nA,4\nB,5\nSubtotal,9\nC,6\nD,7\nSubtotal,13\n"
    assert read(text_file(tmp_path, f"name,{SPAN}\n{rows}"))[0]["name"] == list("ABCD")


@pytest.mark.parametrize("row", ["max,9,5.5", "Total,20,20", ",16.5,12.5", "Jumla,16.5,12.5"])
def test_a_row_that_may_be_a_summary_is_kept_with_a_warning(tmp_path, row):
    columns, notes = read(text_file(tmp_path, f"{BEAMS}{row}\n"))
    assert len(columns["name"]) == 4
    assert notes.startswith("WARNING: t.csv: line 5")


@pytest.mark.parametrize("rows", ["A,5,C24\nB,5,C18\nmax,5,C30", "A,5,\nTotal load,5,\nB,6,"])
def test_a_beam_that_equals_the_others_is_no_summary(tmp_path, rows):
    columns, _ = read(text_file(tmp_path, f"name,{SPAN},part.1.material\n{rows}\n"))
    assert len(columns["name"]) == 3


def test_beams_may_be_called_min_mean_and_max(tmp_path):
    columns, notes = read(text_file(tmp_path, f"name,{SPAN}\nmin,4\nmax,6\nmean,5\n"))
    assert (columns["beam.span"], notes) == ([4, 6, 5], "")


def test_a_sweep_says_what_it_skipped(tmp_path, floor_file):
    table = text_file(tmp_path, f"Floor 2\n{BEAMS}Total,16.5,12.5\nChecked by AB\n")
    study = sweep(floor_file, table=table, models="gamma")
    assert study.columns["name"].tolist() == ["A", "B", "C", "Checked by AB"]
    assert study.notes == [
        "t.csv: skipped line 1, above the headings.",
        't.csv: left out line 6, "Total", which sums up other rows.',
        "t.csv: no value is given in line 7, so the case's own hold.",
    ]


def test_lab_keeps_equal_load_steps_and_says_what_it_skipped(tmp_path, floor_file):
    text = "specimen,load [kN],deflection [mm]\nA,0,0\nA,10,4\n#2,20,8\n# paused\nA,30,12\n"
    for more, notes in (("", 2), ("Mean,15,6\n", 3)):
        found = lab(load_case(floor_file), text_file(tmp_path, text + more))
        assert [reading.measured for reading in found.readings] == [0, 4, 8, 12]
        assert "skipped line 5" in found.notes[0] and len(found.notes) == notes


def test_every_result_says_what_was_skipped_in_a_push_out_record(tmp_path, floor_file):
    record = text_file(tmp_path, "slip [mm],force [kN]\n1,8\n#2,3\n3,11\nTotal,19\n")
    changes = {"connection.1.curve": str(record)}
    beam = load_case(floor_file, changes)
    assert beam.connections[0].curve == ((0, 0), (1, 8000), (3, 11000))
    study = sweep(floor_file, {"beam.span": "5m,6m"}, set=changes, models="gamma")
    for notes in (solve(beam).notes, study.notes):
        assert "skipped line 3" in notes[0] and "left out line 5" in notes[1]


def test_headings_may_be_in_capitals(tmp_path, floor_file):
    text = "part.joist.height [mm],material.concrete.E [MPa],project.author\n300,20000,me\n"
    plain, capitals = (
        sweep(floor_file, table=text_file(tmp_path, own), models="gamma")
        for own in (text, text.upper())
    )
    assert capitals.columns["gamma.deflection"] == plain.columns["gamma.deflection"]
    assert (capitals.failed, capitals.notes) == (0, [])
