"""The checks of CLT, against calculations by hand."""

import math
from dataclasses import replace

import pytest

from tccfem import (
    Beam,
    Connection,
    Design,
    Fire,
    InputError,
    Material,
    Part,
    SelfWeight,
    capacity,
    check,
    example,
    load_case,
    solve,
)
from tccfem.design.fire.charring import charrings
from tccfem.design.loading.rules import Rules
from tccfem.design.widths import narrowed
from tccfem.views.studies.assessment import crack_finding
from tests.floors import dead, find, live
from tests.layups import CL24, RIB, RIBBED, alone, panel

LOADS, Q_D = [dead(1.5), live(2.0)], 1.35 * 1.5 + 1.5 * 2.0
PANEL = alone(
    panel(40, 30, 40, material=CL24), 3600, loads=LOADS, design=Design(bearing_length=100)
)
# Annex B: two layers 70 mm apart, with the cross layer as their joint.
GAMMA = 1 / (1 + math.pi**2 * 11000 * 40e3 / 2 * 30 / (50 * 1000 * 3600**2))
INERTIA = 2 * (1000 * 40**3 / 12 + GAMMA * 40e3 * 35**2)
F_RD = 0.8 * 0.7 / 1.25


def notched(depth=20, top=40, **keys):
    slab = Part(name="slab", material=Material(grade="C30/37"), width=1000, height=80)
    joint = Connection(
        type="notch", depth=depth, length=200, spacing=800, tie_resistance=5e4, **keys
    )
    parts = [slab, panel(top, 30, 40, 30, 40, material=CL24)]
    design = Design(shrinkage=False, bearing_length=100, alpha_ct=1.0, vibration=False)
    return Beam(length=4800, parts=parts, connections=[joint], loads=LOADS, design=design)


def test_a_panel_by_hand():
    found = check(PANEL)
    bending, rolling, shear = (
        find(found, f"{name}:panel", model="gamma")
        for name in ("timber_bending", "rolling_shear", "timber_shear")
    )
    stress = Q_D * 3600**2 / 8 * (GAMMA * 35 + 20) / INERTIA
    assert bending.ratio == pytest.approx(stress / (0.8 * 1.1 * 24 / 1.25), rel=1e-4)
    tau = Q_D * 1800 * GAMMA * 40 * 35 / INERTIA
    assert (rolling.demand, rolling.resistance) == pytest.approx((tau, F_RD), rel=1e-4)
    assert shear.demand == pytest.approx(tau, rel=0.01)  # with k_cr = 1
    each = 5 * 3600**4 / 384 / 11000 / INERTIA
    final = find(found, "deflection", "final", "gamma")
    assert final.demand == pytest.approx(each * (1.5 * 1.8 + 2.0 * (1 + 0.3 * 0.8)), rel=1e-4)
    assert find(found, "rolling_shear:panel").ratio == pytest.approx(rolling.ratio, rel=0.1)
    assert find(found, "floor_velocity").lacks == ""  # the cross layer is its stiffness across
    most = capacity(PANEL).value("shear", "rolling_shear:panel", "initial")
    assert most == pytest.approx(Q_D * 1800 * F_RD / tau, rel=1e-3)


def test_an_outer_cross_layer_does_not_hide_the_stress_beneath_it():
    covered = panel(20, 40, 30, 40, 20, directions=[90, 0, 90, 0, 90], material=CL24)
    both = (check(beam, "gamma") for beam in (PANEL, replace(PANEL, parts=[covered])))
    bare, own = (find(found, "timber_bending:panel", model="gamma").ratio for found in both)
    assert own == pytest.approx(bare)


def test_boards_without_a_rolling_strength_never_pass():
    beam = replace(PANEL, parts=[panel(40, 30, 40, material=Material(grade="C24"))])
    assert "f_rk" in find(check(beam, "gamma"), "rolling_shear:panel", model="gamma").lacks


def test_clt_is_not_for_service_class_3():
    with pytest.raises(InputError, match="not for CLT"):
        check(replace(PANEL, design=Design(service_class=3)))
    given = check(replace(PANEL, design=Design(service_class=3, k_def=2.5)), "gamma")
    assert find(given, "service_class:panel", model="gamma").status == "not made"


def test_a_flange_on_a_rib():
    flange = panel(30, 30, 30, width=600, material=CL24)
    beam = replace(RIBBED, parts=[flange, RIB], connections=[Connection(rigid=True)], loads=LOADS)
    assert Rules(beam).condition("final", False).creep == pytest.approx((0.8, 0.6))
    found = check(replace(beam, design=Design(effective_width=600)), "gamma")
    mean = solve(replace(beam, loads=[dead(Q_D)]), "gamma").peaks["rolling_shear:panel"].value
    demand = find(found, "rolling_shear:panel", model="gamma").demand
    assert demand == pytest.approx(mean * 600 / (140 + 2 * 30), rel=1e-4)
    assert not [line for line in found.checks if line.name.kind == "flange_width"]


