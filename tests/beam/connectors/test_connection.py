import pickle
from dataclasses import replace

import pytest

from tccfem import Connection, InputError, Material, Zone, solve
from tests.beams import FLOOR, part

CURVE = [(0.2, 4000), (1.0, 8000), (5.0, 10000)]  # its secant at 40% is 4000 / 0.2


def joined(joint, grade="C24"):
    parts = [FLOOR.parts[0], part("joist", Material(grade=grade), 180, 240)]
    return replace(FLOOR, parts=parts, connections=[joint]).connections[0]


def test_equal_connections_follow_the_timber_alike():
    joint = joined(Connection(type="dowel", diameter=20, spacing=120))
    twins = [replace(joint, stiffness=float(joint.stiffness)), pickle.loads(pickle.dumps(joint))]
    for twin in (joint, *twins):
        assert twin == joint
        # EN 1995-1-1, Table 7.1, doubled on concrete; C18 has a mean density of 380 kg/m³.
        assert joined(twin, "C18").stiffness == pytest.approx(2 * 380**1.5 * 20 / 23)


def test_equal_connections_follow_their_curve_alike():
    measured = Connection(curve=CURVE, spacing=100)
    stated = Connection(curve=CURVE, spacing=100, stiffness=measured.stiffness)
    doubled = [(slip, 2 * force) for slip, force in CURVE]
    assert replace(measured, stiffness=20000.0) == measured != stated
    assert replace(measured, stiffness=20000.0, curve=doubled).stiffness == 40000
    assert replace(stated, curve=doubled).stiffness == 20000


@pytest.mark.parametrize("change", [{"stiffness": 5000.0}, {"curve": CURVE}])
def test_a_changed_copy_equals_one_that_was_made_so(change):
    keys = {"type": "dowel", "diameter": 20, "spacing": 120}
    assert joined(replace(joined(Connection(**keys)), **change)) == joined(
        Connection(**keys | change)
    )


@pytest.mark.parametrize(
    ("keys", "scaled"),
    [
        ({"rigid": True}, {"rigid": True}),
        ({"stiffness_per_length": 80, "gap": 20}, {"stiffness_per_length": 40, "gap": 20}),
        (
            {"stiffness": 8e3, "positions": [1, 2], "gap": 5, "yield_force": 9e3},
            {"stiffness": 4e3, "positions": [1, 2], "gap": 5},
        ),
        (
            {"type": "notch", "depth": 20, "length": 200, "spacing": 900},
            {"stiffness": 180 * 1000 / 2, "patch_length": 200, "spacing": 900},
        ),
    ],
)
def test_a_scaled_connection_is_linear_and_in_the_same_place(keys, scaled):
    assert joined(Connection(**keys)).scaled(0.5) == Connection(**scaled)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"diameter": 12}, 'diameter = 12: needs type = "dowel" or "bolt"'),
        ({"type": "bolt", "diameter": 12, "depth": 20}, 'depth = 20: needs type = "notch"'),
        ({"type": "dowell"}, 'did you mean "dowel"'),
        ({"type": "notch", "depth": 20}, "length: is missing"),
        ({"type": "dowel", "diameter": 12, "least_spacing": 50}, "without a type"),
        ({"stiffness": 1e3, "resistance_per_length": 5}, "give resistance$"),
        ({"stiffness": 1e3, "rigid": True}, "give exactly one of stiffness"),
        ({"rigid": True}, "spacing = 100: belongs to connectors"),
    ],
)
def test_a_key_of_another_type_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        Connection(spacing=100, **keys)


def test_a_given_effective_spacing_is_that_of_the_smeared_joint():
    zones = [Zone(spacing=100, end=2000), Zone(spacing=200)]
    uneven, even = (
        replace(FLOOR, connections=[Connection(stiffness=15e3, **own)])
        for own in ({"zones": zones, "effective_spacing": 150}, {"spacing": 150})
    )
    for model in ("gamma", "exact"):
        one, other = (solve(own, model).peaks["deflection"].value for own in (uneven, even))
        assert one == pytest.approx(other)
    with pytest.raises(InputError, match="at least the closest spacing"):
        replace(FLOOR, connections=[Connection(stiffness=15e3, zones=zones, effective_spacing=50)])
    for others in ({"stiffness": 15e3, "spacing": 100}, {"rigid": True}):
        with pytest.raises(InputError, match="effective_spacing"):
            Connection(effective_spacing=150, **others)


@pytest.mark.parametrize("start", [None, 120])
def test_both_ends_of_zones_with_a_first_connector_count_alike(start):
    """EN 1995-1-1 Eq. (9.17): 0.75 x 80 + 0.25 x 200. The outer connectors are 120 mm from the ends."""
    zones = [
        Zone(spacing=80, start=start, first=120, end=1400),
        Zone(spacing=200, first=1600, end=FLOOR.length - 1400),
        Zone(spacing=80, first=FLOOR.length - 1320, end=FLOOR.length - 120),
    ]
    beam = replace(FLOOR, connections=[Connection(stiffness=15e3, zones=zones)])
    listed = Connection(stiffness=15e3, positions=beam.connectors[0].x.tolist())
    for own in (beam, replace(beam, connections=[listed])):
        assert solve(own, "gamma").working[0]["s_ef:1"] == pytest.approx(110)


@pytest.mark.parametrize(
    ("first", "served"), [(150, (100, 100)), (350, (100, 100)), (1000, (1000, 1050))]
)
def test_only_a_long_bare_end_loads_its_connector(first, served):
    """Eq. (B.10), by a zone and by positions. Up to 5% of the span may be smeared."""
    zone = Zone(spacing=100, first=first, end=6000 - first)
    layouts = {"zones": [zone]}, {"positions": list(range(first, 6001 - first, 100))}
    for layout, length in zip(layouts, served, strict=True):
        beam = replace(FLOOR, connections=[Connection(stiffness=15e3, **layout)])
        joint = solve(beam, "gamma").connections[0]
        assert joint.force_max == pytest.approx(joint.shear_flow(0) * length)


@pytest.mark.parametrize("key", ["stiffness_ultimate", "patch_length"])
def test_a_joint_without_connectors_warns_of_their_keys(key):
    beam = replace(FLOOR, connections=[Connection(stiffness_per_length=125, **{key: 100})])
    said = f"WARNING: connection 1 has no connectors, so its {key} is not used."
    assert said in solve(beam, "gamma").notes
