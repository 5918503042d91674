import math

import pint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tccfem import InputError
from tccfem.beam.kinds import (
    DENSITY,
    FORCE,
    LENGTH,
    LINE_LOAD,
    POSITION,
    RATIO,
    STIFFNESS,
    STRESS,
)
from tccfem.io.units import read_quantity


@pytest.mark.parametrize(
    ("text", "kind", "expected"),
    [
        ("4,6 kN/m", LINE_LOAD, 4.6),
        ("0,125 m", LENGTH, 125),
        ("16.935 kN/mm", STIFFNESS, 16935),
        ("1 200 mm", LENGTH, 1200),
        ("1\u202f200,5\u00a0mm", LENGTH, 1200.5),
        ("1,200.5 mm", LENGTH, 1200.5),
        ("1.200,5 mm", LENGTH, 1200.5),
        ("11'000 N/mm²", STRESS, 11000),
        ("11,000,000 kN/m2", STRESS, 11000),
        ("1.1e4 Mpa", STRESS, 11000),
        ("11 KN / mm^2", STRESS, 11000),
        ("5 N·mm⁻²", STRESS, 5),
        ("6m", LENGTH, 6000),
        (".5 m", LENGTH, 500),
        ("1 1/2 in", LENGTH, 38.1),
        ("1½ in", LENGTH, 38.1),
        ("\u221240 mm", LENGTH, -40),
        ("-0.4 mm/m", RATIO, -4e-4),
        ("-0,4 ‰", RATIO, -4e-4),
        ("-400 µε", RATIO, -4e-4),
        ("5%", RATIO, 0.05),
        ("24.525 kN/m³", DENSITY, 2500),
        ("1/3 L", POSITION, 2000),
        ("0,25 L", POSITION, 1500),
        ("2L/3", POSITION, 4000),
        ("L", POSITION, 6000),
        (0, POSITION, 0),
    ],
)
def test_reads_what_a_person_means(text, kind, expected):
    assert read_quantity(text, kind, 6000) == pytest.approx(expected)


def test_factors_agree_with_pint():
    registry = pint.UnitRegistry()
    for kind, base, names in [
        (LENGTH, "mm", "um cm dm m in ft"),
        (FORCE, "N", "daN kN MN kgf tf lbf kip"),
        (STIFFNESS, "N/mm", "kip/in MN/m lbf/ft plf=lbf/ft klf=kip/ft"),
        (STRESS, "MPa", "Pa kPa GPa psi ksi Msi=Mpsi psf=lbf/ft**2 ksf=kip/ft**2 kN/cm**2"),
        (DENSITY, "kg/m**3", "g/cm**3 t/m**3 lb/ft**3 pcf=lb/ft**3"),
    ]:
        for name in names.split():
            expected = registry.Quantity(2, name.split("=")[-1]).m_as(base)
            assert read_quantity(f"2 {name.split('=')[0]}", kind) == pytest.approx(
                expected, rel=1e-12
            ), name


@pytest.mark.parametrize(
    ("text", "kind", "reason"),
    [
        ("1,200 mm", LENGTH, "ambiguous: write 1200 or 1.2"),
        (240, LENGTH, "no unit"),
        ("240 kN", LENGTH, "wrong unit"),
        ("240 mil", LENGTH, "not known"),
        ("5 mN", FORCE, "not known"),
        ("5 N/mm mm", STRESS, "more than one way"),
        ("12 34 mm", LENGTH, "cannot be read"),
        ("1.2.3 m", LENGTH, "cannot be read"),
        ("19 ft 8 in", LENGTH, "not known"),
        ("10² mm", LENGTH, "not known"),
        ("nan mm", LENGTH, "start with a number"),
        (math.nan, RATIO, "finite"),
        ("1e999 m", LENGTH, "finite"),
        ("1/0 L", POSITION, "zero"),
        ("0.5 L", LENGTH, "not known"),
        (True, RATIO, "not a number"),
    ],
)
def test_refuses_what_is_unclear(text, kind, reason):
    with pytest.raises(InputError, match=reason):
        read_quantity(text, kind, 6000)


PIECES = [*"0123456789.,/ -+e'^*L%²½⁻", "m", "mm", "kN", "MPa", "in", "kg", "\u00a0"]


@settings(derandomize=True, max_examples=1500, deadline=None)
@given(
    st.lists(st.sampled_from(PIECES), max_size=9).map("".join) | st.text(max_size=12), st.booleans()
)
def test_any_text_gives_a_finite_number_or_an_input_error(text, as_position):
    try:
        value = read_quantity(text, POSITION if as_position else STRESS, 6000)
    except InputError:
        return
    assert math.isfinite(value)
