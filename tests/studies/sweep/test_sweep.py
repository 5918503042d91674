"""What a sweep's rows hold. The expected values are those of single solves of the same case."""

import re
import sys
import threading
import tomllib

import numpy as np
import pytest

from tccfem import InputError, example, load_case, solve
from tccfem.design.loading.states import at_state
from tccfem.studies.assess.check import check
from tccfem.studies.failure.push import push
from tccfem.studies.sweep import batches, measures
from tccfem.studies.sweep.sweep import sweep

FLOOR = example("floor")


def assert_rows_are_single_solves(case, study, units, models, prepare=lambda beam: beam, **options):
    assert study.failed == 0, study.reasons
    for row in range(study.rows):
        changes = {path: study.columns[path][row] for path in study.varied}
        changes |= {path: f"{changes[path]:.17g} {unit}" for path, unit in units.items()}
        beam = prepare(load_case(case, changes))
        for model in models:
            peaks = solve(beam, model, **options).peaks
            for quantity, peak in peaks.items():
                found = study.columns[f"{model}.{quantity}"][row]
                assert found == pytest.approx(peak.value, rel=1e-7, abs=1e-8), (row, quantity)


@pytest.mark.parametrize("shear", [False, True])
@pytest.mark.parametrize(
    ("name", "vary", "units"),
    [
        ("floor", {"beam.span": "3m:9m", "connection.1.spacing": "60mm:900mm"}, ["mm", "mm"]),
        ("floor-point-load", {"load.1.at": "0.1L:0.9L", "beam.span": "4m:8m"}, ["L", "mm"]),
        ("two-spans", {"support.2.at": "3m:6m", "part.2.height": "20cm:400mm"}, ["mm", "mm"]),
        (
            "zones",
            {"connection.1.zones.2.spacing": "0.1m:0.4m", "load.1.value": "2kPa:6kPa"},
            ["mm", "MPa"],
        ),
        (
            "soffit-strip",
            {"reinforcement.strip.from": "0L:0.3L", "beam.span": "5m:8m"},
            ["L", "mm"],
        ),
        ("i-beam", {"connection.2.stiffness": "0.1kN/mm:50kN/mm:log"}, ["N/mm"]),
        ("notches", {"connection.1.stiffness": "100kN/mm:2000kN/mm"}, ["N/mm"]),
        ("renovation", {"beam.span": "4m:6m", "connection.1.diameter": "10mm:20mm"}, ["mm", "mm"]),
    ],
)
def test_rows_solved_together_equal_beams_solved_alone(name, vary, units, shear):
    models = ["transformed", "fe1d"] + ["gamma"] * (name != "soffit-strip")
    study = sweep(example(name), vary, samples=5, sampling="random", models=models, shear=shear)
    units = dict(zip(vary, units, strict=True))
    assert_rows_are_single_solves(example(name), study, units, models, shear=shear)


def test_rows_at_a_limit_state_equal_beams_solved_alone():
    case, vary = example("design"), {"beam.span": "4m:7m:3", "part.slab.height": "60mm,90mm"}
    study = sweep(case, vary, limit_state="uls", time="final")
    units = dict.fromkeys(vary, "mm")
    assert_rows_are_single_solves(
        case, study, units, ["gamma", "fe1d"], lambda b: at_state(b, "uls", "final")
    )


def test_a_grid_runs_through_its_last_axis_first_and_is_solved_in_batches(monkeypatch):
    sizes = []
    monkeypatch.setattr(
        batches, "measure", lambda b, *a: sizes.append(b.batch) or measures.measure(b, *a)
    )
    vary = {"beam.span": "4m:9m:6", "material.timber.grade": "C24,GL28h"}
    study = sweep(FLOOR, vary, models="exact")
    assert list(study.columns)[:3] == [*vary, "exact.deflection"]
    assert study.columns["beam.span"][:4].tolist() == [4000, 4000, 5000, 5000]
    assert study.columns["material.timber.grade"][:3].tolist() == ["C24", "GL28h", "C24"]
    assert sizes == [(6,), (6,)]
    assert_rows_are_single_solves(FLOOR, study, {"beam.span": "mm"}, ["exact"])


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("fault", [TypeError, OSError])
def test_an_unexpected_exception_stops_the_study(fault, jobs, monkeypatch):
    if jobs > 1 and (sys.platform != "linux" or threading.active_count() > 1):
        pytest.skip("only a forked worker has the patch")

    def only_single(beam, *arguments):
        if beam.batch:
            raise fault("no batch")
        return measures.measure(beam, *arguments)

    monkeypatch.setattr(batches, "measure", only_single)
    with pytest.raises(fault, match="no batch"):
        sweep(FLOOR, {"beam.span": "4m:6m:64"}, jobs=jobs)


