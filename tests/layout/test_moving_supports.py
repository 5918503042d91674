"""Springs and settlements, against the force method of any textbook, worked out here."""

import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest

import tccfem
from tccfem import Beam, Connection, Design, Material, Part, PointLoad, Support, UniformLoad
from tccfem.errors import InputError, NotApplicableError
from tccfem.studies.failure.trial import Trial
from tests.beams import FLOOR

L, Q, K, S, E = 4000.0, 5.0, 2000.0, 10.0, 11000.0
W, EI = 100 * 200**2 / 6, E * 100 * 200**3 / 12
MIDDLE = L**3 / (6 * EI)  # the deflection of the span 2 L under a unit force in its middle
WOOD = Material(kind="timber", E=E, E2=370.0, G=690.0, density=420.0)
approx = pytest.approx


def two_spans(**middle):
    return Beam(
        length=2 * L,
        parts=[Part(name="joist", material=WOOD, width=100, height=200)],
        supports=[Support(at=0.0), Support(at=L, **middle), Support(at=2 * L)],
        loads=[UniformLoad(value=Q, action="permanent")],
    )


def middle_reaction(k=np.inf, s=0.0):
    return (5 * Q * (2 * L) ** 4 / (384 * EI) - s) / (MIDDLE + 1 / k)


MOVING = [
    Support(at=300.0, stiffness=3000.0, settlement=-2.0),
    Support(at=3200.0, stiffness=5000.0, settlement=6.0),
    Support(at=5400.0, settlement=3.0),
]
COMPOSITE = replace(
    FLOOR, supports=MOVING, connections=[Connection(stiffness=15000.0, spacing=600.0, gap=20.0)]
)


def sunk(beam, reactions):
    pairs = zip(beam.supports, reactions, strict=True)
    return [own.settlement + force / (own.stiffness or np.inf) for own, force in pairs]


@pytest.mark.parametrize("model", ["transformed", "fe1d"])
def test_a_spring_whose_foot_settles(model):
    result = tccfem.solve(two_spans(stiffness=K, settlement=S), model, shear=False)
    force = middle_reaction(K, S)
    assert result.reactions == approx([Q * L - force / 2, force, Q * L - force / 2])
    assert result.deflection(L) == approx(S + force / K)


@pytest.mark.parametrize("model", ["transformed", "fe1d"])
def test_a_clamp_on_a_spring_sinks_without_turning(model):
    supports = [Support(at=0.0, type="clamp", stiffness=K), Support(at=2 * L, settlement=S)]
    result = tccfem.solve(replace(two_spans(), supports=supports), model, shear=False)
    tip = Q * (2 * L) ** 4 / (8 * EI) + 2 * Q * L / K
    assert result.reactions[1] == approx((tip - S) / ((2 * L) ** 3 / (3 * EI) + 1 / K))
    alone = tccfem.solve(replace(two_spans(), supports=supports[:1]), model, shear=False)
    assert alone.deflection(2 * L) == approx(tip)


@pytest.mark.parametrize(
    "model", ["transformed", "fossetti", "exact", "gamma", "corrected", "fe2d"]
)
def test_a_simple_span_only_moves(model):
    firm = replace(two_spans(), supports=(), length=6000.0) if model == "fossetti" else FLOOR
    ends = [Support(at=0.0, stiffness=K), Support(at=6000.0, settlement=S)]
    before, after = (tccfem.solve(b, model) for b in (firm, replace(firm, supports=ends)))
    added = 0.75 * firm.loads[0].value * 3000 / K + 0.25 * S
    assert after.deflection(1500.0) - before.deflection(1500.0) == approx(added, rel=1e-4)
    assert after.reactions == approx(before.reactions, rel=1e-4)


def test_gamma_rests_on_its_springs():
    result = tccfem.solve(COMPOSITE, "gamma")
    assert result.deflection(COMPOSITE.support_x) == approx(sunk(COMPOSITE, result.reactions))


@pytest.mark.parametrize(("model", "off"), [("corrected", 0.01), ("fe2d", 0.02)])
def test_each_model_rests_on_its_springs_and_agrees_with_the_elements(model, off):
    result = tccfem.solve(COMPOSITE, model)
    at_supports = result.deflection(COMPOSITE.support_x)
    assert at_supports == approx(sunk(COMPOSITE, result.reactions), rel=1e-5)
    assert result.reactions == approx(tccfem.solve(COMPOSITE).reactions, rel=off)


@pytest.mark.parametrize("model", ["gamma", "corrected", "fe1d"])
def test_a_batch_has_the_answers_of_its_beams(model):
    def beam(k, s):
        middle = Support(at=3200.0, stiffness=k, settlement=s)
        return replace(COMPOSITE, supports=[MOVING[0], middle, MOVING[2]])

    batch = tccfem.solve(beam(np.array([[1e3], [9e3]]), np.array([[0.0], [7.0]])), model)
    for row, own in enumerate([(1e3, 0.0), (9e3, 7.0)]):
        alone = tccfem.solve(beam(*own), model)
        assert batch.reactions[row] == approx(alone.reactions)
        assert batch.peaks["deflection"].value[row] == approx(alone.peaks["deflection"].value)


def test_a_settlement_acts_once_and_on_the_finished_beam():
    wet = replace(COMPOSITE, loads=[UniformLoad(value=2.0, carried_by="joist")])
    springs = [replace(own, settlement=0.0) for own in MOVING]
    bare = Beam(
        length=6000.0, parts=FLOOR.parts[1:], supports=springs, loads=[UniformLoad(value=2.0)]
    )
    terms = [tccfem.solve(own).reactions for own in (bare, replace(COMPOSITE, loads=()))]
    assert tccfem.solve(wet).reactions == approx(sum(terms))


