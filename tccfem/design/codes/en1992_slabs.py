"""EN 1992-1-1:2004 for a thin slab: the width of its cracks, and a strip of it across the beams.

All of it is from memory. Moments and forces are for one mm of width, and steel for one metre.
"""

import numpy as np

from tccfem.beam.worked import Formula, Source, Worked, mechanics

# For each category, the concentrated load in N, and the side of the square that it stands on.
POINT_LOADS = {
    **{"A": (2e3, 50.0), "B": (4.5e3, 50.0), "C": (4e3, 50.0), "D": (4e3, 50.0)},
    **{"E": (7e3, 50.0), "F": (10e3, 100.0), "G": (45e3, 200.0), "H": (1e3, 50.0)},
}
POINT_LOAD_CLAUSE = "EN 1991-1-1 6.3"
DRY_CRACK, DAMP_CRACK = 0.4, 0.3  # mm: Table 7.1N, for X0 and XC1, and for the other classes

# The concrete between the cracks stiffens the slab, which so draws more force into the steel.
steel_stress = Formula(
    "sigma_s = sigma_0 + 0.4 * f_ctm / (alpha_st * rho_s)",
    "MPa",
    "EN 1994-1-1 Eqs. (7.4), (7.5)",
    where={
        "alpha_st": Formula("alpha_st = EA * EI / (EA_t * EI_t)", "", "EN 1994-1-1 Eq. (7.6)"),
        "rho_s": mechanics("rho_s = A_s / A_c"),
    },
)
# For ribbed bars at a depth a, in a slab in tension, under a lasting load.
crack_width = Formula(
    "w_k = s_rmax * epsilon",
    "mm",
    "EN 1992-1-1 Eq. (7.8)",
    where={
        "rho_p": Formula("rho_p = A_s / (b * min(2.5 * a, h))", "", "EN 1992-1-1 Eq. (7.10)"),
        "s_rmax": Formula(
            "s_rmax = 3.4 * max(a - phi / 2, 0) + 0.8 * 0.425 * phi / rho_p",
            "mm",
            "EN 1992-1-1 Eq. (7.11)",
        ),
        "epsilon": Formula(
            "epsilon = max(sigma_s - 0.4 * f_ctm / rho_p * (1 + E_s / E_c * rho_p), 0.6 * sigma_s)"
            " / E_s",
            "strain",
            "EN 1992-1-1 Eq. (7.9)",
        ),
    },
)


def stress_for_bars(diameter: float, width: float) -> float:
    """Table 7.2N, for 0.3 mm. The bars that keep to another `width` grow in proportion to it."""
    diameters, stresses = (5, 6, 8, 10, 12, 16, 25, 32), (450, 400, 360, 320, 280, 240, 200, 160)
    alike = diameter * DAMP_CRACK / width
    return float(np.interp(alike, diameters, stresses) * np.sqrt(min(32 / alike, 1)))


strip_span = Formula("l = l_n + min(h, b_w)", "mm", "EN 1992-1-1 Eq. (5.8)")
spread_moment = mechanics("m_Ed = p_d * l**2 / 8", "Nmm/mm")
point_moment = Formula(
    "m_Ed = g_d * l**2 / 8 + Q_d * (l - min(c, l) / 2) / (4 * b_m)",
    "Nmm/mm",
    source=Source.MECHANICS,
    where={"b_m": Formula("b_m = c + h + 0.625 * l", "mm", "DAfStb, Heft 240")},
)
# The rectangular block of stress is that of C50/60 at most.
block_stress = Formula("f_c = f_cd * min(50 / f_ck, 1)", "MPa", "EN 1992-1-1 3.1.7(3)")
bending_steel = Formula(
    "a_sm = 1000 * f_c / f_yd * d * (1 - sqrt(max(1 - 2 * m_Ed / (f_c * d**2), 0)))",
    "mm²/m",
    "EN 1992-1-1 6.1",
)
bending_resistance = Formula(
    "m_Rd = 0.8 * x * f_c * (d - 0.4 * x)",
    "Nmm/mm",
    "EN 1992-1-1 6.1",
    where={"x": Formula("x = min(a_s * f_yd / (800 * f_c), 0.45 * d)", "mm", "EN 1992-1-1 5.6.3")},
)
least_mesh = Formula(
    "a_smin = max(0.26 * f_ctm / f_yk, 0.0013) * 1000 * h", "mm²/m", "EN 1992-1-1 Eq. (9.1N)"
)
# C is 0.18, or 0.15 eta_1 in lightweight concrete.
shear_factor = Formula("C_k = C / gamma_c * min(1 + sqrt(200 / d), 2)", "", "EN 1992-1-1 6.2.2(1)")
shear_strength = Formula(
    "v_Rdc = max(C_k * (100 * min(a_s / (1000 * d), 0.02) * f_ck)**(1 / 3), "
    "v_min * min(1.5 / gamma_c, 1))",
    "MPa",
    "EN 1992-1-1 Eqs. (6.2), (6.47)",
)
shear_steel = Formula(
    "a_sv = min((v_Ed / C_k)**3 / (100 * f_ck), 0.02) * 1000 * d", "mm²/m", "EN 1992-1-1 Eq. (6.2a)"
)
perimeter = Formula("u_1 = 4 * c + 4 * pi * d", "mm", "EN 1992-1-1 6.4.2")
# u_e is the load's outline from a free edge and back. 1.4 is beta for a column at an edge.
edge_perimeter = Formula(
    "u_1 = min(4 * c + 4 * pi * d, (u_e + 2 * pi * d) / 1.4)",
    "mm",
    "EN 1992-1-1 6.4.2(4), 6.4.3(6)",
)
# At a corner it runs from one free edge to the other, and beta is 1.5.
corner_perimeter = Formula(
    "u_1 = min(4 * c + 4 * pi * d, (u_e + pi * d) / 1.5)", "mm", "EN 1992-1-1 6.4.2(4), 6.4.3(6)"
)
punching_resistance = Formula(
    "F_Rd = min(v_Rdc * u_1, v_Rd * 4 * c) * d", "N", "EN 1992-1-1 6.4.4, 6.4.5(3)"
)


def widest_crack(service_class: int) -> Worked:
    value = DRY_CRACK if service_class == 1 else DAMP_CRACK
    return Worked("w_max", value, "mm", "EN 1992-1-1 Table 7.1N").recalled("design.crack_width")
