"""Notched ends, against EN 1995-1-1, 6.5.2, and statics by hand."""

from dataclasses import replace

import numpy as np
import pytest

import tccfem
from tccfem import InputError, Material, NotchedEnd, Reinforcement, SelfWeight, Support
from tccfem.design.codes import en1995
from tccfem.layout.ends import added_deflection
from tests.design.checks.clauses import F_C90K, F_VK, GLULAM, K_CR, both_models, checks, expect
from tests.floors import dead, live, timber, topped

K_V = 0.645923  # h = 300, h_ef = 200, x = 40 in glulam: a test value of the ourocode package
NOTCH = NotchedEnd(depth=100, distance=40)
SECTION = K_CR * 120 * 200 / 1.5
JOINT = {"stiffness": 3e4, "resistance": 3e4, "spacing": 150}


def joist(*notches, loads=None, **keys):
    beam = timber(4000, 120, 300, *(loads or [live(4.0)]), **{"bearing_length": 60.0} | keys)
    return replace(beam, notched_ends=notches or [NOTCH])


def floor(notch=NOTCH, joint=JOINT, **keys):
    slab, timber = ("C30/37", 600, 70), ("GL24h", 120, 300)
    beam = topped(4500, slab, timber, joint, 1, 2, bearing_length=60.0, **keys)
    return replace(beam, notched_ends=[notch])


def test_k_v():
    sizes = {"k_n": 6.5, "h": 300, "h_ef": 200, "x": 40}
    assert en1995.k_v(l_t=0, **sizes) == pytest.approx(K_V, rel=1e-6)
    assert en1995.k_v(l_t=200, **sizes) == pytest.approx(
        K_V * (1 + 1.1 * 8**0.5 / 300**0.5), rel=1e-6
    )
    assert en1995.k_v(l_t=1000, **sizes) == 1


@both_models
def test_shear_bending_seat_and_bearing(model):
    found = checks(joist(), model)
    for side in ("left", "right"):
        expect(found, f"{side}_end_shear:joist", 12000, K_V * GLULAM * F_VK * SECTION)
        stress = (12000 * 40 - 3 * 40**2) / (120 * 200**2 / 6)
        expect(found, f"{side}_end_bending:joist", stress / (GLULAM * 24 * 2**0.1), 1, rel=1e-3)
        expect(found, f"{side}_end_seat:joist", 30, 40)
    expect(found, "bearing", 12000, GLULAM * F_C90K * 120 * (60 + 10))


@pytest.mark.parametrize(
    ("grade", "k_n", "f_vd"), [("C24", 5, 4 / 1.3), ("Kerto-S", 4.5, 4.1 / 1.2)]
)
def test_each_product_and_each_end_has_its_own_factor(grade, k_n, f_vd):
    notches = replace(NOTCH, side="left"), replace(NOTCH, side="right", face="top")
    found = checks(joist(*notches, material=grade, loads=[live(4.0, end=2000)]), "fe1d")
    expect(found, "left_end_shear:joist", 9000, K_V * k_n / 6.5 * 0.8 * f_vd * SECTION)
    expect(found, "right_end_shear:joist", 3000, 0.8 * f_vd * SECTION)


def test_an_end_that_is_held_down_opens_a_notch_on_top():
    beam = joist(replace(NOTCH, face="top"), loads=[live(-4.0)], hold_down=2e4)
    expect(checks(beam, "fe1d"), "left_end_shear:joist", 12000 / K_V, GLULAM * F_VK * SECTION)


@both_models
def test_under_a_slab_the_timber_takes_the_whole_reaction_at_every_time(model):
    beam = floor()
    beam = replace(beam, loads=[SelfWeight(carried_by="joist"), *beam.loads[1:]])
    found, weight = checks(beam, model), (600 * 70 * 2500 + 120 * 300 * 420) * 9.81e-9
    # The fill has the shape of the bare joist's deflection, whose mean is 16/25 of its peak.
    sag = 5 * weight * 4500**4 / (384 * 11500 * 120 * 300**3 / 12)
    fill = 2500 * 9.81e-9 * 600 * 0.64 * sag
    for time in ("initial", "final"):
        reaction = (1.35 * (weight + fill + 0.6) + 1.5 * 1.2) * 2250
        limit = K_V * GLULAM * F_VK * SECTION
        expect(found, "left_end_shear:joist", reaction, limit, time=time, rel=1e-3)
    line = found["left_end_shear:joist", "construction"]
    assert line.demand == pytest.approx(found["bearing", "construction"].demand)


def test_the_axial_force_acts_off_the_centroid_of_what_is_left():
    beam = replace(floor(NotchedEnd(depth=100, distance=200)), loads=[dead(5.0)])
    own = tccfem.solve(tccfem.at_state(beam, limit_state="uls"), "gamma").parts["joist"].at(200)
    force, moment = own["axial_force"], own["moment"] + 50 * own["axial_force"]
    used = force / (120 * 200) / 19.2 + moment / (120 * 200**2 / 6) / 24
    line = checks(beam, "gamma")["left_end_bending:joist", "initial"]
    assert line.ratio == pytest.approx(used / (0.6 / 1.25 * 2**0.1), rel=1e-3)


