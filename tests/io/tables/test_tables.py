import contextlib

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tccfem.errors import InputError
from tccfem.io.case.pushout import read_curve
from tccfem.io.tables import read_table
from tccfem.io.units import LENGTH

CURVE = [(0.25, 3800.0), (1.125, 10250.0), (2.0, 11500.0)]
fuzz = settings(
    max_examples=150,
    deadline=None,
    derandomize=True,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8", name="test.csv"):
        path = tmp_path / name
        path.write_bytes(text.encode(encoding) if isinstance(text, str) else text)
        return path

    return save


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "slip [mm],force [kN]\n0.25,3.8\n1.125,10.25\n2,11.5\n",
        "Slip (mm);Load (kN)\r\n0,25;3,8\r\n1,125;10,25\r\n2;11,5\r\n;\r\n",
        "sep=;\nslip in mm;force in N\n0,25;3.800\n1,125;10.250\n2;11.500",
        "Prüfung 3\n\nslip\tforce\nmm\tkN\n0.25\t3.8\n1.125\t10.25\n\n2\t11.5\n",
        "slip [mm],force [kN]\nmm,kN\n0.25,3.8\n1.125,10.25\n2,11.5\n",
        'slip_mm,force_N\n0.25,"3,800"\n1.125,"10,250"\n2,"11,500"\n',
        "slip,force\n0.25 mm,3.8 kN\n# paused\n1.125 mm,10250 N\n0.2 cm,11.5 kN\n",
        "# a test\n# slip [mm],force [kN]\n0.25,3.8\n1.125,10.25\n2,11.5\n",
        "#,slip [mm],force [kN]\n1,0.25,3.8\n2,1.125,10.25\n3,2,11.5\n",
        ",slip [mm],force [kN]\n0,0.25,3.8\n1,1.125,10.25\n2,2,11.5\n",
        "```csv\nslip [mm],force [kN]\n0.25,3.8\n1.125,10.25\n2,11.5\n```\n",
        "t [s],Kraft [kN],Weg [mm]\n1,-3.8,-0.25\n2,-10.25,-1.125\n3,-11.5,-2\n",
        "stroke [mm],mean slip [mm],total load [kN]\n1,0.25,3.8\n2,1.125,10.25\n3,2,11.5\n",
    ],
)
def test_a_curve_is_read_as_people_save_it(saved, text, encoding):
    assert read_curve(saved(text, encoding))[0] == [pytest.approx(point) for point in CURVE]


def test_a_workbook_is_read_from_its_first_sheet_with_numbers(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the test"])
    sheet = book.create_sheet()
    for row in [["Specimen A"], [], [None, "slip [mm]", "force [N]"], *([None, *p] for p in CURVE)]:
        sheet.append(row)
    book.save(tmp_path / "test.xlsx")
    assert read_curve(tmp_path / "test.xlsx")[0] == CURVE


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "slip [mm],force [kN]\n1,3\n2,4\n1.5,5\n",
            "line 4: the slip runs backwards, from 2 to 1.5",
        ),
        ("slip [mm],force [kN]\n1,3\n1,4\n", "line 3: the force jumps"),
        ("slip [mm],force [kN]\n1,3\n2,-4\n", "line 3: the force is negative"),
        ("slip [mm],force [kN]\n1,3\n2,\n", "line 3: has no force"),
        ("slip [mm],force [kN]\n1,3\n#DIV/0!,4\n", 'line 3, slip = "#DIV/0!"'),
        ("slip [mm],force [kN]\nmm,N\n1,3\n", "two units, kN and N"),
        ("slip,force\n1,3\n2,4\n", "has no unit"),
        ("slip [mm],force [mm]\n1,3\n", "wrong unit"),
        ("slip 1 [mm],slip 2 [mm],force [kN]\n1,1,3\n", '"slip 1" and "slip 2"'),
        ("slip [mm];force [N]\n1;3,800\n", "ambiguous"),
        ("slip [mm],time\n1,3\n", 'no column "force"'),
        ("1,3\n2,4\n", "line 1 has numbers where a heading"),
        ("", "has no table"),
        ("slip [mm],force [kN]\n1,3\0\n", "line 2 has a NUL"),
    ],
)
def test_a_bad_curve_is_named_with_its_line(saved, text, message):
    with pytest.raises(InputError, match=f"test.csv: .*{message}"):
        read_curve(saved(text))


@fuzz
@given(
    rows=st.lists(st.tuples(*[st.integers(1, 10**7)] * 2), min_size=1, max_size=6),
    places=st.integers(0, 4),
    style=st.sampled_from(
        [(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", "."), ("|", ".")]
    ),
)
def test_numbers_are_read_rightly_or_called_ambiguous(saved, rows, places, style):
    delimiter, mark = style
    lines = [[f"{n / 10**places:.{places}f}".replace(".", mark) for n in row] for row in rows]
    table = read_table(saved("\n".join(map(delimiter.join, [["a [mm]", "b [mm]"], *lines]))))
    assert [(own.name, own.unit) for own in table.headings] == [("a", "mm"), ("b", "mm")]
    try:
        read = list(zip(*(table.quantities(column, LENGTH) for column in (0, 1)), strict=True))
    except InputError as error:
        problem = error.problem
    else:
        assert read == [pytest.approx([n / 10**places for n in row]) for row in rows]
        return
    assert (mark, places) == (",", 3) and "ambiguous" in problem


PIECES = [*'019.,;|\t\n\r"#-[]()/ \0é', "slip", "force", "mm", "kN", "e999", "sep=", "```", "#N/A"]


@fuzz
@given(st.lists(st.sampled_from(PIECES), max_size=40).map("".join), st.binary(max_size=40))
def test_no_file_gets_a_traceback(saved, text, data):
    for content, name in [
        (text, "a.csv"),
        (f"slip [mm],force [kN]\n{text}", "a.csv"),
        (data, "a.csv"),
        (b"PK\3\4" + data, "a.xlsx"),
    ]:
        with contextlib.suppress(InputError):
            assert all(
                slip >= 0 <= force for slip, force in read_curve(saved(content, name=name))[0]
            )
