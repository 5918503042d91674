"""Cross-laminated timber, which EN 1995-1-1:2004 does not cover. N, mm and MPa."""

from tccfem.beam.worked import Formula, Source, Worked

K_DEF = {1: 0.8, 2: 1.0}  # by service class, second-hand. It is not for class 3.
WIDEST_BOARD = 250.0  # taken where the boards are counted, so as to count too few

# On bending and tension, for n boards side by side.
k_sys = Formula("k_sys = min(1 + 0.025 * n, 1.1)", "", "EN 1995-1-1 6.6, as used for CLT").recalled(
    "design.k_sys"
)
K_CR = Worked("k_cr", 1.0, remark="cross layers hold the cracks of CLT shut").recalled(
    "design.k_cr"
)

# Shear lag in a top layer t_0 thick, on a cross layer t_90 thick (Volkersen).
decay = Formula("lam = sqrt(G_R / (t_90 * E * t_0))", "1/mm", source=Source.OWN)
# The top layer is taken as cut through, so that only the length l_v ahead hands the force down.
notch_rolling_shear = Formula("F_Rd = f_rd * b_n * tanh(lam * l_v) / lam", "N", source=Source.OWN)
# The stress in what a notch leaves of that layer, a share r of it, over that in the whole one.
# The weakened length l_n is a spring in a row with the layer on both sides.
notch_stress_factor = Formula("k = 1 / (r + (1 - r) * lam * l_n / 2)", source=Source.OWN)
# A flange with the overhang c on each side of a rib, under a sine-shaped load of the length l.
flange_width = Formula(
    "b_ef = b_w + 2 * tanh(kappa * c) / kappa",
    "mm",
    source=Source.OWN,
    where={"kappa": Formula("kappa = pi / l * sqrt(Et / Gt)", "1/mm", source=Source.OWN)},
)
