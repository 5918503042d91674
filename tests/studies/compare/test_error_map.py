import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from tccfem import (
    Connection,
    NotApplicableError,
    UniformLoad,
    at_state,
    compare,
    example,
    load_case,
    solve,
)
from tccfem.studies.compare import error_map as maps
from tccfem.studies.compare import families
from tccfem.studies.compare.error_map import error_map, errors_of
from tests.beams import FLOOR, REFERENCE, floor


@pytest.fixture(autouse=True)
def coarse(monkeypatch):
    monkeypatch.setattr(maps, "POINTS", 4)


def test_the_numbers_of_the_reference_floor():
    # By hand: EI_0 = 2.775e12, EA* = 3.688e8, lever arm 150, EI_rigid = 1.1073e13, k = 124.75.
    assert families.gamma_numbers(FLOOR) == pytest.approx(
        {"stiffness": 6.971, "loose_share": 0.2506, "connectors": 50, "slenderness": 9.844},
        rel=1e-3,
    )
    assert solve(FLOOR, "exact").working[0]["alpha_L"] == pytest.approx(6.971, rel=1e-3)


def test_the_mark_is_what_compare_finds():
    beam = REFERENCE["floor-point-load"]
    verdicts = {verdict.quantity: verdict.error for verdict in compare(beam).verdicts}
    marks = error_map(beam).marks["case"]
    for name, quantity in [
        ("deflection",) * 2,
        ("connector_force",) * 2,
        ("timber_stress", "tension:joist"),
    ]:
        assert marks[name] == pytest.approx(verdicts[quantity])


def test_a_point_of_the_map_is_the_error_of_a_real_beam_with_those_numbers():
    found = error_map(FLOOR)
    span = 6000 * found.y[1] / found.numbers["slenderness"]
    bedding = 14970 / 120 * (found.x[2] / found.numbers["stiffness"] * 6000 / span) ** 2
    real = replace(floor(stiffness=bedding * span / 50, spacing=span / 50), length=span)
    for quantity, error in errors_of(real, "gamma").items():
        assert found.errors["case"][quantity][1, 2] == pytest.approx(error, abs=1e-6)


@pytest.mark.parametrize(
    ("over", "level"),
    [("connectors", 8), ("loose_share", 0.15), ("loose_share", 0.6), ("slenderness", 20)],
)
def test_a_family_changes_only_the_numbers_that_it_should(over, level):
    numbers = {name: np.ravel(n)[0] for name, n in families.gamma_numbers(FLOOR).items()}
    family = families.gamma_family(FLOOR, over, level, np.array([[2.0], [2.0]]), numbers)
    found = {name: np.ravel(value)[0] for name, value in families.gamma_numbers(family).items()}
    assert found == pytest.approx(numbers | {"stiffness": 2, over: level}, rel=1e-4)


def test_a_loose_slender_floor_has_the_connector_error_of_the_fourier_series():
    # Loose, a point load slips the ends by P L² / 16, and gamma's sine takes P L² / (2 pi²).
    found = error_map(floor(stiffness_per_length=100), loadings=["point"])
    error = found.errors["point"]["connector_force"][-1, 0]
    assert error == pytest.approx(8 / math.pi**2 - 1, abs=0.005)


def test_fossettis_map_is_of_real_beams_and_is_empty_where_none_fits():
    beam = load_case(example("bars"))
    found = error_map(beam, loadings=["uniform"])
    factor = found.y[1] / found.numbers["reinforcement"]
    bars = [replace(bar, diameter=bar.diameter * math.sqrt(factor)) for bar in beam.reinforcement]
    real = families.loaded(replace(beam, reinforcement=bars), "uniform", found.x[0] * beam.depth)
    assert found.errors["uniform"]["deflection"][1, 0] == pytest.approx(
        errors_of(real, "fossetti")["deflection"], abs=1e-8
    )
    tight = replace(
        beam, reinforcement=[replace(bar, z=bar.diameter / 2 + 2) for bar in beam.reinforcement]
    )
    assert error_map(tight).to_dict()["errors"]["case"]["deflection"][-1] == [None] * 4


def test_a_beam_without_a_map_is_told_so():
    with pytest.raises(NotApplicableError, match="two parts that can slip"):
        error_map(load_case(example("i-beam")))


@pytest.mark.parametrize("name", ["renovation", "notches", "two-spans"])
def test_any_two_part_case_can_be_marked(name):
    for over in ("connectors", "loose_share"):
        found = error_map(load_case(example(name)), over=over)
        assert np.isfinite(found.errors["case"]["deflection"]).all()
        assert found.x[0] < found.numbers["stiffness"] < found.x[-1]


def test_the_command(run, floor_file):
    assert list(json.loads(run("map", "--json").out)["errors"]) == list(families.LOADINGS)
    done = run("map", floor_file, "--plot", "map.svg")
    assert (
        done.status == 0
        and "+16.5%" in done.out
        and "hatched is unsafe" in Path("map.svg").read_text()
    )
    assert 'did you mean "point"' in run("map", "--load", "pont").err


@pytest.mark.parametrize("state", [("uls", "initial"), ("sls", "final"), ("uls", "final")])
def test_a_map_at_a_state_is_of_real_beams_at_that_state(state):
    def notched(factor):  # as a notch, whose K_u is not 2/3 of K_ser
        joint = Connection(stiffness=2e5 * factor, stiffness_ultimate=2e5 * factor, spacing=500)
        return replace(load_case(example("design")), connections=[joint])

    found = error_map(notched(1), over="connectors", limit_state=state[0], time=state[1])
    row = 1
    factor = (found.x[1] / found.numbers["stiffness"]) ** 2 * 11 / found.y[row]
    joint = replace(notched(factor).connections[0], spacing=5500 / found.y[row])
    for beam, errors in (
        (notched(1), found.marks["case"]),
        (
            replace(notched(1), connections=[joint]),
            {name: grid[row, 1] for name, grid in found.errors["case"].items()},
        ),
    ):
        verdicts = {v.quantity: v.error for v in compare(at_state(beam, *state)).verdicts}
        for name in ("deflection", "connector_force"):
            assert errors[name] == pytest.approx(verdicts[name], abs=1e-7)


def test_a_standard_loading_keeps_the_design_data():
    beam = load_case(example("design"))
    beam = replace(beam, design=replace(beam.design, service_class=2, shrinkage=False))
    real = at_state(replace(beam, loads=[UniformLoad(value=5.0)]), "sls", "final")
    found = error_map(beam, loadings=["uniform"], time="final")
    assert found.marks["uniform"] == pytest.approx(errors_of(real, "gamma"))
    assert not any("WARNING" in note for note in found.notes)


def test_a_sag_does_not_dilute_the_error():
    assert error_map(replace(FLOOR, sag=20)).marks["case"] == error_map(FLOOR).marks["case"]


def test_corrected_is_mapped_where_it_applies(run):
    found = json.loads(run("map", "--model", "corrected", "--json").out)
    assert list(found["errors"]) == list(families.LOADINGS[:-1]) and "clamp" in found["notes"][0]
    assert "clamp" in run("map", "--model", "corrected", "--load", "cantilever").err


def test_the_commands_tolerance_and_state(run, floor_file):
    done = run("map", floor_file, "--tolerance", "2%", "--time", "final", "--plot", "map.svg")
    assert "within 2%" in done.out and "The time is final" in done.out
    assert "more than 2% too low" in Path("map.svg").read_text()
    assert "K_u" in run("map", "--limit-state", "uls").out
    assert "between 0% and 100%" in run("map", "--tolerance", "150%").err
    assert '"final"' in run("map", "--time", "finl").err
