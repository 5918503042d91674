"""The corrected formula: against its own page, written out here, and against the elements."""

from dataclasses import replace

import numpy as np
import pytest
from numpy import cosh, sinh

from tccfem import (
    Connection,
    NotApplicableError,
    PointLoad,
    StrainLoad,
    UniformLoad,
    at_state,
    check,
    example,
    load_case,
    solve,
)
from tests.beams import FLOOR, REFERENCE
from tests.floors import random_floor

L, Q, P, A, STRAIN, K, S = 6000.0, 4.6, 2e4, 2130.0, -2e-4, 14970.0, 170.0


def by_the_page(x):
    """Eqs. (1) to (7) of docs/corrected.md, for the floor: N, M_1, M_2, w and the connectors."""
    slab, joist = (part.material.elastic for part in FLOOR.parts)
    EA, EI = (slab.E * 54000, joist.E * 43200), (slab.E * 16.2e6, joist.E * 207.36e6)
    GA, r = (5 / 6 * slab.G * 54000, 5 / 6 * joist.G * 43200), 150
    EI_0, f, g = sum(EI), 1 / GA[0] + 1 / GA[1], 1 / EI[0] + 1 / EI[1]
    rho, eta, ell = EI[0] / EI_0, GA[0] / sum(GA), np.sqrt(f / g)
    e, c = 30 - rho * r, 1 / EA[0] + 1 / EA[1] + r**2 / EI_0
    lam = np.sqrt(S / c * (1 / K + e**2 * f / (2 * ell * np.tanh(S / 2 / ell))))

    def M(x):
        return Q * x * (L - x) / 2 + P * np.minimum(x, A) * (L - np.maximum(x, A)) / L

    def H(d, x):
        point = P * d * sinh(np.minimum(x, A) / d) * sinh((L - np.maximum(x, A)) / d) / sinh(L / d)
        return Q * d**2 * (1 - cosh((x - L / 2) / d) / cosh(L / 2 / d)) + point

    def N_p(x):
        local = e * f * (eta - rho) * (H(lam, x) - H(ell, x)) / (lam**2 - ell**2)
        return (r * (M(x) - H(lam, x)) / EI_0 + STRAIN + local) / c

    def N(x):
        ends = N_p(a) * sinh((b - x) / lam) + N_p(b) * sinh((x - a) / lam)
        return N_p(x) - ends / sinh((b - a) / lam)

    at = L / 2 + (np.arange(35) - 17) * S
    a, b = at[0] - S / 2, at[-1] + S / 2
    F = N(at + S / 2) - N(at - S / 2)
    before, after = sinh(x / ell) * cosh((L - at) / ell), -sinh((L - x) / ell) * cosh(at / ell)
    D = (eta - rho) * H(ell, x) + e * F @ np.where(x < at, before, after) / sinh(L / ell)
    force = F[at < x].sum()
    near, far = min(x, A), L - max(x, A)
    bent = (
        Q * x * (L**3 - 2 * L * x**2 + x**3) / 24
        + P * near * far * (L**2 - near**2 - far**2) / 6 / L
    )
    bent -= r * F @ (x * (L - at) ** 2 / (2 * L) - np.maximum(x - at, 0) ** 2 / 2)
    B = rho * M(x) + e * force + D
    w = bent / EI_0 + rho * B / GA[0] + (1 - rho) * (M(x) - B) / GA[1]
    return force, rho * (M(x) - force * r) + D, (1 - rho) * (M(x) - force * r) - D, w, F


@pytest.mark.parametrize("x", [40.0, 900.0, 2130.0, 3050.0, 5800.0])
def test_the_model_is_the_closed_form_of_its_page(x):
    loads = [UniformLoad(value=Q), PointLoad(value=P, at=A), StrainLoad(part="slab", value=STRAIN)]
    joint = Connection(stiffness=K, spacing=S)
    result = solve(replace(FLOOR, loads=loads, connections=[joint]), "corrected")
    *wanted, forces = by_the_page(x)
    slab, joist = result.parts.values()
    found = joist.axial_force(x), slab.moment(x), joist.moment(x), result.deflection(x)
    assert found == pytest.approx(wanted, rel=1e-5)
    assert result.connections[0].forces == pytest.approx(forces, abs=1e-2)


def assert_follows(beam, tolerance=0.01):
    hand, elements = solve(beam, "corrected"), solve(beam)
    for quantity, (value, _) in elements.peaks.items():
        member = quantity.split(":")[-1]
        scale = max(own.value for q, own in elements.peaks.items() if q.endswith(member))
        assert hand.peaks[quantity].value == pytest.approx(value, abs=tolerance * scale), quantity
    assert hand.reactions == pytest.approx(elements.reactions, abs=1e-3 * max(elements.reactions))
    name = beam.parts[-1].name
    shears = (own.parts[name].shear_stress_peak.value for own in (hand, elements))
    assert next(shears) == pytest.approx(next(shears), rel=tolerance)


@pytest.mark.parametrize("seed", range(16))
def test_it_follows_the_elements_on_any_pins_with_creep_and_shrinkage(seed):
    assert_follows(at_state(random_floor(seed), "uls", "final"))


@pytest.mark.parametrize("name", ["renovation", "false-pass", "notches", "zones", "flat-strip"])
def test_it_follows_them_through_stages_notches_and_zones(name):
    assert_follows(load_case(example(name)), 0.002)


@pytest.mark.parametrize("spacing", [2900.0, 5000.0])
def test_one_or_two_connectors_are_enough(spacing):
    assert_follows(replace(FLOOR, connections=[Connection(stiffness=5e5, spacing=spacing)]))


def test_close_and_wide_spacings_in_one_batch_keep_their_own_answers():
    def peaks(spacing):
        joint = Connection(stiffness=K, spacing=spacing)
        return solve(replace(FLOOR, connections=[joint]), "corrected").peaks

    spacings = [110.0, 290.0, 900.0]
    together = peaks(np.array(spacings)[:, None])
    for row, spacing in enumerate(spacings):
        for quantity, peak in peaks(spacing).items():
            assert together[quantity].value[row] == pytest.approx(peak.value, rel=1e-6)


@pytest.mark.parametrize(("name", "why"), [("cantilever", "clamp"), ("three-parts", "has 3")])
def test_it_says_where_it_does_not_apply(name, why):
    with pytest.raises(NotApplicableError, match=f"corrected does not apply.*{why}"):
        solve(REFERENCE[name], "corrected")


def test_in_the_checks_it_fails_the_floor_that_gamma_passes():
    beam = load_case(example("false-pass"))
    found = check(beam, "corrected")
    assert found.governing.ratio == pytest.approx(check(beam, "fe1d").governing.ratio, rel=0.03)
    assert found.status == "fails" and check(beam).models == ("gamma", "fe1d")


def test_it_warns_where_a_stiff_joint_holds_a_free_strain_back():
    def notes(stiffness):
        joint, loads = (
            Connection(stiffness_per_length=stiffness),
            [StrainLoad(part="slab", value=STRAIN)],
        )
        return " ".join(solve(replace(FLOOR, connections=[joint], loads=loads), "corrected").notes)

    assert "so stiff" in notes(1e5) and "so stiff" not in notes(100.0)
