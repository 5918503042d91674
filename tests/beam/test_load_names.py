"""A load is shown by its name, or else by what it is."""

from dataclasses import replace

import pytest

from tccfem import InputError, PointLoad, SelfWeight, UniformLoad, check, example, load_case
from tccfem.beam.load_names import labels

DESIGN = example("design")


def test_a_load_without_a_name_is_described():
    twin = PointLoad(value=1e3, at=2000, name="wall")
    loads = [SelfWeight(), UniformLoad(value=0.9, action="permanent"), twin, twin]
    wanted = ["self-weight", "permanent load of 0.9 kN/m", "wall (load 3)", "wall (load 4)"]
    assert labels(loads) == wanted


def test_a_path_and_an_error_go_by_the_name():
    assert load_case(DESIGN, {"load.finishes.value": "3 kN/m"}).loads[1].value == 3
    for key, value in (("value", "3 m"), ("to", "99 m"), ("carried_by", "nothing")):
        with pytest.raises(InputError, match=rf"load\.finishes\.{key}"):
            load_case(DESIGN, {f"load.2.{key}": value})


@pytest.mark.parametrize("name", ["dwelling", "3"])
def test_a_path_that_fits_two_loads_is_refused(name):
    with pytest.raises(InputError, match="could be item 2 or 3"):
        load_case(DESIGN, {"load.2.name": name, f"load.{name}.value": "1 kN/m"})


@pytest.mark.parametrize("name", ["", "two\nlines", "x" * 101])
def test_a_name_is_one_line(name):
    with pytest.raises(InputError, match="one line of text"):
        SelfWeight(name=name)


def test_the_checks_name_a_load_that_relieves():
    beam = load_case(DESIGN)
    tie = PointLoad(value=-500, at=beam.length / 2, action="permanent", name="<b>tie $1$")
    found = check(replace(beam, loads=[*beam.loads, tie]), "gamma")
    assert [entry.name for entry in found.loads][:4] == [*labels(beam.loads), tie.name]
    assert any("G[<b>tie $1$]" in line.combination for line in found.checks)
