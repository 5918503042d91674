"""The concrete that fills a sag, against the sine series of a ponding beam."""

import numpy as np
import pytest

import tccfem
from tccfem import Beam, Connection, Material, Part, Prop, SagFill, Support, UniformLoad
from tccfem.errors import InputError, SolveError

L, WET, SAG, K = 5000.0, 1.3, 20.0, 800 * 2500 * 9.81e-9  # K: the weight of one mm of depth
POURED, FILL = (
    UniformLoad(value=WET, action="permanent", carried_by="joist"),
    SagFill(carried_by="joist"),
)
approx = pytest.approx


def floor(height=180.0, loads=(POURED, FILL), sag=SAG, **keys):
    slab = Part(name="slab", material=Material(grade="C30/37"), width=800, height=60)
    joist = Part(name="joist", material=Material(grade="C24"), width=100, height=height)
    joint = Connection(stiffness=4e4, spacing=250.0)
    return Beam(length=L, parts=[slab, joist], connections=[joint], loads=loads, sag=sag, **keys)


def weight(span=L, sag=SAG, height=180.0):
    """EI w'''' = q + K (sag + w) magnifies each sine term of the dip by 1 / (1 - K / k_n)."""
    n = np.arange(1, 99, 2) * np.pi
    stiffness = 11000 * 100 * height**3 / 12 * (n / span) ** 4
    dips = (4 * WET / n / stiffness + 32 * sag / n**3) / (1 - K / stiffness)
    return K * (dips * 2 * span / n).sum()


def filled(beam, model="gamma"):
    return tccfem.solve(beam, model, shear=False).reactions.sum(axis=-1) - WET * L


@pytest.mark.parametrize("model", ["gamma", "fe1d"])
def test_the_fill_deepens_its_own_sag(model):
    assert filled(floor(), model) == approx(weight(), rel=0.005)


def test_solve_fills_only_when_asked():
    assert filled(floor(loads=[POURED])) == approx(0, abs=1e-6)


def test_a_camber_or_a_lift_that_outlasts_the_casting_needs_no_fill():
    assert filled(floor(sag=-40.0)) == approx(0, abs=1e-6)
    assert filled(floor(sag=0.0, props=[Prop(at=L / 2, lift=5.0)])) == approx(0, abs=1e-6)


def test_over_a_prop_it_fills_what_a_support_there_would_leave():
    supports = [Support(at=x) for x in (0.0, L / 2, L)]
    wanted = filled(floor(sag=0.0, supports=supports))
    assert filled(floor(sag=0.0, props=[Prop(at=L / 2)])) == approx(wanted, rel=0.01)


def test_the_workers_leave_no_concrete_behind():
    workers = UniformLoad(value=1.0, action="imposed", carried_by="joist")
    assert filled(floor(loads=[POURED, workers, FILL])) - L == approx(filled(floor()))


def test_a_batch_has_the_answers_of_its_beams():
    batch = filled(floor(np.array([[180.0], [260.0]])), "fe1d")
    assert batch == approx([filled(floor(height)) for height in (180.0, 260.0)], rel=1e-5)


def test_compare_keeps_the_fill_of_the_sag_that_it_sets_aside():
    reactions = tccfem.compare(floor()).results["fe1d"].reactions
    assert reactions == approx(tccfem.solve(floor()).reactions)


@pytest.mark.parametrize("listed", [[], [FILL]])
def test_the_checks_count_it_once(listed):
    loads = tccfem.check(floor(loads=[POURED, *listed]), "gamma").loads
    fills = [entry.force for entry in loads[1:] if entry.stays]
    assert fills == approx([weight()], rel=0.02)  # the checks' fill includes shear deformation


def test_a_joist_that_ponds_is_refused():
    """K is above the first k_n for this joist, so the series has no sum."""
    with pytest.raises(SolveError, match="the wet concrete ponds"):
        tccfem.solve(floor(110.0))


@pytest.mark.parametrize(
    ("loads", "message"),
    [
        ([FILL, FILL], "listed twice"),
        ([POURED, SagFill()], "name the members"),
        ([SagFill(carried_by="slab")], "is wet"),
    ],
)
def test_what_is_refused(loads, message):
    with pytest.raises(InputError, match=message):
        floor(loads=loads)


def test_a_whole_floor_has_its_fill_at_a_limit_state():
    whole = floor(spacing=800.0, floor=tccfem.Floor(beams=2))
    reactions = tccfem.solve(tccfem.at_state(whole, "uls")).reactions
    assert reactions.sum() / 1.35 - WET * L == approx(weight(), rel=0.04)  # with shear deformation
