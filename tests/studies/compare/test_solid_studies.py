import json
from dataclasses import replace
from pathlib import Path

import pytest

from tccfem import Material, StrainLoad, compare, example, load_case, solve
from tccfem.studies.compare.layouts import layouts
from tccfem.studies.compare.twins import grouped
from tccfem.views.studies.findings import error_findings
from tests.beams import REFERENCE, floor


def test_the_ladder_goes_on_to_depth_and_width():
    comparison = compare(REFERENCE["wide-slab"], reference="fe3d")
    for verdict in comparison.verdicts:
        assert list(verdict.causes) == [
            "load_shape",
            "discrete_connectors",
            "shear",
            "depth",
            "width",
        ]
        assert sum(verdict.causes.values()) == pytest.approx(verdict.error)
    assert comparison.effective_widths["slab"]["share"] < 0.6
    assert not any("shear lag" in note for note in comparison.notes)


@pytest.mark.parametrize("model", ["fe2d", "fe3d"])
def test_the_mesh_error_covers_the_distance_to_a_finer_mesh(model):
    beam = replace(
        REFERENCE["wide-slab"], connections=floor(stiffness=6e5, spacing=300).connections
    )
    comparison, fine = compare(beam, reference=model), solve(beam, model, refine=2).peaks
    for quantity, peak in comparison.results[model].peaks.items():
        assert abs(peak.value - fine[quantity].value) <= comparison.mesh_errors[model][quantity]


def test_a_verdict_within_the_mesh_error_of_the_tolerance_says_so():
    beam = REFERENCE["wide-slab"]
    first = compare(beam, reference="fe2d")
    assert not any(verdict.borderline for verdict in first.verdicts)
    close = compare(
        beam,
        reference="fe2d",
        tolerance=abs(first.verdicts[0].error) + first.verdicts[0].mesh_error / 2,
    )
    assert any(line.startswith("Too close to call") for line in error_findings(close, "gamma"))


def test_jonczyks_layouts_agree_with_fossetti(run):
    status, out, _ = run("layouts", "--json", "--plot", "layouts.png")
    plain, *rows = json.loads(out)["layouts"]
    assert status == 0 and Path("layouts.png").stat().st_size > 1e4
    assert [row["deflection"]["fe3d"] for row in rows] == pytest.approx(
        [12.135, 12.136, 11.729], abs=2e-3
    )
    assert all(abs(row["fossetti_error"]["fe3d"]) < 0.005 for row in rows)
    assert [row["fibre_mass"] for row in rows] == pytest.approx([224 * 5400 * 1.6e-6] * 3, rel=1e-3)
    assert rows[0]["stiffness_gain"] == pytest.approx(
        plain["deflection"]["fe3d"] / 12.135 - 1, abs=2e-4
    )


def test_the_glue_of_a_strip_between_lamellas_carries_the_timbers_shear_too():
    (_, row) = layouts({"strip": REFERENCE["glulam-flat-strip"]}).rows
    # Jourawski just above the strip, from the reference stresses at midspan: V / M times the force below.
    force = 140 * 39.2 * (6.494 + 4.825) / 2 + 224 * 68.74
    assert row.bond_stress == pytest.approx(1e4 / 18e6 * force / 140, rel=0.05)


def test_soft_glue_lets_the_last_lamella_go():
    beam = REFERENCE["glulam-flat-strip"]
    soft = replace(
        beam.reinforcement[0], glue=Material(kind="glue", E=2.7, nu=0.35), glue_thickness=1.0
    )
    comparison = compare(replace(beam, reinforcement=[soft]), reference="fe2d")
    deflection = next(
        v for v in comparison.verdicts if (v.model, v.quantity) == ("fossetti", "deflection")
    )
    assert (
        deflection.status == "unsafe" and deflection.causes["depth"] < deflection.causes["bond"] < 0
    )


@pytest.mark.parametrize(
    ("beam", "words"),
    [
        # A bimetal strip's force, by Timoshenko's formula.
        (
            replace(floor(rigid=True), loads=[StrainLoad(part="slab", value=-4e-4)]),
            "must hand over 36.9 kN at x = 0 mm",
        ),
        (
            replace(REFERENCE["glulam-flat-strip"], loads=[StrainLoad(part="beam", value=-1e-3)]),
            "must anchor 30.9 kN at x = 0 mm",
        ),
        (
            replace(REFERENCE["two-spans"], loads=REFERENCE["floor"].loads),
            "From x = 0 to 4000 mm the deflection by gamma",
        ),
        (REFERENCE["two-spans"], "spike at the support at x = 4000 mm"),
    ],
)
def test_what_the_peaks_leave_out_is_noted(beam, words):
    assert any(words in note for note in compare(beam).notes)


def test_the_name_of_a_load_makes_no_other_beam():
    strip = load_case(example("soffit-strip"))
    for change, count in (({"name": "snow"}, 1), ({"value": 9.0}, 2)):
        other = replace(strip, loads=[replace(load, **change) for load in strip.loads])
        assert len(grouped({"a": strip, "b": other})) == count
