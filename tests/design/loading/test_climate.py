"""Temperature and moisture, against a bar that is held at both ends: its stress is E times strain."""

from dataclasses import replace

import pytest

import tccfem
from tccfem import (
    Beam,
    Material,
    MoistureLoad,
    Part,
    StrainLoad,
    Support,
    TemperatureLoad,
    UniformLoad,
)
from tccfem.errors import InputError
from tests.beams import FLOOR

E, F_T = 11000.0, 14.5
HELD = Beam(
    length=3000.0,
    parts=[Part(name="joist", material=Material(grade="C24", f_tk=F_T), width=100, height=200)],
    supports=[Support(at=x, type="clamp") for x in (0.0, 3000.0)],
)
COLD, WARM, DRY = (
    TemperatureLoad(value=-20.0),
    TemperatureLoad(value=10.0),
    MoistureLoad(value=-0.03),
)
approx = pytest.approx


@pytest.mark.parametrize("model", ["gamma", "exact", "corrected", "fe1d"])
def test_only_the_difference_of_the_parts_acts(model):
    """EN 1991-1-5, Table C.1, has 10 and 5 millionths per kelvin."""
    slab = StrainLoad(part="slab", value=-20 * (10e-6 - 5e-6) + 0.03 * 0.01)
    found, wanted = (tccfem.solve(replace(FLOOR, loads=x), model) for x in ([COLD, DRY], [slab]))
    assert found.deflection(3000.0) == approx(wanted.deflection(3000.0))
    assert found.peaks["tension:joist"].value == approx(wanted.peaks["tension:joist"].value)


def test_each_has_its_own_factors_and_summer_does_not_relieve_winter():
    design = tccfem.Design(gamma_moisture=1.2)
    found = tccfem.check(replace(HELD, loads=[COLD, WARM, DRY], design=design), "fe1d")
    bending = next(check for check in found.checks if check.name == "timber_bending:joist")
    stress = E * (1.35 * 20 * 5e-6 + 1.2 * 0.03 * 0.01)
    assert bending.ratio == approx(stress / (0.8 * F_T / 1.3))
    assert (
        bending.combination
        == "1.35 Q(temperature)[change of temperature by -20 K] + 1.2 Q(moisture)"
    )
    assert not any("movements" in topic for topic in found.not_checked)


def test_a_limit_state_has_its_factor_and_creep_none_of_it():
    beam = replace(HELD, loads=[COLD])
    for state, factor in (("uls", 1.35), ("quasi-permanent", 0.0)):
        stress = tccfem.solve(tccfem.at_state(beam, state)).peaks["tension:joist"].value
        assert stress == approx(factor * E * 20 * 5e-6)


def test_lightweight_concrete_expands_less():
    light = replace(FLOOR.parts[0], material=Material(grade="LC25/28", density_dry=1600.0))
    beam = replace(FLOOR, parts=[light, FLOOR.parts[1]], loads=[WARM])
    assert [strain.value for strain in beam.strains] == approx([70e-6, 50e-6])


def test_a_case_keeps_them(tmp_path):
    beam = replace(FLOOR, loads=[COLD, DRY, tccfem.LinearLoad(value=0.0, value_end=2.0)])
    tccfem.save_case(beam, tmp_path / "floor.toml")
    assert tccfem.load_case(tmp_path / "floor.toml").loads == beam.loads


@pytest.mark.parametrize(
    ("kind", "keys", "message"),
    [
        (MoistureLoad, {"value": 3.0}, "within ±20 %"),
        (MoistureLoad, {"value": 0.03, "part": "slab"}, "load.1.part.*must name timber"),
        (TemperatureLoad, {"value": 9.0, "part": "slap"}, 'did you mean "slab"'),
        (TemperatureLoad, {"value": 9.0, "expansion": 1e-5}, "is for one material"),
        (TemperatureLoad, {"value": 9.0, "action": "permanent"}, "variable action"),
        (TemperatureLoad, {"value": 9.0, "carried_by": "joist"}, "finished beam"),
        (UniformLoad, {"value": 9.0, "category": "moisture"}, "not for a force"),
    ],
)
def test_what_is_refused(kind, keys, message):
    with pytest.raises(InputError, match=message):
        replace(FLOOR, loads=[kind(**keys)])