def numbers_in(item, path=""):
    for key, own in item.items() if isinstance(item, dict) else enumerate(item, 1):
        if isinstance(own, dict | list):
            yield from numbers_in(own, f"{path}{key}.")
        elif path and (found := re.fullmatch(r"(-?[\d.]+)( .*)?", str(own))):
            yield f"{path}{key}", float(found[1]), found[2] or ""


@pytest.mark.parametrize("name", ["design", "renovation", "notches", "glued-bars", "zones"])
def test_any_number_of_a_case_can_vary_through_good_and_bad_values(name):
    """Nothing retries a batch that raises, so each number must work as a column."""
    case = example(name)
    for path, number, unit in numbers_in(tomllib.loads(case.read_text(encoding="utf-8"))):
        values = ",".join(f"{number * factor:g}{unit}" for factor in (1, 0.99, -1, 1e9))
        columns = sweep(case, {path: values}, models="transformed,fe1d", shear=False).columns
        solved = np.isfinite(columns["fe1d.deflection"])
        assert solved[0] and all(columns["reason"][~solved]), path


def test_a_bad_row_has_its_reason_and_the_rest_go_on():
    spacings = "100mm,-5mm,7m,0.01mm,200mm"
    study = sweep(FLOOR, {"connection.1.spacing": spacings, "material.timber.grade": "C24,oak"})
    assert (study.rows, study.failed) == (10, 8)
    reasons = study.columns["reason"]
    assert reasons[2] == 'connection.1.spacing = "-5 mm": must be greater than zero'
    assert "leaves no connector" in reasons[4] and "limit is 20,000" in reasons[6]
    assert 'grade = "oak"' in reasons[1]
    assert np.isfinite(study.columns["fe1d.deflection"]).tolist() == (reasons == "").tolist()


def test_a_model_that_does_not_apply_leaves_the_others_results():
    study = sweep(
        example("soffit-strip"),
        {"reinforcement.strip.from": "0L,0.1L"},
        models="fossetti,fe1d",
        set={"reinforcement.strip.to": "L"},
    )
    assert np.isnan(study.columns["fossetti.deflection"]).tolist() == [False, True]
    assert np.isfinite(study.columns["fe1d.deflection"]).all()
    assert study.reasons[2].startswith("fossetti does not apply")


def test_a_member_can_be_taken_out():
    study = sweep(
        example("soffit-strip"), {"reinforcement.strip": "without,with"}, models="fe1d", shear=False
    )
    # 5 q L⁴ / (384 E I) of the bare GL24h beam
    bare = 5 * 8 * 7000**4 / (384 * 11500 * 160 * 400**3 / 12)
    assert study.columns["fe1d.deflection"][0] == pytest.approx(bare)
    assert np.isnan(study.columns["fe1d.tension:strip"]).tolist() == [True, False]


@pytest.mark.parametrize("sampling", ["sobol", "random"])
@pytest.mark.parametrize("law", ["normal", "lognormal", "weibull"])
def test_a_distribution_has_the_mean_and_the_scatter_that_it_was_given(law, sampling):
    from tccfem.io.sweeps.variation import read_variation
    from tccfem.studies.sweep.sampling import Plan

    plan = Plan(
        [read_variation("material.timber.E", f"{law}(11 GPa, 15%)")], (), 20_000, sampling, 3
    )
    values = plan.values(0, 20_000)[0].numbers
    # Four standard errors of a random sample of this size.
    assert values.mean() == pytest.approx(11, rel=0.005)
    assert values.std() == pytest.approx(1.65, rel=0.025)
    assert plan.values(777, 900)[0].numbers.tolist() == values[777:900].tolist()
    other = Plan(plan.varied, (), 20_000, sampling, 4).values(0, 5)[0].numbers
    assert not np.isin(other, values).any()


def test_a_table_gives_a_beam_for_each_row(tmp_path):
    table = tmp_path / "beams.csv"
    table.write_text(
        "name;beam.span [m];part.joist.material;connection.1.spacing\n"
        "A;4,5;GL24h;10 cm\nB;6;;\nC;six;C30;150 mm\n"
    )
    study = sweep(FLOOR, table=table, models="fe1d")
    first = {"beam.span": "4.5 m", "part.joist.material": "GL24h", "connection.1.spacing": "100 mm"}
    wanted = [solve(load_case(FLOOR, own)).peaks["deflection"].value for own in (first, {})]
    assert study.columns["fe1d.deflection"][:2] == pytest.approx(wanted)
    assert study.columns["name"].tolist() == ["A", "B", "C"]
    assert study.columns["beam.span"].tolist() == ["4500", "6000", "six"]
    assert list(study.reasons) == [3]
    assert sweep(FLOOR, {"load.1.value": "1kN/m,2kN/m"}, table=table, models="gamma").rows == 6


