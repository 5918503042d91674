"""The fast model of a whole floor."""

from dataclasses import replace

import numpy as np
import pytest

from tccfem import (
    Beam,
    Connection,
    Damage,
    Floor,
    InputError,
    LinearLoad,
    Material,
    NotApplicableError,
    Part,
    PointLoad,
    Prop,
    Reinforcement,
    SagFill,
    SelfWeight,
    StrainLoad,
    Support,
    UniformLoad,
    at_state,
    modes,
    solve,
)
from tccfem.beam.losses import Loss
from tccfem.fe.floor.modes import floor_modes
from tccfem.fe.floor.solver import FloorSolver
from tests.whole_floors import CONCRETE, FIVE_JOISTS, TIMBER, five_joists

SLAB, JOIST = FIVE_JOISTS.parts
EVEN = UniformLoad(value=3.0)
POINT = PointLoad(value=1e4, at=2500, y=0, bearing=200, bearing_width=200)
# Clear of the prop at 2125 mm, whose force has a bearing on a floor and none on one beam.
X = np.delete(np.arange(257.0, 5000, 250), [7, 8])


def test_a_load_over_the_middle_of_five_joists():
    """From a Fourier series for the solid. A fast model may be 1% off."""
    beams = solve(five_joists(POINT), smeared=True).to_dict([2500])["stations"][0]["beams"]
    deflections, forces = [0.868755, 1.335080, 1.691461], [6268.47, 10099.74, 13277.97]
    for own, deflection, force in zip(beams, deflections, forces, strict=False):
        assert own["deflection"] == pytest.approx(deflection, rel=0.01)
        assert own["parts"]["joist"]["axial_force"] == pytest.approx(force, rel=0.01)


def test_the_frequencies_of_five_joists():
    """From the same series."""
    found = floor_modes(FIVE_JOISTS, 4, smeared=True).frequencies
    assert found == pytest.approx([11.973, 14.129, 26.239, 36.81], rel=0.01)


# Without Poisson's ratio, shear lag and squeezing, each beam of an evenly loaded floor is one beam.
UNSQUEEZED = replace(TIMBER, E2=1e6, nu12=0.0, nu13=0.0, nu23=0.0, G13=1e5, G23=500)
BEAMLIKE = replace(
    FIVE_JOISTS,
    spacing=160,
    floor=Floor(beams=2),
    parts=[
        replace(SLAB, width=160, material=replace(CONCRETE, nu=0.0)),
        replace(JOIST, material=UNSQUEEZED),
    ],
    loads=[EVEN],
)
CFRP, GLUE = Material(kind="frp", E=165e3, density=1600), Material(kind="glue", E=3e3)
STRIP = Reinforcement(name="strip", part="joist", material=CFRP, width=80, height=1.4)
WET = replace(EVEN, action="permanent", carried_by="joist")
CRACK = Loss(
    "slab",
    np.array([0, 2e3, 3e3, 5e3]),
    np.zeros(3),
    np.array([60, 20, 60]),
    np.array([0, 1, 0]) > 0,
)
KINDS = {
    "plain": {},
    "rigid": {"connections": [Connection(rigid=True)]},
    "few connectors": {"connections": [Connection(stiffness=3e5, spacing=800, gap=20)]},
    "two spans": {"supports": [Support(at=x) for x in (0, 2800, 4500)]},
    "cantilever": {"supports": [Support(at=0, type="clamp")]},
    "springs": {"supports": [Support(at=0, stiffness=2e3), Support(at=5000, stiffness=5e3)]},
    "settling": {"supports": [Support(at=0), Support(at=2500, settlement=4), Support(at=5000)]},
    "drift": {"loads": [LinearLoad(value=0, value_end=4, start=1000), SelfWeight()]},
    "shrinking": {"loads": [StrainLoad(part="slab", value=-4e-4)]},
    "prestressed": {
        "reinforcement": [
            replace(STRIP, start=500, end=4500, glue=GLUE, glue_thickness=1, prestress=300)
        ]
    },
    "propped": {
        "loads": [WET, EVEN, SagFill(carried_by="joist")],
        "props": [Prop(at=2125, lift=3)],
        "sag": 9,
    },
    "cracked": {"losses": [CRACK]},
    "layered": {
        "parts": [
            Part(name="slab", material=UNSQUEEZED, width=160, layers=[30] * 3),
            BEAMLIKE.parts[1],
        ]
    },
}


