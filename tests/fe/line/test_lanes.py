"""The compiled loop against the plain solver, which the other tests hold to theory."""

from dataclasses import replace

import numpy as np
import pytest

import tccfem
from tccfem import Connection, LinearLoad, PointLoad, Support
from tccfem.compiled import compiling
from tccfem.fe.line.lanes import amplitudes, handover
from tccfem.fe.line.lanes.peaks import one_stage, peak_values
from tccfem.fe.line.model import lower
from tccfem.fe.line.modes import Vibration
from tccfem.fe.line.solver import analyse, by_loop
from tccfem.result.places import Places
from tests.beams import FLOOR, REFERENCE, floor, random_beam

BEAMS = 19  # so that some lanes are left over


def varied(beam, seed=0):
    """A batch with other meshes, sections and loads in each beam."""
    rng = np.random.default_rng(seed)

    def about(value):
        return value * rng.uniform(0.7, 1, (BEAMS, 1))

    joints = [replace(c, spacing=about(c.spacing)) if c.spacing else c for c in beam.connections]
    top = beam.parts[0]
    parts = [replace(top, height=top.height / about(1.0)), *beam.parts[1:]]
    loads = [*beam.loads, PointLoad(value=about(3e3), at=about(beam.length))]
    return replace(beam, parts=parts, connections=joints, loads=loads)


def assert_as_plain(beam, *, shear=True, smeared=False, refine=1):
    """Returns which beams were sound. A stress that is zero has the rounding of the largest."""
    options = {"shear": shear, "smeared": smeared, "refine": refine}
    found, sound = peak_values(one_stage(beam), **options)
    expected = tccfem.solve(beam, **options).peaks
    assert list(found) == list(expected)
    stress = max(peak.value.max() for name, peak in expected.items() if name.unit == "MPa")
    for name, peak in expected.items():
        zero = 1e-10 * stress * (name.unit == "MPa")
        assert found[name][sound] == pytest.approx(peak.value[sound], rel=1e-8, abs=zero), name
    return sound


@pytest.mark.parametrize("shear", [True, False])
@pytest.mark.parametrize("name", REFERENCE)
def test_reference_beams(name, shear):
    assert assert_as_plain(varied(REFERENCE[name]), shear=shear).all()


@pytest.mark.parametrize("seed", range(24))
def test_any_parts_supports_and_loads(seed):
    beam = random_beam(seed)
    glued = Connection(stiffness_per_length=1e4)
    beam = replace(beam, connections=[glued if c.rigid else c for c in beam.connections])
    sound = assert_as_plain(varied(beam, seed), shear=seed % 3 > 0, smeared=seed % 4 == 0)
    assert sound.mean() > 0.7


@pytest.mark.parametrize("name", ["damaged", "prestressed-strip", "zones", "notches"])
def test_examples_on_a_finer_mesh(name):
    beam = tccfem.load_case(tccfem.example(name))
    loads = [*beam.loads, LinearLoad(value=np.linspace(1, 9, BEAMS)[:, None], value_end=0.5)]
    assert assert_as_plain(replace(beam, loads=loads), refine=2).all()


def test_a_limit_state_is_one_stage():
    beam = tccfem.load_case(tccfem.example("design"))
    beam = replace(beam, design=replace(beam.design, shrinkage=False))
    longer = replace(beam, length=beam.length * np.linspace(1, 1.2, BEAMS)[:, None])
    assert assert_as_plain(tccfem.at_state(longer, "uls")).all()


def test_beams_that_would_lose_digits_are_not_sound():
    stiffnesses = np.geomspace(1e-9, 1e9, BEAMS)[:, None]
    sound = assert_as_plain(floor(stiffness=stiffnesses, spacing=120.0))
    assert not sound[:5].any() and sound[-8:].all()


def test_beams_that_it_is_not_for():
    springs = [Support(at=0, stiffness=1e3), Support(at=6000)]
    names = "clt-topping", "renovation", "jacked-strip"
    others = [tccfem.load_case(tccfem.example(name)) for name in names]
    for beam in (floor(rigid=True), replace(FLOOR, supports=springs), *others):
        assert one_stage(beam) is None


