"""The slab and CLT across the beams, against statics and the theory of plates."""

import re
from dataclasses import replace

import numpy as np
import pytest

from tccfem import (
    Floor,
    LinearLoad,
    Part,
    PointLoad,
    Support,
    UniformLoad,
    check,
    example,
    load_case,
    solve,
)
from tccfem.design.loading.combinations import ULTIMATE
from tccfem.fe.floor.solver import FloorSolver
from tccfem.layout.stages import plain_beam
from tccfem.note import is_warning
from tccfem.studies.floor import plates
from tccfem.studies.floor.across import HOGGING, SAGGING, SHEAR, Across
from tccfem.studies.floor.actions import FloorActions
from tccfem.studies.floor.analysis import Described
from tccfem.studies.floor.sharing import Sharing

QUIET = {"design.floor_width": None, "design.shrinkage": False, "design.vibration": False}
DESIGN = load_case(example("design"), QUIET)


def across(floor):
    own = Described(floor)
    loads = FloorActions(own.floor, own.lone, own.mean.added, lambda *_: np.empty(0))
    return Across(loads, Sharing(own.floor, 1), own.mean, 0), own.even, loads


def largest(found, effect):
    return max(own.whole.value for own in found.largest(ULTIMATE, effect))


def test_a_wall_between_two_beams_has_the_moment_and_the_shear_of_statics():
    # Long beams hardly hold the slab against turning, so it is a simple span of about 700 mm.
    wall = UniformLoad(value=4.0, y=0, action="permanent")
    plain = replace(DESIGN.parts[0].material, nu=0.0)
    parts = [replace(DESIGN.parts[0], material=plain), replace(DESIGN.parts[1], width=50)]
    found, *_ = across(replace(DESIGN, floor=Floor(beams=2), parts=parts, loads=[wall]))
    assert largest(found, SAGGING) == pytest.approx(1.35 * 4 * (700 / 4 - 100 / 8), rel=0.08)
    assert largest(found, SHEAR) == pytest.approx(1.35 * 4 / 2, rel=0.08)


def test_a_point_load_on_stiff_beams_has_westergaards_moment_and_more_on_soft_ones():
    # For a simply supported strip: P (1 + nu) / (4 pi) ln(2 a / (pi c)) + P / (4 pi), with the
    # radius c = 0.57 of a square's side (Timoshenko and Woinowsky-Krieger, sections 35 and 37).
    strip = 1.2 / (4 * np.pi) * np.log(2 * 700 / (np.pi * 0.57 * 120)) + 1 / (4 * np.pi)
    floor = replace(DESIGN, floor=Floor(beams=2))
    thin = replace(DESIGN.parts[1], width=50)
    hard = replace(thin, material=replace(thin.material, E=2e6, G=1e6, G13=1e6))
    stiff, soft = (
        across(replace(floor, parts=[floor.parts[0], joist], floor=Floor(beams=count)))[0]
        for joist, count in ((hard, 2), (thin, 5))
    )
    assert stiff.per_newton(50, SAGGING).value == pytest.approx(strip, rel=0.25)
    assert soft.per_newton(50, SAGGING).value > max(strip, stiff.per_newton(50, SAGGING).value)


def test_the_mesh_must_carry_the_beams_unequal_deflection_and_a_listed_load():
    safe = PointLoad(value=8e3, at=2750, y=350, action="permanent", bearing=80, bearing_width=80)
    floor = replace(DESIGN, floor=Floor(beams=3), loads=[*DESIGN.loads, safe])
    found = check(replace(floor, design=replace(floor.design, slab_mesh=150)))
    ratios = {(c.name.kind, c.model): c for c in found.checks if c.name.kind.startswith("slab_")}
    assert ratios["slab_bending", "gamma"].ratio < 1 < ratios["slab_bending", "fe1d"].ratio
    assert ratios["slab_bending", "fe1d"] in found.missed_by_hand
    assert ratios["slab_punching", "fe1d"].demand == pytest.approx(1.35 * 8e3)
    assert ratios["slab_hogging", "fe1d"].ratio > 0


