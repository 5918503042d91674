"""`solve`, `check`, `capacity`, `push`, `optimize` and a batch answer by the same rules."""

import math
from dataclasses import replace

import numpy as np
import pytest

from tccfem import (
    InputError,
    Material,
    PointLoad,
    Reinforcement,
    SelfWeight,
    StrainLoad,
    Support,
    UniformLoad,
    at_state,
    capacity,
    check,
    example,
    layouts,
    load_case,
    optimize,
    push,
    solve,
)
from tccfem.result import Curve
from tccfem.studies.assess.capacity import LIMITS
from tests.floors import dead, find, live, timber, topped

CARBON, EPOXY = Material(grade="CFRP"), Material(grade="epoxy")
TESTED = Material(grade="GL24h", f_m_mean=40, f_t_mean=32, f_c_mean=32, f_v_mean=5)


def carbon(material=CARBON, **keys):
    return [Reinforcement(name="strip", part="joist", material=material, **keys)]


def bonded(glue=1.0, **design):
    strip = carbon(width=120, height=2.4, start=1200, end=4800, glue=EPOXY, glue_thickness=glue)
    loads = [dead(2e4, at=x, bearing=150) for x in (2000, 4000)]
    return timber(6000, 140, 320, *loads, material=TESTED, reinforcement=strip, **design)


def section(E, width, height, strip, z):
    """The neutral axis and the stiffness of a beam with a strip (E, width, height) set in it."""
    extra = (strip[0] - E) * strip[1] * strip[2]
    axis = (E * width * height**2 / 2 + extra * z) / (E * width * height + extra)
    timber = E * width * height * (height**2 / 12 + (height / 2 - axis) ** 2)
    return axis, timber + extra * (strip[2] ** 2 / 12 + (z - axis) ** 2)


def test_a_strip_across_the_beam_also_passes_on_the_shear_of_the_lamella_below():
    loads = [dead(1e4, at=x) for x in (1800, 3600)]
    beam = timber(5400, 140, 320, *loads, reinforcement=carbon(width=140, height=1.6, z=40))
    axis, EI = section(11500, 140, 320, (165e3, 140, 1.6), 40)
    below = 11500 * 39.2 * (axis - 19.6) + 165e3 * 1.6 * (axis - 40)
    wanted = 13500 * below / EI
    assert find(check(beam), "bond_shear:strip").demand == pytest.approx(wanted, rel=1e-3)
    peak = solve(at_state(beam, "uls")).reinforcement["strip"].bond_stress.peak()
    assert abs(peak.value) == pytest.approx(wanted, rel=1e-3)


def test_a_deep_plate_is_judged_at_its_edge_by_every_study():
    plate = carbon(replace(CARBON, f_tk=200), width=4, height=180, z=100)
    beam = timber(5000, 120, 300, dead(5), reinforcement=plate)
    axis, EI = section(11500, 120, 300, (165e3, 4, 180), 100)
    per_moment, moment = 165e3 * (axis - 10) / EI, 5 * 5000**2 / 8
    curve = push(beam, steps=8)
    assert curve.failure_mode == "CFRP"
    assert curve.failure.factor == pytest.approx(200 / per_moment / moment, rel=1e-3)
    assert curve.hand["transformed"].factors[-1] == pytest.approx(curve.failure.factor, rel=1e-3)
    found = capacity(beam)
    assert found.value("moment", "tension:strip", "initial") == pytest.approx(
        200 / 1.3 / per_moment
    )
    strained = found.value("moment", "debonding_strain:strip", "initial")
    assert strained == pytest.approx(0.006 * 165e3 / per_moment)


def curves(result):
    yield "deflection", result.deflection
    for member in (*result.parts.values(), *result.reinforcement.values(), *result.connections):
        for name in (name for name in dir(member) if not name.startswith("_")):
            if isinstance(value := getattr(member, name), Curve):
                yield name, value


@pytest.mark.parametrize("model", ["transformed", "gamma", "exact", "fe1d"])
@pytest.mark.parametrize(
    "sizes",
    [{"width": (4, 4), "height": (40, 180)}, {"width": (140, 60), "height": (1.6, 1.6)}],
    ids=["shallow and deep", "across and narrow"],
)
def test_a_beam_in_a_batch_has_every_curve_that_it_has_alone(model, sizes):
    def solved(pick):
        strip = carbon(z=100, **{key: pick(values) for key, values in sizes.items()})
        joint = {"stiffness": 2e4, "spacing": 150}
        beam = topped(5000, ("C25/30", 700, 70), ("GL24h", 140, 300), joint, 1, 2)
        return solve(replace(beam, reinforcement=strip), model)

    together, x = solved(lambda values: np.array(values, float)[:, None]), np.arange(37, 5e3, 101)
    for row in range(2):
        alone = solved(lambda values, row=row: values[row])
        pairs = list(zip(curves(together), curves(alone), strict=True))
        assert len(pairs) > 15
        for (name, one), (_, other) in pairs:
            wanted = other(x)
            found = np.broadcast_to(one(x), (2, len(x)))[row]
            assert found == pytest.approx(wanted, abs=1e-6 * abs(wanted).max() + 1e-9), name
        for key, peak in alone.peaks.items():
            assert np.ravel(together.peaks[key].value)[row] == pytest.approx(peak.value, 1e-6), key


