"""Props, against the force method of any textbook, and against a joist on real supports."""

from dataclasses import replace

import numpy as np
import pytest

import tccfem
from tccfem import (
    Beam,
    Connection,
    Design,
    Material,
    Part,
    PointLoad,
    Prop,
    Reinforcement,
    Support,
    UniformLoad,
)
from tccfem.errors import InputError

L, WET, LATE, LIFT = 6000.0, 1.6, 3.0, 8.0
EI, W = 11000 * 180 * 240**3 / 12, 180 * 240**2 / 6
SLAB = Part(name="slab", material=Material(grade="C30/37"), width=900, height=60)
JOIST = Part(name="joist", material=Material(grade="C24"), width=180, height=240)
POURED = UniformLoad(value=WET, action="permanent", carried_by="joist")
PROPPED = Beam(
    length=L,
    parts=[SLAB, JOIST],
    connections=[Connection(stiffness=4e4, resistance=3e4, spacing=300.0)],
    props=[Prop(at=L / 2, lift=LIFT)],
    loads=[POURED, UniformLoad(value=LATE, category="A")],
    design=Design(sag_fill=False, shrinkage=False, vibration=False),
)
OF_LOAD, OF_LIFT = 5 * WET * L / 8, 48 * EI * LIFT / L**3
SUPPORTS = [Support(at=0.0), Support(at=3500.0, stiffness=3e3, settlement=4.0), Support(at=L)]
TWO_SPANS = replace(PROPPED, supports=SUPPORTS, props=[Prop(at=4800.0), Prop(at=1700.0, lift=0.3)])
approx = pytest.approx


def by_forces(beam, forces):
    """The same beam with its props' forces listed as loads."""
    down = [PointLoad(value=f, at=prop.at) for prop, f in zip(beam.props, forces, strict=True)]
    up = [replace(load, value=-load.value, carried_by="joist") for load in down]
    return replace(beam, props=(), loads=[*beam.loads, *up, *down])


@pytest.mark.parametrize("model", ["transformed", "gamma", "exact", "fe1d"])
def test_one_prop_that_lifts(model):
    result = tccfem.solve(PROPPED, model, shear=False)
    assert result.to_dict()["props"] == [{"x": L / 2, "force": approx(OF_LOAD + OF_LIFT)}]
    assert result.reactions == approx([(WET + LATE) * L / 2] * 2)
    loads = [PROPPED.loads[1], PointLoad(value=OF_LOAD + OF_LIFT, at=L / 2)]
    after = tccfem.solve(replace(PROPPED, props=(), loads=loads), model, shear=False)
    assert result.deflection(L / 2) == approx(after.deflection(L / 2) - LIFT)
    hogging = WET * L**2 / 8 - (OF_LOAD + OF_LIFT) * L / 4
    stresses = [own.parts["joist"].stress_bottom(L / 2) for own in (result, after)]
    assert stresses[0] - stresses[1] == approx(hogging / W)


@pytest.mark.parametrize(("model", "off"), [("corrected", 1e-6), ("fe1d", 1e-6), ("fe2d", 0.01)])
def test_props_on_two_spans_carry_what_supports_would(model, off):
    held = [Support(at=prop.at, settlement=-prop.lift) for prop in TWO_SPANS.props]
    supports = [replace(own, settlement=0.0) for own in SUPPORTS] + held
    bare = Beam(length=L, parts=[JOIST], supports=supports, loads=[UniformLoad(value=WET)])
    forces = tccfem.solve(bare).reactions[[3, 1]]
    result = tccfem.solve(TWO_SPANS, model)
    assert [prop.force for prop in result.props] == approx(forces, rel=off)
    assert result.reactions == approx(
        tccfem.solve(by_forces(TWO_SPANS, forces)).reactions, rel=0.02
    )


def test_a_panel_with_cross_layers_stands_on_its_prop():
    panel = Part(name="joist", material=JOIST.material, width=900, layers=[40, 30, 40])
    supports = [Support(at=0.0), Support(at=L / 2, settlement=-LIFT), Support(at=L)]
    bare = Beam(length=L, parts=[panel], supports=supports, loads=[UniformLoad(value=WET)])
    result = tccfem.solve(replace(PROPPED, parts=[SLAB, panel]))
    assert result.props[0].force == approx(tccfem.solve(bare).reactions[1])


