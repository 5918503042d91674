"""Peel stress in the solids, and the closed form beside them."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_bvp

from tccfem import Material, PointLoad, StrainLoad, UniformLoad, compare, layouts, plot, solve
from tests.fe.line.test_hard_cases import plated_beam
from tests.fe.solid.test_solid_beams import EPOXY, reinforced

STRIP = {"width": 50, "height": 1.4, "start": 400, "end": 3600, **EPOXY}
TIMBER = replace(reinforced(STRIP), loads=[UniformLoad(value=5)])
ON_TOP = replace(reinforced(STRIP | {"z": 221.7}), loads=[UniformLoad(value=-5)])


def peel(beam, model, **options):
    (item,) = solve(beam, model, **options).reinforcement.values()
    return item.peel_peak


@pytest.mark.parametrize(("modulus", "shear"), [(50e3, 1.975), (100e3, 2.740), (200e3, 3.696)])
def test_the_closed_form_has_smith_and_tengs_shear(modulus, shear):
    # It leaves out the load on the glued length itself, which they keep.
    end = solve(plated_beam(modulus), "transformed").strip_ends["plate"]
    assert end.shear_peak == pytest.approx((shear, 300), rel=4e-3)


@pytest.mark.parametrize("beam", [plated_beam(100e3), TIMBER])
def test_the_closed_form_solves_two_beams_on_a_bed_of_springs(beam):
    """Their equations of balance, integrated numerically with none of the closed form's neglects."""
    (placed,), (part,), q = beam.placements, beam.parts, beam.loads[0].value
    glue, t, b = placed.item.glue.elastic, placed.item.glue_thickness, placed.shape.width
    (EA1, EI1, y1), (EA2, EI2, y2) = (
        (E * shape.area, E * shape.inertia, shape.height / 2)
        for E, shape in ((part.material.elastic.E, part.shape), (placed.modulus, placed.shape))
    )

    def rates(s, state):
        N, M2, V2, tau, sigma, rise = state
        x = placed.start + s
        M1 = q * x * (beam.length - x) / 2 - M2 - N * (y1 + y2)
        slip = N / EA2 - y2 * M2 / EI2 + N / EA1 - y1 * M1 / EI1
        opening = M1 / EI1 - M2 / EI2
        return [
            b * tau,
            V2 - b * y2 * tau,
            b * sigma,
            glue.G / t * slip,
            rise,
            glue.E / t * opening,
        ]

    def ends(free, middle):
        return [*free[:3], middle[2], middle[3], middle[5]]

    s = np.append(0, np.geomspace(0.01, beam.length / 2 - placed.start, 400))
    exact = solve_bvp(rates, ends, s, np.zeros((6, len(s))), tol=1e-4, max_nodes=20_000)
    assert exact.success
    (end,) = solve(beam, "transformed").strip_ends.values()
    tau, sigma = exact.sol(end.x - placed.start)[3:5]
    # The closed form takes both beams to curve alike when it finds the shear.
    assert end.shear == pytest.approx(tau, abs=0.06 * tau.max())
    assert end.peel == pytest.approx(sigma, abs=0.06 * sigma.max())


@pytest.mark.parametrize(
    ("beam", "within"),
    [(plated_beam(100e3), 0.01), (TIMBER, 0.01), (replace(TIMBER, loads=ON_TOP.loads), 0.05)],
    ids=["concrete", "timber", "in compression"],
)
def test_peak_peel_is_converged(beam, within):
    """`benchmarks/peel.py` does this in 3D too, and runs CalculiX."""
    default, fine = (peel(beam, "fe2d", refine=refine).value for refine in (1, 2))
    assert default == pytest.approx(fine, rel=within)


@pytest.mark.parametrize("model", ["fe2d", "fe3d"])
def test_peel_balances_the_strips_shear_force_and_is_near_the_closed_form_on_concrete(model):
    result = solve(plated_beam(100e3), model)
    plate, closed = result.reinforcement["plate"], result.strip_ends["plate"].peel_peak.value
    assert 300 < plate.peel_peak.x < 301.5 and plate.peel_peak.value == pytest.approx(
        closed, rel=0.15
    )
    # By symmetry, nothing shears the plate at midspan: the glue's pull on a half adds up to nothing.
    pull = plate.peel_stress.integral()
    assert abs(pull(1500)) < 0.01 * pull.maximum().value