@pytest.mark.parametrize("given", [None, 700.0])
def test_a_wide_flange_is_narrowed_and_keeps_its_weight_and_its_screws_stiffness(given):
    kappa = math.pi / RIBBED.length * math.sqrt(11000 * 60 / (650 * 90))
    width = given or 140 + 2 * math.tanh(kappa * 930) / kappa
    screws = Connection(type="screw", diameter=8, penetration=80, spacing=100, f_tensk=17e3)

    def on_rib(width, *loads, **keys):
        parts, loads = [panel(30, 30, 30, width=width, material=CL24), RIB], [*LOADS, *loads]
        design = Design(bearing_length=100, floor_width=6e3, **keys)
        joined = {"parts": parts, "connections": [screws], "spacing": 2000.0}
        return check(replace(RIBBED, **joined, loads=loads, design=design), "gamma")

    wide = on_rib(2000, SelfWeight(), effective_width=given)
    weight = 9.81e-9 * (
        CL24.value("density") * 2000 * 90 + RIB.material.value("density") * RIB.shape.area
    )
    by_hand = on_rib(width, dead(weight), effective_width=width)
    assert len(wide.checks) == len(by_hand.checks)
    for line, wanted in zip(wide.checks, by_hand.checks, strict=True):
        assert line.name == wanted.name and line.ratio == pytest.approx(wanted.ratio, rel=1e-6)
    assert any(f"an effective width of {width:.0f} mm" in note for note in wide.notes)


def test_a_narrowed_flange_still_has_no_sides_for_a_fire():
    parts, fire = (
        [panel(30, 30, 30, width=2000, material=CL24), RIB],
        Fire(duration=30, parts=["panel", RIB.name]),
    )
    beam = narrowed(replace(RIBBED, parts=parts, spacing=2000.0, fire=fire))
    assert beam.parts[0].shape.width < 1500 and charrings(beam)["panel"].sides == 0


def test_no_crack_is_said_to_take_nothing_away():
    cracks = check(load_case(example("clt-topping")), "gamma").cracks
    assert min(crack.depth for crack in cracks) < 0.5
    assert not any("lowest 0 mm" in crack_finding(crack) for crack in cracks)


@pytest.mark.parametrize("model", ["gamma", "fe1d"])
def test_the_cross_layer_under_a_notch(model):
    decay = math.sqrt(50 / (30 * 11000 * 40))
    ahead = 400 + 50 - 100  # the first notch is 400 mm from the middle of the bearing
    beam = notched()
    found = find(check(beam, model), "notch_rolling_shear:1", model=model)
    assert found.resistance == pytest.approx(F_RD * 1000 * math.tanh(decay * ahead) / decay)
    force = solve(replace(beam, loads=[dead(Q_D)]), model).peaks["connector_force"].value
    assert found.demand == pytest.approx(force, rel=0.01)


@pytest.mark.parametrize("model", ["gamma", "fe1d"])
def test_loose_lengthwise_layers_bend_as_the_rectangle_that_a_notch_leaves(model):
    """The parts share the moment by their EI. The innermost notch ends at x = 2100 mm."""
    beam = notched(stiffness=1.0, resistance=2e5)
    slab = replace(beam.parts[0], material=Material(grade="C30/37", E=30e3, f_ctm=20))
    beam = replace(beam, parts=[slab, panel(60, 60, 60, directions=[0, 0, 0], material=CL24)])
    moment = Q_D * 2100 * 2700 / 2 / (1 + 30e3 * 80**3 / (11000 * 180**3))
    found = find(check(beam, model), "notch_net_section:1", model=model)
    stress = moment / (1000 * 160**2 / 6)
    assert found.ratio == pytest.approx(stress / (0.8 * 1.1 * 24 / 1.25), rel=0.01)


def test_a_deeper_notch_leaves_less():
    def ratios(beam):
        found = check(beam, "gamma")
        return [
            find(found, n, model="gamma").ratio
            for n in ("notch_net_section:1", "timber_bending:panel")
        ]

    tested = {"stiffness": 1e4, "resistance": 2e5}  # so soft that the panel bends by itself
    (shallow, whole), (deep, _), (through, _) = (ratios(notched(d, **tested)) for d in (20, 35, 60))
    assert 1.2 * whole < shallow < deep
    assert through > 1.5 * whole


def test_a_notch_in_a_cross_layer_needs_tests():
    with pytest.raises(InputError, match="reaches a cross layer"):
        notched(depth=25, top=20)
    found = check(notched(depth=25, top=20, stiffness=5e5), "gamma")
    assert "tested resistance" in find(found, "notch_timber_shear:1", model="gamma").lacks