def test_a_beam_that_is_jacked_up_prestresses_its_strip():
    strip = Reinforcement(
        name="strip", part="joist", material=Material(grade="CFRP"), width=100, height=1.4
    )
    beam = replace(PROPPED, parts=[JOIST], connections=(), reinforcement=[strip], loads=[POURED])
    result = tccfem.solve(beam, "fossetti", shear=False)
    assert result.props[0].force == approx(OF_LOAD + OF_LIFT)
    assert result.reinforcement["strip"].stress(L / 2) > 0


def test_a_batch_has_the_answers_of_its_beams():
    def beam(at, lift):
        return replace(TWO_SPANS, props=[Prop(at=at, lift=lift), Prop(at=4800.0)])

    batch = tccfem.solve(beam(np.array([[1e3], [2e3]]), np.array([[0.0], [1.0]])))
    for row, own in enumerate([(1e3, 0.0), (2e3, 1.0)]):
        alone = tccfem.solve(beam(*own))
        assert [prop.force[row] for prop in batch.props] == approx([p.force for p in alone.props])
        assert batch.peaks["deflection"].value[row] == approx(alone.peaks["deflection"].value)


@pytest.mark.parametrize("time", ["initial", "final"])
def test_a_limit_state_factors_the_force_once(time):
    state = tccfem.at_state(PROPPED, "uls", time)
    assert tccfem.solve(state, "gamma").props[0].force == approx(1.35 * (OF_LOAD + OF_LIFT))


def test_the_force_creeps_once_the_prop_is_struck():
    listed = by_forces(PROPPED, [OF_LOAD + OF_LIFT])
    found, wanted = (tccfem.creep(own, steps=10, shear=False) for own in (PROPPED, listed))
    assert found.peaks["deflection"] == approx(wanted.peaks["deflection"])
    assert found.peaks["deflection"][-1] > 1.5 * found.peaks["deflection"][0]
    assert [own.value for own in found.rules[:6]] == approx([own.value for own in wanted.rules[:6]])


def test_the_force_stays_as_it_is_on_the_way_to_failure():
    beam = replace(TWO_SPANS, parts=[replace(SLAB, material=JOIST.material), JOIST])
    pushed = tccfem.push(beam, up_to=2.0, steps=2)
    doubled = tccfem.solve(replace(beam, loads=[POURED, UniformLoad(value=2 * LATE)]))
    assert pushed.result.props == doubled.props
    assert pushed.result.reactions == approx(doubled.reactions, rel=1e-4)
    assert pushed.deflections[-1] == approx(doubled.deflection(pushed.x), rel=1e-4)
    assert "prop" in pushed.hand["gamma"]


def find(assessment, name, time):
    return next(own for own in assessment.checks if (own.name, own.time) == (name, time))


@pytest.mark.parametrize(("model", "rel"), [("gamma", 1e-6), ("fe1d", 0.03)])
def test_the_prop_carries_the_wet_floor_and_its_lift(model, rel):
    """The elements' joist also shears, which eases the lift."""
    design = replace(PROPPED.design, prop_resistance=2e4)
    found = tccfem.check(replace(PROPPED, design=design), model)
    force = 1.25 * (1.35 * WET + 1.5 * 0.75 * 0.9) * L / 2 + 1.35 * OF_LIFT
    assert found.props[0]["design_force"] == approx(force, rel=rel)
    assert find(found, "prop", "construction").ratio == approx(force / 2e4, rel=rel)


def test_the_joist_is_checked_over_the_prop():
    found, span = tccfem.check(PROPPED, "gamma"), L / 2
    bending = find(found, "timber_bending:joist", "construction")
    lasting = 1.35 * (WET * span**2 / 8 + OF_LIFT * L / 4)
    moments = lasting / 0.6, (lasting + 1.5 * 0.75 * 0.9 * span**2 / 8) / 0.9
    assert (bending.ratio, bending.x) == approx((max(moments) / W / (24 / 1.3), span), rel=1e-5)
    shear = find(found, "timber_shear:joist", "construction")
    assert shear.demand == approx(1.5 * 1.35 * (OF_LOAD + OF_LIFT) / 2 / (0.67 * 180 * 240), 1e-3)


