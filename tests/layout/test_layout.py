import gc
import weakref
from dataclasses import replace

import numpy as np
import pytest

from tccfem import Beam, Material, Reinforcement, Support, UniformLoad, solve
from tccfem.layout import layout
from tccfem.layout.layout import layout_of
from tccfem.studies.failure.nonlinear import solve_nonlinear
from tests.beams import FLOOR, part, timber

CFRP = Material(kind="frp", E=165000.0)


def joist(**strip):
    item = Reinforcement(name="strip", part="joist", material=CFRP, width=50, height=2, **strip)
    return Beam(length=4000, parts=[part("joist", timber(), 100, 200)], reinforcement=[item])


@pytest.mark.parametrize(
    ("places", "once", "twice"),
    [
        ([0, 6000], [0, 6000, 0], [0, 6000, 0]),
        ([4500, 500, 2000], [500, 1500, 2500, 1500], [1000, 1500, 2500, 3000]),
        ([1000], [1000, 5000], [2000, 10000]),
    ],
)
def test_overhangs_count_as_often_as_asked(places, once, twice):
    beam = replace(FLOOR, supports=[Support(at=x, type="clamp") for x in places])
    supports = layout_of(beam).supports
    assert supports.lengths(overhangs=1).tolist() == once
    assert supports.lengths(overhangs=2).tolist() == twice


def test_each_beam_of_a_batch_has_its_own_spans():
    supports = [Support(at=0.0), Support(at=np.array([[4000.0], [5000.0]]))]
    lengths = layout_of(replace(FLOOR, supports=supports)).supports.lengths(overhangs=2)
    assert lengths.tolist() == [[0, 4000, 4000], [0, 5000, 2000]]


def test_a_slot_and_its_strip_are_there_only_between_the_strips_ends():
    found, x = layout_of(joist(z=20.0, start=1000.0, end=3000.0)), np.array([500.0, 2000.0])
    assert found.plies["joist"].section(x).area == pytest.approx([20000, 19900])
    assert found.plies["strip"].modulus(x).tolist() == [0, 165000]
    assert not found.prismatic
    assert layout_of(joist()).prismatic


def test_a_layout_is_made_once_and_does_not_keep_its_beam_alive():
    beam = joist()
    assert layout_of(beam) is layout_of(beam)
    gone = weakref.ref(beam)
    gc.disable()
    try:
        del beam
        assert gone() is None
    finally:
        gc.enable()


@pytest.mark.parametrize(
    "solver",
    [solve, lambda beam: solve(beam, "fe2d"), solve_nonlinear],
    ids=["fe1d", "fe2d", "nonlinear"],
)
def test_the_elements_take_a_reinforcements_free_strain_from_the_layout(solver, monkeypatch):
    plain = layout.reinforcement_ply
    monkeypatch.setattr(
        layout, "reinforcement_ply", lambda *given: replace(plain(*given), free_strain=-1e-3)
    )
    # On the neutral axis, the strip and the timber are two springs in series, and do not bend.
    beam = replace(joist(z=100.0), loads=[UniformLoad(value=1.0)])
    force = 1e-3 / (1 / (165000 * 100) + 1 / (11000 * 19900))
    result = solver(beam)
    assert result.reinforcement["strip"].axial_force(2000) == pytest.approx(force, rel=1e-3)
    assert result.parts["joist"].axial_force(2000) == pytest.approx(-force, rel=1e-3)
