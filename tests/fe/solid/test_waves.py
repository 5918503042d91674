"""The solver by waves beside the frontal one, with which it shares only the section's matrices."""

import json
from dataclasses import replace

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

from benchmarks.many_bars import with_bars
from benchmarks.measure import peak_bytes
from tccfem import InputError, PointLoad, Support, compare, report, solve
from tccfem.fe import limits
from tccfem.fe.solid import direct, runs, threads
from tccfem.fe.solid.model import build
from tccfem.fe.solid.prism import SLOPES, VALUES
from tccfem.fe.solid.triangles import solid_section
from tccfem.fe.solid.waves import Waves
from tccfem.studies.sweep.workers import one_thread
from tests.beams import FLOOR, REFERENCE, floor, random_beam
from tests.fe.solid.test_solid_beams import EPOXY, reinforced

JOINED = replace(FLOOR, supports=[Support(at=700), Support(at=3100, type="clamp")])


def test_waves_are_orthogonal_on_any_mesh_and_long_ones_are_sines():
    sizes = np.random.default_rng(0).permutation(np.geomspace(0.2, 300, 40))
    waves = Waves(sizes)
    shapes = waves.shapes(range(79))
    weights = np.sqrt(sizes / 2)[:, None]
    cosines, sines = ((own @ VALUES.T * weights).reshape(79, -1) for own in shapes)
    slopes = (shapes[1] @ SLOPES.T / sizes[:, None] * weights).reshape(79, -1)
    assert sines @ sines.T == pytest.approx(np.eye(79), abs=1e-9)
    assert cosines @ cosines.T == pytest.approx(np.eye(79), abs=1e-9)
    assert slopes / waves.numbers[:-1, None] == pytest.approx(cosines, abs=1e-9)
    assert waves.numbers[0] == pytest.approx(np.pi / sizes.sum(), rel=1e-4)


def assert_same_by_both(beam, dimensions, **options):
    prism = build(beam, dimensions, **options).prism
    (moves, forces), (expected, pulls) = (
        plan.solve() for plan in (direct.by_waves(prism)[0], direct.by_front(prism))
    )
    # Both round off as the square of a beam's length over its shortest element.
    for found, wanted in zip([moves, *forces], [expected, *pulls], strict=True):
        assert found == pytest.approx(wanted, abs=1e-6 * abs(wanted).max())


@pytest.mark.parametrize(
    ("beam", "dimensions"),
    [
        (REFERENCE["floor-shrinkage"], 3),
        (REFERENCE["cantilever"], 3),
        (REFERENCE["three-parts"], 2),
        (floor(stiffness=14970, spacing=400, gap=24), 2),
        (reinforced({"width": 50, "height": 1.4, "prestress": 500, "anchor_resistance": 1e5}), 2),
        (JOINED, 2),
        (reinforced({"diameter": 12, "z": 30, "y": 9, "start": 500, **EPOXY}), 2),
        (reinforced({"width": 50, "height": 1.4, "end": 3000}), 3),
        *((random_beam(seed), 2) for seed in (1, 2, 4)),
    ],
)
def test_both_solvers_agree(beam, dimensions):
    assert_same_by_both(beam, dimensions, refine=0.5)


@pytest.mark.parametrize("smeared", [False, True])
def test_they_agree_where_a_long_run_is_cut_through_patches(monkeypatch, smeared):
    monkeypatch.setattr(runs, "LONGEST", 7)
    beam = replace(floor(stiffness=1e5, spacing=700, gap=24), loads=[PointLoad(value=1e4, at=2e3)])
    assert_same_by_both(beam, 2, smeared=smeared)


@pytest.mark.parametrize(("beam", "dimensions"), [(REFERENCE["floor-shrinkage"], 3), (JOINED, 2)])
def test_the_compiled_loops_agree_too(monkeypatch, beam, dimensions):
    monkeypatch.setattr(direct, "_COMPILED_FROM", 0)
    assert_same_by_both(beam, dimensions, refine=0.5)


@pytest.mark.parametrize("compiled_from", [0, np.inf])
@pytest.mark.parametrize("beam", [FLOOR, JOINED], ids=["one run", "joined"])
def test_more_cores_change_no_digit_and_keep_to_the_estimate(monkeypatch, beam, compiled_from):
    monkeypatch.setattr(direct, "_COMPILED_FROM", compiled_from)
    prism, found = build(beam, 3, refine=0.5).prism, []
    for count in (1, 3):
        monkeypatch.setattr(direct, "cores", lambda count=count: count)
        plan = direct.by_waves(prism)[0]
        with threads.on_all_cores():
            found.append(plan.solve()[0])
    assert np.array_equal(*found)
    assert peak_bytes(plan.solve) < plan.memory


