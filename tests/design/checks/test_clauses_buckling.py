"""Lateral buckling by EN 1995-1-1, 6.3.3."""

import math
from dataclasses import replace

import pytest

import tccfem
from tccfem import Beam, Connection, Design, Material, Part, Support, UniformLoad
from tests.design.checks.clauses import GLULAM, both_models, checks, expect, floor_loads

L, B, H = 8000.0, 90.0, 450.0
W, NAME = B * H**2 / 6, "lateral_buckling:joist"
F_MD = GLULAM * (600 / H) ** 0.1 * 24
SLAB = Part(name="slab", material=Material(grade="C30/37"), width=800, height=80)


def glulam(**design):
    part = Part(
        name="joist", material=Material(grade="GL24h", E_05=9600, G_05=540), width=B, height=H
    )
    return Beam(length=L, parts=[part], loads=floor_loads(0.5, 2.0), design=Design(**design))


def under_a_slab(beam, **more):
    joint = Connection(stiffness_per_length=100)
    return replace(beam, parts=[SLAB, *beam.parts], connections=[joint], **more)


def critical_moment(l_ef, E=9600, G=540):
    """Eq. (6.31), with I_tor as in the LVL Handbook Europe, Eqs. (4.43) and (4.44)."""
    return math.pi * math.sqrt(E * H * B**3 / 12 * G * (1 - 0.63 * B / H) / 3 * H * B**3) / l_ef


def k_crit(l_ef):
    slenderness = math.sqrt(24 * W / critical_moment(l_ef))
    return 1 / slenderness**2 if slenderness > 1.4 else min(1, 1.56 - 0.75 * slenderness)


def test_the_worked_example_of_a_book():
    """Benoit, Legrand and Tastet, Calcul des structures en bois (2008), example 2.3.2, second-hand."""
    part = Part(name="joist", material=Material(grade="C24"), width=50, height=200)
    beam = Beam(
        length=5000, parts=[part], loads=floor_loads(0.1, 0.3), design=Design(free_length=5000)
    )
    steps = {step.symbol: step.value for step in checks(beam, "gamma")[NAME, "initial"].working}
    # The book's E_05 is EN 338's 7400 MPa, which is 0.67 E rounded.
    wanted = {"l_ef": 4900, "lambda_m": 1.277, "k_crit": 0.602}
    assert {key: steps[key] for key in wanted} == pytest.approx(wanted, rel=4e-3)


@both_models
@pytest.mark.parametrize(("free", "l_ef"), [(1000, 1900), (4000, 4900), (L, 8100), (2 * L, 15300)])
def test_each_range_of_slenderness(model, free, l_ef):
    found = checks(glulam(free_length=free), model)
    expect(found, NAME, (1.35 * 0.5 + 3) * L**2 / 8 / W, k_crit(l_ef) * F_MD)


def test_without_a_free_length_it_is_restrained_and_says_so():
    assessment = tccfem.check(glulam())
    assert NAME not in {line.name for line in assessment.checks}
    for said in (
        assessment.not_checked,
        tccfem.capacity(glulam()).notes,
        tccfem.push(glulam()).notes,
    ):
        assert any("counts as restrained" in text for text in said)


@both_models
def test_a_slab_holds_the_top_only_once_it_has_set(model):
    wet = UniformLoad(value=1.6, action="permanent", carried_by="joist")
    beam = glulam(free_length=L, free_length_building=4000, casting_load=0, sag_fill=False)
    found = checks(under_a_slab(beam, loads=[wet, *beam.loads]), model)
    assert [time for name, time in found if name == NAME] == ["construction"]
    line = found[NAME, "construction"]
    steps = {step.symbol: step.value for step in line.working}
    assert (line.demand, steps["k_crit"]) == pytest.approx(
        (1.35 * 1.6 * L**2 / 8 / W, k_crit(4900))
    )


@both_models
def test_in_hogging_the_joists_compression_counts(model):
    """Eq. (6.35), on a cantilever, from the stresses in its working."""
    beam = under_a_slab(
        glulam(free_length=2000, shrinkage=False),
        length=2000,
        supports=[Support(at=0, type="clamp")],
    )
    line = checks(replace(beam, loads=[UniformLoad(value=1.0, action="permanent")]), model)[
        NAME, "initial"
    ]
    steps = {step.symbol: step.value for step in line.working}
    slenderness = 2000 / (B / 12**0.5) / math.pi * math.sqrt(24 / 9600)
    k = 0.5 * (1 + 0.1 * (slenderness - 0.3) + slenderness**2)
    k_c, f_md = 1 / (k + math.sqrt(k**2 - slenderness**2)), F_MD * 0.6 / 0.8
    bending = steps["sigma_m"] / (k_crit(2900) * f_md)
    assert steps["sigma_c"] > 0 and steps["k_cz"] == pytest.approx(k_c)
    assert line.ratio == pytest.approx(
        max(bending, bending**2 + steps["sigma_c"] / (k_c * 0.48 * 24))
    )


@both_models
def test_a_strip_does_not_raise_the_moment_at_which_a_slender_beam_buckles(model):
    strip = tccfem.Reinforcement(
        name="strip", part="joist", material=Material(grade="CFRP"), width=80, height=2.8
    )
    plain = glulam(free_length=2 * L)
    ratios = [
        checks(own, model)[NAME, "initial"].ratio
        for own in (plain, replace(plain, reinforcement=[strip]))
    ]
    assert ratios[1] == pytest.approx(ratios[0])


def test_capacity_and_push_respect_it():
    beam = glulam(free_length=L)
    assert tccfem.capacity(beam).value("moment", "least", "initial") == pytest.approx(
        k_crit(8100) * F_MD * W
    )
    failure = tccfem.push(beam).failure
    assert failure.cause == "lateral buckling"
    assert failure.load * L / 8 == pytest.approx(k_crit(8100) * 24 * W, rel=1e-3)


def test_other_sections_are_not_passed():
    beam = glulam(free_length=L)
    parts = [replace(beam.parts[0], name="flange", width=300, height=40), *beam.parts]
    line = checks(replace(beam, parts=parts, connections=[Connection(rigid=True)]), "gamma")[
        NAME, "initial"
    ]
    assert line.status == "not made" and "one rectangle" in line.lacks
