"""Outside its scope a rule fails or is not made, and says why."""

from dataclasses import replace

import numpy as np
import pytest

from tccfem import Fire, Material, SelfWeight, Zone, capacity, check, solve
from tccfem.beam.shapes.outline import Outline
from tccfem.studies.assess.verdicts import verdicts
from tests.floors import dead, find, live, timber, topped

SCREWS = {"stiffness": 3e4, "resistance": 3e4, "spacing": 120}
NOTCHES = {"type": "notch", "depth": 25, "length": 200, "tie_resistance": 8e4, "spacing": 600}
LVL = {"E": 13800, "G": 600, "density": 510, "f_mk": 44, "f_tk": 35, "f_ck": 35, "f_vk": 4.2}


def floor(slab=("C30/37", 600, 70), joint=SCREWS, joist=("GL24h", 140, 280), **keys):
    return topped(4500, slab, joist, joint, 0.5, 2, **keys)


def test_the_floor_that_the_others_start_from_passes():
    assert check(floor()).ok


@pytest.mark.parametrize(
    ("beam", "name", "status"),
    [
        (floor(joist=("GL24h", 700, 200)), "flange_width:joist", "not made"),
        (floor(("C30/37", 600, 25)), "slab_thickness:slab", "fails"),
        (floor(joint=SCREWS | {"spacing": 10}), "connector_spacing:1", "fails"),
        (floor(joint=SCREWS | {"least_spacing": 130}), "connector_spacing:1", "fails"),
        (floor(joint=SCREWS | {"least_end_distance": 400}), "end_distance:1", "fails"),
        (
            floor(("C16/20", 600, 120), NOTCHES, ("C24", 600, 200)),
            "notch_concrete_class:1",
            "fails",
        ),
        (floor(("C25/30", 600, 120), NOTCHES, ("C18", 600, 200)), "notch_timber_class:1", "fails"),
        (floor((Material(grade="C25/30", density=900), 600, 70)), "lightweight:slab", "not made"),
    ],
)
def test_a_beam_outside_a_rule_does_not_pass(beam, name, status):
    found = check(beam, "fe1d")
    assert find(found, name).status == status and not found.ok


def test_tested_connectors_without_least_distances_are_listed_as_not_checked():
    assert any("distances" in what for what in check(floor(), "gamma").not_checked)


def test_deep_lvl_loses_strength_and_is_not_taken_for_solid_timber():
    """EN 1995-1-1, 3.4: k_h = (300 / h)^0.12, and gamma_M = 1.2."""
    unsaid = Material(name="LVL", kind="timber", **LVL)
    beam = timber(14000, 75, 900, SelfWeight(), dead(3.5), live(3.8), material=unsaid)
    said = replace(beam, parts=[replace(beam.parts[0], material=replace(unsaid, product="lvl"))])
    load = 1.35 * (3.5 + 75 * 900 * 510 * 9.81e-9) + 1.5 * 3.8
    wanted = load * 14000**2 / 8 / (75 * 900**2 / 6) / (0.8 * 44 / 1.2 * (300 / 900) ** 0.12)
    for own in (said, beam):
        found = check(own)
        assert find(found, "timber_bending:joist").ratio == pytest.approx(wanted, rel=1e-4)
        assert any("by its name alone" in note for note in found.notes) == (own is beam)


def test_the_first_connector_of_a_centred_zone_is_shown_and_takes_its_zones_spacing():
    zones = [Zone(spacing=100, start=100, end=1490), Zone(spacing=100, end=4400)]
    result = solve(floor(joint={"stiffness": 15e3, "zones": zones}), "gamma")
    assert any("first connector at 195 mm" in note for note in result.notes)
    joint = result.connections[0]
    assert joint.force_max == pytest.approx(abs(joint.shear_flow(0)) * 100)  # Eq. (B.10)


def test_a_ribbed_slab_is_as_thick_as_its_flange():
    half = [(80, 0), (80, 60), (300, 60), (300, 80)]
    beam, outline = floor(), [*half, *((-y, z) for y, z in reversed(half))]
    ribbed = replace(beam.parts[0], width=None, height=None, outline=outline)
    found = check(replace(beam, parts=[ribbed, beam.parts[1]]), "gamma")
    assert find(found, "slab_thickness:slab", model="gamma").ratio == pytest.approx(50 / 20)


def test_a_wall_near_a_support_does_not_switch_off_the_slabs_shear():
    def shear(at):
        beam = floor(("C30/37", 1000, 100), joist=("C24", 1000, 200))
        loaded = replace(beam, loads=[*beam.loads, dead(7e4, at=at, bearing=150)])
        return find(check(loaded, "fe1d"), "concrete_shear:slab")

    near, further = shear(580), shear(680)
    assert near.x < 580 and near.demand == pytest.approx(further.demand, rel=0.05)


def on_a_log(joint):
    angles = np.arange(120) * np.pi / 60
    circle = Outline.through(140 * np.c_[np.cos(angles), np.sin(angles)])
    beam = floor(joint=joint, joist=("C24", 280, 280), bearing_width=100)
    log = replace(beam.parts[1], width=None, height=None, outline=circle)
    return replace(beam, parts=[beam.parts[0], log])


def test_dowels_bring_the_shear_into_a_round_log_below_its_top():
    """A circle's shear stress is 4 V / 3 A (Jourawski). The slab takes some of V, but not half."""
    beam = on_a_log({"type": "dowel", "diameter": 16, "penetration": 140, "spacing": 140})
    found = check(beam)
    for model in found.models:
        alone = 4 / 3 * find(found, "bearing", model=model).demand / (np.pi * 140**2) / 0.67
        line = find(found, "timber_shear:joist", model=model)
        assert 0.5 * alone < line.demand < alone and "our own rule" in line.clause
        assert found.working(line)
    assert capacity(beam).value("shear", "shear:joist", "initial") > 0


def test_a_burnt_log_keeps_its_dowels():
    beam = on_a_log({"type": "dowel", "diameter": 16, "penetration": 140, "spacing": 140})
    found = check(replace(beam, fire=Fire(duration=30)), "gamma")
    reaction, line = (find(found, n, "fire", "gamma") for n in ("bearing", "timber_shear:joist"))
    alone = 4 / 3 * reaction.demand / (np.pi * (140 - 0.8 * 30 - 7) ** 2) / 0.67
    assert 0.5 * alone < line.demand < 1.1 * alone and found.working(line)


def test_a_round_log_has_no_face_for_any_other_joint():
    beam = on_a_log(SCREWS)
    line = find(check(beam), "timber_shear:joist")
    assert line.status == "not made" and "flat face" in line.lacks
    assert capacity(beam).value("shear", "least", "initial") is None


def test_a_key_with_nothing_to_act_on_gets_a_warning_also_in_a_batch():
    keys = {"k_sys": 1.1, "prop_resistance": 2e4, "crack_width": 0.2, "notch_uplift": 0.2}
    beam = floor(**keys)
    idle = [note for note in check(beam, "gamma").notes if "is not used" in note]
    assert len(idle) == len(keys) and all(f"design.{key} " in "".join(idle) for key in keys)
    for verdict in verdicts([beam, replace(beam, length=4000)], "gamma"):
        assert set(idle) <= set(verdict.warnings)