@pytest.mark.parametrize(
    ("y", "edges", "perimeter"),
    [
        (350, "free", 400 + 4 * np.pi * 35),
        (-950, "free", (100 + 2 * 150 + 2 * np.pi * 35) / 1.4),
        (-950, ("supported", "free"), 400 + 4 * np.pi * 35),
    ],
)
def test_a_load_by_a_free_edge_punches_through_a_shorter_perimeter(y, edges, perimeter):
    # EN 1992-1-1, Figures 6.13 and 6.15, with beta = 1.4 of Figure 6.21N. The floor ends at 1050 mm.
    safe = PointLoad(value=8e3, at=2750, y=y, action="permanent")
    floor = replace(DESIGN, floor=Floor(beams=3, edges=edges), loads=[safe])
    line = next(c for c in check(floor, "fe1d").checks if c.name.kind == "slab_punching")
    assert {own.symbol: own.value for own in line.working}["u_1"] == pytest.approx(perimeter)


def test_by_hand_alone_a_wall_on_the_overhang_is_listed_as_not_checked():
    wall = UniformLoad(value=8.0, y=650, action="permanent")
    floor = replace(DESIGN, floor=Floor(beams=2), loads=[wall])
    assert any("under loads with a y" in own for own in check(floor, "gamma").not_checked)


@pytest.mark.parametrize("checked", [True, False])
def test_a_warning_tells_of_sharing_by_a_slab_that_is_not_checked(checked):
    wall = UniformLoad(value=1.0, y=0, action="permanent")
    design = replace(DESIGN.design, slab_across=checked)
    found = check(replace(DESIGN, floor=Floor(beams=2), loads=[wall], design=design), "fe1d")
    assert any("it is not checked for that" in note for note in found.notes) != checked


def test_a_use_that_only_a_patch_tells_of_brings_its_point_load():
    room = UniformLoad(value=3.0, y=0, bearing_width=1000, category="B")
    found, rules, loads = across(replace(DESIGN, floor=Floor(beams=2), loads=[room]))
    assert plates.slab_demands(found, rules, loads).hogging.inputs["Q_d"].value == 1.5 * 4.5e3


def test_a_clt_plate_bends_its_cross_layers():
    panel = load_case(example("clt-topping")).parts[1]
    plate = Part(name="plate", material=panel.material, width=700, layers=[30, 20, 30, 20, 30])
    floor = replace(DESIGN, floor=Floor(beams=3), parts=[plate, DESIGN.parts[1]])
    found, rules, loads = across(floor)
    bending, rolling = plates.clt_checks(found, rules, loads, rules.beam.parts[0])
    steps = {step.symbol: step.value for step in bending.working}
    assert steps["Q_d"] == 1.5 * 2e3
    assert bending.demand == pytest.approx(steps["m_Ed"] / (2 * 20**2 / 6))
    assert bending.resistance == pytest.approx(0.8 * 24 / 1.25)
    most = max(found.per_newton(50, way).value for way in (SAGGING, HOGGING))
    assert steps["m_Ed"] >= 3e3 * most
    assert rolling.demand > 1.5 * 3e3 / (4 * 180) / 130


def under_walls_on_the_overhangs(top, width, **keys):
    """4 kN/m stand 250 mm past each beam. Nothing twists, and the beams are deep enough to carry
    nearly all, so statics gives their moment and their shear."""
    walls = [UniformLoad(value=4.0, y=y, action="permanent") for y in (-600, 600)]
    parts, design = (
        [top, replace(DESIGN.parts[1], width=width, height=600)],
        replace(DESIGN.design, **keys),
    )
    floor = replace(DESIGN, floor=Floor(beams=2), parts=parts, loads=walls, design=design)
    return {line.name.kind: line for line in check(floor, "fe1d").checks}, 1.35 * 4


def test_the_mesh_carries_walls_on_the_overhangs():
    found, load = under_walls_on_the_overhangs(DESIGN.parts[0], 50, slab_mesh=200)
    force = 0.2 * 500 / 1.15
    assert found["slab_hogging"].demand == pytest.approx(load * 250, rel=0.05)
    assert found["slab_hogging"].resistance == pytest.approx(force * (35 - force / (2 * 25 / 1.5)))


