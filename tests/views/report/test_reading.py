"""What a checking engineer reads: inputs in words, and sheets that can be told apart and followed."""

import re
from pathlib import Path

import pytest

import tccfem
from tccfem import check, example, load_case
from tccfem.beam.worked import mechanics
from tccfem.views.report.description import description_blocks
from tccfem.views.report.document import plain
from tccfem.views.report.formulas import line_of
from tccfem.views.report.sheets import Sheets
from tccfem.views.studies.annex import annex_blocks
from tccfem.views.studies.assessment import unconfirmed_rules
from tccfem.views.text.recalled import MEANINGS
from tests.views.report.test_pdf import typed

SOURCE = Path(tccfem.__file__).parent


def in_words(name):
    tables = list(description_blocks(load_case(example(name)), []))[:-1]
    return "\n".join(" | ".join(row) for table in tables for row in table.rows)


@pytest.fixture(scope="module")
def checked():
    return check(load_case(example("screwed-renovation"), {"fire.duration": "60 min"}), "gamma")


@pytest.fixture(scope="module")
def sheets(checked):
    return list(Sheets().of_checks(checked, [c for c in checked.checks if c.ratio is not None]))


def steps_of(checked, name):
    return [step for own in checked.working(checked.named(name)[0]) for step in own.steps]


def test_the_inputs_are_those_of_the_case_in_words():
    text = in_words("screwed-renovation")
    assert "dwelling | 1.6 kN/m (2 kN/m²), all along" in text
    assert "138 in all, 3 at each of 46 positions, at 80, 200, 80 mm centres" in text
    assert "Oven-dry density | ρ | kg/m³ | 1600 | -" in text
    assert "Bending strength | f_mk | MPa | - | (18)" in text


@pytest.mark.parametrize("name", [path.stem for path in sorted(SOURCE.glob("cases/*.toml"))])
def test_every_example_is_described_without_keys(name):
    text = in_words(name)
    assert all(f"{part.name}: " in text for part in load_case(example(name)).parts)
    assert not re.search(r"None|†|carried_by|(value|spacing|type) =", text)


def test_shared_sheets_differ_in_title_and_each_has_something_new(sheets):
    shared = [own for own in sheets if not own.outcome.text]
    titles = [own.title.split("  ")[1] for own in shared]
    assert len(set(titles)) == len(titles) > 20
    for sheet in shared:
        about = [line.about for run in sheet.runs for line in run if line.formula[1:]]
        assert not all(re.fullmatch(r"W\d+", own) for own in about), sheet.title


def test_an_equal_number_in_another_check_is_no_source(sheets):
    """The screws' spacing is 80 mm, and so by chance is the distance to the notch."""
    sheet = next(own for own in sheets if "Connector spacing" in own.title)
    lines = [line for run in sheet.runs for line in run]
    assert [line.formula[0][1] for line in lines[1:]] == ["provided", "ratio"]


def test_the_deflection_accounts_for_every_share_and_has_no_sliver(checked):
    steps = steps_of(checked, "deflection")
    assert any("in A and E the loads and the prop's force cancel" in own.remark for own in steps)
    strips = [
        own.inputs["u"] for own in steps if own.symbol.startswith("EIw") and "u" in own.inputs
    ]
    assert {len(own) for own in strips} == {1, 8}  # a point load, and the sag fill
    assert next(own for own in steps if own.symbol == "f_E3").formula == ""


def test_a_place_is_named_once(checked):
    remarks = [own.remark for own in steps_of(checked, "left_end_shear")]
    assert max(own.count("at x = 0 mm") for own in remarks) == 1


def test_both_masses_are_explained(checked):
    assert any("172.4 kg/m" in note and "179.1 kg/m" in note for note in checked.notes)
    mass = next(own for own in steps_of(checked, "floor_velocity") if own.symbol == "mass")
    assert mass.value == pytest.approx(9132.7 / 9.81 / 5.4 / 0.8, rel=1e-4)


def test_each_unconfirmed_rule_says_what_it_is(checked):
    assert any(own.startswith("mu, the friction") for own in unconfirmed_rules(checked).lines)
    code = "".join(path.read_text(encoding="utf-8") for path in SOURCE.rglob("*.py"))
    assert set(re.findall(r'(?:recalled\(\s*|override=)"([\w.]+)"', code)) <= MEANINGS.keys()


def test_the_length_that_fits_a_screw_is_worked(checked):
    fits = next(own for own in steps_of(checked, "screw_head") if own.symbol == "l_fits")
    assert fits.value == pytest.approx(140 + 120 * 2**0.5)  # the first is 120 mm from the end


def test_an_annexs_unconfirmed_values_stand_out():
    blocks = plain(annex_blocks(load_case(example("design"), {"design.annex": "UK"}).design))
    cells = [cell for own in blocks for row in own.get("rows", ()) for cell in row]
    assert {style for text, style in cells if "UNCONFIRMED" in text} == {"bold yellow"}


def test_two_signs_never_meet():
    step = mechanics("F = a + sum(P)").worked(a=1.0, P=[-2.0, 3.0])
    assert "1+(-2+3)" in typed(line_of(step))


def test_a_mirrored_check_still_shows_what_it_compares(sheets):
    mirrored = [own for own in sheets if "Right end bending" in own.title]
    assert mirrored
    for sheet in mirrored:
        assert ["name", "η"] in [line.formula[0] for run in sheet.runs for line in run]
