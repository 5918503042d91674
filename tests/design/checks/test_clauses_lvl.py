"""The LVL grades, by EN 1995-1-1, 3.4, with gamma_M = 1.2 and the makers' values."""

import pytest

from tccfem import InputError, Material, check, solve
from tccfem.design import strengths
from tests.design.checks.clauses import K_MOD, checks
from tests.floors import live, timber

LVL = K_MOD / 1.2


@pytest.mark.parametrize(
    ("material", "width", "height", "f_m", "f_v"),
    [
        ("Kerto-S", 75, 900, 44 * (300 / 900) ** 0.12, 4.1),
        ("lvl48p", 45, 200, 44 * 1.5**0.15, 4.2),
        ("LVL 80 P", 40, 80, 75 * 1.2, 8.0),
        ("Kerto-Q", 600, 63, 36, 1.3),
        (Material(grade="Kerto-S", veneers="upright"), 300, 200, 44 * 1.5**0.12, 4.1),
        (Material(grade="Kerto-S", veneers="flat"), 100, 200, 50, 2.3),
    ],
)
def test_bending_and_shear(material, width, height, f_m, f_v):
    found = checks(timber(4000, width, height, live(1.0), material=material), "fe1d")
    stress = 1.5 * 4000**2 / 8 / (width * height**2 / 6)
    assert found["timber_bending:joist", "initial"].ratio == pytest.approx(stress / (LVL * f_m))
    assert found["timber_shear:joist", "initial"].resistance == pytest.approx(LVL * f_v)


@pytest.mark.parametrize(("length", "k_l"), [(12000, 0.25**0.075), (500, 1.1)])
def test_tension_falls_with_length_and_compression_with_damp(length, k_l):
    beam = timber(length, 45, 200, material="LVL 48 P", service_class=2)
    f_td, f_cd = (strengths.of_timber(beam, beam.parts[0], k, K_MOD) for k in ("f_tk", "f_ck"))
    assert (f_td.value, f_cd.value) == pytest.approx((LVL * 35 * k_l, LVL * 35 / 1.2))


def test_a_panel_whose_veneers_are_not_said_is_noted():
    beam = timber(3000, 600, 63, live(1.0), material="Kerto-Q")
    assert "on edge here" in solve(beam, "fe1d").notes[0]
    notes = " ".join(check(beam, "fe1d").notes)
    assert "flatwise values" in notes and "from memory" in notes and "on edge here" not in notes


def test_veneers_are_for_lvl():
    with pytest.raises(InputError, match="lvl"):
        Material(grade="C24", veneers="flat")
