import pickle
from dataclasses import replace

import pytest

import tccfem
from tccfem.result.quantity import Quantity


def test_a_quantity_is_its_key_and_keeps_its_parts():
    flow = pickle.loads(pickle.dumps(Quantity("shear_flow", 2)))
    assert {"shear_flow:2": 1}[flow] == 1
    assert (flow.unit, flow.label()) == ("N/mm", "shear flow in joint 2")


@pytest.mark.parametrize("name", ["a:b", "deck: 2", "7"])
def test_a_member_may_have_any_name(name):
    beam = tccfem.load_case(tccfem.example("design"))
    slab, joist = beam.parts
    named = replace(beam, parts=[replace(slab, name=name), joist])
    before, after = (tccfem.compare(own).verdicts for own in (beam, named))
    assert [v.error for v in after] == [v.error for v in before]
    assert f"compression in {name}" in [v.quantity.label() for v in after]
    labels = [check.name.label(", ") for check in tccfem.check(named, "gamma").checks]
    assert f"concrete compression, {name}" in labels and "connector, joint 1" in labels
