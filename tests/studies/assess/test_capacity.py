import json
from dataclasses import replace

import pytest

from tccfem import NotApplicableError, UniformLoad, example, load_case
from tccfem.studies.assess.capacity import capacity
from tccfem.studies.assess.check import check
from tests.beams import FLOOR


@pytest.mark.parametrize(
    ("effect", "limit", "name", "per_load"),
    [
        ("moment", "axial_plus_bending:joist", "timber_bending:joist", 5500**2 / 8),
        ("moment", "compression:slab", "concrete_compression:slab", 5500**2 / 8),
        ("shear", "shear:joist", "timber_shear:joist", 2750),
        ("shear", "fasteners:1", "connector:1", 2750),
    ],
)
def test_a_load_of_one_capacity_uses_that_check_up(effect, limit, name, per_load):
    beam = load_case(example("design"), {"design.k_mod": 0.8, "design.shrinkage": False})
    load = capacity(beam).value(effect, limit, "final") / per_load / 1.35
    found = check(replace(beam, loads=[UniformLoad(value=load)]), "gamma")
    used = next(c for c in found.checks if (c.name, c.time) == (name, "final"))
    assert used.ratio == pytest.approx(1, abs=1e-3)


def test_without_strengths_there_is_no_least_capacity():
    found = capacity(FLOOR)
    assert found.value("moment", "least", "initial") is None
    assert found.value("stiffness", "EI_ef", "initial") == pytest.approx(7.358e12, rel=1e-4)


def test_the_command(run):
    status, out, _ = run("capacity", example("tajnik"))
    assert status == 0 and "222.31" in out and max(map(len, out.splitlines())) <= 80
    assert json.loads(run("capacity", example("i-beam"), "--json").out)["k_mod"] == 0.6
    with pytest.raises(NotApplicableError):
        capacity(load_case(example("two-spans")))


def test_a_moisture_change_that_overloads_the_connectors_leaves_no_capacity():
    """With no force at all it would creep by another rule, and seem to pass."""
    slight = {"type": "uniform", "value": "0.001 kN/m", "action": "imposed"}
    loads = [slight, {"type": "moisture", "value": "3 %"}]
    beam = load_case(example("design"), {"connection.1.spacing": "400 mm", "load": loads})
    lines = check(beam, "gamma").checks
    assert next(c for c in lines if (c.name, c.time) == ("connector:1", "final")).ratio > 1
    assert capacity(beam).value("shear", "fasteners:1", "final") == 0
