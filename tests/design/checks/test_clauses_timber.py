"""The checks of a glulam beam, plain or reinforced, against statics and the transformed section."""

import math
from dataclasses import replace

import pytest

from tccfem import Beam, Connection, Design, Material, Part, Reinforcement, Support
from tests.design.checks.clauses import (
    E_TIMBER,
    F_C90K,
    F_CK,
    F_MK,
    F_VK,
    G_TIMBER,
    GAMMA_G,
    GAMMA_Q,
    GLULAM,
    K_CR,
    K_DEF,
    PSI_2,
    both_models,
    checks,
    expect,
    floor_loads,
)

L, B, H, BEARING = 6000, 160, 400, 150
AREA, INERTIA = B * H, B * H**3 / 12
G_K, Q_K = 3.0, 5.0
Q_D = GAMMA_G * G_K + GAMMA_Q * Q_K  # EN 1990, Eq. (6.10)
MOMENT, SHEAR = Q_D * L**2 / 8, Q_D * L / 2
E_FRP, F_FRP = 170e3, 2600
CARBON = Material(kind="frp", E=E_FRP, f_tk=F_FRP)
GL24H = Material(grade="GL24h")


def glulam(**changes):
    given = {
        "length": L,
        "parts": [Part(name="beam", material=GL24H, width=B, height=H)],
        "loads": floor_loads(G_K, Q_K),
        "design": Design(bearing_length=BEARING, hold_down=8e3),
    }
    return Beam(**given | changes)


@both_models
def test_bending_shear_and_bearing(model):
    found = checks(glulam(), model)
    f_md = GLULAM * (600 / H) ** 0.1 * F_MK  # with the k_h of Eq. (3.2)
    expect(found, "timber_bending:beam", MOMENT / (B * H**2 / 6) / f_md, 1)  # Eq. (6.11)
    expect(found, "timber_shear:beam", 1.5 * SHEAR / (K_CR * AREA), GLULAM * F_VK)  # Eq. (6.13)
    # 6.1.5: the timber ends at the bearing, so only the inner side adds 30 mm.
    expect(found, "bearing", SHEAR, GLULAM * F_C90K * B * (BEARING + 30))


@both_models
def test_timber_in_compression_and_bending(model):
    h = H / 2
    halves = [Part(name=name, material=GL24H, width=B, height=h) for name in ("upper", "lower")]
    joint = Connection(rigid=True)
    found = checks(glulam(parts=halves, connections=[joint]), model)
    # Each half has half of the edge stress at its centroid, and the other half as bending.
    stress = MOMENT / (B * H**2 / 6) / 2
    f_md = GLULAM * (600 / H) ** 0.1 * F_MK
    used = (stress / (GLULAM * F_CK)) ** 2 + stress / f_md  # Eq. (6.19)
    expect(found, "timber_bending:upper", used, 1)


@both_models
def test_a_support_that_lifts(model):
    span, arm = 3500, 2500
    found = checks(glulam(supports=[Support(at=0), Support(at=span)]), model)

    def pull(on_span, on_arm):  # moments about the inner support
        return (on_arm * arm**2 - on_span * span**2) / (2 * span)

    # EN 1990, Table A1.2(A) factors the weight span by span; Table A1.2(B) takes it as one action.
    expect(found, "uplift", pull(0.9 * G_K, 1.1 * G_K + GAMMA_Q * Q_K), 8e3)
    expect(found, "hold_down", pull(G_K, G_K + GAMMA_Q * Q_K), 8e3)


@both_models
def test_the_deflections_of_a_cambered_beam(model):
    camber, give = 6, 5 * L**4 / (384 * E_TIMBER * INERTIA)
    if model == "fe1d":  # Timoshenko's beam
        give += L**2 / (8 * 5 / 6 * G_TIMBER * AREA)
    final = give * (G_K * (1 + K_DEF) + Q_K * (1 + PSI_2 * K_DEF))  # Eqs. (2.3) and (2.4)
    found = checks(glulam(sag=-camber), model)
    # Table 7.2: w_inst, w_net,fin and w_fin
    expect(found, "deflection", give * (G_K + Q_K), L / 300)
    expect(found, "deflection", final - camber, L / 250, time="final")
    expect(found, "deflection_total", final, L / 150, time="final")


