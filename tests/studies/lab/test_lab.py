import json
from dataclasses import replace
from pathlib import Path

import pytest

from tccfem import InputError, PointLoad, Support, example, load_case
from tccfem.studies.lab.lab import lab
from tests.beams import FLOOR


@pytest.fixture
def table(tmp_path):
    def write(text):
        (path := tmp_path / "readings.csv").write_text(text, encoding="utf-8")
        return path

    return write


def test_a_deflection_gives_back_the_slip_modulus_and_the_stiffness(table):
    # Čizmar and Vrančić's floor, recomputed: 6.419 mm under 2.799 kN/m, with K_ser = 14969.5.
    wrong = replace(FLOOR, connections=[replace(FLOOR.connections[0], stiffness=3000.0)])
    path = table("load [kN],deflection [mm]\n0,0\n16.794,6.419\n33.588,12.838\n")
    found = {own.name: own.test for own in lab(wrong, path, "gamma").properties}
    assert found["slip_modulus:1"] == pytest.approx(14969.5, rel=1e-3)
    assert found["effective_stiffness"] == pytest.approx(7.358e12, rel=1e-4)


def test_a_deflection_that_no_joint_explains_says_so(table):
    found = lab(FLOOR, table("load [kN],deflection [mm]\n20,0.5\n"))
    assert found.properties[-1].test is None and "rigid joint" in found.notes[0]


def test_strains_at_a_place(table):
    beam = replace(
        FLOOR, parts=FLOOR.parts[1:], connections=[], loads=[PointLoad(value=1, at=3000)]
    )
    path = table("Force (kN),strain joist top at L/4 (microstrain),time\n10,-400,12\n")
    found = lab(beam, path)
    assert found.readings[0].computed == pytest.approx(-5000 * 1500 / (180 * 240**2 / 6) / 11000)
    assert found.readings[0].measured == pytest.approx(-4e-4) and "time" in found.notes[0]


def test_an_untidy_table_and_a_workbook_read_like_a_clean_one(table, tmp_path):
    from openpyxl import Workbook

    beam = load_case(example("karmazinova-220"))
    clean = lab(beam, table("moment [kNm],stress timber [MPa]\n9.11,8.7\n18.22,17.8\n")).readings
    untidy = (
        "\ufeffTest 1;\r\n\r\nmoment [kNm];stress timber [MPa]\r\n9,11;8,7\r\n;\r\n18,22;17,8\r\n"
    )
    assert lab(beam, table(untidy)).readings == clean
    book = Workbook()
    for row in (["moment [kNm]", "stress timber [MPa]"], [9.11, 8.7], [18.22, 17.8]):
        book.active.append(row)
    book.save(tmp_path / "readings.xlsx")
    assert lab(beam, tmp_path / "readings.xlsx").readings == clean


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("weight [kN],deflection [mm]\n1,1\n", 'no column "load"'),
        ("load,deflection [mm]\n1,1\n", "has no unit"),
        ("load [kN],sag [mm]\n1,1\n", "no column of readings"),
        ("load [kN],stress joyst [MPa]\n1,1\n", 'did you mean "joist"'),
        ("load [kN],strain joist\n1,450\n", "add its unit"),
        ("load [kN],deflection at 9 m [mm]\n1,1\n", "must lie on the beam"),
        ("load [kN],deflection [mm]\n1,1\n,2\n", "line 3 has no load"),
        ("load [kN],deflection [mm]\n0,0\n", "no load but zero"),
    ],
)
def test_a_bad_table_is_refused(table, text, message):
    with pytest.raises(InputError, match=message):
        lab(FLOOR, table(text))


def test_the_example_from_an_empty_folder(run):
    assert run("new", "karmazinova-160").status == 0
    files = "karmazinova-160.toml", "karmazinova-160.csv"
    status, out, _ = run("lab", *files, "--plot", "lab.png")
    assert status == 0 and max(map(len, out.splitlines())) <= 80 and Path("lab.png").exists()
    found = json.loads(run("lab", *files, "--json").out)["properties"]
    inertia = next(own for own in found if own["name"] == "second_moment")
    assert inertia["test"] == pytest.approx(38.476e6, rel=1e-3)  # her Table III


def test_a_rig_on_springs_does_not_count_as_a_softer_beam(table):
    # P L³ / 48 EI in the joist, and each spring takes half of the load.
    EI, spring = 11000 * 180 * 240**3 / 12, 2000.0
    beam = replace(
        FLOOR,
        parts=FLOOR.parts[1:],
        connections=[],
        loads=[PointLoad(value=1e3, at=3000)],
        supports=[Support(at=x, stiffness=spring) for x in (0, 6000)],
    )
    measured = 1e4 * 6000**3 / 48 / (0.8 * EI) + 5e3 / spring
    (found,) = lab(
        beam, table(f"load [kN],deflection [mm]\n10,{measured}\n"), shear=False
    ).properties
    assert (found.theory, found.test) == pytest.approx((EI, 0.8 * EI), rel=1e-6)


@pytest.mark.parametrize("place", ["0 m", "L"])
def test_a_gauge_on_a_support_gives_no_stiffness(table, place):
    found = lab(FLOOR, table(f"load [kN],deflection at {place} [mm]\n20,0.5\n"))
    assert not found.properties and "stands on a support" in found.notes[0]
