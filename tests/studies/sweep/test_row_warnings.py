"""A row's warnings are those that `solve` gives for its beam alone."""

import pytest

from tccfem import example, load_case, solve, sweep
from tccfem.note import is_warning

WIDE = {"part.1.width": ["300 mm", "500 mm", "900 mm", "2000 mm"]}
NOTCH = {"notched_end": [{"side": "both", "depth": "10 mm", "distance": "900 mm"}]}
STRAIN = {"load": [{"type": "strain", "part": "slab", "value": -4e-4}]}
LEAN = {"connection.1.lean": "left", "connection.1.lean_turns": ["1/2 L"]}
WET = {"load.1.carried_by": "joist", "prop": [{"at": "3 m"}]}


@pytest.mark.parametrize(
    ("name", "model", "changes", "vary", "words"),
    [
        ("floor", "gamma", {}, {"material.timber.E": ["900 MPa", "11 GPa", "99 GPa"]}, "its unit"),
        ("floor", "fe1d", {}, {"connection.1.stiffness": ["15 N/mm", "15 kN/mm"]}, "has only"),
        ("floor", "fe1d", {}, WIDE, "apart"),
        ("design", "gamma", {}, WIDE, "narrower"),
        ("floor", "fe1d", {}, {"material.concrete.density": ["1500 kg/m3", "2400 kg/m3"]}, "light"),
        ("floor", "fe1d", NOTCH, {"notched_end.1.depth": ["5 mm", "110 mm"]}, "notching"),
        ("damaged", "fe1d", {}, {"damage.1.depth": ["5 mm", "100 mm", "120 mm"]}, "lost depth"),
        (
            "floor",
            "corrected",
            STRAIN,
            {"connection.1.stiffness": ["9 kN/mm", "9e4 kN/mm"]},
            "stiff",
        ),
        ("screws", "fe1d", LEAN, {"connection.1.lean_turns.1": ["0.5 L", "0.1 L", "1 L"]}, "push"),
        ("floor", "fe1d", WET, {"prop.1.lift": ["0 mm", "-200 mm"]}, "would have to pull"),
        ("floor", "gamma", WET, {"prop.1.lift": ["0 mm", "200 mm"]}, "off the support"),
    ],
)
def test_each_kind_of_warning(name, model, changes, vary, words):
    ((path, values),) = vary.items()
    study = sweep(example(name), vary, models=model, set=changes)
    each = (solve(load_case(example(name), changes | {path: own}), model).notes for own in values)
    expected = [" ".join(filter(is_warning, notes)) for notes in each]
    assert study.columns[f"{model}.warnings"].tolist() == expected
    assert {words in text for text in expected} == {True, False}
    assert f"Rows with a warning: {sum(map(bool, expected))}. See {model}.warnings." in study.notes


def test_a_warning_that_no_number_decides_is_in_every_row():
    study = sweep(example("floor"), {"beam.span": "4m,5m"}, set={"part.1.material": "C30"})
    assert all("a timber" in text for text in study.columns["gamma.warnings"])
    assert list(study.columns)[-2:] == ["fe1d.warnings", "reason"]


def test_without_a_warning_there_is_no_column():
    study = sweep(example("floor"), {"beam.span": "4m,5m"})
    assert not [name for name in study.columns if "warnings" in name] and not study.notes
