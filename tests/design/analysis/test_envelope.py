"""The worst of all combinations, against a list of every one of them."""

from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest

from tccfem.design.analysis.envelope import Convex, Linear
from tccfem.design.analysis.stresses import Blend
from tccfem.design.loading.options import Options

BEAMS, CASES, PLACES = 3, 4, 5
random = np.random.default_rng(0).standard_normal


def options_with(count):
    """Two schemes, of which the first lacks the last step. The first two steps go one way."""
    steps = random((count, BEAMS, CASES))
    steps[:2, :, 1:] = 0
    schemes = [SimpleNamespace(k_mod=0.6), SimpleNamespace(k_mod=0.9)]
    choices = [np.arange(count - 1), np.arange(count)]
    return Options(schemes, random((2, BEAMS, CASES)), steps, choices, np.zeros(count, bool))


def assert_worst(envelope, ratio):
    """`ratio` takes the factors (beam, case) and k_mod, and gives (beam, place)."""
    options = envelope.options
    every = [
        ratio(base + np.tensordot(taken, options.steps[own], 1), scheme.k_mod)
        for scheme, base, own in zip(options.schemes, options.base, options.choices, strict=True)
        for taken in product((0, 1), repeat=len(own))
    ]
    assert envelope.ratio == pytest.approx(np.max(every, axis=0))
    beams = np.arange(BEAMS)
    scheme, taken, _ = envelope.choices(beams[:, None])
    factors = options.factors(beams, scheme[:, 0], taken[:, 0])
    chosen = ratio(factors, np.array(options.k_mods)[scheme])
    assert chosen[beams, beams] == pytest.approx(envelope.ratio[beams, beams])


def under(factors, effect):
    return np.einsum("bc,cbx->bx", factors, effect)


@pytest.mark.parametrize("count", [3, 7])
@pytest.mark.parametrize("power", [2, 3])
def test_many_effects_from_a_few_terms(count, power):
    options, levels = options_with(count), np.linspace(-1, 1, 21)
    weights = np.tensordot(np.vander(levels, power + 1), random((power + 1, 2, BEAMS, 1)), 1)
    blend = Blend(weights, list(random((2, CASES, BEAMS, PLACES))))
    assert (blend.parabola is not None) == (power == 2)
    assert_worst(
        Linear(options, blend, options.k_mod, either=True, offset=0.0),
        lambda factors, k_mod: np.max([abs(under(factors, own)) for own in blend], axis=0) / k_mod,
    )


@pytest.mark.parametrize("count", [3, 7])
def test_a_convex_function_of_two_effects(count):
    def used(axial, bending, k_mod):
        return (np.minimum(axial, 0) / k_mod) ** 2 + (np.maximum(axial, 0) + abs(bending)) / k_mod

    pairs = random((2, 2, CASES, BEAMS, PLACES))
    assert_worst(
        Convex(options_with(count), pairs, used),
        lambda factors, k_mod: np.max(
            [used(under(factors, one), under(factors, other), k_mod) for one, other in pairs],
            axis=0,
        ),
    )