def test_the_load_during_casting_stands_on_one_side_of_the_prop_too():
    """On two equal spans, one loaded span pulls the far end down by q l / 16."""
    found = tccfem.check(replace(PROPPED, props=[Prop(at=L / 2, lift=15.0)]), "gamma")
    uplift = find(found, "uplift", "construction")
    wanted = 1.1 * OF_LIFT * 15 / LIFT / 2 + 1.5 * 0.675 * L / 32 - 0.9 * 3 * WET * L / 16
    assert uplift.demand == approx(wanted)
    assert "imposed from 3000 mm" in uplift.combination
    assert any("lift the beam off the support at x = 0" in note for note in found.notes)


@pytest.mark.parametrize("model", ["gamma", "fe1d"])
def test_the_checks_release_the_permanent_force_and_not_the_workers(model):
    found = tccfem.check(PROPPED, model)
    listed = by_forces(PROPPED, [tccfem.solve(PROPPED, model).props[0].force])
    # Later, listed forces would each get a factor of their own, which a prop's force does not.
    for time, beam in (("initial", listed), ("final", PROPPED)):
        wanted = tccfem.solve(tccfem.at_state(beam, "uls", time), model).peaks["connector_force"]
        assert find(found, "connector:1", time).uncracked == approx(wanted.value, rel=1e-3)
    assert find(found, "bearing", "initial").demand == approx((1.35 * WET + 1.5 * LATE) * L / 2)


def test_the_deflection_of_the_finished_floor_includes_the_striking():
    beam = replace(PROPPED, design=replace(PROPPED.design, deflection_from="composite"))
    loads = [PROPPED.loads[1], PointLoad(value=OF_LOAD + OF_LIFT, at=L / 2)]
    wanted = tccfem.solve(replace(PROPPED, props=(), loads=loads), "gamma").deflection(L / 2)
    assert find(tccfem.check(beam, "gamma"), "deflection", "initial").uncracked == approx(wanted)


def test_a_prop_that_would_have_to_pull_says_so():
    beam = replace(PROPPED, props=[Prop(at=2000.0, lift=9.0), Prop(at=3000.0)])
    assert (
        tccfem.solve(beam)
        .notes[0]
        .startswith("WARNING: prop 2, at x = 3000 mm, would have to pull")
    )
    assert find(tccfem.check(beam, "gamma"), "prop_contact", "initial").status == "not made"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"props": [Prop(at=L)]}, r"prop\.1\.at.*stands on the support at 6000 mm"),
        ({"props": [Prop(at=7e3)]}, "must lie on the beam"),
        ({"props": [Prop(at=1e3), Prop(at=1e3)]}, r"prop\.2\.at.*is where prop 1 stands"),
        ({"props": [Prop(at=1e3, lift=400.0)]}, "twentieth"),
        ({"loads": [UniformLoad(value=1.0)]}, "has nothing to hold"),
    ],
)
def test_what_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        replace(PROPPED, **changes)


def test_a_sweep_warns_of_the_rows_in_which_a_prop_pulls(tmp_path):
    """The prop's force is nothing at a lift of -11.8 mm."""
    for out in (None, tmp_path / "rows.csv"):
        lifts = {"prop.1.lift": "0mm,-11mm,-13mm,-20mm"}
        (note,) = (
            n for n in tccfem.sweep(PROPPED, lifts, models="gamma", out=out).notes if "pull" in n
        )
        assert note.startswith("WARNING") and "in 2 of the 4 rows, first in row 3" in note
    assert not any("pull" in n for n in tccfem.sweep(PROPPED, {"prop.1.lift": "0mm,5mm"}).notes)


def test_a_jacks_lift_is_not_blamed_for_a_deflection_that_fails():
    assessment = tccfem.check(tccfem.load_case(tccfem.example("jacked-strip")))
    assert any(c.name == "deflection" and c.status == "fails" for c in assessment.checks)
    assert not any("Prop the beam" in note for note in assessment.notes)
