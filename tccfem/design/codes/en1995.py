"""EN 1995-1-1:2004+A1:2008, for solid timber, glulam and LVL, in N, mm and MPa."""

from tccfem.beam.loads import DURATIONS
from tccfem.beam.worked import Formula, Source, Worked, mechanics

_K_MOD = (0.6, 0.7, 0.8, 0.9, 1.1), (0.5, 0.55, 0.65, 0.7, 0.9)

# h is the depth in bending, or the larger side in tension.
k_h_solid = Formula("k_h = min(max((150 / h)**0.2, 1), 1.3)", "", "EN 1995-1-1 Eq. (3.1)")
k_h_glulam = Formula("k_h = min(max((600 / h)**0.1, 1), 1.1)", "", "EN 1995-1-1 Eq. (3.2)")
# Unlike the others these fall below 1. Only LVL that is bent on edge may gain.
k_h_lvl = Formula("k_h = min((300 / h)**s, 1.2)", "", "EN 1995-1-1 Eq. (3.3)", Source.SECOND_HAND)
k_h_lvl_flat = Formula("k_h = min((300 / h)**s, 1)", "", "EN 1995-1-1 Eq. (3.3)")
k_length_lvl = Formula(
    "k_l = min((3000 / l)**(s / 2), 1.1)", "", "EN 1995-1-1 Eq. (3.4)", Source.SECOND_HAND
)
# The first term counts where the axial stress is tension, and the second where it is compression.
interaction = Formula(
    "eta = max(sigma_0, 0) / f_td + (min(sigma_0, 0) / f_cd)**2 + abs(sigma_m) / f_md",
    clause="EN 1995-1-1 Eqs. (6.17), (6.19)",
)
# The contact length, and up to 30 mm of the room a on each side of it.
bearing_length = Formula(
    "l_ef = l + min(max(a_1, 0), 30, l) + min(max(a_2, 0), 30, l)", "mm", "EN 1995-1-1 6.1.5(1)"
)
bearing_resistance = Formula("F_c90Rd = k_c90 * f_c90d * b * l_ef", "N", "EN 1995-1-1 6.1.5")
K_N = {
    product: Worked("k_n", value, "", "EN 1995-1-1 Eq. (6.63)", Source.SECOND_HAND)
    for product, value in (("solid", 5.0), ("glulam", 6.5), ("lvl", 4.5))
}
# For a notch on the support's side, x from the reaction to its corner, with a taper of length l_t.
k_v = Formula(
    "k_v = min(1, k_n * (1 + 1.1 * i**1.5 / sqrt(h)) / (sqrt(h) * (sqrt(alpha * (1 - alpha)) "
    "+ 0.8 * x / h * sqrt(1 / alpha - alpha**2))))",
    "",
    "EN 1995-1-1 Eq. (6.62)",
    Source.SECOND_HAND,
    {"alpha": mechanics("alpha = h_ef / h"), "i": mechanics("i = l_t / (h - h_ef)")},
)
notched_resistance = Formula(
    "V_Rd = k_v * f_vd * k_cr * b * h_ef / 1.5", "N", "EN 1995-1-1 Eq. (6.60)", Source.SECOND_HAND
)
# The two above with M / V for x, as in the fracture mechanics that they come from (Gustafsson).
notch_in_span = Formula(
    "eta = max(abs(V) * sqrt(alpha * (1 - alpha)) + 0.8 * M / h * sqrt(1 / alpha - alpha**2), 0) / F_n",
    "",
    "EN 1995-1-1 Eqs. (6.60), (6.62)",
    Source.OWN,
    {
        **k_v.where,
        "F_n": Formula(
            "F_n = k_n * (1 + 1.1 * i**1.5 / sqrt(h)) / sqrt(h) * f_vd * k_cr * b * h_ef / 1.5",
            "N",
            source=Source.OWN,
        ),
    },
)
# The characteristic density is in kg/m³.
embedment_strength = Formula(
    "f_h = 0.082 * (1 - 0.01 * d) * rho_k", "MPa", "EN 1995-1-1 Eq. (8.32)", Source.PAPER
)
yield_moment = Formula("M_y = 0.3 * f_uk * d**2.6", "N mm", "EN 1995-1-1 Eq. (8.30)", Source.PAPER)


def k_mod(service_class: int, duration: str) -> float:
    """Table 3.1."""
    return _K_MOD[service_class == 3][DURATIONS.index(duration)]


def k_def(service_class: int) -> float:
    """Table 3.2."""
    return {1: 0.6, 2: 0.8, 3: 2.0}[service_class]


def distances(diameter: float, *, bolt: bool) -> dict[str, Worked]:
    """The least ones, for a force along the grain."""
    clause = f"EN 1995-1-1 Table {8.4 if bolt else 8.5}"
    equations = {
        "along": "a_1 = 5 * d",
        "across": "a_2 = 4 * d" if bolt else "a_2 = 3 * d",
        "end": "a_3t = max(7 * d, 80)",
        "edge": "a_4 = 3 * d",
    }
    return {key: Formula(own, "mm", clause).worked(d=diameter) for key, own in equations.items()}
