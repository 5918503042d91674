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
from tccfem.studies.assess.findings import findings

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


@pytest.mark.parametrize(
    ("example", "model"),
    [("design", "corrected"), ("design", "fe1d"), ("two-spans", "gamma"), ("two-spans", "fe1d")],
)
def test_cracks_and_vibration(example, model):
    """The slabs crack to different depths, and over the support along different lengths."""
    changes = [{"part.slab.height": "50 mm"}, {"part.slab.height": "130 mm"}]
    beams, batch = variants(example, changes)
    together = findings(batch, model, 1).checks
    for number, beam in enumerate(beams):
        alone = {(c.name, c.time): c.ratio for c in findings(beam, model, 1).checks}
        for check in (c for c in together if c.ratio is not None):
            # A bare end cell has so little stiffness left that rounding shows in the eighth digit.
            ratio = np.broadcast_to(check.ratio, (2, 1))[number, 0]
            assert ratio == pytest.approx(alone[check.name, check.time], rel=1e-7), check.name
