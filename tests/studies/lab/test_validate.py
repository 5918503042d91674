from dataclasses import replace
from pathlib import Path

import pytest

from tccfem.cli import terminal
from tccfem.studies.lab.papers.rows import Source
from tccfem.studies.lab.ribs import Specimen, apparent
from tccfem.views.studies.validation import validation_blocks, validation_page
from tests.made_once import validated


@pytest.fixture(scope="module")
def validation():
    return validated()


def test_no_row_is_unexplained(validation):
    assert [row for row in validation.rows if row.status == "differs"] == []
    assert all(row.reason for row in validation.rows if row.status != "agrees")


def test_the_page_is_current(validation):
    page = Path(__file__).parents[3] / "docs" / "validation.md"
    advice = "run: tccfem validate --out docs/validation.md"
    assert page.read_text(encoding="utf-8") == validation_page(validation), advice


def test_it_fits_80_columns(validation, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    terminal.show(validation_blocks(validation))
    assert max(map(len, capsys.readouterr().out.splitlines())) <= 80


def test_a_row_can_fail():
    row = Source("").row
    assert row("", "", "1.00", 1.006).status == "differs"
    assert row("", "", "1.00", 1.2, right="1.3", misprint="why").status == "differs"
    assert row("", "", "1.00", 1.0, right="1.0", misprint="why").status == "differs"


def test_karmazinovas_table_comes_from_an_area_without_the_modular_ratio(validation):
    """The printed figures follow from that slip, and ours from the formula without it."""
    rows = {row.quantity: row for row in validation.rows}
    for depth, moment in {220: 36.44, 180: 24.69, 120: 14.02}.items():
        area = 100 * depth
        axis = (area * depth / 2 - 930 * 0.6) / (area + 930)
        timber = area * (depth**2 / 12 + (depth / 2 - axis) ** 2)
        slipped, right = (
            moment * 75e4 * axis / (timber + a * (axis + 0.6) ** 2) for a in (60, 930)
        )
        row = rows[f"{depth}: timber stress, theory, 0.75"]
        assert row.printed == pytest.approx(slipped, abs=0.06)
        assert row.computed == pytest.approx(right, rel=1e-5)


def test_the_ribs_keep_their_credit(validation):
    data = validation.to_dict()["clt_ribs"]
    assert len(data["tests"]) == 50 and "CC BY 4.0" in data["licence"]
    assert data["source"] in validation_page(validation)


def test_a_glued_rib_by_hand(validation):
    """Jacquier's B4: two 580 x 20 layers on a 90 x 315 rib, as a transformed section."""
    EA, z = [11000 * 580 * 20] * 2 + [14200 * 90 * 315], [365, 325, 157.5]
    axis = sum(a * b for a, b in zip(EA, z, strict=True)) / sum(EA)
    EI = sum(
        a * (h**2 / 12 + (b - axis) ** 2) for a, b, h in zip(EA, z, (20, 20, 315), strict=True)
    )
    test = next(own for own in validation.clt_ribs.tests if own.name.endswith("B4_SG"))
    assert (test.computed["transformed"], test.measured) == pytest.approx((EI, 7.4e12))


def test_only_a_global_stiffness_has_shear_in_it():
    """Timoshenko's beam under loads at its third points."""
    beam = Specimen(2, 4000, (100,), 11000, 370, 100, 100, 100, 200, 11000, None, None).beam()
    beam, EI = replace(beam, parts=beam.parts[1:], connections=[]), 11000 * 100 * 200**3 / 12
    sheared = (4000 / 3) / (11000 / 16 * 100 * 200 / 1.2) / (23 * 4000**3 / 648 / EI)
    assert apparent(beam, local=True) == pytest.approx(EI)
    assert apparent(beam) == pytest.approx(EI / (1 + sheared), rel=1e-4)
