"""What must hold for every floor, on seeded random ones."""

from dataclasses import replace

import pytest

from tccfem import Connection, Reinforcement, SelfWeight, check, solve_nonlinear
from tests.floors import STEEL, dead, find, mirrored, random_floor

SEEDS = range(8)


def ratios(beam, model=None, **options):
    checks = check(beam, model, **options).checks
    return {(c.name, c.model, c.time): c.ratio for c in checks if c.ratio is not None}


def all_permanent(beam, factor=1.0):
    weight = dead(sum(patch.force for patch in beam.weights()) / beam.length)
    loads = [weight if isinstance(load, SelfWeight) else load for load in beam.loads]
    changes = {"action": "permanent", "category": None}
    return [replace(load, value=load.value * factor, **changes) for load in loads]


@pytest.mark.parametrize("seed", SEEDS[:4])
def test_more_load_never_lowers_the_governing_ratio(seed):
    beam = random_floor(seed, spans=1, shrinkage=False, vibration=False)
    # Without reinforcement, since a least area of steel is asked for only once the slab cracks.
    beam = replace(beam, reinforcement=[])
    found = [
        check(replace(beam, loads=all_permanent(beam, factor))).governing.ratio
        for factor in (0.5, 0.8, 1.0, 1.1, 1.6, 2.5)
    ]
    assert found == sorted(found)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_stiff_bar_never_softens_a_beam(seed):
    plain = replace(random_floor(seed, spans=1, shrinkage=False), reinforcement=[])
    plain = replace(plain, loads=all_permanent(plain))
    host = plain.parts[seed % 2]
    z = host.height * (0.2 + 0.08 * seed)
    bar = Reinforcement(name="bar", part=host.name, material=STEEL, diameter=10, z=z)
    without, stiffer = ratios(plain), ratios(replace(plain, reinforcement=[bar]))
    for key in (key for key in without if key[0] == "deflection"):
        assert stiffer[key] <= without[key] * (1 + 1e-6), key


@pytest.mark.parametrize("seed", SEEDS)
def test_mirroring_changes_no_ratio_and_a_finer_mesh_none_by_one_percent(seed):
    beam = random_floor(seed)
    found = ratios(beam)
    assert ratios(mirrored(beam)) == pytest.approx(found, rel=1e-3)
    if seed % 2:
        by_elements = {key: ratio for key, ratio in found.items() if key[1] == "fe1d"}
        assert ratios(beam, "fe1d", refine=3) == pytest.approx(by_elements, rel=0.01)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_cracked_solution_follows_the_analysis_to_failure(seed):
    """Under the same loads and slip modulus, and with both cracking at f_ctd."""
    same = {"gamma_G": 1.0, "gamma_c": 1.0, "shrinkage": False}
    beam = random_floor(seed + 200, vibration=False, **same)
    slab, joist = beam.parts
    joint = Connection(stiffness=10 ** (4 + seed / 6), spacing=100 + 40 * seed)
    joint = replace(joint, stiffness_ultimate=joint.stiffness)
    beam = replace(beam, connections=[joint], loads=all_permanent(beam, 0.8))

    def cracking_at(f_ctm):
        concrete = replace(slab.material, f_ctm=f_ctm, f_c_mean=1e3)
        return replace(beam, parts=[replace(slab, material=concrete), joist])

    found, yardstick = check(cracking_at(1.0), "fe1d"), solve_nonlinear(cracking_at(0.7))
    assert found.cracks
    deflection = find(found, "deflection")
    assert 0.98 <= deflection.demand / abs(yardstick.deflection(deflection.x)) <= 1.15
    assert 0.98 <= find(found, "connector:1").demand / yardstick.connections[0].force_max <= 1.15
