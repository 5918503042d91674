"""Lost depth and lost strength. Expected values are by statics, virtual work and the standard."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

import tccfem
from tccfem import Beam, Connection, Damage, Design, Material, Part, Reinforcement, UniformLoad
from tccfem.analytic.failure import elastic_failure

L, B, H, D, Q = 5000.0, 120.0, 300.0, 50.0, 4.0
START, END = 1500.0, 2100.0
E, F_MD = 11500, 0.8 * 2**0.1 * 24 / 1.25  # GL24h
Q_D = 1.5 * Q
GLULAM = Material(grade="GL24h")


def joist(*, loads=None, **damage):
    return Beam(
        length=L,
        parts=[Part(name="joist", material=GLULAM, width=B, height=H)],
        damage=[Damage(**{"part": "joist", "start": START, "end": END, "depth": D} | damage)],
        loads=loads or [UniformLoad(value=Q, category="A")],
        design=Design(bearing_length=150),
    )


def with_slab(beam):
    slab = Part(name="slab", material=Material(grade="C25/30"), width=700, height=70)
    joint = Connection(stiffness_per_length=100)
    return replace(beam, parts=[slab, *beam.parts], connections=[joint])


def with_strip(beam, **more):
    glue = {"glue": Material(grade="epoxy"), "glue_thickness": 1.0}
    size = {"width": 100, "height": 1.4, "start": 500, "end": 4500}
    strip = Reinforcement(
        name="strip", part="joist", material=Material(grade="CFRP"), **glue | size | more
    )
    return replace(beam, reinforcement=[strip])


def moment(x, q=Q):
    return q * x * (L - x) / 2


def found(beam, name, model):
    return next(line for line in tccfem.check(beam, model).checks if line.name == name)


@pytest.mark.parametrize("model", ["transformed", "corrected", "fe1d"])
@pytest.mark.parametrize("face", ["bottom", "top"])
def test_the_smaller_section_has_the_stresses(model, face):
    part = tccfem.solve(joist(face=face), model).parts["joist"]
    stress = 6 * moment(1800) / (B * (H - D) ** 2)
    assert (part.stress_bottom(1800), part.stress_top(1800)) == pytest.approx((stress, -stress))
    assert part.stress(10 if face == "bottom" else H - 10)(1800) == 0
    assert part.shear_stress_max(1800) == pytest.approx(1.5 * Q * 700 / (B * (H - D)), rel=1e-4)


@pytest.mark.parametrize("model", ["transformed", "fe1d"])
def test_deflection_is_that_of_virtual_work(model):
    more = quad(lambda x: moment(x) * x / 2, START, END)[0] * (1 / (H - D) ** 3 - 1 / H**3)
    wanted = 12 / (E * B) * (5 * Q * L**4 / (384 * H**3) + more)
    assert tccfem.solve(joist(), model, shear=False).deflection(L / 2) == pytest.approx(wanted)


def test_a_free_strain_between_clamps_shows_that_the_centroid_shifts():
    """The thrust N and the end moment M leave no stretch and no turn: two equations by hand."""
    clamps = [tccfem.Support(at=x, type="clamp") for x in (0, L)]
    beam = joist(start=2000, end=3000, loads=[tccfem.StrainLoad(part="joist", value=1e-4)])
    whole, left = (4000 / (E * B * H**3 / 12), 1000 / (E * B * (H - D) ** 3 / 12))
    axial = 4000 / (E * B * H) + 1000 / (E * B * (H - D))
    e = D / 2
    N, M = np.linalg.solve(
        [[axial + left * e**2, left * e], [left * e, whole + left]], [-1e-4 * L, 0]
    )
    part = tccfem.solve(replace(beam, supports=clamps)).parts["joist"]
    assert (part.axial_force(2500), part.moment(2500)) == pytest.approx((N, M + N * e))


@pytest.mark.parametrize("model", ["fe2d", "fe3d"])
def test_the_solids_follow_beam_theory_along_a_long_loss(model):
    beam = joist(start=1000, end=4000)
    solid, line = tccfem.solve(beam, model), tccfem.solve(beam)
    stress = 6 * moment(2500) / (B * (H - D) ** 2)
    assert solid.parts["joist"].stress_bottom(2500) == pytest.approx(stress, rel=3e-3)
    # Stress takes some length to spread past each step, which only softens.
    assert 1 < solid.deflection(2500) / line.deflection(2500) < 1.05


def test_a_short_cut_gets_a_warning_of_what_the_solids_add():
    beam = joist(start=2200, end=2300, depth=90)
    line = tccfem.solve(beam)
    added = tccfem.solve(beam, "fe2d").deflection(L / 2) / line.deflection(L / 2) - 1
    (note,) = (note for note in line.notes if "add roughly" in note)
    assert float(note.split("roughly ")[1].split("%")[0]) / 100 == pytest.approx(added, rel=0.3)


def test_a_cut_at_a_cantilevers_root_gets_that_warning_too():
    cut = joist(start=400, end=450, depth=70)
    beam = replace(cut, supports=[tccfem.Support(at=0, type="clamp")])
    added = [
        tccfem.solve(own, "fe2d").deflection(L) / tccfem.solve(own).deflection(L)
        for own in (beam, replace(beam, damage=[]))
    ]
    (note,) = (note for note in tccfem.solve(beam).notes if "add roughly" in note)
    estimate = float(note.split("roughly ")[1].split("%")[0]) / 100
    assert estimate == pytest.approx(added[0] / added[1] - 1, rel=0.35)


def test_a_deflection_that_only_beam_theory_passes_is_no_pass():
    def cut(load):
        beam = joist(start=2480, end=2520, depth=60, face="top")
        return replace(beam, loads=[UniformLoad(value=load, category="A")])

    tight, limit = cut(5.4), L / 300  # EN 1995-1-1, Table 7.2
    line, solid = (tccfem.solve(tight, model).deflection(L / 2) for model in ("fe1d", "fe2d"))
    assert line < limit < solid
    for beam, unmade in ((tight, {"damage_stiffness"}), (cut(2.0), set())):
        assert {c.name for c in tccfem.check(beam).checks if c.status == "not made"} == unmade


def test_the_gamma_method_does_not_hand_the_slab_more_at_once():
    beam = with_slab(joist(start=2350, end=2650))
    hand, whole = (
        tccfem.solve(own, "gamma").parts["joist"] for own in (beam, replace(beam, damage=[]))
    )
    assert hand.axial_force(2500) == pytest.approx(whole.axial_force(2500))
    elements = tccfem.solve(beam, shear=False).parts["joist"]
    assert 1 < hand.stress_bottom(2500) / elements.stress_bottom(2500) < 1.15


@pytest.mark.parametrize("model", ["fossetti", "exact"])
def test_formulas_for_one_section_refuse_lost_depth(model):
    with pytest.raises(tccfem.NotApplicableError, match="has lost depth"):
        tccfem.solve(with_slab(joist()) if model == "exact" else joist(), model)


def test_the_first_mode_is_rayleighs():
    beam = joist(loads=[tccfem.SelfWeight()])
    sine = quad(lambda x: math.sin(math.pi * x / L) ** 2, START, END)[0] * 2 / L
    damaged, whole = (
        tccfem.modes(own, 1, shear=False).frequencies[0] for own in (beam, replace(beam, damage=[]))
    )
    assert damaged / whole == pytest.approx((1 + sine * ((H / (H - D)) ** 3 - 1)) ** -0.5, rel=2e-3)


@pytest.mark.parametrize("model", ["gamma", "fe1d"])
def test_the_checks_take_what_is_left(model):
    beam = joist(strength=0.7)
    bending = found(beam, "timber_bending:joist", model)
    assert bending.ratio == pytest.approx(6 * moment(END, Q_D) / (B * (H - D) ** 2) / (0.7 * F_MD))
    assert bending.x == END
    shear = found(joist(start=0, end=400, depth=0, strength=0.5), "timber_shear:joist", model)
    assert shear.resistance == pytest.approx(0.5 * 0.8 * 3.5 / 1.25)
    assert found(joist(start=0, end=400, depth=0, strength=0.5), "bearing", model).x == 0


@pytest.mark.parametrize("model", ["gamma", "fe1d"])
def test_a_corner_is_a_notched_end_with_the_same_moment_over_shear(model):
    """EN 1995-1-1, Eqs. (6.60) and (6.62), under a point load: x is then M / V."""
    beam = joist(start=0, end=200, loads=[tccfem.PointLoad(value=2e4, at=L / 2, category="A")])
    alpha = (H - D) / H
    k_v = 6.5 / (
        H**0.5 * ((alpha - alpha**2) ** 0.5 + 0.8 * 200 / H * (1 / alpha - alpha**2) ** 0.5)
    )
    tau = 1.5 * 1.5e4 / (0.67 * B * (H - D))
    assert found(beam, "damage_corner:joist", model).ratio == pytest.approx(tau / (k_v * 2.24))


def test_a_corner_in_compression_or_a_gentle_taper_does_not_split():
    assert found(joist(), "damage_corner:joist", "fe1d").status == "fails"
    assert found(joist(face="top"), "damage_corner:joist", "fe1d").ratio == 0
    names = {line.name for line in tccfem.check(joist(end=2600, taper=500)).checks}
    assert "damage_corner:joist" not in names


def test_a_strip_hands_over_the_step_in_its_force():
    def force(depth):
        area, centroid = 165000 / E * 140, H - depth / 2 + 1.7  # above the strip
        arm = centroid * B * depth / (B * depth + area)
        inertia = B * depth**3 / 12 + B * depth * (centroid - arm) ** 2 + area * arm**2
        return moment(END, Q_D) * arm * area / inertia

    def give(depth):
        """The timber yields too, as in Volkersen's joint of two elastic members."""
        return (
            1 + 165000 / E * 140 / (B * depth) * (1 + 12 * ((H - depth / 2 + 1.7) / depth) ** 2)
        ) ** 0.5

    # The two models reach it by different ways: from the step, and from the glue's peak.
    beam, step = with_strip(joist()), (force(H - D) - force(H)) * (give(H) + give(H - D)) / 2
    for model in ("gamma", "fe1d"):
        line = found(beam, "damage_debonding:strip", model)
        assert line.demand == pytest.approx(step, rel=0.05)
        # A long bond lets go at sqrt(2 G_f E A b) (Täljsten), here times k_mod / gamma_M.
        assert line.resistance == pytest.approx(0.64 * (2 * 0.2 * 165000 * 140 * 100) ** 0.5)


