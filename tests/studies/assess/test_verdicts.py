"""A beam in a batch gets what `check` finds of it alone. Other tests hold that to the rules."""

from dataclasses import replace

import numpy as np
import pytest

from tccfem import InputError, Material, Reinforcement, UniformLoad, example, load_case, sweep
from tccfem.beam.rows import each_of, rows_of, stacked
from tccfem.compiled import compiling
from tccfem.design import together
from tccfem.design.analysis.padding import of_like_size
from tccfem.design.checks.record import Check, governing
from tccfem.fe.line import solver
from tccfem.fe.line.lanes import amplitudes
from tccfem.studies.assess import verdicts as module
from tccfem.studies.assess.check import check
from tccfem.studies.assess.decision import decide
from tccfem.studies.assess.verdicts import verdict_of, verdicts


def variants(name, **values):
    """Keys have two underscores for a dot."""
    rows = zip(*values.values(), strict=True)
    keys = [key.replace("__", ".") for key in values]
    return [load_case(example(name), dict(zip(keys, row, strict=True))) for row in rows]


def meshed(beam, end):
    steel = Material(kind="steel", E=200e3, density=7850.0)
    sizes = {"width": 600.0, "height": 0.4, "z": 35.0, "start": 3000.0, "end": end}
    mesh = Reinforcement(name="mesh", part="slab", material=steel, **sizes)
    loads = [*beam.loads, UniformLoad(value=3.0, category="A")]
    return replace(beam, reinforcement=[mesh], loads=loads)


KINDS = {
    # One is cut to its effective width, and one is too wide and warned of.
    "dowels": lambda: variants(
        "design",
        beam__span=["2.2 m", "6.9 m", "5 m"],
        beam__spacing=["1500 mm", "700 mm", "650 mm"],
        part__slab__width=["1500 mm", "700 mm", "700 mm"],
        part__slab__height=["70 mm", "100 mm", "60 mm"],
        connection__1__spacing=["100 mm", "250 mm", "170 mm"],
    ),
    "screws, a prop and notched ends": lambda: variants(
        "screwed-renovation",
        part__joist__height=["220 mm", "250 mm"],
        connection__1__zones__1__first=["120 mm", "40 mm"],
    ),
    "two spans with a mesh": lambda: [
        meshed(beam, end)
        for beam, end in zip(
            variants("two-spans", part__joist__height=["240 mm", "300 mm"]),
            (5200.0, 4100.0),
            strict=True,
        )
    ],
    "a strip, and buckling": lambda: variants(
        "flat-strip", design__free_length=["1 m", "4 m", "7.9 m"], beam__span=["6 m", "7 m", "8 m"]
    ),
}


@pytest.fixture
def batches(monkeypatch):
    """The size of each batch that came to its end."""
    sizes, real = [], module._together

    def counted(*given):
        sizes.append(len(found := real(*given)))
        return found

    monkeypatch.setattr(module, "_together", counted)
    return sizes


def assert_as_alone(verdict, beam, model=None):
    alone = verdict_of(check(beam, model))
    assert (verdict.status, verdict.warnings) == (alone.status, alone.warnings)
    assert [line[:-1] for line in verdict.lines] == [line[:-1] for line in alone.lines]
    # Cracked concrete keeps a ten-thousandth of its stiffness, which costs digits.
    found, wanted = ([line.ratio or 0.0 for line in own.lines] for own in (verdict, alone))
    assert found == pytest.approx(wanted, rel=1e-7)


@pytest.mark.parametrize("kind", KINDS)
def test_beams_go_together_and_each_gets_its_own_checks(kind, batches):
    beams = KINDS[kind]()
    found = verdicts(beams)
    assert batches == [len(beams)]
    for verdict, beam in zip(found, beams, strict=True):
        assert_as_alone(verdict, beam)


