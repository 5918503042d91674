"""Loads that vary linearly, against the beam tables of any handbook."""

from dataclasses import replace

import numpy as np
import pytest

import tccfem
from tccfem import Beam, Connection, LinearLoad, Material, Part, Support, UniformLoad
from tccfem.errors import InputError, NotApplicableError
from tccfem.layout.mass import mass_by_a_sine
from tests.beams import FLOOR

L, Q, EI = 6000.0, 5.0, 11000 * 100 * 300**3 / 12
JOIST = Part(name="joist", material=Material(grade="C24"), width=100, height=300)
TRIANGLE = Beam(length=L, parts=[JOIST], loads=[LinearLoad(value=0.0, value_end=Q)])
DRIFT = LinearLoad(value=1.0, value_end=9.0, start=700.0, end=5100.0)
approx = pytest.approx


@pytest.mark.parametrize("model", ["transformed", "fossetti", "fe1d"])
def test_a_triangle_on_a_simple_span(model):
    result, x = tccfem.solve(TRIANGLE, model, shear=False), np.linspace(0, L, 13)
    assert result.reactions == approx([Q * L / 6, Q * L / 3])
    assert result.section_moment.peak() == approx((Q * L**2 / 9 / 3**0.5, L / 3**0.5))
    wanted = Q * x * (7 * L**4 - 10 * L**2 * x**2 + 3 * x**4) / (360 * L * EI)
    assert result.deflection(x) == approx(wanted, abs=1e-8)


@pytest.mark.parametrize("model", ["transformed", "fe1d"])
def test_a_triangle_between_clamps(model):
    clamped = replace(TRIANGLE, supports=[Support(at=x, type="clamp") for x in (0.0, L)])
    result = tccfem.solve(clamped, model, shear=False)
    assert result.reactions == approx([3 * Q * L / 20, 7 * Q * L / 20])
    assert result.section_moment(L) == approx(-Q * L**2 / 20)


@pytest.mark.parametrize("model", ["gamma", "exact", "corrected", "fe1d", "fe2d"])
def test_it_is_the_limit_of_small_steps(model):
    edges = np.linspace(700, 5100, 41)
    steps = [
        UniformLoad(value=1 + 8 * (n + 0.5) / 40, start=edges[n], end=edges[n + 1])
        for n in range(40)
    ]
    beam = replace(FLOOR, connections=[Connection(stiffness=4e4, spacing=400.0)])
    smooth, stepped = (tccfem.solve(replace(beam, loads=own), model) for own in ([DRIFT], steps))
    assert smooth.reactions == approx(stepped.reactions, rel=5e-4)
    for name, peak in stepped.peaks.items():
        assert smooth.peaks[name].value == approx(peak.value, rel=3e-3)


def test_a_batch_has_the_answers_of_its_beams():
    batch = replace(FLOOR, loads=[replace(DRIFT, value_end=np.array([[1.0], [9.0]]))])
    for model in ("gamma", "fe1d"):
        alone = tccfem.solve(replace(FLOOR, loads=[DRIFT]), model).peaks["deflection"].value
        assert tccfem.solve(batch, model).peaks["deflection"].value[1] == approx(alone)


def test_the_checks_cut_it_at_the_supports():
    """With only the second span loaded, the first support is pulled by M / l."""
    snow = LinearLoad(value=0.0, value_end=2 * Q, category="snow")
    supports = [Support(at=x) for x in (0.0, L / 2, L)]
    found = tccfem.check(replace(TRIANGLE, supports=supports, loads=[snow]), "gamma").checks
    uplift = next(check for check in found if check.name == "uplift")
    assert uplift.demand == approx(1.5 * Q * (L / 2) * (1 / 16 + 7 / 240))


def test_its_mass_is_where_it_is():
    beam = replace(TRIANGLE, loads=[LinearLoad(value=2.0, value_end=8.0)])
    assert mass_by_a_sine(beam) == approx(5e3 / 9.81)


def test_what_is_refused(tmp_path):
    with pytest.raises(InputError, match="other sign"):
        LinearLoad(value=1.0, value_end=-1.0)
    with pytest.raises(NotApplicableError, match="varies linearly"):
        tccfem.export(replace(FLOOR, loads=[DRIFT]), tmp_path / "floor.xlsx", "gamma")
