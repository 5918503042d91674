"""A rule from memory is shown wherever a check rests on it, and the key that it names replaces it."""

from functools import cache

import pytest

from tccfem import check, example, load_case
from tccfem.views.studies.assessment import outcome_blocks


@cache
def checked(case, *changes):
    return check(load_case(example(case), dict(changes)), "gamma")


def found(case, name, changes):
    whole = checked(case, *changes.items())
    line = whole.named(name)[0]
    return line, {step.override for step in whole.unconfirmed(line)}


@pytest.mark.parametrize(
    ("case", "base", "name", "key", "value", "factor"),
    [
        ("clt-topping", {}, "notch_clearance", "design.notch_clearance", 10, 10 / 12.5),
        ("clt-topping", {}, "notch_tie", "design.notch_uplift", 1, None),
        ("design", {}, "slab_thickness", "design.least_slab", "60 mm", 60 / 50),
        ("design", {"design.annex": "UK"}, "concrete_compression", "design.alpha_cc", 1, 0.85),
        ("prestressed-strip", {}, "sustained_stress", "design.sustained_share", 0.38, 2),
        ("renovation", {}, "connector", "design.interlayer_factor", 0.5, None),
        ("screwed-renovation", {}, "deflection", "connection.1.effective_spacing", "200 mm", None),
        ("clt-topping", {}, "timber_shear", "design.k_cr", 0.5, 2),
        (
            "screws",
            {"connection.1.crossed": True},
            "timber_width",
            "design.crossing_distance",
            2,
            None,
        ),
    ],
)
def test_the_key_overrides_it(case, base, name, key, value, factor):
    (before, keys), (after, left) = (found(case, name, base | own) for own in ({}, {key: value}))
    assert key.replace(".1.", ".") in keys - left
    if factor:
        assert after.ratio == pytest.approx(before.ratio * factor)
    else:
        assert after.demand != pytest.approx(before.demand)


def test_the_verdict_says_so_only_where_one_governs():
    def first_lines(name):
        blocks = list(outcome_blocks(checked(name)))
        return " ".join(getattr(block, "text", "") for block in blocks[:2])

    assert "UNCONFIRMED" in (text := first_lines("renovation"))
    assert "design.interlayer_factor" in text
    assert "UNCONFIRMED" not in first_lines("soffit-strip")


@pytest.mark.parametrize("given", [{}, {"design.fire_psi": "psi_1"}])
def test_an_annex_that_takes_psi_1_in_fire_is_from_memory(given):
    """EN 1990 Table A1.1: in category C, psi_0 and psi_1 are both 0.7."""
    hall = [{"type": "uniform", "value": "3 kN/m", "category": "C"}]
    changes = {"design.annex": "SE", "fire.duration": "30 min", "load": hall}
    whole = check(load_case(example("soffit-strip"), changes | given), "gamma")
    line = next(own for own in whole.named("timber_bending") if own.time == "fire")
    assert {s.symbol: s.value for own in whole.working(line) for s in own.steps}["psi_1_C"] == 0.7
    assert ("design.fire_psi" in {step.override for step in whole.unconfirmed(line)}) != bool(given)