def test_a_stiff_beam_bounces_on_its_springs():
    ends = [Support(at=x, stiffness=1.0) for x in (0.0, 1000.0)]
    found = tccfem.modes(replace(two_spans(settlement=S), length=1000.0, supports=ends), 2)
    bounce = np.sqrt(2 * 1e3 / (420 * 0.1 * 0.2)) / (2 * np.pi)
    assert found.frequencies == approx([bounce, np.sqrt(3) * bounce], rel=1e-3)
    assert found.hand is None


def test_creep_relaxes_a_settlement_and_leaves_a_spring_elastic():
    beam = replace(two_spans(stiffness=K, settlement=S), loads=(), design=Design(k_def=0.6))
    stress = tccfem.creep(beam, years=500, shear=False).peaks["tension:joist"]
    forces = [S / (MIDDLE * (1 + k_def) + 1 / K) for k_def in (0.0, 0.6)]
    assert [stress[0], stress[-1]] == approx([f * L / 2 / W for f in forces], rel=0.01)
    deflection = tccfem.creep(beam, years=500, shear=False).peaks["deflection"]
    assert deflection[-1] == approx(S - forces[1] / K, rel=1e-3)


def test_a_settlement_does_not_grow_with_the_load_to_failure():
    beam = two_spans(stiffness=K, settlement=S)
    loading = Trial(beam, shear=False, smeared=False, refine=1).loading
    path = loading.trace(4, 2.0, 2.0)
    result = loading.result(path)
    assert result.reactions[1] == approx(2 * middle_reaction(K, S / 2))
    assert path.deflections[-1] == approx(result.deflection(loading.limits.x))


@pytest.mark.parametrize("falls", [False, True])
@pytest.mark.parametrize("early", [[], [UniformLoad(value=1.0, carried_by="joist")]])
def test_yielding_connectors_leave_the_beam_on_its_springs(falls, early):
    curve = [(0.1, 1500.0), (0.3, 2000.0), (9.0, 1500.0 if falls else 2500.0)]
    joint = Connection(curve=curve, spacing=600.0)
    beam = replace(COMPOSITE, connections=[joint], loads=[*FLOOR.loads, *early])
    loading = Trial(beam, shear=True, smeared=False, refine=1).loading
    path = loading.trace(4, 1.0, 1.0)
    result = loading.result(path)
    assert path.end is None
    assert result.connections[0].slip_max > 0.3
    assert result.deflection(beam.support_x) == approx(sunk(beam, result.reactions))
    assert path.deflections[-1] == approx(result.deflection(loading.limits.x))


def checked(beam, name, time="initial"):
    graded = replace(beam, parts=[replace(beam.parts[0], material=Material(grade="C24"))])
    found = tccfem.check(graded, "gamma").checks
    return next(own for own in found if (own.name, own.time) == (name, time))


def test_a_settlement_counts_only_where_it_harms():
    firm, settled = (checked(two_spans(settlement=s), "bearing") for s in (0.0, S))
    assert settled.demand == approx(firm.demand) == 1.35 * middle_reaction()
    assert "settlement" not in settled.combination
    for time, k_def in (("initial", 0.0), ("final", 0.6)):
        jacked = checked(two_spans(settlement=-S), "bearing", time)
        assert jacked.demand == approx(1.35 * middle_reaction(s=-S / (1 + k_def)))
        assert jacked.combination == "1.35 G + 1.35 settlement"


def test_a_deflection_limit_is_measured_between_the_supports():
    ends = [Support(at=0.0, stiffness=K), Support(at=L, settlement=S)]
    found = checked(replace(two_spans(), length=L, supports=ends), "deflection")
    assert found.demand == approx(5 * Q * L**4 / (384 * EI))


def test_an_overhang_is_measured_from_the_line_of_its_span():
    ends = [Support(at=0.0, stiffness=K), Support(at=L, stiffness=K, settlement=S)]
    tip = PointLoad(value=1e3, at=2 * L, action="permanent")
    found = checked(replace(two_spans(), supports=ends, loads=[tip]), "deflection")
    assert found.demand == approx(1e3 * L**2 * (2 * L) / (3 * EI), rel=1e-5)


def test_a_limit_state_factors_the_settlement_once():
    state = tccfem.at_state(two_spans(stiffness=K, settlement=S), "uls")
    assert tccfem.solve(state, shear=False).reactions[1] == approx(1.35 * middle_reaction(K, S))


def test_springs_that_hold_nothing_are_refused():
    with pytest.raises(InputError, match=r"stiffness.*at least 1 N/mm.*mechanism"):
        two_spans(stiffness=0.0)
    with pytest.raises(InputError, match="twentieth"):
        two_spans(settlement=500.0)


def test_the_workbook_refuses_a_spring(tmp_path):
    beam = replace(FLOOR, supports=[Support(at=0.0, stiffness=K), Support(at=6000.0)])
    with pytest.raises((InputError, NotApplicableError), match="stiffness or a settlement"):
        tccfem.export(beam, tmp_path / "floor.xlsx", "gamma")


@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is missing")
def test_calculix_runs_the_deck_to_the_same_deflection(tmp_path):
    beam = replace(two_spans(), length=6000.0, supports=MOVING)
    tccfem.export(beam, tmp_path / "beam.inp", model="fe3d")
    subprocess.run(["ccx", "beam"], cwd=tmp_path, check=True, capture_output=True)
    rows = [line.split() for line in (tmp_path / "beam.dat").read_text().splitlines()]
    drop = -np.mean([float(row[3]) for row in rows if len(row) == 4 and row[0].isdigit()])
    x = float((tmp_path / "beam.inp").read_text().split("section at x = ")[1].split()[0])
    assert drop == approx(tccfem.solve(beam).deflection(x), rel=0.01)