def assert_close(found, expected, share):
    assert np.abs(np.subtract(found, expected)).max() <= share * np.abs(expected).max() + 1e-6


@pytest.mark.parametrize("kind", KINDS)
def test_an_evenly_loaded_floor_is_its_beams(kind):
    floor = replace(BEAMLIKE, **KINDS[kind])
    own, alone = solve(floor).beams[1], solve(replace(floor, floor=None))
    assert_close(own.deflection(X), alone.deflection(X), 0.003)
    assert_close(own.reactions, alone.reactions, 0.003)
    assert_close([0, *np.ravel(own.props)], [0, *np.ravel(alone.props)], 1e-9)
    assert_close(own.connections[0].shear_flow(X), alone.connections[0].shear_flow(X), 0.01)
    for name, part in alone.parts.items():
        for curve in ("stress_top", "stress_bottom"):
            assert_close(getattr(own.parts[name], curve)(X), getattr(part, curve)(X), 0.01)
    shear = (result.parts["joist"].shear_stress_max(X) for result in (own, alone))
    assert_close(*shear, 0.02)
    for name, item in alone.reinforcement.items():
        assert_close(own.reinforcement[name].stress(X), item.stress(X), 0.003)


def test_the_middle_joist_of_a_wide_floor_is_the_single_beam():
    """The plate's Poisson's ratio, 0.2, stiffens the slab's own bending by 4%."""
    floor = five_joists(replace(EVEN, category="A"), floor=Floor(beams=21))
    for state in (floor, at_state(floor, "uls", "final")):
        middle, alone = solve(state).beams[10], solve(replace(state, floor=None))
        for name in ("deflection", "tension:joist", "connector_force"):
            assert middle.peaks[name].value == pytest.approx(alone.peaks[name].value, rel=0.015)


def plate(*loads, edges="supported"):
    """4 m square and 40 mm thick."""
    slab = replace(SLAB, width=800, height=40, material=replace(CONCRETE, nu=0.3))
    return Beam(
        length=4000, spacing=800, floor=Floor(beams=5, edges=edges), parts=[slab], loads=loads
    )


RIGIDITY = 31000 * 40**3 / 12 / (1 - 0.3**2)


def test_a_square_plate_on_four_edges():
    """Timoshenko and Woinowsky-Krieger, Theory of Plates and Shells, Table 8; and Navier's frequencies."""
    result, q = solve(plate(UniformLoad(value=0.8))), 1e-3
    middle = np.array([2000.0]), np.array([0.0])
    assert result.surface(*middle) == pytest.approx(0.00406 * q * 4000**4 / RIGIDITY, rel=0.01)
    assert result.slab_moment(*middle) == pytest.approx(0.0479 * q * 4000**2, rel=0.01)
    assert sum(own.reactions.sum() for own in result.beams) + sum(
        result.edge_reactions
    ) == pytest.approx(16e3)
    found = floor_modes(plate(), 4)
    first = np.pi / 2 / 4000**2 * np.sqrt(RIGIDITY / (2500e-12 * 40))
    assert found.frequencies == pytest.approx(first * np.array([2, 5, 5, 8]), rel=0.01)
    assert found.masses[0] == pytest.approx(2500 * 16 * 0.04 / 4, rel=0.01)


@pytest.mark.parametrize("y", [230, 400])
def test_the_moment_under_a_small_load(y):
    """Navier's series, whose moments hold for a plate that shears too. y = 400 is between two bays."""
    load = PointLoad(value=1e3, at=1700, y=y, bearing=60, bearing_width=60)
    k = np.pi * np.arange(1, 1201) / 4000
    along, across = (np.sin(k * at) ** 2 * np.sinc(k * 30 / np.pi) for at in (1700, 2000 + y))
    share = (k**2 + 0.3 * k[:, None] ** 2) / (k**2 + k[:, None] ** 2) ** 2
    found = solve(plate(load)).slab_moment(np.array([1700.0]), np.array([y]))
    assert found == pytest.approx(4e3 / 4000**2 * along @ share @ across, rel=0.02)


