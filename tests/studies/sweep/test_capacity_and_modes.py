"""A sweep's capacities and frequencies are those that each beam has alone."""

import math

import numpy as np
import pytest

import tccfem
from tccfem.beam.rows import stacked
from tccfem.design.analysis.roots import root
from tccfem.studies.assess.capacity import capacities_of_each
from tccfem.studies.frequencies import frequencies_of_each


def variants(example, key, values):
    beams = [tccfem.load_case(tccfem.example(example), {key: value}) for value in values]
    ((_, batch),) = stacked(beams)
    return beams, batch


@pytest.mark.parametrize(
    ("example", "key", "values"),
    [
        ("design", "connection.1.spacing", ["60 mm", "260 mm"]),
        ("flat-strip", "beam.span", ["4 m", "5 m", "6.5 m"]),
    ],
)
def test_capacities_in_one_batch(example, key, values):
    beams, batch = variants(example, key, values)
    found = capacities_of_each(batch)
    lines, warnings = found[0]
    alone = tccfem.capacity(beams[0])
    assert len(found) == len(values)
    assert found[-1][0] != lines
    for line in lines:
        wanted = alone.value(line.effect, line.limit, line.time)
        assert line.value == pytest.approx(wanted, rel=1e-9), line
    assert {note for note in alone.notes if note.startswith("WARNING")} == set(warnings)
    # Dowels of 16 mm need 5 d between them: EN 1995-1-1 Table 8.5.
    assert any("connector_spacing:1 fails" in note for note in warnings) == (example == "design")
    assert not any("connector_spacing" in note for note in found[-1][1])


def test_the_capacity_of_one_beam_has_the_warning_that_its_row_has():
    light = {"material.light.grade": "LC25/28", "material.light.density_dry": "1600 kg/m3"}
    beam = tccfem.load_case(tccfem.example("design"), light | {"part.slab.material": "light"})
    (warning,) = (own for own in tccfem.capacity(beam).notes if "In lightweight concrete" in own)
    assert warning.startswith("WARNING") and warning in capacities_of_each(beam)[0][1]


@pytest.mark.parametrize("example", ["design", "two-spans"])
def test_frequencies_in_one_batch(example):
    beams, batch = variants(example, "part.slab.height", ["55 mm", "130 mm"])
    found = frequencies_of_each(batch, shear=True, smeared=False, refine=1)
    for own, alone in zip(found, map(tccfem.modes, beams), strict=True):
        assert own.frequencies == pytest.approx(alone.frequencies, rel=1e-8)
        assert own.hand == pytest.approx(alone.hand and alone.hand[0])
        assert own.mass == pytest.approx(alone.mass)


def test_a_sweep_has_the_frequencies_of_a_plain_beam():
    timber = tccfem.Material(name="wood", kind="timber", E=11000.0, G=690.0, density=500.0)
    part = tccfem.Part(name="joist", material=timber, width=100.0, height=200.0)
    beam = tccfem.Beam(length=4000.0, parts=[part])
    table = tccfem.sweep(
        beam, {"beam.span": ["4 m", "-1 m", "6 m"]}, models="modes", shear=False
    ).columns
    assert [bool(reason) for reason in table["reason"]] == [False, True, False]
    # Euler and Bernoulli: f = n² π / (2 L²) sqrt(EI / m), with 10 kg/m.
    first = math.pi / 2 * math.sqrt(11e9 * 0.1 * 0.2**3 / 12 / 10) / np.array([16, 36])
    for number in (1, 2, 3):
        assert table[f"modes.frequency:{number}"][::2] == pytest.approx(first * number**2, rel=1e-7)
    assert table["modes.hand_frequency"][::2] == pytest.approx(first)


def test_each_root_is_found_by_itself_even_at_a_jump():
    def excess(x, _):
        return np.array([x[0] ** 3 - 2, np.where(x[1] > 0.7, 1.0, -0.5), x[2] - 2])

    low, high = np.zeros(3), np.full(3, 2.0)
    found = root(excess, low, high, excess(low, None), excess(high, None))
    assert found == pytest.approx([2 ** (1 / 3), 0.7, 2.0], rel=1e-6)


def test_a_jump_at_zero_is_found_in_a_few_steps():
    tried = []

    def excess(x, _):
        tried.append(x)
        return np.where(x > 0, 0.1, -0.3)

    found = root(excess, np.zeros(1), np.ones(1), np.array([-0.3]), np.array([0.1]))
    assert found < 1e-9 and len(tried) < 60
