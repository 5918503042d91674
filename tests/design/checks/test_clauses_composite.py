"""The checks of a timber-concrete floor, each against a calculation that is written out here.

The gamma method is held to Annex B. The elements solve the slip exactly, so they are held to the
closed form of Newmark, Siess and Viest (1951), or for separate connectors to the force method.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pytest

from tccfem import Beam, Connection, Design, Material, Part, Reinforcement, Support
from tests.design.checks.clauses import (
    DENSITY,
    DENSITY_K,
    E_CONCRETE,
    E_TIMBER,
    F_CD,
    F_CK,
    F_CTM,
    F_MK,
    F_TK,
    F_VK,
    GAMMA_G,
    GAMMA_Q,
    GLULAM,
    JOINT,
    K_CR,
    K_DEF,
    PSI_2,
    both_models,
    checks,
    expect,
    floor_loads,
)

L, B_1, H_1, B_2, H_2, BEARING = 5000, 600, 70, 160, 280, 150
A_1, I_1, A_2, I_2 = B_1 * H_1, B_1 * H_1**3 / 12, B_2 * H_2, B_2 * H_2**3 / 12
Z = (H_1 + H_2) / 2
G_K, Q_K, PHI, K_PER_MM = 1.5, 2.0, 2.5, 400
Q_D = GAMMA_G * G_K + GAMMA_Q * Q_K  # EN 1990, Eq. (6.10)
STRUTS = 0.6 * (1 - 30 / 250) * F_CD  # nu f_cd: EN 1992-1-1, Eq. (6.6N)
CONTINUOUS = Connection(stiffness_per_length=K_PER_MM, resistance_per_length=120)
STEEL = Material(kind="steel", E=200e3, density=7850)

# The closed forms leave out shear strain, so the materials have next to none. What is left of it,
# and the mesh, make the tolerance of the elements.
SLAB = Part(name="slab", material=Material(grade="C30/37", G=1e7), width=B_1, height=H_1)
JOIST = Part(name="joist", material=Material(grade="GL24h", G=1e7), width=B_2, height=H_2)
REL = {"gamma": 1e-6, "fe1d": 1e-4}

both_times = pytest.mark.parametrize("time", ["initial", "final"])


def floor(joint=CONTINUOUS, *, slab=SLAB, joist=JOIST, vibration=False, **more):
    design = Design(
        bearing_length=BEARING,
        shrinkage=False,
        creep_coefficient=PHI,
        vibration=vibration,
        floor_width=4000,
    )
    given = {"length": L, "loads": floor_loads(G_K, Q_K), "design": design} | more
    return Beam(parts=[slab, joist], connections=[joint], **given)


class Effects(NamedTuple):
    """Of 1 N/mm. The axial force and the curvature are at midspan; their rates are at some x."""

    axial: float
    curvature: float
    flow: float
    curvature_rate: float
    deflection: float


class Section:
    """With `aged`, the moduli are the final ones of 2.3.2.2 and of EN 1992-1-1, Eq. (7.20)."""

    def __init__(self, k, aged=False):
        self.E_1, self.E_2 = E_CONCRETE / (1 + aged * PHI), E_TIMBER / (1 + aged * K_DEF)
        self.k = k / (1 + aged * 2 * K_DEF)
        self.EA = 1 / (1 / (self.E_1 * A_1) + 1 / (self.E_2 * A_2))
        self.EI_0 = self.E_1 * I_1 + self.E_2 * I_2

        gamma = 1 / (1 + math.pi**2 * self.E_1 * A_1 / (self.k * L**2))  # (B.5)
        slab, joist = gamma * self.E_1 * A_1, self.E_2 * A_2
        self.a_2 = slab * Z / (slab + joist)  # (B.6)
        self.EI_ef = self.EI_0 + slab * (Z - self.a_2) ** 2 + joist * self.a_2**2  # (B.1)

    def effects(self, model, x=0):
        return self._annex_b(x) if model == "gamma" else self._newmark(x)

    def _annex_b(self, x):
        moment, shear = L**2 / 8, L / 2 - x
        share = self.E_2 * A_2 * self.a_2 / self.EI_ef  # (B.7) and (B.10)
        sag = 5 * L**4 / (384 * self.EI_ef)
        return Effects(share * moment, moment / self.EI_ef, share * shear, shear / self.EI_ef, sag)

    def _newmark(self, x):
        """From N'' = alpha² (N - share M), with N = 0 at both ends."""
        rigid = self.EI_0 + self.EA * Z**2
        alpha, share = math.sqrt(self.k * rigid / (self.EA * self.EI_0)), self.EA * Z / rigid
        moment, shear, cosh = L**2 / 8, L / 2 - x, math.cosh(alpha * L / 2)
        axial = share * (moment - (1 - 1 / cosh) / alpha**2)
        flow = share * (shear - math.sinh(alpha * shear) / (alpha * cosh))
        sag = 5 * L**4 / (384 * rigid) + axial * Z / (self.EI_0 * alpha**2)
        curvature, rate = (moment - axial * Z) / self.EI_0, (shear - flow * Z) / self.EI_0
        return Effects(axial, curvature, flow, rate, sag)

    def end_connector(self, model, pitch):
        """Its force under 1 N/mm."""
        if model == "gamma":
            return self._annex_b(0).flow * pitch  # (B.10)
        # The force method: over each bay the slip grows by the mismatch of the faces' strains.
        x = np.arange(pitch / 2, L, pitch)
        moment_areas, bays = np.diff(L * x**2 / 4 - x**3 / 6), len(x) - 1
        springs = (2 * np.eye(bays) - np.eye(bays, k=1) - np.eye(bays, k=-1)) / (self.k * pitch)
        parts = np.eye(bays) * pitch * (1 / self.EA + Z**2 / self.EI_0)
        return np.linalg.solve(springs + parts, moment_areas * Z / self.EI_0)[0]


def ultimate(effect, model, time, x=0):
    """The design value of `effect(section, effects)`, with K_u = 2/3 K_ser (2.2.2).

    The imposed load leads, so in the end only the quasi-permanent load meets the final moduli.
    """
    lasting = (GAMMA_G * G_K + GAMMA_Q * PSI_2 * Q_K) * (time == "final")
    fresh, aged = (Section(2 / 3 * K_PER_MM, aged) for aged in (False, True))
    loads = (fresh, Q_D - lasting), (aged, lasting)
    return sum(load * effect(own, own.effects(model, x)) for own, load in loads)


@both_models
@both_times
def test_concrete_compression(model, time):
    # (B.7) and (B.8)
    edge = ultimate(lambda s, e: e.axial / A_1 + s.E_1 * e.curvature * H_1 / 2, model, time)
    found = checks(floor(), model)
    expect(found, "concrete_compression:slab", edge, F_CD, time=time, rel=REL[model])


@both_models
def test_concrete_shear(model):
    # Moments about the slab's centroid, one beam depth from the support.
    shear = ultimate(
        lambda s, e: s.E_1 * I_1 * e.curvature_rate + e.flow * H_1 / 2, model, "initial", H_1 + H_2
    )
    v_min = 0.035 * 2**1.5 * math.sqrt(30)  # EN 1992-1-1, Eq. (6.3N), with k at its bound of 2
    found = checks(floor(), model)
    expect(found, "concrete_shear:slab", shear, v_min * B_1 * H_1 / 2, rel=REL[model])


@both_models
def test_flange_shear(model):
    # EN 1992-1-1, Eqs. (6.20) and (6.22), for two flanges and struts at 45°
    stress = ultimate(lambda s, e: e.flow, model, "initial") / 2 / H_1
    expect(checks(floor(), model), "flange_shear:slab", stress, STRUTS / 2, rel=REL[model])


@both_models
@both_times
def test_timber_in_tension_and_bending(model, time):
    tension = ultimate(lambda s, e: e.axial / A_2, model, time)
    bending = ultimate(lambda s, e: s.E_2 * e.curvature * H_2 / 2, model, time)
    k_h = (600 / H_2) ** 0.1  # Eq. (3.2)
    used = tension / (GLULAM * k_h * F_TK) + bending / (GLULAM * k_h * F_MK)  # Eq. (6.17)
    expect(checks(floor(), model), "timber_bending:joist", used, 1, time=time, rel=REL[model])


@both_models
def test_timber_shear_under_a_slab(model):
    def at_the_neutral_axis(section, effects):  # (B.9), with h = h_2 / 2 + a_2
        gradient = section.E_2 * effects.curvature_rate
        return gradient * (H_2 / 2 + effects.flow / (A_2 * gradient)) ** 2 / 2

    stress = ultimate(at_the_neutral_axis, model, "initial") / K_CR
    # The check looks at a finite number of levels, which may miss the parabola's top.
    expect(checks(floor(), model), "timber_shear:joist", stress, GLULAM * F_VK, rel=1e-3)


@both_models
@both_times
def test_a_continuous_joint(model, time):
    flow = ultimate(lambda s, e: e.flow, model, time)
    expect(checks(floor(), model), "connector:1", flow, JOINT * 120, time=time, rel=REL[model])


@both_models
def test_a_tested_connector(model):
    approval = {"resistance": 15e3, "least_spacing": 80, "least_end_distance": 100}
    found = checks(floor(Connection(stiffness=50e3, spacing=125, **approval)), model)
    force = Q_D * Section(2 / 3 * 50e3 / 125).end_connector(model, 125)
    expect(found, "connector:1", force, JOINT * 15e3, rel=REL[model])
    expect(found, "connector_spacing:1", 80, 125)
    expect(found, "end_distance:1", 100, 125 / 2 + BEARING / 2)


@both_models
def test_connectors_with_no_room_between_them(model):
    found = checks(floor(Connection(stiffness=8e3, spacing=25, resistance=5e3)), model)
    expect(found, "connector_spacing:1", 5 * 6, 25)  # Table 8.5 for the thinnest dowel


@both_models
def test_two_rows_of_dowels(model):
    d, f_uk = 16, 400
    joint = Connection(type="dowel", diameter=d, f_uk=f_uk, rows=2, spacing=100)
    K_ser = 2 * 2 * DENSITY**1.5 * d / 23  # Table 7.1, doubled by 7.1(3), for two
    force = Q_D * Section(2 / 3 * K_ser / 100).end_connector(model, 100)
    f_h, M_y = 0.082 * (1 - 0.01 * d) * DENSITY_K, 0.3 * f_uk * d**2.6  # Eqs. (8.32), (8.30)
    # Johansen's two hinges, Eq. (8.6f) without its 1.15, in concrete that yields at f_ck
    beta = 30 / f_h
    one = math.sqrt(2 * beta / (1 + beta)) * math.sqrt(2 * M_y * f_h * d)
    expect(checks(floor(joint), model), "connector:1", force, JOINT * 2 * one, rel=REL[model])


@both_models
@pytest.mark.parametrize(("kind", "d", "across"), [("dowel", 16, 3), ("bolt", 10, 4)])
def test_the_distances_of_dowels_and_bolts(model, kind, d, across):
    found = checks(floor(Connection(type=kind, diameter=d, rows=2, spacing=100)), model)
    # Tables 8.5 and 8.4, for a force along the grain and a loaded end
    expect(found, "connector_spacing:1", 5 * d, 100)
    expect(found, "end_distance:1", max(7 * d, 80), 100 / 2 + BEARING / 2)
    expect(found, "timber_width:1", (3 + across + 3) * d, B_2)


# The notches' rules are those of CEN/TS 19103, as programs written to it give them.
DEPTH, LENGTH, WIDTH, PITCH = 30, 160, 140, 625
NOTCHES = Connection(
    type="notch", depth=DEPTH, length=LENGTH, width=WIDTH, spacing=PITCH, tie_resistance=9e3
)


@both_models
def test_notches(model):
    found = checks(floor(NOTCHES), model)
    force = Q_D * Section(1500 * WIDTH / PITCH).end_connector(model, PITCH)  # K_u = K_ser
    slope = max(0.5 * (H_1 + DEPTH) / PITCH, DEPTH / LENGTH)
    for mode, resistance in {
        "concrete_crushing": F_CD * WIDTH * DEPTH,
        "concrete_shear": STRUTS * WIDTH * LENGTH / (slope + 1 / slope),
        "timber_crushing": GLULAM * F_CK * WIDTH * DEPTH,
        "timber_shear": K_CR * GLULAM * F_VK * WIDTH * 8 * DEPTH,
    }.items():
        expect(found, f"notch_{mode}:1", force, resistance, rel=REL[model])
    expect(found, "notch_tie:1", slope * force, 9e3, rel=REL[model])
    expect(found, "notch_clearance:1", 12.5 * DEPTH, BEARING / 2 + PITCH / 2 - LENGTH / 2)


@both_models
def test_notches_in_weak_materials(model):
    slab = replace(SLAB, material=Material(grade="C16/20"))
    joist = replace(JOIST, material=Material(grade="C18"))
    found = checks(floor(NOTCHES, slab=slab, joist=joist, loads=floor_loads(0.2, 0.2)), model)
    expect(found, "notch_concrete_class:1", 20, 16)
    expect(found, "notch_timber_class:1", 24, 18)


@both_models
def test_slab_thickness(model):
    expect(checks(floor(), model), "slab_thickness:slab", 50, H_1)  # CEN/TS 19103, 11.2


def mesh(area, z):
    return [Reinforcement(name="mesh", part="slab", material=STEEL, width=area, height=1, z=z)]


@both_models
def test_bottom_steel(model):
    loose = Connection(stiffness_per_length=20, resistance_per_length=120)
    found = checks(floor(loose, reinforcement=mesh(100, z=20)), model)
    # EN 1992-1-1, Eq. (9.1N), with the whole depth for d, which is on the safe side. Under half of
    # the slab is in tension, so Eq. (7.1) asks for less: 0.4 / 2 in place of 0.26.
    expect(found, "bottom_steel:slab", 0.26 * F_CTM / 500 * B_1 * H_1, 100)


@both_models
def test_the_steel_of_a_cracked_cantilever(model):
    arm, area, z = 2500, 300, 45
    beam = floor(
        Connection(rigid=True, resistance_per_length=200),
        length=arm,
        supports=[Support(at=0, type="clamp")],
        reinforcement=mesh(area, z),
        loads=floor_loads(3, 4),
    )
    found = checks(beam, model)
    # EN 1992-1-1, Eq. (7.1), with k_c = 1 for a slab in tension right through
    expect(found, "top_steel:slab", F_CTM * A_1 / 500, area)

    # The transformed section of the steel and the joist alone
    moment, lever = (GAMMA_G * 3 + GAMMA_Q * 4) * arm**2 / 2, H_2 / 2 + z
    EA = 1 / (1 / (200e3 * area) + 1 / (E_TIMBER * A_2))
    pull = moment * EA * lever / (E_TIMBER * I_2 + EA * lever**2)
    # Both models leave cracked concrete a trace of its stiffness.
    expect(found, "reinforcement_tension:mesh", pull / area, 500 / 1.15, rel=2e-3)


@both_models
def test_deflection(model):
    fresh, aged = (Section(K_PER_MM, aged).effects(model).deflection for aged in (False, True))
    found = checks(floor(), model)
    expect(found, "deflection", (G_K + Q_K) * fresh, L / 300, rel=REL[model])  # Table 7.2
    final = (G_K + PSI_2 * Q_K) * aged + (1 - PSI_2) * Q_K * fresh  # 2.2.3
    expect(found, "deflection", final, L / 250, time="final", rel=REL[model])


@both_models
def test_floor_vibration(model):
    found = checks(floor(vibration=True, spacing=B_1), model)
    section, span, width = Section(K_PER_MM), L / 1e3, 4.0  # 7.3.3 is in m, kg and s
    mass, along = G_K * 1e3 / 9.81 / 0.6, section.EI_ef / 1e6 / 0.6
    across = E_CONCRETE * 1e6 * 0.07**3 / 12

    # Annex B is exact for a sine, and so for the first mode.
    rel = REL[model]
    f_1 = math.pi / (2 * span**2) * math.sqrt(along / mass)  # Eq. (7.5)
    expect(found, "floor_frequency", 8, f_1, rel=rel, rel_resistance=rel)

    n_40 = (((40 / f_1) ** 2 - 1) * (width / span) ** 4 * along / across) ** 0.25  # Eq. (7.7)
    velocity = 4 * (0.4 + 0.6 * n_40) / (mass * width * span + 200)  # Eq. (7.6)
    limit = 100 ** (f_1 * 0.01 - 1)  # Eq. (7.4)
    expect(found, "floor_velocity", velocity, limit, rel=rel, rel_resistance=rel)

    if model == "gamma":
        give = L**3 / (48 * section.EI_ef)
    else:  # a sine series, in which the nth wave has the gamma of a span of L / n
        waves = ((n, Section(K_PER_MM / n**2).EI_ef) for n in range(1, 100, 2))
        give = sum(2 * L**3 / ((n * math.pi) ** 4 * EI) for n, EI in waves)
    expect(found, "floor_stiffness", 1e3 * give, 1.5, rel=REL[model])  # Eq. (7.3)


@both_models
@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("flange_width:joist", {"spacing": 100}),
        (
            "lightweight:slab",
            {"slab": replace(SLAB, material=Material(grade="C30/37", density=900))},
        ),
        (
            "size_factor:joist",
            {"joist": replace(JOIST, material=Material(grade="C40", name="LVL"))},
        ),
        ("strength:joist", {"joist": replace(JOIST, material=STEEL)}),
    ],
)
def test_a_floor_outside_the_rules_gets_no_ratio(model, name, change):
    line = checks(floor(**change), model)[name, "initial"]
    assert (line.demand, line.resistance, line.ratio) == (None, None, None)