def test_design_ratios_and_failure_loads_are_those_of_their_commands():
    study = sweep(example("design"), {"beam.span": "5.5m,8m"}, models="check,push")
    beam = load_case(example("design"), {"beam.span": "8 m"})
    assessment, columns = check(beam), study.columns
    assert columns["check.status"].tolist() == ["passes", "fails"]
    assert columns["check.ratio"][1] == pytest.approx(assessment.governing.ratio, rel=1e-9)
    ratios = [c.ratio for c in assessment.checks if (c.model, c.name) == ("fe1d", "connector:1")]
    assert columns["check.fe1d.connector:1"][1] == pytest.approx(max(ratios), rel=1e-9)
    pushed = push(beam, steps=4)
    assert columns["push.failure_load"][1] == pytest.approx(pushed.failure_load, rel=1e-4)
    assert columns["push.failure_mode"][1] == pushed.failure_mode


def test_solids_can_be_swept():
    short = {"connection.1.spacing": "500 mm"}
    study = sweep(FLOOR, {"beam.span": "2m,2.5m"}, models="fe3d", set=short)
    alone = solve(load_case(FLOOR, short | {"beam.span": "2.5 m"}), "fe3d")
    assert study.columns["fe3d.deflection"][1] == pytest.approx(alone.peaks["deflection"].value)


@pytest.mark.parametrize(
    ("vary", "options", "words"),
    [
        ({}, {}, "nothing varies"),
        ({"beam.spam": "4m,5m"}, {}, 'did you mean "span"'),
        ({"span": "4m,5m"}, {}, "is not a path"),
        ({"part.slap.height": "4mm,5mm"}, {}, 'did you mean "slab"'),
        ({"beam.span": "4:9:5"}, {}, "has no unit"),
        ({"beam.span": "4kN:9kN:5"}, {}, "wrong unit"),
        ({"beam.span": "4:9m:5"}, {}, "both values need a unit"),
        ({"beam.span": "4,5m"}, {}, "each value needs its unit"),
        ({"beam.span": "4m,,5m"}, {}, "empty value"),
        ({"beam.span": "4m:9m"}, {}, "needs a count"),
        ({"beam.span": "4m:9m:0"}, {}, "count of values"),
        ({"beam.span": "4m:9m:1m"}, {}, "count of values"),
        ({"beam.span": "0m:9m:5:log"}, {}, "cannot reach or cross zero"),
        ({"beam.span": "gauss(4m, 1m)"}, {"samples": 4}, "is not a distribution"),
        ({"beam.span": "normal(4m, 0%)"}, {"samples": 4}, "deviation"),
        ({"beam.span": "4m:9m"}, {"samples": 0}, "whole number"),
        ({"part.1.height": "5cm,6cm", "part.slab.height": "5cm,6cm"}, {}, "varied twice"),
        ({"beam.span": "4m:9m:1000000", "part.1.height": "5cm:9cm:999999"}, {}, "999,999,000,000"),
        ({"beam.span": "4m,5m"}, {"models": "gama"}, 'did you mean "gamma"'),
        ({"beam.span": "4m,5m"}, {"models": "fe3d", "shear": False}, "always deforms in shear"),
        ({"beam.span": "4m,5m"}, {"jobs": 0}, "whole number"),
        ({"beam.span": "4m,5m"}, {"out": "r.txt"}, ".csv, .parquet, .xlsx"),
        ({"beam.span": "4m:5m:2000000"}, {"out": "r.xlsx"}, "a sheet holds"),
    ],
)
def test_a_mistake_in_the_study_is_refused_at_once(vary, options, words):
    with pytest.raises(InputError) as refusal:
        sweep(FLOOR, vary, **options)
    assert words in str(refusal.value)


def test_tajniks_gains_from_the_strip():
    vary = {"connection.1.spacing": "100mm,200mm", "reinforcement.strip": "with,without"}
    columns = sweep(example("tajnik"), vary, models="capacity").columns
    # Tajnik, Dobrila and Premrov, section 3.5: 15% and 24% on the moment, 11.0% on the stiffness.
    for quantity, gain, rounding in (
        ("moment:initial:edge_stress:beam", 0.15, 0.005),
        ("moment:final:edge_stress:beam", 0.24, 0.005),
        ("stiffness:initial", 0.110, 0.0005),
    ):
        strengthened, bare = columns[f"capacity.{quantity}"][:2]
        assert strengthened / bare - 1 == pytest.approx(gain, abs=rounding)
    assert columns["capacity.stiffness:initial"][0] == pytest.approx(67101.18e9, rel=1e-5)