def transformed(width, height, z):
    """The neutral axis above the underside, and EI. A strip inside takes the timber's place."""
    added = E_FRP - E_TIMBER * (z > 0)
    EA, own = added * width * height, added * width * height**3 / 12
    axis = (E_TIMBER * AREA * H / 2 + EA * z) / (E_TIMBER * AREA + EA)
    return axis, E_TIMBER * (INERTIA + AREA * (H / 2 - axis) ** 2) + own + EA * (axis - z) ** 2


def strip(width, height, **more):
    own = {"name": "strip", "part": "beam", "material": CARBON}
    return Reinforcement(width=width, height=height, **own, **more)


@both_models
@pytest.mark.parametrize(
    ("width", "height", "z", "bonded"),
    [(100, 1.4, -0.7, 100), (3, 40, 30, 2 * (3 + 40)), (3, 40, 20, 3 + 2 * 40)],
    ids=["on the soffit", "embedded", "in an open slot"],
)
def test_a_strip_along_the_whole_beam(model, width, height, z, bonded):
    found = checks(glulam(reinforcement=[strip(width, height, z=z)]), model)
    axis, EI = transformed(width, height, z)
    strain = MOMENT * (axis - z) / EI
    # No Eurocode has these limits: 1.3 and 0.006 are the defaults in docs/design/keys.md.
    expect(found, "reinforcement_tension:strip", E_FRP * strain, F_FRP / 1.3)
    expect(found, "debonding_strain:strip", strain, 0.006)
    flow = SHEAR * E_FRP * width * height * (axis - z) / EI  # Jourawski: V S / I
    expect(found, "bond_shear:strip", flow / bonded, GLULAM * F_VK)


@both_models
def test_the_bond_of_a_strip_that_cuts_across_the_beam(model):
    height, cover = 1.4, 40
    z = cover + height / 2
    found = checks(glulam(reinforcement=[strip(B, height, z=z)]), model)
    axis, EI = transformed(B, height, z)
    # Jourawski: the upper face holds the strip and the lamella under it.
    ES = B * (E_FRP * height * (axis - z) + E_TIMBER * cover * (axis - cover / 2))
    expect(found, "bond_shear:strip", SHEAR * ES / (EI * B), GLULAM * F_VK)


@both_models
@pytest.mark.parametrize("glued", [False, True], ids=["rigid bond", "glue line"])
def test_the_anchorage_of_a_strip_that_stops_short(model, glued):
    width, height, end, thickness, E_glue = 100, 1.4, 900, 1.0 * glued, 3000
    item = strip(width, height, start=end, end=L - end)
    if glued:
        item = replace(item, glue=Material(kind="glue", E=E_glue, nu=0.35), glue_thickness=1.0)
    z, EA = -thickness - height / 2, E_FRP * width * height
    axis, EI = transformed(width, height, z)
    per_moment = EA * (axis - z) / EI
    force = per_moment * Q_D * end * (L - end) / 2
    # The timber under the strip gives too, which releases more energy.
    force *= math.sqrt(1 + EA / E_TIMBER * (1 / AREA + (H / 2 - z) ** 2 / INERTIA))
    # A crack along the bond releases F² / (2 EA b), against the default G_f of 0.2 N/mm.
    long_joint = math.sqrt(2 * 0.2 * EA * width)
    # The beam's own flow adds to the force over the length in which the bond softens.
    force += per_moment * Q_D * (L / 2 - end) * long_joint / (F_VK * width)
    resistance = GLULAM * long_joint
    found = checks(glulam(reinforcement=[item]), model)
    # With a glue line, the elements read the beam's flow past the end zone, where it is less.
    expect(
        found, "anchorage:strip", force, resistance, rel=6e-3 if glued and model == "fe1d" else 1e-6
    )


@both_models
def test_the_anchorage_of_a_thick_strip_counts_all_the_energy_released(model):
    width, height, end = 100, 5, 900
    found = checks(glulam(reinforcement=[strip(width, height, start=end, end=L - end)]), model)
    # Griffith: as the crack runs, a length of reinforced beam becomes plain under the same moment.
    moment, (axis, EI) = Q_D * end * (L - end) / 2, transformed(width, height, -height / 2)
    released = moment**2 / (2 * width) * (1 / (E_TIMBER * INERTIA) - 1 / EI)
    # The bond's shear stress from the beam's own shear takes its share of the strength too.
    stress = Q_D * (L / 2 - end) * E_FRP * height * (axis + height / 2) / EI
    used = (math.sqrt(released / 0.2) + stress / F_VK) / GLULAM
    ratio = found["anchorage:strip", "initial"].ratio
    assert ratio == pytest.approx(used, rel=1e-3)
