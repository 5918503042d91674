"""A floor's description, its file, and its loads as pressures."""

from dataclasses import replace

import pytest

from tccfem import (
    Floor,
    InputError,
    LinearLoad,
    PointLoad,
    SelfWeight,
    Support,
    UniformLoad,
    load_case,
    save_case,
)
from tccfem.layout.floor import one_beam, pressures
from tests.whole_floors import FIVE_JOISTS, five_joists

SLAB, JOIST = FIVE_JOISTS.parts
SINKING = [Support(at=0), Support(at=5000, settlement=5)]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"loads": [PointLoad(value=1, at=9, y=1751)]}, "load.1.y = 1751: lies beside the floor"),
        ({"loads": [UniformLoad(value=1, y=-1700, bearing_width=101)]}, "at most 100 mm fits"),
        ({"loads": [UniformLoad(value=1, y=0)], "floor": None}, "load.1.y = 0: is for a load on a"),
        ({"loads": [PointLoad(value=1, at=9, bearing_width=9)], "floor": None}, "bearing_width"),
        ({"spacing": None}, "beam.spacing: is missing"),
        ({"spacing": 800}, "part.slab.width = 700: must be the spacing, 800 mm"),
        ({"parts": [SLAB, replace(JOIST, width=701)]}, "part.joist: is wider than the spacing"),
        ({"supports": SINKING, "floor": Floor(beams=2, edges="supported")}, "2.settlement"),
    ],
)
def test_what_is_no_floor(changes, message):
    with pytest.raises(InputError, match=message):
        replace(FIVE_JOISTS, **changes)


@pytest.mark.parametrize(
    "keys", [{"beams": 0}, {"beams": 31}, {"beams": 2.5}, {"edges": "x"}, {"edges": ["free"] * 3}]
)
def test_bad_keys(keys):
    with pytest.raises(InputError, match=next(iter(keys))):
        Floor(**{"beams": 3} | keys)


@pytest.mark.parametrize("edges", ["free", "supported", ["supported", "free"]])
def test_a_floor_reads_back(edges, tmp_path):
    wall = LinearLoad(value=1, value_end=2, y=-350, bearing_width=120)
    floor = five_joists(wall, PointLoad(value=1, at=9, y=0), floor=Floor(beams=4, edges=edges))
    save_case(floor, tmp_path / "floor.toml")
    assert load_case(tmp_path / "floor.toml") == floor


def test_values_per_area_and_per_length_follow_the_loads_own_width(tmp_path):
    loads = (
        UniformLoad(value=1),
        UniformLoad(value=1, y=100, bearing_width=2000),
        PointLoad(value=1, at=2000, bearing_width=3000),
    )
    save_case(five_joists(*loads), path := tmp_path / "floor.toml")
    values = {"load.1.value": "2 kN/m2", "load.2.value": "2 kN/m2", "load.3.value": "1.5 kN/m"}
    floor = load_case(path, values | {"part.slab.width": None, "beam.spacing": "600 mm"})
    assert [own.force for own in pressures(floor)] == pytest.approx([30e3, 20e3, 4.5e3])
    with pytest.raises(InputError, match=r"load\.2\.bearing_width: is missing"):
        load_case(path, values | {"load.2.bearing_width": None})


def test_a_load_at_a_corner_stays_on_the_floor():
    point, weight = pressures(five_joists(PointLoad(value=7, at=0, y=1750), SelfWeight()))
    assert point == (0, 10, 1740, 1750, 7, 0)
    assert weight.force == pytest.approx(5 * 5 * 9.81 * (0.7 * 0.06 * 2500 + 0.14 * 0.22 * 420))


@pytest.mark.parametrize(
    ("load", "shares"),
    [
        (UniformLoad(value=8), [8] * 5),
        (UniformLoad(value=8, y=175), [0, 0, 6, 2, 0]),
        (UniformLoad(value=8, y=0, bearing_width=700), [0, 1, 6, 1, 0]),
        (PointLoad(value=8, at=900, y=-1575), [10, -2, 0, 0, 0]),
    ],
)
def test_the_lever_rule(load, shares):
    found = [one_beam(five_joists(load), index).loads[0].value for index in range(5)]
    assert found == pytest.approx(shares)
