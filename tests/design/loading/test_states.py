import json
import math
from dataclasses import replace

import numpy as np
import pytest

from tccfem import InputError, UniformLoad, compare, example, load_case, solve
from tccfem.beam import Connection, Design
from tccfem.design.codes import ts19103
from tccfem.design.loading.states import at_state
from tests.beams import FLOOR, REFERENCE

L, EI_JOIST = 6000.0, 11000 * 180 * 240**3 / 12
WET = UniformLoad(value=1.5, carried_by="joist")


def gamma_deflection(q, E_c, E_t, K):
    """EN 1995-1-1, Annex B, for the floor."""
    EA = 1 / (1 / (E_c * 54000) + math.pi**2 * 120 / (K * L**2) + 1 / (E_t * 43200))
    return 5 * q * L**4 / 384 / (E_c * 16.2e6 + E_t * 207.36e6 + EA * 150**2)


@pytest.mark.parametrize("model", ["transformed", "gamma", "exact", "fe1d"])
def test_the_first_stage_is_the_bare_joist_and_adds_to_the_rest(model):
    result = solve(replace(FLOOR, loads=[WET, *FLOOR.loads]), model, shear=False)
    later, bare = solve(FLOOR, model, shear=False), 5 * 1.5 * L**4 / (384 * EI_JOIST)
    assert result.stages["joist alone"].deflection(L / 2) == pytest.approx(bare)
    assert result.deflection(L / 2) == pytest.approx(bare + later.deflection(L / 2))
    x = np.linspace(1, L - 1, 23)
    added = result.parts["joist"].stress_bottom(x) - later.parts["joist"].stress_bottom(x)
    assert added == pytest.approx(1.5 * x * (L - x) / 2 / (180 * 240**2 / 6), abs=1e-8)
    assert result.parts["slab"].stress_top(x) == pytest.approx(later.parts["slab"].stress_top(x))
    force, later_force = (own.peaks["connector_force"] for own in (result, later))
    assert force.value == pytest.approx(later_force.value)
    assert force.x == pytest.approx(later_force.x, abs=1e-6)  # at 0, but for rounding
    assert result.connections[0].slip_max == pytest.approx(later.connections[0].slip_max)
    assert result.reactions == pytest.approx([18300, 18300])


def test_a_solid_has_stages_too():
    result, later = solve(replace(FLOOR, loads=[WET, *FLOOR.loads]), "fe2d"), solve(FLOOR, "fe2d")
    timoshenko = 5 * 1.5 * L**4 / (384 * EI_JOIST) + 1.5 * L**2 / (8 * 690 * 43200 / 1.2)
    added = result.deflection(L / 2) - later.deflection(L / 2)
    assert added == pytest.approx(timoshenko, rel=0.005)
    force, later_force = (own.peaks["connector_force"] for own in (result, later))
    assert force.value == pytest.approx(later_force.value)
    assert force.x == pytest.approx(later_force.x, abs=1e-6)  # at 0, but for rounding
    assert result.connections[0].slip_max == pytest.approx(later.connections[0].slip_max)


def test_bars_bonded_under_load_take_none_of_it_and_sag_adds_no_stress():
    loads = [UniformLoad(value=3.0, carried_by="beam")]
    beam = replace(REFERENCE["glulam-bars"], loads=loads, sag=12.0)
    result, inertia = solve(beam, shear=False), 140 * 320**3 / 12
    assert result.peaks["tension:bar1"].value == 0
    assert result.peaks["tension:beam"].value == pytest.approx(3 * 5400**2 / 8 * 160 / inertia)
    assert result.deflection(2700) == pytest.approx(12 + 15 * 5400**4 / (384 * 11500 * inertia))


def test_a_plain_beam_says_that_it_is_propped():
    assert any("fully propped assumed" in note for note in solve(FLOOR).notes)
    assert not any("propped" in note for note in solve(replace(FLOOR, loads=[WET])).notes)


def test_en1995_splits_the_load_between_crept_and_fresh_moduli():
    loads = [UniformLoad(value=2.8), UniformLoad(value=1.8, category="A")]
    beam = replace(FLOOR, loads=loads, design=Design(creep_coefficient=3.0, shrinkage=False))
    # In the ultimate state the permanent load governs, so that psi_2 is 1 (2.3.2.2(2)).
    for state, K, g, q, psi_2 in (("sls", 14970, 1, 1, 0.3), ("uls", 9980, 1.35, 1.5, 1.0)):
        wanted = gamma_deflection(g * 2.8 + q * 1.8 * psi_2, 30500 / 4, 11000 / 1.6, K / 2.2)
        wanted += gamma_deflection(q * 1.8 * (1 - psi_2), 30500, 11000, K)
        found = solve(at_state(beam, state, "final"), "gamma")
        assert found.deflection(L / 2) == pytest.approx(wanted)


