"""`solve`, `check`, `capacity`, `push`, `optimize` and a batch answer by the same rules."""

from dataclasses import replace

import numpy as np
import pytest

from tccfem import (
    Connection,
    Design,
    InputError,
    Material,
    NotApplicableError,
    PointLoad,
    Reinforcement,
    SelfWeight,
    StrainLoad,
    Support,
    UniformLoad,
    Zone,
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
from tccfem.beam.values import column
from tccfem.result import Curve
from tccfem.studies.assess.limits import LIMITS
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
        for name in (own for own in dir(member) if own[0] != "_" and not own.endswith("_peak")):
            if isinstance(value := getattr(member, name), Curve):
                yield name, value


def floor(length=5000, joint=None, loads=(), strip=None, **keys):
    joint = {"stiffness": 2e4, "spacing": 150} if joint is None else joint
    beam = topped(5000, ("C25/30", 700, 70), ("GL24h", 140, 300), {"rigid": True}, 1, 2)
    items = [] if strip is None else carbon(**{"width": 100, "height": 1.4} | strip)
    changes = {"connections": [Connection(**joint)], "loads": [*beam.loads, *loads]}
    return replace(beam, length=length, reinforcement=items, **changes, **keys)


def held(left, right, *kinds):
    return [Support(at=at, type=kind) for at, kind in zip((left, right), kinds, strict=True)]


def zoned(first, second, spacing):
    zones = [Zone(end=first, spacing=spacing), Zone(start=second, spacing=200)]
    return {"stiffness": 2e4, "zones": zones}


def glued(thickness=1.0, **keys):
    return {"glue": EPOXY, "glue_thickness": thickness} | keys


def shrunk(strain):
    return StrainLoad(part="slab", value=strain)


# In each batch, `n` stands for a number that differs among three beams. They are chosen so that
# whatever only some beams have (an overhang, a bare stretch, a sag, a cut end) one of them lacks.
MIXED = {
    "shallow and deep": lambda n: floor(strip={"z": 100, "width": 4, "height": n(40, 180, 61)}),
    "across and narrow": lambda n: floor(strip={"z": 100, "width": n(140, 60, 139)}),
    "lengths": lambda n: floor(n(5000, 1200, 9000)),
    "overhangs": lambda n: floor(supports=held(n(0, 800, 0), n(5000, 5000, 3500), "pin", "pin")),
    "a clamp": lambda n: floor(
        supports=held(n(0, 700, 0), n(5000, 5000, 4000), "clamp", "pin"), loads=[shrunk(-3e-4)]
    ),
    "two clamps": lambda n: floor(supports=held(n(0, 700, 0), n(5e3, 5e3, 4e3), "clamp", "clamp")),
    "two spans": lambda n: floor(supports=[Support(at=x) for x in (0, n(2500, 900, 4100), 5000)]),
    "spacings": lambda n: floor(joint={"stiffness": n(2e4, 100, 1e8), "spacing": n(150, 2400, 60)}),
    "positions": lambda n: floor(
        joint={"stiffness": 1e5, "positions": [n(0, 90, 900), 300, 2000, n(5000, 4800, 2000)]}
    ),
    "zones": lambda n: floor(
        joint=zoned(n(1500, 1000, 2000), n(1500, 3000, 2100), n(100, 40, 450))
    ),
    "strains": lambda n: floor(loads=[shrunk(n(0, -4e-4, 2e-4))]),
    "forces": lambda n: floor(loads=[PointLoad(value=n(1e4, 0, -3e4), at=n(0, 2500, 1234))]),
    "sags": lambda n: floor(joint=zoned(1000, 3000, 100), sag=n(0, 20, -10)),
    "stages": lambda n: floor(
        loads=[dead(n(0, 2, 5), carried_by="joist")], strip=glued(end=n(5000, 4000, 5000))
    ),
    "final state": lambda n: at_state(
        floor(loads=[live(n(0, 3, -9), "snow")], design=Design(k_def=n(0, 0.6, 2))), "uls", "final"
    ),
    "glue lines": lambda n: floor(strip=glued(n(0.1, 1, 8), start=n(0, 0, 900))),
    "cut ends": lambda n: floor(strip={"height": 30, "start": n(0, 0, 900)}),
    "in and under": lambda n: floor(strip=glued(z=n(-1.7, 100, 1.7))),
}


@pytest.mark.parametrize("model", ["transformed", "gamma", "exact", "fe1d", "fe1d smeared"])
@pytest.mark.parametrize("mixed", MIXED)
def test_a_beam_in_a_batch_has_every_curve_that_it_has_alone(model, mixed):
    def solved(pick):
        beam = MIXED[mixed](lambda *values: pick(np.array(values, float)))
        return solve(beam, model.split()[0], smeared="smeared" in model)

    try:
        each = [solved(lambda values, row=row: values.item(row)) for row in range(3)]
    except NotApplicableError:
        with pytest.raises(NotApplicableError):
            solved(column)
        return
    together = solved(column)
    shares = np.linspace(0.0074, 0.9931, 50)
    for row, alone in enumerate(each):

        def agree(name, found, wanted, row=row):
            assert len(found) == 3, name
            assert np.shape(found[row]) == np.shape(wanted), name
            noise = 1e-9 * np.max(np.abs(wanted)) + 1e-9
            assert np.all(abs(found[row] - wanted) <= noise), name

        if model.startswith("fe1d") and not together.stages:  # an idle stage adds only breaks
            nodes = np.unique(together.deflection.grid.x[row])
            assert nodes == pytest.approx(alone.deflection.grid.x, abs=1e-6)
        pairs = list(zip(curves(together), curves(alone), strict=True))
        assert len(pairs) > 15
        for (name, one), (_, other) in pairs:
            agree(name, one(shares * together.beam.length), other(shares * alone.beam.length))
        for key, peak in alone.peaks.items():
            agree(key, column(together.peaks[key].value), [peak.value])
        agree("reactions", together.reactions, alone.reactions)
        # A beam with fewer connectors than the rest ends in entries that carry nothing.
        forces, own = together.connections[0].forces, alone.connections[0].forces
        agree("forces", forces, np.pad(own, (0, forces.shape[-1] - len(own))))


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


def test_check_and_layouts_take_a_strip_off_at_the_same_load_as_push():
    unfactored = bonded(k_mod=1.0, gamma_M=1.0, gamma_G=1.0, bond_strength=5.0)
    loose = push(unfactored, steps=8).debonding
    assert find(check(unfactored), "anchorage:strip").ratio == pytest.approx(1 / loose.factor, 5e-3)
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
