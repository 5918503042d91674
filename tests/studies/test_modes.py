from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from tccfem import Beam, Material, PointLoad, SelfWeight, Support, UniformLoad, solve
from tccfem.beam.design import Design
from tccfem.beam.loads import GRAVITY
from tccfem.errors import InputError
from tccfem.studies.assess.beam_vibration import criteria_of_2004
from tccfem.studies.modes import modes
from tests import beams
from tests.beams import part, random_beam


def dense(beam):
    densities = {"concrete": 2500.0, "timber": 420.0, "frp": 1600.0}

    def each(items):
        return [
            replace(item, material=replace(item.material, density=densities[item.material.kind]))
            for item in items
        ]

    return replace(beam, parts=each(beam.parts), reinforcement=each(beam.reinforcement))


FLOOR = dense(beams.FLOOR)
MASS = 2500 * 0.9 * 0.06 + 420 * 0.18 * 0.24  # kg/m
WOOD = Material(kind="timber", E=11000.0, G=690.0, density=420.0)
JOIST = Beam(length=4000.0, parts=[part("joist", WOOD, 100.0, 300.0)])
BENDING, JOIST_MASS = 11000 * 100 * 300**3 / 12, 420 * 0.1 * 0.3 * 1e-6


def sine_stiffness(wave):
    """Annex B is exact for a sine, with the half wave as its span."""
    slab, wood = 30500 * 900 * 60, 11000 * 180 * 240
    flexibility = 1 / slab + 1 / wood + np.pi**2 * 120 / (14970 * wave**2)
    return slab * 60**2 / 12 + wood * 240**2 / 12 + 150**2 / flexibility


def test_the_floor_has_the_frequencies_of_sine_waves():
    found = modes(FLOOR, 8, shear=False, smeared=True)
    waves = 6000 / np.arange(1, 9)
    expected = np.pi / (2 * waves**2) * np.sqrt(sine_stiffness(waves) / (MASS * 1e-6))
    np.testing.assert_allclose(found.frequencies, expected, rtol=1e-8)
    np.testing.assert_allclose(found.frequencies[:3], [9.564, 30.68, 61.66], rtol=2e-4)
    np.testing.assert_allclose(found.hand[:2], expected[0] * np.array([1, 4]))
    x = np.linspace(0, 6000, 41)
    for wave, shape in zip(waves[:3], found.shapes, strict=False):
        np.testing.assert_allclose(shape.deflection(x), np.sin(np.pi * x / wave), atol=1e-5)


def test_a_shape_is_the_static_result_of_its_inertia_forces():
    found = modes(FLOOR, 1, shear=False, smeared=True)
    shape, load = found.shapes[0], MASS * 1e-6 * (2 * np.pi * found.frequencies[0]) ** 2
    np.testing.assert_allclose(shape.reactions, load * 6000 / np.pi, rtol=1e-5)
    slab, joist = shape.parts.values()
    moment = slab.moment(3000) + joist.moment(3000) + 150 * joist.axial_force(3000)
    assert moment == pytest.approx(load * (6000 / np.pi) ** 2, rel=1e-5)
    assert joist.rotation(0) == pytest.approx(np.pi / 6000, rel=1e-5)
    shear = slab.shear_force(1400) + joist.shear_force(1400)
    assert shear == pytest.approx(load * 6000 / np.pi * np.cos(np.pi * 1400 / 6000), rel=5e-3)


@pytest.mark.parametrize(
    ("supports", "span", "roots"),
    [
        # The roots of the Euler beam's frequency equations.
        ([Support(at=0, type="clamp")], 4000, [1.875104, 4.694091, 7.854757]),
        ([Support(at=4000, type="clamp")], 4000, [1.875104, 4.694091, 7.854757]),
        ([Support(at=x, type="clamp") for x in (0, 4000)], 4000, [4.730041, 7.853205, 10.995608]),
        ([Support(at=x) for x in (0, 2000, 4000)], 2000, [np.pi, 3.926602, 2 * np.pi]),
        ([Support(at=2000, type="clamp")], 2000, [1.875104, 1.875104, 4.694091]),
    ],
)
def test_other_supports_and_repeated_frequencies(supports, span, roots):
    found = modes(replace(JOIST, supports=supports), shear=False)
    expected = (np.array(roots) / span) ** 2 * np.sqrt(BENDING / JOIST_MASS) / (2 * np.pi)
    np.testing.assert_allclose(found.frequencies, expected, rtol=1e-6)
    assert found.hand is None