def test_ts19103_at_three_to_seven_years():
    beam = replace(FLOOR, design=Design(rules="ts19103", creep_coefficient=2.5, shrinkage=False))
    psi = 1.9 - 0.6 * 0.21647**1.1  # gamma as in Čizmar and Vrančić's floor
    wanted = gamma_deflection(4.6, 30500 / (1 + 2.5 * psi), 11000 / 1.3, 14970 / 1.78)
    found = solve(at_state(beam, "quasi-permanent", "3-7 years", rules="ts19103"), "gamma")
    assert found.deflection(L / 2) == pytest.approx(wanted, rel=1e-5)
    assert ts19103.psi_concrete("final", phi=3.0, k_def=0.7, gamma=0) == pytest.approx(8.7 / 4)
    with pytest.raises(InputError, match=r"design\.creep_coefficient = 4: is outside the table"):
        at_state(replace(beam, design=replace(beam.design, creep_coefficient=4)), "sls", "final")
    with pytest.raises(InputError, match="ts19103"):
        at_state(FLOOR, "sls", "3-7y")


@pytest.mark.parametrize(("rules", "share"), [("en1995", 1.0), ("ts19103", 0.9 * 1.35)])
def test_shrinkage_acts_later_with_its_factors(rules, share):
    design = Design(rules=rules, shrinkage=0.0004, creep_coefficient=3.0)
    beam = replace(FLOOR, loads=[], design=design)
    assert at_state(beam, "uls", "initial").loads == ()
    assert at_state(beam, "uls", "final").loads[0].value == pytest.approx(-0.0004 * share)


def test_a_strain_load_is_not_counted_twice():
    assert len(at_state(REFERENCE["floor-shrinkage"], "sls", "final").loads) == 1


def test_a_slab_cast_later_holds_the_joists_creep_back():
    """With no slab to speak of, the joist creeps freely."""
    beam = replace(FLOOR, loads=[WET], design=Design(shrinkage=False))
    bare = 5 * 1.5 * L**4 / (384 * EI_JOIST)
    final = solve(at_state(beam, "sls", "final"), "gamma")
    assert bare < final.deflection(L / 2) < 1.4 * bare and final.peaks["connector_force"].value > 0
    thin = replace(beam, parts=[replace(FLOOR.parts[0], width=0.01, height=1), FLOOR.parts[1]])
    found = solve(at_state(thin, "sls", "final"), "gamma").deflection(L / 2)
    assert found == pytest.approx(1.6 * bare, rel=1e-4)


@pytest.mark.parametrize("model", ["gamma", "fe1d"])
def test_a_batch_at_a_state_is_its_beams_one_by_one(model):
    base = load_case(example("renovation"), {"design.rules": "ts19103"})

    def peaks(height):
        parts = [replace(base.parts[0], height=height), base.parts[1]]
        return solve(at_state(replace(base, parts=parts), "uls", "final"), model).peaks

    together, alone = peaks(np.array([[50.0], [80.0]])), [peaks(50.0), peaks(80.0)]
    for key, peak in together.items():
        assert peak.value == pytest.approx([one[key].value for one in alone], rel=1e-6)


def test_compare_and_solve_take_a_state(run):
    found = compare(at_state(load_case(example("renovation")), "uls", "final"))
    for verdict in found.verdicts:
        assert sum(verdict.causes.values()) == pytest.approx(verdict.error)
    options = ["--model", "gamma", "--limit-state", "uls", "--time", "0", "--json"]
    data = json.loads(run("solve", example("cizmar"), *options).out)
    assert data["connections"][0]["force_max"] == pytest.approx(8931, abs=0.5)
    assert any("no self-weight" in note for note in data["notes"])


@pytest.mark.parametrize(
    "joint",
    [
        {"stiffness": 15000, "spacing": 120, "patch_length": 20},
        {"type": "notch", "depth": 20, "length": 150, "spacing": 800},
    ],
)
def test_a_connector_keeps_its_patch_in_solids_at_a_limit_state(joint):
    """At first, the service state of a permanent load is the beam as it is."""
    beam = replace(FLOOR, connections=[Connection(**joint)])
    given, in_state = (solve(own, "fe2d").peaks for own in (beam, at_state(beam)))
    for quantity, peak in given.items():
        assert in_state[quantity].value == pytest.approx(peak.value, rel=1e-4), quantity