def test_the_cross_layers_carry_walls_on_the_overhangs():
    panel = load_case(example("clt-topping")).parts[1]
    plate = Part(name="plate", material=panel.material, width=700, layers=[30, 20, 30])
    found, load = under_walls_on_the_overhangs(plate, 240)
    # Above a wide beam the plate hardly bends, so its moment is largest at the beam's side.
    bending, rolling = load * (250 - 120) / (20**2 / 6), 1.5 * load / 80
    assert found["plate_bending"].ratio == pytest.approx(bending / (0.6 * 24 / 1.25), rel=0.1)
    assert found["plate_rolling_shear"].ratio == pytest.approx(rolling / (0.6 * 0.7 / 1.25), 0.1)


def test_a_listed_load_shears_a_floor_that_is_all_plate():
    panel = load_case(example("clt-topping")).parts[1]
    plate = Part(name="plate", material=panel.material, width=700, layers=[30, 20, 30])
    safe = PointLoad(value=2e4, at=2750, y=350, action="permanent")
    floor = replace(DESIGN, floor=Floor(beams=2), parts=[plate], connections=[], loads=[safe])
    found, rules, loads = across(floor)
    rolling = list(plates.clt_checks(found, rules, loads, plate))[1]
    assert rolling.demand == pytest.approx(
        1.5 * 1.35 * 2e4 / (4 * 180) / 80
    )  # spread at 45 degrees


def of_three(*loads, **changes):
    found = check(replace(DESIGN, floor=Floor(beams=3), loads=loads, **changes), "fe1d")
    return {line.name.kind: line for line in found.checks if line.time == "initial"}, found


def all_plate(count, width, *loads, edges="free"):
    material, spacing = load_case(example("clt-topping")).parts[1].material, width / count
    plate = Part(name="plate", material=material, width=spacing, layers=[40] * 5)
    floor = Floor(beams=count, edges=edges)
    return replace(DESIGN, floor=floor, spacing=spacing, parts=[plate], connections=[], loads=loads)


def test_the_twisting_moment_is_naviers():
    # Timoshenko and Woinowsky-Krieger, section 28: at the quarter points of a square plate.
    m, n = np.meshgrid(*[np.arange(1, 40, 2)] * 2)
    series = np.sum(np.cos(m * np.pi / 4) * np.cos(n * np.pi / 4) / (m**2 + n**2) ** 2)
    slab, load = replace(DESIGN.parts[0], width=1100), UniformLoad(value=1.1)
    held = Floor(beams=5, edges="supported")
    floor = replace(DESIGN, floor=held, spacing=1100, parts=[slab], connections=[], loads=[])
    fields = FloorSolver(plain_beam(floor, [])).slab_fields([[load]], [1375], [-1375])
    assert -fields[0, 1].item() == pytest.approx(16e-3 * 5500**2 * 0.8 / np.pi**4 * series, 0.03)


def test_a_slab_that_twisting_cracks_leaves_a_wall_to_the_beam_under_it():
    # Two thin beams share it by the slab's twist alone, which is past cracking here.
    thin = replace(DESIGN, parts=[DESIGN.parts[0], replace(DESIGN.parts[1], width=70, height=340)])
    wall = UniformLoad(value=5.0, action="permanent")
    pair = replace(thin, floor=Floor(beams=2), loads=[replace(wall, y=350)])
    shared, alone = (
        max(line.ratio for line in check(own, "fe1d").checks if line.name.kind == "timber_bending")
        for own in (pair, replace(thin, loads=[wall]))
    )
    assert 0.85 * alone < shared < alone


@pytest.mark.parametrize(("apart", "outline"), [(0, 400), (100, 600)])
def test_loads_that_stand_together_punch_together(apart, outline):
    dead = PointLoad(value=6e3, at=2700, y=350, action="permanent")
    line = of_three(dead, replace(dead, at=2700 + apart, action="imposed"))[0]["slab_punching"]
    assert line.demand == pytest.approx((1.35 + 1.5) * 6e3)
    steps = {own.symbol: own.value for own in line.working}
    assert steps["u_1"] == pytest.approx(outline + 4 * np.pi * 35)  # EN 1992-1-1, Figure 6.13


def test_a_load_at_a_cantilevers_tip_punches_at_an_edge_and_one_on_a_support_warns():
    post = PointLoad(value=6e3, at=5450, y=350, action="permanent")
    lines, found = of_three(post, supports=[Support(at=0), Support(at=4500)])
    steps = {own.symbol: own.value for own in lines["slab_punching"].working}
    assert steps["u_1"] == pytest.approx((300 + 2 * np.pi * 35) / 1.4)  # Figures 6.15 and 6.21N
    warned = [any("only the beams" in n for n in own.notes) for own in (found, of_three(post)[1])]
    assert warned == [False, True]


