import numpy as np
import pytest

from tccfem.beam.worked import Formula, Worked, mechanics, steps

AREA = mechanics("A = b * h", "mm²")
STRESS = Formula("sigma = k * N / A", "MPa", "a clause", where={"k": 1.0, "A": AREA})


def test_a_formula_gives_its_value_and_the_steps_before_it():
    found = STRESS.worked(N=Worked("N", -600.0, "N"), b=10.0, h=20.0)
    assert [(own.symbol, own.value) for own in steps(found, found)] == [
        ("N", -600.0),
        ("A", 200.0),
        ("sigma", -3.0),
    ]
    assert (found.numbers, found.clause, found.unit) == ("1 * (-600) / 200", "a clause", "MPa")
    assert STRESS(N=600.0, A=100.0, k=2.0) == 12


def test_a_missing_input_is_named():
    with pytest.raises(NameError, match="'h'"):
        AREA(b=1.0)


def test_one_entry_of_arrays_has_its_own_steps():
    found = STRESS.worked(N=np.array([[200.0], [800.0]]), b=10.0, h=np.array([10.0, 20.0, 40.0]))
    one = found.at((1, 2), (2, 3))
    assert [own.numbers for own in steps(one)] == ["10 * 40", "1 * 800 / 400"]
    assert one.value == 2


def test_a_sum_takes_numbers_and_columns_alike():
    total = mechanics("EA = sum(E * A) / 2")
    assert total(E=[1.0, 2.0], A=[np.array([[10.0], [20.0]]), 5.0]).tolist() == [[10], [15]]
    two, none = total.worked(E=[1, 2], A=[10, 5]), total.worked(E=[], A=[])
    assert (two.numbers, two.value) == ("(1 * 10 + 2 * 5) / 2", 10)
    assert (none.numbers, none.value) == ("0 / 2", 0)
