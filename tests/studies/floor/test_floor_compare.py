"""`compare` on a floor, against its single beams and the rules' formulas by hand."""

import json

import pytest

from tccfem import Floor, PointLoad, UniformLoad, compare, save_case, solve
from tests.whole_floors import five_joists

POINT = PointLoad(value=1e4, at=2500, y=0, bearing=100, bearing_width=100)


@pytest.fixture(scope="module")
def found():
    return compare(five_joists(POINT))


def test_load_sharing_is_the_step_from_one_beam_to_the_floor(found):
    own = PointLoad(value=1e4 * (1 - 25 / 700), at=2500, bearing=100)  # by the lever rule
    alone = five_joists(own, floor=None)
    by_hand, by_elements = (solve(alone, m).peaks["deflection"].value for m in ("gamma", "fe1d"))
    whole = solve(found.beam).peaks["deflection"].value
    verdict = next(v for v in found.verdicts if v.quantity == "deflection")
    assert (verdict.value, verdict.reference) == pytest.approx((by_hand, whole))
    assert verdict.causes["load_sharing"] == pytest.approx(by_elements / whole - 1)
    assert sum(verdict.causes.values()) == pytest.approx(verdict.error)
    assert (verdict.status, found.floor.peak_beams["deflection"]) == ("conservative", 3)


def test_the_widths_are_those_of_the_rules_and_of_the_floor(found):
    # Annex B of EN 1995-1-1 for these joists, and the slab by itself across them.
    EA_1, EA_2 = 31000 * 700 * 60, 11000 * 140 * 220
    working = EA_1 / (1 + 9.8696 * EA_1 * 125 / (15e3 * 5000**2))
    EI = EA_1 * 60**2 / 12 + EA_2 * 220**2 / 12 + 140**2 / (1 / working + 1 / EA_2)
    root = (31000 * 60**3 / 12 / (EI / 700)) ** 0.25
    wanted = {"en1995": 700, "second_generation": 4750 * root, "austrian": 5000 / 1.1 * root}
    assert {k: found.floor.rule_widths[k] for k in wanted} == pytest.approx(wanted, rel=1e-3)
    deflections, spread = found.floor.deflections, found.floor.model_widths["fe1d"]
    alone = deflections["fe1d alone"][2] / (1 - 25 / 700)
    assert spread.middle == pytest.approx(700 * alone / deflections["fe1d"][2], rel=2e-3)
    assert 700 < spread.outer < 0.7 * spread.middle


def test_the_command_with_the_solids(run):
    save_case(
        five_joists(UniformLoad(value=2.0, y=350), floor=Floor(beams=2), length=3000), "floor.toml"
    )
    done = run("compare", "floor.toml", "--reference", "fe3d", "--refine", "0.5", "--json")
    data = json.loads(done.out)
    assert list(data["verdicts"][0]["causes"])[-2:] == ["load_sharing", "solids"]
    width = data["effective_widths"]["slab"]
    assert width["rule"] == 700 > width["width"] > 400
    fast, solid = data["floor"]["model_widths"].values()
    assert fast == pytest.approx(solid, rel=0.05)


def test_an_even_load_is_hardly_shared(run):
    save_case(five_joists(UniformLoad(value=2.0)), "floor.toml")
    out = " ".join(run("compare", "floor.toml").out.split())
    assert "The deflection of each beam" in out
    assert "second generation, B_ef" in out
    assert "mainly from load sharing" not in out