def test_a_flat_array_is_not_taken_for_sizes_along_the_beam():
    with pytest.raises(InputError, match="height"):
        solve(timber(5000, 120, np.array([300.0, 450.0]), dead(1e4, at=2500)))


def staged():
    strip = carbon(width=150, height=2.8, start=300, end=8700, glue=EPOXY, glue_thickness=1)
    loads = SelfWeight(carried_by="joist"), dead(3.6, carried_by="joist"), live(5.2, "snow")
    return timber(9000, 160, 520, *loads, reinforcement=strip)


@pytest.mark.parametrize(
    "beam", [staged(), bonded(), load_case(example("design"))], ids=["staged", "bonded", "floor"]
)
def test_at_the_load_that_capacity_names_check_gives_one(beam):
    def raised(load, factor):
        if isinstance(load, SelfWeight) and not load.carried_by:
            return dead(sum(patch.force for patch in beam.weights()) / beam.length * factor)
        return load if load.carried_by else replace(load, value=load.value * factor)

    names = {(effect, limit): kind for kind, (effect, limit) in reversed(LIMITS.items())}
    names["shear", "shear"], seen = "timber_shear", 0
    for own in capacity(beam).capacities:
        limit, _, member = own.limit.partition(":")
        paper = limit in ("edge_stress", "centre_tension", "least", "EI_ef")
        if paper or own.time != "final" or own.reinforced != bool(beam.reinforcement):
            continue
        kind = "concrete_shear" if own.limit == "shear:slab" else names[own.effect, limit]
        found = check(replace(beam, loads=[raised(x, own.factor) for x in beam.loads]), "gamma")
        used = find(found, f"{kind}:{member}", "final", found.models[0])
        assert used.ratio == pytest.approx(1, abs=2e-3), own
        seen += 1
    assert seen >= 6


def test_a_strip_comes_off_by_energy_whatever_its_glue_and_the_plain_beam_goes_on():
    timber_EA, strip_EA = 11500 * 140 * 320, 165e3 * 120 * 2.4
    plain_EI = 11500 * 140 * 320**3 / 12
    bonded_EI = plain_EI + 161.2**2 / (1 / timber_EA + 1 / strip_EA)
    # A crack of width b releases M² / 2b times the change in the beam's compliance.
    wanted = 2 / 1200 * math.sqrt(2 * 0.2 * 120 / (1 / plain_EI - 1 / bonded_EI))
    plain = push(replace(bonded(), reinforcement=[]), steps=8).failure_load
    for glue in (0.5, 4.0):
        curve = push(bonded(glue), steps=8)
        # The shear at the end adds to the energy, as the moment one decay length further in.
        decay = math.sqrt(strip_EA * glue / (120 * EPOXY.elastic.G))
        assert curve.debonding.load == pytest.approx(wanted * 1200 / (1200 + decay), rel=0.015)
        assert curve.failure_load == pytest.approx(plain, rel=1e-3)
        assert any("comes off" in note for note in curve.notes)


def test_check_and_layouts_take_a_strip_off_at_the_same_load_as_push():
    unfactored = bonded(k_mod=1.0, gamma_M=1.0, gamma_G=1.0, bond_strength=5.0)
    loose = push(unfactored, steps=8).debonding
    assert find(check(unfactored), "anchorage:strip").ratio == pytest.approx(1 / loose.factor, 1e-3)
    rows = layouts({"bonded": unfactored}, failure=True).rows
    assert rows[-1].debonding_load == pytest.approx(loose.load, rel=1e-3)


def test_the_shear_beside_a_clamp_does_not_depend_on_the_mesh():
    joint = {"stiffness": 611.5e3, "spacing": 140, "gap": 30}
    beam = topped(3250, ("C20/25", 1050, 60), ("C18", 140, 460), joint, 0, 0)
    loads = [
        UniformLoad(value=4.03, start=150, end=450),
        PointLoad(value=8690, at=150),
        StrainLoad(part="slab", value=3.2e-5),
    ]
    beam = replace(beam, loads=loads, supports=[Support(at=x, type="clamp") for x in (0, 3250)])
    coarse, fine = (push(beam, steps=8, refine=refine).failure_load for refine in (1, 3))
    assert coarse == pytest.approx(fine, rel=0.01)


def test_optimize_counts_a_deflection_from_where_check_does():
    changes = {"beam.sag": "25 mm", "design.deflection_from": "composite"}
    found = optimize(example("design"), deflection="L/300", spacings=["150 mm"], set=changes)
    assert found.winner is not None  # with the sag, no layout could be within 18 mm
