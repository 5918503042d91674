import pytest

from tccfem import Connection
from tccfem.errors import InputError
from tccfem.io.case.pushout import read_curve


def curve_of(folder, rows):
    (path := folder / "test.csv").write_text("slip [mm],force [kN]\n" + rows.replace(" ", "\n"))
    return Connection(curve=read_curve(path)[0], spacing=100.0).curve


@pytest.mark.parametrize(
    "rows",
    [
        "0,0.2 0.5,8 3,11",  # a preload
        "0,-0.01 0,0.1 0.5,8 0.5,8.1 3,11",  # noise, and a gauge slower than the load cell
        "0.5,8 3,11 3,4 3,0",  # it breaks
        "0,0.01 -0.5,-8 -3,-11",
    ],
)
def test_a_loggers_habits_leave_the_curve_as_it_is(tmp_path, rows):
    assert curve_of(tmp_path, rows) == ((0, 0), (0.5, 8000), (3, 11000))


def test_a_sudden_drop_within_the_curve_is_not_smoothed_away(tmp_path):
    with pytest.raises(InputError, match="line 4: the force jumps"):
        curve_of(tmp_path, "0.5,8 3,11 3,2 10,2")


def test_the_chosen_columns_and_the_dropped_noise_are_named(tmp_path):
    (path := tmp_path / "test.csv").write_text("t [s],Weg [mm],Kraft [kN]\n0,0,0.2\n1,0.5,8\n")
    assert read_curve(path)[1] == [
        'test.csv: the slip and the force were taken from the columns "Weg" and "Kraft".',
        "test.csv: dropped a preload, noise or the final fall in line 2.",
    ]
