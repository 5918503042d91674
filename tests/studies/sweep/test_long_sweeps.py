"""Sweeps by the compiled loop, here made to count as long ones; and how many processes pay."""

import json
from pathlib import Path

import numpy as np
import pytest

from tccfem import example, sweep
from tccfem.fe.line.lanes import peaks
from tccfem.studies.sweep import effort
from tccfem.studies.sweep.measures import Options
from tccfem.studies.sweep.sweep_setup import plan_of, study_of

FLOOR = example("floor")
# Some rows have no connector, and some a connection that is too loose for the loop.
VARY = {
    "beam.span": "5m:7m:20",
    "connection.1.stiffness": "1e-7N/mm,50N/mm,15kN/mm,20kN/mm,40kN/mm",
    "connection.1.spacing": "90mm,150mm,200mm,300mm,400mm,500mm,600mm,800mm,1m,5.05m",
}
pytestmark = pytest.mark.usefixtures("run")  # for its empty folder


def study(out=None, **options):
    return sweep(FLOOR, VARY, models="fe1d", out=out, **options)


@pytest.fixture
def sound(monkeypatch):
    """Has an entry for each beam that the loop was given."""
    monkeypatch.setattr(effort, "WORTH_COMPILING", 0)
    found, solve = [], peaks.peak_values

    def watched(*given, **options):
        values, own = solve(*given, **options)
        found.extend(own)
        return values, own

    monkeypatch.setattr(peaks, "peak_values", watched)
    return found


def stop(rows, _):
    if rows > 300:
        raise KeyboardInterrupt


def test_rows_are_those_of_the_plain_solver(request):
    plain = study().columns
    sound = request.getfixturevalue("sound")
    compiled = study().columns
    assert 700 < sum(sound) < len(sound) < 1000
    assert list(compiled) == list(plain) and "fe1d.warnings" in plain
    for name, column in plain.items():
        if column.dtype == object:
            assert compiled[name].tolist() == column.tolist()
        else:
            zero = 1e-11 * np.nanmax(column)  # a lone connector at midspan has no force
            np.testing.assert_allclose(compiled[name], column, rtol=1e-8, atol=zero)


def test_processes_and_resuming_give_the_same_bytes(sound):
    study("one.parquet")
    study("two.parquet", jobs=2)
    with pytest.raises(KeyboardInterrupt):
        study("resumed.parquet", progress=stop)
    study("resumed.parquet", resume=True)
    assert any(sound)
    assert len({path.read_bytes() for path in Path().glob("*.parquet")}) == 1


def test_plain_blocks_never_join_compiled_ones(request):
    with pytest.raises(KeyboardInterrupt):
        study("r.csv", progress=stop)
    request.getfixturevalue("sound")
    done = []
    study("r.csv", resume=True, progress=lambda rows, _: done.append(rows))
    assert done[0] == 0
    assert json.loads(Path("r.csv.study.json").read_text())["compiled"]


@pytest.mark.parametrize(
    ("beams", "models", "compiles", "jobs"),
    [
        (500, "gamma,fe1d", False, 1),
        (1_000_000, "gamma", False, 8),
        (400_000, "fe1d", True, 8),
        (2000, "check", True, 8),
        (500, "check", False, 5),
        (5000, "push", False, 8),
        (100, "fe3d", False, 4),  # by its memory
    ],
)
def test_only_long_studies_compile_and_take_all_cores(monkeypatch, beams, models, compiles, jobs):
    monkeypatch.setattr(effort, "available_cores", lambda: 8)
    monkeypatch.setattr(effort, "_memory", lambda: 16e9)
    plan = plan_of({"beam.span": f"5m:7m:{beams}"}, None, None, "sobol", 0)
    job = study_of(FLOOR, {}, plan, models, Options()).job
    assert (effort.compiles(job, plan), effort.jobs_that_pay(job, plan)) == (compiles, jobs)