def test_a_variation_that_the_case_overrides_is_pointed_out():
    grades = {"material.concrete.grade": "C20/25,C40/50"}
    assert "keeps its own E" in sweep(FLOOR, grades, models="gamma").notes[0]
    assert not sweep(FLOOR, grades, models="gamma", set={"material.concrete.E": None}).notes
    unused = sweep(FLOOR, {"material.timber.E": "9GPa,12GPa"}, set={"part.joist.material": "C30"})
    assert 'Nothing is made of "timber"' in unused.notes[0]


def test_design_data_can_vary():
    vary = {"design.deflection_final": "L/250,1/500,1000", "design.service_class": "1,2"}
    study = sweep(example("design"), vary, models="check,gamma", time="final")
    assert study.failed == 0
    ratios = study.columns["check.fe1d.deflection"]
    assert ratios[::2] / ratios[0] == pytest.approx([1, 2, 4])
    wet = at_state(load_case(example("design"), {"design.service_class": 2}), "sls", "final")
    wanted = solve(wet, "gamma").peaks["deflection"].value
    assert study.columns["gamma.deflection"][1::2] == pytest.approx([wanted] * 3)


@pytest.mark.parametrize("heading", ["No.", "Ref. no", "beam", "title"])
def test_a_table_can_name_its_rows_under_any_heading(heading, tmp_path):
    (table := tmp_path / "t.csv").write_text(f"{heading},beam.span\nB1,4 m\n02,5 m\n")
    study = sweep(FLOOR, table=table)
    assert study.failed == 0 and not study.notes
    assert list(study.columns[heading]) == ["B1", "02"]


@pytest.mark.parametrize(("heading", "cell"), [("Span", "4"), ("L [m]", "4"), ("material", "C30")])
def test_a_column_that_looks_like_an_input_and_is_none_is_pointed_out(heading, cell, tmp_path):
    (table := tmp_path / "t.csv").write_text(f"{heading},load.1.value\n{cell},2 kN/m\n")
    assert "changes nothing" in sweep(FLOOR, table=table).notes[0]


def test_a_table_can_switch_all_the_reinforcement_off(tmp_path):
    (table := tmp_path / "t.csv").write_text("name,reinforcement\nA,with\nB,without\n")
    case = example("soffit-strip")
    beams = load_case(case), load_case(case, {"reinforcement": None})
    found = sweep(case, table=table, models="fe1d").columns["fe1d.deflection"]
    assert found == pytest.approx([solve(beam).peaks["deflection"].value for beam in beams])


def test_a_range_may_have_decimal_commas():
    study = sweep(FLOOR, {"beam.span": "4,5m:6,5m:3"})
    assert list(study.columns["beam.span"]) == [4500, 5500, 6500]


def test_the_advice_lets_the_grade_decide_in_full():
    own = {"material.timber.E": "9 GPa", "material.timber.G": "500 MPa"}
    note = sweep(FLOOR, {"material.timber.grade": "C24,GL28h"}, set=own).notes[0]
    assert note.endswith("add --set material.timber.E= --set material.timber.G=")


def test_zones_that_leave_bare_stretches_are_solved_together(monkeypatch):
    zones = [
        {"from": "0.3 m", "to": "2 m", "spacing": "150 mm"},
        {"from": "3 m", "to": "0.9 L", "spacing": "300 mm"},
    ]
    changes = {"connection.1.spacing": None, "connection.1.zones": zones}
    monkeypatch.setattr(batches, "_split", lambda rows, error: pytest.fail(repr(error)))
    vary = {"beam.span": "5m,7m", "connection.1.zones.1.spacing": "100mm,400mm"}
    study = sweep(FLOOR, vary, set=changes, models="gamma")
    for row, force in enumerate(study.columns["gamma.connector_force"]):
        own = {path: f"{study.columns[path][row]} mm" for path in vary}
        alone = solve(load_case(FLOOR, changes | own), "gamma")
        assert force == pytest.approx(alone.peaks["connector_force"].value)


def test_a_shallow_plate_has_its_own_stress_beside_a_deep_one():
    case, path = example("upright-strips"), "part.1.height"
    study = sweep(case, {path: "150mm,320mm,400mm"}, models="fossetti,fe1d")
    assert_rows_are_single_solves(case, study, {path: "mm"}, ["fossetti", "fe1d"])


def test_a_listed_shrinkage_is_not_counted_twice_beside_a_swelling(tmp_path):
    strain = '[[load]]\ntype = "strain"\npart = "slab"\nvalue = -0.0003\n'
    (case := tmp_path / "c.toml").write_text(f"{example('design').read_text()}\n{strain}")
    path = f"load.{len(load_case(case).loads)}.value"
    study = sweep(case, {path: "-0.0003,-0.0002,0,0.0002"}, time="final")
    assert_rows_are_single_solves(
        case, study, {}, ["gamma", "fe1d"], lambda b: at_state(b, "sls", "final")
    )