def test_threads_take_only_spare_memory(monkeypatch):
    prism = build(JOINED, 2).prism
    alone = direct.by_waves(prism)[0].memory
    monkeypatch.setattr(direct, "cores", lambda: 16)
    assert direct.by_waves(prism)[0].memory > 1.5 * alone
    monkeypatch.setattr(limits, "MEMORY_LIMIT", 1.5 * alone)
    assert direct.by_waves(prism)[0].memory <= 1.5 * alone


def test_a_mesh_past_the_limit_of_the_process_is_refused_before_it_is_solved(monkeypatch):
    resource = pytest.importorskip("resource")
    monkeypatch.setattr(resource, "getrlimit", lambda _: (2e9, 2e9))
    monkeypatch.setattr(direct, "planned", lambda _: direct.Plan(3e9, pytest.fail))
    with pytest.raises(MemoryError, match=r"about 3\.0 GB.* leaves 1\.5 GB"):
        solve(FLOOR, "fe3d", refine=0.5)


def test_a_solid_takes_the_cores_that_it_is_allowed_and_in_a_sweep_one(monkeypatch):
    monkeypatch.setattr(threads, "available_cores", lambda: 8)
    with threadpool_limits(2, "blas"):
        with threads.on_all_cores(), threads.on_all_cores():
            assert threads.cores() == 2
        with one_thread(), threads.on_all_cores():
            assert threads.cores() == 1


def test_a_long_run_never_holds_all_of_its_waves_shapes():
    prism = build(replace(FLOOR, length=60e3), 2).prism
    assert not (plan := direct.by_waves(prism))[1]
    shapes = 2 * 8 * (2 * len(prism.sizes)) * (3 * len(prism.sizes))
    assert peak_bytes(plan[0].solve) < min(shapes / 2, plan[0].memory)


def test_waves_keep_their_digits_over_long_runs_of_short_elements():
    assert_same_by_both(floor(stiffness=1500, spacing=9), 2, refine=0.5)


def test_eight_glued_bars_follow_beam_theory_and_the_coarse_mesh_states_its_error():
    beam = with_bars(8)
    default, coarse = (solve(beam, "fe3d", refine=own) for own in (1, 0.5))
    deflection = default.peaks["deflection"].value
    assert deflection == pytest.approx(solve(beam).peaks["deflection"].value, rel=0.015)
    assert coarse.unknowns < default.unknowns / 2.5
    assert "Its error is up to about 1.0% in the deflection" in coarse.notes[0]
    assert coarse.peaks["deflection"].value == pytest.approx(deflection, rel=0.01)
    assert not any("coarse" in note for note in default.notes)


@pytest.mark.parametrize("seed", range(3))
def test_bars_anywhere_are_meshed_without_shorter_arcs(seed):
    beam, rng = with_bars(8), np.random.default_rng(seed)
    places = np.array([(y, z) for z in (22, 58) for y in (-57, -19, 19, 57)], float)
    places += rng.uniform(-9, 9, places.shape)
    bars = [replace(bar, y=y, z=z) for bar, (y, z) in zip(beam.reinforcement, places, strict=True)]
    section = solid_section(replace(beam, reinforcement=bars), 0.5)
    assert len(section.axes) < 1800  # twice the arcs would give over 2,000
    timber = section.areas(section.members[0], np.ones(8, bool)).sum()
    assert timber == pytest.approx(160 * 520 - 8 * 36 * np.pi, rel=2e-4)


@pytest.mark.parametrize(
    ("limit", "refine", "offer"),
    [(2e7, 1, "--refine 0.5, and the result states"), (2e8, 3, "--refine 2, and compare")],
)
def test_past_the_limit_a_coarser_mesh_is_offered(monkeypatch, limit, refine, offer):
    monkeypatch.setattr(limits, "MEMORY_LIMIT", limit)
    with pytest.raises(InputError, match=f"A coarser mesh fits: use {offer}"):
        solve(FLOOR, "fe3d", refine=refine)


@pytest.mark.usefixtures("no_drawings")
def test_a_report_on_the_coarse_mesh_says_so(tmp_path):
    report(FLOOR, tmp_path / "floor.html", refine=0.5)
    assert "The mesh is coarse" in (tmp_path / "floor.html").read_text(encoding="utf-8")


def test_only_solids_have_a_coarse_mesh():
    found = compare(FLOOR, reference="fe3d", refine=0.5)
    assert "The mesh is coarse" in json.dumps(found.to_dict()["notes"])
    error = found.peaks["fe3d"]["deflection"] - solve(FLOOR, "fe3d").peaks["deflection"].value
    assert 0 < abs(error) < found.mesh_errors["fe3d"]["deflection"]
    for refused in (lambda: solve(FLOOR, refine=0.5), lambda: solve(FLOOR, "fe3d", refine=0.7)):
        with pytest.raises(InputError, match="refine"):
            refused()