def test_a_wall_that_is_given_as_one_long_force_shears_the_slab():
    wall = PointLoad(value=5e4, at=2750, y=350, bearing=5000, action="permanent")
    found, *_ = across(replace(DESIGN, floor=Floor(beams=2), loads=[replace(wall, y=0)]))
    assert largest(found, SHEAR) == pytest.approx(1.35 * 10 / 2, rel=0.1)


def test_a_wall_shears_a_floor_that_is_all_plate():
    # Half of it goes each way. A little stays in the plate right under it.
    found, *_ = across(all_plate(2, 4800, UniformLoad(value=20.0, y=0, action="permanent")))
    assert largest(found, SHEAR) == pytest.approx(1.35 * 20 / 2, rel=0.1)


def test_on_springs_the_concentrated_load_stands_at_the_slabs_end_too():
    springs = [Support(at=at, stiffness=2e4) for at in (0, 5500)]
    floor = replace(DESIGN, floor=Floor(beams=3), supports=springs)
    force = PointLoad(value=1.0, at=60, y=350, bearing=120, bearing_width=120)
    there = solve(replace(floor, loads=[force])).slab_peaks["sagging"].value
    assert across(floor)[0].per_newton(50, SAGGING).value == pytest.approx(there, rel=0.03)


def test_a_slab_cast_without_props_still_carries_itself_across():
    wet = UniformLoad(value=2.1, action="permanent", carried_by=["joist"])
    thin = [DESIGN.parts[0], replace(DESIGN.parts[1], width=50)]
    found, *_ = across(replace(DESIGN, floor=Floor(beams=2), parts=thin, loads=[wet]))
    at_first = next(own for own in found.largest(ULTIMATE, HOGGING) if own.scheme.time == "initial")
    # Statics gives the overhang's mean. Along the span it varies, at most as a sine.
    assert 1 < at_first.whole.value / (1.35 * 2.1 / 700 * 325**2 / 2) < np.pi / 2


@pytest.mark.parametrize(("count", "incomplete"), [(1, True), (6, False)])
def test_wide_strips_of_a_plate_do_not_pass_by_their_mean(count, incomplete):
    # Between supported edges the deflection is about a sine, whose mean is 2 / pi of its peak.
    floor = all_plate(count, 4800, UniformLoad(value=60 / count), edges="supported")
    assert across(floor)[0].unevenness == pytest.approx(np.pi / 2 if incomplete else 1.04, rel=0.05)
    assert any(c.name.kind == "flange_width" for c in check(floor, "fe1d").checks) == incomplete


def test_a_slab_that_sags_past_its_beams_limit_warns():
    floor = replace(DESIGN, floor=Floor(beams=2), loads=[UniformLoad(value=1.0, y=650)])
    solved = solve(floor)
    more = solved.slab_peaks["deflection"].value / solved.peaks["deflection"].value
    assert across(floor)[0].unevenness == pytest.approx(more, rel=0.1)
    limit = 5500 / solved.peaks["deflection"].value / 1.1
    strict = replace(floor.design, deflection_instant=limit, deflection_final=100)
    assert any(
        "more than any beam" in n for n in check(replace(floor, design=strict), "fe1d").notes
    )


def rolling_shear(floor):
    return list(plates.clt_checks(*across(floor), floor.parts[0]))[1]


def test_a_load_at_a_free_corner_punches_through_a_quarter_of_its_perimeter():
    post = PointLoad(value=6e3, at=5450, y=1000, action="permanent")
    overhanging = [Support(at=0), Support(at=4500)]
    line = of_three(post, supports=overhanging)[0]["slab_punching"]
    steps = {own.symbol: own.value for own in line.working}
    assert steps["u_1"] == pytest.approx((200 + np.pi * 35) / 1.5)  # Figures 6.15 and 6.21N
    plate = replace(all_plate(2, 2100, post), supports=overhanging)
    assert rolling_shear(plate).demand == pytest.approx(1.5 * 1.35 * 6e3 * 1.5 / 400 / 200)


