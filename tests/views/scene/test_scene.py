"""What a scene holds, before anything draws it."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import tccfem
from tccfem import InputError, example, load_case, solve
from tccfem.views.scene.options import ViewOptions
from tccfem.views.scene.scene import scene_of
from tccfem.views.scene.subject import subject_of
from tests.beams import FLOOR, REFERENCE

JOIST = replace(FLOOR, parts=FLOOR.parts[1:], connections=[])
JOIST_STRESS = 4.6 * 6000**2 / 8 / (180 * 240**2 / 6)  # q L² / 8 over W


@cache
def solved(name, model="fe1d"):
    return solve(REFERENCE.get(name) or load_case(example(name)), model)


def scene(*results, minus=None, **options):
    subjects = [
        subject_of(own, str(n) * (len(results) > 1), minus) for n, own in enumerate(results)
    ]
    return scene_of(subjects, ViewOptions(**options))


def solids(shown, name):
    return [solid for solid in shown.panels[0].solids if solid.name == name]


def labels(shown, kind):
    return [label.text for label in shown.panels[0].labels if label.kind == kind]


def volume(solid):
    """It is right only if the surface is closed, and faces outward all over."""
    return np.linalg.det(solid.points[solid.triangles] - solid.points.mean(axis=0) - 50).sum() / 6


@pytest.mark.parametrize("model", ["gamma", "fe1d", "fe2d", "fe3d"])
def test_the_scene_is_the_deformed_beam_with_its_slip(model):
    result = solve(FLOOR, model, smeared=True)
    shown = scene(result, field="deflection", scale=10)
    slab, joist = map(shown.panels[0].drawn, shown.panels[0].solids[:2])
    assert joist[:, 2].min() == pytest.approx(-10 * result.peaks["deflection"].value, rel=5e-3)
    # The step between the two parts' faces at the left end of the joint.
    faces = [
        own[(abs(own[:, 2] - 240) < 1) & (abs(own[:, 1]) < 91), 0].min() for own in (slab, joist)
    ]
    assert faces[1] - faces[0] == pytest.approx(10 * result.connections[0].slip(0), rel=0.05)
    assert shown.details[0].title.startswith("Slip at x = 0 m")


def test_the_scale_is_the_fields_with_round_ticks_and_marked_peaks():
    shown = scene(solve(JOIST, "transformed"))
    assert shown.scales["main"].limits == pytest.approx((-JOIST_STRESS, JOIST_STRESS))
    assert shown.scales["main"].ticks == [-10, -5, 0, 5, 10]
    assert labels(shown, "peak") == ["12.0 MPa", "−12.0 MPa"]
    assert (labels(shown, "load"), labels(shown, "dimension")) == (["4.6 kN/m"], ["6 m"])
    chosen = scene(solve(JOIST), limits=(-20, 10), bands=6, cmap="gray").scales["main"]
    assert (chosen.limits, len(chosen.colours), chosen.beyond) == ((-20, 10), 6, (False, True))
    assert chosen.colours[0] == "#151515"  # a twelfth of the way from black to white


def test_carbon_has_its_own_scale_and_a_spike_does_not_set_the_timbers():
    shown, by_beams = scene(solved("soffit-strip", "fe3d")), solved("soffit-strip").peaks
    for key, name in (("main", "beam"), ("reinforcement", "strip")):
        wanted = by_beams[f"tension:{name}"].value
        assert shown.scales[key].limits[1] == pytest.approx(wanted, rel=0.02)
    assert shown.scales["main"].beyond == (False, True) and "Local spikes" in shown.caption
    assert shown.panels[0].eye.elevation < 0 < scene(solved("floor")).panels[0].eye.elevation


def test_connectors_stand_in_the_joint_with_their_forces():
    joint = solved("floor").connections[0]
    (pins,) = solids(scene(solved("floor")), "connector")
    each = pins.points.reshape(50, -1, 3)
    assert each.mean(axis=1)[:, :2] == pytest.approx(np.c_[joint.positions, [0] * 50], abs=0.01)
    assert pins.values.reshape(50, -1)[:, 0] == pytest.approx(abs(joint.forces) / 1e3)


def test_screws_lean_towards_the_supports():
    (screws,) = solids(scene(solved("screws")), "connector")
    x, _, z = screws.points.T
    assert z[x.argmin()] > z.mean() < z[x.argmax()]
    first = screws.points[:60].reshape(6, 10, 3).mean(axis=1)
    assert (first[1] - first[0])[0] / (first[1] - first[0])[2] == pytest.approx(-1)  # 45 degrees


def test_springs_notched_ends_and_varying_loads_are_shown():
    beam = replace(
        JOIST,
        supports=[tccfem.Support(at=0), tccfem.Support(at=6000, stiffness=2000)],
        loads=[*JOIST.loads, tccfem.LinearLoad(value=0, value_end=3)],
        notched_ends=[tccfem.NotchedEnd(depth=50, distance=100)],
    )
    shown = scene(solve(beam))
    assert labels(shown, "load") == ["4.6 to 7.6 kN/m"] and labels(shown, "support") == ["2 kN/mm"]
    assert solids(shown, "spring")[0].moves[0, 2] == pytest.approx(-(4.6 * 3000 + 3 * 2000) / 2000)
    assert "notched end" in shown.caption


@pytest.mark.parametrize(
    ("options", "length", "width"),
    [
        ({}, 6000, 180),
        ({"cut_across": 1234.5}, 6000 - 1234.5, 180),
        ({"cut_across": 1234.5, "azimuth": -40}, 1234.5, 180),
        ({"cut_along": 17.3}, 6000, 90 - 17.3),
        ({"cut_along": 17.3, "azimuth": 150}, 6000, 90 + 17.3),
        ({"close_up": (101, 333), "cut_along": 0}, 232, 90),
    ],
)
def test_a_cut_is_closed_and_just_where_it_is_asked_for(options, length, width):
    (joist,) = solids(scene(solve(JOIST, "transformed"), **options), "joist")
    assert volume(joist) == pytest.approx(length * width * 240)
    x, _, z = joist.points.T
    wanted = JOIST_STRESS * 4 * x * (6000 - x) / 6000**2 * (1 - z / 120)
    assert joist.values == pytest.approx(wanted, abs=0.005)


def test_a_fine_mesh_is_drawn_on_fewer_planes_and_keeps_its_ends_and_peaks(monkeypatch):
    whole = scene(solved("soffit-strip", "fe3d"))
    monkeypatch.setattr("tccfem.views.scene.panels._MOST_PLANES", 30)
    thinned = scene(solved("soffit-strip", "fe3d"))
    (one,), (other,) = (solids(shown, "strip") for shown in (whole, thinned))
    assert len(other.points) < len(one.points) / 4
    assert volume(other) == pytest.approx(5600 * 100 * 1.4)
    assert labels(thinned, "peak") == labels(whole, "peak")


def test_members_are_laid_bare_hidden_and_pulled_apart():
    result = solved("glulam-bars")
    timber, *bars = scene(result, cut=True).panels[0].solids[:4]
    inside = [np.any(abs(solid.points[:, 0] - 2700) < 300) for solid in (timber, *bars)]
    assert inside == [False, True, True, True]
    assert all(solid.through for solid in scene(result).panels[0].solids[1:4])
    slab, joist = scene(solved("floor"), explode=True).panels[0].solids[:2]
    assert slab.points[:, 2].min() > joist.points[:, 2].max() + 200
    bare = scene(solved("floor"), hide=["slab", "loads", "supports", "connectors"])
    assert [solid.name for solid in bare.panels[0].solids] == ["joist"]


def test_slip_and_bond_shear_are_the_results_own():
    slip, result = solved("floor").connections[0].slip(0), solved("soffit-strip")
    assert scene(solved("floor"), field="slip").scales["main"].limits == pytest.approx(
        (-slip, slip)
    )
    bond = abs(result.reinforcement["strip"].bond_stress.peak().value)
    assert scene(result, field="bond_shear").scales["main"].limits == pytest.approx((-bond, bond))


@pytest.mark.parametrize("model", ["fe2d", "fe3d"])
def test_peel_has_the_peak_that_solve_gives(model):
    result = solved("soffit-strip", model)
    wanted = result.reinforcement["strip"].peel_peak.value
    assert scene(result, field="peel").scales["main"].limits[1] == pytest.approx(wanted, rel=0.02)


def test_yielded_timber_is_where_the_stress_is_the_strength():
    beam = load_case(example("strip-to-failure"))
    result = tccfem.push(beam, steps=8).result
    (stress,), (past,) = (solids(scene(result, field=f), "beam") for f in ("stress", "yielded"))
    assert stress.values[past.values > 0] == pytest.approx(-24.4)  # the case's f_c_mean
    assert (
        past.points[past.values > 0, 2].min() < 220
        and (stress.values[past.values < 0] > -24.4).all()
    )
    assert not labels(scene(result), "load")  # its beam's 10 kN are not what acts


def test_cracks_are_in_the_slabs_underside_and_carry_nothing():
    result = tccfem.push(load_case(example("floor-to-failure")), steps=8).result
    (stress,), (cracks,) = (solids(scene(result, field=f), "slab") for f in ("stress", "cracks"))
    opened, middle = cracks.values > 0, abs(cracks.points[:, 0] - 3000) < 500
    assert not stress.values[opened].any() and opened[middle & (cracks.points[:, 2] == 240)].all()
    assert not opened[middle & (cracks.points[:, 2] == 300)].any()


def test_several_results_share_their_scales():
    twice = replace(JOIST, loads=[*JOIST.loads] * 2)
    shown = scene(solve(JOIST, "transformed"), solve(twice, "transformed"))
    assert shown.scales["main"].limits[1] == pytest.approx(2 * JOIST_STRESS)
    assert len({(panel.scale, panel.eye) for panel in shown.panels}) == 1


def test_a_difference_is_the_first_less_the_second():
    plain, sheared = solve(JOIST, "transformed"), solve(JOIST)
    shear = 4.6 * 6000**2 / 8 / (JOIST.parts[0].material.elastic.G * 180 * 240 * 5 / 6)
    limits = scene(sheared, minus=plain, field="deflection").scales["main"].limits
    assert limits == pytest.approx((0, shear), abs=1e-6)
    # Away from its supports, a solid has the stress of beam theory, and also deflects in shear.
    solid, middle = solve(JOIST, "fe3d"), {"close_up": (2000, 4000)}
    assert (
        np.abs(scene(plain, minus=solid, **middle).scales["main"].limits).max()
        < 0.01 * JOIST_STRESS
    )
    shown = scene(plain, minus=solid, field="deflection", **middle)
    assert shown.scales["main"].limits[0] == pytest.approx(-shear, rel=0.05)
    assert shown.caption.startswith("transformed minus fe3d")
    with pytest.raises(InputError, match="same members"):
        scene(plain, minus=solved("floor"))


def test_a_prop_is_shown_with_the_force_that_it_had():
    wet = tccfem.UniformLoad(value=2.0, carried_by="joist", action="permanent")
    shown = scene(solve(replace(FLOOR, loads=[wet], props=[tccfem.Prop(at=3000)]), shear=False))
    assert labels(shown, "support") == ["prop, struck at 7.5 kN"]  # 5/8 of the load, on two spans
    assert solids(shown, "prop")[0].points[:, 0].mean() == pytest.approx(3000)


def test_layers_are_drawn_one_by_one():
    shown = scene(solved("clt-topping"), minus=solved("clt-topping"))
    layers = [
        own
        for own in shown.panels[0].solids
        if own.name == solved("clt-topping").beam.parts[1].name
    ]
    assert len(layers) > 2 and max(abs(own.values).max() for own in layers) < 1e-6


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--field peel", "glue line"),
        ("--field cracks --model fe3d", "is for fe1d only"),
        ("--field stres", 'did you mean "stress"'),
        ("--mesh", "needs fe3d"),
        ("--camera abov", 'did you mean "above"'),
        ("--cmap virdis", 'did you mean "viridis"'),
        ("--limits 3,1", "the lower one first"),
        ("--limits a,b", "two numbers"),
        ("--hide slap", 'did you mean "slab"'),
        ("--hide slab --hide joist", "nothing is left"),
        ("--close-up strip", "nor a reinforcement"),
        ("--cut-across 7m", "--cut-across"),
        ("--cut-along 1m", "between -450 and 450"),
        ("--scale nan", "scale"),
        ("--frames 5", "is for a .gif"),
        ("--failure --creep", "do not go together"),
        ("--minus gamma --field material", "no difference"),
        ("--creep --field shear", "other than creep"),
        ("--out a.gif", "--mode N, --failure or --creep"),
        ("--out a.pvd --mode 1 --bands 5", "is for pictures"),
        ("--out a.jpg", ".png"),
    ],
)
def test_refusals(run, floor_file, tmp_path, flags, said):
    model = [] if "--model" in flags else ["--model", "fe1d"]
    done = run("view", floor_file, "--out", "a.png", *model, *flags.split())
    assert done.status == 2 and said in " ".join(done.err.split())
    assert not list(tmp_path.iterdir())


def test_python_has_the_commands_options(run):
    shown = run("view", "--help").out
    for name in vars(ViewOptions()):
        assert f"`{name}`" in tccfem.view.__doc__
        assert "--" + name.replace("_", "-").replace("title", "no-title") in shown
    with pytest.raises(InputError, match='did you mean "camera"'):
        tccfem.view(solved("floor"), "a.png", camra="top")


def test_a_cut_along_the_beam_takes_its_connectors_with_it():
    def sides(**options):
        drawn = solids(scene(solved("screws"), **options), "connector")
        return {int(y) for solid in drawn for y in np.sign(solid.points[:, 1])}

    assert sides() == {-1, 1} and sides(cut_along=0) == {1} and sides(cut_along=200) == set()


def test_the_caption_tells_a_nonlinear_result_from_a_linear_one():
    beam = load_case(example("floor-to-failure"))
    shown = scene(tccfem.solve_nonlinear(beam), minus=solve(beam))
    assert shown.caption.startswith("nonlinear fe1d minus fe1d.")
