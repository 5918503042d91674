"""A beam in a batch has the samples that it has alone."""

import numpy as np
import pytest

import tccfem
from tccfem.beam import PointLoad, StrainLoad, UniformLoad
from tccfem.beam.loads import Condition
from tccfem.beam.rows import stacked
from tccfem.design.analysis.effects import Solver
from tccfem.design.loading.cases import LoadCase
from tccfem.design.materials import with_design_materials

FLOORS = [
    {},
    {"connection.1.spacing": "390 mm", "part.slab.height": "55 mm"},
    {"beam.span": "7.3 m", "part.joist.height": "360 mm"},
]
GLUED = [{}, {"beam.span": "5.2 m"}]


def variants(example, changes):
    beams = [with_design_materials(tccfem.load_case(tccfem.example(example), c)) for c in changes]
    ((_, batch),) = stacked(beams)
    return beams, batch


def assert_same(padded, alone, key):
    scale = abs(alone).max() + 1e-9
    assert padded[..., : alone.shape[-1]] == pytest.approx(alone, abs=1e-9 * scale), key


@pytest.mark.parametrize(
    ("example", "changes", "model"),
    [
        ("design", FLOORS, "gamma"),
        ("design", FLOORS, "corrected"),
        ("design", FLOORS, "fe1d"),
        ("flat-strip", GLUED, "fe1d"),
    ],
)
def test_load_cases(example, changes, model):
    beams, batch = variants(example, changes)
    parts, joints = len(batch.parts), len(batch.connections)
    fresh = Condition("", 1.0, (0.0,) * parts, (0.0,) * joints)
    crept = Condition("", 1.0, (2.0, 0.6)[-parts:], (1.2,) * joints)
    uniform, shrinking = (UniformLoad(value=1.0),), StrainLoad(part=batch.parts[0].name, value=1e-3)
    cases = [
        LoadCase(uniform, (), fresh),
        LoadCase(uniform, (), crept),
        LoadCase((shrinking,), (), crept),
        LoadCase((PointLoad(value=1.0, at=1500.0),), (batch.parts[-1].name,), fresh),
    ]
    together = Solver(batch, model)
    found = together.solve(cases)
    for number, beam in enumerate(beams):
        solver = Solver(beam, model)
        assert np.array_equal(np.unique(together.x[number]), solver.x)
        for key, values in solver.solve(cases).items():
            assert_same(found[key][:, number], values, key)