def test_a_strip_on_top_under_the_opposite_load_peels_alike():
    under, on_top = (solve(beam, "fe2d") for beam in (TIMBER, ON_TOP))
    assert on_top.strip_ends["r0"].peel == pytest.approx(under.strip_ends["r0"].peel, rel=1e-5)
    # The load itself pulls on the top face, beside the glue.
    assert on_top.reinforcement["r0"].peel_peak.value == pytest.approx(
        under.reinforcement["r0"].peel_peak.value, rel=0.05
    )


def test_the_worse_end_is_taken_and_one_on_a_support_is_held():
    left, right = (
        solve(replace(reinforced(STRIP | own), loads=[PointLoad(value=1e4, at=at)]), "fe1d")
        for own, at in (({"start": 700}, 1500), ({"start": 0, "end": 3300}, 2500))
    )
    assert (left.strip_ends["r0"].x[0], right.strip_ends["r0"].x[0]) == (700, 3300)
    assert left.strip_ends["r0"].peel == pytest.approx(right.strip_ends["r0"].peel)


@pytest.mark.parametrize(
    "item",
    [
        STRIP | {"start": 0, "end": None},
        STRIP | {"glue": None, "glue_thickness": None},
        STRIP | {"z": 30},
        {"diameter": 12, "z": 30, "start": 500, **EPOXY},
    ],
    ids=["ends on supports", "rigid", "embedded", "bar"],
)
def test_what_cannot_lift_off_has_no_peel(item):
    data = solve(reinforced(item), "fe2d").to_dict()["reinforcement"]["r0"]
    assert data["peel_stress_peak"] is None and data["closed_form"] is None


def test_only_the_loads_that_come_after_the_strip_peel_it():
    staged = replace(TIMBER, loads=[*TIMBER.loads, UniformLoad(value=9, carried_by=["beam"])])
    found, plain = (solve(beam, "fe2d") for beam in (staged, TIMBER))
    assert found.strip_ends["r0"].peel == pytest.approx(plain.strip_ends["r0"].peel)
    assert found.reinforcement["r0"].peel_peak == pytest.approx(plain.reinforcement["r0"].peel_peak)


def test_a_part_that_swells_peels_its_strip_as_a_load_of_that_strain_does():
    beam = replace(plated_beam(100e3), loads=[PointLoad(value=1e5, at=x) for x in (60, 2940)])
    strain = 1e5 * 60 / (200 * 300**2 / 6) / 30e3  # of the soffit, between the loads
    loaded, swollen = (
        solve(own, "fe2d")
        for own in (beam, replace(beam, loads=[StrainLoad(part="beam", value=strain)]))
    )
    # The load also bends the beam, which adds a little.
    for peak in (
        lambda r: r.strip_ends["plate"].peel_peak,
        lambda r: r.reinforcement["plate"].peel_peak,
    ):
        assert 0.9 * peak(loaded).value < peak(swollen).value < peak(loaded).value


def test_a_layered_part_bends_with_its_lengthwise_layers():
    plate = replace(
        TIMBER.parts[0], height=None, layers=[40, 40, 40], material=Material(grade="C24")
    )
    beam = replace(TIMBER, parts=[plate], reinforcement=[replace(TIMBER.reinforcement[0], z=None)])
    solid = replace(beam, parts=[replace(plate, layers=None, height=120)])
    layered, whole = (solve(own).strip_ends["r0"].peel_peak.value for own in (beam, solid))
    # Without its middle third, the section has 26/27 of its inertia. It also stretches more easily,
    # which takes a little off.
    assert 1.005 < layered / whole < 27 / 26
    assert 0.3 * layered < peel(beam, "fe2d").value < layered


def test_peel_is_shown_beside_the_shear():
    found = compare(TIMBER, reference="fe2d")
    lines, value = found.to_dict()["glue_lines"]["r0"], peel(TIMBER, "fe2d").value
    assert lines["fe2d"]["peel_stress"] == value and lines["fe1d"]["peel_stress"] is None
    assert "Peaks in the glue line of r0" in found._repr_html_()
    drawn = {line.get_label(): max(line.get_ydata()) for line in plot(found, "peel_stress").lines}
    assert drawn["fe2d"] == pytest.approx(value, rel=0.02)
    assert drawn["closed form"] == pytest.approx(lines["closed_form"]["peel_stress"])
    row = layouts({"strip": TIMBER}).rows[1]
    assert row.peel_closed_form == pytest.approx(drawn["closed form"])
    assert row.peel_stress == pytest.approx(value, rel=0.2)