@pytest.mark.parametrize(("at", "y"), [(250, 0), (2750, 2150)], ids=["an end", "an edge"])
def test_a_load_near_a_support_shears_a_plate_on_that_side(at, y):
    # By the method of images, a force at a from a simply supported edge gives it P / (pi a).
    post = PointLoad(value=2e4, at=at, y=y, action="permanent")
    found = rolling_shear(all_plate(2, 4800, post, edges="supported"))
    assert found.demand == pytest.approx(1.5 * 1.35 * 2e4 / (np.pi * 250) / 200, rel=0.05)


def test_an_imposed_point_load_on_clt_has_the_strength_of_its_own_duration():
    found = rolling_shear(all_plate(2, 2400, PointLoad(value=2e4, at=2750, y=0, category="A")))
    assert found.resistance == pytest.approx(0.8 * 0.7 / 1.25)  # EN 1995-1-1, Table 3.1


def test_a_point_loads_local_bending_of_clt_along_the_span_is_told():
    def told(force):
        floor = all_plate(3, 2400, PointLoad(value=force, at=2750, y=0, action="permanent"))
        floor = replace(floor, parts=[replace(floor.parts[0], layers=[40] * 3, height=None)])
        return floor, next(note for note in check(floor, "fe1d").notes if "bends locally" in note)

    floor, note = told(5e3)
    beams = solve(floor, "fe3d").beams
    peak = beams[1].to_dict()["parts"]["plate"]["local_stress_max"]["value"]
    shown, estimate = map(float, re.findall(r"\d\.\d\d", note))
    by_solids = 1.35 * peak / (0.6 * 24 / 1.25)
    assert 1.2 * shown < by_solids < estimate < 1.5 * by_solids
    assert [is_warning(own) for own in (note, told(1.2e4)[1])] == [False, True]


def test_a_load_that_lifts_shears_the_slab_as_one_that_presses():
    found, *_ = across(
        replace(DESIGN, floor=Floor(beams=2), loads=[UniformLoad(value=-4.0, y=0, category="wind")])
    )
    assert largest(found, SHEAR) == pytest.approx(1.5 * 4 / 2, rel=0.08)


@pytest.mark.parametrize(
    "loads",
    [
        [LinearLoad(value=0.0, value_end=20.0, start=1000, end=1800)],
        [UniformLoad(value=10.0, start=a, end=a + 400) for a in (950, 1250)],
    ],
    ids=["rising", "overlapping"],
)
def test_short_walls_shear_the_slab_where_they_are_heaviest(loads):
    walls = [replace(own, y=0, action="permanent") for own in loads]
    found, *_ = across(replace(DESIGN, floor=Floor(beams=2), loads=walls))
    assert largest(found, SHEAR) == pytest.approx(1.35 * 20 / 2, rel=0.05)


def test_a_slab_that_twisting_cracks_carries_a_wall_on_one_overhang_as_a_cantilever():
    wall = UniformLoad(value=4.0, y=650, action="permanent")
    found = check(replace(DESIGN, floor=Floor(beams=2), loads=[wall]), "fe1d")
    hogging = next(line for line in found.checks if line.name.kind == "slab_hogging")
    assert hogging.demand == pytest.approx(1.35 * 4 * (300 - 70), rel=0.1)


@pytest.mark.parametrize(("y", "warned"), [(0, False), (300, True)])
def test_a_lone_beam_that_needs_its_torsion_warns(y, warned):
    floor = replace(DESIGN, floor=Floor(beams=1), loads=[UniformLoad(value=3.0, y=y)])
    assert any("strength in torsion" in note for note in check(floor, "gamma").notes) == warned


def test_a_low_mesh_resists_shear_with_its_depth_from_below():
    """EN 1992-1-1 Eq. (6.2) for C25/30, with k = 2 and d = 20 mm from the compressed underside."""
    slab = DESIGN.parts[0]
    keys = {"slab_mesh": 200, "slab_mesh_depth": slab.height - 20}
    found = check(
        replace(DESIGN, floor=Floor(beams=2), design=replace(DESIGN.design, **keys)), "fe1d"
    )
    shear = next(c for c in found.checks if c.name.kind == "slab_shear")
    strength = 0.12 * 2 * (100 * 0.2 / 20 * 25) ** (1 / 3)
    assert shear.resistance == pytest.approx(strength * 20)