def test_what_ends_in_the_loss_or_is_joined_to_it_is_not_passed():
    assert (
        found(with_strip(joist(), start=1600), "damage_anchorage:strip", "gamma").status
        == "not made"
    )
    assert found(with_slab(joist(face="top")), "damage_joint:joist", "gamma").status == "not made"


def test_capacity_and_push_take_what_is_left():
    beam, W = joist(start=1900, end=3100, taper=500, strength=0.8), B * (H - D) ** 2 / 6
    assert tccfem.capacity(beam).value("moment", "least", "initial") == pytest.approx(
        0.8 * F_MD * W
    )
    failure = tccfem.push(beam).failure
    assert failure.factor * moment(2500) == pytest.approx(0.8 * 24 * W, rel=1e-3)
    split = pickle.loads(pickle.dumps(tccfem.push(joist()))).failure
    ratio = found(joist(), "damage_corner:joist", "fe1d").ratio
    assert (split.cause, split.factor) == ("splitting", pytest.approx(1.5 / 0.64 / ratio, rel=1e-3))


def test_a_beam_in_a_batch_has_its_own_answer_and_is_saved(tmp_path):
    depths = np.array([[0.0], [30.0], [60.0]])
    for model in ("gamma", "fe1d"):
        together = tccfem.solve(with_slab(with_strip(joist(depth=depths))), model).peaks
        for row, depth in enumerate(depths.ravel()):
            alone = tccfem.solve(with_slab(with_strip(joist(depth=depth))), model).peaks
            assert together["tension:joist"].value[row] == pytest.approx(
                alone["tension:joist"].value
            )
    tccfem.save_case(beam := joist(taper=100, strength=0.5), tmp_path / "case.toml")
    assert tccfem.load_case(tmp_path / "case.toml") == beam


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        ({"depth": 320}, 'deeper than its part, or as deep: "joist" has only 300 mm'),
        ({"depth": 280}, "a fifth"),
        ({"end": 6000}, "must lie on the beam"),
        ({"taper": 400}, "at most half"),
        ({"part": "jost"}, "names no part"),
        ({"strength": 1.2}, "0.05 to 1"),
    ],
)
def test_bad_damage_is_refused(damage, words):
    with pytest.raises(tccfem.InputError, match=words):
        joist(**damage)


def test_optimize_finds_the_shortest_strip_about_the_damage():
    beam = joist(
        start=1200, end=1600, depth=0, strength=0.25, loads=[UniformLoad(value=1.9, category="A")]
    )
    assert not tccfem.check(beam).ok
    optimum = tccfem.optimize(beam, sizes=["100x2.8mm"])
    (strip,) = optimum.beam.reinforcement
    assert optimum.least == "length" and tccfem.check(optimum.beam).ok
    assert strip.start < 1200 and 1600 < strip.end < L / 2
    for shorter in ({"start": strip.start + 100}, {"end": strip.end - 100}):
        assert not tccfem.check(replace(optimum.beam, reinforcement=[replace(strip, **shorter)])).ok


def test_no_hand_method_gives_a_failure_load_that_leaves_the_damage_out():
    weakened = {"damage.1.depth": None, "damage.1.taper": None}
    beam = tccfem.load_case(tccfem.example("damaged"), weakened)
    with pytest.raises(tccfem.NotApplicableError, match="takes no damage"):
        elastic_failure(beam, None, beam.length / 2)
