import math
from dataclasses import replace

import pytest

from tccfem import PointLoad, Support, UniformLoad, example, load_case
from tccfem.cli import terminal
from tccfem.studies.assess.check import check
from tccfem.views.studies.assessment import assessment_blocks
from tests.studies.assess.test_check import JOIST, line

NAMES = ("floor_frequency", "floor_stiffness", "floor_velocity")

FLOOR = load_case(example("design"))
OLD = {"beam.span": "5.2 m", "beam.spacing": "750 mm", "part.slab.width": "750 mm"}
OLD |= {"part.joist.width": "160 mm"}


def designed(beam, **changes):
    return replace(beam, design=replace(beam.design, **changes))


@pytest.mark.parametrize(
    ("beam", "applies"),
    [
        (FLOOR, True),
        (designed(FLOOR, vibration=False), False),
        (load_case(example("design"), {"load.3.category": "H"}), False),
        (JOIST, False),
        (replace(JOIST, spacing=600.0), True),
        (designed(JOIST, vibration=True), True),
    ],
)
def test_vibration_is_either_checked_or_listed_as_not_checked(beam, applies):
    found = check(beam, "gamma")
    assert (set(NAMES) <= {c.name for c in found.checks}) == applies
    assert ("floor vibration" in found.not_checked) != applies


def test_a_timber_floor_by_hand():
    """EN 1995-1-1, Eqs. (7.4) to (7.7). A load without an action is permanent, and so is mass."""
    loads = [UniformLoad(value=0.3), JOIST.loads[1]]
    beam = replace(JOIST, spacing=600.0, loads=loads)
    assert "transverse_stiffness" in line(check(beam), "floor_velocity").lacks
    found = check(designed(beam, floor_width=5000.0, transverse_stiffness=4e6))
    stiffness, mass = 11000 * 100 * 200**3 / 12e6 / 0.6, 300 / 9.81 / 0.6
    f_1 = math.pi / 32 * math.sqrt(stiffness / mass)
    n_40 = (((40 / f_1) ** 2 - 1) * (5 / 4) ** 4 * stiffness / 4e3) ** 0.25
    velocity = 4 * (0.4 + 0.6 * n_40) / (mass * 20 + 200)
    assert line(found, "floor_frequency").resistance == pytest.approx(f_1)
    assert line(found, "floor_velocity").ratio == pytest.approx(velocity / 100 ** (f_1 / 100 - 1))
    assert 0.97 * f_1 < line(found, "floor_frequency", model="fe1d").resistance < f_1


def test_without_a_width_the_velocity_holds_for_every_width():
    def velocity(width):
        return line(check(designed(FLOOR, floor_width=width), "gamma"), "floor_velocity").ratio

    assert max(map(velocity, (700.0, 3e3, 1e5))) < velocity(None) < 1


@pytest.mark.parametrize(("at", "share"), [(2000.0, 2.0), (1000.0, 1.0), (0.0, 0.0)])
def test_a_load_counts_by_the_square_of_the_mode(at, share):
    """Rayleigh's quotient with a sine."""

    def frequency(*loads):
        beam = replace(JOIST, spacing=600.0, loads=[*JOIST.loads, *loads])
        return line(check(beam, "gamma"), "floor_frequency").resistance

    assert frequency(PointLoad(value=4000.0, at=at)) == pytest.approx(
        frequency() / math.sqrt(1 + share)
    )


def test_on_two_spans_the_elements_check_vibration_alone():
    supports = [Support(at=x) for x in (0.0, 5500.0, 11000.0)]
    beam = replace(FLOOR, length=11000.0, supports=supports)
    made = {(c.model, c.status) for c in check(beam).checks if c.name in NAMES}
    assert made == {("fe1d", "passes")}
    assert line(check(beam, "gamma"), "floor_frequency").status == "not made"


def test_a_failure_that_dowels_cannot_cure_says_what_would(capsys, monkeypatch):
    found = check(load_case(example("renovation"), OLD))
    densest, *others = found.remedies
    assert densest.change.endswith("2 rows at 80 mm") and "timber_bending:joist" in densest.uncured
    props = next(each for each in others if "props" in each.change)
    assert "timber_bending:joist" not in props.uncured
    monkeypatch.setenv("COLUMNS", "200")
    terminal.show(assessment_blocks(found))
    assert "alone cannot cure: axial plus bending, joist" in capsys.readouterr().out


def test_a_failure_that_dowels_cure_needs_nothing_else():
    found = check(load_case(example("design"), {"connection.1.spacing": "600 mm"}))
    assert not found.ok and [each.uncured for each in found.remedies] == [[]]
    assert check(FLOOR).remedies == []
