from types import SimpleNamespace

import numpy as np
import pytest

import tccfem
from tccfem import InputError
from tccfem.io.sweeps.sweep_table import read_rows

COLUMNS = {
    "Room": ["hall", "attic", "loft"],
    "Beam.Span [m]": np.array([4.5, np.nan, 1.125]),
    "part.slab.height": ["6,5 cm", "80 mm", None],
    "design.vibration": [True, False, np.True_],
    "material.timber.grade": {7: "C24", 8: "C30", 9: ""},  # as DataFrame.to_dict() gives it
}
FILE = """Room;Beam.Span [m];part.slab.height;design.vibration;material.timber.grade
hall;4,5;6,5 cm;TRUE;C24
attic;;80 mm;FALSE;C30
loft;1,125;;TRUE;
"""


class Frame:
    """Like a DataFrame, it is no Mapping, has no truth value, and has a missing value of its own."""

    class Missing:
        def __str__(self):
            return "<NA>"

    def __bool__(self):
        raise ValueError

    def items(self):
        yield from (COLUMNS | {"part.slab.height": ["6,5 cm", "80 mm", self.Missing()]}).items()


def as_lists(source):
    columns = [variation.values for variation in read_rows(source)[0]]
    return [(c.path, c.unit, c.is_label, repr(c.numbers), repr(c.words)) for c in columns]


@pytest.mark.parametrize("table", [COLUMNS, Frame()], ids=["dict", "frame"])
def test_columns_are_read_as_the_same_table_in_a_file(table, tmp_path):
    (tmp_path / "rooms.csv").write_text(FILE)
    assert as_lists(table) == as_lists(tmp_path / "rooms.csv")
    span = read_rows(table)[0][1].values
    assert (span.path, span.unit, span.numbers[2]) == ("beam.span", "m", 1.125)


def test_an_empty_row_is_noted():
    columns, notes = read_rows({"beam.span [m]": [4, None, 5]})
    assert columns[0].values.numbers.tolist() == [4, 5]
    assert notes == ["table: skipped line 2, with no value at all."]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({}, "table: has no table"),
        ({"beam.span": []}, "table: has no table"),
        ({"beam.span": "4 m"}, "table: beam.span: must be a list"),
        ({"beam.span [m]": 4}, "must be a list"),
        ({"beam.span": {"4 m", "5 m"}}, "must be a list"),
        ({"beam.span": ["4 m"], "beam.sag": []}, "beam.sag: has 0 rows, and the first column 1"),
    ],
)
def test_bad_columns_are_named(table, message):
    with pytest.raises(InputError, match=message):
        read_rows(table)


def test_columns_by_row_are_paired_by_their_names():
    table = {"beam.span [m]": {"B1": 5, "B2": 7}, "part.slab.height [mm]": {"B2": 90, "B1": 60}}
    study = tccfem.sweep(tccfem.example("floor"), table=table, models="gamma")
    assert list(study.columns["part.slab.height"]) == [60, 90]


def test_a_named_index_is_a_column():
    class Frame(dict):
        index = SimpleNamespace(names=["beam.span [m]"])

        def reset_index(self):
            return {"beam.span [m]": [5, 7]} | self

    table = Frame({"part.slab.height [mm]": [60, 90]})
    study = tccfem.sweep(tccfem.example("floor"), table=table, models="gamma")
    assert list(study.columns["beam.span"]) == [5000, 7000]