@pytest.mark.parametrize("kind", KINDS)
def test_compiled_loops_give_each_its_own_checks_too(kind, monkeypatch):
    solved, solve = [], amplitudes.solve_batch
    monkeypatch.setattr(solver, "WIDTH", 2)  # or so few would be left to the plain solver
    monkeypatch.setattr(
        amplitudes, "solve_batch", lambda *given: solved.append(solve(*given)) or solved[-1]
    )
    with compiling():
        found = verdicts(beams := KINDS[kind]())
    assert any(solved)
    for verdict, beam in zip(found, beams, strict=True):
        assert_as_alone(verdict, beam)


def test_rows_of_like_size_go_together_in_their_order():
    elements = np.tile([20, 300, 21], 200)
    found = [rows.tolist() for rows in of_like_size(elements, 500)]
    assert sorted(row for rows in found for row in rows) == list(range(600))
    assert all(rows == sorted(rows) and len(rows) <= 500 for rows in found)
    assert sum(len(rows) * elements[rows].max() for rows in found) < 1.1 * elements.sum()


def test_a_refused_beam_leaves_the_others_their_answers(batches):
    beams = variants("design", design__slab_mesh_depth=["30 mm", "90 mm", "40 mm"])
    first, refused, last = verdicts(beams, "gamma")
    assert batches == [2]
    with pytest.raises(InputError) as alone:
        check(beams[1], "gamma")
    assert str(refused) == str(alone.value)
    assert_as_alone(first, beams[0], "gamma")
    assert_as_alone(last, beams[2], "gamma")


@pytest.mark.parametrize(
    "parting",
    [{"design__k_mod": [0.6, 0.8, 0.6]}, {"load__1__value": ["20 kN", "-20 kN", "20 kN"]}],
)
def test_a_factor_or_a_sign_that_changes_the_combinations_parts_a_batch(parting, batches):
    beams = variants("flat-strip", beam__span=["6 m", "7 m", "8 m"], **parting)
    found = verdicts(beams, "gamma")
    assert sorted(batches) == [1, 2]
    for verdict, beam in zip(found, beams, strict=True):
        assert_as_alone(verdict, beam, "gamma")


def test_a_batch_that_would_take_too_much_memory_is_cut(batches, monkeypatch):
    beams = variants("flat-strip", beam__span=["9 m", "7 m", "8 m", "6 m"])
    whole = [own.governing.ratio for own in verdicts(beams, "gamma")]
    monkeypatch.setattr(together, "MOST_SAMPLES", 1)
    assert [own.governing.ratio for own in verdicts(beams, "gamma")] == pytest.approx(whole)
    assert batches == [4, 1, 1, 1, 1]


def test_like_beams_are_stacked_and_come_apart_as_they_were():
    beams = variants(
        "design", beam__span=["4 m", "5 m", "6 m"], part__joist__material=["C24", "C30", "C24"]
    )
    (places, batch), (other, lone) = stacked(beams)
    assert (places.tolist(), other.tolist(), batch.batch, lone) == ([0, 2], [1], (2,), beams[1])
    assert each_of(batch, 2) == [rows_of(batch, 0), rows_of(batch, 1)] == beams[::2]


def test_a_sweep_has_each_rows_warnings_and_reason(batches):
    vary = {"part.slab.width": "800mm,0mm,750mm"}
    columns = sweep(example("design"), vary, models="check,decision").columns
    assert batches == [2]  # for both
    assert ["800 mm wide" in text for text in columns["check.warnings"]] == [True, False, False]
    assert "750 mm wide" in columns["decision.warnings"][2]
    assert [bool(text) for text in columns["reason"]] == [False, True, False]
    assert np.isnan(columns["check.ratio"][1])
    alone = decide(load_case(example("design"), {"part.slab.width": "750 mm"}))
    assert columns["decision.status"][2] == alone.status
    assert columns["decision.by_hand"][2] == pytest.approx(alone.governing[0].by_hand)


@pytest.mark.parametrize(
    ("left", "right", "named"),
    [(0.8, 0.8 + 3e-9, "left"), (0.8, 0.8001, "right"), (1.0, 1 + 3e-8, "right")],
)
def test_rounding_does_not_choose_between_mirrored_checks(left, right, named):
    assert governing([Check("left", ratio=left), Check("right", ratio=right)]).name == named
