"""What the tests of the clauses share: factors from the standards, and one comparison.

Units are N, mm and MPa. A clause without its standard is of EN 1995-1-1:2004.
"""

import pytest

import tccfem

both_models = pytest.mark.parametrize("model", ["gamma", "fe1d"])

GAMMA_G, GAMMA_Q, PSI_2 = 1.35, 1.5, 0.3  # EN 1990, Tables A1.2(B) and A1.1, category A
K_MOD, K_DEF, K_CR = 0.8, 0.6, 0.67  # Tables 3.1 and 3.2 in service class 1, and 6.1.7(2)
GLULAM, JOINT = K_MOD / 1.25, K_MOD / 1.3  # k_mod / gamma_M, Table 2.3

# GL24h, EN 14080:2013
E_TIMBER, G_TIMBER, DENSITY, DENSITY_K = 11500, 650, 420, 385
F_MK, F_TK, F_CK, F_C90K, F_VK = 24, 19.2, 24, 2.5, 3.5

# C30/37, EN 1992-1-1, Table 3.1 and Eq. (3.15)
E_CONCRETE, F_CTM, F_CD = 22000 * 3.8**0.3, 0.3 * 30 ** (2 / 3), 30 / 1.5


def floor_loads(permanent, imposed):
    return [
        tccfem.UniformLoad(value=permanent, action="permanent"),
        tccfem.UniformLoad(value=imposed, category="A"),
    ]


def checks(beam, model):
    return {(line.name, line.time): line for line in tccfem.check(beam, model).checks}


def expect(found, name, demand, resistance, *, time="initial", rel=1e-6, rel_resistance=1e-6):
    """`rel` is for the demand and the ratio. Few resistances owe anything to a model."""
    line = found[name, time]
    for key, wanted, within in (
        ("demand", demand, rel),
        ("resistance", resistance, rel_resistance),
        ("ratio", demand / resistance, rel),
    ):
        got = getattr(line, key)
        assert got == pytest.approx(wanted, rel=within), f"{name}: {key} is {got}, not {wanted}"