def test_a_mode_is_a_result_of_each_beam():
    found = modes(FIVE_JOISTS, 2)
    for shape, surface in zip(found.shapes, found.surfaces, strict=True):
        above = surface(X, 700 * np.arange(-2, 3)).T
        assert_close([own.deflection(X) for own in shape.beams], above, 0.01)
    assert found.hand == modes(five_joists(floor=None), 1).hand


def test_what_each_beam_carries_adds_up_to_statics():
    wall = UniformLoad(value=2, y=-900)
    cases = [[replace(POINT, at=1500, y=1200)], [wall], [StrainLoad(part="slab", value=-4e-4)]]
    solver, x = FloorSolver(five_joists(*cases[0])), np.array([1000.0, 2500.0])
    moments, reactions = solver.carried(cases, x)
    assert_close(moments.sum(axis=1), [[7e6, 7.5e6], [4e6, 6.25e6], [0, 0]], 0.003)
    assert_close(reactions.sum(axis=1), [[7e3, 3e3], [5e3, 5e3], [0, 0]], 1e-6)
    for result, own in zip(solver.solve(cases), reactions, strict=True):
        assert_close([beam.reactions for beam in result.beams], own, 1e-6)


def test_before_the_slab_acts_each_joist_is_alone():
    """5 q L⁴ / 384 EI and q L² / 8 GA, for the shares of the lever rule."""
    result = solve(five_joists(replace(WET, value=4, y=175)))
    unit = 5 * 5000**4 / 384 / (11000 * 140 * 220**3 / 12) + 5000**2 / 8 / (690 * 140 * 220 / 1.2)
    found = [own.deflection(2500) for own in result.beams]
    assert found == pytest.approx(np.array([0, 0, 3, 1, 0]) * unit)
    assert result.surface(np.array([2500.0]), np.array([350.0])) == pytest.approx(2 * unit)
    assert result.to_dict()["floor"]["beam_taken"] == 3


def test_each_joist_has_its_own_prop():
    result = solve(five_joists(replace(WET, value=4, y=175), props=[Prop(at=2500)]))
    forces = [own.props[0].force for own in result.beams]
    assert forces == pytest.approx(np.array([0, 0, 3, 1, 0]) * 5000 * 5 / 8, rel=0.02)
    assert sum(own.reactions.sum() for own in result.beams) == pytest.approx(20e3)
    assert result.beams[0].deflection(2500) > 0


def test_it_says_when_its_mesh_cannot_follow_the_loads():
    def crowded(count):
        loads = [PointLoad(value=1, at=x, y=0, bearing=20) for x in np.linspace(200, 4800, count)]
        return any("short loads" in note for note in solve(replace(BEAMLIKE, loads=loads)).notes)

    assert crowded(30)
    assert not crowded(3)


def test_what_it_refuses():
    with pytest.raises(NotApplicableError, match="no-shear"):
        solve(five_joists(EVEN), shear=False)
    with pytest.raises(InputError, match="GB"):
        solve(five_joists(EVEN), refine=40)
    box = [SLAB, JOIST, replace(SLAB, name="soffit")]
    with pytest.raises(NotApplicableError, match='"soffit" is as wide as the spacing'):
        solve(five_joists(EVEN, parts=box, connections=[Connection(rigid=True)] * 2))


@pytest.mark.parametrize("length", [10, 300], ids=["within an element", "between nodes"])
def test_a_damaged_floor_has_the_moments_of_statics_and_its_beams_frequency(length):
    cut = Damage(part="joist", start=2300, end=2300 + length, depth=100)
    floor = five_joists(floor=Floor(beams=2), damage=[cut])
    x = np.append(X, 2305)
    moments = FloorSolver(floor).carried([[EVEN]], x)[0][0, 0]
    assert moments == pytest.approx(3.0 * x * (5000 - x) / 2, rel=0.005)
    one = modes(replace(floor, floor=None)).frequencies[0]
    assert modes(floor).frequencies[0] == pytest.approx(one, rel=0.02)
