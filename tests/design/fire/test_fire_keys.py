"""Keys of `[fire]`: each overrides its rule and no other, or is refused."""

from dataclasses import replace

import pytest

from tccfem import Connection, Fire, InputError, Material, Reinforcement, check
from tests.design.checks.test_working import assert_followed
from tests.design.fire.test_burning import burning, screws, timber
from tests.design.fire.test_checks_in_fire import ALONE, FLOOR, JOIST, G, L, Q, in_fire


def test_a_side_cover_does_not_shelter_the_tip():
    """240 - 210 mm is under 0.6 t, where a screw keeps nothing."""
    (joint,) = burning(timber(), 60, screws(penetration=210), side_cover=70).joints
    assert joint.cover.value == 30 and joint.lost


def test_the_mesh_needs_its_cover():
    def meshed(**keys):
        return replace(FLOOR, design=replace(FLOOR.design, **keys))

    assert in_fire(meshed(slab_mesh_depth=72))["slab_cover:slab"].ratio == 20 / 8
    assert in_fire(meshed(slab_mesh=188))["slab_cover:slab"].ratio == 20 / 40
    claimed = replace(meshed(slab_mesh_depth=72), fire=Fire(duration=60, axis_distance=25))
    assert in_fire(claimed)["slab_cover:slab"].ratio == 20 / 8
    found = check(FLOOR, "gamma")
    assert "slab_cover:slab" not in {line.name for line in found.checks}
    assert any("in fire: the slab's span" in topic for topic in found.not_checked)


def test_the_factors_for_concrete_and_steel_can_be_given():
    steel = Material(kind="steel", E=2e5)
    mesh = Reinforcement(name="mesh", part="slab", material=steel, width=100, height=1, z=20)
    fire = Fire(duration=60, gamma_c=1.25, steel_factor=0.5)
    found = in_fire(replace(FLOOR, reinforcement=[mesh], fire=fire))
    assert found["concrete_compression:slab"].resistance == pytest.approx(25 / 1.25)
    assert found["reinforcement_tension:mesh"].resistance == pytest.approx(0.5 * 500 / 1.15)
    assert_followed(found["reinforcement_tension:mesh"])


@pytest.mark.parametrize("holds", [True, False])
def test_glue_holds_or_is_lost(holds):
    """Two layers of 120 mm burn to 84 by 120 and 84 by 92. Loose, they share one curvature."""
    parts = [replace(JOIST, name=name, height=120) for name in ("upper", "lower")]
    fire = Fire(duration=30, parts=["upper", "lower"], glue_holds=holds)
    beam = replace(ALONE, parts=parts, connections=[Connection(rigid=True)], fire=fire)
    moment = (G + 0.3 * Q) * L**2 / 8
    found = in_fire(beam, "fe1d")["timber_bending:upper"].ratio
    loose = moment * 60 / (84 * (120**3 + 92**3) / 12) / 27.6
    assert found < loose / 1.5 if holds else found == pytest.approx(loose, rel=0.01)


@pytest.mark.parametrize(
    "keys",
    [
        {"fall_off": False},
        {"side_cover": 50},
        {"stiffness_factor": 1, "strength_factor": 1},
        {"glue_holds": False},
        {"gamma_c": 1.2},
        {"steel_factor": 0.5},
        {"least_slab": 60},
    ],
)
def test_a_key_with_nothing_to_act_on_is_refused(keys):
    with pytest.raises(InputError, match=f"fire.{next(iter(keys))}.*this beam has none"):
        check(replace(ALONE, fire=Fire(duration=30, **keys)))


def test_a_factor_on_heated_steel_needs_some():
    with pytest.raises(InputError, match=r"fire.steel_factor.*listed steel"):
        check(replace(FLOOR, fire=Fire(duration=30, steel_factor=0.5)))


def test_a_cover_must_fit_the_timber():
    with pytest.raises(InputError, match=r"side_cover.*more than 70 mm"):
        check(replace(FLOOR, fire=Fire(duration=30, side_cover=71)))


def test_no_connector_is_offered_for_a_slab_that_is_too_thin():
    slab = replace(FLOOR.parts[0], height=70)
    light = replace(FLOOR, length=3000, parts=[slab, replace(JOIST, width=200)])
    found = check(light, "gamma")
    assert {c.name for c in found.checks if c.status == "fails"} == {"slab_thickness:slab"}
    assert found.remedies == []
