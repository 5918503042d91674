from dataclasses import replace

import numpy as np
import pytest

from tccfem import InputError, PointLoad, compare, layouts
from tests.beams import FLOOR, REFERENCE, random_beam


def verdicts(beam, model="gamma", **options):
    return {v.quantity: v for v in compare(beam, **options).verdicts if v.model == model}


def test_the_floor_under_a_point_load():
    found = verdicts(REFERENCE["floor-point-load"])
    # Reference values of gamma, exact, fe1d without shear, and fe1d.
    rungs = [4982.93682, 5627.78489, 5625.85668, 5626.83423]
    force = found["connector_force"]
    assert (force.status, force.error) == ("unsafe", pytest.approx(rungs[0] / rungs[3] - 1))
    names = ["load_shape", "discrete_connectors", "shear"]
    expected = {name: (rungs[n] - rungs[n + 1]) / rungs[3] for n, name in enumerate(names)}
    assert force.causes == pytest.approx(expected, abs=1e-7)
    assert found["deflection"].error == pytest.approx(12.2293811 / 13.1750211 - 1)
    assert found["tension:slab"].error == pytest.approx(1.41169898 / 4.09634325 - 1, abs=1e-6)


def test_the_tolerance_decides_the_status():
    assert verdicts(FLOOR)["connector_force"].status == "conservative"
    assert verdicts(FLOOR)["deflection"].status == "reliable"
    assert verdicts(FLOOR, tolerance=0.04)["deflection"].status == "unsafe"


@pytest.mark.parametrize("beam", [*REFERENCE.values(), *map(random_beam, range(20))])
def test_causes_add_up_and_unsafe_findings_come_first(beam):
    found = compare(beam).verdicts
    for verdict in found:
        assert sum(verdict.causes.values()) == pytest.approx(verdict.error, rel=1e-9, abs=1e-12)
    unsafe = [verdict.status == "unsafe" for verdict in found]
    assert unsafe == sorted(unsafe, reverse=True)


def test_a_tiny_stress_raises_no_alarm():
    found = verdicts(REFERENCE["carbon-strip"])
    tension = found["tension:slab"]
    assert tension.value == 0 < tension.reference < 0.1 * found["compression:slab"].reference
    assert tension.status == found["compression:strip"].status == "reliable"


def test_glulam_is_judged_by_fossetti_and_the_transformed_section():
    beam = REFERENCE["glulam-bars"]
    assert compare(beam).status == {"transformed": "unsafe", "fossetti": "reliable"}
    assert verdicts(beam, "fossetti")["deflection"].error == pytest.approx(
        12.0776603 / 12.1518807 - 1, abs=1e-7
    )


def test_each_connection_is_judged():
    assert {"connector_force", "connector_force:1", "connector_force:2"} <= set(
        verdicts(REFERENCE["three-parts"])
    )


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("wide-slab", "shear lag"),
        ("wide-slab", "The beam is deep"),
        ("floor-point-load", "will crack"),
        ("short-strip", "must anchor 7.92 kN at x = 800 mm"),
        ("notched-deck", "not allowed above 5%"),
    ],
)
def test_notes_say_what_the_reference_cannot_see(name, words):
    assert any(words in note for note in compare(REFERENCE[name]).notes)
    assert not any(words in note for note in compare(FLOOR).notes)


def test_no_load_is_refused_and_a_load_on_a_support_raises_no_alarm():
    with pytest.raises(InputError, match="without a load"):
        compare(replace(FLOOR, loads=[]))
    assert compare(replace(FLOOR, loads=[PointLoad(value=1e4, at=0)])).status == {
        "gamma": "reliable"
    }


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("material.concrete.E=30.500 MPa", "has E = 30.5 MPa"),
        ("part.slab.material=C30", "The concrete is C30/37"),
        ("connection.1.stiffness=15 kN/m", "only 15 N/mm"),
    ],
)
def test_an_unlikely_value_is_the_first_thing_said(run, floor_file, change, words):
    out = " ".join(run("compare", floor_file, "--set", change).out.split())
    assert out.startswith("WARNING") and words in out


@pytest.mark.parametrize("study", [compare, layouts])
def test_a_batch_is_refused(study):
    with pytest.raises(InputError, match="several beams"):
        study(replace(FLOOR, length=np.array([[5000.0], [6000.0]])))
