from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import solve_triangular
from structuralcodes.codes import ec2_2004

from benchmarks.creep_table import matching_psi
from tccfem import Beam, Connection, Material, Part, Reinforcement, UniformLoad, solve
from tccfem.beam.design import Design
from tccfem.beam.loads import Condition
from tccfem.design.loading import history
from tccfem.errors import InputError
from tccfem.fe.line.creep import CreepingBeam
from tccfem.fe.line.kelvin import CreepLaw
from tccfem.fe.line.model import lower
from tccfem.studies.creep import creep
from tests.beams import FLOOR, REFERENCE, random_beam

DAYS = np.geomspace(0.01, 1e5, 40)


def stepped(beam, parts, joint, **options):
    """The peaks long after creep that does not age has ended."""
    first = solve(beam, **options)
    laws = [
        CreepLaw(phi * np.array([0.3, 0.7]), np.array([1.0 + n, 100.0 / (1 + n)]))
        for n, phi in enumerate(parts)
    ]
    slipping = [CreepLaw(np.array([joint]), np.array([30.0]))] * len(beam.connections)
    state = CreepingBeam(lower(beam, **options), laws, slipping)
    state.load(first)
    for day in DAYS:
        state.step(day, [0.0] * len(parts))
    return state.peaks()


@pytest.mark.parametrize("shear", [True, False])
def test_equal_creep_scales_the_deflection_and_leaves_the_stresses_alone(shear):
    design = Design(k_def=0.8, k_def_connection=0.8)
    found = creep(replace(REFERENCE["three-parts"], design=design), shear=shear, steps=20)
    growth = -np.expm1(-np.array(found.days)[:, None] / history.TIMBER_DELAYS)
    phi = 0.8 * growth @ history.TIMBER_SHARES
    assert phi[-1] == pytest.approx(0.8, rel=0.02)
    for quantity, values in found.peaks.items():
        expected = values[0] * (1 + phi if quantity == "deflection" else 1)
        np.testing.assert_allclose(values, expected, rtol=1e-6, atol=1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_creep_that_does_not_age_ends_at_the_effective_modulus_solution(seed):
    beam, options = random_beam(seed), {"shear": seed % 3 > 0, "smeared": seed % 4 == 0}
    parts = (3.0, 0.6, 1.5, 0.0)[: len(beam.parts)]
    aged = Condition("final", 0.0, parts, (1.2,) * len(beam.connections))
    final = replace(beam, loads=[replace(load, condition=aged) for load in beam.loads])
    expected = solve(final, **options).peaks
    for quantity, value in stepped(beam, parts, 1.2, **options).items():
        assert value == pytest.approx(expected[quantity].value, rel=3e-4, abs=1e-4), quantity


def test_a_beam_of_one_long_element_starts_from_its_elastic_deflection():
    joist = replace(FLOOR, parts=FLOOR.parts[1:], connections=[])
    elastic, soon, *_, last = creep(joist, steps=10).peaks["deflection"]
    assert soon == pytest.approx(elastic, rel=1e-3)
    assert last == pytest.approx(1.6 * elastic, rel=0.01)  # 1 + k_def, of EN 1995-1-1, Table 3.2


def test_so_does_a_drawn_section_with_a_deep_plate():
    log = Part(
        name="log",
        material=FLOOR.parts[1].material,
        outline=[(0, 0), (200, 0), (140, 240), (60, 240)],
    )
    plate = Reinforcement(
        name="plate", part="log", material=Material(grade="CFRP"), width=4, height=160, z=100
    )
    beam = replace(FLOOR, parts=[FLOOR.parts[0], log], reinforcement=[plate])
    aged = Condition("final", 0.0, (3.0, 0.6), (1.2,))
    expected = solve(
        replace(beam, loads=[replace(load, condition=aged) for load in beam.loads])
    ).peaks
    for quantity, value in stepped(beam, (3.0, 0.6), 1.2, shear=True, smeared=False).items():
        assert value == pytest.approx(expected[quantity].value, rel=3e-4, abs=1e-4), quantity


def test_halving_the_step_changes_little():
    coarse, fine = creep(FLOOR, steps=60), creep(FLOOR, steps=119)
    shared = np.isclose(np.array(fine.days)[:, None], coarse.days, rtol=1e-9).any(axis=1)
    for quantity, values in coarse.peaks.items():
        np.testing.assert_allclose(values, np.array(fine.peaks[quantity])[shared], rtol=2e-3)


def test_ageing_and_shrinkage_match_the_integral_equation():
    """A bonded section by superposition of its whole history, with structuralcodes' EN 1992."""
    beam = Beam(
        length=6000.0,
        parts=[
            replace(FLOOR.parts[0], material=replace(FLOOR.parts[0].material, f_ck=25.0)),
            FLOOR.parts[1],
        ],
        connections=[Connection(rigid=True)],
        loads=FLOOR.loads,
        design=Design(age_at_drying=28.0, shrinkage=-4e-4),
    )
    found = creep(beam, shear=False)
    ec2, h0 = ec2_2004, 900 * 60 / 960
    t = 28 + np.concatenate([[0], np.geomspace(1e-3, found.days[-1], 600)])
    since = np.append(28, (t[1:] + t[:-1]) / 2)
    lasted = np.maximum(t[:, None] - since, 0)
    by_humidity = ec2.phi_RH(h0, 33, 50, ec2.alpha_1(33), ec2.alpha_2(33))
    notional = np.array([ec2.phi_0(by_humidity, ec2.beta_fcm(33), ec2.beta_t0(s)) for s in since])
    phi = notional * (lasted / (lasted + ec2.beta_H(h0, 33, 50, ec2.alpha_3(33)))) ** 0.3
    concrete = np.tril(1 / ec2.beta_E(since, 0.25) + phi) / 30500
    growth = -np.expm1(-lasted[..., None] / history.TIMBER_DELAYS) @ history.TIMBER_SHARES
    timber = np.tril(1 + 0.6 * growth) / 11000
    drying = ec2.eps_cd_0(4, 0.12, 33, ec2.beta_RH(50)) * ec2.k_h(h0)
    shrunk = drying * ec2.beta_ds(t, 28, h0) + ec2.eps_ca_inf(25) * ec2.beta_as(t)
    free = -4e-4 * shrunk / (drying + ec2.eps_ca_inf(25))

    # From histories of strain to histories of stress, and then to the balance at midspan.
    total = np.tri(len(t))
    slab, wood = (
        total @ solve_triangular(J, np.eye(len(t)), lower=True) for J in (concrete, timber)
    )
    axial = np.linalg.inv(np.linalg.inv(slab) / 54000 + np.linalg.inv(wood) / 43200)
    bending = slab * 54000 * 60**2 / 12 + wood * 43200 * 240**2 / 12 + axial * 150**2
    curvature = np.linalg.solve(bending, 4.6 * 6000**2 / 8 - 150 * axial @ free)
    force = axial @ (150 * curvature + free)
    expected = {
        "tension:joist": force / 43200 + 120 * wood @ curvature,
        "compression:slab": force / 54000 + 30 * slab @ curvature,
    }
    for quantity, values in expected.items():
        wanted = np.interp(found.days[1:], t - 28, values)
        np.testing.assert_allclose(found.peaks[quantity][1:], wanted, rtol=2e-3)


def test_a_slab_takes_over_some_of_the_load_that_the_joist_carried_alone():
    design = Design(
        shrinkage=False, creep_coefficient=0.0, k_def_connection=0.0, age_at_loading=1e5
    )
    beam = replace(FLOOR, loads=[UniformLoad(value=1.5, carried_by="joist")], design=design)
    found, bare = creep(beam, years=1000, steps=30, shear=False), 11000 * 180 * 240**3 / 12
    assert found.peaks["deflection"][0] == pytest.approx(5 * 1.5 * 6000**4 / 384 / bare)
    assert found.peaks["compression:slab"][0] == 0
    # Without ageing, the joist alone keeps 1 / (1 + k_def) of the load at its first deflection,
    # and the crept composite beam takes the rest.
    aged = Condition("final", 0.0, (0.0, 0.6), (0.0,))
    rest = solve(
        replace(FLOOR, loads=[UniformLoad(value=1.5 * 0.6 / 1.6, condition=aged)]), shear=False
    )
    expected = found.peaks["deflection"][0] + rest.peaks["deflection"].value
    assert found.peaks["deflection"][-1] == pytest.approx(expected, rel=1e-3)
    assert found.peaks["connector_force"][-1] == pytest.approx(
        rest.peaks["connector_force"].value, rel=2e-3
    )


def test_only_the_lasting_share_of_an_imposed_load_acts():
    beam = replace(FLOOR, loads=[UniformLoad(value=4.6, category="A")])
    first = creep(beam, steps=10, shear=False).peaks["deflection"][0]
    assert first == pytest.approx(0.3 * solve(FLOOR, shear=False).deflection(3000))


def test_each_rule_is_judged_at_the_times_that_the_run_reaches():
    def judged(found):
        return {(row.rule, row.time) for row in found.rules}

    found = creep(FLOOR, steps=20, shear=False)
    finals = {(rule, "final") for rule in ("en1995", "ts19103", "tajnik", "cizmar")}
    assert judged(found) == finals | {("ts19103", "3-7 years")}
    row = found.rules[0]
    assert row.reference == found.peaks[row.quantity][-1]
    assert row.error == pytest.approx(row.value / row.reference - 1)
    assert judged(creep(FLOOR, years=10, steps=10, shear=False)) == {("ts19103", "3-7 years")}
    outside = creep(replace(FLOOR, design=Design(creep_coefficient=2.0)), steps=10, shear=False)
    assert "outside the table" in outside.not_applicable["ts19103"]


@pytest.mark.parametrize("kind", ["ours", "in step"])
def test_the_tables_larger_psi_belongs_to_the_larger_creep_coefficient(kind):
    more, less = (matching_psi(0.5, phi, 0.6, kind) for phi in (3.5, 2.5))
    assert all(more[time] > less[time] for time in more)


@pytest.mark.parametrize(
    ("beam", "options", "message"),
    [
        (replace(FLOOR, loads=[], design=Design(shrinkage=False)), {}, "nothing that lasts"),
        (FLOOR, {"years": 0}, "years"),
        (FLOOR, {"steps": 3}, "steps"),
    ],
)
def test_bad_input_is_named(beam, options, message):
    with pytest.raises(InputError, match=message):
        creep(beam, **options)


def test_a_sag_in_the_deflections_is_told():
    sagging, level = (creep(replace(FLOOR, sag=sag), years=1, steps=10) for sag in (8.0, 0.0))
    assert sagging.peaks["deflection"][-1] == pytest.approx(level.peaks["deflection"][-1] + 8)
    assert any("include the 8 mm" in note for note in sagging.notes)