def test_capacity_and_push_stop_at_the_notch():
    found = tccfem.capacity(joist()).value("shear", "least", "initial")
    assert found == pytest.approx(K_V * GLULAM * F_VK * SECTION, rel=1e-5)
    beam = floor()
    staged = replace(beam, loads=[SelfWeight(carried_by="joist"), *beam.loads[1:]])
    for own in (joist(), staged):
        pushed = tccfem.push(own, steps=4)
        assert pushed.failure_load == pytest.approx(2 * K_V * F_VK * SECTION, rel=1e-3)
        assert pushed.failure.cause == "end shear"


def test_the_models_say_that_they_keep_the_full_depth():
    for study in (tccfem.solve(joist(), "fe1d"), tccfem.modes(joist())):
        assert any("full depth" in note for note in study.notes)
    # Half of the depth over a tenth of the span: the integral of x² (1 - x), times 8 - 1.
    long = joist(NotchedEnd(depth=150, distance=400))
    assert added_deflection(long) == pytest.approx(192 / 5 * 7 * (1e-3 / 3 - 1e-4 / 4), rel=1e-3)
    for model in ("gamma", "fe1d"):
        assert checks(long, model)["end_stiffness:joist", "initial"].status == "not made"


@both_models
@pytest.mark.parametrize(
    ("face", "joint"),
    [
        ("top", JOINT),
        ("bottom", {"type": "dowel", "diameter": 16, "penetration": 220, "spacing": 150}),
    ],
)
def test_a_joint_that_meets_the_cut_is_not_passed(model, face, joint):
    found = checks(floor(NotchedEnd(depth=100, distance=100, face=face), joint), model)
    assert all(found[f"{side}_end_joint:joist", "initial"].lacks for side in ("left", "right"))


@pytest.mark.parametrize(("crossed", "comes_out"), [(False, False), (True, True)])
def test_an_inclined_screw_may_pass_over_the_corner(crossed, comes_out):
    """Its tip is 212 mm down and 212 mm along. Slip pulls a screw whose tip points to midspan."""
    screws = {"type": "screw", "diameter": 8, "angle": 45, "penetration": 300, "crossed": crossed}
    beam = floor(NotchedEnd(depth=100, distance=100), screws | {"positions": [250, 4250]})
    assert (("left_end_joint:joist", "initial") in checks(beam, "gamma")) == comes_out


def test_it_is_saved_and_drawn_and_may_be_a_column(tmp_path):
    from matplotlib.figure import Figure

    from tccfem.views.plots.drawings import draw_elevation

    beam = joist(replace(NOTCH, taper=200, side="right"))
    tccfem.save_case(beam, tmp_path / "case.toml")
    assert tccfem.load_case(tmp_path / "case.toml").notched_ends == beam.notched_ends
    draw_elevation(ax := Figure().add_subplot(), beam)
    inside = (
        ax.patches[0].get_path().contains_points([(10, 50), (3990, 50), (3860, 40), (3860, 60)])
    )
    assert inside.tolist() == [True, False, False, True]
    assert joist(replace(NOTCH, depth=np.array([[50.0], [90.0]]))).batch == (2,)


STRIP = Reinforcement(
    name="strip", part="joist", material=Material(grade="CFRP"), width=50, height=1
)


@pytest.mark.parametrize(
    ("notches", "keys", "words"),
    [
        ([replace(NOTCH, depth=280)], {}, "a fifth of the depth"),
        ([replace(NOTCH, taper=1000)], {}, "a quarter of the span"),
        ([NOTCH, replace(NOTCH, side="left")], {}, "left end again"),
        ([NOTCH], {"supports": (0, 3000)}, "a pin at the right end"),
        ([NOTCH], {"supports": (Support(at=0, type="clamp"),)}, "a pin at the left end"),
        ([NOTCH], {"material": "C30/37"}, "rectangle of timber"),
        ([NOTCH], {"reinforcement": [STRIP]}, "runs into the notch"),
    ],
)
def test_bad_input(notches, keys, words):
    with pytest.raises(InputError, match=words):
        joist(*notches, **keys)


def test_a_layered_part_is_refused():
    panel = tccfem.Part(name="panel", material=Material(grade="CL24"), width=1000, layers=[60] * 5)
    with pytest.raises(InputError, match="plain rectangle"):
        replace(joist(), parts=[panel])


@pytest.mark.parametrize(
    ("face", "joint", "least"),
    [
        ("top", JOINT, 300),
        # The tip is 20 mm too deep, which a taper of 1 in 2 gives back 40 mm past the corner.
        ("bottom", {"type": "dowel", "diameter": 16, "penetration": 220, "spacing": 150}, 140),
    ],
)
def test_optimize_moves_connectors_clear_of_the_cut(face, joint, least):
    notch = NotchedEnd(depth=100, distance=100, taper=200, face=face)
    beam = floor(notch, joint, shrinkage=False, vibration=False)
    beam = replace(beam, design=replace(beam.design, bearing_length=120.0))
    found = tccfem.optimize(beam, spacings=["150 mm"])
    assert (found.given.ratio, found.given.governing) == (None, "left_end_joint:joist")
    assert least <= found.beam.connectors[0].x[0] < least + 150 and tccfem.check(found.beam).ok
    assert "not made" in found._repr_html_()