def test_shear_deformation_and_added_mass():
    found = modes(replace(JOIST, added_mass=90.0))
    k = np.arange(1, 4) * np.pi / 4000
    flexibility = 1 / (BENDING * k**4) + 1 / (5 / 6 * 690 * 30000 * k**2)
    expected = 1 / np.sqrt(flexibility * (JOIST_MASS + 90e-6)) / (2 * np.pi)
    np.testing.assert_allclose(found.frequencies, expected, rtol=1e-8)


@pytest.mark.parametrize("seed", range(6))
def test_the_default_mesh_is_converged(seed):
    beam, options = dense(random_beam(seed)), {"shear": seed % 2 == 0, "smeared": seed % 3 == 0}
    coarse, fine = modes(beam, 4, **options), modes(beam, 4, refine=2, **options)
    np.testing.assert_allclose(coarse.frequencies, fine.frequencies, rtol=1e-6)
    for shape in coarse.shapes:
        np.testing.assert_allclose(shape.deflection(beam.support_x), 0, atol=1e-6)


def test_a_missing_density_is_named():
    with pytest.raises(InputError, match=r"material\.concrete\.density: is missing, and vibration"):
        modes(beams.FLOOR)
    with pytest.raises(InputError, match="count"):
        modes(FLOOR, 0)


def test_the_floor_criteria_follow_the_standard():
    beam = replace(FLOOR, loads=[], spacing=900.0, design=Design(floor_width=5000.0))
    frequency, static, velocity = criteria_of_2004(beam, "gamma")
    along, across = sine_stiffness(6000) / 1e6 / 0.9, 30500e6 * 0.06**3 / 12  # Nm²/m
    f_1 = np.pi / 72 * np.sqrt(along / (MASS / 0.9))
    n_40 = (((40 / f_1) ** 2 - 1) * (5 / 6) ** 4 * along / across) ** 0.25
    assert (frequency.resistance, frequency.ratio) == pytest.approx((f_1, 8 / f_1))
    assert static.demand == pytest.approx(1e3 * 6000**3 / 48 / sine_stiffness(6000))
    assert velocity.demand == pytest.approx(4 * (0.4 + 0.6 * n_40) / (MASS / 0.9 * 30 + 200))
    assert velocity.resistance == pytest.approx(100 ** (f_1 * 0.01 - 1))

    frequency, static, _ = criteria_of_2004(beam, "fe1d")
    assert frequency.resistance == pytest.approx(modes(beam).frequencies[0])
    loaded = replace(beam, loads=[PointLoad(value=1e3, at=3000)])
    assert static.demand == pytest.approx(solve(loaded).deflection(3000))


def test_permanent_loads_count_as_mass_in_the_criteria():
    heavy = replace(FLOOR, loads=[UniformLoad(value=4 * MASS * 9.81e-3, action="permanent")])
    for model in ("gamma", "fe1d"):
        light = criteria_of_2004(replace(FLOOR, loads=[]), model)[0].resistance
        assert criteria_of_2004(heavy, model)[0].resistance == pytest.approx(light / 2)
    assert any("Loads are not mass" in note for note in modes(heavy).notes)


def test_a_criterion_without_its_data_is_not_made():
    frequency, static, velocity = criteria_of_2004(beams.FLOOR)
    assert (frequency.ratio, velocity.ratio) == (None, None) and static.ratio > 0
    assert "density" in frequency.lacks
    assert criteria_of_2004(FLOOR)[2].lacks == "needs beam.spacing and design.floor_width"
    overhang = replace(JOIST, supports=[Support(at=0), Support(at=2500)])
    assert all(each.ratio is None for each in criteria_of_2004(overhang, "gamma"))
    tip = 1500**2 * 4000 / (3 * BENDING) + 1500 * 4000 / 2500 / (5 / 6 * 690 * 30000)
    assert criteria_of_2004(overhang)[1].demand == pytest.approx(1e3 * tip)


@pytest.mark.parametrize("model", ["gamma", "fe1d"])
def test_a_permanent_load_at_midspan_counts_twice_as_mass(model):
    stove = PointLoad(value=JOIST_MASS * 1e3 * 4000 * GRAVITY, at=2000.0, action="permanent")
    rigid = replace(JOIST.parts[0], material=replace(WOOD, G=1e6))
    beam = replace(JOIST, parts=[rigid], loads=[SelfWeight(), stove])
    # An Euler beam with its own mass again at midspan: u (tan u - tanh u) = 2, with u = beta L / 2.
    u = brentq(lambda u: u * (np.tan(u) - np.tanh(u)) - 2, 0.5, 1.5)
    exact = (u / 2000) ** 2 * np.sqrt(BENDING / JOIST_MASS) / (2 * np.pi)
    assert criteria_of_2004(beam, model)[0].resistance == pytest.approx(exact, rel=0.005)