def test_the_loop_in_plain_python_gives_the_same_bits(monkeypatch):
    beam, options = varied(REFERENCE["short-strip"]), {"shear": True, "smeared": False, "refine": 1}
    compiled = peak_values(beam, **options)[0]
    monkeypatch.setattr(handover, "solve_groups", handover.solve_groups.__wrapped__)
    np.testing.assert_equal(peak_values(beam, **options)[0], compiled)


def test_a_wrong_answer_is_not_sound(monkeypatch):
    """The balance is worked out from the law, not from the matrices that were solved."""
    tables = handover.shape_tables
    monkeypatch.setattr(
        handover, "shape_tables", lambda *a: (1.001 * tables(*a)[0], *tables(*a)[1:])
    )
    assert not peak_values(varied(FLOOR), shear=False, smeared=False, refine=1)[1].any()


def test_beams_too_large_for_it_are_declined():
    beam = floor(stiffness=1e3, spacing=np.array([[0.5], [0.6]]))
    with pytest.raises(tccfem.SolveError, match="side by side"):
        peak_values(beam, shear=True, smeared=False, refine=1)


def looped(model):
    with compiling():
        return by_loop(model, model.statics)


# Also clamps that hold a glue line's slip, and a section that changes all along a taper.
LOOPED = REFERENCE | {
    name: tccfem.load_case(tccfem.example(name)) for name in ("prestressed-strip", "damaged")
}


@pytest.mark.parametrize("shear", [True, False])
@pytest.mark.parametrize("name", LOOPED)
def test_amplitudes_give_the_plain_solvers_curves(name, shear):
    model = lower(one_stage(varied(LOOPED[name])), shear=shear, smeared=False)
    assert looped(model)
    plain = analyse(model)
    with compiling():
        found = analyse(model)
    assert found.reactions == pytest.approx(plain.reactions, rel=1e-8)
    x = np.linspace(0, model.beam.length, 41)
    for own, other in zip(found.parts.values(), plain.parts.values(), strict=True):
        wanted = other.stress_bottom(x)
        assert own.stress_bottom(x) == pytest.approx(wanted, abs=1e-8 * abs(wanted).max())


def test_the_first_mode_is_the_plain_solvers(monkeypatch):
    solved, solve = [], amplitudes.solve_batch
    monkeypatch.setattr(
        amplitudes, "solve_batch", lambda *given: solved.append(solve(*given)) or solved[-1]
    )
    beams = varied(tccfem.load_case(tccfem.example("two-spans")))
    with compiling():
        found = Vibration(beams, 1).frequencies
    assert any(solved)
    assert found == pytest.approx(Vibration(beams, 1).frequencies, rel=1e-8)


def test_amplitudes_that_cannot_be_trusted_are_left_to_the_plain_solver(monkeypatch):
    loose = floor(stiffness=np.geomspace(1e-9, 1e5, BEAMS)[:, None], spacing=120.0)
    sprung = replace(varied(FLOOR), supports=[Support(at=0, stiffness=1e3), Support(at=6000)])
    for beam in (loose, sprung):
        assert looped(lower(beam, shear=True, smeared=False)) is None
    tables = amplitudes.shape_tables
    monkeypatch.setattr(
        amplitudes, "shape_tables", lambda *a: (1.001 * tables(*a)[0], *tables(*a)[1:])
    )
    assert looped(lower(varied(FLOOR), shear=True, smeared=False)) is None


@pytest.mark.parametrize("side", ["left", "right"])
def test_a_curve_is_sampled_as_it_is_called(side):
    """At both ends, on every jump, and out of order."""
    force = tccfem.solve(varied(FLOOR)).parts["slab"].axial_force
    x = np.hstack([force.grid.x, np.random.default_rng(0).uniform(0, 6000, (BEAMS, 30))])
    with compiling():
        found = Places(force.grid, x, side)(force)
    assert found == pytest.approx(force(x, side), rel=1e-12, abs=1e-6)
