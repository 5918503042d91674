"""The checks of a tensioned, clamped strip, against the balance of one section."""

import pytest

from tccfem import Material, Reinforcement
from tests.design.checks.clauses import E_TIMBER, GAMMA_G, both_models, checks, expect
from tests.floors import dead, timber

L, Q, AREA, E_STRIP, PRESTRESS, ARM = 7000, 6, 140, 165e3, 600, 200.7
EA, EI = E_TIMBER * 160 * 400, E_TIMBER * 160 * 400**3 / 12
RELEASED = PRESTRESS * AREA / (1 + E_STRIP * AREA * (1 / EA + ARM**2 / EI))
SERIES = 1 / (1 / EA + 1 / (E_STRIP * AREA))
GAINED = Q * L**2 / 8 * SERIES * ARM / (EI + SERIES * ARM**2)


@both_models
def test_a_prestress_has_its_larger_factor_where_it_harms(model):
    keys = {"width": 100, "height": 1.4, "prestress": PRESTRESS, "anchor_resistance": 2e5}
    strip = Reinforcement(name="strip", part="joist", material=Material(grade="CFRP"), **keys)
    found = checks(timber(L, 160, 400, dead(Q), reinforcement=[strip]), model)
    expect(found, "clamp:strip", 1.2 * RELEASED, 0.6 * 2e5 / 1.3, rel=1e-4)
    stress = (1.2 * RELEASED + GAMMA_G * GAINED) / AREA
    expect(found, "reinforcement_tension:strip", stress, 2800 / 1.3, rel=1e-4)
    expect(found, "sustained_stress:strip", (RELEASED + GAINED) / AREA, 0.76 * 2800, rel=1e-4)
    # The bond feels only what came after bonding: the loss at release, and the load.
    strain = (GAMMA_G * GAINED + RELEASED - PRESTRESS * AREA) / (E_STRIP * AREA)
    assert found["debonding_strain:strip", "initial"].demand == pytest.approx(strain, rel=1e-4)
    assert ("anchorage:strip", "initial") not in found
